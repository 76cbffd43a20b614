#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

struct EnergyNode {
    enum class Stage {
        Source,
        Store,
        Use,
        Hub,         ///< All the buses of one carrier.
        Converter,   ///< It stands before the hub of its carrier.
        Surroundings ///< Where converters' losses go, and whence heat pumps gain.
    };
    std::string name;
    Stage stage;
    std::string section{}; ///< Of the asset that it stands for, or "unserved"; empty for the rest.
    int asset = 0;
    Carrier carrier = Carrier::Ac;
};

struct EnergyFlow {
    int from, to;
    double kwh;
};

/// Where a horizon's energy came from and went.
struct EnergyFlows {
    std::vector<EnergyNode> nodes;
    std::vector<EnergyFlow> flows;

    bool hasHubs() const {
        return std::any_of(nodes.begin(), nodes.end(),
                           [](const EnergyNode& node) { return node.stage == EnergyNode::Stage::Hub; });
    }
};

/// A ribbon of less than this is what the solver's tolerances leave, and is not shown.
inline constexpr double leastRibbonKwh = 1e-3;

/// In a case of AC alone, what is generated in each step is shared among the uses in proportion. All stores count as
/// one, and never charge one another. Any other case has carrierFlowsOf().
EnergyFlows energyFlowsOf(const Result& result);
/// Each carrier is a hub with its sources and uses, and converters lead from one hub to a later one.
EnergyFlows carrierFlowsOf(const Result& result);
Table energyFlowTable(const EnergyFlows& energy);

} // namespace mgs
