#pragma once

// What the table of support.h has to say to a user: obstacles, refusals and caveats.

#include "core/base/issue.h"
#include "core/model/support.h"

namespace mgs {

/// The fields that call for a feature, each with its assets: “Ramp up” (G1, G2). Empty if none do.
std::string nameFieldsWith(Feature feature, const Features& features);
std::string labelOf(Algorithm algorithm);

/// Why the first of these uses stands in a method's way, as a clause such as "the network model is AC". Empty if there
/// are none.
std::string obstacleAmong(const Features& uses);

/// An error for the first use that the algorithm refuses, if there is one.
Issues refusalsOf(Algorithm algorithm, const Features& features);
/// One warning for all that the algorithm leaves out, and one note for all that it sets aside. Each names the
/// fields and their assets.
Issues caveatsOf(Algorithm algorithm, const Features& features);

} // namespace mgs
