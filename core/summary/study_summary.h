#pragma once

#include "core/studies/study.h"
#include "core/summary/table.h"

namespace mgs {

/// A figure of a run that a study can tabulate and plot.
struct Measure {
    std::string key;
    std::string label;
    std::string unit;
    int decimals;
    double (*of)(const Result&);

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
    std::vector<std::string> notes; ///< What was done, and what to beware of.
    std::vector<Figure> figures;
    std::vector<Table> tables;
    std::vector<Finding> findings;
    std::map<int, std::vector<Finding>> runFindings;
    std::vector<std::vector<int>> tableRuns; ///< For each table: the run behind each row, where there is one.

    /// The study's or a run's finding; NaN if there is none.
    double find(const std::string& key, std::optional<int> run = {}) const;
};

StudySummary summarise(const Study& study);

/// The fields in which the cases differ, a row each, with a column for each case.
Table differenceTable(const std::vector<Case>& cases, const std::vector<std::string>& names);

} // namespace mgs
