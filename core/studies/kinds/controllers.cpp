#include "core/studies/kinds/controllers.h"

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planControllers(const Study& study) {
    if (study.base().settings.network == NetworkModel::Ac)
        throw InputError(phrase("A rule knows nothing of voltages. Choose the DC network."));
    std::vector<PlannedRun> runs;
    // A project stores each run by its position, so a new method goes at the end.
    for (const Method method : {Method::Milp, Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst})
        runs.push_back({isRule(method) ? labelOf(method) : phrase("Optimal"),
                        [method](Case& site) { site.solver.method = method; }});
    return runs;
}

void addControllerTable(Summariser& out) {
    const ResultSummary* optimal = out.study.good(0);
    const std::string fuelUnit = fuelUnitOf(out.base);
    const auto ageing = [](int, const ResultSummary& result) { return result.accounts.ageing; };
    const auto aboveOptimal = [&](int, const ResultSummary& result) -> OptionalNumber {
        if (optimal == nullptr)
            return std::nullopt;
        return result.accounts.netCost() - optimal->accounts.netCost();
    };
    const auto fuelUsed = [&](int, const ResultSummary& result) {
        return fuelUnit.empty() ? std::nullopt : OptionalNumber(result.accounts.fuelUsed());
    };
    out.addRunTable(phrase("Controllers side by side"), phrase("Controller"),
                    {out.measure("total_cost"),
                     {"", out.money(phrase("Ageing")), ageing},
                     {"extra_cost", out.money(phrase("Above optimal")), aboveOptimal},
                     {"fuel_used", {phrase("Fuel ({})", fuelUnit), 0}, fuelUsed},
                     out.measure("unserved_kwh"),
                     out.measure("renewable_share")});
}

void summariseControllers(Summariser& out) {
    addControllerTable(out);
    out.notes.push_back(phrase("The optimal schedule knows the whole horizon in advance, so no real controller saves "
                               "quite all of the difference. A rule sees one step."));
    const ResultSummary* optimal = out.study.good(0);
    std::vector<int> rules = out.rankedBy([](const ResultSummary& result) { return result.accounts.netCost(); });
    std::erase(rules, 0);
    if (optimal == nullptr || rules.empty())
        return;
    const int best = rules.front();
    const double extra = out.study.good(best)->accounts.netCost() - optimal->accounts.netCost();
    out.headline = phrase("The best rule is {}. With ageing and penalties, it costs {} {} ({}) more than optimal "
                          "control over the horizon.",
                          lowerCase(out.plan[best].label), formatFixed(extra, 0), out.base.currency,
                          formatPercent(extra / std::max(1e-9, std::abs(optimal->accounts.netCost()))));
}

} // namespace

const StudyKind& ControllerStudy::kind() {
    static const StudyKind kind{
        .key = "controllers",
        .title = phrase("Controllers"),
        .question = phrase("What is optimal control worth beside load following, cycle charging and battery first?"),
        .plan = planControllers,
        .summarise = summariseControllers,
        .read = withNoSettings<ControllerStudy>,
        .tableLeads = true};
    return kind;
}

} // namespace mgs
