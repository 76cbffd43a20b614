#pragma once

#include "core/studies/reliability/operator.h"

namespace mgs {

/// What the simulated operator assumes, and which of this case's rules it leaves out.
std::vector<std::string> operatorCaveats(const Case& site, StoreRule rule);

} // namespace mgs
