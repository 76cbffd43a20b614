#include "core/studies/reliability/tally.h"

#include "core/exchange/json.h"

namespace mgs {

namespace {

constexpr double normal95 = 1.96;

void addEach(Values& sums, const Values& more) {
    sums.resize(more.size());
    std::transform(sums.begin(), sums.end(), more.begin(), sums.begin(), std::plus<>());
}

} // namespace

void ShortageSums::add(const Shortage& year) {
    addEach(sums, {1, year.hours, year.kwh, year.events, year.hours * year.hours, year.kwh * year.kwh,
                   year.events * year.events, year.hours * year.events});
}

Interval95 ShortageSums::meanOf(int at) const {
    const double mean = sums[at] / std::max(1.0, years());
    return {mean, years() < 2
                      ? infinity
                      : normal95 * std::sqrt(std::max(0.0, sums[at + 3] / years() - mean * mean) / (years() - 1))};
}

/// A ratio of means, whose error is that of the mean of hours − ratio × events.
Interval95 ShortageSums::duration() const {
    if (sums[3] == 0)
        return {};
    const double ratio = sums[1] / sums[3];
    const double squares = std::max(0.0, sums[4] - 2 * ratio * sums[7] + ratio * ratio * sums[6]);
    return {ratio, years() < 2 ? infinity : normal95 * std::sqrt(squares / years() / (years() - 1)) / events().mean};
}

void AdequacyTally::add(const AdequacyTally& other) {
    addEach(all.sums, other.all.sums);
    byLoad.resize(other.byLoad.size());
    for (size_t load = 0; load < byLoad.size(); ++load)
        addEach(byLoad[load].sums, other.byLoad[load].sums);
    hoursByYear.insert(hoursByYear.end(), other.hoursByYear.begin(), other.hoursByYear.end());
    kwhByYear.insert(kwhByYear.end(), other.kwhByYear.begin(), other.kwhByYear.end());
    addEach(hoursByTime, other.hoursByTime);
    addEach(kwhByCause, other.kwhByCause);
    if (causes.empty())
        causes = other.causes;
    isOutdated |= other.isOutdated;
}

Json tallyToJson(const AdequacyTally& tally) {
    Json json{{"all", tally.all.sums},
              {"loads", Json::array()},
              {"hours", jsonArray(tally.hoursByYear)},
              {"kwh", jsonArray(tally.kwhByYear)},
              {"times", jsonArray(tally.hoursByTime)},
              {"causes", tally.kwhByCause},
              {"cause_names", Json::array()},
              {"outdated", tally.isOutdated}};
    for (const auto& [section, id] : tally.causes)
        json["cause_names"].push_back(Json::array({section, id}));
    for (const ShortageSums& load : tally.byLoad)
        json["loads"].push_back(load.sums);
    return json;
}

AdequacyTally tallyFromJson(const Json& json) {
    AdequacyTally tally{{json.at("all")},
                        {},
                        json.at("hours"),
                        json.at("kwh"),
                        json.at("times"),
                        json.at("causes"),
                        {},
                        json.value("outdated", true)};
    for (const Json& name : json.value("cause_names", Json::array()))
        tally.causes.emplace_back(name.at(0), name.at(1));
    for (const Json& load : json.at("loads"))
        tally.byLoad.push_back({load});
    return tally;
}

} // namespace mgs
