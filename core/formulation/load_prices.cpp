// A kWh more of load needs its share of renewable energy and of reserve as well as the energy itself. Where the load
// may be shed, it never costs more than that.

#include "core/formulation/parts.h"
#include "core/formulation/shadow_prices.h"
#include "core/model/topology.h"

namespace mgs {
namespace {

/// For each bus, the cost of shedding the dearest load at it or, if it has none, in its island.
Values shedCeilings(const Model& model, int step) {
    const Islands islands = findIslands(model.site, step);
    Values atBus(model.site.buses.size(), -infinity);
    Values inIsland(islands.buses.size(), -infinity);
    for (const Load& load : model.site.loads) {
        const int bus = model.buses(load.bus);
        const double cost =
            load.sheddable ? load.shedCostPerKwh + model.revenuePerKw(bus, step) / model.hours : infinity;
        for (double* ceiling : {&atBus[bus], &inIsland[islands.ofBus[bus]]})
            *ceiling = std::max(*ceiling, cost);
    }
    for (size_t bus = 0; bus < atBus.size(); ++bus)
        if (atBus[bus] == -infinity)
            atBus[bus] = inIsland[islands.ofBus[bus]] == -infinity ? infinity : inIsland[islands.ofBus[bus]];
    return atBus;
}

void finishPrices(Model& model, const Values& duals) {
    const Case& site = model.site;
    const std::array<double, 2> share = shadowPricesOf(site, model.problem, duals).share;
    const double sharePrice = (share[0] + share[1]) * site.settings.minRenewableShare - share[0];
    Values reservePrices(model.steps);
    for (size_t row = 0; row < duals.size(); ++row)
        if (const Tag& tag = model.problem.rowTags()[row]; std::string_view(tag.kind) == "reserve")
            reservePrices[tag.step] =
                std::min(std::abs(duals[row]) / model.hours, site.reserve.shortfallCostPerKwh.value_or(infinity)) *
                (site.reserve.shareOfLoad.at(tag.step) + (site.reserve.rule == ReserveRule::Capacity ? 1 : 0));
    const bool isMoney = model.options.goal.cost == 1;
    for (int step = 0; step < model.steps; ++step) {
        const Values ceilings = shedCeilings(model, step);
        // A load may be shed for want of reactive power, which the active balance does not price.
        for (int index = 0; index < countOf(site.loads) && model.isAc && isMoney; ++index)
            if (double& price = model.schedule.buses[model.buses(site.loads[index].bus)].pricePerKwh[step];
                model.schedule.loads[index].unservedKw[step] > 1e-6)
                price = std::max(price, site.loads[index].shedCostPerKwh - sharePrice);
        for (int bus = 0; bus < countOf(site.buses); ++bus) {
            double& price = model.schedule.buses[bus].pricePerKwh[step];
            if (!model.isElectric(bus)) {
                price = std::min(price, isMoney ? ceilings[bus] : infinity);
                continue;
            }
            const bool isDark = model.isAc && model.energised[step][bus].isZero();
            price = isMoney && isDark && std::isfinite(ceilings[bus]) ? ceilings[bus] : price + sharePrice;
            price = std::min(price, isMoney ? ceilings[bus] : infinity) + reservePrices[step];
        }
    }
}

} // namespace

void addLoadPrices(Model& model) {
    model.finishers.emplace_back([&model](const Solution& solution) {
        if (!solution.duals.empty())
            finishPrices(model, solution.duals);
    });
}

} // namespace mgs
