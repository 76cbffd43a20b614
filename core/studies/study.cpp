#include "core/studies/study.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/exchange/json.h"
#include "core/model/editing.h"
#include "core/model/validation.h"

#include <QCryptographicHash>

namespace mgs {

int Study::finishedRuns() const {
    const int planned = kind().stopsEarly ? countOf(planRuns(*this)) : limits::studyRuns;
    return static_cast<int>(std::count_if(runs.begin(), runs.end(), [&](const auto& run) {
        return run.first < planned && !run.second.summary().isUnfinished() && !isBestSoFar(run.second.summary());
    }));
}

const ResultSummary* Study::good(int run) const {
    const ResultSummary* summary = ended(run);
    return summary != nullptr && summary->isWhole() ? summary : nullptr;
}

std::shared_ptr<const Result> Study::load(int run) const {
    const auto result = good(run) != nullptr ? runs.at(run).load() : nullptr;
    return result && result->isWhole() ? result : nullptr;
}

Study makeStudy(StudyDefinition definition, std::vector<Case> cases) {
    QCryptographicHash digest(QCryptographicHash::Sha1);
    digest.addData(QByteArray::fromStdString(prettyJson(definitionToJson(definition))));
    for (Case& site : cases) {
        bindProfiles(site);
        throwIfErrors(validate(site), site.name);
        site.statedDefaults.clear();
        digest.addData(QByteArray::fromStdString(caseToJson(site)));
    }
    Study study{digest.result().toHex().left(12).toStdString(), std::move(definition), std::move(cases)};
    const int runs = countOf(planRuns(study));
    if (runs == 0 || runs > limits::studyRuns)
        throw InputError(
            phrase("The study has {} runs, but needs from 1 to {}. Change its values.", runs, limits::studyRuns));
    return study;
}

std::vector<PlannedRun> planRuns(const Study& study) {
    if (study.defect.empty())
        return study.kind().plan(study);
    std::vector<PlannedRun> numbered(study.runs.empty() ? 0 : study.runs.rbegin()->first + 1);
    for (int run = 0; run < countOf(numbered); ++run)
        numbered[run].label = phrase("Run {}", run + 1);
    return numbered;
}

std::string defectOf(const Study& study) try {
    for (const Case& site : study.cases)
        if (!isWellFormed(site))
            throwIfErrors(validate(site));
    study.kind().plan(study);
    return {};
} catch (const InputError& error) {
    return error.what();
}

Case caseOfRun(const Study& study, const PlannedRun& run) {
    Case site = study.base();
    site.name = site.name.empty() ? run.label : site.name + ": " + run.label;
    if (run.change)
        run.change(site);
    bindProfiles(site);
    return site;
}

Json definitionToJson(const StudyDefinition& definition) {
    Json json{{"kind", definition.kind().key}};
    if (definition.kind().write != nullptr)
        json.update(definition.kind().write(definition));
    return json;
}

StudyDefinition definitionFromJson(const Json& json) {
    for (const StudyKind* kind : studyKinds())
        if (json.at("kind") == kind->key)
            return kind->read(json);
    throw std::invalid_argument("unknown study " + json.at("kind").dump());
}

} // namespace mgs
