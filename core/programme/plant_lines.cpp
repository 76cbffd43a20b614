// The lines whose limits the programme keeps, and the steps in which each could reach its limit.
#include "core/powerflow/dc_flow.h"
#include "core/programme/plant_draft.h"

#include <numeric>

namespace mgs {

namespace {

/// What rounding leaves of a distribution factor that should be zero, or of the difference of two that are equal.
constexpr double factorNoise = 1e-10;

Values tidyFactors(Values factors) {
    for (double& factor : factors)
        if (std::abs(factor - std::round(factor)) < factorNoise)
            factor = std::round(factor);
    return factors;
}

/// Stores that are pooled have one place in the network, so a line that lies between them cannot be followed.
bool separatesPooledStores(const PlantDraft& draft, const LimitedLine& line) {
    if (draft.decoupling.stores == Decoupling::Stores::OneKept)
        return false;
    const std::vector<int> stores = workingStores(draft.site);
    return std::any_of(stores.begin(), stores.end(), [&](int index) {
        return liesBetween(line, draft.buses(draft.site.storage[index].bus),
                           draft.buses(draft.site.storage[stores.front()].bus));
    });
}

/// The least and the most that each bus could inject. Dumping is left out, since it can always be done where the
/// surplus arises, and there it only brings the injection nearer to zero.
std::vector<Interval> injectionRangesKw(const Plant& plant, int step, int buses) {
    std::vector<Interval> ranges(buses, {0, 0});
    for (const PlantUnit& unit : plant.units)
        ranges[unit.bus].high += unit.rules.availableKw[step];
    for (const Port& port : plant.ports) {
        if (port.role == Port::Role::Spill)
            continue;
        const Terms& terms = port.terms[step];
        ranges[port.bus].low += std::min(0.0, terms.fixedKw - terms.outKw);
        ranges[port.bus].high += std::max(0.0, terms.fixedKw + terms.inKw);
    }
    ranges[plant.store.bus].low -= plant.store.mostChargeKw[step];
    ranges[plant.store.bus].high += plant.store.mostDischargeKw[step];
    return ranges;
}

/// The flow when every bus takes all it can, and the buses supply that in the given order.
template <class Buses>
double flowWhenSuppliedInOrder(const Buses& order, const Values& factors, const std::vector<Interval>& rangesKw) {
    double owedKw = 0;
    for (const int bus : order)
        owedKw -= rangesKw[bus].low;
    double flowKw = 0;
    for (const int bus : order) {
        const double suppliedKw = std::min(owedKw, rangesKw[bus].high - rangesKw[bus].low);
        owedKw -= suppliedKw;
        flowKw += factors[bus] * (rangesKw[bus].low + suppliedKw);
    }
    return flowKw;
}

} // namespace

bool liesBetween(const LimitedLine& line, int oneBus, int otherBus) {
    return std::any_of(line.factors.begin(), line.factors.end(), [&](const Values& factors) {
        return std::abs(factors[oneBus] - factors[otherBus]) > factorNoise;
    });
}

void addLimitedLines(PlantDraft& draft) {
    Plant& plant = draft.plant;
    if (draft.decoupling.limitedLines.empty())
        return;
    std::vector<std::unique_ptr<DcFlow>> flows;
    flows.reserve(plant.layouts.size());
    for (int layout = 0; layout < countOf(plant.layouts); ++layout)
        flows.push_back(std::make_unique<DcFlow>(draft.site, positionOf(plant.layoutOfStep, layout)));
    for (const int index : draft.decoupling.limitedLines) {
        LimitedLine line{.limitKw = draft.site.lines[index].limitKva.value_or(infinity)};
        for (const std::unique_ptr<DcFlow>& flow : flows)
            line.factors.push_back(tidyFactors(flow->distributionFactors(index)));
        if (!separatesPooledStores(draft, line))
            plant.lines.push_back(std::move(line));
    }
    plant.hasLoops = hasLoops(draft.site);
}

/// A line's flow is least when the buses with the lowest factors supply the rest, and most the other way round.
void findLinesAtRisk(PlantDraft& draft) {
    Plant& plant = draft.plant;
    if (plant.lines.empty() && !plant.isCoupled)
        return;
    std::vector<int> everyLine(plant.lines.size());
    std::iota(everyLine.begin(), everyLine.end(), 0);
    if (plant.isCoupled || !dumpsAlikeEverywhere(draft.site))
        return plant.linesAtRisk.assign(plant.steps, everyLine);
    plant.linesAtRisk.resize(plant.steps);
    std::vector<std::vector<int>> busesByFactor(plant.lines.size());
    for (int step = 0; step < plant.steps; ++step) {
        const bool isNewLayout = step == 0 || plant.layoutOfStep[step] != plant.layoutOfStep[step - 1];
        const std::vector<Interval> rangesKw = injectionRangesKw(plant, step, countOf(draft.site.buses));
        for (int line = 0; line < countOf(plant.lines); ++line) {
            const Values& factors = plant.factorsOf(line, step);
            std::vector<int>& rising = busesByFactor[line];
            if (isNewLayout) {
                rising = plant.islands(step).buses[plant.islands(step).ofBus[plant.store.bus]];
                std::sort(rising.begin(), rising.end(),
                          [&](int one, int other) { return factors[one] < factors[other]; });
            }
            const std::vector<int> falling(rising.rbegin(), rising.rend());
            const double mostKw = std::max(-flowWhenSuppliedInOrder(rising, factors, rangesKw),
                                           flowWhenSuppliedInOrder(falling, factors, rangesKw));
            if (mostKw > plant.lines[line].limitKw)
                plant.linesAtRisk[step].push_back(line);
        }
        // A congested step chooses where to dump, and could load any line in doing so.
        if (plant.isCongested(step) && draft.site.settings.spillCostPerKwh)
            plant.linesAtRisk[step] = everyLine;
    }
}

} // namespace mgs
