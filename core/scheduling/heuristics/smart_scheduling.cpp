// First, each step alone: all units start on, and from the least profitable upwards each is tried off. It stays off
// if that is cheaper, and is "critical" if a limit then breaks. Second, each unit's runs and rests are mended to obey
// its times on and off, weighing those steps' profits against switching costs and keeping critical steps if possible.

#include "core/model/editing.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {
namespace {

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
        unit.commitment.rampUpKwPerHour = unit.commitment.rampDownKwPerHour = unit.commitment.initialKw =
            unit.commitment.initialHours = std::nullopt;
        unit.commitment.initialOn = true;
        unit.commitment.stopCost = 0;
    }
    return alone;
}

/// What each unit's being on gains in this step. A critical unit's gain, or loss, outweighs any cost.
Values gainsOfStep(const Instance& alone, Solver& solver, const Budget& budget) {
    const int units = countOf(alone.generators);
    const BusIndex buses(alone);
    TrialDispatch dispatch(alone, solver, budget);
    Statuses statuses;
    std::vector<int> untried;
    for (int index = 0; index < units; ++index) {
        const UnitRules rules(alone.generators[index], alone.time);
        statuses.push_back({rules.forcedOff[0] ? 0.0 : 1.0});
        if (!rules.forcedOff[0] && !rules.forcedOn[0])
            untried.push_back(index);
    }
    Trial current = dispatch(statuses, true);
    Values gains(units);
    while (!untried.empty() && std::isfinite(current.value)) {
        const auto profit = [&](int index) {
            const Generator& unit = alone.generators[index];
            const double kw = current.schedule.generators[index].kw[0];
            return kw * current.schedule.buses[buses(unit.bus)].pricePerKwh[0] -
                   blendedGoal(alone).cost * runningCostPerHour(alone, unit, kw);
        };
        const auto weakest = std::min_element(untried.begin(), untried.end(),
                                              [&](int left, int right) { return profit(left) < profit(right); });
        const int index = *weakest;
        untried.erase(weakest);
        statuses[index][0] = 0;
        Trial without = dispatch(statuses, true);
        const double critical = 1e4 * (1 + std::abs(current.value));
        gains[index] = std::abs(without.breach - current.breach) > 1e-4
                           ? std::copysign(critical, without.breach - current.breach)
                           : without.value - current.value;
        if (gains[index] > 0)
            statuses[index][0] = 1;
        else
            current = std::move(without);
    }
    return gains;
}

} // namespace

Statuses smartScheduling(const Instance& site, Solver& solver, const Budget& budget) {
    Statuses gains(site.generators.size(), Values(site.time.steps, 1));
    for (int step = 0; step < site.time.steps && !budget.isSpent(); ++step) {
        const Values ofStep = gainsOfStep(isolatedStep(site, step), solver, budget);
        for (size_t index = 0; index < gains.size(); ++index)
            gains[index][step] = ofStep[index];
    }
    for (size_t index = 0; index < gains.size(); ++index)
        gains[index] = bestStatus(site.generators[index], site.time, gains[index], blendedGoal(site).cost);
    return gains;
}

} // namespace mgs
