#include "core/model/support.h"

#include "core/base/text.h"

namespace mgs {

const std::vector<SupportRow>& supportTable() {
    using enum Support;
    // A feature with no row, and a cell that a row leaves out, are refused.
    // clang-format off
    static const std::vector<SupportRow> table{
        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::None, phrase("Names, notes and solver settings"),
             {Irrelevant, Irrelevant, Irrelevant, Irrelevant, Irrelevant, Irrelevant}},
        {Feature::Plant, phrase("Assets with their ratings, demand, availability and efficiency"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},
        {Feature::DumpLoad, phrase("Dumping"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},
        {Feature::LineLimits, phrase("Line limits"),
             {Exact,      Checked,    Checked,    Exact,      Exact,      LeftOut}},
        {Feature::Loops, phrase("Reactances in a loop with a limit"),
             {Exact,      Checked,    Exact,      Exact,      SetAside,   SetAside}},
        {Feature::AcNetwork, phrase("The AC network model"),
             {Exact,      Refused,    Refused,    BoundOnly,  SetAside,   SetAside}},
        {Feature::AcData, phrase("Voltages, reactive power and resistance"),
             {Exact,      Refused,    Refused,    BoundOnly,  SetAside,   SetAside}},

        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::Carriers, phrase("DC, heat, cooling, hydrogen and gas buses"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},
        {Feature::Converters, phrase("Converters"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},
        {Feature::SwitchedConverters, phrase("A converter's minimum, no-load input, starts and times"),
             {Exact,      Exact,      Checked,    BoundOnly,  SetAside,   Exact}},
        {Feature::ByProducts, phrase("By-products, such as recovered heat"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},

        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::MinimumOutput, phrase("Minimum output"),
             {Exact,      Exact,      Checked,    BoundOnly,  SetAside,   Exact}},
        {Feature::UnusableMinimum, phrase("A minimum output that the load may not take"),
             {Exact,      Exact,      Checked,    BoundOnly,  LeftOut,    Exact}},
        {Feature::MinimumUpTime, phrase("Minimum up time"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   SetAside}},
        {Feature::MinimumDownTime, phrase("Minimum down time"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   Exact}},
        {Feature::TimeOwed, phrase("Time off that is owed at the start, or after an outage"),
             {Exact,      Exact,      Checked,    BoundOnly,  LeftOut,    Exact}},
        {Feature::MaximumUpTime, phrase("Maximum up time"),
             {Exact,      Exact,      Checked,    BoundOnly,  LeftOut,    Exact}},
        {Feature::MustRun, phrase("Must run"),
             {Exact,      Exact,      Checked,    Exact,      Exact,      Exact}},
        {Feature::Pins, phrase("Pins"),
             {Exact,      Exact,      Checked,    BoundOnly,  Exact,      Exact}},
        {Feature::RampUp, phrase("Ramp up"),
             {Exact,      Checked,    Checked,    BoundOnly,  LeftOut,    Exact}},
        {Feature::RampDown, phrase("Ramp down"),
             {Exact,      Checked,    Checked,    BoundOnly,  SetAside,   SetAside}},
        {Feature::StartLimit, phrase("Start limit"),
             {Exact,      Exact,      Checked,    BoundOnly,  LeftOut,    Exact}},
        {Feature::StopLimit, phrase("Stop limit"),
             {Exact,      Exact,      Checked,    BoundOnly,  SetAside,   SetAside}},
        {Feature::Tank, phrase("Fuel tanks"),
             {Exact,      Checked,    Checked,    Exact,      Exact,      Exact}},
        {Feature::Deliveries, phrase("Fuel deliveries"),
             {Exact,      Checked,    Checked,    Exact,      Exact,      SetAside}},

        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::MustTake, phrase("Renewables that may not be curtailed"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   SetAside}},
        {Feature::StoreLosses, phrase("Self-discharge and standing loss"),
             {Exact,      Exact,      Exact,      Exact,      Exact,      Exact}},
        {Feature::FinalCharge, phrase("Final state of charge"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   Irrelevant}},
        {Feature::CyclicStores, phrase("Cyclic stores"),
             {Exact,      BoundOnly,  Checked,    Exact,      SetAside,   Irrelevant}},
        {Feature::UnlikeStores, phrase("Stores that differ in more than size"),
             {Exact,      BoundOnly,  Exact,      Exact,      Exact,      Exact}},
        {Feature::FleetingStore, phrase("A store that loses nearly all its energy in a step"),
             {Exact,      Refused,    Exact,      Exact,      Exact,      Exact}},
        {Feature::FirmLoads, phrase("Loads that may not be shed"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   Irrelevant}},
        {Feature::CriticalLoads, phrase("Critical loads"),
             {Irrelevant, Irrelevant, Irrelevant, Irrelevant, Exact,      Exact}},
        {Feature::FlexibleLoads, phrase("Curtailable loads and bids"),
             {Exact,      Exact,      Exact,      Exact,      SetAside,   SetAside}},
        {Feature::ShiftableLoads, phrase("Shiftable loads"),
             {Exact,      BoundOnly,  SetAside,   Exact,      SetAside,   SetAside}},
        {Feature::DeferrableLoads, phrase("Deferrable loads"),
             {Exact,      BoundOnly,  Exact,      Exact,      Exact,      SetAside}},
        {Feature::ChargingLoads, phrase("Vehicle charging"),
             {Exact,      BoundOnly,  Exact,      Exact,      Exact,      SetAside}},
        {Feature::PresetExchange, phrase("Preset exchange"),
             {Exact,      Exact,      Checked,    Exact,      Exact,      Exact}},

        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::Prices, phrase("Prices by the kWh, emissions and fixed charges"),
             {Exact,      Exact,      Exact,      Exact,      Irrelevant, Irrelevant}},
        {Feature::NoLoadCost, phrase("No-load cost"),
             {Exact,      Exact,      Exact,      BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::CurvedCost, phrase("Quadratic costs and cost curves"),
             {Exact,      Exact,      SetAside,   BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::StartCosts, phrase("Start and stop costs"),
             {Exact,      Exact,      SetAside,   BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::Ageing, phrase("Lives that depend on use"),
             {Exact,      Exact,      Exact,      BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::Contract, phrase("Power contracts"),
             {Exact,      BoundOnly,  LeftOut,    Exact,      Irrelevant, Irrelevant}},
        {Feature::DemandCharges, phrase("Demand charges"),
             {Exact,      BoundOnly,  LeftOut,    Exact,      Irrelevant, Irrelevant}},
        {Feature::MonthlyBill, phrase("Energy tiers, minimum bills and net metering"),
             {Exact,      BoundOnly,  LeftOut,    Exact,      Irrelevant, Irrelevant}},

        //    MILP        Programme   Rule        Sizing      Adequacy    Survival
        {Feature::Reserve, phrase("Reserve"),
             {Exact,      Exact,      Checked,    Exact,      SetAside,   Irrelevant}},
        {Feature::Backup, phrase("Backup energy"),
             {Exact,      Exact,      Checked,    BoundOnly,  SetAside,   Irrelevant}},
        {Feature::RenewableShare, phrase("A required renewable share"),
             {Exact,      Checked,    Checked,    Exact,      SetAside,   Irrelevant}},
        {Feature::RankedObjective, phrase("Least emissions or losses"),
             {Exact,      Refused,    LeftOut,    BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::Aggregator, phrase("An aggregator's profit"),
             {Exact,      Exact,      Exact,      BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::Failures, phrase("Failure rates"),
             {Irrelevant, Irrelevant, Irrelevant, Irrelevant, Exact,      Exact}},
        {Feature::Ownership, phrase("Investment, upkeep, finance and size ranges"),
             {Irrelevant, Irrelevant, Irrelevant, Exact,      Irrelevant, Irrelevant}},
        {Feature::YearlyChange, phrase("Growth, escalation and degradation"),
             {Irrelevant, Irrelevant, Irrelevant, BoundOnly,  Irrelevant, Irrelevant}},
        {Feature::DesignLimits, phrase("Design limits on energy, fuel, emissions and budget"),
             {Irrelevant, Irrelevant, Irrelevant, Exact,      Irrelevant, Irrelevant}},
        {Feature::ReliabilityLimits, phrase("Design limits on survival and loss of load"),
             {Irrelevant, Irrelevant, Irrelevant, BoundOnly,  Irrelevant, Irrelevant}},
    };
    // clang-format on
    return table;
}

Support supportOf(Algorithm algorithm, Feature feature) {
    for (const SupportRow& row : supportTable())
        if (row.feature == feature)
            return row.byAlgorithm[static_cast<size_t>(algorithm)];
    return Support::Refused;
}

Features usesWith(Support support, Algorithm algorithm, const Features& features) {
    Features found;
    std::copy_if(features.begin(), features.end(), std::back_inserter(found),
                 [&](const FeatureUse& use) { return supportOf(algorithm, use.feature) == support; });
    return found;
}

} // namespace mgs
