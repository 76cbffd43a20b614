#include "core/model/presets/preset.h"

#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "core/model/presets/data_sheet.h"
#include "core/model/sets.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

std::string faultOfNumber(const Field& field, double number) {
    if (field.allows(number))
        return {};
    if (!field.isFraction())
        return phrase("{} is out of range. Give a value that is {}.", formatNumber(number), field.rangeText());
    return phrase("{} % is out of range. Give from {} % to {} %.", formatNumber(100 * number),
                  formatNumber(100 * field.least), formatNumber(100 * field.most));
}

/// Why the value cannot be used; empty if it can.
std::string faultOfInput(const Case& site, const PresetInput& input, const Value& value) {
    if (const auto* number = std::get_if<double>(&value))
        return faultOfNumber(input.field, *number);
    const auto* text = std::get_if<std::string>(&value);
    if (std::holds_alternative<std::monostate>(value) || (text != nullptr && text->empty()))
        return input.field.optional ? "" : phrase("it has no typical value here. Give it.");
    if (text == nullptr || input.takesNewName)
        return {};
    const std::vector<std::string> names = input.names ? input.names(site) : input.field.choiceKeys();
    if (names.empty() || contains(names, *text))
        return {};
    return phrase("\"{}\" is not a choice. Write one of {}.", excerpt(*text), join(names));
}

void checkInputs(const Preset& preset, const GivenInputs& given, const PresetValues& values) {
    for (const auto& [key, value] : given)
        if (!preset.input(key).applies(values))
            datasheet::refuse(key, phrase("it would not be used, because the case or another input settles it already, "
                                          "as a fuel that exists has its price. Leave it out, or edit that instead."));
    for (const PresetInput& input : preset.inputs) {
        const std::string& key = input.field.key;
        const Value& value = given.contains(key) ? given.at(key) : values.byKey.at(key);
        if (const std::string fault = faultOfInput(values.site, input, value); !fault.empty() && input.applies(values))
            datasheet::refuse(key, fault);
    }
    if (values.byKey.contains("name") &&
        contains(takenNames(values.site, section(preset.section)), values.text("name")))
        datasheet::refuse("name", phrase("\"{}\" is taken. Choose another.", excerpt(values.text("name"))));
}

/// What a preset has made beside its assets, in sentences.
std::string describeSurroundings(const Case& before, const Case& after) {
    std::vector<std::string> made;
    for (const Bus& bus : after.buses) {
        const int old = indexOfId(before.buses, bus.id);
        if (old < 0)
            made.push_back(phrase("the bus {}", excerpt(bus.id)));
        if (bus.spillCostPerKwh && (old < 0 || !before.buses[old].spillCostPerKwh))
            made.push_back(phrase("a vent for spare heat"));
    }
    for (const Fuel& fuel : after.fuels)
        if (indexOfId(before.fuels, fuel.id) < 0)
            made.push_back(phrase("the fuel {}", excerpt(fuel.id)));
    if (made.empty())
        return {};
    const std::string last = made.back();
    made.pop_back();
    return " " + phrase("The case also gets {}.", made.empty() ? last : phrase("{} and {}", join(made), last));
}

bool leavesAPriceTypical(const Preset& preset, const GivenInputs& given, const PresetValues& values) {
    return std::any_of(preset.inputs.begin(), preset.inputs.end(), [&](const PresetInput& input) {
        return input.field.unit.starts_with("¤") && input.applies(values) && !given.contains(input.field.key);
    });
}

} // namespace

OptionalNumber PresetValues::optionalNumber(const std::string& key) const {
    const auto* found = std::get_if<double>(&byKey.at(key));
    return found != nullptr ? OptionalNumber(*found) : std::nullopt;
}

std::string labelOf(PresetFamily family) {
    switch (family) {
    case PresetFamily::Electricity: return phrase("Electricity");
    case PresetFamily::Heat: return phrase("Heat");
    case PresetFamily::Cooling: return phrase("Cooling");
    case PresetFamily::Hydrogen: break;
    }
    return phrase("Hydrogen");
}

const PresetInput& Preset::input(const std::string& inputKey) const {
    std::vector<std::string> keys;
    for (const PresetInput& each : inputs) {
        if (each.field.key == inputKey)
            return each;
        keys.push_back(each.field.key);
    }
    throw InputError(
        phrase("{} has no input \"{}\". Did you mean \"{}\"?", label, excerpt(inputKey), nearest(inputKey, keys)));
}

const std::vector<Preset>& allPresets() {
    static const std::vector<Preset> all = [] {
        using namespace datasheet;
        std::vector<Preset> list;
        for (const auto make : {electricPresets, demandPresets, burnerPresets, thermalPresets, hydrogenPresets})
            for (Preset& preset : make())
                list.push_back(std::move(preset));
        std::stable_sort(list.begin(), list.end(),
                         [](const Preset& left, const Preset& right) { return left.family < right.family; });
        return list;
    }();
    return all;
}

const Preset& presetNamed(const std::string& key) {
    std::vector<std::string> keys;
    for (const Preset& preset : allPresets()) {
        if (preset.key == key)
            return preset;
        keys.push_back(preset.key);
    }
    throw InputError(phrase("There is no preset \"{}\". Did you mean \"{}\"?", excerpt(key), nearest(key, keys)));
}

PresetValues completedInputs(const Case& site, const Preset& preset, const GivenInputs& given) {
    PresetValues values{site};
    for (const PresetInput& input : preset.inputs) {
        const auto found = given.find(input.field.key);
        const bool isUsable =
            found != given.end() && input.applies(values) && faultOfInput(site, input, found->second).empty();
        const Value typical = input.typical ? input.typical(values) : Value();
        values.byKey[input.field.key] = isUsable ? found->second : typical;
    }
    return values;
}

PresetOutcome applyPreset(Case& site, const Preset& preset, const GivenInputs& given) {
    if (!isValid(site.time))
        throw InputError(phrase("The case's time settings have errors. Correct them first."));
    const PresetValues values = completedInputs(site, preset, given);
    Case changed = site;
    PresetOutcome outcome;
    try {
        checkInputs(preset, given, values);
        outcome = preset.apply(changed, values);
    } catch (const InputError& error) {
        if (error.details.empty())
            throw;
        throw InputError(preset.label + ", " + error.details.front().field + ": " + error.what(), error.details);
    }
    outcome.summary += describeSurroundings(site, changed);
    if (isFarFromTheEuro(site.currency) && leavesAPriceTypical(preset, given, values))
        outcome.summary += " " + phrase("Typical prices are in euros, not in {}.", excerpt(site.currency));
    if (preset.section != "loads" && preset.section != "flexible_loads")
        noteTypicalValues(changed);
    bindProfiles(changed);
    site = std::move(changed);
    return outcome;
}

} // namespace mgs
