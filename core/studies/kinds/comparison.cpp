#include "core/studies/kinds/comparison.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/studies/study_summary.h"
#include "core/summary/case_differences.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planComparison(const Study& study) {
    const std::vector<Case>& cases = study.cases;
    if (cases.size() < 2)
        throw InputError(phrase("A comparison needs at least two cases. Duplicate a case and change it."));
    std::vector<PlannedRun> runs;
    runs.reserve(cases.size());
    for (const Case& each : cases)
        runs.push_back(
            {each.name.empty() ? phrase("Case {}", runs.size() + 1) : each.name, [each](Case& site) { site = each; }});
    return runs;
}

void summariseComparison(Summariser& out) {
    std::vector<std::string> names;
    for (const PlannedRun& run : out.plan)
        names.push_back(run.label);
    if (std::any_of(out.study.cases.begin(), out.study.cases.end(), [&](const Case& other) {
            return other.currency != out.base.currency || other.time.hours() != out.base.time.hours();
        }))
        out.notes.push_back(
            phrase("Warning: the cases differ in currency or horizon, so their totals do not compare directly."));
    out.addRunTable(phrase("Results"), phrase("Case"), out.measures());
    out.addTable(differenceTable(out.study.cases, names));
    if (out.tables.back().rows.empty())
        out.notes.push_back(phrase("The cases have the same inputs."));
    out.addDetails = [table = out.tables.back()](Json& json) {
        json["differences"] = Json::object();
        for (int row = 0; row < countOf(table.rows); ++row)
            for (int column = 1; column < countOf(table.columns); ++column)
                json["differences"][table.text(row, 0)].push_back(table.text(row, column));
    };
}

} // namespace

const StudyKind& CaseComparison::kind() {
    static const StudyKind kind{.key = "compare",
                                .title = phrase("Case comparison"),
                                .question =
                                    phrase("How do this project's cases differ, in their inputs and their results?"),
                                .plan = planComparison,
                                .summarise = summariseComparison,
                                .read = withNoSettings<CaseComparison>,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
