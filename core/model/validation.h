#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Everything wrong or doubtful in a case whose profiles are bound. With no errors it is safe to schedule.
Issues validate(const Case& site);

/// Whether a Calendar can be made from it.
bool isValid(const Time& time);

} // namespace mgs
