#include "core/scheduling/control/rule_situation.h"

#include "core/formulation/unit_rules.h"
#include "core/verification/accounts.h"

namespace mgs {

RulePrices::RulePrices(const Case& site, const Simulator& plant) : plant_(plant) {
    const double emissionPrice = site.settings.objective == Objective::Combined ? site.settings.emissionPricePerKg : 0;
    for (int index = 0; index < plant.unitCount(); ++index) {
        const Generator& unit = plant.generator(index);
        steering_.push_back(extraRatesOf(site, unit).plus(emissionRatesOf(site, unit), emissionPrice));
    }
    for (const Grid& connection : site.grids) {
        ListedPrices& prices = grids_.emplace_back(listedPrices(connection, site.time));
        for (int step = 0; step < site.time.steps; ++step)
            prices.buy[step] += emissionPrice * connection.emissionKgPerKwh.at(step);
    }
}

double RulePrices::costPerHour(int unit, double kw) const {
    return runningCostPerHour(plant_.generator(unit), kw) + steering_[unit].at(kw);
}

double RulePrices::priceBeyondLeast(const UnitOption& option) const {
    const double rangeKw = option.mostKw - option.leastKw;
    if (rangeKw <= 0)
        return 0;
    return (costPerHour(option.unit, option.mostKw) - costPerHour(option.unit, option.leastKw)) / rangeKw;
}

std::optional<bool> isWithinBid(const Case& site, const FlexibleLoad& load, int step) {
    if (load.type != Flexibility::Bid || !isResold(site, load.bus))
        return std::nullopt;
    return site.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh;
}

} // namespace mgs
