#include "core/scheduling/control/coupled_rule_step.h"

#include "core/model/quantities.h"

namespace mgs {
namespace {

// These are added to prices, and decide only between things that cost the same: a converter is not run for nothing, a
// renewable comes before a store, stores take turns and come before other sources, and fewer units run.
constexpr double passageTiePrice = 1e-8;
constexpr double storeTiePrice = 1e-7;
constexpr double sourceTiePrice = 1e-5;
constexpr double runningTieCost = 1e-6;
/// A figure below this is none.
constexpr double slightFigure = 1e-7;

} // namespace

CoupledRuleStep::CoupledRuleStep(const Case& site, const Simulator& plant, const RulePrices& prices, Dispatch& dispatch)
    : site_(site), plant_(plant), prices_(prices), out_(dispatch), balance_(site, plant, dispatch),
      reserve_(site, balance_), columns_(site), leastCostsPerHour_(plant.unitCount()),
      fullLoadPrices_(plant.unitCount()) {
    for (int unit = 0; unit < plant.unitCount(); ++unit)
        isSwitched_.push_back(isSwitched(unit));
    const auto isElectricBus = [&](int bus) { return layout().isElectric[bus]; };
    storesGivePower_ = std::any_of(layout().stores.begin(), layout().stores.end(), isElectricBus) ||
                       contains(layout().roles, UnitRole::LastResort);
    hasElectricGrids_ = std::any_of(layout().grids.begin(), layout().grids.end(), isElectricBus);
}

/// One that is not, such as a plain boiler or inverter, is on wherever it gives power, and need not be tried both ways.
bool CoupledRuleStep::isSwitched(int unit) const {
    const bool holdsReserve = unit < countOf(site_.generators) && reserve_.countsBus(layout().units[unit]);
    return layout().hasStatus[unit] || layout().roles[unit] == UnitRole::PowerPlant || holdsReserve ||
           prices_.costPerHour(unit, 0) != 0;
}

/// What a kWh of electricity that is kept will save: the cheapest generator or connection, or else shedding.
double CoupledRuleStep::storedWorthPerKwh(const Situation& now) const {
    double worth = infinity;
    for (int unit = 0; unit < countOf(site_.generators); ++unit)
        if (const double kw = site_.generators[unit].maxKw; kw > 0 && layout().roles[unit] == UnitRole::PowerPlant)
            worth = std::min(worth, prices_.costPerHour(unit, kw) / kw);
    for (const int grid : now.grids)
        if (layout().isElectric[layout().grids[grid]] && isConnected(site_, site_.grids[grid], now.step))
            worth = std::min(worth, prices_.ofGrid(grid).buy[now.step]);
    for (const int load : now.loads)
        if (layout().isElectric[layout().loads[load]])
            worth = std::min(worth, site_.loads[load].shedCostPerKwh);
    return std::isfinite(worth) ? std::max(0.0, worth) : 0;
}

void CoupledRuleStep::price(int column, double pricePerKwh) {
    for (const Aim aim : {Aim::Worth, Aim::Prices, Aim::AllPrices})
        balance_.weigh(aim, column, pricePerKwh);
}

/// A rule takes no more than it needs of anything, so a price below 0 counts as 0.
void CoupledRuleStep::buy(int column, double pricePerKwh) {
    price(column, std::max(0.0, pricePerKwh) + sourceTiePrice);
    balance_.weigh(Aim::Bought, column, std::max(0.0, pricePerKwh) + sourceTiePrice);
}

void CoupledRuleStep::weighPassage(int column, UnitRole role, double pricePerKwh) {
    price(column, std::max(0.0, pricePerKwh) + passageTiePrice);
    if (role == UnitRole::LastResort)
        balance_.weigh(Aim::LastResort, column, 1);
    else if (role == UnitRole::Consumer)
        balance_.weigh(Aim::Consumers, column, 1);
}

void CoupledRuleStep::addRenewables(const Situation& now) {
    for (const int index : now.renewables) {
        const Renewable& source = site_.renewables[index];
        const int bus = layout().renewables[index];
        double& kw = out_.renewableKw[index];
        kw = source.curtailable ? 0 : source.availableKw(now.step);
        balance_.inject(bus, kw);
        balance_.weigh(Aim::AllPrices, balance_.addSource(bus, source.availableKw(now.step) - kw, &kw),
                       std::max(0.0, source.costPerKwh));
    }
}

void CoupledRuleStep::addUnit(const UnitOption& option) {
    const int unit = option.unit;
    const UnitRole role = layout().roles[unit];
    const auto [output, status] = balance_.addUnit(unit, option.leastKw, option.mostKw, isSwitched_[unit]);
    const double pricePerKwh = std::max(0.0, prices_.priceBeyondLeast(option));
    leastCostsPerHour_[unit] = prices_.costPerHour(unit, option.leastKw);
    fullLoadPrices_[unit] = prices_.fullLoadPrice(option);
    balance_.weigh(Aim::AllPrices, status, leastCostsPerHour_[unit] - pricePerKwh * option.leastKw + runningTieCost);
    if (unit >= countOf(site_.generators)) {
        weighPassage(output, role, pricePerKwh);
    } else if (!isEquipment(site_.generators[unit])) {
        balance_.weigh(Aim::Shed, output, pricePerKwh + sourceTiePrice);
        balance_.weigh(Aim::AllPrices, output, pricePerKwh);
    } else {
        buy(output, pricePerKwh);
        balance_.weigh(Aim::Engines, role == UnitRole::PowerPlant ? output : SiteBalance::none, 1);
    }
    if (isSwitched_[unit] && option.mayRest)
        free_.push_back(unit);
    else
        balance_.setRunning(unit, true);
}

void CoupledRuleStep::addStores(const Situation& now) {
    storeOrder_.resize(now.stores.size());
    std::iota(storeOrder_.begin(), storeOrder_.end(), 0);
    plant_.sortByHoursLeft(storeOrder_);
    makeUpKw_ = 0;
    for (int turn = 1; turn <= countOf(storeOrder_); ++turn) {
        const StoreOption& option = now.stores[storeOrder_[turn - 1]];
        const Storage& store = site_.storage[option.store];
        const int bus = layout().stores[option.store];
        auto& [makeUp, charge, discharge] = columns_.stores[option.store];
        discharge = balance_.addSource(bus, option.dischargeKw, &out_.dischargeKw[option.store]);
        makeUp = balance_.addSink(bus, option.makeUpKw, &out_.chargeKw[option.store]);
        charge = balance_.addSink(bus, option.chargeKw - option.makeUpKw, &out_.chargeKw[option.store]);
        balance_.weigh(Aim::Reluctant, makeUp, -1);
        makeUpKw_ += option.makeUpKw;

        const bool isBattery = layout().isElectric[bus];
        const bool leads = isBattery && site_.solver.method == Method::BatteryFirst;
        const double pricePerKwh = (leads ? 0 : std::max(0.0, option.price)) + turn * storeTiePrice;
        price(discharge, pricePerKwh);
        balance_.weigh(Aim::Bought, discharge, pricePerKwh);
        balance_.weigh(isBattery ? Aim::ElectricStores : Aim::OtherStores, charge, -turn);
        if (!isBattery)
            continue;
        balance_.weigh(Aim::SparedStores, now.keepsCharging ? discharge : SiteBalance::none, turn);
        balance_.weigh(Aim::Recharge, discharge, 1);
        balance_.weigh(Aim::Recharge, charge, -1);
        const double gainPerKwh = std::max(0.0, worthPerKwh_ - pricePerKwh);
        balance_.weigh(Aim::Worth, discharge, gainPerKwh);
        balance_.weigh(Aim::Worth, charge, -gainPerKwh * store.chargeEfficiency * store.dischargeEfficiency);
    }
}

void CoupledRuleStep::addGrids(const Situation& now) {
    for (const int index : now.grids) {
        const Grid& connection = site_.grids[index];
        const int bus = layout().grids[index];
        const OptionalNumber presetKw = presetExchangeKw(site_, connection, now.step);
        out_.importKw[index] = std::max(0.0, presetKw.value_or(0));
        out_.exportKw[index] = std::max(0.0, -presetKw.value_or(0));
        balance_.inject(bus, presetKw.value_or(0));
        auto& [bought, sold] = columns_.grids[index];
        bought = balance_.addSource(bus, presetKw ? 0 : connection.maxImportKw, &out_.importKw[index]);
        sold = balance_.addSink(bus, presetKw ? 0 : connection.maxExportKw, &out_.exportKw[index]);
        buy(bought, prices_.ofGrid(index).buy[now.step]);
        // An engine on a gas bus is raised by raising the gas.
        balance_.weigh(Aim::Engines, layout().isElectric[bus] ? SiteBalance::none : bought, 1);
        if (const double sellPrice = prices_.ofGrid(index).sell[now.step]; sellPrice > 0)
            balance_.weigh(Aim::Exports, sold, -sellPrice);
        else
            price(sold, passageTiePrice - sellPrice);
    }
}

void CoupledRuleStep::addFlexibleLoad(int index) {
    const FlexibleLoad& load = site_.flexibleLoads[index];
    const int bus = layout().flexibleLoads[index];
    double& drawnKw = out_.flexibleKw[index];
    if (load.mayMiss()) {
        const MovableLoad::Wants wants = plant_.wantsOf(index);
        balance_.weigh(Aim::Shed, balance_.addCuttableDemand(bus, wants.firmKw, drawnKw),
                       load.shedCostPerKwh + sourceTiePrice);
        const int ahead = balance_.addSink(bus, wants.mostKw - wants.firmKw, &drawnKw);
        balance_.weigh(Aim::MovableLoads, ahead, -1);
        balance_.weigh(Aim::Worth, ahead, layout().isElectric[bus] ? -worthPerKwh_ : 0);
        return;
    }
    const double wantedKw = load.powerKw.at(plant_.step());
    const std::optional<bool> isServed = isWithinBid(site_, load, plant_.step());
    if (isServed.has_value() || load.type == Flexibility::Shiftable) {
        drawnKw = isServed.value_or(true) ? wantedKw : 0;
        balance_.inject(bus, -drawnKw);
    } else {
        buy(balance_.addCuttableDemand(bus, wantedKw, drawnKw), load.pricePerKwh);
    }
}

void CoupledRuleStep::addLoads(const Situation& now) {
    for (const int index : now.flexibleLoads)
        addFlexibleLoad(index);
    for (const int index : now.loads) {
        const Load& load = site_.loads[index];
        const int bus = layout().loads[index];
        const double wantedKw = load.powerKw.at(now.step);
        balance_.inject(bus, -wantedKw);
        balance_.weigh(Aim::Shed, balance_.addSource(bus, load.sheddable ? wantedKw : 0, &out_.unservedKw[index]),
                       load.shedCostPerKwh + sourceTiePrice);
    }
}

void CoupledRuleStep::addDumps() {
    for (int bus = 0; bus < countOf(site_.buses); ++bus)
        if (const OptionalNumber cost = spillCostOf(site_, site_.buses[bus]))
            price(balance_.addSink(bus, infinity, &out_.spillKw[bus]), std::max(0.0, *cost) + 2 * passageTiePrice);
}

/// A unit that must stay on will go on drawing from this bus, or giving to it. So the stores there keep that energy if
/// the bus has no supply of its own, and keep that room, less what its present load would take, if it cannot dump.
/// Both rows are in kW over one step.
void CoupledRuleStep::keepForOwedTime(const Situation& now, int bus) {
    const auto addRow = [&](double direction) {
        const int row = balance_.addRow(0);
        const int givenUp = balance_.addColumn(infinity);
        balance_.addEffect(givenUp, row, 1);
        balance_.weigh(Aim::Reluctant, givenUp, 1);
        for (const StoreOption& option : now.stores) {
            if (layout().stores[option.store] != bus)
                continue;
            const Storage& store = site_.storage[option.store];
            const double kwPerKwh =
                (direction > 0 ? store.dischargeEfficiency : 1 / store.chargeEfficiency) / site_.time.stepHours();
            const double roomKwh = ceilingKwh(store) - floorKwh(store) - option.spareKwh;
            balance_.addConstant(row, kwPerKwh * std::max(0.0, direction > 0 ? option.spareKwh : roomKwh));
            columns_.addGain(balance_, option.store, row, direction * kwPerKwh * site_.time.stepHours());
        }
        return row;
    };
    double loadKw = 0;
    for (const int load : now.loads)
        loadKw += layout().loads[load] == bus ? site_.loads[load].powerKw.at(now.step) : 0;
    std::optional<int> energyRow, roomRow;
    for (const UnitOption& option : now.units) {
        const int status = balance_.columnsOf(option.unit).status;
        const double steps = status != SiteBalance::none ? plant_.laterStepsOwed(option.unit) : 0;
        double kw = 0;
        balance_.forEachFlow(option.unit, [&](int at, const Rates& rates) {
            kw += at == bus ? rates.at(plant_.generator(option.unit).minKw) : 0;
        });
        if (steps > 0 && kw < 0 && !layout().hasOwnSupply[bus]) {
            energyRow = energyRow ? *energyRow : addRow(1);
            balance_.addEffect(status, *energyRow, kw * steps);
        } else if (steps > 0 && kw > loadKw && !spillCostOf(site_, site_.buses[bus])) {
            roomRow = roomRow ? *roomRow : addRow(-1);
            balance_.addEffect(status, *roomRow, (loadKw - kw) * steps);
        }
    }
}

bool CoupledRuleStep::runsPowerPlant() const {
    for (int unit = 0; unit < plant_.unitCount(); ++unit)
        if (layout().roles[unit] == UnitRole::PowerPlant && balance_.isRunning(unit) &&
            isEquipment(plant_.generator(unit)))
            return true;
    return false;
}

/// Battery first wants no unit on, where there is no grid. Cycle charging wants one on until the set point.
bool CoupledRuleStep::defiesRule(const Situation& now) const {
    const bool wantsUnitsOff = site_.solver.method == Method::BatteryFirst && storesGivePower_ && !hasElectricGrids_;
    return runsPowerPlant() ? wantsUnitsOff : now.keepsCharging;
}

/// Scores what a set of units leaves undone, and goes on to the least prices unless it has lost by then.
bool CoupledRuleStep::serveDemand(const Situation& now) {
    reserve_.askOfRunningUnits(now);
    if (!balance_.score(balance_.balance()) || !balance_.score(balance_.settle(Aim::ReserveGap)) ||
        !balance_.score(makeUpKw_ + balance_.settle(Aim::Reluctant)) || !balance_.score(balance_.settle(Aim::Shed)) ||
        !balance_.score(defiesRule(now) ? 1 : 0) || !balance_.score(balance_.settle(Aim::LastResort)))
        return false;
    balance_.settle(Aim::SparedStores);
    // At its wear alone, a battery would be emptied into a heater to save a boiler's cheaper fuel.
    const bool isRationed =
        balance_.hasAim(Aim::Consumers) && (balance_.hasAim(Aim::Recharge) || balance_.hasAim(Aim::MovableLoads));
    if (isRationed) {
        balance_.minimise(Aim::Worth);
        balance_.hold(Aim::Consumers);
    }
    balance_.minimise(Aim::Prices);
    balance_.hold(Aim::Bought);
    balance_.release(Aim::Consumers);
    return true;
}

void CoupledRuleStep::tryForDemand(const Situation& now) {
    // No price is below 0, so a set that costs more at its least outputs cannot beat one that leaves nothing undone.
    double leastCostPerHour = 0;
    for (int unit = 0; unit < plant_.unitCount(); ++unit)
        leastCostPerHour += balance_.isRunning(unit) ? leastCostsPerHour_[unit] : 0;
    const Values& best = balance_.bestFigures();
    if (!best.empty() && leastCostPerHour >= best.back() &&
        std::all_of(best.begin(), best.end() - 1, [](double figure) { return figure < slightFigure; }))
        return;
    if (serveDemand(now))
        balance_.score(balance_.sumOf(Aim::AllPrices));
}

/// Cycle charging: the running engines go as near to full power as the stores can take, after any renewables.
void CoupledRuleStep::rechargeFromEngines() {
    balance_.release(Aim::Engines);
    balance_.settle(Aim::Recharge);
    balance_.minimise(Aim::Prices);
    balance_.hold(Aim::Bought);
}

/// Buying less than `leastBought` is no merit here, since the units for the demand were chosen by all the prices.
void CoupledRuleStep::tryWithSurplus(const Situation& now, double leastBought) {
    if (!serveDemand(now) || !balance_.score(std::max(leastBought, balance_.sumOf(Aim::Bought))))
        return;
    if (!balance_.score(balance_.settle(Aim::MovableLoads)) || !balance_.score(balance_.settle(Aim::ElectricStores)))
        return;
    if (site_.solver.method == Method::CycleCharging && runsPowerPlant()) {
        rechargeFromEngines();
        if (!balance_.score(balance_.sumOf(Aim::Recharge)) || !balance_.score(balance_.sumOf(Aim::Bought)))
            return;
    }
    if (balance_.score(balance_.settle(Aim::OtherStores)) && balance_.score(balance_.settle(Aim::Exports)))
        balance_.minimise(Aim::AllPrices);
}

void CoupledRuleStep::decide(const Situation& now, const std::vector<int>& islandOfBus) {
    balance_.begin(islandOfBus);
    worthPerKwh_ = storedWorthPerKwh(now);
    free_.clear();
    addRenewables(now);
    addStores(now);
    for (const UnitOption& option : now.units)
        if (option.mayRun)
            addUnit(option);
    for (int converter = 0; converter < countOf(site_.converters); ++converter)
        weighPassage(balance_.addReverse(converter), layout().reverseRoles[converter], 0);
    addGrids(now);
    addLoads(now);
    addDumps();
    for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel)
        balance_.limitFuel(fuel, now.fuelAllowed[fuel] / site_.time.stepHours());
    for (int bus = 0; bus < countOf(site_.buses); ++bus)
        if (site_.buses[bus].carrier != Carrier::Ac && contains(layout().stores, bus))
            keepForOwedTime(now, bus);
    const int shortfall = reserve_.addRows(now, columns_);
    if (site_.reserve.shortfallCostPerKwh)
        buy(shortfall, *site_.reserve.shortfallCostPerKwh);
    else
        balance_.weigh(Aim::ReserveGap, shortfall, 1);

    std::sort(free_.begin(), free_.end(), [&](int left, int right) {
        return std::pair(fullLoadPrices_[left], left) < std::pair(fullLoadPrices_[right], right);
    });
    balance_.chooseUnits(free_, [&] { tryForDemand(now); });
    startConvertersForSurplus(now);
    balance_.solve([&] { tryWithSurplus(now, 0); });
    balance_.enter();
}

/// One that the demand does not need, such as an electrolyser, is started if the surplus alone can carry it.
void CoupledRuleStep::startConvertersForSurplus(const Situation& now) {
    idle_.clear();
    for (const int unit : free_)
        if (const UnitRole role = layout().roles[unit]; unit >= countOf(site_.generators) &&
                                                        !balance_.isRunning(unit) && role != UnitRole::PowerPlant &&
                                                        role != UnitRole::LastResort)
            idle_.push_back(unit);
    if (idle_.empty())
        return;
    balance_.solve([&] { serveDemand(now); });
    const double bought = balance_.sumOf(Aim::Bought);
    balance_.chooseUnits(idle_, [&] { tryWithSurplus(now, bought); });
}

} // namespace mgs
