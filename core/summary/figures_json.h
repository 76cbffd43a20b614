#pragma once

#include "core/exchange/json.h"
#include "core/scheduling/result.h"

namespace mgs {

/// Adds the figures of carriers, converters, flexible loads and deliveries to what resultToJson() gave for a result
/// that has a schedule. A key is there only if the case has what it is about.
void addSummaryFigures(const Result& result, Json& json);

} // namespace mgs
