#include "core/formulation/parts.h"
#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// Where surplus is free, charging and discharging at once costs no more than curtailing. Over a long dispatch that
/// would call for new binaries round after round, so a cost too small to see breaks the tie.
constexpr double tieBreakPerKwh = 3e-6;
constexpr int tieBreakFromSteps = 201;

/// reserve ≤ most discharge − discharge + charge, and reserve ≤ (E − floor) × η_d / hold time
void offerReserve(Model& model, int index, int step, const Expression& netKw, const Expression& energyKwh) {
    const Storage& store = model.site.storage[index];
    const Reserve& reserve = model.site.reserve;
    if (reserve.rule != ReserveRule::Headroom ||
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
    model.reserveKw[step] += offered;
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

/// With the choices fixed, the cost is in the objective. Otherwise it would raise the bound, so it is only a
/// preference.
void breakTie(Model& model, const Expression& dischargeKwh) {
    if (model.options.fix != Fix::Nothing && model.steps >= tieBreakFromSteps)
        model.steering.add(dischargeKwh, tieBreakPerKwh);
    else
        model.problem.prefer(tieBreakPerKwh * dischargeKwh);
}

void addStore(Model& model, int index) {
    Problem& problem = model.problem;
    const Storage& store = model.site.storage[index];
    StorageSchedule& plan = model.schedule.storage[index];
    const Schedule* guide = model.options.guide;
    const int bus = model.buses(store.bus);
    const double kept = std::pow(1 - store.selfDischargePerHour, model.hours);
    const double mostChargeKw = model.scale.mostChargeKw(store);
    const double mostDischargeKw = model.scale.mostDischargeKw(store);
    const Expression size = model.sizeFactor("storage", index);
    const Expression power = model.sizeFactor("storage", index, true);
    const InitialCharge mayBegin = store.finalSoc ? InitialCharge::Entered : model.options.initialCharge;
    const Expression enteredKwh = store.initialSoc * store.capacityKwh * size;
    const Expression initialKwh = mayBegin == InitialCharge::Entered ? enteredKwh : addEnergy(model, index, 0, size);
    if (mayBegin == InitialCharge::EnteredOrHigher)
        problem.atMost({"initial_energy", index, 0}, enteredKwh, initialKwh);
    const Expression leastFinalKwh = store.finalSoc ? *store.finalSoc * store.capacityKwh * size : initialKwh;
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
        if (model.refinements.storageModes[index][step] && !charge.isZero() && !discharge.isZero()) {
            const Expression charging = model.choice({"charging", index, step},
                                                     guide != nullptr && guide->storage[index].chargeKw[step] >
                                                                             guide->storage[index].dischargeKw[step]);
            problem.atMost({"most_charge", index, step}, charge, mostChargeKw * charging);
            problem.atMost({"most_discharge", index, step}, discharge, mostDischargeKw * (1 - charging));
        }
        const Expression kvar = model.addReactive(plan.kvar, index, bus, step, store.minKvar, store.maxKvar,
                                                  model.isAc ? inService * model.energised[step][bus] : 0);
        model.needsVoltage(bus, step, charge, mostChargeKw);
        model.needsVoltage(bus, step, discharge, mostDischargeKw);
        if (store.inverterKva)
            model.addCircle(Circle::StorageInverter, index, step, discharge - charge, kvar, *store.inverterKva);
        if (inService > 0)
            offerReserve(model, index, step, discharge - charge, energy);
        if (!model.backupKwh.empty())
            model.backupKwh[step].add(energy - store.minSoc * store.capacityKwh * size, store.dischargeEfficiency);
        model.injectionKw[step][bus] += discharge - charge;
        model.absorbedKw[step] += charge;
        model.dischargedKwh[index].add(discharge, model.hours);
        model.cost.add(discharge, wearPriceOf(store) * model.hours);
        if (wearPriceOf(store) == 0)
            breakTie(model, model.hours * discharge);
        model.report(plan.chargeKw[step], charge);
        model.report(plan.dischargeKw[step], discharge);
        model.report(plan.energyKwh[step], energy);
        before = energy;
    }
    if (!model.site.energyLeft.empty()) {
        const Instance::EnergyLeft& left = model.site.energyLeft[index];
        const Expression shortKwh = problem.addColumn({"energy_short", index}, 0, infinity);
        problem.atMost({"energy_short", index}, left.targetKwh - before, shortKwh);
        model.cost.add(left.targetKwh - before, left.sparePrice).add(shortKwh, left.shortPrice - left.sparePrice);
    }
    problem.atMost({"final_energy", index}, leastFinalKwh,
                   before + model.breach(BreachKind::FinalEnergy, index, model.steps - 1, 4));
}

} // namespace

void addStorage(Model& model) {
    for (int index = 0; index < countOf(model.site.storage); ++index)
        addStore(model, index);
}

} // namespace mgs
