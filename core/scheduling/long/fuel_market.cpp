#include "core/scheduling/long/fuel_market.h"

#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr double firstFuelStrideShare = 0.06;
constexpr double fuelStrideGrowth = 3;
/// A price that is still rising beyond all its samples may have this many of its strides to go.
constexpr double fuelStridesToGo = 12;
/// Below its lowest price, a spell bids for these multiples of what it burnt there, so that spare fuel is spread
/// evenly.
constexpr std::array spareFuelMultiples{1.02, 1.05, 1.1, 1.2, 1.5, infinity};

} // namespace

FuelMarket::FuelMarket(const Case& site, std::vector<Ration> rations)
    : site_(site), rations_(std::move(rations)), demands_(rations_.size(), {.strideShare = firstFuelStrideShare}) {}

/// No spell burns more at a higher price. Where its neighbours' prices make it seem to, the later sample counts.
void FuelMarket::record(const ShadowPrices& prices, const Schedule& schedule) {
    for (size_t spell = 0; spell < rations_.size(); ++spell) {
        const Sample added{rations_[spell].priceIn(prices), burntSoFar(site_, schedule, rations_[spell]).back()};
        std::vector<Sample>& samples = demands_[spell].samples;
        std::erase_if(samples, [&](const Sample& known) { return known.price == added.price; });
        for (Sample& known : samples)
            known.burnt =
                known.price > added.price ? std::min(known.burnt, added.burnt) : std::max(known.burnt, added.burnt);
        const auto isCheaper = [&](const Sample& known) { return known.price < added.price; };
        samples.insert(std::find_if(samples.begin(), samples.end(), isCheaper), added);
        demands_[spell].lastBurnt = added.burnt;
    }
}

double FuelMarket::strideOf(size_t spell, double fromPrice) const {
    const double wholePrice = fromPrice + site_.fuels[rations_[spell].fuel].pricePerUnit;
    return demands_[spell].strideShare * std::max(wholePrice, leastFuelPrice);
}

/// From the highest down.
std::vector<FuelMarket::Bid> FuelMarket::bids() const {
    std::vector<Bid> all;
    for (size_t spell = 0; spell < demands_.size(); ++spell) {
        const std::vector<Sample>& samples = demands_[spell].samples;
        all.push_back({spell, samples.front().price + strideOf(spell, samples.front().price), samples.front().burnt});
        for (size_t at = 1; at < samples.size(); ++at)
            all.push_back({spell, (samples[at - 1].price + samples[at].price) / 2, samples[at].burnt});
    }
    for (const double multiple : spareFuelMultiples)
        for (size_t spell = 0; spell < demands_.size(); ++spell) {
            const Sample& lowest = demands_[spell].samples.back();
            all.push_back({spell, std::max(0.0, lowest.price - strideOf(spell, lowest.price)),
                           multiple * std::max(lowest.burnt, thresholds::solverNoise)});
        }
    std::stable_sort(all.begin(), all.end(),
                     [](const Bid& left, const Bid& right) { return left.price > right.price; });
    return all;
}

/// Sets the rations, and returns each spell's price.
Values FuelMarket::serve(const std::vector<Bid>& bids) {
    for (Ration& ration : rations_)
        ration.allowed = 0;
    Values prices(rations_.size());
    std::vector<bool> hasRunOut(rations_.size());
    for (const Bid& bid : bids) {
        if (hasRunOut[bid.spell])
            continue;
        rations_[bid.spell].allowed = std::min(bid.total, mostFor(site_, rations_, bid.spell));
        if (rations_[bid.spell].allowed == bid.total)
            continue;
        for (size_t spell = 0; spell < rations_.size(); ++spell)
            if (!hasRunOut[spell] &&
                mostFor(site_, rations_, spell) <= rations_[spell].allowed + thresholds::solverNoise) {
                hasRunOut[spell] = true;
                prices[spell] = bid.price;
            }
    }
    return prices;
}

double FuelMarket::clear(ShadowPrices& prices) {
    const Values cleared = serve(bids());
    double mostGain = 0;
    for (size_t spell = 0; spell < rations_.size(); ++spell) {
        const Ration& ration = rations_[spell];
        Demand& demand = demands_[spell];
        const bool isAboveSamples = cleared[spell] > demand.samples.front().price;
        if (isAboveSamples || cleared[spell] < demand.samples.back().price)
            demand.strideShare = std::min(fuelStrideGrowth, fuelStrideGrowth * demand.strideShare);
        const double move = std::abs(cleared[spell] - ration.priceIn(prices));
        mostGain += move * std::abs(demand.lastBurnt - ration.allowed) * (isAboveSamples ? fuelStridesToGo : 1);
        std::fill_n(prices.fuel[ration.fuel].begin() + ration.spell.steps.begin, ration.spell.steps.size(),
                    cleared[spell]);
    }
    prices.fuelAllowance = worthOfTanks(site_, rations_, prices);
    return mostGain;
}

} // namespace mgs
