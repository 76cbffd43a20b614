#pragma once

#include <cstddef>

namespace mgs {

/// Something that a case may ask of a method. Every row of a field table names one, and support.cpp says what each
/// method does with it. Fields share a feature only if every method treats them alike.
enum class Feature {
    None, ///< A name, a note or a setting of the search: it is no part of the problem.

    // The plant and its network
    Plant,
    DumpLoad,
    LineLimits,
    Loops,
    AcNetwork,
    AcData,

    // Carriers
    Carriers,
    Converters,
    SwitchedConverters,
    ByProducts,

    // Generators and fuel
    MinimumOutput,
    UnusableMinimum,
    MinimumUpTime,
    MinimumDownTime,
    TimeOwed,
    MaximumUpTime,
    MustRun,
    Pins,
    RampUp,
    RampDown,
    StartLimit,
    StopLimit,
    Tank,
    Deliveries,

    // Renewables and stores
    MustTake,
    StoreLosses,
    FinalCharge,
    CyclicStores,
    UnlikeStores,
    FleetingStore,

    // Loads and the grid
    FirmLoads,
    CriticalLoads,
    FlexibleLoads,
    ShiftableLoads,
    DeferrableLoads,
    ChargingLoads,
    PresetExchange,

    // Money
    Prices,
    NoLoadCost,
    CurvedCost,
    StartCosts,
    Ageing,
    Contract,
    DemandCharges,
    MonthlyBill,

    // What the whole system must do
    Reserve,
    Backup,
    RenewableShare,
    RankedObjective,
    Aggregator,

    // What only studies read
    Failures,
    Ownership,
    YearlyChange,
    DesignLimits,
    ReliabilityLimits,

    Count
};

inline constexpr auto featureCount = static_cast<std::size_t>(Feature::Count);

} // namespace mgs
