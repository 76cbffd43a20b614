// The reserve that a schedule holds. It is about electricity, and what stands behind a converter counts only as far as
// the converter could pass it.
#pragma once

#include "core/model/schedule.h"

namespace mgs {

struct ReserveLevel {
    double neededKw = 0;
    double heldKw = 0;
};
ReserveLevel reserveAt(const Case& site, const Schedule& schedule, int step);

/// The worst single loss of a running generator or a connection in service, and the headroom that is left beyond it.
/// Those that stand behind a converter are not among them.
struct SecurityMargin {
    double kw = infinity; ///< Infinite if there is nothing to lose.
    std::string asset{};
};
SecurityMargin securityMarginAt(const Case& site, const Schedule& schedule, int step);

} // namespace mgs
