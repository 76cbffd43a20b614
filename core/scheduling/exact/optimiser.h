#pragma once

#include "core/formulation/model.h"
#include "core/formulation/shadow_prices.h"
#include "core/scheduling/budget.h"
#include "core/verification/accounts.h"

namespace mgs {

/// What a search found for one horizon: its incumbent, which is the best schedule so far, and a bound on the optimum.
struct Plan {
    Ending ending = Ending::Stopped;
    Schedule schedule;
    bool valid = false;       ///< The schedule passed the checker.
    double value = infinity;  ///< Of the goal, at the schedule's exact cost.
    double bound = -infinity; ///< No schedule has a lower value.
    std::string failure;      ///< What went wrong in the solver, if anything.
    double boundSeconds = 0;  ///< Spent on a heuristic's yardstick, and not on the heuristic.

    bool pricedInWindows = false;
    ShadowPrices prices{}; ///< From relax() and dispatch().

    double gap() const { return relativeGap(value, bound); }
};

/// The goal's weighted sum of cost, unserved energy, emissions and losses.
double valueOf(const Goal& goal, const Accounts& accounts);

/// What a kW of AC losses costs in an elastic model. It must stay small beside the breaches, which cost 1 or more.
inline constexpr double elasticLossPrice = 0.01;

/// The exact method: a MILP with lazy constraints and cutting planes.
///
/// The first model leaves out the rules that seldom bind, and underprices curved costs by a few tangents. What its
/// schedule violates is added, and it is solved again. The additions are kept from one call to the next.
class Optimiser {
public:
    Optimiser(const Instance& site, Solver& solver, const Budget& budget, UnitForm form = UnitForm::Automatic);

    /// By the case's objective, in ranked stages where it has them. `start` may suggest a commitment.
    Plan optimise(const Schedule* start = nullptr);
    /// Until the incumbent's exact value is within the budget's gap of the bound.
    Plan optimise(const Goal& goal, const Schedule* start);

    /// Economic dispatch: the best powers, and the prices, for the discrete choices that `fix` takes from a schedule.
    /// Works briefly even on a spent budget.
    Plan dispatch(Schedule choices, const Goal& goal, Fix fix);

    /// Solves the linear relaxation until the lazy parts settle. Its schedule has fractional statuses.
    /// `keepsTariffs` leaves the few binaries of the bills whole.
    Plan relax(const Goal& goal, bool keepsTariffs = false);

    /// Checks and prices a schedule, wherever it came from.
    Plan judge(Schedule schedule, const Goal& goal) const;

    const Refinements& refinements() const { return refinements_; }

private:
    /// One solve of the MILP as it stands. Where there is a solution, the schedule is its own, with whole statuses.
    struct Round {
        Solution solution;
        Schedule schedule{};
    };

    /// The share of the target gap that the solver gets when a linearisation needs the rest.
    static constexpr double solverShareOfGap = 0.7;

    // In optimiser.cpp.
    static Schedule wholeSchedule(Model& model, const Solution& solution);
    static void keepBetter(Plan& incumbent, Plan candidate);
    static double tightened(double solverGap);
    bool isAc() const { return site_.settings.network == NetworkModel::Ac; }
    bool hasCurvedCosts() const;
    bool hasLazyNetwork() const;
    double targetGap() const;
    bool meetsTarget(const Plan& incumbent) const;
    /// Sets the incumbent's ending, and leaves the rest of it alone.
    Round solveRound(const Goal& goal, const Schedule* start, double solverGap, Plan& incumbent);
    void offer(Plan& incumbent, Schedule found, const Goal& goal);
    Plan searchByCuttingPlanes(const Goal& goal, const Schedule* start);

    // In successive_linearisation.cpp.
    Plan searchBySuccessiveLinearisation(const Goal& goal, const Schedule* start);
    bool restoreFeasibility(const Goal& goal);
    void tryLenientLosses(Plan& incumbent, const Goal& goal, double solverGap);

    // In ranked_objective.cpp.
    double tieBreakingWeight(const Goal& quantity);
    Plan sheddingLeast(Goal& goal, const Goal& quantity, const Schedule* start);
    Plan cheapestWithSameEmissions(Plan cleanest, double maxUnservedKwh);

    const Instance& site_;
    Solver& solver_;
    const Budget& budget_;
    UnitForm form_;
    Refinements refinements_;
    std::optional<Budget> grace_; ///< Begins when a dispatch first finds the budget spent.
};

/// Whether the same units are on in the same steps.
bool sameCommitment(const Schedule& left, const Schedule& right);

} // namespace mgs
