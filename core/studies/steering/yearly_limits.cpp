// Where no unit has to be switched, the limits are rows of one linear problem. Otherwise each limit gets a price, which
// is added to the cost of what it limits, and the case is solved as usual. A higher price uses less, so the price at
// which the limit is just met is found by bisection. Use jumps at some prices, so the last schedule that broke the
// limit is then spliced with the last that kept it, and that commitment is dispatched with the limits as rows.
#include "core/studies/steering/yearly_limits.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/quantities.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/ranked_prices.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/steering/commitment_needs.h"

namespace mgs {

namespace {

/// The highest price makes a kWh's worth of what is limited this many times as dear as shedding that kWh.
constexpr double highestOverShedding = 4;
/// Shedding is also a way to meet the other limits, so its own highest price outweighs theirs.
constexpr double sheddingOverOthers = 10;
/// Bisection is of the price's logarithm, from this share of the highest.
constexpr double lowestShareOfHighest = 1e-5;
constexpr int mostPriceRounds = 7;
/// Bisection ends once the room that is left under the limits is worth less than this share of the cost.
constexpr double negligibleRoomShare = 1e-3;
/// A schedule that is held to a limit may pass it by the solver's tolerance.
constexpr double steeredLimitTolerance = 1e-7;
/// In a few days, one hour on is so large a part of a limit that prices may miss the best by several per cent.
constexpr int mostStepsSearchedWhole = 72;
constexpr int mostSteeringNodes = 30;
constexpr double gapOfSettledSteering = 0.01;
/// A splice leaves this share of the way between its two schedules in hand, since use is not spread evenly in it.
constexpr double spliceMargin = 0.02;

enum LimitedAmount { UnservedAmount, FuelAmount, EmissionsAmount, NonRenewableAmount, LimitedAmounts };
using PerLimit = std::array<double, LimitedAmounts>;

/// By how much the accounts pass each limit, in kWh, units of fuel or kg; negative where there is room.
PerLimit overshootsOf(const Case& site, const Goal& goal, const Accounts& accounts) {
    const OptionalNumber share = site.limits.minRenewableShare;
    const auto beyond = [](double amount, double most) { return amount - most - steeredLimitTolerance * (1 + most); };
    return {beyond(accounts.unservedKwh, goal.maxUnservedKwh), beyond(accounts.fuelUsed(), goal.maxFuel),
            beyond(accounts.emissionsKg, goal.maxEmissionsKg),
            share ? (*share - steeredLimitTolerance) * accounts.deliveredKwh() - accounts.renewableDeliveredKwh()
                  : -infinity};
}

bool isWithin(const PerLimit& overshoots) {
    return *std::max_element(overshoots.begin(), overshoots.end()) <= 0;
}

Series raisedBy(const Series& series, double amount, int steps) {
    if (series.isConstant())
        return series.constant + amount;
    Values values = series.expand(steps);
    for (double& value : values)
        value += amount;
    return Series(std::move(values));
}

void addToRunningCost(Generator& unit, const Rates& rates) {
    if (unit.costCurve.empty()) {
        unit.costPerHour += rates.perHour;
        unit.costPerKwh += rates.perKwh;
    }
    for (CostPoint& point : unit.costCurve)
        point.costPerHour += rates.at(point.kw);
}

/// Only electricity counts as unserved in a design's limits.
void surchargeSheddingOfElectricity(Case& site, double price) {
    for (Load& load : site.loads)
        load.shedCostPerKwh += isElectric(site, load.bus) ? price : 0;
    for (FlexibleLoad& load : site.flexibleLoads)
        load.shedCostPerKwh += load.mayMiss() && isElectric(site, load.bus) ? price : 0;
    for (Generator& block : site.generators)
        if (!block.isEquipment() && isElectric(site, block.bus))
            addToRunningCost(block, {.perKwh = price});
}

/// The limit is  non-renewable ≤ (1 − share) × delivered,  so a kWh that is delivered earns a part of the price. What a
/// converter would earn so is left to the last dispatch, which has the limit as a row.
void priceNonRenewableEnergy(Case& site, double price) {
    const double perDeliveredKwh = price * (1 - site.limits.minRenewableShare.value_or(0));
    for (Generator& unit : site.generators)
        addToRunningCost(unit, Rates().plus(shareRatesOf(site, unit).nonRenewable, price));
    for (Converter& converter : site.converters)
        converter.costPerKwh += price * shareRatesOf(site, converter).front().nonRenewable.perKwh;
    for (Grid& connection : site.grids) {
        if (!isElectric(site, connection.bus))
            continue;
        connection.importFeePerKwh = raisedBy(connection.importFeePerKwh, price, site.time.steps);
        connection.exportFeePerKwh = raisedBy(connection.exportFeePerKwh, -perDeliveredKwh, site.time.steps);
    }
    surchargeSheddingOfElectricity(site, perDeliveredKwh);
}

Case withLimitsPriced(const Case& site, const PerLimit& prices) {
    const bool isCombined = site.settings.objective == Objective::Combined;
    Case priced =
        withRanksPriced(site, {.perUnservedKwh = 0,
                               .perKg = prices[EmissionsAmount] + (isCombined ? site.settings.emissionPricePerKg : 0),
                               .countsMoney = true,
                               .perLostKwh = isCombined ? site.settings.lossPricePerKwh : 0});
    surchargeSheddingOfElectricity(priced, prices[UnservedAmount]);
    for (Fuel& fuel : priced.fuels)
        fuel.pricePerUnit += prices[FuelAmount];
    if (prices[NonRenewableAmount] > 0)
        priceNonRenewableEnergy(priced, prices[NonRenewableAmount]);
    return priced;
}

/// The prices between which one limit's own lies.
struct PriceBracket {
    double highest = 0;
    double tooLow = 0;
    double enough = infinity;

    /// The price to try after this one.
    double after(double price, bool isBroken) {
        if (price == 0 && !isBroken)
            return 0;
        (isBroken ? tooLow : enough) = price;
        // Another limit's price has moved this one's.
        if (enough <= tooLow)
            (isBroken ? enough : tooLow) = isBroken ? infinity : 0;
        if (!std::isfinite(enough))
            return highest;
        return std::sqrt(std::max(tooLow, lowestShareOfHighest * highest) * enough);
    }
};

/// The first step from `wanted` on at which two schedules have had the same statuses for `steadySteps`, so that a
/// change from one to the other breaks no unit's times.
int stepToSpliceAt(const Case& site, const Schedule& first, const Schedule& second, int wanted, int steadySteps) {
    int alikeSteps = 0;
    for (int step = std::max(0, wanted - steadySteps); step < first.steps; ++step) {
        if (alikeSteps >= steadySteps)
            return step;
        bool isAlike = true;
        for (int unit = 0; unit < unitCountOf(first); ++unit)
            isAlike &=
                !isSwitchedUnit(site, unit) || statusOfUnit(first, unit)[step] == statusOfUnit(second, unit)[step];
        alikeSteps = isAlike ? alikeSteps + 1 : 0;
    }
    return wanted;
}

class LimitSteering {
public:
    LimitSteering(const Result& cheapest, const SolveOptions& options)
        : site_(cheapest.inputs), options_{options.threads, options.shouldStop, {}, false}, goal_(goalOfLimits(site_)),
          limited_(withShareLimit(site_)), budget_{.gap = site_.solver.gap,
                                                   .shouldStop = options.shouldStop,
                                                   .mostNodes = mostSteeringNodes},
          broken_(judged(cheapest.schedule)), bound_(cheapest.bound.value_or(-infinity)) {}

    bool isNeeded() const { return !isWithin(broken_.overshoots); }

    Plan run(bool searchesWhole) {
        if (!needsCommitment(site_))
            return solveAsLinearProblem();
        const bool isSettled = searchesWhole && isSearchedWhole(site_) && searchWhole();
        if (!isSettled) {
            searchPrices();
            dispatchCommitments();
        }
        best_.ending = Ending::Stopped;
        best_.bound = bound_;
        return best_;
    }

private:
    struct Judged {
        Schedule schedule;
        Accounts accounts;
        PerLimit overshoots;
    };

    Judged judged(Schedule schedule) const {
        Accounts accounts = priceSchedule(site_, schedule);
        const PerLimit overshoots = overshootsOf(site_, goal_, accounts);
        return {std::move(schedule), std::move(accounts), overshoots};
    }

    void offer(Plan plan) {
        if (plan.valid && plan.value < best_.value)
            best_ = std::move(plan);
    }

    /// Returns whether nothing is left to find.
    bool searchWhole() {
        Plan whole = Optimiser(limited_, solver_, budget_).optimise(goal_, nullptr);
        if (whole.ending == Ending::Infeasible)
            return true;
        bound_ = std::max(bound_, whole.bound);
        offer(std::move(whole));
        return relativeGap(best_.value, bound_) <= gapOfSettledSteering;
    }

    /// Being on costs these units nothing, so holding them on takes the binaries away and loses no schedule.
    Plan solveAsLinearProblem() {
        Instance alwaysOn = limited_;
        for (Generator& unit : alwaysOn.generators)
            unit.commitment.mustRun = true;
        return Optimiser(alwaysOn, solver_, budget_).optimise(goal_, nullptr);
    }

    std::array<PriceBracket, LimitedAmounts> firstBrackets() const {
        const Accounts& accounts = broken_.accounts;
        double perKwh = std::abs(accounts.netCost()) / std::max(1.0, accounts.deliveredKwh());
        for (const Load& load : site_.loads)
            perKwh = std::max(perKwh, load.shedCostPerKwh);
        for (const FlexibleLoad& load : site_.flexibleLoads)
            perKwh = std::max(perKwh, load.mayMiss() ? load.shedCostPerKwh : 0);
        perKwh *= highestOverShedding;
        const double burntKwh = std::max(accounts.nonRenewableKwh, accounts.deliveredKwh() - accounts.renewableKwh);
        const auto perUnitOf = [&](double amount) {
            return amount > 0 && burntKwh > 0 ? perKwh * burntKwh / amount : perKwh;
        };
        const double renewableShare = site_.limits.minRenewableShare.value_or(1);
        return {{{sheddingOverOthers * perKwh},
                 {perUnitOf(accounts.fuelUsed())},
                 {perUnitOf(accounts.emissionsKg)},
                 {renewableShare > 0 ? perKwh / renewableShare : perKwh}}};
    }

    /// What the room under the limits is worth at these prices. Cost less that is a Lagrangian bound.
    static double worthOfRoom(const PerLimit& prices, const PerLimit& overshoots) {
        double worth = 0;
        for (int limit = 0; limit < LimitedAmounts; ++limit)
            worth -= prices[limit] > 0 ? prices[limit] * overshoots[limit] : 0;
        return worth;
    }

    /// Leaves the last schedules on each side of the limits in `broken_` and `kept_`.
    void searchPrices() {
        std::array<PriceBracket, LimitedAmounts> brackets = firstBrackets();
        PerLimit prices{};
        PerLimit overshoots = broken_.overshoots;
        for (int round = 0; round < mostPriceRounds; ++round) {
            const PerLimit before = prices;
            for (int limit = 0; limit < LimitedAmounts; ++limit)
                prices[limit] = brackets[limit].after(prices[limit], overshoots[limit] > 0);
            if (prices == before)
                return;
            Result result = solve(withLimitsPriced(site_, prices), options_);
            if (!result.isWhole())
                return;

            Judged found = judged(std::move(result.schedule));
            overshoots = found.overshoots;
            const double cost = found.accounts.netCost();
            if (!isWithin(overshoots)) {
                broken_ = std::move(found);
                continue;
            }
            if (!kept_ || cost < kept_->accounts.netCost())
                kept_ = std::move(found);
            if (worthOfRoom(prices, overshoots) <= negligibleRoomShare * std::abs(cost))
                return;
        }
    }

    /// It begins as the schedule that keeps the limits, and ends as the cheaper one for as long as they allow.
    Schedule splicedCommitment() const {
        double keptShare = 0;
        for (int limit = 0; limit < LimitedAmounts; ++limit)
            if (const double over = broken_.overshoots[limit]; over > 0)
                keptShare = std::max(keptShare, over / (over - kept_->overshoots[limit]));
        const int steps = site_.time.steps;
        const int wanted = std::min(steps, static_cast<int>(std::ceil((keptShare + spliceMargin) * steps)));
        double longestHours = 0;
        for (const Generator& unit : unitsOf(site_))
            longestHours = std::max({longestHours, unit.commitment.minUpHours, unit.commitment.minDownHours});
        const int splice =
            stepToSpliceAt(site_, kept_->schedule, broken_.schedule, wanted, site_.time.stepsIn(longestHours));

        Schedule spliced = sliceSchedule(kept_->schedule, {0, splice});
        appendSchedule(spliced, sliceSchedule(broken_.schedule, {splice, steps}));
        return spliced;
    }

    Plan dispatched(const Schedule& commitment) {
        return Optimiser(limited_, solver_, budget_).dispatch(commitment, goal_, Fix::Commitment);
    }

    int limitsInForce() const {
        const PerLimit& overshoots = broken_.overshoots;
        return static_cast<int>(
            std::count_if(overshoots.begin(), overshoots.end(), [](double over) { return over > -infinity; }));
    }

    void dispatchCommitments() {
        // One limit that its highest price cannot meet is out of reach. Several may only have worked against each
        // other.
        if (!kept_) {
            if (limitsInForce() > 1)
                offer(dispatched(broken_.schedule));
            return;
        }
        offer(Optimiser(limited_, solver_, budget_).judge(kept_->schedule, goal_));
        const double mostSaving = kept_->accounts.netCost() - broken_.accounts.netCost();
        if (best_.valid && mostSaving <= negligibleRoomShare * std::abs(best_.value))
            return;
        Plan spliced = dispatched(splicedCommitment());
        const bool isShort = site_.time.steps <= mostStepsSearchedWhole;
        if (!spliced.valid || isShort) {
            offer(dispatched(broken_.schedule));
            offer(dispatched(kept_->schedule));
        }
        offer(std::move(spliced));
    }

    const Case& site_;
    const SolveOptions options_;
    const Goal goal_;
    const Instance limited_;
    const Budget budget_;
    ProcessSolver solver_;
    Judged broken_;
    std::optional<Judged> kept_;
    double bound_;
    Plan best_;
};

} // namespace

Goal goalOfLimits(const Case& site) {
    const double shareOfYear = site.time.hours() / hoursPerYear;
    const double demandKwh = firmElectricDemandKwh(site);
    return {.maxUnservedKwh = site.limits.maxUnservedShare ? *site.limits.maxUnservedShare * demandKwh : infinity,
            .maxEmissionsKg = shareOfYear * site.limits.maxEmissionsKgPerYear.value_or(infinity),
            .maxFuel = shareOfYear * site.limits.maxFuelPerYear.value_or(infinity),
            .capsEveryCarrier = false};
}

Case withShareLimit(Case site) {
    site.settings.minRenewableShare =
        std::max(site.settings.minRenewableShare, site.limits.minRenewableShare.value_or(0));
    return site;
}

Result solveWithinLimits(const Case& site, const SolveOptions& options, bool searchesWhole) {
    Result cheapest = solve(site, options);
    if (!cheapest.isWhole() || !hasYearlyLimits(site) || isRule(site.solver.method) || isRanked(site))
        return cheapest;
    const Stopwatch clock;
    LimitSteering steering(cheapest, options);
    if (!steering.isNeeded())
        return cheapest;
    Plan plan = steering.run(searchesWhole);
    if (!plan.valid)
        return cheapest;

    Result steered;
    steered.inputs = cheapest.inputs;
    steered.seconds = cheapest.seconds + clock.seconds();
    adoptPlan(steered, std::move(plan), needsCommitment(site) ? Engine::Guided : Engine::Milp);
    steered.solverIssues = {{Severity::Note,
                             phrase("This schedule is held to the design's limits. Solved again for cost alone, the "
                                    "same plant would break them."),
                             "limits"}};
    verify(steered);
    return steered;
}

bool isSearchedWhole(const Case& site) {
    return site.time.steps <= mostStepsSearchedWhole && needsCommitment(site);
}

bool isHeldToLimits(const ResultSummary& result) {
    return std::any_of(result.solverIssues.begin(), result.solverIssues.end(),
                       [](const Issue& issue) { return issue.section == "limits"; });
}

} // namespace mgs
