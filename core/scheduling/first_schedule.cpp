#include "core/scheduling/first_schedule.h"

#include "core/programme/unit_treatment.h"
#include "core/scheduling/ac/true_schedule.h"
#include "core/scheduling/control/rule_policy.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// The rule's commitment is far from the best, so its dispatch need not be close either.
constexpr double firstScheduleGap = 0.02;

Plan checkedPlanOf(const Instance& site, Schedule schedule) {
    Plan plan;
    plan.valid = schedule.steps > 0 && passes(checkSchedule(site, schedule));
    if (plan.valid)
        plan.value = objectiveOf(site, priceSchedule(site, schedule));
    plan.schedule = std::move(schedule);
    return plan;
}

/// The programme has one state, since every unit and every store but the first does as in `known`.
Schedule redispatchedOnce(const Instance& site, const Schedule& known) {
    Decoupling decoupling{.followed = &known, .leavesPeaksOpen = true, .limitedLines = linesAtTheirLimits(site, known)};
    if (const std::vector<int> stores = workingStores(site); stores.size() > 1) {
        decoupling.stores = Decoupling::Stores::OneKept;
        decoupling.keptStore = stores.front();
    }
    const Plant plant = plantOf(site, firstScheduleGap, decoupling);
    std::vector<Move> moves(plant.steps);
    for (int unit = 0; unit < countOf(plant.units); ++unit)
        for (int step = 0; step < plant.steps; ++step)
            moves[step].pattern.enter(unit,
                                      plant.units[unit].isAlwaysForced()
                                          ? plant.units[unit].rules.forcedOn[step]
                                          : statusOfUnit(known, plant.units[unit].asset)[step] > 0.5,
                                      0, 0);
    const Plant held = treated(plant, Treatments(plant.units.size(), Treatment::Held), moves);
    return commitPlant(site, held, &known, {.gap = firstScheduleGap}).schedule;
}

/// The rule chooses the units and the stored energies with no network, and a power flow of each step settles the rest.
Schedule ruleOnTrueNetwork(const Instance& site) {
    Case lossless = site;
    lossless.settings.network = NetworkModel::Dc;
    Schedule byRule = scheduleByRule(lossless, FinalCharge::Met);
    Schedule outline = blankSchedule(site);
    forEachKind([&]<class Kind>(Kind kind) {
        for (size_t index = 0; index < (outline.*kind.plans).size(); ++index)
            for (const auto& array : Kind::Plan::arrays())
                if (!array.acOnly)
                    (outline.*kind.plans)[index].*array.member = std::move((byRule.*kind.plans)[index].*array.member);
    });
    StepFlows flows(site, firstScheduleGap, site.flexibleLoads.empty() ? nullptr : &outline);
    return followOutline(flows, outline, {}, [](const IslandFlow&) {}).value_or(Schedule());
}

} // namespace

Plan firstScheduleOf(const Instance& site, bool programmeHelps) {
    if (site.settings.network == NetworkModel::Ac)
        return isPlainAc(site) ? checkedPlanOf(site, ruleOnTrueNetwork(site)) : Plan();
    Plan plan = checkedPlanOf(site, scheduleByRule(site, FinalCharge::Met));
    if (plan.valid || !programmeHelps)
        return plan;
    return checkedPlanOf(site, redispatchedOnce(site, plan.schedule));
}

} // namespace mgs
