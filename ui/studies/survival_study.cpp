#include "core/model/carriers.h"
#include "core/studies/kinds/security.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/kinds/sweep.h"
#include "ui/results/result_charts.h"
#include "ui/studies/study_forms.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/wizards/wizard.h"

#include <QLineEdit>
#include <QListWidget>

namespace mgs::ui {

namespace {

/// A percentage for each load, which is kept in the case.
class CriticalShares {
public:
    CriticalShares(const Case& site, QFormLayout* form) {
        const bool anyCritical =
            std::any_of(site.loads.begin(), site.loads.end(), [](const Load& load) { return load.criticalPart() > 0; });
        const auto [page, loads] = formPage();
        for (const Load& load : site.loads) {
            const Carrier carrier = carrierOf(site, load.bus);
            const double share = anyCritical || !isElectric(carrier) ? load.criticalPart() : 1;
            QDoubleSpinBox* box = boxes_.emplace_back(numberBox("", 100 * share, 0, 100, "%"));
            box->setObjectName(qs("critical" + load.id));
            const std::string name = isElectric(carrier)
                                         ? excerpt(load.id)
                                         : phrase("{} ({})", excerpt(load.id), lowerCase(labelOf(carrier)));
            loads->addRow(plainLabel(qs(name)), box);
        }
        QWidget* area = scrolling(page);
        area->setMaximumHeight(36 * std::min(countOf(boxes_), 6));
        form->addRow(qphrase("Critical share"), area);
    }

    Case applied(Case site) const {
        for (size_t index = 0; index < boxes_.size(); ++index)
            if (const double share = boxes_[index]->value() / 100;
                std::abs(share - site.loads[index].criticalPart()) > 1e-9) {
                site.loads[index].critical = share > 0;
                site.loads[index].criticalShare = share > 0 && share < 1 ? OptionalNumber(share) : std::nullopt;
            }
        return site;
    }

private:
    std::vector<QDoubleSpinBox*> boxes_;
};

std::optional<Study> keepingCriticalLoads(Wizard& wizard, Document& document, const std::optional<Study>& study) {
    if (!wizard.run() || !study)
        return std::nullopt;
    document.edit(qphrase("Mark critical loads"), [&](Case& site) { site.loads = study->base().loads; });
    return study;
}

std::optional<Study> askSurvivalStudy(Document& document, QWidget* parent, const Study* earlier) {
    const Case base = document.current();
    Wizard wizard(parent, qphrase("Outage survival"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    const CriticalShares shares(base, form);
    const auto usual = settingsOf(earlier, SurvivalStudy());
    QListWidget* lost = checkList("lostAssets");
    const std::vector<AssetName> assets = fallibleAssets(base);
    for (const AssetName& asset : assets)
        addChecked(lost, listedName(asset), contains(lossesOf(usual, base), asset));
    QDoubleSpinBox* hours = numberBox("hours", usual.longestHours, 0.25, 8784, "h");
    form->addRow(qphrase("What is lost"), lost);
    form->addRow(qphrase("Longest outage"), hours);
    std::optional<Study> study;
    wizard.addStep(qphrase("What must stay served?"),
                   qphrase("The case is solved as usual, and then the outage begins at each step in turn."), page, [&] {
                       SurvivalStudy wanted{hours->value()};
                       for (const int at : checkedRows(lost))
                           wanted.lost.push_back(assets[at]);
                       if (wanted.lost.empty())
                           throw InputError(phrase("Tick what is lost."));
                       study = makeStudy(wanted, {shares.applied(base)});
                   });
    return keepingCriticalLoads(wizard, document, study);
}

void drawSurvival(StudyPlots& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Survival odds = survivalKeptIn(*normal, lossesOf(survival, out.study.base()), survival.longestHours);
    Trace curve{phrase("Survived"), seriesColour(0), Mark::Line};
    for (int point = 0; point <= 288; ++point) {
        curve.x.push_back(survival.longestHours * point / 288);
        curve.y.push_back(100 * odds.share(curve.x.back()));
    }
    out.addLines(phrase("Survival against duration"), phrase("% of outages"), phrase("Outage lasts (h)"), {curve});
    out.charts.emplace_back(
        ChartSpec{.title = phrase("Hours survived, by when the outage begins"),
                  .yLabel = "h",
                  .time = out.study.base().time,
                  .traces = {{phrase("Survived"), seriesColour(0), Mark::Stacked, odds.meanHours()}}});
}

std::optional<Study> askBackupStudy(Document& document, QWidget* parent, const Study* earlier) {
    const Case base = document.current();
    Wizard wizard(parent, qphrase("Backup"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    const CriticalShares shares(base, form);
    auto* hours = new QLineEdit(listedValues(settingsOf(earlier, BackupStudy{{1, 2, 4}}).hours));
    hours->setObjectName("hours");
    form->addRow(qphrase("Hours of backup"), hours);
    std::optional<Study> study;
    wizard.addStep(qphrase("How many hours?"),
                   qphrase("The case is solved with no backup, and with the stores always holding each of these hours "
                           "of critical load."),
                   page, [&] { study = makeStudy(BackupStudy{typedValues(hours->text())}, {shares.applied(base)}); });
    return keepingCriticalLoads(wizard, document, study);
}

void drawBackup(StudyPlots& out) {
    out.addLines(phrase("What backup costs"), out.study.base().currency, phrase("Hours of critical load held"),
                 {out.line(phrase("Extra cost"), seriesColour(0), out.finding("extra_cost"), false, 0, 1)});
}

void drawSecurity(StudyPlots& out) {
    ChartSpec margins{""};
    for (const int run : {0, 1})
        if (const auto result = out.study.load(run)) {
            ChartSpec own = securityChart(*result);
            for (Trace& trace : own.traces)
                margins.traces.push_back({out.plan[run].label, seriesColour(1 - run), Mark::Steps, std::move(trace.y)});
            own.traces = margins.traces;
            margins = std::move(own);
        }
    out.charts.emplace_back(std::move(margins));
}

} // namespace

StudyView survivalView() {
    return {&SurvivalStudy::kind(), drawSurvival, askSurvivalStudy};
}

StudyView backupView() {
    return {&BackupStudy::kind(), drawBackup, askBackupStudy};
}

StudyView securityView() {
    return {&SecurityStudy::kind(), drawSecurity};
}

} // namespace mgs::ui
