#include "core/scheduling/exact/by_programme.h"

#include "core/base/text.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"

namespace mgs {
namespace {

constexpr double mostBranches = 256;
/// Up to this many states × steps, a pass takes some hundredths of a second.
constexpr double mostQuickWork = 2e4;
/// A pass for a commitment gets a part of the gap, since what it leaves out needs the rest. Finer than this is slow.
constexpr double commitmentShareOfGap = 0.25;
constexpr double leastCommitmentGap = 2e-4;

ProgrammeJob jobOfOnePass(const Budget& budget, ProgrammeJob::Want want) {
    return {.gap = std::max(commitmentShareOfGap * budget.gap, leastCommitmentGap),
            .proceed = [&budget](double) { return !budget.isSpent(); },
            .want = want};
}

/// A step's cost is the least over every combination of convex pieces: one of each unit's cost curve, and one direction
/// of each converter that runs both ways and of each port that pays more for exports than it asks for imports.
double convexBranchesOf(const Plant& plant) {
    double branches = 1;
    for (const PlantUnit& unit : plant.units)
        branches *= countOf(unit.stretches);
    const auto paysToDoBoth = [](const Terms& terms) { return terms.outKw > 0 && terms.outPrice > terms.inPrice; };
    for (const Port& port : plant.ports)
        if (port.role == Port::Role::Reverse || std::any_of(port.terms.begin(), port.terms.end(), paysToDoBoth))
            branches *= 2;
    return branches;
}

} // namespace

ProgrammeSize programmeSizeOf(const Case& site) {
    Case supply = site;
    supply.loads.clear();
    supply.flexibleLoads.clear();
    const Plant plant = plantOf(supply, site.solver.gap);
    if (!isWithinReach(plant, site.solver.gap))
        return {phrase("its {} generators, with their times on and off, have too many states between them",
                       switchedUnitCount(site))};
    const double branches = convexBranchesOf(plant);
    if (branches > mostBranches || (branches > 1 && !isWithinReach(plant, site.solver.gap, branches)))
        return {phrase("too many of its cost curves are not convex")};
    return {.isQuick = stateCountOf(plant, site.solver.gap) * branches * plant.steps <= mostQuickWork};
}

Plan commitPlant(const Case& site, const Plant& plant, const Schedule* followed, const Budget& budget) {
    const ProgrammeAnswer answer = solvePlant(plant, jobOfOnePass(budget, ProgrammeJob::Want::Commitment));
    Plan plan;
    plan.bound = answer.bound;
    if (!answer.moves.empty())
        plan.schedule = unpricedScheduleOf(site, plant, answer.moves, followed);
    return plan;
}

Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly) {
    const Plant plant = plantOf(site, budget.gap, decoupling);
    if (!boundOnly)
        return commitPlant(site, plant, decoupling.followed, budget);
    Plan plan;
    plan.bound = solvePlant(plant, jobOfOnePass(budget, ProgrammeJob::Want::Bound)).bound;
    return plan;
}

Plan relaxByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget) {
    return commitPlant(site, withFewStates(plantOf(site, budget.gap, decoupling), budget.gap), decoupling.followed,
                       budget);
}

} // namespace mgs
