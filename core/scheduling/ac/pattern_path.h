#pragma once

#include "core/programme/plant.h"
#include "core/scheduling/budget.h"

namespace mgs {

struct PatternPath {
    double cost = infinity;           ///< With starts and stops, and the plant's constant.
    std::vector<unsigned> patterns{}; ///< For each step. Empty if there is no path, or the budget ran out.
};

/// Whether cheapestPath() is quick on this plant, for each step of its horizon.
bool hasFewPatternStates(const Plant& plant, double gap);

/// The units' cheapest statuses that obey their times on and off, given what each set of running units costs in each
/// step. Such a set has one bit for each unit of the plant.
PatternPath cheapestPath(const Plant& plant, const std::vector<Values>& costs, const Budget& budget);

} // namespace mgs
