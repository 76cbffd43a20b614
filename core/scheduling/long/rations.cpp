#include "core/scheduling/long/rations.h"

#include <numeric>

namespace mgs {

namespace {

/// The shares by which every ration in turn may grow, before any may take all that is left.
constexpr std::array spareFuelHelpings{0.1, 0.1, 0.1, 0.2, 0.5};

} // namespace

/// What the tank holds at its start, less what later spells need beyond their own deliveries.
double mostFor(const Case& site, const std::vector<Ration>& rations, size_t which) {
    const int fuelIndex = rations[which].fuel;
    const Fuel& fuel = site.fuels[fuelIndex];
    const double tank = fuel.tank.value_or(0);
    const auto delivered = [&](const Ration& ration) {
        return ration.spell.delivered ? fuel.deliveryAmount.value_or(tank) : 0;
    };
    double held = tank * fuel.initialLevel;
    for (size_t earlier = 0; earlier < which; ++earlier)
        if (rations[earlier].fuel == fuelIndex)
            held = std::min(tank, held + delivered(rations[earlier])) - rations[earlier].allowed;
    held = std::min(tank, held + delivered(rations[which]));

    double neededLater = 0;
    for (size_t later = rations.size() - 1; later > which; --later)
        if (rations[later].fuel == fuelIndex)
            neededLater = std::max(0.0, neededLater + rations[later].allowed - delivered(rations[later]));
    return std::max(0.0, held - neededLater);
}

Values burntSoFar(const Case& site, const Schedule& schedule, const Ration& ration) {
    const Span steps = ration.spell.steps;
    Values burnt(steps.size() + 1);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        if (fuelIndexOf(site, site.generators[index]) != ration.fuel)
            continue;
        const GeneratorSchedule& plan = schedule.generators[index];
        const Rates rates = fuelRatesOf(site.generators[index]);
        for (int step = steps.begin; step < steps.end; ++step)
            burnt[step - steps.begin + 1] +=
                (rates.perHour * plan.on[step] + rates.perKwh * plan.kw[step]) * site.time.stepHours();
    }
    std::partial_sum(burnt.begin(), burnt.end(), burnt.begin());
    return burnt;
}

/// The most comes of serving the dearest spells first.
double worthOfTanks(const Case& site, std::vector<Ration> rations, const ShadowPrices& prices) {
    std::vector<size_t> dearestFirst(rations.size());
    std::iota(dearestFirst.begin(), dearestFirst.end(), 0);
    std::stable_sort(dearestFirst.begin(), dearestFirst.end(), [&](size_t left, size_t right) {
        return rations[left].priceIn(prices) > rations[right].priceIn(prices);
    });
    for (Ration& ration : rations)
        ration.allowed = 0;
    double worth = 0;
    for (const size_t at : dearestFirst) {
        rations[at].allowed = mostFor(site, rations, at);
        worth += rations[at].priceIn(prices) * rations[at].allowed;
    }
    return worth;
}

/// Whole units burn more than the relaxation's parts of them, so what it leaves is handed out in even helpings.
std::vector<Ration> rationsOf(const Case& site, const Schedule& relaxed) {
    std::vector<Ration> rations;
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel) {
        if (!site.fuels[fuel].tank)
            continue;
        for (const TankSpell& spell : tankSpells(site.fuels[fuel], site.time)) {
            Ration ration{fuel, spell};
            ration.allowed = burntSoFar(site, relaxed, ration).back();
            rations.push_back(ration);
        }
    }
    for (const double helping : spareFuelHelpings)
        for (size_t at = 0; at < rations.size(); ++at)
            rations[at].allowed = std::min(mostFor(site, rations, at), (1 + helping) * rations[at].allowed);
    for (size_t at = 0; at < rations.size(); ++at)
        rations[at].allowed = mostFor(site, rations, at);
    return rations;
}

} // namespace mgs
