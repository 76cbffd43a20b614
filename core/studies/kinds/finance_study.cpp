#include "core/studies/kinds/finance_study.h"

#include "core/base/text.h"
#include "core/studies/planning/appraisal.h"
#include "core/studies/reliability/caveats.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planFinance(const Study& study) {
    std::vector<PlannedRun> runs{{phrase("As entered"), {}, {}, appraiseYears}};
    if (const std::optional<PlannedRun> base = planBaseRun(study))
        runs.push_back(*base);
    return runs;
}

/// It is measured only if the case has a limit on it.
void tellOfLossOfLoad(Summariser& out, const AppraisedRun& subject) {
    if (!subject.site.limits.maxLossOfLoadHours)
        return;
    const YearFigures& first = subject.record.years.front();
    out.findings.insert(out.findings.end(), {{"expected_loss_of_load_hours", first.lossOfLoadHours},
                                             {"expected_loss_of_load_hours_error", first.lossOfLoadError}});
    out.notes.push_back(phrase("With random failures it loses load for {} ± {} h in its first year, as the mean of {} "
                               "samples.",
                               formatFixed(first.lossOfLoadHours, 1), formatFixed(first.lossOfLoadError, 1),
                               designSampleYears));
}

void summariseFinance(Summariser& out) {
    if (const std::optional<AppraisedRun> subject = appraisedRun(out.study, out.plan, 0)) {
        for (const std::string& broken : brokenLimits(subject->site, subject->record.years))
            out.notes.push_back(phrase("Warning: with {}, the case is outside its own design limits.", broken));
        tellOfLossOfLoad(out, *subject);
        for (const std::string& caveat : limitCaveats(subject->site))
            out.notes.push_back(caveat);
        const std::string returns = addFinance(out, *subject, appraisedRun(out.study, out.plan, 1));
        out.headline =
            trimmed(phrase("Over {} years the microgrid has a net present cost of {} {}, for an investment of {} {}.",
                           out.base.economics.years, formatFixed(subject->finance.netPresentCost(), 0),
                           out.base.currency, formatFixed(subject->finance.investment(), 0), out.base.currency) +
                    " " + returns);
    }
    out.addRunTable(phrase("The first year's horizon"), phrase("Case"), out.measures());
}

} // namespace

const StudyKind& FinanceStudy::kind() {
    static const StudyKind kind{.key = "finance",
                                .title = phrase("Finance"),
                                .question =
                                    phrase("What are this case's net present cost, LCOE, cash flow, IRR and payback?"),
                                .plan = planFinance,
                                .summarise = summariseFinance,
                                .read = withNoSettings<FinanceStudy>,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
