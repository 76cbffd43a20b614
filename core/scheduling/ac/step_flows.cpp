// One step of a case as an optimal power flow. The programme's plant already holds each asset's price and limits in
// each step, so the offers are read from that.

#include "core/scheduling/ac/step_flows.h"

#include "core/formulation/scale.h"

namespace mgs {
namespace {

/// Where energy is free, nothing else would settle the reactive power or what to curtail. So losses always cost this
/// share of the typical price.
constexpr double steadyingLossShare = 1e-4;
/// Limits that stand for "none" are cut to these multiples of the typical power.
constexpr double ampleKwFactor = 20;
constexpr double ampleKvarFactor = 4;
/// A narrower offer is no choice, as a share of the typical power.
constexpr double narrowestOfferShare = 1e-9;
/// An inverter keeps room for this much more than the active power that is planned for it.
constexpr double inverterRoomFactor = 1.001;
/// A store's prices stand this share of the typical price clear of the others'.
constexpr double clearShareOfPrice = 2e-3;
/// Losses can make a source's energy this much dearer by the time that it reaches a store.
constexpr double deliveredPriceFactor = 1.5;

double typicalKvaOf(const Case& site) {
    const Scale scale(site);
    double kva = 1;
    for (int step = 0; step < site.time.steps; ++step)
        kva = std::max(kva, electricDemandKw(site, step));
    double exportKw = 0;
    for (const Grid& connection : site.grids)
        exportKw += connection.maxExportKw;
    for (const FlexibleLoad& load : site.flexibleLoads)
        kva = std::max(kva, load.size());
    for (const Generator& unit : site.generators)
        kva = std::max({kva, unit.minKw, std::min(scale.mostKw(unit), exportKw) / ampleKwFactor});
    for (const Renewable& source : site.renewables)
        kva = std::max(kva, source.maxKw);
    for (const Storage& store : site.storage)
        kva = std::max(kva, scale.mostDischargeKw(store) / ampleKwFactor);
    return kva;
}

double dearestPriceOf(const PlantUnit& unit, int step) {
    double slope = 0;
    for (const std::vector<CostPoint>& points : unit.stretches)
        if (points.size() > 1)
            slope = std::max(slope, slopeBetween(points[points.size() - 2], points.back()));
    return slope + unit.extraRates[step].perKwh;
}

/// The least of the prices of losses, units and grids, or failing those, of anything else. Zeros do not count.
double typicalPriceOf(const Plant& plant, double lossPrice) {
    double firmPrice = lossPrice > 0 ? lossPrice : infinity;
    double otherPrice = infinity;
    for (const PlantUnit& unit : plant.units)
        if (const double price = std::abs(dearestPriceOf(unit, 0)); price > 0)
            firmPrice = std::min(firmPrice, price);
    for (const Port& port : plant.ports) {
        double mean = 0;
        for (const Terms& terms : port.terms)
            mean += std::abs(terms.inPrice) / plant.steps;
        double& least = port.firm ? firmPrice : otherPrice;
        if (mean > 0)
            least = std::min(least, mean);
    }
    return std::isfinite(firmPrice) ? firmPrice : std::isfinite(otherPrice) ? otherPrice : 1;
}

} // namespace

/// Writes an island's offers, and then their answer into the schedule.
class StepFlows::Island {
public:
    Island(StepFlows& owner, Schedule& schedule, int step, const Reference& reference, const StepTerms& terms)
        : owner_(owner), site_(owner.site), schedule_(schedule), step_(step), reference_(reference), terms_(terms),
          network_(owner.networkOf(step, reference.bus)),
          lossPrice_(lossPriceOf(site_) + steadyingLossShare * owner.typicalPrice_), market_{std::vector<Complex>(
                                                                                                 site_.buses.size()),
                                                                                             {},
                                                                                             reference.voltagePu,
                                                                                             owner.typicalKva_,
                                                                                             owner.typicalPrice_} {
        constexpr int usualOffers = 16;
        market_.offers.reserve(usualOffers);
        entries_.reserve(usualOffers);
    }

    bool dispatch(const std::function<void(const IslandFlow&)>& visit) {
        if (!reference_.isLive())
            return goDark();
        for (const PlantUnit& unit : owner_.plant_.units)
            if (holds(unit.bus))
                addUnit(unit);
        for (const Port& port : owner_.plant_.ports)
            if (holds(port.bus))
                addPort(port);
        for (int index = 0; index < countOf(site_.storage); ++index)
            addStore(index);
        for (int index = 0; index < countOf(site_.grids); ++index)
            addGridKvar(index);
        if (!reference_.isGrid() && !owner_.hasReactiveRanges)
            addKvar(reference_.bus, kvarOf(schedule_, reference_, step_), {});

        OptimalFlow flow = solveOptimalFlow(network_, market_);
        if (flow.converged) {
            enterPowers(flow);
            enterPrices(flow.prices.injection);
            const double lossesKw = enterFlows(flow.voltages);
            if (visit)
                visit({step_, reference_, std::move(flow.prices), lossesKw, flow.isFeasible});
        }
        return flow.isFeasible || (reference_.mayGoDark && goDark());
    }

private:
    /// Where an offer goes in the schedule.
    struct Entry {
        double* value;
        double sign;
    };

    bool holds(int bus) const { return network_.nodeOfBus[bus] >= 0; }

    /// Losses are the sum of all injections, so their price is added to that of each kW injected.
    void offer(int bus, Complex power, double most, double price, Entry entry) {
        if (most <= narrowestOfferShare * market_.typicalKva)
            return;
        market_.offers.push_back(
            {bus, power, std::min(most, ampleKwFactor * market_.typicalKva), price + lossPrice_ * power.real()});
        entries_.push_back(entry);
    }

    void addKvar(int bus, double& kvar, Interval range) {
        const double ampleKvar = ampleKvarFactor * market_.typicalKva;
        kvar = std::max(range.low, std::min(-ampleKvar, range.high));
        market_.fixed[bus] += Complex(0, kvar);
        offer(bus, Complex(0, 1), std::min(range.high, ampleKvar) - kvar, 0, {&kvar, 1});
    }

    /// An inverter's circle is replaced by a box inside it, which holds the active power that is planned. Returns the
    /// most active power.
    double addInverter(int bus, double& kvar, const auto& asset, double inService, double plannedKw) {
        const double kva = asset.inverterKva.value_or(infinity);
        const double wantedKvar = std::min(kva, inService * std::max(-asset.minKvar, asset.maxKvar));
        const double mostKw = std::max(std::min(kva, inverterRoomFactor * std::abs(plannedKw)),
                                       std::sqrt(kva * kva - wantedKvar * wantedKvar));
        const double mostKvar = std::isfinite(kva) ? std::sqrt(std::max(0.0, kva * kva - mostKw * mostKw)) : infinity;
        addKvar(bus, kvar,
                {std::max(inService * asset.minKvar, -mostKvar), std::min(inService * asset.maxKvar, mostKvar)});
        return mostKw;
    }

    void addUnit(const PlantUnit& unit) {
        GeneratorSchedule& plan = schedule_.generators[unit.asset];
        const double on = plan.on[step_];
        double& kw = plan.kw[step_];
        addKvar(unit.bus, plan.kvar[step_], {on * unit.generator->minKvar, on * unit.generator->maxKvar});
        const std::vector<CostPoint>& points =
            *std::find_if(unit.stretches.begin(), unit.stretches.end() - 1,
                          [&](const std::vector<CostPoint>& stretch) { return on * stretch.back().kw >= kw; });
        const Interval allowed = terms_.unitKw.empty() ? Interval{} : terms_.unitKw[unit.asset];
        const double leastKw = std::max(points.front().kw, allowed.low);
        const double mostKw = std::min(unit.rules.availableKw[step_], allowed.high);
        kw = on * leastKw;
        market_.fixed[unit.bus] += kw;
        for (size_t at = 1; at < points.size(); ++at)
            offer(unit.bus, 1, on * (std::min(points[at].kw, mostKw) - std::max(points[at - 1].kw, leastKw)),
                  slopeBetween(points[at - 1], points[at]) + unit.extraRates[step_].perKwh, {&kw, 1});
    }

    /// While the step is being solved, a grid's net import stands in its `importKw`.
    Entry entryOf(const Port& port) {
        switch (port.role) {
        case Port::Role::Load: return {&schedule_.loads[port.asset].servedKw[step_], -1};
        case Port::Role::Flexible: return {&schedule_.flexibleLoads[port.asset].servedKw[step_], -1};
        case Port::Role::Renewable: return {&schedule_.renewables[port.asset].kw[step_], 1};
        case Port::Role::Grid: return {&schedule_.grids[port.asset].importKw[step_], 1};
        case Port::Role::Spill: return {&schedule_.buses[port.asset].spillKw[step_], -1};
        case Port::Role::Reverse:
        case Port::Role::StandIn: break;
        }
        return {nullptr, 0};
    }

    void limitGrid(int index, Terms& terms) const {
        if (!terms_.gridKw.empty())
            terms.inKw = std::min(terms.inKw, terms_.gridKw[index].high);
        const bool paysToDoBoth = terms.inKw > 0 && terms.outKw > 0 && terms.outPrice > terms.inPrice;
        if (paysToDoBoth)
            (schedule_.grids[index].injectionKw(step_) < 0 ? terms.inKw : terms.outKw) = 0;
    }

    void addPort(const Port& port) {
        const Entry entry = entryOf(port);
        if (entry.value == nullptr)
            return;
        Terms terms = port.terms[step_];
        if (port.role == Port::Role::Grid)
            limitGrid(port.asset, terms);
        if (port.role == Port::Role::Renewable) {
            const Renewable& source = site_.renewables[port.asset];
            const double isAwake = source.availableKw(step_) > 0 ? 1 : 0;
            const double mostKw = addInverter(port.bus, schedule_.renewables[port.asset].kvar[step_], source, isAwake,
                                              std::max(terms.fixedKw, *entry.value));
            terms.inKw = std::min(terms.inKw, mostKw);
        }
        if (port.role == Port::Role::Load && terms.fixedKw == 0)
            market_.fixed[port.bus] -= Complex(0, reactiveDemandKvar(site_.loads[port.asset], step_));
        const Complex power(1, kvarPerKwOf(site_, port, step_));
        *entry.value = entry.sign * terms.fixedKw + 0.0;
        market_.fixed[port.bus] += terms.fixedKw * power;
        offer(port.bus, power, terms.inKw, terms.inPrice, entry);
        offer(port.bus, -power, terms.outKw, -terms.outPrice, {entry.value, -entry.sign});
    }

    /// While the step is being solved, its net discharge stands in its `dischargeKw`.
    void addStore(int index) {
        const Storage& store = site_.storage[index];
        const int bus = owner_.buses(store.bus);
        if (!holds(bus))
            return;
        StorageSchedule& plan = schedule_.storage[index];
        const StoreTerms& terms = terms_.stores[index];
        const double mostKw = addInverter(bus, plan.kvar[step_], store, store.availability.at(step_), terms.fixedKw);
        double& netKw = plan.dischargeKw[step_];
        netKw = std::clamp(terms.fixedKw, -mostKw, mostKw);
        market_.fixed[bus] += netKw;
        double roomAboveKw = mostKw - netKw;
        double roomBelowKw = mostKw + netKw;
        for (const StoreTerms::Change& change : terms.changes) {
            const double sign = change.kw > 0 ? 1 : -1;
            double& roomKw = change.kw > 0 ? roomAboveKw : roomBelowKw;
            offer(bus, sign, std::min(roomKw, std::abs(change.kw)), change.price, {&netKw, sign});
            roomKw -= std::abs(change.kw);
        }
    }

    void addGridKvar(int index) {
        const Grid& connection = site_.grids[index];
        const double limitKvar = reactiveLimitKvar(site_, connection, step_);
        if (const int bus = owner_.buses(connection.bus); holds(bus))
            addKvar(bus, schedule_.grids[index].kvar[step_], {-limitKvar, limitKvar});
    }

    static void splitNetPower(double& netKw, double& oppositeKw) {
        oppositeKw = std::max(0.0, -netKw);
        netKw = std::max(0.0, netKw);
    }

    void enterPowers(const OptimalFlow& flow) {
        for (size_t at = 0; at < entries_.size(); ++at)
            *entries_[at].value += entries_[at].sign * flow.taken[at];
        for (const Port& port : owner_.plant_.ports) {
            if (port.role == Port::Role::Load && holds(port.bus)) {
                LoadSchedule& plan = schedule_.loads[port.asset];
                plan.unservedKw[step_] = site_.loads[port.asset].powerKw.at(step_) - plan.servedKw[step_];
            }
            if (port.role == Port::Role::Grid && holds(port.bus))
                splitNetPower(schedule_.grids[port.asset].importKw[step_], schedule_.grids[port.asset].exportKw[step_]);
        }
        for (int index = 0; index < countOf(site_.storage); ++index)
            if (holds(owner_.buses(site_.storage[index].bus)))
                splitNetPower(schedule_.storage[index].dischargeKw[step_], schedule_.storage[index].chargeKw[step_]);
    }

    /// Returns the losses.
    double enterFlows(const std::vector<Complex>& voltages) {
        double lossesKw = 0;
        for (int node = 0; node < countOf(voltages); ++node) {
            schedule_.buses[network_.nodes[node].bus].voltagePu[step_] = std::sqrt(std::norm(voltages[node]));
            lossesKw += network_.nodes[node].shunt.real() * std::norm(voltages[node]);
        }
        for (const Network::LineEnd& end : network_.lineEnds) {
            LineSchedule& plan = schedule_.lines[end.line];
            const Complex power = powerInto(end, voltages);
            if (end.side == 0) {
                plan.kw[step_] = power.real();
                plan.kvar[step_] = power.imag();
            } else {
                plan.lossKw[step_] = plan.kw[step_] + power.real();
                lossesKw += plan.lossKw[step_];
            }
        }
        return lossesKw;
    }

    /// The cost of shedding the dearest load at a bus or, if it has none, on the island.
    double dearestSheddingAt(int bus) const {
        OptionalNumber atBus;
        OptionalNumber onIsland;
        for (const Port& port : owner_.plant_.ports) {
            if (port.role != Port::Role::Load || !holds(port.bus))
                continue;
            const double price = site_.loads[port.asset].sheddable ? port.terms[step_].inPrice : infinity;
            onIsland = std::max(price, onIsland.value_or(price));
            if (port.bus == bus)
                atBus = std::max(price, atBus.value_or(price));
        }
        return atBus.value_or(onIsland.value_or(infinity));
    }

    /// More load never costs more than shedding it, nor less where some is shed already, if only for want of reactive
    /// power.
    void enterPrices(const std::vector<Complex>& prices) {
        for (const Network::Node& node : network_.nodes)
            schedule_.buses[node.bus].pricePerKwh[step_] =
                std::min(prices[node.bus].real() - lossPrice_, dearestSheddingAt(node.bus));
        for (const Port& port : owner_.plant_.ports) {
            double& price = schedule_.buses[port.bus].pricePerKwh[step_];
            if (port.role == Port::Role::Load && holds(port.bus) && schedule_.loads[port.asset].unservedKw[step_] > 0)
                price = std::max(price, port.terms[step_].inPrice);
        }
    }

    /// Nothing is given or served. False if something must be.
    bool goDark() {
        bool isAllowed = true;
        for (const Port& port : owner_.plant_.ports) {
            if (const Entry entry = entryOf(port); entry.value != nullptr && holds(port.bus)) {
                const Terms& terms = port.terms[step_];
                isAllowed &= terms.fixedKw <= 0 && terms.fixedKw + terms.inKw >= 0;
                *entry.value = 0;
            }
        }
        forEachKind([&](SourcePlantKind auto kind) {
            const auto& sources = site_.*kind.assets;
            for (int index = 0; index < countOf(sources); ++index)
                if (holds(owner_.buses(sources[index].bus)))
                    for (const auto& array : (schedule_.*kind.plans)[index].arrays())
                        ((schedule_.*kind.plans)[index].*array.member)[step_] = 0;
        });
        entries_.clear();
        enterPowers({});
        enterFlows(std::vector<Complex>(network_.nodes.size()));
        for (const Network::Node& node : network_.nodes) {
            const double price = dearestSheddingAt(node.bus);
            schedule_.buses[node.bus].pricePerKwh[step_] = std::isfinite(price) ? price : 0;
        }
        return isAllowed;
    }

    StepFlows& owner_;
    const Instance& site_;
    Schedule& schedule_;
    const int step_;
    const Reference& reference_;
    const StepTerms& terms_;
    const Network& network_;
    const double lossPrice_;
    FlowMarket market_;
    std::vector<Entry> entries_; ///< For each offer.
};

StepFlows::StepFlows(const Instance& source, double gap, const Schedule* followed)
    : site(source), buses(source), hasReactiveRanges(statesReactiveRanges(source)),
      plant_(acPlantOf(source, gap, {.followed = followed})), typicalKva_(typicalKvaOf(source)),
      typicalPrice_(typicalPriceOf(plant_, lossPriceOf(source))) {}

const Network& StepFlows::networkOf(int step, int referenceBus) {
    return networks_.try_emplace({plant_.layoutOfStep[step], referenceBus}, site, step, referenceBus).first->second;
}

bool StepFlows::dispatch(Schedule& schedule, int step, const StepTerms& terms,
                         const std::function<void(const IslandFlow&)>& visit) {
    bool isFeasible = true;
    for (const Reference& reference : chooseReferences(site, plant_.islands(step), &schedule, step))
        isFeasible &= Island(*this, schedule, step, reference, terms).dispatch(visit);
    return isFeasible;
}

StepPrices StepFlows::pricesOf(int step) const {
    double cheapestSource = 0;
    double dearestSource = typicalPrice_;
    double cheapestShedding = infinity;
    double dearest = 0;
    for (const PlantUnit& unit : plant_.units)
        dearestSource = std::max(dearestSource, dearestPriceOf(unit, step));
    for (const Port& port : plant_.ports) {
        const Terms& terms = port.terms[step];
        if (port.role == Port::Role::Load) {
            cheapestShedding = std::min(cheapestShedding, terms.inPrice);
            dearest = std::max(dearest, terms.inPrice);
        } else if (port.role != Port::Role::StandIn) {
            cheapestSource = std::min(cheapestSource, terms.inPrice);
            dearestSource = std::max({dearestSource, terms.inPrice, terms.outPrice});
        }
    }
    const double aboveSources = deliveredPriceFactor * dearestSource;
    return {.belowEverySource = cheapestSource < 0 ? 2 * cheapestSource : clearShareOfPrice * typicalPrice_,
            .belowShedding = std::max(aboveSources, std::isfinite(cheapestShedding) ? cheapestShedding / 2 : 0),
            .aboveAll = 2 * std::max(aboveSources, dearest)};
}

} // namespace mgs
