#pragma once

#include "core/scheduling/result.h"

#include <memory>

namespace mgs {

inline constexpr int projectFormatVersion = 1;

struct ProjectCase {
    Case inputs;
    std::shared_ptr<const Result> result{}; ///< May be of earlier inputs.
};

struct Project {
    std::vector<ProjectCase> cases;
};

/// Reads a `.mgs` file and checks its results again. Throws InputError; never changes what the file holds.
Project loadProject(const std::string& path);

/// Replaces the file in one step. Throws InputError, leaving any old file as it was.
void saveProject(const Project& project, const std::string& path);

/// Whether the file begins as a SQLite database does.
bool looksLikeProject(const std::string& path);

} // namespace mgs
