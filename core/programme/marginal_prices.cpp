#include "core/programme/marginal_prices.h"

#include <array>

namespace mgs {

namespace {

constexpr double nearLimit = 1e-6;

/// Coefficients of the balance price π, the multipliers of the reserve's power and energy limits, and λ.
using Form = std::array<double, 4>;

} // namespace

/// Linear inequalities on those four.
class MarginalPrices::Conditions {
public:
    void require(const Form& form, Interval range) {
        if (std::isfinite(range.high))
            add(rows_, {form[0], form[1], form[2], form[3], 0, range.high});
        if (std::isfinite(range.low))
            add(rows_, {-form[0], -form[1], -form[2], -form[3], 0, -range.low});
    }

    /// By Fourier–Motzkin elimination. What rounding makes contradictory is passed over.
    Interval rangeOf(const Form& form) const {
        std::vector<Row> rows = rows_;
        add(rows, {form[0], form[1], form[2], form[3], -1, 0});
        add(rows, {-form[0], -form[1], -form[2], -form[3], 1, 0});
        std::vector<Row> rest;
        rest.reserve(rows.size());
        for (const int variable : {1, 2, 0, 3}) {
            rest.clear();
            for (const Row& upper : rows) {
                if (upper[variable] == 0)
                    rest.push_back(upper);
                for (size_t at = 0; upper[variable] > 0 && at < rows.size(); ++at)
                    if (const Row& lower = rows[at]; lower[variable] < 0)
                        add(rest, combine(upper, lower, variable));
            }
            rows.swap(rest);
        }
        Interval range;
        for (const Row& row : rows)
            if (row[4] > 0)
                range.high = std::min(range.high, row[5] / row[4]);
            else
                range.low = std::max(range.low, row[5] / row[4]);
        return range.low > range.high ? Interval{range.high, range.low} : range;
    }

    bool isUsed(int variable) const { return used_[variable]; }
    void leaveOut(int variable) { used_[variable] = false; }

private:
    /// The four coefficients, that of the quantity sought, and the upper bound.
    using Row = std::array<double, 6>;

    static Row combine(const Row& upper, const Row& lower, int variable) {
        Row sum{};
        for (size_t at = 0; at < sum.size(); ++at) {
            const double left = upper[at] / upper[variable];
            sum[at] = left - lower[at] / lower[variable];
            sum[at] = at < 5 && std::abs(sum[at]) < 1e-12 * std::abs(left) ? 0 : sum[at];
        }
        return sum;
    }

    void add(std::vector<Row>& rows, Row row) const {
        for (size_t variable = 0; variable < used_.size(); ++variable)
            row[variable] *= used_[variable] ? 1 : 0;
        if (std::all_of(row.begin(), row.end() - 1, [](double coefficient) { return coefficient == 0; }))
            return;
        const auto same = std::find_if(rows.begin(), rows.end(), [&](const Row& other) {
            return std::equal(row.begin(), row.end() - 1, other.begin());
        });
        if (same == rows.end())
            rows.push_back(row);
        else
            same->back() = std::min(same->back(), row.back());
    }

    std::vector<Row> rows_;
    std::array<bool, 4> used_{true, true, true, true};
};

/// More of a load that may be shed never costs more than shedding it.
double MarginalPrices::priceIn(int step, int island, Interval prices) const {
    double shedPrice = -infinity;
    bool allSheddable = true;
    for (const Port& port : plant_.ports)
        if (port.role == Port::Role::Load && plant_.islands(step).ofBus[port.bus] == island) {
            const Terms& terms = port.terms[step];
            allSheddable &= terms.inKw == -terms.fixedKw;
            shedPrice = std::max(shedPrice, terms.inPrice);
        }
    const double price = allSheddable && std::isfinite(shedPrice) ? std::min(prices.high, shedPrice) : prices.high;
    return std::isfinite(price)                             ? price
           : std::isfinite(std::max(prices.low, shedPrice)) ? std::max(prices.low, shedPrice)
                                                            : 0;
}

void MarginalPrices::add(const Move& move, const MeritOrder::Dispatch& dispatch) {
    const int step = countOf(steps_);
    const double penalty = plant_.reserve.shortfallPrice;
    const double roomKw = std::min(dispatch.energyRoomKw, dispatch.powerRoomKw);
    const auto multiplier = [&](double ownRoomKw) {
        return Interval{0, ownRoomKw < std::min(roomKw, 0.0) + nearLimit ? infinity : 0};
    };
    const bool isShort = std::isfinite(penalty) && roomKw < -nearLimit;
    const int island = dispatch.storeIsland;
    steps_.push_back({move,
                      dispatch.firmPrices[island],
                      dispatch.otherPrices[island],
                      multiplier(dispatch.energyRoomKw),
                      multiplier(dispatch.powerRoomKw),
                      {isShort ? penalty : 0, penalty},
                      island,
                      std::isfinite(penalty) && dispatch.capacityRoomKw < nearLimit ? penalty : 0});
    Values& prices = prices_.emplace_back(dispatch.firmPrices.size());
    for (int other = 0; other < countOf(prices); ++other)
        if (other != island)
            prices[other] = priceIn(step, other,
                                    {std::max(dispatch.firmPrices[other].low, dispatch.otherPrices[other].low),
                                     std::min(dispatch.firmPrices[other].high, dispatch.otherPrices[other].high)});
}

MarginalPrices::Conditions MarginalPrices::conditionsOf(int step) const {
    const Step& at = steps_[step];
    const Reservoir& store = plant_.store;
    Conditions conditions;
    if (at.powerReserve.high == 0)
        conditions.leaveOut(1);
    if (at.energyReserve.high == 0)
        conditions.leaveOut(2);
    conditions.require({1, 0, 0, 0}, at.other);
    conditions.require({1, -1, -1, 0}, at.firm);
    conditions.require({0, 1, 0, 0}, at.powerReserve);
    conditions.require({0, 0, 1, 0}, at.energyReserve);
    conditions.require({0, 1, 1, 0}, at.reserve);
    // The store gains nothing from more or less discharge, or charge. At a negative price it would gain from both at
    // once, which is ruled out, so an idle store is then asked only about discharging.
    const double netKw = at.move.netKw;
    const bool paidToTake =
        std::min(at.other.high, at.firm.high) < 0 || store.chargeEfficiency * store.dischargeEfficiency > 1;
    Interval discharging;
    Interval charging;
    if (netKw >= -nearLimit)
        discharging = {netKw > nearLimit ? store.wearPrice : -infinity,
                       netKw < store.mostDischargeKw[step] - nearLimit ? store.wearPrice : infinity};
    if (netKw <= (paidToTake ? -nearLimit : nearLimit))
        charging = {-netKw < store.mostChargeKw[step] - nearLimit ? 0 : -infinity, netKw < -nearLimit ? 0 : infinity};
    conditions.require({1, -1, 0, -1 / store.dischargeEfficiency}, discharging);
    conditions.require({1, -1, 0, -store.chargeEfficiency}, charging);
    return conditions;
}

/// Between its limits, the store has λ − Δ × kW per kWh × the energy multiplier = kept × the next step's λ.
std::vector<Values> MarginalPrices::finish() const {
    const Reservoir& store = plant_.store;
    const Form carried{0, 0, -plant_.hours * plant_.reserve.kwPerKwh, 1};
    const Form value{0, 0, 0, 1};
    const auto limitsAt = [&](int step) {
        const double floorKwh = std::max(store.leastKwh[step], step + 1 == plant_.steps ? store.finalKwh : 0);
        const double kwh = steps_[step].move.energyKwh;
        const double near = nearLimit + 1e-12 * kwh;
        return std::pair{kwh<floorKwh + near, kwh> store.ceilingKwh - near};
    };
    std::vector<Interval> fromLater(plant_.steps);
    Interval next{0, 0};
    for (int step = plant_.steps - 1; step >= 0; --step) {
        const auto [empty, full] = limitsAt(step);
        fromLater[step] = {full ? -infinity : store.retention * next.low,
                           empty ? infinity : store.retention * next.high};
        Conditions conditions = conditionsOf(step);
        conditions.require(carried, fromLater[step]);
        next = conditions.rangeOf(value);
    }
    std::vector<Values> prices = prices_;
    Interval fromEarlier;
    for (int step = 0; step < plant_.steps; ++step) {
        Conditions conditions = conditionsOf(step);
        conditions.require(carried, fromLater[step]);
        conditions.require(value, fromEarlier);
        const Step& at = steps_[step];
        const double share = plant_.reserve.neededKw[step] >= largestLossKw(plant_, step, at.move.pattern)
                                 ? plant_.reserve.perLoadKw[step]
                                 : 0;
        const Interval balance = conditions.rangeOf({1, 0, 0, 0});
        double price = priceIn(step, at.storeIsland, balance);
        if (share > 0 && (conditions.isUsed(1) || conditions.isUsed(2))) {
            const double whole = conditions.rangeOf({1, share, share, 0}).high;
            const Interval reserve = conditions.rangeOf({0, 1, 1, 0});
            price = price == balance.high && std::isfinite(whole)
                        ? whole
                        : price + share * (std::isfinite(reserve.high) ? reserve.high : reserve.low);
        }
        prices[step][at.storeIsland] = price;
        for (double& each : prices[step])
            each += share * at.capacityPrice + plant_.deliveryPrices[step];
        const auto [empty, full] = limitsAt(step);
        const Interval left = conditions.rangeOf(carried);
        fromEarlier = {empty ? -infinity : left.low / store.retention, full ? infinity : left.high / store.retention};
    }
    return prices;
}

} // namespace mgs
