#pragma once

// The parts that assets of several kinds hold. Each member's meaning, unit and range are in its field table's row.

#include "core/base/basics.h"

namespace mgs {

struct StartTier {
    double afterHoursOff = 0;
    double cost = 0;
    bool operator==(const StartTier&) const = default;
};

/// Holds a unit on or off from one step to another, both counted from 1 and included.
struct Pin {
    int fromStep = 1;
    int toStep = 1;
    bool on = true;
    bool operator==(const Pin&) const = default;
};

/// The rules and costs of switching a unit on and off, and of changing its output.
struct Commitment {
    std::vector<StartTier> startCosts;
    OptionalNumber hotStartCost;
    OptionalNumber coldExtraCost;
    OptionalNumber coolingHours;
    double stopCost = 0;
    double minUpHours = 0;
    double minDownHours = 0;
    OptionalNumber maxUpHours;
    OptionalNumber rampUpKwPerHour;
    OptionalNumber rampDownKwPerHour;
    OptionalNumber startLimitKw;
    OptionalNumber stopLimitKw;
    bool initialOn = false;
    OptionalNumber initialHours;
    OptionalNumber initialKw;
    bool mustRun = false;
    std::vector<Pin> pins;

    /// Scales the costs and the limits in kW with the unit's size.
    void scale(double factor);
    bool operator==(const Commitment&) const = default;
};

/// What a unit puts into another bus as it runs, such as an engine's heat. A negative figure is a second input.
struct ByProduct {
    std::string bus;
    double kwPerKw = 0;
    double kwWhileOn = 0;

    double kwAt(double outputKw, double on) const { return kwPerKw * outputKw + kwWhileOn * on; }
    bool isInput() const { return kwPerKw < 0 || (kwPerKw == 0 && kwWhileOn < 0); }
    bool operator==(const ByProduct&) const = default;
};

inline bool flowsWhileOn(const std::vector<ByProduct>& byProducts) {
    return std::any_of(byProducts.begin(), byProducts.end(), [](const ByProduct& each) { return each.kwWhileOn != 0; });
}

/// What owning an asset costs.
struct Capital {
    double investment = 0;
    double upkeepPerYear = 0;
    double lifetimeYears = 0;
    double replacement = 0;
};

/// The prices and the life of an asset that is bought. Only a store has prices for each kWh.
struct Ownership {
    double investmentPerKw = 0;
    double upkeepPerKwYear = 0;
    OptionalNumber replacementPerKw{};
    double investmentPerKwh = 0;
    double upkeepPerKwhYear = 0;
    OptionalNumber replacementPerKwh{};
    double lifetimeYears = 20;
    bool existing = false;
    double ageYears = 0;

    Capital capitalOf(double kw, double kwh = 0) const {
        return {kwh * investmentPerKwh + kw * investmentPerKw, kwh * upkeepPerKwhYear + kw * upkeepPerKwYear,
                lifetimeYears,
                kwh * replacementPerKwh.value_or(investmentPerKwh) + kw * replacementPerKw.value_or(investmentPerKw)};
    }
    bool operator==(const Ownership&) const = default;
};

/// The sizes among which a design may choose. With no `most`, the size is as entered. A `most` that is infinite
/// leaves the size to the design, with no top.
struct SizeRange {
    double least = 0;
    OptionalNumber most;
    OptionalNumber step;

    bool operator==(const SizeRange&) const = default;
};

/// How often an asset fails by chance, and for how long. Only the adequacy study reads it.
struct Failures {
    OptionalNumber meanHoursToFailure;
    OptionalNumber meanHoursToRepair;

    bool operator==(const Failures&) const = default;
};

} // namespace mgs
