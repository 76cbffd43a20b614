#pragma once

#include "core/model/calendar.h"

#include <functional>

namespace mgs {

/// One array of a plan, with one number a step, and its key in result files.
template <class Plan>
struct PlanArray {
    const char* key;
    Values Plan::*member;
    bool acOnly = false; ///< It is empty outside the AC model.
};

// Each plan lists its arrays, and says how much active power it puts into its bus.

struct GeneratorSchedule {
    Values on, kw, kvar;
    bool isOn(int step) const { return on[step] > 0.5; }

    static std::vector<PlanArray<GeneratorSchedule>> arrays() {
        return {
            {"on", &GeneratorSchedule::on}, {"kw", &GeneratorSchedule::kw}, {"kvar", &GeneratorSchedule::kvar, true}};
    }
    double injectionKw(int step) const { return kw[step]; }
    bool operator==(const GeneratorSchedule&) const = default;
};

struct ConverterSchedule {
    Values on, kw;    ///< Forwards, at `to`.
    Values inputKw;   ///< What that takes at `from`.
    Values reverseKw; ///< What it delivers at `from`.
    Values kvar{};    ///< At the AC bus that it can feed.
    bool isOn(int step) const { return on[step] > 0.5; }

    static std::vector<PlanArray<ConverterSchedule>> arrays() {
        return {{"on", &ConverterSchedule::on},
                {"kw", &ConverterSchedule::kw},
                {"input_kw", &ConverterSchedule::inputKw},
                {"reverse_kw", &ConverterSchedule::reverseKw},
                {"kvar", &ConverterSchedule::kvar, true}};
    }
    bool operator==(const ConverterSchedule&) const = default;
};

struct RenewableSchedule {
    Values kw, kvar;

    static std::vector<PlanArray<RenewableSchedule>> arrays() {
        return {{"kw", &RenewableSchedule::kw}, {"kvar", &RenewableSchedule::kvar, true}};
    }
    double injectionKw(int step) const { return kw[step]; }
    bool operator==(const RenewableSchedule&) const = default;
};

struct StorageSchedule {
    Values chargeKw, dischargeKw, energyKwh, kvar; ///< Energy is at the step's end.

    static std::vector<PlanArray<StorageSchedule>> arrays() {
        return {{"charge_kw", &StorageSchedule::chargeKw},
                {"discharge_kw", &StorageSchedule::dischargeKw},
                {"energy_kwh", &StorageSchedule::energyKwh},
                {"kvar", &StorageSchedule::kvar, true}};
    }
    double injectionKw(int step) const { return dischargeKw[step] - chargeKw[step]; }
    bool operator==(const StorageSchedule&) const = default;
};

struct GridSchedule {
    Values importKw, exportKw, kvar;

    static std::vector<PlanArray<GridSchedule>> arrays() {
        return {{"import_kw", &GridSchedule::importKw},
                {"export_kw", &GridSchedule::exportKw},
                {"kvar", &GridSchedule::kvar, true}};
    }
    double injectionKw(int step) const { return importKw[step] - exportKw[step]; }
    bool operator==(const GridSchedule&) const = default;
};

struct LoadSchedule {
    Values servedKw, unservedKw;

    static std::vector<PlanArray<LoadSchedule>> arrays() {
        return {{"served_kw", &LoadSchedule::servedKw}, {"unserved_kw", &LoadSchedule::unservedKw}};
    }
    double injectionKw(int step) const { return -servedKw[step]; }
    bool operator==(const LoadSchedule&) const = default;
};

struct FlexibleSchedule {
    Values servedKw; ///< What it draws from its bus.
    /// Empty unless it may miss energy. What vehicles miss is entered in the last step of their session.
    Values unservedKw{};
    Values levelKwh{}; ///< In a deferrable load's buffer, at the step's end. Otherwise empty.

    static std::vector<PlanArray<FlexibleSchedule>> arrays() {
        return {{"served_kw", &FlexibleSchedule::servedKw},
                {"unserved_kw", &FlexibleSchedule::unservedKw},
                {"level_kwh", &FlexibleSchedule::levelKwh}};
    }
    double injectionKw(int step) const { return -servedKw[step]; }
    bool operator==(const FlexibleSchedule&) const = default;
};

struct LineSchedule {
    Values kw, kvar, lossKw; ///< Flows are measured into the from end.

    static std::vector<PlanArray<LineSchedule>> arrays() {
        return {
            {"kw", &LineSchedule::kw}, {"kvar", &LineSchedule::kvar, true}, {"loss_kw", &LineSchedule::lossKw, true}};
    }
    bool operator==(const LineSchedule&) const = default;
};

struct BusSchedule {
    Values pricePerKwh, spillKw, voltagePu; ///< A dead bus has voltage 0.

    static std::vector<PlanArray<BusSchedule>> arrays() {
        return {{"price_per_kwh", &BusSchedule::pricePerKwh},
                {"spill_kw", &BusSchedule::spillKw},
                {"voltage_pu", &BusSchedule::voltagePu, true}};
    }
    bool operator==(const BusSchedule&) const = default;
};

/// Every decision for a case, with assets in the case's order.
struct Schedule {
    int steps = 0;
    std::vector<GeneratorSchedule> generators;
    std::vector<RenewableSchedule> renewables;
    std::vector<StorageSchedule> storage;
    std::vector<ConverterSchedule> converters;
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

/// What a store holds before step 1. A cyclic one begins where it ends, but for under a rule, which cannot foresee
/// that.
double initialKwhOf(const Case& site, const Storage& store, const StorageSchedule& plan);

/// Active power into the network at each bus: sources less loads, charging and spill.
Values netInjectionKw(const Case& site, const BusIndex& buses, const Schedule& schedule, int step);

} // namespace mgs
