#include "core/scheduling/explain/prices.h"

#include "core/base/text.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/relaxation.h"

namespace mgs {
namespace {

bool hasPeriodCharges(const Case& site) {
    return std::any_of(site.grids.begin(), site.grids.end(),
                       [](const Grid& connection) { return connection.contract.exists() || !isStepwise(connection); });
}

double dearestOffer(const Case& site) {
    double dearest = 0;
    for (const Generator& unit : site.generators)
        if (unit.countsAs != CountsAs::Unserved && unit.maxKw > 0)
            dearest = std::max(dearest, runningCostPerHour(site, unit, unit.maxKw) / unit.maxKw);
    for (const Renewable& source : site.renewables)
        dearest = std::max(dearest, source.costPerKwh);
    for (const Grid& connection : site.grids)
        dearest = std::max(
            {dearest, maxOf(listedPrices(connection, site.time).buy), maxOf(listedPrices(connection, site.time).sell)});
    return dearest;
}

/// [bus][step]. A store carries the penalty into other steps, less its losses.
std::vector<std::vector<bool>> penaltyPrices(const Result& result) {
    const Case& site = result.inputs;
    const Schedule& schedule = result.schedule;
    double penalty = infinity;
    std::vector<bool> sheds(schedule.steps);
    const auto noteShedding = [&](double cost, const Values& kw) {
        penalty = std::min(penalty, cost);
        for (int step = 0; step < schedule.steps; ++step)
            sheds[step] = sheds[step] || kw[step] > 1e-3;
    };
    for (int index = 0; index < countOf(site.loads); ++index)
        noteShedding(site.loads[index].shedCostPerKwh, schedule.loads[index].unservedKw);
    for (int index = 0; index < countOf(site.generators); ++index)
        if (const Generator& block = site.generators[index]; block.countsAs == CountsAs::Unserved)
            noteShedding(runningCostPerHour(block, block.maxKw) / block.maxKw, schedule.generators[index].kw);
    const double dearest = dearestOffer(site);
    // A contract's peak makes a high price that is real.
    const bool highIsPenalty = contains(sheds, true) || !hasPeriodCharges(site);
    std::vector<std::vector<bool>> found;
    for (const BusSchedule& bus : schedule.buses) {
        std::vector<bool>& flags = found.emplace_back(schedule.steps);
        for (int step = 0; step < schedule.steps; ++step) {
            const double price = bus.pricePerKwh[step];
            flags[step] = (sheds[step] && price >= 0.9 * penalty) ||
                          (highIsPenalty && price >= penalty / 4 && price > 2 * dearest);
        }
    }
    return found;
}

} // namespace

std::string whyNoPrices(const Result& result) {
    const Case& site = result.inputs;
    if (isRule(result.method))
        return phrase("There are no marginal prices or profits, since a rule does not weigh costs over time.");
    if (isRanked(site))
        return phrase("There are no marginal prices or profits, since this objective is not money. The combined "
                      "objective has them.");
    if (result.pricedInWindows && (hasPeriodCharges(site) || site.settings.minRenewableShare > 0))
        return phrase("There are no marginal prices or profits. The horizon was not dispatched as a whole, so they "
                      "would misjudge the tariff, the power contract or the required renewable share.");
    return {};
}

Earnings earningsOf(const Result& result) {
    Earnings earnings;
    if (!hasPrices(result))
        return earnings;
    const Case& site = result.inputs;
    const Schedule& schedule = result.schedule;
    const BusIndex buses(site);
    const std::vector<std::vector<bool>> atPenalty = penaltyPrices(result);
    std::set<int> penaltySteps;
    const auto revenueOf = [&](const std::string& busId, const Values& kw, const auto& costPerHour) {
        const int bus = buses(busId);
        double revenue = 0;
        for (int step = 0; step < schedule.steps; ++step) {
            const bool isPenalty = atPenalty[bus][step] && kw[step] > 0;
            revenue += isPenalty ? costPerHour(kw[step]) : kw[step] * schedule.buses[bus].pricePerKwh[step];
            if (isPenalty)
                penaltySteps.insert(step);
        }
        return revenue * site.time.stepHours();
    };
    for (int index = 0; index < countOf(site.generators); ++index)
        earnings.generators.push_back(
            revenueOf(site.generators[index].bus, schedule.generators[index].kw,
                      [&](double kw) { return runningCostPerHour(site, site.generators[index], kw); }));
    for (int index = 0; index < countOf(site.renewables); ++index)
        earnings.renewables.push_back(revenueOf(site.renewables[index].bus, schedule.renewables[index].kw,
                                                [&](double kw) { return kw * site.renewables[index].costPerKwh; }));
    earnings.penaltyHours = countOf(penaltySteps) * site.time.stepHours();
    return earnings;
}

} // namespace mgs
