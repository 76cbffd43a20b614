// The date and time of each row, from whichever columns hold them.
#pragma once

#include "core/exchange/series/layout.h"
#include "core/model/dated_series.h"

namespace mgs {

struct RowStamps {
    std::vector<Stamp> stamps;  ///< One for each row of data.
    bool countsFromOne = false; ///< Its hours or periods do.
    bool runsOn = false;        ///< They are the real hours of each day, so a clock change has 23 or 25.
};
/// Throws InputError.
RowStamps stampsOf(const DataTable& table, DecimalMark mark);

/// Throws InputError if the dates leave it open. A row holds `valuesPerRow` steps.
DateOrder findDateOrder(const std::vector<Stamp>& stamps, size_t valuesPerRow);
/// A placeholder year, if the dates are those of a typical one.
std::optional<int> typicalYear(const std::vector<Stamp>& stamps, DateOrder order);

} // namespace mgs
