#include "core/programme/stages.h"

#include "core/programme/unit_states.h"
#include "core/programme/unit_treatment.h"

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
/// The patterns that a stage's untimed units may have between them: at first, and then in each try for a higher bound.
constexpr double fewPatterns = 4;
constexpr std::array morePatterns{16.0, 64.0, 256.0};
/// A rough pass follows all the units' rules only if they have no more states than this, or states × steps than that.
constexpr double mostRoughStates = 16;
constexpr double mostRoughWork = 1e4;
constexpr double mostRoughPatterns = 8;

double statePairsOf(double states, int steps) {
    return states * states * steps;
}

bool answerMeetsGap(const ProgrammeAnswer& answer, double gap) {
    return !answer.moves.empty() && answer.cost - answer.bound <= aimedShareOfGap * gap * std::abs(answer.cost);
}

/// The unit at this place in the order is exact, those before it are held, and those after it are relaxed.
Treatments treatmentsOfStage(const Plant& plant, const std::vector<int>& order, int place, double mostPatterns) {
    Treatments treatments(order.size(), Treatment::Held);
    treatments[order[place]] = Treatment::Exact;
    relaxUnits(plant, std::span(order).subspan(place + 1), mostPatterns, treatments);
    return treatments;
}

class RelaxAndFix {
public:
    RelaxAndFix(const Plant& plant, const ProgrammeJob& job) : plant_(plant), job_(job), order_(largestFirst(plant)) {}

    ProgrammeAnswer run() {
        const bool hasSchedule = fixUnitsInTurn();
        if (hasSchedule && job_.want == ProgrammeJob::Want::Proof) {
            raiseBound();
            improvePairs();
        }
        return std::move(incumbent_);
    }

private:
    /// False if a stage gives no moves, as the first does when only the bound is wanted.
    bool fixUnitsInTurn() {
        const int stages = countOf(order_);
        for (int stage = 0; stage < stages; ++stage) {
            const bool isLast = stage + 1 == stages || job_.want == ProgrammeJob::Want::Bound;
            ProgrammeAnswer found = solveStage(treatmentsOfStage(plant_, order_, stage, fewPatterns),
                                               isLast ? job_.want : ProgrammeJob::Want::Commitment, stage);
            // Once a unit is held, a stage is no relaxation, so its bound and its dead end prove nothing.
            if (stage == 0) {
                incumbent_.bound = found.bound;
                incumbent_.deadEnd = found.deadEnd;
            }
            incumbent_.moves = std::move(found.moves);
            if (incumbent_.moves.empty())
                return false;
            incumbent_.cost = found.cost;
        }
        return true;
    }

    /// Repeats the first stage with fewer and fewer units fractional, until the gap is met.
    void raiseBound() {
        Treatments treatments = treatmentsOfStage(plant_, order_, 0, fewPatterns);
        for (const double patterns : morePatterns) {
            if (answerMeetsGap(incumbent_, job_.gap) || !contains(treatments, Treatment::Fractional))
                return;
            treatments = treatmentsOfStage(plant_, order_, 0, patterns);
            if (statePairsOf(stateCountOf(treated(plant_, treatments), job_.gap), plant_.steps) > fewPairs)
                return;
            const double bound = solveStage(treatments, ProgrammeJob::Want::Bound, countOf(order_)).bound;
            incumbent_.bound = std::max(incumbent_.bound, bound);
        }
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
        Treatments treatments(order_.size(), Treatment::Held);
        treatments[one] = Treatment::Exact;
        treatments[other] = Treatment::Exact;
        if (stateCountOf(treated(plant_, treatments, incumbent_.moves), job_.gap) > mostStatesToImprove)
            treatments[other] = Treatment::Held;
        ProgrammeAnswer found = solveStage(treatments, job_.want, countOf(order_));
        if (!found.moves.empty() && found.cost < incumbent_.cost) {
            incumbent_.cost = found.cost;
            incumbent_.moves = std::move(found.moves);
        }
    }

    ProgrammeAnswer solveStage(const Treatments& treatments, ProgrammeJob::Want want, int stage) const {
        // Each stage has about half the states of the one before it, so it takes half of the time that is left.
        const double doneBefore = 1 - std::pow(0.5, stage);
        const auto proceed = [&](double fraction) {
            return job_.proceedsAt(doneBefore + fraction * (1 - doneBefore) / 2);
        };
        // The other half of the gap is left for what fixing units loses.
        const ProgrammeJob stageJob{.gap = job_.gap / 2, .proceed = proceed, .want = want, .mostBytes = job_.mostBytes};
        return runProgramme(treated(plant_, treatments, incumbent_.moves), stageJob);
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
    // A held unit has as few states as a fractional one, whatever its statuses.
    const std::vector<Move> allOff(plant.steps);
    const std::vector<int> order = largestFirst(plant);
    for (int stage = 0; stage < countOf(order); ++stage)
        if (!isAffordable(treated(plant, treatmentsOfStage(plant, order, stage, fewPatterns), allOff), mostPairs))
            return false;
    return true;
}

bool hasFewStates(const Plant& plant, double gap) {
    const double states = stateCountOf(plant, gap);
    return states <= mostRoughStates || states * plant.steps <= mostRoughWork;
}

Plant withFewStates(Plant plant, double gap) {
    if (hasFewStates(plant, gap))
        return plant;
    Treatments treatments(plant.units.size());
    relaxUnits(plant, largestFirst(plant), mostRoughPatterns, treatments);
    return treated(std::move(plant), treatments);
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
