#pragma once

#include "core/base/basics.h"

namespace mgs {

/// One step of a solve. Each may improve the best schedule so far (the incumbent), the bound, or both.
enum class Stage {
    Rule,
    FirstSchedule,
    SeparateParts,
    Programme,
    PooledStores,
    WholeHorizon,
    Redispatch,
    RankedByCost,
    PricedLosses,
    Relaxation,
    RelaxedTariff,
    PricedCommitment,
    FuelRationing,
    LagrangianBound,
    Recommitment,
    Rounding,
    PeakSearch,
    LimitedMilp,
    Windows,
    EmissionsBound
};

/// As in JSON and projects.
std::string keyOf(Stage stage);
std::string labelOf(Stage stage);
/// Nothing for a key that is not known.
std::optional<Stage> stageNamed(std::string_view key);

/// A stage that ran, and how things stood after it.
struct StageRun {
    Stage stage = Stage::WholeHorizon;
    double seconds = 0;
    OptionalNumber best{};
    OptionalNumber bound{};
};

} // namespace mgs
