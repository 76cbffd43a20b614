#include "core/studies/planning/finance_tables.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/fuel.h"

namespace mgs {

namespace {

/// A sum of cash flows below this is what rounding has left of terms that cancel.
constexpr double cashFlowNoise = 1e-4;

/// Those with a flow that would show as at least a cent.
std::vector<std::string> componentsOf(const Finance& finance) {
    std::vector<std::string> components;
    for (const CashFlow& flow : finance.flows)
        if (std::abs(flow.amount) >= 5e-3 && !contains(components, flow.component))
            components.push_back(flow.component);
    return components;
}

double presentCostOf(const Finance& finance, const std::string& component, CostClass kind) {
    double sum = 0;
    for (const CashFlow& flow : finance.flows)
        if (flow.component == component && flow.kind == kind)
            sum += finance.discounted(flow);
    return std::abs(sum) < cashFlowNoise ? 0 : sum;
}

void noteOwnership(const Case& site, const Finance& finance, std::vector<std::string>& notes) {
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets) {
            const int at = indexOfId(finance.lives, asset.id);
            if (at < 0)
                continue;
            const AssetLife& life = finance.lives[at];
            if (!asset.ownership.existing && asset.capital().investment == 0)
                notes.push_back(phrase(
                    "Warning: {} has no investment cost, so it is free. Enter one in its form, or mark it as existing.",
                    asset.id));
            if (asset.ownership.existing && life.replacements > 0 && asset.capital().replacement == 0)
                notes.push_back(phrase("Warning: {} wears out within the project and has no replacement cost, so it "
                                       "is replaced free. Enter one in its form.",
                                       asset.id));
            if (life.guessesPastUse)
                notes.push_back(phrase("{} is taken to have worked as hard in its {} years so far as it will from now "
                                       "on. Enter its hour meter or its cycles so far to date its replacement.",
                                       asset.id, formatNumber(asset.ownership.ageYears)));
        }
    });
}

void noteTanks(const Case& site, std::vector<std::string>& notes) {
    for (const Fuel& fuel : site.fuels) {
        if (!fuel.tank)
            continue;
        if (site.time.hours() < nearlyYearHours)
            notes.push_back(phrase("Warning: scaling to a year also repeats the tank of {} as it is at the start, so "
                                   "deliveries may allow less fuel than this.",
                                   fuel.id));
        else if (!fuel.deliveryDays && site.economics.years > 1)
            notes.push_back(
                phrase("Warning: {} has no deliveries, but its tank is taken to be refilled at the start of each year.",
                       fuel.id));
    }
}

void noteFreeStoredEnergy(const Case& site, const YearFigures& firstYear, std::vector<std::string>& notes) {
    constexpr double noticedShare = 0.005;
    for (const Storage& store : site.storage) {
        const double freeKwh = (store.initialSoc - store.finalSoc.value_or(store.initialSoc)) * store.capacityKwh;
        const double yearlyKwh = freeKwh * hoursPerYear / site.time.hours();
        if (yearlyKwh > noticedShare * firstYear.deliveredKwh)
            notes.push_back(
                phrase("Warning: {} may end lower than it starts, and every repeat of the horizon gets that energy "
                       "free: up to {} kWh a year. Make its final state of charge the same as its initial one.",
                       store.id, formatFixed(yearlyKwh, 0)));
    }
}

std::vector<Figure> returnFigures(const Case& site, const Returns& returns) {
    const std::string whyNone =
        returns.extraInvestment > 0 ? phrase("it never pays back") : phrase("no extra investment");
    const Figure value{"NPV", formatFixed(returns.netPresentValue, 0), site.currency, phrase("against the base case"),
                       returns.netPresentValue < -0.5};
    Figure rate{"IRR", "–", "%", whyNone};
    if (returns.internalRate) {
        rate.value = formatFixed(100 * *returns.internalRate, 1);
        rate.detail = phrase("real, before tax");
    }
    Figure payback{phrase("Payback"), "–", phrase("years"), whyNone};
    if (returns.paybackYears) {
        payback.value = formatFixed(*returns.paybackYears, 1);
        payback.detail = phrase("never, if discounted");
    }
    if (returns.discountedPaybackYears)
        payback.detail = phrase("{} discounted", formatFixed(*returns.discountedPaybackYears, 1));
    return {value, rate, payback};
}

} // namespace

bool hasCapitalCosts(const Case& site) {
    bool found = false;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            found |= asset.capital().investment + asset.capital().replacement + asset.capital().upkeepPerYear > 0;
    });
    return found;
}

std::vector<Figure> financeFigures(const Case& site, const Finance& finance, const Finance* base) {
    const double penalty = finance.presentCost(CostClass::Penalty);
    const double grant = -finance.presentCost(CostClass::Grant);
    const OptionalNumber lcoe = finance.lcoe();
    std::vector<Figure> figures{
        {phrase("Net present cost"), formatFixed(finance.netPresentCost(), 0), site.currency,
         penalty >= 0.5 ? phrase("{} {} is ENS penalty", formatFixed(penalty, 0), site.currency)
                        : phrase("over {} years", site.economics.years)},
        {"LCOE", lcoe ? formatFixed(*lcoe, 4) : "–", site.currency + "/kWh", phrase("paid per kWh delivered")},
        {phrase("Investment"), formatFixed(finance.investment(), 0), site.currency,
         grant > 0 ? phrase("before a grant of {}", formatFixed(grant, 0)) : phrase("at the start")}};
    if (base == nullptr)
        return figures;
    const std::vector<Figure> ofReturns = returnFigures(site, returnsOf(finance, *base));
    figures.insert(figures.end(), ofReturns.begin(), ofReturns.end());
    return figures;
}

Table presentCostTable(const Case& site, const Finance& finance) {
    Table table{phrase("Net present cost by component ({})", site.currency), {{phrase("Component")}}};
    for (const CostClassName& name : costClasses())
        table.columns.push_back({name.label, 0});
    table.columns.push_back({phrase("Total"), 0});
    for (const std::string& component : componentsOf(finance)) {
        Values amounts;
        for (const CostClassName& name : costClasses())
            amounts.push_back(presentCostOf(finance, component, name.kind));
        std::vector<Cell>& row = table.rows.emplace_back(1, component);
        row.insert(row.end(), amounts.begin(), amounts.end());
        row.emplace_back(sumOf(amounts));
    }
    std::vector<int> moneyColumns(table.columns.size() - 1);
    std::iota(moneyColumns.begin(), moneyColumns.end(), 1);
    table.addTotal(moneyColumns);
    if (finance.presentCost(CostClass::Penalty) >= 0.5)
        table.note = phrase(
            "The ENS penalty, with any for reserve and for bids not served, is paid to nobody. Money paid is {}.",
            formatFixed(finance.paidPresentCost(), 0));
    return table.dropEmptyColumns();
}

Table cashFlowTable(const Case& site, const Finance& finance, const Finance* base) {
    Table table{phrase("Cash flow by year ({})", site.currency), {{phrase("Year")}}};
    for (int year = 0; year <= finance.economics.years; ++year)
        table.rows.push_back({std::to_string(year)});
    const auto add = [&](const std::string& title, const Values& amounts, double factor) {
        table.columns.push_back({title, 0});
        for (size_t year = 0; year < amounts.size(); ++year)
            table.rows[year].emplace_back(std::abs(amounts[year]) < cashFlowNoise ? Cell() : factor * amounts[year]);
    };
    for (const CostClassName& name : costClasses())
        if (name.kind != CostClass::Penalty)
            add(name.label, finance.byYear(name.kind), -1);
    add(phrase("Total"), finance.byYear(), -1);
    add(phrase("Discounted"), finance.byYear({}, true), -1);
    if (base != nullptr) {
        const Values paidInBase = base->byYear();
        const Values paid = finance.byYear();
        Values savedSoFar;
        double saved = 0;
        for (size_t year = 0; year < paid.size(); ++year) {
            saved += paidInBase[year] - paid[year];
            savedSoFar.push_back(saved);
        }
        add(phrase("Base case"), paidInBase, -1);
        add(phrase("Saved so far"), savedSoFar, 1);
    }
    table.note = phrase("Money paid is negative, and in constant money. Penalties are left out.");
    return table.dropEmptyColumns();
}

Table lifeTable(const Finance& finance) {
    Table table{phrase("Lives"),
                {{phrase("Asset")}, {phrase("Set by")}, {phrase("Life (yr)"), 1}, {phrase("Replacements"), 0}}};
    for (const AssetLife& life : finance.lives)
        table.rows.push_back(
            {life.id, life.isSetByUse ? phrase("use") : phrase("age"), life.years, 1.0 * life.replacements});
    return table;
}

Table sampleYearTable(const Case& site, const std::vector<YearFigures>& years) {
    const std::string unit = fuelUnitOf(site);
    Table table{phrase("Years that were solved"),
                {{phrase("Year")},
                 {phrase("Served or sold (kWh)"), 0},
                 {phrase("ENS (kWh)"), 0},
                 {phrase("Renewable (%)"), 1},
                 {phrase("Fuel ({})", unit), 0},
                 {phrase("Emissions (t)"), 1}}};
    if (years.size() > 1) {
        for (const YearFigures& year : years)
            table.rows.push_back({std::to_string(year.year), year.deliveredKwh, year.unservedKwh,
                                  100 * year.renewableShare, unit.empty() ? 0 : year.fuel, year.emissionsKg / 1000});
    }
    table.note = phrase("The years between are interpolated. Solve more of them if ENS rises steeply.");
    return table.dropEmptyColumns();
}

std::vector<std::string> financeNotes(const Case& site, const std::vector<YearFigures>& years) {
    std::vector<std::string> notes{
        phrase("Costs are in constant money, before tax, and discounted at {} over {} years.",
               formatPercent(site.economics.discountRate, 2), site.economics.years)};
    if (site.time.hours() < nearlyYearHours)
        notes.push_back(phrase("Warning: the horizon is only {} h and is scaled to a year, so seasons are missing. Use "
                               "a whole year before deciding.",
                               formatNumber(site.time.hours())));
    noteTanks(site, notes);
    if (!years.empty())
        noteFreeStoredEnergy(site, years.front(), notes);
    if (hasHistory(site) && years.size() > 1)
        notes.push_back(phrase("The ratchet's peaks from before the horizon count in the first year only."));
    const int yearsIfAllAlike = hasHistory(site) ? 2 : 1;
    if (countOf(years) > yearsIfAllAlike && countOf(years) < site.economics.years)
        notes.push_back(phrase("{} of the {} years were solved, and the rest are interpolated.", years.size(),
                               site.economics.years));
    if (years.size() < sampleYearsOf(site).size())
        notes.push_back(phrase("Warning: every year is taken to be like this one, so growth, escalation and "
                               "degradation are left out{}. The finance study prices each year.",
                               hasHistory(site) ? phrase(", and the ratchet's past peaks recur") : ""));
    if (!years.empty())
        noteOwnership(site, financeOf(site, years), notes);
    return notes;
}

Json financeToJson(const Finance& finance, const Finance* base) {
    Json json{{"net_present_cost", finance.netPresentCost()},
              {"paid_present_cost", finance.paidPresentCost()},
              {"investment", finance.investment()},
              {"cost_of_energy", jsonNumber(finance.netPresentCost() / finance.presentKwh)},
              {"lcoe", jsonNumber(finance.lcoe())}};
    // What is not finite is written as null.
    const Returns returns = base != nullptr ? returnsOf(finance, *base) : Returns{infinity};
    json.update({{"net_present_value", jsonNumber(returns.netPresentValue)},
                 {"internal_rate_of_return", jsonNumber(returns.internalRate)},
                 {"payback_years", jsonNumber(returns.paybackYears)},
                 {"discounted_payback_years", jsonNumber(returns.discountedPaybackYears)}});
    for (const CostClassName& name : costClasses()) {
        json["present_costs"][name.key] = finance.presentCost(name.kind);
        json["costs_by_year"][name.key] = jsonArray(finance.byYear(name.kind));
        for (const std::string& component : componentsOf(finance))
            json["present_costs_by_component"][component][name.key] = presentCostOf(finance, component, name.kind);
    }
    for (const AssetLife& life : finance.lives)
        json["life_years"][life.id] = life.years;
    return json;
}

} // namespace mgs
