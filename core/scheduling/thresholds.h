#pragma once

/// The sizes below which the scheduling methods take a difference for none.
namespace mgs::thresholds {

/// More than floating-point arithmetic leaves over, and less than any real difference.
inline constexpr double roundOff = 1e-9;

/// The solver satisfies each row to 1e-7, so an amount that it returns is zero if it is within ten times that.
inline constexpr double solverNoise = 1e-6;

/// A watt and a watt-hour: less is not worth telling a user about, or solving again for.
inline constexpr double noticeableKw = 1e-3;
inline constexpr double noticeableKwh = 1e-3;

/// Two schedules whose ENS differs by less shed the same.
inline constexpr double sameEnsKwh = 1e-4;

/// A unit is on where its status is above this. The solver returns a binary only near 0 or 1.
inline constexpr double statusOn = 0.5;

} // namespace mgs::thresholds
