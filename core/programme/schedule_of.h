#pragma once

#include "core/model/schedule.h"
#include "core/programme/plant.h"

namespace mgs {

/// The whole schedule, with flows and prices, of a plant whose stores are merged. Ramps, and lines that the plant does
/// not limit, may be broken. Its prices take no account of lines.
Schedule scheduleOf(const Case& site, const Plant& plant, const std::vector<Move>& moves);
/// A schedule that holds only the units' statuses.
Schedule commitmentOf(const Case& site, const Plant& plant, const std::vector<Move>& moves);

} // namespace mgs
