#include "core/programme/marginal_prices.h"

#include "core/programme/tolerances.h"

namespace mgs {

namespace {

constexpr PriceForm balancePriceForm{.balance = 1};
constexpr PriceForm reservePriceForm{.powerLimit = 1, .energyLimit = 1};
constexpr PriceForm storedValueForm{.storedEnergy = 1};

/// An energy within this of a limit is at the limit: the last digit that a schedule shows, and the rounding of a very
/// large store.
double nearLimitKwhAt(double energyKwh) {
    constexpr double lastDigitKwh = 1e-6;
    constexpr double roundingShare = 1e-12;
    return lastDigitKwh + roundingShare * energyKwh;
}

} // namespace

void MarginalPrices::add(const Move& move, const MeritOrder::Dispatch& dispatch) {
    const int step = countOf(steps_);
    const ReserveNeed& reserve = plant_.reserve;
    const int storeIsland = dispatch.storeIsland;
    // A limit binds if it has no room or, in a shortfall, if it is the one that falls shortest.
    const double leastRoomKw = std::min(dispatch.energyRoomKw, dispatch.powerRoomKw);
    const double bindingRoomKw = std::min(leastRoomKw, 0.0) + nearLimitKw;
    const bool lacksHeadroom = reserve.allowsShortfall() && leastRoomKw < -nearLimitKw;
    const bool lacksCapacity = reserve.allowsShortfall() && dispatch.capacityRoomKw < nearLimitKw;
    steps_.push_back({.move = move,
                      .storeIsland = storeIsland,
                      .firmPrices = dispatch.firmPrices[storeIsland],
                      .otherPrices = dispatch.otherPrices[storeIsland],
                      .energyLimitBinds = dispatch.energyRoomKw < bindingRoomKw,
                      .powerLimitBinds = dispatch.powerRoomKw < bindingRoomKw,
                      .reservePrice = {lacksHeadroom ? reserve.shortfallPrice : 0, reserve.shortfallPrice},
                      .capacityPrice = lacksCapacity ? reserve.shortfallPrice : 0});

    // Nothing ties the steps of the other islands together, so their prices are known at once.
    Values& prices = prices_.emplace_back(dispatch.firmPrices.size());
    for (int island = 0; island < countOf(prices); ++island) {
        if (island == storeIsland)
            continue;
        const Interval& firm = dispatch.firmPrices[island];
        const Interval& other = dispatch.otherPrices[island];
        const Interval suitsBoth{std::max(firm.low, other.low), std::min(firm.high, other.high)};
        prices[island] = priceOfMoreLoad(step, island, suitsBoth);
    }
}

/// The highest of the consistent prices, except that more of a load that may be shed never costs more than shedding it.
/// Where nothing could supply more, it is the highest price that is known.
double MarginalPrices::priceOfMoreLoad(int step, int island, Interval prices) const {
    double shedPrice = -infinity;
    bool allSheddable = true;
    for (const Port& port : plant_.ports) {
        if (port.role != Port::Role::Load || plant_.islands(step).ofBus[port.bus] != island)
            continue;
        const Terms& terms = port.terms[step];
        allSheddable &= terms.inKw == -terms.fixedKw;
        shedPrice = std::max(shedPrice, terms.inPrice);
    }
    const bool canShed = allSheddable && std::isfinite(shedPrice);
    const double highest = canShed ? std::min(prices.high, shedPrice) : prices.high;
    if (std::isfinite(highest))
        return highest;
    const double highestKnown = std::max(prices.low, shedPrice);
    return std::isfinite(highestKnown) ? highestKnown : 0;
}

/// The store must gain nothing from changing its power in any direction that is open to it. With μ_P for the reserve
/// that its power would give up,
///   a kW more of discharge gains   π − μ_P − λ / η_d − wear
///   a kW less of charge gains      π − μ_P − λ × η_c
void MarginalPrices::requireStoreToStay(int step, PriceConditions& conditions) const {
    const Step& at = steps_[step];
    const Reservoir& store = plant_.store;
    const double netKw = at.move.netKw;
    const bool discharges = netKw > nearLimitKw;
    const bool charges = netKw < -nearLimitKw;

    if (!charges) {
        const bool canDischargeMore = netKw < store.mostDischargeKw[step] - nearLimitKw;
        conditions.require({.balance = 1, .powerLimit = -1, .storedEnergy = -1 / store.dischargeEfficiency},
                           {discharges ? store.wearPrice : -infinity, canDischargeMore ? store.wearPrice : infinity});
    }
    // At a negative price the store would gain from charging and discharging at once, which is ruled out. No λ would
    // then meet both conditions, so an idle store is asked only about discharging.
    const bool gainsFromBoth =
        std::min(at.otherPrices.high, at.firmPrices.high) < 0 || store.chargeEfficiency * store.dischargeEfficiency > 1;
    if (netKw <= (gainsFromBoth ? -nearLimitKw : nearLimitKw)) {
        const bool canChargeMore = -netKw < store.mostChargeKw[step] - nearLimitKw;
        conditions.require({.balance = 1, .powerLimit = -1, .storedEnergy = -store.chargeEfficiency},
                           {canChargeMore ? 0 : -infinity, charges ? 0 : infinity});
    }
}

/// What one step's own dispatch requires. A firm item is paid π less the price of the reserve that it gives up.
PriceConditions MarginalPrices::conditionsOf(int step) const {
    const Step& at = steps_[step];
    PriceConditions conditions(at.powerLimitBinds, at.energyLimitBinds);
    conditions.require(balancePriceForm, at.otherPrices);
    conditions.require({.balance = 1, .powerLimit = -1, .energyLimit = -1}, at.firmPrices);
    conditions.require({.powerLimit = 1}, {0, infinity});
    conditions.require({.energyLimit = 1}, {0, infinity});
    conditions.require(reservePriceForm, at.reservePrice);
    requireStoreToStay(step, conditions);
    return conditions;
}

/// The part of a stored kWh's value that it carries into the next step: λ, less what it earns as reserve in this one.
///   λ − Δ × kW per kWh × μ_E = retention × the next step's λ
/// That holds between the store's limits. The left side may be more when the store is empty, and less when it is full.
PriceForm MarginalPrices::carriedValue() const {
    return {.energyLimit = -plant_.hours * plant_.reserve.kwPerKwh, .storedEnergy = 1};
}

bool MarginalPrices::endsEmpty(int step) const {
    const Reservoir& store = plant_.store;
    const double leastKwh = std::max(store.leastKwh[step], step + 1 == plant_.steps ? store.finalKwh : 0);
    const double energyKwh = steps_[step].move.energyKwh;
    return energyKwh < leastKwh + nearLimitKwhAt(energyKwh);
}

bool MarginalPrices::endsFull(int step) const {
    const double energyKwh = steps_[step].move.energyKwh;
    return energyKwh > plant_.store.ceilingKwh - nearLimitKwhAt(energyKwh);
}

/// The sweep back: for each step, the carried values that all the later steps allow.
std::vector<Interval> MarginalPrices::carriedValuesFromLater() const {
    const double retention = plant_.store.retention;
    std::vector<Interval> carried(plant_.steps);
    Interval nextValue{0, 0}; // Energy is worth nothing after the horizon.
    for (int step = plant_.steps - 1; step >= 0; --step) {
        carried[step] = {endsFull(step) ? -infinity : retention * nextValue.low,
                         endsEmpty(step) ? infinity : retention * nextValue.high};
        PriceConditions conditions = conditionsOf(step);
        conditions.require(carriedValue(), carried[step]);
        nextValue = conditions.rangeOf(storedValueForm);
    }
    return carried;
}

/// More load needs more reserve, unless it is the largest loss that sets the need.
double MarginalPrices::reservePerLoadKw(int step) const {
    const bool isSetByLoss = plant_.reserve.neededKw[step] < largestLossKw(plant_, step, steps_[step].move.pattern);
    return isSetByLoss ? 0 : plant_.reserve.perLoadKw[step];
}

/// π + the reserve for each kW of load × (μ_P + μ_E)
double MarginalPrices::priceOnStoreIsland(int step, const PriceConditions& conditions) const {
    const Interval balance = conditions.rangeOf(balancePriceForm);
    const double energyPrice = priceOfMoreLoad(step, steps_[step].storeIsland, balance);
    const double perLoadKw = reservePerLoadKw(step);
    if (perLoadKw <= 0 || !conditions.reserveBinds())
        return energyPrice;
    // The two prices need not be at their highest together, so the highest of their sum is taken where it applies.
    const double highestSum =
        conditions.rangeOf({.balance = 1, .powerLimit = perLoadKw, .energyLimit = perLoadKw}).high;
    if (energyPrice == balance.high && std::isfinite(highestSum))
        return highestSum;
    const Interval reserve = conditions.rangeOf(reservePriceForm);
    return energyPrice + perLoadKw * (std::isfinite(reserve.high) ? reserve.high : reserve.low);
}

/// The sweep forwards, in which each step also knows the values of λ that all the earlier steps allow.
std::vector<Values> MarginalPrices::finish() const {
    const double retention = plant_.store.retention;
    const std::vector<Interval> carriedFromLater = carriedValuesFromLater();
    std::vector<Values> prices = prices_;
    Interval valueFromEarlier;
    for (int step = 0; step < plant_.steps; ++step) {
        PriceConditions conditions = conditionsOf(step);
        conditions.require(carriedValue(), carriedFromLater[step]);
        conditions.require(storedValueForm, valueFromEarlier);

        prices[step][steps_[step].storeIsland] = priceOnStoreIsland(step, conditions);
        const double onEveryIsland = reservePerLoadKw(step) * steps_[step].capacityPrice + plant_.deliveryPrices[step];
        for (double& price : prices[step])
            price += onEveryIsland;

        const Interval carried = conditions.rangeOf(carriedValue());
        valueFromEarlier = {endsEmpty(step) ? -infinity : carried.low / retention,
                            endsFull(step) ? infinity : carried.high / retention};
    }
    return prices;
}

} // namespace mgs
