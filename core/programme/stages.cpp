#include "core/programme/stages.h"

#include "core/programme/unit_states.h"

#include <numeric>

namespace mgs {

namespace {

/// The limit on states × branches × steps.
constexpr double mostWork = 2e8;
/// States are tested for dominance in pairs, so time goes with states² × steps. These take about one second and about
/// twenty.
constexpr double fewPairs = 1e9;
constexpr double mostPairs = 1e10;
/// On a shorter horizon the MILP is quicker than stages.
constexpr int leastStagedSteps = 201;
/// Two units are improved together only if they have no more states than this between them.
constexpr double mostStatesToImprove = 500;

/// What a stage does with a unit.
enum class UnitInStage {
    Relaxed, ///< It switches at will, and every start is warm.
    Exact,   ///< It obeys all its rules.
    Fixed    ///< It keeps the statuses that it has in the incumbent.
};

double statePairsOf(double states, int steps) {
    return states * states * steps;
}

void relaxUnitTimes(PlantUnit& unit, int steps) {
    unit.startsWarm = true;
    unit.rules.minUp = 1;
    unit.rules.minDown = 1;
    unit.rules.maxUp = steps;
    unit.rules.firstRunMost = steps;
}

void fixUnitStatuses(PlantUnit& unit, int index, const std::vector<Move>& moves) {
    for (int step = 0; step < countOf(moves); ++step) {
        const bool isOn = moves[step].pattern.isOn(index);
        unit.rules.forcedOn[step] = isOn;
        unit.rules.forcedOff[step] = !isOn;
    }
}

Plant plantOfStage(Plant plant, const std::vector<UnitInStage>& parts, const std::vector<Move>& incumbent) {
    for (int index = 0; index < countOf(plant.units); ++index) {
        PlantUnit& unit = plant.units[index];
        // Twins can change places only while they are treated alike, and fixed ones each have their own statuses.
        unit.isTwin = unit.isTwin && parts[index] != UnitInStage::Fixed && parts[index - 1] == parts[index];
        if (parts[index] == UnitInStage::Relaxed)
            relaxUnitTimes(unit, plant.steps);
        else if (parts[index] == UnitInStage::Fixed)
            fixUnitStatuses(unit, index, incumbent);
    }
    return plant;
}

/// Small units fit around large ones more cheaply than the other way round.
std::vector<int> largestFirst(const Plant& plant) {
    std::vector<int> order(plant.units.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int left, int right) {
        return plant.units[left].generator->maxKw > plant.units[right].generator->maxKw;
    });
    return order;
}

bool answerMeetsGap(const ProgrammeAnswer& answer, double gap) {
    return !answer.moves.empty() && answer.cost - answer.bound <= aimedShareOfGap * gap * std::abs(answer.cost);
}

class RelaxAndFix {
public:
    RelaxAndFix(const Plant& plant, const ProgrammeJob& job) : plant_(plant), job_(job), order_(largestFirst(plant)) {}

    ProgrammeAnswer run() {
        const bool hasSchedule = fixUnitsInTurn();
        if (hasSchedule && job_.want == ProgrammeJob::Want::Proof)
            improvePairs();
        return std::move(incumbent_);
    }

private:
    /// False if a stage gives no moves, as the first does when only the bound is wanted.
    bool fixUnitsInTurn() {
        const int stages = countOf(order_);
        std::vector<UnitInStage> parts(stages, UnitInStage::Relaxed);
        for (int stage = 0; stage < stages; ++stage) {
            const int unit = order_[stage];
            parts[unit] = UnitInStage::Exact;
            const bool isLast = stage + 1 == stages || job_.want == ProgrammeJob::Want::Bound;
            ProgrammeAnswer found = solveStage(parts, isLast ? job_.want : ProgrammeJob::Want::Commitment, stage);
            // Once a unit is fixed, a stage is no relaxation, so its bound and its dead end prove nothing.
            if (stage == 0) {
                incumbent_.bound = found.bound;
                incumbent_.deadEnd = found.deadEnd;
            }
            incumbent_.moves = std::move(found.moves);
            if (incumbent_.moves.empty())
                return false;
            incumbent_.cost = found.cost;
            parts[unit] = UnitInStage::Fixed;
        }
        return true;
    }

    /// Frees each unit in turn together with the next in size, until the gap is met.
    void improvePairs() {
        const int units = countOf(order_);
        for (int place = 0; place < units; ++place) {
            if (answerMeetsGap(incumbent_, job_.gap))
                return;
            improvePair(order_[place], order_[(place + 1) % units]);
        }
    }

    void improvePair(int one, int other) {
        std::vector<UnitInStage> parts(order_.size(), UnitInStage::Fixed);
        parts[one] = UnitInStage::Exact;
        parts[other] = UnitInStage::Exact;
        if (stateCountOf(plantOfStage(plant_, parts, incumbent_.moves), job_.gap) > mostStatesToImprove)
            parts[other] = UnitInStage::Fixed;
        ProgrammeAnswer found = solveStage(parts, job_.want, countOf(order_));
        if (!found.moves.empty() && found.cost < incumbent_.cost) {
            incumbent_.cost = found.cost;
            incumbent_.moves = std::move(found.moves);
        }
    }

    ProgrammeAnswer solveStage(const std::vector<UnitInStage>& parts, ProgrammeJob::Want want, int stage) const {
        // Each stage has about half the states of the one before it, so it takes half of the time that is left.
        const double doneBefore = 1 - std::pow(0.5, stage);
        const auto proceed = [&](double fraction) {
            return job_.proceedsAt(doneBefore + fraction * (1 - doneBefore) / 2);
        };
        // The other half of the gap is left for what fixing units loses.
        const ProgrammeJob stageJob{.gap = job_.gap / 2, .proceed = proceed, .want = want, .mostBytes = job_.mostBytes};
        return runProgramme(plantOfStage(plant_, parts, incumbent_.moves), stageJob);
    }

    const Plant& plant_;
    const ProgrammeJob& job_;
    const std::vector<int> order_;
    ProgrammeAnswer incumbent_;
};

} // namespace

bool isWithinReach(const Plant& plant, double gap, double branches) {
    const auto isAffordable = [&](const Plant& solved, double allowedPairs) {
        const double states = stateCountOf(solved, gap);
        return states <= UnitStates::mostStates && statePairsOf(states, plant.steps) <= allowedPairs &&
               states * branches * plant.steps <= mostWork;
    };
    const bool isLong = plant.steps >= leastStagedSteps;
    if (isAffordable(plant, isLong ? mostPairs : fewPairs))
        return true;
    if (!isLong)
        return false;
    // No stage has more states than one in which its unit is exact and all the others are relaxed.
    for (int unit = 0; unit < countOf(plant.units); ++unit) {
        std::vector<UnitInStage> parts(plant.units.size(), UnitInStage::Relaxed);
        parts[unit] = UnitInStage::Exact;
        if (!isAffordable(plantOfStage(plant, parts, {}), mostPairs))
            return false;
    }
    return true;
}

ProgrammeAnswer solvePlant(const Plant& plant, const ProgrammeJob& job) {
    if (job.inStages)
        return RelaxAndFix(plant, job).run();
    const double pairs = statePairsOf(stateCountOf(plant, job.gap), plant.steps);
    if (pairs <= fewPairs || plant.units.size() < 2)
        return runProgramme(plant, job);

    ProgrammeAnswer staged = RelaxAndFix(plant, job).run();
    const bool isSettled = job.want != ProgrammeJob::Want::Proof || staged.deadEnd || answerMeetsGap(staged, job.gap);
    if (isSettled || pairs > mostPairs)
        return staged;

    ProgrammeAnswer whole = runProgramme(plant, job);
    const double bound = std::max(staged.bound, whole.bound);
    const bool prefersWhole = whole.deadEnd || whole.cost < staged.cost;
    ProgrammeAnswer best = prefersWhole ? std::move(whole) : std::move(staged);
    best.bound = bound;
    return best;
}

} // namespace mgs
