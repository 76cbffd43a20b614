#include "core/scheduling/explain/breach_wording.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/units.h"
#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostSpansNamed = 3;

/// The text, and the field that a user should look at.
struct Wording {
    const char* section;
    const char* field;
    std::string text;
};

/// On a bus that is not AC, it names the units that supply that bus.
std::string unservedWording(const Case& site, const std::string& bus, const std::string& peak,
                            const std::string& when) {
    if (carrierOf(site, bus) == Carrier::Ac)
        return phrase("up to {} kW cannot be served in {}. Add supply, or let the load be shed.", peak, when);
    std::vector<std::string> suppliers;
    for (const Generator& unit : unitsOf(site))
        if (contains(outputBusesOf(unit), bus))
            suppliers.push_back(unit.id);
    return phrase("up to {} kW of {} cannot be served in {}.", peak, energyNounOf(carrierOf(site, bus)), when) + " " +
           (suppliers.empty()
                ? phrase("Add supply on bus {}, or let the load be shed.", excerpt(bus))
                : phrase("Raise the rating of {} or of what feeds it, add supply on bus {}, or let the load be shed.",
                         excerpt(join(suppliers)), excerpt(bus)));
}

/// The setting is for electric buses only.
std::string howToSpill(const Case& site, const std::string& bus) {
    return isElectric(site, bus) ? phrase("set settings.spill_cost_per_kwh")
                                 : phrase("give bus {} a spill_cost_per_kwh", excerpt(bus));
}

/// `most` is the breach of the worst step, and `total` that of all steps together.
Wording wordingOf(const Case& site, BreachKind kind, int asset, const std::string& when, double most, double total) {
    const std::string peak = formatNumber(most);
    switch (kind) {
    case BreachKind::Unserved: return {"loads", "sheddable", unservedWording(site, site.loads[asset].bus, peak, when)};
    case BreachKind::Surplus:
        return {"generators", "min_kw",
                phrase("it must make up to {} kW that nothing can take in {}. Lower its minimum output, let it stop, "
                       "or {}.",
                       peak, when, howToSpill(site, site.generators[asset].bus))};
    case BreachKind::RenewableSurplus:
        return {"renewables", "curtailable",
                phrase("it makes up to {} kW that nothing can take in {}. Let it be curtailed, or {}.", peak, when,
                       howToSpill(site, site.renewables[asset].bus))};
    case BreachKind::FlexibleEnergy:
        return {"flexible_loads", "power_kw",
                phrase("its demand falls short by up to {} (kWh in a day if shiftable, else kW) in {}. Raise max_kw, "
                       "or add supply.",
                       peak, when)};
    case BreachKind::StoredEnergy:
        return {"storage", "min_soc",
                phrase("it falls {} kWh short of its floor in {}. Give it something to charge from, or lower min_soc "
                       "or its losses.",
                       formatNumber(total), when)};
    case BreachKind::FinalEnergy:
        if (site.storage[asset].cyclic)
            return {"storage", "cyclic",
                    phrase("it ends {} kWh short of where it began, in {}. Give it something to charge from, or lower "
                           "its losses.",
                           peak, when)};
        return {"storage", "final_soc",
                phrase("it ends {} kWh short of its final charge in {}. Lower final_soc, or add supply.", peak, when)};
    case BreachKind::PresetExchange:
        return {"grids", "scheduled_import_kw",
                phrase("the preset exchange is missed by up to {} kW in {}. Reduce it.", peak, when)};
    case BreachKind::Reserve:
        return {"reserve", "share_of_load",
                phrase("it is short by up to {} kW in {}. Add capacity, ask for less, or set shortfall_cost_per_kwh.",
                       peak, when)};
    case BreachKind::Backup:
        if (site.reserve.backupKwh.peak() > 0)
            return {"reserve", "backup_kwh",
                    phrase("the stores cannot be kept full enough, by up to {} kWh in {}.", peak, when) + " " +
                        (site.reserve.backupHours > 0 ? phrase("Lower backup_kwh or backup_hours.")
                                                      : phrase("Lower backup_kwh, or start with more charge."))};
        return {
            "reserve", "backup_hours",
            phrase("the stores cannot be kept full enough, by up to {} kWh in {}. Ask for fewer hours.", peak, when)};
    case BreachKind::LineLimit:
        return {"lines", "limit_kva",
                phrase("it would have to carry up to {} kVA more than its limit in {}. Raise the limit, or add supply "
                       "beyond it.",
                       peak, when)};
    case BreachKind::Voltage:
        // The breach is in thousandths of V², which near 1 pu is twice the change in V.
        return {
            "buses", "min_voltage_pu",
            phrase("its voltage would be about {} pu outside its limits in {}. Widen them, or add reactive support.",
                   formatFixed(most / 2000, 4), when)};
    case BreachKind::Reactive:
        return {
            "buses", "shunt_kvar",
            phrase(
                "its island lacks up to {} kvar of reactive range in {}. Widen min_kvar and max_kvar of its sources.",
                peak, when)};
    case BreachKind::RenewableShare: break;
    }
    return {"settings", "min_renewable_share",
            phrase("the required renewable share is missed by {} kWh. Add renewables, or ask for less.", peak)};
}

/// The steps count from the start of the whole horizon, of which `site` may be a window.
std::string whenBreached(const Instance& site, const std::vector<int>& steps) {
    Time whole = site.time;
    whole.steps += site.skippedSteps;
    const Calendar calendar(whole);
    const std::vector<Span> spans = spansOf(steps);
    std::vector<std::string> names;
    names.reserve(mostSpansNamed + 1);
    for (int at = 0; at < std::min(countOf(spans), mostSpansNamed); ++at)
        names.push_back(calendar.describe(spans[at]));
    if (countOf(spans) > mostSpansNamed)
        names.push_back(phrase("others"));
    return join(names);
}

Issue issueOfBreach(const Instance& site, BreachKind kind, int asset, const std::map<int, double>& amountByStep) {
    std::vector<int> steps;
    Values amounts;
    for (const auto& [step, amount] : amountByStep) {
        steps.push_back(step + site.skippedSteps);
        amounts.push_back(amount);
    }
    const Wording wording = wordingOf(site, kind, asset, whenBreached(site, steps), maxOf(amounts), sumOf(amounts));
    const Section& owner = section(wording.section);
    const std::string message = owner.describe(site, asset) + ": " + wording.text;
    const std::string id = owner.isList ? owner.id(site, asset) : owner.key;
    return {Severity::Error, message, owner.key, id, wording.field, steps.front()};
}

} // namespace

Issues describeBreaches(const Model& model, const Solution& solution) {
    // (kind, asset) → step → amount. A breach that has no asset or no step is put under the first.
    std::map<std::pair<BreachKind, int>, std::map<int, double>> amounts;
    for (const Breach& breach : model.breaches) {
        const double amount = breach.amount.valueAt(solution.values);
        if (amount > thresholds::solverNoise)
            amounts[{breach.kind, std::max(0, breach.asset)}][std::max(0, breach.step)] += amount;
    }
    Issues issues;
    for (const auto& [rule, amountByStep] : amounts) {
        const auto [kind, asset] = rule;
        issues.push_back(issueOfBreach(model.site, kind, asset, amountByStep));
    }
    return issues;
}

} // namespace mgs
