#include "core/studies/kinds/survival.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/fields.h"
#include "core/scheduling/lifting.h"
#include "core/studies/study_summary.h"

namespace mgs {

double survivalShare(const Values& hours, double duration) {
    return static_cast<double>(
               std::count_if(hours.begin(), hours.end(), [&](double lasted) { return lasted >= duration - 1e-9; })) /
           countOf(hours);
}

namespace {

std::vector<PlannedRun> planSurvival(const Study& whole) {
    const auto& study = whole.definition.as<SurvivalStudy>();
    const Case& base = whole.base();
    if (base.grids.empty())
        throw InputError(phrase("The case has no grid connection to lose. Add one, or use the fault study."));
    if (std::none_of(base.loads.begin(), base.loads.end(), [](const Load& load) { return load.critical; }))
        throw InputError(phrase("No load is marked critical. Set \"critical\" on the loads that must stay served."));
    if (!(study.longestHours > 0 && study.longestHours <= 8784))
        throw InputError(phrase("The longest outage must be above 0 and at most 8784 hours."));
    return {{phrase("Normal operation")}};
}

/// Names each rule of the generators without which the shortest survival would be longer.
void noteWhatLimits(Summariser& out, const Result& normal, const Values& hours, double longestHours) {
    const int worst = positionOf(hours, minOf(hours));
    if (normal.inputs.generators.empty() || hours[worst] >= longestHours)
        return;
    for (const auto& [cause, words] :
         {std::pair{Cause::LeastOutput, phrase("with a dump load, which lets a generator run below its least output")},
          {Cause::Ramp, phrase("without the generators' ramp and start limits")},
          {Cause::LeastTimeOff, phrase("without the generators' least times off")},
          {Cause::LongestRun, phrase("without the generators' longest runs")}}) {
        Result lifted = normal;
        lift(lifted.inputs, {cause, section("generators").ids(normal.inputs)}, worst);
        if (lifted.inputs == normal.inputs)
            continue;
        if (const double longer = survivalHours(lifted, longestHours)[worst]; longer > hours[worst] + 0.05)
            out.notes.push_back(phrase("The shortest survival would be {} h {}.", formatFixed(longer, 1), words));
    }
}

void summariseSurvival(Summariser& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    out.notes.push_back(
        phrase("The grid fails at the start of each step in turn. Critical loads are then served by renewables, that "
               "moment's stored energy and the generators, which start as their own rules allow. Line limits and fuel "
               "are not tested."));
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Values hours = survivalHours(*normal, survival.longestHours);
    noteWhatLimits(out, *normal, hours, survival.longestHours);
    out.findings = {
        {"min_hours", minOf(hours)}, {"mean_hours", sumOf(hours) / countOf(hours)}, {"max_hours", maxOf(hours)}};
    out.figures = {{phrase("Shortest survival"), formatFixed(minOf(hours), 1), "h",
                    phrase("if it fails on {}", Calendar(out.base.time).label(positionOf(hours, minOf(hours)))),
                    minOf(hours) == 0},
                   {phrase("Mean survival"), formatFixed(sumOf(hours) / countOf(hours), 1), "h",
                    phrase("counted up to {} h", formatNumber(survival.longestHours))},
                   {phrase("Lasts the full {} h", formatNumber(survival.longestHours)),
                    formatFixed(100 * survivalShare(hours, survival.longestHours), 1), "%", phrase("of outages")}};
    Table table{phrase("Survival by duration"), {{phrase("Outage lasts")}, {phrase("Survived (%)"), 1}}};
    for (const double duration : {1, 2, 4, 8, 12, 24, 48, 72, 168})
        if (duration <= survival.longestHours)
            table.rows.push_back({formatNumber(duration) + " h", 100 * survivalShare(hours, duration)});
    out.addTable(table);
    out.addDetails = [hours](Json& json) { json["survival_hours"] = jsonArray(hours); };
}

Json writeSurvival(const StudyDefinition& definition) {
    return {{"longest_hours", definition.as<SurvivalStudy>().longestHours}};
}

StudyDefinition readSurvival(const Json& json) {
    return SurvivalStudy{json.at("longest_hours").get<double>()};
}

} // namespace

const StudyKind& SurvivalStudy::kind() {
    static const StudyKind kind{.key = "survival",
                                .title = phrase("Outage survival"),
                                .question =
                                    phrase("If the grid fails, for how long do the critical loads stay served?"),
                                .plan = planSurvival,
                                .summarise = summariseSurvival,
                                .read = readSurvival,
                                .write = writeSurvival};
    return kind;
}

} // namespace mgs
