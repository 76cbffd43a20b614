// A commitment that burns just what the tanks allow.
//
// At the best price of a spell's fuel, many hours are worth about the same, so the programme runs in all of them or in
// none. The schedules on either side of that price are nearly as good as each other, and are therefore spliced: the
// spell pays a little less until some step, and a little more from there on.

#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/rations.h"

#include <utility>

namespace mgs {

namespace {

/// The two prices lie this share of the fuel's whole price from the best one. While even the dearer burns too much,
/// that distance grows.
constexpr double firstSpliceSpread = 0.02;
constexpr double spliceSpreadGrowth = 3;
constexpr int mostFuelSplices = 6;
/// A commitment is dispatched once the fuel that it misses its rations by is worth no more than this share of the gap.
constexpr double missShareOfGap = 2;

struct Splice {
    Ration ration;
    double price;
    double spread;
    Values burntIfCheap{}, burntIfDear{}; ///< So far, at each step of the spell.
    double aim = 0;                       ///< What it tries to burn, having learnt from what it missed by.
    int cheapSteps = 0;

    double burntWith(int steps) const { return burntIfCheap[steps] + burntIfDear.back() - burntIfDear[steps]; }
    void cutToMeetAim() {
        cheapSteps = 0;
        while (cheapSteps < ration.spell.steps.size() && burntWith(cheapSteps + 1) <= aim)
            ++cheapSteps;
    }
};

class Rationer {
public:
    explicit Rationer(Search& search) : search_(search), site_(search.site), prices_(search.prices) {
        for (const Ration& ration : rationsOf(site_, search.relaxation.schedule)) {
            const double price = ration.priceIn(prices_);
            const double wholePrice = std::max(price + site_.fuels[ration.fuel].pricePerUnit, leastFuelPrice);
            splices_.push_back(
                {.ration = ration, .price = price, .spread = firstSpliceSpread * wholePrice, .aim = ration.allowed});
        }
    }

    void run() {
        if (!measureBothSides())
            return;
        shareOutFuel();
        for (int round = 0; round < mostFuelSplices && !search_.isDone(); ++round) {
            if (std::exchange(hasWidened_, false) && !measureBothSides())
                return;
            for (Splice& splice : splices_)
                splice.cutToMeetAim();
            const Schedule schedule = commitByProgramme(site_, splicedDecoupling(), search_.budget).schedule;
            if (schedule.steps == 0)
                return;
            const double worthOfMisses = learnFrom(schedule);
            const bool isNear = worthOfMisses <= missShareOfGap * search_.budget.gap * std::abs(search_.bound);
            if (isNear || round + 1 == mostFuelSplices || round == 0)
                search_.offerCommitment(schedule, Engine::Guided);
        }
    }

private:
    Decoupling splicedDecoupling() {
        for (const Splice& splice : splices_) {
            const Span steps = splice.ration.spell.steps;
            for (int step = steps.begin; step < steps.end; ++step) {
                const bool isCheap = step < steps.begin + splice.cheapSteps;
                prices_.fuel[splice.ration.fuel][step] =
                    isCheap ? std::max(0.0, splice.price - splice.spread) : splice.price + splice.spread;
            }
        }
        return decouplingAt(search_, prices_, &search_.relaxation.schedule);
    }

    /// False if a pass finds no schedule.
    bool measureBothSides() {
        for (const bool isCheap : {true, false}) {
            for (Splice& splice : splices_)
                splice.cheapSteps = isCheap ? splice.ration.spell.steps.size() : 0;
            const Schedule schedule = relaxByProgramme(site_, splicedDecoupling(), search_.budget).schedule;
            if (schedule.steps == 0)
                return false;
            for (Splice& splice : splices_)
                (isCheap ? splice.burntIfCheap : splice.burntIfDear) = burntSoFar(site_, schedule, splice.ration);
        }
        return true;
    }

    /// Where fuel can be saved for later, the relaxation's split between the spells is one of many. So each first gets
    /// what it burns at the higher price, then what it burns at the lower, and then whatever is left.
    void shareOutFuel() {
        std::vector<Ration> rations;
        Values ifDear;
        Values ifCheap;
        for (const Splice& splice : splices_) {
            ifDear.push_back(splice.burntIfDear.back());
            ifCheap.push_back(splice.burntIfCheap.back());
            rations.push_back(
                {splice.ration.fuel, splice.ration.spell, std::min(splice.ration.allowed, ifDear.back())});
        }
        for (const Values& wanted : {ifDear, ifCheap, Values(rations.size(), infinity)})
            topUpRations(site_, wanted, rations);
        for (size_t at = 0; at < rations.size(); ++at) {
            splices_[at].ration = rations[at];
            splices_[at].aim = rations[at].allowed;
        }
    }

    /// Moves each aim by what it missed. Returns the worth of those misses.
    double learnFrom(const Schedule& schedule) {
        double worth = 0;
        for (Splice& splice : splices_) {
            const double excess = burntSoFar(site_, schedule, splice.ration).back() - splice.ration.allowed;
            worth += std::abs(excess) * (splice.price + (excess > 0 ? splice.spread : 0));
            const bool isAtOneSide = splice.cheapSteps == (excess > 0 ? 0 : splice.ration.spell.steps.size());
            if (isAtOneSide && (excess > 0 || splice.price > splice.spread)) {
                splice.spread *= spliceSpreadGrowth;
                hasWidened_ = true;
            } else {
                splice.aim = splice.burntWith(splice.cheapSteps) - excess;
            }
        }
        return worth;
    }

    Search& search_;
    const Case& site_;
    ShadowPrices prices_;
    std::vector<Splice> splices_;
    bool hasWidened_ = false; ///< Some spread has, since the two sides were measured.
};

} // namespace

void commitOnRations(Search& search) {
    Rationer(search).run();
}

} // namespace mgs
