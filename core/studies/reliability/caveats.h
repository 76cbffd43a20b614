#pragma once

#include "core/model/support.h"
#include "core/studies/reliability/operator.h"

namespace mgs {

/// As a study's notes: what the adequacy or the survival simulation leaves out of this case.
std::vector<std::string> simulationCaveats(const Case& site, Algorithm algorithm);
/// For the adequacy study: that, and what its operator assumes.
std::vector<std::string> operatorCaveats(const Case& site, StoreRule rule);

} // namespace mgs
