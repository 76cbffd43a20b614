#pragma once

#include "core/model/case.h"

namespace mgs {

/// What use adds to the present cost of owning an asset, for each 1 that its replacement costs, is at least
/// `atNoUse + perUse × its hours or cycles in a year`.
struct WearLine {
    double atNoUse = 0;
    double perUse = 0;
};

/// By the wearKeyOf() each asset that wears by use. Its lines together are the highest convex curve under that cost,
/// which does not depend on its size.
using WearLines = std::map<std::string, std::vector<WearLine>>;
WearLines wearLinesOf(const Case& site);

} // namespace mgs
