// A preset adds equipment as its data sheet states it. It is a list of named inputs, and a function that turns their
// values into assets, with the buses, vents, fuels and profiles that those need. The studio's dialog and `mgs add` are
// both made from that list.
#pragma once

#include "core/base/issue.h"
#include "core/model/fields.h"

namespace mgs {

/// Values by the keys of their inputs.
using GivenInputs = std::map<std::string, Value>;

/// The values of a preset's inputs, with the case that they are for.
struct PresetValues {
    const Case& site;
    GivenInputs byKey{};

    double number(const std::string& key) const { return std::get<double>(byKey.at(key)); }
    OptionalNumber optionalNumber(const std::string& key) const;
    const std::string& text(const std::string& key) const { return std::get<std::string>(byKey.at(key)); }
    bool flag(const std::string& key) const { return std::get<bool>(byKey.at(key)); }
};

/// Its functions may read the case, and the inputs before it.
struct PresetInput {
    Field field; ///< Its key, words, unit and range. It is a flag, a number, a choice or a name.
    /// What stands if nothing is given. If that is absent too, it must be given, unless the field is optional.
    std::function<Value(const PresetValues&)> typical{};
    std::function<bool(const PresetValues&)> applies = [](const PresetValues&) { return true; };
    /// For a name: those to choose from, such as the case's heat buses.
    std::function<std::vector<std::string>(const Case&)> names{};
    bool takesNewName = false;
};

/// The chief asset that a preset has added or changed, and what was done in the data sheet's words.
struct PresetOutcome {
    std::string section;
    std::string asset;
    std::string summary;
};

enum class PresetFamily { Electricity, Heat, Cooling, Hydrogen };
std::string labelOf(PresetFamily family);

struct Preset {
    std::string key;
    std::string label;
    PresetFamily family;
    std::string section; ///< The list that its chief asset is in.
    std::string purpose; ///< What it is, which side it is rated on, and by which heating value.
    std::vector<PresetInput> inputs;
    std::function<PresetOutcome(Case&, const PresetValues&)> apply;

    /// Throws InputError that suggests the nearest.
    const PresetInput& input(const std::string& inputKey) const;
};

const std::vector<Preset>& allPresets();
/// Throws InputError that suggests the nearest.
const Preset& presetNamed(const std::string& key);

/// Every input's value: what was given, where that can be used, and otherwise what is typical.
PresetValues completedInputs(const Case& site, const Preset& preset, const GivenInputs& given);

/// Throws InputError, whose one detail has the input's key as its field, and then leaves the case as it was.
PresetOutcome applyPreset(Case& site, const Preset& preset, const GivenInputs& given = {});

} // namespace mgs
