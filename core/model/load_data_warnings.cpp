#include "core/model/load_data_warnings.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/model/profile_fit.h"

#include <set>

namespace mgs {

namespace {

/// A peak that is lower by less is not worth a warning.
constexpr double leastHiddenPeakShare = 0.01;

/// The year of the data that stands for the middle of the horizon, if it is a real one with other weekdays.
std::optional<int> yearOfOtherWeekdays(const DatedSeries& data, const Time& time) {
    if (data.alignment != Alignment::MonthAndDay)
        return std::nullopt;
    const CivilTime middle = Calendar(time).civil(time.steps / 2);
    const int day = std::min(middle.day, 28);
    const auto dateIn = [&](int year) { return midnightOf(year, middle.month, day).value_or(0); };
    int year = civilTime(data.start).year;
    year += dateIn(year) + secondsPerDay <= data.start ? 1 : 0;
    if (year == placeholderYear || year == placeholderLeapYear ||
        civilTime(dateIn(year)).weekday == civilTime(dateIn(middle.year)).weekday)
        return std::nullopt;
    return year;
}

template <class Rule>
bool tellsWeekendsApart(const std::vector<Rule>& rules) {
    return std::any_of(rules.begin(), rules.end(), [](const Rule& rule) { return rule.days != Days::All; });
}

} // namespace

Issues loadDataWarnings(const Case& site, const std::string& profile, LoadDataConcerns concerns) {
    const auto found = site.profileSources.find(profile);
    if (found == site.profileSources.end() || dataOf(found->second).file.empty())
        return {};
    const DatedSeries& data = dataOf(found->second);
    Issues warnings;
    if (const auto year = concerns.weekdays ? yearOfOtherWeekdays(data, site.time) : std::nullopt)
        warnings.push_back({Severity::Warning,
                            phrase("Profile {}: its data is from {}, whose weekends fall on other dates than the "
                                   "case's, so weekday and weekend prices meet the wrong load. Give the case the "
                                   "file's dates.",
                                   excerpt(profile), std::to_string(*year)),
                            "profiles", profile});
    Time fine = site.time;
    fine.stepMinutes = data.stepMinutes;
    const double fineSteps = site.time.hours() * 60 / data.stepMinutes;
    if (!concerns.peaks || data.stepMinutes >= site.time.stepMinutes || fineSteps > limits::steps)
        return warnings;
    fine.steps = static_cast<int>(fineSteps);
    const double metered = maxOf(fitProfile(found->second, fine).values);
    const double averaged = maxOf(fitProfile(found->second, site.time).values);
    if (metered > 0 && averaged < (1 - leastHiddenPeakShare) * metered)
        warnings.push_back(
            {Severity::Warning,
             phrase("Profile {}: steps of {} min lower the peak of its {}-minute data by {}, so a "
                    "demand charge on shorter peaks is understated. Use shorter steps, or enter the "
                    "tariff's demand window.",
                    excerpt(profile), site.time.stepMinutes, data.stepMinutes, formatPercent(1 - averaged / metered)),
             "profiles", profile});
    return warnings;
}

bool isMetered(const Case& site, const std::string& bus) {
    return std::any_of(site.grids.begin(), site.grids.end(), [&](const Grid& connection) {
        return connection.bus == bus || (isElectric(site, connection.bus) && isElectric(site, bus));
    });
}

Issues billedLoadWarnings(const Case& site) {
    LoadDataConcerns concerns{false, false};
    for (const Grid& connection : site.grids) {
        const Tariff& tariff = connection.tariff;
        concerns.weekdays |= tellsWeekendsApart(tariff.energyPeriods) || tellsWeekendsApart(tariff.demandPeriods) ||
                             tellsWeekendsApart(connection.buyTimeOfUse) ||
                             tellsWeekendsApart(connection.sellTimeOfUse);
        // A window that is given has its own warning.
        concerns.peaks |= tariff.hasDemandCharges() && !tariff.demandWindowMinutes;
    }
    std::set<std::string> profiles;
    for (const Load& load : site.loads)
        if (isMetered(site, load.bus))
            profiles.insert(load.powerKw.profile);
    Issues warnings;
    for (const std::string& profile : profiles)
        for (Issue& warning : loadDataWarnings(site, profile, concerns))
            warnings.push_back(std::move(warning));
    return warnings;
}

} // namespace mgs
