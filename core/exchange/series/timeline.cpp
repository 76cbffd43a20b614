#include "core/exchange/series/timeline.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/channels.h"
#include "core/exchange/series/readings.h"
#include "core/exchange/series/row_stamps.h"
#include "core/exchange/series/units.h"
#include "core/exchange/series/value_columns.h"

namespace mgs {
namespace {

/// Whether the file runs evenly through an hour that the zone skips.
bool hasSkippedTimes(const Readings& readings, const std::string& name) {
    const Zone zone(name, std::min(readings.front().time, readings.back().time),
                    std::max(readings.front().time, readings.back().time));
    return std::any_of(readings.begin(), readings.end(), [&](const Reading& reading) {
        return std::abs(reading.value) > 0 && zone.instantsAt(reading.time).empty() &&
               std::any_of(readings.begin(), readings.end(),
                           [&](const Reading& other) { return other.time == reading.time + 3600; });
    });
}

double standardOffsetHours(const std::string& name) {
    constexpr int recentYear = 2025;
    const Seconds winter = midnightOf(recentYear, 1, 1).value_or(0);
    const Seconds summer = midnightOf(recentYear, 7, 1).value_or(0);
    const Zone zone(name, winter, summer);
    return static_cast<double>(std::min(zone.toLocal(winter) - winter, zone.toLocal(summer) - summer)) / 3600;
}

/// IANA's fixed zones have the opposite sign.
std::string fixedZone(double hours) {
    const auto minutes = std::lround(std::abs(hours) * 60);
    const std::string name = minutes % 60 == 0
                                 ? fmt::format("Etc/GMT{:+g}", -hours)
                                 : fmt::format("UTC{}{:02}:{:02}", hours < 0 ? '-' : '+', minutes / 60, minutes % 60);
    return hours != 0 && Zone::exists(name) ? name : "UTC";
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
        line_.stated = describeSource(table_, columns_.front());
        line_.unit = options_.unit.empty() ? line_.stated.unit : unitNamed(options_.unit).name;
        if (mark_ == DecimalMark::Comma)
            line_.notes.push_back(phrase("Numbers have a decimal comma."));
        const auto [stamps, countsFromOne, runsOn] = stampsOf(table_, mark_);
        if (countsFromOne)
            line_.notes.push_back(phrase("Hours or periods are counted from 1."));
        if (stamps.front().hasDate())
            readDated(stamps, runsOn);
        else
            readUndated(stamps);
        if (std::all_of(line_.values.begin(), line_.values.end(), [](double value) { return std::isnan(value); }))
            throw InputError(phrase("the column \"{}\" is empty. Choose another (--column).", line_.column));
        return std::move(line_);
    }

private:
    double valueAt(int row, int column) const { return mgs::valueAt(table_, row, column, mark_); }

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

    /// The user's zone wins over the file's, and offsets on the stamps over both.
    void applyClock(Readings& readings, bool runsOn, ReadOptions& options) {
        StatedClock clock = options.timeZone.empty() ? line_.stated.clock : StatedClock{options.timeZone, {}};
        if (readings.front().offsetSeconds || (runsOn && options.timeZone.empty()))
            return;
        if (!clock.isStated())
            return line_.notes.push_back(
                phrase("It states no time zone, so the case's clock is assumed; if it runs evenly through a clock "
                       "change, that is standard time all year (--time-zone)."));
        // A placeholder year has no claim to the zone's history, and a typical year has no summer time.
        if (line_.isTypicalYear && !clock.zone.empty())
            clock = {"", standardOffsetHours(clock.zone)};
        if (!clock.zone.empty() && clock.offsetHours && hasSkippedTimes(readings, clock.zone))
            clock.zone.clear();
        if (clock.zone.empty()) {
            line_.zone = fixedZone(clock.offsetHours.value_or(0));
            for (Reading& reading : readings)
                reading.offsetSeconds = static_cast<int>(std::lround(clock.offsetHours.value_or(0) * 3600));
        }
        const std::string name =
            clock.zone.empty() ? fmt::format("UTC{:+g}", clock.offsetHours.value_or(0)) : clock.zone;
        if (const std::string& service = line_.stated.clock.usualFor; options.timeZone.empty())
            line_.notes.push_back(
                service.empty() ? phrase("Its clock is {}, as it states.", name)
                                : phrase("Its clock is taken as {}, as is usual for {} (--time-zone).", name, service));
        options.timeZone = clock.zone;
    }

    ValueKind kindOf(const Readings& readings) const {
        const bool isEnergy = !line_.unit.empty() && unitNamed(line_.unit).quantity == Quantity::Energy;
        const bool mayCount =
            isEnergy ||
            (line_.unit.empty() && mentionsPattern(line_.column, "register|reading|cumul|total|index|counter|stand"));
        if (options_.isRegister == Register::Yes ||
            (options_.isRegister == Register::Unknown && mayCount && looksCumulative(readings)))
            return ValueKind::Total;
        return isEnergy ? ValueKind::Amount : ValueKind::Level;
    }

    void readDated(const std::vector<Stamp>& stamps, bool runsOn) {
        const DateOrder order =
            options_.dateOrder != DateOrder::Unknown ? options_.dateOrder : findDateOrder(stamps, columns_.size());
        const std::optional<int> year = typicalYear(stamps, order);
        std::vector<Reading> readings = readingsIn(stamps, order, year);
        if (runsOn && readings.size() > 1 && readings.front().time < readings.back().time)
            for (size_t at = 2; at < readings.size(); ++at)
                if (const Seconds step = readings[1].time - readings[0].time;
                    std::abs(readings[at].time - readings[at - 1].time - step) <= 3600)
                    readings[at].time = readings[at - 1].time + step;
        line_.isTypicalYear = year.has_value();
        if (year)
            line_.notes.push_back(phrase("It is a typical year, and is matched by month and day."));
        const bool explicitStart = columns_.size() > 1 || std::any_of(stamps.begin(), stamps.end(),
                                                                      [](const Stamp& stamp) { return stamp.isRange; });
        const bool endStamps = line_.stated.headingSaysEnd ||
                               std::any_of(stamps.begin(), stamps.end(),
                                           [](const Stamp& stamp) { return stamp.secondOfDay == secondsPerDay; });
        ReadOptions options = options_;
        if (options.stampMarks == StampMarks::Unknown)
            options.stampMarks = line_.stated.marks;
        if (options.stampMarks == StampMarks::Unknown && explicitStart)
            options.stampMarks = StampMarks::Start;
        if (putOldestFirst(readings))
            line_.notes.push_back(phrase("The newest row comes first."));
        applyClock(readings, runsOn, options);
        const ValueKind kind = kindOf(readings);
        if (kind == ValueKind::Total)
            makeContinuous(readings, line_.notes);
        const bool marksEnds =
            options.stampMarks == StampMarks::Unknown ? endStamps : options.stampMarks == StampMarks::End;
        if (evenOut(readings, kind, marksEnds, options.stepMinutes, line_.notes) || kind == ValueKind::Total)
            options.stampMarks = StampMarks::Start;
        arrange(std::move(readings), endStamps, options, line_);
        if (kind == ValueKind::Total)
            takeDifferences(line_);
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
            putOldestFirst(readings);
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
                line_.start = midnightOf(days == 365 ? placeholderYear : placeholderLeapYear, 1, 1).value_or(0);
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

    DecimalMark mark_;

    Timeline line_;
};

} // namespace

Time Timeline::time() const {
    const Seconds local = clock == Clock::None ? start + midnightOf(placeholderYear, 1, 1).value_or(0)
                                               : Zone(zone, start, start).toLocal(start);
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
    return readChannel(table, options, [&](const DataTable& part) { return TimelineReader(part, options).read(); });
} catch (const InputError& error) {
    throw InputError(table.source + ": " + error.what());
}

} // namespace mgs
