#pragma once

// Inputs as the settings qualify them: plain readings of the case, with no scheduling rule in them.

#include "core/model/asset_kinds.h"
#include "core/model/carriers.h"

namespace mgs {

/// The exchange policy is about electricity, so a gas or heat main is left as it is.
inline bool isUnderPolicy(const Case& site, const Grid& connection, ExchangePolicy policy) {
    return site.settings.exchangePolicy == policy && isElectric(site, connection.bus);
}

inline bool isConnected(const Case& site, const Grid& connection, int step) {
    return !isUnderPolicy(site, connection, ExchangePolicy::Island) && connection.availability.at(step) > 0;
}

/// Import − export, where it is not a decision.
inline OptionalNumber presetExchangeKw(const Case& site, const Grid& connection, int step) {
    if (!isConnected(site, connection, step))
        return 0.0;
    if (connection.scheduledImportKw)
        return connection.scheduledImportKw->at(step);
    return isUnderPolicy(site, connection, ExchangePolicy::PresetActive) ? OptionalNumber(0.0) : std::nullopt;
}

inline double reactiveLimitKvar(const Case& site, const Grid& connection, int step) {
    const bool barred =
        !isConnected(site, connection, step) || site.settings.exchangePolicy == ExchangePolicy::ZeroReactive;
    return barred ? 0 : connection.maxKvar.value_or(infinity);
}

/// Whether an aggregator sells to the customers on this bus. It sells only electricity.
inline bool isResold(const Case& site, const std::string& bus) {
    return site.settings.marketPolicy == MarketPolicy::Aggregator && isElectric(site, bus);
}

inline double kvarPerKw(double powerFactor) {
    return std::tan(std::acos(powerFactor));
}

inline double reactiveDemandKvar(const Load& load, int step) {
    return load.reactiveKvar ? load.reactiveKvar->at(step) : load.powerKw.at(step) * kvarPerKw(load.powerFactor);
}

/// Of all the AC loads together.
inline double loadPowerFactor(const Case& site, int step) {
    double kw = 0;
    double kvar = 0;
    for (const Load& load : site.loads) {
        if (carrierOf(site, load.bus) != Carrier::Ac)
            continue;
        kw += load.powerKw.at(step);
        kvar += reactiveDemandKvar(load, step);
    }
    return kw > 0 ? kw / std::hypot(kw, kvar) : 1;
}

/// A rating in kVA binds only in the AC model.
inline double inverterLimitKva(const Case& site, const auto& asset) {
    return site.settings.network == NetworkModel::Ac ? asset.inverterKva.value_or(infinity) : infinity;
}

/// What a renewable or a store can give with no power flow to share out the reactive load.
inline double firmKw(const Case& site, const auto& asset, int step) {
    const double kva = inverterLimitKva(site, asset);
    return std::isfinite(kva) ? std::min(asset.availableKw(step), kva * loadPowerFactor(site, step))
                              : asset.availableKw(step);
}

/// For each kWh delivered: what is paid for wear, and the ageing that steers the schedule.
inline double wearPriceOf(const Storage& store) {
    return store.wearCostPerKwh + store.ageingPerKwh();
}

/// Of the loads of one carrier.
inline double demandKw(const Case& site, Carrier carrier, int step) {
    double total = 0;
    for (const Load& load : site.loads)
        total += carrierOf(site, load.bus) == carrier ? load.powerKw.at(step) : 0;
    return total;
}

/// Of the loads on AC and DC buses.
inline double electricDemandKw(const Case& site, int step) {
    const bool allCount = isAllElectric(site);
    double total = 0;
    for (const Load& load : site.loads)
        total += allCount || isElectric(site, load.bus) ? load.powerKw.at(step) : 0;
    return total;
}

inline double renewablePart(const Generator& unit) {
    return unit.countsAs == CountsAs::Conventional ? unit.renewableFraction
           : unit.countsAs == CountsAs::Renewable  ? 1
                                                   : 0;
}

/// Whether a pin holds the unit on or off in this step. A later pin overrides an earlier one.
inline std::optional<bool> pinnedState(const Commitment& commitment, int step) {
    std::optional<bool> state;
    for (const Pin& pin : commitment.pins)
        if (pin.fromStep <= step + 1 && step + 1 <= pin.toStep)
            state = pin.on;
    return state;
}

/// Whether some source that can hold an island's voltage has been given a reactive range.
inline bool statesReactiveRanges(const Case& site) {
    bool stated = false;
    forEachKind([&](SourcePlantKind auto kind) {
        for (const auto& source : site.*kind.assets)
            stated |= (source.minKvar != 0 || source.maxKvar != 0) && carrierOf(site, source.bus) == Carrier::Ac;
    });
    for (const Converter& converter : site.converters)
        stated |= (converter.minKvar != 0 || converter.maxKvar != 0) && acSideOf(site, converter);
    return stated;
}

/// Of each kW that this renewable has available.
inline double reserveShareOf(const Case& site, const Renewable& source) {
    if (!isElectric(site, source.bus))
        return 0;
    return source.technology == Technology::Pv     ? site.reserve.shareOfPv
           : source.technology == Technology::Wind ? site.reserve.shareOfWind
                                                   : 0;
}

inline bool holdsReserve(const Case& site, int step) {
    return site.reserve.required.at(step) > 0;
}

inline bool coversLargestLoss(const Case& site, int step) {
    return site.reserve.coverLargestLoss && holdsReserve(site, step);
}

/// By its shares and its fixed part.
inline double reserveAskedKw(const Case& site, int step) {
    double kw = site.reserve.shareOfLoad.at(step) * electricDemandKw(site, step) + site.reserve.kw.at(step);
    for (const Renewable& source : site.renewables)
        kw += reserveShareOf(site, source) * source.availableKw(step);
    return holdsReserve(site, step) ? kw : 0;
}

} // namespace mgs
