// What a result's converters, by-products and carriers amount to. Tables, charts and JSON all read these figures.
#pragma once

#include "core/model/flows.h"
#include "core/scheduling/result.h"

namespace mgs {

/// The flows on the buses of one carrier.
std::vector<FlowSeries> flowsOfCarrier(const Result& result, Carrier carrier);
/// Those on AC and DC buses.
std::vector<FlowSeries> electricFlowsOf(const Result& result);
/// Whether it is of a converter between two electric buses, which adds nothing to electricity as a whole.
inline bool isOfInverter(const Case& site, const FlowSeries& flow) {
    return flow.section == "converters" && kindOf(site, site.converters[flow.asset]) == ConverterKind::Inverter;
}

struct ConverterTotals {
    ConverterKind kind;
    double inputKwh = 0, outputKwh = 0;
    double reverseInputKwh = 0, reverseOutputKwh = 0;
    double secondInputKwh = 0, byProductKwh = 0;
    /// All that goes in, less all that comes out. A heat pump or a chiller moves heat, and has none.
    OptionalNumber lossesKwh{};
    /// Output over input, in both directions, with any second input of the input's carrier. Above 1 it is the seasonal
    /// COP. Nothing if it never ran.
    OptionalNumber efficiency{};
    double hours = 0; ///< In either direction.
    int starts = 0;
    double cost = 0; ///< Its own, without that of its input.
};
std::vector<ConverterTotals> converterTotalsOf(const Result& result);
/// That of all the converters of one kind together.
OptionalNumber jointEfficiencyOf(const std::vector<ConverterTotals>& converters, ConverterKind kind);

/// A generator or a converter that makes both electricity and heat.
struct Cogeneration {
    std::string id;
    double electricityKwh = 0, heatKwh = 0;
    /// In each step, what a bus vents is taken first from the heat of such units, in proportion to what they give it.
    double ventedKwh = 0;
    OptionalNumber fuelKwh{};
    std::string whatToEnter{}; ///< If the fuel's energy is not known.

    double usedHeatKwh() const { return heatKwh - ventedKwh; }
    /// (electricity + heat used) / fuel
    OptionalNumber totalEfficiency() const {
        return fuelKwh && *fuelKwh > 0 ? OptionalNumber((electricityKwh + usedHeatKwh()) / *fuelKwh) : std::nullopt;
    }
};
std::vector<Cogeneration> cogenerationOf(const Result& result);
/// Their sum, whose fuel is known only if that of each unit that ran is.
Cogeneration jointCogenerationOf(const std::vector<Cogeneration>& units);

/// What is assumed of a boiler where the case has none with a known fuel: the lower heating value of heating oil, and a
/// usual efficiency.
inline constexpr double heatingOilKwhPerLitre = 10;
inline constexpr double assumedBoilerEfficiency = 0.85;

/// The fuel that a boiler would have burnt for the heat that loads got from elsewhere.
struct BoilerFuelSaved {
    /// Heat served, less what boilers made, what was bought, and what heat stores end without.
    double heatKwh = 0;
    double amount = 0;
    std::string unit{};
    std::string fuel{};
    std::string boiler{}; ///< Whose fuel curve or efficiency is used. Empty if an oil boiler is assumed.
};
/// Nothing if the case has no heat, or no heat but from boilers.
std::optional<BoilerFuelSaved> boilerFuelSavedOf(const Result& result);

/// What the renewables of DC buses offered beyond what their inverters could pass, in the steps in which those were at
/// their ratings.
struct InverterClipping {
    double clippedKwh = 0;        ///< Lost.
    double caughtKwh = 0;         ///< Taken by stores on the same bus.
    double otherCurtailedKwh = 0; ///< Lost on those buses for any other reason.
};
/// Nothing if no renewable stands behind an inverter.
std::optional<InverterClipping> inverterClippingOf(const Result& result);

} // namespace mgs
