#pragma once

#include "core/studies/study.h"

namespace mgs {

/// All microgrids tied together first, then each alone.
struct NetworkedStudy {
    static const StudyKind& kind();
};

/// In the order of their first buses.
std::vector<std::string> microgridNames(const Case& site);

/// One microgrid's part in the tied schedule.
struct MicrogridShare {
    double ownCost = 0;  ///< Of its own assets and shed load.
    double payments = 0; ///< To its neighbours, at the mean of the marginal prices at each tie's ends.
    double unservedKwh = 0;
    Values importKw; ///< Over its ties; negative is export.
};
MicrogridShare shareOf(const Result& tied, const std::string& name);

} // namespace mgs
