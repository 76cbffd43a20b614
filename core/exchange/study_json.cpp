#include "core/exchange/study_json.h"

#include "core/exchange/result_json.h"
#include "core/studies/definition_json.h"
#include "core/studies/faults.h"
#include "core/studies/survival.h"
#include "core/summary/study_summary.h"

namespace mgs {

Json studyToJson(const Study& study) {
    StudySummary summary = summarise(study);
    const std::vector<PlannedRun> plan = planRuns(study);
    Json json{{"study", kindOf(study.definition)},
              {"id", study.id},
              {"definition", definitionToJson(study.definition)},
              {"complete", study.runs.size() == plan.size()},
              {"notes", summary.notes}};
    for (const Finding& finding : summary.findings)
        json[finding.key] = jsonNumber(finding.value);
    if (const auto* faults = std::get_if<FaultStudy>(&study.definition)) {
        json["risks"] = Json::array();
        for (const AssetRisk& risk : outcomeOf(*faults, study).risks)
            json["risks"].push_back({{"section", risk.asset.section},
                                     {"asset", risk.asset.id},
                                     {"cost", risk.cost},
                                     {"unserved_kwh", risk.unservedKwh}});
    }
    if (const auto* survival = std::get_if<SurvivalStudy>(&study.definition);
        survival != nullptr && study.good(0) != nullptr)
        json["survival_hours"] = jsonArray(survivalHours(*study.good(0), survival->longestHours));
    if (std::holds_alternative<CaseComparison>(study.definition)) {
        const Table& table = summary.tables.back();
        json["differences"] = Json::object();
        for (int row = 0; row < countOf(table.rows); ++row)
            for (int column = 1; column < countOf(table.columns); ++column)
                json["differences"][table.text(row, 0)].push_back(table.text(row, column));
    }
    for (int run = 0; run < countOf(plan); ++run) {
        Json item{{"label", plan[run].label}};
        for (const Finding& finding : summary.runFindings[run])
            item[finding.key] = jsonNumber(finding.value);
        item.update(headlineToJson(study.runs.contains(run) ? *study.runs.at(run) : Result()));
        if (!study.runs.contains(run))
            item["status"] = "pending";
        json["runs"].push_back(std::move(item));
    }
    return json;
}

} // namespace mgs
