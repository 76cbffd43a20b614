#include "core/scheduling/explain/prices.h"

#include "core/base/text.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/explain/shedding.h"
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

/// Tells the marginal prices that come from the penalty for shedding from those that somebody would pay, on
/// the buses of one form of energy.
class PenaltyPriceTest {
public:
    PenaltyPriceTest(const Result& result, Carrier form)
        : dearestOfferPerKwh_(dearestOffer(result.inputs)), sheds_(result.schedule.steps) {
        const Case& site = result.inputs;
        for (const SheddableDemand& demand : sheddableDemandsOf(site, result.schedule, form))
            noteShedding(demand.penaltyPerKwh, demand.unmetKw);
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

/// Values what units give at the marginal prices.
class RevenueCounter {
public:
    explicit RevenueCounter(const Result& result) : result_(result), buses_(result.inputs) {
        for (const Carrier form : energyFormsOf(result.inputs))
            tests_.emplace(form, PenaltyPriceTest(result, form));
    }

    double revenueOf(const Generator& unit, const GeneratorSchedule& plan) {
        const int bus = buses_(unit.bus);
        double revenue = 0;
        for (int step = 0; step < result_.schedule.steps; ++step) {
            double perHour = plan.kw[step] * priceAt(bus, step);
            bool meetsPenalty = isPenaltyAt(bus, step);
            for (const ByProduct& byProduct : unit.byProducts) {
                perHour += byProduct.kwAt(plan.kw[step], plan.on[step]) * priceAt(buses_(byProduct.bus), step);
                meetsPenalty |= isPenaltyAt(buses_(byProduct.bus), step);
            }
            if (plan.kw[step] > 0 && meetsPenalty) {
                perHour = runningCostPerHour(result_.inputs, unit, plan.kw[step]);
                penaltySteps_.insert(step);
            }
            revenue += perHour;
        }
        return revenue * result_.inputs.time.stepHours();
    }

    double revenueOf(const Renewable& source, const RenewableSchedule& plan) {
        Generator unit;
        unit.bus = source.bus;
        unit.costPerKwh = source.costPerKwh;
        return revenueOf(unit, {.on = {}, .kw = plan.kw, .kvar = {}});
    }

    double penaltyHours() const { return countOf(penaltySteps_) * result_.inputs.time.stepHours(); }

private:
    double priceAt(int bus, int step) const { return result_.schedule.buses[bus].pricePerKwh[step]; }
    bool isPenaltyAt(int bus, int step) const {
        return tests_.at(energyFormOf(result_.inputs.buses[bus].carrier)).isPenalty(priceAt(bus, step), step);
    }

    const Result& result_;
    const BusIndex buses_;
    std::map<Carrier, PenaltyPriceTest> tests_;
    std::set<int> penaltySteps_;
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
    RevenueCounter counter(result);
    for (size_t index = 0; index < site.generators.size(); ++index)
        earnings.generators.push_back(counter.revenueOf(site.generators[index], result.schedule.generators[index]));
    for (size_t index = 0; index < site.renewables.size(); ++index)
        earnings.renewables.push_back(counter.revenueOf(site.renewables[index], result.schedule.renewables[index]));
    earnings.penaltyHours = counter.penaltyHours();
    return earnings;
}

} // namespace mgs
