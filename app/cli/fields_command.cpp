#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/model/size_ranges.h"
#include "core/model/support.h"

namespace mgs::cli {
namespace {

std::string valuesOf(const Field& field) {
    std::vector<std::string> columns;
    for (const TableColumn& column : field.columns)
        columns.push_back(
            "`" + column.key + "`" + (column.choices.empty() ? "" : " (" + join(keysOf(column.choices)) + ")") +
            (column.fallback && column.choices.empty() ? " [" + formatNumber(*column.fallback) + "]" : ""));
    const std::string range = (field.rangeText().empty() ? "" : ", " + field.rangeText()) +
                              (isNoTop(field, infinity) ? fmt::format(", or `{}`", noTopText) : "");
    switch (field.type) {
    case FieldType::Flag: return "true or false";
    case FieldType::Number: return "number" + range;
    case FieldType::Integer: return "whole number" + range;
    case FieldType::Text: return "text";
    case FieldType::Choice: return "`" + join(field.choiceKeys(), "`, `") + "`";
    case FieldType::Bus: return "a bus's id";
    case FieldType::Series: return "series" + range;
    case FieldType::Table: return "rows of " + join(columns);
    case FieldType::Contract: return "number or `optimize`";
    }
    return {};
}

std::string referenceOf(const Section& owner) {
    std::string text = fmt::format(
        "\n## {} (`{}`)\n\n| Key | Meaning | Values | Default |\n| --- | --- | --- | --- |\n", owner.label, owner.key);
    for (const Field& field : owner.fields)
        text += fmt::format("| `{}` | {}. {} | {} | {} |\n", field.key, field.labelWithUnit("¤"), field.help,
                            valuesOf(field), field.required ? "required" : editText(field, field.fallback));
    return text;
}

const char* cellFor(Support support) {
    switch (support) {
    case Support::Exact: return "exact";
    case Support::Checked: return "checked";
    case Support::BoundOnly: return "bound";
    case Support::LeftOut: return "warning";
    case Support::SetAside: return "note";
    case Support::Irrelevant: return "–";
    case Support::Refused: break;
    }
    return "refused";
}

std::string fieldReference() {
    std::string text =
        "# Field reference\n\nThis page is the output of `mgs fields`. A series is a number, a list with "
        "one number for each step, or a profile's name; [Files](files.md) has the details. ¤ is the "
        "case's currency. The fields of `case` stand at the top level of a case file.\n";
    for (const Section& owner : sections())
        text += referenceOf(owner);
    return text;
}

std::string methodReference() {
    std::string text = R"(# What each method can do

This page is the output of `mgs fields --methods`, and shows the table by which the program itself chooses a method and
words its warnings. Rolling windows, the closed loop and the published heuristics use the MILP's model. So does every
study that is not named here, unless the case chooses a rule.

| Entry | Meaning |
| --- | --- |
| exact | It is in the method's model. A rule or a simulation still has no foresight |
| checked | Exact if it does not bind. If it does, the exact method goes on to other stages, and a rule says what it broke |
| bound | It gives only a bound and a suggestion, which other stages complete: the programme a commitment, and the relaxed sizing problem sizes |
| warning | Ignored, with a warning that names the field |
| note | Ignored or approximated, with a note that names the field |
| refused | The method is not used. The exact method and the design turn to another; a rule gives an error |
| – | It has no bearing on the method's question |

| Feature | MILP | Dynamic programme | Rules | Linear design | Adequacy | Survival |
| --- | --- | --- | --- | --- | --- | --- |
)";
    for (const SupportRow& row : supportTable()) {
        if (row.feature == Feature::None)
            continue;
        text += "| " + row.label;
        for (const Support support : row.byAlgorithm)
            text += fmt::format(" | {}", cellFor(support));
        text += " |\n";
    }
    return text;
}

} // namespace

void addFields(const Command& program) {
    const Command command = program.subcommand("fields", phrase("Print the reference of every field, in Markdown"));
    const auto byMethod = std::make_shared<bool>(false);
    command.flag("--methods", *byMethod, phrase("Print instead what each method does with them"));
    command.runs([byMethod] {
        print(*byMethod ? methodReference() : fieldReference());
        return Done;
    });
}

} // namespace mgs::cli
