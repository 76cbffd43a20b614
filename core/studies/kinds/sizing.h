#pragma once

#include "core/studies/kinds/sweep.h"

namespace mgs {

/// The rate and the years take the place of the case's own. The control costs default to those of the More Microgrids
/// report.
struct SizingEconomics {
    double interest = 0.05;
    double years = 20;
    double controlInvestment = 250;
    double controlPerYear = 150;
};

struct SizingStudy {
    std::vector<Axis> axes;
    SizingEconomics economics{};

    static const StudyKind& kind();
};

/// One design over the project's life. Operating figures are scaled from the horizon to a year.
struct Appraisal {
    int run = 0;
    double investment = 0; ///< At the start, with the control devices and before any grant.
    double grant = 0;
    double yearlyCost = 0;     ///< Operation with the ENS penalty, upkeep, metering and communication.
    double netPresentCost = 0; ///< With replacements, less what is left of them at the end.
    OptionalNumber costOfEnergy{};
    OptionalNumber paybackYears{}; ///< Simple, against the design with the least investment.
    double yearlyEmissionsKg = 0;
    double yearlyUnservedKwh = 0;
    bool dominated = false; ///< Another design is no worse in cost, emissions and ENS, and better in one.
};

/// By the cash flow of financeOf(), in which every year is like this result, with the control costs added.
Appraisal appraise(const Case& site, const ResultSummary& result, const SizingEconomics& economics);

/// The good runs, the least net present cost first.
std::vector<Appraisal> rankDesigns(const Study& study, const SizingEconomics& economics);

/// What would make the ranking mislead: a short horizon, or sized assets that cost nothing.
std::vector<std::string> sizingWarnings(const SizingStudy& study, const Case& base);

} // namespace mgs
