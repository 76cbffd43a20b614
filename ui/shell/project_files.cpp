#include "ui/shell/project_files.h"

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "ui/style/widgets.h"

#include <QFileInfo>
#include <QSettings>

namespace mgs::ui {
namespace {

QString openFilter() {
    return qphrase("Projects, cases and MATPOWER files") + " (*.mgs *.json *.m)";
}

void remember(const std::string& path) {
    QStringList recent = QSettings().value("recent").toStringList();
    const QString absolute = QFileInfo(qs(path)).absoluteFilePath();
    recent.removeAll(absolute);
    recent.prepend(absolute);
    QSettings().setValue("recent", recent.mid(0, 10));
}

bool isSameFile(const std::string& left, const std::string& right) {
    return !right.empty() && QFileInfo(qs(left)) == QFileInfo(qs(right));
}

} // namespace

bool ProjectFiles::mayDiscard() {
    if (!document_.isModified())
        return true;
    const int answer =
        ask(window_, phrase("Save the changes to this project first?"), {qphrase("&Save"), qphrase("&Discard")});
    return answer == 1 || (answer == 0 && save());
}

bool ProjectFiles::startWith(Case site) {
    if (!mayDiscard())
        return false;
    document_.reset({.cases = {{std::move(site)}}}, {});
    lock_.reset();
    return true;
}

bool ProjectFiles::open(const std::string& path) {
    if (!mayDiscard())
        return false;
    Project project;
    Issues notes;
    if (!attempt(window_, [&] { project = openDocument(path, &notes); }))
        return false;
    // Only a project is saved in place: a case file could not hold the results.
    std::string home = looksLikeProject(path) ? QFileInfo(qs(path)).absoluteFilePath().toStdString() : "";
    try {
        if (!isSameFile(path, document_.path()))
            lock_ = home.empty() ? nullptr : std::make_unique<ProjectLock>(home);
    } catch (const InputError& error) {
        if (ask(window_, error.what(), {qphrase("&Open a copy")}) != 0)
            return false;
        home.clear();
        lock_.reset();
    }
    document_.reset(std::move(project), home);
    remember(path);
    showNotes(window_, notes);
    return true;
}

bool ProjectFiles::askAndOpen() {
    const std::string path = askOpenPath(window_, qphrase("Open"), openFilter());
    return !path.empty() && open(path);
}

bool ProjectFiles::save() {
    return document_.path().empty() ? saveAs() : saveTo(document_.path());
}

bool ProjectFiles::saveAs() {
    const std::string path =
        askSavePath(window_, qphrase("Save project"),
                    document_.path().empty() ? document_.current().name : stemOf(document_.path()), "mgs");
    return !path.empty() && saveTo(extensionOf(path) == "mgs" ? path : path + ".mgs");
}

bool ProjectFiles::saveTo(const std::string& path) {
    return attempt(window_, [&] {
        auto lock = isSameFile(path, document_.path()) ? nullptr : std::make_unique<ProjectLock>(path);
        saveProject(document_.project(), path);
        if (lock)
            lock_ = std::move(lock);
        document_.markSaved(path);
        remember(path);
    });
}

bool ProjectFiles::offerRecovery() {
    const auto orphan = Autosave::findOrphan();
    if (!orphan)
        return false;
    const std::string when = QFileInfo(qs(orphan->copy)).lastModified().toString("yyyy-MM-dd HH:mm").toStdString();
    const std::string what = orphan->originalPath.empty() ? phrase("an unsaved project") : orphan->originalPath;
    const int answer =
        ask(window_, phrase("The studio did not close properly. Recover your work on {} from {}?", what, when),
            {qphrase("&Recover"), qphrase("&Discard")});
    if (answer == 1)
        Autosave::discard(orphan->copy);
    return answer == 0 && attempt(window_, [&] {
               Project project = loadProject(orphan->copy);
               std::string home = orphan->originalPath;
               try {
                   lock_ = home.empty() ? nullptr : std::make_unique<ProjectLock>(home);
               } catch (const InputError&) {
                   home.clear();
               }
               autosave_.adopt(*orphan);
               document_.reset(std::move(project), home, true);
           });
}

void ProjectFiles::importCase() {
    const std::string path = askOpenPath(window_, qphrase("Add cases from a file"), openFilter());
    Issues notes;
    if (!path.empty())
        attempt(window_, [&] {
            for (ProjectCase& entry : openDocument(path, &notes).cases)
                document_.addCase(std::move(entry.inputs), entry.result);
        });
    showNotes(window_, notes);
}

void ProjectFiles::exportCase() {
    const std::string path = askSavePath(window_, qphrase("Export case file"), document_.current().name, "json");
    if (!path.empty())
        attempt(window_, [&] { writeFile(path, caseToJson(document_.current())); });
}

void ProjectFiles::fillRecentMenu(QMenu& menu) {
    menu.clear();
    for (const QString& path : QSettings().value("recent").toStringList())
        menu.addAction(asMenuText(path.toStdString()), window_, [this, path] { open(path.toStdString()); });
    if (menu.isEmpty())
        menu.addAction(qphrase("No recent files"))->setEnabled(false);
}

} // namespace mgs::ui
