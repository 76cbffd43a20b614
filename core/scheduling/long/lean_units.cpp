#include "core/scheduling/long/lean_units.h"

#include "core/model/tariff_calendar.h"
#include "core/programme/unit_treatment.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/long/rations.h"

namespace mgs {
namespace {

/// A quadratic cost is followed by this many straight pieces.
constexpr int piecesOfLeanQuadratic = 4;
constexpr double leanRelaxationGap = 1e-6;
/// A solve that stops near the optimum leaves a price this small on a tank that does not bind.
constexpr double leastTankPrice = 1e-3;

void dropTimesOnAndOff(Commitment& commitment, double stepHours) {
    commitment.minUpHours = 0;
    commitment.minDownHours = 0;
    commitment.maxUpHours.reset();
    const double leastStartCost = startCostAfter(commitment, stepHours);
    commitment.hotStartCost.reset();
    commitment.coldExtraCost.reset();
    commitment.coolingHours.reset();
    commitment.startCosts = {{0, leastStartCost}};
}

/// A unit that must keep its status then needs no columns for its starts.
void dropSwitching(Commitment& commitment) {
    dropTimesOnAndOff(commitment, 0);
    commitment.startCosts.clear();
    commitment.stopCost = 0;
}

/// Ramps need a status, and so does a by-product that flows while it is on. One that is pinned or must run is no
/// burden.
bool mayLoseStatus(const Generator& unit) {
    const Commitment& commitment = unit.commitment;
    return unit.maxKw > 0 && !commitment.mustRun && commitment.pins.empty() && !commitment.rampUpKwPerHour &&
           !commitment.rampDownKwPerHour && !flowsWhileOn(unit.byProducts);
}

/// The highest convex curve that is nowhere above the unit's own cost and ageing, on or off.
std::vector<CostPoint> costOfAnyFraction(const Generator& unit) {
    const int pieces = unit.costPerKw2h == 0 ? 1 : piecesOfLeanQuadratic;
    Values pointsKw{unit.minKw};
    for (int piece = 1; piece <= pieces && unit.maxKw > unit.minKw; ++piece)
        pointsKw.push_back(std::lerp(unit.minKw, unit.maxKw, static_cast<double>(piece) / pieces));
    std::vector<CostPoint> curve = unit.costCurve.empty() ? polylineUnder(unit, pointsKw) : unit.costCurve;
    for (CostPoint& point : curve)
        point.costPerHour += unit.ageingPerHour();
    if (curve.front().kw > 0)
        curve.insert(curve.begin(), {0, 0});
    curve.front().costPerHour = std::min(0.0, curve.front().costPerHour);
    return convexCurveUnder({curve});
}

/// Lets the interior-point method stop once it is near enough, and gives its bound for the objective.
class NearEnoughSolver : public Solver {
public:
    explicit NearEnoughSolver(Solver& exact) : exact_(exact) {}

    Solution solve(const Problem& problem, const SolverJob& job) override {
        SolverJob nearEnough = job;
        nearEnough.acceptsInterior = true;
        nearEnough.gap = leanRelaxationGap;
        Solution solution = exact_.solve(problem, nearEnough);
        if (solution.exists())
            solution.objective = solution.bound;
        return solution;
    }

private:
    Solver& exact_;
};

} // namespace

Generator withoutStatus(Generator unit) {
    unit.costCurve = costOfAnyFraction(unit);
    unit.costPerHour = 0;
    unit.costPerKwh = 0;
    unit.costPerKw2h = 0;
    // A straight line from nothing needs no rows of its own.
    if (const std::vector<CostPoint>& curve = unit.costCurve; curve.size() == 2 && curve.front().costPerHour == 0) {
        unit.costPerKwh = curve.back().costPerHour / curve.back().kw;
        unit.costCurve.clear();
    }
    unit.lifetimeHours.reset();
    if (!unit.fuelCurve.empty())
        unit.fuelCurve = {{unit.maxKw, fuelRatesOf(unit).at(unit.maxKw)}};
    unit.minKw = 0;
    unit.commitment = {};
    unit.commitment.mustRun = true;
    return unit;
}

Plan relaxWithLeanUnits(const Case& site, Solver& solver, const Budget& budget) {
    const bool hasSeveralUnits = switchedUnitCount(site) > 1;
    const auto losesStatus = [&](size_t index) { return hasSeveralUnits && mayLoseStatus(site.generators[index]); };
    Case lean = site;
    for (size_t index = 0; index < site.generators.size(); ++index) {
        if (losesStatus(index))
            lean.generators[index] = withoutStatus(site.generators[index]);
        else
            dropTimesOnAndOff(lean.generators[index].commitment, site.time.stepHours());
    }
    for (int unit = 0; unit < countOf(site.generators) + countOf(site.converters); ++unit) {
        const bool isConverter = unit >= countOf(site.generators);
        if (isConverter || (hasSeveralUnits && flowsWhileOn(site.generators[unit].byProducts)))
            dropSwitching(commitmentOfUnit(lean, unit));
    }
    // The prices of a bill give a bound only if they are those of an exact optimum.
    NearEnoughSolver nearEnough(solver);
    const bool needsVertex = hasTariff(site) || (!hasSeveralUnits && !hasCouplings(site));
    Plan relaxed = relaxWhole(lean, needsVertex ? solver : nearEnough, budget);
    for (size_t index = 0; index < relaxed.schedule.generators.size(); ++index) {
        GeneratorSchedule& plan = relaxed.schedule.generators[index];
        for (int step = 0; step < relaxed.schedule.steps && losesStatus(index); ++step)
            plan.on[step] = plan.kw[step] / site.generators[index].maxKw;
    }
    if (relaxed.schedule.steps > 0) {
        for (Values& prices : relaxed.prices.fuel)
            for (double& price : prices)
                price = price > leastTankPrice ? price : 0;
        relaxed.prices.fuelAllowance = worthOfTanks(site, rationsOf(site, relaxed.schedule), relaxed.prices);
    }
    return relaxed;
}

} // namespace mgs
