// What each asset exchanges with the network. This is the one place that says so: the sum of a bus's injections, the
// energy totals, the Sankey diagram and the dispatch charts all read these flows, and know no kind of asset.
#pragma once

#include "core/model/quantities.h"

#include <array>

namespace mgs {

enum class FlowRole {
    Generated,
    Curtailed, ///< What a source could have given, and did not.
    Imported,
    Exported,
    Discharged,
    Charged,
    Served,
    Unserved,  ///< What a load wanted, and did not take.
    ShedBlock, ///< Shedding that is entered as a generator. The loads count it as served, though it is not.
    Converted, ///< What a converter delivers.
    Recovered, ///< A by-product.
    Drawn,     ///< What a converter takes, or a unit's second input.
    Dumped
};
inline constexpr size_t flowRoleCount = static_cast<size_t>(FlowRole::Dumped) + 1;

/// 1 for power that enters the bus, −1 for power that leaves it, and 0 for power that never flowed.
constexpr int directionOf(FlowRole role) {
    switch (role) {
    case FlowRole::Generated:
    case FlowRole::Imported:
    case FlowRole::Discharged:
    case FlowRole::Converted:
    case FlowRole::Recovered:
    case FlowRole::ShedBlock: return 1;
    case FlowRole::Drawn:
    case FlowRole::Exported:
    case FlowRole::Charged:
    case FlowRole::Served:
    case FlowRole::Dumped: return -1;
    case FlowRole::Curtailed:
    case FlowRole::Unserved: break;
    }
    return 0;
}

/// Active power between an asset and a bus in one step, measured in the direction of its role.
struct AssetFlow {
    const std::string& bus;
    double kw;
    FlowRole role;
    double renewablePart = 0; ///< Of what is generated.
};

// Each kind of asset passes its flows in one step to `add`. It may have any number, at any buses, but it must list the
// same ones in the same order in every step. A kind that has no listFlows() does not compile.

void listByProducts(const auto& unit, const auto& plan, int step, const auto& add) {
    for (const ByProduct& byProduct : unit.byProducts) {
        const double kw = byProduct.kwAt(plan.kw[step], plan.on[step]);
        add(byProduct.isInput() ? AssetFlow{byProduct.bus, -kw, FlowRole::Drawn}
                                : AssetFlow{byProduct.bus, kw, FlowRole::Recovered});
    }
}

void listFlows(const Generator& unit, const GeneratorSchedule& plan, int step, const auto& add) {
    const FlowRole role = unit.isEquipment() ? FlowRole::Generated : FlowRole::ShedBlock;
    add(AssetFlow{unit.bus, plan.kw[step], role, renewablePart(unit)});
    listByProducts(unit, plan, step, add);
}

void listFlows(const Converter& converter, const ConverterSchedule& plan, int step, const auto& add) {
    add(AssetFlow{converter.to, plan.kw[step], FlowRole::Converted});
    add(AssetFlow{converter.from, plan.inputKw[step], FlowRole::Drawn});
    if (converter.reverseEfficiency) {
        add(AssetFlow{converter.from, plan.reverseKw[step], FlowRole::Converted});
        add(AssetFlow{converter.to, plan.reverseKw[step] / *converter.reverseEfficiency, FlowRole::Drawn});
    }
    listByProducts(converter, plan, step, add);
}

void listFlows(const Renewable& source, const RenewableSchedule& plan, int step, const auto& add) {
    add(AssetFlow{source.bus, plan.kw[step], FlowRole::Generated, 1});
    add(AssetFlow{source.bus, std::max(0.0, source.availableKw(step) - plan.kw[step]), FlowRole::Curtailed});
}

void listFlows(const Storage& store, const StorageSchedule& plan, int step, const auto& add) {
    add(AssetFlow{store.bus, plan.dischargeKw[step], FlowRole::Discharged});
    add(AssetFlow{store.bus, plan.chargeKw[step], FlowRole::Charged});
}

void listFlows(const Grid& connection, const GridSchedule& plan, int step, const auto& add) {
    add(AssetFlow{connection.bus, plan.importKw[step], FlowRole::Imported});
    add(AssetFlow{connection.bus, plan.exportKw[step], FlowRole::Exported});
}

void listFlows(const Load& load, const LoadSchedule& plan, int step, const auto& add) {
    add(AssetFlow{load.bus, plan.servedKw[step], FlowRole::Served});
    add(AssetFlow{load.bus, plan.unservedKw[step], FlowRole::Unserved});
}

void listFlows(const FlexibleLoad& load, const FlexibleSchedule& plan, int step, const auto& add) {
    add(AssetFlow{load.bus, plan.servedKw[step], FlowRole::Served});
    if (load.mayMiss())
        add(AssetFlow{load.bus, plan.unservedKw[step], FlowRole::Unserved});
}

/// Lines are the network itself. What they carry follows from the flows of everything else.
void listFlows(const Line& /*line*/, const LineSchedule& /*plan*/, int /*step*/, const auto& /*add*/) {}

void listFlows(const Bus& bus, const BusSchedule& plan, int step, const auto& add) {
    add(AssetFlow{bus.id, plan.spillKw[step], FlowRole::Dumped});
}

/// Calls `visit` with the section's key, the position, the asset and the plan of every asset, kind by kind.
template <class Visit>
void forEachPlannedAsset(const Case& site, const Schedule& schedule, const Visit& visit) {
    forEachKind([&]<class Kind>(Kind kind) {
        const auto& assets = site.*kind.assets;
        const auto& plans = schedule.*kind.plans;
        for (int index = 0; index < countOf(assets); ++index)
            visit(kind.key, index, assets[index], plans[index]);
    });
}

/// The energy of some flows over a horizon.
struct FlowTotals {
    std::array<double, flowRoleCount> byRoleKwh{};
    double renewableKwh = 0;    ///< The renewable part of what is generated.
    double conventionalKwh = 0; ///< The rest of what is generated.

    double kwh(FlowRole role) const { return byRoleKwh[static_cast<size_t>(role)]; }
    void add(const FlowTotals& other);
};
/// In the order of the carriers.
using CarrierTotals = std::array<FlowTotals, carrierCount>;
CarrierTotals carrierTotalsOf(const Case& site, const Schedule& schedule);
/// AC and DC together.
FlowTotals electricTotalsOf(const CarrierTotals& totals);

/// One flow of one asset over a horizon.
struct FlowSeries {
    std::string section; ///< The key of the asset's section.
    int asset;
    std::string id;
    std::string bus;
    FlowRole role;
    Values kw;
    Carrier carrier = Carrier::Ac; ///< Of its bus.

    bool isOfSameAsset(const FlowSeries& other) const { return section == other.section && asset == other.asset; }
};
/// Kind by kind and asset by asset, with each asset's flows in the order in which it lists them.
std::vector<FlowSeries> flowSeriesOf(const Case& site, const Schedule& schedule);
/// For each step, the sum of the flows that have any of these roles.
Values totalFlowKw(const std::vector<FlowSeries>& flows, std::initializer_list<FlowRole> roles, int steps);

} // namespace mgs
