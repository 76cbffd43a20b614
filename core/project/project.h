#pragma once

#include "core/studies/study.h"

namespace mgs {

inline constexpr int projectFormatVersion = 1;

struct ProjectCase {
    Case inputs;
    std::shared_ptr<const Result> result{}; ///< May be of earlier inputs.
};

struct Project {
    std::vector<ProjectCase> cases;
    std::vector<Study> studies{};
};

/// Reads a `.mgs` file and checks its results again. Throws InputError; never changes what the file holds.
Project loadProject(const std::string& path);

/// Replaces the file in one step. Throws InputError, leaving any old file as it was.
void saveProject(const Project& project, const std::string& path);

/// Adds a study, if it is new, and its runs to a saved project in one transaction, leaving the rest as it is.
void storeRuns(const std::string& path, const Study& study);

/// Whether the file begins as a SQLite database does.
bool looksLikeProject(const std::string& path);

} // namespace mgs
