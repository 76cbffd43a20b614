#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// On a minimum bill, or with a net-metered surplus that will never be used, curtailing costs no more than not. This
/// then takes the renewables at the connection's bus, if the schedule stays valid and costs no more.
void useFreeRenewables(const Case& site, Schedule& schedule);

} // namespace mgs
