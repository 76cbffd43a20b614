#pragma once

#include "core/exchange/series/source.h"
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
    SourceDescription stated{};
    std::string channel{};
    std::vector<std::string> channels{}; ///< All that the file has, if it has several.

    /// Its own calendar.
    Time time() const;
};

std::vector<Span> gapsIn(const Values& values);
Values withoutGaps(Values values);

/// One column of a table over time. Throws InputError, naming the option that settles it, where the file is ambiguous.
Timeline readTimeline(const DataTable& table, const ReadOptions& options);

} // namespace mgs
