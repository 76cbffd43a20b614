#pragma once

#include "core/model/instance.h"
#include "core/verification/reserve_levels.h"

namespace mgs {

/// Money paid, by kind. Sales are negative.
struct Costs {
    double fuel = 0, starts = 0, stops = 0, renewables = 0, storageWear = 0, unserved = 0, flexibility = 0;
    double purchases = 0, sales = 0, gridFees = 0, contract = 0, excess = 0;
    double energyCharges = 0, demandCharges = 0, fixedCharges = 0, minimumCharges = 0, exportCredit = 0, tax = 0;
    double reserveShortfall = 0, spill = 0, emissions = 0, losses = 0;
};

struct CostKind {
    const char* key;
    std::string label;
    double Costs::*amount;
};
const std::vector<CostKind>& costKinds();

/// The totals of a generator, a renewable or a converter.
struct UnitAccount {
    double energyKwh = 0, hoursOn = 0, curtailedKwh = 0, emissionsKg = 0, cost = 0;
    double fuelUsed = 0, fuelCost = 0; ///< Of its named fuel. That cost is a part of `cost`.
    int starts = 0;
};

/// The totals of all the buses of one carrier.
struct CarrierAccount {
    double servedKwh = 0, unservedKwh = 0, spilledKwh = 0;
};

struct Bill {
    int connection = 0;
    Span period;
    double importKwh = 0, exportKwh = 0, peakKw = 0;
    OptionalNumber contractKw{};
    double purchases = 0, sales = 0, fees = 0, contract = 0, excess = 0;
    double tariff = 0;

    double total() const { return purchases + sales + fees + contract + excess + tariff; }
};

/// What a schedule costs and delivers, worked out from the case alone.
struct Accounts {
    Costs costs;
    double totalCost = 0;
    double lostValue = 0; ///< Of bids not served, under the least-cost policy.
    double ageing = 0;    ///< The part of future replacements that this use brings nearer. It is not paid here.
    double revenue = 0;   ///< From customers, under the aggregator policy.
    // From here to the losses, all are of electricity alone.
    double servedKwh = 0, unservedKwh = 0, reducedKwh = 0, importKwh = 0, exportKwh = 0, curtailedKwh = 0,
           spilledKwh = 0;
    double convertedKwh = 0; ///< Delivered to converters for other carriers; see ShareRates.
    double renewableKwh = 0, nonRenewableKwh = 0, lossesKwh = 0;
    double emissionsKg = 0;
    std::array<CarrierAccount, carrierCount> carriers{};
    std::vector<UnitAccount> generators, renewables, converters;
    Values dischargedKwh; ///< By each store, at its bus.
    std::vector<Bill> bills;
    Values costByStep; ///< A demand charge falls on its peak, and a period's other lump sums on its last step.

    const CarrierAccount& of(Carrier carrier) const { return carriers[static_cast<size_t>(carrier)]; }
    double unservedOfAllCarriersKwh() const {
        return std::accumulate(carriers.begin(), carriers.end(), 0.0,
                               [](double sum, const CarrierAccount& each) { return sum + each.unservedKwh; });
    }
    /// What studies compare, since a bid that is not served saves money only by giving up more.
    double fullCost() const { return totalCost + lostValue; }
    double gridBill() const {
        return std::accumulate(bills.begin(), bills.end(), 0.0,
                               [](double sum, const Bill& bill) { return sum + bill.total(); });
    }
    double netCost() const { return fullCost() + ageing - revenue; }
    /// The part of the full cost that nobody is paid.
    double penalties() const { return costs.unserved + costs.reserveShortfall + costs.losses + lostValue; }
    double fuelUsed() const {
        return std::accumulate(generators.begin(), generators.end(), 0.0,
                               [](double sum, const UnitAccount& unit) { return sum + unit.fuelUsed; });
    }
    double deliveredKwh() const { return servedKwh + exportKwh + convertedKwh; }
    /// Losses and dumping count against renewables, and energy that a store began with does not count for them.
    double renewableDeliveredKwh() const { return std::min(renewableKwh, deliveredKwh() - nonRenewableKwh); }
    double renewableShare() const {
        return deliveredKwh() > 1e-9 ? std::clamp(renewableDeliveredKwh() / deliveredKwh(), 0.0, 1.0) : 0;
    }
};

/// The schedule must have the case's shape.
Accounts priceSchedule(const Instance& site, const Schedule& schedule);
inline Accounts priceSchedule(const Case& site, const Schedule& schedule) {
    return priceSchedule(Instance(site), schedule);
}

/// The exact cost of an hour at this output, without and with its named fuel.
double runningCostPerHour(const Generator& unit, double kw);
double runningCostPerHour(const Case& site, const Generator& unit, double kw);

/// In lines and shunts; 0 outside the AC model.
double lossesKw(const Case& site, const Schedule& schedule, int step);

} // namespace mgs
