#include "core/scheduling/control/rules.h"

#include "core/base/text.h"
#include "core/model/support_words.h"
#include "core/scheduling/control/rule_policy.h"
#include "core/simulation/simulator.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// Less than this rounds to nothing where it is shown.
constexpr double leastShownKwh = 0.05;
/// A store that sinks further below its floor than this share of its capacity is warned of, and not merely noted.
constexpr double deepSinking = 0.01;

void explainBrokenRules(Result& result, const std::vector<Violation>& violations, const Features& features) {
    const Case& site = result.inputs;
    result.solverIssues.push_back({Severity::Error,
                                   phrase("{} cannot look ahead or reroute power, and breaks the rules below. A "
                                          "schedule may still exist: try the exact method.",
                                          labelOf(site.solver.method)),
                                   "solver", "", "method"});
    for (const Violation& violation : violations)
        result.solverIssues.push_back(violation.issue);
    if (!site.settings.spillCostPerKwh && uses(features, Feature::MinimumOutput) &&
        uses(features, Feature::MinimumUpTime))
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("A generator that must stay on may give more than the load and the stores can take. Give "
                    "spill_cost_per_kwh, so that it has a dump load."),
             "settings", "", "spill_cost_per_kwh"});
}

/// The two things that the checker lets a rule do to a store.
void tellOfStore(const Storage& store, const Values& energyKwh, Issues& issues) {
    const double missedKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh - energyKwh.back();
    if (missedKwh > leastShownKwh)
        issues.push_back({Severity::Warning,
                          phrase("{} ends {} kWh short of its final charge, which a rule does not aim for. That energy "
                                 "is not paid for.",
                                 excerpt(store.id), formatFixed(missedKwh, 1)),
                          "storage", store.id, "final_soc"});
    const double sunkKwh = floorKwh(store) - minOf(energyKwh);
    if (sunkKwh > leastShownKwh)
        issues.push_back({sunkKwh > deepSinking * store.capacityKwh ? Severity::Warning : Severity::Note,
                          phrase("{} is up to {} kWh below its minimum state of charge, at times when nothing can "
                                 "charge it. It is never discharged there.",
                                 excerpt(store.id), formatFixed(sunkKwh, 1)),
                          "storage", store.id, "min_soc"});
}

} // namespace

void operateByRule(Result& result, const Features& features) {
    const Case& site = result.inputs;
    Schedule schedule = scheduleByRule(site);
    result.engine = Engine::Heuristic;
    if (const std::vector<Violation> violations = checkSchedule(site, schedule); !passes(violations))
        return explainBrokenRules(result, violations, features);

    for (size_t index = 0; index < site.storage.size(); ++index)
        tellOfStore(site.storage[index], schedule.storage[index].energyKwh, result.solverIssues);
    // With only the grid and renewables, there is nothing that the exact method could choose otherwise.
    if (!site.generators.empty() || !site.storage.empty() || !site.flexibleLoads.empty())
        for (const Issue& caveat : caveatsOf(Algorithm::Rule, features))
            result.solverIssues.push_back(caveat);
    result.schedule = std::move(schedule);
    result.outcome = Outcome::Feasible;
}

} // namespace mgs
