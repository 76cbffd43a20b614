#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// Why one step of a schedule is as it is, read from the limits that the schedule touches.
struct Explanation {
    std::vector<std::string> prices;   ///< What sets the marginal price, for each group of buses that share one.
    std::vector<std::string> unserved; ///< What is shed, and what holds each source back.
    /// Of that shedding: capacity, ramp, min_down, run_limit, empty_store, saved_energy, line, voltage, reserve,
    /// outage, pin, no_source or cost.
    std::vector<std::string> causes;
    std::vector<std::string> limits; ///< The other limits that bind.

    /// The parts that have something to say, with their headings.
    std::vector<std::pair<std::string, std::vector<std::string>>> parts() const;
};

/// The result must have a schedule.
Explanation explainStep(const Result& result, int step);

} // namespace mgs
