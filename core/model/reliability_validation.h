#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Of failure rates, secure reserve, backup and the limits on reliability.
void checkReliability(const Case& site, Issues& issues);

} // namespace mgs
