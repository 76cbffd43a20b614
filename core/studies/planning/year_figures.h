// What one year of a project costs to run, and what it delivers.
#pragma once

#include "core/studies/planning/cost_class.h"
#include "core/studies/planning/repeated_horizon.h"
#include "core/verification/accounts.h"

#include <array>

namespace mgs {

/// One year's operation, scaled from the horizon.
struct YearFigures {
    struct Line {
        std::string component;
        CostClass kind;
        double amount;
    };

    int year = 1;
    std::vector<Line> lines{}; ///< The same ones in every year of a case.
    Values runningHours{};     ///< For each generator, and then each converter.
    Values cycles{};           ///< For each store: the energy that left it, over its capacity.
    /// Of electricity. What is delivered is served or sold.
    double deliveredKwh = 0, unservedKwh = 0, unservedShare = 0, renewableShare = 0;
    double emissionsKg = 0, fuel = 0;
    double deliveredHeatKwh = 0, deliveredCoolingKwh = 0, deliveredHydrogenKwh = 0, deliveredGasKwh = 0;
    double unservedHeatKwh = 0, unservedCoolingKwh = 0, unservedHydrogenKwh = 0, unservedGasKwh = 0;
    /// These four are measured only where a design limit asks for them.
    double survivedShare = 0, survivedHours = 0, lossOfLoadHours = 0, lossOfLoadError = 0;
    double gap = 0; ///< Infinite where the schedule has no bound.
    /// Its horizon was solved as one that repeats. If not, it may have had a free charge or a full tank each time.
    bool repeats = false;
    /// For the years between the sample before and this one: how far, as a share of a year's running cost,
    /// interpolation missed the last year that was solved to test it. Nothing if none was.
    OptionalNumber interpolationMiss{};

    // In these, either electric carrier stands for all electricity.
    double deliveredKwhOf(Carrier form) const;
    double unservedKwhOf(Carrier form) const;
    double unservedShareOf(Carrier form) const;
    /// With every sale and credit counted as a cost. A schedule's gap is a share of no more than this.
    double grossRunningCost() const;
};

struct YearTotal {
    const char* key; ///< In projects.
    double YearFigures::*figure;
};
/// The figures that are stored, and interpolated between sample years.
inline constexpr std::array yearTotals{YearTotal{"delivered_kwh", &YearFigures::deliveredKwh},
                                       YearTotal{"unserved_kwh", &YearFigures::unservedKwh},
                                       YearTotal{"unserved_share", &YearFigures::unservedShare},
                                       YearTotal{"renewable_share", &YearFigures::renewableShare},
                                       YearTotal{"emissions_kg", &YearFigures::emissionsKg},
                                       YearTotal{"fuel", &YearFigures::fuel},
                                       YearTotal{"survived_share", &YearFigures::survivedShare},
                                       YearTotal{"survived_hours", &YearFigures::survivedHours},
                                       YearTotal{"loss_of_load_hours", &YearFigures::lossOfLoadHours},
                                       YearTotal{"loss_of_load_error", &YearFigures::lossOfLoadError},
                                       YearTotal{"delivered_heat_kwh", &YearFigures::deliveredHeatKwh},
                                       YearTotal{"delivered_cooling_kwh", &YearFigures::deliveredCoolingKwh},
                                       YearTotal{"delivered_hydrogen_kwh", &YearFigures::deliveredHydrogenKwh},
                                       YearTotal{"delivered_gas_kwh", &YearFigures::deliveredGasKwh},
                                       YearTotal{"unserved_heat_kwh", &YearFigures::unservedHeatKwh},
                                       YearTotal{"unserved_cooling_kwh", &YearFigures::unservedCoolingKwh},
                                       YearTotal{"unserved_hydrogen_kwh", &YearFigures::unservedHydrogenKwh},
                                       YearTotal{"unserved_gas_kwh", &YearFigures::unservedGasKwh}};

/// The accounts of one horizon, times 8,760 / its hours. For a year's true figures they must be those of
/// asRepeatedHorizon(), as the inputs and accounts of a result of operateYears() are.
YearFigures figuresOf(const Case& site, const Accounts& accounts, int year = 1);
/// Interpolated between the samples, which are in order.
YearFigures figuresInYear(const std::vector<YearFigures>& samples, const Economics& economics, int year);

} // namespace mgs
