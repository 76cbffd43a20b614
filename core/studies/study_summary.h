#pragma once

#include "core/exchange/table.h"
#include "core/studies/study.h"

namespace mgs {

/// Money is shown with two decimals and energy with one, so a summary does not speak of less than these.
inline constexpr double smallestShownMoney = 5e-3;
inline constexpr double smallestShownKwh = 0.05;

/// A figure of a run that a study can tabulate and plot.
struct Measure {
    std::string key;
    std::string label;
    std::string unit;
    int decimals;
    double (*of)(const ResultSummary&);

    Column column() const { return {label + " (" + unit + ")", decimals}; }
};
/// Total cost, fuel cost, ENS, emissions, curtailment and renewable share.
std::vector<Measure> studyMeasures(const std::string& currency);

/// One of a study's own quantities, under the key that `--json` gives it.
struct Finding {
    std::string key;
    OptionalNumber value;
};

/// What a study has found so far, for the terminal, the studio and reports alike.
struct StudySummary {
    std::string headline;           ///< The answer, in a sentence or two.
    std::optional<int> featuredRun; ///< The one that a report should go on to describe.
    std::vector<std::string> notes; ///< What was done, and what to beware of.
    std::vector<Figure> figures;
    std::vector<Table> tables;
    std::vector<Finding> findings;
    std::map<int, std::vector<Finding>> runFindings;
    std::vector<std::vector<int>> tableRuns; ///< For each table: the run behind each row, where there is one.

    /// By a table's title: the case that each of its rows stands for.
    std::map<std::string, std::vector<std::function<Case()>>> tableCases;
    /// Puts whatever else the kind has found into the JSON.
    std::function<void(StudyKind::Json&)> addDetails;

    /// The study's or a run's finding; NaN if there is none.
    double find(const std::string& key, std::optional<int> run = {}) const;
};

StudySummary summarise(const Study& study);

/// A column of a table of runs, which `--json` also gives under its key if it has one.
struct RunColumn {
    std::string key;
    Column column;
    std::function<OptionalNumber(int run, const ResultSummary&)> of;
};

/// A summary in the making, which each kind of study fills in.
class Summariser : public StudySummary {
public:
    explicit Summariser(const Study& source) : study(source), base(source.base()), plan(planRuns(source)) {}

    Column money(const std::string& title, int decimals = 2) const {
        return {title + " (" + base.currency + ")", decimals};
    }
    /// The columns of studyMeasures().
    std::vector<RunColumn> measures() const;
    /// One of those, by its measure's key.
    RunColumn measure(std::string_view key) const;
    /// A row for each run. A column in per cent has its finding as a fraction.
    Table& addRunTable(const std::string& title, const std::string& firstColumn, const std::vector<RunColumn>& columns);
    void addTable(Table table, std::vector<int> runs = {});
    /// "1 234.50 EUR", with no decimals where they would be noise.
    std::string amount(double money) const;
    /// The finished runs, the least first.
    std::vector<int> rankedBy(const std::function<double(const ResultSummary&)>& measure) const;

    const Study& study;
    const Case& base;
    const std::vector<PlannedRun> plan;
    std::map<int, std::string> runNames; ///< Where a reader needs more than a run's label.
    std::vector<int> unshownRuns;        ///< No figure rests on these, so their warnings are left out.

    std::string nameOf(int run) const { return runNames.contains(run) ? runNames.at(run) : plan[run].label; }
};

std::string fixedOrDash(OptionalNumber number, int decimals, double factor = 1);

inline double fullCostOf(const ResultSummary& result) {
    return result.accounts.fullCost();
}

} // namespace mgs
