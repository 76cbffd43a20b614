#include "core/scheduling/explain/coupled_causes.h"

#include "core/base/text.h"
#include "core/model/fields.h"
#include "core/model/units.h"
#include "core/scheduling/explain/shedding.h"

namespace mgs {
namespace {

/// Whether it joins several buses.
bool isCoupledUnit(const Case& site, int unit) {
    return unit >= countOf(site.generators) || !site.generators[unit].byProducts.empty();
}

/// For each bus that cannot spill, the units that may be made to give it more than is wanted: those with several
/// outputs, and converters with a minimum.
std::map<int, std::vector<std::string>> unitsByClosedBus(const Case& site) {
    std::map<int, std::vector<std::string>> found;
    const std::vector<Generator> units = unitsOf(site);
    for (int index = 0; index < countOf(units); ++index) {
        const std::vector<std::string> outputs = outputBusesOf(units[index]);
        if (outputs.size() == 1 && (index < countOf(site.generators) || units[index].minKw == 0))
            continue;
        for (const std::string& bus : outputs)
            if (!maySpillAt(site, bus))
                found[indexOfId(site.buses, bus)].push_back(units[index].id);
    }
    return found;
}

/// Opens every such bus, and then closes again each that is not needed. Vents are the cause if they leave nothing to
/// breach, or if there is no elastic schedule without them.
Issues missingVents(const Instance& site, const ElasticVerdict& verdict, const ElasticSolve& solveElastic) {
    const std::map<int, std::vector<std::string>> closed = unitsByClosedBus(site);
    if (closed.empty())
        return {};
    Instance opened = site;
    for (const auto& [bus, units] : closed)
        opened.buses[bus].spillCostPerKwh = 0;
    const ElasticVerdict vented = solveElastic(opened);
    const auto isAsGood = [&](const ElasticVerdict& other) {
        return other.isFeasible() || (verdict.isImpossible && !vented.isFeasible() && other.isSolved);
    };
    if (!isAsGood(vented))
        return {};
    Issues issues;
    for (const auto& [bus, units] : closed) {
        opened.buses[bus].spillCostPerKwh.reset();
        if (isAsGood(solveElastic(opened)))
            continue;
        opened.buses[bus].spillCostPerKwh = 0;
        issues.push_back(
            {Severity::Error,
             phrase("{}: the {} of {} has nowhere to go when it has to run. Give this bus a "
                    "spill_cost_per_kwh of 0, so that it can vent or dump, or add a load or a store.",
                    section("buses").describe(site, bus), energyNounOf(site.buses[bus].carrier), excerpt(join(units))),
             "buses", site.buses[bus].id, "spill_cost_per_kwh"});
    }
    issues.insert(issues.end(), vented.breaches.begin(), vented.breaches.end());
    return issues;
}

/// The field that holds a unit on, if any does.
const char* fieldHoldingOn(const Commitment& commitment) {
    if (commitment.mustRun)
        return "must_run";
    if (!commitment.pins.empty())
        return "pins";
    return commitment.initialOn && commitment.minUpHours > 0 ? "initial.on" : nullptr;
}

/// Frees every coupled unit that is held on, and then holds again each that does no harm.
Issues unitsHeldOnInVain(const Instance& site, const ElasticSolve& solveElastic) {
    Instance freed = site;
    std::vector<int> held;
    for (int unit = 0; unit < countOf(site.generators) + countOf(site.converters); ++unit)
        if (isCoupledUnit(site, unit) && fieldHoldingOn(commitmentOfUnit(site, unit)) != nullptr) {
            held.push_back(unit);
            commitmentOfUnit(freed, unit) = {};
        }
    if (held.empty() || !solveElastic(freed).isSolved)
        return {};
    Issues issues;
    for (const int unit : held) {
        commitmentOfUnit(freed, unit) = commitmentOfUnit(site, unit);
        if (!solveElastic(freed).isImpossible)
            continue;
        commitmentOfUnit(freed, unit) = {};
        const bool isGenerator = unit < countOf(site.generators);
        const Section& owner = section(isGenerator ? "generators" : "converters");
        const int index = isGenerator ? unit : unit - countOf(site.generators);
        const char* field = fieldHoldingOn(commitmentOfUnit(site, unit));
        issues.push_back({Severity::Error,
                          phrase("{}: {} keeps it running, but what it draws cannot be supplied. Let it stop, or add "
                                 "supply on the bus that it draws on.",
                                 owner.describe(site, index), field),
                          owner.key, owner.id(site, index), field});
    }
    return issues;
}

} // namespace

Issues withCoupledCauses(const Instance& site, const ElasticVerdict& verdict, const ElasticSolve& solveElastic) {
    if (!hasCouplings(site) || (verdict.breaches.empty() && !verdict.isImpossible))
        return verdict.breaches;
    Issues issues = missingVents(site, verdict, solveElastic);
    if (issues.empty() && verdict.isImpossible)
        return unitsHeldOnInVain(site, solveElastic);
    issues.insert(issues.end(), verdict.breaches.begin(), verdict.breaches.end());
    return issues;
}

} // namespace mgs
