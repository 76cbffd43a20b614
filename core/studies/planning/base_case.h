#pragma once

#include "core/model/case.h"

namespace mgs {

/// What a design is compared with. It has what exists, and otherwise the grid alone or, on an island, generators alone
/// that are large enough for the peak. Nothing for an island with no generator.
std::optional<Case> usualBaseCase(const Case& site);

} // namespace mgs
