#include "tests/ui/studio.h"

#include <QAbstractButton>
#include <QApplication>
#include <QDialog>
#include <QScrollArea>
#include <QSettings>
#include <QTabBar>
#include <QTest>

namespace mgs::ui {

void Studio::SetUp() {
    QSettings().clear();
    window = std::make_unique<MainWindow>();
    start(example("thesis-base-1"));
    window->show();
    // Queued, because a timer does not fire again while a dialog opened from its own slot is running.
    QObject::connect(
        &watcher_, &QTimer::timeout, &watcher_, [this] { handleDialogs(); }, Qt::QueuedConnection);
    watcher_.start(20);
}

void Studio::TearDown() {
    EXPECT_TRUE(expected_.empty()) << "a dialog or menu never opened";
    watcher_.stop();
    window.reset();
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
}

void Studio::handleDialogs() {
    QWidget* dialog = QApplication::activePopupWidget() != nullptr ? QApplication::activePopupWidget()
                                                                   : QApplication::activeModalWidget();
    if (dialog == nullptr || contains(handled_, dialog) || dialog->inherits("QListView"))
        return;
    handled_.emplace_back(dialog);
    const QPointer<QWidget> alive(dialog);
    try {
        if (expected_.empty())
            throw std::runtime_error("an unexpected dialog: " + visibleText());
        const std::function<void()> steps = expected_.front();
        expected_.erase(expected_.begin());
        steps();
        if (alive && alive->isVisible() && !alive->inherits("QMenu"))
            throw std::runtime_error("a dialog stayed open: " + visibleText());
    } catch (const std::exception& error) {
        ADD_FAILURE() << error.what();
        if (alive)
            alive->close();
    }
    handled_.pop_back();
}

void Studio::expectDialog(std::function<void()> steps) {
    expected_.push_back(std::move(steps));
}

void Studio::expectFileDialog(const std::string& path) {
    expectDialog([this, path] {
        named("fileNameEdit")->setProperty("text", QString::fromStdString(path));
        press(Qt::Key_Return);
    });
}

void Studio::expectMenu(const QString& entry) {
    expectDialog([this, entry] {
        auto* menu = qobject_cast<QMenu*>(top());
        for (QAction* action : menu != nullptr ? menu->actions() : QList<QAction*>())
            if (action->text().remove('&').startsWith(entry)) {
                // The entry may open a dialog, which must find this step over.
                menu->setActiveAction(action);
                return QCoreApplication::postEvent(menu, new QKeyEvent(QEvent::KeyPress, Qt::Key_Return, {}));
            }
        throw std::runtime_error("no menu entry " + entry.toStdString());
    });
}

QWidget* Studio::top() {
    if (QWidget* popup = QApplication::activePopupWidget(); popup != nullptr && popup->inherits("QMenu"))
        return popup;
    QWidget* widget = QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : window.get();
    if (!widget->isActiveWindow()) {
        widget->activateWindow();
        EXPECT_TRUE(QTest::qWaitForWindowActive(widget));
    }
    return widget;
}

bool Studio::isShown(const QString& name) {
    const auto widgets = top()->findChildren<QWidget*>(name);
    return std::any_of(widgets.begin(), widgets.end(), [](const QWidget* widget) { return widget->isVisible(); });
}

QWidget* Studio::named(const QString& name) {
    QTest::qWait(1);
    for (QWidget* widget : top()->findChildren<QWidget*>(name))
        if (widget->isVisible())
            return widget;
    throw std::runtime_error("nothing visible is named " + name.toStdString());
}

ChartView* Studio::chart(const std::string& title) {
    QTest::qWait(1);
    for (QWidget* widget : top()->findChildren<QWidget*>())
        if (auto* view = dynamic_cast<ChartView*>(widget);
            view != nullptr && view->isVisible() && view->spec().title == title) {
            view->grab();
            return view;
        }
    throw std::runtime_error("no chart is titled " + title);
}

std::string Studio::visibleText() {
    QTest::qWait(1);
    QStringList parts;
    for (const QLabel* label : top()->findChildren<QLabel*>())
        if (label->isVisible())
            parts << label->text();
    for (const QAbstractItemView* view : top()->findChildren<QAbstractItemView*>())
        for (int row = 0; view->isVisible() && row < std::min(200, view->model()->rowCount()); ++row)
            for (int column = 0; column < view->model()->columnCount(); ++column)
                parts << view->model()->index(row, column).data().toString();
    return parts.join('\n').toStdString();
}

void Studio::click(QWidget* widget, QPoint at, Qt::KeyboardModifiers modifiers) {
    QWidget* holder = top();
    if (at.isNull())
        at = widget->inherits("QCheckBox") || widget->inherits("QRadioButton") ? QPoint(8, widget->height() / 2)
                                                                               : widget->rect().center();
    for (QWidget* parent = widget->parentWidget(); parent != nullptr; parent = parent->parentWidget())
        if (auto* area = qobject_cast<QScrollArea*>(parent); area != nullptr && area->widget()->isAncestorOf(widget)) {
            const QPoint inside = widget->mapTo(area->widget(), at);
            area->ensureVisible(inside.x(), inside.y());
        }
    QTest::mouseClick(holder->windowHandle(), Qt::LeftButton, modifiers, widget->mapTo(holder, at));
    QTest::qWait(1);
}

void Studio::clickItem(const QString& viewName, int row, int column, Qt::KeyboardModifiers modifiers) {
    auto* view = find<QAbstractItemView>(viewName);
    const QModelIndex index = view->model()->index(row, column);
    view->scrollTo(index);
    click(view->viewport(), view->visualRect(index).center(), modifiers);
}

void Studio::clickTab(const QString& text) {
    QTest::qWait(20);
    for (QTabBar* tabs : top()->findChildren<QTabBar*>())
        for (int tab = 0; tabs->isVisible() && tab < tabs->count(); ++tab)
            if (tabs->tabText(tab) == text)
                return click(tabs, tabs->tabRect(tab).center());
    throw std::runtime_error("no tab " + text.toStdString());
}

void Studio::clickButton(const QString& text) {
    QTest::qWait(1);
    for (QAbstractButton* button : top()->findChildren<QAbstractButton*>())
        if (button->isVisible() && button->text().remove('&').startsWith(text))
            return click(button);
    throw std::runtime_error("no button " + text.toStdString());
}

void Studio::drag(QWidget* widget, QPoint from, QPoint to) {
    QWidget* holder = top();
    const QPoint start = widget->mapTo(holder, from);
    const QPoint end = widget->mapTo(holder, to);
    QTest::mousePress(holder->windowHandle(), Qt::LeftButton, {}, start);
    for (const QPoint point : {(start + end) / 2, end})
        QTest::mouseMove(holder->windowHandle(), point);
    QTest::mouseRelease(holder->windowHandle(), Qt::LeftButton, {}, end);
    QTest::qWait(1);
}

void Studio::press(int key, Qt::KeyboardModifiers modifiers) {
    QTest::keyClick(top()->windowHandle(), static_cast<Qt::Key>(key), modifiers);
    QTest::qWait(1);
}

void Studio::type(const QString& text) {
    for (const QChar letter : text)
        QTest::keyClick(top()->windowHandle(), letter.toLatin1());
}

void Studio::fill(const QString& name, const QString& text) {
    click(name);
    press(Qt::Key_A, Qt::ControlModifier);
    type(text);
    press(Qt::Key_Tab);
}

void Studio::goTo(const QString& page) {
    const auto* list = find<QListWidget>("navigation");
    clickItem("navigation", list->row(list->findItems(page, Qt::MatchExactly).at(0)));
}

void Studio::waitUntil(const std::function<bool()>& condition) {
    if (!QTest::qWaitFor(condition, 400'000))
        throw std::runtime_error("waited in vain");
}

void Studio::solveAndWait() {
    const auto before = document().result();
    press(Qt::Key_F5);
    if (!document().isSolving() && document().result() == before)
        throw std::runtime_error("no solve began: " + visibleText());
    waitUntil([&] { return !document().isSolving(); });
}

} // namespace mgs::ui
