// The one model of net present cost. Every payment over the project's life is listed as a cash flow, and
//
//     net present cost = Σ amount × (1 + discount rate)^−(years from the start)
#include "core/studies/planning/cash_flow.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/studies/planning/demands.h"

namespace mgs {

namespace {

/// Dates that differ by less than this differ only by rounding. A life that ends with the project is not replaced.
constexpr double sameDateYears = 1e-9;
/// A life shorter than this would be a mistake, and would make millions of replacements.
constexpr double shortestLifeYears = 0.01;
/// An extra investment below this share of the whole is within the error of the two estimates that it is the difference
/// of.
constexpr double slightShareOfInvestment = 0.1;

/// When one year's running costs are paid.
struct YearEnd {
    int year;
    double yearsFromStart;
    double share = 1; ///< Of a whole year's costs.
};

/// A project of n + f years ends in a part of a year. That part bears ((1 + i)^f − 1) / i of a year's costs, which is
/// about f, and makes a steady cost worth what the annuity formula gives for n + f years.
std::vector<YearEnd> yearEndsOf(const Finance& finance) {
    std::vector<YearEnd> ends;
    for (int year = 1; year <= finance.lifeYears; ++year)
        ends.push_back({year, 1.0 * year});
    const double part = finance.lifeYears - countOf(ends);
    if (part > 0) {
        const double rate = finance.economics.discountRate;
        const double share = rate == 0 ? part : std::expm1(part * std::log1p(rate)) / rate;
        ends.push_back({countOf(ends) + 1, finance.lifeYears, share});
    }
    return ends;
}

/// How an asset wears out by use, in running hours or in cycles.
struct Wear {
    OptionalNumber life{}, soFar{};
    double perYear = 0; ///< The mean over the project.
};

// Each kind of plant has a wearOf(), so a new kind does not compile until it says how it wears.

Wear wearByRunning(const auto& unit, size_t numberOfUnit, const std::vector<YearFigures>& years) {
    Wear wear{unit.lifetimeHours, unit.hoursRun};
    for (const YearFigures& year : years)
        wear.perYear += year.runningHours[numberOfUnit] / countOf(years);
    return wear;
}

Wear wearOf(const Case& /*site*/, const Generator& unit, size_t index, const std::vector<YearFigures>& years) {
    return wearByRunning(unit, index, years);
}

Wear wearOf(const Case& site, const Converter& converter, size_t index, const std::vector<YearFigures>& years) {
    return wearByRunning(converter, site.generators.size() + index, years);
}

Wear wearOf(const Case& /*site*/, const Storage& store, size_t index, const std::vector<YearFigures>& years) {
    Wear wear{store.lifetimeCycles, store.cyclesDone};
    for (const YearFigures& year : years)
        wear.perYear += year.cycles[index] / countOf(years);
    return wear;
}

Wear wearOf(const Case&, const Renewable&, size_t, const std::vector<YearFigures>&) {
    return {};
}

/// Until an existing asset is worn out, by age or by use. With no record of its use, it is taken to have worked as hard
/// in the past as it will from now on.
double yearsLeftOf(const Ownership& ownership, const Wear& wear) {
    const double used = wear.soFar.value_or(ownership.ageYears * wear.perYear);
    const double byUse = wear.perYear > 0 ? (wear.life.value_or(infinity) - used) / wear.perYear : infinity;
    const double byAge = ownership.lifetimeYears - ownership.ageYears;
    return std::max(0.0, std::min(byAge, byUse));
}

/// An asset is bought at the start unless it exists, and is replaced at the end of each life. At the project's end,
///
///     salvage = replacement cost × life that is left / life
///
/// An existing asset that was never replaced has no salvage, since the project did not pay for it.
void addOwnership(Finance& finance, const std::string& id, const Ownership& ownership, const Capital& capital,
                  const Wear& wear) {
    const double lifeByUse = std::max(shortestLifeYears, wear.life.value_or(infinity) / wear.perYear);
    AssetLife life{.id = id,
                   .years = std::min(ownership.lifetimeYears, lifeByUse),
                   .isSetByUse = lifeByUse < ownership.lifetimeYears,
                   .guessesPastUse = ownership.existing && ownership.ageYears > 0 && wear.life && !wear.soFar};

    if (!ownership.existing)
        finance.flows.push_back({id, CostClass::Capital, 0, capital.investment});
    finance.addEachYear(id, CostClass::Upkeep, capital.upkeepPerYear);

    const double firstDue = ownership.existing ? yearsLeftOf(ownership, wear) : life.years;
    double due = firstDue;
    while (due < finance.lifeYears - sameDateYears) {
        finance.flows.push_back({id, CostClass::Replacement, due, capital.replacement});
        ++life.replacements;
        due = firstDue + life.replacements * life.years;
    }

    if (!ownership.existing || life.replacements > 0) {
        const double shareLeft = (firstDue - finance.lifeYears) / life.years + life.replacements;
        finance.flows.push_back({id, CostClass::Salvage, finance.lifeYears, -capital.replacement * shareLeft});
    }
    finance.lives.push_back(life);
}

/// Fixed costs and grants apply only if something is built, and a grant never exceeds what is spent.
void addProjectCosts(Finance& finance) {
    const Economics& economics = finance.economics;
    if (finance.investment() <= 0)
        return;
    const double spent = finance.investment() + economics.fixedCost;
    const double grant = std::min(spent, economics.grant + economics.grantShare * spent);
    const std::string project = phrase("Project");
    finance.flows.push_back({project, CostClass::Capital, 0, economics.fixedCost});
    finance.flows.push_back({project, CostClass::Grant, 0, -grant});
    finance.addEachYear(project, CostClass::Upkeep, economics.fixedCostPerYear);
}

void addOperation(Finance& finance, const std::vector<YearFigures>& years) {
    for (const YearEnd& end : yearEndsOf(finance)) {
        const YearFigures& year = years[end.year - 1];
        for (const YearFigures::Line& line : year.lines)
            finance.flows.push_back({line.component, line.kind, end.yearsFromStart, end.share * line.amount});
        for (auto& [form, kwh] : finance.presentKwh)
            kwh += end.share * year.deliveredKwhOf(form) * finance.discountFactor(end.yearsFromStart);
    }
}

/// The running sum of savings, with each year's spread evenly over it, may reach zero several times.
struct Repayment {
    Values repaidAfterYears;
    std::vector<int> owedAgainInYears;

    bool endsRepaid() const { return repaidAfterYears.size() > owedAgainInYears.size(); }
    /// The first time. Nothing if the sum ends below zero.
    OptionalNumber paybackYears() const {
        return endsRepaid() ? OptionalNumber(repaidAfterYears.front()) : std::nullopt;
    }
};

/// The first of the costs must be above the base case's.
Repayment repaymentOf(const Values& costs, const Values& baseCosts) {
    Repayment repayment;
    double owed = costs.front() - baseCosts.front();
    for (int year = 1; year < countOf(costs); ++year) {
        const double saved = baseCosts[year] - costs[year];
        if (owed > 0 && saved >= owed)
            repayment.repaidAfterYears.push_back(year - 1 + owed / saved);
        else if (owed <= 0 && saved < owed)
            repayment.owedAgainInYears.push_back(year);
        owed -= saved;
    }
    return repayment;
}

/// The discount rate at which the net present value is zero. Replacements can give that equation several roots, and
/// the highest is wanted. So the rate comes down in steps from one at which only the investment counts, until the
/// value is no longer negative, and that last step is then bisected.
OptionalNumber internalRateOf(Finance finance, Finance base) {
    constexpr double highestRate = 1000;
    constexpr double lowestRate = -0.9;
    constexpr double stepOfGrowth = 1.1; // Each step divides 1 + rate by this.
    constexpr int bisections = 40;
    const auto losesAt = [&](double rate) {
        finance.economics.discountRate = rate;
        base.economics.discountRate = rate;
        return base.comparedPresentCost() - finance.comparedPresentCost() < 0;
    };

    if (!losesAt(highestRate))
        return std::nullopt;
    double high = highestRate;
    double low = highestRate;
    while (losesAt(low)) {
        high = low;
        low = (1 + high) / stepOfGrowth - 1;
        if (low <= lowestRate)
            return std::nullopt;
    }
    for (int bisection = 0; bisection < bisections; ++bisection) {
        const double middle = (low + high) / 2;
        if (losesAt(middle))
            high = middle;
        else
            low = middle;
    }
    return low;
}

} // namespace

void Finance::addEachYear(const std::string& component, CostClass kind, double amountPerYear) {
    for (const YearEnd& end : yearEndsOf(*this))
        flows.push_back({component, kind, end.yearsFromStart, end.share * amountPerYear});
}

double Finance::presentCost(std::optional<CostClass> kind) const {
    double sum = 0;
    for (const CashFlow& flow : flows)
        if (!kind || flow.kind == kind)
            sum += discounted(flow);
    return sum;
}

std::optional<FormCost> Finance::costOf(Carrier form) const {
    if (!hasJointCosts() && presentKwh.contains(form))
        return FormCost{form, paidPresentCost(), netPresentCost(), presentKwh.at(form)};
    const auto found =
        std::find_if(split.begin(), split.end(), [&](const FormCost& each) { return each.form == form; });
    return found == split.end() ? std::nullopt : std::optional(*found);
}

OptionalNumber Finance::levelisedCostOf(Carrier form) const {
    const std::optional<FormCost> cost = costOf(form);
    return cost ? cost->perKwh(cost->paid) : std::nullopt;
}

OptionalNumber Finance::costOfEnergy() const {
    const std::optional<FormCost> cost = costOf(Carrier::Ac);
    return cost ? cost->perKwh(cost->withPenalties) : std::nullopt;
}

Values Finance::byYear(std::optional<CostClass> kind, bool discounts) const {
    Values amounts(static_cast<size_t>(std::ceil(lifeYears)) + 1);
    for (const CashFlow& flow : flows) {
        const bool isWanted = kind ? flow.kind == kind : !isPenalty(flow.kind);
        if (!isWanted)
            continue;
        const auto year = static_cast<size_t>(std::ceil(flow.years - sameDateYears));
        amounts[year] += discounts ? discounted(flow) : flow.amount;
    }
    return amounts;
}

Finance financeOf(const Case& site, const std::vector<YearFigures>& samples) {
    return financeOf(site, samples, site.economics.discountRate, site.economics.years);
}

Finance financeOf(const Case& counted, const std::vector<YearFigures>& samples, double discountRate, double lifeYears) {
    const Case site = withSetsApart(counted);
    Finance finance{.economics = site.economics, .lifeYears = lifeYears};
    finance.economics.discountRate = discountRate;
    finance.economics.years = static_cast<int>(std::ceil(lifeYears));

    std::vector<YearFigures> years;
    for (int year = 1; year <= finance.economics.years; ++year)
        years.push_back(figuresInYear(samples, site.economics, year));
    forEachKind([&](PlantKind auto kind) {
        const auto& assets = site.*kind.assets;
        for (size_t index = 0; index < assets.size(); ++index) {
            const auto& asset = assets[index];
            if (isEquipment(asset) && asset.size() > 0)
                addOwnership(finance, asset.id, asset.ownership, asset.capital(), wearOf(site, asset, index, years));
        }
    });
    addProjectCosts(finance);
    for (const Carrier form : demandedFormsOf(site))
        finance.presentKwh[form] = 0;
    addOperation(finance, years);
    return finance;
}

Returns returnsOf(const Finance& finance, const Finance& base) {
    Returns returns{.netPresentValue = base.comparedPresentCost() - finance.comparedPresentCost(),
                    .extraInvestment = finance.byYear().front() - base.byYear().front()};
    if (returns.extraInvestment <= 0)
        return returns;
    const double firstYearSaving = base.byYear()[1] - finance.byYear()[1];
    returns.isExtraInvestmentSlight =
        returns.extraInvestment < std::max(slightShareOfInvestment * finance.investment(), firstYearSaving);
    const Repayment repayment = repaymentOf(finance.byYear(), base.byYear());
    returns.paybackYears = repayment.paybackYears();
    returns.discountedPaybackYears = repaymentOf(finance.byYear({}, true), base.byYear({}, true)).paybackYears();
    if (!repayment.owedAgainInYears.empty()) {
        returns.paybackUndoneInYear = repayment.owedAgainInYears.front();
        if (repayment.endsRepaid())
            returns.lastingPaybackYears = repayment.repaidAfterYears.back();
    }
    returns.internalRate = internalRateOf(finance, base);
    return returns;
}

} // namespace mgs
