#include "ui/shell/problems_panel.h"

#include "core/summary/form_words.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

ProblemsPanel::ProblemsPanel(Document& document, std::function<void(const Issue&)> jumpTo)
    : document_(document), list_(new QListWidget), log_(new QPlainTextEdit) {
    list_->setObjectName("problemList");
    list_->setProperty("role", "flat");
    list_->setWordWrap(true);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    log_->setObjectName("solverLog");
    log_->setProperty("role", "flat");
    log_->setReadOnly(true);
    log_->setMaximumBlockCount(2000);
    addTab(list_, qphrase("Problems"));
    addTab(log_, qphrase("Solver log"));
    setCornerWidget(toolButton(
        "close", qphrase("Hide"), "hideProblems", [this] { hide(); }, false));
    const auto jump = [this, jumpTo = std::move(jumpTo)](const QListWidgetItem* item) {
        if (const int at = list_->row(item); at < countOf(issues_))
            jumpTo(Issue(issues_[at]));
    };
    for (const auto signal : {&QListWidget::itemClicked, &QListWidget::itemActivated})
        connect(list_, signal, this, jump);
    for (const auto signal : {&Document::inputsChanged, &Document::resultChanged})
        connect(&document, signal, this, &ProblemsPanel::refresh);
    connect(&document, &Document::logged, log_, &QPlainTextEdit::appendPlainText);
    connect(&document, &Document::progressed, this, [this](const Progress& progress) {
        if (sinceLogged_.seconds() < 0.5)
            return;
        sinceLogged_ = {};
        log_->appendPlainText("    " + qs(describe(progress)));
    });
    refresh();
}

void ProblemsPanel::refresh() {
    Issues issues = document_.problems();
    if (document_.result() && !document_.isResultStale())
        for (const Issue& issue : document_.result()->issues())
            if (!contains(issues, issue))
                issues.push_back(issue);
    std::stable_sort(issues.begin(), issues.end(),
                     [](const Issue& left, const Issue& right) { return left.severity < right.severity; });
    if (issues == issues_ && list_->count() > 0)
        return;
    const bool anyNew = std::any_of(issues.begin(), issues.end(), [&](const Issue& issue) {
        return issue.severity != Severity::Note && !contains(issues_, issue);
    });
    issues_ = std::move(issues);
    list_->clear();
    const std::array icons{icon("error", &Theme::danger), icon("warning", &Theme::warning), icon("note")};
    for (const Issue& issue : issues_)
        list_->addItem(new QListWidgetItem(icons[static_cast<size_t>(issue.severity)], qs(inFormWords(issue.message))));
    if (issues_.empty())
        list_->addItem(new QListWidgetItem(icon("good", &Theme::good), qphrase("No problems.")));
    if (parentWidget() == nullptr)
        return;
    if (anyNew)
        setCurrentWidget(list_);
    if (anyNew || (issues_.empty() && currentWidget() == list_))
        setVisible(anyNew);
}

} // namespace mgs::ui
