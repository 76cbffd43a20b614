// What fitting a metered load to the case's calendar has changed, which a bill would feel.
#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

/// Which of the two matter.
struct LoadDataConcerns {
    bool weekdays = true; ///< It is matched by month and day to a year with other weekdays.
    bool peaks = true;    ///< The case's steps are longer than its own, and average its peak away.
};

/// For one profile. The time must be valid.
Issues loadDataWarnings(const Case& site, const std::string& profile, LoadDataConcerns concerns = {});
/// For every load, as far as the case's prices depend on weekdays and peaks. The case must be well formed.
Issues billedLoadWarnings(const Case& site);

/// Whether a load on this bus is on the bill of some connection: one of its own, or an electric one for electricity.
bool isMetered(const Case& site, const std::string& bus);

} // namespace mgs
