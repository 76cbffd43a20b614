// The priority list method. Units, the grid, renewables and demand bids stand in one merit order, by their average cost
// at full output. A unit is wanted in a step while demand worth more than its cost, or reserve, is left over by
// everything before it. That order is of electricity alone. A generator of another carrier is wanted while that has
// demand, and converters are left to the dispatch.

#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// Its costs are for a kWh, in the units of the blended goal.
class PriorityOrder {
public:
    explicit PriorityOrder(const Instance& site) : site_(site), goal_(blendedGoal(site)) {
        if (site.settings.objective == Objective::Combined)
            goal_.emissions = site.settings.emissionPricePerKg;
        for (const Grid& connection : site.grids)
            prices_.push_back(listedPrices(connection, site.time, site.skippedSteps));
        Time timeOfWindow = site.time;
        timeOfWindow.start = formatTime(site.calendar().local(0), "yyyy-MM-ddTHH:mm");
        for (const FlexibleLoad& load : site.flexibleLoads)
            usualKw_.push_back(usualDrawKw(load, timeOfWindow));
    }

    /// The generators' positions: those that must run, and then the others from the cheapest up.
    std::vector<int> units() const {
        const auto rank = [&](int index) {
            const Generator& unit = site_.generators[index];
            return unit.commitment.mustRun ? -infinity : fullLoadCost(unit);
        };
        std::vector<int> order(site_.generators.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](int left, int right) { return rank(left) < rank(right); });
        return order;
    }

    double fullLoadCost(const Generator& unit) const {
        if (unit.maxKw <= 0)
            return infinity;
        const double moneyPerKwh = runningCostPerHour(site_, unit, unit.maxKw) / unit.maxKw;
        const double emissionsKgPerKwh = emissionRatesOf(site_, unit).at(unit.maxKw) / unit.maxKw;
        return weigh(moneyPerKwh, emissionsKgPerKwh) + (unit.countsAs == CountsAs::Unserved ? goal_.unserved : 0);
    }

    /// Demand that outbids this cost, less the supply other than generators that undercuts it.
    double residualDemandKw(double cost, int step) const {
        double kw = 0;
        for (const Load& load : site_.loads)
            if (isElectric(site_, load.bus) &&
                (!load.sheddable || weigh(load.shedCostPerKwh, 0) + goal_.unserved > cost))
                kw += load.powerKw.at(step);
        for (size_t index = 0; index < site_.flexibleLoads.size(); ++index) {
            const FlexibleLoad& load = site_.flexibleLoads[index];
            const double worth =
                load.mayMiss() ? weigh(load.shedCostPerKwh, 0) + goal_.unserved : weigh(load.pricePerKwh, 0);
            if (isElectric(site_, load.bus) && (load.type == Flexibility::Shiftable || worth > cost))
                kw += usualKw_[index][step];
        }
        for (const Renewable& source : site_.renewables)
            if (isElectric(site_, source.bus) && (!source.curtailable || weigh(source.costPerKwh, 0) <= cost))
                kw -= source.maxKw * source.availability.at(step);
        for (size_t index = 0; index < site_.grids.size(); ++index) {
            const Grid& connection = site_.grids[index];
            if (!isElectric(site_, connection.bus))
                continue;
            if (const OptionalNumber presetKw = presetExchangeKw(site_, connection, step))
                kw -= *presetKw;
            else if (weigh(prices_[index].sell[step], 0) > cost)
                kw += connection.maxExportKw;
            else if (weigh(prices_[index].buy[step], connection.emissionKgPerKwh.at(step)) <= cost)
                kw -= connection.maxImportKw;
        }
        return kw;
    }

    /// The generating capacity that must be on line to hold the reserve. Stores are left to the dispatch.
    double capacityNeededKw(int step) const {
        const double loadKw = electricDemandKw(site_, step);
        const double reserveKw = reserveAskedKw(site_, step);
        const bool countsHeadroom = site_.reserve.rule == ReserveRule::Headroom;
        if (reserveKw <= 0 && countsHeadroom)
            return 0;
        double renewableKw = 0;
        for (const Renewable& source : site_.renewables)
            renewableKw += isElectric(site_, source.bus) ? source.availableKw(step) : 0;
        // Renewables meet demand, but what they have to spare is not headroom.
        const double countedRenewableKw = countsHeadroom ? std::min(loadKw, renewableKw) : renewableKw;
        double kw = reserveKw + loadKw - countedRenewableKw;
        for (const Grid& connection : site_.grids)
            if (isConnected(site_, connection, step) && isElectric(site_, connection.bus))
                kw -= connection.maxImportKw;
        return kw;
    }

private:
    double weigh(double money, double emissionsKg) const { return goal_.cost * money + goal_.emissions * emissionsKg; }

    const Instance& site_;
    Goal goal_;
    std::vector<ListedPrices> prices_;
    std::vector<Values> usualKw_; ///< For each flexible load.
};

} // namespace

Statuses priorityList(const Instance& site) {
    const PriorityOrder meritOrder(site);
    Statuses statuses(site.generators.size());
    Values onLineKw(site.time.steps);
    for (const int index : meritOrder.units()) {
        const Generator& unit = site.generators[index];
        if (const Carrier carrier = carrierOf(site, unit.bus); !isElectric(carrier)) {
            Values wanted(site.time.steps);
            for (int step = 0; step < site.time.steps; ++step)
                wanted[step] = demandKw(site, carrier, step) >= unit.minKw ? 1 : 0;
            statuses[index] = nearestStatus(unit, site.time, wanted);
            continue;
        }
        const double cost = meritOrder.fullLoadCost(unit);
        Values wanted(site.time.steps);
        for (int step = 0; step < site.time.steps; ++step) {
            const double neededKw =
                std::max(meritOrder.residualDemandKw(cost, step), meritOrder.capacityNeededKw(step));
            wanted[step] = neededKw > onLineKw[step] + thresholds::roundOff ? 1 : 0;
        }
        statuses[index] = nearestStatus(unit, site.time, wanted);
        for (int step = 0; step < site.time.steps; ++step)
            onLineKw[step] += statuses[index][step] * unit.maxKw * unit.availability.at(step);
    }
    return statuses;
}

} // namespace mgs
