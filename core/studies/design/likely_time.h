#pragma once

#include "core/studies/design/effort.h"

namespace mgs {

/// How long a design usually takes on one core, for each second that it takes on a machine of paceOfMachine() 1.
double likelySecondsOf(const Case& site, Purpose purpose);
/// This machine's time for a fixed piece of work, over that of the machine on which the times were fitted.
double paceOfMachine();

} // namespace mgs
