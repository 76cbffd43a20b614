#pragma once

#include "core/model/case.h"

#include <cstdint>

namespace mgs {

/// Seconds since 1970-01-01 00:00, on whichever clock the context names.
using Seconds = std::int64_t;
inline constexpr Seconds secondsPerDay = 86400;

struct CivilTime {
    int year = 1970;
    int month = 1;
    int day = 1;
    int hour = 0;
    int minute = 0;
    int weekday = 4; ///< 1 is Monday.
    bool isWeekend() const { return weekday >= 6; }
};

CivilTime civilTime(Seconds wallClock);
/// Nothing when there is no such date.
std::optional<Seconds> midnightOf(int year, int month, int day);
std::optional<Seconds> parseLocalTime(const std::string& iso);
/// With a pattern of QDateTime's, in English whatever the locale.
std::string formatTime(Seconds wallClock, const char* pattern = "yyyy-MM-dd HH:mm");

/// A time zone's offsets over a span, looked up once.
class Zone {
public:
    Zone(const std::string& name, Seconds fromUtc, Seconds toUtc);
    static bool exists(const std::string& name);

    Seconds toLocal(Seconds utc) const;
    /// The instants that show this wall-clock time: none in the spring gap, two in the autumn repeat.
    std::vector<Seconds> instantsAt(Seconds local) const;
    /// The first such instant; in the spring gap, the one that the old offset gives.
    Seconds toUtc(Seconds local) const;

private:
    std::vector<std::pair<Seconds, int>> offsets_;
};

/// Steps from `begin` up to, but without, `end`.
struct Span {
    int begin = 0;
    int end = 0;
    int size() const { return end - begin; }
    bool operator==(const Span&) const = default;
};

/// Where the steps of a valid Time fall in local time. A step belongs to the day and month in which it begins.
class Calendar {
public:
    /// Its step 0 lies `skippedSteps` after the start.
    explicit Calendar(const Time& time, int skippedSteps = 0);

    Seconds utc(int step) const { return startUtc_ + Seconds{step} * stepSeconds_; }
    Seconds local(int step) const { return zone_.toLocal(utc(step)); }
    CivilTime civil(int step) const { return civilTime(local(step)); }
    const Zone& zone() const { return zone_; }

    std::vector<Span> days() const;
    std::vector<Span> months() const;
    std::vector<Span> billingPeriods(BillingPeriod period) const;

    /// "26 Sep 17:00".
    std::string label(int step) const;
    /// "step 18 (26 Sep 17:00)" or "steps 18 to 20 (26 Sep 17:00 to 20:00)".
    std::string describe(Span span) const;

private:
    Zone zone_;
    Seconds startUtc_;
    int stepSeconds_;
    int steps_;
};

/// Groups ascending steps into unbroken spans.
std::vector<Span> spansOf(const std::vector<int>& steps);

} // namespace mgs
