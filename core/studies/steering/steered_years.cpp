// Three things steer a schedule away from the one that `solve` would give: the limits on a year's totals, the charge
// that is held back for outages, and how much ageing truly costs.
//
// That cost depends on the use itself. Below the use that wears an asset out in its calendar life, more use is free.
// So the years are run, the weight of ageing is set to its marginal cost at that use, and they are run again. If the
// weight then swings back, the best use is at that very limit, and the weight is bisected.
#include "core/studies/steering/steered_years.h"

#include "core/studies/planning/design_limits.h"
#include "core/studies/steering/held_charge.h"
#include "core/studies/steering/yearly_limits.h"

namespace mgs {

namespace {

/// A smaller change in a weight of ageing is not worth running the years again for.
constexpr double noticeableWeight = 0.1;

/// Moves each weight towards its marginal one, within what earlier rounds have shown.
class WeightSearch {
public:
    /// Returns whether any has moved.
    bool move(AgeingWeights& weights, const AgeingWeights& marginal) {
        bool hasMoved = false;
        for (auto& [id, weight] : weights) {
            auto& [tooLow, tooHigh] = brackets_.try_emplace(id, -infinity, infinity).first->second;
            double wanted = marginal.at(id);
            (wanted > weight ? tooLow : tooHigh) = weight;
            if (wanted <= tooLow + noticeableWeight || wanted >= tooHigh - noticeableWeight)
                wanted = std::isfinite(tooHigh - tooLow) ? (tooLow + tooHigh) / 2 : wanted;
            // However slight a weight is, it may idle a store whose use is free.
            const bool isFreed = wanted == 0 && weight > 0;
            if (std::abs(wanted - weight) > noticeableWeight / 2 || isFreed) {
                weight = wanted;
                hasMoved = true;
            }
        }
        return hasMoved;
    }

private:
    std::map<std::string, std::pair<double, double>> brackets_;
};

/// The lower the better.
std::pair<double, double> rankOfYears(const Case& site, const std::vector<YearFigures>& years) {
    if (years.empty())
        return {infinity, infinity};
    return {excessOverLimits(site, years), financeOf(site, years).netPresentCost()};
}

} // namespace

bool areWeightsSettled(const Case& site, const std::vector<YearFigures>& years) {
    AgeingWeights weights = ageingWeightsOf(site);
    return !WeightSearch().move(weights, marginalAgeingWeights(site, years));
}

SteeredYears operateWithinLimits(const Case& site, const SolveOptions& options, const SteeringEffort& effort) {
    const auto operate = [&](const AgeingWeights& weights) {
        bool isHeld = false;
        const auto steered = [&](const Case& year, const SolveOptions& yearOptions) {
            Result result = solveHoldingCharge(year, site.fuels, [&](const Case& holding) {
                return solveWithinLimits(holding, yearOptions, effort.searchesWhole);
            });
            isHeld |= isHeldToLimits(result);
            return result;
        };
        Operated operated = operateYears(withAgeingWeights(site, weights), options, steered, effort.mostYears);
        return SteeredYears{std::move(operated), weights, isHeld};
    };

    AgeingWeights weights = ageingWeightsOf(site);
    SteeredYears best = operate(weights);
    std::vector<YearFigures> latest = best.operated.years;
    WeightSearch search;
    for (int round = 1; round < effort.mostAgeingRounds && !latest.empty(); ++round) {
        if (!search.move(weights, marginalAgeingWeights(site, latest)))
            break;
        SteeredYears next = operate(weights);
        latest = next.operated.years;
        if (rankOfYears(site, latest) < rankOfYears(site, best.operated.years))
            best = std::move(next);
    }
    // A rule has no foresight, so a price on ageing may help it by chance: it saves a store for the dearest hours.
    if (isRule(site.solver.method) && effort.mostAgeingRounds > 1 && !weights.empty()) {
        for (auto& [id, weight] : weights)
            weight = 1;
        if (SteeredYears full = operate(weights);
            rankOfYears(site, full.operated.years) < rankOfYears(site, best.operated.years))
            best = std::move(full);
    }
    return best;
}

} // namespace mgs
