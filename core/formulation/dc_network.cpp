#include "core/formulation/parts.h"
#include "core/powerflow/dc_flow.h"

namespace mgs {
namespace {

/// A row that is Σ weight × injection over buses. One more kW of load at a bus costs its weight × the row's dual.
struct NetworkRow {
    int row;
    Values weights;
};

Expression weightedInjection(const Model& model, int step, const Values& weights) {
    Expression sum;
    for (int bus = 0; bus < countOf(weights); ++bus)
        if (std::abs(weights[bus]) > 1e-10)
            sum.add(model.injectionKw[step][bus], weights[bus]);
    return sum;
}

} // namespace

/// Each island balances. A line's flow is Σ factor × injection, and is bounded only once it has been seen overloaded.
void addDcNetwork(Model& model) {
    const auto flows = dcFlowsByStep(model.site);
    std::vector<std::vector<int>> balances(model.steps);
    std::vector<std::vector<NetworkRow>> limits(model.steps);
    for (int step = 0; step < model.steps; ++step) {
        for (const std::vector<int>& island : flows[step]->islands().buses) {
            Expression net;
            for (const int bus : island)
                net += model.injectionKw[step][bus];
            balances[step].push_back(model.problem.addRow({"balance", island.front(), step}, net, 0, 0));
        }
        for (const int line : model.refinements.limitedLines) {
            Values factors = flows[step]->distributionFactors(line);
            const double limit = model.site.lines[line].limitKva.value_or(infinity);
            const double weight = 0.3 * model.hours;
            const Expression overload = model.breach(BreachKind::LineLimit, line, step, weight) -
                                        model.breach(BreachKind::LineLimit, line, step, weight);
            limits[step].push_back(
                {model.problem.addRow({"line_limit", line, step}, weightedInjection(model, step, factors) - overload,
                                      -limit, limit),
                 std::move(factors)});
        }
    }
    model.finishers.emplace_back(
        [&model, flows, balances = std::move(balances), limits = std::move(limits)](const Solution& solution) {
            for (int step = 0; step < model.steps; ++step) {
                const Values kw = flows[step]->flowsKw(netInjectionKw(model.site, model.buses, model.schedule, step));
                for (int line = 0; line < countOf(kw); ++line)
                    model.schedule.lines[line].kw[step] = std::abs(kw[line]) < 1e-9 ? 0 : kw[line];
                for (int bus = 0; !solution.duals.empty() && bus < countOf(model.site.buses); ++bus) {
                    double price = solution.duals[balances[step][flows[step]->islands().ofBus[bus]]];
                    for (const NetworkRow& limit : limits[step])
                        price += limit.weights[bus] * solution.duals[limit.row];
                    model.schedule.buses[bus].pricePerKwh[step] = price / model.hours + 0.0;
                }
            }
        });
}

} // namespace mgs
