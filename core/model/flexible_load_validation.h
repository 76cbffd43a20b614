#pragma once

#include "core/model/findings.h"

namespace mgs {

inline bool hasHoursOfADay(const SessionRule& rule) {
    return std::min(rule.fromHour, rule.toHour) >= 0 && std::max(rule.fromHour, rule.toHour) <= 24;
}

void checkFlexibleLoad(const Case& site, const FlexibleLoad& load, const Findings& at);

} // namespace mgs
