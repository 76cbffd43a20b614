#include "core/model/quantities.h"
#include "core/model/units.h"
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
    // A cyclic store begins with what it ends with, so the equation of step 1 tests that its cycle closes.
    double energyKwh = initialKwhOf(check.site, store, plan);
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
    const Values& mostFinalKwh = check.site.mostFinalKwh;
    if (!isRule(check.site.solver.method) && !store.cyclic)
        check.expectWithin(Rule::FinalEnergy, check.steps - 1, "final energy in kWh", energyKwh,
                           store.finalSoc.value_or(store.initialSoc) * store.capacityKwh,
                           mostFinalKwh.empty() ? infinity : mostFinalKwh[check.asset()]);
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
    checkFlexibleLoad(check, load, plan);
}

void checkAsset(Inspection& check, const Converter& converter, const ConverterSchedule& plan) {
    checkUnit(check, asUnit(converter), {plan.on, plan.kw, {}});
    for (int step = 0; step < check.steps; ++step) {
        const double inputKw =
            plan.kw[step] / converter.efficiency.at(step) + (plan.isOn(step) ? converter.noLoadKw : 0);
        check.expectWithin(Rule::ConverterInput, step, "input in kW", plan.inputKw[step], inputKw, inputKw);
        check.expectWithin(Rule::ConverterReverse, step, "reverse output in kW", plan.reverseKw[step], 0,
                           converter.availableReverseKw(step));
        if (exceeds(std::min(plan.kw[step], plan.reverseKw[step]), 0))
            check.fail(Rule::ConverterMode, step, phrase("it runs both ways at once"));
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

void checkAsset(Inspection& check, const Bus& bus, const BusSchedule& plan) {
    for (int step = 0; step < check.steps; ++step)
        check.expectWithin(Rule::Spill, step, "dumped power in kW", plan.spillKw[step], 0,
                           spillCostOf(check.site, bus) ? infinity : 0);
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
