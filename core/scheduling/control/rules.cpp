#include "core/scheduling/control/rules.h"

#include "core/base/text.h"
#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/model/support_words.h"
#include "core/powerflow/dc_flow.h"
#include "core/scheduling/control/rule_step.h"
#include "core/verification/checker.h"

namespace mgs {

namespace {

/// Keeps the state of the plant from step to step, and tells the rule what that allows.
class RuleOperator {
public:
    explicit RuleOperator(const Case& site)
        : site_(site), buses_(site), hours_(site.time.stepHours()), schedule_(blankSchedule(site)),
          rule_(site, schedule_), storedPrices_(site.storage.size()) {
        for (const Generator& unit : site.generators) {
            rules_.emplace_back(unit, site.time);
            units_.push_back({unit.commitment.initialOn, -1, rules_.back().initialKw});
        }
        for (const Storage& store : site.storage) {
            energyKwh_.push_back(store.initialSoc * store.capacityKwh);
            fullKwh_ += deliverableKwh(store, store.maxSoc * store.capacityKwh);
        }
        for (const Fuel& fuel : site.fuels) {
            levels_.push_back(fuel.tank ? *fuel.tank * fuel.initialLevel : infinity);
            std::vector<bool>& delivered = deliveries_.emplace_back(site.time.steps);
            for (const TankSpell& spell : tankSpells(fuel, site.time))
                delivered[spell.steps.begin] = spell.delivered && fuel.tank;
        }
    }

    Schedule run() {
        const auto flows = dcFlowsByStep(site_);
        for (int step = 0; step < site_.time.steps; ++step) {
            for (size_t fuel = 0; fuel < levels_.size(); ++fuel)
                if (deliveries_[fuel][step])
                    levels_[fuel] = std::min(site_.fuels[fuel].tank.value_or(0),
                                             levels_[fuel] + site_.fuels[fuel].deliveryAmount.value_or(infinity));
            const Islands& islands = flows[step]->islands();
            for (int island = 0; island < countOf(islands.buses); ++island) {
                if (islands.buses.size() > 1 || step == 0 || flows[step] != flows[step - 1])
                    gather(islands, island);
                look(step);
                rule_.decide(now_);
                advance();
            }
            const Values kw =
                site_.lines.empty() ? Values() : flows[step]->flowsKw(netInjectionKw(site_, buses_, schedule_, step));
            for (size_t line = 0; line < kw.size(); ++line)
                schedule_.lines[line].kw[step] = kw[line];
        }
        return schedule_;
    }

private:
    struct UnitState {
        bool on;
        int since; ///< The step in which that began; -1 if before the horizon.
        OptionalNumber kw;
    };

    void gather(const Islands& islands, int island) {
        const auto within = [&](const auto& assets) {
            std::vector<int> found;
            for (int index = 0; index < countOf(assets); ++index)
                if (islands.ofBus[buses_(assets[index].bus)] == island)
                    found.push_back(index);
            return found;
        };
        now_ = {0,
                {},
                {},
                within(site_.renewables),
                within(site_.grids),
                within(site_.loads),
                within(site_.flexibleLoads),
                islands.buses[island].front(),
                0,
                {}};
        for (const int unit : within(site_.generators))
            now_.units.push_back({unit});
        for (const int store : within(site_.storage))
            now_.stores.push_back({store});
    }

    UnitOption optionOf(int index, int step) {
        const Generator& unit = site_.generators[index];
        const UnitRules& rules = rules_[index];
        const UnitState& state = units_[index];
        const int lasted = state.since < 0 ? site_.time.steps : step - state.since;
        UnitOption option{index, !rules.forcedOff[step], !rules.forcedOn[step], unit.minKw, rules.availableKw[step]};
        const int fuel = fuelIndexOf(site_, unit);
        const double leastFuel = fuelRatesOf(unit).at(unit.minKw) * hours_;
        if (!state.on) {
            option.mostKw = std::min(option.mostKw, rules.startLimitKw);
            option.mayRun &= lasted >= rules.minDown && (fuel < 0 || now_.fuelAllowed[fuel] >= leastFuel * rules.minUp);
        } else if (option.mayRun) {
            option.leastKw = std::max(unit.minKw, state.kw.value_or(0) - rules.rampDownKw);
            option.mostKw = std::min(option.mostKw, state.kw.value_or(infinity) + rules.rampUpKw);
            option.mayRun = state.since < 0 ? step < rules.firstRunMost : lasted < rules.maxUp;
            option.mayRest &= lasted >= rules.minUp && state.kw.value_or(0) <= rules.stopLimitKw + 1e-6;
        }
        // Fuel is kept back for the rest of its minimum time on.
        if (fuel >= 0 && option.mayRun)
            now_.fuelAllowed[fuel] -= leastFuel * std::max(0, rules.minUp - (state.on ? lasted : 0) - 1);
        option.leastKw = std::min(option.leastKw, option.mostKw);
        return option;
    }

    bool isOutage(int step) const {
        return !holdsReserve(site_, step) ||
               std::any_of(site_.grids.begin(), site_.grids.end(),
                           [&](const Grid& connection) { return connection.availability.at(step) <= 0; });
    }

    double restingKwh(int index) const {
        const Storage& store = site_.storage[index];
        return energyKwh_[index] *
                   (store.selfDischargePerHour > 0 ? std::pow(1 - store.selfDischargePerHour, hours_) : 1) -
               store.standingLossKw * hours_;
    }

    void look(int step) {
        now_.step = step;
        now_.fuelAllowed = levels_;
        for (UnitOption& option : now_.units)
            option = optionOf(option.unit, step);
        double chargeKwh = 0;
        double capacityKwh = 0;
        for (StoreOption& option : now_.stores) {
            const Storage& store = site_.storage[option.store];
            const double inService = store.availability.at(step);
            const double kwh = restingKwh(option.store);
            option.spareKwh = kwh - store.minSoc * store.capacityKwh;
            option.chargeKw = std::clamp((store.maxSoc * store.capacityKwh - kwh) / store.chargeEfficiency / hours_,
                                         0.0, inService * store.maxChargeKw);
            // Each store holds its part of the most backup that is ever needed.
            const double part = mostBackupKwh_ == 0 ? 0
                                                    : deliverableKwh(store, store.maxSoc * store.capacityKwh) /
                                                          fullKwh_ / store.dischargeEfficiency;
            const double keptKwh = part > 0 && !isOutage(step) ? part * mostBackupKwh_ : 0;

            option.forcedChargeKw =
                std::clamp((keptKwh - option.spareKwh) / store.chargeEfficiency / hours_, 0.0, option.chargeKw);
            option.dischargeKw = std::clamp((option.spareKwh - keptKwh) * store.dischargeEfficiency / hours_, 0.0,
                                            inService * store.maxDischargeKw);
            option.price = wearPriceOf(store) + storedPrices_[option.store] / store.dischargeEfficiency;
            chargeKwh += inService * (energyKwh_[option.store] -
                                      std::min(store.maxSoc, site_.solver.setPointSoc.value_or(0)) * store.capacityKwh);
            capacityKwh += store.capacityKwh;
        }
        now_.keepsCharging = site_.solver.method == Method::CycleCharging && chargeKwh < -1e-6 * capacityKwh &&
                             std::any_of(now_.units.begin(), now_.units.end(),
                                         [&](const UnitOption& option) { return units_[option.unit].on; });
        double kw = 0;
        for (const int load : now_.loads)
            kw += site_.loads[load].powerKw.at(step);
        const Reserve& reserve = site_.reserve;
        const double totalKw = demandKw(site_, step);
        now_.reserveKw = (totalKw > 0 ? kw / totalKw : 1) * reserveAskedKw(site_, step) +
                         (reserve.rule == ReserveRule::Capacity && holdsReserve(site_, step) ? kw : 0);
    }

    void advance() {
        const int step = now_.step;
        double runningKw = 0;
        double marginalCost = 0;
        for (const UnitOption& option : now_.units) {
            const Generator& unit = site_.generators[option.unit];
            const GeneratorSchedule& plan = schedule_.generators[option.unit];
            UnitState& state = units_[option.unit];
            state = {plan.isOn(step), plan.isOn(step) == state.on ? state.since : step, plan.kw[step]};
            if (!state.on)
                continue;
            if (const int fuel = fuelIndexOf(site_, unit); fuel >= 0)
                levels_[fuel] -= fuelRatesOf(unit).at(plan.kw[step]) * hours_;
            runningKw += plan.kw[step];
            marginalCost += runningCostPerHour(site_, unit, plan.kw[step]) - runningCostPerHour(site_, unit, 0);
        }
        for (const StoreOption& option : now_.stores) {
            const Storage& store = site_.storage[option.store];
            StorageSchedule& plan = schedule_.storage[option.store];
            const double addedKwh = plan.chargeKw[step] * store.chargeEfficiency * hours_;
            // Under cycle charging, stored energy costs the mean of what has gone into it.
            if (const double heldKwh = std::max(0.0, option.spareKwh);
                site_.solver.method == Method::CycleCharging && addedKwh > 0)
                storedPrices_[option.store] =
                    (heldKwh * storedPrices_[option.store] +
                     (runningKw > 0 ? marginalCost * std::min(1.0, plan.chargeKw[step] / runningKw) * hours_ : 0)) /
                    (heldKwh + addedKwh);
            plan.energyKwh[step] = energyKwh_[option.store] =
                restingKwh(option.store) + addedKwh - plan.dischargeKw[step] / store.dischargeEfficiency * hours_;
        }
    }

    const Case& site_;
    const BusIndex buses_;
    const double hours_;
    Schedule schedule_;
    RuleStep rule_;
    Situation now_;
    const double mostBackupKwh_ = maxOf(backupNeedKwh(site_));
    double fullKwh_ = 0;
    std::vector<UnitRules> rules_;
    std::vector<UnitState> units_;
    Values energyKwh_, storedPrices_, levels_;
    std::vector<std::vector<bool>> deliveries_;
};

} // namespace

void operateByRule(Result& result, const Features& features) {
    const Case& site = result.inputs;
    Schedule schedule = RuleOperator(site).run();
    result.engine = Engine::Heuristic;
    if (const std::vector<Violation> violations = checkSchedule(site, schedule); !passes(violations)) {
        result.solverIssues.push_back({Severity::Error,
                                       phrase("{} cannot look ahead or reroute power, and breaks the rules below. A "
                                              "schedule may still exist: try the exact method.",
                                              labelOf(site.solver.method)),
                                       "solver", "", "method"});
        for (const Violation& violation : violations)
            result.solverIssues.push_back(violation.issue);
        if (!site.settings.spillCostPerKwh &&
            std::any_of(site.generators.begin(), site.generators.end(),
                        [&](const Generator& unit) { return unit.minKw > 0 && UnitRules(unit, site.time).minUp > 1; }))
            result.solverIssues.push_back(
                {Severity::Warning,
                 phrase("A generator that must stay on may give more than the load and the stores can take. Give "
                        "spill_cost_per_kwh, so that it has a dump load."),
                 "settings", "", "spill_cost_per_kwh"});
        return;
    }
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const Storage& store = site.storage[index];
        if (const double missedKwh = store.finalSoc.value_or(store.initialSoc) * store.capacityKwh -
                                     schedule.storage[index].energyKwh.back();
            missedKwh > 0.05)
            result.solverIssues.push_back({Severity::Warning,
                                           phrase("{} ends {} kWh short of its final charge, which a rule does not aim "
                                                  "for. That energy is not paid for.",
                                                  excerpt(store.id), formatFixed(missedKwh, 1)),
                                           "storage", store.id, "final_soc"});
    }
    // With only the grid and renewables, there is nothing that the exact method could choose otherwise.
    if (!site.generators.empty() || !site.storage.empty() || !site.flexibleLoads.empty())
        for (const Issue& caveat : caveatsOf(Algorithm::Rule, features))
            result.solverIssues.push_back(caveat);
    result.schedule = std::move(schedule);
    result.outcome = Outcome::Feasible;
}

} // namespace mgs
