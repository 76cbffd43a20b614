#include "core/exchange/result_json.h"
#include "core/model/validation.h"
#include "core/summary/carrier_figures.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/energy_flows.h"
#include "core/summary/figures_json.h"
#include "core/summary/flexible_figures.h"
#include "core/summary/flexible_tables.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/result_tables.h"
#include "tests/support/random_carriers.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

Json figuresJsonOf(const Result& result) {
    Json json = resultToJson(result);
    addSummaryFigures(result, json);
    return json;
}

/// The engine gives 40 and 20 kW, for 15 and 9 L, with 60 and 30 kW of heat. The school wants 30 and 80 kW, so 30 kWh
/// is vented, and the boiler makes 40 of the 50 that are then lacking.
Case engineWithHeat() {
    return caseOf(2, "'buses':[{'id':'B'},{'id':'H','carrier':'heat','spill_cost_per_kwh':0}],"
                     "'fuels':[{'id':'Oil','price_per_unit':1,'kwh_per_unit':10}],"
                     "'loads':[{'id':'L','power_kw':[40,20]},"
                     "{'id':'School','bus':'H','power_kw':[30,80],'shed_cost_per_kwh':1}],"
                     "'generators':[{'id':'Engine','max_kw':100,'fuel':'Oil',"
                     "'fuel_curve':[{'kw':0,'per_hour':3},{'kw':100,'per_hour':33}],"
                     "'by_products':[{'bus':'H','kw_per_kw':1.5}]},"
                     "{'id':'Boiler','bus':'H','max_kw':40,'fuel':'Oil',"
                     "'fuel_curve':[{'kw':20,'per_hour':2.5},{'kw':40,'per_hour':5}]}]");
}

TEST(CarrierFigures, OfAnEngineWithHeatAreThoseWorkedByHand) {
    const Result result = solved(engineWithHeat());
    const Json heat = figuresJsonOf(result)["carriers"]["heat"];
    EXPECT_NEAR(heat["served_kwh"], 100, 1e-5);
    EXPECT_NEAR(heat["unserved_kwh"], 10, 1e-5);
    EXPECT_NEAR(heat["spilled_kwh"], 30, 1e-5);
    EXPECT_NEAR(heat["recovered_kwh"], 90, 1e-5);
    EXPECT_NEAR(heat["chp_total_efficiency"], (60.0 + 60) / 240, 1e-6);
    EXPECT_NEAR(heat["fuel_saved"]["amount"], 60 * 0.125, 1e-5);
    EXPECT_EQ(heat["fuel_saved"]["boiler"], "Boiler");

    const std::vector<Figure> figures = headlineFigures(result);
    EXPECT_EQ(figures[1].value, "60.0");
    EXPECT_FALSE(figures[2].alarming);
    EXPECT_THAT(toText({figures[3]}), mentions({"Heat unmet", "10.0", "9.09 %"}));
    EXPECT_TRUE(figures[3].alarming);
    const Table units = unitTable(result);
    EXPECT_EQ(units.text(1, 1), "Heat");
    EXPECT_EQ(units.text(2, 2), "") << "heat and electricity have no total";
}

TEST(CarrierFigures, SayWhatIsAssumedOrMissingAndFollowUsUnits) {
    Case site = engineWithHeat();
    site.displayUnits = DisplayUnits::Us;
    site.fuels[0].kwhPerUnit.reset();
    site.generators[1].fuel.clear();
    site.generators[1].fuelCurve.clear();
    site.generators[1].costPerKwh = 0.1;
    const Result result = solved(site);
    const Json heat = figuresJsonOf(result)["carriers"]["heat"];
    EXPECT_TRUE(heat["chp_total_efficiency"].is_null());
    EXPECT_NEAR(heat["fuel_saved"]["amount"], 60 / 8.5, 1e-5);
    EXPECT_NEAR(heat["fuel_saved"]["gallons"], 1.8647, 1e-4);
    EXPECT_NEAR(heat["served_mmbtu"], 0.34121, 1e-5);
    EXPECT_THAT(toText(carrierPlantFigures(result, Carrier::Heat)),
                mentions({"kwh_per_unit", "Oil", "assuming a boiler of 85 %", "1.9 gal", "MMBtu"}));
}

TEST(CarrierFigures, ASeasonalCopIsWeightedByEnergyAndHydrogenIsInKg) {
    const Result result =
        solved(caseOf(2, "'buses':[{'id':'B'},{'id':'H','carrier':'heat'},{'id':'H2','carrier':'hydrogen'}],"
                         "'loads':[{'id':'School','bus':'H','power_kw':30},{'id':'Bus','bus':'H2','power_kw':33.33}],"
                         "'grids':[{'id':'N','max_import_kw':500,'buy_price_per_kwh':0.2}],"
                         "'converters':[{'id':'Pump','from':'B','to':'H','max_kw':40,'efficiency':[3,1.5]},"
                         "{'id':'Cell','from':'B','to':'H2','max_kw':50,'efficiency':0.6666,'no_load_kw':2,"
                         "'by_products':[{'bus':'B','kw_per_kw':0,'kw_while_on':-3}]}]"));
    const Json json = figuresJsonOf(result);
    EXPECT_NEAR(json["carriers"]["heat"]["seasonal_cop"], 60.0 / (10 + 20), 1e-6);
    EXPECT_TRUE(json["totals"]["converters"]["Pump"]["losses_kwh"].is_null());
    EXPECT_NEAR(json["carriers"]["hydrogen"]["made_kg"], 2, 1e-6);
    EXPECT_NEAR(json["totals"]["converters"]["Cell"]["losses_kwh"], 2 * (50 + 2 + 3 - 33.33), 1e-4);
    EXPECT_THAT(toText(carrierPlantFigures(result, Carrier::Hydrogen)), mentions({"55.0", "kWh/kg"}));
}

TEST(CarrierFigures, ClippingIsOnlyWhatAFullInverterLeaves) {
    // The inverter takes 50 kW at most. Of the 50 beyond that the battery catches 20. In step 2 the load is low.
    const Result result = solved(
        caseOf(4, "'buses':[{'id':'B'},{'id':'DC','carrier':'dc'}],'loads':[{'id':'L','power_kw':[90,9,90,90]}],"
                  "'grids':[{'id':'N','max_import_kw':500,'buy_price_per_kwh':0.1}],"
                  "'renewables':[{'id':'PV','bus':'DC','max_kw':100,'availability':[1,1,0,0]}],"
                  "'storage':[{'id':'S','bus':'DC','capacity_kwh':100,'max_charge_kw':20,'max_discharge_kw':50,"
                  "'initial_soc':0}],'converters':[{'id':'I','from':'DC','to':'B','max_kw':45,'efficiency':0.9}]"));
    const Json clipping = figuresJsonOf(result)["clipping"];
    EXPECT_NEAR(clipping["caught_kwh"], 20, 1e-5);
    EXPECT_NEAR(clipping["clipped_kwh"], 30, 1e-5);
    EXPECT_NEAR(clipping["other_curtailed_kwh"], 70, 1e-5);
}

Case vansOnAGrid() {
    return caseOf(4, "'grids':[{'id':'N','max_import_kw':500,'buy_price_per_kwh':[0.5,0.3,0.1,0.2],"
                     "'contract_kw':'optimize','contract_cost_per_kw':0.05,'excess_cost_per_kw':1}],"
                     "'flexible_loads':[{'id':'Vans','type':'charging',"
                     "'sessions':[{'from_hour':0,'to_hour':4,'count':2,'kwh':15,'kw':10}]}]");
}

TEST(VehicleFigures, TheSavingOnTheBillIsThatOfASecondSolveWhereOnlyTheGridSupplies) {
    const Result managed = solved(vansOnAGrid());
    Case site = vansOnAGrid();
    site.flexibleLoads[0].managed = false;
    const double saving = chargingSavingOf(managed).onBill.value_or(0);
    EXPECT_NEAR(saving, 20 * 0.5 + 10 * 0.3 - 20 * 0.1 - 10 * 0.2, 1e-5);
    EXPECT_NEAR(saving, solved(site).accounts.totalCost - managed.accounts.totalCost, 1e-5);

    site = vansOnAGrid();
    site.grids[0].maxImportKw = 15;
    const Result limited = solved(site);
    EXPECT_FALSE(chargingSavingOf(limited).onBill);
    EXPECT_THAT(vehicleTable(limited).note, mentions({"import limit", "study"}));
}

TEST(VehicleFigures, OnlyTheVehiclesThatLeaveShortMissTheirSessions) {
    Case site = vansOnAGrid();
    site.flexibleLoads[0].sessions.push_back({.fromHour = 1, .toHour = 2, .count = 3, .kwh = 12, .kw = 7});
    const FleetTotals fleet = fleetTotalsOf(solved(site)).at(0);
    EXPECT_THAT((Values{fleet.neededKwh, fleet.deliveredKwh, fleet.missedKwh, fleet.sessions, fleet.missedSessions,
                        fleet.peakFromArrivalKw}),
                near({66, 51, 15, 5, 3, 31}));
}

TEST(FuelTanks, ADeliveryFillsWhatWasBurntUpToItsSize) {
    const Result result =
        solved(caseOf(72, "'fuels':[{'id':'Oil','price_per_unit':1,'tank':500,'delivery_amount':200,"
                          "'delivery_dates':[{'month':1,'day':7},{'month':1,'day':8}]}],"
                          "'loads':[{'id':'L','power_kw':40}],'generators':[{'id':'G','max_kw':100,'fuel':'Oil',"
                          "'fuel_curve':[{'kw':40,'per_hour':10},{'kw':100,'per_hour':25}]}]"));
    const std::vector<FuelDelivery> deliveries = deliveriesOf(result, 0);
    ASSERT_EQ(deliveries.size(), 2U);
    EXPECT_THAT((Values{1.0 * deliveries[1].step, deliveries[1].levelBefore, deliveries[1].amount}),
                near({48, 220, 200}, 1e-3));
    EXPECT_EQ(tankTable(result).text(0, 7), "180");
}

TEST(CarrierFlows, BalanceAtEveryHubAndConverterAndAgreeWithTheAccounts) {
    using Place = EnergyNode::Stage;
    const int seeds = seedCount(40);
    int tested = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomCarrierCase(seed, 8);
        if (hasErrors(validate(site)) || isPlainAc(site))
            continue;
        const Result result = solve(site, {.explains = false});
        if (!result.isWhole())
            continue;
        const EnergyFlows energy = energyFlowsOf(result);
        Values keptKwh(energy.nodes.size());
        std::map<std::pair<Carrier, std::string>, double> kwh;
        for (const EnergyFlow& flow : energy.flows) {
            const EnergyNode& from = energy.nodes[flow.from];
            const EnergyNode& to = energy.nodes[flow.to];
            keptKwh[flow.from] -= flow.kwh;
            keptKwh[flow.to] += flow.kwh;
            const bool isLoad = to.section == "flexible_loads" || to.name == "Load" || to.name.ends_with(" load");
            kwh[{to.carrier, from.section == "unserved" ? "unserved" : isLoad ? "served" : to.name}] += flow.kwh;
        }
        for (size_t node = 0; node < keptKwh.size(); ++node)
            if (energy.nodes[node].stage == Place::Hub || energy.nodes[node].stage == Place::Converter) {
                EXPECT_NEAR(keptKwh[node], 0, 0.02) << energy.nodes[node].name;
            }
        for (const Carrier carrier : carriersOf(site)) {
            const CarrierAccount& account = result.accounts.of(carrier);
            EXPECT_THAT((Values{kwh[{carrier, "served"}], kwh[{carrier, "unserved"}],
                                kwh[{carrier, "Vented"}] + kwh[{carrier, "Dumped"}]}),
                        near({account.servedKwh, account.unservedKwh, account.spilledKwh}, 0.02));
        }
        for (const auto& [name, table] : allTables(result))
            EXPECT_THAT(table.rows, testing::Each(testing::SizeIs(table.columns.size()))) << name;
        ++tested;
    }
    EXPECT_GE(tested, seeds / 2);
}

} // namespace
} // namespace mgs
