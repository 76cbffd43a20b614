#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Of fuels, ageing, ranges of sizes and a design's limits.
void checkPlanning(const Case& site, Issues& issues);

} // namespace mgs
