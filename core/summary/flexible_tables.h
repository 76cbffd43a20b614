// The tables of a result's flexible loads. One with no rows does not apply to the case.
#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

/// Of all the vehicles together.
std::vector<Figure> vehicleFigures(const Result& result);

Table flexibilityTable(const Result& result);
Table vehicleTable(const Result& result);
Table bufferTable(const Result& result);

} // namespace mgs
