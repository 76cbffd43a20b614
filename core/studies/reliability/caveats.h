#pragma once

#include "core/model/support.h"
#include "core/studies/reliability/operator.h"

namespace mgs {

/// As a study's notes: what the adequacy or the survival simulation leaves out of this case.
std::vector<std::string> simulationCaveats(const Case& site, Algorithm algorithm);
/// For the adequacy study: that, and what its operator assumes.
std::vector<std::string> operatorCaveats(const Case& site, StoreRule rule);
/// For a design: the same of the simulations that its limits on survival and loss of load call for.
std::vector<std::string> limitCaveats(const Case& site);

} // namespace mgs
