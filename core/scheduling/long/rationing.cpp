// Lagrangian relaxation of the fuel tanks, for which the programme has no state. A spell runs from one delivery to the
// next. It is allowed a ration, and in place of that limit its fuel costs an extra price λ. The higher λ, the less is
// burnt, so bisection finds the price at which the ration is just kept to. At any such prices,
//
//     the least of (cost + Σ λ × fuel burnt)  −  the most of Σ λ × fuel that the tanks could give
//
// is a lower bound on the optimum.

#include "core/scheduling/long/rationing.h"

#include "core/model/fuel.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/thresholds.h"

#include <numeric>

namespace mgs {

namespace {

/// Each round is one pass of the programme, which serves all spells at once.
constexpr int fuelPriceRounds = 13;
constexpr int fuelSpliceRounds = 9;
/// A pass only compares prices, so it does not follow the case's gap.
constexpr double rationingGap = 1e-3;
/// Until some price is high enough, the next is this many times the last. The first is the fuel's own, or this least.
constexpr double fuelPriceGrowth = 4;
constexpr double leastFuelSurcharge = 0.1;
/// The shares by which every ration in turn may grow, before any may take all that is left.
constexpr std::array spareFuelHelpings{0.1, 0.1, 0.1, 0.2, 0.5};

/// The search in one spell of one tank. Amounts are in the fuel's own unit, and prices are for one of those.
struct Ration {
    int fuel;
    TankSpell spell;
    double allowed = 0;

    double price = 0;            ///< λ: the one to try next, and in the end the one that was found.
    double lowPrice = 0;         ///< Too much is burnt at this one.
    double highPrice = infinity; ///< The ration is kept to at this one.

    // A splice is a number of steps at the spell's start that pay the low price, while the rest pay the high one.
    int fittingSplice = 0;     ///< The ration is kept to with this one.
    int overrunningSplice = 0; ///< Too much is burnt with this one.

    int middleSplice() const { return (fittingSplice + overrunningSplice) / 2; }
};

double burntIn(const Case& site, const Schedule& schedule, const Ration& ration) {
    double burnt = 0;
    for (size_t index = 0; index < site.generators.size(); ++index) {
        if (fuelIndexOf(site, site.generators[index]) != ration.fuel)
            continue;
        const GeneratorSchedule& plan = schedule.generators[index];
        const Rates rates = fuelRatesOf(site.generators[index]);
        for (int step = ration.spell.steps.begin; step < ration.spell.steps.end; ++step)
            burnt += (rates.perHour * plan.on[step] + rates.perKwh * plan.kw[step]) * site.time.stepHours();
    }
    return burnt;
}

/// The most that one spell can have, while every other has what it is allowed: what the tank holds at its start, less
/// what later spells need beyond their own deliveries.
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

/// The most of Σ λ × fuel that the tanks could give, which comes of serving the dearest spells first.
double worthOfTanks(const Case& site, std::vector<Ration> rations) {
    std::vector<size_t> dearestFirst(rations.size());
    std::iota(dearestFirst.begin(), dearestFirst.end(), 0);
    std::stable_sort(dearestFirst.begin(), dearestFirst.end(),
                     [&](size_t left, size_t right) { return rations[left].price > rations[right].price; });
    for (Ration& ration : rations)
        ration.allowed = 0;
    double worth = 0;
    for (const size_t at : dearestFirst) {
        rations[at].allowed = mostFor(site, rations, at);
        worth += rations[at].price * rations[at].allowed;
    }
    return worth;
}

/// Each spell gets what the relaxation burns in it. Whole units burn more than the relaxation's parts of them, so what
/// it leaves is then handed out in even helpings.
std::vector<Ration> rationsOf(const Case& site, const Schedule& relaxed) {
    std::vector<Ration> rations;
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel) {
        if (!site.fuels[fuel].tank)
            continue;
        for (const TankSpell& spell : tankSpells(site.fuels[fuel], site.time)) {
            Ration ration{fuel, spell};
            ration.allowed = burntIn(site, relaxed, ration);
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

class Rationer {
public:
    Rationer(const Case& site, const Plan& relaxation, Decoupling decoupling, const Budget& budget)
        : site_(site), decoupling_(std::move(decoupling)), budget_(budget), prices_(relaxation.prices),
          rations_(rationsOf(site, relaxation.schedule)) {
        prices_.fuel.assign(site.fuels.size(), Values(site.time.steps));
    }

    Plan run() {
        Plan plan;
        if (!searchPrices())
            return plan;
        for (const Ration& ration : rations_)
            chargeOnePrice(ration);
        plan.prices = prices_;
        plan.prices.fuelAllowance = worthOfTanks(site_, rations_);

        searchSplices();
        for (const Ration& ration : rations_)
            chargeSpliced(ration, ration.fittingSplice);
        plan.schedule = runPass();
        return plan;
    }

private:
    /// Leaves each spell at the lowest price that is known to be high enough. False if a pass finds no schedule.
    bool searchPrices() {
        for (int round = 0; round < fuelPriceRounds; ++round) {
            for (const Ration& ration : rations_)
                chargeOnePrice(ration);
            const Schedule schedule = runPass();
            if (schedule.steps == 0)
                return false;
            for (Ration& ration : rations_)
                bisectPrice(ration, overruns(schedule, ration));
        }
        for (Ration& ration : rations_) {
            // Where no price was high enough, the next that would have been tried must do.
            if (!std::isfinite(ration.highPrice))
                ration.highPrice = ration.price;
            ration.price = ration.highPrice;
        }
        return true;
    }

    void bisectPrice(Ration& ration, bool hasOverrun) const {
        if (hasOverrun) {
            ration.lowPrice = ration.price;
            // A neighbour's price can push a spell over, through the store, at a price that was once high enough.
            if (ration.highPrice <= ration.lowPrice)
                ration.highPrice = infinity;
        } else {
            ration.highPrice = ration.price;
        }
        if (std::isfinite(ration.highPrice))
            ration.price = (ration.lowPrice + ration.highPrice) / 2;
        else
            ration.price = std::max(
                {fuelPriceGrowth * ration.lowPrice, site_.fuels[ration.fuel].pricePerUnit, leastFuelSurcharge});
    }

    /// Primal recovery. Many hours may be worth the same, so that no one price uses the ration up. Bisection then finds
    /// how many steps can pay the low price.
    void searchSplices() {
        for (Ration& ration : rations_)
            ration.overrunningSplice = ration.spell.steps.size();
        for (int round = 0; round < fuelSpliceRounds; ++round) {
            for (const Ration& ration : rations_)
                chargeSpliced(ration, ration.middleSplice());
            const Schedule schedule = runPass();
            if (schedule.steps == 0)
                continue;
            for (Ration& ration : rations_) {
                if (overruns(schedule, ration))
                    ration.overrunningSplice = ration.middleSplice();
                else
                    ration.fittingSplice = ration.middleSplice();
            }
        }
    }

    bool overruns(const Schedule& schedule, const Ration& ration) const {
        return burntIn(site_, schedule, ration) > ration.allowed + thresholds::solverNoise;
    }

    void chargeOnePrice(const Ration& ration) {
        const Span steps = ration.spell.steps;
        std::fill_n(prices_.fuel[ration.fuel].begin() + steps.begin, steps.size(), ration.price);
    }

    void chargeSpliced(const Ration& ration, int splice) {
        const Span steps = ration.spell.steps;
        for (int step = steps.begin; step < steps.end; ++step)
            prices_.fuel[ration.fuel][step] = step < steps.begin + splice ? ration.lowPrice : ration.highPrice;
    }

    /// The programme at the prices that are charged. The schedule has no steps if it finds none, or the budget is
    /// spent.
    Schedule runPass() {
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
    std::vector<Ration> rations_; ///< By fuel, and then in order of time.
};

} // namespace

Plan rationFuel(const Case& site, const Plan& relaxation, Decoupling decoupling, const Budget& budget) {
    return Rationer(site, relaxation, std::move(decoupling), budget).run();
}

} // namespace mgs
