#include "core/scheduling/exact/by_programme.h"

#include "core/base/text.h"
#include "core/programme/stages.h"

namespace mgs {
namespace {

constexpr double mostBranches = 256;

/// A step's cost is the least over every combination of convex pieces: one of each unit's cost curve, and one direction
/// of each port that pays more for exports than it asks for imports.
double convexBranchesOf(const Plant& plant) {
    double branches = 1;
    for (const PlantUnit& unit : plant.units)
        branches *= countOf(unit.stretches);
    const auto paysToDoBoth = [](const Terms& terms) { return terms.outKw > 0 && terms.outPrice > terms.inPrice; };
    for (const Port& port : plant.ports)
        if (std::any_of(port.terms.begin(), port.terms.end(), paysToDoBoth))
            branches *= 2;
    return branches;
}

} // namespace

std::string whyTooLargeForProgramme(const Case& site) {
    Case supply = site;
    supply.loads.clear();
    supply.flexibleLoads.clear();
    const Plant plant = plantOf(supply, site.solver.gap);
    if (!isWithinReach(plant, site.solver.gap))
        return phrase("its {} generators, with their times on and off, have too many states between them",
                      site.generators.size());
    const double branches = convexBranchesOf(plant);
    if (branches > mostBranches || !isWithinReach(plant, site.solver.gap, branches))
        return phrase("too many of its cost curves are not convex");
    return {};
}

} // namespace mgs
