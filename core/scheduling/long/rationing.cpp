// A commitment that burns just what the tanks allow.
//
// Each spell keeps a bracket: prices for its fuel at which it burns too much, and prices at which it does not. A wide
// bracket is halved. In a narrow one, many hours are worth about the same, so that no one price may use the ration up.
// The two sides are then spliced: the spell pays the lower prices until some step, and the higher from there on.

#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/rations.h"
#include "core/scheduling/thresholds.h"

namespace mgs {

namespace {

/// The first two prices lie this share of the fuel's whole price from the one that gave the best bound.
constexpr double firstSpliceSpread = 0.02;
/// While a bracket lacks a side, each stride towards it is this many times the last.
constexpr double bracketStrideGrowth = 4;
/// Between them, the spells may lose this share of the gap by splicing prices that are far apart.
constexpr double spliceShareOfGap = 0.5;
constexpr double mostShareInHand = 0.03;

enum class RationingPass {
    Narrow, ///< Halves the brackets that are too wide to splice. Its commitment is not dispatched.
    Splice, ///< Aims at the rations. Where load is shed, a dispatch trims a little too much at little cost.
    Safe    ///< Takes prices that are known to keep within them.
};
constexpr std::array rationingPasses{RationingPass::Narrow, RationingPass::Splice, RationingPass::Narrow,
                                     RationingPass::Splice, RationingPass::Safe,   RationingPass::Narrow,
                                     RationingPass::Narrow, RationingPass::Splice, RationingPass::Safe,
                                     RationingPass::Narrow, RationingPass::Safe};

/// What a spell burnt at some prices.
struct FuelTrial {
    Values prices; ///< For each of its steps.
    Values burnt;  ///< So far; see burntSoFar().

    double price() const { return prices.front(); } ///< If there is only one.
};

class FuelBracket {
public:
    FuelBracket(const Ration& spell, double stride) : ration(spell), stride_(stride) {}

    /// A splice only corrects the aim. One price moves a side of the bracket, and counts for more than an earlier trial
    /// that it contradicts, since a neighbour's prices or the units' times may have changed the spell's burning.
    void record(FuelTrial trial) {
        const double excess = trial.burnt.back() - ration.allowed;
        const bool overruns = excess > thresholds::solverNoise;
        if (minOf(trial.prices) < maxOf(trial.prices)) {
            margin_ += excess;
            return;
        }
        margin_ = 0;
        if (overruns && within_ && within_->price() <= trial.price())
            within_.reset();
        if (!overruns && over_ && over_->price() >= trial.price())
            over_.reset();
        (overruns ? over_ : within_) = std::move(trial);
    }

    /// `allowedLoss` is what a splice may cost beyond the best single price.
    Values nextPrices(double allowedLoss) {
        if (!over_ || !within_) {
            stride_ *= bracketStrideGrowth;
            return levelAt(over_ ? over_->price() + stride_ : std::max(0.0, within_->price() - stride_));
        }
        const double nearerMiss =
            std::min(over_->burnt.back() - ration.allowed, ration.allowed - within_->burnt.back());
        if ((within_->price() - over_->price()) * nearerMiss > allowedLoss)
            return levelAt((over_->price() + within_->price()) / 2);
        return splicedPrices();
    }

    /// The lowest that are known to keep within the ration, or else the next guess.
    Values safePrices() { return within_ ? within_->prices : nextPrices(0); }

    Ration ration;

private:
    Values levelAt(double price) const { return Values(ration.spell.steps.size(), price); }

    /// Its aim is corrected by what the last splices missed.
    Values splicedPrices() const {
        Values prices = within_->prices;
        for (size_t step = 0; step < prices.size(); ++step) {
            const double burnt = over_->burnt[step + 1] + within_->burnt.back() - within_->burnt[step + 1];
            if (burnt > ration.allowed - margin_)
                break;
            prices[step] = over_->prices[step];
        }
        return prices;
    }

    std::optional<FuelTrial> over_, within_;
    double stride_;
    double margin_ = 0;
};

class Rationer {
public:
    explicit Rationer(Search& search) : search_(search), site_(search.site), prices_(search.prices) {}

    void run() {
        if (!openBrackets())
            return;
        const double allowedLoss = allowedLossOfOneSpell(countOf(brackets_));
        for (const RationingPass pass : rationingPasses) {
            if (search_.isDone())
                return;
            for (FuelBracket& bracket : brackets_)
                charge(bracket.ration,
                       pass == RationingPass::Safe
                           ? bracket.safePrices()
                           : bracket.nextPrices(pass == RationingPass::Splice ? infinity : allowedLoss));
            const Schedule schedule = commitByProgramme(site_, decoupling(), search_.budget).schedule;
            if (schedule.steps == 0)
                return;
            for (FuelBracket& bracket : brackets_)
                bracket.record(trialOf(bracket.ration, schedule));
            if (pass != RationingPass::Narrow)
                search_.offerCommitment(schedule, Engine::Guided);
        }
    }

private:
    Decoupling decoupling() const { return decouplingAt(search_, prices_, &search_.relaxation.schedule); }

    double allowedLossOfOneSpell(int spells) const {
        return spliceShareOfGap * search_.budget.gap * std::abs(search_.bound) / spells;
    }

    /// What a spell burns moves a little with its neighbours' prices, and running dry sheds load. So it keeps some fuel
    /// back, as far as that is cheap at its price.
    void keepFuelInHand(std::vector<Ration>& rations) const {
        const double allowedLoss = allowedLossOfOneSpell(countOf(rations)) / 2;
        for (Ration& ration : rations) {
            const double price = ration.priceIn(search_.prices) + firstSpreadOf(ration);
            ration.allowed -=
                std::min(mostShareInHand * ration.allowed, std::isfinite(allowedLoss) ? allowedLoss / price : 0);
        }
    }

    double firstSpreadOf(const Ration& ration) const {
        const double wholePrice = ration.priceIn(search_.prices) + site_.fuels[ration.fuel].pricePerUnit;
        return firstSpliceSpread * std::max(wholePrice, leastFuelPrice);
    }

    void charge(const Ration& ration, const Values& prices) {
        std::copy(prices.begin(), prices.end(), prices_.fuel[ration.fuel].begin() + ration.spell.steps.begin);
    }

    FuelTrial trialOf(const Ration& ration, const Schedule& schedule) const {
        const auto first = prices_.fuel[ration.fuel].begin() + ration.spell.steps.begin;
        return {Values(first, first + ration.spell.steps.size()), burntSoFar(site_, schedule, ration)};
    }

    /// A rough pass, at prices a little to one side of the search's. There are no trials if it finds no schedule.
    std::vector<FuelTrial> tryBeside(const std::vector<Ration>& rations, double side) {
        for (const Ration& ration : rations) {
            const double price = std::max(0.0, ration.priceIn(search_.prices) + side * firstSpreadOf(ration));
            charge(ration, Values(ration.spell.steps.size(), price));
        }
        const Schedule schedule = relaxByProgramme(site_, decoupling(), search_.budget).schedule;
        std::vector<FuelTrial> trials;
        if (schedule.steps > 0)
            for (const Ration& ration : rations)
                trials.push_back(trialOf(ration, schedule));
        return trials;
    }

    bool openBrackets() {
        std::vector<Ration> rations =
            search_.rations.empty() ? rationsOf(site_, search_.relaxation.schedule) : search_.rations;
        keepFuelInHand(rations);
        const std::vector<FuelTrial> cheap = tryBeside(rations, -1);
        const std::vector<FuelTrial> dear = tryBeside(rations, 1);
        if (cheap.empty() || dear.empty())
            return false;
        for (size_t at = 0; at < rations.size(); ++at) {
            FuelBracket& bracket = brackets_.emplace_back(rations[at], firstSpreadOf(rations[at]));
            const bool cheapFits = cheap[at].burnt.back() <= rations[at].allowed + thresholds::solverNoise;
            bracket.record(cheap[at]);
            if (!cheapFits)
                bracket.record(dear[at]);
        }
        return true;
    }

    Search& search_;
    const Case& site_;
    ShadowPrices prices_;
    std::vector<FuelBracket> brackets_;
};

} // namespace

void commitOnRations(Search& search) {
    Rationer(search).run();
}

} // namespace mgs
