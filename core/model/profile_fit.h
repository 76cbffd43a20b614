#pragma once

#include "core/model/calendar.h"

namespace mgs {

/// Where a step's value comes from, from the best to the worst.
enum class Provenance { Own, OtherYear, Filled, Repeated, Missing };

struct ProfileFit {
    Values values; ///< The mean over each step, which conserves energy.
    std::vector<Provenance> provenance;
};

/// Where the source has nothing, it is taken from the same dates of another year, or else repeated. Without
/// `standsIn`, such a step is NaN. The time must be valid.
ProfileFit fitProfile(const ProfileSource& source, const Time& time, bool standsIn = true);

/// Values as they stand on a calendar.
DatedSeries datedBy(const Time& time, SharedValues values, DatedSeries::Role role = DatedSeries::Role::Data);
const DatedSeries& dataOf(const ProfileSource& source);
/// "8760 values of 60 min from 1 Jan 2025", on the clock of that zone.
std::string describe(const DatedSeries& series, const std::string& zone);
/// Whether they differ by no more than the rounding of a fit.
inline bool isSameValue(double left, double right) {
    return std::abs(left - right) <= 1e-9 * std::max(1.0, std::abs(left));
}

} // namespace mgs
