#include "core/scheduling/exact/optimiser.h"

#include "core/model/tariff_calendar.h"
#include "core/verification/checker.h"
#include "core/verification/tariff_bill.h"

namespace mgs {
namespace {

constexpr int mostRounds = 60;
constexpr int mostAcRounds = 8;
constexpr int mostDispatchRounds = 25;
constexpr int mostElasticRounds = 12;
constexpr int mostElasticSearches = 3;
constexpr int mostTariffRounds = 5;
constexpr int tariffNodes = 200;
/// After a cancel, the last incumbent gets this long to become a checked and priced schedule.
constexpr double graceSeconds = 0.5;

bool sameCommitment(const Schedule& left, const Schedule& right) {
    return std::equal(left.generators.begin(), left.generators.end(), right.generators.begin(), right.generators.end(),
                      [](const GeneratorSchedule& one, const GeneratorSchedule& other) { return one.on == other.on; });
}

void roundStatuses(Schedule& schedule) {
    for (GeneratorSchedule& plan : schedule.generators)
        for (double& on : plan.on)
            on = on > 0.5 ? 1 : 0;
}

void keepBetter(Plan& best, Plan candidate) {
    if (candidate.schedule.steps == 0 || (best.valid && (!candidate.valid || candidate.value >= best.value)))
        return;
    best.schedule = std::move(candidate.schedule);
    best.valid = candidate.valid;
    best.value = candidate.value;
}

} // namespace

double valueOf(const Goal& goal, const Accounts& accounts) {
    return goal.cost * accounts.netCost() + goal.unserved * accounts.unservedKwh +
           goal.emissions * accounts.emissionsKg + goal.losses * accounts.lossesKwh;
}

Optimiser::Optimiser(const Instance& site, Solver& solver, const Budget& budget, UnitForm form)
    : site_(site), solver_(solver), budget_(budget), form_(form), refinements_(initialRefinements(site, budget.gap)) {}

Plan Optimiser::judge(Schedule schedule, const Goal& goal) const {
    Plan plan;
    plan.ending = Ending::Solved;
    plan.valid = passes(checkSchedule(site_, schedule));
    if (plan.valid)
        plan.value = valueOf(goal, priceSchedule(site_, schedule)) + goal.cost * site_.costOfEnding(schedule);
    plan.schedule = std::move(schedule);
    return plan;
}

Plan Optimiser::dispatch(Schedule guide, const Goal& goal, Fix fix) {
    Plan best;
    for (OperatingPoint& point : refinements_.operatingPoints)
        point.strays = 0;
    for (int round = 0; round < mostDispatchRounds; ++round) {
        if (budget_.isSpent() && !grace_)
            grace_ = Budget{budget_.gap, graceSeconds};
        Model model(site_, refinements_, {goal, &guide, fix});
        const Solution solution = solver_.solve(model.problem, grace_.value_or(budget_).job(budget_.gap / 10));
        if (solution.ending == Ending::Stopped && !grace_ && (budget_.isSpent() || !budget_.mostNodes))
            continue;
        best.ending = solution.ending;
        best.failure = solution.failure;
        if (!solution.exists())
            break;
        guide = model.read(solution);
        const Shortcomings found = refine(refinements_, site_, guide, budget_.gap);
        if (!found.any() && model.problem.hasIntegers()) {
            // Prices come from a linear problem, so the choices just made are fixed for one more pass.
            fix = Fix::Everything;
            continue;
        }
        Plan candidate = judge(guide, goal);
        if (!found.any() && candidate.valid) {
            candidate.prices = model.shadowPrices(solution, true);
            return candidate;
        }
        keepBetter(best, std::move(candidate));
        if (!found.any())
            break;
    }
    return best;
}

bool Optimiser::needsWarmUp() const {
    const Settings& settings = site_.settings;
    const bool limited =
        std::any_of(site_.lines.begin(), site_.lines.end(), [](const Line& line) { return line.limitKva.has_value(); });
    return settings.network == NetworkModel::Ac ||
           (settings.network == NetworkModel::Dc && settings.enforceNetworkLimits && limited);
}

Plan Optimiser::relax(const Goal& goal, bool keepsTariffs) {
    Plan plan;
    for (int round = 0; round < (keepsTariffs ? mostTariffRounds : 3); ++round) {
        Model model(site_, refinements_,
                    {goal, round > 0 && keepsTariffs ? &plan.schedule : nullptr, Fix::Nothing, {}, form_});
        model.problem.relax(keepsTariffs ? "tariff" : "");
        const bool branches = model.problem.hasIntegers();
        SolverJob job = budget_.job(branches ? budget_.gap / 3 : 0);
        job.startFromHints = round > 0;
        job.mostNodes = tariffNodes;
        Solution solution = solver_.solve(model.problem, job);
        const double bound = branches ? solution.bound : solution.objective;
        if (branches && solution.exists()) {
            model.problem.fixIntegers(solution.values);
            solution = solver_.solve(model.problem, budget_.job(0));
        }
        if (!solution.exists() && round > 0 && solution.ending != Ending::Infeasible)
            break;
        plan.ending = solution.ending;
        plan.failure = solution.failure;
        if (!solution.exists())
            return branches && solution.ending == Ending::Stopped && !budget_.isSpent() ? relax(goal) : plan;
        plan.schedule = model.read(solution);
        plan.bound = site_.settings.network == NetworkModel::Ac ? bound : std::max(plan.bound, bound);
        plan.prices = model.shadowPrices(solution, branches);
        double underpriced = -model.tariffBills.valueAt(solution.values);
        for (size_t grid = 0; grid < site_.grids.size() && keepsTariffs; ++grid)
            underpriced +=
                sumOfBills(billTariff(site_.grids[grid].tariff, plan.schedule.grids[grid], site_.time)).total();
        const auto cuts = refinements_.tierCuts;
        // Only the network is learnt from a relaxation: its stores waste energy where no real schedule would.
        auto storageModes = refinements_.storageModes;
        const size_t limitedLines = refinements_.limitedLines.size();
        const bool strayed = refine(refinements_, site_, plan.schedule, budget_.gap).rules;
        refinements_.storageModes = std::move(storageModes);
        if (keepsTariffs && underpriced > budget_.gap / 2 * std::abs(bound) && cuts != refinements_.tierCuts)
            continue;
        if (site_.settings.network == NetworkModel::Ac ? !strayed : limitedLines == refinements_.limitedLines.size())
            break;
    }
    return plan;
}

bool Optimiser::findFeasiblePoint(const Goal& goal) {
    const Goal capsOnly{.cost = 0, .maxUnservedKwh = goal.maxUnservedKwh, .maxEmissionsKg = goal.maxEmissionsKg};
    const std::vector<OperatingPoint> before = refinements_.operatingPoints;
    for (int round = 0; round < mostElasticRounds; ++round) {
        // The loss term must stay small beside the breaches.
        for (OperatingPoint& point : refinements_.operatingPoints) {
            point.energyPrice = 0.01;
            point.strays = 0;
            point.resolution = 1;
        }
        Model model(site_, refinements_, {.goal = capsOnly, .breachPenalty = 1, .unitForm = form_});
        const Solution solution = solver_.solve(model.problem, budget_.job(0.01));
        if (!solution.exists())
            return false;
        Schedule schedule = model.read(solution);
        roundStatuses(schedule);
        const bool holds = std::all_of(model.breaches.begin(), model.breaches.end(), [&](const Breach& breach) {
            return breach.amount.valueAt(solution.values) < 1e-7;
        });
        if (holds) {
            for (size_t step = 0; step < before.size(); ++step)
                refinements_.operatingPoints[step].energyPrice = before[step].energyPrice;
            return true;
        }
        if (!refine(refinements_, site_, schedule, budget_.gap).rules)
            return false;
    }
    return false;
}

void Optimiser::tryLenientLosses(Plan& best, const Goal& goal, double gap) {
    const bool hasLeastOutput = std::any_of(site_.generators.begin(), site_.generators.end(),
                                            [](const Generator& unit) { return unit.minKw > 0; });
    for (int round = 0;
         round < mostElasticSearches && hasLeastOutput && priceSchedule(site_, best.schedule).unservedKwh > 1e-3;
         ++round) {
        Model model(site_, refinements_, {goal, &best.schedule, Fix::Nothing, {}, form_, {}, infinity, true});
        const Solution solution = solver_.solve(model.problem, budget_.job(gap));
        if (solution.ending != Ending::Solved)
            return;
        Schedule found = model.read(solution);
        roundStatuses(found);
        if (sameCommitment(found, best.schedule))
            return;
        refine(refinements_, site_, found, budget_.gap);
        Plan candidate = dispatch(std::move(found), goal, Fix::Commitment);
        if (!candidate.valid || candidate.value >= best.value)
            return;
        best.bound = candidate.value - (solution.objective - solution.bound);
        keepBetter(best, std::move(candidate));
    }
}

Plan Optimiser::optimise(const Goal& goal, const Schedule* start) {
    const bool ac = site_.settings.network == NetworkModel::Ac;
    const bool curved = std::any_of(site_.generators.begin(), site_.generators.end(),
                                    [](const Generator& unit) { return unit.costPerKw2h != 0; });
    const bool tiered = std::any_of(site_.grids.begin(), site_.grids.end(),
                                    [](const Grid& connection) { return connection.tariff.hasEnergyTiers(); });
    const double target = std::max(budget_.gap, curved || tiered ? 1e-7 : 0);
    // Linearisation takes its share of the gap.
    double solverGap = curved || ac ? 0.7 * target : target;
    if (needsWarmUp())
        relax(goal);
    Plan best;
    int elasticSearches = 0;
    for (int round = 0; round < (ac ? mostAcRounds : mostRounds); ++round) {
        const Schedule* guide = best.valid ? &best.schedule : start;
        Model model(site_, refinements_, {goal, guide, Fix::Nothing, {}, form_});

        SolverJob job = budget_.job(solverGap);
        job.startFromHints = guide != nullptr;
        if (budget_.onProgress)
            job.onProgress = [&](double objective, double bound) {
                budget_.onProgress(std::min(objective, best.value), ac ? bound : std::max(bound, best.bound));
            };
        const Solution solution = solver_.solve(model.problem, job);
        best.ending = solution.ending;
        best.failure = solution.failure;
        if (ac && solution.ending == Ending::Infeasible && !best.valid && elasticSearches++ < mostElasticSearches &&
            findFeasiblePoint(goal))
            continue;
        if (!solution.exists()) {
            if (!ac)
                best.bound = std::max(best.bound, solution.bound);
            break;
        }
        // Each AC model is a different approximation, so only the latest bound counts.
        best.bound = ac ? solution.bound : std::max(best.bound, solution.bound);
        Schedule found = model.read(solution);
        roundStatuses(found);
        const bool repeated = best.valid && sameCommitment(found, best.schedule);
        const bool refined = refine(refinements_, site_, found, budget_.gap).any();
        const double before = best.value;
        Plan candidate = dispatch(found, goal, Fix::Everything);
        keepBetter(best, candidate.valid ? std::move(candidate) : judge(std::move(found), goal));

        if (ac && best.valid &&
            (repeated || best.value >= before || best.bound > best.value + target * std::abs(best.value))) {
            // The model has nothing better to offer near this schedule, so the gap is the one within the model.
            if (round == 0 && solution.ending == Ending::Solved)
                continue;
            best.bound = best.value - (solution.objective - solution.bound);
        }
        if (solution.ending != Ending::Solved || (best.valid && best.gap() <= target + 1e-9))
            break;
        if (!refined && (solverGap == 0 || (!best.valid && !ac)))
            break;
        if (!refined)
            solverGap = solverGap > 1e-8 ? solverGap / 4 : 0;
    }
    if (ac && best.valid && best.ending == Ending::Solved)
        tryLenientLosses(best, goal, solverGap);
    if (best.valid) {
        best.bound = std::min(best.bound, best.value);
        if (best.ending != Ending::Crashed)
            best.ending = best.gap() <= target + 1e-9 ? Ending::Solved : Ending::Stopped;
    }
    return best;
}

/// Small enough that all the money in the case weighs a thousandth of the quantity.
double Optimiser::tieBreakingWeight(const Goal& quantity) {
    const Plan cheapest = relax({});
    if (cheapest.schedule.steps == 0)
        return 0;
    const Accounts accounts = priceSchedule(site_, cheapest.schedule);
    double turnover = 1;
    for (const double cost : accounts.costByStep)
        turnover += std::abs(cost);
    return 1e-3 * std::max(1.0, valueOf(quantity, accounts)) / turnover;
}

Plan Optimiser::optimise(const Schedule* start) {
    const Settings& settings = site_.settings;
    const bool ac = settings.network == NetworkModel::Ac;
    if (settings.objective == Objective::Cost || settings.objective == Objective::Combined)
        return optimise(Goal{}, start);

    const auto cap = [](double value) { return value + 1e-8 * std::abs(value) + (value > 0 ? 1e-6 : 0); };
    Goal quantity{.maxUnservedKwh = 0};
    if (settings.objective == Objective::Emissions || ac) {
        quantity.cost = 0;
        (settings.objective == Objective::Emissions ? quantity.emissions : quantity.losses) = 1;
    }
    // An AC model moves a little between solves, so it cannot hold the quantity exactly while cost is minimised.
    // There, cost breaks ties instead.
    Goal second = quantity;
    if (ac)
        second.cost = tieBreakingWeight(quantity);
    // Most cases need shed nothing, which saves the first stage.
    Plan plan = optimise(second, start);
    if (plan.ending == Ending::Infeasible) {
        Plan leastUnserved = optimise({.cost = 0, .unserved = 1, .losses = ac ? 0.01 : 0}, start);
        if (!leastUnserved.valid)
            return leastUnserved;
        second.maxUnservedKwh = cap(priceSchedule(site_, leastUnserved.schedule).unservedKwh) * (ac ? 1.002 : 1);
        plan = optimise(second, &leastUnserved.schedule);
        if (!plan.valid) {
            plan = judge(std::move(leastUnserved.schedule), quantity);
            plan.ending = Ending::Stopped;
        }
    }
    if (ac && plan.valid) {
        const double gap = plan.gap();
        plan.value = valueOf(quantity, priceSchedule(site_, plan.schedule));
        plan.bound = std::isfinite(gap) ? plan.value * (1 - gap) : -infinity;
    }
    if (!plan.valid || plan.ending != Ending::Solved || ac || quantity.cost == 1)
        return plan;
    Goal cheapest{.maxUnservedKwh = second.maxUnservedKwh};
    cheapest.maxEmissionsKg = cap(plan.value);
    Plan last = optimise(cheapest, &plan.schedule);
    if (last.ending != Ending::Solved && budget_.isSpent())
        plan.ending = Ending::Stopped;
    if (last.valid) {
        plan.value = valueOf(quantity, priceSchedule(site_, last.schedule));
        plan.bound = std::min(plan.value, plan.bound);
        plan.schedule = std::move(last.schedule);
    }
    return plan;
}

} // namespace mgs
