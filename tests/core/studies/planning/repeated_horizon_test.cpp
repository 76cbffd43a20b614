// A short horizon that stands for a year is held against that year written out in full.
#include "core/base/text.h"
#include "core/model/fields.h"
#include "core/studies/planning/finance_tables.h"
#include "core/studies/planning/stored_years.h"
#include "core/studies/reliability/running_years.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

double yearlySumOf(const YearFigures& year, const std::function<bool(CostClass)>& counts) {
    double sum = 0;
    for (const YearFigures::Line& line : year.lines)
        sum += counts(line.kind) ? line.amount : 0;
    return sum;
}

Case withDaysRepeated(Case site, int days) {
    changeEachSeries(site, [&](Series& series) {
        if (!series.values)
            return;
        Values all;
        for (int step = 0; step < days * site.time.steps; ++step)
            all.push_back(series.at(step % site.time.steps));
        series = Series(all);
    });
    site.time.steps *= days;
    return site;
}

TEST(RepeatedHorizon, MonthlyChargesComeTwelveTimesWhereverTheHorizonFalls) {
    for (int seed = 0; seed < seedCount(30); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(1, R"('loads': [{'id': 'L', 'power_kw': 10}],
            'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0, 'contract_kw': 8,
                       'contract_cost_per_kw': 3, 'excess_cost_per_kw': 5, 'billing_period': 'month'}])");
        const int days = dice.oneIn(2) ? dice.pick(1, 10) : dice.pick(11, 366);
        site.time = {fmt::format("2024-{:02}-{:02}T00:00", dice.pick(1, 12), dice.pick(1, 28)), "UTC", 1440, days};
        Tariff& tariff = site.grids[0].tariff;
        tariff.fixedPerMonth = 100;
        tariff.fixedPerDay = 2;
        tariff.monthlyDemandRates = {{.pricePerKw = 20}};
        tariff.energyRates = {{.pricePerKwh = 0.1}, {.pricePerKwh = 0.3, .above = 1000}};
        double bill = 12 * 100 + 365 * 2 + 12 * 20 * 10 + 0.1 * 12'000 + 0.3 * (87'600 - 12'000);
        if (dice.oneIn(3)) {
            tariff.minimumPerMonth = 5000;
            bill = 12 * 5000;
        }
        const double expected = bill + 12 * (8 * 3 + 2 * 5);

        const Operated operated = operateYears(site, {});
        EXPECT_NEAR(yearlySumOf(operated.years.at(0), isPaid), expected, 1e-6 * expected);
        EXPECT_NEAR(operated.result.objective * 365 / days, expected, 1e-6 * expected);
        EXPECT_NEAR(yearlySumOf(yearsOfResult(solved(site)).at(0), isPaid), expected, 1e-6 * expected);
    }
}

TEST(RepeatedHorizon, AStarvedSetBurnsWhatTheDeliveriesBring) {
    for (int seed = 0; seed < seedCount(30); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(dice.pick(3, 200), R"('loads': [{'id': 'L', 'power_kw': 400}], 'solver': {'gap': 0},
            'generators': [{'id': 'G', 'max_kw': 400, 'fuel': 'F', 'fuel_curve': [{'kw': 400, 'per_hour': 100}]}],
            'fuels': [{'id': 'F', 'price_per_unit': 1, 'tank': 90}])");
        Fuel& fuel = site.fuels[0];
        fuel.initialLevel = 0.25 * dice.pick(0, 4);
        fuel.deliveryAmount = dice.maybe(2, 20, 150);
        fuel.deliveryDays = (dice.oneIn(2) ? 0.125 : 2.5) * dice.pick(1, 16);
        double expected = std::min(90.0, fuel.deliveryAmount.value_or(90)) * 365 / *fuel.deliveryDays;
        if (dice.oneIn(5)) {
            fuel.deliveryDays.reset();
            expected = 90 * fuel.initialLevel;
        }
        Operated operated = operateYears(site, {.explains = false});
        EXPECT_NEAR(operated.years.at(0).fuel, expected, 1e-4 * expected + 1e-3);
        verify(operated.result);
        EXPECT_TRUE(operated.result.isWhole());
    }
}

TEST(RepeatedHorizon, AnOutageFindsTheRealTankAndNotItsRation) {
    const Case site = caseOf(24, R"('loads': [{'id': 'L', 'power_kw': 10, 'critical': true}],
        'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 0.1}], 'limits': {'survival_hours': 48},
        'generators': [{'id': 'G', 'max_kw': 10, 'fuel': 'F', 'fuel_curve': [{'kw': 10, 'per_hour': 3}]}],
        'fuels': [{'id': 'F', 'price_per_unit': 1, 'tank': 200}])");
    EXPECT_EQ(operateYears(site, {}).years.at(0).survivedShare, 1);
}

TEST(RepeatedHorizon, AStoreGivesNoFirstChargeAgain) {
    Case site = caseOf(2, R"('loads': [{'id': 'L', 'power_kw': 10}],
        'generators': [{'id': 'G', 'max_kw': 20, 'cost_per_kwh': 0.3}],
        'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 5, 'max_discharge_kw': 5, 'initial_soc': 1,
                     'final_soc': 0}])");
    const auto yearlyCost = [&] { return yearlySumOf(operateYears(site, {}).years.at(0), isPaid); };
    EXPECT_NEAR(yearlyCost(), 87'600 * 0.3, 1e-3);
    EXPECT_THAT(join(financeNotes(site, operateYears(site, {}).years)), mentions({"S begins and ends at 100 %"}));

    site.storage[0].initialSoc = 0;
    site.storage[0].finalSoc = 1;
    EXPECT_NEAR(yearlyCost(), 87'600 * 0.3, 1e-3);

    site.storage[0].initialSoc = 1;
    site.storage[0].finalSoc = 0;
    site.storage[0].maxChargeKw = 0;
    site.storage[0].selfDischargePerHour = 0.01;
    EXPECT_NEAR(yearlyCost(), 87'600 * 0.3, 1e-2);
}

TEST(RepeatedHorizon, AStoreThatCannotEndFullBeginsLower) {
    const Case site = caseOf(2, R"('loads': [{'id': 'L', 'power_kw': 1}],
        'renewables': [{'id': 'PV', 'max_kw': 20, 'availability': [1, 0]}],
        'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 5, 'max_discharge_kw': 5, 'initial_soc': 1,
                     'final_soc': 0.2, 'self_discharge_per_hour': 0.01}])");
    const Operated operated = operateYears(site, {});
    EXPECT_NEAR(operated.years.at(0).unservedKwh, 0, 1e-3);
    EXPECT_THAT(messagesOf(operated.result.issues()), mentions({"halfway"}));
}

/// One day of an island whose store holds from hours to weeks of its load.
Case randomRuledDay(Dice& dice) {
    Case site = caseOf(24, R"('loads': [{'id': 'L', 'power_kw': 0, 'shed_cost_per_kwh': 2}],
        'settings': {'spill_cost_per_kwh': 0}, 'renewables': [{'id': 'PV', 'max_kw': 1}],
        'generators': [{'id': 'G', 'max_kw': 30, 'min_kw': 6, 'cost_per_hour': 2, 'cost_per_kwh': 0.25}],
        'storage': [{'id': 'S', 'capacity_kwh': 1, 'max_charge_kw': 25, 'max_discharge_kw': 25, 'min_soc': 0.2,
                     'charge_efficiency': 0.9, 'discharge_efficiency': 0.9}])");
    site.loads[0].powerKw = dice.series(24, {5, 8, 12, 20});
    Values sun;
    for (int hour = 0; hour < 24; ++hour)
        sun.push_back(std::max(0.0, 1 - std::abs(hour - 12) / 6.0));
    site.renewables[0].availability = Series(sun);
    site.renewables[0].maxKw = dice.pick(5, 45);
    site.storage[0].capacityKwh = dice.oneIn(3) ? dice.pick(500, 3000) : dice.pick(20, 300);
    site.storage[0].initialSoc = 0.2 * dice.pick(1, 5);
    site.storage[0].selfDischargePerHour = dice.oneIn(2) ? 1e-4 : 0;
    site.solver.method =
        std::array{Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst}[dice.pick(0, 2)];
    if (dice.oneIn(4))
        site.generators.clear();
    return site;
}

TEST(RepeatedHorizon, UnderARuleADayCostsWhatItDoesInTheLongRun) {
    for (int seed = 0; seed < seedCount(24); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = randomRuledDay(dice);
        // The first of two years uses up the first charge.
        const Result run = solve(withDaysRepeated(site, 730), {});
        ASSERT_TRUE(run.isWhole());
        const double expected =
            std::accumulate(run.accounts.costByStep.begin() + 8760, run.accounts.costByStep.end(), 0.0);

        Operated operated = operateYears(site, {});
        const auto isRealCost = [](CostClass kind) { return kind != CostClass::ChargePenalty; };
        EXPECT_NEAR(yearlySumOf(operated.years.at(0), isRealCost), expected, 0.02 * expected + 20);
        verify(operated.result);
        EXPECT_TRUE(operated.result.isWhole());
    }
}

/// The optimum has to end at 90 %, so the set serves the evening. The rule serves it from the store, and settles at 40
/// %.
TEST(RepeatedHorizon, ARuleDoesNotBeatTheOptimumBySettlingAtAnotherCharge) {
    Case site = caseOf(2, R"('loads': [{'id': 'L', 'power_kw': [0, 6]}],
        'renewables': [{'id': 'PV', 'max_kw': 20, 'availability': [1, 0]}],
        'generators': [{'id': 'G', 'max_kw': 20, 'cost_per_kwh': 0.3}],
        'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'initial_soc': 0.9}])");
    const double optimum = financeOf(site, operateYears(site, {}).years).netPresentCost();
    site.solver.method = Method::LoadFollowing;
    const Operated operated = operateYears(site, {});
    const Finance ruled = financeOf(site, operated.years);
    EXPECT_NEAR(operated.result.inputs.storage[0].initialSoc, 0.4, 1e-9);
    EXPECT_NEAR(ruled.paidPresentCost(), 0, 1e-6);
    EXPECT_NEAR(ruled.netPresentCost(), optimum, 1e-5 * optimum);
    EXPECT_THAT(join(financeNotes(site, operated.years)), mentions({"charge penalty"}));
}

TEST(RepeatedHorizon, AYearUnderARulePaysForASlightLossOfChargeWithNoSecondPass) {
    Case site = caseOf(8760, R"('loads': [{'id': 'L', 'power_kw': 10}],
        'generators': [{'id': 'G', 'max_kw': 20, 'cost_per_kwh': 0.3}],
        'storage': [{'id': 'S', 'capacity_kwh': 100, 'max_charge_kw': 9, 'max_discharge_kw': 9, 'initial_soc': 1}])");
    site.solver.method = Method::LoadFollowing;
    int passes = 0;
    const Operated operated = operateYears(site, {}, [&](Case year, const SolveOptions& options) {
        ++passes;
        return solve(std::move(year), options);
    });
    EXPECT_EQ(passes, 1);
    EXPECT_NEAR(yearlySumOf(operated.years.at(0), isPaid), 87'600 * 0.3, 1e-3);
}

/// A load of 10 kW on a grid that fails, with a store that stands by.
Case standbySite(int steps, double capacityKwh, double chargeKw, Failures failures) {
    Case site = caseOf(steps, R"('loads': [{'id': 'L', 'power_kw': 10}],
        'grids': [{'id': 'N', 'max_import_kw': 1e5, 'buy_price_per_kwh': 0.1}], 'limits': {'max_loss_of_load_hours': 1},
        'storage': [{'id': 'S', 'capacity_kwh': 1, 'max_charge_kw': 1, 'max_discharge_kw': 10, 'initial_soc': 1,
                     'wear_cost_per_kwh': 0.01}])");
    site.grids[0].failures = failures;
    site.storage[0].capacityKwh = capacityKwh;
    site.storage[0].maxChargeKw = chargeKw;
    return site;
}

/// If the store refills at once, each outage loses what it lasts beyond the store's hours T: repair time × e^(−T /
/// that).
TEST(RunningYears, OutagesThatOutlastTheHorizonFollowTheFormula) {
    for (const int steps : {5, 24, 168})
        for (const double storedHours : {10.0, 25.0, 100.0}) {
            const YearFigures year =
                operateYears(standbySite(steps, 10 * storedHours, 1e4, {1000, 48}), {}).years.at(0);
            const double expected = 8760.0 / 1048 * 48 * std::exp(-storedHours / 48);
            EXPECT_NEAR(year.lossOfLoadHours, expected, 2 * year.lossOfLoadError) << steps << " " << storedHours;
            EXPECT_LT(year.lossOfLoadError, 0.25 * expected);
        }
}

/// From one outage to the next, with no steps and no horizon.
double simulatedLossHours(const Storage& store, const Failures& failures, Dice& dice) {
    const auto exponential = [&](double mean) { return -mean * std::log(dice.pick(1, 1'000'000) / 1e6); };
    double hours = 0;
    double lostHours = 0;
    double kwh = store.capacityKwh;
    for (int outage = 0; outage < 100'000; ++outage) {
        const double up = exponential(failures.meanHoursToFailure.value_or(0));
        const double down = exponential(failures.meanHoursToRepair.value_or(0));
        kwh = std::min(store.capacityKwh, kwh + up * store.maxChargeKw);
        lostHours += std::max(0.0, down - kwh / 10);
        kwh = std::max(0.0, kwh - 10 * down);
        hours += up + down;
    }
    return 8760 * lostHours / hours;
}

TEST(RunningYears, AStoreThatRefillsSlowlyAgreesWithAnIndependentSimulation) {
    for (int seed = 0; seed < seedCount(6); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Failures failures{dice.pick(100, 600), dice.pick(20, 60)};
        const int steps = dice.pick(2, 60);
        const double capacityKwh = dice.pick(100, 600);
        const Case site = standbySite(steps, capacityKwh, dice.pick(1, 5), failures);
        const Interval95 hours = yearlyLossOfLoadHours(site, StoreRule::Standby, 100);
        const double expected = simulatedLossHours(site.storage[0], failures, dice);
        EXPECT_NEAR(hours.mean, expected, 2 * hours.error + 0.02 * expected);
    }
}

TEST(RunningYears, SkippingQuietPassesChangesNothing) {
    for (int seed = 0; seed < seedCount(12); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = randomRuledDay(dice);
        site.renewables[0].failures = {2000, 100};
        for (Generator& unit : site.generators) {
            unit.failures = {700, 60};
            unit.startFailureProbability = dice.oneIn(2) ? 0.02 : 0;
            unit.commitment.pins = {{3, 4, dice.oneIn(2)}};
        }
        Case year = withDaysRepeated(site, 365);
        for (Generator& unit : year.generators)
            for (int day = 1; day < 365; ++day)
                unit.commitment.pins.push_back({24 * day + 3, 24 * day + 4, unit.commitment.pins.front().on});
        const StoreRule rule = dice.oneIn(2) ? StoreRule::Standby : StoreRule::BatteryFirst;
        const double expected = sampleYears(year, rule, site.solver.seed, {0, 4}).all.hours().mean;
        EXPECT_NEAR(yearlyLossOfLoadHours(site, rule, 4).mean, expected, 1e-6 * expected + 1e-6);
    }
}

} // namespace
} // namespace mgs
