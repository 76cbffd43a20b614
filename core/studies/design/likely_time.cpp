// A design's time is that of its relaxations and its trials. How many of each it needs is known only afterwards, so
// these are the usual numbers for its kind, fitted to the benchmarks and the reference cases.
#include "core/studies/design/likely_time.h"

#include "core/base/clock.h"
#include "core/model/tariff_calendar.h"
#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/design/trials.h"
#include "core/studies/design/year_blocks.h"

#include <random>

namespace mgs {

namespace {

constexpr double secondsOfProgrammeStep = 8e-6;
/// For each step of a relaxation: what it takes at least, and for each renewable, converter, store and tariff.
constexpr double secondsOfRelaxedStep = 1.2e-5;
constexpr double secondsOfRelaxedRenewable = 0.8e-5;
constexpr double secondsOfRelaxedConverter = 1.5e-5;
constexpr double secondsOfRelaxedStore = 3.3e-5;
constexpr double secondsOfRelaxedTariff = 2e-5;
constexpr double secondsOfStartingSolver = 0.005;
constexpr double secondsOfRepeatedRule = 0.004;
/// For each hour of each sampled year.
constexpr double secondsOfSampledHour = 1e-7;

/// What each dimension adds to the one relaxation of a design that has only continuous sizes.
constexpr double relaxationsOfRealGenerator = 3.5;
constexpr double relaxationsOfSteps = 2;
constexpr double survivalRelaxationsOverUsual = 2;
constexpr double trialsOfThoroughDimension = 80;
constexpr double trialsOfDescendedDimension = 12;
/// A trial that is steered takes so many solves.
constexpr double solvesOfSteeredTrial = 2;

double secondsOfRelaxation(const Case& site) {
    const double ofStep = secondsOfRelaxedStep + secondsOfRelaxedRenewable * countOf(site.renewables) +
                          secondsOfRelaxedConverter * countOf(site.converters) +
                          secondsOfRelaxedStore * countOf(site.storage) +
                          (hasTariff(site) ? secondsOfRelaxedTariff : 0);
    return secondsOfStartingSolver + ofStep * site.time.steps * yearBlockCountOf(site);
}

double likelyRelaxations(const SizeSpace& space, const Effort& effort) {
    const Case& site = space.site();
    double count = 1;
    for (const Dimension& each : space.dimensions()) {
        if (each.section == "generators" && each.measure == SizeMeasure::Size &&
            hasPartLoadCosts(site.generators[each.asset]))
            count += each.step > 0 ? std::min(relaxationsOfRealGenerator, (each.most - each.least) / each.step / 2)
                                   : relaxationsOfRealGenerator;
        else if (each.step > 0)
            count += relaxationsOfSteps;
    }
    if (isRule(site.solver.method) || site.limits.maxLossOfLoadHours)
        count *= 2;
    return std::min<double>(count, effort.mostRelaxations) *
           (site.limits.survivalHours ? survivalRelaxationsOverUsual : 1);
}

/// The relaxation is far from a rule, from loss of load, from tiers, and from a real generator that no store helps.
double likelyTrials(const SizeSpace& space, const Effort& effort) {
    const Case& site = space.site();
    const double certain = 1 + effort.mostNeighbours + (effort.mostNeighbours > 0 ? 1 : 0);
    if (whyRelaxationIsInexact(site).empty())
        return certain;
    const bool hasRealGenerator = std::any_of(site.generators.begin(), site.generators.end(), hasPartLoadCosts);
    const bool hasTiers = std::any_of(site.grids.begin(), site.grids.end(),
                                      [](const Grid& each) { return each.tariff.hasEnergyTiers(); });
    const bool isFar = isRule(site.solver.method) || site.limits.maxLossOfLoadHours || hasTiers ||
                       (hasRealGenerator && site.storage.empty());
    const int fine = countOf(space.fineDimensions());
    double searched = 1;
    if (effort.isThorough && (isFar || hasRealGenerator))
        searched += trialsOfThoroughDimension * fine;
    else if (isFar || (effort.hasSlowSchedules && hasRealGenerator))
        searched += trialsOfDescendedDimension * fine * fine;
    return certain + std::min<double>(searched, effort.mostTrials * (isFar ? trialsOfFarGapOverUsual : 1));
}

double secondsOfTrial(const Case& site, const Effort& effort) {
    const DesignLimits& limits = site.limits;
    const bool mayBeSteered =
        limits.minRenewableShare || limits.maxFuelPerYear || limits.maxEmissionsKgPerYear || limits.survivalHours;
    double seconds = secondsOfProgrammeStep * effort.workOfTrial * (site.storage.empty() ? 0.6 : 1);
    // A rule's short horizon is run until it repeats, and a short one that is steered needs the solver.
    if (isRule(site.solver.method) && !site.storage.empty())
        seconds = std::max(seconds, secondsOfRepeatedRule * countOf(sampleYearsOf(site)));
    else if (mayBeSteered)
        seconds += secondsOfStartingSolver * countOf(sampleYearsOf(site));
    if (limits.maxLossOfLoadHours)
        seconds += secondsOfSampledHour * hoursPerYear * designSampleYears * countOf(sampleYearsOf(site));
    return seconds * (mayBeSteered ? solvesOfSteeredTrial : 1);
}

/// What a short horizon's trial takes depends on much more than its length, and is quick to measure.
double measuredSecondsOfTrial(const SizeSpace& space, const Effort& effort) {
    constexpr int mostMeasuredSteps = 400;
    constexpr double mostMeasuredSeconds = 0.1;
    if (space.site().time.steps > mostMeasuredSteps)
        return 0;
    Values sizes = space.generousPlant();
    for (const int at : space.fineDimensions())
        sizes[at] /= 2;
    const Stopwatch clock;
    Trials(space, effort, {1, [&] { return clock.seconds() > mostMeasuredSeconds; }}, [](const DesignTrial&) {
    }).of(space.allowed(sizes));
    return clock.seconds();
}

} // namespace

double likelySecondsOf(const Case& site, Purpose purpose) {
    const SizeSpace space(site);
    const Effort effort = effortFor(site, purpose);
    // The best design is run again with about twice as many years.
    const double trials = likelyTrials(space, effort) + (yearsDiffer(site) ? 2 : 0);
    return likelyRelaxations(space, effort) * secondsOfRelaxation(site) +
           trials * std::max(secondsOfTrial(site, effort), measuredSecondsOfTrial(space, effort));
}

double paceOfMachine() {
    constexpr int numbersSorted = 200000;
    constexpr double usualSeconds = 0.014;
    std::mt19937 dice(numbersSorted);
    Values numbers(numbersSorted);
    std::generate(numbers.begin(), numbers.end(), std::ref(dice));
    const Stopwatch clock;
    std::sort(numbers.begin(), numbers.end());
    return clock.seconds() / usualSeconds;
}

} // namespace mgs
