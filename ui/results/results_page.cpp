#include "ui/results/results_page.h"

#include "core/model/catalogue.h"
#include "core/model/sets.h"
#include "core/scheduling/explain/shedding.h"
#include "core/summary/form_words.h"
#include "core/summary/result_tables.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

namespace {

void listSetsApart(Case& site, int generator) {
    const std::vector<Generator> sets = setsOf(site.generators[generator]);
    site.generators.insert(site.generators.erase(site.generators.begin() + generator), sets.begin(), sets.end());
}

QString changeText(const Result* before, const Result* now) {
    if (before == nullptr || now == nullptr || !now->isVerified() || before->inputs.time != now->inputs.time)
        return {};
    const auto signedText = [](double change, int decimals) {
        return (formatFixed(change, decimals).starts_with('-') ? "" : "+") + formatFixed(change, decimals);
    };
    QString text = qphrase("Since the last solve: {} {}, {} kWh ENS",
                           signedText(now->accounts.totalCost - before->accounts.totalCost, 2), now->inputs.currency,
                           signedText(now->accounts.unservedKwh - before->accounts.unservedKwh, 1));
    for (const Carrier form : energyFormsOf(now->inputs)) {
        const double changeKwh = now->accounts.of(form).unservedKwh - before->accounts.of(form).unservedKwh;
        if (!isElectric(form) && std::abs(changeKwh) >= 0.05)
            text += ", " + qphrase("{} kWh of {} unmet", signedText(changeKwh, 1), energyNounOf(form));
    }
    return text;
}

} // namespace

ResultView::ResultView()
    : window_(new TimeWindow(this)), mark_(new QLabel), verdict_(plainLabel({}, "", true)), actions_(row({})),
      figures_(new QVBoxLayout), tabs_(new QTabBar), zoom_(makeZoomButtons()), view_(new ChapterView(window_)),
      scroll_(new QScrollBar(Qt::Horizontal)), why_(new WhyPanel([this] { window_->select(std::nullopt); })) {
    verdict_->setObjectName("verdict");
    tabs_->setObjectName("resultTabs");
    tabs_->setDrawBase(false);
    tabs_->setExpanding(false);
    QHBoxLayout* heading = row({mark_});
    heading->addWidget(verdict_, 1);
    heading->addLayout(actions_);
    auto* top = new QVBoxLayout;
    top->setContentsMargins(10, 8, 10, 0);
    top->setSpacing(6);
    top->addLayout(heading);
    top->addLayout(figures_);
    top->addLayout(row({tabs_, nullptr, zoom_}));
    QVBoxLayout* layout = column(this, 0, 0);
    layout->addLayout(top);
    layout->addLayout(row({view_, why_}), 1);
    layout->addWidget(scroll_);
    why_->hide();
    connect(window_, &TimeWindow::selectionChanged, this, &ResultView::explainSelection);
    connect(tabs_, &QTabBar::currentChanged, this, [this] {
        showChapter();
        view_->verticalScrollBar()->setValue(0);
    });
    connect(window_, &TimeWindow::moved, this, &ResultView::followWindow);
    connect(scroll_, &QScrollBar::valueChanged, this,
            [this](int step) { window_->pan(step - window_->visible().low); });
}

QWidget* ResultView::makeZoomButtons() {
    auto* buttons = new QWidget;
    buttons->setLayout(row({}));
    buttons->layout()->setSpacing(0);
    buttons->setToolTip(qphrase("Drag across a chart, or use Ctrl+wheel, to zoom. Double-click to see all."));
    for (const auto& [text, hours] : {std::pair{qphrase("Day"), 24.0},
                                      {qphrase("Week"), 168.0},
                                      {qphrase("Month"), 744.0},
                                      {qphrase("All"), infinity}}) {
        QToolButton* button = toolButton("", text, "zoom", [this, span = hours] {
            const double steps = window_->horizon().stepsIn(span);
            const double first =
                window_->selected() ? *window_->selected() - std::floor(steps / 2) : std::floor(window_->visible().low);
            window_->show({first, first + steps});
        });
        button->setProperty("hours", hours);
        buttons->layout()->addWidget(button);
    }
    return buttons;
}

void ResultView::explainSelection() {
    const std::optional<int> step = window_->selected();
    why_->setVisible(step && result_->hasSchedule());
    if (step && result_->hasSchedule())
        why_->explain(result_, *step);
}

void ResultView::followWindow() {
    const Time& time = window_->horizon();
    const int size = static_cast<int>(window_->visible().size());
    const QSignalBlocker quiet(scroll_);
    scroll_->setRange(0, time.steps - size);
    scroll_->setPageStep(size);
    scroll_->setSingleStep(std::max(1, size / 10));
    scroll_->setValue(static_cast<int>(window_->visible().low));
    scroll_->setVisible(size < time.steps && !chapters_.empty());
    for (QToolButton* button : zoom_->findChildren<QToolButton*>()) {
        const double hours = button->property("hours").toDouble();
        button->setVisible(!chapters_.empty() && (std::isfinite(hours) ? hours < time.hours() : size < time.steps));
    }
}

void ResultView::showResult(std::shared_ptr<const Result> result) {
    result_ = std::move(result);
    const bool sure = result_->isWhole() && !hasErrors(result_->issues()) && result_->checkerIssues.empty() &&
                      !wantsDumpLoad(*result_) && !shedsToCutDemand(*result_);
    mark_->setPixmap((!result_->isVerified() ? icon("error", &Theme::danger)
                      : sure                 ? icon("good", &Theme::good)
                                             : icon("warning", &Theme::warning))
                         .pixmap(18));
    verdict_->setText(qs(verdictOf(*result_)) +
                      (result_->isVerified() && !result_->checkerIssues.empty()
                           ? " " + qphrase("Limits that are not enforced are passed: see Problems.")
                           : ""));
    setRole(verdict_, !result_->isVerified()                            ? "danger"
                      : result_->isPartial() || wantsDumpLoad(*result_) ? "warning"
                                                                        : "");
    while (const std::unique_ptr<QLayoutItem> item{figures_->takeAt(0)})
        delete item->widget();
    if (result_->isVerified())
        figures_->addWidget(figureCards(headlineFigures(*result_)));

    const QString wanted = window_->horizon() == result_->inputs.time || !opensOnLongView(result_->inputs)
                               ? tabs_->tabText(tabs_->currentIndex())
                               : QString();
    const QSignalBlocker quiet(tabs_);
    chapters_ = result_->hasSchedule() ? resultChapters(result_) : std::vector<Chapter>();
    while (tabs_->count() > 0)
        tabs_->removeTab(0);
    for (const Chapter& chapter : chapters_)
        if (const int tab = tabs_->addTab(asMenuText(chapter.title)); tabs_->tabText(tab) == wanted)
            tabs_->setCurrentIndex(tab);
    if (result_->hasSchedule())
        window_->setHorizon(result_->inputs.time);
    followWindow();
    showChapter();
    explainSelection();
}

void ResultView::showChapter() {
    if (!chapters_.empty())
        return view_->showBlocks(chapters_[tabs_->currentIndex()].make());
    Blocks causes;
    for (const Issue& issue : result_->issues())
        causes.emplace_back(inFormWords(issue.message));
    view_->showBlocks(causes);
}

ResultsPage::ResultsPage(Document& document, const std::function<void()>& solve)
    : document_(document), solve_(solve), change_(plainLabel({}, "heading")), stack_(new QStackedWidget),
      progress_(plainLabel({}, "muted")), kept_(plainLabel({}, "warning", true)), staleBanner_(new QFrame),
      view_(new ResultView), addDump_(pushButton(
                                 qphrase("Add a dump load"), "addDumpLoad", [this] { addDumpLoad(); }, true)) {
    setObjectName("resultsPage");
    change_->setObjectName("change");
    view_->actions().addWidget(change_);
    view_->actions().addWidget(addDump_);
    view_->chapterView().onChart = [this](ChartView& chart) {
        chart.onLaneSpan = [this](int unit, Span steps, QPoint onScreen) { offerPins(unit, steps, onScreen); };
        if (chart.spec().hasLanes())
            chart.parentWidget()->findChild<QLabel*>("note")->setText(
                shown_ && countOf(chart.spec().traces) > countOf(shown_->inputs.generators)
                    ? qphrase("Click a step to see why. Drag along a generator's lane to pin it.")
                    : qphrase("Click a step to see why. Drag along a lane to pin that unit."));
    };
    staleBanner_->setObjectName("staleBanner");
    staleBanner_->setLayout(
        row({plainLabel(qphrase("The inputs have changed since this result was solved."), "warning"),
             pushButton(qphrase("Solve again"), "solveAgain", solve), nullptr}));
    staleBanner_->layout()->setContentsMargins(12, 8, 10, 0);
    auto* filled = new QWidget;
    QVBoxLayout* layout = column(filled, 0, 0);
    kept_->setObjectName("keptBanner");
    kept_->setContentsMargins(12, 8, 10, 0);
    layout->addWidget(kept_);
    layout->addWidget(staleBanner_);
    layout->addWidget(view_, 1);
    stack_->addWidget(
        emptyState(qphrase("Not solved yet"),
                   qphrase("Solve the case to see when each unit runs, what it costs, and whether any load is shed."),
                   {pushButton(qphrase("Solve (F5)"), "solveFirst", solve, true)}));
    stack_->addWidget(emptyState(qphrase("Solving"),
                                 qphrase("You can keep editing. Cancel keeps the best schedule found so far."),
                                 {progress_}));
    stack_->addWidget(filled);
    column(this, 0)->addWidget(stack_);
    for (const auto signal : {&Document::resultChanged, &Document::inputsChanged, &Document::solvingChanged})
        connect(&document, signal, this, &ResultsPage::refresh);
    connect(&document, &Document::progressed, this,
            [this](const Progress& progress) { progress_->setText(qs(describe(progress))); });
}

void ResultsPage::addDumpLoad() {
    document_.edit(qphrase("Add a dump load"), [](Case& site) { site.settings.spillCostPerKwh = usualDumpCostPerKwh; });
    solve_();
}

void ResultsPage::offerPins(int unit, Span steps, QPoint onScreen) {
    // The lanes after the generators' are those of converters, which have no pins.
    if (unit >= countOf(shown_->inputs.generators))
        return view_->timeWindow().show({1.0 * steps.begin, 1.0 * steps.end});
    const std::string id = shown_->inputs.generators[unit].id;
    const int index = generatorOfSet(document_.current(), id);
    const int sets = index >= 0 ? document_.current().generators[index].count : 1;
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    const auto add = [&](const std::string& text, const std::optional<Pin>& pin) {
        menu->addAction(asMenuText(text), this,
                        [this, index, pin] {
                            document_.edit(qphrase("Change pins"), [&](Case& site) {
                                if (pin)
                                    site.generators[index].commitment.pins.push_back(*pin);
                                else
                                    site.generators[index].commitment.pins.clear();
                            });
                            solve_();
                        })
            ->setEnabled(index >= 0 && !document_.isSolving() &&
                         (pin || !document_.current().generators[index].commitment.pins.empty()));
    };
    menu->addAction(asMenuText(id + ", " + Calendar(shown_->inputs.time).describe(steps)))->setEnabled(false);
    add(sets > 1 ? phrase("Pin all {} sets on, and solve again", sets) : phrase("Pin on, and solve again"),
        Pin{steps.begin + 1, steps.end, true});
    add(sets > 1 ? phrase("Pin all {} sets off, and solve again", sets) : phrase("Pin off, and solve again"),
        Pin{steps.begin + 1, steps.end, false});
    add(phrase("Remove its pins, and solve again"), std::nullopt);
    if (sets > 1)
        menu->addAction(qphrase("List the sets one by one, to pin one"), this, [this, index] {
            document_.edit(qphrase("List the sets one by one"), [&](Case& site) { listSetsApart(site, index); });
        });
    menu->addAction(qphrase("Zoom to these steps"), this, [this, steps] {
        view_->timeWindow().show({1.0 * steps.begin, 1.0 * steps.end});
    });
    menu->popup(onScreen);
}

void ResultsPage::refresh() {
    if (!isVisible())
        return;
    if (!document_.isSolving())
        progress_->clear();
    stack_->setCurrentIndex(document_.result() ? 2 : document_.isSolving() ? 1 : 0);
    kept_->setText(qs(document_.whyKept()));
    kept_->setVisible(!document_.whyKept().empty());
    staleBanner_->setVisible(document_.isResultStale());
    staleBanner_->setEnabled(!document_.isSolving());
    addDump_->setVisible(document_.result() && wantsDumpLoad(*document_.result()) &&
                         !document_.current().settings.spillCostPerKwh);
    addDump_->setEnabled(!document_.isSolving());
    change_->setText(changeText(document_.previousResult().get(), document_.result().get()));
    if (document_.result() && std::exchange(shown_, document_.result()) != document_.result())
        view_->showResult(shown_);
}

} // namespace mgs::ui
