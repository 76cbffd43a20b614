#include "core/programme/programme.h"

#include "core/programme/pass.h"

namespace mgs {

namespace {

constexpr int mostProgrammePasses = 4;
/// Up to this many steps × states, the first pass is cheap enough to do exactly.
constexpr double mostExactWork = 5000;
/// What simplifying loses is far less than the sum of the steps' tolerances, so that sum starts at this many gaps.
constexpr double firstToleranceGaps = 2;
/// The next pass aims at this share of the gap, but cuts the tolerance to no less than the least share of the last.
constexpr double nextPassShareOfGap = 0.5;
constexpr double leastShareOfLastTolerance = 0.05;

/// The pieces allowed for a typical state: in the first pass, and with the commitment held, where there is one state.
constexpr size_t firstPassPieces = 200;
constexpr size_t redispatchPieces = 400;
/// A pass that ran into that cap is repeated with this many times as many.
constexpr size_t pieceCapGrowth = 4;

/// A pass that lowered the costs by no more than this in all was exact, so a finer one has nothing to add.
constexpr double exactPassLowering = 1e-7;
/// What rounding can add to the cost of a whole horizon. No gap is narrower than this, or than the share below.
constexpr double horizonCostNoise = 1e-6;
constexpr double narrowestPassGap = 1e-9;

/// Gives a path the best dispatch of its commitment, by an exact pass with that held. A path that followed simplified
/// costs is only nearly best, and marginal prices are true only at an optimum.
void redispatchExactly(const Plant& plant, const UnitStates& states, const ProgrammeJob& job, PassResult& path) {
    const ProgrammeJob lastPart{.proceed = [&](double) { return job.proceedsAt(1); }, .mostBytes = job.mostBytes};
    const PassSettings settings{.toleranceShare = 0, .mostPieces = redispatchPieces, .held = &path.answer.moves};
    PassResult exact = runPass(plant, states, lastPart, settings);
    if (exact.answer.moves.empty() || exact.dispatchCost > path.dispatchCost + horizonCostNoise)
        return;
    path.answer.cost += exact.dispatchCost - path.dispatchCost;
    path.answer.moves = std::move(exact.answer.moves);
}

/// How many times the allowed gap lies between the cost and the bound.
double gapsAboveBound(const ProgrammeAnswer& answer, double gap) {
    const double allowed = std::max(horizonCostNoise, std::max(gap, narrowestPassGap) * std::abs(answer.cost));
    return (answer.cost - answer.bound) / allowed;
}

/// Repeats the pass with finer tolerances until the incumbent is within the gap of the best bound.
ProgrammeAnswer refineToGap(const Plant& plant, const UnitStates& states, const ProgrammeJob& job,
                            PassSettings settings) {
    ProgrammeAnswer incumbent;
    for (int pass = 0; pass < mostProgrammePasses; ++pass) {
        PassResult found = runPass(plant, states, job, settings);
        incumbent.deadEnd = found.answer.deadEnd;
        incumbent.bound = std::max(incumbent.bound, found.answer.bound);
        if (found.answer.moves.empty())
            break;
        const bool wasExact = found.lowered <= exactPassLowering;
        if (!wasExact)
            redispatchExactly(plant, states, job, found);
        if (found.answer.cost < incumbent.cost) {
            incumbent.cost = found.answer.cost;
            incumbent.moves = std::move(found.answer.moves);
        }

        const double gaps = gapsAboveBound(incumbent, job.gap);
        const bool canBeFiner = !wasExact && !(found.wasCapped && pass > 0);
        if (gaps <= aimedShareOfGap || !canBeFiner)
            break;
        // What a pass loses is about in proportion to its tolerance.
        const double shareOfLast = std::max(leastShareOfLastTolerance, nextPassShareOfGap / gaps);
        settings.toleranceShare = std::min(settings.toleranceShare * shareOfLast, job.gap);
        settings.meanStepCost = std::abs(incumbent.cost) / plant.steps;
        if (found.wasCapped)
            settings.mostPieces *= pieceCapGrowth;
    }
    return incumbent;
}

} // namespace

double stateCountOf(const Plant& plant, double gap) {
    return UnitStates(plant, gap).count();
}

ProgrammeAnswer runProgramme(const Plant& plant, const ProgrammeJob& job) {
    const UnitStates states(plant, job.gap);
    const bool isSmall = plant.steps * states.count() <= mostExactWork && job.want != ProgrammeJob::Want::Bound;
    const PassSettings firstPass{.toleranceShare = isSmall ? 0 : firstToleranceGaps * job.gap,
                                 .mostPieces = firstPassPieces};
    if (job.want == ProgrammeJob::Want::Proof)
        return refineToGap(plant, states, job, firstPass);
    return runPass(plant, states, job, firstPass).answer;
}

} // namespace mgs
