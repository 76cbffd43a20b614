#pragma once

#include "core/programme/plant.h"

#include <array>

namespace mgs {

/// A weighted sum of the four dual prices of one step on the store's island.
struct PriceForm {
    double balance = 0;      ///< π, of the power balance.
    double powerLimit = 0;   ///< μ_P, of the reserve's power limit; see MeritOrder.
    double energyLimit = 0;  ///< μ_E, of the reserve's energy limit.
    double storedEnergy = 0; ///< λ, of the store's equation: the value of a kWh in it at the step's end.
};

/// Linear inequalities on those four prices.
class PriceConditions {
public:
    /// The price of a limit that does not bind is zero, and is left out of every inequality.
    PriceConditions(bool powerLimitBinds, bool energyLimitBinds)
        : powerLimitBinds_(powerLimitBinds), energyLimitBinds_(energyLimitBinds) {}

    bool reserveBinds() const { return powerLimitBinds_ || energyLimitBinds_; }
    void require(const PriceForm& form, Interval range);
    /// The values that the form can take under all the conditions. What rounding makes contradictory is passed over.
    Interval rangeOf(const PriceForm& form) const;

private:
    /// The four prices, and the quantity whose range is sought.
    enum Variable { Balance, PowerLimit, EnergyLimit, StoredEnergy, Sought, VariableCount };

    /// Σ coefficient × variable ≤ bound
    struct Inequality {
        std::array<double, VariableCount> coefficients;
        double bound;
    };
    using Inequalities = std::vector<Inequality>;

    Inequality inequalityOf(double sign, const PriceForm& form, double soughtCoefficient, double bound) const;
    static void add(Inequalities& rows, const Inequality& row);
    static Inequality cancel(const Inequality& upper, const Inequality& lower, Variable variable);
    static void eliminate(const Inequalities& rows, Variable variable, Inequalities& out);

    bool powerLimitBinds_;
    bool energyLimitBinds_;
    Inequalities rows_;
};

} // namespace mgs
