#include "ui/shell/studies_page.h"

#include "core/exchange/json.h"
#include "core/model/editing.h"
#include "core/studies/estimate.h"
#include "core/studies/kinds/tariffs.h"
#include "core/studies/runner.h"
#include "ui/results/results_page.h"
#include "ui/studies/study_view.h"
#include "ui/style/widgets.h"

#include <QLineEdit>

namespace mgs::ui {

namespace {

/// A comparison of tariffs need not include the case's own.
Case withoutGrids(const Study& study, Case site) {
    if (&study.kind() == &TariffStudy::kind())
        site.grids.clear();
    return site;
}

std::vector<std::string> tabTitles(const std::vector<Study>& studies) {
    std::vector<std::string> titles;
    titles.reserve(studies.size());
    for (const Study& study : studies)
        titles.push_back(unusedName(study.title(), titles));
    return titles;
}

/// Names each study whose tab has a number, so that it keeps that number when an earlier one goes.
void keepTabTitles(Document& document) {
    const std::vector<Study> studies = document.studies();
    const std::vector<std::string> titles = tabTitles(studies);
    for (size_t at = 0; at < studies.size(); ++at)
        if (titles[at] != studies[at].title())
            document.renameStudy(studies[at].id, titles[at]);
}

} // namespace

StudiesPage::StudiesPage(Document& document)
    : document_(document), tabs_(new QTabBar), stack_(new QStackedWidget), status_(plainLabel({}, "muted")),
      timeLeft_(plainLabel({}, "muted")), bestSoFar_(plainLabel({}, "heading", true)), progress_(new QProgressBar),
      view_(new ChapterView) {
    setObjectName("studiesPage");
    tabs_->setObjectName("studyTabs");
    tabs_->setDrawBase(false);
    tabs_->setExpanding(false);
    tabs_->addTab(icon("add"), qphrase("New study"));
    stack_->addWidget(makeGallery());
    stack_->addWidget(makeStudyView());
    QVBoxLayout* layout = column(this, 0, 0);
    QHBoxLayout* top = row({tabs_, nullptr});
    top->setContentsMargins(10, 4, 10, 0);
    layout->addLayout(top);
    layout->addWidget(stack_, 1);
    connect(&document, &Document::inputsChanged, this, &StudiesPage::refresh);
    connect(tabs_, &QTabBar::currentChanged, this, &StudiesPage::refresh);
    // Runs may end faster than their charts can be drawn.
    redraw_.setSingleShot(true);
    redraw_.setInterval(250);
    connect(&redraw_, &QTimer::timeout, this, &StudiesPage::refresh);
    connect(&document, &Document::studiesChanged, this, [this] {
        if (const Study* shown = currentStudy();
            shown == nullptr || shown->id != document_.runningStudy() || !progress_->isVisible())
            refresh();
        else if (!redraw_.isActive())
            redraw_.start();
    });
    connect(&document, &Document::studyProgressed, this, [this](const Progress& progress) {
        progress_->setValue(static_cast<int>(100 * progress.fraction.value_or(0)));
        timeLeft_->setText(qs(describe({.fraction = progress.fraction, .secondsLeft = progress.secondsLeft})));
        bestSoFar_->setText(qs(describeBestDesign(progress)));
        bestSoFar_->setVisible(!progress.bestDesign.empty() && timeLeft_->isVisibleTo(this));
    });
}

QWidget* StudiesPage::makeGallery() {
    const std::vector<const StudyKind*>& kinds = studyKinds();
    auto* gallery = new QWidget;
    auto* layout = new QGridLayout(gallery);
    layout->setSpacing(8);
    for (int at = 0; at < countOf(kinds); ++at) {
        auto* card = new QFrame;
        card->setProperty("role", "card");
        auto* inside = new QGridLayout(card);
        inside->setContentsMargins(16, 10, 16, 10);
        inside->setVerticalSpacing(2);
        inside->setColumnStretch(0, 1);
        inside->addWidget(plainLabel(qs(kinds[at]->title), "heading"), 0, 0, Qt::AlignBottom);
        inside->addWidget(plainLabel(qs(kinds[at]->question), "muted", true), 1, 0, Qt::AlignTop);
        QPushButton* button = pushButton(viewOf(*kinds[at]).ask != nullptr ? qphrase("Set up…") : qphrase("Run"),
                                         kinds[at]->key.c_str(), [this, kind = kinds[at]] { start(*kind); });
        button->setMinimumWidth(88);
        button->setAccessibleName(qs(kinds[at]->title));
        inside->addWidget(button, 0, 1, 2, 1);
        layout->addWidget(card, at / 2, at % 2);
        layout->setColumnStretch(at % 2, 1);
    }
    return scrolling(gallery);
}

QWidget* StudiesPage::makeStudyView() {
    status_->setObjectName("studyStatus");
    status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    timeLeft_->setObjectName("timeLeft");
    progress_->setFixedWidth(160);
    progress_->setTextVisible(false);
    toggle_ = pushButton({}, "toggleStudy", [this] {
        if (const std::string id = currentStudy()->id; document_.runningStudy() == id || document_.isQueued(id))
            document_.cancelStudy(id);
        else
            attempt(this, [this] { launch(Study(*currentStudy())); });
    });
    QToolButton* again = toolButton("redo", qphrase("Edit and run again…"), "editStudy", [this] {
        const Study earlier = *currentStudy();
        if (earlier.base().name == document_.current().name ||
            ask(this,
                phrase("This study is of \"{}\", but the current case is \"{}\". To study the first again, choose it "
                       "in the list of cases.",
                       excerpt(earlier.base().name), excerpt(document_.current().name)),
                {qphrase("&Study the current case")}) == 0)
            start(earlier.kind(), &earlier);
    });
    again->setToolTip(qphrase("On the current case, as it is now. This study is kept."));
    QToolButton* rename = toolButton("", qphrase("Rename…"), "renameStudy", [this] { askName(); });
    connect(tabs_, &QTabBar::tabBarDoubleClicked, this, &StudiesPage::askName, Qt::QueuedConnection);
    QToolButton* remove = toolButton("remove", qphrase("Delete"), "deleteStudy", [this] {
        const std::string id = currentStudy()->id;
        if (ask(this, phrase("Delete this study and its runs? This cannot be undone."), {qphrase("&Delete")},
                Harm::Lasting) != 0)
            return;
        keepTabTitles(document_);
        document_.removeStudy(id);
    });
    view_->onChart = [this](ChartView& chart) { chart.onPointClicked = [this](int run) { openRun(run); }; };
    view_->onRow = [this](const Table& table, int at) {
        if (const std::vector<int>& runs = runsOfTable_[table.title]; at < countOf(runs))
            openRun(runs[at]);
    };
    view_->onRowAction = [this](const Table& table, int at) {
        const Case site = casesOfTable_.at(table.title).at(at)();
        document_.addCase(site);
        Q_EMIT document_.warned(qphrase("{} is now a case of the project. Press F5 to solve it.", excerpt(site.name)));
    };
    auto* widget = new QWidget;
    QVBoxLayout* layout = column(widget, 0, 0);
    QHBoxLayout* bar = row({status_, timeLeft_, progress_, toggle_, again, rename, remove});
    bar->setStretch(0, 1);
    bar->setContentsMargins(12, 6, 10, 0);
    layout->addLayout(bar);
    bestSoFar_->setObjectName("bestSoFar");
    bestSoFar_->setContentsMargins(10, 6, 10, 0);
    layout->addWidget(bestSoFar_);
    layout->addWidget(view_, 1);
    return widget;
}

const Study* StudiesPage::currentStudy() const {
    const int at = tabs_->currentIndex() - 1;
    return at >= 0 && at < countOf(document_.studies()) ? &document_.studies()[at] : nullptr;
}

bool StudiesPage::launch(const Study& study) {
    constexpr double trialSeconds = 0.3;
    constexpr double worthAskingSeconds = 60;

    const int known = indexOfId(document_.studies(), study.id);
    const Estimate estimate = estimateStudy(known < 0 ? study : document_.studies()[known], {}, {}, trialSeconds);
    if (estimate.seconds > worthAskingSeconds &&
        ask(this,
            phrase("This study has {}. You can go on working meanwhile, and cancel and resume it.", describe(estimate)),
            {qphrase("&Run study")}) != 0)
        return false;
    document_.runStudy(study, estimate.isLeast ? std::nullopt : OptionalNumber(estimate.seconds));
    return true;
}

void StudiesPage::askName() {
    if (currentStudy() == nullptr)
        return;
    const std::string id = currentStudy()->id;
    QDialog dialog(this);
    dialog.setWindowTitle(qphrase("Rename study"));
    auto* name = new QLineEdit(qs(tabTitles(document_.studies())[tabs_->currentIndex() - 1]));
    name->setObjectName("studyName");
    name->setMinimumWidth(320);
    name->selectAll();
    QVBoxLayout* layout = column(&dialog, 14);
    layout->addWidget(name);
    layout->addWidget(dialogButtons(&dialog, qphrase("Rename")));
    if (dialog.exec() != QDialog::Accepted)
        return;
    keepTabTitles(document_);
    document_.renameStudy(id, name->text().simplified().toStdString());
}

void StudiesPage::start(const StudyKind& kind, const Study* earlier) {
    attempt(this, [&] {
        throwIfErrors(document_.problems());

        const auto ask = viewOf(kind).ask;
        const std::optional<Study> study =
            ask != nullptr ? ask(document_, this, earlier) : makeStudy(kind.read({}), {document_.current()});
        if (study)
            run(*study);
    });
}

void StudiesPage::run(const Study& study) {
    if (!launch(study))
        return;
    refresh();
    tabs_->setCurrentIndex(indexOfId(document_.studies(), study.id) + 1);
}

void StudiesPage::openRun(int run) {
    const Study* study = currentStudy();
    if (study == nullptr || !study->runs.contains(run))
        return;
    // Queued, because another run may end and replace the chart that was clicked.
    QMetaObject::invokeMethod(
        this,
        [this, result = study->runs.at(run).load()] {
            QDialog dialog(this);
            dialog.setWindowTitle(qs(result->inputs.name));
            auto* view = new ResultView;
            view->actions().addWidget(pushButton(qphrase("Make it a case"), "makeCase", [&] {
                document_.addCase(result->inputs, result);
                dialog.accept();
            }));
            view->actions().addWidget(pushButton(qphrase("Close"), "close", [&dialog] { dialog.reject(); }));
            column(&dialog, 0)->addWidget(view);
            view->showResult(result);
            dialog.resize(window()->size() - QSize(140, 50));
            dialog.exec();
        },
        Qt::QueuedConnection);
}

void StudiesPage::refresh() {
    redraw_.stop();
    if (!isVisible())
        return;
    const std::vector<Study>& studies = document_.studies();
    const QSignalBlocker quiet(tabs_);
    while (tabs_->count() > countOf(studies) + 1)
        tabs_->removeTab(tabs_->count() - 1);
    const std::vector<std::string> titles = tabTitles(studies);
    for (int at = 1; at <= countOf(studies); ++at) {
        if (at == tabs_->count())
            tabs_->addTab({});
        tabs_->setTabText(at, asMenuText(titles[at - 1]));
    }
    const Study* study = currentStudy();
    stack_->setCurrentIndex(study != nullptr ? 1 : 0);
    if (study == nullptr)
        return;
    const bool running = document_.runningStudy() == study->id;
    const bool queued = document_.isQueued(study->id);
    status_->setText(
        queued
            ? qphrase("Queued. It starts when the studies before it have ended.")
            : qphrase("{}: {} of {} runs.", study->base().name, study->finishedRuns(), planRuns(*study).size()) +
                  (study->kind().stopsEarly || running ? QString() : " " + qphrase("Double-click a row to open it.")));
    progress_->setVisible(running);
    timeLeft_->setVisible(running);
    bestSoFar_->setVisible(running && !bestSoFar_->text().isEmpty());
    toggle_->setText(running || queued ? qphrase("Cancel") : qphrase("Resume"));
    toggle_->setVisible(running || !pendingRuns(*study).empty());
    const StudySummary summary = summarise(*study);
    for (size_t at = 0; at < summary.tables.size(); ++at)
        runsOfTable_[summary.tables[at].title] = summary.tableRuns[at];
    casesOfTable_ = summary.tableCases;
    Blocks blocks = study->runs.empty() && (running || queued)
                        ? Blocks{Statement{study->kind().question},
                                 phrase("Findings appear here as runs end. You can go on working meanwhile.")}
                        : studyBlocks(*study, summary);
    bool isCurrent = false;
    for (int index = 0; index < document_.caseCount() && !isCurrent; ++index)
        isCurrent = sameInputs(withoutGrids(*study, study->base()), withoutGrids(*study, document_.caseAt(index)));
    if (!isCurrent)
        blocks.insert(
            blocks.begin(),
            Statement{
                phrase("The case has changed since this study was set up. These findings are for the case as it was."),
                true});
    view_->showBlocks(blocks);
}

} // namespace mgs::ui
