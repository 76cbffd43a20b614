// The notation that presets are written in, and the inputs and steps that most of them share. Typical values are round
// figures after REopt's defaults and PyPSA's technology data, with dollars taken as euros.
#pragma once

#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/model/presets/preset.h"

namespace mgs::datasheet {

inline constexpr double hoursPerYear = 8760;
inline constexpr double kwPerTon = 3.517; ///< Of refrigeration.

/// Qualifies the input that was just added.
class Entry {
public:
    explicit Entry(PresetInput& input) : input_(input) {}
    Entry& within(double least, double most);
    Entry& positive();
    Entry& whole();
    Entry& optional();
    Entry& typically(const Value& value);
    Entry& suggested(std::function<Value(const PresetValues&)> typical);
    Entry& onlyIf(std::function<bool(const PresetValues&)> applies);
    Entry& among(std::function<std::vector<std::string>(const Case&)> names);

private:
    PresetInput& input_;
};

/// What owning a kW of the rated side typically costs.
struct TypicalOwnership {
    double investment, upkeepPerYear, lifetimeYears;
};

/// A preset's inputs, in the making.
class Sheet {
public:
    /// Inputs added from here on stand under this heading.
    void group(std::string heading) { group_ = std::move(heading); }
    /// It is not negative, unless it is given another range. With no unit and a top of 1, it is a fraction.
    Entry number(const char* key, const std::string& label, const std::string& unit, const std::string& help);
    Entry flag(const char* key, const std::string& label, const std::string& help);
    Entry text(const char* key, const std::string& label, const std::string& help);
    /// The first is typical.
    Entry choice(const char* key, const std::string& label, const std::vector<Named>& choices, const std::string& help);

    /// "name": one that is free in that list.
    void name(const std::string& sectionKey, const std::string& typical);
    /// "bus": an electric one of the case.
    void electricBus();
    /// "heat_bus" and the like: one of the case, or the name of a new one.
    Entry carrierBus(Carrier carrier);
    /// "existing".
    void existing();
    /// The group of costs: "investment", "upkeep", "lifetime_years" and "existing". `per` is what the prices are for,
    /// such as "kW of input". Returns the investment.
    Entry ownership(const std::string& per, const TypicalOwnership& typical);

    /// So that one which has been added can be qualified further.
    Entry entry(const std::string& key);
    std::vector<PresetInput> done() { return std::move(inputs_); }

private:
    Entry add(const std::string& key, const std::string& label, const std::string& help, FieldType type);

    std::vector<PresetInput> inputs_;
    std::string group_;
};

/// Throws InputError about one input.
[[noreturn]] void refuse(const std::string& key, const std::string& why);

/// To six significant digits, which people can read in a form.
double tidy(double number);
/// To three or so, for a summary.
std::string about(double number);

std::vector<std::string> busesOf(const Case& site, Carrier carrier);
/// The bus that "bus" names, which is made if the case has no electric one.
std::string electricBusOf(Case& site, const PresetValues& values);
/// The bus of that carrier's input, which is made if it is new.
std::string carrierBusOf(Case& site, const PresetValues& values, Carrier carrier);
/// The heat bus, with a vent, for heat that comes whether it is wanted or not.
std::string ventedHeatBusOf(Case& site, const PresetValues& values);

/// Prices for each kW of output, from those for each kW of the rated side.
Ownership ownershipOf(const PresetValues& values, double ratedKwPerOutputKw = 1);
/// With its name, buses, rating, efficiency and failure rates.
Converter& addConverter(Case& site, const PresetValues& values, const std::string& from, const std::string& to,
                        double outputKw, const Series& efficiency);
/// One with no losses in or out, whose prices are for each `kwhPerPricedUnit` of capacity.
Storage& addTank(Case& site, const PresetValues& values, const std::string& bus, double capacityKwh, double powerKw,
                 double kwhPerPricedUnit);

std::vector<Preset> electricPresets();
std::vector<Preset> demandPresets();
std::vector<Preset> burnerPresets();
std::vector<Preset> thermalPresets();
std::vector<Preset> hydrogenPresets();

} // namespace mgs::datasheet
