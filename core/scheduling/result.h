#pragma once

#include "core/base/issue.h"
#include "core/scheduling/stage.h"
#include "core/verification/indicators.h"

namespace mgs {

/// How a solve ended.
enum class Outcome {
    Optimal,   ///< A checked schedule of the whole horizon, within the gap.
    Feasible,  ///< The same, but not proven.
    CutShort,  ///< A checked schedule of the first steps only, after a cancel or the time limit.
    BrokenOff, ///< The same, after the solver failed.
    Infeasible,
    Stopped,  ///< No schedule before a cancel or the time limit.
    NotFound, ///< The method ended with no schedule, though one may exist.
    SolverFailed,
    Rejected,   ///< The schedule failed the check.
    Unreadable, ///< It was stored, and cannot be read back.
    NoDesign,   ///< None of the sizes that were tried meets the limits.
    Simulated   ///< A finished run of a study that makes no schedule. Its findings are in its details.
};

/// What found the schedule.
enum class Engine {
    Milp,      ///< The whole horizon as one problem.
    Programme, ///< The dynamic programme.
    Guided,    ///< Units chosen under the whole horizon's relaxation, and the whole horizon dispatched for them.
    Windows,
    Heuristic
};

std::string labelOf(Engine engine);
std::string labelOf(Outcome outcome);
std::string labelOf(Method method);

/// A result without its case and its arrays: small enough to keep for thousands of runs.
struct ResultSummary {
    Outcome outcome = Outcome::NotFound;
    OptionalNumber bound; ///< Like the gap, always that of the whole horizon.
    OptionalNumber gap;
    Engine engine = Engine::Milp;
    std::string whyNotProgramme; ///< Where it could have been chosen, what kept the case from it.
    std::vector<StageRun> route; ///< The stages that ran, in order.
    double seconds = 0;
    int windows = 1;
    bool pricedInWindows = false; ///< Each of its prices knows only its own window.
    Issues solverIssues;
    std::string details; ///< What a study's own method has found besides the schedule, as JSON.

    // Set by verify().
    Method method = Method::Milp;
    int steps = 0; ///< That the schedule covers.
    Issues checkerIssues;
    Accounts accounts;
    double objective = 0; ///< Net cost; or kg or kWh, when emissions or losses are minimised.
    double lossOfLoadHours = 0;
    NetworkExtremes extremes;

    bool isWhole() const { return outcome == Outcome::Optimal || outcome == Outcome::Feasible; }
    bool isPartial() const { return outcome == Outcome::CutShort || outcome == Outcome::BrokenOff; }
    /// The schedule passed the check, over whatever it covers.
    bool isVerified() const { return isWhole() || isPartial(); }
    /// The exact method had found nothing better than a rule's schedule when it ended.
    bool isFirstSchedule() const { return isWhole() && method == Method::Milp && engine == Engine::Heuristic; }
    /// The search was interrupted or its result lost, so that it has not had its say.
    bool isUnfinished() const {
        return isPartial() || outcome == Outcome::Stopped || outcome == Outcome::SolverFailed ||
               outcome == Outcome::Unreadable;
    }
    Issues issues() const;
};

struct Result : ResultSummary {
    Case inputs; ///< What was solved: for a partial result, the part that it finished.
    Schedule schedule;

    bool hasSchedule() const { return schedule.steps > 0; }
};

/// Checks and prices the schedule. One that fails is rejected.
void verify(Result& result);
/// A lossless result as the true AC power flow sees it, for showing only: its checker issues are what breaks a limit.
Result underAcFlow(const Result& result);
/// The result under the names, notes and diagram that its case has now. The two must have the same inputs.
std::shared_ptr<const Result> relabelled(Result result, const Case& site);
/// Whether a new result may take the place of one that is kept. A finished one never gives way to a part, to a search
/// that found nothing, or to the same search stopped sooner.
bool supersedes(const Result& fresh, const Result& kept);
/// One sentence on what the result is and how far to trust it.
std::string verdictOf(const ResultSummary& result);
/// Whether a dump load has been shown to reduce its shedding.
bool wantsDumpLoad(const ResultSummary& result);

/// Whether it has been shown to shed load for the sake of a demand charge.
bool shedsToCutDemand(const ResultSummary& result);

} // namespace mgs
