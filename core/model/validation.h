#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Everything wrong or doubtful in a case whose profiles are bound. With no errors it is safe to schedule.
Issues validate(const Case& site);

/// Whether its calendar, series and references hold together, so that a schedule of it can be checked and shown
/// whatever else validate() dislikes.
bool isWellFormed(const Case& site);
/// Whether a Calendar can be made from it.
bool isValid(const Time& time);

} // namespace mgs
