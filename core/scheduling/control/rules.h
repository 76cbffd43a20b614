#pragma once

#include "core/model/features.h"
#include "core/scheduling/result.h"

namespace mgs {

/// Operates the case by its controller's rule, one step at a time and with no foresight. The result has no bound.
void operateByRule(Result& result, const Features& features);

} // namespace mgs
