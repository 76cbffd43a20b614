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

} // namespace

bool ProjectFiles::mayDiscard() {
    if (!document_.runningStudy().empty() &&
        ask(window_,
            document_.path().empty()
                ? phrase("A study is still running. Stop it? Its finished runs are kept only if you save the project.")
                : phrase("A study is still running. Stop it? Its finished runs are in the project, and it can be "
                         "resumed."),
            {qphrase("&Stop the study")}) != 0)
        return false;
    if (!document_.isModified())
        return true;
    const int answer =
        ask(window_, phrase("Save the changes to this project first?"), {qphrase("&Save"), qphrase("&Discard")});
    return answer == 1 || (answer == 0 && save());
}

bool ProjectFiles::startWith(Case site) {
    if (!mayDiscard())
        return false;
    document_.reset(std::move(site));
    return true;
}

/// Only a project is saved in place: a case file could not hold the results.
std::unique_ptr<OpenProject> ProjectFiles::openOrCopy(const std::string& path) try {
    return std::make_unique<OpenProject>(QFileInfo(qs(path)).absoluteFilePath().toStdString(),
                                         looksLikeProject(path) ? OpenProject::Access::Change
                                                                : OpenProject::Access::Read);
} catch (const BusyError& error) {
    return ask(window_, error.what(), {qphrase("&Open a copy")}) == 0
               ? std::make_unique<OpenProject>(path, OpenProject::Access::Copy)
               : nullptr;
}

bool ProjectFiles::open(const std::string& path) {
    if (!mayDiscard())
        return false;
    Issues notes;
    bool opened = false;
    attempt(window_, [&] {
        if (isSameFile(path, document_.path())) {
            document_.revert();
            opened = true;
        } else if (std::unique_ptr<OpenProject> project = openOrCopy(path)) {
            notes = project->notes();
            for (const ProjectCase& entry : project->contents().cases)
                notes.insert(notes.end(), entry.damage.begin(), entry.damage.end());
            document_.reset(std::move(project));
            opened = true;
        }
    });
    if (opened)
        remember(path);
    showNotes(window_, notes);
    return opened;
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
        const Issues notes = document_.saveAs(path);
        remember(path);
        showNotes(window_, notes);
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
               Project work = OpenProject(orphan->copy, OpenProject::Access::Copy).contents();
               // The copy lacks the runs that the original holds.
               std::unique_ptr<OpenProject> project;
               if (looksLikeProject(orphan->originalPath))
                   attempt(window_, [&] { project = openOrCopy(orphan->originalPath); });
               const bool changedSince = project && !orphan->wasMadeFrom(project->contents().cases);
               for (ProjectCase entry : changedSince ? project->contents().cases : std::vector<ProjectCase>()) {
                   entry.inputs.name = phrase("{} (as saved since)", entry.inputs.name);
                   work.cases.push_back(std::move(entry));
               }
               if (!project)
                   project = std::make_unique<OpenProject>(Project{work.cases});
               for (const Study& study : work.studies)
                   project->addStudy(study);
               autosave_.adopt(*orphan);
               document_.reset(std::move(project), work.cases);
               if (changedSince)
                   showNotes(window_,
                             {{Severity::Warning, phrase("{} has been changed since then. Its cases are listed after "
                                                         "the recovered ones; delete those that you do not need.",
                                                         orphan->originalPath)}});
           });
}

void ProjectFiles::importCase() {
    const std::string path = askOpenPath(window_, qphrase("Add cases from a file"), openFilter());
    Issues notes;
    if (!path.empty())
        attempt(window_, [&] {
            const OpenProject other(path, OpenProject::Access::Read);
            notes = other.notes();
            for (const ProjectCase& entry : other.contents().cases) {
                notes.insert(notes.end(), entry.damage.begin(), entry.damage.end());
                document_.addCase(entry.inputs, entry.result.load());
            }
        });
    showNotes(window_, notes);
}

void ProjectFiles::exportCase() {
    const std::string path = askSavePath(window_, qphrase("Export case file"), document_.current().name, "json");
    if (!path.empty())
        attempt(window_, [&] { showNotes(window_, writeFile(path, caseToJson(document_.current()))); });
}

void ProjectFiles::fillRecentMenu(QMenu& menu) {
    menu.clear();
    for (const QString& path : QSettings().value("recent").toStringList())
        menu.addAction(asMenuText(path.toStdString()), window_, [this, path] { open(path.toStdString()); });
    if (menu.isEmpty())
        menu.addAction(qphrase("No recent files"))->setEnabled(false);
}

} // namespace mgs::ui
