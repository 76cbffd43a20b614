// What the design and finance studies share.
#pragma once

#include "core/studies/planning/design.h"
#include "core/studies/study_summary.h"

namespace mgs {

/// A run of design() or appraiseYears(), priced over the project's life.
struct AppraisedRun {
    int run;
    Case site; ///< With its chosen sizes, its weights of ageing and the charge that it holds back.
    DesignRecord record;
    Finance finance;
};
std::optional<AppraisedRun> appraisedRun(const Study& study, const std::vector<PlannedRun>& plan, int run);

/// The study's second case, with the first's rate, years, growth and escalation; or else the usual base case, if any.
std::optional<PlannedRun> planBaseRun(const Study& study);
/// The figures, tables, notes and JSON of a run against its base. Returns a sentence on its returns.
std::string addFinance(Summariser& out, const AppraisedRun& subject, const std::optional<AppraisedRun>& base);

} // namespace mgs
