#pragma once

#include "core/formulation/model.h"
#include "core/formulation/shadow_prices.h"
#include "core/scheduling/budget.h"
#include "core/verification/accounts.h"

namespace mgs {

/// What a search found for one horizon.
struct Plan {
    Ending ending = Ending::Stopped;
    Schedule schedule;
    bool valid = false; ///< The schedule passed the checker.
    double value = infinity;
    double bound = -infinity;
    std::string failure;
    double boundSeconds = 0; ///< Spent on a heuristic's yardstick, and not on the heuristic.

    bool pricedInWindows = false;
    ShadowPrices prices{}; ///< From relax() and dispatch().

    double gap() const { return relativeGap(value, bound); }
};

double valueOf(const Goal& goal, const Accounts& accounts);

/// Solves a lean model, adds what its schedule violates, and solves again until the exact cost meets the bound.
class Optimiser {
public:
    Optimiser(const Instance& site, Solver& solver, const Budget& budget, UnitForm form = UnitForm::Automatic);

    /// By the case's objective, in ranked stages where it has them. `start` may suggest a commitment.
    Plan optimise(const Schedule* start = nullptr);
    Plan optimise(const Goal& goal, const Schedule* start);

    /// The best powers, and the prices, for a schedule's discrete choices. Works briefly even on a spent budget.
    Plan dispatch(Schedule guide, const Goal& goal, Fix fix);

    /// Solves the linear relaxation until the lazy parts settle. Its schedule has fractional statuses.
    /// `keepsTariffs` leaves the few binaries of the bills whole.
    Plan relax(const Goal& goal, bool keepsTariffs = false);

    /// Checks and prices a schedule, wherever it came from.
    Plan judge(Schedule schedule, const Goal& goal) const;

    const Refinements& refinements() const { return refinements_; }

private:
    bool needsWarmUp() const;
    /// An AC model without a solution may only be linearised about the wrong point. This lets rules be broken at a
    /// price and follows the true flow, until none need be. False if that does not happen.
    bool findFeasiblePoint(const Goal& goal);
    /// Far from its point, a tangent gives negative losses. That can rule out a unit whose minimum output only just
    /// fits, so a schedule that sheds load is sought again with those losses made up.
    void tryLenientLosses(Plan& best, const Goal& goal, double gap);

    double tieBreakingWeight(const Goal& quantity);

    const Instance& site_;
    Solver& solver_;
    const Budget& budget_;
    UnitForm form_;
    Refinements refinements_;
    std::optional<Budget> grace_;
};

} // namespace mgs
