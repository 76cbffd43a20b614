#include "core/programme/stages.h"

#include "core/programme/unit_states.h"

#include <numeric>

namespace mgs {

namespace {

/// States × branches × steps.
constexpr double mostWork = 2e8;
/// States are pruned in pairs, so time goes with states² × steps. These are about one second and about twenty.
constexpr double fewPairs = 1e9;
constexpr double mostPairs = 1e10;
/// On a shorter horizon the MILP is quicker than stages.
constexpr int leastStagedSteps = 201;
constexpr double mostStatesToImprove = 500;

enum class Freedom { Ruled, Loose, Held };

double pairsOf(const Plant& plant, double gap) {
    return std::pow(stateCountOf(plant, gap), 2) * plant.steps;
}

Plant staged(Plant plant, const std::vector<Freedom>& freedoms, const std::vector<Move>& moves) {
    for (int at = 0; at < countOf(plant.units); ++at) {
        PlantUnit& unit = plant.units[at];
        unit.isTwin = unit.isTwin && freedoms[at] != Freedom::Held && freedoms[at - 1] == freedoms[at];
        if (freedoms[at] == Freedom::Loose) {
            unit.startsWarm = true;
            unit.rules.minUp = unit.rules.minDown = 1;
            unit.rules.maxUp = unit.rules.firstRunMost = plant.steps;
        }
        for (int step = 0; freedoms[at] == Freedom::Held && step < plant.steps; ++step) {
            unit.rules.forcedOn[step] = moves[step].pattern.isOn(at);
            unit.rules.forcedOff[step] = !moves[step].pattern.isOn(at);
        }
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

class Stages {
public:
    Stages(const Plant& plant, const ProgrammeJob& job) : plant_(plant), job_(job), order_(largestFirst(plant)) {}

    ProgrammeAnswer run() {
        const int units = countOf(order_);
        std::vector<Freedom> freedoms(units, Freedom::Loose);
        for (int stage = 0; stage < units; ++stage) {
            freedoms[order_[stage]] = Freedom::Ruled;
            const bool isLast = stage + 1 == units || job_.want == ProgrammeJob::Want::Bound;
            ProgrammeAnswer found = solve(freedoms, isLast ? job_.want : ProgrammeJob::Want::Commitment, stage);
            if (stage == 0) {
                best_.bound = found.bound;
                best_.deadEnd = found.deadEnd;
            }
            best_.moves = std::move(found.moves);
            if (best_.moves.empty())
                return std::move(best_);
            best_.cost = found.cost;
            freedoms[order_[stage]] = Freedom::Held;
        }
        for (int first = 0; first < units && job_.want == ProgrammeJob::Want::Proof && !meetsGap(best_, job_); ++first)
            improve(order_[first], order_[(first + 1) % units]);
        return std::move(best_);
    }

    static bool meetsGap(const ProgrammeAnswer& answer, const ProgrammeJob& job) {
        return !answer.moves.empty() && answer.cost - answer.bound <= 0.99 * job.gap * std::abs(answer.cost);
    }

private:
    ProgrammeAnswer solve(const std::vector<Freedom>& freedoms, ProgrammeJob::Want want, int stage) const {
        // Each stage has about half the states of the one before it.
        const double before = 1 - std::pow(0.5, stage);
        const auto proceed = [&](double fraction) {
            return !job_.proceed || job_.proceed(before + fraction * (1 - before) / 2);
        };
        return runProgramme(staged(plant_, freedoms, best_.moves), {job_.gap / 2, proceed, want, job_.mostBytes});
    }

    void improve(int one, int other) {
        std::vector<Freedom> freedoms(order_.size(), Freedom::Held);
        freedoms[one] = freedoms[other] = Freedom::Ruled;
        if (stateCountOf(staged(plant_, freedoms, best_.moves), job_.gap) > mostStatesToImprove)
            freedoms[other] = Freedom::Held;
        if (ProgrammeAnswer found = solve(freedoms, job_.want, countOf(order_));
            !found.moves.empty() && found.cost < best_.cost) {
            best_.cost = found.cost;
            best_.moves = std::move(found.moves);
        }
    }

    const Plant& plant_;
    const ProgrammeJob& job_;
    const std::vector<int> order_;
    ProgrammeAnswer best_;
};

} // namespace

bool isWithinReach(const Plant& plant, double gap, double branches) {
    const auto fits = [&](const Plant& solved, double pairs) {
        const double states = stateCountOf(solved, gap);
        return states <= UnitStates::mostStates && states * states * plant.steps <= pairs &&
               states * branches * plant.steps <= mostWork;
    };
    if (fits(plant, plant.steps < leastStagedSteps ? fewPairs : mostPairs))
        return true;
    for (int unit = 0; unit < countOf(plant.units); ++unit) {
        std::vector<Freedom> freedoms(plant.units.size(), Freedom::Loose);
        freedoms[unit] = Freedom::Ruled;
        if (!fits(staged(plant, freedoms, {}), mostPairs))
            return false;
    }
    return plant.steps >= leastStagedSteps;
}

ProgrammeAnswer solvePlant(const Plant& plant, const ProgrammeJob& job) {
    const double pairs = pairsOf(plant, job.gap);
    if (!job.inStages && (pairs <= fewPairs || plant.units.size() < 2))
        return runProgramme(plant, job);
    ProgrammeAnswer best = Stages(plant, job).run();
    if (job.inStages || job.want != ProgrammeJob::Want::Proof || best.deadEnd || Stages::meetsGap(best, job) ||
        pairs > mostPairs)
        return best;
    ProgrammeAnswer whole = runProgramme(plant, job);
    best.bound = whole.bound = std::max(best.bound, whole.bound);
    return whole.deadEnd || whole.cost < best.cost ? whole : best;
}

} // namespace mgs
