// Months, hours and holidays as tariffs state them.
#pragma once

#include "core/model/calendar.h"

namespace mgs {

/// From 1; 0 if the text is not an English month's name or its first letters.
int monthNumber(const std::string& name);
/// "Jan", for a month from 1.
std::string monthName(int month);
/// "17" or "21:30".
OptionalNumber parseHour(const std::string& text);

/// From `first` up to, but without, `end`, wrapping around if need be.
inline bool isWithinCycle(double value, double first, double end) {
    return first < end ? first <= value && value < end : value >= first || value < end;
}

template <class Rule>
bool coversMonth(const Rule& rule, int month) {
    return isWithinCycle(month, rule.fromMonth, rule.toMonth + 1);
}

template <class Rule>
bool covers(const Rule& rule, int month, bool weekend, double hour) {
    return coversMonth(rule, month) && isWithinCycle(hour, rule.fromHour, rule.toHour) &&
           rule.days != (weekend ? Days::Weekdays : Days::Weekends);
}

template <class Rule>
bool isInRange(const Rule& rule) {
    return std::min(rule.fromMonth, rule.toMonth) >= 1 && std::max(rule.fromMonth, rule.toMonth) <= 12 &&
           rule.days >= Days::All && rule.days <= Days::Weekends && std::min(rule.fromHour, rule.toHour) >= 0 &&
           std::max(rule.fromHour, rule.toHour) <= 24;
}

/// "Jun-Sep, Dec" or "6-9" as months from 1; all twelve for empty text. Throws InputError.
std::vector<int> parseMonths(const std::string& text);

/// "Dec 25; 4th Thursday of November; last Monday of May; 2026-04-03".
class Holidays {
public:
    /// Throws InputError.
    explicit Holidays(const std::string& text);
    bool includes(const CivilTime& day) const;

private:
    struct Rule {
        int year = 0, month = 0, day = 0, weekday = 0; ///< 0 where any will do.
        int week = 0;                                  ///< Which such weekday of the month; -1 for the last.
    };
    static std::optional<Rule> parse(const std::string& text);

    std::vector<Rule> rules_;
};

int daysInMonth(int year, int month);

} // namespace mgs
