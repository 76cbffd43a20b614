#include "core/scheduling/explain/counterfactual.h"

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/long/windows.h"

namespace mgs {
namespace {

constexpr int mostWholeSteps = 48;
/// With more units than this, those that run in the step keep their statuses.
constexpr size_t mostFreeUnits = 4;
constexpr double noticeableKwh = 1e-3;
constexpr int mostStepsTried = 3;

Span spanAround(const Time& time, int step) {
    const int reach = time.steps <= mostWholeSteps ? time.steps : std::clamp(time.stepsIn(12), 6, 24);
    return {std::max(0, step - reach), std::min(time.steps, step + reach + 1)};
}

Instance partOf(const Result& result, Span span, int step) {
    const Case& site = result.inputs;
    const Schedule& schedule = result.schedule;
    Plan guide;
    guide.schedule = schedule;
    const Windows windows(site, guide, false);
    const Carry start = windows.initial(0);
    Instance part = windows.window(
        span.begin == 0 ? start : windows.advance(start, sliceSchedule(schedule, {0, span.begin})), span.end);
    const int end = span.begin + part.time.steps;
    for (size_t index = 0; index < part.storage.size() && end < site.time.steps; ++index)
        if (Storage& store = part.storage[index]; store.capacityKwh > 0)
            store.finalSoc = std::max(0.0, schedule.storage[index].energyKwh[end - 1] - 1e-6) / store.capacityKwh;
    for (int fuel = 0; fuel < countOf(site.fuels) && end < site.time.steps; ++fuel) {
        // Later steps need what is left, as far as the tank then runs dry.
        const Values levels = tankLevels(site, fuel, schedule);
        const double neededLater = levels[end - 1] - *std::min_element(levels.begin() + end - 1, levels.end());
        part.fuelLeft.push_back({neededLater, 1e7, 0});
    }
    if (end == site.time.steps && span.begin == 0)
        part.paidPeaksKw = Instance(site).paidPeaksKw;
    for (size_t index = 0; index < part.generators.size(); ++index) {
        const GeneratorSchedule& plan = schedule.generators[index];
        const bool isHeld =
            part.generators.size() > mostFreeUnits && plan.isOn(step) && !part.generators[index].commitment.maxUpHours;
        // The last steps keep their statuses, which later ones may depend on.
        const int from = isHeld ? span.begin : end < site.time.steps ? (step + 3 * end) / 4 + 1 : end;
        for (int at = from; at < end; ++at)
            part.generators[index].commitment.pins.push_back({at - span.begin + 1, at - span.begin + 1, plan.isOn(at)});
    }
    return part;
}

/// Whether a unit that is off would, had it run in this step, have had to make more than some step's demand.
bool hasOversizedUnit(const Result& result, int step) {
    const Case& site = result.inputs;
    const BusIndex buses(site);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        if (result.schedule.generators[index].isOn(step) || unit.minKw == 0 || unit.availableKw(step) < unit.minKw)
            continue;
        const int reach = site.time.stepsIn(std::max(unit.commitment.minUpHours, unit.commitment.minDownHours));
        for (int at = std::max(0, step - reach); at <= std::min(site.time.steps - 1, step + reach); ++at) {
            const Islands islands = findIslands(site, at);
            const auto isNear = [&](const std::string& bus) {
                return islands.ofBus[buses(bus)] == islands.ofBus[buses(unit.bus)];
            };
            double roomKw = 0;
            for (const Load& load : site.loads)
                roomKw += isNear(load.bus) ? load.powerKw.at(at) : 0;
            for (size_t other = 0; other < site.generators.size(); ++other)
                roomKw -=
                    other != index && isNear(site.generators[other].bus) && result.schedule.generators[other].isOn(at)
                        ? site.generators[other].minKw
                        : 0;
            if (unit.minKw > roomKw)
                return true;
        }
    }
    return false;
}

/// Whether a load is shed for less than a kWh costs from some unit that has room, even at that unit's full output.
bool isCheaperToShed(const Result& result, int step) {
    const Case& site = result.inputs;
    double least = infinity;
    for (size_t load = 0; load < site.loads.size(); ++load)
        if (result.schedule.loads[load].unservedKw[step] > noticeableKwh)
            least = std::min(least, site.loads[load].shedCostPerKwh);
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (const Generator& unit = site.generators[index];
            isEquipment(unit) && result.schedule.generators[index].kw[step] < unit.availableKw(step) - 1e-3 &&
            runningCostPerHour(site, unit, unit.maxKw) > least * unit.maxKw)
            return true;
    return false;
}

/// Tries the suspect steps that shed load, from the least demand up.
std::optional<int> stepRelievedBy(const Result& result, Cause cause, const std::function<bool(int)>& isSuspect,
                                  const Budget& budget) {
    std::vector<std::pair<double, int>> steps;
    for (int step = 0; step < result.schedule.steps; ++step)
        if (shedKw(result.inputs, result.schedule, step) > noticeableKwh && isSuspect(step))
            steps.emplace_back(demandKw(result.inputs, step), step);
    std::sort(steps.begin(), steps.end());
    const int tries = std::min(countOf(steps), mostStepsTried);
    for (int at = 0; at < tries && !budget.isCancelled(); ++at)
        if (Counterfactual(result, steps[at].second, budget.shouldStop).shedsLessWithout({{cause}}))
            return steps[at].second;
    return std::nullopt;
}

} // namespace

double shedKw(const Case& site, const Schedule& schedule, int step) {
    double kw = 0;
    for (const LoadSchedule& load : schedule.loads)
        kw += load.unservedKw[step];
    for (size_t index = 0; index < site.generators.size(); ++index)
        kw += isEquipment(site.generators[index]) ? 0 : schedule.generators[index].kw[step];
    return kw;
}

Counterfactual::Counterfactual(const Result& result, int step, const std::function<bool()>& shouldStop)
    : span_(spanAround(result.inputs.time, step)), step_(step - span_.begin), part_(partOf(result, span_, step)),
      actual_(sliceSchedule(result.schedule, {span_.begin, span_.begin + part_.time.steps})), shouldStop_(shouldStop) {
    const Accounts actual = priceSchedule(part_, actual_);
    unservedKwh_ = actual.unservedKwh;
    const Plan again = solve(part_);
    if (!again.valid)
        return;
    const Accounts found = priceSchedule(part_, again.schedule);
    isImprovable_ = found.unservedKwh < 0.99 * unservedKwh_ - noticeableKwh &&
                    (isRanked(part_) || found.netCost() < actual.netCost() - 1e-6);
    unservedKwh_ = std::min(unservedKwh_, found.unservedKwh);
}

Plan Counterfactual::solve(const Instance& part) {
    const Budget budget{.gap = 1e-5, .seconds = 2, .shouldStop = shouldStop_, .mostNodes = 100};
    return budget.isCancelled() ? Plan() : Optimiser(part, solver_, budget, UnitForm::Transitions).optimise(&actual_);
}

bool Counterfactual::shedsLessWithout(const std::vector<Limit>& limits) {
    Instance lifted = part_;
    for (const Limit& limit : limits)
        lift(lifted, limit, step_);
    if (lifted.reserve.backupHours == 0)
        lifted.backupKwh.clear();
    const Plan plan = solve(lifted);
    const double noise = part_.settings.network == NetworkModel::Ac ? 2e-3 * unservedKwh_ : 0;
    return plan.valid && shedKw(lifted, plan.schedule, step_) < 0.998 * shedKw(part_, actual_, step_) &&
           priceSchedule(lifted, plan.schedule).unservedKwh < unservedKwh_ - noticeableKwh / 2 - noise;
}

void warnOfAvoidableShedding(Result& result, const Budget& budget) {
    const Case& site = result.inputs;
    if (!result.isVerified() || result.accounts.unservedKwh <= noticeableKwh)
        return;
    const auto when = [&](int step) { return Calendar(site.time).describe({step, step + 1}); };
    const auto isOversized = [&](int step) { return !site.settings.spillCostPerKwh && hasOversizedUnit(result, step); };
    if (const std::optional<int> step = stepRelievedBy(result, Cause::LeastOutput, isOversized, budget))
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("Load is shed, as in {}, because a generator's minimum output is more than can be used and nothing "
                    "may be dumped. Add a dump load by setting settings.spill_cost_per_kwh, or a smaller set.",
                    when(*step)),
             "settings", "", "spill_cost_per_kwh", step});
    const auto dodgesDemand = [&](int step) {
        for (size_t grid = 0; grid < site.grids.size(); ++grid)
            if (const double kw = result.schedule.grids[grid].importKw[step];
                site.grids[grid].tariff.hasDemandCharges() && isConnected(site, site.grids[grid], step) &&
                kw < site.grids[grid].maxImportKw - 1e-3)
                return true;
        return false;
    };
    if (const std::optional<int> step = stepRelievedBy(result, Cause::Cost, dodgesDemand, budget))
        result.solverIssues.push_back({Severity::Warning,
                                       phrase("Load is shed to lower a demand charge, as in {}, because its cost of "
                                              "shedding is less. Raise that cost, or do not let the load be shed.",
                                              when(*step)),
                                       "loads", site.loads.empty() ? "" : site.loads.front().id, "shed_cost_per_kwh",
                                       step});
    const auto dodgesFuel = [&](int step) { return isCheaperToShed(result, step); };
    if (const std::optional<int> step = stepRelievedBy(result, Cause::Cost, dodgesFuel, budget))
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("Load is shed, as in {}, because its value of lost load is less than a generator's running cost. "
                    "Raise that value, or do not let the load be shed.",
                    when(*step)),
             "loads", site.loads.empty() ? "" : site.loads.front().id, "shed_cost_per_kwh", step});
    const double share = site.settings.minRenewableShare;
    const auto shareBinds = [&](int) { return share > 0 && result.accounts.renewableShare() < share + 0.005; };
    if (const std::optional<int> step = stepRelievedBy(result, Cause::RenewableShare, shareBinds, budget))
        result.solverIssues.push_back({Severity::Warning,
                                       phrase("The required renewable share is met by shedding load, as in {}. Add "
                                              "renewables or storage, or ask for less.",
                                              when(*step)),
                                       "settings", "", "min_renewable_share", step});
}

} // namespace mgs
