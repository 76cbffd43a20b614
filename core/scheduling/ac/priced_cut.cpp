// Lagrangian relaxation of one cut. For any price π ≥ 0, a step that obeys the cut costs at least
//   π × floor + Σ over the assets of the least of (own cost − π × worth of own injection)
// Each asset then decides alone. A unit that is off adds nothing, so one price bounds every pattern at once.

#include "core/scheduling/ac/priced_cut.h"

namespace mgs {
namespace {

/// Stands for a port's limit where it has none.
constexpr double boundlessKw = 1e9;

class PricedCut {
public:
    PricedCut(const StepFlows& flows, const Plant& plant, int step, const ProvenCut& cut)
        : site_(flows.site), plant_(plant), step_(step), cut_(cut), islands_(plant.islands(step)),
          lossPrice_(lossPriceOf(site_)), steadyWorth_(steadyKvarWorth(flows, step, cut.weights)) {
        for (const Port& port : plant.ports)
            if (holds(port.bus))
                traders_.push_back(traderOf(port));
        for (const Storage& store : site_.storage)
            if (store.capacityKwh <= 0)
                steadyWorth_ += inverterKvarWorth(store, step, cut.weights[flows.buses(store.bus)].imag());
    }

    /// The bound is concave in the price, and but for inverters, linear between the prices at which some asset changes
    /// its mind.
    double bestPriceFor(unsigned pattern) const {
        Values prices{0, cut_.flowPrice};
        const auto addKink = [&](double costPerKwh, double worth) {
            if (worth != 0 && (costPerKwh + lossPrice_) / worth > 0)
                prices.push_back((costPerKwh + lossPrice_) / worth);
        };
        for (const Trader& trader : traders_) {
            if (trader.terms.inKw > 0)
                addKink(trader.terms.inPrice, trader.worthPerKw);
            if (trader.terms.outKw > 0)
                addKink(trader.terms.outPrice, trader.worthPerKw);
        }
        for (const PlantUnit& unit : plant_.units)
            for (const std::vector<CostPoint>& points : unit.stretches)
                for (size_t at = 1; at < points.size(); ++at)
                    addKink(slopeBetween(points[at - 1], points[at]) + unit.extraRates[step_].perKwh,
                            cut_.weights[unit.bus].real());
        // The flow's own price is the best, but for rounding and for what the plant prices and the flow did not.
        double bestPrice = 0;
        double highest = -infinity;
        for (const double price : prices)
            if (const double cost = costOf(pattern, price, portsCostAt(price), unitCostsAt(price)); cost > highest) {
                highest = cost;
                bestPrice = price;
            }
        return bestPrice;
    }

    /// For an hour, from its parts at one price.
    double costOf(unsigned pattern, double price, double portsCost, const Values& unitCosts) const {
        double cost = portsCost + (price > 0 ? price * floorOf(pattern) : 0);
        for (int unit = 0; unit < countOf(unitCosts); ++unit)
            cost += Pattern{pattern}.isOn(unit) ? unitCosts[unit] : 0;
        return cost;
    }

    double portsCostAt(double price) const {
        double cost = -price * steadyWorth_;
        for (const Trader& trader : traders_) {
            const Terms& terms = trader.terms;
            const double paidPerKw = price * trader.worthPerKw - lossPrice_;
            const Interval raisingKw{terms.fixedKw, terms.fixedKw + terms.inKw};
            const Interval loweringKw{terms.fixedKw - std::min(terms.outKw, boundlessKw), terms.fixedKw};
            cost += std::min(
                trader.leastCost(raisingKw, terms.inPrice - paidPerKw, price) - terms.inPrice * terms.fixedKw,
                trader.leastCost(loweringKw, terms.outPrice - paidPerKw, price) - terms.outPrice * terms.fixedKw);
        }
        return cost;
    }

    /// Of each unit while it runs. Its cost is linear between the points of its curve.
    Values unitCostsAt(double price) const {
        Values costs;
        costs.reserve(plant_.units.size());
        for (const PlantUnit& unit : plant_.units)
            costs.push_back(holds(unit.bus) ? unitCostAt(unit, price) : 0);
        return costs;
    }

private:
    /// A port, and any reactive power that goes with it.
    struct Trader {
        Terms terms;
        double worthPerKw;
        double kvarWeight = 0; ///< Its size.
        double mostKvar = 0;   ///< In the direction that eases the cut.
        double kva = infinity;

        /// The least of slope × P − price × weight × Q, with P in a range and P² + Q² ≤ kVA². But for the range, that
        /// is where the circle's normal has this direction, or else at the corner where Q reaches its own limit.
        double leastCost(Interval rangeKw, double slope, double price) const {
            const double paidPerKvar = price * kvarWeight;
            double sizeKw = infinity;
            if (std::isfinite(kva))
                sizeKw = std::max(std::sqrt(kva * kva - mostKvar * mostKvar),
                                  slope == 0 ? 0 : kva * std::abs(slope) / std::hypot(slope, paidPerKvar));
            const double kw = std::clamp(slope > 0 ? -sizeKw : sizeKw, rangeKw.low, rangeKw.high);
            const double kvar = std::min(mostKvar, std::sqrt(std::max(0.0, kva * kva - kw * kw)));
            return slope * kw - paidPerKvar * kvar;
        }
    };

    bool holds(int bus) const { return islands_.ofBus[bus] == islands_.ofBus[cut_.bus]; }

    Trader traderOf(const Port& port) const {
        const Complex weight = cut_.weights[port.bus];
        Trader trader{port.terms[step_], worthAt(weight, Complex(1, kvarPerKwOf(site_, port, step_)))};
        const auto addInverter = [&](const auto& asset) {
            trader.kvarWeight = std::abs(weight.imag());
            trader.mostKvar = inverterKvarWorth(asset, step_, weight.imag() > 0 ? 1 : -1);
            trader.kva = asset.inverterKva.value_or(infinity);
        };
        if (port.role == Port::Role::Renewable)
            addInverter(site_.renewables[port.asset]);
        else if (port.role == Port::Role::StandIn)
            addInverter(site_.storage[port.asset]);
        return trader;
    }

    double unitCostAt(const PlantUnit& unit, double price) const {
        const Complex weight = cut_.weights[unit.bus];
        const double paidPerKw = price * weight.real() - lossPrice_;
        const double mostKw = std::max(unit.rules.availableKw[step_], unit.generator->minKw);
        double least = infinity;
        for (const std::vector<CostPoint>& points : unit.stretches)
            for (size_t at = 0; at < points.size(); ++at) {
                CostPoint point = points[at];
                if (point.kw > mostKw) {
                    if (at == 0 || points[at - 1].kw > mostKw)
                        break;
                    point = {mostKw, point.costPerHour - slopeBetween(points[at - 1], point) * (point.kw - mostKw)};
                }
                least = std::min(least, point.costPerHour + unit.extraRates[step_].at(point.kw) - paidPerKw * point.kw);
            }
        return least - price * mostKvarWorth(weight.imag(), unit.generator->minKvar, unit.generator->maxKvar);
    }

    /// That of the pattern's reference. With no generator running, the island may be dark, and inject nothing.
    double floorOf(unsigned pattern) const {
        bool hasRunningUnit = false;
        size_t first = cut_.floors.size();
        for (int unit = 0; unit < countOf(plant_.units); ++unit) {
            if (!Pattern{pattern}.isOn(unit) || !holds(plant_.units[unit].bus))
                continue;
            hasRunningUnit = true;
            for (size_t at = 0; at < first; ++at)
                if (cut_.floors[at].reference.asset == plant_.units[unit].asset &&
                    cut_.floors[at].reference.isGenerator())
                    first = at;
        }
        const double least = cut_.floors[std::min(first, cut_.floors.size() - 1)].least;
        return cut_.mayGoDark && !hasRunningUnit ? std::min(least, 0.0) : least;
    }

    const Case& site_;
    const Plant& plant_;
    const int step_;
    const ProvenCut& cut_;
    const Islands& islands_;
    const double lossPrice_;
    double steadyWorth_;
    std::vector<Trader> traders_;
};

} // namespace

void addPricedCut(const StepFlows& flows, const Plant& plant, int step, const ProvenCut& cut, unsigned aimedAt,
                  Values& costs) {
    const PricedCut priced(flows, plant, step, cut);
    const double price = priced.bestPriceFor(aimedAt);
    const double portsCost = priced.portsCostAt(price);
    const Values unitCosts = priced.unitCostsAt(price);
    for (unsigned pattern = 0; pattern < costs.size(); ++pattern)
        costs[pattern] += plant.hours * priced.costOf(pattern, price, portsCost, unitCosts);
}

} // namespace mgs
