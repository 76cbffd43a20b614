#include "core/exchange/series/review.h"

#include "core/base/text.h"
#include "core/model/calendar.h"
#include "core/model/carriers.h"
#include "core/model/load_data_warnings.h"
#include "core/model/units.h"

namespace mgs {
namespace {

constexpr double leastUsualYield = 500;
constexpr double mostUsualYield = 2400;
/// Of a day's PV output, from 21:00 to 03:00.
constexpr double mostNightShare = 0.02;
/// A load this many times the plant, or this small a part of it, is probably in another unit.
constexpr double implausibleRatio = 50;
constexpr double mostUsualPrice = 5;

Values meanDayOf(const Values& values, const Time& time) {
    const Calendar calendar(time);
    Values sums(24);
    Values counts(24);
    for (int step = 0; step < time.steps; ++step) {
        sums[calendar.civil(step).hour] += values[step];
        ++counts[calendar.civil(step).hour];
    }
    std::transform(sums.begin(), sums.end(), counts.begin(), sums.begin(), std::divides<>());
    return contains(counts, 0.0) ? Values() : sums;
}

/// What could supply the bus: the sources of its carrier, with AC and DC taken as one.
double plantKw(const Case& site, const std::string& bus) {
    const auto reaches = [&](const std::string& other) {
        return isElectric(site, bus) ? isElectric(site, other) : other == bus;
    };
    double kw = 0;
    for (const Generator& unit : unitsOf(site)) {
        kw += reaches(unit.bus) ? unit.count * unit.maxKw : 0;
        for (const ByProduct& byProduct : unit.byProducts)
            kw += reaches(byProduct.bus) ? unit.count * std::max(0.0, byProduct.kwAt(unit.maxKw, 1)) : 0;
    }
    for (const Renewable& source : site.renewables)
        kw += reaches(source.bus) ? source.maxKw : 0;
    for (const Grid& connection : site.grids)
        kw += reaches(connection.bus) ? connection.maxImportKw : 0;
    return kw;
}

void reviewDemand(Review& review, const Case& site, const std::string& profile, const std::string& bus, double peakKw) {
    // A connection may be rated for no limit, so only a case without one can have too small a load.
    const double kw = plantKw(site, bus);
    const bool isTiny = site.grids.empty() && site.loads.size() == 1 && 4 * implausibleRatio * peakKw < kw;
    if (kw > 0 && (peakKw > implausibleRatio * kw || isTiny))
        review.warnings.push_back(
            {Severity::Warning, phrase("It peaks at {} kW, beside {} kW of plant in the case. Check its unit.",
                                       formatNumber(peakKw), formatNumber(kw))});
    if (isMetered(site, bus))
        for (Issue& warning : loadDataWarnings(site, profile))
            review.warnings.push_back(std::move(warning));
}

void reviewSun(Review& review, double yield, bool isYear, const std::string& zone) {
    const auto warn = [&](const std::string& text) { review.warnings.push_back({Severity::Warning, text}); };
    if (yield > (isYear ? 1 : 1.5) * mostUsualYield || yield < (isYear ? 1 : 0.1) * leastUsualYield)
        warn(phrase("A yield of {} kWh a kWp is far from the usual {} to {}. Check the unit and the rating.",
                    formatFixed(yield, 0), leastUsualYield, mostUsualYield));
    const Values& day = review.meanDay;
    if (day.empty() || maxOf(day) == 0)
        return;
    const int peak = positionOf(day, maxOf(day));
    review.figures.push_back({phrase("Peak hour"), fmt::format("{:02}:00", peak), "", phrase("of the mean day")});
    if (day[21] + day[22] + day[23] + day[0] + day[1] + day[2] > mostNightShare * sumOf(day) || peak < 9 || peak > 15)
        warn(phrase("In the case's time zone, {}, the sun shines at night or peaks far from noon, at {:02}:00. Give "
                    "the case its site's zone, or check the file's.",
                    zone, peak));
}

} // namespace

Review reviewProfile(const Case& site, const std::string& profile, const std::optional<FieldAddress>& target) {
    Values values = *site.profiles.at(profile);
    values.resize(site.time.steps);
    Review review{{}, meanDayOf(values, site.time), {}};
    const double mean = sumOf(values) / countOf(values);
    const bool isYear = site.time.hours() >= 8760;
    const std::string span =
        isYear ? phrase("a year") : phrase("a year, scaled from {} h", formatNumber(site.time.hours()));
    const std::string unit = target ? target->field->unitIn(site.currency) : "";
    const bool isPlant = target && target->owner->key == "renewables" && target->field->key == "availability";
    if (unit == "kW")
        review.figures.push_back({phrase("Energy"), formatFixed(8760 * mean, 0), "kWh", span});
    else if (isPlant)
        review.figures.push_back({phrase("Yield"), formatFixed(8760 * mean, 0), "kWh/kW", span});
    else
        review.figures.push_back({phrase("Mean"), formatNumber(mean), unit});
    review.figures.push_back(
        {phrase("Peak"),
         isPlant ? formatFixed(100 * maxOf(values), 1) : formatFixed(maxOf(values), maxOf(values) < 10 ? 3 : 1),
         isPlant ? "%" : unit, Calendar(site.time).label(positionOf(values, maxOf(values)))});
    if (isPlant && site.renewables[target->index].technology == Technology::Pv && site.time.hours() >= 24)
        reviewSun(review, 8760 * mean, isYear, site.time.zone);
    if (target && target->field->key == "power_kw")
        reviewDemand(review, site, profile, target->owner->text(site, target->index, "bus"), maxOf(values));
    if (unit.ends_with("/kWh") && std::abs(mean) > mostUsualPrice &&
        contains(std::array<std::string, 4>{"EUR", "USD", "GBP", "CHF"}, site.currency))
        review.warnings.push_back(
            {Severity::Warning, phrase("Its mean price is {} {}. Check whether the file is per MWh, or in cents.",
                                       formatNumber(mean), unit)});
    return review;
}

} // namespace mgs
