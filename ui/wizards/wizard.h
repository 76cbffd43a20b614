#pragma once

#include "ui/style/widgets.h"

#include <QListWidget>
#include <QStackedWidget>

namespace mgs::ui {

/// A dialog of steps with Back and Next. Each step's `leave` may throw InputError to keep the user on it.
class Wizard : public QDialog {
public:
    Wizard(QWidget* parent, const QString& title, QString finishText);

    void addStep(const QString& heading, const QString& guidance, QWidget* page, std::function<void()> leave = {},
                 std::function<void()> enter = {});
    /// Returns whether it was finished.
    bool run();
    /// Runs `preview`, and shows beside the buttons what is wrong, if anything.
    bool check(const std::function<void()>& preview);

private:
    struct Step {
        QString heading, guidance;
        std::function<void()> leave, enter;
    };
    void go(int step);

    QString finishText_;
    std::vector<Step> steps_;
    QLabel* heading_;
    QLabel* count_;
    QLabel* guidance_;
    QLabel* problem_;
    QStackedWidget* pages_;
    QPushButton* back_;
    QPushButton* next_;
};

/// A page holding a form.
std::pair<QWidget*, QFormLayout*> formPage();

/// Names with tick boxes, which a click anywhere on a row toggles.
QListWidget* checkList(const char* name);
void addChecked(QListWidget* list, const std::string& text, bool checked);
std::vector<int> checkedRows(const QListWidget* list);

} // namespace mgs::ui
