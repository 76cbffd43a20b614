#pragma once

#include "ui/document/document.h"

#include <QListWidget>
#include <QPlainTextEdit>
#include <QTabWidget>

namespace mgs::ui {

/// The live list of problems, with those of an up-to-date result, and the solver's log.
class ProblemsPanel : public QTabWidget {
public:
    ProblemsPanel(Document& document, std::function<void(const Issue&)> jumpTo);
    const Issues& issues() const { return issues_; }

private:
    void refresh();

    Document& document_;
    Issues issues_;
    QListWidget* list_;
    QPlainTextEdit* log_;
    Stopwatch sinceLogged_;
};

} // namespace mgs::ui
