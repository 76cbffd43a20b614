#include "core/studies/study_json.h"

#include "core/exchange/result_json.h"
#include "core/studies/study_summary.h"

namespace mgs {

Json studyToJson(const Study& study) {
    StudySummary summary = summarise(study);
    const std::vector<PlannedRun> plan = planRuns(study);
    Json json{{"study", study.kind().key},
              {"id", study.id},
              {"definition", definitionToJson(study.definition)},
              {"complete", study.finishedRuns() == countOf(plan)},
              {"notes", summary.notes}};
    if (!study.name.empty())
        json["name"] = study.name;
    if (!summary.headline.empty())
        json["headline"] = summary.headline;
    for (const Finding& finding : summary.findings)
        json[finding.key] = jsonNumber(finding.value);
    if (summary.addDetails)
        summary.addDetails(json);
    for (int run = 0; run < countOf(plan); ++run) {
        Json item{{"label", plan[run].label}};
        for (const Finding& finding : summary.runFindings[run])
            item[finding.key] = jsonNumber(finding.value);
        ResultSummary result = study.runs.contains(run) ? *study.ended(run) : ResultSummary();
        // The figures of a part would be taken for the whole's.
        const int stepsSolved = result.steps;
        if (!result.isWhole()) {
            result.steps = 0;
            result.extremes = {};
            result.bound = result.gap = std::nullopt;
        }
        item.update(headlineToJson(result));
        if (result.isPartial())
            item.update({{"status", "no_solution"}, {"verified", false}, {"steps_solved", stepsSolved}});
        if (!study.runs.contains(run))
            item.update({{"status", "pending"}, {"outcome", nullptr}, {"complete", false}});
        json["runs"].push_back(std::move(item));
    }
    return json;
}

} // namespace mgs
