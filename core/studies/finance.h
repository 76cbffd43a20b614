#pragma once

namespace mgs {

/// The yearly payment that repays 1 over `years`: i (1 + i)^n / ((1 + i)^n − 1). Its inverse is the NPV factor.
double annuityFactor(double interest, double years);

/// What goes into a unit's bid, after the appendix of Tsikalakis and Hatziargyriou. The defaults are its microturbine.
struct BidInputs {
    double ratedKw = 30;
    double fuelPrice = 0.1; ///< For each unit of fuel; 0 for a renewable.
    double kwhPerFuelUnit = 8.8;
    double efficiency = 0.26;
    double investmentPerKw = 1500;
    double interest = 0.08;
    double years = 10;
    double hoursPerYear = 7884; ///< Running hours; for a renewable, full-load hours.
};

struct Bid {
    double depreciationPerKwYear;
    double costPerKwh;
    double costPerHour;
};

/// A unit that burns fuel repays its investment by the hour, and one that does not by the kWh.
Bid deriveBid(const BidInputs& inputs);

} // namespace mgs
