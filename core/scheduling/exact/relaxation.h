#pragma once

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// The linear relaxation of a whole horizon: a schedule with fractional statuses, its prices, and a bound.
///
/// An AC network is relaxed to one node that may dump for free, which stands for its losses. The bound is then for
/// cost alone, and is left out for the other objectives.
Plan relaxWhole(const Case& site, Solver& solver, const Budget& budget);
/// A bound for a schedule that minimises emissions, among those that shed no more than it does.
double emissionsBound(const Case& site, const Schedule& schedule, Solver& solver, const Budget& budget);

/// Proof that an AC case has no schedule: it has none even as one node that may dump.
bool isInfeasibleWithoutNetwork(const Instance& site, Solver& solver, const Budget& budget);

/// Whether the objective ranks unserved energy, a quantity and cost in that order, instead of adding them up as money.
/// What the case minimises.
inline double objectiveOf(const Case& site, const Accounts& accounts) {
    if (site.settings.objective == Objective::Emissions)
        return accounts.emissionsKg;
    if (site.settings.objective == Objective::Losses && site.settings.network == NetworkModel::Ac)
        return accounts.lossesKwh;
    return accounts.netCost();
}

inline bool isRanked(const Case& site) {
    return site.settings.objective == Objective::Emissions || site.settings.objective == Objective::Losses;
}

} // namespace mgs
