#include "core/scheduling/ac/network_cuts.h"

#include "core/scheduling/ac/loss_limits.h"

namespace mgs {
namespace {

/// A smaller weight is only what the interior-point method left of a zero.
constexpr double negligibleWeight = 1e-7;
/// Two planes whose slopes differ by d, at flows x apart, miss each other's losses by d × x / 2. At this d, that is
/// about a hundred-thousandth of ordinary losses.
constexpr double alikeWeights = 1e-4;
/// Between the flows at which they touch, planes miss about this share of the losses.
constexpr double plannedLossMargin = 0.005;

double cleanedWeight(double weight) {
    return std::abs(weight) < negligibleWeight ? 0 : weight;
}

/// The most reactive power that the loads of a bus could draw or give.
double mostLoadKvar(const Plant& plant, const Case& site, int bus, int step) {
    double kvar = 0;
    for (const Port& port : plant.ports) {
        if (port.bus == bus && port.role == Port::Role::Load)
            kvar += std::abs(reactiveDemandKvar(site.loads[port.asset], step));
        if (port.bus == bus && port.role == Port::Role::Flexible) {
            const FlexibleLoad& load = site.flexibleLoads[port.asset];
            kvar += std::max(load.powerKw.at(step), load.maxKw.value_or(0)) * std::abs(kvarPerKw(load.powerFactor));
        }
    }
    return kvar;
}

double largestInjectionPrice(const NetworkPrices& prices) {
    double largestSquared = 0;
    for (const Complex price : prices.injection)
        largestSquared = std::max(largestSquared, std::norm(price));
    return std::sqrt(largestSquared);
}

} // namespace

double ProvenCut::leastOfAll() const {
    double least = infinity;
    for (const Floor& floor : floors)
        least = std::min(least, floor.least);
    return least;
}

double ProvenCut::leastToPlanFor(const Schedule& statuses, int step) const {
    for (const auto& [reference, least] : floors)
        if (!reference.isGenerator() || statuses.generators[reference.asset].isOn(step))
            return least + plannedLossMargin * std::abs(lossesKw);
    return -infinity;
}

CutProver::CutProver(StepFlows& flows) : flows_(flows), site_(flows.site), lossRangesKw_(site_.time.steps) {
    statuses_.generators.assign(site_.generators.size(), {Values(site_.time.steps, 1), {}, {}});
}

/// With every generator on, and then with each reference turned off in its turn.
void CutProver::listReferences(int step, int island, ProvenCut& cut) {
    const Islands& islands = flows_.plant().islands(step);
    Reference reference = chooseReferences(site_, islands, &statuses_, step)[island];
    while (reference.isLive()) {
        cut.floors.push_back({reference, -infinity});
        if (!reference.isGenerator())
            break;
        statuses_.generators[reference.asset].on[step] = 0;
        reference = chooseReferences(site_, islands, &statuses_, step)[island];
    }
    cut.mayGoDark = !reference.isGrid();
    for (GeneratorSchedule& unit : statuses_.generators)
        unit.on[step] = 1;
}

/// A reference with no reactive range gives whatever is needed, so the proof may put no price on reactive power at its
/// bus. What the cut counts for the loads there is allowed for at its worst.
double CutProver::leastUnder(const Reference& reference, int step, NetworkPrices& prices) {
    const Complex weight = prices.injection[reference.bus];
    double allowance = 0;
    if (!reference.isGrid() && !flows_.hasReactiveRanges) {
        prices.injection[reference.bus].imag(0);
        allowance = std::abs(weight.imag()) * mostLoadKvar(flows_.plant(), site_, reference.bus, step);
    }
    const OptionalNumber least = provenLeastWorth(flows_.networkOf(step, reference.bus), prices, reference.voltagePu);
    prices.injection[reference.bus] = weight;
    return least.value_or(-infinity) - allowance;
}

std::optional<ProvenCut> CutProver::cutFrom(const IslandFlow& flow) {
    NetworkPrices prices = normalised(flow.prices);
    for (Complex& weight : prices.injection)
        weight = {cleanedWeight(weight.real()), cleanedWeight(weight.imag())};
    // Any weight at all on unlimited reactive power would make the cut worthless.
    for (const Grid& connection : site_.grids)
        if (std::isinf(reactiveLimitKvar(site_, connection, flow.step)))
            prices.injection[flows_.buses(connection.bus)].imag(0);

    ProvenCut cut{
        .bus = flow.reference.bus, .lossesKw = flow.lossesKw, .flowPrice = largestInjectionPrice(flow.prices)};
    listReferences(flow.step, flows_.plant().islands(flow.step).ofBus[flow.reference.bus], cut);
    for (int at = 0; at < countOf(cut.floors); ++at) {
        ProvenCut::Floor& floor = cut.floors[at];
        floor.least = leastUnder(floor.reference, flow.step, prices);
        if (floor.reference.asset == flow.reference.asset &&
            floor.reference.isGenerator() == flow.reference.isGenerator())
            cut.ownFloor = at;
    }
    if (!std::isfinite(cut.floors[cut.ownFloor].least))
        return std::nullopt;
    cut.weights = std::move(prices.injection);
    return cut;
}

/// Under whichever reference. An island that has none loses nothing.
Interval CutProver::lossesOf(int step, int island) {
    std::vector<Interval>& known = lossRangesKw_[step];
    while (countOf(known) <= island) {
        ProvenCut listed;
        listReferences(step, countOf(known), listed);
        Interval widest = listed.floors.empty() ? Interval{0, 0} : Interval{infinity, -infinity};
        for (const ProvenCut::Floor& floor : listed.floors) {
            const Interval own = lossRangeKw(flows_, flows_.networkOf(step, floor.reference.bus), step);
            widest = {std::min(widest.low, own.low), std::max(widest.high, own.high)};
        }
        known.push_back(widest);
    }
    return known[island];
}

ProvenCut CutProver::plainCut(int step, int island, bool boundsFromAbove) {
    const std::vector<int>& members = flows_.plant().islands(step).buses[island];
    const Interval lossesKw = lossesOf(step, island);
    ProvenCut cut{.bus = members.front(), .weights = std::vector<Complex>(site_.buses.size()), .mayGoDark = true};
    for (const int bus : members)
        cut.weights[bus] = boundsFromAbove ? -1 : 1;
    cut.floors.push_back({{}, boundsFromAbove ? -lossesKw.high : lossesKw.low});
    return cut;
}

double steadyKvarWorth(const StepFlows& flows, int step, const std::vector<Complex>& weights) {
    double worth = 0;
    for (const Grid& connection : flows.site.grids) {
        const double limitKvar = reactiveLimitKvar(flows.site, connection, step);
        worth += mostKvarWorth(weights[flows.buses(connection.bus)].imag(), -limitKvar, limitKvar);
    }
    for (const Load& load : flows.site.loads)
        if (load.powerKw.at(step) == 0)
            worth += mostKvarWorth(weights[flows.buses(load.bus)].imag(), -reactiveDemandKvar(load, step), 0);
    return worth;
}

NetworkPrices normalised(const NetworkPrices& prices) {
    const double largest = largestInjectionPrice(prices);
    return prices.combined(largest > 0 ? 1 / largest : 0, prices, 0);
}

bool areAlike(const std::vector<Complex>& weights, const std::vector<Complex>& others) {
    return std::equal(weights.begin(), weights.end(), others.begin(),
                      [](Complex one, Complex other) { return std::norm(one - other) < alikeWeights * alikeWeights; });
}

} // namespace mgs
