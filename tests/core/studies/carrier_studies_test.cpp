// The studies that solve, on sites with converters, other carriers and loads that move.

#include "core/base/text.h"
#include "core/scheduling/control/replanning.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/charging.h"
#include "core/studies/kinds/modes.h"
#include "core/studies/kinds/networked.h"
#include "core/studies/kinds/share_changes.h"
#include "core/studies/kinds/sudden_faults.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/kinds/tariffs.h"
#include "tests/support/random_carriers.h"

namespace mgs {
namespace {

const SolveOptions onOneThread{.threads = 1, .explains = false};

Case siteWithHeatPump() {
    return caseOf(2, R"('buses':[{'id':'B','microgrid':'North'},{'id':'H','carrier':'heat','microgrid':'South'}],
        'loads':[{'id':'Q','bus':'H','power_kw':60},{'id':'L','power_kw':20}],
        'generators':[{'id':'Boiler','bus':'H','max_kw':30,'cost_per_kwh':0.5},{'id':'D','max_kw':30,'cost_per_kwh':0.3}],
        'renewables':[{'id':'Collector','bus':'H','max_kw':5},{'id':'PV','max_kw':10}],
        'grids':[{'id':'N','max_import_kw':99,'buy_price_per_kwh':0.2}],
        'converters':[{'id':'Pump','from':'B','to':'H','max_kw':60,'efficiency':3}])");
}

/// No load or reserve is firm, and no unit must stay on, so a controller can always go on.
Case forgivingCarrierCase(unsigned seed, int steps) {
    Case site = randomCarrierCase(seed, steps);
    site.reserve = {};
    for (Generator& unit : site.generators)
        unit.commitment.minUpHours = 0;
    for (Converter& converter : site.converters)
        converter.commitment.minUpHours = 0;
    site.solver.gap = 1e-6;
    return site;
}

TEST(CarrierStudies, TheClosedLoopPassesTheCheckerAndNeverBeatsForesight) {
    for (int seed = 0; seed < seedCount(12); ++seed) {
        Case site = forgivingCarrierCase(seed, 7);
        site.solver.lookAheadHours = 2;
        const Result operated = operateClosedLoop(site, onOneThread);
        ASSERT_TRUE(operated.isWhole()) << seed << messagesOf(operated.issues());
        // Its own case has the endings that it reached.
        EXPECT_GE(operated.objective, solved(operated.inputs).objective - 1e-3) << seed;
    }
}

TEST(CarrierStudies, ASuddenFaultOfAConverterPassesTheCheckerAndCostsNoLessThanWithWarning) {
    for (int seed = 0; seed < seedCount(25); ++seed) {
        Case site = forgivingCarrierCase(seed, 10);
        if (site.converters.empty())
            continue;
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        const Result planned = solved(site);
        site = withCyclesOpened(site, planned.schedule);
        for (Storage& store : site.storage)
            store.finalSoc = 0;
        applyFault(site, {{{"converters", site.converters[seed % site.converters.size()].id}}, 0, 5, 8}, true);
        const Result sudden = replanFrom(planned, site, 4, onOneThread);
        ASSERT_TRUE(sudden.isWhole()) << seed << messagesOf(sudden.issues());
        EXPECT_GE(sudden.objective, solved(sudden.inputs).objective - 1e-3) << seed;
    }
}

TEST(CarrierStudies, ABufferThatASuddenFaultKeepsFromRefillingMissesThatEnergy) {
    Case site = caseOf(4, R"('grids':[{'id':'N','max_import_kw':99,'buy_price_per_kwh':[1,1,0.1,0.1]}],
        'flexible_loads':[{'id':'P','type':'deferrable','power_kw':2,'max_kw':9,'storage_kwh':20}])");
    const Result planned = solved(site);
    applyFault(site, {{{"grids", "N"}}, 0, 3, 0}, true);
    const Result sudden = replanFrom(planned, site, 2, onOneThread);
    ASSERT_TRUE(sudden.isWhole()) << messagesOf(sudden.issues());
    EXPECT_NEAR(sudden.accounts.unservedKwh, 8, 1e-4);
}

TEST(CarrierStudies, ALongHorizonRejoinsItsForewarnedScheduleWithBuffersVehiclesAndACycle) {
    Case site = sunnyDays(30);
    const Case added = caseOf(site.time.steps, R"('flexible_loads':[
        {'id':'P','type':'deferrable','power_kw':2,'max_kw':9,'storage_kwh':20},
        {'id':'V','type':'charging','sessions':[{'from_hour':18,'to_hour':6,'kwh':20,'kw':7}]}],
        'storage':[{'id':'Cycled','capacity_kwh':30,'max_charge_kw':9,'max_discharge_kw':9,'cyclic':true}])");
    site.flexibleLoads = added.flexibleLoads;
    site.storage = added.storage;
    site.storage[0].bus = site.flexibleLoads[0].bus = site.flexibleLoads[1].bus = site.buses[0].id;
    site.solver.gap = 0.05;
    const Result planned = solve(site, onOneThread);
    applyFault(site, {{{"generators", site.generators[0].id}}, 0, 47, 52}, true);
    const Result sudden = replanFrom(planned, site, 46, onOneThread);
    EXPECT_TRUE(sudden.isWhole()) << messagesOf(sudden.issues());
}

TEST(CarrierStudies, TheFaultStudyShowsTheHeatThatALostConverterLeavesUnmet) {
    const Case site = siteWithHeatPump();
    const StudySummary summary = summarise(finished(FaultStudy{{parseFault(site, "Pump", 0.1)}, true}, site));
    EXPECT_NEAR(summary.find("unserved_heat_kwh", 1), 2 * 25, 1e-4);
    EXPECT_NEAR(summary.find("dropped_kw", 3), 0, 1e-6);
    EXPECT_THAT(summary.headline, mentions({"50.0 kWh of all carriers not supplied", "0.0 kWh of electricity"}));
}

TEST(CarrierStudies, AdequacyTellsOfHeatApartFromElectricity) {
    Case site = siteWithHeatPump();
    site.converters[0].maxKw = 20;
    const StudySummary summary = summarise(finished(AdequacyStudy{.years = 2}, site));
    Json json;
    summary.addDetails(json);
    EXPECT_EQ(json["expected_unserved_kwh"], 0);
    EXPECT_NEAR(json["carriers"]["heat"]["expected_unserved_kwh"].get<double>(), 2 * 5, 1e-6);
    EXPECT_THAT(summary.headline, mentions({"Electric load", "kWh of heat is not supplied"}));
}

TEST(CarrierStudies, SharesAndPenetrationAreOfElectricity) {
    const Case site = siteWithHeatPump();
    EXPECT_NEAR(availableShareOfDemand(site), 0.5, 1e-9);
    const ShareStudy converting = suggestShareStudy(site, ShareMethod::Convert);
    EXPECT_THAT(converting.units, testing::ElementsAre("D"));
    EXPECT_NEAR(reachableShares(converting, site).first, 0.25, 1e-9);
    ShareStudy adding = suggestShareStudy(site, ShareMethod::AddByDemand);
    EXPECT_EQ(adding.like, "PV");
    adding.like = "Collector";
    EXPECT_THAT(errorOf([&] { makeStudy(adding, {site}); }), mentions({"about electricity", "Collector"}));

    const Study sweep =
        makeStudy(SweepStudy{{{"penetration.generators", {2}}, {"converters.Pump.size", {30}}}}, {site});
    const Case swept = caseOfRun(sweep, planRuns(sweep).front());
    EXPECT_EQ(swept.generators[0].maxKw, 30);
    EXPECT_NEAR(swept.generators[1].maxKw, 40, 1e-9);
    EXPECT_EQ(swept.converters[0].maxKw, 30);
}

TEST(CarrierStudies, WhatHasNoMeaningIsRefusedOrLeftOut) {
    const Case site = siteWithHeatPump();
    EXPECT_THAT(errorOf([&] { makeStudy(ModeStudy(), {site}); }), mentions({"other carriers unserved"}));
    EXPECT_THAT(errorOf([&] { makeStudy(NetworkedStudy(), {site}); }), mentions({"Pump joins", "same microgrid"}));
    EXPECT_THAT(errorOf([&] { makeStudy(ChargingStudy(), {site}); }), mentions({"no vehicles"}));
    Case dearer = site;
    dearer.grids[0].buyPricePerKwh = 0.25;
    EXPECT_TRUE(std::isnan(summarise(finishedOn(TariffStudy{"N"}, {site, dearer})).find("saving", 0)));
}

TEST(CarrierStudies, ManagedChargingSavesTheDifferenceInPricesAndLowersThePeak) {
    const StudySummary summary = summarise(finished(ChargingStudy(), caseOf(4, R"(
        'loads':[{'id':'L','power_kw':[10,0,0,0]}],
        'grids':[{'id':'N','max_import_kw':25,'buy_price_per_kwh':[0.5,0.3,0.1,0.1]}],
        'flexible_loads':[{'id':'V','type':'charging','managed':false,'shed_cost_per_kwh':2,
                           'sessions':[{'from_hour':0,'to_hour':4,'count':2,'kwh':20,'kw':10}]}])")));
    EXPECT_NEAR(summary.find("saving"), (15 * 0.5 + 5 * 2 + 20 * 0.3) - 40 * 0.1, 1e-4);
    EXPECT_NEAR(summary.find("peak_import_cut_kw"), 25 - 20, 1e-4);
    EXPECT_NEAR(summary.find("missed_kwh", 1), 5, 1e-4);
    EXPECT_THAT(summary.headline, mentions({"saves 19.50", "miss 0.0 kWh in place of 5.0", "10.00"}));
}

TEST(CarrierStudies, TheChargingStudyTellsOfOtherLoadShedAndOfSessionsThatAreCut) {
    const StudySummary summary = summarise(finished(ChargingStudy(), caseOf(4, R"(
        'loads':[{'id':'L','power_kw':[10,0,0,0],'shed_cost_per_kwh':1}],
        'grids':[{'id':'N','max_import_kw':25,'buy_price_per_kwh':0.1}],
        'flexible_loads':[{'id':'V','type':'charging',
                           'sessions':[{'from_hour':0,'to_hour':8,'count':2,'kwh':40,'kw':10}]}])")));
    EXPECT_THAT(summary.headline, mentions({"other loads go without 0.0 kWh in place of 5.0"}));
    EXPECT_THAT(join(summary.notes), mentions({"100 % of the energy is for sessions that the horizon cuts"}));
}

} // namespace
} // namespace mgs
