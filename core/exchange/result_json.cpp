#include "core/exchange/result_json.h"

#include "core/model/carriers.h"
#include "core/model/sets.h"
#include "core/scheduling/explain/prices.h"
#include "core/verification/indicators.h"
#include "core/verification/tariff_bill.h"

namespace mgs {
namespace {

const std::vector<std::string> outcomeKeys{"optimal",    "feasible",   "cut_short", "broken_off",
                                           "infeasible", "stopped",    "not_found", "solver_failed",
                                           "rejected",   "unreadable", "no_design", "simulated"};
const std::vector<std::string> engineKeys{"milp", "dynamic_programme", "guided", "windows", "heuristic"};
const std::vector<std::string> severityKeys{"error", "warning", "note"};

Json routeToJson(const std::vector<StageRun>& route) {
    Json stages = Json::array();
    for (const StageRun& run : route)
        stages.push_back({{"stage", keyOf(run.stage)},
                          {"seconds", run.seconds},
                          {"best", jsonNumber(run.best)},
                          {"bound", jsonNumber(run.bound)}});
    return stages;
}

std::vector<StageRun> routeFromJson(const Json& stages) {
    std::vector<StageRun> route;
    for (const Json& run : stages)
        if (const std::optional<Stage> stage = stageNamed(run.at("stage").get<std::string>()))
            route.push_back(
                {*stage, run.at("seconds"), optionalNumber(run.at("best")), optionalNumber(run.at("bound"))});
    return route;
}

Json unitsToJson(const Section& owner, const Case& site, const std::vector<UnitAccount>& accounts,
                 const Values& revenues) {
    Json units = Json::object();
    for (int index = 0; index < countOf(accounts); ++index) {
        const UnitAccount& unit = accounts[index];
        units[owner.id(site, index)] = {{"energy_kwh", unit.energyKwh},
                                        {"hours_on", unit.hoursOn},
                                        {"starts", unit.starts},
                                        {"curtailed_kwh", unit.curtailedKwh},
                                        {"emissions_kg", unit.emissionsKg},
                                        {"revenue", revenues.empty() ? Json() : Json(revenues[index])},
                                        {"cost", unit.cost},
                                        {"fuel_used", unit.fuelUsed},
                                        {"fuel_cost", unit.fuelCost},
                                        {"profit", revenues.empty() ? Json() : Json(revenues[index] - unit.cost)}};
    }
    return units;
}

Json billsToJson(const Result& result) {
    const Calendar calendar(result.inputs.time);
    Json bills = Json::array();
    for (const Bill& bill : result.accounts.bills)
        bills.push_back({{"grid", result.inputs.grids[bill.connection].id},
                         {"start", formatTime(calendar.local(bill.period.begin), "yyyy-MM-ddTHH:mm")},
                         {"steps", bill.period.size()},
                         {"import_kwh", bill.importKwh},
                         {"export_kwh", bill.exportKwh},
                         {"peak_kw", bill.peakKw},
                         {"contract_kw", jsonNumber(bill.contractKw)},
                         {"purchases", bill.purchases},
                         {"sales", bill.sales},
                         {"fees", bill.fees},
                         {"contract", bill.contract},
                         {"excess", bill.excess},
                         {"tariff", bill.tariff},
                         {"total", bill.total()}});
    return bills;
}

Json monthToJson(const MonthBill& bill, const Calendar& calendar) {
    Json json{{"month", formatTime(calendar.local(bill.steps.begin), "yyyy-MM")},
              {"share_of_month", bill.share},
              {"import_kwh", bill.importKwh},
              {"export_kwh", bill.exportKwh},
              {"billed_kwh", bill.billedKwh},
              {"banked_kwh", bill.bankedKwh}};
    for (const ChargeKind& kind : chargeKinds())
        json[kind.key] = bill.*kind.amount + 0.0;
    json["total"] = bill.total();
    std::vector<DemandCharge> peaks = bill.byPeriod;
    peaks.insert(peaks.begin(), bill.monthly);
    for (const DemandCharge& peak : peaks)
        json["peaks"].push_back({{"period", peak.period > 0 ? Json(peak.period) : Json()},
                                 {"kw", peak.peakKw},
                                 {"step", peak.step + 1},
                                 {"billed_kw", peak.billedKw},
                                 {"charge", peak.charge}});
    return json;
}

void addTariffBills(const Result& result, Json& json) {
    const Case& site = result.inputs;
    const Calendar calendar(site.time);
    json["tariff_bills"] = Json::object();
    json["grid_only_tariff_bills"] = Json::array();
    for (size_t grid = 0; grid < site.grids.size(); ++grid)
        for (const MonthBill& bill : billTariff(site.grids[grid].tariff, result.schedule.grids[grid], site.time))
            json["tariff_bills"][site.grids[grid].id].push_back(monthToJson(bill, calendar));
    if (!site.grids.empty() && isAllElectric(site))
        for (const MonthBill& bill : billTariff(site.grids.front().tariff, gridOnlyExchange(site), site.time))
            json["grid_only_tariff_bills"].push_back(monthToJson(bill, calendar));
    const auto idle = exchangeWithIdleStorage(site, result.schedule);
    json["storage_bill_saving"] =
        idle ? Json(priceExchange(site, *idle).gridBill() - result.accounts.gridBill()) : Json();
}

void addDetails(const Result& result, Json& json) {
    const Case& site = result.inputs;
    const Accounts& accounts = result.accounts;
    const Reliability reliability = reliabilityOf(site, result.schedule);
    const OptionalNumber gridOnly = gridOnlyCost(site);
    const bool aggregator = site.settings.marketPolicy == MarketPolicy::Aggregator;
    json["served_kwh"] = accounts.servedKwh;
    json["loss_of_load_hours"] = reliability.lossOfLoadHours;
    json["asidi_hours"] = reliability.asidiHours;
    json["asifi"] = reliability.asifi;
    json["security_margin_kw"] = jsonArray(securityMarginsKw(site, result.schedule));
    // The cost of other carriers is no part of the price of electricity.
    json["average_price_per_kwh"] =
        aggregator || isAllElectric(site)
            ? jsonNumber((aggregator ? accounts.revenue : accounts.totalCost) / accounts.servedKwh)
            : Json();
    json["grid_only_cost"] = jsonNumber(gridOnly);
    json["saving"] = gridOnly ? Json(*gridOnly - accounts.fullCost()) : Json();
    json["aggregator_profit"] = aggregator ? Json(accounts.revenue - accounts.totalCost) : Json();
    json["bills"] = billsToJson(result);
    addTariffBills(result, json);
    const Earnings earnings = earningsOf(result);
    json["totals"] = {
        {"generators", unitsToJson(section("generators"), site, accounts.generators, earnings.generators)},
        {"renewables", unitsToJson(section("renewables"), site, accounts.renewables, earnings.renewables)}};
    for (const Section& owner : sections())
        if (owner.isList)
            json[owner.key] = Json::object();
    json["carriers"] = Json::object();
    for (const Carrier carrier : carriersOf(site))
        if (const CarrierAccount& account = accounts.of(carrier); !isElectric(carrier))
            json["carriers"][keyOf(carrier)] = {{"served_kwh", account.servedKwh},
                                                {"unserved_kwh", account.unservedKwh},
                                                {"spilled_kwh", account.spilledKwh}};
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel) {
        double used = 0;
        for (size_t unit = 0; unit < site.generators.size(); ++unit)
            used += site.generators[unit].fuel == site.fuels[fuel].id ? accounts.generators[unit].fuelUsed : 0;
        json["fuels"][site.fuels[fuel].id] = {
            {"used", used},
            {"unit", site.fuels[fuel].unit},
            {"tank_level", site.fuels[fuel].tank ? jsonArray(tankLevels(site, fuel, result.schedule)) : Json()}};
    }
    forEachArray(result.schedule, [&](const ArrayName& name, const Values& values) {
        json[name.section][section(name.section).id(site, name.asset)][name.key] = jsonArray(values);
    });
    for (int bus = 0; bus < countOf(site.buses) && !hasPrices(result); ++bus)
        json["buses"][site.buses[bus].id]["price_per_kwh"] = std::vector<Json>(result.schedule.steps);
    for (int line = 0; line < countOf(site.lines); ++line)
        if (const Values loading = loadingOf(site, result.schedule, line); !loading.empty())
            json["lines"][site.lines[line].id]["loading"] = jsonArray(loading);
}

} // namespace

Json issuesToJson(const Issues& issues) {
    const auto textOrNull = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
    Json list = Json::array();
    for (const Issue& issue : issues)
        list.push_back({{"severity", severityKeys[static_cast<size_t>(issue.severity)]},
                        {"message", issue.message},
                        {"asset", textOrNull(issue.asset)},
                        {"step", issue.step ? Json(*issue.step + 1) : Json()},
                        {"section", textOrNull(issue.section)},
                        {"field", textOrNull(issue.field)}});
    return list;
}

std::string statusOf(const ResultSummary& result) {
    if (result.outcome == Outcome::Optimal || result.outcome == Outcome::Infeasible ||
        result.outcome == Outcome::Simulated)
        return outcomeKeys[static_cast<size_t>(result.outcome)];
    return result.isVerified() ? "feasible" : "no_solution";
}

Json outcomeToJson(const ResultSummary& result) {
    return {{"status", statusOf(result)},
            {"outcome", outcomeKeys[static_cast<size_t>(result.outcome)]},
            {"method", section("solver").field("method").choices[static_cast<size_t>(result.method)].key},
            {"engine", engineKeys[static_cast<size_t>(result.engine)]},
            {"why_not_dynamic_programme", result.whyNotProgramme.empty() ? Json() : Json(result.whyNotProgramme)},
            {"route", routeToJson(result.route)},
            {"bound", jsonNumber(result.bound)},
            {"gap", jsonNumber(result.gap)},
            {"seconds", result.seconds},
            {"windows", result.windows},
            {"priced_in_windows", result.pricedInWindows},
            {"complete", !result.isUnfinished()},
            {"issues", issuesToJson(result.solverIssues)}};
}

Issues issuesFromJson(const Json& json) {
    const auto text = [](const Json& item) { return item.is_null() ? "" : item.get<std::string>(); };
    Issues issues;
    for (const Json& item : json)
        issues.push_back({fromKey<Severity>(severityKeys, item.at("severity")), text(item.at("message")),
                          text(item.at("section")), text(item.at("asset")), text(item.at("field")),
                          item.at("step").is_null() ? std::nullopt : std::optional(item.at("step").get<int>() - 1)});
    return issues;
}

void outcomeFromJson(const Json& json, ResultSummary& result) {
    // Project format 1 has only a status and a flag.
    const std::string status = json.at("status");
    result.outcome = json.contains("outcome")       ? fromKey<Outcome>(outcomeKeys, json.at("outcome"))
                     : status == "no_solution"      ? Outcome::NotFound
                     : json.at("complete") == false ? Outcome::CutShort
                                                    : fromKey<Outcome>(outcomeKeys, status);
    result.method = fromKey<Method>(section("solver").field("method").choiceKeys(), json.at("method"));
    result.bound = optionalNumber(json.at("bound"));
    // Project format 1 has the gap of a window, with no bound, where the whole horizon's is not known.
    result.gap = result.bound ? optionalNumber(json.at("gap")) : std::nullopt;
    result.seconds = json.at("seconds");
    result.details = json.value("details", "");
    result.windows = json.at("windows");
    result.pricedInWindows = json.value("priced_in_windows", result.windows > 1);
    result.engine = json.contains("engine")         ? fromKey<Engine>(engineKeys, json.at("engine"))
                    : result.windows > 1            ? Engine::Windows
                    : result.method != Method::Milp ? Engine::Heuristic
                                                    : Engine::Milp;
    if (const Json why = json.value("why_not_dynamic_programme", Json()); why.is_string())
        result.whyNotProgramme = why;
    result.route = routeFromJson(json.value("route", Json::array()));
    result.solverIssues = issuesFromJson(json.at("issues"));
}

Json headlineToJson(const ResultSummary& result) {
    const Accounts& accounts = result.accounts;
    const auto known = [&](double number) { return result.steps > 0 ? jsonNumber(number) : Json(); };
    const NetworkExtremes& extremes = result.extremes;
    Json json{{"status", nullptr}, {"objective", known(result.objective)}, {"verified", result.isVerified()}};
    json.update(outcomeToJson(result));
    // Scripts compare results with only `seconds` set aside, so nothing else may differ from run to run.
    for (Json& stage : json["route"])
        stage.erase("seconds");
    json["issues"] = issuesToJson(result.issues());
    json["total_cost"] = known(accounts.totalCost);
    json["unserved_bid_value"] = known(accounts.lostValue);
    json["ageing_cost"] = known(accounts.ageing);
    json["money_paid"] = known(accounts.fullCost() - accounts.penalties());
    json["costs"] = Json::object();
    for (const CostKind& kind : costKinds())
        json["costs"][kind.key] = known(accounts.costs.*kind.amount);
    json["unserved_kwh"] = known(accounts.unservedKwh);
    json["emissions_kg"] = known(accounts.emissionsKg);
    json["renewable_share"] = known(accounts.renewableShare());
    json["curtailed_kwh"] = known(accounts.curtailedKwh);
    json["losses_kwh"] = known(accounts.lossesKwh);
    json["min_voltage_pu"] = jsonNumber(extremes.lowestVoltagePu);
    json["max_voltage_pu"] = jsonNumber(extremes.highestVoltagePu);
    json["max_loading"] = jsonNumber(extremes.worstLoading);
    return json;
}

Json setsToJson(const Result& result, const Case& entered) {
    Json json = Json::object();
    for (int index = 0; result.hasSchedule() && index < countOf(entered.generators); ++index) {
        const Generator& unit = entered.generators[index];
        if (unit.count == 1)
            continue;
        json[unit.id]["ids"] = setIdsOf(unit);
        const Span sets = positionsOfSets(entered, index);
        for (const auto& array : GeneratorSchedule::arrays()) {
            Values sums = result.schedule.generators[sets.begin].*array.member;
            for (int set = sets.begin + 1; set < sets.end; ++set) {
                const Values& more = result.schedule.generators[set].*array.member;
                std::transform(sums.begin(), sums.end(), more.begin(), sums.begin(), std::plus<>());
            }
            if (!sums.empty())
                json[unit.id][array.key] = jsonArray(sums);
        }
    }
    return json;
}

Json resultToJson(const Result& result) {
    Json json = headlineToJson(result);
    json["currency"] = result.inputs.currency;
    json["steps"] = result.schedule.steps;
    if (result.hasSchedule())
        addDetails(result, json);
    return json;
}

} // namespace mgs
