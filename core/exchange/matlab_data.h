#pragma once

#include "core/model/fields.h"

namespace mgs {

/// The numbers that a MATPOWER file assigns to its struct. Nothing is executed: literals are read, and so is the
/// plain arithmetic on whole columns with which such files convert their units.
struct MatlabData {
    std::map<std::string, Rows> members; ///< A scalar is one row of one.
    std::vector<std::string> skipped;    ///< Members and statements that were not read.
};

/// Throws InputError, with a line number, if a statement that is not understood would change a wanted member.
MatlabData readMatlabData(std::string_view text, const std::vector<std::string>& wanted);

} // namespace mgs
