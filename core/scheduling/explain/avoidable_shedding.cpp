// Warnings of load that is shed for a reason that the user may not intend. A cheap test picks the suspect steps, and a
// warning is given only once a counterfactual has shown that lifting the limit sheds less.

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostStepsTried = 3;
/// A renewable share that is passed by less than this may be what binds.
constexpr double bindingShareMargin = 0.005;

/// The demand in a unit's island, less the minimum outputs of the other units that run there.
double roomForUnitKw(const Result& result, const BusIndex& buses, size_t unit, int step) {
    const Case& site = result.inputs;
    const Islands islands = findIslands(site, step);
    const int island = islands.ofBus[buses(site.generators[unit].bus)];
    const auto isInIsland = [&](const std::string& bus) { return islands.ofBus[buses(bus)] == island; };
    double roomKw = 0;
    for (const Load& load : site.loads)
        if (isInIsland(load.bus))
            roomKw += load.powerKw.at(step);
    for (size_t other = 0; other < site.generators.size(); ++other)
        if (other != unit && isInIsland(site.generators[other].bus) && result.schedule.generators[other].isOn(step))
            roomKw -= site.generators[other].minKw;
    return roomKw;
}

/// Whether a unit that is off would, had it run in this step, have had to make more than some step's demand.
bool hasOversizedUnit(const Result& result, int step) {
    const Case& site = result.inputs;
    if (site.settings.spillCostPerKwh)
        return false;
    const BusIndex buses(site);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        if (result.schedule.generators[index].isOn(step) || unit.minKw == 0 || unit.availableKw(step) < unit.minKw)
            continue;
        // Its times on and off tie this step to those within reach.
        const int reach = site.time.stepsIn(std::max(unit.commitment.minUpHours, unit.commitment.minDownHours));
        const Span tied{std::max(0, step - reach), std::min(site.time.steps, step + reach + 1)};
        for (int at = tied.begin; at < tied.end; ++at)
            if (unit.minKw > roomForUnitKw(result, buses, index, at))
                return true;
    }
    return false;
}

/// Whether a connection that has a demand charge could import more.
bool holdsImportsDown(const Result& result, int step) {
    const Case& site = result.inputs;
    for (size_t index = 0; index < site.grids.size(); ++index) {
        const Grid& connection = site.grids[index];
        const bool hasRoom =
            result.schedule.grids[index].importKw[step] < connection.maxImportKw - thresholds::noticeableKw;
        if (connection.tariff.hasDemandCharges() && isConnected(site, connection, step) && hasRoom)
            return true;
    }
    return false;
}

/// Whether a load is shed for less than a kWh costs from some unit that has room, even at that unit's full output.
bool isCheaperToShed(const Result& result, int step) {
    const Case& site = result.inputs;
    double leastShedCostPerKwh = infinity;
    for (size_t load = 0; load < site.loads.size(); ++load)
        if (result.schedule.loads[load].unservedKw[step] > thresholds::noticeableKw)
            leastShedCostPerKwh = std::min(leastShedCostPerKwh, site.loads[load].shedCostPerKwh);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        const bool hasRoom =
            result.schedule.generators[index].kw[step] < unit.availableKw(step) - thresholds::noticeableKw;
        if (isEquipment(unit) && hasRoom &&
            runningCostPerHour(site, unit, unit.maxKw) > leastShedCostPerKwh * unit.maxKw)
            return true;
    }
    return false;
}

/// The share is the whole horizon's, so it makes every step suspect or none.
bool isShareBinding(const Result& result, int /*step*/) {
    const double required = result.inputs.settings.minRenewableShare;
    return required > 0 && result.accounts.renewableShare() < required + bindingShareMargin;
}

/// Tries the suspect steps that shed load, from the least demand up.
std::optional<int> stepRelievedBy(const Result& result, Cause cause, bool (*isSuspect)(const Result&, int step),
                                  const Budget& budget) {
    std::vector<std::pair<double, int>> suspectsByDemand;
    for (int step = 0; step < result.schedule.steps; ++step)
        if (shedKw(result.inputs, result.schedule, step) > thresholds::noticeableKw && isSuspect(result, step))
            suspectsByDemand.emplace_back(electricDemandKw(result.inputs, step), step);
    std::sort(suspectsByDemand.begin(), suspectsByDemand.end());

    const int tries = std::min(countOf(suspectsByDemand), mostStepsTried);
    for (int at = 0; at < tries && !budget.isCancelled(); ++at) {
        const int step = suspectsByDemand[at].second;
        if (Counterfactual(result, step, budget.shouldStop).shedsLessWithout({{cause}}))
            return step;
    }
    return std::nullopt;
}

} // namespace

void warnOfAvoidableShedding(Result& result, const Budget& budget) {
    const Case& site = result.inputs;
    if (!result.isVerified() || result.accounts.unservedKwh <= thresholds::noticeableKwh)
        return;
    const auto when = [&](int step) { return Calendar(site.time).describe({step, step + 1}); };
    const std::string firstLoad = site.loads.empty() ? "" : site.loads.front().id;
    Issues& issues = result.solverIssues;

    if (const std::optional<int> step = stepRelievedBy(result, Cause::LeastOutput, hasOversizedUnit, budget))
        issues.push_back(
            {Severity::Warning,
             phrase("Load is shed, as in {}, because a generator's minimum output is more than can be used and nothing "
                    "may be dumped. Add a dump load by setting settings.spill_cost_per_kwh, or a smaller set.",
                    when(*step)),
             "settings", "", "spill_cost_per_kwh", step});
    if (const std::optional<int> step = stepRelievedBy(result, Cause::Cost, holdsImportsDown, budget))
        issues.push_back({Severity::Warning,
                          phrase("Load is shed to lower a demand charge, as in {}, because its cost of shedding is "
                                 "less. Raise that cost, or do not let the load be shed.",
                                 when(*step)),
                          "loads", firstLoad, "shed_cost_per_kwh", step});
    if (const std::optional<int> step = stepRelievedBy(result, Cause::Cost, isCheaperToShed, budget))
        issues.push_back(
            {Severity::Warning,
             phrase("Load is shed, as in {}, because its value of lost load is less than a generator's running cost. "
                    "Raise that value, or do not let the load be shed.",
                    when(*step)),
             "loads", firstLoad, "shed_cost_per_kwh", step});
    if (const std::optional<int> step = stepRelievedBy(result, Cause::RenewableShare, isShareBinding, budget))
        issues.push_back({Severity::Warning,
                          phrase("The required renewable share is met by shedding load, as in {}. Add renewables or "
                                 "storage, or ask for less.",
                                 when(*step)),
                          "settings", "", "min_renewable_share", step});
}

} // namespace mgs
