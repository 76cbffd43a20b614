// All that ties a step to the others is the energy in the store before it and after it. So for a small change, the
// later steps can be replaced by what they would pay for a kWh more and charge for a kWh less, and the earlier ones
// likewise. One sweep back finds the first pair of prices for every step, and one forwards the second. With both, a
// step's own problem gives the cost of more load at each bus.
#include "core/programme/coupled_prices.h"

#include "core/model/stored_carriers.h"
#include "core/programme/step_problem.h"
#include "core/programme/tolerances.h"

namespace mgs {

namespace {

/// A probe is far above the rounding of a path, and far below the distance between two kinks. It is in kW or kWh.
constexpr double probeSize = 1e-4;
/// How much energy a step may trade with its neighbours. Any efficiency scales a probe to less.
constexpr double tradedKwh = 1e3 * probeSize;

class CoupledPrices {
public:
    CoupledPrices(const Case& site, const Plant& plant, const std::vector<Move>& moves)
        : site_(site), plant_(plant), moves_(moves), order_(plant), problem_(plant, order_) {}

    std::vector<Values> find() {
        std::vector<Interval> worthAfter(plant_.steps);
        Interval worth{0, 0}; // Energy is worth nothing after the horizon.
        for (int step = plant_.steps - 1; step >= 0; --step) {
            begin(step);
            worthAfter[step] = worth;
            const auto enterEnergyBefore = [&] { problem_.lp().setCoefficient(StepProblem::Energy, -1); };
            const Interval cost = marginalCosts({}, worth, enterEnergyBefore);
            worth = {-cost.high * plant_.store.retention, -cost.low * plant_.store.retention};
        }

        std::vector<Values> prices(site_.buses.size(), Values(plant_.steps));
        Interval worthBefore; // The initial energy is given.
        for (int step = 0; step < plant_.steps; ++step) {
            begin(step);
            const Islands& islands = plant_.islands(step);
            for (int bus = 0; bus < countOf(site_.buses); ++bus) {
                const int first = plant_.lines.empty() ? islands.buses[islands.ofBus[bus]].front() : bus;
                prices[bus][step] =
                    first == bus ? priceOfLoadAt(bus, worthBefore, worthAfter[step]) : prices[first][step];
            }
            const Interval cost = marginalCosts(worthBefore, {}, [&] { enterEnergyAfter(); });
            worthBefore = {isEmpty() ? -infinity : cost.low / plant_.store.retention,
                           isFull() ? infinity : cost.high / plant_.store.retention};
        }
        return prices;
    }

private:
    void begin(int step) {
        order_.beginStep(step);
        order_.commit(move().pattern);
    }
    const Move& move() const { return moves_[order_.step()]; }
    bool isFull() const { return move().energyKwh > plant_.store.ceilingKwh - probeSize / 10; }
    bool isEmpty() const {
        const int step = order_.step();
        const double leastKwh =
            std::max(plant_.store.leastKwh[step], step + 1 == plant_.steps ? plant_.store.finalKwh : 0);
        return move().energyKwh < leastKwh + probeSize / 10;
    }

    /// Makes the last column a kWh more in the store at the step's end.
    void enterEnergyAfter() {
        problem_.lp().setCoefficient(StepProblem::Energy, 1);
        if (problem_.storeHoldsReserve())
            problem_.lp().setCoefficient(StepProblem::EnergyLimit, -plant_.reserve.kwPerKwh);
    }

    /// The step about its move. It may sell energy to a neighbour at the low end of that one's worth, and buy at the
    /// high end. An infinite price bars that.
    void write(Interval worthBefore, Interval worthAfter) {
        const int step = order_.step();
        const Interval discharging{0, plant_.store.mostDischargeKw[step]};
        const Interval charging{-plant_.store.mostChargeKw[step], 0};
        const double netKw = move().netKw;
        problem_.write(move().branch, netKw < 0 ? charging : discharging, move().sustainedKw);
        if (std::abs(netKw) < probeSize)
            problem_.addStorePower(netKw < 0 ? Interval{0, std::min(tradedKwh, discharging.high)}
                                             : Interval{std::max(-tradedKwh, charging.low), 0});
        SmallLp& lp = problem_.lp();
        const double drawnKwh = plant_.drawnKwh(netKw) - plant_.drawnKwh(0);
        lp.limitRow(StepProblem::Energy, {drawnKwh, drawnKwh});

        const auto offer = [&](Interval changeKwh, double price, bool isAfter) {
            if (!std::isfinite(price))
                return;
            lp.addColumn(changeKwh, isAfter ? -price : price);
            if (isAfter)
                enterEnergyAfter();
            else
                lp.setCoefficient(StepProblem::Energy, -1);
        };
        offer({-tradedKwh, 0}, worthBefore.low, false);
        offer({0, tradedKwh}, worthBefore.high, false);
        offer({0, tradedKwh}, isFull() ? -infinity : worthAfter.low, true);
        offer({-tradedKwh, 0}, isEmpty() ? infinity : worthAfter.high, true);
    }

    /// The slope of the step's cost in the column that `enter` describes, a little to one side of zero. It is infinite
    /// if the step cannot go that way.
    double marginalCost(double side, Interval worthBefore, Interval worthAfter, const auto& enter) {
        write(worthBefore, worthAfter);
        const int probe = problem_.lp().addColumn({side * probeSize, side * probeSize}, 0);
        enter();
        return problem_.lp().solve() ? problem_.lp().marginalCost(probe) : side * infinity;
    }

    Interval marginalCosts(Interval worthBefore, Interval worthAfter, const auto& enter) {
        const double less = marginalCost(-1, worthBefore, worthAfter, enter);
        return {less, std::max(less, marginalCost(1, worthBefore, worthAfter, enter))};
    }

    /// The dearest shedding on the bus's island. It is infinite if some load there may not be shed, or there is none.
    double shedPriceAt(int bus) const {
        const Islands& islands = plant_.islands(order_.step());
        double price = -infinity;
        for (const Port& port : plant_.ports)
            if (port.role == Port::Role::Load && islands.ofBus[port.bus] == islands.ofBus[bus])
                price =
                    std::max(price, site_.loads[port.asset].sheddable ? port.terms[order_.step()].inPrice : infinity);
        return price == -infinity ? infinity : price;
    }

    /// More of a load that may be shed never costs more than shedding it. Where nothing could supply more, the price is
    /// what less would save.
    double priceOfLoadAt(int bus, Interval worthBefore, Interval worthAfter) {
        const int step = order_.step();
        const ReserveNeed& reserve = plant_.reserve;
        const bool isPower = isElectric(site_.buses[bus].carrier);
        const bool isSetByLoss = reserve.neededKw[step] < order_.neededKw();
        const double reserveKw = isPower && !isSetByLoss ? reserve.perLoadKw[step] : 0;
        const auto priceOf = [&](double side, double loadKw, double neededKw) {
            return marginalCost(side, worthBefore, worthAfter, [&] { problem_.makeLoadAt(bus, loadKw, neededKw); }) /
                   plant_.hours;
        };
        double price = priceOf(1, 1, reserveKw);
        // Load that is shed still asks for its reserve.
        if (const double shedPrice = shedPriceAt(bus); price > shedPrice) {
            const double reservePrice = reserveKw > 0 ? priceOf(1, 0, reserveKw) : 0;
            price = std::min(price, shedPrice + (std::isfinite(reservePrice) ? reservePrice : 0));
        }
        if (!std::isfinite(price))
            price = priceOf(-1, 1, reserveKw);
        if (!reserve.isHeadroom && reserve.allowsShortfall() && order_.spareKw() < nearLimitKw)
            price += reserveKw * reserve.shortfallPrice;
        const double deliveredKwh = isPower ? 1 : electricityPerKwhServed(site_, site_.buses[bus].id, step);
        return (std::isfinite(price) ? price : 0) + deliveredKwh * plant_.deliveryPrices[step];
    }

    const Case& site_;
    const Plant& plant_;
    const std::vector<Move>& moves_;
    MeritOrder order_;
    StepProblem problem_;
};

} // namespace

std::vector<Values> coupledPricesOf(const Case& site, const Plant& plant, const std::vector<Move>& moves) {
    return CoupledPrices(site, plant, moves).find();
}

} // namespace mgs
