#include "core/model/flows.h"
#include "core/verification/accounts.h"
#include "tests/support/random_carriers.h"

namespace mgs {

namespace {

/// Every array holds numbers of its own, so that reading the wrong one shows. It obeys no rule: stores charge and
/// discharge at once, and renewables give more than they have.
Schedule arbitrarySchedule(const Case& site, Dice& dice) {
    Schedule schedule = blankSchedule(site);
    changeEachArray(schedule, [&](const ArrayName&, Values& values) {
        for (double& value : values)
            value = dice.oneIn(4) ? 0 : dice.pick(1, 5000) / 100.0;
    });
    return schedule;
}

Case caseForFlows(int seed, Dice& dice) {
    Case site = randomPlainCase(seed);
    for (Generator& unit : site.generators) {
        unit.renewableFraction = dice.pick(0, 4) / 4.0;
        if (dice.oneIn(5))
            unit.countsAs = CountsAs::Renewable;
    }
    return site;
}

/// Straight from the arrays, kind by kind.
double plainInjectionKw(const Case& site, const Schedule& schedule, int bus, int step) {
    const auto sumAtBus = [&](const auto& assets, const auto& plans, auto array) {
        double kw = 0;
        for (size_t index = 0; index < assets.size(); ++index)
            if (assets[index].bus == site.buses[bus].id)
                kw += (plans[index].*array)[step];
        return kw;
    };
    return sumAtBus(site.generators, schedule.generators, &GeneratorSchedule::kw) +
           sumAtBus(site.renewables, schedule.renewables, &RenewableSchedule::kw) +
           sumAtBus(site.storage, schedule.storage, &StorageSchedule::dischargeKw) -
           sumAtBus(site.storage, schedule.storage, &StorageSchedule::chargeKw) +
           sumAtBus(site.grids, schedule.grids, &GridSchedule::importKw) -
           sumAtBus(site.grids, schedule.grids, &GridSchedule::exportKw) -
           sumAtBus(site.loads, schedule.loads, &LoadSchedule::servedKw) -
           sumAtBus(site.flexibleLoads, schedule.flexibleLoads, &FlexibleSchedule::servedKw) -
           schedule.buses[bus].spillKw[step];
}

/// Only the energy totals, straight from the arrays.
Accounts plainEnergyTotals(const Case& site, const Schedule& schedule) {
    const double hours = site.time.stepHours();
    const auto kwhOf = [&](const auto& plans, auto array) {
        double kwh = 0;
        for (const auto& plan : plans)
            kwh += sumOf(plan.*array) * hours;
        return kwh;
    };
    Accounts totals;
    totals.servedKwh =
        kwhOf(schedule.loads, &LoadSchedule::servedKw) + kwhOf(schedule.flexibleLoads, &FlexibleSchedule::servedKw);
    totals.unservedKwh = kwhOf(schedule.loads, &LoadSchedule::unservedKw);
    totals.importKwh = kwhOf(schedule.grids, &GridSchedule::importKw);
    totals.exportKwh = kwhOf(schedule.grids, &GridSchedule::exportKw);
    totals.spilledKwh = kwhOf(schedule.buses, &BusSchedule::spillKw);
    totals.renewableKwh = kwhOf(schedule.renewables, &RenewableSchedule::kw);
    totals.nonRenewableKwh = totals.importKwh;
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        const double kwh = sumOf(schedule.generators[index].kw) * hours;
        if (unit.countsAs == CountsAs::Unserved) {
            totals.servedKwh -= kwh;
            totals.unservedKwh += kwh;
        } else if (unit.countsAs == CountsAs::Renewable) {
            totals.renewableKwh += kwh;
        } else {
            totals.renewableKwh += kwh * unit.renewableFraction;
            totals.nonRenewableKwh += kwh * (1 - unit.renewableFraction);
        }
    }
    for (size_t index = 0; index < site.renewables.size(); ++index)
        for (int step = 0; step < schedule.steps; ++step) {
            const double spareKw = site.renewables[index].availableKw(step) - schedule.renewables[index].kw[step];
            totals.curtailedKwh += std::max(0.0, spareKw) * hours;
        }
    return totals;
}

TEST(AssetFlows, AddUpToTheInjectionAtEachBus) {
    int withSeveralBuses = 0;
    for (int seed = 0; seed < seedCount(100); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = caseForFlows(seed, dice);
        const Schedule schedule = arbitrarySchedule(site, dice);
        const BusIndex buses(site);
        const std::vector<FlowSeries> flows = flowSeriesOf(site, schedule);
        for (int step = 0; step < schedule.steps; ++step) {
            Values expectedKw;
            for (int bus = 0; bus < countOf(site.buses); ++bus)
                expectedKw.push_back(plainInjectionKw(site, schedule, bus, step));
            Values fromSeriesKw(site.buses.size());
            for (const FlowSeries& flow : flows)
                fromSeriesKw[buses(flow.bus)] += directionOf(flow.role) * flow.kw[step];
            EXPECT_THAT(netInjectionKw(site, buses, schedule, step), near(expectedKw, 1e-9));
            EXPECT_THAT(fromSeriesKw, near(expectedKw, 1e-9));
        }
        withSeveralBuses += site.buses.size() > 1 ? 1 : 0;
    }
    EXPECT_GT(withSeveralBuses, 10);
}

TEST(AssetFlows, AddUpToTheAccountsTotals) {
    std::array<bool, flowRoleCount> rolesSeen{};
    for (int seed = 0; seed < seedCount(100); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = caseForFlows(seed, dice);
        const Schedule schedule = arbitrarySchedule(site, dice);
        const Accounts found = priceSchedule(site, schedule);
        const Accounts expected = plainEnergyTotals(site, schedule);
        for (const auto total :
             {&Accounts::servedKwh, &Accounts::unservedKwh, &Accounts::importKwh, &Accounts::exportKwh,
              &Accounts::curtailedKwh, &Accounts::spilledKwh, &Accounts::renewableKwh, &Accounts::nonRenewableKwh})
            EXPECT_NEAR(found.*total, expected.*total, 1e-8);
        const FlowTotals totals = electricTotalsOf(carrierTotalsOf(site, schedule));
        for (size_t role = 0; role < flowRoleCount; ++role)
            rolesSeen[role] |= totals.byRoleKwh[role] > 0;
    }
    for (const FlowRole role : {FlowRole::Converted, FlowRole::Recovered, FlowRole::Drawn})
        EXPECT_FALSE(std::exchange(rolesSeen[static_cast<size_t>(role)], true));
    EXPECT_THAT(rolesSeen, testing::Each(true));
}

TEST(AssetFlows, BalanceOnEachCarrier) {
    FlowTotals all;
    for (int seed = 0; seed < seedCount(15); ++seed) {
        Case site = randomCarrierCase(seed, 4);
        site.reserve = {};
        const Result result = solved(site);
        for (const FlowTotals& totals : carrierTotalsOf(result.inputs, result.schedule)) {
            double netKwh = 0;
            for (size_t role = 0; role < flowRoleCount; ++role)
                netKwh += directionOf(static_cast<FlowRole>(role)) * totals.byRoleKwh[role];
            EXPECT_NEAR(netKwh, 0, 1e-5) << seed;
            all.add(totals);
        }
    }
    for (const FlowRole role : {FlowRole::Converted, FlowRole::Recovered, FlowRole::Drawn})
        EXPECT_GT(all.kwh(role), 0);
}

} // namespace

} // namespace mgs
