#pragma once

#include "core/scheduling/solve.h"

namespace mgs::ui {

/// Decides from a solve's reports whether it has a schedule and has stopped improving. Times are in seconds, from any
/// one origin.
class StallWatch {
public:
    static constexpr double patienceSeconds = 5;

    void note(const Progress& report, double seconds);
    bool hasStalled(double seconds) const;
    /// Of the best schedule; nothing while there is no bound.
    OptionalNumber gap() const;

private:
    Progress latest_;
    /// How things stood at the last noticeable gain. Small gains are measured from there, so they add up.
    Progress atLastGain_;
    double lastGainSeconds_ = 0;
};

} // namespace mgs::ui
