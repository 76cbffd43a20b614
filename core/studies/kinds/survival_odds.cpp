#include "core/studies/kinds/survival_odds.h"

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/model/support_words.h"
#include "core/model/units.h"
#include "core/studies/reliability/outage.h"

#include <random>

namespace mgs {
namespace {

constexpr size_t mostListedCombinations = 32;
/// Combinations that are not listed count as not survived if they add up to less than this. Otherwise they are sampled.
constexpr double negligibleChance = 1e-4;
constexpr int leastSampledOutages = 20000;
constexpr int leastSampledPasses = 4;
constexpr double secondsBetweenSurvivalReports = 0.02;
/// An outage that is short of a duration by less has lasted it.
constexpr double survivalRoundingHours = 1e-9;

struct FailedStarts {
    double probability = 1;
    std::vector<int> units{};
};

/// A generator or a converter whose start may fail.
struct DoubtfulStart {
    int unit;
    double chance;
};

std::vector<DoubtfulStart> unitsThatMayNotStart(const Case& site, const std::vector<AssetName>& lost) {
    std::vector<DoubtfulStart> doubtful;
    const std::vector<Generator> units = unitsOf(site);
    for (int index = 0; index < countOf(units); ++index) {
        const AssetName name{index < countOf(site.generators) ? "generators" : "converters", units[index].id};
        if (units[index].startFailureProbability > 0 && !contains(lost, name))
            doubtful.push_back({index, units[index].startFailureProbability});
    }
    return doubtful;
}

/// The one in which all start that can, and then the likeliest. Each unit in turn splits every combination in two.
std::vector<FailedStarts> likeliestCombinations(const std::vector<DoubtfulStart>& doubtful) {
    std::vector<FailedStarts> combinations(1);
    for (const auto& [unit, chance] : doubtful) {
        std::vector<FailedStarts> failing = combinations;
        for (FailedStarts& each : combinations)
            each.probability *= 1 - chance;
        for (FailedStarts& each : failing) {
            each.probability *= chance;
            each.units.push_back(unit);
            combinations.push_back(std::move(each));
        }
        std::erase_if(combinations, [](const FailedStarts& each) { return each.probability == 0; });
        std::stable_sort(combinations.begin() + 1, combinations.end(),
                         [](const auto& left, const auto& right) { return left.probability > right.probability; });
        combinations.resize(std::min(mostListedCombinations, combinations.size()));
    }
    return combinations;
}

/// A random combination other than `excluded`.
std::vector<int> drawFailedStarts(const std::vector<DoubtfulStart>& doubtful, const std::vector<int>& excluded,
                                  std::mt19937& dice) {
    std::vector<int> failing = excluded;
    while (failing == excluded) {
        failing.clear();
        for (const auto& [unit, chance] : doubtful)
            if (std::ldexp(dice(), -32) < chance)
                failing.push_back(unit);
    }
    return failing;
}

Json survivalToJson(const Survival& survival) {
    Json json{{"sampled", survival.isSampled}, {"chances", Json::array()}};
    for (const auto& [probability, hours] : survival.chances)
        json["chances"].push_back({{"probability", probability}, {"hours", jsonArray(hours)}});
    return json;
}

Survival survivalFromJson(const Json& json) {
    Survival survival{{}, json.at("sampled")};
    for (const Json& chance : json.at("chances"))
        survival.chances.push_back({chance.at("probability"), chance.at("hours")});
    return survival;
}

} // namespace

double Survival::share(double duration) const {
    const auto isLongEnough = [&](double lasted) { return lasted >= duration - survivalRoundingHours; };
    double survived = 0;
    for (const auto& [probability, hours] : chances)
        survived +=
            probability * static_cast<double>(std::count_if(hours.begin(), hours.end(), isLongEnough)) / countOf(hours);
    return survived;
}

Values Survival::meanHours() const {
    Values mean(chances.front().hours.size());
    for (const auto& [probability, hours] : chances)
        for (size_t step = 0; step < mean.size(); ++step)
            mean[step] += probability * hours[step];
    return mean;
}

std::vector<AssetName> usualLosses(const Case& site) {
    std::vector<AssetName> lost;
    for (const Grid& connection : site.grids)
        if (isElectric(site, connection.bus))
            lost.push_back({"grids", connection.id});
    if (!lost.empty())
        return lost;
    double largestKw = -infinity;
    const auto consider = [&](AssetName name, double kw) {
        if (kw > largestKw)
            lost = {std::move(name)};
        largestKw = std::max(largestKw, kw);
    };
    for (const Generator& unit : site.generators)
        if (isEquipment(unit) && isElectric(site, unit.bus))
            consider({"generators", unit.count > 1 ? setIdOf(unit.id, 1) : unit.id}, unit.maxKw);
    for (const Converter& converter : site.converters)
        if (isElectric(site, converter.to) && !isElectric(site, converter.from))
            consider({"converters", converter.id}, converter.maxKw);
    return lost;
}

std::string describeLosses(const std::vector<AssetName>& lost) {
    return lost.empty() ? phrase("nothing") : describeFault({lost});
}

Case withoutAssets(Case site, const std::vector<AssetName>& lost) {
    site = withSetsApart(std::move(site));
    forEachKind([&](FallibleKind auto kind) {
        for (auto& asset : site.*kind.assets)
            if (contains(lost, AssetName{kind.key, asset.id}))
                asset.availability = 0;
    });
    return site;
}

Values survivalHours(const Result& result, const std::vector<AssetName>& lost, double longestHours) {
    OutagePolicy policy(withoutAssets(result.inputs, lost), result.schedule);
    Values hours(result.schedule.steps);
    for (int start = 0; start < countOf(hours); ++start)
        hours[start] = policy.hoursSurvived(start, longestHours, {});
    return hours;
}

Survival survivalOf(const Result& result, const std::vector<AssetName>& lost, double longestHours,
                    const std::function<bool(double)>& proceed) {
    const Case& site = result.inputs;
    throwIfErrors(refusalsOf(Algorithm::Survival, featuresOf(site)));
    const int steps = result.schedule.steps;
    const std::vector<DoubtfulStart> doubtful = unitsThatMayNotStart(site, lost);
    std::vector<FailedStarts> listed = likeliestCombinations(doubtful);
    double listedChance = 0;
    for (const FailedStarts& each : listed)
        listedChance += each.probability;

    // Each pass tries an outage from every step: one pass for each listed combination, and then the sampled ones.
    Survival survival;
    survival.isSampled = listedChance < 1 - negligibleChance;
    if (survival.isSampled)
        listed.resize(1);
    const int sampledPasses = survival.isSampled ? std::max(leastSampledPasses, leastSampledOutages / steps) : 0;
    const int passes = countOf(listed) + sampledPasses;
    OutagePolicy policy(withoutAssets(site, lost), result.schedule);
    std::mt19937 dice(site.solver.seed);
    Stopwatch sinceAsked;
    for (int pass = 0; pass < passes; ++pass) {
        const bool isListed = pass < countOf(listed);
        Survival::Chance chance{isListed ? listed[pass].probability : (1 - listed.front().probability) / sampledPasses,
                                {}};
        for (int start = 0; start < steps; ++start) {
            if (proceed && (start == 0 || sinceAsked.seconds() > secondsBetweenSurvivalReports)) {
                if (!proceed((pass + 1.0 * start / steps) / passes))
                    return {};
                sinceAsked = {};
            }
            chance.hours.push_back(policy.hoursSurvived(
                start, longestHours,
                isListed ? listed[pass].units : drawFailedStarts(doubtful, listed.front().units, dice)));
        }
        survival.chances.push_back(std::move(chance));
    }
    return survival;
}

std::function<Result(Case, const SolveOptions&)> solvingAndSurviving(std::vector<AssetName> lost, double longestHours) {
    return [lost = std::move(lost), longestHours](Case site, const SolveOptions& options) {
        Result result = solve(std::move(site), options);
        if (!result.isWhole())
            return result;
        const Survival survival = survivalOf(result, lost, longestHours, [&](double fraction) {
            if (options.onProgress)
                options.onProgress({.fraction = fraction});
            return !(options.shouldStop && options.shouldStop());
        });
        if (!survival.chances.empty())
            result.details = compactJson(survivalToJson(survival));
        return result;
    };
}

Survival survivalKeptIn(const Result& result, const std::vector<AssetName>& lost, double longestHours) {
    return result.details.empty() ? survivalOf(result, lost, longestHours)
                                  : survivalFromJson(Json::parse(result.details));
}

} // namespace mgs
