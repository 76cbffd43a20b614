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

/// A case with no schedule has no number, and so has empty cells.
std::vector<Cell> measureRow(Summariser& out, const Measure& measure, const ResultSummary& first) {
    const double firstValue = measure.of(first);
    std::vector<Cell> row{measure.column().title, firstValue};
    for (int run = 1; run < countOf(out.plan); ++run) {
        const ResultSummary* other = out.study.good(run);
        const double value = other != nullptr ? measure.of(*other) : std::nan("");
        const double difference = value - firstValue;
        row.push_back(cellOf(value));
        row.push_back(cellOf(difference));
        if (out.plan.size() == 2)
            row.push_back(cellOf(100 * difference / std::abs(firstValue)));
        if (other != nullptr)
            out.runFindings[run].push_back(
                {measure.key + "_difference", measure.unit == "%" ? difference / 100 : difference});
    }
    return row;
}

/// A row for each measure, and a column for each case and for its difference from the first.
void addMeasureTable(Summariser& out) {
    Table table{phrase("Differences from {}", excerpt(out.plan[0].label)), {{phrase("Measure")}}};
    if (const ResultSummary* first = out.study.good(0)) {
        for (const Measure& measure : studyMeasures(out.base.currency))
            table.rows.push_back(measureRow(out, measure, *first));
    }
    for (int run = 0; run < countOf(out.plan); ++run) {
        table.columns.push_back({excerpt(out.plan[run].label), 2});
        if (run > 0)
            table.columns.push_back({phrase("Difference"), 2});
    }
    if (out.plan.size() == 2)
        table.columns.push_back({phrase("Difference (%)"), 1});
    out.addTable(table);
}

void summariseComparison(Summariser& out) {
    std::vector<std::string> names;
    for (const PlannedRun& run : out.plan)
        names.push_back(run.label);
    const bool areUnlike = std::any_of(out.study.cases.begin(), out.study.cases.end(), [&](const Case& other) {
        return other.currency != out.base.currency || other.time.hours() != out.base.time.hours();
    });
    const std::vector<int> ranked = out.rankedBy(fullCostOf);
    if (areUnlike) {
        out.notes.push_back(
            phrase("Warning: the cases differ in currency or horizon, so their totals do not compare directly."));
    } else if (ranked.size() > 1) {
        const Accounts& best = out.study.good(ranked[0])->accounts;
        const Accounts& next = out.study.good(ranked[1])->accounts;
        out.headline =
            phrase("{} has the lowest operating cost, {}, which is {} less than {}. Its energy not supplied is {} kWh, "
                   "against {} kWh. Investment is not counted.",
                   names[ranked[0]], out.amount(best.fullCost()), out.amount(next.fullCost() - best.fullCost()),
                   names[ranked[1]], formatFixed(best.unservedKwh, 1), formatFixed(next.unservedKwh, 1));
    }
    addMeasureTable(out);
    out.addRunTable(phrase("Results"), phrase("Case"), out.measures());
    out.addTable(differenceTable(out.study.cases, names));
    if (out.tables.back().rows.empty())
        out.notes.push_back(phrase("The cases have the same inputs."));
    out.addDetails = [table = differenceTable(out.study.cases, names, Reader::Script)](Json& json) {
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
