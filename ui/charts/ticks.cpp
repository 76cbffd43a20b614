#include "ui/charts/ticks.h"

#include "core/base/text.h"

namespace mgs::ui {
namespace {

double spacingOf(Range range, int most) {
    const double least = range.size() / std::max(2, most);
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double multiple : {1, 2, 5})
        if (multiple * decade >= least * (1 - 1e-9))
            return multiple * decade;
    return 10 * decade;
}

} // namespace

std::vector<Tick> numberTicks(Range range, int most) {
    std::vector<Tick> ticks;
    if (!(range.size() > 0) || !std::isfinite(range.size()))
        return ticks;
    const double spacing = spacingOf(range, most);
    const double largest = std::max(std::abs(range.low), std::abs(range.high));
    const double divisor = largest >= 1e9 ? 1e9 : largest >= 1e6 ? 1e6 : 1;
    const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(spacing / divisor) - 1e-9)));
    const double first = std::ceil(range.low / spacing - 1e-6);
    for (int index = 0; index < 100 && (first + index) * spacing <= range.high + 1e-6 * spacing; ++index) {
        const double at = (first + index) * spacing;
        ticks.push_back({at, at == 0 ? "0"
                                     : formatFixed(at / divisor, decimals) + (divisor == 1e9   ? " G"
                                                                              : divisor == 1e6 ? " M"
                                                                                               : "")});
    }
    return ticks;
}

Range roundedRange(Range range, int most) {
    if (range.low > range.high)
        return {};
    // Solver noise in a constant series must not be magnified into a shape.
    if (range.size() < 1e-6 * std::max(1.0, std::abs(range.high))) {
        const double margin = std::abs(range.high) > 1e-6 ? 0.05 * std::abs(range.high) : 1;
        range = {std::abs(range.low) > 1e-6 ? range.low - margin : 0, range.high + margin};
    }
    const double spacing = spacingOf(range, most);
    // A sliver below zero is not worth a whole interval.
    const bool isSliver = range.low < 0 && range.low > -0.25 * spacing && range.high > spacing;
    return {isSliver ? 1.3 * range.low : std::floor(range.low / spacing + 1e-6) * spacing,
            std::ceil(range.high / spacing - 1e-6) * spacing};
}

std::vector<Tick> timeTicks(const Time& time, Range range, int most) {
    const Calendar calendar(time);
    const double stepSeconds = time.stepMinutes * 60.0;
    const double leastMinutes =
        std::max<double>(range.size() * time.stepMinutes / std::max(2, most), std::min(time.stepMinutes, 15));
    const Seconds first = calendar.local(static_cast<int>(range.low));
    const Seconds last = calendar.local(static_cast<int>(std::ceil(range.high)));
    std::vector<Tick> ticks;
    const auto add = [&](Seconds local, const char* pattern) {
        for (const Seconds instant : calendar.zone().instantsAt(local))
            if (const double at = static_cast<double>(instant - calendar.utc(0)) / stepSeconds;
                at >= range.low - 1e-9 && at <= range.high + 1e-9)
                ticks.push_back({at, formatTime(local, pattern)});
    };
    for (const int minutes : {1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080, 20160}) {
        if (minutes < leastMinutes)
            continue;
        // Counting from 5 January 1970 puts weekly ticks on Mondays.
        const Seconds spacing = Seconds{minutes} * 60;
        for (Seconds local = first - (first - 4 * secondsPerDay) % spacing - spacing; local <= last; local += spacing)
            add(local, local % secondsPerDay == 0 ? "d MMM" : "HH:mm");
        if (minutes < 720 && !ticks.empty() &&
            std::all_of(ticks.begin(), ticks.end(), [](const Tick& tick) { return contains(tick.label, ':'); }))
            ticks.front().label = formatTime(first, "d MMM ") + ticks.front().label;
        return ticks;
    }
    const double leastMonths = leastMinutes / (31 * 1440);
    const int months = leastMonths <= 3   ? static_cast<int>(std::ceil(leastMonths))
                       : leastMonths <= 6 ? 6
                                          : 12 * static_cast<int>(std::ceil(leastMonths / 12));
    for (int month = civilTime(first).year * 12; month < civilTime(last).year * 12 + 12; month += months)
        add(midnightOf(month / 12, month % 12 + 1, 1).value_or(0),
            month % 12 == 0 || ticks.empty() ? "MMM yyyy" : "MMM");
    return ticks;
}

} // namespace mgs::ui
