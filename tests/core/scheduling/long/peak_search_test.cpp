#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

constexpr double pricePerKwh = 0.1;

/// One month's least cost with one unit and no store: every peak in half kW, and under each the unit's best run.
double leastOfMonth(const Case& site, Span month, double pricePerKw) {
    const Generator& unit = site.generators[0];
    double least = infinity;
    for (int halves = 0; halves <= 400; ++halves) {
        const double peakKw = halves / 2.0;
        double off = 0;
        double on = infinity;
        for (int step = month.begin; step < month.end; ++step) {
            const double loadKw = site.loads[0].powerKw.at(step);
            const double kw = std::max(unit.minKw, loadKw - peakKw);
            const double running =
                kw > unit.maxKw ? infinity : unit.costPerHour + unit.costPerKwh * kw + pricePerKwh * (loadKw - kw);
            const double resting = loadKw > peakKw ? infinity : pricePerKwh * loadKw;
            const double before = std::min(off, on);
            on = std::min(on, off + unit.commitment.startCosts[0].cost) + running;
            off = before + resting;
        }
        least = std::min(least, std::min(off, on) + pricePerKw * peakKw);
    }
    return least;
}

TEST(PeakSearch, ProvesTheBestOfEveryPeak) {
    int shaved = 0;
    for (int seed = 0; seed < seedCount(12); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Case site = caseOf(1, "'loads':[{'id':'L','power_kw':1,'sheddable':false}],"
                              "'grids':[{'id':'G','max_import_kw':500,'buy_price_per_kwh':0.1}],"
                              "'generators':[{'id':'D','max_kw':40,'min_kw':30,'cost_per_kwh':0.3,'start_costs':[{'"
                              "after_hours_off':0,'cost':4}]}]");
        site.time = {"2025-01-01T00:00", "UTC", 60, 59 * 24};
        Values loadKw(site.time.steps);
        for (int step = 0; step < site.time.steps; ++step)
            loadKw[step] = 40 + dice.pick(0, 30) + (step % 24 / 3 == 5 ? dice.pick(0, 60) : 0) +
                           (dice.oneIn(90) ? dice.pick(0, 70) : 0);
        site.loads[0].powerKw = Series(loadKw);
        site.generators[0].maxKw = seed % 3 == 0 ? 40 : seed % 3 == 1 ? 120 : 2000;
        site.generators[0].costPerHour = dice.pick(1, 25);
        const double pricePerKw = dice.pick(2, 45);
        site.grids[0].tariff.monthlyDemandRates = {{pricePerKw}};
        Schedule unshaved = blankSchedule(site);
        unshaved.grids[0].importKw = unshaved.loads[0].servedKw = loadKw;

        const Result result = solved(site, 0.003);
        const double least =
            leastOfMonth(site, {0, 31 * 24}, pricePerKw) + leastOfMonth(site, {31 * 24, 59 * 24}, pricePerKw);
        EXPECT_EQ(result.outcome, Outcome::Optimal);
        EXPECT_NEAR(result.objective, least, 0.0035 * least);
        EXPECT_LE(result.bound.value_or(infinity), least + 1e-6);

        shaved += least < 0.97 * priceSchedule(site, unshaved).netCost() ? 1 : 0;
    }
    EXPECT_GT(shaved, 5);
}

} // namespace

} // namespace mgs
