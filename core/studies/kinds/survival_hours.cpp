// A simulation of each island without what is lost. Units give all that their rules allow, and stores cover the rest
// and take up any surplus. Other loads are served only to keep a unit above its minimum output.

#include "core/formulation/unit_rules.h"
#include "core/model/asset_kinds.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/studies/kinds/survival.h"

#include <numeric>

namespace mgs {
namespace {

struct StandbyState {
    bool on;
    double hours; ///< In that status.
    double kw;

    void pass(bool runs, double outputKw, double stepHours) {
        *this = {runs, (runs == on ? hours : 0) + stepHours, outputKw};
    }
};

class Blackout {
public:
    Blackout(const Case& site, const std::vector<int>& failingStarts)
        : site_(site), failingStarts_(failingStarts), buses_(site), hours_(site.time.stepHours()),
          order_(site.generators.size()) {
        for (int step = 0; step < site.time.steps; ++step)
            islands_.push_back(findIslands(site, step));
        for (const Generator& unit : site.generators) {
            rules_.emplace_back(unit, site.time);
            const int fuel = fuelIndexOf(site, unit);
            tankOf_.push_back(fuel >= 0 && site.fuels[fuel].tank ? fuel : -1);
            burns_.push_back(fuelRatesOf(unit));
        }
        std::iota(order_.begin(), order_.end(), 0);
        std::erase_if(order_, [&](int index) { return !isEquipment(site.generators[index]); });
        // Units with a maximum up time come last, so that they are spared while the others will do.
        const auto rank = [&](int index) {
            return std::pair(site.generators[index].commitment.maxUpHours.has_value(), -site.generators[index].maxKw);
        };
        std::stable_sort(order_.begin(), order_.end(), [&](int left, int right) { return rank(left) < rank(right); });
    }

    double survive(int start, double longestHours, std::vector<StandbyState> units, Values energyKwh, Values fuel) {
        fuel_ = std::move(fuel);
        units_ = std::move(units);
        energyKwh_ = std::move(energyKwh);
        for (int elapsed = 0; elapsed * hours_ < longestHours; ++elapsed) {
            step_ = (start + elapsed) % site_.time.steps;
            double part = 1;
            for (int island = 0; island < countOf(islands_[step_].buses); ++island)
                part = std::min(part, advance(island));
            if (part < 1)
                return std::min(longestHours, (elapsed + part) * hours_);
        }
        return longestHours;
    }

private:
    bool isIn(int island, const std::string& bus) const { return islands_[step_].ofBus[buses_(bus)] == island; }

    double leftKwh(int index, double hours) const {
        const Storage& store = site_.storage[index];
        return energyKwh_[index] * std::pow(1 - store.selfDischargePerHour, hours) - store.standingLossKw * hours;
    }
    double chargeRoomKw(int index) const {
        const Storage& store = site_.storage[index];
        return std::clamp((store.maxSoc * store.capacityKwh - leftKwh(index, hours_)) / store.chargeEfficiency / hours_,
                          0.0,
                          std::min(store.maxChargeKw * store.availability.at(step_), inverterLimitKva(site_, store)));
    }
    double sustainedKw(int index, double hours) const {
        const Storage& store = site_.storage[index];
        return std::clamp((leftKwh(index, hours) - store.minSoc * store.capacityKwh) * store.dischargeEfficiency /
                              hours,
                          0.0, firmKw(site_, store, step_));
    }

    /// Runs the units that may, and returns the surplus with them. `roomKw` is what minimum outputs can go into.
    /// Fuel need last only this part of the step.
    double runUnits(int island, double surplusKw, double roomKw, double part) {
        unburnt_ = fuel_;
        for (const int index : order_) {
            const Generator& unit = site_.generators[index];
            if (!isIn(island, unit.bus))
                continue;
            const UnitRules& rules = rules_[index];
            StandbyState& state = units_[index];
            const int tank = tankOf_[index];
            const double fuelledKw =
                tank < 0 ? infinity : (unburnt_[tank] / (part * hours_) - burns_[index].perHour) / burns_[index].perKwh;
            // Fuel is spent only on what is missing.
            const double mostKw =
                std::min({rules.availableKw[step_], state.on ? state.kw + rules.rampUpKw : rules.startLimitKw,
                          fuelledKw, tank < 0 ? infinity : std::max(unit.minKw, -surplusKw)});
            const bool isAllowed =
                state.on ? state.hours + hours_ <= unit.commitment.maxUpHours.value_or(infinity) + 1e-9
                         : state.hours >= unit.commitment.minDownHours - 1e-9 && !contains(failingStarts_, index);
            const bool isWanted = surplusKw < 0 || (tank < 0 && (!unit.commitment.maxUpHours || state.on));
            const bool runs = isAllowed && isWanted && mostKw > 0 && unit.minKw <= std::min(mostKw, roomKw) + 1e-9;
            state.pass(runs, runs ? mostKw : 0, hours_);
            if (runs && tank >= 0)
                unburnt_[tank] -= burns_[index].at(mostKw) * part * hours_;
            surplusKw += state.kw;
            roomKw -= runs ? unit.minKw : 0;
        }
        return surplusKw;
    }

    /// Returns the part of the step that is survived.
    double advance(int island) {
        double surplusKw = 0;
        double roomKw = site_.settings.spillCostPerKwh ? infinity : 0;
        for (const Load& load : site_.loads) {
            const double kw = isIn(island, load.bus) ? load.powerKw.at(step_) : 0;
            surplusKw -= load.criticalPart() * kw;
            roomKw += kw;
        }
        for (const Renewable& source : site_.renewables)
            surplusKw += isIn(island, source.bus) ? firmKw(site_, source, step_) : 0;
        for (const Grid& connection : site_.grids)
            surplusKw +=
                isIn(island, connection.bus) && isConnected(site_, connection, step_) ? connection.maxImportKw : 0;
        stores_.clear();
        for (int index = 0; index < countOf(site_.storage); ++index)
            if (isIn(island, site_.storage[index].bus)) {
                stores_.push_back(index);
                roomKw += chargeRoomKw(index);
            }
        before_ = units_;
        const auto surplusOver = [&, without = surplusKw](double part) {
            units_ = before_;
            return runUnits(island, without, roomKw, part);
        };
        surplusKw = surplusOver(1);
        if (!lasts(-surplusKw, 1))
            return partLasted([&](double part) { return lasts(-surplusOver(part), part); });
        fuel_ = unburnt_;
        for (const int index : stores_) {
            const Storage& store = site_.storage[index];
            const double netKw = std::clamp(-surplusKw, -chargeRoomKw(index), sustainedKw(index, hours_));
            energyKwh_[index] =
                std::max(0.0, leftKwh(index, hours_) - hours_ * (netKw > 0 ? netKw / store.dischargeEfficiency
                                                                           : netKw * store.chargeEfficiency));
            surplusKw += netKw;
        }
        return 1;
    }

    bool lasts(double missingKw, double part) const {
        for (const int index : stores_)
            missingKw -= sustainedKw(index, part * hours_);
        return missingKw <= 1e-9;
    }

    /// Too little power fails at once; too little energy fails when it runs out.
    static double partLasted(const std::function<bool(double)>& isLasted) {
        double part = 0;
        for (int halving = 1; halving <= 30; ++halving)
            part += isLasted(part + std::ldexp(1.0, -halving)) ? std::ldexp(1.0, -halving) : 0;
        return std::round(part * 1e7) / 1e7;
    }

    const Case& site_;
    const std::vector<int>& failingStarts_;
    BusIndex buses_;
    double hours_;
    std::vector<int> order_;
    std::vector<Islands> islands_;
    std::vector<UnitRules> rules_;

    int step_ = 0;
    std::vector<int> tankOf_;
    std::vector<Rates> burns_;
    std::vector<StandbyState> units_, before_;
    Values energyKwh_, fuel_, unburnt_;
    std::vector<int> stores_; ///< Of the island in hand.
};

} // namespace

Values survivalHours(const Result& result, const std::vector<AssetName>& lost, double longestHours,
                     const std::function<std::vector<int>()>& failingStarts) {
    Case site = result.inputs;
    forEachKind([&](FallibleKind auto kind) {
        for (auto& asset : site.*kind.assets)
            if (contains(lost, AssetName{kind.key, asset.id}))
                asset.availability = 0;
    });
    std::vector<Values> levels;
    Values fuel;
    for (int index = 0; index < countOf(site.fuels); ++index) {
        levels.push_back(tankLevels(site, index, result.schedule));
        fuel.push_back(site.fuels[index].tank.value_or(0) * site.fuels[index].initialLevel);
    }
    std::vector<StandbyState> units;
    units.reserve(site.generators.size());
    for (const Generator& unit : site.generators)
        units.push_back({unit.commitment.initialOn,
                         unit.commitment.initialHours.value_or(unit.commitment.initialOn ? 0 : infinity),
                         unit.commitment.initialOn ? unit.commitment.initialKw.value_or(unit.maxKw) : 0});
    Values energyKwh;
    for (const Storage& store : site.storage)
        energyKwh.push_back(store.initialSoc * store.capacityKwh);
    std::vector<int> failing;
    Blackout blackout(site, failing);
    Values hours;
    for (int step = 0; step < result.schedule.steps; ++step) {
        if (failingStarts)
            failing = failingStarts();
        hours.push_back(blackout.survive(step, longestHours, units, energyKwh, fuel));
        for (size_t index = 0; index < fuel.size(); ++index)
            fuel[index] = std::max(0.0, levels[index][step]);
        for (size_t index = 0; index < units.size(); ++index) {
            const GeneratorSchedule& plan = result.schedule.generators[index];
            units[index].pass(plan.isOn(step), plan.kw[step], site.time.stepHours());
        }
        for (size_t index = 0; index < energyKwh.size(); ++index)
            energyKwh[index] = result.schedule.storage[index].energyKwh[step];
    }
    return hours;
}

} // namespace mgs
