// A ranked objective as a few cases of least cost, so that every method for cost serves it too.
//
// The ranks are the unserved energy U, then the "quantity" Q, then the net cost C. Q is the emissions or the losses.
// Where losses are minimised without a network that has any, Q is the cost, and there is no third rank.
//
// 1. Q + μ U is minimised, with a price μ far above what serving a kWh adds to Q. If L bounds that sum, then every
//    schedule that sheds no more than U has Q ≥ L − μ U. The true optimum is one of those, whatever μ is.
// 2. If load is shed, U alone is minimised, which bounds the first rank. μ is raised if less could be shed.
// 3. C + p (Q + μ U) is minimised, with a price p so high that cost only breaks ties. That schedule is taken if it
//    keeps the first two ranks. In the same way as above, the bound of this sum gives one on C.

#include "core/scheduling/long/ranked_stages.h"

#include "core/base/text.h"
#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/ranked_prices.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// Up to this many steps the whole MILP is quick, and it proves the last rank too.
constexpr int mostStepsRankedWhole = 48;

/// The price μ, in multiples of the most that a kWh adds to the quantity. At the usual one, a set is started for a
/// thousandth of what it makes in an hour; the strict one is for when even less is at stake. A method that sheds a
/// little more than it must loses that much × μ from its bound, so the modest one can bound better.
constexpr double modestSheddingMultiple = 3;
constexpr double usualSheddingMultiple = 1e3;
constexpr double strictSheddingMultiple = 1e5;

/// Each sum is solved to this share of the gap, since the bound comes from one and the schedule from another.
constexpr double sumShareOfGap = 0.5;
/// Rounding keeps a sum from being proven more closely.
constexpr double narrowestSumGap = 2e-8;

/// All the money first weighs this many gaps of the emissions. Less would drown in the gap of the sum, and a saving of
/// a tenth of the cost can then add no more than one gap to the emissions.
constexpr double moneyWeightInGaps = 10;
constexpr double leastMoneyWeight = 1e-5;
constexpr double mostMoneyWeight = 0.05;
/// If it adds more, the price of the quantity is raised by this factor.
constexpr double quantityPriceGrowth = 30;
constexpr int mostTieBreakingTries = 2;
/// A site that emits next to nothing is priced as if this share of its demand came from its dirtiest source.
constexpr double leastEmittingShare = 0.1;
/// The same for a network that loses next to nothing.
constexpr double leastLostShare = 1e-3;

/// The most that a kWh from any source at full output adds to the quantity, or 1 if none adds anything.
double mostQuantityPerKwh(const Case& site) {
    const bool isEmissions = site.settings.objective == Objective::Emissions;
    if (!isEmissions && site.settings.network == NetworkModel::Ac)
        return 1;
    double most = 0;
    for (const Generator& unit : site.generators) {
        if (unit.maxKw <= 0)
            continue;
        const double perHour =
            isEmissions ? emissionRatesOf(site, unit).at(unit.maxKw) : runningCostPerHour(site, unit, unit.maxKw);
        most = std::max(most, perHour / unit.maxKw);
    }
    for (const Grid& connection : site.grids)
        most = std::max(most, (isEmissions ? connection.emissionKgPerKwh : connection.buyPricePerKwh).peak());
    return most > 0 ? most : 1;
}

bool programmeSuits(const Case& site) {
    const Features features = featuresOf(site);
    return suitsProgramme(features, sizeOf(site, features));
}

class RankedSearch {
public:
    explicit RankedSearch(Search& search)
        : search_(search), site_(search.site), gap_(search.budget.gap),
          minimisesEmissions_(site_.settings.objective == Objective::Emissions),
          costIsLastRank_(minimisesEmissions_ || site_.settings.network == NetworkModel::Ac),
          quantityPerKwh_(mostQuantityPerKwh(site_)) {}

    /// Without the programme, a short horizon would only be put to the MILP in a worse form.
    bool isWorthRunning() const {
        return isLong(site_) || (site_.time.steps > mostStepsRankedWhole &&
                                 programmeSuits(withRanksPriced(site_, {.countsMoney = true})));
    }

    void run() {
        best_ = solveSum(quantityPrices(usualSheddingMultiple), sumShareOfGap * gap_);
        if (best_.result.outcome == Outcome::Infeasible)
            return settleAsInfeasible();
        if (!best_.result.isWhole())
            return;
        noteBound(best_);
        if (best_.unservedKwh() > thresholds::sameEnsKwh && !search_.budget.isSpent()) {
            minimiseShedding();
            narrowGapBesideShedding();
        }
        if (costIsLastRank_)
            breakTiesByCost();
        conclude();
    }

private:
    /// The answer for one sum, with the figures of its schedule in the true case.
    struct Trial {
        RankPrices prices{};
        Result result{};
        Accounts accounts{};

        double unservedKwh() const { return accounts.unservedOfAllCarriersKwh(); }
    };

    /// No schedule has a lower sum at these prices.
    struct SumBound {
        RankPrices prices;
        double least;
    };

    RankPrices quantityPrices(double sheddingMultiple) const {
        return {.perUnservedKwh = sheddingMultiple * quantityPerKwh_,
                .perKg = minimisesEmissions_ ? 1.0 : 0.0,
                .countsMoney = !costIsLastRank_,
                .perLostKwh = costIsLastRank_ && !minimisesEmissions_ ? 1.0 : 0.0};
    }

    double quantityOf(const Trial& trial) const { return objectiveOf(site_, trial.accounts); }

    static double priceOfQuantity(const RankPrices& prices, const Accounts& accounts) {
        return prices.perKg * accounts.emissionsKg + prices.perLostKwh * accounts.lossesKwh;
    }

    Trial solveSum(const RankPrices& prices, double gap) {
        Trial trial{prices};
        if (search_.budget.isSpent())
            return trial;
        // Should the programme fail on a short horizon, its MILP is cut short, since the ranked one is still to come.
        Budget budget = isLong(site_) ? search_.budget : search_.fewNodes;
        budget.gap = std::max(gap, narrowestSumGap);
        trial.result.inputs = withRanksPriced(site_, prices);
        trial.result.inputs.solver.gap = budget.gap;
        // A sum is not in the objective's unit, so its progress is only a sign of life.
        SolveOptions options = search_.options;
        options.fallsBackOnRule = false;
        if (options.onProgress)
            options.onProgress = [this, known = progress()](const Progress&) { search_.options.onProgress(known); };
        followRoute(trial.result, options, budget);
        search_.solver.noteFailure(solverFailureOf(trial.result));
        if (trial.result.isWhole())
            trial.accounts = priceSchedule(site_, trial.result.schedule);
        return trial;
    }

    Progress progress() const {
        if (!best_.result.isWhole())
            return {search_.incumbent.value, search_.bound};
        return {quantityOf(best_), quantityBound(best_.accounts)};
    }

    /// The price of shedding may be most of a sum. Its gap is narrowed so that it still resolves the rest.
    double sumGapAt(const RankPrices& prices) const {
        const Accounts& accounts = best_.accounts;
        const double rest = priceOfQuantity(prices, accounts) + (prices.countsMoney ? std::abs(accounts.netCost()) : 0);
        const double shedding = prices.perUnservedKwh * accounts.unservedOfAllCarriersKwh();
        return sumShareOfGap * gap_ * (shedding > 0 ? rest / (rest + shedding) : 1);
    }

    void noteBound(const Trial& trial) {
        if (trial.result.bound)
            quantityBounds_.push_back({trial.prices, *trial.result.bound});
    }

    /// Among the schedules that shed no more than one with these accounts.
    double quantityBound(const Accounts& accounts) const {
        if (quantityBounds_.empty())
            return -infinity;
        double bound = costIsLastRank_ ? 0 : -infinity;
        for (const SumBound& sum : quantityBounds_)
            bound = std::max(bound, sum.least - sum.prices.perUnservedKwh * accounts.unservedOfAllCarriersKwh());
        return bound;
    }

    bool meetsGap(const Accounts& accounts) const {
        return relativeGap(objectiveOf(site_, accounts), quantityBound(accounts)) <= gap_;
    }

    bool shedsLeast(const Accounts& accounts) const {
        return accounts.unservedOfAllCarriersKwh() - leastUnservedKwh_ <=
               std::max(thresholds::noticeableKwh, gap_ * accounts.unservedOfAllCarriersKwh());
    }

    /// Keeps the bound, and the schedule if it ranks higher.
    void tryQuantityAt(double sheddingMultiple) {
        const RankPrices prices = quantityPrices(sheddingMultiple);
        Trial trial = solveSum(prices, sumGapAt(prices));
        if (!trial.result.isWhole())
            return;
        noteBound(trial);
        const double moreShedKwh = trial.unservedKwh() - best_.unservedKwh();
        if (moreShedKwh < -thresholds::sameEnsKwh ||
            (moreShedKwh <= thresholds::sameEnsKwh && quantityOf(trial) < quantityOf(best_)))
            best_ = std::move(trial);
    }

    /// Returns the least that a known schedule sheds. Where every schedule that serves the load is as good as any
    /// other, only the programme is quick, so other cases make do with the linear relaxation.
    double boundShedding() {
        double reachedKwh = search_.incumbent.valid
                                ? priceSchedule(site_, search_.incumbent.schedule).unservedOfAllCarriersKwh()
                                : infinity;
        const RankPrices sheddingAlone{.perUnservedKwh = 1};
        const Case alone = withRanksPriced(site_, sheddingAlone);
        if (!programmeSuits(alone)) {
            leastUnservedKwh_ = std::max(0.0, relaxWhole(alone, search_.solver, search_.budget).bound);
        } else if (const Trial least = solveSum(sheddingAlone, sumShareOfGap * gap_); least.result.isWhole()) {
            leastUnservedKwh_ = std::max(0.0, least.result.bound.value_or(0));
            reachedKwh = std::min(reachedKwh, least.unservedKwh());
        }
        return reachedKwh;
    }

    void minimiseShedding() {
        const double reachedKwh = boundShedding();
        if (best_.unservedKwh() > reachedKwh + thresholds::sameEnsKwh || !shedsLeast(best_.accounts))
            tryQuantityAt(strictSheddingMultiple);
    }

    /// The first sum was solved to a gap that took no account of the shedding in it.
    void narrowGapBesideShedding() {
        for (const double multiple : {modestSheddingMultiple, usualSheddingMultiple})
            if (!meetsGap(best_.accounts))
                tryQuantityAt(multiple);
    }

    double firstQuantityPrice() const {
        const Accounts& accounts = best_.accounts;
        double turnover = 1 + accounts.ageing + accounts.lostValue + std::abs(accounts.revenue);
        for (const CostKind& kind : costKinds())
            if (kind.amount != &Costs::unserved)
                turnover += std::abs(accounts.costs.*kind.amount);
        const double leastQuantity = (minimisesEmissions_ ? leastEmittingShare : leastLostShare) *
                                     std::max(1.0, accounts.deliveredKwh()) * quantityPerKwh_;
        const double moneyWeight = std::clamp(moneyWeightInGaps * gap_, leastMoneyWeight, mostMoneyWeight);
        return turnover / (moneyWeight * std::max(quantityOf(best_), leastQuantity));
    }

    /// Where the gap is not met in any case, a part of it is still given up for a sensible cost.
    bool keepsFirstRanks(const Trial& trial) const {
        const double moreShedKwh = trial.unservedKwh() - best_.unservedKwh();
        if (std::abs(moreShedKwh) > thresholds::sameEnsKwh)
            return moreShedKwh < 0;
        return meetsGap(best_.accounts) ? meetsGap(trial.accounts)
                                        : quantityOf(trial) <= (1 + sumShareOfGap * gap_) * quantityOf(best_);
    }

    void breakTiesByCost() {
        double quantityPrice = firstQuantityPrice();
        for (int tries = 0; tries < mostTieBreakingTries; ++tries) {
            const RankPrices prices{quantityPrice * best_.prices.perUnservedKwh, quantityPrice * best_.prices.perKg,
                                    true, quantityPrice * best_.prices.perLostKwh};
            Trial trial = solveSum(prices, sumGapAt(prices));
            if (!trial.result.isWhole())
                return;
            if (keepsFirstRanks(trial)) {
                if (trial.result.bound)
                    costBound_ = {prices, *trial.result.bound};
                best_ = std::move(trial);
                return;
            }
            quantityPrice *= quantityPriceGrowth;
        }
    }

    void settleAsInfeasible() {
        Result& result = search_.result;
        result.outcome = Outcome::Infeasible;
        for (const Issue& cause : best_.result.solverIssues)
            result.solverIssues.push_back(cause);
        search_.isSettled = true;
    }

    std::string describeShedding(const Accounts& accounts) const {
        if (accounts.unservedOfAllCarriersKwh() <= thresholds::noticeableKwh)
            return phrase("No load is shed.");
        const std::string least = formatFixed(std::min(leastUnservedKwh_, accounts.unservedOfAllCarriersKwh()), 2);
        const std::string shed = formatFixed(accounts.unservedOfAllCarriersKwh(), 2);
        return shedsLeast(accounts)
                   ? phrase("This schedule sheds {} kWh, and none can shed less than {} kWh.", shed, least)
                   : phrase("The least shedding is not proven: this schedule sheds {} kWh, and one that sheds as "
                            "little as {} kWh may exist.",
                            shed, least);
    }

    std::string describeCost(const Accounts& accounts) const {
        if (!costBound_)
            return phrase("Cost was not minimised: a much cheaper schedule may be as good in the other ranks.");
        const RankPrices& prices = costBound_->prices;
        const double leastCost = costBound_->least - priceOfQuantity(prices, accounts) -
                                 prices.perUnservedKwh * accounts.unservedOfAllCarriersKwh();
        return phrase(
            "Cost only breaks ties: a schedule that is as good in the other ranks may be up to {} {} cheaper.",
            formatFixed(std::max(0.0, accounts.netCost() - leastCost), 2), site_.currency);
    }

    /// The result's bound and gap are for one rank, so this says what is known of the others.
    Issue describeRanks(const Accounts& accounts) const {
        std::string text = describeShedding(accounts) + " ";
        if (minimisesEmissions_)
            text += phrase("The gap is that of emissions, among schedules that shed no more.");
        else if (costIsLastRank_)
            text += phrase("The gap is that of losses, among schedules that shed no more.");
        else
            text += phrase("The gap is that of cost, among schedules that shed no more.");
        if (costIsLastRank_)
            text += " " + describeCost(accounts);
        const bool isAmiss = !shedsLeast(accounts) || (costIsLastRank_ && !costBound_);
        return {isAmiss ? Severity::Warning : Severity::Note, text, "settings", "", "objective"};
    }

    /// On a long horizon, the later stages would only repeat what the sums have been through.
    void conclude() {
        Result& found = best_.result;
        Plan offered;
        offered.schedule = std::move(found.schedule);
        offered.valid = true;
        search_.offer(std::move(offered), found.engine);
        const Accounts accounts = priceSchedule(site_, search_.incumbent.schedule);
        search_.raiseBound(quantityBound(accounts));
        const bool isProven = shedsLeast(accounts) && meetsGap(accounts) && (costBound_ || !costIsLastRank_);
        if (!isProven && !isLong(site_) && !search_.budget.isSpent())
            return;

        Result& result = search_.result;
        result.whyNotProgramme = found.whyNotProgramme;
        result.windows = found.windows;
        result.solverIssues.push_back(describeRanks(accounts));
        Plan plan = search_.incumbent;
        plan.bound = search_.bound;
        adoptPlan(result, std::move(plan), search_.engine);
        if (!isProven)
            result.outcome = Outcome::Feasible;
        search_.isSettled = true;
    }

    Search& search_;
    const Instance& site_;
    const double gap_;
    const bool minimisesEmissions_;
    const bool costIsLastRank_; ///< Otherwise it is the quantity.
    const double quantityPerKwh_;

    Trial best_;
    std::vector<SumBound> quantityBounds_;
    std::optional<SumBound> costBound_; ///< Of the sum that gave the best schedule, if cost was in it.
    double leastUnservedKwh_ = 0;       ///< No schedule sheds less.
};

} // namespace

void solveRanksAsCosts(Search& search) {
    if (RankedSearch ranks(search); ranks.isWorthRunning())
        ranks.run();
}

void boundEmissions(Search& search) {
    search.bound = emissionsBound(search.site, search.incumbent.schedule, search.solver, search.budget);
}

} // namespace mgs
