#pragma once

#include "ui/document/document.h"
#include "ui/results/chapter_view.h"
#include "ui/results/why_panel.h"

#include <QScrollBar>
#include <QStackedWidget>
#include <QTabBar>

namespace mgs::ui {

/// One result: its verdict, headline figures and chapters.
class ResultView : public QWidget {
public:
    ResultView();

    void showResult(std::shared_ptr<const Result> result);
    TimeWindow& timeWindow() { return *window_; }
    ChapterView& chapterView() { return *view_; }
    /// Widgets added here stand at the right of the verdict.
    QHBoxLayout& actions() { return *actions_; }

private:
    QWidget* makeZoomButtons();
    void showChapter();
    void followWindow();
    void explainSelection();

    std::shared_ptr<const Result> result_;
    std::vector<Chapter> chapters_;
    TimeWindow* window_;
    QLabel* mark_;
    QLabel* verdict_;
    QHBoxLayout* actions_;
    QVBoxLayout* figures_;
    QTabBar* tabs_;
    QWidget* zoom_;
    ChapterView* view_;
    QScrollBar* scroll_;
    WhyPanel* why_;
};

class ResultsPage : public QWidget {
public:
    /// `solve` is the window's Solve command.
    ResultsPage(Document& document, const std::function<void()>& solve);

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    void refresh();
    void addDumpLoad();
    void offerPins(int unit, Span steps, QPoint onScreen);

    Document& document_;
    std::function<void()> solve_;
    std::shared_ptr<const Result> shown_;
    QLabel* change_;
    QStackedWidget* stack_;
    QLabel* progress_;
    QLabel* kept_;
    QWidget* staleBanner_;
    ResultView* view_;
    QWidget* addDump_;
};

} // namespace mgs::ui
