#pragma once

#include "core/base/issue.h"
#include "core/model/schedule.h"

namespace mgs {

/// A lossless schedule under the true AC power flow. Its sources run at unity power factor, and each island's
/// reference supplies the losses and the reactive power.
struct AcCheck {
    Case inputs;       ///< Switched to the AC model.
    Schedule schedule; ///< The same decisions, with true voltages, flows and losses.
    Issues findings;   ///< Voltages and loadings beyond their limits, and steps that do not converge.
};

AcCheck checkUnderAc(const Case& site, const Schedule& schedule);

} // namespace mgs
