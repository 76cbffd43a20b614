#pragma once

#include "core/model/fields.h"

namespace mgs {

/// The operating modes of the More Microgrids report, equations 1-18 to 1-21.
enum class Mode { Economic, Technical, Environmental, Combined };

/// In the order of the enumeration.
const std::vector<Named>& modeNames();

/// Sets the network model, the objective and whether limits bind. Combined mode also gets prices, if it has none.
void applyMode(Settings& settings, Mode mode);
/// The mode that would change nothing in these settings, if there is one.
std::optional<Mode> modeOf(const Settings& settings);

} // namespace mgs
