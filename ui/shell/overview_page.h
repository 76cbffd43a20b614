#pragma once

#include "ui/document/document.h"
#include "ui/results/chapter_view.h"

namespace mgs::ui {

/// The case at a glance.
class OverviewPage : public QWidget {
public:
    explicit OverviewPage(Document& document);

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    void refresh();

    Document& document_;
    QLabel* title_;
    ChapterView* view_;
};

} // namespace mgs::ui
