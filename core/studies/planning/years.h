// The years of a project: which are solved, what each case looks like, and what it costs to run.
#pragma once

#include "core/scheduling/solve.h"
#include "core/studies/planning/cost_class.h"

#include <array>

namespace mgs {

inline constexpr double hoursPerYear = 8760;
/// A horizon that is shorter than this misses a part of the seasons.
inline constexpr double nearlyYearHours = 360 * 24;

/// One year's operation, scaled from the horizon.
struct YearFigures {
    struct Line {
        std::string component;
        CostClass kind;
        double amount;
    };

    int year = 1;
    std::vector<Line> lines{}; ///< The same ones in every year of a case.
    Values runningHours{};     ///< For each generator.
    Values cycles{};           ///< For each store: the energy that left it, over its capacity.
    double deliveredKwh = 0, unservedKwh = 0, unservedShare = 0, renewableShare = 0, emissionsKg = 0, fuel = 0;
    /// These four are measured only where a design limit asks for them.
    double survivedShare = 0, survivedHours = 0, lossOfLoadHours = 0, lossOfLoadError = 0;
    double gap = 0; ///< Infinite where the schedule has no bound.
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
                                       YearTotal{"loss_of_load_error", &YearFigures::lossOfLoadError}};

/// Whether a ratchet has peaks from before the first year. Later years look back on their own like instead.
bool hasHistory(const Case& site);
Case withoutHistory(Case site);

/// Whether load grows, a price escalates or a plant degrades.
bool yearsDiffer(const Case& site);
/// The years that are solved: the first alone, unless something changes from year to year.
std::vector<int> sampleYearsOf(const Case& site);
/// With its loads grown, its prices escalated and its renewables degraded.
Case caseInYear(Case site, int year);
bool hasMonthlyContracts(const Case& site);
/// The horizon stands for a year, so it bears as much of twelve monthly contract charges as it does of a year's fuel.
/// Up to a month's worth of steps counts as one period, wherever it falls.
void prorateContracts(Case& site);

/// `site` has its contract prices as they were entered, even if the schedule was solved with prorated ones.
YearFigures figuresOf(const Case& site, const Accounts& accounts, int year = 1);
/// On the straight line between the samples, which are in order, once growth and escalation are taken out of money.
YearFigures figuresInYear(const std::vector<YearFigures>& samples, const Economics& economics, int year);

/// A design's loss of load is sampled over this many years, with the same failures for every design.
inline constexpr int designSampleYears = 200;

/// The first year's result, and the figures of every sample year. If one has no whole schedule, there are no figures
/// and its result is given instead.
struct Operated {
    Result result;
    std::vector<YearFigures> years;
};
Operated operateYears(const Case& site, const SolveOptions& options,
                      const std::function<Result(Case, const SolveOptions&)>& method = solve);

} // namespace mgs
