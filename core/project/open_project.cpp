#include "core/project/open_project.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/exchange/matpower.h"
#include "core/project/store.h"

namespace mgs {

namespace {

Issues writeWhole(const Project& project, const std::string& path, Replacing old, Store::Placements& placements) {
    Database::refuseNewer(path);
    const auto write = [&](const std::string& scratchPath) {
        placements = Store(scratchPath, Database::Empty()).write(project);
    };
    return replaceFile(path, write, old);
}

} // namespace

void saveProject(const Project& project, const std::string& path) {
    Store::Placements unused;
    writeWhole(project, path, Replacing::OwnFile, unused);
}

OpenProject::OpenProject(Project project) : project_(std::move(project)) {}

OpenProject::OpenProject(const std::string& path, Access access, double patienceSeconds,
                         std::vector<ProjectCase> orElse) {
    if (access == Access::Change) {
        lock_ = std::make_unique<FileLock>(path, patienceSeconds);
        path_ = realPathOf(path);
    }
    if (!orElse.empty() && !fileExists(path)) {
        save(std::move(orElse));
        return;
    }
    read(path);
    if (access == Access::Copy && store_)
        try {
            store_->database().detach();
        } catch (const InputError&) {
            throw;
        } catch (const std::exception& error) {
            throw InputError(phrase("{}: no working copy can be made ({}). Free some space in the temporary folder.",
                                    path, error.what()));
        }
}

void OpenProject::read(const std::string& path) {
    Issues notes;
    Project project;
    std::shared_ptr<Store> store;
    if (!looksLikeProject(path) && extensionOf(path) != "mgs") {
        project.cases.push_back({extensionOf(path) == "m" ? caseFromMatpower(readFile(path), path, notes)
                                                          : caseFromJson(readFile(path), path)});
    } else {
        try {
            store = std::make_shared<Store>(path);
            project = store->read(notes);
        } catch (const InputError&) {
            throw;
        } catch (const std::exception& error) {
            throw InputError(phrase("{}: the project is damaged ({}). It was left untouched. Restore a copy of it.",
                                    path, excerpt(error.what())));
        }
    }
    const std::lock_guard lock(mutex_);
    damaged_ = store && !notes.empty();
    store_ = std::move(store);
    project_ = std::move(project);
    notes_ = std::move(notes);
    changesStored_ = changes_;
}

void OpenProject::revert() {
    const std::lock_guard writing(writing_);
    read(path_);
}

std::string OpenProject::path() const {
    const std::lock_guard lock(mutex_);
    return path_;
}

Project OpenProject::contents() const {
    const std::lock_guard lock(mutex_);
    return project_;
}

std::vector<Study> OpenProject::studies() const {
    const std::lock_guard lock(mutex_);
    return project_.studies;
}

Issues OpenProject::rewrite(const Project& project, const std::string& path, bool keepsOld) {
    Store::Placements placements;
    Issues notes = writeWhole(project, path, keepsOld ? Replacing::OwnFileAndKeepIt : Replacing::OwnFile, placements);
    store_ = std::make_shared<Store>(path);
    store_->shelve(placements);
    damaged_ = false;
    return notes;
}

/// In place where that works, since a project may hold gigabytes of runs. Otherwise a new file takes its place, which
/// also gets round a reader that will not let go.
Issues OpenProject::store(const Project& project, bool onlyStudies) {
    bool keepsOld = damaged_ || !store_;
    try {
        keepsOld = keepsOld || !store_->database().isUndisturbed();
        if (!keepsOld && store_->database().version() == projectFormatVersion && !isReadOnly(path_)) {
            store_->shelve(onlyStudies ? store_->add(project.studies) : store_->write(project));
            return {};
        }
    } catch (const std::exception&) {
        // If the cause is still there, rewriting meets it too and reports it.
    }
    return rewrite(project, path_, keepsOld);
}

Issues OpenProject::save(std::vector<ProjectCase> cases) {
    return saveAs(path(), std::move(cases));
}

Issues OpenProject::saveAs(const std::string& path, std::vector<ProjectCase> cases) {
    const std::lock_guard writing(writing_);
    std::unique_lock lock(mutex_);
    Project project{std::move(cases), project_.studies};
    const int changes = changes_;
    lock.unlock();
    auto fileLock = isSameFile(path, path_) ? nullptr : std::make_unique<FileLock>(path);
    Issues notes = fileLock ? rewrite(project, path, true) : store(project, false);
    lock.lock();
    if (fileLock) {
        lock_ = std::move(fileLock);
        path_ = realPathOf(path);
    }
    project_.cases = std::move(project.cases);
    changesStored_ = changes;
    return notes;
}

Issues OpenProject::exportCase(const Case& site, const std::string& path) const {
    const bool own = isSameFile(path, this->path()) && !looksLikeProject(path);
    return writeFile(path, caseToJson(site), own ? Replacing::OwnFile : Replacing::Anything);
}

void OpenProject::changeStudies(const std::function<void(std::vector<Study>&)>& change) {
    const std::lock_guard lock(mutex_);
    change(project_.studies);
    ++changes_;
}

void OpenProject::addStudy(const Study& study) {
    const std::vector<Study> before = studies();
    const int known = indexOfId(before, study.id);
    Study merged = known < 0 ? study : before[known];
    mergeRuns(merged, study);
    merged.name = study.name.empty() ? merged.name : study.name;
    // Printing a finished study must not write to its file.
    if (known >= 0 && merged.runs == before[known].runs && merged.name == before[known].name)
        return;
    changeStudies([&](std::vector<Study>& all) {
        if (const int at = indexOfId(all, study.id); at >= 0)
            all[at] = merged;
        else
            all.push_back(merged);
    });
}

void OpenProject::renameStudy(const std::string& id, const std::string& name) {
    changeStudies([&](std::vector<Study>& studies) { studies.at(indexOfId(studies, id)).name = name; });
}

void OpenProject::removeStudy(const std::string& id) {
    changeStudies([&](std::vector<Study>& studies) {
        std::erase_if(studies, [&](const Study& study) { return study.id == id; });
    });
}

Issues OpenProject::storeStudies() {
    const std::lock_guard writing(writing_);
    std::unique_lock lock(mutex_);
    if (path_.empty() || changes_ == changesStored_)
        return {};
    const Project project = project_;
    const int changes = changes_;
    lock.unlock();
    Issues notes = store(project, true);
    lock.lock();
    changesStored_ = changes;
    return notes;
}

bool OpenProject::hasUnstoredStudies() const {
    const std::lock_guard lock(mutex_);
    return changes_ != changesStored_;
}

void OpenProject::runStudy(const std::string& id, const Batch& batch, const SolveOptions& options,
                           const std::function<void(std::optional<int> run, const Issues&)>& onRun) {
    const auto keep = [&](std::optional<int> run) {
        Issues notes;
        try {
            notes = storeStudies();
        } catch (const std::exception& error) {
            notes = {{Severity::Warning,
                      phrase("The study goes on, but its latest runs are not stored yet. {}", error.what())}};
        }
        onRun(run, notes);
    };
    const std::vector<Study> all = studies();
    const Study& study = all.at(indexOfId(all, id));
    for (const auto& [run, kept] : study.runs)
        if (!options.shouldStop || !options.shouldStop())
            kept.inspect();
    keep({});
    mgs::runStudy(study, batch, options, [&](int run, const std::shared_ptr<const Result>& result) {
        changeStudies([&](std::vector<Study>& studies) {
            if (const int at = indexOfId(studies, id); at >= 0)
                studies[at].runs[run] = result;
        });
        keep(run);
    });
}

std::vector<Study> OpenProject::studiesNotInFile() const {
    std::vector<Study> all = studies();
    for (Study& study : all)
        std::erase_if(study.runs,
                      [hasFile = !path().empty()](const auto& run) { return hasFile && run.second.shelf(); });
    return all;
}

} // namespace mgs
