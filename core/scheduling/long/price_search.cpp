// Raises the Lagrangian bound, by searching for the prices of the rules that tie steps together.
//
// The bound is concave in the prices, and its slope in each is by how much the programme's schedule breaks that rule.
// So a price goes up while its rule is broken, and down while the rule has room. Each has a stride of its own, which
// grows until the direction first turns and shrinks from then on. The rules concern different days or spells, and
// hardly affect each other, so every pass moves all the prices at once. Tanks and seasonal stores can hand on what
// they hold, and have a FuelMarket and a StoreMarket.

#include "core/model/tariff_calendar.h"
#include "core/scheduling/long/fuel_market.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/store_market.h"
#include "core/scheduling/long/windows.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostPricePasses = 24;
constexpr int mostBlendingPasses = 4;
/// The first stride, as a share of a price that is typical of the rule.
constexpr double firstStrideShare = 0.06;
constexpr double strideGrowth = 3;
/// A price that has not yet turned may have this many of its strides still to go.
constexpr double stridesToTurn = 12;
constexpr double strideAfterTurn = 0.5;
constexpr double strideAfterNoTurn = 0.7;
/// The search ends once its next strides could not raise the bound by more than this share of the gap.
constexpr double leastGainShareOfGap = 0.03;
/// With a seasonal store it ends sooner, since it has no schedule yet by which to know that the gap is met.
constexpr double leastStoreGainShareOfGap = 0.1;
/// Where energy costs next to nothing, strides start as if it cost this.
constexpr double leastEnergyPrice = 0.01;

/// One rule, and the search for its price.
struct Tie {
    std::function<double(const Schedule&)> excess; ///< By how much the rule is broken; negative if it has room.
    std::function<void(ShadowPrices&, double price)> charge;
    double price;
    double leastPrice; ///< 0 for a limit. An equation's price may have either sign.
    double stride;
    double direction = 0;
    bool hasTurned = false;

    /// Returns the most that the move can raise the bound.
    double moveAgainst(const Schedule& schedule) {
        const double broken = excess(schedule);
        if (std::abs(broken) <= thresholds::solverNoise || (broken < 0 && price == leastPrice))
            return 0;
        const double wanted = broken > 0 ? 1 : -1;
        const bool turns = wanted == -direction;
        if (turns)
            stride *= strideAfterTurn;
        else if (direction != 0)
            stride *= hasTurned ? strideAfterNoTurn : strideGrowth;
        hasTurned |= turns;
        direction = wanted;
        price = std::max(leastPrice, price + direction * stride);
        return std::abs(broken) * stride * (hasTurned ? 1 : stridesToTurn);
    }
};

double typicalEnergyPrice(const Schedule& relaxed) {
    double sum = 0;
    for (const BusSchedule& bus : relaxed.buses)
        for (const double price : bus.pricePerKwh)
            sum += std::abs(price);
    return std::max(leastEnergyPrice, sum / relaxed.steps / countOf(relaxed.buses));
}

void addDailyEnergyTies(const Instance& site, const ShadowPrices& prices, double energyPrice, std::vector<Tie>& ties) {
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        if (site.flexibleLoads[index].type != Flexibility::Shiftable)
            continue;
        for (const Span day : site.calendar().days()) {
            const auto missingKwh = [&site, index, day](const Schedule& schedule) {
                double kw = 0;
                for (int step = day.begin; step < day.end; ++step)
                    kw += site.flexibleLoads[index].powerKw.at(step) - schedule.flexibleLoads[index].servedKw[step];
                return kw * site.time.stepHours();
            };
            const auto charge = [index, day](ShadowPrices& all, double price) {
                all.shifted[index][day.begin] = price;
            };
            ties.push_back(
                {missingKwh, charge, prices.shifted[index][day.begin], -infinity, firstStrideShare * energyPrice});
        }
    }
}

void addRenewableShareTies(const Case& site, const ShadowPrices& prices, double energyPrice, std::vector<Tie>& ties) {
    if (site.settings.minRenewableShare <= 0)
        return;
    for (size_t side = 0; side < prices.share.size(); ++side) {
        const auto missingKwh = [&site, side](const Schedule& schedule) {
            double kwh = 0;
            for (const std::array<double, 2>& surplusKwh : renewableSurplusKwh(site, schedule))
                kwh -= surplusKwh[side];
            return kwh;
        };
        const auto charge = [side](ShadowPrices& all, double price) { all.share[side] = price; };
        ties.push_back(
            {missingKwh, charge, prices.share[side], 0, firstStrideShare * (energyPrice + prices.share[side])});
    }
}

class PriceSearch {
public:
    explicit PriceSearch(Search& search)
        : search_(search), site_(search.site), tanks_(site_, rationsOf(site_, search.relaxation.schedule)) {}

    void run() {
        Schedule schedule = tryPrices(search_.prices);
        if (!search_.incumbent.prices.energy.empty() || !search_.incumbent.prices.shifted.empty())
            blendWithIncumbent(schedule);
        followSlopes(std::move(schedule));
        // The passes may have left out the units' times, which this one keeps.
        if (!search_.isDone() && !isShortOfFuel(search_))
            search_.raiseBound(
                commitByProgramme(site_, decouplingAt(search_, best_, nullptr), search_.budget, true).bound);
    }

private:
    /// Raises the search's bound if it can, and returns the programme's schedule.
    Schedule tryPrices(const ShadowPrices& prices) {
        Plan pass = relaxByProgramme(site_, decouplingAt(search_, prices, nullptr), search_.budget);
        search_.raiseBound(pass.bound);
        if (pass.bound > highest_) {
            highest_ = pass.bound;
            best_ = prices;
        }
        return std::move(pass.schedule);
    }

    /// A further store or a bill has a price in every step, and those must move together. The bound is concave along
    /// the line from the relaxation's prices to those of the incumbent's dispatch, so ever shorter strides are taken
    /// along that line, each only if it raises the bound.
    void blendWithIncumbent(Schedule& atBest) {
        double weight = 0;
        double stride = 0.5;
        for (int round = 0; round < mostBlendingPasses && !search_.isDone(); ++round) {
            const double before = highest_;
            Schedule schedule = tryPrices(search_.relaxation.prices.blend(search_.incumbent.prices, weight + stride));
            if (highest_ > before) {
                weight += stride;
                atBest = std::move(schedule);
            }
            stride /= 2;
        }
    }

    void followSlopes(Schedule schedule) {
        if (schedule.steps == 0)
            return;
        ShadowPrices prices = best_;
        std::vector<Tie> ties;
        const double energyPrice = typicalEnergyPrice(search_.relaxation.schedule);
        addDailyEnergyTies(site_, prices, energyPrice, ties);
        addRenewableShareTies(site_, prices, energyPrice, ties);
        std::vector<StoreMarket> stores;
        for (const int index : seasonalStoresOf(search_))
            stores.emplace_back(search_, index, firstStrideShare * energyPrice);
        for (int pass = 0; pass < mostPricePasses && schedule.steps > 0 && !search_.isDone(); ++pass) {
            tanks_.record(prices, schedule);
            double mostGain = tanks_.clear(prices);
            for (StoreMarket& market : stores) {
                market.record(prices, schedule);
                mostGain += market.clear(prices);
            }
            for (Tie& tie : ties) {
                mostGain += tie.moveAgainst(schedule);
                tie.charge(prices, tie.price);
            }
            if (mostGain <= (stores.empty() ? leastGainShareOfGap : leastStoreGainShareOfGap) * search_.budget.gap *
                                std::abs(highest_))
                break;
            schedule = tryPrices(prices);
        }
        search_.prices = std::move(prices);
        search_.rations = tanks_.rations();
        if (stores.empty() || search_.isDone())
            return;
        Schedule allotted = search_.relaxation.schedule;
        for (const StoreMarket& market : stores)
            market.enterAllotment(allotted);
        search_.offerCommitment(commitmentFollowing(search_, allotted), Engine::Guided);
    }

    Search& search_;
    const Instance& site_;
    FuelMarket tanks_;
    ShadowPrices best_;
    double highest_ = -infinity;
};

} // namespace

bool pricesGiveBound(const Search& search) {
    const auto& bills = search.relaxation.prices.bills;
    const bool hasIntegers = search.size.generators > 0 || hasTariff(search.site);
    return search.chosen.programmeHelps && search.hasRelaxedSchedule() && hasIntegers &&
           std::all_of(bills.begin(), bills.end(), [](const BillPrices& bill) { return bill.neverExceedBill; });
}

void raiseLagrangianBound(Search& search) {
    PriceSearch(search).run();
}

} // namespace mgs
