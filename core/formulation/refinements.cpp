#include "core/formulation/refinements.h"

#include "core/formulation/ac_cuts.h"
#include "core/formulation/energy_tiers.h"
#include "core/formulation/parts.h"

namespace mgs {
namespace {

/// Between tangents h apart, a P² is underpriced by at most a h² / 4.
Values firstCostPoints(const Generator& unit, double mostKw, double gap) {
    if (unit.costPerKw2h == 0)
        return {};
    const double range = mostKw - unit.minKw;
    const double middle = unit.minKw + range / 2;
    const double typicalCost =
        std::abs(unit.costPerHour) + std::abs(unit.costPerKwh) * middle + std::abs(unit.costPerKw2h) * middle * middle;
    const double spacing = std::sqrt(4 * std::max(gap, 1e-9) * typicalCost / 4 / std::abs(unit.costPerKw2h));
    const int pieces =
        range > 0 ? static_cast<int>(std::clamp(std::ceil(range / spacing), 1.0, unit.costPerKw2h > 0 ? 8.0 : 2.0)) : 0;
    Values points{unit.minKw};
    for (int piece = 1; piece <= pieces; ++piece)
        points.push_back(unit.minKw + range * piece / pieces);
    return points;
}

bool refineCosts(Refinements& refinements, const Case& site, const Schedule& schedule, double gap) {
    bool added = false;
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        for (int step = 0; unit.costPerKw2h != 0 && step < schedule.steps; ++step) {
            // A relaxation's fractional status has no output to be exact at.
            if (schedule.generators[index].on[step] < 0.999)
                continue;
            const double kw = schedule.generators[index].kw[step];
            Values& points = refinements.costPoints[index][step];
            const auto above = std::lower_bound(points.begin(), points.end(), kw);
            if (above == points.begin() || above == points.end())
                continue;
            const double near = std::min(*above - kw, kw - *(above - 1));
            const double error =
                std::abs(unit.costPerKw2h) * (unit.costPerKw2h > 0 ? near * near : (*above - kw) * (kw - *(above - 1)));
            const double cost = std::abs(unit.costPerHour + kw * (unit.costPerKwh + kw * unit.costPerKw2h));
            if (error <= std::max(1e-9, std::min(gap, 1e-4) * cost / 50))
                continue;
            points.insert(above, kw);
            added = true;
        }
    }
    return added;
}

bool keepApartWhereBothRun(std::vector<bool>& isKeptApart, const Values& oneKw, const Values& otherKw) {
    bool added = false;
    for (int step = 0; step < countOf(oneKw); ++step) {
        if (isKeptApart[step] || std::min(oneKw[step], otherKw[step]) <= 1e-6)
            continue;
        // The waste would only move next door, so the neighbours get their binaries too.
        for (int near = std::max(0, step - 2); near < std::min(countOf(oneKw), step + 3); ++near)
            isKeptApart[near] = true;
        added = true;
    }
    return added;
}

bool refineDirections(Refinements& refinements, const Schedule& schedule) {
    bool added = false;
    auto next = refinements.directions.begin();
    for (const StorageSchedule& plan : schedule.storage)
        added |= keepApartWhereBothRun(*next++, plan.chargeKw, plan.dischargeKw);
    for (const ConverterSchedule& plan : schedule.converters)
        added |= keepApartWhereBothRun(*next++, plan.kw, plan.reverseKw);
    return added;
}

bool refineLines(Refinements& refinements, const Case& site, const Schedule& schedule) {
    bool added = false;
    for (int index = 0; index < countOf(site.lines); ++index) {
        const Values& kw = schedule.lines[index].kw;
        if (std::max(maxOf(kw), -minOf(kw)) > site.lines[index].limitKva.value_or(infinity) + 1e-6)
            added |= refinements.limitedLines.insert(index).second;
    }
    return added;
}

} // namespace

Refinements initialRefinements(const Case& site, double gap) {
    Refinements refinements;
    const Scale scale(site);
    for (const Generator& unit : site.generators)
        refinements.costPoints.emplace_back(site.time.steps, firstCostPoints(unit, scale.mostKw(unit), gap));
    // A store that gains from a cycle would charge and discharge at once in every step.
    for (const Storage& store : site.storage)
        refinements.directions.emplace_back(site.time.steps, store.chargeEfficiency * store.dischargeEfficiency > 1);
    refinements.directions.resize(site.storage.size() + site.converters.size(), std::vector<bool>(site.time.steps));
    if (site.settings.network == NetworkModel::Ac)
        refinements.operatingPoints.assign(site.time.steps, {std::nullopt, 0.1});
    return refinements;
}

Shortcomings refine(Refinements& refinements, const Case& site, Schedule& schedule, double gap) {
    Shortcomings found;
    found.costs = refineCosts(refinements, site, schedule, gap);
    found.costs |= refineTiers(refinements, site, schedule, gap);
    found.rules = refineDirections(refinements, schedule);
    if (!refinements.networkCuts.empty())
        found.rules |= watchInverters(refinements, site, schedule);
    else if (site.settings.network == NetworkModel::Ac)
        found.rules |= relinearise(refinements, site, schedule);
    else if (site.settings.enforceNetworkLimits)
        found.rules |= refineLines(refinements, site, schedule);
    return found;
}

} // namespace mgs
