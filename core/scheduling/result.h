#pragma once

#include "core/base/issue.h"
#include "core/verification/accounts.h"

#include <memory>

namespace mgs {

enum class Status { Optimal, Feasible, Infeasible, NoSolution };

/// The keys of result files, in the order of the enumeration.
inline const std::vector<std::string> statusKeys{"optimal", "feasible", "infeasible", "no_solution"};

std::string labelOf(Method method);

struct Result {
    Case inputs; ///< What was solved. For a rolling solve that was cut short, the part that it finished.
    Status status = Status::NoSolution;

    Schedule schedule;
    OptionalNumber bound;
    OptionalNumber gap; ///< For a rolling solve, the widest of its windows'.
    double seconds = 0;
    int windows = 1;
    bool complete = true; ///< Whether it covers the whole horizon that was asked for.
    bool solverFailed = false;
    Issues solverIssues;

    // Set by verify(), and never stored.
    bool verified = false;
    Issues checkerIssues;
    Accounts accounts;

    bool hasSchedule() const { return schedule.steps > 0; }
    /// Net cost; or kg or kWh, when emissions or losses are minimised.
    double objective() const;
    Issues issues() const;
};

/// Checks and prices the schedule. One that fails loses its status.
void verify(Result& result);

/// A lossless result as the true AC power flow sees it, for showing only: its checker issues are what breaks a limit.
Result underAcFlow(const Result& result);

/// The result under the name, notes and diagram that its case has now. The two must have the same inputs.
std::shared_ptr<const Result> relabelled(Result result, const Case& site);

/// One sentence on what the result is and how far to trust it.
std::string verdictOf(const Result& result);

} // namespace mgs
