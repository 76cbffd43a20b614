// Units whose states are too many to follow together are settled one at a time, by relax-and-fix.
#pragma once

#include "core/programme/programme.h"

namespace mgs {

/// Whether the programme is worth running, at once or in stages, on a plant whose step cost has this many branches.
bool isWithinReach(const Plant& plant, double gap, double branches = 1);

/// A plant with few states is solved at once, and any other in stages.
///
/// In each stage one unit obeys its times on and off. The larger units keep the statuses that earlier stages gave them,
/// and the smaller ones switch at will. The first stage is therefore a relaxation, and gives the bound; the last gives
/// a schedule that obeys every rule. If that misses the gap, pairs of units are solved again with the rest fixed, and
/// then all the units at once, if that is not too much work.
ProgrammeAnswer solvePlant(const Plant& plant, const ProgrammeJob& job);

} // namespace mgs
