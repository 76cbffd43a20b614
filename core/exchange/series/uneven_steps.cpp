#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/readings.h"

namespace mgs {
namespace {

/// This many equal distances running are a step of their own, and not gaps.
constexpr int leastRun = 5;
constexpr int leastLogRows = 10;
/// In a log that is written at each change, less than this share of the distances are the commonest.
constexpr double leastEvenShare = 0.4;
constexpr int usualLogMinutes = 15;

Seconds instantOf(const Reading& reading) {
    return reading.time - reading.offsetSeconds.value_or(0);
}

/// To the minute, from each reading to the next.
std::vector<Seconds> distancesOf(const Readings& readings) {
    std::vector<Seconds> distances;
    for (size_t at = 1; at < readings.size(); ++at)
        distances.push_back((instantOf(readings[at]) - instantOf(readings[at - 1]) + 20) / 60 * 60);
    return distances;
}

bool isLog(const Readings& readings, Seconds step) {
    const std::vector<Seconds> distances = distancesOf(readings);
    const auto even = std::count_if(distances.begin(), distances.end(), [&](Seconds distance) {
        return distance == 0 || std::abs(distance - step) <= step / 5;
    });
    const auto offGrid = std::count_if(readings.begin(), readings.end(), [&](const Reading& reading) {
        return step > 0 &&
               std::abs(std::remainder(static_cast<double>(instantOf(reading) - instantOf(readings.front())),
                                       static_cast<double>(step))) > static_cast<double>(step) / 5;
    });
    return countOf(readings) >= leastLogRows &&
           (step == 0 || (step < secondsPerDay && (static_cast<double>(even) < leastEvenShare * countOf(distances) ||
                                                   4 * offGrid > countOf(readings))));
}

/// A level holds until the next row, and the last until its step ends. A total runs straight between rows.
Readings sampleLog(Readings log, ValueKind kind, Seconds step) {
    std::stable_sort(log.begin(), log.end(),
                     [](const Reading& left, const Reading& right) { return instantOf(left) < instantOf(right); });
    if (kind == ValueKind::Total)
        std::erase_if(log, [](const Reading& reading) { return std::isnan(reading.value); });
    if (log.size() < 2 || (instantOf(log.back()) - instantOf(log.front())) / step >= limits::steps)
        throw InputError(phrase("it has too few rows, or spans more than {} steps. Check its dates.", limits::steps));
    const Seconds offset = log.front().offsetSeconds.value_or(0);
    const Seconds grain = kind == ValueKind::Total ? step : 1;
    Readings even;
    size_t at = 0;
    for (Seconds begin = (log.front().time + grain - 1) / step * step - offset; begin <= instantOf(log.back());
         begin += step) {
        double sum = 0;
        const Seconds from = std::max(begin, instantOf(log.front()));
        for (Seconds now = from; now < (kind == ValueKind::Total ? begin + 1 : begin + step);) {
            while (at + 1 < log.size() && instantOf(log[at + 1]) <= now)
                ++at;
            const Seconds until = at + 1 < log.size() ? std::min(begin + step, instantOf(log[at + 1])) : begin + step;
            sum += log[at].value * static_cast<double>(until - now) / static_cast<double>(begin + step - from);
            now = until;
        }
        if (kind == ValueKind::Total)
            sum = at + 1 == log.size()
                      ? log[at].value
                      : std::lerp(log[at].value, log[at + 1].value,
                                  static_cast<double>(begin - instantOf(log[at])) /
                                      static_cast<double>(instantOf(log[at + 1]) - instantOf(log[at])));
        even.push_back({log[at].row, begin + offset, log.front().offsetSeconds, sum});
    }
    return even;
}

/// For each reading, the step of the stretch that it lies in. Empty if there is only one step.
std::vector<Seconds> ownSteps(const Readings& readings, bool endStamps) {
    const std::vector<Seconds> distances = distancesOf(readings);
    std::vector<Seconds> steps(readings.size());
    std::set<Seconds> distinct;
    for (size_t first = 0, end = 0; first < distances.size(); first = end) {
        while (end < distances.size() && distances[end] == distances[first])
            ++end;
        if (end - first < leastRun || distances[first] <= 0 || distances[first] >= secondsPerDay)
            continue;
        distinct.insert(distances[first]);
        for (size_t at = first; at < end; ++at)
            steps[endStamps ? at + 1 : at] = distances[first];
    }
    if (distinct.size() < 2 ||
        std::any_of(distinct.begin(), distinct.end(), [&](Seconds step) { return *distinct.rbegin() % step != 0; }))
        return {};
    Seconds last = *std::find_if(steps.begin(), steps.end(), [](Seconds step) { return step > 0; });
    for (Seconds& step : steps)
        last = step = step > 0 ? step : last;
    return steps;
}

/// Rows are joined in their order, so that the two passes of a repeated hour stay apart.
Readings coarsen(const Readings& readings, const std::vector<Seconds>& steps, ValueKind kind, bool endStamps) {
    const Seconds coarse = *std::max_element(steps.begin(), steps.end());
    Readings even;
    std::vector<Seconds> covered;
    for (size_t at = 0; at < readings.size(); ++at) {
        const Reading& reading = readings[at];
        const Seconds begin = reading.time + 20 - (endStamps && kind != ValueKind::Total ? steps[at] : 0);
        if (kind == ValueKind::Total && begin % coarse >= 60)
            continue;
        if (at > 0 && instantOf(reading) == instantOf(readings[at - 1]) && reading.value == readings[at - 1].value)
            continue;
        if (even.empty() || even.back().time != begin / coarse * coarse || covered.back() >= coarse) {
            even.push_back({reading.row, begin / coarse * coarse, reading.offsetSeconds, 0});
            covered.push_back(0);
        }
        covered.back() += kind == ValueKind::Total ? coarse : steps[at];
        even.back().value +=
            reading.value *
            (kind == ValueKind::Level ? static_cast<double>(steps[at]) / static_cast<double>(coarse) : 1);
    }
    for (size_t at = 0; at < even.size(); ++at)
        even[at].value = covered[at] == coarse ? even[at].value : std::nan("");
    return even;
}

} // namespace

bool evenOut(Readings& readings, ValueKind kind, bool endStamps, int stepMinutes, std::vector<std::string>& notes) {
    if (const std::vector<Seconds> steps = ownSteps(readings, endStamps);
        !steps.empty() && std::all_of(readings.begin(), readings.end(),
                                      [](const Reading& reading) { return (reading.time + 5) % 60 <= 10; })) {
        readings = coarsen(readings, steps, kind, endStamps);
        notes.push_back(phrase("Its step changes, so all of it is {} over the longest, {} min.",
                               kind == ValueKind::Level ? phrase("averaged") : phrase("summed"),
                               *std::max_element(steps.begin(), steps.end()) / 60));
        return true;
    }
    if (!isLog(readings, commonStep(readings)))
        return false;
    if (kind == ValueKind::Amount)
        throw InputError(phrase("its rows hold energy at uneven times, so the span of each is not known. Export it at "
                                "an even step, or say that it is a running total (--register yes)."));
    const int minutes = stepMinutes > 0 ? stepMinutes : usualLogMinutes;
    readings = sampleLog(std::move(readings), kind, Seconds{minutes} * 60);
    notes.push_back(kind == ValueKind::Total
                        ? phrase("Its times are uneven, so it is read off every {} min (--step-minutes).", minutes)
                        : phrase("Its times are uneven, so each value is held until the next, and averaged over {} min "
                                 "(--step-minutes).",
                                 minutes));
    return true;
}

} // namespace mgs
