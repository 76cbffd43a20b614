#pragma once

#include "core/model/calendar.h"

#include <array>

namespace mgs {

enum class DateOrder { Unknown, DayFirst, MonthFirst, YearFirst };

/// A date, a time of day, or both, as written. For "from - to", it is the first.
struct Stamp {
    std::array<int, 3> date{}; ///< In the order written; all 0 for a time alone, and the last 0 when there is no year.
    DateOrder order = DateOrder::Unknown;
    bool dotted = false;            ///< Written 01.02.2024, which is day first wherever it is used.
    std::optional<int> secondOfDay; ///< Up to 24:00.
    std::optional<int> offsetSeconds;
    bool isRange = false;

    bool hasDate() const { return date[1] != 0; }
    /// Year, month and day, with `fallback` settling what the spelling leaves open. The year is 0 if there is none.
    std::array<int, 3> civil(DateOrder fallback) const;
};

/// Reads the usual spellings. A plain number is a stamp only as 20240131 or 202401311830.
std::optional<Stamp> parseStamp(std::string_view text);

} // namespace mgs
