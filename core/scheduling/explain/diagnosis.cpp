#include "core/scheduling/explain/diagnosis.h"

#include "core/base/text.h"
#include "core/formulation/model.h"
#include "core/formulation/unit_rules.h"
#include "core/model/editing.h"

#include <utility>

namespace mgs {
namespace {

/// The search for a cause gets a second beyond the time limit.
Budget searchBudget(const Budget& budget, double mostSeconds) {
    return {0.01, std::clamp(budget.secondsLeft() + 1, 0.01, mostSeconds), budget.shouldStop};
}

Issue outOfTime() {
    return {Severity::Error, phrase("There was no time left to look for the cause. Allow more time."), "solver"};
}

struct Wording {
    const char* section;
    const char* field;
    std::string text;
};

Wording wordingOf(BreachKind kind, const std::string& when, double most, double total) {
    const std::string peak = formatNumber(most);
    switch (kind) {
    case BreachKind::Unserved:
        return {"loads", "sheddable",
                phrase("up to {} kW cannot be served in {}. Add supply, or let the load be shed.", peak, when)};
    case BreachKind::Surplus:
        return {
            "generators", "min_kw",
            phrase("it must make up to {} kW that nothing can take in {}. Lower its minimum output, let it stop, or "
                   "set settings.spill_cost_per_kwh.",
                   peak, when)};
    case BreachKind::RenewableSurplus:
        return {"renewables", "curtailable",
                phrase("it makes up to {} kW that nothing can take in {}. Let it be curtailed, or set "
                       "settings.spill_cost_per_kwh.",
                       peak, when)};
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

Issues describeBreaches(const Model& model, const Solution& solution) {
    std::map<std::pair<BreachKind, int>, std::map<int, double>> amounts;
    for (const Breach& breach : model.breaches)
        if (const double amount = breach.amount.valueAt(solution.values); amount > 1e-6)
            amounts[{breach.kind, std::max(0, breach.asset)}][std::max(0, breach.step)] += amount;
    Time whole = model.site.time;
    whole.steps += model.site.skippedSteps;
    const Calendar calendar(whole);
    Issues issues;
    for (const auto& [which, byStep] : amounts) {
        std::vector<int> steps;
        Values sizes;
        for (const auto& [step, amount] : byStep) {
            steps.push_back(step + model.site.skippedSteps);
            sizes.push_back(amount);
        }
        std::vector<std::string> spans;
        for (const Span span : spansOf(steps))
            if (spans.size() <= 3)
                spans.push_back(spans.size() < 3 ? calendar.describe(span) : phrase("others"));
        const Wording wording = wordingOf(which.first, join(spans), maxOf(sizes), sumOf(sizes));
        const Section& owner = section(wording.section);
        issues.push_back({Severity::Error, owner.describe(model.site, which.second) + ": " + wording.text, owner.key,
                          owner.isList ? owner.id(model.site, which.second) : owner.key, wording.field, steps.front()});
    }
    return issues;
}

/// Whether a unit's own rules can all hold over the first steps, with nothing else in its way.
bool canRunAlone(const Instance& site, const Generator& unit, int steps, Solver& solver, const Budget& budget) {
    Case alone;
    alone.time = site.time;
    alone.profiles = site.profiles;
    alone.buses = {site.buses[indexOfId(site.buses, unit.bus)]};
    alone.generators = {unit};
    alone.fuels = site.fuels;
    alone.settings.spillCostPerKwh = 0;
    const Instance first = Instance(alone).slice({0, steps});
    const Refinements refinements = initialRefinements(first, 1);
    const Model model(first, refinements, {.goal = {.cost = 0}});
    return solver.solve(model.problem, budget.job(1)).ending != Ending::Infeasible;
}

Issues contradictoryUnits(const Instance& site, Solver& solver, const Budget& budget) {
    Issues issues;
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        if (canRunAlone(site, unit, site.time.steps, solver, budget))
            continue;
        int possible = 0;
        for (int impossible = site.time.steps; impossible - possible > 1;) {
            const int middle = (possible + impossible) / 2;
            (canRunAlone(site, unit, middle, solver, budget) ? possible : impossible) = middle;
        }
        const char* field = !unit.commitment.pins.empty() ? "pins"
                            : unit.commitment.mustRun     ? "must_run"
                                                          : "initial.kw";
        issues.push_back({Severity::Error,
                          phrase("{}: its own rules contradict each other by {}. Compare {} with its availability, "
                                 "ramps and times on and off.",
                                 section("generators").describe(site, index),
                                 site.calendar().describe({possible, possible + 1}), field),
                          "generators", unit.id, field, possible + site.skippedSteps});
    }
    return issues;
}

} // namespace

Issues diagnose(const Instance& site, Solver& solver, const Budget& budget) {
    const Budget brief = searchBudget(budget, 30);
    Issues issues = contradictoryUnits(site, solver, brief);
    if (!issues.empty())
        return issues;
    Refinements refinements = initialRefinements(site, 1);
    for (int round = 0; round < 12; ++round) {
        // The loss term of an AC model must stay small beside the breaches.
        for (OperatingPoint& point : refinements.operatingPoints)
            point.energyPrice = 0.01;
        Model model(site, refinements, {.goal = {.cost = 0}, .breachPenalty = 1});
        const Solution solution = solver.solve(model.problem, brief.part(10).job(brief.gap));
        if (!solution.exists())
            break;
        issues = describeBreaches(model, solution);
        Schedule schedule = model.read(solution);
        if (!refine(refinements, site, schedule, 1).rules || (round >= 3 && !issues.empty() && model.isAc))
            break;
    }
    if (issues.empty() && budget.isSpent())
        issues.push_back(outOfTime());
    if (issues.empty())
        issues.push_back({Severity::Error,
                          phrase("No single cause was found. Let loads be shed and surplus be dumped, and see where "
                                 "the schedule uses them."),
                          "settings"});
    return issues;
}

Issues diagnoseLong(const Instance& site, std::optional<int> deadEnd, Solver& solver, const Budget& budget) {
    const Budget brief = searchBudget(budget, 60);
    Refinements refinements = initialRefinements(site, 1);
    for (int round = 0; round < 3 && site.settings.network != NetworkModel::Ac; ++round) {
        Model model(site, refinements, {.goal = {.cost = 0}, .breachPenalty = 1, .unitForm = UnitForm::Transitions});
        model.problem.relax();
        const Solution solution = solver.solve(model.problem, brief.job(0));
        if (!solution.exists())
            break;
        if (Issues issues = describeBreaches(model, solution); !issues.empty())
            return issues;
        const size_t limited = refinements.limitedLines.size();
        Schedule schedule = model.read(solution);
        refine(refinements, site, schedule, 1);
        if (refinements.limitedLines.size() == limited)
            break;
    }
    if (!deadEnd && budget.isSpent())
        return {outOfTime()};
    if (!deadEnd)
        return diagnose(site, solver, budget);
    // Fractions of units would do, so the cause lies in whole ones, near that step. What comes before it is not known,
    // so units begin owing nothing.
    const int day = site.time.stepsIn(24);
    const Span near{std::max(0, *deadEnd - day), std::min(site.time.steps, *deadEnd + 2 * day)};
    Instance part = site.slice(near);
    for (Generator& unit : part.generators)
        if (near.begin > 0)
            unit.commitment.initialHours = unit.commitment.initialKw = std::nullopt;
    for (Storage& store : part.storage)
        store.finalSoc = near.end < site.time.steps ? 0 : store.finalSoc.value_or(store.initialSoc);
    Issues issues = diagnose(part, solver, budget);
    issues.push_back({Severity::Note,
                      phrase("Whatever comes before it, no schedule gets from {} to the end of the horizon.",
                             site.calendar().describe({*deadEnd, *deadEnd + 1})),
                      "", "", "", deadEnd});
    return issues;
}

} // namespace mgs
