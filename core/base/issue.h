#pragma once

#include "core/base/basics.h"

#include <stdexcept>

namespace mgs {

enum class Severity { Error, Warning, Note };

/// Something a user should know, with enough of an address for the studio to jump to it.
struct Issue {
    Severity severity = Severity::Error;
    std::string message{};
    std::string section{};
    std::string asset{};
    std::string field{};
    std::optional<int> step{}; ///< From 0. Files and screens count from 1.
    bool operator==(const Issue&) const = default;
};

using Issues = std::vector<Issue>;

inline bool hasErrors(const Issues& issues) {
    return std::any_of(issues.begin(), issues.end(),
                       [](const Issue& issue) { return issue.severity == Severity::Error; });
}

/// What the user gave cannot be used. The message says where, why and what to do.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, Issues issues = {})
        : std::runtime_error(message), details(std::move(issues)) {}
    Issues details;
};

/// Throws the errors among `issues` as one InputError, each line led by `source` (usually a file name).
void throwIfErrors(const Issues& issues, const std::string& source = {});

} // namespace mgs
