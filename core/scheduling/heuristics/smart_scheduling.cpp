// The Smart Scheduling Algorithm, which is a unit decommitment method in two phases.
//
// First, each step alone: all units start on, and from the least profitable upwards each is tried off. It stays off
// if that is cheaper, and is "critical" if a limit then breaks. Second, each unit's runs and rests are mended to obey
// its times on and off, weighing those steps' gains against switching costs and keeping critical steps if possible.

#include "core/model/editing.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {
namespace {

/// A unit is critical if the breaches differ by more than this without it, in kW or the like.
constexpr double criticalBreach = 1e-4;
/// Its gain, or loss, is then this many times the step's whole value, which outweighs any cost.
constexpr double criticalWeight = 1e4;

/// One step, with everything that links it to others taken out.
Instance isolatedStep(const Instance& site, int step) {
    Instance alone = site.slice({step, step + 1});
    alone.storage.clear();
    alone.backupKwh.clear();
    alone.settings.minRenewableShare = 0;

    for (Grid& connection : alone.grids) {
        connection.contract = {};
        connection.tariff.monthlyDemandRates.clear();
        connection.tariff.periodDemandRates.clear();
    }
    for (Generator& unit : alone.generators) {
        Commitment& commitment = unit.commitment;
        commitment.rampUpKwPerHour.reset();
        commitment.rampDownKwPerHour.reset();
        commitment.initialKw.reset();
        commitment.initialHours.reset();
        commitment.initialOn = true;
        commitment.stopCost = 0;
    }
    return alone;
}

/// Of these units, the one whose output at its bus's marginal price earns least beyond its running cost.
int leastProfitableUnit(const Instance& alone, const Schedule& dispatched, const std::vector<int>& units) {
    const BusIndex buses(alone);
    const double costWeight = blendedGoal(alone).cost;
    const auto profitPerHour = [&](int index) {
        const Generator& unit = alone.generators[index];
        const double kw = dispatched.generators[index].kw[0];
        const double pricePerKwh = dispatched.buses[buses(unit.bus)].pricePerKwh[0];
        return kw * pricePerKwh - costWeight * runningCostPerHour(alone, unit, kw);
    };
    return *std::min_element(units.begin(), units.end(),
                             [&](int left, int right) { return profitPerHour(left) < profitPerHour(right); });
}

/// What a unit's being on gains, from the dispatches with and without it.
double gainOfRunning(const Trial& with, const Trial& without) {
    const double moreBreach = without.breach - with.breach;
    if (std::abs(moreBreach) > criticalBreach)
        return std::copysign(criticalWeight * (1 + std::abs(with.value)), moreBreach);
    return without.value - with.value;
}

/// The first phase, for one isolated step: each unit's gain from being on.
Values gainsOfStep(const Instance& alone, Solver& solver, const Budget& budget) {
    const int units = countOf(alone.generators);
    Statuses statuses;
    std::vector<int> untried;
    for (int index = 0; index < units; ++index) {
        const UnitRules rules(alone.generators[index], alone.time);
        statuses.push_back({rules.forcedOff[0] ? 0.0 : 1.0});
        if (!rules.forcedOff[0] && !rules.forcedOn[0])
            untried.push_back(index);
    }

    TrialDispatch dispatch(alone, solver, budget);
    Trial current = dispatch(statuses, true);
    Values gains(units);
    while (!untried.empty() && std::isfinite(current.value)) {
        const int index = leastProfitableUnit(alone, current.schedule, untried);
        std::erase(untried, index);
        statuses[index][0] = 0;
        Trial without = dispatch(statuses, true);
        gains[index] = gainOfRunning(current, without);
        if (gains[index] > 0)
            statuses[index][0] = 1;
        else
            current = std::move(without);
    }
    return gains;
}

} // namespace

Statuses smartScheduling(const Instance& site, Solver& solver, const Budget& budget) {
    // [generator][step]. In the steps for which there is no time, every unit gains a little, and so stays on.
    std::vector<Values> gains(site.generators.size(), Values(site.time.steps, 1));
    for (int step = 0; step < site.time.steps && !budget.isSpent(); ++step) {
        const Values ofStep = gainsOfStep(isolatedStep(site, step), solver, budget);
        for (size_t index = 0; index < gains.size(); ++index)
            gains[index][step] = ofStep[index];
    }

    Statuses statuses(gains.size());
    for (size_t index = 0; index < gains.size(); ++index)
        statuses[index] = bestStatus(site.generators[index], site.time, gains[index], blendedGoal(site).cost);
    return statuses;
}

} // namespace mgs
