#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// A one-step AC case from a MATPOWER file. Each reference bus becomes a grid connection. `notes` says what was left
/// out.
Case caseFromMatpower(std::string_view bytes, const std::string& source, Issues& notes);

} // namespace mgs
