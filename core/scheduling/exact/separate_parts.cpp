// Parts that no line, converter or by-product joins are separate problems, whose costs and bounds add up.
//
// Reserve, backup, a renewable share and a shared tank still concern the whole site. The parts are first solved without
// them, which is a relaxation: it gives a bound, and the answer if it happens to keep those rules. If it does not, each
// part keeps them by itself, which gives a schedule.

#include "core/scheduling/exact/separate_parts.h"

#include "core/model/asset_kinds.h"
#include "core/model/topology.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/search.h"

namespace mgs {
namespace {

enum class SiteWideRules { Dropped, KeptByEach };

Case caseOfPart(Case site, const std::vector<int>& buses, SiteWideRules rules) {
    std::set<std::string> ids;
    for (const int bus : buses)
        ids.insert(site.buses[bus].id);
    forEachKind([&](AttachedKind auto kind) {
        std::erase_if(site.*kind.assets, [&](const auto& asset) { return !ids.contains(asset.bus); });
    });
    std::erase_if(site.lines, [&](const Line& line) { return !ids.contains(line.from) || !ids.contains(line.to); });
    std::erase_if(site.converters, [&](const Converter& converter) { return !ids.contains(converter.to); });
    std::erase_if(site.buses, [&](const Bus& bus) { return !ids.contains(bus.id); });
    if (rules == SiteWideRules::Dropped) {
        site.reserve = {};
        site.settings.minRenewableShare = 0;
    }
    return site;
}

void enterPartInWhole(const Result& part, const Case& site, Schedule& whole) {
    forEachKind([&](auto kind) {
        const auto& assets = part.inputs.*kind.assets;
        for (size_t index = 0; index < assets.size(); ++index)
            (whole.*kind.plans)[indexOfId(site.*kind.assets, assets[index].id)] = (part.schedule.*kind.plans)[index];
    });
}

struct JoinedParts {
    Plan plan; ///< With no schedule if some part has none.
    Engine engine = Engine::Programme;
    bool areAllProven = true;
    std::string whyNotProgramme{};
    std::optional<Issues> causesOfInfeasibility{};
};

/// Each part gets an even share of the time that is left.
JoinedParts solveParts(Search& search, SiteWideRules rules) {
    const std::vector<std::vector<int>> parts = busesOfParts(search.site);
    Schedule schedule = blankSchedule(search.site);
    JoinedParts joined;
    double bound = 0;
    bool pricedInWindows = false;
    for (int at = 0; at < countOf(parts); ++at) {
        SolveOptions options = search.options;
        if (search.options.onProgress)
            options.onProgress = [&](const Progress& progress) {
                search.options.onProgress({.fraction = (at + progress.fraction.value_or(0)) / countOf(parts)});
            };
        Result part;
        part.inputs = caseOfPart(search.site, parts[at], rules);
        Budget share = search.budget.part(search.budget.secondsLeft() / (countOf(parts) - at));
        share.mostNodes = search.budget.mostNodes;
        followRoute(part, options, share);
        if (part.outcome == Outcome::Infeasible)
            joined.causesOfInfeasibility = part.solverIssues;
        if (!part.isWhole())
            return joined;
        enterPartInWhole(part, search.site, schedule);
        search.solver.noteFailure(solverFailureOf(part));
        bound += part.bound.value_or(-infinity);
        pricedInWindows |= part.pricedInWindows;
        joined.areAllProven &= part.outcome == Outcome::Optimal;
        if (part.engine != Engine::Programme && joined.engine != Engine::Heuristic) {
            joined.engine = part.engine == Engine::Windows ? Engine::Guided : part.engine;
            joined.whyNotProgramme = part.whyNotProgramme;
        }
    }
    joined.plan = search.dispatcher().judge(std::move(schedule), {});
    joined.plan.bound = bound;
    joined.plan.pricedInWindows = pricedInWindows;
    return joined;
}

} // namespace

std::vector<std::vector<int>> busesOfParts(const Case& site) {
    const Islands islands = findCoupledParts(site);
    const BusIndex buses(site);
    std::vector<bool> hasChoices(islands.buses.size());
    for (const Generator& unit : site.generators)
        hasChoices[islands.ofBus[buses(unit.bus)]] = true;
    for (const Storage& store : site.storage)
        hasChoices[islands.ofBus[buses(store.bus)]] = true;

    std::vector<std::vector<int>> parts;
    std::vector<int> rest;
    for (size_t island = 0; island < islands.buses.size(); ++island) {
        std::vector<int>& part = hasChoices[island] ? parts.emplace_back() : rest;
        part.insert(part.end(), islands.buses[island].begin(), islands.buses[island].end());
    }
    if (parts.empty())
        return {rest};
    parts.front().insert(parts.front().end(), rest.begin(), rest.end());
    return parts;
}

void solvePartsAlone(Search& search) {
    JoinedParts relaxed = solveParts(search, SiteWideRules::Dropped);
    if (relaxed.causesOfInfeasibility) {
        search.result.outcome = Outcome::Infeasible;
        for (const Issue& cause : *relaxed.causesOfInfeasibility)
            search.result.solverIssues.push_back(cause);
        search.isSettled = true;
        return;
    }
    search.raiseBound(relaxed.plan.bound);
    if (relaxed.plan.valid) {
        search.result.whyNotProgramme = relaxed.whyNotProgramme;
        search.offer(std::move(relaxed.plan), relaxed.engine);
        // The whole can do no better than its parts, unless their costs differ in sign and so widen its gap.
        search.hasHadItsSay = !relaxed.areAllProven;
        return;
    }
    if (search.budget.isSpent())
        return;
    JoinedParts strict = solveParts(search, SiteWideRules::KeptByEach);
    // Its prices are those of each part's own reserve, and not the site's.
    strict.plan.pricedInWindows = true;
    search.offer(std::move(strict.plan), Engine::Guided);
    if (search.incumbent.valid)
        search.offerCommitment(search.incumbent.schedule, Engine::Guided);
}

} // namespace mgs
