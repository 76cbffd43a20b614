#pragma once

// The stages for a long horizon that the dynamic programme cannot solve alone. The linear relaxation comes first. It
// gives a bound, and a price for each thing that ties steps together. The other stages turn those into schedules with
// whole units, and into tighter bounds.

#include "core/scheduling/search.h"

namespace mgs {

// relaxation_stages.cpp

/// Settles the search if the relaxation is infeasible.
void relaxHorizon(Search& search);
/// Each unit on wherever the relaxation uses it, as nearly as its times on and off allow.
Schedule roundedRelaxation(const Search& search);

// priced_stages.cpp

/// The programme's commitment with the relaxation's prices, and with what it has no state for doing as in `followed`.
Schedule commitmentFollowing(const Search& search, const Schedule& followed);
void commitAtPrices(Search& search);
void commitAroundIncumbent(Search& search);
void commitOnRations(Search& search);
bool pricesGiveBound(const Search& search);
void raiseLagrangianBound(Search& search);

// peak_stages.cpp

void commitAtHighestPeaks(Search& search);
void commitUnderBestPeaks(Search& search);

// window_stage.cpp

/// Settles the search if the windows were interrupted, or a heuristic got stuck, with no other schedule at hand.
void rollWindows(Search& search);

} // namespace mgs
