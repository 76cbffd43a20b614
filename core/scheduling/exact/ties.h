#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// On a minimum bill, or with a net-metered surplus that will never be used, curtailing costs no more than not. This
/// then takes the renewables at the connection's bus, if the schedule stays valid and costs no more.
void useFreeRenewables(const Case& site, Schedule& schedule);

/// A cyclic store with no self-discharge costs the same at any level that leaves room for its swing. This takes the
/// highest, as an operator would, since it is the one that lasts longest in an outage.
void keepCyclicStoresFull(const Case& site, Schedule& schedule);

} // namespace mgs
