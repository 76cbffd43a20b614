#pragma once

// The published heuristics. Each chooses a commitment; the shared dispatch and the checker do the rest.

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// [generator][step]: 1 where the unit is on.
using Statuses = std::vector<Values>;

/// Tsikalakis and Hatziargyriou, section IV-D.
Statuses priorityList(const Instance& site);
/// The Smart Scheduling Algorithm of the More Microgrids report.
Statuses smartScheduling(const Instance& site, Solver& solver, const Budget& budget);
/// The genetic algorithm of the same report.
Statuses geneticSearch(const Instance& site, Solver& solver, const Budget& budget);

/// One pin for each run and each rest. Pins count steps from 1.
std::vector<Pin> pinsOf(const Values& status);
/// The same case with every unit pinned to these statuses, which leaves only the dispatch to decide.
Instance withStatuses(Instance site, const Statuses& statuses);

/// One horizon by the case's own method. A heuristic's plan carries the MILP's bound.
Plan planHorizon(const Instance& site, Solver& solver, const Budget& budget);

} // namespace mgs
