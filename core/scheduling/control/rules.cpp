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

bool isUnbalanced(const Bus& bus, const std::vector<Violation>& violations) {
    return std::any_of(violations.begin(), violations.end(),
                       [&](const Violation& each) { return each.rule == Rule::Balance && each.issue.asset == bus.id; });
}

void explainBrokenRules(Result& result, const std::vector<Violation>& violations, const Features& features) {
    const Case& site = result.inputs;
    result.solverIssues.push_back({Severity::Error,
                                   phrase("{} cannot look ahead or reroute power, and breaks the rules below. A "
                                          "schedule may still exist: try the exact method.",
                                          labelOf(site.solver.method)),
                                   "solver", "", "method"});
    for (const Violation& violation : violations)
        result.solverIssues.push_back(violation.issue);
    const bool mustStayOn = uses(features, Feature::MinimumOutput) && uses(features, Feature::MinimumUpTime);
    for (const Bus& bus : site.buses)
        if (!isElectric(bus.carrier) && !bus.spillCostPerKwh && isUnbalanced(bus, violations))
            result.solverIssues.push_back(
                {Severity::Warning,
                 phrase("A unit that must stay on may give bus {} more than its loads and stores can take. If so, give "
                        "it a spill_cost_per_kwh, so that it can vent.",
                        excerpt(bus.id)),
                 "buses", bus.id, "spill_cost_per_kwh"});
    if (!site.settings.spillCostPerKwh && mustStayOn)
        result.solverIssues.push_back(
            {Severity::Warning,
             phrase("A generator that must stay on may give more than the load and the stores can take. Give "
                    "spill_cost_per_kwh, so that it has a dump load."),
             "settings", "", "spill_cost_per_kwh"});
}

Issue cycleIssueOf(const Storage& store, double missedKwh) {
    std::string message =
        phrase("{} is “Cyclic”, but a rule cannot choose where it begins, so it begins at its initial "
               "{}.",
               excerpt(store.id), formatPercent(store.initialSoc, 0));
    if (missedKwh > leastShownKwh)
        message += " " + phrase("It ends {} kWh lower, and that energy is not paid for.", formatFixed(missedKwh, 1));
    else if (missedKwh < -leastShownKwh)
        message += " " + phrase("It ends {} kWh higher, and that energy earns nothing.", formatFixed(-missedKwh, 1));
    return {missedKwh > leastShownKwh ? Severity::Warning : Severity::Note, message, "storage", store.id, "cyclic"};
}

/// The checker lets a rule leave a buffer emptier than it began.
void tellOfBuffer(const FlexibleLoad& load, const Values& levelKwh, Issues& issues) {
    const double missedKwh = FlexibleLoad::initialFill * load.storageKwh.value_or(0) - levelKwh.back();
    if (missedKwh > leastShownKwh)
        issues.push_back({Severity::Warning,
                          phrase("The “Buffer” of {} ends {} kWh emptier than it began, since a rule does not aim to "
                                 "refill it. That energy is not paid for.",
                                 excerpt(load.id), formatFixed(missedKwh, 1)),
                          "flexible_loads", load.id, "storage_kwh"});
}

/// Of all that a converter's status brings, a rule sets only this aside.
void tellOfConverterStarts(Features features, Issues& issues) {
    std::erase_if(features, [](const FeatureUse& use) { return use.field->key != "start_costs"; });
    if (const std::string fields = nameFieldsWith(Feature::SwitchedConverters, features); !fields.empty())
        issues.push_back(
            {Severity::Note, phrase("A rule starts converters with no regard to {}. The figures count them.", fields)});
}

/// The two things that the checker lets a rule do to a store.
void tellOfStore(const Storage& store, const Values& energyKwh, Issues& issues) {
    const double finalSoc = store.cyclic ? store.initialSoc : store.finalSoc.value_or(store.initialSoc);
    const double missedKwh = finalSoc * store.capacityKwh - energyKwh.back();
    if (store.cyclic)
        issues.push_back(cycleIssueOf(store, missedKwh));
    else if (missedKwh > leastShownKwh)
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
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index)
        if (site.flexibleLoads[index].type == Flexibility::Deferrable)
            tellOfBuffer(site.flexibleLoads[index], schedule.flexibleLoads[index].levelKwh, result.solverIssues);
    // With only the grid and renewables, there is nothing that the exact method could choose otherwise.
    if (!site.generators.empty() || !site.storage.empty() || !site.flexibleLoads.empty() || !site.converters.empty())
        for (const Issue& caveat : caveatsOf(Algorithm::Rule, features))
            result.solverIssues.push_back(caveat);
    tellOfConverterStarts(features, result.solverIssues);
    result.schedule = std::move(schedule);
    result.outcome = Outcome::Feasible;
}

} // namespace mgs
