#pragma once

// The asset types. Each member's meaning, unit and range are in its row of field_tables.cpp. Their functions answer
// what asset_kinds.h asks of them.

#include "core/model/asset_parts.h"
#include "core/model/series.h"
#include "core/model/tariff.h"

namespace mgs {

/// A day of every year.
struct YearlyDate {
    int month = 1;
    int day = 1;

    auto cells() { return std::tie(month, day); }
    bool operator==(const YearlyDate&) const = default;
};

struct Fuel {
    std::string id;
    std::string unit = "L";
    double pricePerUnit = 0;
    double emissionKgPerUnit = 0;
    OptionalNumber tank;
    double initialLevel = 1;
    OptionalNumber deliveryDays;
    OptionalNumber deliveryAmount;
    std::vector<YearlyDate> deliveryDates;
    OptionalNumber kwhPerUnit;

    bool isDelivered() const { return deliveryDays || !deliveryDates.empty(); }
    bool operator==(const Fuel&) const = default;
};

struct FuelPoint {
    double kw = 0;
    double perHour = 0;

    auto cells() { return std::tie(kw, perHour); }
    bool operator==(const FuelPoint&) const = default;
};

/// The form of energy on a bus. Power is in kW on all of them.
enum class Carrier { Ac, Dc, Heat, Cooling, Hydrogen, Gas };
inline constexpr size_t carrierCount = static_cast<size_t>(Carrier::Gas) + 1;

constexpr bool isElectric(Carrier carrier) {
    return carrier == Carrier::Ac || carrier == Carrier::Dc;
}

struct Bus {
    std::string id;
    double nominalKv = 0.4;
    double minVoltagePu = 0.9;
    double maxVoltagePu = 1.1;
    double shuntKvar = 0;
    double shuntKw = 0;
    std::string microgrid;
    OptionalNumber diagramX;
    OptionalNumber diagramY;
    Carrier carrier = Carrier::Ac;
    OptionalNumber spillCostPerKwh;
    bool operator==(const Bus&) const = default;
};

struct Line {
    std::string id;
    std::string from;
    std::string to;
    double xOhm = 0;
    double rOhm = 0;
    OptionalNumber limitKva;
    Series availability = 1;
    double chargingKvar = 0;
    double tapRatio = 1;
    Failures failures;
    bool operator==(const Line&) const = default;
};

struct Load {
    std::string id;
    std::string bus;
    Series powerKw;
    double powerFactor = 1;
    std::optional<Series> reactiveKvar;
    double shedCostPerKwh = 10;
    bool sheddable = true;
    bool critical = false;
    OptionalNumber criticalShare{};

    static constexpr const char* sizeUnit = "kW";
    double size() const { return powerKw.peak(); }
    double criticalPart() const { return criticalShare.value_or(critical ? 1 : 0); }

    bool operator==(const Load&) const = default;
};

enum class Flexibility { Curtailable, Bid, Shiftable, Deferrable, Charging };

/// Vehicles that plug in at the same hour of each such day.
struct SessionRule {
    Days days = Days::All;
    double fromHour = 0;
    double toHour = 0; ///< Of the next day, unless it is later than `fromHour`.
    double count = 1;
    double kwh = 0; ///< For each vehicle, as is the power.
    double kw = 0;

    auto cells() { return std::tie(days, fromHour, toHour, count, kwh, kw); }
    bool operator==(const SessionRule&) const = default;
};

struct FlexibleLoad {
    std::string id;
    std::string bus;
    Flexibility type = Flexibility::Curtailable;
    Series powerKw;
    double pricePerKwh = 0;
    OptionalNumber maxKw;
    double powerFactor = 1;
    double shedCostPerKwh = 10;
    OptionalNumber storageKwh{};
    std::vector<SessionRule> sessions{};
    bool managed = true;

    /// The share of its buffer that a deferrable load begins with, and must end with.
    static constexpr double initialFill = 0.5;
    static constexpr const char* sizeUnit = "kW";
    double size() const { return type == Flexibility::Charging ? mostChargingKw() : powerKw.peak(); }
    /// Whether what it goes without is energy not supplied. The other types give it up by agreement.
    bool mayMiss() const { return type == Flexibility::Deferrable || type == Flexibility::Charging; }
    /// With every vehicle plugged in at once.
    double mostChargingKw() const {
        double kw = 0;
        for (const SessionRule& rule : sessions)
            kw += rule.count * rule.kw;
        return std::min(kw, maxKw.value_or(infinity));
    }
    /// It can never draw more in this step.
    double mostKw(int step) const {
        return type == Flexibility::Charging ? mostChargingKw() : std::max(powerKw.at(step), maxKw.value_or(0));
    }
    bool operator==(const FlexibleLoad&) const = default;
};

struct CostPoint {
    double kw = 0;
    double costPerHour = 0;
    bool operator==(const CostPoint&) const = default;
};

enum class CountsAs { Conventional, Renewable, Unserved };

struct Generator {
    std::string id;
    std::string bus;
    int count = 1; ///< Of identical sets. Every other member is for one of them.
    double maxKw = 0;
    double minKw = 0;
    Series availability = 1;
    double costPerHour = 0;
    double costPerKwh = 0;
    double costPerKw2h = 0;
    std::vector<CostPoint> costCurve;
    std::string fuel;
    std::vector<FuelPoint> fuelCurve;
    OptionalNumber lifetimeHours;
    OptionalNumber hoursRun;
    double ageingWeight = 1;
    double startFailureProbability = 0;
    Commitment commitment;
    CountsAs countsAs = CountsAs::Conventional;
    double renewableFraction = 0;
    double emissionKgPerKwh = 0;
    double minKvar = 0;
    double maxKvar = 0;
    OptionalNumber setPointKw;
    OptionalNumber setPointVoltagePu;
    Ownership ownership;
    SizeRange sizing;
    SizeRange countSizing;
    Failures failures;
    std::vector<ByProduct> byProducts;

    static constexpr const char* sizeUnit = "kW";
    /// A block of load shedding is not: it has no size to choose, no capital and no faults.
    bool isEquipment() const { return countsAs != CountsAs::Unserved; }
    double size() const { return maxKw; }
    void resize(double kw);
    Capital capital() const { return ownership.capitalOf(maxKw); }
    double availableKw(int step) const { return maxKw * availability.at(step); }
    /// For each hour on: the part of its replacement that this brings nearer. It steers, and is not paid.
    double ageingPerHour() const { return lifetimeHours ? ageingWeight * capital().replacement / *lifetimeHours : 0; }

    bool operator==(const Generator&) const = default;
};

/// Turns the energy of one bus into that of another. Its output, limits, costs and size are all at `to`.
struct Converter {
    std::string id;
    std::string from;
    std::string to;
    double maxKw = 0;
    double minKw = 0;
    Series efficiency = 1;
    double noLoadKw = 0;
    Series availability = 1;
    double costPerKwh = 0;
    OptionalNumber reverseEfficiency;
    OptionalNumber maxReverseKw;
    std::vector<ByProduct> byProducts;
    Commitment commitment;
    OptionalNumber lifetimeHours;
    OptionalNumber hoursRun;
    double ageingWeight = 1;
    double startFailureProbability = 0;
    double minKvar = 0;
    double maxKvar = 0;
    Ownership ownership;
    SizeRange sizing;
    Failures failures;

    static constexpr const char* sizeUnit = "kW";
    double size() const { return maxKw; }
    void resize(double kw);
    Capital capital() const { return ownership.capitalOf(maxKw); }
    double availableKw(int step) const { return maxKw * availability.at(step); }
    /// Its rating at `from`, which is 0 unless it can run in reverse.
    double reverseRatingKw() const { return reverseEfficiency ? maxReverseKw.value_or(maxKw) : 0; }
    double availableReverseKw(int step) const { return reverseRatingKw() * availability.at(step); }
    /// As a generator's.
    double ageingPerHour() const { return lifetimeHours ? ageingWeight * capital().replacement / *lifetimeHours : 0; }

    bool operator==(const Converter&) const = default;
};

enum class Technology { Pv, Wind, Hydro, Chp, Other };

struct Renewable {
    std::string id;
    std::string bus;
    Technology technology = Technology::Other;
    double maxKw = 0;
    Series availability = 1;
    double costPerKwh = 0;
    bool curtailable = true;
    double degradationPerYear = 0;
    double minKvar = 0;
    double maxKvar = 0;
    OptionalNumber inverterKva;
    Ownership ownership;
    SizeRange sizing;
    Failures failures;

    static constexpr const char* sizeUnit = "kW";
    double size() const { return maxKw; }
    void resize(double kw);
    Capital capital() const { return ownership.capitalOf(maxKw); }
    double availableKw(int step) const { return maxKw * availability.at(step); }
    bool operator==(const Renewable&) const = default;
};

struct Storage {
    std::string id;
    std::string bus;
    double capacityKwh = 0;
    double maxChargeKw = 0;
    double maxDischargeKw = 0;
    double chargeEfficiency = 1;
    double dischargeEfficiency = 1;
    double minSoc = 0;
    double maxSoc = 1;
    double initialSoc = 0.5;
    OptionalNumber finalSoc;
    double selfDischargePerHour = 0;
    double standingLossKw = 0;
    double wearCostPerKwh = 0;
    Series availability = 1;
    double minKvar = 0;
    double maxKvar = 0;
    OptionalNumber inverterKva;
    Ownership ownership{.lifetimeYears = 15};
    OptionalNumber lifetimeCycles;
    OptionalNumber cyclesDone;
    double ageingWeight = 1;
    SizeRange sizing;
    Failures failures;
    SizeRange powerSizing;
    bool cyclic = false;

    static constexpr const char* sizeUnit = "kWh";
    double size() const { return capacityKwh; }
    void resize(double kwh);
    /// Charge power keeps its ratio to it.
    void repower(double dischargeKw);
    /// For each kWh delivered: the part of its replacement that this brings nearer. It steers, and is not paid.
    double ageingPerKwh() const {
        return lifetimeCycles && capacityKwh > 0
                   ? ageingWeight * capital().replacement / (*lifetimeCycles * capacityKwh * dischargeEfficiency)
                   : 0;
    }
    Capital capital() const { return ownership.capitalOf(maxDischargeKw, capacityKwh); }
    double availableKw(int step) const { return maxDischargeKw * availability.at(step); }
    /// A store that never comes back cannot be held to its final charge, nor make up its losses.
    void retire(int fromStep) {
        finalSoc = 0;
        cyclic = false;
        if (fromStep == 0)
            standingLossKw = selfDischargePerHour = 0;
    }
    bool operator==(const Storage&) const = default;
};

/// No contract, a fixed level, or a level that the solver chooses for each billing period.
struct Contract {
    OptionalNumber levelKw;
    bool optimized = false;
    bool exists() const { return optimized || levelKw.has_value(); }
    bool operator==(const Contract&) const = default;
};

/// One rule of a time-of-use tariff. Months count from 1 and include both ends; `toHour` is left out. Either range
/// may wrap around, and a later rule overrides an earlier one.
struct PriceRule {
    int fromMonth = 1;
    int toMonth = 12;
    Days days = Days::All;
    double fromHour = 0;
    double toHour = 24;
    double pricePerKwh = 0;
    bool operator==(const PriceRule&) const = default;
};
using PriceRules = std::vector<PriceRule>;

enum class BillingPeriod { Horizon, Month };

struct Grid {
    std::string id;
    std::string bus;
    Series buyPricePerKwh;
    Series sellPricePerKwh;
    PriceRules buyTimeOfUse;
    PriceRules sellTimeOfUse;
    Series importFeePerKwh;
    Series exportFeePerKwh;
    Series emissionKgPerKwh;
    double maxImportKw = 0;
    double maxExportKw = 0;
    Series availability = 1;
    std::optional<Series> scheduledImportKw;
    double voltagePu = 1;
    OptionalNumber maxKvar;
    Contract contract;
    double contractCostPerKw = 0;
    double excessCostPerKw = 0;
    BillingPeriod billingPeriod = BillingPeriod::Horizon;
    Tariff tariff;
    Failures failures;

    static constexpr const char* sizeUnit = "kW";
    double size() const { return maxImportKw; }
    bool operator==(const Grid&) const = default;
};

} // namespace mgs
