// A ratchet makes one month pay for the peak of another, so it is what still ties the periods of a peak search
// together.
#pragma once

#include "core/scheduling/budget.h"
#include "core/scheduling/long/peak_boxes.h"
#include "core/scheduling/long/peak_charges.h"

namespace mgs {

/// Tells each period what its peaks cost, such that the periods' bounds add up to a bound of the whole.
///
/// A ratcheted charge is the greatest of several amounts, each of which depends on one month's peak. It is therefore at
/// least any weighted mean of them, and each month can be given its part of that mean. The best weights are the duals
/// of a small linear problem, in which each month takes a mixture of its boxes.
void shareOutRatchets(const PeakCharges& charges, std::vector<PeakBoxes>& periods, Solver& solver,
                      const Budget& budget);

/// For each period, the peaks of one of its trials, such that no period could lower the whole cost by taking another.
std::vector<Values> cheapestPeaks(const PeakCharges& charges, const std::vector<PeakBoxes>& periods);

} // namespace mgs
