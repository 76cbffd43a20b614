#include "core/summary/study_summary.h"

#include "core/base/text.h"
#include "core/studies/faults.h"
#include "core/studies/networked.h"
#include "core/studies/sizing.h"
#include "core/studies/survival.h"
#include "core/studies/sweep.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

/// A column of a table of runs, which `--json` also gives under its key if it has one.
struct RunColumn {
    std::string key;
    Column column;
    std::function<OptionalNumber(int run, const Result&)> of;
};

std::string fixedOrDash(OptionalNumber number, int decimals, double factor = 1) {
    return number ? formatFixed(*number * factor, decimals) : "–";
}

class Summariser {
public:
    explicit Summariser(const Study& study) : study_(study), base_(study.base()), plan_(planRuns(study)) {}

    StudySummary finish() {
        std::visit([this](const auto& definition) { describe(definition); }, study_.definition);
        for (const auto& [run, result] : study_.runs)
            if (const Issues issues = result->issues(); !result->isVerified() && run < countOf(plan_))
                summary_.notes.push_back(phrase("{}: {} {}", plan_[run].label, verdictOf(*result),
                                                issues.empty() ? "" : issues.front().message));
        return std::move(summary_);
    }

private:
    Column money(const std::string& title, int decimals = 2) const {
        return {title + " (" + base_.currency + ")", decimals};
    }

    std::vector<RunColumn> measures() const {
        std::vector<RunColumn> columns;
        for (const Measure& measure : studyMeasures(base_.currency))
            columns.push_back(
                {"", measure.column(), [of = measure.of](int, const Result& result) { return of(result); }});
        return columns;
    }

    /// A row for each run. A column in per cent has its finding as a fraction.
    Table& addRunTable(const std::string& title, const std::string& firstColumn,
                       const std::vector<RunColumn>& columns) {
        Table table{title, {{firstColumn}}};
        for (const RunColumn& each : columns)
            table.columns.push_back(each.column);
        table.columns.push_back({phrase("Gap (%)"), 2});
        table.columns.push_back({phrase("Status")});
        std::vector<int>& runs = summary_.tableRuns.emplace_back();
        for (int run = 0; run < countOf(plan_); ++run) {
            const Result* result = study_.good(run);
            std::vector<Cell>& cells = table.rows.emplace_back(1, plan_[run].label);
            for (const RunColumn& each : columns) {
                const OptionalNumber value = result != nullptr ? each.of(run, *result) : std::nullopt;
                cells.push_back(cellOf(value));
                if (!each.key.empty())
                    summary_.runFindings[run].push_back(
                        {each.key, value && each.column.title.ends_with("(%)") ? *value / 100 : value});
            }
            cells.push_back(result != nullptr && result->gap ? Cell(100 * *result->gap) : Cell());
            cells.emplace_back(result != nullptr                                     ? phrase("checked")
                               : !study_.runs.contains(run)                          ? phrase("not run")
                               : study_.runs.at(run)->outcome == Outcome::Infeasible ? phrase("infeasible")
                                                                                     : phrase("failed"));
            runs.push_back(run);
        }
        return summary_.tables.emplace_back(std::move(table.dropEmptyColumns()));
    }

    void addTable(Table table, std::vector<int> runs = {}) {
        summary_.tables.push_back(std::move(table));
        summary_.tableRuns.push_back(std::move(runs));
    }

    void describe(const ShareStudy& share) {
        std::vector<RunColumn> columns = measures();
        for (int run = 0; run < countOf(plan_); ++run)
            summary_.runFindings[run].push_back({"share", share.shares[run]});
        if (share.method == ShareMethod::Convert) {
            summary_.notes.push_back(phrase("Units are converted in the order {}, until the share of rated capacity is "
                                            "renewable. A converted part keeps its limits and costs nothing to run.",
                                            join(share.units)));
        } else if (share.method == ShareMethod::Require) {
            summary_.notes.push_back(phrase("At least the given share of the energy served must be renewable. Where "
                                            "nothing else can meet it, load is shed."));
            columns.push_back({"cost_per_point", money(phrase("Each further point")),
                               [&](int run, const Result& result) -> OptionalNumber {
                                   const Result* before = study_.good(run - 1);
                                   if (before == nullptr || share.shares[run] == share.shares[run - 1])
                                       return std::nullopt;
                                   return (result.accounts.totalCost - before->accounts.totalCost) /
                                          (100 * (share.shares[run] - share.shares[run - 1]));
                               }});
        } else {
            summary_.notes.push_back(
                (share.method == ShareMethod::AddByCapacity
                     ? phrase("A plant is added until the share of rated capacity is renewable.")
                     : phrase("A plant is added until available renewable energy is that share of demand.")) +
                " " +
                (share.like.empty() ? phrase("Its weather is synthetic.")
                                    : phrase("It has the weather of {}.", share.like)) +
                " " + phrase("Costs are for operation only; a sizing study adds investment."));
            columns.insert(columns.begin(), {"added_kw", {phrase("Added (kW)"), 1}, [&](int, const Result& result) {
                                                 return result.inputs.renewables.size() > base_.renewables.size()
                                                            ? result.inputs.renewables.back().maxKw
                                                            : 0;
                                             }});
        }
        addRunTable(phrase("Runs"), phrase("Share"), columns);
    }

    void describe(const FaultStudy& faults) {
        const FaultOutcome outcome = outcomeOf(faults, study_);
        summary_.notes.push_back(phrase("Each scenario is solved with its fault known in advance, so a sudden fault "
                                        "would cost at least this much. No fault takes the remaining probability."));
        summary_.findings = {{"expected_cost", outcome.expectedCost},
                             {"expected_unserved_kwh", outcome.expectedUnservedKwh},
                             {"loss_of_load_probability", outcome.lossOfLoadProbability},
                             {"any_loss_probability", outcome.anyLossProbability}};
        const auto unfaulted = [&](double Accounts::*figure, int decimals) {
            return study_.good(0) != nullptr
                       ? phrase("{} with no fault", formatFixed(study_.good(0)->accounts.*figure, decimals))
                       : "";
        };
        summary_.figures = {{phrase("Expected cost"), fixedOrDash(outcome.expectedCost, 2), base_.currency,
                             unfaulted(&Accounts::totalCost, 2)},
                            {phrase("Expected ENS"), fixedOrDash(outcome.expectedUnservedKwh, 1), "kWh",
                             unfaulted(&Accounts::unservedKwh, 1)},
                            {phrase("Loss-of-load probability"), fixedOrDash(outcome.lossOfLoadProbability, 2, 100),
                             "%", phrase("of the time")},
                            {phrase("Chance of any shedding"), fixedOrDash(outcome.anyLossProbability, 1, 100), "%",
                             phrase("within the horizon")}};
        std::vector<RunColumn> columns = measures();
        columns.resize(3);
        columns.insert(columns.begin(), {"", {phrase("Probability (%)"), 2}, [&](int run, const Result&) {
                                             return 100 * outcome.probabilities[run];
                                         }});
        for (int run = 0; run < countOf(plan_); ++run)
            summary_.runFindings[run].push_back({"probability", outcome.probabilities[run]});
        addRunTable(phrase("Scenarios"), phrase("Out of service"), columns);
        Table risks{phrase("Assets ranked by risk"),
                    {{phrase("Asset")},
                     {phrase("Kind")},
                     money(phrase("Expected extra cost")),
                     {phrase("Expected extra ENS (kWh)"), 2}}};
        for (const AssetRisk& risk : outcome.risks)
            risks.rows.push_back({risk.asset.id, section(risk.asset.section).singular, risk.cost, risk.unservedKwh});
        addTable(risks);
    }

    void describe(const SurvivalStudy& survival) {
        summary_.notes.push_back(phrase(
            "The grid fails at the start of each step in turn. Critical loads are then served by renewables, that "
            "moment's stored energy and the units already running; no unit starts, and line limits are not tested."));
        if (study_.good(0) == nullptr)
            return;
        const Values hours = survivalHours(*study_.good(0), survival.longestHours);
        summary_.findings = {
            {"min_hours", minOf(hours)}, {"mean_hours", sumOf(hours) / countOf(hours)}, {"max_hours", maxOf(hours)}};
        summary_.figures = {{phrase("Shortest survival"), formatFixed(minOf(hours), 1), "h",
                             phrase("if it fails on {}", Calendar(base_.time).label(positionOf(hours, minOf(hours)))),
                             minOf(hours) == 0},
                            {phrase("Mean survival"), formatFixed(sumOf(hours) / countOf(hours), 1), "h",
                             phrase("counted up to {} h", formatNumber(survival.longestHours))},
                            {phrase("Lasts the full {} h", formatNumber(survival.longestHours)),
                             formatFixed(100 * survivalShare(hours, survival.longestHours), 1), "%",
                             phrase("of outages")}};
        Table table{phrase("Survival by duration"), {{phrase("Outage lasts")}, {phrase("Survived (%)"), 1}}};
        for (const double duration : {1, 2, 4, 8, 12, 24, 48, 72, 168})
            if (duration <= survival.longestHours)
                table.rows.push_back({formatNumber(duration) + " h", 100 * survivalShare(hours, duration)});
        addTable(table);
    }

    void describe(const SweepStudy& sweep) {
        std::vector<std::string> names;
        for (const Axis& axis : sweep.axes)
            names.push_back(findParameter(base_, axis.address).label);
        for (int run = 0; run < countOf(plan_); ++run)
            for (size_t at = 0; at < names.size(); ++at)
                summary_.runFindings[run].push_back({sweep.axes[at].address, plan_[run].coordinates[at]});
        summary_.notes.push_back(phrase("Varied: {}.", join(names, " / ")));
        if (sweep.economics)
            describeSizing(sweep, *sweep.economics);
        addRunTable(phrase("Runs"), phrase("Values"), measures());
    }

    void describeSizing(const SweepStudy& sweep, const Economics& economics) {
        summary_.notes.back() +=
            " " + phrase("Costs are discounted at {} over {} years, with {} and {} a year for the control of each "
                         "unit. Payback is against the design with the least investment.",
                         formatPercent(economics.interest), formatNumber(economics.years),
                         formatNumber(economics.controlInvestment), formatNumber(economics.controlPerYear));
        for (const std::string& warning : sizingWarnings(sweep, base_))
            summary_.notes.push_back(phrase("Warning: {}", warning));
        Table table{phrase("Designs ranked by net present cost"),
                    {{phrase("Sizes")},
                     money(phrase("Net present cost"), 0),
                     money(phrase("Investment"), 0),
                     {phrase("Energy cost ({}/kWh)", base_.currency), 4},
                     {phrase("Payback (yr)"), 1},
                     {phrase("Emissions (t/yr)"), 1},
                     {phrase("ENS (kWh/yr)"), 0},
                     {phrase("Trade-off")}}};
        std::vector<int> runs;
        for (const Appraisal& design : rankDesigns(study_, economics)) {
            runs.push_back(design.run);
            table.rows.push_back({plan_[design.run].label, design.netPresentCost, design.investment,
                                  cellOf(design.costOfEnergy), cellOf(design.paybackYears),
                                  design.yearlyEmissionsKg / 1000, design.yearlyUnservedKwh,
                                  design.dominated ? "" : phrase("unbeaten")});
            std::vector<Finding>& findings = summary_.runFindings[design.run];
            findings.insert(findings.end(), {{"rank", countOf(runs)},
                                             {"net_present_cost", design.netPresentCost},
                                             {"investment", design.investment},
                                             {"cost_of_energy", design.costOfEnergy},
                                             {"payback_years", design.paybackYears}});
            if (runs.size() > 1)
                continue;
            summary_.figures = {
                {phrase("Best sizes"), plan_[design.run].label, "", phrase("of {} tried so far", study_.runs.size())},
                {phrase("Net present cost"), formatFixed(design.netPresentCost, 0), base_.currency,
                 phrase("{} invested", formatFixed(design.investment, 0))},
                {phrase("Cost of energy"), fixedOrDash(design.costOfEnergy, 4), base_.currency + "/kWh",
                 phrase("over {} years", formatNumber(economics.years))},
                {phrase("Payback"), fixedOrDash(design.paybackYears, 1), phrase("years"),
                 phrase("against the least investment")}};
        }
        table.note = phrase("Unbeaten: no other design is at least as good in cost, emissions and ENS together.");
        addTable(table, runs);
    }

    void describe(const NetworkedStudy&) {
        summary_.notes.push_back(phrase("Tied together, each microgrid pays for its own assets and shed load, and "
                                        "trades over the ties at the mean of the marginal prices at their ends."));
        Table table{phrase("Each microgrid, alone and tied"),
                    {{phrase("Microgrid")},
                     money(phrase("Cost alone")),
                     money(phrase("Cost tied")),
                     {phrase("ENS alone (kWh)"), 1},
                     {phrase("ENS tied (kWh)"), 1},
                     {phrase("Imported (kWh)"), 1},
                     {phrase("Exported (kWh)"), 1}}};
        OptionalNumber aloneCost = 0;
        int run = 0;
        for (const std::string& name : microgridNames(base_)) {
            const Result* alone = study_.good(++run);
            aloneCost =
                alone != nullptr && aloneCost ? OptionalNumber(*aloneCost + alone->accounts.totalCost) : std::nullopt;
            if (study_.good(0) == nullptr)
                continue;
            const MicrogridShare share = shareOf(*study_.good(0), name);
            double importKwh = 0;
            for (const double kw : share.importKw)
                importKwh += std::max(0.0, kw) * base_.time.stepHours();
            const double exportKwh = importKwh - sumOf(share.importKw) * base_.time.stepHours();
            summary_.runFindings[run] = {{"tied_cost", share.ownCost + share.payments},
                                         {"tied_unserved_kwh", share.unservedKwh},
                                         {"tied_import_kwh", importKwh},
                                         {"tied_export_kwh", exportKwh}};
            table.rows.push_back({name, alone != nullptr ? Cell(alone->accounts.totalCost) : Cell(),
                                  share.ownCost + share.payments,
                                  alone != nullptr ? Cell(alone->accounts.unservedKwh) : Cell(), share.unservedKwh,
                                  importKwh, exportKwh});
        }
        const OptionalNumber tiedCost =
            study_.good(0) != nullptr ? OptionalNumber(study_.good(0)->accounts.totalCost) : std::nullopt;
        const OptionalNumber saving = aloneCost && tiedCost ? OptionalNumber(*aloneCost - *tiedCost) : std::nullopt;
        summary_.findings = {{"saving", saving}};
        summary_.figures = {{phrase("Cost alone"), fixedOrDash(aloneCost, 2), base_.currency, phrase("all microgrids")},
                            {phrase("Cost tied"), fixedOrDash(tiedCost, 2), base_.currency, phrase("all microgrids")},
                            {phrase("Saving"), fixedOrDash(saving, 2), base_.currency, phrase("from the ties")}};
        addTable(table);
        addRunTable(phrase("Runs"), phrase("Run"), measures());
    }

    void describe(const ModeStudy&) {
        summary_.notes.push_back(
            phrase("Economic and environmental modes report network limits; technical and combined modes obey them. "
                   "Cost leaves out priced emissions and losses. Improvement is (original − optimised) / original, "
                   "against running with no local units."));
        using Read = OptionalNumber (*)(const Result&);
        const std::vector<std::tuple<std::string, Column, Read>> aspects{
            {"operating_cost", money(phrase("Cost")),
             [](const Result& of) -> OptionalNumber {
                 return of.accounts.totalCost - of.accounts.costs.emissions - of.accounts.costs.losses;
             }},
            {"losses_kwh",
             {phrase("Losses (kWh)"), 1},
             [](const Result& of) -> OptionalNumber { return of.accounts.lossesKwh; }},
            {"emissions_kg",
             {phrase("Emissions (kg)"), 1},
             [](const Result& of) -> OptionalNumber { return of.accounts.emissionsKg; }},
            {"voltage_band_pu",
             {phrase("Voltage band (pu)"), 4},
             [](const Result& of) -> OptionalNumber {
                 const NetworkExtremes extremes = extremesOf(of.inputs, of.schedule);
                 return extremes.highestVoltagePu.value_or(0) - extremes.lowestVoltagePu.value_or(0);
             }},
            {"max_loading", {phrase("Worst loading (%)"), 1}, [](const Result& of) -> OptionalNumber {
                 return 100 * extremesOf(of.inputs, of.schedule).worstLoading.value_or(0);
             }}};
        std::vector<RunColumn> values;
        std::vector<RunColumn> improvements;
        for (const auto& [key, column, read] : aspects) {
            values.push_back({key, column, [of = read](int, const Result& result) { return of(result); }});
            improvements.push_back(
                {key + "_improvement",
                 {column.title.substr(0, column.title.rfind('(')) + "(%)", 1},
                 [this, of = read](int run, const Result& result) -> OptionalNumber {
                     const double original = study_.good(0) != nullptr ? of(*study_.good(0)).value_or(0) : 0;
                     return original != 0 && run > 0
                                ? OptionalNumber(100 * (original - of(result).value_or(0)) / std::abs(original))
                                : std::nullopt;
                 }});
        }
        values.push_back({"", {phrase("Lowest (pu)"), 4}, [](int, const Result& result) {
                              return extremesOf(result.inputs, result.schedule).lowestVoltagePu;
                          }});
        values.push_back({"limits_passed", {phrase("Limits broken"), 0}, [](int, const Result& result) {
                              return countOf(result.checkerIssues);
                          }});
        addRunTable(phrase("Modes side by side"), phrase("Mode"), values);
        Table& table = addRunTable(phrase("Improvement over no local units"), phrase("Mode"), improvements);
        table.rows.erase(table.rows.begin());
        summary_.tableRuns.back().erase(summary_.tableRuns.back().begin());
    }

    void describe(const MethodStudy&) {
        summary_.notes.push_back(
            phrase("Each heuristic chooses which units run; the dispatch and the check are the same for all. The gap "
                   "is the distance from the MILP's bound, and the time leaves out finding that bound."));
        std::vector<RunColumn> columns = measures();
        columns.resize(3);
        columns.insert(columns.begin(),
                       {"", {phrase("Objective"), 2}, [](int, const Result& result) { return result.objective; }});
        columns.push_back({"", {phrase("Time (s)"), 2}, [](int, const Result& result) { return result.seconds; }});
        addRunTable(phrase("Methods side by side"), phrase("Method"), columns);
    }

    void describe(const ForecastStudy&) {
        summary_.notes.push_back(
            phrase("Before each step, the next {} h are planned as if renewables will stay as they last were. The step "
                   "is then settled with the planned units and the actual weather.",
                   formatNumber(base_.solver.lookAheadHours)));
        const auto extra = [&](const std::function<double(const Accounts&)>& of) {
            return study_.good(0) != nullptr && study_.good(1) != nullptr
                       ? OptionalNumber(of(study_.good(1)->accounts) - of(study_.good(0)->accounts))
                       : std::nullopt;
        };
        summary_.findings = {{"forecast_error_cost", extra(&Accounts::netCost)},
                             {"extra_unserved_kwh", extra(&Accounts::unservedKwh)}};
        summary_.figures = {{phrase("Cost of forecast errors"), fixedOrDash(summary_.findings[0].value, 2),
                             base_.currency, phrase("against perfect foresight")},
                            {phrase("Extra ENS"), fixedOrDash(summary_.findings[1].value, 1), "kWh",
                             phrase("against perfect foresight")}};
        for (const Issue& issue : study_.good(1) != nullptr ? study_.good(1)->solverIssues : Issues())
            summary_.notes.push_back(issue.message);
        addRunTable(phrase("Runs"), phrase("Operation"), measures());
    }

    void describe(const CaseComparison&) {
        std::vector<std::string> names;
        for (const PlannedRun& run : plan_)
            names.push_back(run.label);
        if (std::any_of(study_.cases.begin(), study_.cases.end(), [&](const Case& other) {
                return other.currency != base_.currency || other.time.hours() != base_.time.hours();
            }))
            summary_.notes.push_back(
                phrase("Warning: the cases differ in currency or horizon, so their totals do not compare directly."));
        addRunTable(phrase("Results"), phrase("Case"), measures());
        addTable(differenceTable(study_.cases, names));
        if (summary_.tables.back().rows.empty())
            summary_.notes.push_back(phrase("The cases have the same inputs."));
    }

    const Study& study_;
    const Case& base_;
    std::vector<PlannedRun> plan_;
    StudySummary summary_;
};

} // namespace

std::vector<Measure> studyMeasures(const std::string& currency) {
    return {{"total_cost", phrase("Total cost"), currency, 2,
             [](const Result& result) { return result.accounts.totalCost; }},
            {"fuel", phrase("Fuel cost"), currency, 2, [](const Result& result) { return result.accounts.costs.fuel; }},
            {"unserved_kwh", "ENS", "kWh", 1, [](const Result& result) { return result.accounts.unservedKwh; }},
            {"emissions_kg", phrase("Emissions"), "kg", 1,
             [](const Result& result) { return result.accounts.emissionsKg; }},
            {"curtailed_kwh", phrase("Curtailed"), "kWh", 1,
             [](const Result& result) { return result.accounts.curtailedKwh; }},
            {"renewable_share", phrase("Renewable energy"), "%", 1,
             [](const Result& result) { return 100 * result.accounts.renewableShare(); }}};
}

double StudySummary::find(const std::string& key, std::optional<int> run) const {
    if (run && !runFindings.contains(*run))
        return std::nan("");
    for (const Finding& finding : run ? runFindings.at(*run) : findings)
        if (finding.key == key && finding.value)
            return *finding.value;
    return std::nan("");
}

StudySummary summarise(const Study& study) {
    return Summariser(study).finish();
}

} // namespace mgs
