// The programme keeps limits of the form |Σ factor × injection| ≤ limit, with a factor for each bus. A cut is written
// as one of those:
// - Each unit, port and store stands on a bus of its own, so that each has its own factor.
// - One more port takes the losses, for free.
// - Another injects 1 kW in every step, so that its factor is a constant. That brings the lower limit to the cut's
//   floor, and leaves the upper one out of reach.
// The programme has no reactive power, so each source's is counted at whichever end of its range eases the cut most.

#include "core/scheduling/ac/cut_plant.h"

#include "core/formulation/scale.h"

namespace mgs {
namespace {

/// A cut that another reference all but cancels has factors far above 1. It would say little, and swamp the digits.
constexpr double largestCutFactor = 100;
/// Two rows whose factors are this near would make the simplex method divide by their difference.
constexpr double alikeCutFactors = 1e-5;

/// No step's sources inject more than this between them, so no more is taken either.
double mostSupplyKw(const Case& site) {
    const Scale scale(site);
    double kw = 1;
    for (const Generator& unit : site.generators)
        kw += scale.mostKw(unit);
    for (const Renewable& source : site.renewables)
        kw += source.maxKw;
    for (const Storage& store : site.storage)
        kw += scale.mostDischargeKw(store);
    for (const Grid& connection : site.grids)
        kw += scale.mostImportKw(connection);
    return kw;
}

class CutPlantWriter {
public:
    CutPlantWriter(FlowSearch& shared, const Schedule* statuses)
        : shared_(shared), site_(shared.site), statuses_(statuses),
          plant_(acPlantOf(site_, shared.search.budget.gap, {.stores = Decoupling::Stores::MergedWithWaste})),
          units_(countOf(plant_.units)), mostSupplyKw_(mostSupplyKw(site_)) {}

    Plant write(bool keepsLossCaps) {
        limitInverters();
        if (statuses_ != nullptr)
            holdStatuses();
        for (int item = 0; item < units_ + countOf(plant_.ports); ++item)
            busOfItem_.push_back(plant_.busOfItem(item));
        busOfItem_.push_back(plant_.store.bus);
        plant_.linesAtRisk.resize(plant_.steps);
        for (int step = 0; step < plant_.steps; ++step) {
            rowsOfStep_.clear();
            if (!keepsLossCaps || std::isinf(shared_.plannedLossCapKw(step)))
                for (const FlowSearch::KnownCut& known : shared_.cutsOf(step))
                    addCut(step, known);
        }
        separateItems();
        addLossPorts(keepsLossCaps);
        return std::move(plant_);
    }

private:
    /// Σ factor × injection + Σ status term × status ≥ least
    struct Row {
        Values factors;
        Values statusTerms;
        double least = 0;
    };

    int storeItem() const { return countOf(busOfItem_) - 1; }
    int constantItem() const { return storeItem() + 1; }
    int lossItem() const { return storeItem() + 2; }

    void limitInverters() {
        for (Port& port : plant_.ports)
            if (port.role == Port::Role::Renewable)
                for (Terms& terms : port.terms)
                    terms.inKw = std::min(terms.inKw, inverterLimitKva(site_, site_.renewables[port.asset]));
        double storeKva = 0;
        for (const int index : workingStores(site_))
            storeKva += inverterLimitKva(site_, site_.storage[index]);
        for (Values* limitsKw : {&plant_.store.mostChargeKw, &plant_.store.mostDischargeKw})
            for (double& kw : *limitsKw)
                kw = std::min(kw, storeKva);
    }

    void holdStatuses() {
        for (PlantUnit& unit : plant_.units) {
            unit.isTwin = false;
            for (int step = 0; step < plant_.steps; ++step) {
                unit.rules.forcedOn[step] = statuses_->generators[unit.asset].isOn(step);
                unit.rules.forcedOff[step] = !statuses_->generators[unit.asset].isOn(step);
            }
        }
    }

    /// What the cut counts for reactive power that goes with no unit's status and no load's shedding.
    double kvarWorthBesideUnits(int step, const std::vector<Complex>& weights) const {
        double worth = steadyKvarWorth(shared_.flows, step, weights);
        for (const Renewable& source : site_.renewables)
            worth += inverterKvarWorth(source, step, weights[shared_.flows.buses(source.bus)].imag());
        for (const Storage& store : site_.storage)
            worth += inverterKvarWorth(store, step, weights[shared_.flows.buses(store.bus)].imag());
        return worth;
    }

    Row rowOf(int step, const ProvenCut& cut) const {
        Row row{Values(lossItem() + 1), Values(site_.generators.size()), -kvarWorthBesideUnits(step, cut.weights)};
        for (int item = 0; item <= storeItem(); ++item) {
            const bool isPort = item >= units_ && item < storeItem();
            const double kvarPerKw = isPort ? kvarPerKwOf(site_, plant_.ports[item - units_], step) : 0;
            row.factors[item] = worthAt(cut.weights[busOfItem_[item]], Complex(1, kvarPerKw));
        }
        for (const PlantUnit& unit : plant_.units)
            row.statusTerms[unit.asset] =
                mostKvarWorth(cut.weights[unit.bus].imag(), unit.generator->minKvar, unit.generator->maxKvar);
        return row;
    }

    /// The floor is that of the cut's own reference. It is lowered to another's by the status that would make that one
    /// the reference: an earlier source being on, or its own being off.
    static void addFloors(const ProvenCut& cut, Row& row) {
        const ProvenCut::Floor& own = cut.floors[cut.ownFloor];
        row.least += own.least;
        double lowestLater = own.least;
        for (int at = 0; at < countOf(cut.floors); ++at) {
            const ProvenCut::Floor& floor = cut.floors[at];
            if (at < cut.ownFloor)
                row.statusTerms[floor.reference.asset] += std::max(0.0, own.least - floor.least);
            else
                lowestLater = std::min(lowestLater, floor.least);
        }
        if (own.reference.isGenerator()) {
            row.least -= own.least - lowestLater;
            row.statusTerms[own.reference.asset] -= own.least - lowestLater;
        }
    }

    /// The programme's limits hold no statuses, but a status lies between output / most and output / least. So a term
    /// that eases the cut is counted in full for a unit that ran, and by its output for one that did not.
    void replaceStatuses(int step, const std::vector<bool>& running, Row& row) const {
        for (int item = 0; item < units_; ++item) {
            const PlantUnit& unit = plant_.units[item];
            const double term = row.statusTerms[unit.asset];
            if (statuses_ != nullptr || unit.rules.forcedOn[step] || unit.rules.forcedOff[step])
                row.least -= unit.rules.forcedOn[step] ? term : 0;
            else if (term < 0)
                row.factors[item] += unit.rules.availableKw[step] > 0 ? term / unit.rules.availableKw[step] : 0;
            else if (running[unit.asset] || unit.generator->minKw == 0)
                row.least -= term;
            else
                row.factors[item] += term / unit.generator->minKw;
        }
    }

    /// On a dark island nothing is injected, and all the load is shed. So a floor above zero is made to fall to zero as
    /// the loads are shed.
    void allowDarkness(int step, Row& row) const {
        const double wantedKw = electricDemandKw(site_, step);
        if (row.least <= 0)
            return;
        for (int port = 0; port < countOf(plant_.ports) && wantedKw > 0; ++port)
            if (plant_.ports[port].role == Port::Role::Load)
                row.factors[units_ + port] += row.least / wantedKw;
        row.least = 0;
    }

    /// Cuts of different patterns often come out alike. Notes a row that does not.
    bool addsToKnownRows(const Row& row) {
        const auto isNear = [](double one, double other) { return std::abs(one - other) < alikeCutFactors; };
        const bool isKnown = std::any_of(rowsOfStep_.begin(), rowsOfStep_.end(), [&](const Row& known) {
            return std::equal(row.factors.begin(), row.factors.end(), known.factors.begin(), isNear) &&
                   row.least < known.least + alikeCutFactors * mostSupplyKw_;
        });
        if (!isKnown)
            rowsOfStep_.push_back(row);
        return !isKnown;
    }

    void addCut(int step, const FlowSearch::KnownCut& known) {
        const ProvenCut& cut = known.cut;
        Row row = rowOf(step, cut);
        if (statuses_ != nullptr)
            row.least += cut.leastToPlanFor(*statuses_, step);
        else if (std::isfinite(cut.leastOfAll()))
            addFloors(cut, row);
        else
            return;
        if (!std::isfinite(row.least))
            return;
        replaceStatuses(step, known.running, row);
        if (cut.mayGoDark)
            allowDarkness(step, row);

        const double largestFactor = std::max(maxOf(row.factors), -minOf(row.factors));
        if (largestFactor > largestCutFactor || std::abs(row.least) > largestCutFactor * mostSupplyKw_)
            return;
        if (!addsToKnownRows(row))
            return;
        const double limitKw = 2 * largestFactor * mostSupplyKw_ + std::abs(row.least);
        row.factors[constantItem()] = -row.least - limitKw;
        plant_.linesAtRisk[step].push_back(countOf(plant_.lines));
        plant_.lines.push_back({limitKw, {}});
        plant_.lines.back().factors.push_back(std::move(row.factors));
    }

    void separateItems() {
        for (int item = 0; item < units_; ++item) {
            PlantUnit& unit = plant_.units[item];
            unit.isTwin = unit.isTwin && busOfItem_[item] == busOfItem_[item - 1];
            unit.bus = item;
        }
        for (int port = 0; port < countOf(plant_.ports); ++port)
            plant_.ports[port].bus = units_ + port;
        plant_.store.bus = storeItem();
        std::vector<int> items(lossItem() + 1);
        std::iota(items.begin(), items.end(), 0);
        plant_.layouts = {{std::vector<int>(items.size(), 0), {items}}};
        plant_.layoutOfStep.assign(plant_.steps, 0);
        // Every bus was an AC one, so every item holds reserve.
        plant_.reserve.poolOfBus.assign(items.size(), 0);
        // Dear power too may be worth sending to a port, for the sake of a cut.
        plant_.hasLoops = true;
    }

    void addLossPorts(bool keepsLossCaps) {
        const double pricePerKwh = lossPriceOf(site_);
        Port constant{Port::Role::StandIn, -1, constantItem(), false, std::vector<Terms>(plant_.steps, {.fixedKw = 1})};
        Port losses{Port::Role::StandIn, -1, lossItem()};
        for (int step = 0; step < plant_.steps; ++step) {
            const Interval rangeKw{shared_.prover.plainCut(step, 0, false).leastOfAll(),
                                   -shared_.prover.plainCut(step, 0, true).leastOfAll()};
            const double mostKw = std::min(rangeKw.high, keepsLossCaps ? shared_.plannedLossCapKw(step) : infinity);
            losses.terms.push_back({.fixedKw = -1,
                                    .inKw = std::max(0.0, -rangeKw.low),
                                    .inPrice = -pricePerKwh,
                                    .outKw = std::max(0.0, mostKw),
                                    .outPrice = -pricePerKwh});
        }
        plant_.ports.push_back(std::move(constant));
        plant_.ports.push_back(std::move(losses));
    }

    FlowSearch& shared_;
    const Instance& site_;
    const Schedule* statuses_;
    Plant plant_;
    const int units_;
    const double mostSupplyKw_;
    std::vector<int> busOfItem_; ///< In the case, of the units, the ports and the store.
    std::vector<Row> rowsOfStep_;
};

} // namespace

Plant plantWithCuts(FlowSearch& shared, bool keepsLossCaps, const Schedule* statuses) {
    return CutPlantWriter(shared, statuses).write(keepsLossCaps);
}

} // namespace mgs
