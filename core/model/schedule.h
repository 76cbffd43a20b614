#pragma once

#include "core/model/calendar.h"

#include <functional>

namespace mgs {

// Arrays hold one number a step. Those for reactive power, losses and voltage are empty outside the AC model.

struct GeneratorSchedule {
    Values on, kw, kvar;
    bool isOn(int step) const { return on[step] > 0.5; }
    bool operator==(const GeneratorSchedule&) const = default;
};

struct RenewableSchedule {
    Values kw, kvar;
    bool operator==(const RenewableSchedule&) const = default;
};

struct StorageSchedule {
    Values chargeKw, dischargeKw, energyKwh, kvar; ///< Energy is at the step's end.
    bool operator==(const StorageSchedule&) const = default;
};

struct GridSchedule {
    Values importKw, exportKw, kvar;
    bool operator==(const GridSchedule&) const = default;
};

struct LoadSchedule {
    Values servedKw, unservedKw;
    bool operator==(const LoadSchedule&) const = default;
};

struct FlexibleSchedule {
    Values servedKw;
    bool operator==(const FlexibleSchedule&) const = default;
};

struct LineSchedule {
    Values kw, kvar, lossKw; ///< Flows are measured into the from end.
    bool operator==(const LineSchedule&) const = default;
};

struct BusSchedule {
    Values pricePerKwh, spillKw, voltagePu; ///< A dead bus has voltage 0.
    bool operator==(const BusSchedule&) const = default;
};

/// Every decision for a case, with assets in the case's order.
struct Schedule {
    int steps = 0;
    std::vector<GeneratorSchedule> generators;
    std::vector<RenewableSchedule> renewables;
    std::vector<StorageSchedule> storage;
    std::vector<GridSchedule> grids;
    std::vector<LoadSchedule> loads;
    std::vector<FlexibleSchedule> flexibleLoads;
    std::vector<LineSchedule> lines;
    std::vector<BusSchedule> buses;
    bool operator==(const Schedule&) const = default;
};

/// Where an array belongs: the section's key, the asset's position, and the array's key in result files.
struct ArrayName {
    const char* section;
    int asset;
    const char* key;
};

/// All zeros, with the arrays that this case has.
Schedule blankSchedule(const Case& site);
/// Visits the arrays that are not empty, always in the same order.
void forEachArray(const Schedule& schedule, const std::function<void(const ArrayName&, const Values&)>& visit);
void changeEachArray(Schedule& schedule, const std::function<void(const ArrayName&, Values&)>& change);
Schedule sliceSchedule(const Schedule& schedule, Span span);
/// Adds the steps of `later` to the end.
void appendSchedule(Schedule& schedule, const Schedule& later);

/// Active power into the network at each bus: sources less loads, charging and spill.
Values netInjectionKw(const Case& site, const BusIndex& buses, const Schedule& schedule, int step);

} // namespace mgs
