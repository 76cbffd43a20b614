#pragma once

#include "core/scheduling/explain/lifting.h"
#include "core/summary/explanation.h"

namespace mgs {

/// A limit that the schedule touches in a step that sheds load.
struct Suspect {
    Limit limit;
    std::string line; ///< What is said if it proves to be a cause.
};

/// Adds to `why` the suspects without which less would be shed. To them it adds those that no reading can show: the
/// rules of units that are off for no visible reason, charging, a renewable share, reactive power, open lines and cost.
void establishCauses(const Result& result, int step, std::vector<Suspect> suspects,
                     const std::vector<std::string>& idleUnits, Explanation& why,
                     const std::function<bool()>& shouldStop);

} // namespace mgs
