#include "core/simulation/simulator.h"

#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// Sums of steps' lengths miss a unit's times by rounding alone.
constexpr double roundingHours = 1e-7;
constexpr double roundingKw = 1e-9;
/// An output that a solver left this far above a stop limit still counts as within it.
constexpr double stopLimitSlackKw = 1e-6;
constexpr double roundingFuel = 1e-6;
/// So that a time of exactly some steps is not rounded up to one more.
constexpr double stepRounding = 1e-9;

Simulator::Unit simulatedUnit(const Case& site, const Generator& generator) {
    Simulator::Unit unit;
    unit.burns = fuelRatesOf(generator);
    if (const int fuel = fuelIndexOf(site, generator); fuel >= 0 && site.fuels[fuel].tank)
        unit.tank = fuel;
    for (int step = 0; step < site.time.steps; ++step) {
        const double kw = generator.availableKw(step);
        const std::optional<bool> pinned = pinnedState(generator.commitment, step);
        const bool isUsable = kw > 0 && kw >= generator.minKw - roundingKw && pinned.value_or(true);
        unit.availableKw.push_back(isUsable ? std::max(kw, generator.minKw) : 0);
        unit.isHeldOn.push_back(isUsable && pinned.value_or(generator.commitment.mustRun) ? 1 : 0);
    }
    return unit;
}

PlantState initialStateOf(const Case& site, const std::vector<Generator>& units) {
    PlantState state;
    for (const Generator& unit : units) {
        const Commitment& rules = unit.commitment;
        state.units.push_back({rules.initialOn, rules.initialHours.value_or(0), rules.initialHours.has_value(),
                               rules.initialOn ? rules.initialKw : std::nullopt});
    }
    for (const Storage& store : site.storage)
        state.storedKwh.push_back(store.initialSoc * store.capacityKwh);
    for (const Fuel& fuel : site.fuels)
        state.fuel.push_back(fuel.tank ? *fuel.tank * fuel.initialLevel : infinity);
    return state;
}

} // namespace

Dispatch::Dispatch(const Case& site)
    : on(site.generators.size() + site.converters.size()), unitKw(on.size()), chargeKw(site.storage.size()),
      dischargeKw(site.storage.size()), flexibleKw(site.flexibleLoads.size()), reverseKw(site.converters.size()),
      renewableKw(site.renewables.size()), importKw(site.grids.size()), exportKw(site.grids.size()),
      unservedKw(site.loads.size()), spillKw(site.buses.size()) {}

int dumpBusAmong(const Case& site, const std::vector<int>& buses) {
    const auto costAt = [&](int bus) { return spillCostOf(site, site.buses[bus]).value_or(infinity); };
    return *std::min_element(buses.begin(), buses.end(),
                             [&](int left, int right) { return costAt(left) < costAt(right); });
}

Values standingBackupKwh(const Case& site) {
    const double share = standingBackupShare(site);
    Values kwh;
    for (const Storage& store : site.storage)
        kwh.push_back(backupShareOf(site, store.bus) > 0 ? share * (ceilingKwh(store) - floorKwh(store)) : 0);
    return kwh;
}

Simulator::Simulator(const Case& site)
    : site_(site), stepHours_(site.time.stepHours()), generators_(unitsOf(site)),
      initial_(initialStateOf(site, generators_)), state_(initial_), addedKwh_(site.storage.size()) {
    for (const Generator& generator : generators_)
        units_.push_back(simulatedUnit(site, generator));
    if (hasMovableLoads(site))
        for (const FlexibleLoad& load : site.flexibleLoads)
            movableLoads_.emplace_back(load, site.time);
    for (const Storage& storage : site.storage) {
        Store& store = stores_.emplace_back();
        store.keptOverStep = std::pow(1 - storage.selfDischargePerHour, stepHours_);
        store.lostKwhOverStep = storage.standingLossKw * stepHours_;
        for (int step = 0; step < site.time.steps; ++step) {
            store.mostChargeKw.push_back(
                std::min(storage.maxChargeKw * storage.availability.at(step), inverterLimitKva(site, storage)));
            store.mostDischargeKw.push_back(firmKw(site, storage, step));
        }
    }
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel)
        tanks_.push_back(tankOf(fuel));
}

Simulator::Tank Simulator::tankOf(int fuel) const {
    const int steps = site_.time.steps;
    Tank tank{std::vector<char>(steps), Values(steps), Values(steps)};
    for (int index = 0; index < countOf(units_); ++index) {
        const Unit& unit = units_[index];
        for (int step = 0; step < steps; ++step)
            if (unit.tank == fuel && unit.isHeldOn[step] != 0)
                tank.heldPerHour[step] += unit.burns.at(generators_[index].minKw);
    }
    for (const TankSpell& spell : tankSpells(site_.fuels[fuel], site_.time)) {
        tank.isDelivered[spell.steps.begin] = spell.delivered && site_.fuels[fuel].tank ? 1 : 0;
        for (int step = spell.steps.end - 2; step >= spell.steps.begin; --step)
            tank.heldAfterStep[step] = tank.heldAfterStep[step + 1] + tank.heldPerHour[step + 1] * stepHours_;
    }
    return tank;
}

void Simulator::restart(const PlantState& state) {
    state_ = state;
    std::fill(addedKwh_.begin(), addedKwh_.end(), 0);
    isStepOpen_ = false;
    for (MovableLoad& load : movableLoads_)
        load.restart();
}

void Simulator::keepBuffers() {
    for (MovableLoad& load : movableLoads_)
        load.keepInitialLevel();
}

void Simulator::beginStep(int step, Deliveries deliveries) {
    if (isStepOpen_)
        for (int store = 0; store < countOf(stores_); ++store) {
            state_.storedKwh[store] = std::max(0.0, restingKwhAtStepEnd(store));
            addedKwh_[store] = 0;
        }
    step_ = step;
    isStepOpen_ = true;
    elapsedHours_ = 0;
    for (MovableLoad& load : movableLoads_)
        load.beginStep(step);
    for (size_t fuel = 0; fuel < tanks_.size(); ++fuel)
        if (deliveries == Deliveries::Arrive && tanks_[fuel].isDelivered[step] != 0) {
            const Fuel& stock = site_.fuels[fuel];
            state_.fuel[fuel] =
                std::min(stock.tank.value_or(0), state_.fuel[fuel] + stock.deliveryAmount.value_or(infinity));
        }
}

void Simulator::advance(const Dispatch& dispatch, double hours) {
    for (size_t index = 0; index < units_.size(); ++index) {
        UnitState& state = state_.units[index];
        const bool on = dispatch.on[index] != 0;
        if (on != state.on)
            state = {.on = on, .owesTime = true};
        state.hours += hours;
        state.kw = dispatch.unitKw[index];
        if (const Unit& unit = units_[index]; on && unit.tank >= 0)
            state_.fuel[unit.tank] -= unit.burns.at(dispatch.unitKw[index]) * hours;
    }
    for (int store = 0; store < countOf(stores_); ++store)
        addedKwh_[store] += gainKw(store, dispatch) * hours;
    if (!movableLoads_.empty())
        advanceMovableLoads(dispatch, hours);
    elapsedHours_ += hours;
    if (record_ != nullptr)
        record(dispatch, hours);
}

void Simulator::advanceMovableLoads(const Dispatch& dispatch, double hours) {
    for (size_t index = 0; index < movableLoads_.size(); ++index) {
        const double missedKw = movableLoads_[index].advance(dispatch.flexibleKw[index], hours, hoursLeft());
        if (record_ == nullptr || !site_.flexibleLoads[index].mayMiss())
            continue;
        FlexibleSchedule& plan = record_->flexibleLoads[index];
        plan.unservedKw[step_] += missedKw * hours / stepHours_;
        if (!plan.levelKwh.empty())
            plan.levelKwh[step_] = movableLoads_[index].levelKwh();
    }
}

PlantState Simulator::stateAtStepEnd() const {
    PlantState state = state_;
    for (int store = 0; store < countOf(stores_); ++store)
        state.storedKwh[store] = std::max(0.0, restingKwhAtStepEnd(store));
    return state;
}

UnitLimits Simulator::unitLimits(int index) const {
    const Generator& generator = generators_[index];
    const Commitment& rules = generator.commitment;
    const UnitState& state = state_.units[index];
    const double rampUpKw = rules.rampUpKwPerHour.value_or(infinity) * stepHours_;
    const double rampDownKw = rules.rampDownKwPerHour.value_or(infinity) * stepHours_;
    const auto hasLasted = [&](double hours) { return !state.owesTime || state.hours >= hours - roundingHours; };

    const double availableKw = units_[index].availableKw[step_];
    UnitLimits limits{.isHeldOn = units_[index].isHeldOn[step_] != 0, .leastKw = generator.minKw};
    if (state.on) {
        const double stopLimitKw = rules.stopLimitKw.value_or(std::max(generator.minKw, rampDownKw));
        limits.mayRun = state.hours + stepHours_ <= rules.maxUpHours.value_or(infinity) + roundingHours;
        limits.mayStop = hasLasted(rules.minUpHours) && state.kw.value_or(0) <= stopLimitKw + stopLimitSlackKw;
        limits.leastKw = std::max(generator.minKw, state.kw.value_or(0) - rampDownKw);
        limits.mostKw = std::min(availableKw, state.kw.value_or(infinity) + rampUpKw);
    } else {
        limits.mayRun = hasLasted(rules.minDownHours);
        limits.mostKw = std::min(availableKw, rules.startLimitKw.value_or(std::max(generator.minKw, rampUpKw)));
    }
    limits.mayRun &= availableKw > 0;
    limits.leastKw = std::min(limits.leastKw, limits.mostKw);
    return limits;
}

double Simulator::laterStepsOwed(int index) const {
    const UnitState& state = state_.units[index];
    if (units_[index].isHeldOn[step_] != 0 || (state.on && !state.owesTime))
        return 0;
    const double owedHours = generators_[index].commitment.minUpHours - (state.on ? state.hours : 0);
    const double owedSteps =
        std::min<double>(std::ceil(owedHours / stepHours_ - stepRounding), site_.time.steps - step_);
    return std::max(0.0, owedSteps - 1);
}

double Simulator::fuelledKw(int index, double fuel, double hours) const {
    const Rates& burns = units_[index].burns;
    const double beyondIdling = fuel / hours - burns.perHour;
    if (burns.perKwh <= 0)
        return beyondIdling < 0 ? -infinity : infinity;
    return beyondIdling / burns.perKwh;
}

double Simulator::spareFuel(int fuel) const {
    const double spare = fuelLeft(fuel) - heldFuelPerHour(fuel) * hoursLeft() - fuelHeldForLater(fuel);
    return spare < -roundingFuel ? fuelLeft(fuel) : std::max(0.0, spare);
}

double Simulator::restingKwh(int store, double hoursIntoStep) const {
    if (hoursIntoStep == stepHours_)
        return restingKwhAtStepEnd(store);
    const Storage& data = site_.storage[store];
    return state_.storedKwh[store] * std::pow(1 - data.selfDischargePerHour, hoursIntoStep) -
           data.standingLossKw * hoursIntoStep + addedKwh_[store];
}

void Simulator::sortByHoursLeft(std::vector<int>& stores) const {
    if (stores.size() < 2)
        return;
    const auto hoursOf = [&](int store) {
        const Storage& data = site_.storage[store];
        const double kwh = (restingKwhAtStepEnd(store) - floorKwh(data)) * data.dischargeEfficiency;
        return data.maxDischargeKw > 0 ? kwh / data.maxDischargeKw : infinity;
    };
    std::sort(stores.begin(), stores.end(),
              [&](int left, int right) { return std::pair(-hoursOf(left), left) < std::pair(-hoursOf(right), right); });
}

double Simulator::chargeToReachKw(int store, double levelKwh) const {
    const double kw = (levelKwh - restingKwhAtStepEnd(store)) / site_.storage[store].chargeEfficiency / hoursLeft();
    return std::clamp(kw, 0.0, mostChargeKw(store));
}

double Simulator::dischargeToReachKw(int store, double levelKwh, double hours) const {
    const double aboveKwh = restingKwh(store, elapsedHours_ + hours) - levelKwh;
    return std::clamp(aboveKwh * site_.storage[store].dischargeEfficiency / hours, 0.0, mostDischargeKw(store));
}

void Simulator::record(const Dispatch& dispatch, double hours) {
    Schedule& schedule = *record_;
    const double share = hours / stepHours_;
    const auto add = [&](auto& plans, auto array, const auto& values) {
        for (size_t index = 0; index < plans.size(); ++index)
            (plans[index].*array)[step_] += share * values[index];
    };
    add(schedule.generators, &GeneratorSchedule::on, dispatch.on);
    add(schedule.generators, &GeneratorSchedule::kw, dispatch.unitKw);
    add(schedule.renewables, &RenewableSchedule::kw, dispatch.renewableKw);
    add(schedule.storage, &StorageSchedule::chargeKw, dispatch.chargeKw);
    add(schedule.storage, &StorageSchedule::dischargeKw, dispatch.dischargeKw);
    add(schedule.grids, &GridSchedule::importKw, dispatch.importKw);
    add(schedule.grids, &GridSchedule::exportKw, dispatch.exportKw);
    add(schedule.loads, &LoadSchedule::unservedKw, dispatch.unservedKw);
    add(schedule.flexibleLoads, &FlexibleSchedule::servedKw, dispatch.flexibleKw);
    add(schedule.buses, &BusSchedule::spillKw, dispatch.spillKw);
    for (size_t load = 0; load < schedule.loads.size(); ++load)
        schedule.loads[load].servedKw[step_] +=
            share * (site_.loads[load].powerKw.at(step_) - dispatch.unservedKw[load]);
    for (int store = 0; store < countOf(stores_); ++store)
        schedule.storage[store].energyKwh[step_] = std::max(0.0, restingKwhAtStepEnd(store));
    recordConverters(dispatch, share);
}

void Simulator::recordConverters(const Dispatch& dispatch, double shareOfStep) {
    for (size_t index = 0; index < site_.converters.size(); ++index) {
        const Converter& converter = site_.converters[index];
        const size_t unit = site_.generators.size() + index;
        const double on = dispatch.on[unit] != 0 ? shareOfStep : 0;
        const double kw = shareOfStep * dispatch.unitKw[unit];
        ConverterSchedule& plan = record_->converters[index];
        plan.on[step_] += on;
        plan.kw[step_] += kw;
        plan.inputKw[step_] += kw / converter.efficiency.at(step_) + on * converter.noLoadKw;
        plan.reverseKw[step_] += shareOfStep * dispatch.reverseKw[index];
    }
}

} // namespace mgs
