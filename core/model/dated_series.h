#pragma once

#include "core/model/series.h"

#include <cstdint>

namespace mgs {

/// What a series' times are counted on.
enum class Clock {
    None,    ///< The file gives no dates.
    Wall,    ///< Local time with no clock changes in it, in no stated zone.
    Guessed, ///< Local time with clock changes, in no stated zone. `zone` is one that has the same changes.
    Utc,     ///< True instants.
    Local    ///< Evenly spaced from a wall-clock time in the case's own zone, whichever that is.
};

enum class Alignment {
    Automatic, ///< By date; a typical year by month and day; a file with no dates from the first step.
    Date,
    MonthAndDay,
    FirstStep
};

/// The years that a typical year is dated in.
inline constexpr int placeholderYear = 2001;
inline constexpr int placeholderLeapYear = 2004;

/// Evenly spaced values with their dates, from which a profile is fitted to whatever calendar its case has.
struct DatedSeries {
    enum class Role {
        Edit, ///< Values that were changed by hand.
        Data,
        Fill ///< What stood in where the data had nothing.
    };

    SharedValues values; ///< A gap is NaN.
    int stepMinutes = 60;
    std::int64_t start = 0; ///< Seconds from 1970: wall-clock time for Wall and Local, and otherwise UTC.
    Clock clock = Clock::Local;
    std::string zone = "UTC";
    Alignment alignment = Alignment::Date;
    Role role = Role::Data;
    std::string file{};

    bool operator==(const DatedSeries& other) const;
};

/// Edits, the newest first, then one series of data, then fills. The first that has a value for a moment gives it.
using ProfileSource = std::vector<DatedSeries>;

} // namespace mgs
