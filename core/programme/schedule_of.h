#pragma once

#include "core/model/schedule.h"
#include "core/programme/plant.h"

namespace mgs {

/// The whole schedule, with flows and prices, of a plant whose stores are merged. Ramps, and lines that the plant does
/// not limit, may be broken. Unless the plant is coupled, its prices take no account of lines.
Schedule scheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves);
/// The same with no prices, for any plant. Stores that are not the plant's do as in `followed`. If they are
/// priced instead, they have their powers but no energies.
Schedule unpricedScheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves,
                            const Schedule* followed = nullptr);

} // namespace mgs
