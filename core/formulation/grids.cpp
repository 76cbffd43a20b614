#include "core/formulation/least_draw.h"
#include "core/formulation/parts.h"
#include "core/formulation/tariffs.h"
#include "core/model/quantities.h"
#include "core/model/stored_carriers.h"
#include "core/model/tariff_calendar.h"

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

/// The least and the most that the site could take from its only connection; negative is export.
std::pair<double, double> netImportRange(const Model& model, int step, bool dumpingMayPay) {
    const Case& site = model.site;
    if (!balancesOnOneConnection(model))
        return {-infinity, infinity};
    double least = leastShortfallKw(site, step, Relief::Any);
    double most = 0;
    for (const Load& load : site.loads)
        most += load.powerKw.at(step);
    for (const FlexibleLoad& load : site.flexibleLoads)
        most += load.mostKw(step);
    for (const Renewable& source : site.renewables)
        most -= source.curtailable || !model.options.sizes.empty() ? 0 : source.availableKw(step);
    for (const Storage& store : site.storage) {
        least -= store.availableKw(step);
        most += store.maxChargeKw;
    }
    const auto mayDump = [&](const Bus& bus) { return spillCostOf(site, bus).has_value(); };
    return {least, std::none_of(site.buses.begin(), site.buses.end(), mayDump) ? most
                   : dumpingMayPay                                             ? infinity
                                                                               : std::max(0.0, most)};
}

/// A little wider, so that no row made from the range binds, which would take a part of the marginal price.
Amount withinRange(const Expression& kw, double least, double most, double guided) {
    if (kw.isConstant())
        return kw.constant;
    constexpr double margin = 1e-6;
    return {kw, std::max(0.0, std::min(least, most) * (1 - margin) - 1e-4), std::max(0.0, most) * (1 + margin) + 1e-4,
            guided};
}

/// Importing and exporting at once only pays where selling is dearer than buying. Elsewhere it is netted off.
bool paysToCirculate(const Tariff& tariff, double ownGain, double tariffGain) {
    return tariff.exports == ExportRule::NetMetering
               ? ownGain > 0
               : ownGain + std::max(
                               {tariffGain, tariffGain * (1 + tariff.taxRate), tariff.hasMinimum() ? 0 : -infinity}) >
                     0;
}

void addPeakLimit(Model& model, int index, int step, const Expression& importKw) {
    const Instance::PeakLimit& limit = model.site.peakLimits[index];
    if (limit.kw.empty() || limit.pricePerKw[step] == 0)
        return;
    const Expression beyond = model.problem.addColumn({"new_peak", index, step}, 0, infinity);
    model.problem.atMost({"new_peak", index, step}, importKw - limit.kw[step], beyond);
    model.cost.add(beyond, limit.pricePerKw[step]);
}

void addConnection(Model& model, int index) {
    Problem& problem = model.problem;
    const Grid& connection = model.site.grids[index];
    const Tariff& tariff = connection.tariff;
    GridSchedule& plan = model.schedule.grids[index];
    const GridSchedule& guided = model.options.guide != nullptr ? model.options.guide->grids[index] : plan;
    const int bus = model.buses(connection.bus);
    const double mostImportKw = model.scale.mostImportKw(connection);
    const double mostExportKw = model.scale.mostExportKw(connection);
    const ListedRates rates = listedRates(tariff, model.site.time, model.site.skippedSteps);
    const ReliefMeter relief(model, index);
    Expressions exchangeKw(model.steps);
    std::vector<Amount> importKw(model.steps);
    std::vector<Amount> exportKw(model.steps);
    for (int step = 0; step < model.steps; ++step) {
        if (!isConnected(model.site, connection, step))
            continue;
        const double buying = connection.buyPricePerKwh.at(step) + connection.importFeePerKwh.at(step);
        const double selling = connection.sellPricePerKwh.at(step) - connection.exportFeePerKwh.at(step);
        const bool circulates = paysToCirculate(tariff, selling - buying, rates.credit[step] - rates.leastTier[step]);
        const OptionalNumber preset = presetExchangeKw(model.site, connection, step);
        const auto [leastKw, mostKw] =
            preset
                ? std::pair(-infinity, infinity)
                : netImportRange(model, step, std::min(buying, rates.leastTier[step]) < 0 || tariff.hasEnergyTiers());
        Expression import;
        Expression exported;
        if (preset) {
            (*preset > 0 ? import : exported) =
                std::abs(*preset) -
                model.breach(BreachKind::PresetExchange, index, step, 0.8 * model.hours, std::abs(*preset));
        } else {
            import =
                problem.addColumn({"import", index, step}, 0, circulates && mostKw < 0 ? 0 : connection.maxImportKw);
            exported = problem.addColumn({"export", index, step}, 0,
                                         circulates && leastKw >= 0 && mostKw >= 0 ? 0 : connection.maxExportKw);
        }
        importKw[step] = withinRange(import, leastKw, std::min(mostKw, preset ? std::abs(*preset) : mostImportKw),
                                     guided.importKw[step]);
        exportKw[step] = withinRange(exported, -mostKw, std::min(-leastKw, preset ? std::abs(*preset) : mostExportKw),
                                     guided.exportKw[step]);
        if (circulates && !import.isZero() && !exported.isZero()) {
            const Expression exporting = model.choice({"exporting", index, step}, guided.exportKw[step] > 0);
            problem.atMost({"most_import", index, step}, import, importKw[step].most * (1 - exporting));
            problem.atMost({"most_export", index, step}, exported, exportKw[step].most * exporting);
        }
        addPeakLimit(model, index, step, import);
        const double kvarLimit = reactiveLimitKvar(model.site, connection, step);
        model.addReactive(plan.kvar, index, bus, step, -kvarLimit, kvarLimit);
        exchangeKw[step] = import + exported;
        model.injectionKw[step][bus] += import;
        model.absorb(bus, step, exported);
        model.offerReserve(bus, step,
                           model.site.reserve.rule == ReserveRule::Headroom ? connection.maxImportKw - import + exported
                                                                            : connection.maxImportKw);
        if (coversLargestLoss(model.site, step) && model.site.buses[bus].carrier == model.reserveCarrier)
            model.contingencies[step].push_back({connection.maxImportKw - import + exported, import - exported});
        model.cost.add(import, buying * model.hours).add(exported, -selling * model.hours);
        model.emissionsKg.add(import, connection.emissionKgPerKwh.at(step) * model.hours);
        if (model.isElectric(bus)) {
            model.nonRenewableKwh.add(import, model.hours);
            model.deliveredKwh.add(exported, model.hours);
        } else if (const double perKwh = electricityPerKwhServed(model.site, connection.bus, step); perKwh > 0) {
            model.deliveredKwh.add(exported, perKwh * model.hours);
        }
        model.report(plan.importKw[step], import);
        model.report(plan.exportKw[step], exported);
    }
    if (tariff.exists())
        addTariff(model, index, importKw, exportKw, relief);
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
