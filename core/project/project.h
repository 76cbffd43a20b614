#pragma once

#include "core/studies/study.h"

namespace mgs {

inline constexpr int projectFormatVersion = 3;

struct ProjectCase {
    Case inputs;
    KeptResult result{}; ///< May be of earlier inputs.
    Issues damage{};     ///< Inputs that were not read back as they were saved, and that the user has yet to check.
};

struct Project {
    std::vector<ProjectCase> cases;
    std::vector<Study> studies{};
};

/// The position of the case with this name, or number from 1. An empty name means the first.
int findCase(const Project& project, const std::string& name, const std::string& path);
/// The last study with this number from 1, name, id or kind. An empty name means the last of all.
const Study& findStudy(const Project& project, const std::string& name, const std::string& path);

} // namespace mgs
