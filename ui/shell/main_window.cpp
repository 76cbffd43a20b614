#include "ui/shell/main_window.h"

#include "core/base/files.h"
#include "core/model/carriers.h"
#include "core/model/sets.h"
#include "ui/diagram/diagram_page.h"
#include "ui/editors/asset_page.h"
#include "ui/editors/profiles_page.h"
#include "ui/editors/settings_page.h"
#include "ui/editors/tariff_editor.h"
#include "ui/report/report.h"
#include "ui/results/results_page.h"
#include "ui/shell/design_page.h"
#include "ui/shell/overview_page.h"
#include "ui/shell/problems_panel.h"
#include "ui/shell/stop_offer.h"
#include "ui/shell/studies_page.h"
#include "ui/style/widgets.h"
#include "ui/wizards/import_wizard.h"

#include <QApplication>
#include <QCloseEvent>
#include <QMimeData>
#include <QSettings>
#include <QShortcut>

namespace mgs::ui {

constexpr int navigationRowHeight = 31;
constexpr int sidebarWidth = 184;
/// A row of the case list, within its margins and padding.
constexpr int caseTextWidth = sidebarWidth - 38;
constexpr int casePadding = 14;

MainWindow::MainWindow()
    : files_(document_, this), navigation_(new QListWidget), pages_(new QStackedWidget), across_(new QSplitter),
      form_(new SelectionForm(document_)) {
    setWindowIcon(QIcon(":/resources/microgrid-studio.svg"));
    problems_ = new ProblemsPanel(document_, [this](const Issue& issue) { jumpTo(issue); });
    makePages();
    makeMenus();
    makeStatusBar();

    across_->addWidget(pages_);
    across_->addWidget(form_);
    auto* down = new QSplitter(Qt::Vertical);
    down->addWidget(across_);
    down->addWidget(problems_);
    for (QSplitter* splitter : {across_, down}) {
        splitter->setStretchFactor(0, 1);
        splitter->setChildrenCollapsible(false);
        splitter->setHandleWidth(1);
    }
    across_->setSizes({820, 350});
    down->setSizes({560, 120});
    problems_->hide();
    auto* centre = new QWidget;
    QHBoxLayout* sideBySide = row({makeSidebar(), down});
    sideBySide->setSpacing(0);
    // The offer comes and goes at the foot, where it moves nothing from under the pointer.
    QVBoxLayout* layout = column(centre, 0, 0);
    layout->addLayout(sideBySide, 1);
    layout->addWidget(new StopOffer(document_));
    setCentralWidget(centre);

    resize(1340, 720);
    const QSettings settings;
    restoreGeometry(settings.value("window/geometry").toByteArray());
    across_->restoreState(settings.value("window/form").toByteArray());
    for (const auto signal : {&Document::inputsChanged, &Document::fileChanged, &Document::selectionChanged})
        connect(&document_, signal, this, &MainWindow::refreshChrome);
    connect(
        &document_, &Document::solvingChanged, this,
        [this] {
            if (!document_.isSolving() && std::exchange(reportWhenSolved_, false) && document_.result() &&
                document_.result()->isWhole() && !document_.isResultStale())
                report();
        },
        Qt::QueuedConnection);
    connect(&document_, &Document::travelled, this, &MainWindow::reveal);
    setAcceptDrops(true);
    showPage("overview");
    navigation_->setFocus();
}

// The views refer to the document, which as a member would otherwise go before them.
MainWindow::~MainWindow() {
    document_.disconnect();
    navigation_->disconnect(this);
    cases_->disconnect(&document_);
    delete takeCentralWidget();
}

QWidget* MainWindow::makeSidebar() {
    cases_ = new QListWidget;
    cases_->setObjectName("caseList");
    cases_->setAccessibleName(qphrase("Cases"));
    cases_->setWordWrap(true);
    cases_->setTextElideMode(Qt::ElideNone);
    cases_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(cases_, &QListWidget::currentRowChanged, &document_, &Document::showCase);
    QToolButton* caseButton = toolButton("more", qphrase("Add, copy or delete cases"), "caseMenu", {}, false);
    caseButton->setMenu(caseMenu_);
    navigation_->setObjectName("navigation");
    navigation_->setIconSize({18, 18});
    navigation_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(navigation_, &QListWidget::currentRowChanged, this, [this](int page) {
        pages_->setCurrentIndex(page);
        refreshChrome();
    });
    auto* sidebar = new QWidget;
    sidebar->setFixedWidth(sidebarWidth);
    QVBoxLayout* layout = column(sidebar, 8, 2);
    layout->addWidget(navigation_);
    QHBoxLayout* heading = row({plainLabel(qphrase("Cases"), "muted"), nullptr, caseButton});
    heading->setContentsMargins(8, 4, 0, 0);
    layout->addLayout(heading);
    layout->addWidget(cases_, 1);
    return sidebar;
}

void MainWindow::addPage(const std::string& key, const QString& title, const std::vector<QWidget*>& tabs) {
    QWidget* page = tabs.front();
    if (tabs.size() > 1) {
        auto* holder = new QTabWidget;
        for (QWidget* tab : tabs)
            holder->addTab(tab, tab->windowTitle());
        page = holder;
    }
    pages_->addWidget(page);
    navigation_->addItem(new QListWidgetItem(icon(key), title));
    navigation_->item(navigation_->count() - 1)->setSizeHint({0, navigationRowHeight});
    pageKeys_.push_back(key);
    // A page that comes and goes has no number, so that the others keep theirs.
    const int number = countOf(pageKeys_) - (contains(pageKeys_, "converters") ? 1 : 0);
    if (number < 10 && key != "converters")
        connect(new QShortcut(QKeySequence(qs("Ctrl+" + std::to_string(number))), this), &QShortcut::activated, this,
                [this, key] { showPage(key); });
}

void MainWindow::makePages() {
    const auto assets = [this](const char* key) {
        auto* page = new AssetPage(document_, section(key));
        page->setWindowTitle(qs(section(key).label));
        return page;
    };
    addPage("overview", qphrase("Overview"), {new OverviewPage(document_)});
    addPage("network", qphrase("Network"), {new DiagramPage(document_), assets("buses"), assets("lines")});
    addPage("loads", qphrase("Loads"), {assets("loads"), assets("flexible_loads")});
    addPage("generators", qphrase("Generators"), {assets("generators"), assets("fuels")});
    addPage("renewables", qphrase("Renewables"), {assets("renewables")});
    addPage("storage", qphrase("Storage"), {assets("storage")});
    addPage("converters", qphrase("Converters"), {assets("converters")});
    addPage("grids", qphrase("Grid"), {assets("grids")});
    addPage("profiles", qphrase("Profiles"), {new ProfilesPage(document_)});
    addPage("settings", qphrase("Settings"), {settings_ = new SettingsPage(document_)});
    addPage("results", qphrase("Results"), {new ResultsPage(document_, [this] { solveOrCancel(); })});
    addPage("design", qphrase("Design"), {design_ = new DesignPage(document_, [this](const Study& study) {
                                              showPage("studies");
                                              studies_->run(study);
                                          })});
    addPage("studies", qphrase("Studies"), {studies_ = new StudiesPage(document_)});
}

void MainWindow::showPage(const std::string& key) {
    auto* inner = pages_->findChild<QWidget*>(qs(key + "Page"));
    for (int page = 0; page < pages_->count(); ++page) {
        if (pageKeys_[page] != key && (inner == nullptr || !pages_->widget(page)->isAncestorOf(inner)))
            continue;
        if (auto* tabs = qobject_cast<QTabWidget*>(pages_->widget(page)); tabs != nullptr && inner != nullptr)
            tabs->setCurrentWidget(inner);
        navigation_->setCurrentRow(page);
    }
}

void MainWindow::jumpTo(const Issue& issue) {
    if (issue.section == "profiles")
        return showPage("profiles");
    const Section* owner = findSection(issue.section);
    if (owner == nullptr)
        return;
    if (owner->key == "economics" || owner->key == "limits" || issue.field.starts_with("sizing.")) {
        showPage("design");
        return design_->focusField(owner->key, issue.field);
    }
    showPage(owner->isList ? owner->key : "settings");
    if (!owner->isList)
        return settings_->focusField(owner->key, issue.field);
    // What a result says of one set leads to its generator.
    const int index = owner->key == "generators" ? generatorOfSet(document_.current(), issue.asset)
                                                 : owner->indexOf(document_.current(), issue.asset);
    if (index >= 0) {
        document_.select({owner, {index}});
        form_->focusField(issue.field);
    }
}

void MainWindow::reveal(const Issue& place) {
    const Section* owner = findSection(place.section);
    const int index = owner != nullptr && owner->isList ? owner->indexOf(document_.current(), place.asset) : -1;
    const auto isOnShow = [this](const std::string& key) {
        const auto* page = pages_->findChild<QWidget*>(qs(key + "Page"));
        return page != nullptr && page->isVisible();
    };
    const bool isDrawn = owner != nullptr && owner->isList && owner->key != "fuels";
    // The diagram, the Design page and a result's lanes show their own changes.
    if ((isOnShow("design") && (place.field.starts_with("sizing.") || place.field.starts_with("investment_") ||
                                place.field == "lifetime_years" || place.field == "method")) ||
        (isOnShow("results") && place.field == "pins"))
        return;
    if (place.field.starts_with("diagram_"))
        showPage("diagram");
    if (!isOnShow(place.section) && !(isDrawn && isOnShow("diagram")))
        jumpTo(place);
    else if (index >= 0 && !(document_.selection().owner == owner && contains(document_.selection().rows, index)))
        document_.select({owner, {index}});
}

void MainWindow::refreshChrome() {
    const std::string name = document_.path().empty() ? document_.current().name : stemOf(document_.path());
    setWindowTitle(qs(name.empty() ? phrase("Untitled") : name).replace("[*]", "[*][*]") + "[*] – Microgrid Studio");
    setWindowModified(document_.isModified());
    const QSignalBlocker quiet(cases_);
    while (cases_->count() > document_.caseCount())
        delete cases_->takeItem(0);
    for (int index = 0; index < document_.caseCount(); ++index) {
        if (index == cases_->count())
            cases_->addItem("");
        const std::string& caseName = document_.caseAt(index).name;
        const QString text = caseName.empty() ? qphrase("Unnamed case") : qs(caseName);
        cases_->item(index)->setText(text);
        // Qt's own hint wraps as if the style sheet had no padding, and so loses a long name's last line.
        const QRect wrapped = cases_->fontMetrics().boundingRect(0, 0, caseTextWidth, 0, Qt::TextWordWrap, text);
        cases_->item(index)->setSizeHint({0, wrapped.height() + casePadding});
    }
    cases_->setCurrentRow(document_.currentIndex());
    refreshNavigation();
    const std::string& page = pageKeys_[pages_->currentIndex()];
    const Section* listed = findSection(page);
    form_->setVisible((page == "network" || (listed != nullptr && listed->isList)) &&
                      !document_.selection().rows.empty());
}

void MainWindow::refreshNavigation() {
    const int page = positionOf(pageKeys_, "converters");
    const bool isHidden = document_.current().converters.empty() && pages_->currentIndex() != page;
    navigation_->setRowHidden(page, isHidden);
    navigation_->setFixedHeight((navigation_->count() - (isHidden ? 1 : 0)) * navigationRowHeight + 4);
}

void MainWindow::commitTyping() {
    QWidget* focused = QApplication::focusWidget();
    if (focused == nullptr || !(focused->inherits("QLineEdit") || focused->inherits("QPlainTextEdit")))
        return;
    const QPointer<QWidget> editor(focused);
    focused->clearFocus();
    if (editor && editor->isVisible())
        editor->setFocus();
}

void MainWindow::solveOrCancel() {
    if (document_.isSolving())
        return document_.cancelSolve();
    if (!attempt(this, [this] { expectReadableNumbers(this); }))
        return;
    const Issues problems = document_.problems();
    if (const auto error = std::find_if(problems.begin(), problems.end(),
                                        [](const Issue& issue) { return issue.severity == Severity::Error; });
        error != problems.end()) {
        problems_->setCurrentIndex(0);
        problems_->show();
        Q_EMIT document_.warned(qphrase("Correct the errors in the Problems list, then solve."));
        return jumpTo(*error);
    }
    document_.solve();
    showPage("results");
}

void MainWindow::report() {
    const auto result = document_.result();
    if (const Study* study = studies_->isVisible() ? studies_->currentStudy() : nullptr)
        return askAndWriteReport(reportOf(*study), document_, this);
    if (result && !document_.isResultStale()) {
        attempt(this, [&] { askAndWriteReport(reportOf(relabelled(*result, document_.current())), document_, this); });
    } else if (ask(this, phrase("A report needs an up-to-date result. Solve the case now?"), {qphrase("&Solve")}) ==
               0) {
        if (!document_.isSolving())
            solveOrCancel();
        reportWhenSolved_ = document_.isSolving();
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!event->mimeData()->urls().empty() && event->mimeData()->urls().front().isLocalFile())
        event->acceptProposedAction();
}

bool MainWindow::importTariff(const std::string& path) {
    std::string bytes;
    if (!attempt(this, [&] { bytes = readFile(path); }))
        return true;
    if (!looksLikeUrdb(bytes))
        return false;
    const Selection& selection = document_.selection();
    const Case& site = document_.current();
    const auto electric = std::find_if(site.grids.begin(), site.grids.end(),
                                       [&](const Grid& connection) { return isElectric(site, connection.bus); });
    const bool isSelected = selection.owner == &section("grids") && !selection.rows.empty();
    if (electric == site.grids.end())
        showError(this, phrase("This is a tariff, but the case has no grid connection. Add one on the Grid page."));
    else
        editTariff(document_, isSelected ? selection.rows.front() : static_cast<int>(electric - site.grids.begin()),
                   this, UrdbText{stemOf(path), bytes});
    return true;
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Queued, so that the program that the file came from is not kept waiting by a dialog.
    QMetaObject::invokeMethod(
        this,
        [this, file = event->mimeData()->urls().front()] {
            const std::string path = file.toLocalFile().toStdString();
            if (extensionOf(path) == "json" && importTariff(path))
                return;
            if (contains(std::array{"mgs", "json", "m"}, extensionOf(path)))
                files_.open(path);
            else
                attempt(this, [&] {
                    importData(document_, {file.fileName().toStdString(), readFile(path)}, {}, this);
                });
        },
        Qt::QueuedConnection);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    commitTyping();
    event->setAccepted(files_.mayDiscard());
    if (!event->isAccepted())
        return;
    document_.cancelSolve();
    document_.cancelStudies();
    QSettings settings;
    settings.setValue("window/geometry", saveGeometry());
    settings.setValue("window/form", across_->saveState());
}

} // namespace mgs::ui
