#include "core/summary/shedding_causes.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/units.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

void suspectIdleUnits(const Case& site, const std::vector<std::string>& idleUnits, std::vector<Suspect>& suspects) {
    const auto add = [&](Cause cause, const std::string& words, const std::function<bool(const Generator&)>& applies) {
        std::vector<std::string> names;
        for (const Generator& unit : unitsOf(site))
            if (contains(idleUnits, unit.id) && applies(unit))
                names.push_back(unit.id);
        if (!names.empty())
            suspects.push_back({{cause, names}, phrase("{}: {}.", join(names), words)});
    };
    const double hours = site.time.stepHours();
    add(Cause::LeastOutput,
        phrase("off, since the minimum output is more than could be used during a run, and nothing may be dumped"),
        [&](const Generator& unit) { return unit.minKw > 0 && !maySpillAt(site, unit.bus); });
    add(Cause::LeastTimeOn, phrase("off, since a start would have to last the minimum up time"),
        [&](const Generator& unit) { return unit.commitment.minUpHours > hours; });
    add(Cause::LeastTimeOff, phrase("off, since running now would need the minimum down time afterwards"),
        [&](const Generator& unit) { return unit.commitment.minDownHours > hours; });
    add(Cause::LongestRun, phrase("off, since the maximum up time is used on other steps"),
        [](const Generator& unit) { return unit.commitment.maxUpHours.has_value(); });
    add(Cause::Ramp, phrase("off, since starting or stopping is too slow"), [](const Generator& unit) {
        return unit.commitment.rampUpKwPerHour || unit.commitment.rampDownKwPerHour || unit.commitment.startLimitKw ||
               unit.commitment.stopLimitKw;
    });
}

void suspectStores(const Result& result, std::vector<Suspect>& suspects) {
    for (int index = 0; index < countOf(result.inputs.storage); ++index)
        if (const Storage& store = result.inputs.storage[index];
            maxOf(result.schedule.storage[index].chargeKw) > store.maxChargeKw - thresholds::noticeableKw)
            suspects.push_back(
                {{Cause::ChargeLimit, {store.id}}, phrase("{}: cannot charge fast enough in other steps.", store.id)});
}

/// A supplier with room may be held back by another of its outputs.
void suspectVents(const Result& result, StepShortage& shortage) {
    const Case& site = result.inputs;
    const std::vector<Generator> units = unitsOf(site);
    std::map<std::string, std::vector<std::string>> unitsByBus;
    for (int index = 0; index < countOf(units); ++index) {
        const Generator& unit = units[index];
        const double roomKw = unit.availableKw(shortage.step) - outputOfUnit(result.schedule, index)[shortage.step];
        if (roomKw <= thresholds::noticeableKw || !contains(shortage.suppliers, unit.id) || unit.byProducts.empty())
            continue;
        for (const std::string& bus : outputBusesOf(unit))
            if (energyFormOf(site, bus) != shortage.form && !maySpillAt(site, bus))
                unitsByBus[bus].push_back(unit.id);
    }
    for (const auto& [bus, names] : unitsByBus)
        shortage.suspects.push_back({{Cause::Vent, {bus}},
                                     phrase("{}: held back, since the {} has nowhere to go on bus {}.", join(names),
                                            energyNounOf(carrierOf(site, bus)), bus)});
}

/// The own limits of the vehicles and buffers that go short.
void suspectMovableLoads(const Result& result, StepShortage& shortage) {
    const Case& site = result.inputs;
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        if (!load.mayMiss() || energyFormOf(site, load.bus) != shortage.form ||
            result.schedule.flexibleLoads[index].unservedKw[shortage.step] <= thresholds::noticeableKw)
            continue;
        const auto add = [&](Cause cause, const std::string& words) {
            shortage.suspects.push_back({{cause, {load.id}}, phrase("{}: {}.", load.id, words)});
        };
        if (load.maxKw)
            add(Cause::DrawLimit, phrase("may draw no more than {} kW", formatNumber(*load.maxKw)));
        if (load.type == Flexibility::Deferrable)
            add(Cause::Buffer, phrase("its buffer of {} kWh is too small", formatNumber(load.storageKwh.value_or(0))));
        else
            add(Cause::ChargerPower,
                phrase("the chargers' power is too low for the time that vehicles are plugged in"));
        if (load.type == Flexibility::Charging && !load.managed)
            add(Cause::Unmanaged, phrase("charging is not managed, so what is missed on arrival is not made up later"));
    }
}

void suspectElectricSystem(const Case& site, int step, std::vector<Suspect>& suspects) {
    for (const Line& line : site.lines)
        if (line.availability.at(step) <= 0)
            suspects.push_back({{Cause::Outage, {line.id}}, phrase("Line {}: open.", line.id)});
    if (site.settings.network == NetworkModel::Ac)
        suspects.push_back({{Cause::Reactive}, phrase("The sources are at the end of their reactive range.")});
    if (site.settings.minRenewableShare > 0)
        suspects.push_back({{Cause::RenewableShare}, phrase("Serving it would break the required renewable share.")});
    const bool hasReserve =
        site.reserve.kw.peak() + site.reserve.shareOfLoad.peak() + site.reserve.shareOfPv + site.reserve.shareOfWind >
            0 ||
        site.reserve.asksForBackup() || site.reserve.coverLargestLoss;
    if (hasReserve && std::none_of(suspects.begin(), suspects.end(),
                                   [](const Suspect& each) { return each.limit.cause == Cause::Reserve; }))
        suspects.push_back({{Cause::Reserve}, phrase("Power or energy is held back as reserve for other steps.")});
}

void suspectFuelAndCost(const Case& site, std::vector<Suspect>& suspects) {
    if (std::any_of(site.fuels.begin(), site.fuels.end(), [](const Fuel& fuel) { return fuel.tank.has_value(); }))
        suspects.push_back({{Cause::Fuel}, phrase("The tank holds too little fuel to last until the next delivery.")});
    suspects.push_back({{Cause::Cost}, phrase("Shedding costs less than serving it would.")});
}

/// A limit on another form of energy is a cause only through the units that join the two, and its line says which.
void sayHowLimitsPass(const Case& site, StepShortage& shortage) {
    const auto isSupplier = [&](const std::string& id) { return contains(shortage.suppliers, id); };
    std::vector<std::string> joints;
    for (const Generator& unit : site.generators)
        if (!unit.byProducts.empty() && isSupplier(unit.id))
            joints.push_back(unit.id);
    for (const Converter& converter : site.converters)
        if (isSupplier(converter.id) || energyFormOf(site, converter.from) == shortage.form)
            joints.push_back(converter.id);
    const std::array ownCauses{Cause::Cost,      Cause::Fuel,      Cause::Vent,  Cause::ChargerPower,
                               Cause::DrawLimit, Cause::Unmanaged, Cause::Buffer};
    for (Suspect& suspect : shortage.suspects) {
        const std::vector<std::string>& assets = suspect.limit.assets;
        if (!isElectric(shortage.form) && !joints.empty() && !contains(ownCauses, suspect.limit.cause) &&
            std::none_of(assets.begin(), assets.end(), isSupplier))
            suspect.line += " " + phrase("That limits the {} through {}.", energyNounOf(shortage.form), join(joints));
    }
}

} // namespace

void establishCauses(const Result& result, StepShortage shortage, Explanation& why,
                     const std::function<bool()>& shouldStop) {
    std::vector<Suspect>& suspects = shortage.suspects;
    suspectIdleUnits(result.inputs, shortage.idleUnits, suspects);
    suspectStores(result, suspects);
    suspectVents(result, shortage);
    suspectMovableLoads(result, shortage);
    if (shortage.involvesElectricity)
        suspectElectricSystem(result.inputs, shortage.step, suspects);
    suspectFuelAndCost(result.inputs, suspects);
    sayHowLimitsPass(result.inputs, shortage);

    bool isExplained = false;
    const auto state = [&](const std::string& cause, const std::string& line) {
        if (!contains(why.causes, cause))
            why.causes.push_back(cause);
        why.unserved.push_back(line);
        isExplained = true;
    };
    if (shortage.suppliers.empty())
        state("no_source", phrase("No source can reach it."));
    Counterfactual again(result, shortage.step, shortage.form, shouldStop);
    if (again.isImprovable())
        state("search",
              phrase("These hours have a better schedule that sheds less. Solve exactly, with a narrower gap."));
    std::vector<Limit> all;
    for (const Suspect& suspect : suspects) {
        if (again.shedsLessWithout({suspect.limit}))
            state(keyOf(suspect.limit.cause), suspect.line);
        all.push_back(suspect.limit);
    }
    if (isExplained)
        return;
    if (!again.shedsLessWithout(all))
        return state("unknown", phrase("No cause could be established."));
    // Whatever is not needed beside the others is let go.
    for (int at = countOf(all) - 1; at >= 0; --at) {
        std::vector<Limit> others = all;
        others.erase(others.begin() + at);
        if (others.size() > 1 && again.shedsLessWithout(others)) {
            all = std::move(others);
            suspects.erase(suspects.begin() + at);
        }
    }
    state("several", phrase("No one limit is the cause. Less would be shed only without all of these:"));
    for (const Suspect& suspect : suspects)
        why.unserved.push_back(suspect.line);
}

} // namespace mgs
