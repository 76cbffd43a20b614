#pragma once

#include "tests/support/support.h"
#include "ui/charts/chart_view.h"
#include "ui/shell/main_window.h"

#include <QAbstractItemView>
#include <QPointer>

namespace mgs::ui {

/// The real window, worked through mouse and key events that enter at the window system's level.
class Studio : public testing::Test {
protected:
    void SetUp() override;
    void TearDown() override;

    Document& document() { return window->document(); }
    const Case& current() { return document().current(); }
    void start(const Case& site) { document().reset(site); }

    /// The visible widget of this name in the window on top.
    QWidget* named(const QString& name);
    template <class Widget>
    Widget* find(const QString& name) {
        return dynamic_cast<Widget*>(named(name));
    }
    bool isShown(const QString& name);
    std::string textOf(const QString& name) { return named(name)->property("text").toString().toStdString(); }
    ChartView* chart(const std::string& title);
    /// The text of every label and table cell on show.
    std::string visibleText();

    void click(QWidget* widget, QPoint at = {}, Qt::KeyboardModifiers modifiers = {});
    void click(const QString& name) { click(named(name)); }
    void clickItem(const QString& viewName, int row, int column = 0, Qt::KeyboardModifiers modifiers = {});
    void clickTab(const QString& text);
    void clickButton(const QString& text);
    void drag(QWidget* widget, QPoint from, QPoint to);
    void press(int key, Qt::KeyboardModifiers modifiers = {});
    void type(const QString& text);
    /// Clicks a field, replaces its text, and leaves it with Tab.
    void fill(const QString& name, const QString& text);
    void goTo(const QString& page);
    void solveAndWait();
    void waitUntil(const std::function<bool()>& condition);

    /// Queues what to do in the next dialog or menu that opens. The test fails if none does.
    void expectDialog(std::function<void()> steps);
    void expectFileDialog(const std::string& path);
    void expectMenu(const QString& entry);

    std::unique_ptr<MainWindow> window;
    Scratch scratch;

private:
    QWidget* top();
    void handleDialogs();

    std::vector<std::function<void()>> expected_;
    std::vector<QPointer<QWidget>> handled_;
    QTimer watcher_;
};

} // namespace mgs::ui
