// Units whose states are too many to follow together are settled one at a time.
#pragma once

#include "core/programme/programme.h"

namespace mgs {

/// Whether the programme is worth running, at once or in stages, on a plant whose step cost has this many branches.
bool isWithinReach(const Plant& plant, double gap, double branches = 1);

/// In each stage one unit obeys its times on and off, those before it keep their statuses, and those after it switch
/// at will. The first stage is a relaxation and gives the bound; the last gives a schedule that obeys every rule.
/// A plant with few states is solved at once, and so is one whose stages miss the gap, if that is not too much work.
ProgrammeAnswer solvePlant(const Plant& plant, const ProgrammeJob& job);

} // namespace mgs
