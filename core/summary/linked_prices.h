// How a unit that joins several buses ties their prices together. While it is free to move, one more kWh of its output
// gains nothing:
//
//     Σ over its buses of (kW given there for each kW of output) × price = its own marginal cost
//
// So the price of any one of those buses follows from the others'.
#pragma once

#include "core/scheduling/result.h"

namespace mgs {

struct PriceLink {
    struct Term {
        int bus;
        double kwPerKw; ///< Negative for an input.
    };
    std::string unit;
    std::vector<Term> terms; ///< The main output first.
    double costPerKwh = 0;
    OptionalNumber efficiency{}; ///< Of a converter.
    bool isIdle = false;         ///< It gives nothing now, but could give the next kWh.
};

/// A link with a unit's output and by-products, and so far no other input.
PriceLink priceLinkOf(const Generator& unit, const BusIndex& buses, double costPerKwh);

/// What the flows other than the main output are worth, for each kWh of that.
double worthOfOtherFlows(const PriceLink& link, const Result& result, int step);
/// Whether the step's prices satisfy its equation.
bool holdsAt(const PriceLink& link, const Result& result, int step);
/// How it sets the price of one of its terms, to follow "set by".
std::string describeLink(const PriceLink& link, int term, const Result& result, int step);
/// Why it runs, if its main output alone would not pay for that, and its by-products do. Otherwise empty.
std::string whyRunsForByProduct(const PriceLink& link, const Result& result, int step);

} // namespace mgs
