#pragma once

#include "ui/document/autosave.h"

#include <QMenu>

namespace mgs::ui {

/// Opening and saving for the window, with every question that goes with them.
class ProjectFiles {
public:
    ProjectFiles(Document& document, QWidget* window) : document_(document), window_(window), autosave_(document) {}

    /// Each returns whether it went through.
    bool mayDiscard();
    bool startWith(Case site);
    bool open(const std::string& path);
    bool askAndOpen();
    bool save();
    bool saveAs();
    bool offerRecovery();
    void importCase();
    void exportCase();
    void fillRecentMenu(QMenu& menu);

private:
    /// Null if the user gives up.
    std::unique_ptr<OpenProject> openOrCopy(const std::string& path);
    bool saveTo(const std::string& path);

    Document& document_;
    QWidget* window_;

    Autosave autosave_;
};

} // namespace mgs::ui
