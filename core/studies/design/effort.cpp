#include "core/studies/design/effort.h"

#include "core/model/carriers.h"
#include "core/model/fuel.h"
#include "core/model/sets.h"
#include "core/programme/plant_of.h"
#include "core/programme/programme.h"
#include "core/scheduling/route.h"
#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/design/year_blocks.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/steering/commitment_needs.h"

namespace mgs {

namespace {

// Work is counted in steps of the dynamic programme, which take about 10 µs each.

/// What any solve costs before its first step.
constexpr double workOfStarting = 100;
/// A linear problem takes about so many times as long as the programme, and units with it far longer.
constexpr double slownessOfLinear = 4;
constexpr double slownessOfGuided = 15;
constexpr double slownessOfRule = 0.15;
/// The programme takes longer in proportion to its units' states beyond these.
constexpr double statesOfUsualSet = 4;
/// A MILP takes this long however short its horizon is.
constexpr double workOfShortMilp = 1.2e4;
constexpr double workOfAllTrials = 2e5;
constexpr double workOfAllRelaxations = 6e4;
constexpr double mostThoroughWork = 4000;

constexpr int leastTrials = 8;
/// Each of these takes seconds, so the sizes are left to the relaxation more than usual.
constexpr int trialsIfGuided = 2;
constexpr int mostTrials = 1500;
/// Loss of load is sampled over whole years, however short the horizon is.
constexpr int mostSampledTrials = 22;
/// A trial that is steered takes ten or more solves, and twice as many if it also holds charge back.
constexpr int mostSteeredTrials = 250;
constexpr int leastRelaxations = 6;
constexpr int mostRelaxations = 60;
/// Where the relaxation is exact, branching alone closes the gap, so it gets all the work.
constexpr int exactRelaxationsOverUsual = 8;

/// A design whose trials are slow ends at this gap. What a search could still gain is then a small part of it.
constexpr double enoughGapIfSlow = 0.01;

constexpr double narrowestTrialGap = 1e-3;
/// The guided stages meet this gap in a second or two, and a narrower one seldom. It is of running cost alone.
constexpr double trialGapOfGuided = 0.015;
/// A slow schedule may use up this share of the gap at which the design ends.
constexpr double scheduleShareOfGap = 0.7;
constexpr double trialGapOfShortMilp = 0.004;
/// An exact relaxation proves its sizes, so their schedule leaves most of the gap for that.
constexpr double trialShareOfProof = 0.25;
/// Cost is flat near the best sizes, so they settle only at a gap far below the usual one.
constexpr double widestRelaxationGap = 1e-5;
constexpr double relaxationGapOfComparison = 3e-4;
constexpr double narrowestRelaxationGap = 1e-9;

/// Where trials are slow, a year's many days make the relaxation a close guide.
constexpr DescentScale shortDescent{.reach = 0.1, .tolerance = 1e-3};
/// Simplexes of other shapes get past what stopped the last.
constexpr DescentScale backwardDescent{.reach = -0.1, .tolerance = 3e-4};
constexpr DescentScale farDescent{.reach = 0.4, .tolerance = 3e-4};
constexpr DescentScale closeDescent{.reach = 0.03, .tolerance = 1e-4};

constexpr std::array jumpFactors{2.0, 0.6, 3.0};

int countWithin(double count, int least, int most) {
    return static_cast<int>(std::clamp<double>(count, least, most));
}

double slownessOfProgramme(const Case& site) {
    // Beyond this, the states are too many even to count.
    constexpr int mostCountedUnits = 4;
    if (countOf(site.generators) > mostCountedUnits)
        return slownessOfGuided;
    const double states = stateCountOf(plantOf(site, site.solver.gap), site.solver.gap);
    return std::clamp(states / statesOfUsualSet, 1.0, slownessOfGuided);
}

/// Of one solve of a plant with everything in it.
double slownessOf(const Case& entered) {
    const SizeSpace space(entered);
    Values sizes;
    for (int at = 0; at < space.count(); ++at)
        sizes.push_back(space.dimensions()[at].snapped(
            std::max(space.dimensions()[at].least + space.dimensions()[at].step, space.suggestedTop(at) / 2)));
    const Case site = withSetsApart(withSizes(entered, sizes));
    const Features features = featuresOf(site);
    if (isRule(site.solver.method))
        return slownessOfRule;
    if (suitsProgramme(features, sizeOf(site, features)))
        return slownessOfProgramme(site);
    return needsCommitment(site) ? slownessOfGuided : slownessOfLinear;
}

} // namespace

Effort effortFor(const Case& site, Purpose purpose) {
    const double slowness = slownessOf(site);
    const bool isGuided = slowness == slownessOfGuided;
    const double workOfYear = std::max(slowness * (workOfStarting + site.time.steps), isGuided ? workOfShortMilp : 0);
    const double workOfTrial = workOfYear * countOf(sampleYearsOf(site));
    const double workOfRelaxation = workOfStarting + site.time.steps * yearBlockCountOf(site);
    const bool isExact = whyRelaxationIsInexact(site).empty();
    const bool isRecommended = purpose == Purpose::Recommendation;
    const double gap = site.solver.gap;

    Effort effort{.workOfTrial = workOfTrial,
                  .isThorough = workOfTrial <= mostThoroughWork && !site.limits.maxLossOfLoadHours,
                  .hasSlowSchedules = isGuided,
                  .showsFirstDesign = isRecommended,
                  .treeGap = gap,
                  .enoughGap = gap,
                  .trialGap = isExact ? trialShareOfProof * gap : std::max(gap, narrowestTrialGap),
                  .relaxationGap = std::clamp(gap / 100, narrowestRelaxationGap, widestRelaxationGap),
                  .mostRelaxations =
                      countWithin(workOfAllRelaxations / workOfRelaxation, leastRelaxations, mostRelaxations),
                  .mostTrials = countWithin(workOfAllTrials / workOfTrial, leastTrials, mostTrials)};
    if (site.limits.maxLossOfLoadHours)
        effort.mostTrials = std::min(effort.mostTrials, mostSampledTrials);
    if (isRule(site.solver.method) && effort.isThorough && isRecommended)
        effort.jumps.assign(jumpFactors.begin(), jumpFactors.end());
    if (hasYearlyLimits(site) && !isRule(site.solver.method))
        effort.mostTrials =
            std::min(effort.mostTrials, site.limits.survivalHours ? mostSteeredTrials / 2 : mostSteeredTrials);
    effort.mostCutRounds = effort.isThorough ? 12 : 4;
    effort.descent = effort.isThorough ? wideDescent : shortDescent;
    if (effort.isThorough)
        effort.closingDescents = {backwardDescent, farDescent, closeDescent};
    else if (isRecommended)
        effort.closingDescents = {backwardDescent};
    if (isRecommended)
        effort.mostNeighbours = effort.isThorough ? 8 : 4;
    if (isExact)
        effort.mostRelaxations *= exactRelaxationsOverUsual;
    if (effort.isThorough || (isExact && isRecommended))
        return effort;

    effort.enoughGap = std::max(gap, enoughGapIfSlow);
    effort.treeGap = isRecommended ? gap : effort.enoughGap;
    if (!isRecommended && !isExact)
        effort.relaxationGap = relaxationGapOfComparison;
    effort.exploresValleys = isRecommended && SizeSpace(site).fineDimensions().empty();
    if (!isGuided)
        return effort;
    const bool isShort = workOfYear == workOfShortMilp;
    effort.trialGap = std::max(gap, isShort && !hasTankInUse(site) ? trialGapOfShortMilp : trialGapOfGuided);
    // Where stores of several carriers share a year, the last per cent of a schedule takes ten times the rest.
    if (!isShort && !isPlainAc(site))
        effort.wholeCostGap = effort.enoughGap * scheduleShareOfGap;
    if (effort.mostTrials == leastTrials) {
        effort.mostTrials = isRecommended ? trialsIfGuided : 1;
        effort.exploresAfterFailure = false;
        effort.mostNeighbours /= 2;
        effort.mostRelaxations *= 2;
    }
    return effort;
}

} // namespace mgs
