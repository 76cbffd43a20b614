// Ways to spare the programme a unit's states.
#pragma once

#include "core/programme/plant.h"

#include <span>

namespace mgs {

enum class Treatment {
    Fractional, ///< It may be any fraction on, and pays for no starts.
    Untimed,    ///< It is on or off, but switches at will, and every start is warm.
    Exact,      ///< It obeys all its rules.
    Held        ///< It keeps the statuses of some moves.
};
using Treatments = std::vector<Treatment>; ///< For each unit.

/// The positions of the units. Small ones fit around large ones more cheaply than the other way round.
std::vector<int> largestFirst(const Plant& plant);

/// Makes these units untimed, in their order, for as long as they have no more than `mostPatterns` ways to be on and
/// off between them. Identical units are counted, not listed, so n of them have n + 1 ways. The rest become fractional.
void relaxUnits(const Plant& plant, std::span<const int> units, double mostPatterns, Treatments& treatments);

/// It is a relaxation of the plant, unless some unit is held to its statuses in `moves`.
Plant treated(Plant plant, const Treatments& treatments, const std::vector<Move>& moves = {});

} // namespace mgs
