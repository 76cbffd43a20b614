#include "core/studies/reliability/coupled_outage.h"

#include "core/model/quantities.h"

namespace mgs {

CoupledOutage::CoupledOutage(const Case& site, const Simulator& plant, Dispatch& dispatch)
    : site_(site), plant_(plant), out_(dispatch), balance_(site, plant, dispatch), layout_(balance_.layout()),
      memory_(site.time.steps), mostFuelPerHour_(site.fuels.size()), mostKw_(plant.unitCount()),
      isSpared_(plant.unitCount()), stores_(site.storage.size()), fuelPerHour_(site.fuels.size()),
      storeOrder_(site.storage.size()) {
    for (int unit = 0; unit < plant.unitCount(); ++unit)
        if (const Simulator::Unit& data = plant.unit(unit); data.tank >= 0)
            mostFuelPerHour_[data.tank] += data.burns.at(plant.generator(unit).maxKw);
    std::iota(storeOrder_.begin(), storeOrder_.end(), 0);
}

bool CoupledOutage::hasLastResort() const {
    return contains(layout_.roles, UnitRole::LastResort) || contains(layout_.reverseRoles, UnitRole::LastResort);
}

void CoupledOutage::findLimits(const Terms& terms) {
    limits_.assign(1, static_cast<int>(terms.fuelUse));
    plant_.sortByHoursLeft(storeOrder_);
    for (int turn = 1; turn <= countOf(storeOrder_); ++turn) {
        const int store = storeOrder_[turn - 1];
        const Storage& data = site_.storage[store];
        stores_[store] = {plant_.dischargeToReachKw(store, floorKwh(data), terms.hours),
                          plant_.chargeToReachKw(store, ceilingKwh(data)), turn};
    }
    for (const StoreLimits& store : stores_)
        limits_.insert(limits_.end(), {store.dischargeKw, store.chargeKw, 1.0 * store.turn});
    for (int fuel = 0; fuel < countOf(fuelPerHour_); ++fuel) {
        fuelPerHour_[fuel] = std::clamp(plant_.fuelLeft(fuel) / terms.hours, 0.0, mostFuelPerHour_[fuel]);
        limits_.push_back(fuelPerHour_[fuel]);
    }
    for (int unit = 0; unit < countOf(mostKw_); ++unit) {
        const Generator& generator = plant_.generator(unit);
        const UnitLimits limits = plant_.unitLimits(unit);
        const bool isOn = plant_.unitState(unit).on;
        const bool mayRun = limits.mayRun && isEquipment(generator) && limits.mostKw >= generator.minKw &&
                            (isOn || !contains(terms.failedStarts, unit));
        mostKw_[unit] = mayRun ? limits.mostKw : 0;
        isSpared_[unit] = generator.commitment.maxUpHours && !isOn ? 1 : 0;
        limits_.push_back(isSpared_[unit] != 0 ? -mostKw_[unit] : mostKw_[unit]);
    }
}

void CoupledOutage::weighPassage(int column, UnitRole role, FuelUse use) {
    if (role == UnitRole::LastResort)
        balance_.weigh(use == FuelUse::LoadOnly ? Aim::SavedLastResort : Aim::LastResort, column, 1);
    balance_.weigh(Aim::Waste, column, 1);
}

void CoupledOutage::addUnit(int unit, FuelUse use) {
    const Generator& generator = plant_.generator(unit);
    const Simulator::Unit& data = plant_.unit(unit);
    const bool isSwitched = layout_.hasStatus[unit] || generator.startFailureProbability > 0;
    const auto [output, status] = balance_.addUnit(unit, generator.minKw, mostKw_[unit], isSwitched);
    weighPassage(output, layout_.roles[unit], use);
    balance_.weigh(Aim::HeldOn, status, data.isHeldOn[plant_.step()] != 0 ? -1 : 0);
    balance_.weigh(Aim::SparedUnits, status, isSpared_[unit]);
    if (data.tank >= 0 && use != FuelUse::Free) {
        const Aim aim = use == FuelUse::LoadOnly ? Aim::SparedUnits : Aim::Fuel;
        balance_.weigh(aim, output, data.burns.perKwh);
        balance_.weigh(aim, status, data.burns.perHour);
    } else if (generator.commitment.rampUpKwPerHour) {
        balance_.weigh(Aim::Ramping, output, -1);
    }
    const bool staysOn = unit < countOf(site_.generators) || layout_.roles[unit] != UnitRole::Consumer;
    balance_.weigh(Aim::Running, status, staysOn ? -1 : 1);

    // One that takes and gives nothing while it idles may as well be on.
    bool idlesFreely = data.burns.perHour == 0 && !generator.commitment.maxUpHours;
    balance_.forEachFlow(unit, [&](int, const Rates& rates) { idlesFreely &= rates.at(generator.minKw) == 0; });
    if (isSwitched && !idlesFreely)
        free_.push_back(unit);
    else
        balance_.setRunning(unit, true);
}

/// A preset import is cut where nothing can take it, and a preset export must be met as the critical load must.
void CoupledOutage::addSourcesAndStores() {
    const int step = plant_.step();
    for (size_t index = 0; index < site_.renewables.size(); ++index)
        balance_.addSource(layout_.renewables[index], site_.renewables[index].availableKw(step),
                           &out_.renewableKw[index]);
    for (size_t index = 0; index < site_.grids.size(); ++index) {
        const int bus = layout_.grids[index];
        const OptionalNumber presetKw = presetExchangeKw(site_, site_.grids[index], step);
        out_.exportKw[index] = std::max(0.0, -presetKw.value_or(0));
        balance_.inject(bus, -out_.exportKw[index]);
        const double mostKw = presetKw.value_or(site_.grids[index].maxImportKw);
        // Taking a preset import outweighs the waste of placing it.
        constexpr double presetWeight = -10;
        balance_.weigh(Aim::Waste, balance_.addSource(bus, mostKw, &out_.importKw[index]), presetKw ? presetWeight : 1);
    }
    for (size_t store = 0; store < stores_.size(); ++store) {
        const int bus = layout_.stores[store];
        const StoreLimits& limits = stores_[store];
        balance_.weigh(layout_.isElectric[bus] ? Aim::ElectricDischarge : Aim::OtherDischarge,
                       balance_.addSource(bus, limits.dischargeKw, &out_.dischargeKw[store]), limits.turn);
        balance_.weigh(layout_.isElectric[bus] ? Aim::ElectricCharge : Aim::OtherCharge,
                       balance_.addSink(bus, limits.chargeKw, &out_.chargeKw[store]), -limits.turn);
    }
}

/// What is not critical is served only to take a unit's output, or its heat.
void CoupledOutage::addLoadsAndDumps() {
    otherServedKw_.assign(site_.loads.size(), 0);
    for (size_t index = 0; index < site_.loads.size(); ++index) {
        const Load& load = site_.loads[index];
        const double kw = load.powerKw.at(plant_.step());
        out_.unservedKw[index] = (1 - load.criticalPart()) * kw;
        balance_.inject(layout_.loads[index], -load.criticalPart() * kw);
        balance_.weigh(Aim::Waste,
                       balance_.addSink(layout_.loads[index], out_.unservedKw[index], &otherServedKw_[index]), 1);
    }
    for (int bus = 0; bus < countOf(site_.buses); ++bus)
        if (spillCostOf(site_, site_.buses[bus]))
            balance_.weigh(Aim::Waste, balance_.addSink(bus, infinity, &out_.spillKw[bus]), 2);
}

void CoupledOutage::pose(const Terms& terms) {
    balance_.begin(terms.islandOfBus);
    free_.clear();
    for (int unit = 0; unit < countOf(mostKw_); ++unit)
        if (mostKw_[unit] > 0)
            addUnit(unit, terms.fuelUse);
    for (int converter = 0; converter < countOf(site_.converters); ++converter)
        weighPassage(balance_.addReverse(converter), layout_.reverseRoles[converter], terms.fuelUse);
    addSourcesAndStores();
    addLoadsAndDumps();
    for (int fuel = 0; fuel < countOf(fuelPerHour_); ++fuel)
        balance_.limitFuel(fuel, fuelPerHour_[fuel]);
}

bool CoupledOutage::serve(const Terms& terms) {
    findLimits(terms);
    const bool isWholeStep = terms.hours == site_.time.stepHours();
    if (isWholeStep && memory_.recall(plant_.step(), limits_, out_))
        return true;
    pose(terms);
    const auto isServed = [&] {
        return !balance_.bestFigures().empty() && balance_.bestFigures().front() <= terms.toleranceKw;
    };
    const SiteBalance::Trial trial = [&] {
        if (isWholeStep)
            balance_.settleInOrder(Aim::Count);
        else if (!isServed())
            balance_.score(balance_.balance());
    };
    balance_.chooseUnits(free_, trial);
    balance_.solve(trial);
    if (!isWholeStep || !isServed())
        return isServed();
    balance_.enter();
    for (size_t load = 0; load < otherServedKw_.size(); ++load)
        out_.unservedKw[load] -= otherServedKw_[load];
    memory_.keep(plant_.step(), limits_, out_);
    return true;
}

} // namespace mgs
