#pragma once

#include "core/model/topology.h"

#include <memory>

namespace mgs {

/// Lossless flows for one pattern of open and closed lines. Each island's first bus takes any imbalance.
class DcFlow {
public:
    DcFlow(const Case& site, int step);
    ~DcFlow();

    const Islands& islands() const { return islands_; }
    Values flowsKw(const Values& injectionKw) const;
    /// The flow on a line for each kW injected at each bus.
    Values distributionFactors(int line) const;

private:
    struct Branch {
        int from;
        int to;
        double susceptance;
    };
    struct Factorisation;

    Values angles(Values injectionKw) const;

    Islands islands_;
    std::vector<Branch> branches_;
    std::unique_ptr<Factorisation> factorisation_;
};

/// One DcFlow for each step, shared between steps with the same lines closed.
std::vector<std::shared_ptr<const DcFlow>> dcFlowsByStep(const Case& site);

} // namespace mgs
