#include "core/studies/study.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/scheduling/modes.h"
#include "core/studies/definition_json.h"
#include "core/studies/faults.h"
#include "core/studies/networked.h"
#include "core/studies/renewable_share.h"
#include "core/studies/sweep.h"

#include <QCryptographicHash>

namespace mgs {
namespace {

void unchanged(Case&) {}

std::vector<PlannedRun> planOf(const SurvivalStudy& study, const Case& base) {
    if (base.grids.empty())
        throw InputError(phrase("The case has no grid connection to lose. Add one, or use the fault study."));
    if (std::none_of(base.loads.begin(), base.loads.end(), [](const Load& load) { return load.critical; }))
        throw InputError(phrase("No load is marked critical. Set \"critical\" on the loads that must stay served."));
    if (!(study.longestHours > 0 && study.longestHours <= 8784))
        throw InputError(phrase("The longest outage must be above 0 and at most 8784 hours."));
    return {{phrase("Normal operation"), unchanged}};
}

std::vector<PlannedRun> planOf(const ModeStudy&, const Case& base) {
    if (base.grids.empty())
        throw InputError(phrase(
            "The modes are compared with running on the grid alone, but the case has no grid connection. Add one."));
    std::vector<PlannedRun> runs{{phrase("No local units"), [](Case& site) {
                                      applyMode(site.settings, Mode::Economic);
                                      site.generators.clear();
                                      site.renewables.clear();
                                      site.storage.clear();
                                      site.reserve = {};
                                      site.settings.minRenewableShare = 0;
                                      site.settings.exchangePolicy = ExchangePolicy::Free;
                                      for (Grid& connection : site.grids) {
                                          connection.scheduledImportKw.reset();
                                          connection.maxKvar.reset();
                                      }
                                  }}};
    for (int mode = 0; mode < countOf(modeNames()); ++mode)
        runs.push_back(
            {modeNames()[mode].label, [mode](Case& site) { applyMode(site.settings, static_cast<Mode>(mode)); }});
    return runs;
}

std::vector<PlannedRun> planOf(const MethodStudy&, const Case&) {
    std::vector<PlannedRun> runs;
    for (const Method method : {Method::Milp, Method::Priority, Method::Ssa, Method::Genetic})
        runs.push_back({labelOf(method), [method](Case& site) { site.solver.method = method; }});
    return runs;
}

std::vector<PlannedRun> planOf(const ForecastStudy&, const Case& base) {
    if (base.renewables.empty())
        throw InputError(phrase("The case has no renewables, so there is nothing to forecast. Add PV or wind."));
    return {{phrase("Perfect foresight"), unchanged}, {phrase("Persistence forecast"), unchanged, {}, true}};
}

std::vector<PlannedRun> planComparison(const std::vector<Case>& cases) {
    if (cases.size() < 2)
        throw InputError(phrase("A comparison needs at least two cases. Duplicate a case and change it."));
    std::vector<PlannedRun> runs;
    runs.reserve(cases.size());
    for (const Case& each : cases)
        runs.push_back(
            {each.name.empty() ? phrase("Case {}", runs.size() + 1) : each.name, [each](Case& site) { site = each; }});
    return runs;
}

} // namespace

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
    return std::visit(
        [&](const auto& definition) {
            if constexpr (std::is_same_v<decltype(definition), const CaseComparison&>)
                return planComparison(study.cases);
            else
                return planOf(definition, study.base());
        },
        study.definition);
}

Case caseOfRun(const Study& study, const PlannedRun& run) {
    Case site = study.base();
    site.name = site.name.empty() ? run.label : site.name + ": " + run.label;
    run.change(site);
    bindProfiles(site);
    return site;
}

std::string kindOf(const StudyDefinition& definition) {
    if (const auto* sweep = std::get_if<SweepStudy>(&definition); sweep != nullptr && sweep->economics)
        return "sizing";
    return std::array{"renewable-share", "outages", "survival",    "sweep",  "networked",
                      "modes",           "methods", "closed-loop", "compare"}[definition.index()];
}

std::string titleOf(const StudyDefinition& definition) {
    if (kindOf(definition) == "sizing")
        return phrase("Sizing");
    return std::array{phrase("Renewable share"),      phrase("Faults"),
                      phrase("Outage survival"),      phrase("Sweep"),
                      phrase("Networked microgrids"), phrase("Operating modes"),
                      phrase("Solution methods"),     phrase("Forecast errors"),
                      phrase("Case comparison")}[definition.index()];
}

} // namespace mgs
