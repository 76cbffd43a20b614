// Relief is what a site sheds and what its generators give: the ways in which it can import less than its loads and its
// renewables leave it to. A bill's usual limits (see Amount) give way by that much.
#pragma once

#include "core/formulation/model.h"

namespace mgs {

/// One month's relief.
struct ReliefReading {
    Span steps;
    Expression kwh;
    double mostKwh = 0;
    int row = 0; ///< Holds it to what is shed and generated.

    /// Enters the rebate that the row's dual gives.
    void addToPrices(BillPrices& prices, const Solution& solution) const;
};

class ReliefMeter {
public:
    /// Before the connection adds its own exchange to the model.
    ReliefMeter(const Model& model, int grid);

    /// Whether the site has any relief, and the model has choices in its bill that usual limits could tighten.
    bool isUseful() const { return !generatedKw_.empty(); }
    ReliefReading addReading(Model& model, Span steps) const;

private:
    int grid_;
    Expressions generatedKw_; ///< For each step.
};

/// Loads enter a model after its bills, so the readings are tied to what they shed only afterwards.
void tieReliefToShedding(Model& model);

} // namespace mgs
