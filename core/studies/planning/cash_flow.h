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

/// A case over its project's life.
struct Finance {
    Economics economics;
    double lifeYears = 0; ///< The project's. It may end in a part of a year, which `economics.years` rounds up.
    std::vector<CashFlow> flows{};
    std::vector<AssetLife> lives{}; ///< One for each piece of plant.
    double presentKwh = 0;          ///< Served and sold, discounted as money is.

    /// A cost that falls at the end of every year.
    void addEachYear(const std::string& component, CostClass kind, double amountPerYear);

    double discountFactor(double yearsFromStart) const { return std::pow(1 + economics.discountRate, -yearsFromStart); }
    double discounted(const CashFlow& flow) const { return flow.amount * discountFactor(flow.years); }
    /// Of one class, or of all.
    double presentCost(std::optional<CostClass> kind = {}) const;
    double netPresentCost() const { return presentCost(); }
    double paidPresentCost() const { return comparedPresentCost() - presentCost(CostClass::UnservedBids); }
    /// What is set against a base case: money paid, and the value of the bids that are not served.
    double comparedPresentCost() const { return presentCost() - presentCost(CostClass::Penalty); }
    double investment() const { return presentCost(CostClass::Capital); }
    /// Of money paid alone. Nothing if nothing is served.
    OptionalNumber lcoe() const {
        return presentKwh > 0 ? OptionalNumber(paidPresentCost() / presentKwh) : std::nullopt;
    }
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
    /// Nothing if it never pays back, or needs no extra investment.
    OptionalNumber internalRate{}, paybackYears{}, discountedPaybackYears{};
    /// The first year by whose end the investment had been repaid and is owed again, as after a replacement.
    std::optional<int> paybackUndoneInYear{};
    /// From when it stays repaid, if it is undone and then repaid again.
    OptionalNumber lastingPaybackYears{};
};
Returns returnsOf(const Finance& finance, const Finance& base);

} // namespace mgs
