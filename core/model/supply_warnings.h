#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// What the sources of a well-formed case, taken together, cannot do or will not be asked to.
Issues supplyWarnings(const Case& site);

} // namespace mgs
