// Finance with several carriers, against calculations by hand.
#include "core/studies/kinds/finance_study.h"
#include "core/studies/planning/base_case.h"
#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/side_by_side.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Json financeJsonOf(const Case& site) {
    const StudySummary summary = summarise(finished(FinanceStudy(), site));
    Json json = Json::object();
    if (summary.addDetails)
        summary.addDetails(json);
    return json;
}

std::string plantOfUsualBase(const Case& site, NewSets newSets) {
    const std::optional<Case> base = usualBaseCase(site, newSets);
    return base ? describePlant(*base) : "none";
}

/// The diesel's heat alone would warm the school. The wind takes 60 of its 100 kW.
Case windDieselVillage() {
    return caseOf(2, R"('buses': [{'id': 'B'}, {'id': 'H', 'carrier': 'heat', 'spill_cost_per_kwh': 0}],
        'loads': [{'id': 'L', 'power_kw': 100}, {'id': 'School', 'bus': 'H', 'power_kw': 50}],
        'generators': [{'id': 'Diesel', 'max_kw': 150, 'cost_per_kwh': 0.3, 'existing': true,
                        'by_products': [{'bus': 'H', 'kw_per_kw': 0.5}]},
                       {'id': 'Oil', 'bus': 'H', 'max_kw': 80, 'cost_per_kwh': 0.14, 'upkeep_per_kw_year': 10}],
        'renewables': [{'id': 'Wind', 'max_kw': 60, 'upkeep_per_kw_year': 2400}],
        'economics': {'years': 1, 'discount_rate': 0})");
}

TEST(CarrierFinance, WindPaysForTheRecoveredHeatThatItDisplaces) {
    // Without the heat it would save 157,680 for 144,000.
    EXPECT_NEAR(financeJsonOf(windDieselVillage())["net_present_value"], 8760 * (60 * 0.3 - 30 * 0.14) - 144000, 1e-3);
}

TEST(CarrierFinance, HeatBearsWhatItAddsAndElectricityNoneOfThat) {
    const Json json = financeJsonOf(windDieselVillage());
    const Json& costs = json["levelised_costs"];
    const double ofElectricity = 8760 * 40 * 0.3 + 144000;
    const double ofHeat = 8760 * 30 * 0.14 + 800;
    EXPECT_NEAR(json["lcoe"], ofElectricity / 876000, 1e-9);
    EXPECT_NEAR(json["cost_of_energy"], ofElectricity / 876000, 1e-9);
    EXPECT_NEAR(costs["heat"]["per_kwh"], ofHeat / 438000, 1e-9);
    EXPECT_NEAR(costs["heat"]["homer_per_kwh"], 0.14, 1e-9);
    EXPECT_NEAR(costs["electricity"]["homer_per_kwh"], (ofElectricity + ofHeat - 0.14 * 438000) / 876000, 1e-9);
}

Case siteOfFourDemands() {
    return caseOf(2, R"('buses': [{'id': 'B'}, {'id': 'H', 'carrier': 'heat'}, {'id': 'C', 'carrier': 'cooling'},
                                  {'id': 'H2', 'carrier': 'hydrogen'}, {'id': 'Gas', 'carrier': 'gas'}],
        'loads': [{'id': 'L', 'power_kw': 10}, {'id': 'Warmth', 'bus': 'H', 'power_kw': 18},
                  {'id': 'Cold', 'bus': 'C', 'power_kw': 7}, {'id': 'Buses', 'bus': 'H2', 'power_kw': 6}],
        'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.2},
                  {'id': 'Main', 'bus': 'Gas', 'max_import_kw': 99, 'buy_price_per_kwh': 0.045}],
        'converters': [{'id': 'Pump', 'from': 'B', 'to': 'H', 'max_kw': 5, 'efficiency': 2},
                       {'id': 'Boiler', 'from': 'Gas', 'to': 'H', 'max_kw': 40, 'efficiency': 0.9},
                       {'id': 'Absorber', 'from': 'H', 'to': 'C', 'max_kw': 10, 'efficiency': 0.7, 'cost_per_kwh': 0.01},
                       {'id': 'Electrolyser', 'from': 'B', 'to': 'H2', 'max_kw': 20, 'efficiency': 0.6,
                        'upkeep_per_kw_year': 131.4}],
        'economics': {'years': 2, 'discount_rate': 0.1})");
}

TEST(CarrierFinance, TheCostsOfFourDemandsAddUpToTheWhole) {
    const Json json = financeJsonOf(siteOfFourDemands());
    const Json& costs = json["levelised_costs"];
    EXPECT_NEAR(costs["electricity"]["per_kwh"], 0.2, 1e-9);
    EXPECT_NEAR(costs["heat"]["per_kwh"], 0.05, 1e-9);
    EXPECT_NEAR(costs["cooling"]["per_kwh"], 0.05 / 0.7 + 0.01, 1e-9);
    EXPECT_NEAR(costs["hydrogen"]["per_kg"], 33.33 * (0.2 / 0.6 + 0.05), 1e-7);
    // HOMER has no cooling, so hydrogen bears that too.
    EXPECT_NEAR(costs["hydrogen"]["homer_per_kwh"], 0.2 / 0.6 + 0.05 + (0.5 + 0.07) / 6, 1e-9);
    double sum = 0;
    for (const Json& each : costs)
        sum += each["present_cost"].get<double>();
    EXPECT_NEAR(sum, json["paid_present_cost"], 1e-6);
}

TEST(CarrierFinance, AMainEscalatesAsAFuelAndHeatGrowsAsALoad) {
    Case site = siteOfFourDemands();
    site.economics.fuelEscalation = 0.5;
    site.economics.loadGrowth = 0.1;
    const Finance finance = financeOf(site, operateYears(site, {}).years);
    EXPECT_THAT(finance.byYear(CostClass::Fuel), near({0, 8760 * 1.4, 8760 * 1.4 * 1.5 * 1.1}, 1e-3));
    EXPECT_THAT(finance.byYear(CostClass::Grid), near({0, 8760 * 4, 8760 * 4 * 1.1}, 1e-3));
    EXPECT_FALSE(finance.lcoe()) << "the costs have not been split";
}

TEST(CarrierFinance, AConverterIsReplacedAfterItsRunningHours) {
    Case site = siteOfFourDemands();
    site.economics.years = 3;
    site.converters[3].ownership.investmentPerKw = 100;
    site.converters[3].lifetimeHours = 2 * 8760;
    const Finance finance = financeOf(site, operateYears(site, {}).years);
    EXPECT_THAT(finance.byYear(CostClass::Replacement), near({0, 0, 2000, 0}));
    EXPECT_THAT(finance.byYear(CostClass::Salvage), near({0, 0, 0, -1000}));
}

TEST(CarrierFinance, TheBaseCaseServesEveryDemandInTheUsualWay) {
    // The boiler also feeds the only chiller, which takes 10 kW.
    Case site = siteOfFourDemands();
    EXPECT_EQ(plantOfUsualBase(site, NewSets::AsEntered),
              "the grid, Main, Boiler 40 kW, Absorber 10 kW, Electrolyser 6 kW");
    site.converters[1].sizing.most = 99;
    site.converters[0].ownership.existing = true;
    EXPECT_EQ(plantOfUsualBase(site, NewSets::Chosen),
              "the grid, Main, Pump 5 kW, Boiler 23 kW, Absorber 10 kW, Electrolyser 6 kW");
}

TEST(CarrierFinance, AnIslandsBaseCaseFeedsItsDcLoadFromItsSets) {
    const Case site = caseOf(2, R"('buses': [{'id': 'B'}, {'id': 'DC', 'carrier': 'dc'}],
        'loads': [{'id': 'L', 'power_kw': 30}, {'id': 'Mast', 'bus': 'DC', 'power_kw': 9}],
        'generators': [{'id': 'G', 'max_kw': 5}], 'renewables': [{'id': 'PV', 'bus': 'DC', 'max_kw': 90}],
        'converters': [{'id': 'Inverter', 'from': 'DC', 'to': 'B', 'max_kw': 80, 'reverse_efficiency': 0.9}])");
    EXPECT_EQ(plantOfUsualBase(site, NewSets::AsEntered), "G 40 kW, Inverter 9 kW");
}

TEST(CarrierFinance, AnIslandsBaseCaseNeedsNoLargerSetForVehiclesThatAreManaged) {
    Case site = caseOf(4, R"('loads': [{'id': 'L', 'power_kw': [40, 10, 10, 10]}],
        'generators': [{'id': 'G', 'max_kw': 5}], 'flexible_loads': [{'id': 'V', 'type': 'charging',
            'sessions': [{'from_hour': 0, 'to_hour': 4, 'count': 3, 'kwh': 20, 'kw': 10}]}])");
    EXPECT_EQ(plantOfUsualBase(site, NewSets::AsEntered), "G 40 kW");
    site.flexibleLoads[0].managed = false;
    EXPECT_EQ(plantOfUsualBase(site, NewSets::AsEntered), "G 70 kW");
}

TEST(CarrierFinance, ABargeBringsOneYearsFuelAndNotTwo) {
    for (const int steps : {365, 7}) {
        Case site = caseOf(steps, R"('loads': [{'id': 'L', 'power_kw': 10}],
            'fuels': [{'id': 'F', 'tank': 9000, 'initial_level': 0.5, 'delivery_dates': [{'month': 7, 'day': 1}]}],
            'generators': [{'id': 'G', 'max_kw': 10, 'fuel': 'F', 'fuel_curve': [{'kw': 10, 'per_hour': 3}]}])");
        site.time.stepMinutes = 24 * 60;
        const std::vector<YearFigures> years = operateYears(site, {}).years;
        ASSERT_EQ(years.size(), 1);
        EXPECT_NEAR(years.front().fuel, 9000, 10) << steps;
    }
}

TEST(CarrierFinance, MissedChargingIsAShareOfAllFirmElectricity) {
    // The van can take 10 of its 30 kWh. The heat is no part of the share.
    const Case site = caseOf(4, R"('buses': [{'id': 'B'}, {'id': 'H', 'carrier': 'heat'}],
        'loads': [{'id': 'L', 'power_kw': 5}, {'id': 'School', 'bus': 'H', 'power_kw': 50}],
        'generators': [{'id': 'G', 'max_kw': 10}, {'id': 'Oil', 'bus': 'H', 'max_kw': 40}],
        'flexible_loads': [{'id': 'Van', 'type': 'charging', 'shed_cost_per_kwh': 1,
                            'sessions': [{'from_hour': 1, 'to_hour': 3, 'kwh': 30, 'kw': 15}]}])");
    const YearFigures year = operateYears(site, {}).years.at(0);
    EXPECT_NEAR(year.unservedShare, 20.0 / 50, 1e-9);
    EXPECT_NEAR(year.unservedShareOf(Carrier::Heat), 0.2, 1e-9);
}

} // namespace

} // namespace mgs
