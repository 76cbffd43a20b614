#pragma once

#include "ui/shell/project_files.h"

#include <QListWidget>
#include <QMainWindow>
#include <QSplitter>
#include <QStackedWidget>

namespace mgs::ui {

class MainWindow : public QMainWindow {
public:
    MainWindow();
    ~MainWindow() override;

    Document& document() { return document_; }
    ProjectFiles& files() { return files_; }
    /// By a page's key, or by the key of a section that it holds.
    void showPage(const std::string& key);

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    // main_window.cpp
    QWidget* makeSidebar();
    void makePages();
    void addPage(const std::string& key, const QString& title, const std::vector<QWidget*>& tabs);
    void jumpTo(const Issue& issue);
    /// The same, but it stays where the place can already be seen.
    void reveal(const Issue& place);
    void refreshChrome();
    /// The page of converters is listed only while the case has one, or while it is on show.
    void refreshNavigation();
    void solveOrCancel();
    /// On the study on show, or else on the current case, which is solved first if need be.
    void report();
    /// Takes what is still being typed in a field.
    void commitTyping();
    /// Returns false if the file is not a URDB tariff.
    bool importTariff(const std::string& path);

    // main_menus.cpp
    QAction* command(QMenu* menu, const std::string& iconName, const QString& text, const QKeySequence& keys,
                     const std::function<void()>& run);
    void makeMenus();
    void makeAddMenu();
    void makeCaseMenu();
    void makeViewAndHelpMenus();
    void makeStatusBar();

    Document document_;
    ProjectFiles files_;
    std::vector<std::string> pageKeys_;
    bool reportWhenSolved_ = false;
    QListWidget* cases_ = nullptr;
    QListWidget* navigation_ = nullptr;
    QStackedWidget* pages_ = nullptr;
    QSplitter* across_ = nullptr;
    QToolBar* toolbar_ = nullptr;
    QMenu* caseMenu_ = nullptr;
    class SelectionForm* form_ = nullptr;
    class SettingsPage* settings_ = nullptr;
    class ProblemsPanel* problems_ = nullptr;
    class DesignPage* design_ = nullptr;
    class StudiesPage* studies_ = nullptr;
};

} // namespace mgs::ui
