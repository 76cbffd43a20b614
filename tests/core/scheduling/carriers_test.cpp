// Whole solves of cases with several carriers: by hand, between methods, and against the same case said another way.

#include "core/exchange/case_json.h"
#include "core/model/flows.h"
#include "core/verification/ac_check.h"
#include "core/verification/checker.h"
#include "tests/support/random_carriers.h"

namespace mgs {
namespace {

Result solvedAs(Case site, Horizon horizon, double gap) {
    site.solver.horizon = horizon;
    site.solver.gap = gap;
    site.solver.windowHours = 4;
    site.solver.lookAheadHours = 3;
    return solve(std::move(site), {.threads = 1, .explains = false});
}

const std::string hybridSite = R"(
    'buses': [{'id': 'B'}, {'id': 'DC', 'carrier': 'dc'}],
    'loads': [{'id': 'L', 'power_kw': 40}],
    'generators': [{'id': 'G', 'max_kw': 40, 'cost_per_kwh': 0.1}],
    'storage': [{'id': 'S', 'bus': 'DC', 'capacity_kwh': 100, 'max_charge_kw': 50, 'max_discharge_kw': 50,
                 'wear_cost_per_kwh': 1}],
    'converters': [{'id': 'I', 'from': 'DC', 'to': 'B', 'max_kw': 60, 'efficiency': 0.8}],
    'reserve': {'kw': 100, 'shortfall_cost_per_kwh': 0.01})";

TEST(Carriers, ReserveBehindAConverterCountsAsFarAsItCouldPass) {
    Case site = caseOf(1, hybridSite);
    const auto heldKw = [&] { return reserveAt(site, solved(site).schedule, 0).heldKw; };
    EXPECT_NEAR(heldKw(), 0.8 * 50, 1e-6);
    site.converters[0].maxKw = 25;
    EXPECT_NEAR(heldKw(), 25, 1e-6);
    site.storage[0].initialSoc = 0.2;
    EXPECT_NEAR(heldKw(), 0.8 * 20, 1e-6);
    site.converters[0].availability = 0;
    EXPECT_NEAR(heldKw(), 0, 1e-6);
}

TEST(Carriers, TheHeadlineFiguresAreOfElectricity) {
    const Result result = solved(caseOf(1, R"(
        'buses': [{'id': 'B'}, {'id': 'Heat', 'carrier': 'heat'}, {'id': 'Gas', 'carrier': 'gas'}],
        'loads': [{'id': 'L', 'power_kw': 70}, {'id': 'School', 'bus': 'Heat', 'power_kw': 200}],
        'renewables': [{'id': 'PV', 'max_kw': 60}, {'id': 'Collector', 'bus': 'Heat', 'max_kw': 50}],
        'grids': [{'id': 'Main', 'bus': 'Gas', 'max_import_kw': 500, 'buy_price_per_kwh': 0.05}],
        'converters': [{'id': 'Engine', 'from': 'Gas', 'to': 'B', 'max_kw': 50, 'efficiency': 0.4},
                       {'id': 'Heat pump', 'from': 'B', 'to': 'Heat', 'max_kw': 90, 'efficiency': 3}],
        'settings': {'exchange_policy': 'island'})"));
    const Accounts& accounts = result.accounts;
    EXPECT_NEAR(accounts.unservedKwh, 0, 1e-6);
    EXPECT_NEAR(accounts.of(Carrier::Heat).unservedKwh, 60, 1e-6);
    EXPECT_NEAR(accounts.of(Carrier::Heat).servedKwh, 140, 1e-6);
    // The load and the heat pump take 100 kWh, of which the engine makes 40 from gas.
    EXPECT_NEAR(accounts.renewableShare(), 0.6, 1e-6);
    EXPECT_NEAR(result.objective, 100 * 0.05 + 60 * 10, 1e-6);
}

TEST(Carriers, VentingThroughAHeaterDoesNotMeetARenewableShare) {
    const Result result = solved(caseOf(2, R"(
        'buses': [{'id': 'B'}, {'id': 'Heat', 'carrier': 'heat', 'spill_cost_per_kwh': 0}],
        'loads': [{'id': 'L', 'power_kw': 10}],
        'generators': [{'id': 'G', 'max_kw': 10, 'cost_per_kwh': 0.3}],
        'renewables': [{'id': 'PV', 'max_kw': 500, 'availability': [1, 0]}],
        'converters': [{'id': 'Heater', 'from': 'B', 'to': 'Heat', 'max_kw': 500}],
        'settings': {'min_renewable_share': 0.8})"));
    EXPECT_NEAR(result.accounts.unservedKwh, 7.5, 1e-5);
}

TEST(Carriers, AnIdleFuelCellLeavesTheRenewableShareAsItWas) {
    Case site = caseOf(2, R"(
        'buses': [{'id': 'B'}, {'id': 'H2', 'carrier': 'hydrogen'}],
        'loads': [{'id': 'L', 'power_kw': 20}, {'id': 'Ferry', 'bus': 'H2', 'power_kw': 60}],
        'renewables': [{'id': 'Hydro', 'max_kw': 100}],
        'grids': [{'id': 'N', 'max_import_kw': 100, 'buy_price_per_kwh': 0.2}],
        'converters': [{'id': 'Electrolyser', 'from': 'B', 'to': 'H2', 'max_kw': 100, 'efficiency': 0.6},
                       {'id': 'Fuel cell', 'from': 'H2', 'to': 'B', 'max_kw': 1, 'efficiency': 0.5}],
        'settings': {'min_renewable_share': 0.8})");
    for (const size_t converters : {2, 1}) {
        site.converters.resize(converters);
        const Result result = solved(site);
        EXPECT_NEAR(result.accounts.renewableShare(), 100.0 / 120, 1e-6);
        EXPECT_NEAR(result.objective, 2 * 20 * 0.2, 1e-6);
    }
}

TEST(Carriers, ACyclicStoreWithRoomToSpareIsKeptFull) {
    const Result result = solved(caseOf(2, R"(
        'loads': [{'id': 'L', 'power_kw': 10}], 'renewables': [{'id': 'PV', 'max_kw': 20, 'availability': [1, 0]}],
        'storage': [{'id': 'S', 'capacity_kwh': 1000, 'max_charge_kw': 50, 'max_discharge_kw': 50, 'cyclic': true}])"));
    EXPECT_NEAR(result.schedule.storage[0].energyKwh[0], 1000, 1e-6);
    EXPECT_NEAR(result.schedule.storage[0].energyKwh[1], 990, 1e-6);
}

TEST(Carriers, LeastEmissionsDoesNotComeFromLeavingHeatUnmet) {
    const Result result = solved(caseOf(1, R"(
        'buses': [{'id': 'B'}, {'id': 'Heat', 'carrier': 'heat'}],
        'loads': [{'id': 'School', 'bus': 'Heat', 'power_kw': 30}],
        'generators': [{'id': 'Boiler', 'bus': 'Heat', 'max_kw': 50, 'emission_kg_per_kwh': 0.3}],
        'settings': {'objective': 'emissions'})"));
    EXPECT_NEAR(result.accounts.emissionsKg, 9, 1e-6);
}

TEST(Carriers, RatingsThatStandForNoLimitChangeNothing) {
    for (unsigned seed = 0; seed < 12; ++seed) {
        Case site = randomCarrierCase(seed, 5);
        site.reserve = {};
        for (Grid& connection : site.grids)
            connection.buyPricePerKwh = 0.2;
        const auto objectiveWith = [&](double ratingKw) {
            for (Converter& converter : site.converters)
                converter.maxKw = ratingKw;
            return solved(site).objective;
        };
        EXPECT_NEAR(objectiveWith(1e9), objectiveWith(3000), 1e-4) << seed;
    }
}

/// A buffer is a lossless store in front of a load.
TEST(Carriers, ADeferrableLoadEqualsAStoreBehindAConverter) {
    for (unsigned seed = 0; seed < 20; ++seed) {
        Dice dice(seed);
        Case deferring = randomCarrierCase(seed, 8, {.movableLoads = false});
        deferring.reserve = {};
        Case built = deferring;
        const FlexibleLoad pump{.id = "Pump",
                                .bus = "B",
                                .type = Flexibility::Deferrable,
                                .powerKw = dice.series(8, {0, 6, 17}),
                                .maxKw = dice.pick(5, 20),
                                .shedCostPerKwh = 0.5,
                                .storageKwh = dice.pick(1, 60)};
        deferring.flexibleLoads = {pump};

        const Case parts = caseOf(8, R"('buses': [{'id': 'Water', 'carrier': 'cooling'}],
            'loads': [{'id': 'Taps', 'bus': 'Water', 'power_kw': 0, 'shed_cost_per_kwh': 0.5}],
            'storage': [{'id': 'Cistern', 'bus': 'Water', 'capacity_kwh': 0, 'max_charge_kw': 99, 'max_discharge_kw': 99}],
            'converters': [{'id': 'Pump', 'from': 'B', 'to': 'Water', 'max_kw': 0}])");
        built.buses.push_back(parts.buses[0]);
        built.loads.emplace_back(parts.loads[0]).powerKw = pump.powerKw;
        built.storage.emplace_back(parts.storage[0]).capacityKwh = pump.storageKwh.value_or(0);
        built.converters.emplace_back(parts.converters[0]).maxKw = pump.maxKw.value_or(0);
        EXPECT_NEAR(solved(deferring).objective, solved(built).objective, 1e-4) << seed;
    }
}

/// With no other load and no cap, each session simply takes its cheapest hours.
TEST(Carriers, ManagedVehiclesTakeTheirCheapestHours) {
    for (unsigned seed = 0; seed < 20; ++seed) {
        Dice dice(seed);
        Case site = caseOf(60, "'grids': [{'id': 'N', 'max_import_kw': 500, 'buy_price_per_kwh': 0}]");
        const Series price = site.grids[0].buyPricePerKwh = dice.series(60, {0.05, 0.11, 0.23, 0.4, 0.9});
        const int arrives = dice.pick(0, 23);
        const int hours = dice.pick(1, 24);
        const double kwh = dice.pick(5, 70);
        site.flexibleLoads = {{.id = "Vans",
                               .bus = "B",
                               .type = Flexibility::Charging,
                               .powerKw = 0,
                               .maxKw = {},
                               .shedCostPerKwh = 0.5,
                               .sessions = {{Days::All, 1.0 * arrives, 1.0 * ((arrives + hours) % 24), 3, kwh, 7}}}};
        double cost = 0;
        for (int first = arrives - 24; first < 60; first += 24) {
            Values prices;
            for (int hour = std::max(0, first); hour < std::min(60, first + hours); ++hour)
                prices.push_back(std::min(0.5, price.at(hour)));
            std::sort(prices.begin(), prices.end());
            double owedKwh = 3 * kwh * countOf(prices) / hours;
            for (const double each : prices) {
                cost += each * std::min(owedKwh, 21.0);
                owedKwh -= std::min(owedKwh, 21.0);
            }
            cost += 0.5 * owedKwh;
        }
        EXPECT_NEAR(solved(site).objective, cost, 1e-6) << seed;
    }
}

TEST(Carriers, ACyclicStoreIsAsGoodAsTheBestInitialLevel) {
    Case site = caseOf(6, R"('loads': [{'id': 'L', 'power_kw': 10}],
        'grids': [{'id': 'N', 'max_import_kw': 50, 'buy_price_per_kwh': [0.5, 0.4, 0.1, 0.3, 0.1, 0.2]}],
        'storage': [{'id': 'S', 'capacity_kwh': 40, 'max_charge_kw': 12, 'max_discharge_kw': 12, 'charge_efficiency': 0.9,
                     'self_discharge_per_hour': 0.03}])");
    double best = infinity;
    for (int percent = 0; percent <= 100; percent += 5) {
        site.storage[0].initialSoc = percent / 100.0;
        best = std::min(best, solved(site).objective);
    }
    site.storage[0].cyclic = true;
    const double cyclic = solved(site).objective;
    EXPECT_LE(cyclic, best + 1e-6);
    EXPECT_GT(cyclic, best - 0.2);
}

TEST(Carriers, ABargeComesOnItsDate) {
    Case site = caseOf(6, R"('loads': [{'id': 'L', 'power_kw': 1}],
        'fuels': [{'id': 'Oil', 'tank': 48, 'initial_level': 0.5, 'delivery_dates': [{'month': 1, 'day': 9}]}],
        'generators': [{'id': 'G', 'max_kw': 1, 'fuel': 'Oil', 'fuel_curve': [{'kw': 1, 'per_hour': 1}]}])");
    site.time.stepMinutes = 24 * 60;
    const Values unservedKw = solved(site).schedule.loads[0].unservedKw;
    // The days are 6 to 11 January. The tank has one day's fuel before the barge, and two after it.
    EXPECT_NEAR(unservedKw[0] + unservedKw[1] + unservedKw[2], 2, 1e-6);
    EXPECT_NEAR(unservedKw[3] + unservedKw[4] + unservedKw[5], 1, 1e-6);
}

/// Behind a line with next to no impedance, the AC model must agree with the lossless one.
TEST(Carriers, TheAcModelAgreesWhereNothingIsLost) {
    for (unsigned seed = 0; seed < 12; ++seed) {
        Case site = randomCarrierCase(seed, 4);
        site.reserve = {};
        site.settings.network = NetworkModel::Dc;
        site.buses.emplace_back().id = site.loads.front().bus = "Far";
        site.lines =
            caseOf(1, "'lines': [{'id': 'Line', 'from': 'B', 'to': 'Far', 'x_ohm': 1e-5, 'r_ohm': 1e-5}]").lines;
        const Result lossless = solved(site);
        EXPECT_EQ(messagesOf(checkUnderAc(lossless.inputs, lossless.schedule).findings), "") << seed;
        site.settings.network = NetworkModel::Ac;
        EXPECT_NEAR(solved(site, 1e-4).objective, lossless.objective, 0.01 + 1e-3 * std::abs(lossless.objective))
            << seed;
    }
}

TEST(Carriers, AnInverterHoldsAnIslandWithinItsReactiveRange) {
    Case site = caseOf(1, R"('buses': [{'id': 'B'}, {'id': 'DC', 'carrier': 'dc'}],
        'loads': [{'id': 'L', 'power_kw': 40, 'reactive_kvar': 20}],
        'renewables': [{'id': 'PV', 'bus': 'DC', 'max_kw': 100}],
        'converters': [{'id': 'I', 'from': 'DC', 'to': 'B', 'max_kw': 60, 'efficiency': 0.9}],
        'settings': {'network': 'ac'})");
    const Result unlimited = solved(site);
    EXPECT_NEAR(unlimited.schedule.converters[0].kvar[0], 20, 1e-4);
    EXPECT_THAT(unlimited.schedule.buses[1].voltagePu, near({0}));
    site.converters[0].maxKvar = 15;
    EXPECT_NEAR(solved(site).accounts.unservedKwh, 10, 1e-3);
}

class RandomCarrierCases : public testing::TestWithParam<int> {};

TEST_P(RandomCarrierCases, EveryMethodIsValidAndKeepsToTheOptimum) {
    int compared = 0;
    for (int seed = GetParam(); seed < 2 * seedCount(14); seed += 2) {
        Case site = randomCarrierCase(seed, 12);
        site.reserve.shortfallCostPerKwh = site.reserve.shortfallCostPerKwh.value_or(2);
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        EXPECT_EQ(caseToJson(caseFromJson(caseToJson(site), "x")), caseToJson(site));
        const Result exact = solvedAs(site, Horizon::Whole, 1e-6);
        ASSERT_EQ(exact.outcome, Outcome::Optimal);
        const double slack = 1e-4 + 3e-6 * std::abs(exact.objective);
        EXPECT_NEAR(solvedAs(site, Horizon::Automatic, 1e-6).objective, exact.objective, slack);

        const Result rolled = solvedAs(site, Horizon::Rolling, 1e-6);
        EXPECT_TRUE(rolled.isWhole() && rolled.isVerified()) << messagesOf(rolled.issues());
        EXPECT_GE(rolled.objective, exact.objective - slack);
        EXPECT_LE(rolled.bound.value_or(-infinity), exact.objective + slack);
        compared += rolled.engine == Engine::Windows ? 1 : 0;

        site.solver.method = Method::Priority;
        const Result listed = solvedAs(site, Horizon::Whole, 1e-6);
        EXPECT_TRUE(!listed.isWhole() || (listed.isVerified() && listed.objective >= exact.objective - slack));
    }
    EXPECT_GT(compared, 10);
}

/// Beyond 48 steps the programme commits the units at the relaxation's prices, and its bound must not pass any
/// schedule.
TEST_P(RandomCarrierCases, OverWeeksTheBoundLiesBelowTheWindowsSchedule) {
    for (int seed = GetParam(); seed < 2 * seedCount(2); seed += 2) {
        Case site = randomCarrierCase(seed, 240);
        site.reserve.shortfallCostPerKwh = site.reserve.shortfallCostPerKwh.value_or(2);
        for (Storage& store : site.storage)
            store.capacityKwh *= store.bus == "H2" ? 100 : 1;
        SCOPED_TRACE(testing::Message() << "seed " << seed);
        const Result guided = solvedAs(site, Horizon::Automatic, 0.05);
        const Result rolled = solvedAs(site, Horizon::Rolling, 0.05);
        ASSERT_TRUE(guided.isWhole() && guided.isVerified() && rolled.isWhole() && rolled.isVerified());
        EXPECT_LE(guided.bound.value_or(infinity), rolled.objective + 1e-3);
        EXPECT_LE(rolled.bound.value_or(infinity), guided.objective + 1e-3);
    }
}

/// The formulation, the programme's prices and the accounts each work out the share by themselves.
TEST_P(RandomCarrierCases, ARequiredShareIsMetAsTheAccountsCountIt) {
    int binding = 0;
    for (int seed = GetParam(); seed < 2 * seedCount(20); seed += 2) {
        Case site = randomCarrierCase(seed, 8);
        SCOPED_TRACE(testing::Message() << "seed " << seed);
        const Result unheld = solvedAs(site, Horizon::Whole, 1e-6);
        if (!unheld.isWhole() || unheld.accounts.renewableShare() > 0.9)
            continue;
        site.settings.minRenewableShare = unheld.accounts.renewableShare() + 0.05;
        const Result exact = solvedAs(site, Horizon::Whole, 1e-6);
        ASSERT_NE(exact.outcome, Outcome::Rejected);
        if (!exact.isWhole())
            continue;
        const Result automatic = solvedAs(site, Horizon::Automatic, 1e-6);
        ASSERT_TRUE(exact.isVerified() && automatic.isVerified());
        EXPECT_NEAR(automatic.objective, exact.objective, 1e-4 * (1 + std::abs(exact.objective)));
        binding += exact.objective > unheld.objective + 1e-3 ? 1 : 0;
    }
    EXPECT_GT(binding, 3);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomCarrierCases, testing::Range(0, 2));

} // namespace
} // namespace mgs
