// The policies on sites with converters, other carriers and loads that move: against the checker and the MILP on random
// cases, and against figures that can be worked out by hand.

#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/scheduling/control/rule_policy.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/reliability/outage.h"
#include "core/verification/checker.h"
#include "tests/support/random_carriers.h"

namespace mgs {
namespace {

constexpr std::array everyRule{Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst};

/// It leaves a rule nothing that it could not foresee: no unit must stay on, and reserve has a price.
Case withNothingForced(Case site) {
    for (int unit = 0; unit < countOf(site.generators) + countOf(site.converters); ++unit)
        (unit < countOf(site.generators) ? site.generators[unit].commitment
                                         : site.converters[unit - site.generators.size()].commitment)
            .minUpHours = 0;
    site.reserve.shortfallCostPerKwh = site.reserve.shortfallCostPerKwh.value_or(1);
    return site;
}

/// For every third seed, all the generators share a tank that runs dry.
Case withOccasionalTank(Case site, int seed) {
    if (seed % 3 != 1)
        return site;
    Fuel& oil = site.fuels.emplace_back();
    oil.id = "Scarce oil";
    oil.tank = 5 + seed % 40;
    for (Generator& unit : site.generators)
        if (unit.isEquipment()) {
            unit.fuel = oil.id;
            unit.fuelCurve = {{10, 2.5 + seed % 2}, {30, 7.5 + seed % 2}};
        }
    return site;
}

std::string firstViolationOf(const Case& site, const Schedule& schedule, const std::set<Rule>& excused = {}) {
    for (const Violation& violation : checkSchedule(site, schedule))
        if (!excused.contains(violation.rule))
            return violation.issue.message;
    return {};
}

Result byRule(Case site, Method method = Method::LoadFollowing) {
    site.solver.method = method;
    return solved(std::move(site));
}

Result byMilpAlone(Case site) {
    site.solver = {};
    site.solver.gap = 1e-9;
    site.solver.horizon = Horizon::Whole;
    return solve(site, {.threads = 1, .explains = false});
}

TEST(CoupledRules, PassTheCheckerWhereNothingIsForced) {
    for (int seed = 0; seed < seedCount(300); ++seed)
        for (const Method method : everyRule) {
            Case site = withOccasionalTank(withNothingForced(randomCarrierCase(seed, 30)), seed);
            site.solver.method = method;
            EXPECT_EQ(firstViolationOf(site, scheduleByRule(site)), "") << seed << ", " << labelOf(method);
        }
}

TEST(CoupledRules, BreakOnlyABalanceOrTheReserveAndSeldomThose) {
    int passed = 0;
    for (int seed = 0; seed < seedCount(300); ++seed) {
        Case site = randomCarrierCase(seed, 30);
        site.solver.method = everyRule[seed % everyRule.size()];
        const Schedule schedule = scheduleByRule(site);
        EXPECT_EQ(firstViolationOf(site, schedule, {Rule::Balance, Rule::Reserve}), "") << seed;
        passed += passes(checkSchedule(site, schedule)) ? 1 : 0;
    }
    EXPECT_GT(passed, seedCount(300) * 4 / 5);
}

TEST(CoupledRules, StandInForTheOptimumWithBuffersRefilledAndCyclesClosed) {
    for (int seed = 0; seed < seedCount(300); ++seed) {
        Case site = withNothingForced(randomCarrierCase(seed, 30));
        // A final charge may be out of any schedule's reach.
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        EXPECT_EQ(firstViolationOf(site, scheduleByRule(site, FinalCharge::Met)), "") << seed;
    }
}

/// With nothing that ties steps together, no price below 0 and dear shedding, one step at a time is optimal.
TEST(CoupledRules, LoadFollowingFindsTheOptimumWhereStepsAreIndependent) {
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = withNothingForced(randomCarrierCase(seed, 4, {.movableLoads = false}));
        site.storage.clear();
        site.reserve.shortfallCostPerKwh = 0.3;
        for (Generator& unit : site.generators)
            unit.commitment = {};
        for (Converter& converter : site.converters)
            converter.commitment = {};
        for (Grid& connection : site.grids) {
            connection.buyPricePerKwh = std::abs(connection.buyPricePerKwh.at(0));
            connection.maxExportKw = 0;
        }
        for (Load& load : site.loads)
            load.shedCostPerKwh *= 1000;
        const double least = byMilpAlone(site).objective;
        EXPECT_NEAR(byRule(site).objective, least, 1e-2) << seed;
    }
}

const std::string windAndHeat = R"('buses':[{'id':'B'},{'id':'H','carrier':'heat','spill_cost_per_kwh':0}],
    'loads':[{'id':'L','power_kw':20},{'id':'Q','bus':'H','power_kw':30}],
    'generators':[{'id':'D','max_kw':50,'cost_per_kwh':0.3,'by_products':[{'bus':'H','kw_per_kw':0.5}]},
                  {'id':'Boiler','bus':'H','max_kw':50,'cost_per_kwh':0.1}],
    'converters':[{'id':'Heater','from':'B','to':'H','max_kw':100}],)";

TEST(CoupledRules, SurplusGoesToTheBatteryThenToHeatAndTheBatteryIsKeptForPower) {
    const Schedule schedule = byRule(caseOf(4, windAndHeat + R"(
        'renewables':[{'id':'W','max_kw':100,'availability':[0,0.4,1,0]}],
        'storage':[{'id':'S','capacity_kwh':100,'max_charge_kw':15,'max_discharge_kw':50,'initial_soc':0},
                   {'id':'T','bus':'H','capacity_kwh':25,'max_charge_kw':50,'max_discharge_kw':50,'initial_soc':0}])"))
                                  .schedule;
    EXPECT_THAT(schedule.generators[0].kw, near({20, 0, 0, 0}));
    EXPECT_THAT(schedule.generators[1].kw, near({20, 25, 0, 5}));
    EXPECT_THAT(schedule.converters[0].kw, near({0, 5, 55, 0}));
    EXPECT_THAT(schedule.storage[0].energyKwh, near({0, 15, 30, 10}));
    EXPECT_THAT(schedule.storage[1].energyKwh, near({0, 0, 25, 0}));
    EXPECT_THAT(schedule.buses[1].spillKw, near({0, 0, 0, 0}));
}

const std::string hydrogenPlant = R"('buses':[{'id':'B'},{'id':'H2','carrier':'hydrogen'}],
    'converters':[{'id':'E','from':'B','to':'H2','max_kw':30,'min_kw':6,'efficiency':0.6,'cost_per_kwh':0.01},
                  {'id':'F','from':'H2','to':'B','max_kw':20,'efficiency':0.5}],)";

TEST(CoupledRules, AnElectrolyserRunsOnSurplusAloneAndAFuelCellComesLast) {
    const Case site = caseOf(4, hydrogenPlant + R"('loads':[{'id':'L','power_kw':[10,10,10,25]}],
        'generators':[{'id':'D','max_kw':20,'cost_per_kwh':0.3}],
        'renewables':[{'id':'W','max_kw':100,'availability':[0.15,1,0,0]}],
        'storage':[{'id':'T','bus':'H2','capacity_kwh':100,'max_charge_kw':50,'max_discharge_kw':50,'initial_soc':0,
                    'cyclic':true}])");
    const Result result = byRule(site);
    EXPECT_THAT(result.schedule.converters[0].kw, near({0, 30, 0, 0}));
    EXPECT_THAT(result.schedule.converters[1].kw, near({0, 0, 0, 5}));
    EXPECT_THAT(messagesOf(result.issues()), mentions({"T is “Cyclic”", "20.0 kWh higher"}));
    // Battery first starts no generator while stores will do.
    EXPECT_THAT(byRule(site, Method::BatteryFirst).schedule.converters[1].kw, near({0, 0, 10, 5}));
}

TEST(CoupledRules, CycleChargingFillsADcBatteryThroughTheInverter) {
    const Case site = caseOf(2, R"('buses':[{'id':'B'},{'id':'DC','carrier':'dc'}],'loads':[{'id':'L','power_kw':9}],
        'generators':[{'id':'D','max_kw':50,'cost_per_kwh':0.3,'cost_per_hour':5}],
        'converters':[{'id':'I','from':'DC','to':'B','max_kw':20,'efficiency':0.9,'reverse_efficiency':0.8}],
        'storage':[{'id':'S','bus':'DC','capacity_kwh':99,'max_charge_kw':50,'max_discharge_kw':50,'initial_soc':0}])");
    const Schedule schedule = byRule(site, Method::CycleCharging).schedule;
    EXPECT_THAT(schedule.generators[0].kw, near({9 + 20 / 0.8, 0}));
    EXPECT_THAT(schedule.storage[0].energyKwh, near({20, 10}));
}

TEST(CoupledRules, BuffersAndVehiclesTakeSurplusAndOtherwiseWaitAsLongAsTheyCan) {
    Case site = caseOf(6, R"('grids':[{'id':'N','max_import_kw':100,'buy_price_per_kwh':0.2}],
        'renewables':[{'id':'PV','max_kw':4,'availability':[0,1,0,0,0,0]}],
        'flexible_loads':[{'id':'V','type':'charging','max_kw':10,'sessions':[
            {'from_hour':0,'to_hour':5,'count':2,'kwh':14.5,'kw':7}]}])");
    EXPECT_THAT(byRule(site).schedule.flexibleLoads[0].servedKw, near({0, 4, 5, 10, 10, 0}));
    site.flexibleLoads[0].managed = false;
    EXPECT_THAT(byRule(site).schedule.flexibleLoads[0].servedKw, near({10, 10, 9, 0, 0, 0}));
    site.flexibleLoads[0] = {
        .id = "P", .bus = "B", .type = Flexibility::Deferrable, .powerKw = 3, .maxKw = 9, .storageKwh = 12};
    const Result pumped = byRule(site);
    EXPECT_THAT(pumped.schedule.flexibleLoads[0].servedKw, near({0, 4, 0, 2, 3, 3}));
    EXPECT_THAT(messagesOf(pumped.issues()), mentions({"P ends 6.0 kWh emptier"}));
}

TEST(CoupledRules, VehiclesThatWaitUnderACapMissNoMoreThanWithForesight) {
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = caseOf(40, "'grids':[{'id':'N','max_import_kw':999,'buy_price_per_kwh':0.1}]");
        site.flexibleLoads = randomCarrierCase(seed, 40).flexibleLoads;
        std::erase_if(site.flexibleLoads, [](const FlexibleLoad& load) { return load.type != Flexibility::Charging; });
        if (site.flexibleLoads.empty())
            continue;
        const double leastKwh = byMilpAlone(site).accounts.unservedKwh;
        EXPECT_NEAR(byRule(site).accounts.unservedKwh, leastKwh, 1e-4) << seed;
        EXPECT_GE(sampleYears(site, StoreRule::Standby, 1, {0, 1}).all.kwh().mean, leastKwh - 1e-4) << seed;
    }
}

TEST(CoupledRules, APlainSiteDumpsAtABusOfItsOwnAndGetsFuelOnItsDate) {
    const Result result = byRule(caseOf(26, R"('buses':[{'id':'B','spill_cost_per_kwh':0.01}],
        'loads':[{'id':'L','power_kw':4}],
        'fuels':[{'id':'Oil','tank':10,'initial_level':0,'delivery_dates':[{'month':1,'day':7}]}],
        'generators':[{'id':'D','max_kw':20,'min_kw':10,'fuel':'Oil','fuel_curve':[{'kw':10,'per_hour':3}]}])"));
    EXPECT_NEAR(result.accounts.unservedKwh, 24 * 4, 1e-6);
    EXPECT_NEAR(result.accounts.spilledKwh, 2 * 6, 1e-6);
}

/// Without what the adequacy study sets aside, and with every load worth far more than any fuel.
Case withOnlyAdequacy(Case site) {
    site.reserve = {};
    for (Generator& unit : site.generators) {
        unit.commitment = {};
        unit.minKw = 0;
    }
    for (Converter& converter : site.converters) {
        converter.commitment = {};
        converter.minKw = 0;
    }
    for (Storage& store : site.storage) {
        store.cyclic = false;
        store.finalSoc = 0;
    }
    for (Load& load : site.loads)
        load.shedCostPerKwh *= 1e4;
    return site;
}

TEST(CoupledAdequacy, KeepsEveryRuleButThoseOfWholeSteps) {
    for (int seed = 0; seed < seedCount(300); ++seed) {
        Case site = withOccasionalTank(withOnlyAdequacy(randomCarrierCase(seed, 20)), seed);
        for (Converter& converter : site.converters) {
            converter.noLoadKw = 0;
            converter.failures = {10, 3};
        }
        for (Generator& unit : site.generators)
            unit.failures = {10, 3};
        site.solver.method = Method::LoadFollowing;
        const Schedule schedule =
            sampledSchedule(site, seed % 2 == 0 ? StoreRule::Standby : StoreRule::BatteryFirst, 1);
        EXPECT_EQ(
            firstViolationOf(site, schedule, {Rule::Status, Rule::Output, Rule::StorageMode, Rule::ConverterMode}), "")
            << seed;
    }
}

TEST(CoupledAdequacy, WithNoFailuresLosesWhatTheMilpDoesUnlessAStoreCouldUseForesight) {
    for (int seed = 0; seed < seedCount(60); ++seed) {
        Case site = withOnlyAdequacy(randomCarrierCase(seed, 5, {.movableLoads = false}));
        if (seed % 3 > 0)
            site.storage.clear();
        // In continuous time a unit can save its no-load input by running for part of a step.
        for (Converter& converter : site.converters)
            converter.noLoadKw = site.storage.empty() ? converter.noLoadKw : 0;
        const AdequacyTally tally = sampleYears(site, StoreRule::Standby, 1, {0, 1});
        double lostWorth = 0;
        for (size_t load = 0; load < site.loads.size(); ++load)
            lostWorth += tally.byLoad[load].kwh().mean * site.loads[load].shedCostPerKwh;
        const Accounts least = byMilpAlone(site).accounts;
        constexpr double worthOfSolversNoise = 5;
        EXPECT_GE(lostWorth, least.costs.unserved - worthOfSolversNoise) << seed;
        if (site.storage.empty()) {
            EXPECT_NEAR(lostWorth, least.costs.unserved, worthOfSolversNoise) << seed;
        }
    }
}

TEST(CoupledAdequacy, AChainOfGasMainEngineAndChillerMatchesTheProductOfAvailabilities) {
    const Case site = caseOf(200, R"('buses':[{'id':'B'},{'id':'G','carrier':'gas'},{'id':'C','carrier':'cooling'}],
        'loads':[{'id':'L','power_kw':10},{'id':'Cold','bus':'C','power_kw':8}],
        'grids':[{'id':'Main','bus':'G','max_import_kw':99,'buy_price_per_kwh':0,
                  'mean_hours_to_failure':45,'mean_hours_to_repair':5}],
        'converters':[
            {'id':'E','from':'G','to':'B','max_kw':20,'efficiency':0.4,'mean_hours_to_failure':16,'mean_hours_to_repair':4},
            {'id':'K','from':'B','to':'C','max_kw':20,'efficiency':4,'mean_hours_to_failure':6,'mean_hours_to_repair':2}])");
    const AdequacyTally tally = sampleYears(site, StoreRule::Standby, 1, {0, 400});
    EXPECT_NEAR(tally.all.hours().mean, 200 * (1 - 0.9 * 0.8), 2 * tally.all.hours().error);
    EXPECT_NEAR(tally.all.kwh().mean, 10 * tally.all.hours().mean, 1e-6);
    EXPECT_NEAR(tally.byLoad[1].hours().mean, 200 * (1 - 0.9 * 0.8 * 0.75), 2 * tally.byLoad[1].hours().error);
    EXPECT_EQ(tally.kwhByCause[positionOf(tally.causes, std::pair<std::string, std::string>("converters", "K"))], 0);

    // What is recalled from other years changes nothing.
    AdequacyTally inParts = sampleYears(site, StoreRule::Standby, 1, {0, 399});
    inParts.add(sampleYears(site, StoreRule::Standby, 1, {399, 400}));
    EXPECT_EQ(inParts.kwhByYear, tally.kwhByYear);
}

TEST(CoupledAdequacy, AnEngineWithNoVentIsLimitedAndVehiclesMissWhatCannotReachThem) {
    const Case site = caseOf(4, R"('buses':[{'id':'B'},{'id':'H','carrier':'heat'}],
        'loads':[{'id':'L','power_kw':10},{'id':'Q','bus':'H','power_kw':[6,6,26,26]}],
        'generators':[{'id':'D','max_kw':50,'by_products':[{'bus':'H','kw_per_kw':2}]}],
        'flexible_loads':[{'id':'V','type':'charging','shed_cost_per_kwh':1,
                           'sessions':[{'from_hour':0,'to_hour':4,'kwh':9,'kw':5}]}])");
    const AdequacyTally tally = sampleYears(site, StoreRule::Standby, 1, {0, 1});
    EXPECT_NEAR(tally.byLoad[0].kwh().mean, 2 * 7, 1e-6);
    EXPECT_NEAR(tally.byLoad[2].kwh().mean, 9 - 2 * 3, 1e-6);
    EXPECT_NEAR(tally.all.kwh().mean, 17, 1e-6);
}

const std::string hospital = R"('buses':[{'id':'B'},{'id':'G','carrier':'gas'},{'id':'C','carrier':'cooling'}],
    'loads':[{'id':'L','power_kw':10,'critical':true},{'id':'Cold','bus':'C','power_kw':20,'critical':true}],
    'grids':[{'id':'Main','bus':'G','max_import_kw':30,'buy_price_per_kwh':1},
             {'id':'N','max_import_kw':99,'buy_price_per_kwh':0.1}],
    'storage':[{'id':'S','capacity_kwh':21,'max_charge_kw':9,'max_discharge_kw':20,'initial_soc':1}],
    'converters':[{'id':'E','from':'G','to':'B','max_kw':20,'efficiency':0.4,'start_failure_probability':0.25,
                   'mean_hours_to_repair':5},
                  {'id':'K','from':'B','to':'C','max_kw':20,'efficiency':4}])";

TEST(CoupledSurvival, AnOutageLeavesTheGasAndCountsTheChillerAndTheEnginesFailedStart) {
    const Result normal = solved(caseOf(3, hospital));
    EXPECT_EQ(usualLosses(normal.inputs), (std::vector<AssetName>{{"grids", "N"}}));
    // The gas main allows 12 kW of the 15 that are needed.
    const Survival survival = survivalOf(normal, usualLosses(normal.inputs), 24);
    EXPECT_NEAR(survival.chances[0].hours[0], 21.0 / 3, 1e-6);
    EXPECT_NEAR(survival.meanHours()[0], 0.75 * 7 + 0.25 * 21 / 15, 1e-6);
    const Schedule schedule = sampledSchedule(normal.inputs, StoreRule::Standby, 1);
    EXPECT_THAT(schedule.converters[0].kw, near({0, 0, 0}));
}

TEST(CoupledSurvival, AFuelCellRechargesTheBatteryForPeaksAndLastsAsLongAsItsHydrogen) {
    Result normal;
    normal.inputs = caseOf(2, hydrogenPlant + R"('loads':[{'id':'L','power_kw':[10,30],'critical':true}],'storage':[
        {'id':'S','capacity_kwh':10,'max_charge_kw':50,'max_discharge_kw':50,'initial_soc':0},
        {'id':'T','bus':'H2','capacity_kwh':400,'max_charge_kw':50,'max_discharge_kw':50,'initial_soc':0,'cyclic':true}])");
    normal.schedule = blankSchedule(normal.inputs);
    normal.schedule.storage[1].energyKwh = {400, 400};
    EXPECT_NEAR(survivalHours(normal, {}, 24)[0], 400 * 0.5 / 20, 1e-6);
}

/// A schedule proves that an outage can be survived, and the MILP's shedding critical load that it cannot.
TEST(CoupledSurvival, WhatIsSurvivedHasAScheduleAndWithNoStoreTheMilpLastsNoLonger) {
    int stepsSurvived = 0;
    for (int seed = 0; seed < seedCount(200); ++seed) {
        Case site = withNothingForced(randomCarrierCase(seed, 8, {.cyclicStores = false, .movableLoads = false}));
        site = withoutAssets(site, seed % 2 == 0 ? usualLosses(site) : std::vector<AssetName>());
        site = withOccasionalTank(site, seed);
        site.reserve = {};
        if (seed % 4 < 2)
            site.storage.clear();
        for (Load& load : site.loads)
            load.criticalShare = load.bus == "B" || seed % 3 == 0 ? 0.4 : 0;
        const Schedule schedule = OutagePolicy(site, blankSchedule(site)).scheduleFromStart();
        stepsSurvived += schedule.steps;
        site.solver.method = Method::LoadFollowing;
        if (schedule.steps > 0) {
            EXPECT_EQ(firstViolationOf(sliceCase(site, {0, schedule.steps}), schedule), "") << seed;
        }
        for (size_t load = 0; load < site.loads.size(); ++load)
            for (int step = 0; step < schedule.steps; ++step)
                EXPECT_GE(schedule.loads[load].servedKw[step],
                          site.loads[load].criticalPart() * site.loads[load].powerKw.at(step) - 1e-6);
        if (!site.storage.empty() || hasTankInUse(site) || schedule.steps == site.time.steps)
            continue;
        Case failed = sliceCase(site, {schedule.steps, schedule.steps + 1});
        for (Load load : std::exchange(failed.loads, {})) {
            const double kw = load.powerKw.at(0);
            load.powerKw = (1 - load.criticalPart()) * kw;
            load.shedCostPerKwh = 0;
            failed.loads.push_back(load);
            load.id += " (critical)";
            load.powerKw = load.criticalPart() * kw;
            load.shedCostPerKwh = 1e5;
            failed.loads.push_back(load);
        }
        EXPECT_GT(byMilpAlone(failed).accounts.costs.unserved, 1) << seed;
    }
    EXPECT_GT(stepsSurvived, 2 * seedCount(200));
}

/// A bus with nothing on it changes no figure, but sends a plain site through the balance of the whole site.
TEST(CoupledPolicies, AgreeWithTheMeritOrderOnAPlainSite) {
    for (int seed = 0; seed < seedCount(150); ++seed) {
        Result plain;
        Case& site = plain.inputs = randomFreeCase(seed);
        site.storage.resize(std::min<size_t>(1, site.storage.size()));
        for (Generator& unit : site.generators) {
            unit.failures = {10, 3};
            unit.commitment = {};
        }
        site.settings.spillCostPerKwh = 0;
        for (Load& load : site.loads)
            load.critical = true;
        for (Line& line : site.lines) {
            line.limitKva = 5 + seed % 30;
            line.failures = {10, 3};
        }
        plain.schedule = scheduleByRule(site);
        Result coupled = plain;
        coupled.inputs.buses.push_back({.id = "Empty",
                                        .microgrid = {},
                                        .diagramX = {},
                                        .diagramY = {},
                                        .carrier = Carrier::Dc,
                                        .spillCostPerKwh = {}});
        for (const StoreRule rule : {StoreRule::Standby, StoreRule::BatteryFirst})
            EXPECT_THAT(sampleYears(coupled.inputs, rule, 1, {0, 5}).kwhByYear,
                        near(sampleYears(site, rule, 1, {0, 5}).kwhByYear, 1e-4))
                << seed;
        EXPECT_THAT(survivalHours(coupled, usualLosses(site), 12), near(survivalHours(plain, usualLosses(site), 12)))
            << seed;
    }
}

} // namespace
} // namespace mgs
