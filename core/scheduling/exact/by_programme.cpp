#include "core/scheduling/exact/by_programme.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"

#include <utility>

namespace mgs {

namespace {

constexpr double mostBranches = 256;
constexpr double leastKept = 0.01;

std::string totalObstacle(const Case& site) {
    if (site.settings.network == NetworkModel::Ac)
        return phrase("the network model is AC");
    if (site.settings.objective == Objective::Emissions || site.settings.objective == Objective::Losses)
        return phrase("the objective is not money");
    for (const Storage& store : site.storage)
        if (std::pow(1 - store.selfDischargePerHour, site.time.stepHours()) < leastKept)
            return phrase("{} loses nearly all its energy in one step", excerpt(store.id));
    Case units = site;
    units.loads.clear();
    units.flexibleLoads.clear();
    const Plant plant = plantOf(units, site.solver.gap);
    double branches = 1;
    for (const PlantUnit& unit : plant.units)
        branches *= countOf(unit.stretches);
    for (const Port& port : plant.ports)
        branches *= std::any_of(port.terms.begin(), port.terms.end(),
                                [](const Terms& terms) { return terms.outKw > 0 && terms.outPrice > terms.inPrice; })
                        ? 2
                        : 1;
    if (!isWithinReach(plant, site.solver.gap))
        return phrase("its {} generators, with their times on and off, have too many states between them",
                      site.generators.size());
    return branches > mostBranches || !isWithinReach(plant, site.solver.gap, branches)
               ? phrase("too many of its cost curves are not convex")
               : "";
}

std::string partialObstacle(const Case& site) {
    if (!hasAlikeStores(site))
        return site.lines.empty()
                   ? phrase("it has {} stores that differ in more than size", workingStores(site).size())
                   : phrase("it has {} stores that differ in more than size, or can be cut off from each other",
                            workingStores(site).size());
    for (const Grid& connection : site.grids)
        if (connection.contract.exists())
            return phrase("the power contract of {} ties the steps of a billing period together",
                          excerpt(connection.id));
    for (const Grid& connection : site.grids)
        if (!isStepwise(connection))
            return phrase("the tariff of {} ties the steps of a month together", excerpt(connection.id));
    for (const FlexibleLoad& load : site.flexibleLoads)
        if (load.type == Flexibility::Shiftable)
            return phrase("the shiftable load {} ties the steps of a day together", excerpt(load.id));
    return {};
}

std::string possibleObstacle(const Case& site) {
    if (site.settings.minRenewableShare > 0)
        return phrase("the required renewable share ties all steps together");
    for (const Fuel& fuel : site.fuels)
        if (fuel.tank)
            return phrase("the tank of {} ties the steps between deliveries together", excerpt(fuel.id));
    for (const Generator& unit : site.generators) {
        const UnitRules rules(unit, site.time);
        if (std::min(rules.rampUpKw, rules.rampDownKw) < unit.maxKw - unit.minKw)
            return phrase("{} has ramp limits", excerpt(unit.id));
    }
    return {};
}

} // namespace

Obstacles obstaclesOf(const Case& site) {
    return {totalObstacle(site), partialObstacle(site), possibleObstacle(site)};
}

} // namespace mgs
