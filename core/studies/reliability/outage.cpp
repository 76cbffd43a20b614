#include "core/studies/reliability/outage.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// Less than this is rounding.
constexpr double negligibleKw = 1e-9;
/// A solved schedule may leave a store or a tank with just what a step needs, but for the solver's tolerance.
constexpr double solverToleranceKw = 1e-6;
/// The part of a step that is survived is found by bisection, and rounded so that exact answers come out exact.
constexpr int bisections = 30;
constexpr double partsOfAStep = 1e7;

} // namespace

OutagePolicy::OutagePolicy(Case remaining, const Schedule& normal)
    : site_(std::move(remaining)), stepHours_(site_.time.stepHours()), plant_(site_),
      out_(site_), fuelUses_{FuelUse::Free} {
    if (!isPlainAc(site_))
        coupled_.emplace(site_, plant_, out_);
    if (hasTankInUse(site_))
        fuelUses_ = {FuelUse::Free, FuelUse::Recharging, FuelUse::LoadOnly};
    else if (coupled_ && coupled_->hasLastResort())
        fuelUses_ = {FuelUse::Free, FuelUse::LoadOnly};
    for (int step = 0; step < site_.time.steps; ++step) {
        const auto switches = [&](const Line& line) {
            return line.availability.at(step) != line.availability.at(step - 1);
        };
        if (step == 0 || std::any_of(site_.lines.begin(), site_.lines.end(), switches)) {
            const Islands found = findIslands(site_, step);
            layouts_.push_back(coupled_ ? std::vector<Island>() : islandsAt(found, step));
            islandsOfBuses_.push_back(found.ofBus);
        }
        Step& now = steps_.emplace_back();
        now.layout = countOf(layouts_) - 1;
        for (const Island& island : layouts_.back())
            now.balances.push_back(balanceOf(island, step));
    }
    findStartStates(normal);
}

std::vector<OutagePolicy::Island> OutagePolicy::islandsAt(const Islands& found, int step) const {
    const BusIndex buses(site_);
    std::vector<Island> islands(found.buses.size());
    const auto shareOut = [&](const auto& assets, std::vector<int> Island::*list) {
        for (int index = 0; index < countOf(assets); ++index)
            if (isEquipment(assets[index]))
                (islands[found.ofBus[buses(assets[index].bus)]].*list).push_back(index);
    };
    shareOut(site_.generators, &Island::units);
    shareOut(site_.storage, &Island::stores);
    shareOut(site_.renewables, &Island::renewables);
    shareOut(site_.grids, &Island::grids);
    shareOut(site_.loads, &Island::loads);
    // Those that must run come first, and then the largest. Those with a maximum up time come last, so that they are
    // spared while the others will do.
    const auto rank = [&](int index) {
        const Generator& unit = site_.generators[index];
        return std::tuple(plant_.unit(index).isHeldOn[step] == 0, unit.commitment.maxUpHours.has_value(), -unit.maxKw);
    };
    for (size_t at = 0; at < islands.size(); ++at) {
        std::vector<int>& units = islands[at].units;
        std::stable_sort(units.begin(), units.end(), [&](int left, int right) { return rank(left) < rank(right); });
        islands[at].dumpBus = dumpBusAmong(site_, found.buses[at]);
        islands[at].mayDump = spillCostOf(site_, site_.buses[islands[at].dumpBus]).has_value();
    }
    return islands;
}

OutagePolicy::Balance OutagePolicy::balanceOf(const Island& island, int step) const {
    Balance balance;
    for (const int index : island.loads) {
        const Load& load = site_.loads[index];
        balance.neededKw += load.criticalPart() * load.powerKw.at(step);
        balance.otherLoadKw += (1 - load.criticalPart()) * load.powerKw.at(step);
    }
    for (const int index : island.renewables)
        balance.availableKw += firmKw(site_, site_.renewables[index], step);
    for (const int index : island.grids) {
        const OptionalNumber presetKw = presetExchangeKw(site_, site_.grids[index], step);
        balance.availableKw += std::max(0.0, presetKw.value_or(site_.grids[index].maxImportKw));
        balance.presetImportKw += std::max(0.0, presetKw.value_or(0));
        balance.neededKw += std::max(0.0, -presetKw.value_or(0));
    }
    return balance;
}

/// Plays normal operation through the simulator. An outage begins before its first step's delivery of fuel.
void OutagePolicy::findStartStates(const Schedule& normal) {
    PlantState state = plant_.initialState();
    for (size_t index = 0; normal.steps > 0 && index < normal.storage.size(); ++index)
        state.storedKwh[index] = initialKwhOf(site_, site_.storage[index], normal.storage[index]);
    for (int step = 0; step < normal.steps; ++step) {
        startStates_.push_back(state);
        for (int unit = 0; unit < unitCountOf(normal); ++unit) {
            out_.on[unit] = std::round(statusOfUnit(normal, unit)[step]) > 0 ? 1 : 0;
            out_.unitKw[unit] = outputOfUnit(normal, unit)[step];
        }
        plant_.restart(state);
        plant_.beginStep(step);
        plant_.advance(out_, stepHours_);
        state = plant_.stateAtStepEnd();
        for (size_t index = 0; index < normal.storage.size(); ++index)
            state.storedKwh[index] = normal.storage[index].energyKwh[step];
    }
    out_ = Dispatch(site_);
}

/// The time at which a step fails is found more finely than whether it does.
double OutagePolicy::toleranceKw(double hours) const {
    return hours == stepHours_ ? solverToleranceKw : negligibleKw;
}

/// Turns on each unit that may run, is wanted, and whose minimum output fits in `roomKw`, and enters the most that it
/// is to give.
double OutagePolicy::commitUnits(const Island& island, double shortKw, double chargeRoomKw, double roomKw,
                                 double hours) {
    double totalKw = 0;
    for (const int index : island.units) {
        const Generator& generator = site_.generators[index];
        const Simulator::Unit& unit = plant_.unit(index);
        const UnitLimits limits = plant_.unitLimits(index);
        const bool isOn = plant_.unitState(index).on;
        const bool savesFuel = unit.tank >= 0 && fuelUse_ != FuelUse::Free;
        const double wantedKw = shortKw - totalKw + (savesFuel && fuelUse_ == FuelUse::Recharging ? chargeRoomKw : 0);

        double mostKw = std::min(limits.mostKw, roomKw);
        if (unit.tank >= 0)
            mostKw = std::min(mostKw, plant_.fuelledKw(index, fuelLeft_[unit.tank], hours));
        if (savesFuel)
            mostKw = std::min(mostKw, std::max(generator.minKw, wantedKw));
        const bool isSpared = savesFuel || (generator.commitment.maxUpHours && !isOn);
        const bool isWanted = limits.isHeldOn || !isSpared || wantedKw > 0;
        const bool mayRun = limits.mayRun && (isOn || !contains(failedStarts_, index));
        const bool fits = mostKw >= generator.minKw - toleranceKw(hours) && (mostKw > 0 || limits.isHeldOn);

        const bool runs = mayRun && isWanted && fits;
        out_.on[index] = runs ? 1 : 0;
        out_.unitKw[index] = runs ? std::max(mostKw, generator.minKw) : 0;
        if (!runs)
            continue;
        totalKw += out_.unitKw[index];
        roomKw -= generator.minKw;
        if (unit.tank >= 0)
            fuelLeft_[unit.tank] -= unit.burns.at(out_.unitKw[index]) * hours;
    }
    return totalKw;
}

/// Where nothing can take all that, units back off towards their minimum outputs: first those that can come up again at
/// once, and then those with a ramp, which would lose ground.
double OutagePolicy::loadUnits(const Island& island, double roomKw) {
    double totalKw = 0;
    for (const int index : island.units)
        totalKw += out_.unitKw[index];
    for (const bool ramps : {false, true})
        for (const int index : island.units) {
            const Generator& unit = site_.generators[index];
            if (totalKw <= roomKw || out_.on[index] == 0 || unit.commitment.rampUpKwPerHour.has_value() != ramps)
                continue;
            const double lessKw = std::min(totalKw - roomKw, out_.unitKw[index] - unit.minKw);
            out_.unitKw[index] -= lessKw;
            totalKw -= lessKw;
        }
    return totalKw;
}

bool OutagePolicy::serve(const Island& island, const Balance& balance, double hours) {
    double chargeRoomKw = 0;
    for (const int store : island.stores) {
        out_.chargeKw[store] = plant_.chargeToReachKw(store, ceilingKwh(site_.storage[store]));
        chargeRoomKw += out_.chargeKw[store];
    }
    const double dumpKw = island.mayDump ? infinity : 0;
    const double roomKw =
        std::max(0.0, balance.neededKw + balance.otherLoadKw + chargeRoomKw + dumpKw - balance.presetImportKw);
    const double shortKw = balance.neededKw - balance.availableKw;
    const double committedKw = commitUnits(island, shortKw, chargeRoomKw, roomKw, hours);
    double surplusKw = (committedKw > roomKw ? loadUnits(island, roomKw) : committedKw) - shortKw;

    storeOrder_ = island.stores;
    plant_.sortByHoursLeft(storeOrder_);
    if (surplusKw > 0)
        std::reverse(storeOrder_.begin(), storeOrder_.end());
    for (const int store : storeOrder_) {
        double& chargeKw = out_.chargeKw[store];
        double& dischargeKw = out_.dischargeKw[store];
        chargeKw = std::clamp(surplusKw, 0.0, chargeKw);
        dischargeKw = surplusKw < 0 ? std::min(-surplusKw,
                                               plant_.dischargeToReachKw(store, floorKwh(site_.storage[store]), hours))
                                    : 0;
        surplusKw += dischargeKw - chargeKw;
    }
    if (isRecording_)
        setRecordedPowers(island, balance);
    return surplusKw >= -toleranceKw(hours);
}

bool OutagePolicy::serveEveryIsland(const Step& now, double hours) {
    if (coupled_)
        return coupled_->serve({hours, toleranceKw(hours), fuelUse_, failedStarts_, islandsOfBuses_[now.layout]});
    fuelLeft_.resize(site_.fuels.size());
    for (int fuel = 0; fuel < countOf(fuelLeft_); ++fuel)
        fuelLeft_[fuel] = plant_.fuelLeft(fuel);
    if (isRecording_)
        std::fill(out_.spillKw.begin(), out_.spillKw.end(), 0);
    const std::vector<Island>& islands = layouts_[now.layout];
    for (size_t at = 0; at < islands.size(); ++at)
        if (!serve(islands[at], now.balances[at], hours))
            return false;
    return true;
}

/// Too little power fails at once; too little energy or fuel fails when it runs out.
double OutagePolicy::hoursLastedInStep(const Step& now) {
    if (coupled_ && !serveEveryIsland(now, std::ldexp(stepHours_, -bisections)))
        return 0;
    double part = 0;
    for (int halving = 1; halving <= bisections; ++halving)
        if (const double more = part + std::ldexp(1.0, -halving); serveEveryIsland(now, more * stepHours_))
            part = more;
    return std::round(part * partsOfAStep) / partsOfAStep * stepHours_;
}

double OutagePolicy::survive(int start, double longestHours, FuelUse use) {
    fuelUse_ = use;
    plant_.restart(startStates_[start]);
    for (int elapsed = 0; elapsed * stepHours_ < longestHours; ++elapsed) {
        const int step = (start + elapsed) % site_.time.steps;
        plant_.beginStep(step, Deliveries::Stopped);
        if (!serveEveryIsland(steps_[step], stepHours_))
            return std::min(longestHours, elapsed * stepHours_ + hoursLastedInStep(steps_[step]));
        plant_.advance(out_, stepHours_);
    }
    return longestHours;
}

double OutagePolicy::hoursSurvived(int start, double longestHours, const std::vector<int>& failedStarts) {
    failedStarts_ = failedStarts;
    double hours = 0;
    for (const FuelUse use : fuelUses_)
        if (hours < longestHours)
            hours = std::max(hours, survive(start, longestHours, use));
    return hours;
}

Schedule OutagePolicy::scheduleFromStart() {
    failedStarts_.clear();
    const auto lasts = [&](FuelUse use) { return survive(0, site_.time.hours(), use); };
    const FuelUse best = *std::max_element(fuelUses_.begin(), fuelUses_.end(),
                                           [&](FuelUse left, FuelUse right) { return lasts(left) < lasts(right); });
    Schedule schedule = blankSchedule(site_);
    plant_.recordInto(&schedule);
    isRecording_ = true;
    const bool isWhole = lasts(best) == site_.time.hours() && plant_.hoursLeft() <= 0;
    isRecording_ = false;
    plant_.recordInto(nullptr);
    return isWhole ? schedule : sliceSchedule(schedule, {0, plant_.step()});
}

/// Balances the island around its units and stores. A shortage is met by renewables and then by free imports. A surplus
/// goes to the other loads, and then to the dump.
void OutagePolicy::setRecordedPowers(const Island& island, const Balance& balance) {
    const int step = plant_.step();
    double surplusKw = balance.presetImportKw - balance.neededKw;
    for (const int index : island.units)
        surplusKw += out_.unitKw[index];
    for (const int index : island.stores)
        surplusKw += out_.dischargeKw[index] - out_.chargeKw[index];
    for (const int index : island.renewables) {
        out_.renewableKw[index] = std::clamp(-surplusKw, 0.0, firmKw(site_, site_.renewables[index], step));
        surplusKw += out_.renewableKw[index];
    }
    for (const int index : island.grids) {
        const OptionalNumber presetKw = presetExchangeKw(site_, site_.grids[index], step);
        const double chosenKw = presetKw ? 0 : std::clamp(-surplusKw, 0.0, site_.grids[index].maxImportKw);
        out_.importKw[index] = chosenKw + std::max(0.0, presetKw.value_or(0));
        out_.exportKw[index] = std::max(0.0, -presetKw.value_or(0));
        surplusKw += chosenKw;
    }
    for (const int index : island.loads) {
        const double otherKw = (1 - site_.loads[index].criticalPart()) * site_.loads[index].powerKw.at(step);
        const double servedKw = std::clamp(surplusKw, 0.0, otherKw);
        out_.unservedKw[index] = otherKw - servedKw;
        surplusKw -= servedKw;
    }
    out_.spillKw[island.dumpBus] = std::max(0.0, surplusKw);
}

} // namespace mgs
