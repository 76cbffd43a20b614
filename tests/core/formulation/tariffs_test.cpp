#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/verification/checker.h"
#include "core/verification/tariff_bill.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Tariff randomTariff(Dice& dice, bool onLattice) {
    Tariff tariff;
    const int periods = dice.pick(1, 2);
    if (periods == 2)
        tariff.energyPeriods = {{2, 1, 12, Days::All, 1.0 * dice.pick(0, 1), 23}};
    const int tiers = dice.pick(0, 2);
    const auto unit = !onLattice && dice.oneIn(3) ? TierUnit::KwhPerKw : TierUnit::Kwh;
    Values rises{0.1 * dice.pick(-3, 3), 0.1 * dice.pick(-3, 3)};
    for (int period = 1; period <= periods; ++period) {
        double price = 0.1 * dice.pick(7, 12);
        tariff.energyRates.push_back({period, price});
        for (int tier = 0; tier < tiers; ++tier)
            tariff.energyRates.push_back({period, price += onLattice ? rises[tier] : 0.1 * dice.pick(-3, 3),
                                          (tier + 1) * (unit == TierUnit::Kwh ? 1000.0 : 200), unit});
    }
    // Three hours are a 248th of the month.
    if (!dice.oneIn(4))
        tariff.monthlyDemandRates = {{124.0 * dice.pick(1, 6)}, {124.0 * dice.pick(0, 6), 1.0 * dice.pick(1, 4)}};
    if (dice.oneIn(2)) {
        tariff.demandPeriods = {{1, 1, 12, Days::All, 22, 1}};
        tariff.periodDemandRates = {{1, 124.0 * dice.pick(1, 6)}, {1, 124.0 * dice.pick(0, 6), 2}};
    }
    if (dice.oneIn(2)) {
        tariff.ratchetShare = dice.oneIn(2) ? 1 : 0.5;
        tariff.pastPeaksKw = {{5, 2.0 * dice.pick(0, 2)}};
    }
    tariff.demandWindowMinutes = onLattice || dice.oneIn(2) ? std::nullopt : OptionalNumber(120);
    tariff.fixedPerDay = dice.pick(0, 4);
    tariff.minimumPerMonth = onLattice ? std::nullopt : dice.maybe(3, 0, 2000);
    tariff.minimumPerYear = onLattice ? std::nullopt : dice.maybe(4, 0, 24000);
    tariff.taxRate = onLattice ? 0 : 0.1 * dice.pick(0, 2);
    tariff.exports = dice.oneIn(2) ? ExportRule::NetMetering : ExportRule::NetBilling;
    tariff.exportPricePerKwh = 0.1 * dice.pick(0, 12);
    tariff.yearEndPricePerKwh = 0.1 * dice.pick(0, 10);
    return tariff;
}

/// Three hours on each side of a month's end, with a lossless battery.
Case randomTariffCase(unsigned seed, bool onLattice) {
    Dice dice(seed);
    Case site = caseOf(
        6,
        "'loads':[{'id':'L','power_kw':0,'sheddable':false}],'renewables':[{'id':'PV','max_kw':4,'curtailable':false}],"
        "'storage':[{'id':'S','capacity_kwh':4,'max_charge_kw':2,'max_discharge_kw':2}],"
        "'grids':[{'id':'G','max_import_kw':20,'max_export_kw':20,'buy_price_per_kwh':0}]");
    site.time.start = "2025-07-31T21:00";
    site.loads[0].powerKw = dice.series(6, {0, 1, 2, 3, 4, 6});
    site.renewables[0].availability = dice.series(6, {0, 0, 0.5, 1});
    site.storage[0].wearCostPerKwh = 0.01 * dice.pick(0, 5);
    site.grids[0].buyPricePerKwh = dice.oneIn(3) ? dice.series(6, {0, 0.1, 0.4}) : 0;
    site.grids[0].tariff = randomTariff(dice, onLattice);
    for (EnergyRate& rate : site.grids[0].tariff.energyRates)
        rate.above *= rate.unit == TierUnit::Kwh ? 0.744 : 2;
    return site;
}

/// Tries every path of the battery in multiples of `stride` kW.
double leastByExhaustion(const Case& site, double stride) {
    Schedule schedule = blankSchedule(site);
    double least = infinity;
    const std::function<void(int, double, double)> visit = [&](int step, double energyKwh, double cost) {
        if (step == site.time.steps) {
            least = std::min(least,
                             cost + sumOfBills(billTariff(site.grids[0].tariff, schedule.grids[0], site.time)).total());
            return;
        }
        for (int move = static_cast<int>(-2 / stride); move * stride <= 2; ++move) {
            const double chargeKw = move * stride;
            const double netKw = site.loads[0].powerKw.at(step) - site.renewables[0].availableKw(step) + chargeKw;
            schedule.grids[0].importKw[step] = std::max(0.0, netKw);
            schedule.grids[0].exportKw[step] = std::max(0.0, -netKw);
            if (const double after = energyKwh + chargeKw; after <= 4 && after >= (step + 1 == site.time.steps ? 2 : 0))
                visit(step + 1, after,
                      cost + std::max(0.0, -chargeKw) * site.storage[0].wearCostPerKwh +
                          std::max(0.0, netKw) * site.grids[0].buyPricePerKwh.at(step));
        }
    };
    visit(0, 2, 0);
    return least;
}

/// The search is over whole kW, so it can only be dearer than the optimum, and must equal it wherever the solver's
/// schedule is in whole kW.
TEST(TariffOptimum, EqualsExhaustiveSearchUnderTheCheckersBill) {
    int equal = 0;
    const int seeds = seedCount(40);
    for (int seed = 0; seed < seeds; ++seed) {
        const Case site = randomTariffCase(seed, seed % 2 == 0);
        SCOPED_TRACE(caseToJson(site));
        const Result result = solved(site, 1e-4);
        const double searched = leastByExhaustion(site, 1);
        const double slack = 1e-4 * std::abs(searched) + 1e-5;
        EXPECT_EQ(result.outcome, Outcome::Optimal);
        EXPECT_LE(result.objective, searched + slack);
        EXPECT_LE(result.bound.value_or(infinity), searched + 1e-5);
        const Values& energy = result.schedule.storage.at(0).energyKwh;
        const bool isWhole = std::all_of(energy.begin(), energy.end(),
                                         [](double kwh) { return std::abs(kwh - std::round(kwh)) < 1e-7; });
        EXPECT_TRUE(!isWhole || result.objective >= searched - slack);
        equal += result.objective >= searched - slack ? 1 : 0;
    }
    EXPECT_GT(equal, seeds / 2);
}

/// Every way through a long horizon must keep its bound below the cost of every other.
TEST(TariffOptimum, LongHorizonsAgreeWithTheWholeProblem) {
    for (int seed = 0; seed < seedCount(4); ++seed) {
        Dice dice(seed);
        Case site = randomTariffCase(seed, false);
        site.time = {"2025-07-27T00:00", "UTC", 60, 216};
        site.loads[0].powerKw = dice.series(216, {1, 2, 3, 4, 6});
        site.renewables[0].availability = dice.series(216, {0, 0, 0.5, 1});
        site.storage[0].chargeEfficiency = 0.9;
        site.grids[0].buyPricePerKwh = 0;
        site.grids[0].tariff.exportPricePerKwh = 0.05;
        if (seed % 2 == 1)
            site.generators =
                caseOf(1, "'generators':[{'id':'D','max_kw':3,'min_kw':1,'cost_per_kwh':1.3,'cost_per_hour':0.5}]")
                    .generators;
        SCOPED_TRACE(seed);
        Values costs;
        Values bounds;
        for (const Horizon horizon : {Horizon::Whole, Horizon::Automatic, Horizon::Rolling}) {
            // With a unit, the whole problem takes minutes.
            if (horizon == Horizon::Whole && !site.generators.empty())
                continue;
            site.solver.horizon = horizon;
            const Result result = solved(site, 0.02);
            costs.push_back(result.objective);
            bounds.push_back(result.bound.value_or(infinity));
        }
        EXPECT_LE(maxOf(bounds), minOf(costs) + 1e-4);
        EXPECT_LE(maxOf(costs), 1.06 * minOf(costs));
    }
}

TEST(TariffOptimum, AStepwiseTariffGoesToTheProgramme) {
    Case site = randomTariffCase(1, true);
    site.grids[0].tariff = caseOf(1, "'grids':[{'id':'G','max_import_kw':1,'buy_price_per_kwh':0,'tariff':{'fixed_per_"
                                     "day':8,'export_price_per_kwh':0.3,"
                                     "'energy_rates':[{'price_per_kwh':0.2},{'period':2,'price_per_kwh':0.9}],'energy_"
                                     "periods':[{'period':2,'from_hour':1,'to_hour':3}]}}]")
                               .grids[0]
                               .tariff;
    const Result result = solved(site);
    EXPECT_EQ(result.engine, Engine::Programme);
    EXPECT_NEAR(result.bound.value_or(0), leastByExhaustion(site, 1), 1e-6);
}

TEST(TariffOptimum, SheddingToCutADemandChargeIsSaid) {
    Case site = caseOf(
        4,
        "'loads':[{'id':'L','power_kw':[10,30,10,10]}],'grids':[{'id':'G','max_import_kw':99,'buy_price_per_kwh':0.1,"
        "'tariff':{'monthly_demand_rates':[{'price_per_kw':3720}]}}]");
    const Result result = solved(site);
    EXPECT_NEAR(result.accounts.unservedKwh, 20, 1e-5);
    EXPECT_THAT(verdictOf(result), mentions({"demand charge"}));
    site.loads[0].sheddable = false;
    EXPECT_THAT(solved(site).schedule.buses[0].pricePerKwh, near({0.1, 20.1, 0.1, 0.1}));
}

TEST(TariffOptimum, AStandbySetNeverMakesADemandChargeDearer) {
    Case site = sunnyDays(40);
    site.grids = caseOf(1, "'grids':[{'id':'N','max_import_kw':500,'buy_price_per_kwh':0}]").grids;
    site.grids[0].tariff.energyRates = {{1, 0.1}};
    site.grids[0].tariff.monthlyDemandRates = {{25}};
    site.loads[0].shedCostPerKwh = 100;
    site.generators[0].minKw = 60;
    site.generators[0].costPerHour = 9;
    site.generators.insert(site.generators.end(), 6, site.generators[0]);
    for (int index = 1; index < countOf(site.generators); ++index)
        site.generators[index].id += std::to_string(index);
    const double withSets = solved(site, 0.01).objective;
    site.generators.clear();
    EXPECT_LE(withSets, solved(site).objective + 1e-3);
}

TEST(TariffOptimum, NothingIsCurtailedForBeingOnTheMinimumBill) {
    Case site = caseOf(4, "'loads':[{'id':'L','power_kw':5}],'renewables':[{'id':'PV','max_kw':20}],'grids':[{'id':'N',"
                          "'max_import_kw':50,'max_export_kw':50,'buy_price_per_kwh':0}]");
    site.grids[0].tariff.energyRates = {{1, 0.1}};
    site.grids[0].tariff.exportPricePerKwh = 0.03;
    site.grids[0].tariff.minimumPerMonth = 9000;
    EXPECT_NEAR(solved(site).accounts.exportKwh, 60, 1e-6);
}

TEST(TariffOptimum, TheMonthInWhichAYearBeginsMakesNoDifferenceToNetMetering) {
    Values costs;
    for (const auto& [start, day] : {std::pair{"2025-01-01T00:00", 0},
                                     {"2025-04-01T00:00", 90},
                                     {"2025-03-15T00:00", 73},
                                     {"2025-10-01T00:00", 273}}) {
        Case site = caseOf(1, "'loads':[{'id':'L','power_kw':10}],'renewables':[{'id':'PV','max_kw':25}],'grids':[{'id'"
                              ":'G','max_import_kw':99,'max_export_kw':99,'buy_price_per_kwh':0,"
                              "'tariff':{'energy_rates':[{'price_per_kwh':0.2}],'exports':'net_metering','year_end_"
                              "price_per_kwh':0.03,'settlement_month':3}}]");
        site.time = {start, "UTC", 1440, 365};
        Values sun(365);
        for (int step = 0; step < 365; ++step)
            sun[step] = (step + day) % 365 >= 90 && (step + day) % 365 < 273 ? 1 : 0;
        site.renewables[0].availability = Series(sun);
        const Result result = solved(site, 1e-6);
        EXPECT_EQ(result.outcome, Outcome::Optimal);
        costs.push_back(result.objective);
    }
    EXPECT_THAT(costs, testing::Each(testing::DoubleNear(-0.03 * 24 * (183 * 25 - 365 * 10), 1e-3)));
}

} // namespace

} // namespace mgs
