#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

struct EnergyNode {
    enum class Stage { Source, Store, Use };
    std::string name;
    Stage stage;
    std::string section{}; ///< Of the asset that it stands for, or "unserved"; empty for the rest.
    int asset = 0;
};

struct EnergyFlow {
    int from, to;
    double kwh;
};

/// Where a horizon's energy came from and went. All stores count as one.
struct EnergyFlows {
    std::vector<EnergyNode> nodes;
    std::vector<EnergyFlow> flows;
};

/// In each step, what is generated is shared among the uses in proportion, and stores never charge one another.
EnergyFlows energyFlowsOf(const Result& result);
Table energyFlowTable(const EnergyFlows& energy);

} // namespace mgs
