#include "core/scheduling/ac/pattern_costs.h"

#include "core/scheduling/ac/priced_cut.h"
#include "core/scheduling/ac/true_schedule.h"

namespace mgs {
namespace {

/// Each flow raises the costs of all patterns, so a few are usually enough to tell the cheap ones apart.
constexpr int mostPatternsAtOnce = 8;

/// The plant always keeps one store, so it is given an empty one to keep.
Case withEmptyStoreLast(Case site) {
    Storage empty;
    empty.bus = site.buses.front().id;
    site.storage.push_back(std::move(empty));
    return site;
}

} // namespace

PatternCosts::PatternCosts(FlowSearch& shared, const ShadowPrices& prices, const Schedule& outline)
    : shared_(shared), outline_(outline), pricedSite_(withEmptyStoreLast(shared.site)),
      plant_(acPlantOf(
          pricedSite_, shared.search.budget.gap,
          {.stores = Decoupling::Stores::OneKept, .keptStore = countOf(shared.site.storage), .prices = &prices})),
      trial_(outline), costs_(plant_.steps, Values(size_t{1} << plant_.units.size(), -infinity)),
      isSolved_(plant_.steps, std::vector<bool>(size_t{1} << plant_.units.size())), failed_(plant_.steps) {
    for (const Generator& unit : pricedSite_.generators)
        dearestSwitch_ = std::max(dearestSwitch_, startCostAfter(unit.commitment, infinity) + unit.commitment.stopCost);
}

bool PatternCosts::isAllowed(int step, unsigned pattern) const {
    for (int unit = 0; unit < countOf(plant_.units); ++unit) {
        const UnitRules& rules = plant_.units[unit].rules;
        if ((Pattern{pattern}.isOn(unit) ? rules.forcedOff : rules.forcedOn)[step])
            return false;
    }
    return true;
}

void PatternCosts::solvePattern(int step, unsigned pattern) {
    isSolved_[step][pattern] = true;
    for (int unit = 0; unit < countOf(plant_.units); ++unit)
        trial_.generators[plant_.units[unit].asset].on[step] = Pattern{pattern}.isOn(unit) ? 1 : 0;
    const Islands& islands = plant_.islands(step);
    std::vector<std::optional<IslandFlow>> flows(islands.buses.size());
    const bool isFeasible =
        shared_.flows.dispatch(trial_, step, termsHoldingStores(shared_.flows, outline_, step),
                               [&](const IslandFlow& flow) { flows[islands.ofBus[flow.reference.bus]] = flow; });
    if (!isFeasible)
        failed_[step].push_back(pattern);

    Values& known = costs_[step];
    Values costs(known.size());
    for (int island = 0; island < countOf(flows); ++island) {
        const std::optional<IslandFlow>& flow = flows[island];
        const Complex price = flow ? flow->prices.injection[flow->reference.bus] : 0;
        std::optional<ProvenCut> cut = flow ? shared_.prover.cutFrom(*flow) : std::nullopt;
        if (!cut)
            cut = shared_.prover.plainCut(step, island, price.real() < 0);
        addPricedCut(shared_.flows, plant_, step, *cut, pattern, costs);
    }
    for (size_t other = 0; other < known.size(); ++other)
        known[other] = std::max(known[other], costs[other]);
}

std::vector<Values> PatternCosts::costsToPlanBy() const {
    std::vector<Values> costs = costs_;
    for (size_t step = 0; step < costs.size(); ++step)
        for (const unsigned pattern : failed_[step])
            costs[step][pattern] = infinity;
    return costs;
}

double PatternCosts::refineAround(int step, unsigned pattern) {
    if (isSolved_[step][pattern])
        return 0;
    const Values& costs = costs_[step];
    const double costBefore = costs[pattern];
    solvePattern(step, pattern);
    const auto costIfFeasible = [&](unsigned solved) { return hasFailed(step, solved) ? infinity : costs[solved]; };
    double leastSolved = costIfFeasible(pattern);
    for (int solved = 1; solved < mostPatternsAtOnce; ++solved) {
        std::optional<unsigned> cheapest;
        for (unsigned other = 0; other < costs.size(); ++other)
            if (!isSolved_[step][other] && (!cheapest || costs[other] < costs[*cheapest]) && isAllowed(step, other))
                cheapest = other;
        if (!cheapest || costs[*cheapest] > leastSolved + dearestSwitch_)
            break;
        solvePattern(step, *cheapest);
        leastSolved = std::min(leastSolved, costIfFeasible(*cheapest));
    }
    return costs[pattern] - costBefore;
}

} // namespace mgs
