// A long horizon that the dynamic programme cannot solve alone. Its relaxation gives a bound and a guide. Then come,
// until the gap is met: commitments from the programme under that guide, the whole MILP if it is small, and windows.
#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/peak_search.h"
#include "core/scheduling/long/rationing.h"
#include "core/scheduling/long/rolling.h"

#include <numeric>

namespace mgs {

namespace {

/// Steps × (1 + generators) up to which the whole MILP is tried, and that size × the nodes that it is given.
constexpr double mostWholeSize = 6000;
constexpr double wholeEffort = 4e5;
/// A schedule this near its bound is not worth minutes of windows.
constexpr double closeEnough = 0.01;
/// For a dispatch, whose only integers are the few that keep charging and discharging apart, and for a window.
constexpr int briefNodes = 50;
constexpr int priceSearchRounds = 4;

class LongSolve {
public:
    LongSolve(Result& result, const Plan& known, bool programmeHelps, const SolveOptions& options, const Budget& budget)
        : result_(result), site_(result.inputs), options_(options), budget_(budget), brief_(withNodes(briefNodes)),
          optimiser_(site_, solver_, brief_, UnitForm::Transitions), isAc_(site_.settings.network == NetworkModel::Ac),
          isRanked_(isRanked(site_)), programmeHelps_(programmeHelps),
          mustRoll_(site_.solver.horizon == Horizon::Rolling || site_.solver.method != Method::Milp),
          bound_(known.bound) {
        if (known.valid)
            consider(known, Engine::Programme);
        else if (known.schedule.steps > 0)
            tryCommitment(known.schedule, Engine::Guided);
    }

    void run() {
        // The programme has then bounded the case more closely than a relaxation would.
        if (!isDone() && !(best_.valid && gap() <= closeEnough && !isSmall()))
            relax();
        if (guide_.ending == Ending::Infeasible)
            return explainFailure(result_, site_, guide_, solver_, budget_);
        if (!mustRoll_ && !isAc_) {
            searchUnderGuide();
            tryWhole();
        }
        if (!isDone() && !(best_.valid && gap() <= closeEnough) && !tryWindows())
            return;
        if (mustRoll_)
            raiseBound();
        if (best_.valid && site_.settings.objective == Objective::Emissions && !std::isfinite(bound_))
            bound_ = emissionsBound(site_, best_.schedule, solver_, budget_);
        if (!best_.valid)
            return explainFailure(result_, site_, guide_, solver_, budget_);
        best_.bound = bound_;
        best_.ending = Ending::Stopped;
        adoptPlan(result_, std::move(best_), engine_);
    }

private:
    double size() const { return site_.time.steps * (1.0 + countOf(site_.generators)); }
    bool isSmall() const { return size() <= mostWholeSize; }
    double gap() const { return relativeGap(best_.value, bound_); }
    bool isDone() const { return budget_.isSpent() || (best_.valid && gap() <= budget_.gap); }

    void report() const {
        if (options_.onProgress)
            options_.onProgress({best_.value, bound_});
    }

    void consider(Plan plan, Engine engine) {
        if (!plan.valid)
            return;
        const Accounts accounts = priceSchedule(site_, plan.schedule);
        const Objective objective = site_.settings.objective;
        plan.value = objective == Objective::Emissions         ? accounts.emissionsKg
                     : objective == Objective::Losses && isAc_ ? accounts.lossesKwh
                                                               : accounts.netCost();
        const double moreShedKwh = isRanked_ && best_.valid ? accounts.unservedKwh - unservedKwh_ : 0;
        if (moreShedKwh > 1e-4 || (moreShedKwh > -1e-4 && plan.value > best_.value + 1e-9 * std::abs(plan.value)))
            return;
        best_ = std::move(plan);
        unservedKwh_ = accounts.unservedKwh;
        engine_ = engine;
        report();
    }

    /// The best dispatch of the whole horizon for these statuses, which also gives its true prices.
    void tryCommitment(const Schedule& statuses, Engine engine) {
        if (statuses.steps == 0 || budget_.isSpent())
            return;
        Statuses tried;
        for (const GeneratorSchedule& unit : statuses.generators)
            tried.push_back(unit.on);
        if (contains(tried_, tried))
            return;
        tried_.push_back(tried);

        if (isRanked_)
            consider(Optimiser(withStatuses(site_, tried), solver_, brief_, UnitForm::Transitions).optimise(), engine);
        else
            consider(optimiser_.dispatch(statuses, {}, Fix::Commitment), engine);
    }

    Budget withNodes(int nodes) const {
        Budget limited = budget_;
        limited.mostNodes = nodes;
        return limited;
    }

    void relax() {
        report();
        // With no units to commit, the relaxation is nearly all of the work.
        guide_ =
            relaxWhole(site_, solver_, budget_.part(budget_.secondsLeft() * (site_.generators.empty() ? 0.9 : 0.5)));
        bound_ = std::max(bound_, guide_.bound);
        report();
    }

    /// A unit runs wherever the guide uses it, as nearly as its times on and off allow.
    Schedule roundedGuide() const {
        Schedule rounded = guide_.schedule;
        for (int index = 0; index < countOf(site_.generators); ++index)
            rounded.generators[index].on =
                wholeStatus(site_.generators[index], site_.time, rounded.generators[index].on, 1e-6);
        return rounded;
    }

    /// The store that moves the most energy is the one that commitment turns on.
    int busiestStore(const Schedule& schedule) const {
        const std::vector<int> stores = workingStores(site_);
        return *std::max_element(stores.begin(), stores.end(), [&](int left, int right) {
            const auto cycling = [&](int index) { return sumOf(schedule.storage[index].dischargeKw); };
            return cycling(left) < cycling(right);
        });
    }

    Decoupling decouplingWith(const ShadowPrices& prices, const Schedule* followed) const {
        if (hasAlikeStores(site_))
            return {followed != nullptr ? Decoupling::Stores::Merged : Decoupling::Stores::MergedWithWaste, 0, &prices,
                    followed};
        return {Decoupling::Stores::OneKept, busiestStore(guide_.schedule), &prices, followed};
    }

    bool canBound() const {
        return programmeHelps_ && guide_.schedule.steps > 0 && (!site_.generators.empty() || hasTariff(site_)) &&
               std::all_of(guide_.prices.bills.begin(), guide_.prices.bills.end(),
                           [](const BillPrices& bill) { return bill.neverExceedBill; });
    }

    /// Prices in place of what ties steps together give a bound that, unlike the relaxation's, counts whole units.
    void raiseBound() {
        if (!canBound())
            return;
        const auto boundAt = [&](const Decoupling& decoupling) {
            const double bound = isDone() ? -infinity : commitByProgramme(site_, decoupling, budget_, true).bound;
            bound_ = std::max(bound_, bound);
            report();
            return bound;
        };
        const ShadowPrices& other = best_.prices.energy.size() + best_.prices.peak.size() +
                                                best_.prices.shifted.size() + best_.prices.fuel.size() >
                                            0
                                        ? best_.prices
                                        : guide_.prices;
        // The bound is concave along the line from the relaxation's prices to the dispatch's, and mostly peaks near one
        // end.
        double weight = 0;
        double highest = boundAt(decouplingWith(guide_.prices, nullptr));
        double stride = 0.5;
        for (int round = 0; round < priceSearchRounds && &other != &guide_.prices; ++round, stride /= 2)
            if (const double bound = boundAt(decouplingWith(guide_.prices.blend(other, weight + stride), nullptr));
                bound > highest) {
                highest = bound;
                weight += stride;
            }
    }

    void searchUnderGuide() {
        if (guide_.schedule.steps == 0 || isDone())
            return;
        // Where the relaxation is already whole, it is the answer.
        const Schedule rounded = roundedGuide();
        if (Plan plan = optimiser_.judge(rounded, {});
            !isRanked_ && plan.valid && relativeGap(plan.value, guide_.bound) <= 1e-7)
            return consider(std::move(plan), Engine::Milp);
        if (site_.generators.empty() && hasTariff(site_) && !isRanked_) {
            // The guide has already chosen the tiers, and shows which way power flows.
            consider(optimiser_.judge(rounded, {}), Engine::Milp);
            if (!isDone())
                consider(optimiser_.dispatch(rounded, {}, Fix::Everything), Engine::Milp);
            raiseBound();
        }
        if (programmeHelps_ && !site_.generators.empty()) {
            if (!hasAlikeStores(site_) && canPoolStores(site_)) {
                const Plan pooled = commitByProgramme(site_, {Decoupling::Stores::Pooled, 0, &guide_.prices}, budget_);
                bound_ = std::max(bound_, pooled.bound);
                pooled_ = pooled.schedule;
            }
            tryCommitment(commitByProgramme(site_, decouplingWith(guide_.prices, &guide_.schedule), budget_).schedule,
                          Engine::Guided);
            if (hasTankInUse(site_) && !isRanked_ && !isDone())
                tryRationing();
            raiseBound();
            if (!isDone())
                tryCommitment(pooled_, Engine::Guided);
            if (!isDone() && best_.valid)
                tryCommitment(
                    commitByProgramme(site_, decouplingWith(guide_.prices, &best_.schedule), budget_).schedule,
                    Engine::Guided);
        }
        if (!isDone() && !(best_.valid && gap() <= closeEnough))
            tryCommitment(rounded, Engine::Guided);
        if (!site_.generators.empty() && !isRanked_ && !(best_.valid && gap() <= closeEnough) &&
            std::any_of(site_.grids.begin(), site_.grids.end(),
                        [](const Grid& each) { return each.tariff.hasDemandCharges() || each.contract.exists(); }))
            tryHighestPeaks();
        if (programmeHelps_ && !isRanked_ && !isDone() && best_.valid && gap() > closeEnough && canSearchPeaks(site_))
            tryCommitment(searchPeaks(site_, best_.schedule, guide_.prices, budget_), Engine::Guided);
    }

    void tryRationing() {
        const Plan rationed = rationFuel(site_, guide_, decouplingWith(guide_.prices, &guide_.schedule), budget_);
        tryCommitment(rationed.schedule, Engine::Guided);
        if (rationed.schedule.steps > 0 && canBound() && !isDone())
            bound_ = std::max(bound_,
                              commitByProgramme(site_, decouplingWith(rationed.prices, nullptr), budget_, true).bound);
    }

    /// Each unit on where the guide has it above this share of its month's highest output, or where there is no grid.
    Schedule onAtPeaks(double share, const std::vector<Span>& months) const {
        Schedule statuses = guide_.schedule;
        for (int index = 0; index < countOf(site_.generators); ++index) {
            GeneratorSchedule& plan = statuses.generators[index];
            for (const Span month : months) {
                const double mostKw = *std::max_element(plan.kw.begin() + month.begin, plan.kw.begin() + month.end);
                for (int step = month.begin; step < month.end; ++step) {
                    const bool isCutOff = std::none_of(site_.grids.begin(), site_.grids.end(), [&](const Grid& each) {
                        return isConnected(site_, each, step);
                    });
                    plan.on[step] = plan.kw[step] > 1e-6 + (isCutOff ? 0 : share * mostKw) ? 1 : 0;
                }
            }
            plan.on = wholeStatus(site_.generators[index], site_.time, plan.on, 0.5);
        }
        return statuses;
    }

    /// The relaxation shaves many low peaks with a part of a unit, at a part of its fixed cost. A whole unit pays only
    /// on the highest, if at all, so each month gets the best of several depths.
    void tryHighestPeaks() {
        const std::vector<Span> months = site_.calendar().months();
        Values least(months.size(), infinity);
        Schedule mixed = guide_.schedule;
        for (const double share : {1.0, 0.75, 0.5, 0.25}) {
            Plan plan = isDone() ? Plan() : optimiser_.dispatch(onAtPeaks(share, months), {}, Fix::Commitment);
            const Values costs = plan.valid ? priceSchedule(site_, plan.schedule).costByStep : Values();
            for (size_t at = 0; plan.valid && at < months.size(); ++at) {
                const auto [begin, end] = months[at];
                const double cost = std::accumulate(costs.begin() + begin, costs.begin() + end, 0.0);
                for (size_t index = 0; cost < least[at] && index < mixed.generators.size(); ++index)
                    std::copy_n(plan.schedule.generators[index].on.begin() + begin, end - begin,
                                mixed.generators[index].on.begin() + begin);
                least[at] = std::min(least[at], cost);
            }
            consider(std::move(plan), Engine::Guided);
        }
        for (size_t index = 0; index < mixed.generators.size(); ++index)
            mixed.generators[index].on =
                wholeStatus(site_.generators[index], site_.time, mixed.generators[index].on, 0.5);
        if (!isDone())
            tryCommitment(mixed, Engine::Guided);
    }

    void search(const Budget& effort) {
        Budget watched = effort;
        watched.onProgress = [&](double best, double bound) {
            if (options_.onProgress && !isRanked_)
                options_.onProgress({std::min(best, best_.value), std::max(bound, bound_)});
        };
        Plan plan = Optimiser(site_, solver_, watched).optimise(best_.valid ? &best_.schedule : nullptr);
        if (!plan.valid)
            guide_ = plan.ending == Ending::Infeasible || !plan.failure.empty() || !effort.mostNodes ? plan : guide_;
        if (!isRanked_ || (plan.valid && plan.ending == Ending::Solved))
            bound_ = isAc_ ? plan.bound : std::max(bound_, plan.bound);
        consider(std::move(plan), Engine::Milp);
    }

    void tryWhole() {
        const bool isNear = hasTariff(site_) && best_.valid && gap() <= closeEnough;
        if (!isDone() && (isSmall() || (site_.generators.empty() && guide_.schedule.steps > 0 && !isNear)))
            search(withNodes(static_cast<int>(wholeEffort / size())));
    }

    Plan guideWithWholeUnits() const {
        Plan guide = guide_;
        if (guide.schedule.steps == 0 || site_.generators.empty() || (!best_.valid && !programmeHelps_))
            return guide;
        const Schedule statuses =
            best_.valid ? best_.schedule
                        : commitByProgramme(site_, decouplingWith(guide_.prices, &guide_.schedule), budget_).schedule;
        for (size_t index = 0; index < statuses.generators.size(); ++index)
            guide.schedule.generators[index].on = statuses.generators[index].on;
        return guide;
    }

    /// False if the result has been settled as a part or a failure.
    bool tryWindows() {
        if (guide_.ending == Ending::Infeasible)
            return true;
        // Which hours a short tank should serve is a knapsack, whose proof may never end.

        Rolled rolled = roll(site_, guideWithWholeUnits(), options_,
                             (mustRoll_ && !hasTankInUse(site_)) || isAc_ ? budget_ : brief_);
        if (!rolled.stuckAt) {
            Plan plan = optimiser_.judge(std::move(rolled.schedule), {});
            const Schedule stitched = plan.schedule;
            plan.pricedInWindows = true;
            consider(std::move(plan), Engine::Windows);
            if (!isAc_)
                tryCommitment(stitched, Engine::Windows);
            result_.windows = best_.valid && engine_ == Engine::Windows ? rolled.windows : 1;
        }
        if (best_.valid)
            return true;
        const bool interrupted = budget_.isSpent() || !rolled.failure.failure.empty();
        if (rolled.stuckAt && (interrupted || site_.solver.method != Method::Milp)) {
            if (rolled.failure.ending == Ending::Infeasible)
                rolled.failure.ending = Ending::Stopped;
            if (!budget_.isSpent() || rolled.windows == 0)
                explainFailure(result_, *rolled.stuckAt, rolled.failure, solver_, budget_);
            result_.engine = Engine::Windows;
            result_.windows = rolled.windows;
            keepFinishedSteps(result_, std::move(rolled.schedule));
            return false;
        }
        // What one window leaves may be wrong for a later one, so only the whole horizon can say that nothing fits.
        result_.solverIssues.push_back(
            {Severity::Note, phrase("Windows found no schedule, so the whole horizon was solved as one problem."),
             "solver", "", "horizon"});
        search(budget_);
        return true;
    }

    Result& result_;
    const Instance site_;
    const SolveOptions& options_;
    const Budget& budget_;
    const Budget brief_;
    ProcessSolver solver_;
    Optimiser optimiser_;
    const bool isAc_;
    const bool isRanked_;
    const bool programmeHelps_;
    const bool mustRoll_;

    Plan guide_;
    Schedule pooled_;
    std::vector<Statuses> tried_;
    Plan best_;
    double unservedKwh_ = 0;
    Engine engine_ = Engine::Milp;
    double bound_;
};

} // namespace

void solveLong(Result& result, const Plan& known, bool programmeHelps, const SolveOptions& options,
               const Budget& budget) {
    LongSolve(result, known, programmeHelps, options, budget).run();
}

} // namespace mgs
