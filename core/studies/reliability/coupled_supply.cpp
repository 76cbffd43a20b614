#include "core/studies/reliability/coupled_supply.h"

#include "core/model/quantities.h"
#include "core/model/topology.h"

namespace mgs {
namespace {

/// Less fuel than this is rounding.
constexpr double lastDropOfFuel = 1e-9;
/// A shortage below this is not counted as one.
constexpr double uncountedKw = 1e-7;
/// Added to each value of lost load, so that even a load that is worth nothing is served if it can be.
constexpr double leastWorthPerKwh = 1e-6;
/// Beside a kW of output, so that of two sets of units that give the same, the smaller runs.
constexpr double weightOfRunning = 1e-3;

/// To about 1e-10, so that limits which differ only by rounding are recalled as the same.
double withoutRounding(double kw) {
    constexpr double grainsPerKw = 0x1p33;
    return std::nearbyint(kw * grainsPerKw) / grainsPerKw;
}

} // namespace

CoupledSupply::CoupledSupply(const Case& site, const Simulator& plant, const SupplyTables& tables, Dispatch& dispatch)
    : site_(site), plant_(plant), tables_(tables), out_(dispatch), balance_(site, plant, dispatch),
      layout_(balance_.layout()), transport_(countOf(site.buses), tables.links), memory_(site.time.steps),
      nodeOfBus_(findIslands(site, std::nullopt).ofBus), wants_(site.flexibleLoads.size()),
      shedKw_(site.loads.size() + site.flexibleLoads.size()) {}

CoupledSupply::Aim CoupledSupply::aimOf(UnitRole role) {
    switch (role) {
    case UnitRole::PowerPlant: return Aim::ElectricSources;
    case UnitRole::LastResort: return Aim::LastResort;
    case UnitRole::Inverter:
    case UnitRole::Consumer:
    case UnitRole::Other: break;
    }
    return Aim::Waste;
}

bool CoupledSupply::isDry(int fuel) const {
    return fuel >= 0 && plant_.fuelLeft(fuel) <= lastDropOfFuel;
}

bool CoupledSupply::hasSpareFuel(int fuel) const {
    return fuel < 0 || plant_.spareFuel(fuel) > lastDropOfFuel;
}

void CoupledSupply::listLimits(const std::vector<char>& up, const std::vector<StoreOffer>& stores) {
    limits_.clear();
    // A double holds the flags of this many elements exactly.
    constexpr int flagsInNumber = 52;
    for (int at = 0; at < countOf(up); ++at) {
        if (at % flagsInNumber == 0)
            limits_.push_back(0);
        limits_.back() = 2 * limits_.back() + up[at];
    }
    for (const StoreOffer& offer : stores)
        limits_.insert(limits_.end(), {withoutRounding(offer.chargeKw), withoutRounding(offer.firmChargeKw),
                                       offer.dischargeKw, 1.0 * (offer.isCycled ? -offer.turn : offer.turn)});
    for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel)
        limits_.push_back(isDry(fuel) ? 0 : hasSpareFuel(fuel) ? 2 : 1);
    for (int load = 0; load < countOf(wants_); ++load) {
        if (!site_.flexibleLoads[load].mayMiss())
            continue;
        wants_[load] = plant_.wantsOf(load);
        limits_.insert(limits_.end(), {withoutRounding(wants_[load].firmKw), withoutRounding(wants_[load].mostKw)});
    }
}

/// With no lines that count, the nodes are the islands that it began with.
void CoupledSupply::findNodes(const std::vector<char>& up) {
    const auto lines = up.begin() + tables_.lines.begin;
    if (std::equal(lines, up.end(), linesUp_.begin(), linesUp_.end()))
        return;
    linesUp_.assign(lines, up.end());
    transport_.connect(linesUp_.data());
    for (int bus = 0; bus < countOf(nodeOfBus_); ++bus)
        nodeOfBus_[bus] = transport_.zoneOf(bus);
}

/// Electricity that a unit's minimum output leaves over is thrown away. Its input and by-products are not, so only a
/// unit that has those, or that is held on, is switched.
void CoupledSupply::addUnit(int unit, double turn) {
    const Simulator::Unit& data = plant_.unit(unit);
    const double minKw = plant_.generator(unit).minKw;
    const bool isHeldOn = data.isHeldOn[plant_.step()] != 0 && !isDry(data.tank);
    const double mostKw = hasSpareFuel(data.tank) ? data.availableKw[plant_.step()] : isHeldOn ? minKw : 0;
    if (mostKw <= 0 && !isHeldOn)
        return;
    const bool isConverter = unit >= countOf(site_.generators);
    const bool isCoupled = isConverter || !layout_.byProducts[unit].empty();
    bool hasLeastFlow = false;
    balance_.forEachFlow(unit, [&](int, const Rates& rates) { hasLeastFlow |= rates.at(minKw) != 0; });
    const bool isSwitched = isHeldOn || (isCoupled && hasLeastFlow);

    const auto [output, status] = balance_.addUnit(unit, isSwitched ? minKw : 0, mostKw, isSwitched);
    const bool isElectricOutput = layout_.isElectric[layout_.units[unit]];
    if (isSwitched && (isElectricOutput || !isConverter))
        balance_.weigh(Aim::Waste, balance_.addWaste(unit, minKw), 1);
    const Aim aim = isConverter || isElectricOutput ? aimOf(layout_.roles[unit]) : Aim::OtherSources;
    balance_.weigh(aim, output, turn);
    balance_.weigh(isHeldOn ? Aim::HeldOn : aim, status, isHeldOn ? -1 : weightOfRunning);
    if (isSwitched && isCoupled)
        free_.push_back(unit);
    else
        balance_.setRunning(unit, true);
}

void CoupledSupply::addSources(const std::vector<char>& up) {
    const int step = plant_.step();
    const double* powersKw = tables_.powersAt(step);
    for (int at = tables_.renewables.begin; at < tables_.renewables.end; ++at)
        if (const int index = tables_.elements[at].index; up[at] != 0)
            balance_.addSource(layout_.renewables[index], powersKw[at], &out_.renewableKw[index]);
    for (int at = tables_.grids.begin; at < tables_.grids.end; ++at) {
        const int index = tables_.elements[at].index;
        const int bus = layout_.grids[index];
        const int column = balance_.addSource(bus, up[at] != 0 ? powersKw[at] : 0, &out_.importKw[index]);
        if (site_.grids[index].scheduledImportKw)
            balance_.weigh(Aim::Waste, column, -1);
        else
            balance_.weigh(layout_.isElectric[bus] ? Aim::ElectricSources : Aim::OtherSources, column, 1);
    }
    // Their turns come after the grids', in merit order, and engines on a gas bus come last.
    double turn = 1;
    for (int at = tables_.units.begin; at < tables_.units.end; ++at)
        if (up[at] != 0)
            addUnit(tables_.elements[at].index, ++turn);
    for (int index = 0; index < countOf(site_.converters); ++index) {
        if (up[tables_.converters.begin + index] == 0)
            continue;
        addUnit(countOf(site_.generators) + index, turn + 1);
        balance_.weigh(aimOf(layout_.reverseRoles[index]), balance_.addReverse(index), turn + 1);
    }
}

void CoupledSupply::addStore(int store, const StoreOffer& offer) {
    const int bus = layout_.stores[store];
    const auto either = [&](Aim electric, Aim other) { return layout_.isElectric[bus] ? electric : other; };
    balance_.weigh(offer.isCycled ? either(Aim::ElectricCycled, Aim::OtherCycled)
                                  : either(Aim::ElectricStandby, Aim::OtherStandby),
                   balance_.addSource(bus, offer.dischargeKw, &out_.dischargeKw[store]), offer.turn);
    const double firmKw = withoutRounding(offer.firmChargeKw);
    balance_.weigh(either(Aim::ElectricFirmCharge, Aim::OtherFirmCharge),
                   balance_.addSink(bus, firmKw, &out_.chargeKw[store]), -offer.turn);
    balance_.weigh(either(Aim::ElectricCharge, Aim::OtherCharge),
                   balance_.addSink(bus, withoutRounding(offer.chargeKw) - firmKw, &out_.chargeKw[store]), -offer.turn);
}

void CoupledSupply::addNeeds(const std::vector<char>& up) {
    const double* needsKw = tables_.needsAt(plant_.step());
    for (int at = 0; at < countOf(tables_.needs); ++at) {
        const SupplyTables::Need& need = tables_.needs[at];
        if (need.load >= 0) {
            const Load& load = site_.loads[need.load];
            const int bus = layout_.loads[need.load];
            const Aim firmAim = need.isCritical ? Aim::CriticalFirmLoads : Aim::FirmLoads;
            const Aim sheddableAim = need.isCritical ? Aim::CriticalLoads : Aim::Loads;
            balance_.inject(bus, -needsKw[at]);
            balance_.weigh(load.sheddable ? sheddableAim : firmAim,
                           balance_.addSource(bus, needsKw[at], &out_.unservedKw[need.load]),
                           load.sheddable ? load.shedCostPerKwh + leastWorthPerKwh : 1);
        } else if (const int grid = tables_.elements[need.gridElement].index; up[need.gridElement] != 0) {
            balance_.weigh(Aim::MissedExports,
                           balance_.addCuttableDemand(layout_.grids[grid], needsKw[at], out_.exportKw[grid]), 1);
        }
    }
    for (int index = 0; index < countOf(wants_); ++index) {
        const int bus = layout_.flexibleLoads[index];
        const double firmKw = withoutRounding(wants_[index].firmKw);
        double& drawnKw = out_.flexibleKw[index];
        balance_.weigh(Aim::Loads, balance_.addCuttableDemand(bus, firmKw, drawnKw),
                       site_.flexibleLoads[index].shedCostPerKwh + leastWorthPerKwh);
        balance_.weigh(Aim::MovableLoads,
                       balance_.addSink(bus, withoutRounding(wants_[index].mostKw) - firmKw, &drawnKw), -1);
    }
}

void CoupledSupply::addNetwork(const std::vector<char>& up) {
    for (int at = tables_.lines.begin; at < tables_.lines.end; ++at) {
        const Transport::Link& link = tables_.links[at - tables_.lines.begin];
        if (up[at] == 0 || nodeOfBus_[link.from] == nodeOfBus_[link.to])
            continue;
        balance_.addFlow(link.from, link.to, tables_.powersAt(plant_.step())[at]);
        balance_.addFlow(link.to, link.from, tables_.powersAt(plant_.step())[at]);
    }
    for (int bus = 0; bus < countOf(site_.buses); ++bus)
        if (spillCostOf(site_, site_.buses[bus]))
            balance_.weigh(Aim::Waste, balance_.addSink(bus, infinity, &out_.spillKw[bus]), 2);
}

void CoupledSupply::solve(const std::vector<char>& up, const std::vector<StoreOffer>& stores) {
    findNodes(up);
    balance_.begin(nodeOfBus_);
    free_.clear();
    addSources(up);
    for (int store = 0; store < countOf(stores); ++store)
        addStore(store, stores[store]);
    addNeeds(up);
    addNetwork(up);
    const SiteBalance::Trial trial = [&] { balance_.settleInOrder(Aim::Count); };
    balance_.chooseUnits(free_, trial);
    balance_.solve(trial);
    balance_.enter();

    // A unit that is wanted for less than its minimum output burns fuel for that minimum.
    for (int unit = 0; unit < countOf(site_.generators); ++unit)
        if (const double moreKw = site_.generators[unit].minKw - out_.unitKw[unit]; out_.on[unit] != 0 && moreKw > 0) {
            out_.unitKw[unit] += moreKw;
            out_.spillKw[layout_.units[unit]] += moreKw;
        }
}

void CoupledSupply::countShedding() {
    electricShedKw_ = 0;
    const auto count = [&](int position, int bus, double kw) {
        shedKw_[position] = kw > uncountedKw ? kw : 0;
        electricShedKw_ += kw > uncountedKw && layout_.isElectric[bus] ? kw : 0;
    };
    const int loads = countOf(site_.loads);
    for (int load = 0; load < loads; ++load)
        count(load, layout_.loads[load], out_.unservedKw[load]);
    for (int load = 0; load < countOf(wants_); ++load)
        count(loads + load, layout_.flexibleLoads[load], wants_[load].missedKw(out_.flexibleKw[load]));
}

void CoupledSupply::dispatch(const std::vector<char>& up, const std::vector<StoreOffer>& stores) {
    listLimits(up, stores);
    if (!memory_.recall(plant_.step(), limits_, out_)) {
        solve(up, stores);
        // A step that was cut short has limits that will hardly come again.
        if (plant_.hoursLeft() == site_.time.stepHours() || !contains(up, 0))
            memory_.keep(plant_.step(), limits_, out_);
    }
    countShedding();
}

} // namespace mgs
