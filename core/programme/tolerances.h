// The tolerances that several parts of the programme share.
#pragma once

namespace mgs {

/// Costs that differ by less than this are the same. It can be absolute because each step's cost to go is shifted so
/// that its least value is zero.
inline constexpr double costNoise = 1e-10;
/// Choices whose costs differ by less than this are ties, which a preference decides. It stands clear of the noise.
inline constexpr double tieCost = 10 * costNoise;

/// What rounding leaves of a sum of powers that should be zero.
inline constexpr double powerNoiseKw = 1e-9;
/// A flow within this of a limit is at the limit, as far as prices go. It is the last digit that a schedule shows.
inline constexpr double nearLimitKw = 1e-6;

/// The resolution in stored energy, given the margin by which the store's limits are widened. It is a small part of
/// the margin, so that dropping a sliver of a function cannot close a path that only just fits.
inline double energyGrainKwh(double marginKwh) {
    return marginKwh / 16;
}

} // namespace mgs
