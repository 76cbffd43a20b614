#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"

namespace mgs::cli {
namespace {

std::string valuesOf(const Field& field) {
    std::vector<std::string> columns;
    for (const TableColumn& column : field.columns)
        columns.push_back(
            "`" + column.key + "`" + (column.choices.empty() ? "" : " (" + join(keysOf(column.choices)) + ")") +
            (column.fallback && column.choices.empty() ? " [" + formatNumber(*column.fallback) + "]" : ""));
    const std::string range = field.rangeText().empty() ? "" : ", " + field.rangeText();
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

} // namespace

void addFields(const Command& program) {
    program.subcommand("fields", phrase("Print the reference of every field, in Markdown")).runs([] {
        print("# Field reference\n\nThis page is the output of `mgs fields`. A series is a number, a list with one "
              "number "
              "for each step, or a profile's name; [Files](files.md) has the details. ¤ is the case's currency. The "
              "fields of `case` stand at the top level of a case file.\n");
        for (const Section& owner : sections())
            print(referenceOf(owner));
        return Done;
    });
}

} // namespace mgs::cli
