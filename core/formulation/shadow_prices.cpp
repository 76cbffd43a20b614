#include "core/formulation/shadow_prices.h"

namespace mgs {

ShadowPrices ShadowPrices::blend(const ShadowPrices& other, double weight) const {
    ShadowPrices mix = *this;
    for (const auto list : {&ShadowPrices::energy, &ShadowPrices::peak, &ShadowPrices::shifted, &ShadowPrices::buffer,
                            &ShadowPrices::sessions, &ShadowPrices::fuel})
        for (size_t asset = 0; asset < (mix.*list).size(); ++asset)
            for (size_t step = 0; step < (mix.*list)[asset].size(); ++step)
                (mix.*list)[asset][step] = std::lerp((this->*list)[asset][step], (other.*list)[asset][step], weight);
    for (size_t side = 0; side < share.size(); ++side)
        mix.share[side] = std::lerp(share[side], other.share[side], weight);
    for (size_t grid = 0; grid < std::min(bills.size(), other.bills.size()); ++grid)
        mix.bills[grid] = bills[grid].blend(other.bills[grid], weight);
    mix.fuelAllowance = std::lerp(fuelAllowance, other.fuelAllowance, weight);
    return mix;
}

ShadowPrices shadowPricesOf(const Case& site, const Problem& problem, const Values& duals) {
    const Values zeros(site.time.steps);
    ShadowPrices prices{std::vector(site.storage.size(), zeros), std::vector(site.grids.size(), zeros),
                        std::vector(site.flexibleLoads.size(), zeros)};
    prices.buffer = prices.shifted;
    prices.sessions.resize(site.flexibleLoads.size());
    for (size_t row = 0; row < duals.size(); ++row) {
        const Tag& tag = problem.rowTags()[row];
        const std::string_view kind = tag.kind;
        if (kind == "buffer")
            prices.buffer[tag.asset][tag.step] = -duals[row];
        else if (kind == "session")
            prices.sessions[tag.asset].push_back(-duals[row]);
        else if (kind == "stored_energy")
            prices.energy[tag.asset][tag.step] = -duals[row];
        else if (kind == "peak")
            prices.peak[tag.asset][tag.step] = std::max(0.0, -duals[row]);
        else if (kind == "daily_energy")
            prices.shifted[tag.asset][tag.step] = -duals[row];
        else if (kind == "renewable_share")
            prices.share[tag.asset] = std::max(0.0, -duals[row]);
    }
    return prices;
}

} // namespace mgs
