#pragma once

#include "core/studies/study_summary.h"

namespace mgs {

void summariseDesign(Summariser& out);

} // namespace mgs
