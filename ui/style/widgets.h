#pragma once

// Small pieces that keep the studio's screens alike, and keep users' text from being read as markup.

#include "core/base/issue.h"
#include "core/base/text.h"
#include "ui/style/theme.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

namespace mgs::ui {

inline QString qs(const std::string& text) {
    return QString::fromStdString(text);
}
template <class... Arguments>
QString qphrase(const char* pattern, const Arguments&... arguments) {
    return qs(phrase(pattern, arguments...));
}

/// For tooltips, which would otherwise guess whether they hold HTML.
QString asTooltip(const std::string& text);
/// For menus, tabs and buttons, where & marks a shortcut.
QString asMenuText(const std::string& text);

/// `role` names a look in the theme's style sheet.
QLabel* plainLabel(const QString& text, const char* role = "", bool wraps = false);
void setRole(QWidget* widget, const char* role);
QPushButton* pushButton(const QString& text, const char* name, const std::function<void()>& clicked,
                        bool primary = false);
QToolButton* toolButton(const std::string& iconName, const QString& text, const char* name,
                        const std::function<void()>& clicked, bool showsText = true);
/// Does not take the wheel unless it has the focus.
QComboBox* comboBox(const char* name, const QStringList& items = {});
/// Takes a decimal point or a comma, and shows no trailing zeros.
QDoubleSpinBox* numberBox(const char* name, double value, double least, double most, const QString& unit = {});

/// Throws InputError if a number box or a form within it shows what it could not take.
void expectReadableNumbers(const QWidget* parent);

/// A null item is a stretch.
QHBoxLayout* row(std::initializer_list<QWidget*> widgets);
QVBoxLayout* column(QWidget* parent, int margin, int spacing = 8);
QWidget* scrolling(QWidget* content);
/// What a page shows when it has nothing yet.
QWidget* emptyState(const QString& title, const QString& text, std::initializer_list<QWidget*> buttons);
/// OK and Cancel. `accept` may throw InputError, which is shown and keeps the dialog open.
QWidget* dialogButtons(QDialog* dialog, const QString& acceptText, const std::function<void()>& accept = {});

void showError(QWidget* parent, const std::string& message);
/// Shows nothing if there are none.
void showNotes(QWidget* parent, const Issues& notes);
/// Runs `action`, and shows any InputError that it throws. Returns whether it ran through.
bool attempt(QWidget* parent, const std::function<void()>& action);
enum class Harm { None, Lasting };
/// Returns the position of the chosen answer, or -1 for Cancel. Enter gives the first, unless that does lasting harm.
int ask(QWidget* parent, const std::string& question, const QStringList& answers, Harm harm = Harm::None);

/// Both start in the folder last used, and return an empty string on cancel.
std::string askOpenPath(QWidget* parent, const QString& title, const QString& filter);
std::string askSavePath(QWidget* parent, const QString& title, const std::string& name, const std::string& extension);

} // namespace mgs::ui
