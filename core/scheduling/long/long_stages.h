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

/// How the programme is to treat what it has no state for: at these prices, or doing as in `followed`.
Decoupling decouplingAt(const Search& search, const ShadowPrices& prices, const Schedule* followed);
/// The programme's commitment at the search's prices, with that schedule followed.
Schedule commitmentFollowing(const Search& search, const Schedule& followed);
/// Whether some tank limits what the units burn.
bool isShortOfFuel(const Search& search);
/// Takes unlike stores as one that is as good as the best of them, which is a relaxation.
void commitWithPooledStores(Search& search);
void commitAtPrices(Search& search);
/// Commits the units with the rest held, and dispatches the rest with the units held, for as long as that gains.
void commitAroundIncumbent(Search& search);

// price_search.cpp

bool pricesGiveBound(const Search& search);
/// Leaves the search with the prices that it found.
void raiseLagrangianBound(Search& search);

// rationing.cpp

void commitOnRations(Search& search);

// peak_search.cpp

void commitUnderBestPeaks(Search& search);

// window_stage.cpp

/// Settles the search if the windows were interrupted, or a heuristic got stuck, with no other schedule at hand.
void rollWindows(Search& search);

} // namespace mgs
