#include "core/verification/indicators.h"

#include "core/model/fuel.h"
#include "core/model/quantities.h"

namespace mgs {

Reliability reliabilityOf(const Case& site, const Schedule& schedule) {
    constexpr double noticeableKw = 1e-3;
    const double hours = site.time.stepHours();
    Reliability reliability;
    std::vector<bool> anyShed(schedule.steps);
    double connectedKva = 0;
    const auto add = [&](const std::string& id, const Values& kw, double powerFactor) {
        std::vector<int> shedSteps;
        for (int step = 0; step < schedule.steps; ++step)
            if (kw[step] > noticeableKw) {
                shedSteps.push_back(step);
                anyShed[step] = true;
            }
        const std::vector<Span> events = spansOf(shedSteps);
        for (const Span event : events)
            reliability.asifi += *std::max_element(kw.begin() + event.begin, kw.begin() + event.end) / powerFactor;
        reliability.asidiHours += sumOf(kw) * hours / powerFactor;
        reliability.byLoad.push_back({id, kw, sumOf(kw) * hours, countOf(shedSteps) * hours, countOf(events)});
    };
    for (int index = 0; index < countOf(site.loads); ++index) {
        const Load& load = site.loads[index];
        if (!isElectric(site, load.bus))
            continue;
        connectedKva += maxOf(load.powerKw.expand(schedule.steps)) / load.powerFactor;
        add(load.id, schedule.loads[index].unservedKw, load.powerFactor);
    }
    for (int index = 0; index < countOf(site.flexibleLoads); ++index) {
        const FlexibleLoad& load = site.flexibleLoads[index];
        if (!load.mayMiss() || !isElectric(site, load.bus))
            continue;
        connectedKva += load.size() / load.powerFactor;
        add(load.id, schedule.flexibleLoads[index].unservedKw, load.powerFactor);
    }
    for (int index = 0; index < countOf(site.generators); ++index)
        if (site.generators[index].countsAs == CountsAs::Unserved && isElectric(site, site.generators[index].bus))
            add(site.generators[index].id, schedule.generators[index].kw, 1);
    reliability.lossOfLoadHours = static_cast<double>(std::count(anyShed.begin(), anyShed.end(), true)) * hours;
    reliability.asidiHours = connectedKva > 0 ? reliability.asidiHours / connectedKva : 0;
    reliability.asifi = connectedKva > 0 ? reliability.asifi / connectedKva : 0;
    return reliability;
}

Values loadingOf(const Case& site, const Schedule& schedule, int line) {
    const Line& branch = site.lines[line];
    const LineSchedule& plan = schedule.lines[line];
    const double limit = branch.limitKva.value_or(0);
    const BusIndex buses(site);
    const Bus& from = site.buses[buses(branch.from)];
    const Values& nearPu = schedule.buses[buses(branch.from)].voltagePu;
    const Values& farPu = schedule.buses[buses(branch.to)].voltagePu;
    Values loading;
    for (int step = 0; limit > 0 && site.settings.network != NetworkModel::Copperplate && step < schedule.steps;
         ++step) {
        double kva = std::abs(plan.kw[step]);
        if (!plan.kvar.empty() && nearPu[step] > 0 && branch.availability.at(step) > 0) {
            // The far end's power follows from the near end's through the line's π model.
            const double squaredPu = std::pow(nearPu[step] / branch.tapRatio, 2);
            const double seriesKvar = plan.kvar[step] + branch.chargingKvar / 2 * squaredPu;
            const double lossPerOhm =
                (kva * kva + seriesKvar * seriesKvar) / (squaredPu * 1000 * from.nominalKv * from.nominalKv);
            const double farKvar =
                seriesKvar - branch.xOhm * lossPerOhm + branch.chargingKvar / 2 * farPu[step] * farPu[step];
            kva = std::max(std::hypot(kva, plan.kvar[step]),
                           std::hypot(plan.kw[step] - branch.rOhm * lossPerOhm, farKvar));
        }
        loading.push_back(kva / limit);
    }
    return loading;
}

NetworkExtremes extremesOf(const Case& site, const Schedule& schedule) {
    NetworkExtremes extremes;
    for (const BusSchedule& bus : schedule.buses)
        for (const double voltage : bus.voltagePu) {
            if (voltage <= 0)
                continue;
            extremes.lowestVoltagePu = std::min(voltage, extremes.lowestVoltagePu.value_or(infinity));
            extremes.highestVoltagePu = std::max(voltage, extremes.highestVoltagePu.value_or(0));
        }
    for (int line = 0; line < countOf(site.lines); ++line)
        if (const Values loading = loadingOf(site, schedule, line); !loading.empty())
            extremes.worstLoading = std::max(maxOf(loading), extremes.worstLoading.value_or(0));
    return extremes;
}

GridSchedule gridOnlyExchange(const Case& site) {
    GridSchedule plan{Values(site.time.steps), Values(site.time.steps), {}};
    for (int step = 0; step < site.time.steps; ++step)
        plan.importKw[step] = electricDemandKw(site, step);
    for (const FlexibleLoad& load : site.flexibleLoads) {
        const Values kw = usualDrawKw(load, site.time);
        for (int step = 0; isElectric(site, load.bus) && step < site.time.steps; ++step)
            plan.importKw[step] += kw[step];
    }
    return plan;
}

std::optional<GridSchedule> exchangeWithIdleStorage(const Case& site, const Schedule& schedule) {
    if (site.grids.size() != 1 || site.storage.empty() || !isPlainAc(site))
        return std::nullopt;
    GridSchedule plan = schedule.grids.front();
    for (int step = 0; step < schedule.steps; ++step) {
        double kw = plan.injectionKw(step);
        for (const StorageSchedule& store : schedule.storage)
            kw += isConnected(site, site.grids.front(), step) ? store.injectionKw(step) : 0;
        plan.importKw[step] = std::max(0.0, kw);
        plan.exportKw[step] = std::clamp(-kw, 0.0, site.grids.front().maxExportKw);
    }
    return plan;
}

OptionalNumber gridOnlyCost(const Case& site) {
    return site.grids.empty() || !isAllElectric(site)
               ? std::nullopt
               : OptionalNumber(priceExchange(site, gridOnlyExchange(site)).totalCost);
}

Accounts priceExchange(const Case& site, GridSchedule exchange) {
    Case bare;
    bare.time = site.time;
    bare.buses = site.buses;
    bare.grids = {site.grids.front()};
    bare.settings.objective = site.settings.objective;
    bare.settings.emissionPricePerKg = site.settings.emissionPricePerKg;
    Schedule bought = blankSchedule(bare);
    bought.grids.front() = std::move(exchange);
    return priceSchedule(bare, bought);
}

bool chargesForPartMonths(const Case& site) {
    const auto isMonthly = [](const Grid& each) {
        return each.contract.exists() && each.billingPeriod == BillingPeriod::Month;
    };
    const Calendar calendar(site.time);
    const auto beginsMonth = [&](int step) {
        const CivilTime at = calendar.civil(step);
        return at.day == 1 && at.hour == 0 && at.minute == 0;
    };
    return std::any_of(site.grids.begin(), site.grids.end(), isMonthly) &&
           !(beginsMonth(0) && beginsMonth(site.time.steps));
}

Case withFuelledOutputs(Case site, const Schedule& schedule) {
    for (int fuel = 0; fuel < countOf(site.fuels); ++fuel) {
        if (!site.fuels[fuel].tank)
            continue;
        Values levels = tankLevels(site, fuel, schedule);
        std::vector<int> units;
        for (int index = 0; index < countOf(site.generators); ++index)
            if (fuelIndexOf(site, site.generators[index]) == fuel)
                units.push_back(index);
        // What a step burns is still there as it begins.
        for (const int index : units) {
            const Rates rates = fuelRatesOf(site.generators[index]);
            for (int step = 0; step < schedule.steps; ++step)
                levels[step] += schedule.generators[index].isOn(step)
                                    ? rates.at(schedule.generators[index].kw[step]) * site.time.stepHours()
                                    : 0;
        }
        for (const int index : units) {
            Generator& unit = site.generators[index];
            const Rates rates = fuelRatesOf(unit);
            Values shares = unit.availability.expand(schedule.steps);
            for (int step = 0; step < schedule.steps && rates.perKwh > 0 && unit.maxKw > 0; ++step)
                shares[step] = std::min(
                    shares[step], std::max(schedule.generators[index].kw[step],
                                           (levels[step] / site.reserve.holdHours - rates.perHour) / rates.perKwh) /
                                      unit.maxKw);
            unit.availability = Series(std::move(shares));
        }
    }
    return site;
}

Values securityMarginsKw(const Case& site, const Schedule& schedule) {
    const Case fuelled = withFuelledOutputs(site, schedule);
    Values kw(schedule.steps);
    for (int step = 0; step < schedule.steps; ++step)
        kw[step] = securityMarginAt(fuelled, schedule, step).kw;
    return kw;
}

} // namespace mgs
