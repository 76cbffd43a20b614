// What a utility would charge for a connection's imports and exports, worked out as a clerk would.
#pragma once

#include "core/model/instance.h"

namespace mgs {

/// The lines of a bill. The credit is negative.
struct Charges {
    double energy = 0, demand = 0, fixed = 0, minimum = 0, credit = 0, tax = 0;

    double total() const { return energy + demand + fixed + minimum + credit + tax; }
};

struct ChargeKind {
    const char* key;
    std::string label;
    double Charges::*amount;
};
const std::vector<ChargeKind>& chargeKinds();

struct PeriodUse {
    int period = 1;
    double importKwh = 0, exportKwh = 0;
    double billedKwh = 0; ///< After net metering.
    double charge = 0;
};

struct DemandCharge {
    int period = 0; ///< 0 for the monthly charge.
    double peakKw = 0;
    int step = 0;        ///< In which the peak's window begins.
    double billedKw = 0; ///< After the ratchet.
    double charge = 0;
    double dearestPerKw = 0; ///< Of its tiers, for as much of the month as is billed.
};

struct MonthBill : Charges {
    Span steps;
    double share = 1; ///< Of the month.
    double importKwh = 0, exportKwh = 0, billedKwh = 0;
    double bankedKwh = 0; ///< Carried into the next month.
    DemandCharge monthly; ///< It has the peak even where there is no such charge.
    std::vector<DemandCharge> byPeriod;
    std::vector<PeriodUse> uses;
};

/// A part of a month bears that part of its demand, fixed and minimum charges, and of its tiers of energy.
std::vector<MonthBill> billTariff(const Tariff& tariff, const GridSchedule& plan, const Time& time,
                                  int skippedSteps = 0);
Charges sumOfBills(const std::vector<MonthBill>& bills);

} // namespace mgs
