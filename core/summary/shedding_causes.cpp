#include "core/summary/shedding_causes.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/scheduling/explain/counterfactual.h"

namespace mgs {
namespace {

void suspectIdleUnits(const Case& site, const std::vector<std::string>& idleUnits, std::vector<Suspect>& suspects) {
    const auto add = [&](Cause cause, const std::string& words, const std::function<bool(const Generator&)>& applies) {
        std::vector<std::string> names;
        for (const Generator& unit : site.generators)
            if (contains(idleUnits, unit.id) && applies(unit))
                names.push_back(unit.id);
        if (!names.empty())
            suspects.push_back({{cause, names}, phrase("{}: {}.", join(names), words)});
    };
    const double hours = site.time.stepHours();
    add(Cause::LeastOutput,
        phrase("off, since the minimum output is more than could be used during a run, and nothing may be dumped"),
        [&](const Generator& unit) { return unit.minKw > 0 && !site.settings.spillCostPerKwh; });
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

void suspectSystem(const Case& site, int step, std::vector<Suspect>& suspects) {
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
    if (std::any_of(site.fuels.begin(), site.fuels.end(), [](const Fuel& fuel) { return fuel.tank.has_value(); }))
        suspects.push_back({{Cause::Fuel}, phrase("The tank holds too little fuel to last until the next delivery.")});
    suspects.push_back({{Cause::Cost}, phrase("Shedding costs less than serving it would.")});
}

} // namespace

void establishCauses(const Result& result, int step, std::vector<Suspect> suspects,
                     const std::vector<std::string>& idleUnits, Explanation& why,
                     const std::function<bool()>& shouldStop) {
    suspectIdleUnits(result.inputs, idleUnits, suspects);
    for (int index = 0; index < countOf(result.inputs.storage); ++index)
        if (const Storage& store = result.inputs.storage[index];
            maxOf(result.schedule.storage[index].chargeKw) > store.maxChargeKw - 1e-3)
            suspects.push_back(
                {{Cause::ChargeLimit, {store.id}}, phrase("{}: cannot charge fast enough in other steps.", store.id)});
    suspectSystem(result.inputs, step, suspects);
    const auto state = [&](const std::string& cause, const std::string& line) {
        if (!contains(why.causes, cause))
            why.causes.push_back(cause);
        why.unserved.push_back(line);
    };
    Counterfactual again(result, step, shouldStop);
    if (again.isImprovable())
        state("search",
              phrase("These hours have a better schedule that sheds less. Solve exactly, with a narrower gap."));
    std::vector<Limit> all;
    for (const Suspect& suspect : suspects) {
        if (again.shedsLessWithout({suspect.limit}))
            state(keyOf(suspect.limit.cause), suspect.line);
        all.push_back(suspect.limit);
    }
    if (!why.causes.empty())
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
