#include "core/studies/kinds/renewable_share.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/synthetic.h"
#include "core/studies/planning/appraisal.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

double convertibleKw(const Generator& unit) {
    return unit.countsAs == CountsAs::Conventional ? unit.maxKw * (1 - unit.renewableFraction) : 0;
}

void scaleFuel(Generator& unit, double left) {
    for (double* cost :
         {&unit.costPerHour, &unit.costPerKwh, &unit.costPerKw2h, &unit.commitment.stopCost, &unit.emissionKgPerKwh})
        *cost *= left;
    for (OptionalNumber* cost : {&unit.commitment.hotStartCost, &unit.commitment.coldExtraCost})
        if (*cost)
            **cost *= left;
    for (CostPoint& point : unit.costCurve)
        point.costPerHour *= left;
    for (FuelPoint& point : unit.fuelCurve)
        point.perHour *= left;
    for (StartTier& tier : unit.commitment.startCosts)
        tier.cost *= left;
}

void convert(Case& site, const std::vector<std::string>& units, double share) {
    const Fleet fleet = fleetOf(site);
    double missingKw = share * fleet.totalKw() - fleet.renewableKw;
    for (const std::string& id : units) {
        Generator& unit = site.generators[indexOfId(site.generators, id)];
        const double kw = std::min(missingKw, convertibleKw(unit));
        if (kw <= 1e-9)
            continue;
        const double left = 1 - kw / convertibleKw(unit);
        missingKw -= kw;
        scaleFuel(unit, left);
        unit.renewableFraction = 1 - (1 - unit.renewableFraction) * left;
    }
}

Renewable plantOf(const ShareStudy& study, const Case& site) {
    Renewable plant;
    if (study.like.empty()) {
        plant.technology = study.technology;
        plant.availability = Series(syntheticAvailability(study.technology, site.time));
    } else {
        plant = site.renewables[indexOfId(site.renewables, study.like)];
        plant.inverterKva.reset();
    }
    plant.id = unusedName(plant.technology == Technology::Wind ? phrase("Added wind")
                          : plant.technology == Technology::Pv ? phrase("Added PV")
                                                               : phrase("Added plant"),
                          section("renewables").ids(site));
    if (!study.bus.empty() || plant.bus.empty())
        plant.bus = !study.bus.empty()   ? study.bus
                    : site.loads.empty() ? site.buses.front().id
                                         : site.loads.front().bus;
    plant.curtailable = true;
    return plant;
}

double sumOver(const Case& site, const Series& series) {
    return sumOf(series.expand(site.time.steps));
}

/// The demand, and the renewable energy available, both summed over the steps.
std::pair<double, double> demandAndRenewables(const Case& site) {
    std::pair<double, double> sums;
    for (const Load& load : site.loads)
        sums.first += sumOver(site, load.powerKw);
    for (const FlexibleLoad& load : site.flexibleLoads)
        sums.first += sumOver(site, load.powerKw);
    for (const Renewable& source : site.renewables)
        sums.second += source.maxKw * sumOver(site, source.availability);
    return sums;
}

void addPlant(Case& site, const ShareStudy& study, double share) {
    Renewable plant = plantOf(study, site);
    const Fleet fleet = fleetOf(site);
    const auto [demand, available] = demandAndRenewables(site);
    const double kw = study.method == ShareMethod::AddByCapacity
                          ? (share * fleet.totalKw() - fleet.renewableKw) / (1 - share)
                          : (share * demand - available) / sumOver(site, plant.availability);
    if (kw <= 1e-6)
        return;
    for (double* kvar : {&plant.minKvar, &plant.maxKvar})
        *kvar *= plant.maxKw > 0 ? kw / plant.maxKw : 0;
    plant.maxKw = kw;
    site.renewables.push_back(plant);
    if (study.storageHours <= 0)
        return;
    const std::string name = unusedName(phrase("Added storage"), section("storage").ids(site));
    if (!study.storageLike.empty()) {
        Storage more = site.storage[indexOfId(site.storage, study.storageLike)];
        more.id = name;
        more.bus = plant.bus;
        more.resize(study.storageHours * kw);
        site.storage.push_back(more);
        return;
    }
    Storage& store = site.storage[addAsset(site, section("storage"), plant.bus)];
    store.id = name;
    store.capacityKwh = study.storageHours * kw;
    store.maxChargeKw = store.maxDischargeKw = std::min(kw, store.capacityKwh);
}

void checkDefinition(const ShareStudy& study, const Case& base) {
    const auto expectAsset = [&](const char* key, const std::string& id) {
        if (const Section& owner = section(key); owner.indexOf(base, id) < 0)
            throw InputError(phrase("There is no {} \"{}\". The case has: {}.", lowerCase(owner.singular), excerpt(id),
                                    join(owner.ids(base))));
    };
    if (study.method == ShareMethod::Convert) {
        if (study.units.empty())
            throw InputError(phrase("No units are chosen to convert. Choose some."));
        for (const std::string& id : study.units)
            expectAsset("generators", id);
        if (std::set(study.units.begin(), study.units.end()).size() < study.units.size())
            throw InputError(phrase("A unit is listed twice. List each once."));
    } else if (study.method == ShareMethod::Design) {
        if (dimensionsOf(base).empty())
            throw InputError(
                phrase("No asset has a range of sizes. Tick some on the Design page, or give them \"sizing\"."));
    } else if (study.method != ShareMethod::Require) {
        if (!study.bus.empty())
            expectAsset("buses", study.bus);
        if (!study.like.empty())
            expectAsset("renewables", study.like);
        if (!study.storageLike.empty()) {
            expectAsset("storage", study.storageLike);
            if (base.storage[indexOfId(base.storage, study.storageLike)].capacityKwh <= 0)
                throw InputError(phrase("{} has no capacity, so there is nothing to scale. Choose another store.",
                                        excerpt(study.storageLike)));
        }
        if (sumOver(base, plantOf(study, base).availability) <= 0)
            throw InputError(
                phrase("The added plant would never produce anything in this horizon. Choose another kind."));
    }
    const double most = reachableShares(study, base).second;
    for (const double share : study.shares)
        if (share < 0 || share > most + 1e-9)
            throw InputError(phrase(
                "A share of {} is out of reach: this method goes from 0 to {}. Choose other shares, or more units.",
                formatPercent(share), formatPercent(most, 2)));
}

} // namespace

Fleet fleetOf(const Case& site) {
    Fleet fleet;
    for (const Generator& unit : site.generators) {
        fleet.conventionalKw += convertibleKw(unit);
        fleet.renewableKw += unit.maxKw * renewablePart(unit);
    }
    for (const Renewable& source : site.renewables)
        fleet.renewableKw += source.maxKw;
    return fleet;
}

std::pair<double, double> reachableShares(const ShareStudy& study, const Case& base) {
    const Fleet fleet = fleetOf(base);
    const double total = std::max(fleet.totalKw(), 1e-9);
    const auto [demand, available] = demandAndRenewables(base);
    double convertible = 0;
    for (const Generator& unit : base.generators)
        convertible += contains(study.units, unit.id) ? convertibleKw(unit) : 0;
    switch (study.method) {
    case ShareMethod::Convert: return {fleet.renewableKw / total, (fleet.renewableKw + convertible) / total};
    case ShareMethod::AddByCapacity: return {fleet.renewableKw / total, 0.99};
    case ShareMethod::AddByDemand: return {available / std::max(demand, 1e-9), 10};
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
    std::vector<Generator> units = base.generators;
    std::erase_if(units, [](const Generator& unit) { return convertibleKw(unit) <= 0; });
    const auto cost = [&](const Generator& unit) { return runningCostPerHour(base, unit, unit.maxKw) / unit.maxKw; };
    std::stable_sort(units.begin(), units.end(),
                     [&](const Generator& left, const Generator& right) { return cost(left) > cost(right); });
    for (const Generator& unit : method == ShareMethod::Convert ? units : std::vector<Generator>())
        study.units.push_back(unit.id);
    if (!base.renewables.empty() && method != ShareMethod::Convert && method != ShareMethod::Require)
        study.like = base.renewables.front().id;

    const auto [least, most] = reachableShares(study, base);
    const auto [demand, available] = demandAndRenewables(base);
    const double first =
        method == ShareMethod::Require ? std::clamp(available / std::max(demand, 1e-9) - 0.4, 0.0, 0.5) : least;
    const double last = method == ShareMethod::AddByDemand
                            ? least + 1
                            : std::min({most, first + 0.5, method == ShareMethod::AddByCapacity ? 0.95 : 1});
    for (int point = 0; point <= 5; ++point) {
        const double share = std::floor(100 * std::lerp(first, std::max(first, last), point / 5.0) + 1e-9) / 100;
        if (!contains(study.shares, share))
            study.shares.push_back(share);
    }
    return study;
}

namespace {

std::vector<PlannedRun> planShares(const Study& whole) {
    const auto& study = whole.definition.as<ShareStudy>();
    const Case& base = whole.base();
    checkDefinition(study, base);
    std::vector<PlannedRun> runs;
    for (const double share : study.shares)
        runs.push_back({formatNumber(100 * share) + " %",
                        [study, share](Case& site) {
                            if (study.method == ShareMethod::Convert)
                                convert(site, study.units, share);
                            else if (study.method == ShareMethod::Require)
                                site.settings.minRenewableShare = share;
                            else if (study.method == ShareMethod::Design)
                                site.limits.minRenewableShare = share;
                            else
                                addPlant(site, study, share);
                        },
                        {share},
                        study.method == ShareMethod::Design ? design : solve,
                        study.method == ShareMethod::Design});
    return runs;
}

std::vector<RunColumn> designColumns(Summariser& out) {
    out.notes.push_back(phrase("Each share gets the cheapest design whose every year is at least that renewable. Sizes "
                               "are searched unless the problem is linear, so small differences are noise."));
    const auto of = [&out](const std::function<OptionalNumber(const AppraisedRun&)>& read) {
        return [&out, read](int run, const ResultSummary&) {
            const std::optional<AppraisedRun> found = appraisedRun(out.study, out.plan, run);
            return found ? read(*found) : std::nullopt;
        };
    };
    std::vector<RunColumn> columns;
    for (const Dimension& each : dimensionsOf(out.base))
        columns.push_back({sizeKeyOf(each), {each.label(), 0}, of([each](const AppraisedRun& run) {
                               return sizesIn(run.site, {each}).front();
                           })});
    columns.insert(columns.end(), {{"net_present_cost", out.money("NPC", 0),
                                    of([](const AppraisedRun& run) { return run.finance.netPresentCost(); })},
                                   {"lcoe",
                                    {phrase("LCOE ({}/kWh)", out.base.currency), 4},
                                    of([](const AppraisedRun& run) { return run.finance.lcoe(); })},
                                   out.measures()[2],
                                   out.measures().back()});
    return columns;
}

/// The case's own share, if it is clearly above this one, whose run is then the case unchanged.
OptionalNumber ownShareAbove(double share, const ShareStudy& study, const Case& base) {
    const double own = reachableShares(study, base).first;
    return share < own - 0.01 ? OptionalNumber(own) : std::nullopt;
}

std::string shareHeadline(const Summariser& out) {
    std::vector<int> runs = out.rankedBy(fullCostOf);
    std::sort(runs.begin(), runs.end(),
              [&](int left, int right) { return out.plan[left].coordinates < out.plan[right].coordinates; });
    if (runs.size() < 2)
        return {};
    const Accounts& first = out.study.good(runs.front())->accounts;
    const Accounts& last = out.study.good(runs.back())->accounts;
    const auto& study = out.study.definition.as<ShareStudy>();
    const auto set = [&](int run) {
        const OptionalNumber own = ownShareAbove(study.shares[run], study, out.base);
        return own ? formatPercent(*own) : out.plan[run].label;
    };
    const std::string rise =
        phrase("As {} rises from {} to {},",
               study.method == ShareMethod::AddByDemand ? phrase("available renewable energy, as a share of demand,")
               : study.method == ShareMethod::Require || study.method == ShareMethod::Design
                   ? phrase("the required renewable share")
                   : phrase("the renewable share of capacity"),
               set(runs.front()), set(runs.back()));
    if (study.method == ShareMethod::Design)
        return phrase("{} the net present cost of the cheapest design goes from {} to {}.", rise,
                      out.amount(out.find("net_present_cost", runs.front())),
                      out.amount(out.find("net_present_cost", runs.back())));
    const std::string shed =
        std::abs(first.unservedKwh - last.unservedKwh) < 0.05
            ? phrase("stays at {} kWh", formatFixed(last.unservedKwh, 1))
            : phrase("goes from {} to {} kWh", formatFixed(first.unservedKwh, 1), formatFixed(last.unservedKwh, 1));
    return phrase("{} the operating cost goes from {} to {}, and the renewable share of the energy served from {} to "
                  "{}. Energy not supplied {}.",
                  rise, out.amount(first.fullCost()), out.amount(last.fullCost()),
                  formatPercent(first.renewableShare()), formatPercent(last.renewableShare()), shed) +
           (first.emissionsKg > 0 ? " " + phrase("Emissions go from {} to {} kg.", formatFixed(first.emissionsKg, 0),
                                                 formatFixed(last.emissionsKg, 0))
                                  : "");
}

void noteAdditions(Summariser& out, const ShareStudy& study) {
    Case site = out.base;
    addPlant(site, study, maxOf(study.shares));
    if (site.renewables.size() > out.base.renewables.size() && site.buses.size() > 1)
        out.notes.back() += " " + phrase("The plant is at bus {}.", site.renewables.back().bus);
    if (site.storage.size() > out.base.storage.size())
        out.notes.push_back(phrase("With each kW come {} kWh of storage{}, which is {} kWh at the highest share.",
                                   formatNumber(study.storageHours),
                                   study.storageLike.empty() ? "" : " " + phrase("like {}", study.storageLike),
                                   formatFixed(site.storage.back().capacityKwh, 0)));
}

void summariseShares(Summariser& out) {
    const auto& share = out.study.definition.as<ShareStudy>();
    std::vector<RunColumn> columns = out.measures();
    for (int run = 0; run < countOf(out.plan); ++run)
        out.runFindings[run].push_back({"share", share.shares[run]});
    if (share.method == ShareMethod::Convert) {
        out.notes.push_back(phrase("Units are converted in the order {}, until the share of rated capacity is "
                                   "renewable. A converted part keeps its limits and costs nothing to run.",
                                   join(share.units)));
    } else if (share.method == ShareMethod::Design) {
        columns = designColumns(out);
    } else if (share.method == ShareMethod::Require) {
        out.notes.push_back(
            phrase("At least the given share of the energy served must be renewable. Where "
                   "nothing else can meet it, load is shed. The cost of a further point counts ageing."));
        columns.push_back({"cost_per_point", out.money(phrase("Each further point")),
                           [&](int run, const ResultSummary& result) -> OptionalNumber {
                               const ResultSummary* before = out.study.good(run - 1);
                               if (before == nullptr || share.shares[run] == share.shares[run - 1])
                                   return std::nullopt;
                               return (result.accounts.netCost() - before->accounts.netCost()) /
                                      (100 * (share.shares[run] - share.shares[run - 1]));
                           }});
    } else {
        out.notes.push_back(
            (share.method == ShareMethod::AddByCapacity
                 ? phrase("A plant is added until the share of rated capacity is renewable.")
                 : phrase("A plant is added until available renewable energy is that share of demand.")) +
            " " +
            (share.like.empty() ? phrase("Its weather is synthetic.")
                                : phrase("It has the weather of {}.", share.like)) +
            " " + phrase("Costs are for operation only; a sizing study adds investment."));
        noteAdditions(out, share);
        columns.insert(columns.begin(), {"added_kw", {phrase("Added (kW)"), 1}, [&](int run, const ResultSummary&) {
                                             const Case site = caseOfRun(out.study, out.plan[run]);
                                             return site.renewables.size() > out.base.renewables.size()
                                                        ? site.renewables.back().maxKw
                                                        : 0;
                                         }});
    }
    if (const OptionalNumber own = ownShareAbove(minOf(share.shares), share, out.base))
        out.notes.push_back(phrase("Warning: the case is already at {}, so each lower share is the case unchanged.",
                                   formatPercent(*own)));
    out.addRunTable(phrase("Runs"), phrase("Share"), columns);
    out.headline = shareHeadline(out);
}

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
