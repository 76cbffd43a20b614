#include "core/studies/kinds/closed_loop.h"

#include "core/base/text.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planForecast(const Study& whole) {
    const Case& base = whole.base();
    if (base.renewables.empty())
        throw InputError(phrase("The case has no renewables, so there is nothing to forecast. Add PV or wind."));
    return {{phrase("Perfect foresight")}, {phrase("Persistence forecast"), {}, {}, true}};
}

void summariseForecast(Summariser& out) {
    out.notes.push_back(
        phrase("Before each step, the next {} h are planned as if renewables will stay as they last were. The step "
               "is then settled with the planned units and the actual weather.",
               formatNumber(out.base.solver.lookAheadHours)));
    const auto extra = [&](const std::function<double(const Accounts&)>& of) {
        return out.study.good(0) != nullptr && out.study.good(1) != nullptr
                   ? OptionalNumber(of(out.study.good(1)->accounts) - of(out.study.good(0)->accounts))
                   : std::nullopt;
    };
    out.findings = {{"forecast_error_cost", extra(&Accounts::netCost)},
                    {"extra_unserved_kwh", extra(&Accounts::unservedKwh)}};
    out.figures = {
        {phrase("Cost of forecast errors"), fixedOrDash(out.findings[0].value, 2), out.base.currency,
         phrase("against perfect foresight")},
        {phrase("Extra ENS"), fixedOrDash(out.findings[1].value, 1), "kWh", phrase("against perfect foresight")}};
    for (const Issue& issue : out.study.good(1) != nullptr ? out.study.good(1)->solverIssues : Issues())
        out.notes.push_back(issue.message);
    out.addRunTable(phrase("Runs"), phrase("Operation"), out.measures());
}

} // namespace

const StudyKind& ForecastStudy::kind() {
    static const StudyKind kind{.key = "closed-loop",
                                .title = phrase("Forecast errors"),
                                .question =
                                    phrase("What does it cost to operate step by step, on a persistence forecast?"),
                                .plan = planForecast,
                                .summarise = summariseForecast,
                                .read = withNoSettings<ForecastStudy>};
    return kind;
}

} // namespace mgs
