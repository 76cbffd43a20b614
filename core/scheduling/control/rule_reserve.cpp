#include "core/scheduling/control/rule_reserve.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// A store that is further below its floor than this is not there by rounding.
constexpr double floorRoundingKwh = 1e-9;

bool asksForReserve(const Case& site, int step) {
    const bool coversLoad = site.reserve.rule == ReserveRule::Capacity && holdsReserve(site, step);
    return coversLoad || coversLargestLoss(site, step) || reserveAskedKw(site, step) > 0;
}

} // namespace

void RuleColumns::addGain(SiteBalance& balance, int store, int row, double factor) const {
    balance.addEffect(stores[store].makeUp, row, factor * storage[store].chargeEfficiency);
    balance.addEffect(stores[store].charge, row, factor * storage[store].chargeEfficiency);
    balance.addEffect(stores[store].discharge, row, -factor / storage[store].dischargeEfficiency);
}

RuleReserve::RuleReserve(const Case& site, SiteBalance& balance)
    : site_(site), balance_(balance), layout_(balance.layout()), paths_(reservePathsOf(site)) {
    for (const Bus& bus : site.buses)
        poolOfBus_.push_back(bus.carrier == reserveCarrierOf(site) ? 0 : -1);
    for (const ReservePath& path : paths_)
        if (poolOfBus_[path.behind] < 0)
            poolOfBus_[path.behind] = poolCount_++;
    for (int step = 0; step < site.time.steps && !isEverAsked_; ++step)
        isEverAsked_ = asksForReserve(site, step);
}

std::optional<int> RuleReserve::rowOf(int bus) const {
    return poolOfBus_[bus] >= 0 ? std::optional(firstRow_ + poolOfBus_[bus]) : std::nullopt;
}

/// The unused power of running generators and of connections; or under the capacity rule, all the capacity on line.
void RuleReserve::addSources(const Situation& now, const RuleColumns& columns) {
    const double usedCounts = isHeadroom() ? -1 : 0;
    for (int unit = 0; unit < countOf(site_.generators); ++unit)
        if (const std::optional<int> row = rowOf(layout_.units[unit])) {
            balance_.addEffect(balance_.columnsOf(unit).status, *row, site_.generators[unit].availableKw(now.step));
            balance_.addEffect(balance_.columnsOf(unit).output, *row, usedCounts);
        }
    for (const int index : now.grids) {
        const Grid& connection = site_.grids[index];
        const std::optional<int> row = rowOf(layout_.grids[index]);
        if (!row || !isConnected(site_, connection, now.step))
            continue;
        const double presetKw = presetExchangeKw(site_, connection, now.step).value_or(0);
        balance_.addConstant(*row, connection.maxImportKw + usedCounts * presetKw);
        balance_.addEffect(columns.grids[index].bought, *row, usedCounts);
        balance_.addEffect(columns.grids[index].sold, *row, -usedCounts);
    }
    for (const int index : now.renewables)
        if (const std::optional<int> row = rowOf(layout_.renewables[index]); row && !isHeadroom())
            balance_.addConstant(*row, site_.renewables[index].availableKw(now.step));
}

/// It holds the lesser of its unused power, and the power that its energy could sustain for the hold time.
void RuleReserve::addStore(const StoreOption& option, const RuleColumns& columns, int step) {
    const Storage& store = site_.storage[option.store];
    const std::optional<int> pool = rowOf(layout_.stores[option.store]);
    const double availability = store.availability.at(step);
    if (!pool || availability <= 0 || option.spareKwh < -floorRoundingKwh)
        return;
    const int held = balance_.addColumn(infinity);
    balance_.addEffect(held, *pool, availability);

    const int unused = balance_.addRow(store.maxDischargeKw);
    balance_.addEffect(held, unused, -1);
    balance_.addEffect(columns.stores[option.store].makeUp, unused, 1);
    balance_.addEffect(columns.stores[option.store].charge, unused, 1);
    balance_.addEffect(columns.stores[option.store].discharge, unused, -1);

    const double kwPerKwh = store.dischargeEfficiency / site_.reserve.holdHours;
    const int sustained = balance_.addRow(kwPerKwh * std::max(0.0, option.spareKwh));
    balance_.addEffect(held, sustained, -1);
    columns.addGain(balance_, option.store, sustained, kwPerKwh * site_.time.stepHours());
}

/// Its room is its rating this way, less what it delivers this way, and with what it could stop delivering the other.
void RuleReserve::addPath(const ReservePath& path, int step) {
    const Converter& converter = site_.converters[path.converter];
    const SiteBalance::UnitColumns& unit = balance_.columnsOf(countOf(site_.generators) + path.converter);
    const int passed = balance_.addColumn(infinity);
    balance_.addEffect(passed, firstRow_, 1);
    balance_.addEffect(passed, firstRow_ + poolOfBus_[path.behind], -1 / efficiencyOf(site_, path, step));

    const int room = balance_.addRow(0);
    balance_.addEffect(passed, room, -1);
    if (path.isReverse)
        balance_.addConstant(room, converter.availableReverseKw(step));
    else if (hasStatus(converter))
        balance_.addEffect(unit.status, room, converter.availableKw(step));
    else
        balance_.addConstant(room, converter.availableKw(step));
    if (isHeadroom()) {
        balance_.addEffect(unit.output, room, path.isReverse ? 1 : -1);
        balance_.addEffect(balance_.reverseColumnOf(path.converter), room, path.isReverse ? -1 : 1);
    }
}

int RuleReserve::addRows(const Situation& now, const RuleColumns& columns) {
    asked_ = SiteBalance::none;
    if (!isEverAsked_ || !asksForReserve(site_, now.step))
        return SiteBalance::none;
    firstRow_ = balance_.addRow(0);
    for (int pool = 1; pool < poolCount_; ++pool)
        balance_.addRow(0);
    askedKw_ = reserveAskedKw(site_, now.step) + (isHeadroom() ? 0 : electricDemandKw(site_, now.step));
    asked_ = balance_.addColumn(0);
    balance_.addEffect(asked_, firstRow_, -1);
    addSources(now, columns);
    if (isHeadroom())
        for (const StoreOption& option : now.stores)
            addStore(option, columns, now.step);
    for (const ReservePath& path : paths_)
        addPath(path, now.step);
    const int shortfall = balance_.addColumn(infinity);
    balance_.addEffect(shortfall, firstRow_, 1);
    return shortfall;
}

/// To cover the loss of a source, the others must hold its output. With its own headroom, that is its full rating.
void RuleReserve::askOfRunningUnits(const Situation& now) {
    if (asked_ == SiteBalance::none)
        return;
    double kw = askedKw_;
    if (coversLargestLoss(site_, now.step)) {
        for (int unit = 0; unit < countOf(site_.generators); ++unit)
            if (balance_.isRunning(unit) && poolOfBus_[layout_.units[unit]] == 0)
                kw = std::max(kw, site_.generators[unit].availableKw(now.step));
        for (const int index : now.grids)
            if (isConnected(site_, site_.grids[index], now.step) && poolOfBus_[layout_.grids[index]] == 0)
                kw = std::max(kw, site_.grids[index].maxImportKw);
    }
    balance_.fix(asked_, kw);
}

} // namespace mgs
