#pragma once

#include "core/studies/planning/years.h"

namespace mgs {

/// Costs are positive.
struct CashFlow {
    std::string component;
    CostClass kind;
    double years; ///< From the start. Running costs fall at each year's end, and a replacement when it is due.
    double amount;
};

struct AssetLife {
    std::string id;
    double years = 0;
    bool isSetByUse = false;
    int replacements = 0;
    bool guessesPastUse = false; ///< It exists and wears by use, and only its age is known.
};

/// The part of a project's cost that one form of energy bears. All are present values.
struct FormCost {
    Carrier form = Carrier::Ac;
    double paid = 0;
    double withPenalties = 0;
    double kwh = 0;   ///< Served and sold, discounted as money is.
    double doubt = 0; ///< How far the gaps of the schedules could move a cost that is the difference of two.

    /// Nothing if nothing is served.
    OptionalNumber perKwh(double cost) const { return kwh > 0 ? OptionalNumber(cost / kwh) : std::nullopt; }
};

/// A case over its project's life.
struct Finance {
    Economics economics;
    double lifeYears = 0; ///< The project's. It may end in a part of a year, which `economics.years` rounds up.
    std::vector<CashFlow> flows{};
    std::vector<AssetLife> lives{}; ///< One for each piece of plant.
    /// For each form of energy that is demanded, what is served and sold, discounted as money is.
    std::map<Carrier, double> presentKwh{};
    /// Where several are demanded, it takes more schedules to tell their costs apart. Empty until splitCosts() has.
    std::vector<FormCost> split{};

    /// A cost that falls at the end of every year.
    void addEachYear(const std::string& component, CostClass kind, double amountPerYear);

    double discountFactor(double yearsFromStart) const { return std::pow(1 + economics.discountRate, -yearsFromStart); }
    double discounted(const CashFlow& flow) const { return flow.amount * discountFactor(flow.years); }
    /// Of one class, or of all.
    double presentCost(std::optional<CostClass> kind = {}) const;
    double netPresentCost() const { return presentCost(); }
    double paidPresentCost() const { return comparedPresentCost() - presentCost(CostClass::UnservedBids); }
    /// What is set against a base case: money paid, and the value of the bids that are not served.
    double comparedPresentCost() const {
        return presentCost() - presentCost(CostClass::Penalty) - presentCost(CostClass::ChargePenalty);
    }
    double investment() const { return presentCost(CostClass::Capital); }
    bool hasJointCosts() const { return presentKwh.size() > 1; }
    /// Nothing if it is not demanded, or its cost has not been told apart.
    std::optional<FormCost> costOf(Carrier form) const;
    /// For each kWh, of money paid alone. Nothing either if nothing is served.
    OptionalNumber levelisedCostOf(Carrier form) const;
    OptionalNumber lcoe() const { return levelisedCostOf(Carrier::Ac); }
    /// The LCOE with the penalties.
    OptionalNumber costOfEnergy() const;
    /// From year 0; a replacement is listed in the year in which it falls. With no class: all but the penalties.
    Values byYear(std::optional<CostClass> kind = {}, bool discounts = false) const;
};

/// `samples` are the years that were solved, in order. The others are interpolated.
Finance financeOf(const Case& site, const std::vector<YearFigures>& samples);
/// The same, at another rate and over another life than the case's own.
Finance financeOf(const Case& site, const std::vector<YearFigures>& samples, double discountRate, double lifeYears);

/// A case against its base case, in money paid and bids not served.
struct Returns {
    double netPresentValue = 0;
    double extraInvestment = 0; ///< After grants.
    /// It is so small beside the whole investment, or the yearly saving, that IRR and payback say little.
    bool isExtraInvestmentSlight = false;
    /// Nothing if it never pays back, or needs no extra investment.
    OptionalNumber internalRate{}, paybackYears{}, discountedPaybackYears{};
    /// The first year by whose end the investment had been repaid and is owed again, as after a replacement.
    std::optional<int> paybackUndoneInYear{};
    /// From when it stays repaid, if it is undone and then repaid again.
    OptionalNumber lastingPaybackYears{};
};
Returns returnsOf(const Finance& finance, const Finance& base);

} // namespace mgs
