#include "core/exchange/urdb.h"
#include "core/model/carriers.h"
#include "core/model/tariff_validation.h"
#include "core/studies/kinds/tariffs.h"
#include "core/summary/tariff_tables.h"
#include "ui/editors/tariff_editor.h"
#include "ui/studies/study_view.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/wizards/wizard.h"

#include <QListWidget>

namespace mgs::ui {

namespace {

std::optional<Study> askTariffs(Document& document, QWidget* parent, const Study* earlier) {
    const Case& base = document.current();
    if (base.grids.empty())
        throw InputError(phrase("The case has no grid connection. Add one on the Grid page."));
    Wizard wizard(parent, qphrase("Compare tariffs"), qphrase("&Compare"));
    QListWidget* list = checkList("tariffs");
    QComboBox* grid = comboBox("grid");
    for (const Grid& connection : base.grids)
        grid->addItem(qs(connection.id));
    grid->setHidden(base.grids.size() == 1);
    std::vector<Tariff> offered;
    const auto offer = [&](Tariff tariff, const std::string& name) {
        if (!tariff.exists() || contains(offered, tariff) || tariff == base.grids[grid->currentIndex()].tariff ||
            !faultsOf(tariff).empty())
            return;
        tariff.name = tariff.name.empty() ? name : tariff.name;
        addChecked(list, describeTariff(offered.emplace_back(tariff), base.currency), true);
    };
    for (size_t run = 1; earlier != nullptr && run < earlier->cases.size(); ++run)
        for (const Grid& connection : earlier->cases[run].grids)
            offer(connection.tariff, earlier->cases[run].name);
    for (int index = 0; index < document.caseCount(); ++index)
        for (const Grid& connection :
             index == document.currentIndex() ? std::vector<Grid>() : document.caseAt(index).grids)
            offer(connection.tariff, document.caseAt(index).name);
    const auto enter = [&](const std::optional<UrdbText>& text) {
        Case blank = base;
        blank.grids[grid->currentIndex()].tariff = withSiteTerms({}, base.grids[grid->currentIndex()].tariff);
        if (const std::optional<Case> edited = askTariff(blank, grid->currentIndex(), &wizard, text))
            offer(edited->grids[grid->currentIndex()].tariff, phrase("Tariff {}", offered.size() + 2));
    };
    auto* page = new QWidget;
    QVBoxLayout* layout = column(page, 0);
    layout->addWidget(list);
    layout->addLayout(row({pushButton(qphrase("Enter a tariff…"), "enterTariff", [&] { enter({}); }),
                           pushButton(qphrase("Import a URDB file…"), "addUrdb",
                                      [&] {
                                          attempt(&wizard, [&] {
                                              if (const auto text = askUrdbFile(&wizard))
                                                  enter(text);
                                          });
                                      }),
                           nullptr, grid}));
    std::optional<Study> study;
    wizard.addStep(qphrase("Which tariffs?"),
                   qphrase("The site is scheduled under its present tariff or prices, and under each of these. Those "
                           "of the project's other cases are listed."),
                   page, [&] {
                       std::vector<Tariff> chosen;
                       for (const int at : checkedRows(list))
                           chosen.push_back(offered[at]);
                       study = makeStudy(TariffStudy{base.grids[grid->currentIndex()].id},
                                         casesUnderTariffs(base, grid->currentIndex(), chosen));
                   });
    wizard.resize(760, 400);
    return wizard.run() ? study : std::nullopt;
}

void drawTariffs(StudyPlots& out) {
    out.addMeasureBars({"total_cost"});
    if (isAllElectric(out.study.base()))
        out.addBars(phrase("What the microgrid saves"), out.study.base().currency, seriesColour(2),
                    out.finding("saving"));
}

} // namespace

StudyView tariffView() {
    return {&TariffStudy::kind(), drawTariffs, askTariffs};
}

} // namespace mgs::ui
