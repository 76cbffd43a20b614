#include "core/scheduling/explain/lifting.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// Shedding is made this many times dearer, which puts it beyond any cost of serving.
constexpr double dearSheddingFactor = 1000;
/// A lifted charging or reactive limit is this many times the peak load, so that it cannot bind.
constexpr double ampleLoadMultiple = 10;
constexpr double voltageWideningPu = 0.05;
/// Stands in for a rating of zero, which cannot be divided by.
constexpr double leastRenewableRatingKw = 1e-3;

/// More than all loads can ever ask for together. It is the measure by which limits are lifted.
double peakLoadKw(const Case& site) {
    double kw = 1;
    for (const Load& load : site.loads)
        kw += load.powerKw.peak();
    for (const FlexibleLoad& load : site.flexibleLoads)
        kw += load.mayMiss() ? load.size() : 0;
    return kw;
}

/// Those of the assets that the limit is lifted for.
template <class Asset>
std::vector<Asset*> namedIn(const Limit& limit, std::vector<Asset>& assets) {
    std::vector<Asset*> named;
    for (Asset& asset : assets)
        if (contains(limit.assets, asset.id))
            named.push_back(&asset);
    return named;
}

void liftCommitmentRule(Commitment& commitment, Cause cause, int step) {
    if (cause == Cause::Ramp) {
        commitment.rampUpKwPerHour.reset();
        commitment.rampDownKwPerHour.reset();
        commitment.startLimitKw.reset();
        commitment.stopLimitKw.reset();
    } else if (cause == Cause::LeastTimeOn) {
        commitment.minUpHours = 0;
    } else if (cause == Cause::LeastTimeOff) {
        commitment.minDownHours = 0;
    } else if (cause == Cause::LongestRun) {
        commitment.maxUpHours.reset();
    } else if (cause == Cause::Pin) {
        // Pins count steps from 1.
        std::erase_if(commitment.pins,
                      [&](const Pin& pin) { return pin.fromStep <= step + 1 && step + 1 <= pin.toStep; });
    }
}

/// More room, already full, with the floor and the final charge at the kWh where they were.
void addEnergy(Storage& store, double kwh) {
    const double oldShare = store.capacityKwh / (store.capacityKwh + kwh);
    store.finalSoc = store.finalSoc.value_or(store.initialSoc) * oldShare;
    store.minSoc *= oldShare;
    store.maxSoc = std::lerp(1.0, store.maxSoc, oldShare);
    store.initialSoc = std::lerp(1.0, store.initialSoc, oldShare);
    store.capacityKwh += kwh;
}

/// Generators and converters are doubled. Any other source gains the peak load, which a renewable has only in this
/// step.
void addCapacity(Case& site, const Limit& limit, int step) {
    const double extraKw = peakLoadKw(site);
    for (Generator* unit : namedIn(limit, site.generators)) {
        if (!unit->costCurve.empty())
            unit->costCurve.push_back({2 * unit->maxKw, 2 * unit->costCurve.back().costPerHour});
        unit->maxKw *= 2;
    }
    for (Converter* converter : namedIn(limit, site.converters)) {
        converter->maxKw *= 2;
        if (converter->maxReverseKw)
            *converter->maxReverseKw *= 2;
    }
    for (Storage* store : namedIn(limit, site.storage))
        store->maxDischargeKw += extraKw;
    for (Renewable* source : namedIn(limit, site.renewables)) {
        Values availability = source->availability.expand(site.time.steps);
        availability[step] += extraKw / std::max(source->maxKw, leastRenewableRatingKw);
        source->availability = Series(std::move(availability));
        source->curtailable = true;
    }
    for (Grid* connection : namedIn(limit, site.grids)) {
        connection->maxImportKw += extraKw;
        connection->scheduledImportKw.reset();
        if (site.settings.exchangePolicy == ExchangePolicy::PresetActive)
            site.settings.exchangePolicy = ExchangePolicy::Free;
    }
}

/// A policy of islanding counts as an outage of the grid.
void endOutages(Case& site, const Limit& limit) {
    forEachKind([&](FallibleKind auto kind) {
        for (auto* asset : namedIn(limit, site.*kind.assets))
            asset->availability = 1;
    });
    if (site.settings.exchangePolicy == ExchangePolicy::Island && !namedIn(limit, site.grids).empty())
        site.settings.exchangePolicy = ExchangePolicy::Free;
}

/// Load is shed by the loads themselves, and by the generators that stand for blocks of unserved energy.
void makeSheddingDear(Case& site) {
    for (Load& load : site.loads)
        load.shedCostPerKwh = dearSheddingFactor * std::max(load.shedCostPerKwh, 1.0);
    for (FlexibleLoad& load : site.flexibleLoads)
        load.shedCostPerKwh = dearSheddingFactor * std::max(load.shedCostPerKwh, 1.0);
    for (Generator& block : site.generators)
        if (!isEquipment(block) && block.costCurve.empty())
            block.costPerKwh = dearSheddingFactor * std::max(block.costPerKwh, 1.0);
}

void widenReactiveRanges(Case& site) {
    const double kvar = ampleLoadMultiple * peakLoadKw(site);
    forEachKind([&](SourcePlantKind auto kind) {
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

/// A minimum output does no harm where what is not wanted may be dumped for free. A limit that names no unit is about
/// electricity.
void allowDumping(Case& site, const Limit& limit) {
    bool concernsElectricity = limit.assets.empty();
    for (const Generator& unit : unitsOf(site)) {
        if (!contains(limit.assets, unit.id))
            continue;
        if (isElectric(site, unit.bus))
            concernsElectricity = true;
        else
            site.buses[indexOfId(site.buses, unit.bus)].spillCostPerKwh = 0;
    }
    if (concernsElectricity)
        site.settings.spillCostPerKwh = 0;
}

/// Gives a fleet's sessions the power that its changed rules allow. What each still needs stays as it was.
void repowerSessions(Instance& site, int load) {
    Time whole = site.time;
    whole.steps += site.skippedSteps + site.time.stepsIn(24);
    const ChargingSessions changed =
        sessionsWithin(sessionsOf(site.flexibleLoads[load], whole),
                       {site.skippedSteps, site.skippedSteps + site.time.steps}, {}, site.time.stepHours());
    for (size_t index = 0; index < std::min(changed.size(), site.sessions[load].size()); ++index)
        if (ChargingSession& session = site.sessions[load][index]; session.steps == changed[index].steps)
            session.mostKw = changed[index].mostKw;
}

/// Powers are doubled. A buffer gains room for twice the horizon's demand.
void liftLoadRule(FlexibleLoad& load, Cause cause, double horizonHours) {
    if (cause == Cause::ChargerPower) {
        for (SessionRule& rule : load.sessions)
            rule.kw *= 2;
    } else if (cause == Cause::DrawLimit) {
        load.maxKw = 2 * std::max(load.maxKw.value_or(0), load.size());
    } else if (cause == Cause::Unmanaged) {
        load.managed = true;
    } else {
        load.storageKwh = load.storageKwh.value_or(0) + 2 * load.size() * horizonHours;
    }
}

} // namespace

std::string keyOf(Cause cause) {
    // In the order of the enumeration.
    static const std::vector<std::string> keys{
        "capacity",        "ramp",   "min_output", "min_up",  "min_down",   "run_limit", "empty_store", "saved_energy",
        "charge_limit",    "outage", "pin",        "fuel",    "line",       "voltage",   "reactive",    "reserve",
        "renewable_share", "cost",   "vent",       "charger", "draw_limit", "unmanaged", "buffer"};
    return keys[static_cast<size_t>(cause)];
}

void lift(Case& site, const Limit& limit, int step) {
    switch (limit.cause) {
    case Cause::Capacity: addCapacity(site, limit, step); break;
    case Cause::Ramp:
    case Cause::LeastTimeOn:
    case Cause::LeastTimeOff:
    case Cause::LongestRun:
    case Cause::Pin:
        for (Generator* unit : namedIn(limit, site.generators))
            liftCommitmentRule(unit->commitment, limit.cause, step);
        for (Converter* converter : namedIn(limit, site.converters))
            liftCommitmentRule(converter->commitment, limit.cause, step);
        break;
    case Cause::LeastOutput: allowDumping(site, limit); break;
    case Cause::EmptyStore:
    case Cause::SavedEnergy:
        for (Storage* store : namedIn(limit, site.storage))
            addEnergy(*store, peakLoadKw(site) * site.time.hours());
        break;
    case Cause::ChargeLimit:
        for (Storage* store : namedIn(limit, site.storage))
            store->maxChargeKw += ampleLoadMultiple * peakLoadKw(site);
        break;
    case Cause::Outage: endOutages(site, limit); break;
    case Cause::Fuel:
        for (Fuel& fuel : site.fuels)
            fuel.tank.reset();
        break;
    case Cause::Line:
        for (Line* line : namedIn(limit, site.lines))
            line->limitKva.reset();
        break;
    case Cause::Voltage:
        for (Bus& bus : site.buses) {
            bus.minVoltagePu -= voltageWideningPu;
            bus.maxVoltagePu += voltageWideningPu;
        }
        break;
    case Cause::Reactive: widenReactiveRanges(site); break;
    case Cause::Reserve: site.reserve = {}; break;
    case Cause::RenewableShare: site.settings.minRenewableShare = 0; break;
    case Cause::Cost: makeSheddingDear(site); break;
    case Cause::Vent:
        for (Bus* bus : namedIn(limit, site.buses))
            bus->spillCostPerKwh = 0;
        break;
    case Cause::ChargerPower:
    case Cause::DrawLimit:
    case Cause::Unmanaged:
    case Cause::Buffer:
        for (FlexibleLoad* load : namedIn(limit, site.flexibleLoads))
            liftLoadRule(*load, limit.cause, site.time.hours());
        break;
    }
}

void lift(Instance& site, const Limit& limit, int step) {
    const std::vector<FlexibleLoad> before = site.flexibleLoads;
    lift(static_cast<Case&>(site), limit, step);
    if (limit.cause == Cause::EmptyStore || limit.cause == Cause::SavedEnergy)
        site.mostFinalKwh.clear();
    for (int index = 0; index < countOf(before); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        if (!contains(limit.assets, load.id) || load == before[index])
            continue;
        // Half of a buffer's new room lies below its level, and half above.
        const double raisedKwh = (load.storageKwh.value_or(0) - before[index].storageKwh.value_or(0)) / 2;
        site.buffers[index].initialKwh += raisedKwh;
        site.buffers[index].finalKwh += raisedKwh;
        repowerSessions(site, index);
    }
}

} // namespace mgs
