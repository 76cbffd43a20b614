// Demand charges and contracts, as costs that each rise with one peak of one period.
#pragma once

#include "core/model/instance.h"

namespace mgs {

struct PeakCharge {
    struct Tier {
        double aboveKw;
        double pricePerKw; ///< With tax.
    };

    int grid = 0;
    bool countsExports = false;
    std::vector<int> steps{}; ///< Over which the peak is taken, in rising order.
    std::vector<Tier> tiers{};
    double leastBilledKw = 0;

    double costAt(double peakKw) const;
    /// The highest exchange in any one of its steps.
    double peakOf(const Schedule& schedule) const;
    /// Whether its peak can never be above the other's.
    bool isWithin(const PeakCharge& other) const;
};

struct PeakPeriod {
    Span steps;
    std::vector<PeakCharge> charges{};
};

/// A charge's place among those of all periods.
struct ChargePlace {
    int period;
    int charge;
};

/// A charge is on at least a share of the highest of some earlier peaks.
struct Ratchet {
    ChargePlace payer;
    std::vector<ChargePlace> lookedBackOn;
    double share;
};

struct PeakCharges {
    std::vector<PeakPeriod> periods; ///< They cover the horizon. None if there is no charge of this kind.
    std::vector<Ratchet> ratchets;
    std::vector<int> tariffsTaken;   ///< The grids whose demand charges these are.
    std::vector<int> contractsTaken; ///< The same for contracts, but for the price of an agreed level.
    /// False where demand is averaged over several steps, so that one step may pass the peak.
    bool limitsEachStep = true;

    const PeakCharge& at(ChargePlace place) const { return periods[place.period].charges[place.charge]; }
};

/// The periods are months, or the whole horizon if every charge is on that. Charges of other periods are left out.
PeakCharges peakChargesOf(const Instance& site);

} // namespace mgs
