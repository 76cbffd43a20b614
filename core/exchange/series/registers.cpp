#include "core/base/text.h"
#include "core/exchange/series/readings.h"

namespace mgs {
namespace {

constexpr int leastReadings = 12;
/// A counter that is reset every day falls in one hourly step of 24.
constexpr double mostFallingShare = 0.045;
/// A roll-over begins within this share of a power of ten.
constexpr double nearRollOver = 0.1;

} // namespace

bool looksCumulative(const Readings& readings) {
    Values values;
    for (const Reading& reading : readings)
        if (!std::isnan(reading.value))
            values.push_back(reading.value);
    int falls = 0;
    int rises = 0;
    std::set<double> sizes;
    for (size_t at = 1; at < values.size(); ++at) {
        const double change = values[at] - values[at - 1];
        if (change < 0 && values[at] > values[at - 1] / 2)
            return false;
        falls += change < 0 ? 1 : 0;
        rises += change > 0 ? 1 : 0;
        if (change > 0)
            sizes.insert(std::round(change * 1e6));
    }
    // Use that switches between levels falls as often as it rises. A ramp of equal steps from nothing is no register.
    const bool isRamp = sizes.size() == 1 && values.front() * 1e6 < 1000 * *sizes.begin();
    return countOf(values) >= leastReadings && falls <= mostFallingShare * countOf(values) &&
           rises >= 6 * (falls + 1) && !isRamp && minOf(values) >= 0;
}

void makeContinuous(Readings& readings, std::vector<std::string>& notes) {
    notes.push_back(
        phrase("It is a meter's running total, so each step is the next reading less its own (--register)."));
    std::vector<Reading*> known;
    for (Reading& reading : readings)
        if (!std::isnan(reading.value))
            known.push_back(&reading);
    Values rises;
    for (size_t at = 1; at < known.size(); ++at)
        if (known[at]->value > known[at - 1]->value)
            rises.push_back(known[at]->value - known[at - 1]->value);
    std::sort(rises.begin(), rises.end());
    const double usual = rises.empty() ? 0 : rises[rises.size() / 2];
    const double large = rises.empty() ? 0 : 3 * rises[rises.size() * 9 / 10];
    std::array<int, 3> counts{};
    double before = known.empty() ? 0 : known.front()->value;
    double total = before;
    for (size_t at = 1; at < known.size(); ++at) {
        const double value = known[at]->value;
        const double limit = std::pow(10, std::ceil(std::log10(std::max(before, 1.0))));
        double used = value - before;
        if (used < 0 && at + 1 < known.size() && known[at + 1]->value >= before && before > large) {
            // One false reading, after which the register goes on.
            known[at]->value = std::nan("");
            continue;
        }
        if (used < 0) {
            const int way = before > limit * (1 - nearRollOver) && value + limit - before <= large ? 0
                            : value <= large                                                       ? 1
                                                                                                   : 2;
            used = std::array{value + limit - before, value, usual}[way];
            ++counts[way];
        }
        before = value;
        known[at]->value = total += used;
    }
    if (counts[0] + counts[1] > 0)
        notes.push_back(phrase("Roll-overs: {}. Resets to zero: {}.", counts[0], counts[1]));
    if (counts[2] > 0)
        notes.push_back(
            phrase("The meter seems to be changed {} times, and a usual step's use is assumed there.", counts[2]));
}

void takeDifferences(Timeline& line) {
    Values& values = line.values;
    int spread = 0;
    for (const Span gap : gapsIn(values))
        for (int step = gap.begin; step < gap.end && gap.begin > 0 && gap.end < countOf(values); ++step, ++spread)
            values[step] =
                std::lerp(values[gap.begin - 1], values[gap.end], (step - gap.begin + 1.0) / (gap.size() + 1));
    if (spread > 0)
        line.notes.push_back(phrase("{} readings are missing, and the use across them is spread evenly.", spread));
    for (size_t step = 0; step + 1 < values.size(); ++step)
        values[step] = std::round((values[step + 1] - values[step]) * 1e8) / 1e8;
    values.pop_back();
}

} // namespace mgs
