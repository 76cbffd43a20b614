#pragma once

#include "core/model/calendar.h"
#include "core/programme/plant.h"

namespace mgs {

/// Some of a plant's steps, without its constant cost. The parts of a horizon are relaxed by Lagrangian prices on the
/// energy that one hands to the next, so their bounds add up to a bound of the whole, whatever those prices are.
///
/// `storedValues` is the worth of a kWh in the store at the end of each of the whole plant's steps.
Plant partOf(const Plant& whole, Span steps, const Values& storedValues);

} // namespace mgs
