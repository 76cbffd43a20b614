#include "core/exchange/series/row_stamps.h"

#include "core/base/issue.h"
#include "core/base/text.h"

namespace mgs {
namespace {

/// 1 January 1970, as spreadsheets count.
constexpr double unixEpochDay = 25569;

class StampReader {
public:
    StampReader(const DataTable& table, DecimalMark mark) : table_(table), mark_(mark) {
        for (const Role role :
             {Role::Stamp, Role::Year, Role::Month, Role::Day, Role::Hour, Role::Minute, Role::Period})
            roles_[role] = table_.columnsWith(role);
    }

    RowStamps read() {
        std::vector<Stamp>& stamps = found_.stamps;
        for (const int row : table_.dataRows)
            stamps.push_back(stampOf(row, stamps.empty() ? Stamp() : stamps.back()));
        addNumberedHours(stamps);
        // Tags on a few rows, around a clock change, say less than the order of those rows does.
        if (std::any_of(stamps.begin(), stamps.end(),
                        [](const Stamp& stamp) { return !stamp.offsetSeconds && stamp.secondOfDay; }))
            for (Stamp& stamp : stamps)
                stamp.offsetSeconds.reset();
        return std::move(found_);
    }

private:
    std::optional<int> part(int row, Role role) {
        if (roles_[role].empty())
            return std::nullopt;
        const OptionalNumber number = parseLocalNumber(table_.cell(row, roles_[role].front()), mark_);
        if (!number || *number < 0 || *number > 1e7)
            throw InputError(phrase("line {}: its {} is missing or wrong. Correct it.", row + 1,
                                    table_.columns[roles_[role].front()].name));
        return static_cast<int>(*number);
    }

    static Stamp stampOfNumber(double number) {
        const bool unix = number > 1e8;
        const double seconds = !unix           ? std::round((number - unixEpochDay) * 1440) * 60
                               : number > 1e11 ? number / 1000
                                               : number;
        const CivilTime time = civilTime(static_cast<Seconds>(std::clamp(seconds, 0.0, 1e10)));
        return {{time.year, time.month, time.day},
                DateOrder::YearFirst,
                false,
                time.hour * 3600 + time.minute * 60,
                unix ? std::optional(0) : std::nullopt};
    }

    /// The first date and the first time in the row. A second of either is the step's end.
    Stamp stampOf(int row, const Stamp& previous) {
        Stamp whole;
        for (const int column : roles_[Role::Stamp]) {
            const std::string& cell = table_.cell(row, column);
            std::optional<Stamp> stamp = parseStamp(cell);
            if (const OptionalNumber number =
                    stamp ? std::nullopt
                          : parseLocalNumber(cell, decimalMarkOf(cell) == DecimalMark::Comma ? DecimalMark::Comma
                                                                                             : DecimalMark::Point))
                stamp = stampOfNumber(*number);
            if (cell.empty() && column == roles_[Role::Stamp].front())
                stamp = Stamp{previous.date, previous.order, previous.dotted, {}, {}};
            if (!stamp && !whole.secondOfDay)
                throw InputError(phrase("line {}: \"{}\" is not a date or time. Correct it.", row + 1, excerpt(cell)));
            if (!stamp)
                continue;
            const bool timeOfItsOwn =
                stamp->secondOfDay && !stamp->hasDate() && whole.hasDate() && whole.secondOfDay == 0 && !hasTimeColumn_;
            hasTimeColumn_ |= stamp->secondOfDay && !stamp->hasDate();
            if (stamp->secondOfDay &&
                (timeOfItsOwn || (!whole.secondOfDay && !(whole.hasDate() && stamp->hasDate())))) {
                whole.secondOfDay = stamp->secondOfDay;
                whole.offsetSeconds = stamp->offsetSeconds;
                whole.isRange = stamp->isRange;
            } else if (stamp->secondOfDay) {
                whole.isRange = true;
            }
            if (!whole.hasDate())
                std::tie(whole.date, whole.order, whole.dotted) = std::tie(stamp->date, stamp->order, stamp->dotted);
        }
        hasTimeColumn_ = false;
        if (!whole.hasDate() && !roles_[Role::Month].empty() && !roles_[Role::Day].empty()) {
            whole.date = {part(row, Role::Year).value_or(0), part(row, Role::Month).value_or(0),
                          part(row, Role::Day).value_or(0)};
            whole.order = DateOrder::YearFirst;
        }
        return whole;
    }

    /// Hours, or periods of a day, given as numbers. Counted from 1, they name the step's end.
    void addNumberedHours(std::vector<Stamp>& stamps) {
        const Role role = roles_[Role::Hour].empty() ? Role::Period : Role::Hour;
        if (roles_[role].empty() || !stamps.front().hasDate() ||
            std::any_of(stamps.begin(), stamps.end(),
                        [](const Stamp& stamp) { return stamp.secondOfDay.value_or(0) != 0; }))
            return;
        Values numbers;
        for (const int row : table_.dataRows)
            numbers.push_back(part(row, role).value_or(0));
        const double most = maxOf(numbers);
        const int seconds = role == Role::Hour || most <= 25 ? 3600 : most <= 50 ? 1800 : most <= 100 ? 900 : 300;
        if (most * seconds > 25 * 3600)
            throw InputError(phrase("the column \"{}\" counts past a day's end. Remove it, or the dates.",
                                    table_.columns[roles_[role].front()].name));
        const int first = minOf(numbers) >= 1 && (role == Role::Period || most >= 24) ? 1 : 0;
        if (first == 1)
            found_.countsFromOne = true;
        // Markets number the real hours of a day, so clock-change days have 23 and 25, one straight after another.
        found_.runsOn = most * seconds > secondsPerDay;
        for (size_t at = 0; at < stamps.size(); ++at) {
            stamps[at].secondOfDay = (static_cast<int>(numbers[at]) - first) * seconds +
                                     60 * std::min(60, part(table_.dataRows[at], Role::Minute).value_or(0));
            stamps[at].isRange = first == 1 || roles_[Role::Minute].empty();
        }
    }

    const DataTable& table_;
    DecimalMark mark_;
    std::map<Role, std::vector<int>> roles_;
    bool hasTimeColumn_ = false;
    RowStamps found_;
};

} // namespace

RowStamps stampsOf(const DataTable& table, DecimalMark mark) {
    return StampReader(table, mark).read();
}

DateOrder findDateOrder(const std::vector<Stamp>& stamps, size_t valuesPerRow) {
    std::set<DateOrder> seen;
    std::set<std::array<int, 3>> open;
    for (const Stamp& stamp : stamps) {
        seen.insert(stamp.dotted && stamp.order == DateOrder::Unknown ? DateOrder::DayFirst : stamp.order);
        if (stamp.order == DateOrder::Unknown)
            open.insert(stamp.date);
    }
    for (const DateOrder order : {DateOrder::MonthFirst, DateOrder::DayFirst})
        if (seen.contains(order))
            return order;
    if (std::all_of(open.begin(), open.end(), [](const auto& date) { return date[0] == date[1]; }))
        return DateOrder::DayFirst;
    // Hours that run on from one date into the next show which number counts the days.
    const bool hourly = stamps.size() * valuesPerRow > open.size();
    const auto varies = [&](int place) {
        return std::any_of(open.begin(), open.end(),
                           [&](const auto& date) { return date[place] != (*open.begin())[place]; });
    };
    if (hourly && varies(0) != varies(1) && open.size() != 12)
        return varies(0) ? DateOrder::DayFirst : DateOrder::MonthFirst;
    throw InputError(phrase(
        "in dates like {:02}/{:02}, either number could be the day. Give the date order (--date-order dmy or mdy).",
        (*open.rbegin())[0], (*open.rbegin())[1]));
}

/// A typical year has no years, or months taken from different ones, or leaves out a leap day.
std::optional<int> typicalYear(const std::vector<Stamp>& stamps, DateOrder order) {
    bool typical = false;
    bool leapDay = false;
    for (size_t at = 0; at < stamps.size(); ++at) {
        const auto [year, month, day] = stamps[at].civil(order);
        const auto [yearBefore, monthBefore, dayBefore] = stamps[at > 0 ? at - 1 : 0].civil(order);
        const bool nextMonth = std::abs(month - monthBefore) == 1;
        // Months that were cut in UTC change year in the middle of a local day.
        const bool sameDay = month == monthBefore && day == dayBefore &&
                             stamps[at].secondOfDay != stamps[at > 0 ? at - 1 : 0].secondOfDay;
        leapDay |= month == 2 && day == 29;
        typical |= year == 0 || (year != yearBefore && (nextMonth || sameDay)) ||
                   (nextMonth && month == 3 && dayBefore == 28 && midnightOf(year, 2, 29) &&
                    stamps.front().civil(order)[0] == stamps.back().civil(order)[0]);
    }
    return typical ? std::optional(leapDay ? placeholderLeapYear : placeholderYear) : std::nullopt;
}

} // namespace mgs
