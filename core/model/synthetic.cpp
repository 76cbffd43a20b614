#include "core/model/synthetic.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/model/calendar.h"

#include <numbers>
#include <random>

namespace mgs {
namespace {

using std::numbers::pi;

/// From -1 to 1, and the same for the same knot on any machine. Between knots it is straight.
double wander(double knot, unsigned stream) {
    const auto at = [&](double whole) {
        std::minstd_rand dice(static_cast<unsigned>(static_cast<std::int64_t>(whole)) * 2654435761U + stream);
        dice.discard(3);
        return static_cast<double>(dice() % 2001) / 1000 - 1;
    };
    return std::lerp(at(std::floor(knot)), at(std::floor(knot) + 1), knot - std::floor(knot));
}

/// The mean over each step of a function of local days since 1970, sampled at least every quarter of an hour.
Values sampleSteps(const Time& time, const std::function<double(double days, const CivilTime&)>& value) {
    const Calendar calendar(time);
    const int samples = (time.stepMinutes + 14) / 15;
    Values values(time.steps);
    for (int step = 0; step < time.steps; ++step)
        for (int sample = 0; sample < samples; ++sample) {
            const Seconds local = calendar.zone().toLocal(calendar.utc(step) +
                                                          Seconds{time.stepMinutes} * 30 * (2 * sample + 1) / samples);
            values[step] += value(static_cast<double>(local) / secondsPerDay, civilTime(local)) / samples;
        }
    return values;
}

} // namespace

const std::vector<Named>& loadShapeNames() {
    static const std::vector<Named> names{{"residential", phrase("Residential")},
                                          {"commercial", phrase("Commercial")},
                                          {"industrial", phrase("Industrial")}};
    return names;
}

std::string syntheticLoadName(LoadShape shape) {
    return phrase("{} (synthetic)", loadShapeNames()[static_cast<size_t>(shape)].label);
}

std::string syntheticSunName() {
    return phrase("Sun (synthetic)");
}

Values syntheticLoad(LoadShape shape, double dailyKwh, const Time& time) {
    static constexpr std::array<std::array<double, 24>, 3> hourly{
        {{38, 33, 30, 29, 30, 36, 52, 66, 62, 54, 50, 51, 55, 54, 51, 53, 62, 80, 96, 100, 94, 82, 65, 48},
         {30, 29, 28, 28, 29, 33, 44, 64, 86, 96, 99, 100, 98, 99, 98, 95, 90, 80, 64, 52, 44, 38, 34, 31},
         {55, 54, 54, 54, 56, 66, 88, 98, 100, 100, 100, 98, 90, 97, 99, 97, 94, 90, 86, 82, 78, 72, 62, 57}}};
    const auto& day = hourly[static_cast<size_t>(shape)];
    Values kw = sampleSteps(time, [&](double days, const CivilTime& local) {
        const double level = day[local.hour];
        const double atWeekend =
            shape == LoadShape::Residential ? std::lerp(level, 70, 0.2) : std::lerp(level, day[2], 0.7);
        return (local.isWeekend() ? atWeekend : level) * (1 + 0.08 * wander(days, 1) + 0.04 * wander(days * 24, 2));
    });
    const double scale = dailyKwh / 24 * time.steps / sumOf(kw);
    for (double& value : kw)
        value *= scale;
    return kw;
}

Values syntheticLoad(LoadShape shape, const Values& monthlyKwh, const Time& time) {
    if (monthlyKwh.size() != 12 || minOf(monthlyKwh) < 0)
        throw InputError(phrase("Give twelve monthly energies from January to December, none below 0. There are {}.",
                                monthlyKwh.size()));
    Values kw = syntheticLoad(shape, 24, time);
    const Calendar calendar(time);
    for (const Span month : calendar.months()) {
        const CivilTime first = calendar.civil(month.begin);
        const auto midnight = [&](int next) {
            return calendar.zone().toUtc(
                midnightOf(first.year + (first.month + next - 1) / 12, (first.month + next - 1) % 12 + 1, 1)
                    .value_or(0));
        };
        const double meanKw = monthlyKwh[first.month - 1] / (static_cast<double>(midnight(1) - midnight(0)) / 3600);
        const double scale =
            meanKw * month.size() / std::accumulate(kw.begin() + month.begin, kw.begin() + month.end, 0.0);
        for (int step = month.begin; step < month.end; ++step)
            kw[step] *= scale;
    }
    return kw;
}

Values syntheticAvailability(Technology technology, const Time& time) {
    Values availability = sampleSteps(time, [&](double days, const CivilTime&) {
        if (technology == Technology::Wind)
            return std::clamp((std::pow(6.8 + 4 * wander(days / 1.5, 3) + 1.8 * wander(days * 5, 4), 3) - 27) /
                                  (1331 - 27),
                              0.0, 1.0);
        if (technology != Technology::Pv)
            return 0.6;
        const double latitude = 35 * pi / 180;
        const double declination = -0.409 * std::cos(2 * pi * (days + 10) / 365.2425);
        const double height = std::sin(latitude) * std::sin(declination) -
                              std::cos(latitude) * std::cos(declination) * std::cos(2 * pi * days);
        return 0.88 * std::pow(std::max(0.0, height), 0.9) * std::min(1.0, 0.82 + 0.4 * wander(days, 5));
    });
    for (double& value : availability)
        value = std::round(value * 1e4) / 1e4;
    return availability;
}

Values syntheticTemperature(double januaryC, double julyC, double dailyRangeC, const Time& time) {
    constexpr double middleOfJanuaryDays = 15.5;
    constexpr double coldestPartOfDay = 3.0 / 24;
    constexpr double spellDays = 3;
    constexpr double largestSpellC = 5;
    Values celsius = sampleSteps(time, [&](double days, const CivilTime&) {
        const double nearnessToJuly = (1 - std::cos(2 * pi * (days - middleOfJanuaryDays) / 365.2425)) / 2;
        return std::lerp(januaryC, julyC, nearnessToJuly) -
               dailyRangeC / 2 * std::cos(2 * pi * (days - coldestPartOfDay)) +
               largestSpellC * wander(days / spellDays, 6);
    });
    for (double& value : celsius)
        value = std::round(value * 10) / 10;
    return celsius;
}

} // namespace mgs
