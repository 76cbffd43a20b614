// The linear relaxation holds every rule of a case, but lets a unit be any fraction on, and a fraction of a unit
// supports the voltage and spares losses out of proportion. So once it has priced the stores and whatever else ties
// steps together, the units are chosen whole at those prices. That gives a higher bound, and the statuses to dispatch.

#include "core/scheduling/ac/cut_relaxation.h"

#include "core/scheduling/ac/pattern_costs.h"
#include "core/scheduling/ac/pattern_path.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// The first relaxation has no losses, and the second usually has nearly all of them.
constexpr int firstRelaxations = 2;
/// If a long horizon's gap stays wide, more follow while each raises the bound by this share of that gap.
constexpr int mostFurtherRelaxations = 8;
constexpr double leastRiseShareOfGap = 0.05;
constexpr int mostPricedCommitments = 2;
constexpr int mostPathRounds = 5;
/// A path is good enough once its true patterns cost no more than this share of the gap above what was thought.
constexpr double pathShareOfGap = 0.3;
constexpr int mostCutDispatches = 3;
/// From here on, the solver is told which month each row and column belongs to.
constexpr int leastStepsInMonths = 1400;

PatternPath patternPathOf(const Plant& plant, const Schedule& statuses) {
    PatternPath path{.patterns = std::vector<unsigned>(plant.steps)};
    for (int unit = 0; unit < countOf(plant.units); ++unit)
        for (int step = 0; step < plant.steps; ++step)
            path.patterns[step] |= statuses.generators[plant.units[unit].asset].isOn(step) ? 1U << unit : 0;
    return path;
}

bool passesFailure(const PatternPath& path, const PatternCosts& table) {
    for (int step = 0; step < countOf(path.patterns); ++step)
        if (table.hasFailed(step, path.patterns[step]))
            return true;
    return false;
}

class CutRelaxation {
public:
    explicit CutRelaxation(FlowSearch& shared)
        : shared_(shared), search_(shared.search), site_(shared.site),
          refinements_(initialRefinements(site_, search_.budget.gap)) {}

    void run() {
        for (int round = 0; round < firstRelaxations; ++round)
            if (search_.isDone() || !relax())
                return;
        for (int round = 0; round < mostPricedCommitments && !isEnough(round > 0); ++round)
            commit();
        if (!isLong(site_) || isEnough(true))
            return;
        for (int round = 0; round < mostFurtherRelaxations && !isEnough(true); ++round) {
            const double boundBefore = relaxedBound_;
            if (!relax())
                return;
            const double rise = relaxedBound_ - boundBefore;
            if (rise <= leastRiseShareOfGap * (search_.incumbent.value - search_.bound))
                break;
        }
        if (!search_.isDone())
            commit();
    }

private:
    bool isEnough(bool closeWillDo) const {
        return search_.isDone() || (closeWillDo && isLong(site_) && search_.isClose());
    }

    /// Where the units have too many states to be chosen at prices, the latest statuses are rounded.
    void commit() {
        if (!hasFewPatternStates(shared_.flows.plant(), search_.budget.gap))
            return dispatch(rounded(latest_.schedule));
        const std::optional<Schedule> outline = commitAtPrices();
        if (!outline)
            return;
        shared_.offer(*outline);
        if (!search_.isDone())
            dispatch(*outline);
    }

    /// With `statuses`, the cuts are those to plan their dispatch by. Without, they are proven.
    std::vector<NetworkCut> cutsOf(int step, const Schedule* statuses) {
        std::vector<NetworkCut> cuts;
        const auto add = [&](const ProvenCut& cut, double least) {
            if (std::isfinite(least))
                cuts.push_back({cut.bus, cut.weights, least});
        };
        const double capKw = statuses != nullptr ? shared_.plannedLossCapKw(step) : infinity;
        for (int island = 0; island < countOf(shared_.flows.plant().islands(step).buses); ++island) {
            const ProvenCut least = shared_.prover.plainCut(step, island, false);
            const ProvenCut most = shared_.prover.plainCut(step, island, true);
            add(least, least.leastOfAll());
            add(most, std::max(most.leastOfAll(), -capKw));
        }
        for (const auto& [cut, running] : shared_.cutsOf(step))
            if (std::isinf(capKw))
                add(cut, statuses != nullptr ? cut.leastToPlanFor(*statuses, step) : cut.leastOfAll());
        return cuts;
    }

    /// The relaxation, or the dispatch of some statuses. Its schedule and prices become the latest.
    OptionalNumber solve(const Schedule* statuses) {
        const bool isRelaxed = statuses == nullptr;
        refinements_.networkCuts.clear();
        for (int step = 0; step < site_.time.steps; ++step)
            refinements_.networkCuts.push_back(cutsOf(step, statuses));
        Model model(
            site_, refinements_,
            {.guide = statuses, .fix = isRelaxed ? Fix::Nothing : Fix::Commitment, .unitForm = UnitForm::Transitions});
        if (isRelaxed)
            model.problem.relax();
        if (site_.time.steps >= leastStepsInMonths) {
            std::vector<int> firstSteps;
            for (const Span month : site_.calendar().months())
                firstSteps.push_back(month.begin);
            model.problem.divide(firstSteps);
        }
        const Solution solution = search_.solver.solve(model.problem, search_.fewNodes.job(search_.budget.gap));
        if (!solution.exists() || (isRelaxed && solution.ending != Ending::Solved))
            return std::nullopt;
        latest_.schedule = model.read(solution);
        if (!solution.duals.empty())
            latest_.prices = model.shadowPrices(solution, !isRelaxed);
        // A relaxation wastes energy in stores where no real schedule would.
        const auto directions = refinements_.directions;
        refine(refinements_, site_, latest_.schedule, search_.budget.gap);
        if (isRelaxed)
            refinements_.directions = directions;
        return solution.objective;
    }

    Schedule rounded(Schedule relaxed) const {
        for (size_t index = 0; index < site_.generators.size(); ++index) {
            Values& status = relaxed.generators[index].on;
            status = wholeStatus(site_.generators[index], site_.time, status, thresholds::statusOn);
        }
        return relaxed;
    }

    bool relax() {
        const OptionalNumber bound = solve(nullptr);
        if (!bound)
            return false;
        relaxedBound_ = *bound;
        search_.raiseBound(*bound);
        if (!search_.incumbent.valid)
            shared_.offer(rounded(latest_.schedule));
        Schedule trial = latest_.schedule;
        for (int step = 0; step < site_.time.steps && !search_.budget.isSpent(); ++step)
            shared_.learnAt(trial, step);
        return true;
    }

    /// An outline that takes the losses too lightly fails, or sheds load. Its flows give the cuts for another try.
    void dispatch(const Schedule& statuses) {
        for (int round = 0; round < mostCutDispatches; ++round)
            if (!solve(&statuses) || shared_.offer(latest_.schedule))
                return;
    }

    /// Solves the patterns of a path. Returns by how much its cost has risen.
    double refineAlong(const PatternPath& path, PatternCosts& table) const {
        double rise = 0;
        for (int step = 0; step < site_.time.steps && !search_.budget.isSpent(); ++step)
            rise += table.refineAround(step, path.patterns[step]);
        return rise;
    }

    /// Every cost in the table is a bound, so the cheapest path through it is one too. The patterns on that path are
    /// then solved, until it holds none whose cost was thought much too low.
    PatternPath provenPath(PatternCosts& table) {
        const Budget& budget = search_.budget;
        const std::vector<BillPrices>& bills = latest_.prices.bills;
        const bool pricesGiveBound =
            std::all_of(bills.begin(), bills.end(), [](const BillPrices& bill) { return bill.neverExceedBill; });
        PatternPath path = patternPathOf(table.plant(), latest_.schedule);
        refineAlong(path, table);
        for (int round = 0; round < mostPathRounds; ++round) {
            path = cheapestPath(table.plant(), table.costs(), budget);
            if (path.patterns.empty())
                break;
            if (pricesGiveBound)
                search_.raiseBound(path.cost);
            if (refineAlong(path, table) <= pathShareOfGap * budget.gap * std::abs(path.cost))
                break;
        }
        return path;
    }

    /// The latest schedule, with the best statuses at its prices.
    std::optional<Schedule> commitAtPrices() {
        PatternCosts table(shared_, latest_.prices, latest_.schedule);
        const Plant& plant = table.plant();
        PatternPath path = provenPath(table);
        for (int round = 0; round < mostPathRounds && passesFailure(path, table); ++round) {
            path = cheapestPath(plant, table.costsToPlanBy(), search_.budget);
            if (!path.patterns.empty())
                refineAlong(path, table);
        }
        if (path.patterns.empty())
            return std::nullopt;
        Schedule outline = latest_.schedule;
        for (int unit = 0; unit < countOf(plant.units); ++unit)
            for (int step = 0; step < plant.steps; ++step)
                outline.generators[plant.units[unit].asset].on[step] = Pattern{path.patterns[step]}.isOn(unit) ? 1 : 0;
        return outline;
    }

    FlowSearch& shared_;
    Search& search_;
    const Instance& site_;
    Refinements refinements_;
    double relaxedBound_ = -infinity;
    Plan latest_; ///< Of the last linear problem. Its schedule has no voltages or flows.
};

} // namespace

void searchByCutRelaxation(FlowSearch& shared) {
    CutRelaxation(shared).run();
}

} // namespace mgs
