#pragma once

#include "core/studies/design/size_tree.h"

namespace mgs {

/// Looks for cheaper designs around those that the tree has suggested, by their true costs, until the best is near
/// enough to the tree's estimate or the effort is spent. What it finds is in `trials`.
void searchLocally(const SizeSpace& space, const Effort& effort, const SizeTree& tree, RelaxedSizing& relaxation,
                   Trials& trials);

/// Where no design can meet the limits, looks briefly for the one that comes nearest.
void approachLimits(const SizeSpace& space, const Effort& effort, Trials& trials);

/// Tries designs that differ from the best in one size, so that a user can see how flat the cost is.
void tryNeighboursOfBest(const SizeSpace& space, const Effort& effort, Trials& trials);

} // namespace mgs
