#include "core/studies/kinds/share_changes.h"

#include "core/base/text.h"
#include "core/model/charging.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/model/synthetic.h"

namespace mgs {
namespace {

/// Less than this is missing from a share only through rounding.
constexpr double leastConvertedKw = 1e-9;
constexpr double leastAddedKw = 1e-6;

double sumOverSteps(const Case& site, const Series& series) {
    return sumOf(series.expand(site.time.steps));
}

/// Of electricity, in kW summed over the steps, like availableRenewableSum(). Only their ratio matters.
double demandSum(const Case& site) {
    double sum = 0;
    for (const Load& load : site.loads)
        sum += isElectric(site, load.bus) ? sumOverSteps(site, load.powerKw) : 0;
    for (const FlexibleLoad& load : site.flexibleLoads)
        sum += isElectric(site, load.bus) ? sumOf(usualDrawKw(load, site.time)) : 0;
    return sum;
}

double availableRenewableSum(const Case& site) {
    double sum = 0;
    for (const Renewable& source : site.renewables)
        sum += isElectric(site, source.bus) ? source.maxKw * availabilitySumOf(source, site) : 0;
    return sum;
}

/// Every cost and emission of running and of starting.
void scaleRunningCosts(Generator& unit, double factor) {
    for (double* cost :
         {&unit.costPerHour, &unit.costPerKwh, &unit.costPerKw2h, &unit.commitment.stopCost, &unit.emissionKgPerKwh})
        *cost *= factor;
    for (OptionalNumber* cost : {&unit.commitment.hotStartCost, &unit.commitment.coldExtraCost})
        if (*cost)
            **cost *= factor;
    for (CostPoint& point : unit.costCurve)
        point.costPerHour *= factor;
    for (FuelPoint& point : unit.fuelCurve)
        point.perHour *= factor;
    for (StartTier& tier : unit.commitment.startCosts)
        tier.cost *= factor;
}

/// Each set in turn becomes renewable, wholly or in part, until the share of rated capacity is reached. A converted
/// part keeps its limits and costs nothing to run.
void convertUnits(Case& site, const std::vector<std::string>& units, double share) {
    const Fleet fleet = fleetOf(site);
    double missingKw = share * fleet.totalKw() - fleet.renewableKw;
    const std::vector<std::string> sets = setsToConvert(site, units);
    site = withSetsApart(std::move(site));
    for (const std::string& id : sets) {
        Generator& unit = site.generators[indexOfId(site.generators, id)];
        const double convertedKw = std::min(missingKw, convertibleKw(unit));
        if (convertedKw <= leastConvertedKw)
            continue;
        const double unconvertedShare = 1 - convertedKw / convertibleKw(unit);
        missingKw -= convertedKw;
        scaleRunningCosts(unit, unconvertedShare);
        unit.renewableFraction = 1 - (1 - unit.renewableFraction) * unconvertedShare;
    }
}

/// That of the first electric load, or else the first electric bus.
std::string usualBusForPlant(const Case& site) {
    for (const Load& load : site.loads)
        if (isElectric(site, load.bus))
            return load.bus;
    for (const Bus& bus : site.buses)
        if (isElectric(bus.carrier))
            return bus.id;
    return site.buses.front().id;
}

std::string addedPlantName(Technology technology) {
    switch (technology) {
    case Technology::Wind: return phrase("Added wind");
    case Technology::Pv: return phrase("Added PV");
    default: return phrase("Added plant");
    }
}

/// By capacity:  share = (renewable kW + added kW) / (total kW + added kW)
/// By demand:    share = (available energy + added kW × the energy of each kW) / demand
double addedKwFor(double share, ShareMethod method, const Renewable& plant, const Case& site) {
    if (method == ShareMethod::AddByCapacity) {
        const Fleet fleet = fleetOf(site);
        return (share * fleet.totalKw() - fleet.renewableKw) / (1 - share);
    }
    return (share * demandSum(site) - availableRenewableSum(site)) / availabilitySumOf(plant, site);
}

void addStoreBeside(const Renewable& plant, const ShareStudy& study, Case& site) {
    const std::string name = unusedName(phrase("Added storage"), section("storage").ids(site));
    const double capacityKwh = study.storageHours * plant.maxKw;
    if (study.storageLike.empty()) {
        const int index = addAsset(site, section("storage"), plant.bus);
        Storage& store = site.storage[index];
        store.id = name;
        store.capacityKwh = capacityKwh;
        // It can take all of the plant's output, but never fills in under an hour.
        store.maxChargeKw = std::min(plant.maxKw, capacityKwh);
        store.maxDischargeKw = store.maxChargeKw;
    } else {
        Storage store = site.storage[indexOfId(site.storage, study.storageLike)];
        store.id = name;
        store.bus = plant.bus;
        store.resize(capacityKwh);
        site.storage.push_back(store);
    }
}

void addPlantForShare(Case& site, const ShareStudy& study, double share) {
    Renewable plant = addedPlantOf(study, site);
    const double kw = addedKwFor(share, study.method, plant, site);
    if (kw <= leastAddedKw)
        return;
    const double reactiveFactor = plant.maxKw > 0 ? kw / plant.maxKw : 0;
    plant.minKvar *= reactiveFactor;
    plant.maxKvar *= reactiveFactor;
    plant.maxKw = kw;
    site.renewables.push_back(plant);
    if (study.storageHours > 0)
        addStoreBeside(plant, study, site);
}

} // namespace

bool addsPlant(ShareMethod method) {
    return method == ShareMethod::AddByCapacity || method == ShareMethod::AddByDemand;
}

Renewable addedPlantOf(const ShareStudy& study, const Case& site) {
    Renewable plant;
    if (study.like.empty()) {
        plant.technology = study.technology;
        plant.availability = Series(syntheticAvailability(study.technology, site.time));
    } else {
        plant = site.renewables[indexOfId(site.renewables, study.like)];
        plant.inverterKva.reset();
    }
    plant.id = unusedName(addedPlantName(plant.technology), section("renewables").ids(site));
    if (!study.bus.empty())
        plant.bus = study.bus;
    else if (plant.bus.empty())
        plant.bus = usualBusForPlant(site);
    plant.curtailable = true;
    return plant;
}

double availabilitySumOf(const Renewable& plant, const Case& site) {
    return sumOverSteps(site, plant.availability);
}

double availableShareOfDemand(const Case& site) {
    return availableRenewableSum(site) / std::max(demandSum(site), 1e-9);
}

double convertibleKw(const Generator& unit) {
    return unit.countsAs == CountsAs::Conventional ? unit.maxKw * (1 - unit.renewableFraction) : 0;
}

std::vector<std::string> setsToConvert(const Case& site, const std::vector<std::string>& units) {
    std::vector<std::string> sets;
    for (const std::string& id : units) {
        const int index = indexOfId(site.generators, id);
        for (const std::string& set : index >= 0 ? setIdsOf(site.generators[index]) : std::vector{id})
            sets.push_back(set);
    }
    return sets;
}

Fleet fleetOf(const Case& site) {
    Fleet fleet;
    for (const Converter& converter : site.converters)
        if (kindOf(site, converter) == ConverterKind::Engine || kindOf(site, converter) == ConverterKind::FuelCell)
            fleet.conventionalKw +=
                converter.maxKw * std::min(1.0, shareRatesOf(site, converter).front().nonRenewable.perKwh);
    for (const Generator& unit : site.generators) {
        if (!isElectric(site, unit.bus))
            continue;
        fleet.conventionalKw += unit.count * convertibleKw(unit);
        fleet.renewableKw += unit.count * unit.maxKw * renewablePart(unit);
    }
    for (const Renewable& source : site.renewables)
        fleet.renewableKw += isElectric(site, source.bus) ? source.maxKw : 0;
    return fleet;
}

void applyShare(Case& site, const ShareStudy& study, double share) {
    switch (study.method) {
    case ShareMethod::Convert: convertUnits(site, study.units, share); break;
    case ShareMethod::AddByCapacity:
    case ShareMethod::AddByDemand: addPlantForShare(site, study, share); break;
    case ShareMethod::Require: site.settings.minRenewableShare = share; break;
    case ShareMethod::Design: site.limits.minRenewableShare = share; break;
    }
}

} // namespace mgs
