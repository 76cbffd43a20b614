#pragma once

#include "core/model/assets.h"
#include "core/model/dated_series.h"

#include <map>
#include <set>

namespace mgs {

struct Time {
    std::string start = "2025-01-01T00:00";
    std::string zone = "UTC";
    int stepMinutes = 60;
    int steps = 24;

    double stepHours() const { return stepMinutes / 60.0; }
    double hours() const { return steps * stepHours(); }
    /// The whole number of steps nearest to a duration, and at least one.
    int stepsIn(double duration) const {
        return std::max(1, static_cast<int>(std::lround(std::min(duration / stepHours(), 1e8))));
    }
    bool operator==(const Time&) const = default;
};

enum class ReserveRule { Headroom, Capacity };

struct Reserve {
    ReserveRule rule = ReserveRule::Headroom;
    Series shareOfLoad;
    Series kw;
    OptionalNumber shortfallCostPerKwh;
    double holdHours = 1;
    double shareOfPv = 0;
    double shareOfWind = 0;
    bool coverLargestLoss = false;
    double backupHours = 0;
    Series backupKwh;
    Series required = 1;

    bool asksForBackup() const { return backupHours > 0 || backupKwh.peak() > 0; }
    void dropBackup() {
        backupHours = 0;
        backupKwh = 0;
    }
    bool operator==(const Reserve&) const = default;
};

enum class NetworkModel { Copperplate, Dc, Ac };
enum class Objective { Cost, Combined, Emissions, Losses };
enum class MarketPolicy { LeastCost, Aggregator };
enum class ExchangePolicy { Free, ZeroReactive, PresetActive, Island };
enum class Horizon { Automatic, Whole, Rolling };
enum class Method { Milp, Priority, Ssa, Genetic, LoadFollowing, CycleCharging, BatteryFirst };

/// Whether it is a controller's rule, which sees one step at a time.
inline bool isRule(Method method) {
    return method == Method::LoadFollowing || method == Method::CycleCharging || method == Method::BatteryFirst;
}

/// How a schedule is searched for, as opposed to what makes one good.
struct SolverSettings {
    Method method = Method::Milp;
    double gap = 1e-3;
    OptionalNumber timeLimitSeconds;
    int seed = 1;
    OptionalNumber setPointSoc;
    Horizon horizon = Horizon::Automatic;
    double windowHours = 24;
    double lookAheadHours = 12;
    bool operator==(const SolverSettings&) const = default;
};

struct Settings {
    NetworkModel network = NetworkModel::Dc;
    bool enforceNetworkLimits = true;
    Objective objective = Objective::Cost;
    double emissionPricePerKg = 0;
    double lossPricePerKwh = 0;
    MarketPolicy marketPolicy = MarketPolicy::LeastCost;
    ExchangePolicy exchangePolicy = ExchangePolicy::Free;
    OptionalNumber spillCostPerKwh;
    double minRenewableShare = 0;
    bool replication = false;
    bool operator==(const Settings&) const = default;
};

struct Economics {
    double discountRate = 0.05;
    int years = 20;
    double fixedCost = 0;
    double fixedCostPerYear = 0;
    double grant = 0;
    double grantShare = 0;
    double loadGrowth = 0;
    double fuelEscalation = 0;
    double gridEscalation = 0;
    int sampleYears = 3;

    bool operator==(const Economics&) const = default;
};

/// What a design must meet in every year.
struct DesignLimits {
    OptionalNumber minRenewableShare;
    OptionalNumber maxUnservedShare;
    OptionalNumber budget;
    OptionalNumber maxFuelPerYear;
    OptionalNumber maxEmissionsKgPerYear;
    OptionalNumber survivalHours;
    double survivalShare = 0.95;
    OptionalNumber maxLossOfLoadHours;

    bool operator==(const DesignLimits&) const = default;
};

/// How results show heat, cooling and fuel. Files and fields are always in kW and kWh.
enum class DisplayUnits { Metric, Us };

struct Case {
    std::string name;
    std::string notes;
    std::string client;
    std::string currency = "EUR";
    DisplayUnits displayUnits = DisplayUnits::Metric;
    Time time;
    std::map<std::string, SharedValues> profiles; ///< One value a step.
    /// In full, for each profile that is not simply its own values on this calendar.
    std::map<std::string, ProfileSource> profileSources;
    std::vector<Bus> buses;
    std::vector<Line> lines;
    std::vector<Load> loads;
    std::vector<FlexibleLoad> flexibleLoads;
    std::vector<Generator> generators;
    std::vector<Renewable> renewables;
    std::vector<Storage> storage;
    std::vector<Converter> converters;
    std::vector<Grid> grids;
    std::vector<Fuel> fuels;
    Reserve reserve;
    Economics economics;
    DesignLimits limits;
    Settings settings;
    SolverSettings solver;
    /// Paths of keys that the source file spelled out though they hold the default. They are written back.
    std::set<std::string> statedDefaults;
    bool operator==(const Case&) const = default;
};

/// Looks up bus positions by id.
class BusIndex {
public:
    explicit BusIndex(const Case& site) {
        for (int bus = 0; bus < countOf(site.buses); ++bus)
            positions_.emplace(site.buses[bus].id, bus);
    }
    int operator()(const std::string& id) const { return positions_.at(id); }
    bool has(const std::string& id) const { return positions_.contains(id); }

private:
    std::map<std::string, int> positions_;
};

} // namespace mgs
