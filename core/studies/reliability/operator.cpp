#include "core/studies/reliability/operator.h"

#include "core/model/backup.h"
#include "core/model/quantities.h"

#include <utility>

namespace mgs {

namespace {

using Kind = SupplyTables::Kind;
constexpr double trace = 1e-9;

} // namespace

StandbyOperator::StandbyOperator(const Case& site, const SupplyTables& tables, StoreRule rule, const Schedule* planned)
    : up(tables.elements.size(), 1), shedKw(tables.needs.size()), site_(site), tables_(tables), rule_(rule),
      planned_(rule == StoreRule::Scheduled ? planned : nullptr), firstUnit_(tables.firstOfKind[2]),
      firstStore_(tables.firstOfKind[3]), firstLine_(tables.firstOfKind[4]), transport_(tables, countOf(site.buses)),
      tanks_(site.fuels.size()), burning_(site.fuels.size()), spareKw_(firstLine_), usedKw_(firstLine_),
      hasMemory_(!site.storage.empty()) {
    for (int at = firstUnit_; at < firstStore_; ++at) {
        const Generator& unit = site.generators[tables.elements[at].index];
        const int fuel = fuelIndexOf(site, unit);
        units_.push_back({fuelRatesOf(unit), fuel >= 0 && site.fuels[fuel].tank ? fuel : -1, unit.minKw,
                          unit.startFailureProbability, false, unit.commitment.initialOn});
        hasMemory_ |= units_.back().tank >= 0 || unit.startFailureProbability > 0;
    }
    double fullKwh = trace;
    for (const Storage& store : site.storage)
        fullKwh += deliverableKwh(store, store.maxSoc * store.capacityKwh);
    const double backupShare = std::min(1.0, maxOf(backupNeedKwh(site)) / fullKwh);
    for (const Storage& store : site.storage)
        stores_.push_back({store.minSoc * store.capacityKwh, store.maxSoc * store.capacityKwh,
                           std::lerp(store.minSoc, store.maxSoc, backupShare) * store.capacityKwh,
                           store.initialSoc * store.capacityKwh,
                           std::min(store.maxChargeKw, inverterLimitKva(site, store)), store.chargeEfficiency,
                           store.dischargeEfficiency, -std::log(std::max(1e-12, 1 - store.selfDischargePerHour)),
                           store.standingLossKw});
    for (const Fuel& fuel : site.fuels) {
        std::vector<bool>& delivered = deliveries_.emplace_back(site.time.steps);
        for (const TankSpell& spell : tankSpells(fuel, site.time))
            delivered[spell.steps.begin] = spell.delivered;
    }
}

void StandbyOperator::restart() {
    for (Unit& unit : units_)
        unit.wasOn = unit.startsOn;
    for (Store& store : stores_)
        store.energyKwh = store.initialKwh;
    for (size_t fuel = 0; fuel < tanks_.size(); ++fuel)
        tanks_[fuel] = site_.fuels[fuel].tank.value_or(0) * site_.fuels[fuel].initialLevel;
    followPlan(0);
}

void StandbyOperator::followPlan(int step) {
    for (size_t at = 0; at < stores_.size() && planned_ != nullptr; ++at) {
        Store& store = stores_[at];
        const Values& plannedKwh = planned_->storage[at].energyKwh;
        store.ceilingKwh = failed > 0 ? site_.storage[at].maxSoc * site_.storage[at].capacityKwh : plannedKwh[step];
        // What the schedule has spent, other sources have made up here.
        if (failed == 0 && step > 0)
            store.energyKwh = std::min(store.energyKwh, plannedKwh[step - 1]);
    }
}

void StandbyOperator::beginStep(int step) {
    followPlan(step);
    for (size_t fuel = 0; fuel < tanks_.size(); ++fuel)
        if (deliveries_[fuel][step])
            tanks_[fuel] = std::min(site_.fuels[fuel].tank.value_or(0),
                                    tanks_[fuel] + site_.fuels[fuel].deliveryAmount.value_or(infinity));
}

double StandbyOperator::draw(Kind kind, int bus, double kw) {
    const int end = tables_.firstOfKind[static_cast<size_t>(kind) + 1];
    for (int at = tables_.firstOfKind[static_cast<size_t>(kind)]; at < end && kw > trace; ++at) {
        if (spareKw_[at] <= 0)
            continue;
        const double movedKw = transport_.move(tables_.elements[at].bus, bus, std::min(kw, spareKw_[at]));
        spareKw_[at] -= movedKw;
        usedKw_[at] += movedKw;
        kw -= movedKw;
    }
    return kw > trace ? kw : 0;
}

void StandbyOperator::charge(const double* powers, bool fromAll) {
    for (size_t at = 0; at < stores_.size(); ++at) {
        Store& store = stores_[at];
        const int element = firstStore_ + static_cast<int>(at);
        store.chargingKw = 0;
        if (up[element] == 0 || usedKw_[element] > 0 || (powers[element] <= 0 && site_.storage[at].maxDischargeKw > 0))
            continue;
        // At a limit it takes just what makes up its losses.
        const double upkeepKw =
            std::min(store.chargeKw, (store.lossKw + store.decay * store.energyKwh) / store.chargeEfficiency);
        const double wantedKw = store.energyKwh < store.ceilingKwh - trace ? store.chargeKw : upkeepKw;
        const int bus = tables_.elements[element].bus;
        store.chargingKw = wantedKw - draw(Kind::Renewable, bus, wantedKw);
        const double firmKw = fromAll || store.energyKwh < store.backupKwh - trace ? wantedKw
                              : store.energyKwh < store.backupKwh + trace          ? upkeepKw
                                                                                   : 0;
        if (const double kw = firmKw - store.chargingKw; kw > trace)
            store.chargingKw += kw - draw(Kind::Generator, bus, draw(Kind::Grid, bus, kw));
    }
}

int StandbyOperator::dispatch(int row, const std::function<bool(int, double)>& startFails) {
    const double* powers = tables_.powersAt(row);
    const double* needsKw = tables_.needsAt(row);
    transport_.reset(up, powers);
    for (int at = 0; at < firstLine_; ++at) {
        spareKw_[at] = up[at] != 0 ? powers[at] : 0;
        usedKw_[at] = 0;
    }
    cycles_ = rule_ == StoreRule::BatteryFirst && failed == 0 &&
              std::all_of(powers + tables_.firstOfKind[1], powers + firstUnit_, [](double kw) { return kw > 0; });
    for (size_t at = 0; at < units_.size() && hasMemory_; ++at)
        if (units_[at].tank >= 0 && tanks_[units_[at].tank] <= trace)
            spareKw_[firstUnit_ + at] = 0;
    const auto openStores = [&](double Store::*limit) {
        for (size_t at = 0; at < stores_.size(); ++at)
            spareKw_[firstStore_ + at] = up[firstStore_ + at] != 0 && stores_[at].energyKwh > stores_[at].*limit + trace
                                             ? powers[firstStore_ + at] - usedKw_[firstStore_ + at]
                                             : 0;
    };
    totalShedKw = 0;
    for (size_t at = 0; at < shedKw.size(); ++at) {
        const int bus = tables_.needs[at].bus;
        double kw = draw(Kind::Renewable, bus, needsKw[at]);
        if (cycles_ && kw > 0) {
            openStores(&Store::backupKwh);
            kw = draw(Kind::Store, bus, kw);
        }
        kw = draw(Kind::Generator, bus, draw(Kind::Grid, bus, kw));
        if (kw > 0) {
            openStores(&Store::floorKwh);
            kw = draw(Kind::Store, bus, kw);
        }
        totalShedKw += shedKw[at] = kw > 1e-7 ? kw : 0;
    }
    if (!hasMemory_)
        return -1;
    charge(powers, !cycles_);
    for (size_t at = 0; at < units_.size(); ++at)
        if (Unit& unit = units_[at]; usedKw_[firstUnit_ + at] > 0 && !std::exchange(unit.wasOn, true) &&
                                     unit.startFailure > 0 &&
                                     startFails(firstUnit_ + static_cast<int>(at), unit.startFailure)) {
            unit.wasOn = false;
            return firstUnit_ + static_cast<int>(at);
        }
    return -1;
}

double StandbyOperator::pass(double hours) {
    if (!hasMemory_)
        return hours;
    const auto gainKw = [&](size_t at) {
        const Store& store = stores_[at];
        return store.chargingKw * store.chargeEfficiency - usedKw_[firstStore_ + at] / store.dischargeEfficiency -
               store.lossKw - store.decay * store.energyKwh;
    };
    for (size_t at = 0; at < stores_.size(); ++at) {
        const Store& store = stores_[at];
        const double kw = gainKw(at);
        // Losses alone take a store past its limits without a pause, or it would pause for ever.
        if (usedKw_[firstStore_ + at] > 0)
            hours = std::min(
                hours, (store.energyKwh -
                        (cycles_ && store.energyKwh > store.backupKwh + trace ? store.backupKwh : store.floorKwh)) /
                           -kw);
        else if (kw > 1e-7 && store.energyKwh < store.ceilingKwh - trace)
            hours = std::min(
                hours, ((cycles_ && store.energyKwh < store.backupKwh - trace ? store.backupKwh : store.ceilingKwh) -
                        store.energyKwh) /
                           kw);
    }
    std::fill(burning_.begin(), burning_.end(), 0);
    for (size_t at = 0; at < units_.size(); ++at) {
        Unit& unit = units_[at];
        unit.wasOn = usedKw_[firstUnit_ + at] > 0;
        if (unit.wasOn && unit.tank >= 0)
            burning_[unit.tank] += unit.burns.at(std::max(unit.minKw, usedKw_[firstUnit_ + at]));
    }
    for (size_t fuel = 0; fuel < tanks_.size(); ++fuel)
        hours = burning_[fuel] > 0 ? std::min(hours, tanks_[fuel] / burning_[fuel]) : hours;
    for (size_t fuel = 0; fuel < tanks_.size(); ++fuel)
        tanks_[fuel] -= burning_[fuel] * hours;
    for (size_t at = 0; at < stores_.size(); ++at)
        stores_[at].energyKwh = std::max(0.0, stores_[at].energyKwh + gainKw(at) * hours);
    return hours;
}

} // namespace mgs
