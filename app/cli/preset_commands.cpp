// `mgs presets` lists what `mgs add` can add.
#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/exchange/preset_text.h"
#include "core/model/editing.h"
#include "core/model/validation.h"

namespace mgs::cli {
namespace {

void printPresetList(bool json) {
    Table table{phrase("Presets"), {{phrase("Key")}, {phrase("For")}, {phrase("Adds")}}};
    table.note = phrase("mgs presets --show KEY lists the inputs of one.");
    Json list = Json::array();
    for (const Preset& preset : allPresets()) {
        table.rows.push_back({preset.key, labelOf(preset.family), preset.label});
        list.push_back({{"key", preset.key}, {"label", preset.label}, {"purpose", preset.purpose}});
    }
    print(json ? prettyJson({{"presets", list}}) : toText(table));
}

std::string allowedValuesOf(const Field& field) {
    if (field.type == FieldType::Choice)
        return phrase("One of {}.", join(field.choiceKeys()));
    return field.rangeText().empty() ? "" : phrase("It is {}.", field.rangeText());
}

/// Typical values are those for an empty case. Some follow the case, or the inputs before them.
void printPresetInputs(const Preset& preset, bool json) {
    const Case site = emptyCase();
    const PresetValues values = completedInputs(site, preset, {});
    std::string text = preset.label + ". " + preset.purpose + "\n\n";
    Json inputs = Json::array();
    for (const PresetInput& input : preset.inputs) {
        const Field& field = input.field;
        const Value& typical = values.byKey.at(field.key);
        text += fmt::format("{}={}\n    {}. {}\n", field.key, editText(field, typical), field.labelWithUnit("¤"),
                            trimmed(field.help + " " + allowedValuesOf(field)));
        inputs.push_back({{"key", field.key},
                          {"label", field.label},
                          {"unit", field.unit},
                          {"help", field.help},
                          {"typical", valueToJson(field, typical)},
                          {"least", jsonNumber(field.least)},
                          {"most", jsonNumber(field.most)},
                          {"choices", field.choiceKeys()}});
    }
    print(json ? prettyJson(
                     {{"key", preset.key}, {"label", preset.label}, {"purpose", preset.purpose}, {"inputs", inputs}})
               : text);
}

GivenInputs inputsAssignedBy(const Preset& preset, const std::vector<std::string>& assignments) {
    GivenInputs given;
    for (const std::string& assignment : assignments) {
        // A name may hold an equals sign, but a key never does.
        const std::string key = trimmed(split(splitAssignment(assignment).first, '=').front());
        given[key] = parsePresetInput(preset, key, assignment.substr(assignment.find('=') + 1));
    }
    return given;
}

void addAdd(const Command& program) {
    struct Flags {
        CaseArguments input;
        std::string preset;
        std::vector<std::string> assignments;
        bool dryRun = false;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = program.subcommand("add", phrase("Add equipment or a demand, as its data sheet states it"));
    flags->input.declare(command);
    command.text("PRESET", flags->preset, phrase("Such as chp or heat-pump; mgs presets lists them"));
    command.texts("--set", flags->assignments, phrase("An input, as in rated_kw=400; the rest take typical values"));
    flags->input.declareOut(command);
    command.flag("--dry-run", flags->dryRun, phrase("Say what would be added, and change nothing"));
    command.runs([flags] {
        const Preset& preset = presetNamed(flags->preset);
        const GivenInputs given = inputsAssignedBy(preset, flags->assignments);
        flags->input.open(!flags->dryRun);
        Case& site = flags->input.entry().inputs;
        const PresetOutcome outcome = applyPreset(site, preset, given);
        const std::string summary = outcome.asset + ": " + outcome.summary;
        if (!flags->input.json)
            print(summary + "\n");
        else if (flags->dryRun)
            print(prettyJson({{"section", outcome.section}, {"asset", outcome.asset}, {"summary", outcome.summary}}));
        else
            printIssues({{Severity::Note, summary}});
        if (flags->dryRun)
            printIssues(validate(site));
        else
            flags->input.save();
        return Done;
    });
}

} // namespace

void addPresetCommands(const Command& program) {
    addAdd(program);
    const auto key = std::make_shared<std::string>();
    const auto json = std::make_shared<bool>();
    const Command command = program.subcommand("presets", phrase("List what mgs add can add"));
    command.text("--show", *key, phrase("List the inputs of this preset instead, with their typical values"));
    command.flag("--json", *json, phrase("Print JSON instead of tables"));
    command.runs([key, json] {
        if (key->empty())
            printPresetList(*json);
        else
            printPresetInputs(presetNamed(*key), *json);
        return Done;
    });
}

} // namespace mgs::cli
