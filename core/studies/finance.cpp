#include "core/studies/finance.h"

#include <cmath>

namespace mgs {

double annuityFactor(double interest, double years) {
    return std::abs(interest) < 1e-12 ? 1 / years : interest / (1 - std::pow(1 + interest, -years));
}

Bid deriveBid(const BidInputs& inputs) {
    const double depreciation = inputs.investmentPerKw * annuityFactor(inputs.interest, inputs.years);
    if (inputs.fuelPrice == 0)
        return {depreciation, depreciation / inputs.hoursPerYear, 0};
    return {depreciation, inputs.fuelPrice / inputs.kwhPerFuelUnit / inputs.efficiency,
            depreciation * inputs.ratedKw / inputs.hoursPerYear};
}

} // namespace mgs
