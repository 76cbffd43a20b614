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
    for (const Method method : {Method::Milp, Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst})
        runs.push_back({isRule(method) ? labelOf(method) : phrase("Optimal"),
                        [method](Case& site) { site.solver.method = method; }});
    return runs;
}

void summariseControllers(Summariser& out) {
    const ResultSummary* optimal = out.study.good(0);
    std::vector<RunColumn> columns = out.measures();
    columns.erase(columns.begin() + 3, columns.end() - 1);
    columns[1] = {"fuel_used", {phrase("Fuel ({})", fuelUnitOf(out.base)), 0}, [&](int, const ResultSummary& result) {
                      return fuelUnitOf(out.base).empty() ? std::nullopt : OptionalNumber(result.accounts.fuelUsed());
                  }};
    columns.insert(
        columns.begin() + 1,
        {{"", out.money(phrase("Ageing")), [](int, const ResultSummary& result) { return result.accounts.ageing; }},
         {"extra_cost", out.money(phrase("Above optimal")), [&](int, const ResultSummary& result) {
              return optimal != nullptr ? OptionalNumber(result.accounts.netCost() - optimal->accounts.netCost())
                                        : std::nullopt;
          }}});
    out.addRunTable(phrase("Controllers side by side"), phrase("Controller"), columns);
    out.notes.push_back(phrase("The optimal schedule knows the whole horizon in advance, so no real controller saves "
                               "quite all of the difference. A rule sees one step."));
    int best = 0;
    for (int run = 1; run < countOf(out.plan); ++run)
        if (out.study.good(run) != nullptr &&
            (best == 0 || out.study.good(run)->accounts.netCost() < out.study.good(best)->accounts.netCost()))
            best = run;
    if (best > 0 && optimal != nullptr) {
        const double extra = out.study.good(best)->accounts.netCost() - optimal->accounts.netCost();
        out.headline = phrase("The best rule is {}. With ageing and penalties, it costs {} {} ({}) more than optimal "
                              "control over the horizon.",
                              lowerCase(out.plan[best].label), formatFixed(extra, 0), out.base.currency,
                              formatPercent(extra / std::max(1e-9, std::abs(optimal->accounts.netCost()))));
    }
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
