// Units, the grid, renewables and demand bids stand in one list, by cost at full output. A unit is wanted in a step
// while demand worth more than its cost, or reserve, is left over by everything before it.

#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

namespace mgs {
namespace {

class PriorityOrder {
public:
    explicit PriorityOrder(const Instance& site) : site_(site), goal_(blendedGoal(site)) {
        if (site.settings.objective == Objective::Combined)
            goal_.emissions = site.settings.emissionPricePerKg;
        for (const Grid& connection : site.grids)
            prices_.push_back(listedPrices(connection, site.time, site.skippedSteps));
    }

    double fullLoadCost(const Generator& unit) const {
        if (unit.maxKw <= 0)
            return infinity;
        return weigh(runningCostPerHour(site_, unit, unit.maxKw) / unit.maxKw,
                     emissionRatesOf(site_, unit).at(unit.maxKw) / unit.maxKw) +
               (unit.countsAs == CountsAs::Unserved ? goal_.unserved : 0);
    }

    /// Demand that outbids this cost, less the supply other than generators that undercuts it.
    double wantedKw(double cost, int step) const {
        double kw = 0;
        for (const Load& load : site_.loads)
            kw += !load.sheddable || weigh(load.shedCostPerKwh, 0) + goal_.unserved > cost ? load.powerKw.at(step) : 0;
        for (const FlexibleLoad& load : site_.flexibleLoads)
            kw += load.type == Flexibility::Shiftable || weigh(load.pricePerKwh, 0) > cost ? load.powerKw.at(step) : 0;
        for (const Renewable& source : site_.renewables)
            kw -= !source.curtailable || weigh(source.costPerKwh, 0) <= cost
                      ? source.maxKw * source.availability.at(step)
                      : 0;
        for (size_t index = 0; index < site_.grids.size(); ++index) {
            const Grid& connection = site_.grids[index];
            if (const OptionalNumber preset = presetExchangeKw(site_, connection, step))
                kw -= *preset;
            else if (weigh(prices_[index].sell[step], 0) > cost)
                kw += connection.maxExportKw;
            else if (weigh(prices_[index].buy[step], connection.emissionKgPerKwh.at(step)) <= cost)
                kw -= connection.maxImportKw;
        }
        return kw;
    }

    /// The generating capacity that must be on line to hold the reserve. Stores are left to the dispatch.
    double capacityNeededKw(int step) const {
        const double demand = demandKw(site_, step);
        const double reserve = reserveAskedKw(site_, step);
        if (reserve <= 0 && site_.reserve.rule == ReserveRule::Headroom)
            return 0;
        double renewableKw = 0;
        for (const Renewable& source : site_.renewables)
            renewableKw += source.maxKw * source.availability.at(step);
        double kw = reserve + demand -
                    (site_.reserve.rule == ReserveRule::Headroom ? std::min(demand, renewableKw) : renewableKw);
        for (const Grid& connection : site_.grids)
            kw -= isConnected(site_, connection, step) ? connection.maxImportKw : 0;
        return kw;
    }

private:
    double weigh(double money, double emissionsKg) const { return goal_.cost * money + goal_.emissions * emissionsKg; }

    const Instance& site_;
    Goal goal_;
    std::vector<ListedPrices> prices_;
};

} // namespace

Statuses priorityList(const Instance& site) {
    const PriorityOrder merit(site);
    std::vector<int> order(site.generators.size());
    std::iota(order.begin(), order.end(), 0);
    const auto rank = [&](int index) {
        return site.generators[index].commitment.mustRun ? -infinity : merit.fullLoadCost(site.generators[index]);
    };
    std::stable_sort(order.begin(), order.end(), [&](int left, int right) { return rank(left) < rank(right); });
    Statuses statuses(order.size());
    Values onLineKw(site.time.steps);
    for (const int index : order) {
        const Generator& unit = site.generators[index];
        Values wanted(site.time.steps);
        for (int step = 0; step < site.time.steps; ++step)
            wanted[step] = std::max(merit.wantedKw(merit.fullLoadCost(unit), step), merit.capacityNeededKw(step)) >
                                   onLineKw[step] + 1e-9
                               ? 1
                               : 0;
        statuses[index] = nearestStatus(unit, site.time, wanted);
        for (int step = 0; step < site.time.steps; ++step)
            onLineKw[step] += statuses[index][step] * unit.maxKw * unit.availability.at(step);
    }
    return statuses;
}

} // namespace mgs
