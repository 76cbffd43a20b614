#include "core/studies/kinds/survival.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/backup.h"
#include "core/model/fields.h"
#include "core/scheduling/explain/lifting.h"
#include "core/studies/study_summary.h"

#include <random>

namespace mgs {

std::vector<AssetName> usualLosses(const Case& site) {
    std::vector<AssetName> lost;
    for (const Grid& connection : site.grids)
        lost.push_back({"grids", connection.id});
    const auto largest = std::max_element(
        site.generators.begin(), site.generators.end(), [](const Generator& left, const Generator& right) {
            return std::pair(isEquipment(left), left.maxKw) < std::pair(isEquipment(right), right.maxKw);
        });
    if (lost.empty() && largest != site.generators.end() && isEquipment(*largest))
        lost.push_back({"generators", largest->id});
    return lost;
}

std::string describeLosses(const std::vector<AssetName>& lost) {
    return lost.empty() ? phrase("nothing") : describeFault({lost});
}

double Survival::share(double duration) const {
    double survived = 0;
    for (const auto& [probability, hours] : chances)
        survived += probability *
                    static_cast<double>(std::count_if(hours.begin(), hours.end(),
                                                      [&](double lasted) { return lasted >= duration - 1e-9; })) /
                    countOf(hours);
    return survived;
}

Values Survival::meanHours() const {
    Values mean(chances.front().hours.size());
    for (const auto& [probability, hours] : chances)
        for (size_t step = 0; step < mean.size(); ++step)
            mean[step] += probability * hours[step];
    return mean;
}

Survival survivalOf(const Result& result, const std::vector<AssetName>& lost, double longestHours) {
    constexpr size_t mostChances = 32;
    constexpr int leastSamples = 20000;
    std::vector<std::pair<double, std::vector<int>>> combinations{{1, {}}};
    for (int index = 0; index < countOf(result.inputs.generators); ++index) {
        const Generator& unit = result.inputs.generators[index];
        if (unit.startFailureProbability == 0 || contains(lost, AssetName{"generators", unit.id}))
            continue;
        for (size_t at = 0, count = combinations.size(); at < count; ++at) {
            combinations.emplace_back(combinations[at].first * unit.startFailureProbability, combinations[at].second)
                .second.push_back(index);
            combinations[at].first *= 1 - unit.startFailureProbability;
        }
        std::erase_if(combinations, [](const auto& each) { return each.first == 0; });
        std::stable_sort(combinations.begin() + 1, combinations.end(),
                         [](const auto& left, const auto& right) { return left.first > right.first; });
        combinations.resize(std::min(mostChances, combinations.size()));
    }
    Survival survival;
    // So little that is left out may count as not survived.
    survival.isSampled = std::accumulate(combinations.begin(), combinations.end(), 0.0,
                                         [](double sum, const auto& each) { return sum + each.first; }) < 1 - 1e-4;
    combinations.resize(survival.isSampled ? 1 : combinations.size());
    for (const auto& each : combinations)
        survival.chances.push_back(
            {each.first, survivalHours(result, lost, longestHours, [&] { return each.second; })});
    std::mt19937 dice(result.inputs.solver.seed);
    const auto drawOthers = [&] {
        std::vector<int> failing = combinations.front().second;
        while (failing == combinations.front().second) {
            failing.clear();
            for (int index = 0; index < countOf(result.inputs.generators); ++index)
                if (const Generator& unit = result.inputs.generators[index];
                    std::ldexp(dice(), -32) < unit.startFailureProbability &&
                    !contains(lost, AssetName{"generators", unit.id}))
                    failing.push_back(index);
        }
        return failing;
    };
    const int passes = survival.isSampled ? std::max(4, leastSamples / result.schedule.steps) : 0;
    for (int pass = 0; pass < passes; ++pass)
        survival.chances.push_back(
            {(1 - combinations.front().first) / passes, survivalHours(result, lost, longestHours, drawOthers)});
    return survival;
}

namespace {

std::vector<PlannedRun> planSurvival(const Study& whole) {
    const auto& study = whole.definition.as<SurvivalStudy>();
    const Case& base = whole.base();
    const std::vector<AssetName> lost = lossesOf(study, base);
    if (lost.empty() || std::any_of(lost.begin(), lost.end(),
                                    [&](const AssetName& asset) { return !contains(fallibleAssets(base), asset); }))
        throw InputError(
            phrase("The case has no grid connection or generator to lose. Choose which of its assets fail."));
    if (maxOf(criticalLoadKw(base)) == 0)
        throw InputError(phrase("No load is marked critical. Set \"critical\", or a \"critical_share\", on the loads "
                                "that must stay served."));
    if (!(study.longestHours > 0 && study.longestHours <= 8784))
        throw InputError(phrase("The longest outage must be above 0 and at most 8784 hours."));
    return {{phrase("Normal operation")}};
}

/// Names each rule of the generators without which the shortest survival would be longer.
void noteWhatLimits(Summariser& out, const Result& normal, const Values& hours, const std::vector<AssetName>& lost,
                    double longestHours) {
    const int worst = positionOf(hours, minOf(hours));
    if (normal.inputs.generators.empty() || hours[worst] >= longestHours)
        return;
    for (const auto& [cause, words] :
         {std::pair{Cause::LeastOutput,
                    phrase("with a dump load, which lets a generator run below its minimum output")},
          {Cause::Ramp, phrase("without the generators' ramp and start limits")},
          {Cause::LeastTimeOff, phrase("without the generators' minimum down times")},
          {Cause::Fuel, phrase("with no limit on fuel")},
          {Cause::LongestRun, phrase("without the generators' maximum up times")}}) {
        Result lifted = normal;
        lift(lifted.inputs, {cause, section("generators").ids(normal.inputs)}, worst);
        if (lifted.inputs == normal.inputs)
            continue;
        if (const double longer = survivalHours(lifted, lost, longestHours)[worst]; longer > hours[worst] + 0.05)
            out.notes.push_back(phrase("The shortest survival would be {} h {}.", formatFixed(longer, 1), words));
    }
}

void summariseSurvival(Summariser& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    const std::vector<AssetName> lost = lossesOf(survival, out.base);
    out.notes.push_back(phrase("The outage takes away {} at the start of each step in turn. The critical load is then "
                               "served by what is left, with that moment's stored energy and fuel and no deliveries. "
                               "Generators start as their own rules allow. Line limits are not tested.",
                               describeLosses(lost)));
    if (out.base.settings.network == NetworkModel::Ac)
        out.notes.push_back(
            phrase("Voltages are not tested, and inverters' ratings count at the loads' power factor."));
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Survival odds = survivalOf(*normal, lost, survival.longestHours);
    const Values& hours = odds.chances.front().hours;
    const double meanHours = sumOf(odds.meanHours()) / countOf(hours);
    noteWhatLimits(out, *normal, hours, lost, survival.longestHours);
    if (odds.chances.size() > 1)
        out.notes.push_back(phrase("The mean and the shares count the chance that a generator fails to start, and then "
                                   "stays off. The shortest survival is with every start succeeding."));
    if (odds.isSampled)
        out.notes.push_back(phrase("Failed starts were sampled, so a share may be off by up to a percentage point."));
    out.headline = phrase("Without {}, the critical load lasts {} h on average, and the full {} h in {} of outages.",
                          describeLosses(lost), formatFixed(meanHours, 1), formatNumber(survival.longestHours),
                          formatPercent(odds.share(survival.longestHours)));
    if (const double atOnce = 1 - odds.share(out.base.time.stepHours()); atOnce >= 5e-4)
        out.headline +=
            " " + phrase("In {} it fails within the first {} min.", formatPercent(atOnce), out.base.time.stepMinutes);
    out.findings = {{"min_hours", minOf(hours)},
                    {"mean_hours", meanHours},
                    {"survived_share", odds.share(survival.longestHours)},
                    {"max_hours", maxOf(hours)}};
    out.figures = {{phrase("Shortest survival"), formatFixed(minOf(hours), 1), "h",
                    phrase("if it fails on {}", Calendar(out.base.time).label(positionOf(hours, minOf(hours)))),
                    minOf(hours) == 0},
                   {phrase("Mean survival"), formatFixed(meanHours, 1), "h",
                    phrase("counted up to {} h", formatNumber(survival.longestHours))},
                   {phrase("Lasts the full {} h", formatNumber(survival.longestHours)),
                    formatFixed(100 * odds.share(survival.longestHours), 1), "%", phrase("of outages")}};
    Table table{phrase("Survival by duration"), {{phrase("Outage lasts")}, {phrase("Survived (%)"), 1}}};
    for (const double duration : {1, 2, 4, 8, 12, 24, 48, 72, 168})
        if (duration <= survival.longestHours)
            table.rows.push_back({formatNumber(duration) + " h", 100 * odds.share(duration)});
    out.addTable(table);
    out.addDetails = [hours](Json& json) { json["survival_hours"] = jsonArray(hours); };
}

Json writeSurvival(const StudyDefinition& definition) {
    Json json{{"longest_hours", definition.as<SurvivalStudy>().longestHours}};
    for (const AssetName& asset : definition.as<SurvivalStudy>().lost)
        json["lost"].push_back({{"section", asset.section}, {"id", asset.id}});
    return json;
}

StudyDefinition readSurvival(const Json& json) {
    SurvivalStudy study{json.at("longest_hours").get<double>()};
    for (const Json& asset : json.value("lost", Json::array()))
        study.lost.push_back({asset.at("section"), asset.at("id")});
    return study;
}

} // namespace

const StudyKind& SurvivalStudy::kind() {
    static const StudyKind kind{
        .key = "survival",
        .title = phrase("Outage survival"),
        .question = phrase("If the grid or a generator fails, for how long does the critical load stay served?"),
        .plan = planSurvival,
        .summarise = summariseSurvival,
        .read = readSurvival,
        .write = writeSurvival};
    return kind;
}

} // namespace mgs
