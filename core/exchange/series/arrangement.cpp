#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/readings.h"

namespace mgs {
namespace {

struct InZone {
    std::vector<Reading> readings; ///< In UTC.
    int evidence = 0;              ///< Clock changes that the file shows.
    int conflictRow = -1;          ///< A row with a value in an hour that the zone skips.
};

/// The first pass through a repeated hour is summer time, and the second winter time.
InZone toUtc(const std::vector<Reading>& readings, const std::string& name, Seconds step, Seconds shift) {
    const auto [first, last] =
        std::minmax_element(readings.begin(), readings.end(),
                            [](const Reading& left, const Reading& right) { return left.time < right.time; });
    const Zone zone(name, first->time, last->time);
    InZone converted;
    std::set<Seconds> seenOnce;
    std::optional<Seconds> offsetBefore;
    for (Reading reading : readings) {
        Seconds local = reading.time + shift;
        std::vector<Seconds> instants = zone.instantsAt(local);
        // Some meters still stamp the first hour of summer time on the old clock, and skip the next.
        if (instants.empty() && std::abs(reading.value) > 0 && readings.back().time > reading.time + 3600 &&
            std::none_of(readings.begin(), readings.end(),
                         [&](const Reading& other) { return other.time == reading.time + 3600; }))
            instants = zone.instantsAt(local += 3600);
        if (instants.empty()) {
            if (!std::isnan(reading.value) && reading.value != 0 && converted.conflictRow < 0)
                converted.conflictRow = reading.row;
            if (reading.value == 0)
                --converted.evidence;
            continue;
        }
        const bool again = instants.size() > 1 && !seenOnce.insert(local).second;
        reading.time = again ? instants.back() : instants.front();
        // A longer gap across the spring change says nothing about the file's clock.
        const bool springs = offsetBefore && local - reading.time > *offsetBefore &&
                             reading.time - converted.readings.back().time < 2 * step;
        converted.evidence += again || springs ? 1 : 0;
        offsetBefore = local - reading.time;
        converted.readings.push_back(reading);
    }
    return converted;
}

/// Converts to UTC if the zone is given or the file shows clock changes, and moves end stamps to their steps' starts.
void settleClock(std::vector<Reading>& readings, Seconds step, bool endStamps, const ReadOptions& options,
                 Timeline& line) {
    const Seconds shift = endStamps ? -step : 0;
    line.clock = readings.front().offsetSeconds ? Clock::Utc : Clock::Wall;
    const bool given = !options.timeZone.empty();
    const std::vector<std::string> zones =
        given ? std::vector{options.timeZone}
              : split("Europe/Berlin Europe/London Europe/Athens America/New_York Australia/Sydney Pacific/Auckland",
                      ' ');
    int conflictRow = -1;
    for (const std::string& zone : line.clock == Clock::Wall && step < secondsPerDay && (given || !line.isTypicalYear)
                                       ? zones
                                       : std::vector<std::string>())
        // An end stamp at a clock change may be written on either clock.
        for (const Seconds before : {shift, Seconds{0}}) {
            InZone converted = toUtc(readings, zone, step, before);
            conflictRow = converted.conflictRow;
            if (conflictRow >= 0 || converted.readings.empty() || (!given && converted.evidence <= 0))
                continue;
            readings = std::move(converted.readings);
            for (Reading& reading : readings)
                reading.time += shift - before;
            line.zone = zone;
            line.clock = given ? Clock::Utc : Clock::Guessed;
            if (converted.evidence > 0)
                line.notes.push_back(phrase("Its clock changes with summer time, as in {}.", zone));
            return;
        }
    if (given && conflictRow >= 0)
        throw InputError(phrase("line {}: that time does not exist in {}. If the file has no summer time, give a fixed "
                                "zone such as Etc/GMT-1.",
                                conflictRow + 1, options.timeZone));
    for (Reading& reading : readings)
        reading.time += shift - reading.offsetSeconds.value_or(0);
}

} // namespace

Seconds commonStep(const std::vector<Reading>& readings) {
    std::vector<Seconds> times;
    times.reserve(readings.size());
    for (const Reading& reading : readings)
        times.push_back(reading.time - reading.offsetSeconds.value_or(0));
    std::sort(times.begin(), times.end());
    std::map<Seconds, int> counts;
    for (size_t at = 1; at < times.size(); ++at)
        if (times[at] > times[at - 1])
            ++counts[(times[at] - times[at - 1] + 20) / 60 * 60];
    if (counts.empty())
        return 3600;
    return std::max_element(counts.begin(), counts.end(),
                            [](const auto& left, const auto& right) { return left.second < right.second; })
        ->first;
}

bool putOldestFirst(Readings& readings) {
    int rising = 0;
    for (size_t at = 1; at < readings.size(); ++at)
        rising += readings[at].time > readings[at - 1].time ? 1 : readings[at].time < readings[at - 1].time ? -1 : 0;
    if (rising < 0)
        std::reverse(readings.begin(), readings.end());
    // Only a repeated hour may go back in time. The sort is stable, so its two passes keep their order.
    const auto isEarlier = [](const Reading& left, const Reading& right) {
        return left.time - left.offsetSeconds.value_or(0) < right.time - right.offsetSeconds.value_or(0);
    };
    if (std::adjacent_find(readings.begin(), readings.end(), [](const Reading& left, const Reading& right) {
            return right.time < left.time - 3600;
        }) != readings.end())
        std::stable_sort(readings.begin(), readings.end(), isEarlier);
    return rising < 0;
}

void arrange(std::vector<Reading> readings, bool endStamps, const ReadOptions& options, Timeline& line) {
    const Seconds step =
        readings.size() == 1 && options.stepMinutes > 0 ? Seconds{options.stepMinutes} * 60 : commonStep(readings);
    if (step < 60 || step > 7 * secondsPerDay)
        throw InputError(phrase("its steps are shorter than a minute or longer than a week. Resample it first."));
    const auto timeOfDay = [](Seconds time) { return (time % secondsPerDay + secondsPerDay) % secondsPerDay; };
    endStamps |=
        step < secondsPerDay && timeOfDay(readings.front().time) == step && timeOfDay(readings.back().time) == 0;
    endStamps = options.stampMarks == StampMarks::Unknown ? endStamps : options.stampMarks == StampMarks::End;
    if (endStamps)
        line.notes.push_back(phrase("Stamps mark the end of each step."));
    // A stamp inside its step, such as the half hour of hourly weather, stands for the whole step.
    const Seconds inside = step <= 3600 && 3600 % step == 0 && options.stampMarks == StampMarks::Unknown && !endStamps
                               ? timeOfDay(readings.front().time + 30) % step - 30
                               : 0;
    for (Reading& reading : readings)
        reading.time -= inside;
    settleClock(readings, step, endStamps, options, line);
    std::stable_sort(readings.begin(), readings.end(),
                     [](const Reading& left, const Reading& right) { return left.time < right.time; });

    line.start = readings.front().time;
    line.stepMinutes = static_cast<int>(step / 60);
    if ((readings.back().time - line.start) / step >= limits::steps)
        throw InputError(
            phrase("from line {} to line {} it spans more than {} steps. Check those dates, or split the file.",
                   readings.front().row + 1, readings.back().row + 1, limits::steps));
    for (const Reading& reading : readings) {
        const Seconds slot = (reading.time - line.start + step / 2) / step;
        if (std::abs(reading.time - line.start - slot * step) > step / 5)
            throw InputError(phrase("line {}: its time falls between the steps of {} min that the other rows keep. "
                                    "Correct it.",
                                    reading.row + 1, line.stepMinutes));
        line.values.resize(slot + 1, std::nan(""));
        if (std::isnan(reading.value))
            continue;
        if (!std::isnan(line.values[slot]) && line.values[slot] != reading.value)
            throw InputError(
                phrase("line {}: its time is there twice, with different values, and no column tells the two apart. "
                       "Remove one; or, if this is a clock change, give the time zone (--time-zone).",
                       reading.row + 1));
        line.values[slot] = reading.value;
    }
}

} // namespace mgs
