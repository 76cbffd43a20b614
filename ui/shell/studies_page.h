#pragma once

#include "ui/document/document.h"
#include "ui/results/chapter_view.h"

#include <QProgressBar>
#include <QPushButton>
#include <QStackedWidget>
#include <QTabBar>
#include <QTimer>

namespace mgs::ui {

/// The gallery of studies to start, and a tab for each study of the project.
class StudiesPage : public QWidget {
public:
    explicit StudiesPage(Document& document);
    /// Null on the gallery.
    const Study* currentStudy() const;

    /// Runs it, and shows its tab. Throws InputError.
    void run(const Study& study);

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    QWidget* makeGallery();
    QWidget* makeStudyView();
    /// Its wizard begins from the settings of `earlier`, if there is one.
    void start(const StudyKind& kind, const Study* earlier = nullptr);
    void askName();
    /// Estimates its time first, and asks if that is long. Returns whether it was started.
    bool launch(const Study& study);
    void openRun(int run);
    void refresh();

    Document& document_;
    QTabBar* tabs_;
    QStackedWidget* stack_;
    QLabel* status_;
    QLabel* timeLeft_;
    QLabel* bestSoFar_;
    QProgressBar* progress_;
    QTimer redraw_;
    QPushButton* toggle_ = nullptr;
    ChapterView* view_;
    std::map<std::string, std::vector<int>> runsOfTable_;
    std::map<std::string, std::vector<std::function<Case()>>> casesOfTable_;
};

} // namespace mgs::ui
