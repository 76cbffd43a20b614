#include "ui/editors/settings_page.h"
#include "ui/shell/examples.h"
#include "ui/shell/help_window.h"
#include "ui/shell/main_window.h"
#include "ui/shell/problems_panel.h"
#include "ui/style/widgets.h"
#include "ui/wizards/import_wizard.h"
#include "ui/wizards/new_case_wizard.h"
#include "ui/wizards/preset_dialog.h"

#include <QMenuBar>
#include <QProgressBar>
#include <QSettings>
#include <QStatusBar>
#include <QToolBar>

namespace mgs::ui {

QAction* MainWindow::command(QMenu* menu, const std::string& iconName, const QString& text, const QKeySequence& keys,
                             const std::function<void()>& run) {
    QAction* action = menu->addAction(text, keys, this, [this, run] {
        commitTyping();
        run();
    });
    if (!iconName.empty())
        action->setIcon(icon(iconName));
    action->setObjectName(qs(iconName));
    return action;
}

void MainWindow::makeMenus() {
    toolbar_ = addToolBar(qphrase("Main"));
    toolbar_->setMovable(false);
    toolbar_->setIconSize({18, 18});
    toolbar_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    setContextMenuPolicy(Qt::NoContextMenu);

    QMenu* file = menuBar()->addMenu(qphrase("&File"));
    toolbar_->addAction(command(file, "new", qphrase("&New…"), QKeySequence::New, [this] {
        if (const auto made = askNewCase(this); made && files_.startWith(*made))
            showPage("diagram");
    }));
    toolbar_->addAction(command(file, "open", qphrase("&Open…"), QKeySequence::Open, [this] { files_.askAndOpen(); }));
    QMenu* recent = file->addMenu(qphrase("Open &recent"));
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { files_.fillRecentMenu(*recent); });
    QAction* examples = command(file, "examples", qphrase("&Examples…"), Qt::CTRL | Qt::Key_E, [this] {
        if (const auto example = chooseExample(this); example && files_.startWith(*example))
            showPage("overview");
    });
    file->addSeparator();
    toolbar_->addAction(command(file, "save", qphrase("&Save"), QKeySequence::Save, [this] { files_.save(); }));
    toolbar_->addAction(examples);
    command(file, "", qphrase("Save &as…"), Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { files_.saveAs(); });
    file->addSeparator();
    QAction* import = command(file, "import", qphrase("&Import data…"), Qt::CTRL | Qt::Key_I,
                              [this] { importFromFile(document_, {}, this); });
    QAction* reporter = command(file, "report", qphrase("Re&port…"), Qt::CTRL | Qt::Key_R, [this] { report(); });
    command(file, "export", qphrase("Export &case file (JSON)…"), {}, [this] { files_.exportCase(); });
    file->addSeparator();
    command(file, "", qphrase("&Quit"), Qt::CTRL | Qt::Key_Q, [this] { close(); });

    QMenu* edit = menuBar()->addMenu(qphrase("&Edit"));
    toolbar_->addSeparator();
    for (const bool undo : {true, false}) {
        QAction* action = undo ? document_.undoStack().createUndoAction(this, qphrase("&Undo"))
                               : document_.undoStack().createRedoAction(this, qphrase("&Redo"));
        action->setShortcuts(undo ? QList<QKeySequence>{Qt::CTRL | Qt::Key_Z}
                                  : QList<QKeySequence>{Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
        action->setIcon(icon(undo ? "undo" : "redo"));
        action->setIconText(undo ? qphrase("Undo") : qphrase("Redo"));
        edit->addAction(action);
        toolbar_->addAction(action);
    }
    edit->addSeparator();
    command(edit, "", qphrase("&Paste a series…"), Qt::CTRL | Qt::SHIFT | Qt::Key_V,
            [this] { importFromClipboard(document_, {}, this); });
    toolbar_->addSeparator();
    makeAddMenu();
    toolbar_->addActions({import, reporter});
    makeCaseMenu();
    makeViewAndHelpMenus();
}

void MainWindow::makeAddMenu() {
    QMenu* menu = menuBar()->addMenu(qphrase("&Add"));
    std::map<PresetFamily, QMenu*> families;
    for (const Preset& preset : allPresets()) {
        QMenu*& family = families[preset.family];
        if (family == nullptr)
            family = menu->addMenu(qs(labelOf(preset.family)));
        command(family, "", qs(preset.label) + "…", {}, [this, &preset] {
            if (const std::optional<PresetOutcome> added = askAndAddPreset(document_, preset, this))
                reveal({.section = added->section, .asset = added->asset});
        });
    }
    menu->addSeparator();
    command(menu, "", qphrase("Another kind of &converter"), {}, [this] { showPage("converters"); });
    QToolButton* button = toolButton("add", qphrase("Add"), "addMenu", {});
    button->setIconSize(toolbar_->iconSize());
    button->setFocusPolicy(Qt::NoFocus);
    button->setMenu(menu);
    // A dialog that opens from the menu would keep the button from hearing that the pointer has left it.
    connect(menu, &QMenu::aboutToHide, button, [button] { button->setAttribute(Qt::WA_UnderMouse, false); });
    toolbar_->addWidget(button);
}

void MainWindow::makeCaseMenu() {
    caseMenu_ = menuBar()->addMenu(qphrase("&Case"));
    QAction* solve = command(caseMenu_, "solve", qphrase("&Solve"), Qt::Key_F5, [this] { solveOrCancel(); });
    caseMenu_->addSeparator();
    command(caseMenu_, "add", qphrase("&New case…"), {}, [this] {
        if (const auto made = askNewCase(this))
            document_.addCase(*made);
    });
    command(caseMenu_, "duplicate", qphrase("&Duplicate case"), {},
            [this] { document_.addCase(document_.current(), document_.result()); });
    command(caseMenu_, "import", qphrase("&Add from a file…"), {}, [this] { files_.importCase(); });
    command(caseMenu_, "", qphrase("Add an &example…"), {}, [this] {
        if (const auto example = chooseExample(this))
            document_.addCase(*example);
    });
    command(caseMenu_, "", qphrase("&Rename case"), {}, [this] { jumpTo({.section = "case", .field = "name"}); });
    QAction* remove =
        command(caseMenu_, "remove", qphrase("De&lete case"), {}, [this] { document_.removeCurrentCase(); });
    connect(caseMenu_, &QMenu::aboutToShow, this, [this, remove] { remove->setEnabled(document_.caseCount() > 1); });

    auto* spacer = new QWidget;
    spacer->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    toolbar_->addWidget(spacer);
    QPushButton* button = pushButton(
        {}, "solveButton", [solve] { solve->trigger(); }, true);
    button->setMinimumWidth(124);
    toolbar_->addWidget(button);
    const auto relabel = [this, solve, button] {
        solve->setText(document_.isSolving() ? qphrase("&Cancel solve") : qphrase("&Solve"));
        button->setText(document_.isSolving() ? qphrase("Cancel (F5)") : qphrase("Solve (F5)"));
    };
    connect(&document_, &Document::solvingChanged, this, relabel);
    relabel();
}

void MainWindow::makeViewAndHelpMenus() {
    QMenu* view = menuBar()->addMenu(qphrase("&View"));
    command(view, "results", qphrase("&Results"), Qt::CTRL | Qt::Key_0, [this] { showPage("results"); });
    command(view, "studies", qphrase("&Studies"), Qt::Key_F6, [this] { showPage("studies"); });
    command(view, "warning", qphrase("&Problems and log"), Qt::Key_F8,
            [this] { problems_->setVisible(problems_->isHidden()); });
    QAction* dark = command(view, "", qphrase("&Dark theme"), {}, [] {
        applyTheme(!currentTheme().dark);
        QSettings().setValue("dark", currentTheme().dark);
    });
    dark->setObjectName("darkTheme");
    dark->setCheckable(true);
    dark->setChecked(currentTheme().dark);

    QMenu* help = menuBar()->addMenu(qphrase("&Help"));
    command(help, "help", qphrase("&Help for this page"), Qt::Key_F1,
            [this] { showHelp(this, helpPageFor(pageKeys_[pages_->currentIndex()])); });
    command(help, "", qphrase("&Tutorial"), {}, [this] { showHelp(this, "tutorial.md"); });
    command(help, "", qphrase("&About"), {}, [this] { showAbout(this); });
}

void MainWindow::makeStatusBar() {
    QLabel* status = plainLabel({}, "muted");
    status->setObjectName("status");
    status->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    status->setContentsMargins(8, 0, 0, 0);
    auto* bar = new QProgressBar;
    bar->setFixedWidth(160);
    bar->setTextVisible(false);
    QToolButton* count = toolButton("good", qphrase("No problems"), "problemCount",
                                    [this] { problems_->setVisible(problems_->isHidden()); });
    statusBar()->addWidget(status, 1);
    statusBar()->addPermanentWidget(bar);
    statusBar()->addPermanentWidget(count);
    statusBar()->setSizeGripEnabled(false);
    bar->hide();
    for (const auto signal : {&Document::logged, &Document::warned})
        connect(&document_, signal, status, &QLabel::setText);
    connect(&document_, &Document::solvingChanged, this, [this, bar] {
        bar->setRange(0, 0);
        bar->setVisible(document_.isSolving());
    });
    connect(&document_, &Document::progressed, this, [status, bar](const Progress& progress) {
        status->setText(qphrase("Solving: {}", describe(progress)));
        bar->setRange(0, progress.fraction ? 1000 : 0);
        bar->setValue(static_cast<int>(1000 * progress.fraction.value_or(0)));
    });
    for (const auto signal : {&Document::inputsChanged, &Document::resultChanged})
        connect(&document_, signal, this, [this, count] {
            const Issues& issues = problems_->issues();
            count->setText(issues.empty() ? qphrase("No problems") : qphrase("Problems: {}", issues.size()));
            count->setIcon(issues.empty()      ? icon("good", &Theme::good)
                           : hasErrors(issues) ? icon("error", &Theme::danger)
                                               : icon("warning", &Theme::warning));
        });
    connect(&document_, &Document::inputsChanged, status, &QLabel::clear);
}

} // namespace mgs::ui
