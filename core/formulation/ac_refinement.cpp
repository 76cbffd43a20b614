#include "core/formulation/ac_cuts.h"
#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

// Each is well inside what the checker allows.
constexpr double voltageTolerancePu = 4e-4;
constexpr double lossTolerance = 0.008;
constexpr double loadingTolerance = 0.002;

/// Adds tangents around a power that is near or past its circle. Returns whether it is past.
bool watchCircle(Refinements& refinements, Circle which, int asset, int step, Complex power, OptionalNumber kva) {
    if (!kva || std::abs(power) < 0.9 * *kva)
        return false;
    Values& angles = refinements.tangents[{which, asset, step}];
    for (const double offset : {0.0, -0.1, 0.1, -0.3, 0.3}) {
        const double angle = std::arg(power) + offset;
        const double spacing = offset == 0 ? 0.02 : 0.08;
        if (std::none_of(angles.begin(), angles.end(), [&](double known) { return std::abs(known - angle) < spacing; }))
            angles.push_back(angle);
    }
    return std::abs(power) > *kva * (1 + loadingTolerance) + 1e-6;
}

bool watchInvertersIn(Refinements& refinements, const Case& site, const Schedule& schedule, int step) {
    bool past = false;
    for (int index = 0; index < countOf(site.renewables); ++index) {
        const RenewableSchedule& plan = schedule.renewables[index];
        past |= watchCircle(refinements, Circle::RenewableInverter, index, step, {plan.kw[step], plan.kvar[step]},
                            site.renewables[index].inverterKva);
    }
    for (int index = 0; index < countOf(site.storage); ++index) {
        const StorageSchedule& plan = schedule.storage[index];
        past |= watchCircle(refinements, Circle::StorageInverter, index, step,
                            {plan.dischargeKw[step] - plan.chargeKw[step], plan.kvar[step]},
                            site.storage[index].inverterKva);
    }
    return past;
}

bool watchCircles(Refinements& refinements, const Case& site, const Schedule& schedule, const AcFlow& flow, int step) {
    bool past = false;
    for (int line = 0; site.settings.enforceNetworkLimits && line < countOf(site.lines); ++line) {
        const LineFlow& ends = flow.lines[line];
        const bool atFrom = std::abs(ends.atFrom) >= std::abs(ends.atTo);
        past |= watchCircle(refinements, atFrom ? Circle::LineFrom : Circle::LineTo, line, step,
                            atFrom ? ends.atFrom : ends.atTo, site.lines[line].limitKva);
    }
    return watchInvertersIn(refinements, site, schedule, step) || past;
}

/// Writes the true voltages and flows into the schedule. Returns whether the model's were too far from them.
bool adopt(const Case& site, Schedule& schedule, const AcFlow& flow, int step) {
    bool strayed = false;
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        strayed |= std::abs(schedule.buses[bus].voltagePu[step] - std::abs(flow.voltages[bus])) > voltageTolerancePu;
    recordFlow(flow, step, schedule);
    Values lossesKw(flow.references.size());
    Values largestKva(flow.references.size());
    const BusIndex buses(site);
    for (int line = 0; line < countOf(site.lines); ++line) {
        const int island = flow.islands.ofBus[buses(site.lines[line].from)];
        lossesKw[island] += flow.lines[line].lossKw();
        largestKva[island] = std::max(largestKva[island], flow.lines[line].kva());
    }
    for (int island = 0; island < countOf(flow.references); ++island) {
        const Reference& source = flow.references[island];
        if (!source.isLive())
            continue;
        const Complex missing = flow.imbalance[island];
        const bool unlimited = source.isGrid() ? !std::isfinite(reactiveLimitKvar(site, site.grids[source.asset], step))
                                               : !statesReactiveRanges(site);
        if (unlimited)
            kvarOf(schedule, source, step) += missing.imag();
        strayed |= std::abs(missing.real()) > lossTolerance * lossesKw[island] + 4e-4;
        strayed |= !unlimited && std::abs(missing.imag()) > 1e-3 * largestKva[island] + 4e-3;
    }
    return strayed;
}

/// Whatever the sign of the price, and even at none, a deviation must cost something or the iteration would wander.
void setEnergyPrices(Refinements& refinements, const Schedule& schedule) {
    Values prices;
    for (int step = 0; step < schedule.steps; ++step) {
        Values atBuses;
        for (const BusSchedule& bus : schedule.buses)
            atBuses.push_back(std::abs(bus.pricePerKwh[step]));
        std::sort(atBuses.begin(), atBuses.end());
        prices.push_back(atBuses[atBuses.size() / 2]);
    }
    // A mixed-integer solution has no prices, and leaves the last ones standing.
    if (maxOf(prices) == 0)
        return;
    Values sorted = prices;
    std::sort(sorted.begin(), sorted.end());
    const double least = std::max(1e-3, 0.1 * sorted[sorted.size() / 2]);
    for (int step = 0; step < schedule.steps; ++step)
        refinements.operatingPoints[step].energyPrice = std::max(least, prices[step]);
}

} // namespace

bool watchInverters(Refinements& refinements, const Case& site, const Schedule& schedule) {
    bool past = false;
    for (int step = 0; step < schedule.steps; ++step)
        past |= watchInvertersIn(refinements, site, schedule, step);
    return past;
}

bool relinearise(Refinements& refinements, const Case& site, Schedule& schedule) {
    setEnergyPrices(refinements, schedule);
    bool anyStrayed = false;
    for (int step = 0; step < schedule.steps; ++step) {
        OperatingPoint& point = refinements.operatingPoints[step];
        AcFlow flow = flowOfSchedule(site, schedule, step);
        if (!flow.converged) {
            // The model's own flows stand in, so that the next model at least sees their losses.
            for (int line = 0; line < countOf(site.lines); ++line)
                flow.lines[line].series = statedSeriesFlow(site, schedule, line, step);
            for (int bus = 0; bus < countOf(site.buses); ++bus)
                flow.voltages[bus] = std::max(0.7, schedule.buses[bus].voltagePu[step]);
            flow.lossesKw = electricDemandKw(site, step) / 10;
        }
        bool strayed = !flow.converged || adopt(site, schedule, flow, step);
        point.strays = strayed ? point.strays + 1 : 0;
        point.resolution = std::pow(0.5, std::clamp(point.strays - 3, 0, 10));
        strayed |= flow.converged && watchCircles(refinements, site, schedule, flow, step);
        anyStrayed |= strayed;
        point.flow = std::move(flow);
    }
    return anyStrayed;
}

} // namespace mgs
