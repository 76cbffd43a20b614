#include "core/studies/reliability/operator.h"

#include "core/model/quantities.h"

#include <utility>

namespace mgs {
namespace {

/// Less power, energy or fuel than this is rounding.
constexpr double trace = 1e-9;
/// A shortage below this is not counted as one.
constexpr double leastShortageKw = 1e-7;

} // namespace

StandbyOperator::StandbyOperator(const Case& site, StoreRule rule, const Schedule* planned)
    : site_(site), rule_(rule), planned_(rule == StoreRule::Scheduled ? planned : nullptr), plant_(site),
      tables_(site, plant_),
      transport_(site.settings.network == NetworkModel::Copperplate ? 1 : countOf(site.buses), tables_.links),
      out_(site), hasMemory_(!site.storage.empty() || hasTankInUse(site)), up_(tables_.elements.size(), 1),
      forcedKw_(tables_.stores.end), spareKw_(tables_.stores.end), usedKw_(tables_.stores.end),
      missedExportKw_(site.grids.size()) {
    if (!isPlainAc(site) || hasMovableLoads(site))
        coupled_.emplace(site, plant_, tables_, out_);
    for (const auto& [elements, firstUnit] :
         {std::pair{tables_.units, 0}, {tables_.converters, countOf(site.generators)}})
        for (int at = elements.begin; at < elements.end; ++at)
            if (const int unit = firstUnit + tables_.elements[at].index;
                plant_.generator(unit).startFailureProbability > 0)
                doubtfulUnits_.push_back({at, unit});
    // A block's worst case is not known where less heat load can mean less power.
    hasMemory_ |= coupled_ || !doubtfulUnits_.empty();
    for (int index = 0; index < countOf(site.generators); ++index)
        forcesOutput_ |= contains(plant_.unit(index).isHeldOn, 1);
    for (const Grid& connection : site.grids)
        forcesOutput_ |= connection.scheduledImportKw.has_value();
    for (int step = 0; step < site.time.steps; ++step) {
        const auto isIn = [&](const Grid& connection) {
            return isConnected(site, connection, step) || !isElectric(site, connection.bus);
        };
        gridsAreIn_.push_back(std::all_of(site.grids.begin(), site.grids.end(), isIn) ? 1 : 0);
    }
    const Values backupKwh = standingBackupKwh(site);
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        levels_.push_back({floorKwh(store), floorKwh(store) + backupKwh[index], ceilingKwh(store)});
    }
    offers_.resize(site.storage.size());
    storeOrder_.resize(site.storage.size());
    std::iota(storeOrder_.begin(), storeOrder_.end(), 0);
}

void StandbyOperator::recordInto(Schedule& schedule) {
    plant_.recordInto(&schedule);
    isRecording_ = true;
    hasMemory_ = true;
}

void StandbyOperator::setUp(int element, bool up) {
    if (up == isUp(element))
        return;
    up_[element] = up ? 1 : 0;
    failed_ += up ? -1 : 1;
    zonesAreStale_ |= element >= tables_.lines.begin;
}

void StandbyOperator::restart() {
    PlantState state = plant_.initialState();
    for (size_t store = 0; planned_ != nullptr && store < state.storedKwh.size(); ++store)
        state.storedKwh[store] = initialKwhOf(site_, site_.storage[store], planned_->storage[store]);
    plant_.restart(state);
    beginStep(0);
}

void StandbyOperator::beginStep(int step) {
    if (!hasMemory_)
        return;
    plant_.beginStep(step);
    if (planned_ != nullptr)
        followPlan(step);
}

void StandbyOperator::followPlan(int step) {
    for (int store = 0; store < countOf(levels_); ++store) {
        const Values& plannedKwh = planned_->storage[store].energyKwh;
        levels_[store].ceilingKwh = failed_ > 0 ? ceilingKwh(site_.storage[store]) : plannedKwh[step];
        // What the schedule has spent, other sources have made up here.
        if (failed_ == 0 && step > 0)
            plant_.limitStoredKwh(store, plannedKwh[step - 1]);
    }
}

void StandbyOperator::openSources(int row) {
    const double* powersKw = tables_.powersAt(row);
    transport_.reset(powersKw + tables_.lines.begin);
    for (int at = 0; at < tables_.stores.end; ++at) {
        spareKw_[at] = isUp(at) ? powersKw[at] : 0;
        usedKw_[at] = 0;
    }
    // With no memory, it does not matter which source serves, and the row may be a block's.
    if (!hasMemory_)
        return;
    if (forcesOutput_)
        for (int at = tables_.grids.begin; at < tables_.grids.end; ++at) {
            forcedKw_[at] = site_.grids[tables_.elements[at].index].scheduledImportKw ? spareKw_[at] : 0;
            spareKw_[at] -= forcedKw_[at];
        }
    for (int at = tables_.units.begin; at < tables_.units.end; ++at) {
        const int index = tables_.elements[at].index;
        const Simulator::Unit& unit = plant_.unit(index);
        const bool isDry = unit.tank >= 0 && plant_.fuelLeft(unit.tank) <= trace;
        const bool isHeldOn = forcesOutput_ && unit.isHeldOn[row] != 0 && isUp(at) && !isDry;
        const bool hasSpareFuel = unit.tank < 0 || plant_.spareFuel(unit.tank) > trace;
        out_.on[index] = isHeldOn ? 1 : 0;
        forcedKw_[at] = isHeldOn ? site_.generators[index].minKw : 0;
        spareKw_[at] = hasSpareFuel ? spareKw_[at] - forcedKw_[at] : 0;
    }
}

void StandbyOperator::draw(Span elements, Values& leftKw) {
    if (totalDemandKw_ <= trace)
        return;
    const auto zoneOf = [&](int at) { return transport_.zoneOf(tables_.elements[at].bus); };
    const auto takeUpTo = [&](int at, double& wantedKw) {
        const double kw = std::min(leftKw[at], wantedKw);
        if (kw <= trace)
            return;
        leftKw[at] -= kw;
        usedKw_[at] += kw;
        wantedKw -= kw;
        totalDemandKw_ -= kw;
    };
    if (!transport_.joinsZones()) {
        for (int at = elements.begin; at < elements.end; ++at)
            takeUpTo(at, demandKw_[zoneOf(at)]);
        return;
    }

    const auto isSpent = [](double kw) { return kw <= trace; };
    if (std::all_of(leftKw.begin() + elements.begin, leftKw.begin() + elements.end, isSpent))
        return;
    supplyKw_.assign(transport_.zoneCount(), 0);
    for (int at = elements.begin; at < elements.end; ++at)
        supplyKw_[zoneOf(at)] += leftKw[at];
    unsentKw_ = supplyKw_;
    transport_.send(unsentKw_, demandKw_);
    // What each zone has sent is shared out among its elements, in their order.
    for (size_t zone = 0; zone < supplyKw_.size(); ++zone)
        supplyKw_[zone] -= unsentKw_[zone];
    for (int at = elements.begin; at < elements.end; ++at)
        takeUpTo(at, supplyKw_[zoneOf(at)]);
}

void StandbyOperator::drawWhatFlowsAnyway() {
    if (forcesOutput_)
        draw({tables_.grids.begin, tables_.units.end}, forcedKw_);
    draw(tables_.renewables, spareKw_);
}

void StandbyOperator::drawGridsAndUnits() {
    // Over lines, a span is drawn on all at once. The order within it matters only if it changes the plant's state.
    if (!transport_.joinsZones() || !hasMemory_)
        return draw({tables_.grids.begin, tables_.units.end}, spareKw_);
    draw(tables_.grids, spareKw_);
    for (int at = tables_.units.begin; at < tables_.units.end; ++at)
        draw({at, at + 1}, spareKw_);
}

void StandbyOperator::drawStores(double StoreLevels::*downTo) {
    for (const int store : storeOrder_) {
        const int at = tables_.stores.begin + store;
        const bool hasEnergy = plant_.restingKwhAtStepEnd(store) > levels_[store].*downTo + trace;
        spareKw_[at] = isUp(at) && hasEnergy ? plant_.mostDischargeKw(store) - usedKw_[at] : 0;
        draw({at, at + 1}, spareKw_);
    }
}

void StandbyOperator::serve(Span needs, const double* needsKw) {
    demandKw_.assign(transport_.zoneCount(), 0);
    double totalKw = 0;
    for (int at = needs.begin; at < needs.end; ++at) {
        const SupplyTables::Need& need = tables_.needs[at];
        if (need.gridElement >= 0 && !isUp(need.gridElement))
            continue;
        demandKw_[transport_.zoneOf(need.bus)] += needsKw[at];
        totalKw += needsKw[at];
    }
    totalDemandKw_ = totalKw;
    drawWhatFlowsAnyway();
    if (cyclesStores_ && totalDemandKw_ > trace)
        drawStores(&StoreLevels::backupKwh);
    drawGridsAndUnits();
    if (totalDemandKw_ > trace)
        drawStores(&StoreLevels::floorKwh);
}

/// What each zone still lacks falls on its needs, from the last to be served.
void StandbyOperator::shed(Span needs, const double* needsKw) {
    for (int at = needs.end - 1; at >= needs.begin; --at) {
        const SupplyTables::Need& need = tables_.needs[at];
        double& lackedKw = demandKw_[transport_.zoneOf(need.bus)];
        const double kw = std::min(lackedKw, needsKw[at]);
        if (kw <= leastShortageKw || (need.gridElement >= 0 && !isUp(need.gridElement)))
            continue;
        lackedKw -= kw;
        if (need.load >= 0) {
            out_.unservedKw[need.load] += kw;
            totalShedKw_ += kw;
        } else {
            missedExportKw_[tables_.elements[need.gridElement].index] = kw;
        }
    }
}

/// Its full rating while it is below the level. Once there, just what makes up its losses, spread over the step.
double StandbyOperator::chargeWantedKw(int store, double levelKwh) const {
    const bool isBelow =
        plant_.heldKwh(store) < levelKwh - trace && plant_.restingKwhAtStepEnd(store) < levelKwh - trace;
    return isBelow ? plant_.mostChargeKw(store) : plant_.chargeToReachKw(store, levelKwh);
}

double StandbyOperator::charge(int store, double wantedKw, void (StandbyOperator::*drawOn)()) {
    if (wantedKw <= trace)
        return 0;
    demandKw_.assign(transport_.zoneCount(), 0);
    demandKw_[transport_.zoneOf(tables_.elements[tables_.stores.begin + store].bus)] = wantedKw;
    totalDemandKw_ = wantedKw;
    (this->*drawOn)();
    return wantedKw - totalDemandKw_;
}

void StandbyOperator::chargeStores() {
    for (auto next = storeOrder_.rbegin(); next != storeOrder_.rend(); ++next) {
        const int store = *next;
        const int at = tables_.stores.begin + store;
        double& chargeKw = out_.chargeKw[store];
        chargeKw = 0;
        if (!isUp(at) || usedKw_[at] > 0)
            continue;
        const StoreLevels& levels = levels_[store];
        const double wantedKw = chargeWantedKw(store, levels.ceilingKwh);
        chargeKw = charge(store, wantedKw, &StandbyOperator::drawWhatFlowsAnyway);
        // While stores are cycled, grids and generators charge them only up to their backup.
        const double firmKw = cyclesStores_ ? chargeWantedKw(store, levels.backupKwh) : wantedKw;
        chargeKw += charge(store, firmKw - chargeKw, &StandbyOperator::drawGridsAndUnits);
    }
}

/// A unit that is wanted for less than its minimum output burns fuel for that minimum.
void StandbyOperator::setUnitsAndStores() {
    for (int at = tables_.units.begin; at < tables_.units.end; ++at) {
        const int index = tables_.elements[at].index;
        const bool runs = out_.on[index] != 0 || usedKw_[at] > 0;
        out_.on[index] = runs ? 1 : 0;
        out_.unitKw[index] = runs ? std::max(site_.generators[index].minKw, usedKw_[at]) : 0;
    }
    std::copy_n(usedKw_.begin() + tables_.stores.begin, tables_.stores.size(), out_.dischargeKw.begin());
}

void StandbyOperator::setRecordedPowers(const double* needsKw) {
    std::copy_n(usedKw_.begin() + tables_.renewables.begin, tables_.renewables.size(), out_.renewableKw.begin());
    std::copy_n(usedKw_.begin() + tables_.grids.begin, tables_.grids.size(), out_.importKw.begin());
    for (size_t at = 0; at < tables_.needs.size(); ++at)
        if (const int element = tables_.needs[at].gridElement; element >= 0) {
            const int grid = tables_.elements[element].index;
            out_.exportKw[grid] = isUp(element) ? needsKw[at] - missedExportKw_[grid] : 0;
            missedExportKw_[grid] = 0;
        }
    std::fill(out_.spillKw.begin(), out_.spillKw.end(), 0);
    for (int at = tables_.units.begin; at < tables_.units.end; ++at)
        out_.spillKw[tables_.elements[at].bus] += out_.unitKw[tables_.elements[at].index] - usedKw_[at];
}

void StandbyOperator::dispatchCoupled(CoupledSupply& supply) {
    for (int turn = 1; turn <= countOf(storeOrder_); ++turn) {
        const int store = storeOrder_[turn - 1];
        const StoreLevels& levels = levels_[store];
        const double kwh = plant_.restingKwhAtStepEnd(store);
        CoupledSupply::StoreOffer& offer = offers_[store] = {.turn = turn};
        if (!isUp(tables_.stores.begin + store))
            continue;
        offer.dischargeKw = kwh > levels.floorKwh + trace ? plant_.mostDischargeKw(store) : 0;
        offer.isCycled = cyclesStores_ && kwh > levels.backupKwh + trace;
        offer.chargeKw = chargeWantedKw(store, levels.ceilingKwh);
        offer.firmChargeKw =
            cyclesStores_ ? std::min(offer.chargeKw, chargeWantedKw(store, levels.backupKwh)) : offer.chargeKw;
    }
    supply.dispatch(up_, offers_);
    totalShedKw_ = supply.electricShedKw();
}

void StandbyOperator::dispatchInMeritOrder(int row) {
    if (std::exchange(zonesAreStale_, false))
        transport_.connect(up_.data() + tables_.lines.begin);
    if (std::exchange(totalShedKw_, 0) > 0)
        std::fill(out_.unservedKw.begin(), out_.unservedKw.end(), 0);

    // Nearly always every need can be served, and their order does not matter. If not, and lines may decide who goes
    // short, they are served again, one priority after another.
    const double* needsKw = tables_.needsAt(row);
    const Span allNeeds{0, countOf(tables_.needs)};
    openSources(row);
    serve(allNeeds, needsKw);
    const bool isShort = totalDemandKw_ > leastShortageKw;
    if (isShort && transport_.joinsZones() && tables_.priorities.size() > 1) {
        openSources(row);
        for (const Span priority : tables_.priorities) {
            serve(priority, needsKw);
            shed(priority, needsKw);
        }
    } else if (isShort) {
        shed(allNeeds, needsKw);
    }
    if (!hasMemory_)
        return;

    chargeStores();
    setUnitsAndStores();
    if (isRecording_)
        setRecordedPowers(needsKw);
}

std::optional<int> StandbyOperator::failedStart(const std::function<bool(int, double)>& startFails) {
    for (const auto& [element, unit] : doubtfulUnits_) {
        if (out_.on[unit] == 0 || plant_.unitState(unit).on || contains(started_, element))
            continue;
        if (startFails(element, plant_.generator(unit).startFailureProbability))
            return element;
        started_.push_back(element);
    }
    return std::nullopt;
}

std::optional<int> StandbyOperator::dispatch(int row, const std::function<bool(int, double)>& startFails) {
    cyclesStores_ = hasMemory_ && rule_ == StoreRule::BatteryFirst && failed_ == 0 && gridsAreIn_[row] != 0;
    plant_.sortByHoursLeft(storeOrder_);
    if (coupled_)
        dispatchCoupled(*coupled_);
    else
        dispatchInMeritOrder(row);
    return failedStart(startFails);
}

double StandbyOperator::hoursUntilStoreLimit(int store) const {
    const StoreLevels& levels = levels_[store];
    const double kwh = plant_.restingKwhAtStepEnd(store);
    const double gainKw = plant_.gainKw(store, out_);
    if (gainKw < 0) {
        const bool stopsAtBackup = cyclesStores_ && kwh > levels.backupKwh + trace;
        return ((stopsAtBackup ? levels.backupKwh : levels.floorKwh) - kwh) / gainKw;
    }
    if (gainKw > 0 && kwh < levels.ceilingKwh - trace) {
        const bool stopsAtBackup = cyclesStores_ && kwh < levels.backupKwh - trace;
        return ((stopsAtBackup ? levels.backupKwh : levels.ceilingKwh) - kwh) / gainKw;
    }
    return infinity;
}

/// Until it is dry, or has only what is held back for the units that must run.
double StandbyOperator::hoursUntilTankLimit(int fuel) const {
    double burntPerHour = 0;
    for (int index = 0; index < countOf(site_.generators); ++index)
        if (const Simulator::Unit& unit = plant_.unit(index); unit.tank == fuel && out_.on[index] != 0)
            burntPerHour += unit.burns.at(out_.unitKw[index]);
    if (burntPerHour <= 0)
        return infinity;
    const double untilDry = plant_.fuelLeft(fuel) / burntPerHour;
    const double spare = plant_.spareFuel(fuel);
    const double sparePerHour = burntPerHour - plant_.heldFuelPerHour(fuel);
    return spare > trace && sparePerHour > trace ? std::min(untilDry, spare / sparePerHour) : untilDry;
}

double StandbyOperator::pass(double hours, double leastHours) {
    if (!hasMemory_)
        return hours;
    double untilLimit = infinity;
    for (int store = 0; store < countOf(levels_); ++store)
        untilLimit = std::min(untilLimit, hoursUntilStoreLimit(store));
    for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel)
        if (site_.fuels[fuel].tank)
            untilLimit = std::min(untilLimit, hoursUntilTankLimit(fuel));
    // A limit that is met just as the time is up, but for rounding, does not cut it short.
    if (untilLimit < hours - trace)
        hours = std::min(hours, std::max(untilLimit, leastHours));
    plant_.advance(out_, hours);
    started_.clear();
    return hours;
}

} // namespace mgs
