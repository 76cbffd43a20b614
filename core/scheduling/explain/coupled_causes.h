// Causes of infeasibility that lie in what a unit must give to, or take from, another bus. The elastic model has no
// breach for these, so each is found by changing the case and diagnosing it again.
#pragma once

#include "core/base/issue.h"
#include "core/model/instance.h"

namespace mgs {

/// What an elastic model says of a case.
struct ElasticVerdict {
    bool isSolved = false;     ///< It has a schedule, with these breaches.
    bool isImpossible = false; ///< It is proven to have none, whatever is breached.
    Issues breaches{};

    bool isFeasible() const { return isSolved && breaches.empty(); }
};
using ElasticSolve = std::function<ElasticVerdict(const Instance&)>;

/// The verdict's breaches, after the buses that need a vent, or else the units that are forced on in vain.
Issues withCoupledCauses(const Instance& site, const ElasticVerdict& verdict, const ElasticSolve& solveElastic);

} // namespace mgs
