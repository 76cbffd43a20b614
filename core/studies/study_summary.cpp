#include "core/studies/study_summary.h"

#include "core/base/text.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

/// Each once, however many runs have it.
void addRunWarnings(Summariser& out, const Issues& said) {
    std::map<std::string, std::vector<std::string>> runsWith;
    for (int run = 0; run < countOf(out.plan); ++run)
        for (const Issue& issue : out.study.good(run) != nullptr ? out.study.good(run)->solverIssues : Issues())
            if (issue.severity == Severity::Warning && !contains(said, issue) && !contains(out.unshownRuns, run))
                runsWith[issue.message].push_back(out.nameOf(run));
    constexpr size_t mostShown = 8;
    size_t shown = 0;
    for (const auto& [message, labels] : runsWith)
        if (++shown <= mostShown)
            out.notes.push_back(phrase("Warning, for {}: {}", excerpt(join(labels)), message));
    if (shown > mostShown)
        out.notes.push_back(phrase("There are more warnings like these. Open a run to read its own."));
}

/// A mix that misses the limits needs no remedy unless it is the whole design.
std::string whyLeftOut(const std::string& label, const ResultSummary& result, bool advises) {
    if (result.isPartial())
        return phrase("{}: only its first {} steps were solved, so it is left out of every figure.", label,
                      result.steps);
    const Issues issues = result.issues();
    if (result.outcome == Outcome::NoDesign && !issues.empty())
        return phrase(
            "{}: {}", label,
            issues.front().message.substr(0, advises ? std::string::npos : issues.front().message.rfind(". ") + 1));
    return phrase("{}: {} {}", label, verdictOf(result), issues.empty() ? "" : issues.front().message);
}

} // namespace

std::vector<Measure> studyMeasures(const std::string& currency) {
    return {{"total_cost", phrase("Operating cost"), currency, 2,
             [](const ResultSummary& result) { return result.accounts.fullCost(); }},
            {"fuel", phrase("Fuel cost"), currency, 2,
             [](const ResultSummary& result) { return result.accounts.costs.fuel; }},
            {"unserved_kwh", "ENS", "kWh", 1, [](const ResultSummary& result) { return result.accounts.unservedKwh; }},
            {"emissions_kg", phrase("Emissions"), "kg", 1,
             [](const ResultSummary& result) { return result.accounts.emissionsKg; }},
            {"curtailed_kwh", phrase("Curtailed"), "kWh", 1,
             [](const ResultSummary& result) { return result.accounts.curtailedKwh; }},
            {"renewable_share", phrase("Renewable share"), "%", 1,
             [](const ResultSummary& result) { return 100 * result.accounts.renewableShare(); }}};
}

double StudySummary::find(const std::string& key, std::optional<int> run) const {
    if (run && !runFindings.contains(*run))
        return std::nan("");
    for (const Finding& finding : run ? runFindings.at(*run) : findings)
        if (finding.key == key && finding.value)
            return *finding.value;
    return std::nan("");
}

std::vector<RunColumn> Summariser::measures() const {
    std::vector<RunColumn> columns;
    for (const Measure& measure : studyMeasures(base.currency))
        columns.push_back(
            {"", measure.column(), [of = measure.of](int, const ResultSummary& result) { return of(result); }});
    return columns;
}

Table& Summariser::addRunTable(const std::string& title, const std::string& firstColumn,
                               const std::vector<RunColumn>& columns) {
    Table table{title, {{firstColumn}}};
    for (const RunColumn& each : columns)
        table.columns.push_back(each.column);
    table.columns.push_back({phrase("Gap (%)"), 2});
    table.columns.push_back({phrase("Status")});
    std::vector<int>& runs = tableRuns.emplace_back();
    for (int run = 0; run < countOf(plan); ++run) {
        const ResultSummary* result = study.good(run);
        std::vector<Cell>& cells = table.rows.emplace_back(1, nameOf(run));
        for (const RunColumn& each : columns) {
            const OptionalNumber value = result != nullptr ? each.of(run, *result) : std::nullopt;
            cells.push_back(cellOf(value));
            if (!each.key.empty())
                runFindings[run].push_back(
                    {each.key, value && each.column.title.ends_with("(%)") ? *value / 100 : value});
        }
        cells.push_back(result != nullptr && result->gap ? Cell(100 * *result->gap) : Cell());
        cells.emplace_back(result != nullptr             ? phrase("checked")
                           : study.ended(run) == nullptr ? phrase("not run")
                                                         : lowerCase(labelOf(study.ended(run)->outcome)));
        runs.push_back(run);
    }
    table.dropEmptyColumns();
    if (const std::string fuel = studyMeasures(base.currency)[1].column().title;
        std::any_of(table.columns.begin(), table.columns.end(), [&](const auto& each) { return each.title == fuel; }))
        table.note = phrase("Fuel cost includes the generators' no-load and other running costs.");
    return tables.emplace_back(std::move(table));
}

void Summariser::addTable(Table table, std::vector<int> runs) {
    tables.push_back(std::move(table));
    tableRuns.push_back(std::move(runs));
}

std::string Summariser::amount(double money) const {
    return formatFixed(money, std::abs(money) >= 1e4 ? 0 : 2) + " " + base.currency;
}

std::vector<int> Summariser::rankedBy(const std::function<double(const ResultSummary&)>& measure) const {
    std::vector<int> ranked;
    for (int run = 0; run < countOf(plan); ++run)
        if (study.good(run) != nullptr)
            ranked.push_back(run);
    std::stable_sort(ranked.begin(), ranked.end(),
                     [&](int left, int right) { return measure(*study.good(left)) < measure(*study.good(right)); });
    return ranked;
}

std::string fixedOrDash(OptionalNumber number, int decimals, double factor) {
    return number ? formatFixed(*number * factor, decimals) : "–";
}

StudySummary summarise(const Study& study) {
    Summariser out(study);
    if (study.defect.empty()) {
        study.kind().summarise(out);
    } else {
        out.notes.push_back(
            phrase("Warning: this study can no longer be resumed or summarised, so its runs are only listed. {}",
                   study.defect));
        out.addRunTable(phrase("Runs"), phrase("Run"), out.measures());
    }
    if (std::any_of(study.runs.begin(), study.runs.end(),
                    [](const auto& run) { return run.second.summary().accounts.lostValue > 5e-3; }))
        out.notes.push_back(phrase("Costs include the value of bids that are not served."));
    Issues said;
    for (const Case& site : study.defect.empty() ? study.cases : std::vector<Case>())
        for (const Issue& issue : validate(site)) {
            const std::string message =
                (study.cases.size() > 1 ? site.name + ": " : "") + said.emplace_back(issue).message;
            out.notes.push_back(
                issue.severity == Severity::Error
                    ? phrase("Warning: today's rules refuse its case, so no more runs can be made. {}", message)
                    : phrase("Warning: {}", message));
        }
    for (int run = 0; run < countOf(out.plan); ++run)
        if (const ResultSummary* result = study.ended(run);
            result != nullptr && !result->isWhole() && result->outcome != Outcome::Simulated &&
            !(result->outcome == Outcome::Stopped && !result->details.empty()))
            out.notes.push_back(whyLeftOut(out.nameOf(run), *result, run == 0));
    addRunWarnings(out, said);
    if (const int finished = study.finishedRuns(); finished < countOf(out.plan))
        out.notes.insert(
            out.notes.begin(),
            phrase("Warning: the study is not finished. Its findings rest on the finished runs alone: {} of {}.",
                   finished, out.plan.size()));
    return static_cast<StudySummary&&>(out);
}

} // namespace mgs
