#include "core/scheduling/explain/lifting.h"

#include "core/model/quantities.h"

namespace mgs {
namespace {

constexpr double penaltyFactor = 1000;

double peakLoadKw(const Case& site) {
    double kw = 1;
    for (const Load& load : site.loads)
        kw += load.powerKw.peak();
    return kw;
}

void liftUnit(Generator& unit, Cause cause, int step) {
    if (cause == Cause::Capacity) {
        if (!unit.costCurve.empty())
            unit.costCurve.push_back({2 * unit.maxKw, 2 * unit.costCurve.back().costPerHour});
        unit.maxKw *= 2;
    } else if (cause == Cause::Ramp) {
        unit.commitment.rampUpKwPerHour = unit.commitment.rampDownKwPerHour = unit.commitment.startLimitKw =
            unit.commitment.stopLimitKw = std::nullopt;
    } else if (cause == Cause::LeastTimeOn) {
        unit.commitment.minUpHours = 0;
    } else if (cause == Cause::LeastTimeOff) {
        unit.commitment.minDownHours = 0;
    } else if (cause == Cause::LongestRun) {
        unit.commitment.maxUpHours.reset();
    } else if (cause == Cause::Pin) {
        std::erase_if(unit.commitment.pins,
                      [&](const Pin& pin) { return pin.fromStep <= step + 1 && step + 1 <= pin.toStep; });
    }
}

/// More room, already full, with the floor and the final charge where they were.
void addEnergy(Storage& store, double kwh) {
    const double kept = store.capacityKwh / (store.capacityKwh + kwh);
    store.finalSoc = store.finalSoc.value_or(store.initialSoc) * kept;
    store.minSoc *= kept;
    store.maxSoc = std::lerp(1.0, store.maxSoc, kept);
    store.initialSoc = std::lerp(1.0, store.initialSoc, kept);
    store.capacityKwh += kwh;
}

void liftAssets(Case& site, const Limit& limit, int step) {
    const auto each = [&](auto& assets, const auto& change) {
        for (auto& asset : assets)
            if (contains(limit.assets, asset.id))
                change(asset);
    };
    each(site.generators, [&](Generator& unit) { liftUnit(unit, limit.cause, step); });
    if (limit.cause == Cause::Outage)
        forEachKind(
            [&](FallibleKind auto kind) { each(site.*kind.assets, [](auto& asset) { asset.availability = 1; }); });
    if (limit.cause == Cause::Outage && site.settings.exchangePolicy == ExchangePolicy::Island)
        each(site.grids, [&](const Grid&) { site.settings.exchangePolicy = ExchangePolicy::Free; });
    if (limit.cause == Cause::EmptyStore || limit.cause == Cause::SavedEnergy)
        each(site.storage, [&](Storage& store) { addEnergy(store, peakLoadKw(site) * site.time.hours()); });
    if (limit.cause == Cause::ChargeLimit)
        each(site.storage, [&](Storage& store) { store.maxChargeKw += 10 * peakLoadKw(site); });
    if (limit.cause == Cause::Line)
        each(site.lines, [](Line& line) { line.limitKva.reset(); });
    if (limit.cause != Cause::Capacity)
        return;
    each(site.storage, [&](Storage& store) { store.maxDischargeKw += peakLoadKw(site); });
    each(site.renewables, [&](Renewable& source) {
        Values availability = source.availability.expand(site.time.steps);
        availability[step] += peakLoadKw(site) / std::max(source.maxKw, 1e-3);
        source.availability = Series(std::move(availability));
        source.curtailable = true;
    });
    each(site.grids, [&](Grid& connection) {
        connection.maxImportKw += peakLoadKw(site);
        connection.scheduledImportKw.reset();
        if (site.settings.exchangePolicy == ExchangePolicy::PresetActive)
            site.settings.exchangePolicy = ExchangePolicy::Free;
    });
}

void makeSheddingDear(Case& site) {
    for (Load& load : site.loads)
        load.shedCostPerKwh = penaltyFactor * std::max(load.shedCostPerKwh, 1.0);
    for (Generator& block : site.generators)
        if (!isEquipment(block) && block.costCurve.empty())
            block.costPerKwh = penaltyFactor * std::max(block.costPerKwh, 1.0);
}

void widenReactiveRanges(Case& site) {
    const double kvar = 10 * peakLoadKw(site);
    forEachKind([&](PlantKind auto kind) {
        for (auto& source : site.*kind.assets) {
            source.minKvar = std::min(source.minKvar, -kvar);
            source.maxKvar = std::max(source.maxKvar, kvar);
            if constexpr (requires { source.inverterKva; })
                source.inverterKva.reset();
        }
    });
    for (Grid& connection : site.grids)
        connection.maxKvar.reset();
    if (site.settings.exchangePolicy == ExchangePolicy::ZeroReactive)
        site.settings.exchangePolicy = ExchangePolicy::Free;
}

} // namespace

std::string keyOf(Cause cause) {
    static const std::vector<std::string> keys{
        "capacity",     "ramp",         "min_output",      "min_up", "min_down", "run_limit", "empty_store",
        "saved_energy", "charge_limit", "outage",          "pin",    "fuel",     "line",      "voltage",
        "reactive",     "reserve",      "renewable_share", "cost"};
    return keys[static_cast<size_t>(cause)];
}

void lift(Case& site, const Limit& limit, int step) {
    switch (limit.cause) {
    case Cause::LeastOutput: site.settings.spillCostPerKwh = 0; break;
    case Cause::Reserve: site.reserve = {}; break;
    case Cause::RenewableShare: site.settings.minRenewableShare = 0; break;
    case Cause::Fuel:
        for (Fuel& fuel : site.fuels)
            fuel.tank.reset();
        break;
    case Cause::Cost: makeSheddingDear(site); break;
    case Cause::Reactive: widenReactiveRanges(site); break;
    case Cause::Voltage:
        for (Bus& bus : site.buses) {
            bus.minVoltagePu -= 0.05;
            bus.maxVoltagePu += 0.05;
        }
        break;
    default: liftAssets(site, limit, step);
    }
}

} // namespace mgs
