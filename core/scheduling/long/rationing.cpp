#include "core/scheduling/long/rationing.h"

#include "core/model/fuel.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"

#include <numeric>

namespace mgs {

namespace {

constexpr int priceRounds = 13;
constexpr int spliceRounds = 9;
constexpr double rationingGap = 1e-3;

/// The search in one spell of one tank. Steps before the splice pay the low price, and the rest the high.
struct Ration {
    int fuel;
    TankSpell spell;
    double allowed = 0;
    double price = 0;
    double low = 0, high = infinity; ///< Too much is burnt at the one, and not at the other.
    int fits = 0, overruns = 0;      ///< The same for the steps before the splice.

    int splice() const { return (fits + overruns) / 2; }
};

double burntIn(const Case& site, const Schedule& schedule, const Ration& ration) {
    double burnt = 0;
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const GeneratorSchedule& plan = schedule.generators[index];
        const Rates rates =
            fuelIndexOf(site, site.generators[index]) == ration.fuel ? fuelRatesOf(site.generators[index]) : Rates();
        for (int step = ration.spell.steps.begin; step < ration.spell.steps.end; ++step)
            burnt += (rates.perHour * plan.on[step] + rates.perKwh * plan.kw[step]) * site.time.stepHours();
    }
    return burnt;
}

/// The most that one spell can have, while every other has what it is allowed.
double mostFor(const Case& site, const std::vector<Ration>& rations, size_t which) {
    const Fuel& fuel = site.fuels[rations[which].fuel];
    const double tank = fuel.tank.value_or(0);
    const auto delivered = [&](const Ration& each) {
        return each.spell.delivered ? fuel.deliveryAmount.value_or(tank) : 0;
    };
    double held = tank * fuel.initialLevel;
    for (size_t at = 0; at <= which; ++at)
        if (rations[at].fuel == rations[which].fuel)
            held = std::min(tank, held + delivered(rations[at])) - (at < which ? rations[at].allowed : 0);
    double owed = 0;
    for (size_t at = rations.size() - 1; at > which; --at)
        if (rations[at].fuel == rations[which].fuel)
            owed = std::max(0.0, owed + rations[at].allowed - delivered(rations[at]));
    return std::max(0.0, held - owed);
}

/// The greatest worth that the tanks can give, which comes of serving the dearest spells first.
double worthOfTanks(const Case& site, std::vector<Ration> rations) {
    std::vector<size_t> order(rations.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t left, size_t right) { return rations[left].price > rations[right].price; });
    for (Ration& each : rations)
        each.allowed = 0;
    double worth = 0;
    for (const size_t at : order)
        worth += rations[at].price * (rations[at].allowed = mostFor(site, rations, at));
    return worth;
}

class Rationer {
public:
    Rationer(const Case& site, const Plan& guide, Decoupling decoupling, const Budget& budget)
        : site_(site), decoupling_(std::move(decoupling)), budget_(budget), prices_(guide.prices) {
        prices_.fuel.assign(site.fuels.size(), Values(site.time.steps));
        for (int fuel = 0; fuel < countOf(site.fuels); ++fuel)
            for (const TankSpell& spell :
                 site.fuels[fuel].tank ? tankSpells(site.fuels[fuel], site.time) : std::vector<TankSpell>()) {
                Ration& ration = rations_.emplace_back(Ration{fuel, spell});
                ration.allowed = burntIn(site, guide.schedule, ration);
            }
        shareSpare();
    }

    Plan run() {
        Plan plan;
        if (!searchPrices())
            return plan;
        for (Ration& each : rations_) {
            each.price = each.high = std::isfinite(each.high) ? each.high : each.price;
            each.overruns = each.spell.steps.size();
        }
        charge([](const Ration&) { return 0; });
        plan.prices = prices_;
        plan.prices.fuelAllowance = worthOfTanks(site_, rations_);
        // Many hours may be worth the same, so that no one price uses the tank up.
        for (int round = 0; round < spliceRounds; ++round) {
            charge([](const Ration& each) { return each.splice(); });
            const Schedule schedule = pass();
            for (Ration& each : rations_)
                if (const int splice = each.splice(); schedule.steps > 0)
                    (overruns(schedule, each) ? each.overruns : each.fits) = splice;
        }
        charge([](const Ration& each) { return each.fits; });
        plan.schedule = pass();
        return plan;
    }

private:
    /// Whole units burn more than the relaxation's parts of them, so what it leaves is handed out in even helpings.
    void shareSpare() {
        for (const double helping : {0.1, 0.1, 0.1, 0.2, 0.5, infinity})
            for (size_t at = 0; at < rations_.size(); ++at)
                rations_[at].allowed =
                    std::min(mostFor(site_, rations_, at),
                             std::isfinite(helping) ? (1 + helping) * rations_[at].allowed : infinity);
    }

    bool searchPrices() {
        for (int round = 0; round < priceRounds; ++round) {
            for (Ration& each : rations_)
                std::fill_n(prices_.fuel[each.fuel].begin() + each.spell.steps.begin, each.spell.steps.size(),
                            each.price);
            const Schedule schedule = pass();
            if (schedule.steps == 0)
                return false;
            for (Ration& each : rations_) {
                (overruns(schedule, each) ? each.low : each.high) = each.price;
                // A neighbour's price can push a spell over, through the store.
                if (overruns(schedule, each) && each.high <= each.low)
                    each.high = infinity;
                each.price = std::isfinite(each.high)
                                 ? (each.low + each.high) / 2
                                 : std::max({4 * each.low, site_.fuels[each.fuel].pricePerUnit, 0.1});
            }
        }
        return true;
    }

    bool overruns(const Schedule& schedule, const Ration& ration) const {
        return burntIn(site_, schedule, ration) > ration.allowed + 1e-6;
    }

    void charge(const std::function<int(const Ration&)>& spliceOf) {
        for (const Ration& each : rations_)
            for (int step = each.spell.steps.begin; step < each.spell.steps.end; ++step)
                prices_.fuel[each.fuel][step] = step - each.spell.steps.begin < spliceOf(each) ? each.low : each.high;
    }

    Schedule pass() {
        if (budget_.isSpent())
            return {};
        decoupling_.prices = &prices_;
        const Plant plant = plantOf(site_, rationingGap, decoupling_);
        const ProgrammeAnswer answer = solvePlant(
            plant, {rationingGap, [&](double) { return !budget_.isSpent(); }, ProgrammeJob::Want::Commitment});
        return answer.moves.empty() ? Schedule() : scheduleOf(site_, plant, answer.moves);
    }

    const Case& site_;
    Decoupling decoupling_;
    const Budget& budget_;
    ShadowPrices prices_;
    std::vector<Ration> rations_;
};

} // namespace

Plan rationFuel(const Case& site, const Plan& guide, Decoupling decoupling, const Budget& budget) {
    return Rationer(site, guide, std::move(decoupling), budget).run();
}

} // namespace mgs
