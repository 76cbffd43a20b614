// The years of a project: which are solved, what each case looks like, and what it costs to run.
#pragma once

#include "core/scheduling/solve.h"
#include "core/studies/planning/year_figures.h"

namespace mgs {

/// Whether a ratchet has peaks from before the first year. Later years look back on their own like instead.
bool hasHistory(const Case& site);
Case withoutHistory(Case site);

/// Whether load grows, a price escalates or a plant degrades.
bool yearsDiffer(const Case& site);
/// The years that are always solved: the first alone, unless something changes from year to year.
std::vector<int> sampleYearsOf(const Case& site);
/// With its loads grown, its prices escalated and its renewables degraded.
Case caseInYear(Case site, int year);

/// A design's loss of load is sampled over this many years, with the same failures for every design.
inline constexpr int designSampleYears = 200;

using YearMethod = std::function<Result(Case, const SolveOptions&)>;

/// The first year's result, and the figures of every year that was solved, in order. If one has no whole schedule,
/// there are no figures and its result is given instead. The result's inputs are those of asRepeatedHorizon().
struct Operated {
    Result result;
    std::vector<YearFigures> years;
};

/// One year, whose case `method` gets with its sets apart and as a repeated horizon. Under a rule `method` is called
/// for each repeat, until the stores come round to where they were. Reliability is not measured.
Operated operateYear(const Case& site, int year, const SolveOptions& options, const YearMethod& method = solve);

inline constexpr int asManyYearsAsNeeded = std::numeric_limits<int>::max();
/// Each of sampleYearsOf(), however many those are. Then more wherever interpolation is in doubt, up to `mostYears` in
/// all. Reliability is measured where a limit asks for it.
Operated operateYears(const Case& site, const SolveOptions& options, const YearMethod& method = solve,
                      int mostYears = asManyYearsAsNeeded);

/// Fills in the figures of survival and loss of load that the result's limits ask for. A failure finds the real tanks,
/// and not a repeated horizon's ration of them, so `fuels` are those that were entered.
void measureReliability(const Result& result, const std::vector<Fuel>& fuels, YearFigures& figures);

} // namespace mgs
