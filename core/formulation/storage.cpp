#include "core/formulation/parts.h"
#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// reserve ≤ most discharge − discharge + charge, and reserve ≤ (E − floor) × η_d / hold time
void offerReserve(Model& model, int index, int step, const Expression& netKw, const Expression& energyKwh) {
    const Storage& store = model.site.storage[index];
    const Reserve& reserve = model.site.reserve;
    const int bus = model.buses(store.bus);
    const bool counts = model.site.buses[bus].carrier == model.reserveCarrier || !model.reserveBehindKw[bus].empty();
    if (!counts || reserve.rule != ReserveRule::Headroom ||
        (reserveAskedKw(model.site, step) == 0 && reserve.shareOfLoad.at(step) == 0 &&
         !coversLargestLoss(model.site, step)))
        return;
    const Expression offered =
        model.problem.addColumn({"storage_reserve", index, step}, 0, store.maxDischargeKw + store.maxChargeKw);
    model.problem.atMost({"reserve_power", index, step}, offered,
                         std::min(store.maxDischargeKw, inverterLimitKva(model.site, store)) *
                                 model.sizeFactor("storage", index, true) -
                             netKw);
    model.problem.atMost({"reserve_energy", index, step}, offered,
                         store.dischargeEfficiency / reserve.holdHours *
                             (energyKwh - store.minSoc * store.capacityKwh * model.sizeFactor("storage", index)));
    model.offerReserve(bus, step, offered);
}

/// Where the size is open, the column is the energy above the floor, so that the floor needs no row.
Expression addEnergy(Model& model, int index, int step, const Expression& size) {
    const Storage& store = model.site.storage[index];
    const double floorKwh = store.minSoc * store.capacityKwh;
    const double fullKwh = store.maxSoc * store.capacityKwh;
    if (size.isConstant())
        return model.problem.addColumn({"energy", index, step}, floorKwh, fullKwh);
    return floorKwh * size + model.addSizedColumn({"energy", index, step}, fullKwh - floorKwh, size);
}

/// What it holds before step 1. A cyclic store may begin anywhere.
Expression addInitialEnergy(Model& model, int index, const Expression& size) {
    const Storage& store = model.site.storage[index];
    const InitialCharge mayBegin = store.cyclic     ? InitialCharge::Any
                                   : store.finalSoc ? InitialCharge::Entered
                                                    : model.options.initialCharge;
    Expression enteredKwh = store.initialSoc * store.capacityKwh * size;
    if (mayBegin == InitialCharge::Entered)
        return enteredKwh;
    Expression initialKwh = addEnergy(model, index, 0, size);
    if (mayBegin == InitialCharge::EnteredOrHigher)
        model.problem.atMost({"initial_energy", index, 0}, enteredKwh, initialKwh);
    return initialKwh;
}

void addFinalEnergy(Model& model, int index, const Expression& initialKwh, const Expression& finalKwh) {
    const Storage& store = model.site.storage[index];
    if (!model.site.energyLeft.empty())
        priceWhatIsLeft(model, {"energy_short", index}, model.site.energyLeft[index], finalKwh);
    if (!model.site.mostFinalKwh.empty())
        model.problem.require({"most_final_energy", index}, finalKwh, -infinity, model.site.mostFinalKwh[index]);
    const Expression reachedKwh = finalKwh + model.breach(BreachKind::FinalEnergy, index, model.steps - 1, 4);
    // A rule's cycle need not close, and the sizing problem must allow whatever a rule does.
    if (store.cyclic && !isRule(model.site.solver.method))
        model.problem.equal({"final_energy", index}, initialKwh, reachedKwh);
    else
        model.problem.atMost({"final_energy", index},
                             store.finalSoc && !store.cyclic
                                 ? *store.finalSoc * store.capacityKwh * model.sizeFactor("storage", index)
                                 : initialKwh,
                             reachedKwh);
}

/// A store with no losses gains nothing by charging and discharging at once, so the two are netted off.
void netOffWhereLossless(Model& model, int index) {
    const Storage& store = model.site.storage[index];
    if (store.chargeEfficiency != 1 || store.dischargeEfficiency != 1)
        return;
    model.finishers.emplace_back([&plan = model.schedule.storage[index]](const Solution&) {
        for (size_t step = 0; step < plan.chargeKw.size(); ++step) {
            const double bothKw = std::min(plan.chargeKw[step], plan.dischargeKw[step]);
            plan.chargeKw[step] -= bothKw;
            plan.dischargeKw[step] -= bothKw;
        }
    });
}

void addStore(Model& model, int index) {
    Problem& problem = model.problem;
    const Storage& store = model.site.storage[index];
    StorageSchedule& plan = model.schedule.storage[index];
    const StorageSchedule& guided = model.options.guide != nullptr ? model.options.guide->storage[index] : plan;
    const int bus = model.buses(store.bus);
    const double kept = std::pow(1 - store.selfDischargePerHour, model.hours);
    const double mostChargeKw = model.scale.mostChargeKw(store);
    const double mostDischargeKw = model.scale.mostDischargeKw(store);
    const Expression size = model.sizeFactor("storage", index);
    const Expression power = model.sizeFactor("storage", index, true);
    const double backupShare = backupShareOf(model.site, store.bus);
    const Expression initialKwh = addInitialEnergy(model, index, size);
    Expression before = initialKwh;
    for (int step = 0; step < model.steps; ++step) {
        const double inService = store.availability.at(step);
        const Expression charge = model.addSizedColumn({"charge", index, step}, inService * store.maxChargeKw, power);
        const Expression discharge =
            model.addSizedColumn({"discharge", index, step}, inService * store.maxDischargeKw, power);
        const Expression energy = addEnergy(model, index, step, size);
        // E(t) = E(t−1) × (1 − self discharge)^Δ + (η_c × charge − discharge / η_d − standing loss) × Δ
        problem.equal({"stored_energy", index, step}, energy,
                      kept * before +
                          model.hours * (store.chargeEfficiency * charge - 1 / store.dischargeEfficiency * discharge -
                                         store.standingLossKw * size) +
                          model.breach(BreachKind::StoredEnergy, index, step, 20));
        model.keepApart(index, step, {charge, mostChargeKw, guided.chargeKw[step]},
                        {discharge, mostDischargeKw, guided.dischargeKw[step]});
        const Expression kvar = model.addReactive(plan.kvar, index, bus, step, store.minKvar, store.maxKvar,
                                                  model.isAc ? inService * model.energised[step][bus] : 0);
        model.needsVoltage(bus, step, charge, mostChargeKw);
        model.needsVoltage(bus, step, discharge, mostDischargeKw);
        if (store.inverterKva)
            model.addCircle(Circle::StorageInverter, index, step, discharge - charge, kvar, *store.inverterKva);
        if (inService > 0)
            offerReserve(model, index, step, discharge - charge, energy);
        if (!model.backupKwh.empty())
            model.backupKwh[step].add(energy - store.minSoc * store.capacityKwh * size,
                                      backupShare * store.dischargeEfficiency);
        model.injectionKw[step][bus] += discharge;
        model.absorb(bus, step, charge);
        model.dischargedKwh[index].add(discharge, model.hours);
        model.cost.add(discharge, wearPriceOf(store) * model.hours);
        if (wearPriceOf(store) == 0)
            model.breakTie(model.hours * discharge);
        model.report(plan.chargeKw[step], charge);
        model.report(plan.dischargeKw[step], discharge);
        model.report(plan.energyKwh[step], energy);
        before = energy;
    }
    addFinalEnergy(model, index, initialKwh, before);
    netOffWhereLossless(model, index);
}

} // namespace

void priceWhatIsLeft(Model& model, Tag tag, const Instance::EnergyLeft& wanted, const Expression& left) {
    const Expression missing = model.problem.addColumn(tag, 0, infinity);
    model.problem.atMost(tag, wanted.targetKwh - left, missing);
    model.cost.add(wanted.targetKwh - left, wanted.sparePrice).add(missing, wanted.shortPrice - wanted.sparePrice);
}

void addStorage(Model& model) {
    for (int index = 0; index < countOf(model.site.storage); ++index)
        addStore(model, index);
}

} // namespace mgs
