#pragma once

#include "core/base/file_lock.h"
#include "core/project/project.h"
#include "core/studies/runner.h"

#include <mutex>

namespace mgs {

class Store;

/// The one owner of an open project, in the studio and in `mgs` alike: its lock, its file, and its studies' runs. Any
/// thread may use it. Whatever fails throws InputError and leaves the file whole.
class OpenProject {
public:
    enum class Access {
        Read,
        Copy,  ///< To read for a long time, whatever others do to the file.
        Change ///< Locks the file first, and keeps it locked.
    };

    /// One that has no file yet.
    explicit OpenProject(Project project);
    /// A project, a case file or a MATPOWER file. No result is read until it is asked for. To change a file that does
    /// not exist, give the cases to make it of.
    OpenProject(const std::string& path, Access access, double patienceSeconds = 0,
                std::vector<ProjectCase> orElse = {});

    /// Where save() writes; empty unless it was opened to change, or has been saved. It is the real path of the file
    /// that was locked, so it does not follow a symbolic link that is pointed elsewhere later.
    std::string path() const;
    /// What the reader had to leave out.
    const Issues& notes() const { return notes_; }
    /// The cases as they were last read or saved, and the studies as they are now.
    Project contents() const;
    std::vector<Study> studies() const;
    /// Reads the file again, and drops whatever was not saved.
    void revert();

    /// Saves these cases with the studies. Returns a note if a project that was in the way has been kept beside it.
    Issues save(std::vector<ProjectCase> cases);
    Issues saveAs(const std::string& path, std::vector<ProjectCase> cases);
    /// Writes a case file, which may be the one that was opened.
    Issues exportCase(const Case& site, const std::string& path) const;

    /// Adds a study, or the runs that the project's copy of it lacks. They are stored by storeStudies() or a save.
    void addStudy(const Study& study);
    void renameStudy(const std::string& id, const std::string& name);
    void removeStudy(const std::string& id);
    /// Stores the studies and runs that the file lacks, and leaves its cases as they are. Does nothing without a file.
    Issues storeStudies();
    bool hasUnstoredStudies() const;
    /// Makes a study's pending runs, and stores each as it ends. `onRun` then gets, on a worker thread, the run and
    /// what the user should know of its storing; it is first called with no run. A run that cannot be stored stays in
    /// memory, and is stored with a later one.
    void runStudy(const std::string& id, const Batch& batch, const SolveOptions& options,
                  const std::function<void(std::optional<int> run, const Issues&)>& onRun);
    /// Without the runs that its file holds: with that file, all that a recovery needs.
    std::vector<Study> studiesNotInFile() const;

private:
    void read(const std::string& path);
    Issues store(const Project& project, bool onlyStudies);
    Issues rewrite(const Project& project, const std::string& path, bool keepsOld);
    void changeStudies(const std::function<void(std::vector<Study>&)>& change);

    std::recursive_mutex writing_; ///< Held while the file is written, and taken before `mutex_`.
    mutable std::mutex mutex_;     ///< Held briefly, for the members below.
    std::unique_ptr<FileLock> lock_;
    std::shared_ptr<Store> store_;
    std::string path_;
    Project project_;
    Issues notes_;
    bool damaged_ = false;
    int changes_ = 0; ///< To the studies.
    int changesStored_ = 0;
};

/// What a file holds now.
inline Project loadProject(const std::string& path) {
    return OpenProject(path, OpenProject::Access::Read).contents();
}
/// Writes a copy of a project to a file that is the caller's own, such as a scratch file.
void saveProject(const Project& project, const std::string& path);

} // namespace mgs
