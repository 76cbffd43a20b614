#include "core/model/quantities.h"
#include "core/verification/inspection.h"

namespace mgs {
namespace {

void checkAsset(Inspection& check, const Renewable& source, const RenewableSchedule& plan) {
    for (int step = 0; step < check.steps; ++step) {
        const double availableKw = source.maxKw * source.availability.at(step);
        check.expectWithin(Rule::RenewableOutput, step, "output in kW", plan.kw[step],
                           source.curtailable ? 0 : availableKw, availableKw);
    }
}

void checkAsset(Inspection& check, const Storage& store, const StorageSchedule& plan) {
    // A rule cannot look ahead, so losses may take a store below its floor, as far as empty. Its result says so.
    const bool maySink = isRule(check.site.solver.method);
    double energyKwh = store.initialSoc * store.capacityKwh;
    for (int step = 0; step < check.steps; ++step) {
        const double charge = plan.chargeKw[step];
        const double discharge = plan.dischargeKw[step];
        check.expectWithin(Rule::StoragePower, step, "charge in kW", charge, 0,
                           store.maxChargeKw * store.availability.at(step));
        check.expectWithin(Rule::StoragePower, step, "discharge in kW", discharge, 0,
                           store.maxDischargeKw * store.availability.at(step));
        if (exceeds(std::min(charge, discharge), 0))
            check.fail(Rule::StorageMode, step, phrase("it charges and discharges at once"));
        energyKwh *= std::pow(1 - store.selfDischargePerHour, check.hours);
        energyKwh += (charge * store.chargeEfficiency - discharge / store.dischargeEfficiency - store.standingLossKw) *
                     check.hours;
        const bool sinks = maySink && !exceeds(discharge, 0);
        if (sinks)
            energyKwh = std::max(0.0, energyKwh);
        check.expectWithin(Rule::StorageEnergy, step, "stored energy in kWh", plan.energyKwh[step], energyKwh,
                           energyKwh);
        energyKwh = plan.energyKwh[step];
        check.expectWithin(Rule::StorageRange, step, "stored energy in kWh", energyKwh,
                           sinks ? 0 : store.minSoc * store.capacityKwh, store.maxSoc * store.capacityKwh);
    }
    // A rule does not know when the horizon ends. Its result says what it missed.
    if (!isRule(check.site.solver.method))
        check.expectWithin(Rule::FinalEnergy, check.steps - 1, "final energy in kWh", energyKwh,
                           store.finalSoc.value_or(store.initialSoc) * store.capacityKwh, infinity);
}

void checkAsset(Inspection& check, const Load& load, const LoadSchedule& plan) {
    for (int step = 0; step < check.steps; ++step) {
        const double wantedKw = load.powerKw.at(step);
        check.expectWithin(Rule::Demand, step, "shed power in kW", plan.unservedKw[step], 0,
                           load.sheddable ? wantedKw : 0);
        check.expectWithin(Rule::Demand, step, "served plus shed power in kW",
                           plan.servedKw[step] + plan.unservedKw[step], wantedKw, wantedKw);
    }
}

void checkAsset(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan) {
    const bool shiftable = load.type == Flexibility::Shiftable;
    const bool followsPrice =
        load.type == Flexibility::Bid && check.site.settings.marketPolicy == MarketPolicy::Aggregator;
    for (const Span day : check.site.calendar().days()) {
        double servedKwh = 0;
        double wantedKwh = day.begin == 0 ? check.site.owedKwh[check.asset()] : 0;
        for (int step = day.begin; step < day.end; ++step) {
            double mostKw = shiftable ? load.maxKw.value_or(0) : load.powerKw.at(step);
            if (followsPrice && check.site.grids.front().buyPricePerKwh.at(step) > load.pricePerKwh)
                mostKw = 0;
            check.expectWithin(Rule::FlexibleDemand, step, "served power in kW", plan.servedKw[step],
                               followsPrice ? mostKw : 0, mostKw);
            servedKwh += plan.servedKw[step] * check.hours;
            wantedKwh += load.powerKw.at(step) * check.hours;
        }
        if (shiftable)
            check.expectWithin(Rule::DailyEnergy, day.end - 1, "the day's energy in kWh", servedKwh, wantedKwh,
                               wantedKwh);
    }
}

void checkAsset(Inspection& check, const Grid& connection, const GridSchedule& plan) {
    for (int step = 0; step < check.steps; ++step) {
        const bool connected = isConnected(check.site, connection, step);
        check.expectWithin(Rule::GridLimit, step, "import in kW", plan.importKw[step], 0,
                           connected ? connection.maxImportKw : 0);
        check.expectWithin(Rule::GridLimit, step, "export in kW", plan.exportKw[step], 0,
                           connected ? connection.maxExportKw : 0);
        if (exceeds(std::min(plan.importKw[step], plan.exportKw[step]), 0))
            check.fail(Rule::GridMode, step, phrase("it imports and exports at once"));
        if (const OptionalNumber preset = presetExchangeKw(check.site, connection, step))
            check.expectWithin(Rule::PresetExchange, step, "import less export in kW",
                               plan.importKw[step] - plan.exportKw[step], *preset, *preset);
    }
}

void checkAsset(Inspection& check, const Bus&, const BusSchedule& plan) {
    for (int step = 0; step < check.steps; ++step)
        check.expectWithin(Rule::Spill, step, "dumped power in kW", plan.spillKw[step], 0,
                           check.site.settings.spillCostPerKwh ? infinity : 0);
}

} // namespace

void checkOtherAssets(Inspection& check) {
    // A kind of asset with no checkAsset() does not compile, so none can go unchecked.
    forEachKind([&]<class Kind>(Kind kind) {
        if constexpr (!std::is_same_v<typename Kind::Asset, Generator> && !std::is_same_v<typename Kind::Asset, Line>) {
            const auto& assets = check.site.*kind.assets;
            for (int index = 0; index < countOf(assets); ++index) {
                check.lookAt(kind.key, index);
                checkAsset(check, assets[index], (check.schedule.*kind.plans)[index]);
            }
        }
    });
}

} // namespace mgs
