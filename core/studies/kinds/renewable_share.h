#pragma once

#include "core/studies/study.h"

namespace mgs {

enum class ShareMethod { Convert, AddByCapacity, AddByDemand, Require, Design };

struct ShareStudy {
    ShareMethod method = ShareMethod::Convert;
    Values shares;
    std::vector<std::string> units; ///< To convert, in this order.
    Technology technology = Technology::Pv;
    std::string bus;
    /// The renewable whose weather and costs the added plant shares; if empty, a synthetic series is used.
    std::string like;
    double storageHours = 0;   ///< kWh of storage added for each kW of plant.
    std::string storageLike{}; ///< The store whose make the added one has; if empty, it has a new store's values.

    static const StudyKind& kind();
};

/// Rated generating capacity, without blocks of load shedding.
struct Fleet {
    double conventionalKw = 0;
    double renewableKw = 0;
    double totalKw() const { return conventionalKw + renewableKw; }
};
Fleet fleetOf(const Case& site);

/// Settings that work for this case: the dearest units first, and six shares that the method can reach.
ShareStudy suggestShareStudy(const Case& base, ShareMethod method);
/// The least and the most that the study's method can reach.
std::pair<double, double> reachableShares(const ShareStudy& study, const Case& base);

} // namespace mgs
