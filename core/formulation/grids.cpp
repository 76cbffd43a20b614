#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// level + excess ≥ import + export in every step of the period (one of the two is zero).
void addContract(Model& model, int index, const Expressions& exchangeKw) {
    const Grid& connection = model.site.grids[index];
    const std::vector<Span> periods = model.site.calendar().billingPeriods(connection.billingPeriod);
    for (int period = 0; period < countOf(periods); ++period) {
        const Span span = periods[period];
        const Expression level = connection.contract.levelKw
                                     ? Expression(*connection.contract.levelKw)
                                     : model.problem.addColumn({"contract", index, span.begin}, 0, infinity);
        const Expression excess = model.problem.addColumn({"excess", index, span.begin}, 0, infinity);
        model.cost.add(level, connection.contractCostPerKw).add(excess, connection.excessCostPerKw);
        if (period < countOf(model.site.paidPeaksKw[index]))
            model.problem.atMost({"paid_peak", index, span.begin}, model.site.paidPeaksKw[index][period],
                                 level + excess);
        for (int step = span.begin; step < span.end; ++step)
            model.problem.atMost({"peak", index, step}, exchangeKw[step], level + excess);
    }
}

void addConnection(Model& model, int index) {
    Problem& problem = model.problem;
    const Grid& connection = model.site.grids[index];
    GridSchedule& plan = model.schedule.grids[index];
    const int bus = model.buses(connection.bus);
    const double mostImportKw = model.scale.mostImportKw(connection);
    const double mostExportKw = model.scale.mostExportKw(connection);
    Expressions exchangeKw(model.steps);
    for (int step = 0; step < model.steps; ++step) {
        if (!isConnected(model.site, connection, step))
            continue;
        const double buying = connection.buyPricePerKwh.at(step) + connection.importFeePerKwh.at(step);
        const double selling = connection.sellPricePerKwh.at(step) - connection.exportFeePerKwh.at(step);
        Expression import;
        Expression exported;
        if (const OptionalNumber preset = presetExchangeKw(model.site, connection, step)) {
            (*preset > 0 ? import : exported) =
                std::abs(*preset) -
                model.breach(BreachKind::PresetExchange, index, step, 0.8 * model.hours, std::abs(*preset));
        } else {
            import = problem.addColumn({"import", index, step}, 0, connection.maxImportKw);
            exported = problem.addColumn({"export", index, step}, 0, connection.maxExportKw);
        }
        // Importing and exporting at once only pays where selling is dearer than buying. Elsewhere it is netted off.
        if (selling > buying && !import.isZero() && !exported.isZero()) {
            const Schedule* guide = model.options.guide;
            const Expression exporting =
                model.choice({"exporting", index, step}, guide != nullptr && guide->grids[index].exportKw[step] > 0);
            problem.atMost({"most_import", index, step}, import, mostImportKw * (1 - exporting));
            problem.atMost({"most_export", index, step}, exported, mostExportKw * exporting);
        }
        const double kvarLimit = reactiveLimitKvar(model.site, connection, step);
        model.addReactive(plan.kvar, index, bus, step, -kvarLimit, kvarLimit);
        exchangeKw[step] = import + exported;
        model.injectionKw[step][bus] += import - exported;
        model.reserveKw[step] += model.site.reserve.rule == ReserveRule::Headroom
                                     ? connection.maxImportKw - import + exported
                                     : connection.maxImportKw;
        model.cost.add(import, buying * model.hours).add(exported, -selling * model.hours);
        model.emissionsKg.add(import, connection.emissionKgPerKwh.at(step) * model.hours);
        model.nonRenewableKwh.add(import, model.hours);
        model.deliveredKwh.add(exported, model.hours);
        model.report(plan.importKw[step], import);
        model.report(plan.exportKw[step], exported);
    }
    if (connection.contract.exists())
        addContract(model, index, exchangeKw);
    model.finishers.emplace_back([&plan](const Solution&) {
        for (int step = 0; step < countOf(plan.importKw); ++step) {
            const double both = std::min(plan.importKw[step], plan.exportKw[step]);
            plan.importKw[step] -= both;
            plan.exportKw[step] -= both;
        }
    });
}

} // namespace

void addGrids(Model& model) {
    for (int index = 0; index < countOf(model.site.grids); ++index)
        addConnection(model, index);
}

} // namespace mgs
