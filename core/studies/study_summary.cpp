#include "core/studies/study_summary.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

/// Each once, however many runs have it. Those in `alreadyNoted` are left out.
void addRunWarnings(Summariser& out, const Issues& alreadyNoted) {
    std::map<std::string, std::vector<std::string>> runsWith;
    for (int run = 0; run < countOf(out.plan); ++run) {
        const ResultSummary* result = out.study.good(run);
        if (result == nullptr || contains(out.unshownRuns, run))
            continue;
        for (const Issue& issue : result->solverIssues)
            if (issue.severity == Severity::Warning && !contains(alreadyNoted, issue))
                runsWith[issue.message].push_back(out.nameOf(run));
    }
    constexpr size_t mostShown = 8;
    size_t shown = 0;
    for (const auto& [message, labels] : runsWith) {
        if (shown == mostShown) {
            out.notes.push_back(phrase("There are more warnings like these. Open a run to read its own."));
            break;
        }
        out.notes.push_back(phrase("Warning, for {}: {}", excerpt(join(labels)), message));
        ++shown;
    }
}

/// Notes what validation finds in the study's cases, and returns it.
Issues noteCaseIssues(Summariser& out) {
    Issues noted;
    if (!out.study.defect.empty())
        return noted;
    for (const Case& site : out.study.cases) {
        const std::string whose = out.study.cases.size() > 1 ? site.name + ": " : "";
        for (const Issue& issue : validate(site)) {
            const std::string message = whose + issue.message;
            if (issue.severity == Severity::Error)
                out.notes.push_back(
                    phrase("Warning: today's rules refuse its case, so no more runs can be made. {}", message));
            else
                out.notes.push_back(phrase("Warning: {}", message));
            noted.push_back(issue);
        }
    }
    return noted;
}

std::string whyLeftOut(const std::string& label, const ResultSummary& result, bool isFirstRun) {
    if (result.isPartial())
        return phrase("{}: only its first {} steps were solved, so it is left out of every figure.", label,
                      result.steps);
    const Issues issues = result.issues();
    const std::string message = issues.empty() ? "" : issues.front().message;
    if (result.outcome != Outcome::NoDesign || issues.empty())
        return phrase("{}: {} {}", label, verdictOf(result), message);
    // The last sentence is the remedy, which a mix that misses the limits needs only if it is the whole design.
    const std::string withoutRemedy = message.substr(0, message.rfind(". ") + 1);
    return phrase("{}: {}", label, isFirstRun ? message : withoutRemedy);
}

void noteRunsLeftOut(Summariser& out) {
    for (int run = 0; run < countOf(out.plan); ++run) {
        const ResultSummary* result = out.study.ended(run);
        if (result != nullptr && !result->isWhole() && result->outcome != Outcome::Simulated && !keepsSamples(*result))
            out.notes.push_back(whyLeftOut(out.nameOf(run), *result, run == 0));
    }
}

std::string statusOfRun(const Study& study, int run) {
    const ResultSummary* result = study.ended(run);
    if (result == nullptr)
        return phrase("not run");
    return result->isWhole() ? phrase("checked") : lowerCase(labelOf(result->outcome));
}

RunColumn runColumnOf(const Measure& measure) {
    return {"", measure.column(), [of = measure.of](int, const ResultSummary& result) { return of(result); }};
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
    for (const Measure& each : studyMeasures(base.currency))
        columns.push_back(runColumnOf(each));
    return columns;
}

RunColumn Summariser::measure(std::string_view key) const {
    for (const Measure& each : studyMeasures(base.currency))
        if (each.key == key)
            return runColumnOf(each);
    throw std::logic_error("unknown measure " + std::string(key));
}

Table& Summariser::addRunTable(const std::string& title, const std::string& firstColumn,
                               const std::vector<RunColumn>& columns) {
    Table table{title, {{firstColumn}}};
    for (const RunColumn& each : columns)
        table.columns.push_back(each.column);
    table.columns.push_back({phrase("Gap (%)"), 2});
    table.columns.push_back({phrase("Status")});

    std::vector<int> runs;
    for (int run = 0; run < countOf(plan); ++run) {
        const ResultSummary* result = study.good(run);
        std::vector<Cell> cells{nameOf(run)};
        for (const RunColumn& each : columns) {
            const OptionalNumber value = result != nullptr ? each.of(run, *result) : std::nullopt;
            cells.push_back(cellOf(value));
            const bool isPercentage = value && each.column.title.ends_with("(%)");
            if (!each.key.empty())
                runFindings[run].push_back({each.key, isPercentage ? *value / 100 : value});
        }
        cells.push_back(result != nullptr && result->gap ? cellOf(shownGapPercent(*result->gap)) : Cell());
        cells.emplace_back(statusOfRun(study, run));
        table.rows.push_back(std::move(cells));
        runs.push_back(run);
    }

    table.dropEmptyColumns();
    const std::string fuelTitle = measure("fuel").column.title;
    const bool showsFuel = std::any_of(table.columns.begin(), table.columns.end(),
                                       [&](const Column& each) { return each.title == fuelTitle; });
    if (showsFuel)
        table.note = phrase("Fuel cost includes the generators' no-load and other running costs.");
    addTable(std::move(table), std::move(runs));
    return tables.back();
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
                    [](const auto& run) { return run.second.summary().accounts.lostValue > smallestShownMoney; }))
        out.notes.push_back(phrase("Costs include the value of bids that are not served."));
    const Issues caseIssues = noteCaseIssues(out);
    noteRunsLeftOut(out);
    addRunWarnings(out, caseIssues);
    const int finished = study.finishedRuns();
    if (std::any_of(study.runs.begin(), study.runs.end(),
                    [](const auto& run) { return keepsSamples(run.second.summary()); }))
        out.notes.insert(
            out.notes.begin(),
            phrase("Warning: the study is not finished. Its findings rest on what has been sampled so far."));
    else if (finished < countOf(out.plan))
        out.notes.insert(
            out.notes.begin(),
            phrase("Warning: the study is not finished. Its findings rest on the finished runs alone: {} of {}.",
                   finished, out.plan.size()));
    return static_cast<StudySummary&&>(out);
}

} // namespace mgs
