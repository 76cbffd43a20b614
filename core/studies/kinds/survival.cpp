#include "core/studies/kinds/survival.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/support_words.h"
#include "core/scheduling/explain/lifting.h"
#include "core/studies/reliability/caveats.h"
#include "core/studies/reliability/outage.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

/// A gain or a share that would be shown as 0.0 is not worth a sentence.
constexpr double leastShownHours = 0.05;
constexpr double leastShownShare = 5e-4;

bool hasCriticalPart(const Load& load) {
    return load.criticalPart() * load.size() > 0;
}

std::vector<PlannedRun> planSurvival(const Study& whole) {
    const auto& study = whole.definition.as<SurvivalStudy>();
    const Case& base = whole.base();
    const std::vector<AssetName> lost = lossesOf(study, base);
    if (lost.empty() || std::any_of(lost.begin(), lost.end(),
                                    [&](const AssetName& asset) { return !contains(fallibleAssets(base), asset); }))
        throw InputError(
            phrase("The case has no grid connection or generator to lose. Choose which of its assets fail."));
    if (std::none_of(base.loads.begin(), base.loads.end(), hasCriticalPart))
        throw InputError(phrase("No load is marked critical. Set \"critical\", or a \"critical_share\", on the loads "
                                "that must stay served."));
    if (!(study.longestHours > 0 && study.longestHours <= 8784))
        throw InputError(phrase("The longest outage must be above 0 and at most 8784 hours."));
    throwIfErrors(refusalsOf(Algorithm::Survival, featuresOf(base)));
    return {{.label = phrase("Normal operation"), .method = solvingAndSurviving(lost, study.longestHours)}};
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
        Case lifted = normal.inputs;
        lift(lifted, {cause, section("generators").ids(normal.inputs)}, worst);
        if (lifted == normal.inputs)
            continue;
        const double longer =
            OutagePolicy(withoutAssets(lifted, lost), normal.schedule).hoursSurvived(worst, longestHours, {});
        if (longer > hours[worst] + leastShownHours)
            out.notes.push_back(phrase("The shortest survival would be {} h {}.", formatFixed(longer, 1), words));
    }
}

void summariseSurvival(Summariser& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    const std::vector<AssetName> lost = lossesOf(survival, out.base);
    out.notes.push_back(phrase("The outage takes away {} at the start of each step in turn. The critical load is then "
                               "served by what is left, with that moment's stored energy and fuel and no deliveries. "
                               "Generators start as their own rules allow.",
                               describeLosses(lost)));
    for (const std::string& caveat : simulationCaveats(out.base, Algorithm::Survival))
        out.notes.push_back(caveat);
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Survival odds = survivalKeptIn(*normal, lost, survival.longestHours);
    if (normal->details.empty())
        out.notes.push_back(
            phrase("These hours were worked out again from the saved schedule. With a tank, pins, ramps, "
                   "a preset exchange or several stores, they may differ from those of release 1.1.0."));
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
    if (const double atOnce = 1 - odds.share(out.base.time.stepHours()); atOnce >= leastShownShare)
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
