#pragma once

#include "core/scheduling/budget.h"
#include "core/scheduling/result.h"

namespace mgs {

struct Progress {
    double best = infinity;
    double bound = -infinity;
    OptionalNumber fraction{}; ///< Of the horizon or the study, where that is known.
    OptionalNumber secondsLeft{};
    std::string bestDesign{}; ///< Of a design, in words. `best` is then its net present cost.
};

/// Roughly, as in "40 s" or "3 min".
std::string describeSeconds(double seconds);
/// Empty if there is none.
std::string describeBestDesign(const Progress& progress);
/// A line for a status bar or a terminal.
std::string describe(const Progress& progress);

/// How a solve is run and watched. The method, gap and time limit are the case's own.
struct SolveOptions {
    int threads = 0; ///< Solver processes at once; 0 means one a core.
    /// Both are called from the solving threads.
    std::function<bool()> shouldStop{};
    std::function<void(const Progress&)> onProgress{};

    bool explains = true; ///< Whether to test why load is shed.
    /// Whether a search that has found nothing gives a rule's schedule. A study wants none among its optimal ones.
    bool fallsBackOnRule = false;

    int threadCount() const;
};

/// Validates, solves, verifies and explains. Throws InputError if the case has errors.
Result solve(Case site, const SolveOptions& options);

/// The same, for a case that someone is waiting for: it has a schedule almost at once, whenever it is stopped.
Result solveWithFallback(Case site, SolveOptions options);

/// The same as solve(), but re-planning before each step on a persistence forecast of renewables.
Result operateClosedLoop(Case site, const SolveOptions& options);
/// The same, with the true weather for a forecast.
Result operateWithTrueForecast(Case site, const SolveOptions& options);

/// The whole problem as MPS, with every lazy row in it. Quadratics and the AC network are at their first approximation.
std::string exportMps(Case site);

} // namespace mgs
