#include "core/studies/kinds/renewable_share.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/carriers.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/studies/kinds/share_changes.h"
#include "core/studies/planning/appraisal.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

/// The plant that must be added grows without end as the share of capacity nears 1.
constexpr double mostShareOfCapacity = 0.99;
constexpr double mostSuggestedShareOfCapacity = 0.95;
constexpr double mostShareOfDemand = 10;
/// Keeps a share that is exact but for rounding on the right side of a comparison.
constexpr double shareRounding = 1e-9;

void expectAssetOf(const Case& base, const char* key, const std::string& id) {
    const Section& owner = section(key);
    if (owner.indexOf(base, id) < 0)
        throw InputError(phrase("There is no {} \"{}\". The case has: {}.", lowerCase(owner.singular), excerpt(id),
                                join(owner.ids(base))));
}

void expectElectric(const Case& base, const std::string& name, const std::string& bus) {
    if (!isElectric(base, bus))
        throw InputError(phrase("The renewable share is about electricity, but {} is for {}. Choose another.",
                                excerpt(name), lowerCase(labelOf(carrierOf(base, bus)))));
}

void checkUnitsToConvert(const ShareStudy& study, const Case& base) {
    if (study.units.empty())
        throw InputError(phrase("No units are chosen to convert. Choose some."));
    const std::vector<std::string> sets = setsToConvert(base, study.units);
    const Case apart = withSetsApart(base);
    for (const std::string& id : sets) {
        expectAssetOf(apart, "generators", id);
        expectElectric(base, id, apart.generators[indexOfId(apart.generators, id)].bus);
    }
    if (std::set(sets.begin(), sets.end()).size() < sets.size())
        throw InputError(phrase("A unit is listed twice. List each once."));
}

void checkPlantToAdd(const ShareStudy& study, const Case& base) {
    if (!study.bus.empty())
        expectAssetOf(base, "buses", study.bus);
    if (!study.like.empty())
        expectAssetOf(base, "renewables", study.like);
    if (!study.storageLike.empty()) {
        expectAssetOf(base, "storage", study.storageLike);
        const Storage& store = base.storage[indexOfId(base.storage, study.storageLike)];
        expectElectric(base, store.id, store.bus);
        if (store.capacityKwh <= 0)
            throw InputError(phrase("{} has no capacity, so there is nothing to scale. Choose another store.",
                                    excerpt(study.storageLike)));
    }
    const Renewable plant = addedPlantOf(study, base);
    expectElectric(base, study.bus.empty() && !study.like.empty() ? study.like : plant.bus, plant.bus);
    if (availabilitySumOf(plant, base) <= 0)
        throw InputError(phrase("The added plant would never produce anything in this horizon. Choose another kind."));
}

void checkShareStudy(const ShareStudy& study, const Case& base) {
    if (study.method == ShareMethod::Convert)
        checkUnitsToConvert(study, base);
    if (addsPlant(study.method))
        checkPlantToAdd(study, base);
    if (study.method == ShareMethod::Design && dimensionsOf(base).empty())
        throw InputError(
            phrase("No asset has a range of sizes. Tick some on the Design page, or give them \"sizing\"."));
    const double most = reachableShares(study, base).second;
    for (const double share : study.shares)
        if (share < 0 || share > most + shareRounding)
            throw InputError(phrase(
                "A share of {} is out of reach: this method goes from 0 to {}. Choose other shares, or more units.",
                formatPercent(share), formatPercent(most, 2)));
}

/// The reverse of the merit order at full output.
std::vector<std::string> convertibleUnitsDearestFirst(const Case& base) {
    std::vector<Generator> units = base.generators;
    std::erase_if(units,
                  [&](const Generator& unit) { return convertibleKw(unit) <= 0 || !isElectric(base, unit.bus); });
    const auto costPerKwh = [&](const Generator& unit) {
        return runningCostPerHour(base, unit, unit.maxKw) / unit.maxKw;
    };
    std::stable_sort(units.begin(), units.end(), [&](const Generator& left, const Generator& right) {
        return costPerKwh(left) > costPerKwh(right);
    });
    std::vector<std::string> ids;
    ids.reserve(units.size());
    for (const Generator& unit : units)
        ids.push_back(unit.id);
    return ids;
}

/// The first and the last of the suggested shares. They mostly span 50 points, up from the case's own.
std::pair<double, double> suggestedShareRange(const ShareStudy& study, const Case& base) {
    const auto [least, most] = reachableShares(study, base);
    switch (study.method) {
    case ShareMethod::AddByDemand: return {least, least + 1};
    case ShareMethod::AddByCapacity: return {least, std::min(least + 0.5, mostSuggestedShareOfCapacity)};
    case ShareMethod::Require: {
        // Much of what is available comes at the wrong time, so a requirement begins to bind well below it.
        const double first = std::clamp(availableShareOfDemand(base) - 0.4, 0.0, 0.5);
        return {first, first + 0.5};
    }
    case ShareMethod::Convert:
    case ShareMethod::Design: break;
    }
    return {least, std::min({most, least + 0.5, 1.0})};
}

} // namespace

std::pair<double, double> reachableShares(const ShareStudy& study, const Case& base) {
    const Fleet fleet = fleetOf(base);
    const double totalKw = std::max(fleet.totalKw(), 1e-9);
    double chosenKw = 0;
    const std::vector<std::string> sets = setsToConvert(base, study.units);
    const Case apart = withSetsApart(base);
    for (const Generator& unit : apart.generators)
        if (contains(sets, unit.id))
            chosenKw += convertibleKw(unit);
    switch (study.method) {
    case ShareMethod::Convert: return {fleet.renewableKw / totalKw, (fleet.renewableKw + chosenKw) / totalKw};
    case ShareMethod::AddByCapacity: return {fleet.renewableKw / totalKw, mostShareOfCapacity};
    case ShareMethod::AddByDemand: return {availableShareOfDemand(base), mostShareOfDemand};
    case ShareMethod::Require:
    case ShareMethod::Design: break;
    }
    return {0, 1};
}

ShareStudy suggestShareStudy(const Case& base, ShareMethod method) {
    ShareStudy study;
    study.method = method;
    if (method == ShareMethod::Design) {
        study.shares = {0, 0.5, 0.7, 0.8, 0.9, 0.95};
        return study;
    }
    if (method == ShareMethod::Convert)
        study.units = convertibleUnitsDearestFirst(base);
    for (const Renewable& source : base.renewables)
        if (addsPlant(method) && study.like.empty() && isElectric(base, source.bus))
            study.like = source.id;

    constexpr int intervals = 5;
    const auto [first, last] = suggestedShareRange(study, base);
    for (int point = 0; point <= intervals; ++point) {
        const double exact = std::lerp(first, std::max(first, last), 1.0 * point / intervals);
        // Down to a whole per cent, so that the last stays within reach.
        const double share = std::floor(100 * exact + shareRounding) / 100;
        if (!contains(study.shares, share))
            study.shares.push_back(share);
    }
    return study;
}

namespace {

std::vector<PlannedRun> planShares(const Study& whole) {
    const auto& study = whole.definition.as<ShareStudy>();
    checkShareStudy(study, whole.base());
    std::vector<PlannedRun> runs;
    for (const double share : study.shares) {
        PlannedRun run{.label = formatNumber(100 * share) + " %",
                       .change = [study, share](Case& site) { applyShare(site, study, share); },
                       .coordinates = {share}};
        if (study.method == ShareMethod::Design) {
            run.method = design;
            run.isSearch = true;
        }
        runs.push_back(run);
    }
    return runs;
}

RunColumn designColumn(const Summariser& out, const std::string& key, const Column& column,
                       const std::function<OptionalNumber(const AppraisedRun&)>& read) {
    const auto of = [&out, read](int run, const ResultSummary&) {
        const std::optional<AppraisedRun> found = appraisedRun(out.study, out.plan, run);
        return found ? read(*found) : std::nullopt;
    };
    return {key, column, of};
}

// Each method notes what it does, and returns the columns of its table of runs.

std::vector<RunColumn> describeConverting(Summariser& out, const ShareStudy& study) {
    out.notes.push_back(phrase("Units are converted in the order {}, until the share of rated capacity is "
                               "renewable. A converted part keeps its limits and costs nothing to run.",
                               join(study.units)));
    return out.measures();
}

std::vector<RunColumn> describeDesigning(Summariser& out) {
    out.notes.push_back(phrase("Each share gets the cheapest design whose every year is at least that renewable. Sizes "
                               "are searched unless the problem is linear, so small differences are noise."));
    std::vector<RunColumn> columns;
    for (const Dimension& each : dimensionsOf(out.base)) {
        const auto sizeOf = [each](const AppraisedRun& run) { return sizesIn(run.site, {each}).front(); };
        columns.push_back(designColumn(out, sizeKeyOf(each), {each.label(), 0}, sizeOf));
    }
    columns.push_back(designColumn(out, "net_present_cost", out.money("NPC", 0),
                                   [](const AppraisedRun& run) { return run.finance.netPresentCost(); }));
    columns.push_back(designColumn(out, "lcoe", {phrase("LCOE ({}/kWh)", out.base.currency), 4},
                                   [](const AppraisedRun& run) { return run.finance.lcoe(); }));
    columns.push_back(out.measure("unserved_kwh"));
    columns.push_back(out.measure("renewable_share"));
    return columns;
}

std::vector<RunColumn> describeRequiring(Summariser& out, const ShareStudy& study) {
    out.notes.push_back(phrase("At least the given share of the energy served must be renewable. Where "
                               "nothing else can meet it, load is shed. The cost of a further point counts ageing."));
    const auto costPerPoint = [&out, &study](int run, const ResultSummary& result) -> OptionalNumber {
        const ResultSummary* before = out.study.good(run - 1);
        if (before == nullptr || study.shares[run] == study.shares[run - 1])
            return std::nullopt;
        const double points = 100 * (study.shares[run] - study.shares[run - 1]);
        return (result.accounts.netCost() - before->accounts.netCost()) / points;
    };
    std::vector<RunColumn> columns = out.measures();
    columns.push_back({"cost_per_point", out.money(phrase("Each further point")), costPerPoint});
    return columns;
}

std::vector<RunColumn> describeAdding(Summariser& out, const ShareStudy& study) {
    Case highest = out.base;
    applyShare(highest, study, maxOf(study.shares));
    std::vector<std::string> sentences{
        study.method == ShareMethod::AddByCapacity
            ? phrase("A plant is added until the share of rated capacity is renewable.")
            : phrase("A plant is added until available renewable energy is that share of demand."),
        study.like.empty() ? phrase("Its weather is synthetic.") : phrase("It has the weather of {}.", study.like),
        phrase("Costs are for operation only; a sizing study adds investment.")};
    if (highest.renewables.size() > out.base.renewables.size() && highest.buses.size() > 1)
        sentences.push_back(phrase("The plant is at bus {}.", highest.renewables.back().bus));
    out.notes.push_back(join(sentences, " "));
    if (highest.storage.size() > out.base.storage.size())
        out.notes.push_back(phrase("With each kW come {} kWh of storage{}, which is {} kWh at the highest share.",
                                   formatNumber(study.storageHours),
                                   study.storageLike.empty() ? "" : " " + phrase("like {}", study.storageLike),
                                   formatFixed(highest.storage.back().capacityKwh, 0)));

    const auto addedKw = [&out](int run, const ResultSummary&) {
        const Case site = caseOfRun(out.study, out.plan[run]);
        return site.renewables.size() > out.base.renewables.size() ? site.renewables.back().maxKw : 0;
    };
    std::vector<RunColumn> columns = out.measures();
    columns.insert(columns.begin(), {"added_kw", {phrase("Added (kW)"), 1}, addedKw});
    return columns;
}

std::vector<RunColumn> describeShareMethod(Summariser& out, const ShareStudy& study) {
    switch (study.method) {
    case ShareMethod::Convert: return describeConverting(out, study);
    case ShareMethod::Require: return describeRequiring(out, study);
    case ShareMethod::Design: return describeDesigning(out);
    case ShareMethod::AddByCapacity:
    case ShareMethod::AddByDemand: break;
    }
    return describeAdding(out, study);
}

/// The case's own share, if it is over a point above this one, whose run is then the case unchanged.
OptionalNumber ownShareAbove(double share, const ShareStudy& study, const Case& base) {
    const double own = reachableShares(study, base).first;
    return share < own - 0.01 ? OptionalNumber(own) : std::nullopt;
}

std::string nameOfShare(ShareMethod method) {
    switch (method) {
    case ShareMethod::AddByDemand: return phrase("available renewable energy, as a share of demand,");
    case ShareMethod::Require:
    case ShareMethod::Design: return phrase("the required renewable share");
    case ShareMethod::Convert:
    case ShareMethod::AddByCapacity: break;
    }
    return phrase("the renewable share of capacity");
}

/// It compares the lowest share that has a schedule with the highest.
std::string shareHeadline(const Summariser& out, const ShareStudy& study) {
    std::vector<int> runs = out.rankedBy(fullCostOf);
    if (runs.size() < 2)
        return {};
    std::sort(runs.begin(), runs.end(), [&](int left, int right) { return study.shares[left] < study.shares[right]; });
    const auto shareOfRun = [&](int run) {
        const OptionalNumber own = ownShareAbove(study.shares[run], study, out.base);
        return own ? formatPercent(*own) : out.plan[run].label;
    };
    const std::string rise = phrase("As {} rises from {} to {},", nameOfShare(study.method), shareOfRun(runs.front()),
                                    shareOfRun(runs.back()));
    if (study.method == ShareMethod::Design)
        return phrase("{} the net present cost of the cheapest design goes from {} to {}.", rise,
                      out.amount(out.find("net_present_cost", runs.front())),
                      out.amount(out.find("net_present_cost", runs.back())));

    const Accounts& first = out.study.good(runs.front())->accounts;
    const Accounts& last = out.study.good(runs.back())->accounts;
    const std::string shed =
        std::abs(first.unservedKwh - last.unservedKwh) < smallestShownKwh
            ? phrase("stays at {} kWh", formatFixed(last.unservedKwh, 1))
            : phrase("goes from {} to {} kWh", formatFixed(first.unservedKwh, 1), formatFixed(last.unservedKwh, 1));
    std::string headline =
        phrase("{} the operating cost goes from {} to {}, and the renewable share of the energy served from {} to "
               "{}. Energy not supplied {}.",
               rise, out.amount(first.fullCost()), out.amount(last.fullCost()), formatPercent(first.renewableShare()),
               formatPercent(last.renewableShare()), shed);
    if (first.emissionsKg > 0)
        headline += " " + phrase("Emissions go from {} to {} kg.", formatFixed(first.emissionsKg, 0),
                                 formatFixed(last.emissionsKg, 0));
    return headline;
}

void summariseShares(Summariser& out) {
    const auto& study = out.study.definition.as<ShareStudy>();
    for (int run = 0; run < countOf(out.plan); ++run)
        out.runFindings[run].push_back({"share", study.shares[run]});
    const std::vector<RunColumn> columns = describeShareMethod(out, study);
    if (const OptionalNumber own = ownShareAbove(minOf(study.shares), study, out.base))
        out.notes.push_back(phrase("Warning: the case is already at {}, so each lower share is the case unchanged.",
                                   formatPercent(*own)));
    out.addRunTable(phrase("Runs"), phrase("Share"), columns);
    out.headline = shareHeadline(out, study);
}

/// In the order of the enumeration.
const std::vector<std::string> shareMethodKeys{"convert", "add_by_capacity", "add_by_demand", "require", "design"};

std::vector<std::string> technologyKeys() {
    return section("renewables").field("technology").choiceKeys();
}

Json writeShares(const StudyDefinition& definition) {
    const auto& share = definition.as<ShareStudy>();
    Json json{{"method", shareMethodKeys[static_cast<size_t>(share.method)]},
              {"shares", share.shares},
              {"units", share.units},
              {"technology", technologyKeys()[static_cast<size_t>(share.technology)]},
              {"bus", share.bus},
              {"like", share.like},
              {"storage_hours", share.storageHours}};
    if (!share.storageLike.empty())
        json["storage_like"] = share.storageLike;
    return json;
}

StudyDefinition readShares(const Json& json) {
    return ShareStudy{fromKey<ShareMethod>(shareMethodKeys, json.at("method")),
                      json.at("shares"),
                      json.at("units"),
                      fromKey<Technology>(technologyKeys(), json.at("technology")),
                      json.at("bus"),
                      json.at("like"),
                      json.at("storage_hours"),
                      json.value("storage_like", "")};
}

} // namespace

const StudyKind& ShareStudy::kind() {
    static const StudyKind kind{.key = "renewable-share",
                                .title = phrase("Renewable share"),
                                .question =
                                    phrase("How do cost, ENS and emissions change as the share of renewables rises?"),
                                .plan = planShares,
                                .summarise = summariseShares,
                                .read = readShares,
                                .write = writeShares};
    return kind;
}

} // namespace mgs
