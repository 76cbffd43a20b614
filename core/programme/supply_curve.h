#pragma once

#include "core/programme/step_offers.h"

namespace mgs {

/// The least cost of an hour, as a function of what the selected items inject between them. It is convex: it starts
/// with every item at its lowest, and takes their segments in merit order.
class SupplyCurve {
public:
    /// What the reserve asks of the firm items and of the others. By default it asks nothing.
    struct ReserveLimits {
        double mostFirmKw = infinity;
        double leastOtherKw = -infinity;
    };
    struct Segment {
        double widthKw;
        double price; ///< For each kWh, with any shortfall of reserve that it causes or mends.
        /// Its place in the order. That is its price, or −∞ if a reserve that must be held forces it in.
        double rank;
        int item;
    };

    /// Each kW beyond the limits pays `shortfallPrice`, or is ruled out if that is infinite.
    explicit SupplyCurve(double shortfallPrice) : shortfallPrice_(shortfallPrice) {}

    /// From the offers that are selected. False if the limits must be met and cannot be.
    bool build(const StepOffers& offers, const ReserveLimits& limits);

    /// Where the first segment begins, and the cost there.
    double startKw() const { return startKw_; }
    double startCostPerHour() const { return startCostPerHour_; }
    const std::vector<Segment>& segments() const { return segments_; }
    /// The injections that are possible. The least lies above the start where segments are forced in.
    double leastKw() const { return leastKw_; }
    double mostKw() const { return mostKw_; }
    double costPerHourAt(double kw) const;

private:
    void add(const StepOffers::Segment& offer, double widthKw, double surcharge);
    void sortByRank();

    double shortfallPrice_;
    double startKw_ = 0;
    double startCostPerHour_ = 0;
    double leastKw_ = 0;
    double mostKw_ = 0;
    std::vector<Segment> segments_;
    bool isSorted_ = true;
};

} // namespace mgs
