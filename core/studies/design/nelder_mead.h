#pragma once

#include "core/studies/design/trials.h"

namespace mgs {

/// The Nelder–Mead method from `start`, in which only the `free` dimensions move, for as long as `goesOn` allows.
/// Returns the best design that it met.
DesignTrial descendByNelderMead(const SizeSpace& space, Trials& trials, const Values& start,
                                const std::vector<int>& free, DescentScale scale, const std::function<bool()>& goesOn);

} // namespace mgs
