#include "core/studies/planning/finance_tables.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/fuel.h"
#include "core/studies/planning/levelised_costs.h"

namespace mgs {

namespace {

/// A sum of cash flows below this is what rounding has left of terms that cancel.
constexpr double cashFlowNoise = 1e-4;

/// A row of figures has room for so many.
constexpr size_t mostFinanceFigures = 6;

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

/// What the net present cost holds that is not money paid, or else the years that it covers.
std::string detailOfPresentCost(const Case& site, const Finance& finance) {
    const double unpaid = finance.netPresentCost() - finance.paidPresentCost();
    const std::string amount = formatFixed(unpaid, 0) + " " + site.currency;
    if (unpaid < 0.5)
        return phrase("over {} years", site.economics.years);
    if (unpaid - finance.presentCost(CostClass::Penalty) < 0.5)
        return phrase("{} is ENS penalty", amount);
    if (unpaid - finance.presentCost(CostClass::UnservedBids) < 0.5)
        return phrase("{} is unserved bids", amount);
    return phrase("{} is paid to nobody", amount);
}

std::string whyNoPayback(const Returns& returns) {
    if (returns.extraInvestment <= 0)
        return phrase("no extra investment");
    return returns.paybackUndoneInYear ? phrase("undone in year {}", *returns.paybackUndoneInYear)
                                       : phrase("it never pays back");
}

std::string detailOfPayback(const Returns& returns) {
    if (returns.paybackUndoneInYear && returns.lastingPaybackYears)
        return phrase("undone in year {}; {} for good", *returns.paybackUndoneInYear,
                      formatFixed(*returns.lastingPaybackYears, 1));
    return returns.discountedPaybackYears ? phrase("{} discounted", formatFixed(*returns.discountedPaybackYears, 1))
                                          : phrase("never, if discounted");
}

std::vector<Figure> returnFigures(const Case& site, const Returns& returns) {
    const Figure value{"NPV", formatFixed(returns.netPresentValue, 0), site.currency, phrase("against the base case"),
                       returns.netPresentValue < -0.5};
    const std::string onSlight = phrase("on only {} {} more", formatFixed(returns.extraInvestment, 0), site.currency);
    Figure rate{"IRR", "–", "%", whyNoPayback(returns)};
    if (returns.internalRate) {
        rate.value = formatFixed(100 * *returns.internalRate, 1);
        rate.detail = returns.isExtraInvestmentSlight ? onSlight : phrase("real, before tax");
    }
    Figure payback{phrase("Payback"), "–", phrase("years"), whyNoPayback(returns)};
    if (returns.paybackYears) {
        payback.value = formatFixed(*returns.paybackYears, 1);
        const bool isSlight = returns.isExtraInvestmentSlight && !returns.paybackUndoneInYear;
        payback.detail = isSlight ? onSlight : detailOfPayback(returns);
    }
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
    const double grant = -finance.presentCost(CostClass::Grant);
    std::vector<Figure> figures = levelisedFigures(site, finance);
    figures.insert(figures.begin(), {phrase("Net present cost"), formatFixed(finance.netPresentCost(), 0),
                                     site.currency, detailOfPresentCost(site, finance)});
    figures.push_back({phrase("Investment"), formatFixed(finance.investment(), 0), site.currency,
                       grant > 0 ? phrase("before a grant of {}", formatFixed(grant, 0)) : phrase("at the start")});
    if (base == nullptr)
        return figures;
    const std::vector<Figure> ofReturns = returnFigures(site, returnsOf(finance, *base));
    figures.insert(figures.end(), ofReturns.begin(), ofReturns.end());
    // These make way for the costs of other carriers, since a study's headline has them too.
    for (const std::string& label : {phrase("Investment"), std::string("IRR"), phrase("Payback")})
        if (figures.size() > mostFinanceFigures)
            std::erase_if(figures, [&](const Figure& figure) { return figure.label == label; });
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
    if (finance.netPresentCost() - finance.paidPresentCost() >= 0.5)
        table.note = phrase("Penalties and unserved bids are paid to nobody, and the ENS penalty includes any for "
                            "reserve. Money paid is {}.",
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
        if (!isPenalty(name.kind))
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
    const bool baseLeavesBids = base != nullptr && base->presentCost(CostClass::UnservedBids) > 0;
    if (baseLeavesBids || finance.presentCost(CostClass::UnservedBids) > 0)
        table.note += " " + phrase("Bids that are not served count at their value, as if that were paid.");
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
    table.note = phrase("Any years between are interpolated.");
    if (!isAllElectric(site))
        table.note += " " + phrase("The energies and the share are of electricity.");
    return table.dropEmptyColumns();
}

Json financeToJson(const Finance& finance, const Finance* base) {
    Json json{{"net_present_cost", finance.netPresentCost()},
              {"paid_present_cost", finance.paidPresentCost()},
              {"investment", finance.investment()},
              {"cost_of_energy", jsonNumber(finance.costOfEnergy())},
              {"lcoe", jsonNumber(finance.lcoe())}};
    // What is not finite is written as null.
    const Returns returns = base != nullptr ? returnsOf(finance, *base) : Returns{infinity};
    json.update({{"net_present_value", jsonNumber(returns.netPresentValue)},
                 {"internal_rate_of_return", jsonNumber(returns.internalRate)},
                 {"payback_years", jsonNumber(returns.paybackYears)},
                 {"discounted_payback_years", jsonNumber(returns.discountedPaybackYears)},
                 {"extra_investment", base != nullptr ? Json(returns.extraInvestment) : Json()},
                 {"payback_undone_in_year", returns.paybackUndoneInYear ? Json(*returns.paybackUndoneInYear) : Json()},
                 {"lasting_payback_years", jsonNumber(returns.lastingPaybackYears)}});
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
