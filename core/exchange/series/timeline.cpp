#include "core/exchange/series/timeline.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"

#include <QRegularExpression>

namespace mgs {
namespace {

int chooseColumn(const DataTable& table, const std::string& wanted) {
    std::vector<int> columns = table.columnsWith(Role::Value);
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const int column : columns)
        names.push_back(table.columns[column].name);
    if (wanted.empty()) {
        // A meter's number, or a quality flag, is the same in every row.
        const auto isConstant = [&](int column) {
            return std::all_of(table.dataRows.begin(), table.dataRows.end(), [&](int row) {
                return table.cell(row, column) == table.cell(table.dataRows.front(), column);
            });
        };
        if (columns.size() > 1)
            std::erase_if(columns, isConstant);
        if (columns.size() == 1)
            return columns.front();
        throw InputError(
            phrase("it has {} columns of numbers. Choose one (--column): {}.", names.size(), join(names, "; ")));
    }
    // By its whole name, then by its name without the unit, and then by its number.
    for (const bool bare : {false, true})
        for (int column = 0; column < countOf(table.columns); ++column) {
            const std::string name = lowerCase(table.columns[column].name);
            if (trimmed(bare ? name.substr(0, name.find_first_of("([")) : name) == lowerCase(trimmed(wanted)))
                return column;
        }
    for (int column = 0; column < countOf(table.columns); ++column)
        if (wanted == std::to_string(column + 1))
            return column;
    throw InputError(
        phrase("there is no column \"{}\". Did you mean \"{}\"?", excerpt(wanted), nearest(wanted, names)));
}

DecimalMark findDecimalMark(const DataTable& table, const std::vector<int>& wanted) {
    std::string doubtful;
    for (const std::vector<int>& columns : {wanted, table.columnsWith(Role::Value)}) {
        for (const int row : table.dataRows)
            for (const int column : columns) {
                const std::string_view cell = bareNumber(table.cell(row, column));
                if (!parseLocalNumber(cell, DecimalMark::Point) && !parseLocalNumber(cell, DecimalMark::Comma))
                    continue;
                if (decimalMarkOf(cell) != DecimalMark::Unknown)
                    return decimalMarkOf(cell);
                if (doubtful.empty() && cell.find_first_of(".,") != std::string_view::npos)
                    doubtful = cell;
            }
        if (doubtful.empty())
            return DecimalMark::Point;
    }
    // Files with semicolons come from countries with decimal commas, and files with commas do not.
    if (contains(doubtful, ',') == (table.separator == ';'))
        return contains(doubtful, ',') ? DecimalMark::Comma : DecimalMark::Point;
    throw InputError(phrase("in \"{}\" and its like, the mark could be decimal or for thousands. Say which is decimal "
                            "(--decimal point or comma).",
                            doubtful));
}

class TimelineReader {
public:
    TimelineReader(const DataTable& table, const ReadOptions& options) : table_(table), options_(options) {
        columns_ = table.isDayByRow && options.column.empty() ? table.columnsWith(Role::Value)
                                                              : std::vector{chooseColumn(table, options.column)};
        mark_ = options.decimalMark != DecimalMark::Unknown ? options.decimalMark : findDecimalMark(table, columns_);
        if (columns_.size() * table.dataRows.size() > limits::steps)
            throw InputError(phrase("it has more than {} values. Split it.", limits::steps));
    }

    Timeline read() {
        line_.source = table_.source;
        line_.column = columns_.size() > 1 ? phrase("one day to a row") : table_.columns[columns_.front()].name;
        line_.unit =
            !options_.unit.empty()
                ? unitNamed(options_.unit).name
                : detectUnit({line_.column, table_.cell(table_.dataRows.front(), columns_.front()), unitBeside(),
                              table_.columnsWith(Role::Value).size() > 1 && columns_.size() == 1 &&
                                      countOf(table_.preamble) > 200
                                  ? ""
                                  : table_.preamble,
                              table_.source.substr(table_.source.rfind('/') + 1)});
        if (mark_ == DecimalMark::Comma)
            line_.notes.push_back(phrase("Numbers have a decimal comma."));
        for (const Role role :
             {Role::Stamp, Role::Year, Role::Month, Role::Day, Role::Hour, Role::Minute, Role::Period})
            roles_[role] = table_.columnsWith(role);
        std::vector<Stamp> stamps;
        for (const int row : table_.dataRows)
            stamps.push_back(stampOf(row, stamps.empty() ? Stamp() : stamps.back()));
        addNumberedHours(stamps);
        if (stamps.front().hasDate())
            readDated(stamps);
        else
            readUndated(stamps);
        if (std::all_of(line_.values.begin(), line_.values.end(), [](double value) { return std::isnan(value); }))
            throw InputError(phrase("the column \"{}\" is empty. Choose another (--column).", line_.column));
        return std::move(line_);
    }

private:
    /// Meter exports often give the unit in the column after the values.
    std::string unitBeside() const {
        const int next = columns_.back() + 1;
        const bool named = next < countOf(table_.columns) &&
                           contains(split("unit units uom einheit", ' '), lowerCase(table_.columns[next].name));
        return named ? table_.cell(table_.dataRows.front(), next) : "";
    }

    double valueAt(int row, int column) const {
        const std::string& cell = table_.cell(row, column);
        if (isMissing(cell))
            return std::nan("");
        // A workbook's real numbers and its numbers typed as text may have different marks.
        const DecimalMark own = table_.isWorkbook ? decimalMarkOf(bareNumber(cell)) : DecimalMark::Unknown;
        const OptionalNumber number = parseLocalNumber(bareNumber(cell), own != DecimalMark::Unknown ? own : mark_);
        if (!number || std::abs(*number) > 1e15)
            throw InputError(phrase(
                "line {}, column {}: \"{}\" is not a number like the others. Correct it, or leave it empty as a gap.",
                row + 1, column + 1, excerpt(cell)));
        return *number == -999 || *number == -9999 ? std::nan("") : *number;
    }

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
        const double seconds = !unix           ? std::round((number - 25569) * 1440) * 60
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
            line_.notes.push_back(phrase("Hours or periods are counted from 1."));
        // Markets number the real hours of a day, so clock-change days have 23 and 25, one straight after another.
        runsOn_ = most * seconds > secondsPerDay;
        for (size_t at = 0; at < stamps.size(); ++at) {
            stamps[at].secondOfDay = (static_cast<int>(numbers[at]) - first) * seconds +
                                     60 * std::min(60, part(table_.dataRows[at], Role::Minute).value_or(0));
            stamps[at].isRange = first == 1 || roles_[Role::Minute].empty();
        }
    }

    std::vector<Reading> readingsIn(const std::vector<Stamp>& stamps, DateOrder order,
                                    std::optional<int> forcedYear) const {
        std::vector<Reading> readings;
        for (size_t at = 0; at < stamps.size(); ++at) {
            const int row = table_.dataRows[at];
            const auto [year, month, day] = stamps[at].civil(order);
            const auto midnight = midnightOf(forcedYear.value_or(year), month, day);
            if (!midnight)
                throw InputError(phrase("line {}: there is no such date as day {} of month {} in {}. Correct it, or "
                                        "give the date order (--date-order).",
                                        row + 1, day, month, year));
            for (int step = 0; step < countOf(columns_); ++step)
                readings.push_back({row,
                                    *midnight + (columns_.size() > 1 ? secondsPerDay * step / countOf(columns_)
                                                                     : stamps[at].secondOfDay.value_or(0)),
                                    stamps[at].offsetSeconds, valueAt(row, columns_[step])});
        }
        return readings;
    }

    DateOrder findDateOrder(const std::vector<Stamp>& stamps) {
        if (options_.dateOrder != DateOrder::Unknown)
            return options_.dateOrder;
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
        const bool hourly = stamps.size() * columns_.size() > open.size();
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
    std::optional<int> typicalYear(const std::vector<Stamp>& stamps, DateOrder order) const {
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
        return typical ? std::optional(leapDay ? 2004 : 2001) : std::nullopt;
    }

    void readDated(const std::vector<Stamp>& stamps) {
        const DateOrder order = findDateOrder(stamps);
        const std::optional<int> year = typicalYear(stamps, order);
        std::vector<Reading> readings = readingsIn(stamps, order, year);
        if (runsOn_ && readings.size() > 1 && readings.front().time < readings.back().time)
            for (size_t at = 2; at < readings.size(); ++at)
                if (const Seconds step = readings[1].time - readings[0].time;
                    std::abs(readings[at].time - readings[at - 1].time - step) <= 3600)
                    readings[at].time = readings[at - 1].time + step;
        line_.isTypicalYear = year.has_value();
        if (year)
            line_.notes.push_back(phrase("It is a typical year, and is matched by month and day."));
        std::string heading;
        for (const int column : roles_[Role::Stamp])
            heading = heading.empty() ? table_.columns[column].name : heading;
        static const QRegularExpression ending(R"((\b|_)(end|ending|ende|bis|to)(\b|_))",
                                               QRegularExpression::CaseInsensitiveOption);
        const bool explicitStart = columns_.size() > 1 || std::any_of(stamps.begin(), stamps.end(),
                                                                      [](const Stamp& stamp) { return stamp.isRange; });
        const bool endStamps = QString::fromStdString(heading).contains(ending) ||
                               std::any_of(stamps.begin(), stamps.end(),
                                           [](const Stamp& stamp) { return stamp.secondOfDay == secondsPerDay; });
        ReadOptions options = options_;
        if (options.stampMarks == StampMarks::Unknown && explicitStart)
            options.stampMarks = StampMarks::Start;
        if (options.timeZone.empty() && !year &&
            (heading.find("UTC") != std::string::npos || table_.preamble.find("PVGIS") != std::string::npos) &&
            heading.find("UTC+") == std::string::npos && heading.find("UTC-") == std::string::npos)
            options.timeZone = "UTC";
        arrange(std::move(readings), endStamps, options, line_);
        if (line_.clock == Clock::Guessed && line_.zone == "Europe/Berlin" && heading.find("CET") != std::string::npos)
            line_.clock = Clock::Utc;
    }

    void readUndated(const std::vector<Stamp>& stamps) {
        if (stamps.front().secondOfDay && stamps.size() > 1 && columns_.size() == 1) {
            // Times of day alone: each one that is not later than the last begins a new day.
            std::vector<Reading> readings;
            const bool descending = stamps.size() > 2 && stamps[0].secondOfDay > stamps[1].secondOfDay &&
                                    stamps[1].secondOfDay > stamps[2].secondOfDay;
            for (size_t at = 0; at < stamps.size(); ++at) {
                Seconds time = stamps[at].secondOfDay.value_or(0) +
                               (at > 0 ? readings.back().time / secondsPerDay * secondsPerDay : 10'000 * secondsPerDay);
                if (at > 0 && (descending ? time >= readings.back().time : time <= readings.back().time))
                    time += descending ? -secondsPerDay : secondsPerDay;
                readings.push_back({table_.dataRows[at], time, {}, valueAt(table_.dataRows[at], columns_.front())});
            }
            ReadOptions options = options_;
            options.timeZone = "UTC";
            arrange(std::move(readings), false, options, line_);
            line_.start %= secondsPerDay;
            line_.clock = Clock::None;
            return;
        }
        for (const int row : table_.dataRows)
            for (const int column : columns_)
                line_.values.push_back(valueAt(row, column));
        // A totals row need not say that it is one.
        const int count = countOf(line_.values);
        if (count % 24 == 1 && count > 24 && line_.values.back() != 0 &&
            std::abs(sumOf(line_.values) / line_.values.back() - 2) < 1e-4)
            line_.values.pop_back();
        line_.stepMinutes = options_.stepMinutes > 0 ? options_.stepMinutes
                            : columns_.size() > 1    ? 1440 / countOf(columns_)
                                                     : 60;
        for (const int days : {365, 366})
            for (const int minutes : {60, 30, 15, 10, 5, 1}) {
                if (countOf(line_.values) != days * 1440 / minutes ||
                    (minutes != line_.stepMinutes && (options_.stepMinutes > 0 || columns_.size() > 1)))
                    continue;
                line_.stepMinutes = minutes;
                line_.isTypicalYear = true;
                line_.start = midnightOf(days == 365 ? 2001 : 2004, 1, 1).value_or(0);
                line_.clock = Clock::Wall;
            }
        line_.notes.push_back(
            line_.isTypicalYear
                ? phrase("It has no dates, and is taken as a year from 1 January in steps of {} min.",
                         line_.stepMinutes)
                : phrase("It has no times, and is taken in steps of {} min (--step-minutes).", line_.stepMinutes));
    }

    const DataTable& table_;
    const ReadOptions& options_;
    std::vector<int> columns_;
    std::map<Role, std::vector<int>> roles_;
    DecimalMark mark_;
    bool hasTimeColumn_ = false;
    bool runsOn_ = false;
    Timeline line_;
};

} // namespace

Time Timeline::time() const {
    const Seconds local =
        clock == Clock::None ? start + midnightOf(2001, 1, 1).value_or(0) : Zone(zone, start, start).toLocal(start);
    return {formatTime(local, "yyyy-MM-ddTHH:mm"), zone, stepMinutes, countOf(values)};
}

Values withoutGaps(Values values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values;
}

std::vector<Span> gapsIn(const Values& values) {
    std::vector<int> missing;
    for (int step = 0; step < countOf(values); ++step)
        if (std::isnan(values[step]))
            missing.push_back(step);
    return spansOf(missing);
}

Timeline readTimeline(const DataTable& table, const ReadOptions& options) try {
    if (!options.timeZone.empty() && !Zone::exists(options.timeZone))
        throw InputError(phrase("the time zone \"{}\" is not known. Use an IANA name such as Europe/Athens, or UTC.",
                                excerpt(options.timeZone)));
    return TimelineReader(table, options).read();
} catch (const InputError& error) {
    throw InputError(table.source + ": " + error.what());
}

} // namespace mgs
