#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// Why one step of a schedule is as it is, read from the limits that it touches.
struct Explanation {
    std::vector<std::string> prices;   ///< What sets the marginal price, for each group of buses that share one.
    std::vector<std::string> unserved; ///< What is shed, and what holds each source back.
    /// Of that shedding: the key of each Cause without which less is shed; or no_source, search, several or unknown.
    std::vector<std::string> causes;
    std::vector<std::string> units;  ///< Those that run for a by-product, or that one holds back.
    std::vector<std::string> limits; ///< The other limits that bind.

    /// The parts that have something to say, with their headings.
    std::vector<std::pair<std::string, std::vector<std::string>>> parts() const;
};

/// The result must have a schedule. Where the step sheds load, the hours around it are solved again several times.
Explanation explainStep(const Result& result, int step, const std::function<bool()>& shouldStop = {});

} // namespace mgs
