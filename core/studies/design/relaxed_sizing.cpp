// A range may be absurdly wide, or have no top, and a problem that is written for so large a plant is badly scaled. So
// it is first solved under tops that suit the load. The problem is convex, so an answer that is below those tops is
// the answer for the whole range too. Otherwise they are raised.
#include "core/studies/design/relaxed_sizing.h"

#include "core/base/text.h"
#include "core/model/support_words.h"

namespace mgs {

namespace {

/// The first tops are so many times the suggested ones, and they are raised by the same factor.
constexpr double topWidening = 10;
/// A size within this share of its top is held there by it.
constexpr double nearTopShare = 0.01;
/// A limit is broken if that costs so many times the solver's own gap, and this share of the objective besides.
constexpr double breachOverGap = 10;
constexpr double leastBreachShare = 1e-7;

} // namespace

std::string whyRelaxationIsInexact(const Case& site) {
    if (site.solver.method != Method::Milp)
        return phrase("the schedule is made by {}", lowerCase(labelOf(site.solver.method)));
    if (std::any_of(site.grids.begin(), site.grids.end(),
                    [](const Grid& each) { return each.tariff.hasEnergyTiers(); }))
        return phrase("the price of energy changes with the amount that is bought");
    const Features features = featuresOf(site);
    for (const Support support : {Support::Refused, Support::BoundOnly})
        if (const Features found = usesWith(support, Algorithm::LinearDesign, features); !found.empty())
            return obstacleAmong(found);
    for (const Generator& unit : unitsOf(site))
        if (flowsWhileOn(unit.byProducts))
            return phrase("a by-product of {} flows whenever it is on", unit.id);
    if (initialChargeOf(site) == InitialCharge::Any)
        return phrase("a store may end the horizon lower than it begins");
    return sampleYearsOf(site).size() > 1 ? phrase("the years differ") : "";
}

RelaxedSizing::RelaxedSizing(const SizeSpace& space, double gap, int mostCutRounds, std::function<bool()> shouldStop)
    : space_(space), gap_(gap), mostCutRounds_(mostCutRounds), shouldStop_(std::move(shouldStop)),
      wear_(wearLinesOf(space.site())),
      isRefused_(!usesWith(Support::Refused, Algorithm::LinearDesign, featuresOf(space.site())).empty()) {}

/// A round that is interrupted leaves the one before it standing.
Solution RelaxedSizing::solveWithCuts(SizingProblem& sizing, CutUse use, LimitForm form, const Values& columns) {
    sizing.cutOff(columns, use);
    Solution latest;
    for (int round = 0; round < mostCutRounds_; ++round) {
        const std::optional<Problem> problem = sizing.problem(use, form);
        Solution solution;
        solution.ending = Ending::Infeasible;
        if (problem)
            solution = solver_.solve(
                *problem, {.gap = gap_, .shouldStop = shouldStop_, .acceptsInterior = !sizing.hasFreeSize()});
        hasFailed_ |= solution.ending == Ending::Crashed;
        if (solution.ending == Ending::Infeasible)
            return solution;
        if (solution.ending != Ending::Solved)
            break;
        latest = std::move(solution);
        if (!sizing.cutOff(latest.values, use))
            break;
    }
    return latest;
}

/// An interior point pays a little for every breach, but no more than its own gap.
bool RelaxedSizing::breaksLimits(const SizingProblem& sizing, const Solution& solution) const {
    const double noise =
        breachOverGap * (solution.objective - solution.bound) + leastBreachShare * std::abs(solution.objective);
    return solution.exists() && sizing.breachCostAt(solution.values) > noise;
}

Relaxed RelaxedSizing::solveWithinTops(const SizeBox& box, const Values& near, bool isStrict, double runningWeight) {
    SizingProblem sizing(space_, box, wear_, runningWeight);
    const Values columns = sizing.columnsAt(near);
    if (isStrict && breaksLimits(sizing, solveWithCuts(sizing, CutUse::Bound, LimitForm::Overriding, columns)))
        return {infinity, infinity};
    const LimitForm form = isStrict ? LimitForm::Strict : LimitForm::Priced;
    Solution solution = solveWithCuts(sizing, CutUse::Bound, form, columns);
    if (solution.ending == Ending::Infeasible)
        return {infinity, infinity};
    if (!solution.exists())
        return {};

    const double bound = sizing.netPresentCostOf(solution.bound);
    const bool isOutside = !isStrict && breaksLimits(sizing, solution);
    if (sizing.needsGuide() && !isOutside) {
        Solution guided = solveWithCuts(sizing, CutUse::Guide, LimitForm::Priced, solution.values);
        if (guided.exists())
            solution = std::move(guided);
    }
    return {bound, std::max(bound, sizing.netPresentCostOf(solution.bound)), sizing.sizesAt(solution.values),
            sizing.ageingWeightsAt(solution.duals), isOutside};
}

Relaxed RelaxedSizing::solveRaisingTops(const SizeBox& box, const Values& near, bool isStrict, double runningWeight) {
    if (isRefused_)
        return {};
    SizeBox narrowed = box;
    for (size_t at = 0; at < box.most.size(); ++at)
        narrowed.most[at] = std::min(box.most[at], std::max(topWidening * space_.suggestedTop(at), 2 * box.least[at]));

    while (true) {
        Relaxed relaxed = solveWithinTops(narrowed, near, isStrict, runningWeight);
        const SizeBox before = narrowed;
        if (relaxed.bound == infinity)
            narrowed = box;
        for (size_t at = 0; at < relaxed.sizes.size(); ++at)
            if (relaxed.sizes[at] > (1 - nearTopShare) * narrowed.most[at])
                narrowed.most[at] = std::min(box.most[at], topWidening * narrowed.most[at]);
        if (narrowed.most == before.most)
            return relaxed;
    }
}

Relaxed RelaxedSizing::solve(const SizeBox& box, const Values& near, bool isStrict) {
    return solveRaisingTops(box, near, isStrict, 1);
}

Values RelaxedSizing::sizesIfRunningWereDearer(double factor, const Values& near) {
    return solveRaisingTops(space_.wholeBox(), near, false, factor).sizes;
}

} // namespace mgs
