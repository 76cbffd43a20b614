// Units whose states are too many to follow together are settled one at a time, by relax-and-fix.
#pragma once

#include "core/programme/programme.h"

namespace mgs {

/// Whether the programme is worth running, at once or in stages, on a plant whose step cost has this many branches.
bool isWithinReach(const Plant& plant, double gap, double branches = 1);

/// Whether it is quick to solve many times over.
bool hasFewStates(const Plant& plant, double gap);
/// The plant itself if it has few states, or else a relaxation in which its units lose their times.
Plant withFewStates(Plant plant, double gap);

/// A plant with few states is solved at once, and any other in stages.
///
/// In each stage one unit obeys its times on and off. The larger units keep the statuses that earlier stages gave them,
/// the next few switch at will, and the rest may be any fraction on. The first stage is therefore a relaxation, and
/// gives the bound; the last gives a schedule that obeys every rule. If that misses the gap, the first stage is solved
/// with fewer fractions, then pairs of units with the rest held, and then all at once, if that is not too much work.
ProgrammeAnswer solvePlant(const Plant& plant, const ProgrammeJob& job);

} // namespace mgs
