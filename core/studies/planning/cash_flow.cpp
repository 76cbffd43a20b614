#include "core/studies/planning/cash_flow.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"

namespace mgs {

namespace {

/// Replacements fall at the end of each life. What is left of the last is salvaged at its replacement cost, unless it
/// is the one that was already there, which has `existingLeft` years to go.
int addOwnership(std::vector<CashFlow>& flows, const std::string& id, const Capital& capital,
                 OptionalNumber existingLeft, double years) {
    if (!existingLeft)
        flows.push_back({id, CostClass::Capital, 0, capital.investment});
    for (int year = 1; year <= years; ++year)
        flows.push_back({id, CostClass::Upkeep, 1.0 * year, capital.upkeepPerYear});
    const double first = std::max(0.0, existingLeft.value_or(capital.lifetimeYears));
    int replacements = 0;
    for (; first + replacements * capital.lifetimeYears < years - 1e-9; ++replacements)
        flows.push_back(
            {id, CostClass::Replacement, first + replacements * capital.lifetimeYears, capital.replacement});
    if (!existingLeft || replacements > 0)
        flows.push_back({id, CostClass::Salvage, years,
                         -capital.replacement * ((first - years) / capital.lifetimeYears + replacements)});
    return replacements;
}

/// In running hours or in cycles.
struct Wear {
    OptionalNumber life{}, soFar{};
    double perYear = 0;
};

Wear wearOf(const Generator& unit, size_t index, const std::vector<YearFigures>& years) {
    Wear wear{unit.lifetimeHours, unit.hoursRun};
    for (const YearFigures& year : years)
        wear.perYear += year.runningHours[index] / countOf(years);
    return wear;
}

Wear wearOf(const Storage& store, size_t index, const std::vector<YearFigures>& years) {
    Wear wear{store.lifetimeCycles, store.cyclesDone};
    for (const YearFigures& year : years)
        wear.perYear += year.cycles[index] / countOf(years);
    return wear;
}

Wear wearOf(const Renewable&, size_t, const std::vector<YearFigures>&) {
    return {};
}

double yearsLeftOf(const Wear& wear, double ageYears, double lifetimeYears) {
    const double left = wear.life.value_or(infinity) - wear.soFar.value_or(ageYears * wear.perYear);
    return std::min(lifetimeYears - ageYears, wear.perYear > 0 ? left / wear.perYear : infinity);
}

void addProjectCosts(Finance& finance) {
    const Economics& economics = finance.economics;
    const double investment = finance.investment();
    if (investment <= 0)
        return;
    const std::string project = phrase("Project");
    finance.flows.push_back({project, CostClass::Capital, 0, economics.fixedCost});
    finance.flows.push_back({project, CostClass::Grant, 0,
                             -std::min(investment + economics.fixedCost,
                                       economics.grant + economics.grantShare * (investment + economics.fixedCost))});
    for (int year = 1; year <= economics.years; ++year)
        finance.flows.push_back({project, CostClass::Upkeep, 1.0 * year, economics.fixedCostPerYear});
}

/// When the running sum of savings first reaches zero, with each year's spread evenly over it.
/// Nothing if it ends below zero.
OptionalNumber paybackOf(const Values& costs, const Values& baseCosts) {
    if (sumOf(costs) > sumOf(baseCosts))
        return std::nullopt;
    double owed = costs.front() - baseCosts.front();
    for (int year = 1; year < countOf(costs) && owed > 0; ++year) {
        const double saved = baseCosts[year] - costs[year];
        if (saved >= owed)
            return year - 1 + owed / saved;
        owed -= saved;
    }
    return std::nullopt;
}

} // namespace

double Finance::presentCost(std::optional<CostClass> kind) const {
    double sum = 0;
    for (const CashFlow& flow : flows)
        sum += !kind || flow.kind == kind ? discounted(flow) : 0;
    return sum;
}

Values Finance::byYear(std::optional<CostClass> kind, bool discounts) const {
    Values years(economics.years + 1);
    for (const CashFlow& flow : flows)
        if (kind ? flow.kind == kind : flow.kind != CostClass::Penalty)
            years[static_cast<size_t>(std::ceil(flow.years - 1e-9))] += discounts ? discounted(flow) : flow.amount;
    return years;
}

Finance financeOf(const Case& site, const std::vector<YearFigures>& samples) {
    Finance finance{site.economics, {}, {}};
    std::vector<YearFigures> years;
    for (int year = 1; year <= site.economics.years; ++year)
        years.push_back(figuresInYear(samples, site.economics, year));
    forEachKind([&](PlantKind auto kind) {
        for (size_t index = 0; index < (site.*kind.assets).size(); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            if (!isEquipment(asset) || asset.size() <= 0)
                continue;
            Capital capital = asset.capital();
            const Wear wear = wearOf(asset, index, years);
            // A life shorter than this would be a mistake, and would make millions of replacements.
            const double byUse = std::max(0.01, wear.life.value_or(infinity) / wear.perYear);
            capital.lifetimeYears = std::min(asset.ownership.lifetimeYears, byUse);
            finance.lives.push_back(
                {asset.id, capital.lifetimeYears, byUse < asset.ownership.lifetimeYears,
                 addOwnership(finance.flows, asset.id, capital,
                              asset.ownership.existing ? OptionalNumber(yearsLeftOf(wear, asset.ownership.ageYears,
                                                                                    asset.ownership.lifetimeYears))
                                                       : std::nullopt,
                              site.economics.years),
                 asset.ownership.existing && asset.ownership.ageYears > 0 && wear.life && !wear.soFar});
        }
    });
    addProjectCosts(finance);
    for (const YearFigures& year : years) {
        for (const YearFigures::Line& line : year.lines)
            finance.flows.push_back({line.component, line.kind, 1.0 * year.year, line.amount});
        finance.presentKwh += year.deliveredKwh * std::pow(1 + site.economics.discountRate, -year.year);
    }
    return finance;
}

Returns returnsOf(const Finance& finance, const Finance& base) {
    Returns returns{base.paidPresentCost() - finance.paidPresentCost(),
                    finance.byYear().front() - base.byYear().front()};
    if (returns.extraInvestment <= 0)
        return returns;
    returns.paybackYears = paybackOf(finance.byYear(), base.byYear());
    returns.discountedPaybackYears = paybackOf(finance.byYear({}, true), base.byYear({}, true));
    auto value = [own = finance, other = base](double rate) mutable {
        own.economics.discountRate = other.economics.discountRate = rate;
        return other.paidPresentCost() - own.paidPresentCost();
    };

    // Coming down from a rate at which the investment dominates finds the highest root.
    double high = 1000;
    double low = high;
    while (low > -0.9 && value(low) < 0)
        low = (1 + (high = low)) / 1.1 - 1;
    if (low <= -0.9 || low == high)
        return returns;
    for (int halving = 0; halving < 40; ++halving)
        (value((low + high) / 2) < 0 ? high : low) = (low + high) / 2;
    returns.internalRate = low;
    return returns;
}

} // namespace mgs
