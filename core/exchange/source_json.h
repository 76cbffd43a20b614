#pragma once

#include "core/exchange/json.h"

namespace mgs {

/// All but the values.
Json datesToJson(const DatedSeries& series);
/// Throws InputError with what was expected; the caller adds where.
DatedSeries datesFromJson(const Json& json);

/// With the values, and null for a gap.
Json sourceToJson(const ProfileSource& source);
ProfileSource sourceFromJson(const Json& json);

} // namespace mgs
