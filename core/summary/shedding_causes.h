#pragma once

#include "core/scheduling/explain/lifting.h"
#include "core/summary/explanation.h"

namespace mgs {

/// A limit that the schedule touches in a step that sheds load.
struct Suspect {
    Limit limit;
    std::string line; ///< What is said if it proves to be a cause.
};

/// What is read of a step in which one form of energy is short.
struct StepShortage {
    int step;
    Carrier form;
    std::vector<std::string> suppliers; ///< What can give to the buses that are short, without passing another unit.
    bool involvesElectricity = false;   ///< They are electric, or joined to buses that are.
    std::vector<Suspect> suspects{};
    std::vector<std::string> idleUnits{}; ///< Off, though no limit of this step holds them.
};

/// Adds to `why` the suspects without which less would be shed. To them it adds those that no reading can show: the
/// rules of units that are off for no visible reason, charging, vents, the limits of vehicles and buffers, a renewable
/// share, reactive power, open lines and cost.
void establishCauses(const Result& result, StepShortage shortage, Explanation& why,
                     const std::function<bool()>& shouldStop);

} // namespace mgs
