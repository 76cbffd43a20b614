#pragma once

#include "core/exchange/series/layout.h"
#include "core/model/dated_series.h"

namespace mgs {

/// Evenly spaced values, in the file's own unit. A gap is NaN.
struct Timeline {
    std::string source{};
    std::string column{};
    std::string unit{};
    Values values{};
    int stepMinutes = 60;
    Seconds start = 0; ///< Of the first step: wall-clock time for Wall, and otherwise UTC.
    Clock clock = Clock::None;
    std::string zone = "UTC";
    bool isTypicalYear = false;       ///< Its year means nothing.
    std::vector<std::string> notes{}; ///< What was detected or assumed.

    /// Its own calendar.
    Time time() const;
};

std::vector<Span> gapsIn(const Values& values);
Values withoutGaps(Values values);

/// One column of a table over time. Throws InputError, naming the option that settles it, where the file is ambiguous.
Timeline readTimeline(const DataTable& table, const ReadOptions& options);

/// A row's start on the file's own clock, before clock changes and typical years are considered.
struct Reading {
    int row;
    Seconds time;
    std::optional<int> offsetSeconds;
    double value;
};

/// Puts readings in order on an even grid, and sets the timeline's step, start and clock. `endStamps` is the guess
/// for when the options do not say.
void arrange(std::vector<Reading> readings, bool endStamps, const ReadOptions& options, Timeline& timeline);

} // namespace mgs
