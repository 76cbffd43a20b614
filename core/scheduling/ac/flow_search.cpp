#include "core/scheduling/ac/flow_search.h"

#include "core/scheduling/ac/flow_prices.h"
#include "core/scheduling/ac/true_schedule.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

/// A flow that cannot get rid of its surplus loses all that it can. Plans count on no more than this share of that.
constexpr double plannedShareOfLosses = 0.5;

bool usesAnyOf(const Features& features, std::initializer_list<Feature> listed) {
    return std::any_of(listed.begin(), listed.end(), [&](Feature feature) { return uses(features, feature); });
}

/// These are not decided step by step, so a schedule must keep what its outline has decided for them.
bool hasPeriodTotals(const Features& features) {
    return usesAnyOf(features,
                     {Feature::ShiftableLoads, Feature::Contract, Feature::DemandCharges, Feature::MonthlyBill});
}

double unservedKwhOf(const Case& site, const Schedule& schedule) {
    double kwh = 0;
    for (const LoadSchedule& load : schedule.loads)
        kwh += sumOf(load.unservedKw) * site.time.stepHours();
    return kwh;
}

} // namespace

FlowSearch::FlowSearch(Search& whole)
    : search(whole), site(whole.site), flows(site, whole.budget.gap), prover(flows), cuts_(site.time.steps),
      lossCapsKw_(site.time.steps, infinity) {}

void FlowSearch::learn(const IslandFlow& flow, const Schedule& statuses) {
    std::optional<ProvenCut> cut = prover.cutFrom(flow);
    if (!cut)
        return;
    std::vector<bool> running;
    for (const GeneratorSchedule& unit : statuses.generators)
        running.push_back(unit.on[flow.step] > 0);
    std::vector<KnownCut>& known = cuts_[flow.step];
    const bool isKnown = std::any_of(known.begin(), known.end(), [&](const KnownCut& other) {
        return other.running == running && areAlike(other.cut.weights, cut->weights);
    });
    if (isKnown)
        return;
    known.push_back({std::move(*cut), std::move(running)});
}

void FlowSearch::learnAt(Schedule& schedule, int step) {
    flows.dispatch(schedule, step, termsHoldingStores(flows, schedule, step),
                   [&](const IslandFlow& flow) { learn(flow, schedule); });
}

bool FlowSearch::offer(const Schedule& outline) {
    const auto visit = [&](const IslandFlow& flow) {
        learn(flow, outline);
        const bool hasSurplus = !flow.isFeasible && flow.prices.injection[flow.reference.bus].real() < 0;
        if (hasSurplus)
            lossCapsKw_[flow.step] = plannedShareOfLosses * std::max(0.0, flow.lossesKw);
    };
    std::optional<StepFlows> following;
    if (hasPeriodTotals(search.features))
        following.emplace(site, search.budget.gap, &outline);
    std::optional<Schedule> schedule = followOutline(following ? *following : flows, outline, search.budget, visit);
    if (!schedule)
        return false;

    // The check takes far longer than the accounts, so a schedule that is no better is spared it.
    const Accounts accounts = priceSchedule(site, *schedule);
    const bool mayBeBetter = objectiveOf(site, accounts) < search.incumbent.value;
    if (mayBeBetter) {
        if (!passes(checkSchedule(site, *schedule)))
            return false;
        Plan plan;
        plan.schedule = std::move(*schedule);
        plan.valid = true;
        plan.pricedInWindows = true;
        search.offer(std::move(plan), Engine::Guided);
    }
    return accounts.unservedKwh <= unservedKwhOf(site, outline) + thresholds::solverNoise;
}

void FlowSearch::priceIncumbent() {
    Plan& incumbent = search.incumbent;
    if (incumbent.valid && enterFlowPrices(flows, incumbent.schedule, search.budget))
        incumbent.pricedInWindows = !stepsPriceAlone(search.features);
}

bool stepsPriceAlone(const Features& features) {
    return !hasPeriodTotals(features) &&
           !usesAnyOf(features, {Feature::RampUp, Feature::RampDown, Feature::Tank, Feature::Reserve, Feature::Backup,
                                 Feature::RenewableShare});
}

} // namespace mgs
