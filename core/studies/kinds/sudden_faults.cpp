#include "core/studies/kinds/sudden_faults.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/scheduling/control/replanning.h"
#include "core/scheduling/explain/counterfactual.h"

namespace mgs {

namespace {

std::vector<AssetName> assetsOf(const FaultStudy& study) {
    std::vector<AssetName> assets;
    for (const Fault& fault : study.faults)
        for (const AssetName& asset : fault.assets)
            if (!contains(assets, asset))
                assets.push_back(asset);
    return assets;
}

/// The load that running units, renewables, connections and stores could not carry through this step.
double droppedKw(const Case& without, const Schedule& schedule, int step) {
    const BusIndex buses(without);
    const Islands islands = findIslands(without, step);
    const double hours = without.time.stepHours();
    Values missingKw(islands.buses.size());
    const auto at = [&](const std::string& bus) -> double& { return missingKw[islands.ofBus[buses(bus)]]; };
    for (size_t index = 0; index < without.loads.size(); ++index)
        at(without.loads[index].bus) += schedule.loads[index].servedKw[step];
    for (size_t index = 0; index < without.generators.size(); ++index) {
        const Generator& unit = without.generators[index];
        const GeneratorSchedule& plan = schedule.generators[index];
        const double rampKw = unit.commitment.rampUpKwPerHour.value_or(infinity) * hours;
        const bool ran = step > 0 ? plan.isOn(step - 1) : unit.commitment.initialOn;
        const double reachKw =
            !ran ? unit.commitment.startLimitKw.value_or(std::max(unit.minKw, rampKw))
                 : (step > 0 ? plan.kw[step - 1] : unit.commitment.initialKw.value_or(infinity)) + rampKw;
        at(unit.bus) -= !plan.isOn(step)    ? 0
                        : isEquipment(unit) ? std::min(unit.availableKw(step), reachKw)
                                            : plan.kw[step];
    }
    for (const Renewable& source : without.renewables)
        at(source.bus) -= source.availableKw(step);
    for (const Grid& connection : without.grids)
        at(connection.bus) -= isConnected(without, connection, step) ? connection.maxImportKw : 0;
    for (size_t index = 0; index < without.storage.size(); ++index) {
        const Storage& store = without.storage[index];
        at(store.bus) -= std::clamp(deliverableKwh(store, step > 0 ? schedule.storage[index].energyKwh[step - 1]
                                                                   : store.initialSoc * store.capacityKwh) /
                                        hours,
                                    0.0, store.availableKw(step));
    }
    return std::accumulate(missingKw.begin(), missingKw.end(), 0.0,
                           [](double sum, double kw) { return sum + (kw > 1e-6 ? kw : 0); });
}

Result afterFault(const Result& planned, Case site, const Fault& fault, const SolveOptions& options) {
    const int step = fault.fromStep - 1;
    applyFault(site, fault, true);
    Result result = replanFrom(planned, site, step, options);
    // What was planned before the fault may leave too little time to fill the stores again.
    if (result.outcome == Outcome::Infeasible && !site.storage.empty()) {
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        result = replanFrom(planned, std::move(site), step, options);
        result.solverIssues.push_back(
            {Severity::Warning, phrase("The stores cannot regain their final state of charge, so that is not asked of "
                                       "them, and its cost is left out.")});
    }
    if (result.isWhole())
        result.details =
            compactJson({{"step", step},
                         {"dropped_kw", std::max(0.0, shedKw(result.inputs, result.schedule, step) -
                                                          shedKw(planned.inputs, planned.schedule, step))}});
    return result;
}

/// The costliest of these faults. One beyond the horizon, as in the trial of an estimate, never comes.
Result withoutWarning(const Case& site, const SolveOptions& options,
                      const std::function<std::vector<Fault>(const Result&)>& faultsOf) {
    const Stopwatch clock;
    Result planned = solve(site, {options.threads, options.shouldStop, options.onProgress, false});
    std::optional<Result> worst;
    for (const Fault& fault : planned.isWhole() ? faultsOf(planned) : std::vector<Fault>())
        if (std::max(fault.fromStep, fault.toStep) <= site.time.steps && (!worst || worst->isWhole()))
            if (Result result = afterFault(planned, site, fault, options);
                !worst || !result.isWhole() || result.objective > worst->objective + 1e-6)
                worst = std::move(result);
    Result result = std::move(worst).value_or(std::move(planned));
    result.seconds = clock.seconds();
    return result;
}

/// For a fault from each step: roughly the energy that everything else, stores too, could not make up while it lasts.
Values shortfallsKwh(const Case& without, const Schedule& schedule, int steps) {
    const double hours = without.time.stepHours();
    Values missingKwh{0};
    Values beyondStoresKwh{0};
    for (int step = 0; step < schedule.steps; ++step) {
        double kw = demandKw(without, step);
        double storeKw = 0;
        for (const Generator& unit : without.generators)
            kw -= isEquipment(unit) ? unit.availableKw(step) : 0;
        for (const Renewable& source : without.renewables)
            kw -= source.availableKw(step);
        for (const Grid& connection : without.grids)
            kw -= isConnected(without, connection, step) ? connection.maxImportKw : 0;
        for (const Storage& store : without.storage)
            storeKw += store.availableKw(step);
        missingKwh.push_back(missingKwh.back() + std::max(0.0, kw) * hours);
        beyondStoresKwh.push_back(beyondStoresKwh.back() + std::max(0.0, kw - storeKw) * hours);
    }
    Values kwh(schedule.steps);
    for (int step = 0; step < schedule.steps; ++step) {
        const int end = std::min(schedule.steps, step + steps);
        double storedKwh = 0;
        for (size_t index = 0; index < without.storage.size(); ++index)
            storedKwh += deliverableKwh(without.storage[index], step > 0 ? schedule.storage[index].energyKwh[step - 1]
                                                                         : without.storage[index].initialSoc *
                                                                               without.storage[index].capacityKwh);
        kwh[step] =
            std::max(beyondStoresKwh[end] - beyondStoresKwh[step], missingKwh[end] - missingKwh[step] - storedKwh);
    }
    return kwh;
}

/// By how much the month's highest import would rise in each step, if the grid had to make up these powers.
Values peakRisesKw(const Result& planned, const Values& lostKw) {
    Values kw(lostKw.size());
    for (const Span month : Calendar(planned.inputs.time).months())
        for (const GridSchedule& connection : planned.schedule.grids) {
            const double peakKw =
                *std::max_element(connection.importKw.begin() + month.begin, connection.importKw.begin() + month.end);
            for (int step = month.begin; step < month.end; ++step)
                kw[step] = std::max(kw[step], connection.injectionKw(step) + lostKw[step] - peakKw);
        }
    return kw;
}

void addComparisonTable(Summariser& out, const FaultStudy& study) {
    const int count = countOf(study.faults);
    Table table{phrase("With and without warning"),
                {{phrase("Out of service")},
                 out.money(phrase("Forewarned")),
                 out.money(phrase("Sudden")),
                 {phrase("ENS forewarned (kWh)"), 1},
                 {phrase("ENS sudden (kWh)"), 1},
                 {phrase("Shed in the first step (kW)"), 1}}};
    std::vector<int> runs;
    OptionalNumber cost =
        out.study.good(0) != nullptr ? OptionalNumber(out.study.good(0)->accounts.fullCost()) : std::nullopt;
    double unservedKwh = cost ? out.study.good(0)->accounts.unservedKwh : 0;
    for (int at = 0; at < count; ++at) {
        const ResultSummary* warned = out.study.good(1 + at);
        const ResultSummary* sudden = out.study.good(runs.emplace_back(1 + count + at));
        const auto cell = [](const ResultSummary* of, bool ofCost) {
            return of == nullptr ? Cell() : ofCost ? of->accounts.fullCost() : of->accounts.unservedKwh;
        };
        table.rows.push_back(
            {describeFault(study.faults[at], out.base.time), cell(warned, true), cell(sudden, true),
             cell(warned, false), cell(sudden, false),
             sudden != nullptr ? Cell(Json::parse(sudden->details).at("dropped_kw").get<double>()) : Cell()});
        if (cost && sudden != nullptr) {
            *cost +=
                study.faults[at].probability * (sudden->accounts.fullCost() - out.study.good(0)->accounts.fullCost());
            unservedKwh +=
                study.faults[at].probability * (sudden->accounts.unservedKwh - out.study.good(0)->accounts.unservedKwh);
        } else if (study.faults[at].probability > 0) {
            cost.reset();
        }
        if (warned != nullptr && sudden != nullptr && sudden->objective < warned->objective - 5e-3)
            table.note =
                phrase("Where a sudden fault shows as the cheaper, the forewarned run stopped within its gap.");
    }
    out.addTable(table, runs);
    const OptionalNumber expectedKwh = cost ? OptionalNumber(unservedKwh) : std::nullopt;
    out.findings.insert(out.findings.end(),
                        {{"expected_sudden_cost", cost}, {"expected_sudden_unserved_kwh", expectedKwh}});
    out.figures.insert(out.figures.begin() + 2,
                       {{phrase("Cost without warning"), fixedOrDash(cost, 2), out.base.currency, phrase("expected")},
                        {phrase("ENS without warning"), fixedOrDash(expectedKwh, 1), "kWh", phrase("expected")}});
    out.figures.pop_back();
    out.figures.back().detail = phrase("of the time, if forewarned");
    if (cost && !out.headline.empty())
        out.headline += " " + phrase("Without warning, that is {} {} and {} kWh.", formatFixed(*cost, 2),
                                     out.base.currency, formatFixed(unservedKwh, 1));
}

void addWorstHourTable(Summariser& out, const FaultStudy& study) {
    Table table{phrase("Each asset's worst hour to fail"),
                {{phrase("Asset")},
                 {phrase("Fails at")},
                 {phrase("Shed in the first step (kW)"), 1},
                 {phrase("Extra ENS (kWh)"), 1},
                 out.money(phrase("Extra cost"))}};
    std::vector<int> runs;
    int run = 2 * countOf(study.faults);
    for (const AssetName& asset : assetsOf(study))
        if (const ResultSummary* result = out.study.good(++run); result != nullptr && out.study.good(0) != nullptr) {
            const Json details = Json::parse(result->details);
            const Accounts& normal = out.study.good(0)->accounts;
            table.rows.push_back(
                {asset.id, Calendar(out.base.time).label(details.at("step")), details.at("dropped_kw").get<double>(),
                 result->accounts.unservedKwh - normal.unservedKwh, result->accounts.fullCost() - normal.fullCost()});
            runs.push_back(run);
            out.runFindings[run].insert(out.runFindings[run].end(),
                                        {{"worst_step", details.at("step").get<int>() + 1},
                                         {"dropped_kw", details.at("dropped_kw").get<double>()}});
        }
    table.note = phrase("Each fault lasts {} h. The few steps that look worst, by load lost, by peak import or by what "
                        "the asset gives, were solved, and this is the costliest.",
                        formatNumber(study.worstHours));
    out.addTable(table, runs);
}

} // namespace

void applyFault(Case& site, const Fault& fault, bool releasesReserve) {
    const int end = fault.toStep == 0 ? site.time.steps : fault.toStep;
    forEachKind([&](FallibleKind auto kind) {
        for (auto& asset : site.*kind.assets)
            if (contains(fault.assets, AssetName{kind.key, asset.id}))
                takeOutOfService(asset, {fault.fromStep - 1, end}, site.time.steps);
    });

    if (!releasesReserve)
        return;
    Values required = site.reserve.required.expand(site.time.steps);
    std::fill(required.begin() + fault.fromStep - 1, required.begin() + end, 0);
    site.reserve.required = Series(std::move(required));
}

std::vector<int> worstStepsToLose(const Result& planned, const AssetName& asset, int steps) {
    Case without = planned.inputs;
    applyFault(without, {{asset}}, false);
    Values givenKw(planned.schedule.steps);
    const int index = section(asset.section).indexOf(without, asset.id);
    forEachArray(planned.schedule, [&](const ArrayName& name, const Values& values) {
        if (name.section == asset.section && name.asset == index &&
            contains(split("kw discharge_kw import_kw", ' '), name.key))
            givenKw = values;
    });
    const Values lastingKwh = shortfallsKwh(without, planned.schedule, steps);
    std::array<std::vector<std::pair<double, double>>, 4> harms;
    const Values risesKw = peakRisesKw(planned, givenKw);
    for (int step = 0; step < planned.schedule.steps; ++step) {
        const double atOnceKwh =
            std::round(1e4 * droppedKw(without, planned.schedule, step)) * 1e-4 * without.time.stepHours();
        const double given = std::abs(
            std::accumulate(givenKw.begin() + step, givenKw.begin() + std::min(countOf(givenKw), step + steps), 0.0));
        harms[0].emplace_back(atOnceKwh, given);
        harms[1].emplace_back(atOnceKwh + lastingKwh[step], given);
        harms[2].emplace_back(given, 0);
        harms[3].emplace_back(
            *std::max_element(risesKw.begin() + step, risesKw.begin() + std::min(countOf(risesKw), step + steps)),
            given);
    }
    std::vector<int> worst;
    for (auto& harm : harms)
        for (int taken = 0; taken < (&harm == &harms[1] ? 3 : 1); ++taken) {
            const auto most = std::max_element(harm.begin(), harm.end());
            if (const int step = static_cast<int>(most - harm.begin()); !contains(worst, step))
                worst.push_back(step);
            most->first = -infinity;
        }
    return worst;
}

Result solveForewarned(const Case& faulted, Case unfaulted, const Fault& fault, const SolveOptions& options) {
    const Stopwatch clock;
    Result warned = solve(faulted, options);
    if (!warned.isWhole() || faulted.time != unfaulted.time ||
        warned.objective - warned.bound.value_or(-infinity) < 5e-3)
        return warned;
    unfaulted.solver = faulted.solver;
    Result sudden = withoutWarning(unfaulted, options, [&](const Result&) { return std::vector{fault}; });
    if (sudden.isWhole() && sudden.objective < warned.objective) {
        Result better = warned;
        better.schedule = std::move(sudden.schedule);
        better.pricedInWindows = true;
        verify(better);
        if (better.isWhole() && better.bound) {
            better.bound = std::min(*better.bound, better.objective);
            better.gap = relativeGap(better.objective, better.bound.value_or(0));
        }
        if (better.isWhole())
            warned = std::move(better);
    }
    warned.seconds = clock.seconds();
    return warned;
}

std::vector<PlannedRun> planSuddenFaults(const FaultStudy& study) {
    std::vector<PlannedRun> runs;
    for (const Fault& fault : study.faults)
        runs.push_back({phrase("{}, sudden", describeFault(fault)),
                        {},
                        {},
                        [fault](const Case& site, const SolveOptions& options) {
                            return withoutWarning(site, options, [&](const Result&) { return std::vector{fault}; });
                        }});
    for (const AssetName& asset : assetsOf(study))
        runs.push_back({phrase("{}, worst hour", asset.id),
                        {},
                        {},
                        [asset, hours = study.worstHours](const Case& site, const SolveOptions& options) {
                            return withoutWarning(site, options, [&](const Result& planned) {
                                const int steps = site.time.stepsIn(hours);
                                std::vector<Fault> faults;
                                for (const int step : worstStepsToLose(planned, asset, steps))
                                    faults.push_back({{asset}, 0, step + 1, std::min(site.time.steps, step + steps)});
                                return faults;
                            });
                        }});
    return runs;
}

void summariseSuddenFaults(Summariser& out, const FaultStudy& study) {
    addComparisonTable(out, study);
    addWorstHourTable(out, study);
}

} // namespace mgs
