#pragma once

#include "core/base/issue.h"
#include "core/exchange/table.h"
#include "core/exchange/value_text.h"

namespace mgs {

/// The plain figures by which a planner can tell that a series is what it should be.
struct Review {
    std::vector<Figure> figures;
    Values meanDay; ///< For each hour of the case's clock; empty if its steps are longer.
    Issues warnings;
};

/// Of a profile as the case now has it.
Review reviewProfile(const Case& site, const std::string& profile, const std::optional<FieldAddress>& target);

} // namespace mgs
