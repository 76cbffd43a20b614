#include "core/scheduling/control/rule_policy.h"

#include "core/model/quantities.h"
#include "core/powerflow/dc_flow.h"
#include "core/scheduling/control/coupled_rule_step.h"
#include "core/scheduling/control/rule_step.h"
#include "core/verification/accounts.h"

namespace mgs {
namespace {

/// Stores that are within this share of their capacity from the set point have reached it.
constexpr double setPointSlack = 1e-6;
/// To meet its final charge, a store is kept from discharging below it for these last hours, and charges towards it at
/// this share of its power, which leaves the units room for the load.
constexpr double hoursHeldAtEnd = 48;
constexpr double finalChargingShare = 0.1;
/// A cycle that is open by less than this passes the check.
constexpr double closedCycleKwh = 1e-6;

/// Tells the rule of each island what the plant's state allows in a step, and advances the plant by its choice.
class RulePolicy {
public:
    RulePolicy(const Case& site, FinalCharge finalCharge)
        : site_(site), finalCharge_(finalCharge), buses_(site), hours_(site.time.stepHours()), plant_(site),
          dispatch_(site), prices_(site, plant_), rule_(site, plant_, prices_, dispatch_), layout_(site),
          backupKwh_(standingBackupKwh(site)), storedPrices_(site.storage.size()) {
        if (!isPlainAc(site) || hasMovableLoads(site))
            coupledRule_.emplace(site, plant_, prices_, dispatch_);
        if (finalCharge == FinalCharge::Met)
            plant_.keepBuffers();
    }

    Schedule run() {
        Schedule schedule = blankSchedule(site_);
        plant_.recordInto(&schedule);
        const auto flows = dcFlowsByStep(site_);
        for (int step = 0; step < site_.time.steps; ++step) {
            if (step == 0 || flows[step] != flows[step - 1])
                divideInto(flows[step]->islands());
            plant_.beginStep(step);
            decideStep();
            plant_.advance(dispatch_, hours_);
            if (site_.lines.empty())
                continue;
            const Values flowsKw = flows[step]->flowsKw(netInjectionKw(site_, buses_, schedule, step));
            for (size_t line = 0; line < flowsKw.size(); ++line)
                schedule.lines[line].kw[step] = flowsKw[line];
        }
        plant_.recordInto(nullptr);
        if (hasMovableLoads(site_))
            settleMissedCharging(Instance(site_), schedule);
        return schedule;
    }

private:
    /// The coupled rule has one situation, of the whole site, and balances each island within it.
    void divideInto(const Islands& islands) {
        islandOfBus_ = islands.ofBus;
        islands_.assign(coupledRule_ ? 1 : islands.buses.size(), {});
        std::fill(dispatch_.spillKw.begin(), dispatch_.spillKw.end(), 0);
        for (size_t island = 0; island < islands_.size(); ++island)
            islands_[island].dumpBus = dumpBusAmong(site_, islands.buses[island]);
        const auto shareOut = [&]<class Entry>(const std::vector<int>& buses, std::vector<Entry> Situation::*list) {
            for (int index = 0; index < countOf(buses); ++index)
                (islands_[coupledRule_ ? 0 : islands.ofBus[buses[index]]].*list).push_back(Entry{index});
        };
        shareOut(layout_.units, &Situation::units);
        shareOut(layout_.stores, &Situation::stores);
        shareOut(layout_.renewables, &Situation::renewables);
        shareOut(layout_.grids, &Situation::grids);
        shareOut(layout_.loads, &Situation::loads);
        shareOut(layout_.flexibleLoads, &Situation::flexibleLoads);
    }

    /// Islands that share a tank draw on it in turn.
    void decideStep() {
        fuelAllowed_.clear();
        for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel)
            fuelAllowed_.push_back(
                std::min(plant_.fuelLeft(fuel), plant_.spareFuel(fuel) + plant_.heldFuelPerHour(fuel) * hours_));
        for (Situation& now : islands_) {
            now.step = plant_.step();
            now.fuelAllowed = fuelAllowed_;
            for (UnitOption& option : now.units)
                option = unitOption(option.unit, now.fuelAllowed);
            for (StoreOption& option : now.stores)
                option = storeOption(option.store);
            now.keepsCharging = keepsCharging(now);
            if (coupledRule_) {
                coupledRule_->decide(now, islandOfBus_);
            } else {
                now.reserveKw = reserveKw(now);
                rule_.decide(now);
            }
            for (const UnitOption& option : now.units)
                if (const Simulator::Unit& unit = plant_.unit(option.unit);
                    unit.tank >= 0 && dispatch_.on[option.unit] != 0)
                    fuelAllowed_[unit.tank] -= unit.burns.at(dispatch_.unitKw[option.unit]) * hours_;
            if (site_.solver.method == Method::CycleCharging)
                priceStoredEnergy(now);
        }
    }

    /// A unit starts only with fuel for its minimum time on, and what the rest of that time takes is kept back from
    /// `fuelAllowed`.
    UnitOption unitOption(int index, Values& fuelAllowed) const {
        const UnitLimits limits = plant_.unitLimits(index);
        UnitOption option{index, limits.mayRun, limits.mayStop && !limits.isHeldOn, limits.leastKw, limits.mostKw};
        const Simulator::Unit& unit = plant_.unit(index);
        if (unit.tank < 0 || !option.mayRun)
            return option;

        const double leastFuel = unit.burns.at(plant_.generator(index).minKw) * hours_;
        const double laterFuel = leastFuel * plant_.laterStepsOwed(index);
        double& allowed = fuelAllowed[unit.tank];
        if (!plant_.unitState(index).on && !limits.isHeldOn && allowed < leastFuel + laterFuel) {
            option.mayRun = false;
            return option;
        }
        allowed -= laterFuel;
        option.mostKw = std::clamp(plant_.fuelledKw(index, allowed, hours_), option.leastKw, option.mostKw);
        return option;
    }

    bool isOutage() const {
        const int step = plant_.step();
        return !holdsReserve(site_, step) ||
               std::any_of(site_.grids.begin(), site_.grids.end(), [&](const Grid& connection) {
                   return connection.availability.at(step) <= 0 && isElectric(site_, connection.bus);
               });
    }

    /// The least energy from which gentle charging reaches the final charge in this many hours.
    double onWayToFinalKwh(const Storage& store, double hoursLeft) const {
        if (finalCharge_ == FinalCharge::Ignored)
            return 0;
        const double finalKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh;
        return finalKwh - finalChargingShare * store.maxChargeKw * store.chargeEfficiency * std::max(0.0, hoursLeft);
    }

    StoreOption storeOption(int index) const {
        const Storage& store = site_.storage[index];
        const double keptKwh = floorKwh(store) + (backupKwh_[index] > 0 && !isOutage() ? backupKwh_[index] : 0);
        const double hoursLeft = (site_.time.steps - 1 - plant_.step()) * hours_;
        const double madeUpKwh = std::max(keptKwh, onWayToFinalKwh(store, hoursLeft));
        const double sparedKwh = std::max(keptKwh, onWayToFinalKwh(store, hoursLeft - hoursHeldAtEnd));
        const double chargeKw = plant_.chargeToReachKw(index, ceilingKwh(store));
        return {.store = index,
                .makeUpKw = std::min(chargeKw, plant_.chargeToReachKw(index, madeUpKwh)),
                .chargeKw = chargeKw,
                .dischargeKw = plant_.dischargeToReachKw(index, sparedKwh, hours_),
                .price = wearPriceOf(store) + storedPrices_[index] / store.dischargeEfficiency,
                .spareKwh = plant_.restingKwhAtStepEnd(index) - floorKwh(store)};
    }

    bool isElectricStore(const StoreOption& option) const { return layout_.isElectric[layout_.stores[option.store]]; }
    bool isPowerPlant(const UnitOption& option) const { return layout_.roles[option.unit] == UnitRole::PowerPlant; }

    bool keepsCharging(const Situation& now) const {
        if (site_.solver.method != Method::CycleCharging)
            return false;
        double shortKwh = 0;
        double capacityKwh = 0;
        for (const StoreOption& option : now.stores) {
            if (!isElectricStore(option))
                continue;
            const Storage& store = site_.storage[option.store];
            const double setPointKwh = std::min(store.maxSoc, site_.solver.setPointSoc.value_or(0)) * store.capacityKwh;
            shortKwh += store.availability.at(now.step) * (setPointKwh - plant_.storedKwh(option.store));
            capacityKwh += store.capacityKwh;
        }
        const auto isOn = [&](const UnitOption& option) {
            return isPowerPlant(option) && plant_.unitState(option.unit).on;
        };
        return shortKwh > setPointSlack * capacityKwh && std::any_of(now.units.begin(), now.units.end(), isOn);
    }

    /// An island holds reserve in proportion to its load. Under the capacity rule, that is on top of the load itself.
    double reserveKw(const Situation& now) const {
        double loadKw = 0;
        for (const int load : now.loads)
            loadKw += site_.loads[load].powerKw.at(now.step);
        const double totalKw = electricDemandKw(site_, now.step);
        const double share = totalKw > 0 ? loadKw / totalKw : 1;
        const bool countsLoad = site_.reserve.rule == ReserveRule::Capacity && holdsReserve(site_, now.step);
        return share * reserveAskedKw(site_, now.step) + (countsLoad ? loadKw : 0);
    }

    /// For each kWh of a unit's output: what its input costs, if it is a converter on a bus with a connection.
    double inputPricePerKwh(int unit) const {
        const int converter = unit - countOf(site_.generators);
        const int grid = converter < 0 ? countOf(site_.grids) : positionOf(layout_.grids, layout_.inputs[converter]);
        if (grid == countOf(site_.grids))
            return 0;
        return prices_.ofGrid(grid).buy[plant_.step()] / site_.converters[converter].efficiency.at(plant_.step());
    }

    /// Under cycle charging, stored energy costs the mean of what has gone into it: the marginal cost of the units
    /// that charged it, and nothing for renewables.
    void priceStoredEnergy(const Situation& now) {
        double runningKw = 0;
        double marginalCostPerHour = 0;
        for (const UnitOption& option : now.units) {
            if (!isPowerPlant(option) || dispatch_.on[option.unit] == 0)
                continue;
            const Generator& unit = plant_.generator(option.unit);
            const double kw = dispatch_.unitKw[option.unit];
            runningKw += kw;
            marginalCostPerHour += runningCostPerHour(site_, unit, kw) - runningCostPerHour(site_, unit, 0) +
                                   kw * inputPricePerKwh(option.unit);
        }
        for (const StoreOption& option : now.stores) {
            const double chargeKw = dispatch_.chargeKw[option.store];
            const double addedKwh = chargeKw * site_.storage[option.store].chargeEfficiency * hours_;
            if (addedKwh <= 0 || !isElectricStore(option))
                continue;
            const double heldKwh = std::max(0.0, option.spareKwh);
            const double addedCost =
                runningKw > 0 ? marginalCostPerHour * std::min(1.0, chargeKw / runningKw) * hours_ : 0;
            double& price = storedPrices_[option.store];
            price = (heldKwh * price + addedCost) / (heldKwh + addedKwh);
        }
    }

    const Case& site_;
    const FinalCharge finalCharge_;
    const BusIndex buses_;
    const double hours_;
    Simulator plant_;
    Dispatch dispatch_;
    const RulePrices prices_;
    RuleStep rule_;
    std::optional<CoupledRuleStep> coupledRule_; ///< In its place, for all but the plainest sites.
    const SiteLayout layout_;
    std::vector<int> islandOfBus_;
    std::vector<Situation> islands_;
    Values backupKwh_;    ///< What each store keeps above its floor, except in an outage.
    Values storedPrices_; ///< Of a kWh in each store.
    Values fuelAllowed_;
};

/// A store that fills or empties forgets where it began. So if each cyclic store begins a second pass where it ended
/// the first, it mostly ends there again. Failing that, they all rest at their floors, which closes their cycles too.
Schedule scheduleWithCyclesClosed(Case site) {
    std::vector<int> cyclic;
    for (int index = 0; index < countOf(site.storage); ++index)
        if (Storage& store = site.storage[index]; store.cyclic && store.capacityKwh > 0) {
            cyclic.push_back(index);
            store.finalSoc = 0;
        }
    const auto closes = [&](const Schedule& schedule) {
        return std::all_of(cyclic.begin(), cyclic.end(), [&](int index) {
            const Storage& store = site.storage[index];
            return std::abs(schedule.storage[index].energyKwh.back() - store.initialSoc * store.capacityKwh) <=
                   closedCycleKwh;
        });
    };
    Schedule schedule = RulePolicy(site, FinalCharge::Met).run();
    for (const bool rests : {false, true}) {
        if (closes(schedule))
            break;
        for (const int index : cyclic) {
            Storage& store = site.storage[index];
            store.initialSoc = schedule.storage[index].energyKwh.back() / store.capacityKwh;
            if (rests)
                store.initialSoc = store.maxSoc = store.minSoc;
        }
        schedule = RulePolicy(site, FinalCharge::Met).run();
    }
    return schedule;
}

} // namespace

Schedule scheduleByRule(const Case& site, FinalCharge finalCharge) {
    if (finalCharge == FinalCharge::Met && !isRule(site.solver.method))
        return scheduleWithCyclesClosed(site);
    return RulePolicy(site, finalCharge).run();
}

} // namespace mgs
