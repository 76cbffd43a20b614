#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Gives the case another calendar, and fits every series to it by date. Nothing is lost: a profile keeps its source,
/// and an array that would lose anything becomes a profile.
void changeCalendar(Case& site, const Time& wanted);
/// The same for the step length and count alone. Throws InputError if they are out of range.
void retime(Case& site, int stepMinutes, int steps);
/// A warning for each profile in use that has been repeated, filled, or taken from another year. The case must be
/// well formed.
Issues standInWarnings(const Case& site);

} // namespace mgs
