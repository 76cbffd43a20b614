#pragma once

#include "core/exchange/json.h"
#include "core/studies/study.h"

namespace mgs {

/// What `mgs study --json` prints. A run that has not been made has the status "pending".
Json studyToJson(const Study& study);

} // namespace mgs
