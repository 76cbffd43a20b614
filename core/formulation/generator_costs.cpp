#include "core/formulation/generator_costs.h"

namespace mgs {
namespace {

/// P = first kW × on + Σ pieces. The pieces fill in order by themselves while slopes rise; where a slope falls, a
/// binary says that all earlier pieces are full, and only then may later ones be used.
Expression addCurve(Model& model, int index, int step, const std::vector<CostPoint>& curve, const Expression& on,
                    const Expression& kw) {
    Problem& problem = model.problem;
    const double guideKw = model.options.guide != nullptr ? model.options.guide->generators[index].kw[step] : 0;
    const bool isOpen = !model.sizeFactor("generators", index).isConstant();
    const double mostKw = isOpen ? infinity : model.scale.mostKw(model.site.generators[index]);
    Expression cost = curve.front().costPerHour * on;
    Expression total = curve.front().kw * on;
    Expression reached = on;
    double lastSlope = -infinity;
    std::vector<std::pair<Expression, double>> stretch;
    for (size_t point = 1; point < curve.size(); ++point) {
        const double width = std::min(curve[point].kw, mostKw) - curve[point - 1].kw;
        if (width <= 0)
            break;
        const double slope =
            (curve[point].costPerHour - curve[point - 1].costPerHour) / (curve[point].kw - curve[point - 1].kw);
        if (slope < lastSlope - 1e-12) {
            reached = model.choice({"curve_reached", index, step}, guideKw > curve[point - 1].kw + 1e-7);
            for (const auto& [piece, full] : stretch)
                problem.atMost({"curve_full", index, step}, full * reached, piece);
            stretch.clear();
        }
        const Expression piece = problem.addColumn({"curve_piece", index, step}, 0, width);
        problem.atMost({"curve_open", index, step}, piece, width * reached);
        stretch.emplace_back(piece, width);
        total += piece;
        cost.add(piece, slope);
        lastSlope = slope;
    }
    problem.equal({"curve", index, step}, kw, total);
    return cost;
}

} // namespace

Expression addRunningCost(Model& model, int index, int step, const Expression& on, const Expression& kw) {
    const Generator& unit = model.site.generators[index];
    if (on.isZero())
        return 0;
    if (!unit.costCurve.empty())
        return addCurve(model, index, step, unit.costCurve, on, kw);
    if (unit.costPerKw2h != 0)
        return addCurve(model, index, step, polylineUnder(unit, model.refinements.costPoints[index][step]), on, kw);
    return unit.costPerHour * on + unit.costPerKwh * kw;
}

/// Every start pays the cold cost, less a saving if it is matched with an earlier stop (Knueven, Ostrowski and Watson).
Expression addSwitchingCost(Model& model, int index, const UnitRules& rules, const CommitmentColumns& status) {
    const Generator& unit = model.units[index];
    const double cold = startCostAfter(unit.commitment, infinity);
    Expression cost;
    Expressions matchedStops(model.steps);
    Expression matchedInitial;
    for (int step = 0; step < model.steps; ++step) {
        cost.add(status.start[step], cold).add(status.stop[step], unit.commitment.stopCost);
        if (status.start[step].isZero())
            continue;
        Expression matches;
        const auto match = [&](double hoursOff, Expression* stopSide) {
            const double saving = cold - startCostAfter(unit.commitment, hoursOff);
            if (saving <= 1e-9 * cold)
                return false;
            if (stopSide == nullptr)
                return true;
            const Expression warm = model.problem.addColumn({"warm_start", index, step}, 0, 1);
            cost.add(warm, -saving);
            matches += warm;
            *stopSide += warm;
            return true;
        };
        for (int stopped = step - rules.minDown; stopped >= 0; --stopped)
            if (!match((step - stopped) * model.hours,
                       status.stop[stopped].isZero() ? nullptr : &matchedStops[stopped]))
                break;
        if (!unit.commitment.initialOn && unit.commitment.initialHours)
            match(*unit.commitment.initialHours + step * model.hours, &matchedInitial);
        if (!matches.isZero())
            model.problem.atMost({"match_start", index, step}, matches, status.start[step]);
    }
    for (int step = 0; step < model.steps; ++step)
        if (!matchedStops[step].isZero())
            model.problem.atMost({"match_stop", index, step}, matchedStops[step], status.stop[step]);
    model.problem.atMost({"match_stop", index}, matchedInitial, 1);
    return cost;
}

} // namespace mgs
