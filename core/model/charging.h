// The sessions of a charging load, laid on the steps of a horizon.
#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// The vehicles of one row on one day, taken together.
struct ChargingSession {
    Span steps;
    /// For each of those steps: their power, times the share of the step for which they are plugged in. If the load is
    /// not managed, it is what they draw when left alone.
    Values mostKw;
    double kwh = 0; ///< What they need. If the horizon cuts the session, that is in proportion to its time inside.
    double vehicles = 0;
    /// Only in a window that ends before the session does: the part of `kwh` that can be left for later.
    double laterKwh = 0;

    bool meets(Span other) const { return steps.begin < other.end && other.begin < steps.end; }
    double mostKwAt(int step) const { return mostKw[step - steps.begin]; }
};
using ChargingSessions = std::vector<ChargingSession>;

/// In order of arrival. None for a load of another type.
ChargingSessions sessionsOf(const FlexibleLoad& load, const Time& time);

/// What a flexible load draws in each step when left alone: its demand, or full power from each vehicle's arrival.
Values usualDrawKw(const FlexibleLoad& load, const Time& time);

/// The sessions that some steps hold, counted from the first of those. `givenKwh` has, by position, what the sessions
/// that are under way have had already. One that goes on afterwards may leave for then what it could still take.
ChargingSessions sessionsWithin(const ChargingSessions& sessions, Span steps, const std::map<int, double>& givenKwh,
                                double stepHours);

/// Shares what the load draws among its sessions, as [session][step of the session]. As much as possible is placed,
/// within each session's power and need, and those that leave first are served first.
std::vector<Values> shareOutCharging(const ChargingSessions& sessions, const Values& drawnKw, double stepHours);
/// What the sessions then miss, each in its last step.
Values missedChargingKw(const ChargingSessions& sessions, const Values& drawnKw, double stepHours);

} // namespace mgs
