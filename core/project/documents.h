#pragma once

// Opening and saving by file name, whichever kind of file it is.

#include "core/project/project.h"

class QLockFile;

namespace mgs {

/// Marks a project as open, so that two programs do not overwrite each other's work. A dead holder's lock is void.
class ProjectLock {
public:
    /// Throws InputError if another holds it. Where no lock can be made, nothing can be saved either, so it passes.
    explicit ProjectLock(const std::string& path);
    ~ProjectLock();

private:
    std::unique_ptr<QLockFile> file_;
};

/// A project, a case file or a MATPOWER file. `notes` receives what a reader had to leave out.
Project openDocument(const std::string& path, Issues* notes = nullptr);

/// The position of the case with this name, or number from 1. An empty name means the first.
int findCase(const Project& project, const std::string& name, const std::string& path);
/// The last study with this number from 1, id or kind. An empty name means the last of all.
const Study& findStudy(const Project& project, const std::string& name, const std::string& path);

} // namespace mgs
