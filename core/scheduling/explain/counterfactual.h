// Counterfactual analysis: whether less would be shed without some limit, found by solving the hours around a step
// again.
#pragma once

#include "core/milp/process_solver.h"
#include "core/scheduling/exact/optimiser.h"
#include "core/scheduling/explain/lifting.h"
#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/result.h"

namespace mgs {

class Counterfactual {
public:
    /// The hours begin and end as they do in the result, which must be verified. Only the shedding of one form of
    /// energy is looked at.
    Counterfactual(const Result& result, int step, Carrier form, const std::function<bool()>& shouldStop = {});

    /// Whether less can be shed, at no more cost, with nothing lifted.
    bool isImprovable() const { return isImprovable_; }
    /// In the step itself and over all the hours. False too where the search ran out before it could tell.
    bool shedsLessWithout(const std::vector<Limit>& limits);

private:
    Plan solve(const Instance& part);

    Carrier form_;
    Span span_;
    int step_; ///< Within the span.
    Instance part_;
    Schedule actual_;
    std::function<bool()> shouldStop_;
    ProcessSolver solver_;
    double unservedKwh_ = 0; ///< The least that is known to be possible in the span with nothing lifted.
    bool isImprovable_ = false;
};

/// Adds a warning where load is shed for want of a dump load or a vent, because that is cheaper than a demand charge or
/// than fuel, or to meet a renewable share.
void warnOfAvoidableShedding(Result& result, const Budget& budget);

} // namespace mgs
