#include "core/scheduling/explain/prices.h"

#include "core/base/text.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// In a step that sheds, a price comes from the penalty if it is this share of it, which allows for the network's
/// losses.
constexpr double penaltyShareWhileShedding = 0.9;
/// A store carries the penalty into other steps, less its losses. A price there comes from the penalty if it is this
/// share of it, and also this many times the dearest offer.
constexpr double penaltyShareThroughStore = 0.25;
constexpr double multipleOfDearestOffer = 2;

/// Whether some charge depends on a whole billing period, and not on each step alone.
bool hasPeriodCharges(const Case& site) {
    return std::any_of(site.grids.begin(), site.grids.end(),
                       [](const Grid& connection) { return connection.contract.exists() || !isStepwise(connection); });
}

/// The highest price of a kWh at which any real source supplies, or any grid buys.
double dearestOffer(const Case& site) {
    double dearest = 0;
    for (const Generator& unit : site.generators)
        if (unit.countsAs != CountsAs::Unserved && unit.maxKw > 0)
            dearest = std::max(dearest, runningCostPerHour(site, unit, unit.maxKw) / unit.maxKw);
    for (const Renewable& source : site.renewables)
        dearest = std::max(dearest, source.costPerKwh);
    for (const Grid& connection : site.grids) {
        const ListedPrices prices = listedPrices(connection, site.time);
        dearest = std::max({dearest, maxOf(prices.buy), maxOf(prices.sell)});
    }
    return dearest;
}

/// Tells the marginal prices that come from the penalty for shedding from those that somebody would pay.
class PenaltyPriceTest {
public:
    explicit PenaltyPriceTest(const Result& result)
        : dearestOfferPerKwh_(dearestOffer(result.inputs)), sheds_(result.schedule.steps) {
        const Case& site = result.inputs;
        for (int index = 0; index < countOf(site.loads); ++index)
            noteShedding(site.loads[index].shedCostPerKwh, result.schedule.loads[index].unservedKw);
        for (int index = 0; index < countOf(site.generators); ++index) {
            const Generator& block = site.generators[index];
            if (block.countsAs == CountsAs::Unserved)
                noteShedding(runningCostPerHour(block, block.maxKw) / block.maxKw,
                             result.schedule.generators[index].kw);
        }
        // A contract's peak makes a high price that is real.
        highPricesAreSuspect_ = contains(sheds_, true) || !hasPeriodCharges(site);
    }

    bool isPenalty(double pricePerKwh, int step) const {
        if (sheds_[step] && pricePerKwh >= penaltyShareWhileShedding * leastPenaltyPerKwh_)
            return true;
        return highPricesAreSuspect_ && pricePerKwh >= penaltyShareThroughStore * leastPenaltyPerKwh_ &&
               pricePerKwh > multipleOfDearestOffer * dearestOfferPerKwh_;
    }

private:
    void noteShedding(double penaltyPerKwh, const Values& unservedKw) {
        leastPenaltyPerKwh_ = std::min(leastPenaltyPerKwh_, penaltyPerKwh);
        for (int step = 0; step < countOf(sheds_); ++step)
            if (unservedKw[step] > thresholds::noticeableKw)
                sheds_[step] = true;
    }

    double dearestOfferPerKwh_;
    double leastPenaltyPerKwh_ = infinity;
    std::vector<bool> sheds_; ///< For each step.
    bool highPricesAreSuspect_ = false;
};

} // namespace

std::string whyNoPrices(const Result& result) {
    const Case& site = result.inputs;
    if (isRule(result.method) || result.isFirstSchedule())
        return phrase("There are no marginal prices or profits, since a rule does not weigh costs over time.");
    if (isRanked(site))
        return phrase("There are no marginal prices or profits, since this objective is not money. The combined "
                      "objective has them.");
    if (result.pricedInWindows && result.engine != Engine::Windows &&
        !linesAtTheirLimits(site, result.schedule).empty())
        return phrase("There are no marginal prices or profits. The horizon was not dispatched as a whole, so they "
                      "would misjudge the lines that are full.");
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
    const PenaltyPriceTest penaltyTest(result);
    std::set<int> penaltySteps;
    const auto revenueOf = [&](const std::string& bus, const Values& kw, const auto& costPerHour) {
        const Values& pricePerKwh = schedule.buses[buses(bus)].pricePerKwh;
        double revenue = 0;
        for (int step = 0; step < schedule.steps; ++step) {
            if (kw[step] > 0 && penaltyTest.isPenalty(pricePerKwh[step], step)) {
                revenue += costPerHour(kw[step]);
                penaltySteps.insert(step);
            } else {
                revenue += kw[step] * pricePerKwh[step];
            }
        }
        return revenue * site.time.stepHours();
    };
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        const auto costPerHour = [&](double kw) { return runningCostPerHour(site, unit, kw); };
        earnings.generators.push_back(revenueOf(unit.bus, schedule.generators[index].kw, costPerHour));
    }
    for (int index = 0; index < countOf(site.renewables); ++index) {
        const Renewable& source = site.renewables[index];
        const auto costPerHour = [&](double kw) { return kw * source.costPerKwh; };
        earnings.renewables.push_back(revenueOf(source.bus, schedule.renewables[index].kw, costPerHour));
    }
    earnings.penaltyHours = countOf(penaltySteps) * site.time.stepHours();
    return earnings;
}

} // namespace mgs
