#include "core/scheduling/stage.h"

#include "core/base/text.h"

namespace mgs {
namespace {

struct StageName {
    Stage stage;
    const char* key;
    std::string label;
};

const std::vector<StageName>& stageNames() {
    static const std::vector<StageName> names{
        {Stage::Rule, "rule", phrase("The controller's rule")},
        {Stage::FirstSchedule, "first_schedule", phrase("First schedule, by a rule")},
        {Stage::SeparateParts, "separate_parts", phrase("Each island alone")},
        {Stage::PooledStores, "pooled_stores", phrase("Stores as one")},
        {Stage::Programme, "dynamic_programme", phrase("Dynamic programming")},
        {Stage::WholeHorizon, "whole_horizon", phrase("Whole horizon")},
        {Stage::Redispatch, "redispatch", phrase("New dispatch")},
        {Stage::RankedByCost, "ranked_by_cost", phrase("Ranks as costs")},
        {Stage::PricedLosses, "priced_losses", phrase("Losses at prices")},
        {Stage::Relaxation, "relaxation", phrase("Linear relaxation")},
        {Stage::RelaxedTariff, "relaxed_tariff", phrase("Dispatch within tiers")},
        {Stage::PricedCommitment, "priced_commitment", phrase("Commitment at prices")},
        {Stage::FuelRationing, "fuel_rationing", phrase("Fuel rationing")},
        {Stage::LagrangianBound, "lagrangian_bound", phrase("Lagrangian bound")},
        {Stage::Recommitment, "recommitment", phrase("Second commitment")},
        {Stage::Rounding, "rounding", phrase("Rounding the relaxation")},
        {Stage::PeakSearch, "peak_search", phrase("Search for peaks")},
        {Stage::LimitedMilp, "limited_milp", phrase("Limited branch and bound")},
        {Stage::Windows, "windows", phrase("Rolling windows")},
        {Stage::EmissionsBound, "emissions_bound", phrase("Bound on emissions")}};
    return names;
}

const StageName& namesOf(Stage stage) {
    for (const StageName& name : stageNames())
        if (name.stage == stage)
            return name;
    throw std::logic_error("a stage has no name");
}

} // namespace

std::string keyOf(Stage stage) {
    return namesOf(stage).key;
}

std::string labelOf(Stage stage) {
    return namesOf(stage).label;
}

std::optional<Stage> stageNamed(std::string_view key) {
    for (const StageName& name : stageNames())
        if (name.key == key)
            return name.stage;
    return std::nullopt;
}

} // namespace mgs
