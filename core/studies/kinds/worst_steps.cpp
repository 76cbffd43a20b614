// Planning again after a fault in every step would take a solve for each. So each step is first given rough measures
// of harm, from the planned schedule alone, and only the steps that are worst by some measure are solved.
#include "core/studies/kinds/worst_steps.h"

#include "core/model/asset_kinds.h"
#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/model/units.h"
#include "core/studies/kinds/sudden_faults.h"

namespace mgs {

namespace {

double storedBeforeKwh(const Case& site, const Storage& store, const StorageSchedule& plan, int step) {
    return step > 0 ? plan.energyKwh[step - 1] : initialKwhOf(site, store, plan);
}

// What a source can give in the first step of a fault that comes without warning. Each kind of source has one of these,
// so a new kind does not compile until it has too.

/// A unit that was to be off cannot start in time, and one that is on is held by its ramp.
double suddenSupplyKw(const Case& site, const Generator& unit, const GeneratorSchedule& plan, int step) {
    if (!plan.isOn(step))
        return 0;
    if (!isEquipment(unit))
        return plan.kw[step];
    const Commitment& commitment = unit.commitment;
    const double rampKw = commitment.rampUpKwPerHour.value_or(infinity) * site.time.stepHours();
    const bool wasOn = step > 0 ? plan.isOn(step - 1) : commitment.initialOn;
    const double beforeKw = step > 0 ? plan.kw[step - 1] : commitment.initialKw.value_or(infinity);
    const double reachKw = wasOn ? beforeKw + rampKw : commitment.startLimitKw.value_or(std::max(unit.minKw, rampKw));
    return std::min(unit.availableKw(step), reachKw);
}

double suddenSupplyKw(const Case&, const Renewable& source, const RenewableSchedule&, int step) {
    return source.availableKw(step);
}

double suddenSupplyKw(const Case& site, const Storage& store, const StorageSchedule& plan, int step) {
    const double sustainedKw = deliverableKwh(store, storedBeforeKwh(site, store, plan, step)) / site.time.stepHours();
    return std::clamp(sustainedKw, 0.0, store.availableKw(step));
}

double suddenSupplyKw(const Case& site, const Grid& connection, const GridSchedule&, int step) {
    return isConnected(site, connection, step) ? connection.maxImportKw : 0;
}

/// Each converter that is ready passes what one of its sides has to spare to the other, as far as that lacks power.
void passThroughConverters(const Case& faulted, const Schedule& schedule, int step, const Islands& islands,
                           Values& missingKw) {
    const BusIndex buses(faulted);
    const auto pass = [&](const std::string& from, const std::string& to, double mostKw, double efficiency) {
        double& drawnKw = missingKw[islands.ofBus[buses(from)]];
        double& lackedKw = missingKw[islands.ofBus[buses(to)]];
        const double kw = std::max(0.0, std::min({mostKw, lackedKw, -drawnKw * efficiency}));
        drawnKw += kw / efficiency;
        lackedKw -= kw;
    };
    for (size_t index = 0; index < faulted.converters.size(); ++index) {
        const Converter& converter = faulted.converters[index];
        if (isElectric(faulted, converter.to) && (schedule.converters[index].isOn(step) || !hasStatus(converter)))
            pass(converter.from, converter.to, converter.availableKw(step), converter.efficiency.at(step));
        if (isElectric(faulted, converter.from) && converter.reverseEfficiency)
            pass(converter.to, converter.from, converter.availableReverseKw(step), *converter.reverseEfficiency);
    }
}

/// The planned electric load that the sources of each island could not carry through this step.
double droppedKw(const Case& faulted, const Schedule& schedule, int step) {
    const BusIndex buses(faulted);
    const Islands islands = findIslands(faulted, step);
    Values missingKw(islands.buses.size());
    for (size_t index = 0; index < faulted.loads.size(); ++index)
        missingKw[islands.ofBus[buses(faulted.loads[index].bus)]] += schedule.loads[index].servedKw[step];
    forEachKind([&](SourceKind auto kind) {
        const auto& sources = faulted.*kind.assets;
        for (size_t index = 0; index < sources.size(); ++index)
            missingKw[islands.ofBus[buses(sources[index].bus)]] -=
                suddenSupplyKw(faulted, sources[index], (schedule.*kind.plans)[index], step);
    });

    if (!faulted.converters.empty())
        passThroughConverters(faulted, schedule, step, islands, missingKw);

    // It is rounded to a tenth of a watt, so that the solver's noise does not decide between steps that are alike.
    double totalKw = 0;
    for (size_t island = 0; island < missingKw.size(); ++island)
        if (missingKw[island] > 1e-6 && isElectric(faulted.buses[islands.buses[island].front()].carrier))
            totalKw += missingKw[island];
    return std::round(1e4 * totalKw) * 1e-4;
}

/// The share of a kW on this bus that can serve the electric load.
double electricShareOf(const Case& site, const std::string& bus) {
    return isElectric(site, bus) ? 1 : backupShareOf(site, bus);
}

/// The demand that is left for the stores once every other source gives all that it can.
double netDemandKw(const Case& faulted, int step) {
    double kw = electricDemandKw(faulted, step);
    for (const Generator& unit : faulted.generators)
        if (isEquipment(unit) && isElectric(faulted, unit.bus))
            kw -= unit.availableKw(step);
    for (const Renewable& source : faulted.renewables)
        if (isElectric(faulted, source.bus))
            kw -= source.availableKw(step);
    for (const Converter& converter : faulted.converters)
        if (kindOf(faulted, converter) == ConverterKind::Engine)
            kw -= converter.availableKw(step);
    for (const Grid& connection : faulted.grids)
        if (isConnected(faulted, connection, step) && isElectric(faulted, connection.bus))
            kw -= connection.maxImportKw;
    return kw;
}

/// For a fault from each step: roughly the energy that could not be made up while it lasts. The stores may lack either
/// the power or the energy for that, so
///
///     shortfall = max(Σ net demand beyond the stores' power, Σ net demand − the energy that they hold)
Values shortfallsKwh(const Case& faulted, const Schedule& schedule, int faultSteps) {
    const double hours = faulted.time.stepHours();
    // These are running sums up to each step, so that the sum over a fault is a difference of two.
    Values neededKwh{0};
    Values beyondPowerKwh{0};
    for (int step = 0; step < schedule.steps; ++step) {
        const double neededKw = netDemandKw(faulted, step);
        double storeKw = 0;
        for (const Storage& store : faulted.storage)
            storeKw += electricShareOf(faulted, store.bus) * store.availableKw(step);
        neededKwh.push_back(neededKwh.back() + std::max(0.0, neededKw) * hours);
        beyondPowerKwh.push_back(beyondPowerKwh.back() + std::max(0.0, neededKw - storeKw) * hours);
    }

    Values shortfalls(schedule.steps);
    for (int step = 0; step < schedule.steps; ++step) {
        const int end = std::min(schedule.steps, step + faultSteps);
        double heldKwh = 0;
        for (size_t index = 0; index < faulted.storage.size(); ++index) {
            const Storage& store = faulted.storage[index];
            heldKwh += electricShareOf(faulted, store.bus) *
                       deliverableKwh(store, storedBeforeKwh(faulted, store, schedule.storage[index], step));
        }
        shortfalls[step] =
            std::max(beyondPowerKwh[end] - beyondPowerKwh[step], neededKwh[end] - neededKwh[step] - heldKwh);
    }
    return shortfalls;
}

// What an asset was planned to give, or a line to carry.

template <class Plan>
Values plannedOutputKw(const Plan& plan) {
    return plan.kw;
}

Values plannedOutputKw(const StorageSchedule& plan) {
    return plan.dischargeKw;
}

Values plannedOutputKw(const GridSchedule& plan) {
    return plan.importKw;
}

Values lostOutputKw(const Result& planned, const AssetName& asset) {
    Values kw(planned.schedule.steps);
    forEachKind([&](FallibleKind auto kind) {
        const int index = indexOfId(planned.inputs.*kind.assets, asset.id);
        if (asset.section == kind.key && index >= 0)
            kw = plannedOutputKw((planned.schedule.*kind.plans)[index]);
    });
    return kw;
}

/// By how much the month's highest import would rise in each step, if the grid had to make up these powers.
Values peakRisesKw(const Result& planned, const Values& lostKw) {
    Values kw(lostKw.size());
    for (const Span month : Calendar(planned.inputs.time).months())
        for (size_t grid = 0; grid < planned.inputs.grids.size(); ++grid) {
            if (!isElectric(planned.inputs, planned.inputs.grids[grid].bus))
                continue;
            const GridSchedule& connection = planned.schedule.grids[grid];
            const double peakKw =
                *std::max_element(connection.importKw.begin() + month.begin, connection.importKw.begin() + month.end);
            for (int step = month.begin; step < month.end; ++step)
                kw[step] = std::max(kw[step], connection.injectionKw(step) + lostKw[step] - peakKw);
        }
    return kw;
}

/// For each step: a measure of harm, and a second one that breaks ties.
using HarmByStep = std::vector<std::pair<double, double>>;

/// Adds the `count` steps of greatest harm, but for those that are there already.
void addMostHarmful(HarmByStep harm, int count, std::vector<int>& steps) {
    for (int taken = 0; taken < count; ++taken) {
        const auto most = std::max_element(harm.begin(), harm.end());
        const int step = static_cast<int>(most - harm.begin());
        if (!contains(steps, step))
            steps.push_back(step);
        most->first = -infinity;
    }
}

} // namespace

std::vector<int> worstStepsToLose(const Result& planned, const AssetName& asset, int steps) {
    Case faulted = planned.inputs;
    applyFault(faulted, {{asset}}, false);
    const Values lostKw = lostOutputKw(planned, asset);
    const Values shortfallKwh = shortfallsKwh(faulted, planned.schedule, steps);
    const Values peakRiseKw = peakRisesKw(planned, lostKw);

    HarmByStep shedAtOnce, shedInAll, outputLost, peakRaised;
    for (int step = 0; step < planned.schedule.steps; ++step) {
        const int end = std::min(planned.schedule.steps, step + steps);
        const double atOnceKwh = droppedKw(faulted, planned.schedule, step) * faulted.time.stepHours();
        const double lost = std::abs(std::accumulate(lostKw.begin() + step, lostKw.begin() + end, 0.0));
        shedAtOnce.emplace_back(atOnceKwh, lost);
        shedInAll.emplace_back(atOnceKwh + shortfallKwh[step], lost);
        outputLost.emplace_back(lost, 0);
        peakRaised.emplace_back(*std::max_element(peakRiseKw.begin() + step, peakRiseKw.begin() + end), lost);
    }

    std::vector<int> worst;
    addMostHarmful(shedAtOnce, 1, worst);
    // This is the roughest of the estimates, so it gets more tries.
    addMostHarmful(shedInAll, 3, worst);
    addMostHarmful(outputLost, 1, worst);
    addMostHarmful(peakRaised, 1, worst);
    return worst;
}

} // namespace mgs
