#pragma once

// Whether several stores can be treated as one.

#include "core/model/case.h"

namespace mgs {

/// The positions of the stores that can do anything.
std::vector<int> workingStores(const Case& site);
/// Whether those are always connected, and none creates energy or begins overfull.
bool canPoolStores(const Case& site);
/// Whether, besides, they differ only in size.
bool hasAlikeStores(const Case& site);
} // namespace mgs
