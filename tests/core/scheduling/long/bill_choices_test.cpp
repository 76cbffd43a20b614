#include "core/formulation/least_draw.h"
#include "core/milp/process_solver.h"
#include "core/scheduling/exact/block_search.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/verification/tariff_bill.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// Its tiers lie within what the site of siteAcrossMonthEnd() uses, which is about 30,000 kWh a month and 100 kW.
Tariff tariffWithChoices(Dice& dice) {
    Tariff tariff;
    const int periods = dice.pick(1, 2);
    if (periods == 2)
        tariff.energyPeriods = {{2, 1, 12, Days::All, dice.oneIn(3) ? 9.5 : 9, 19}};
    const int tiers = dice.pick(0, 2);
    const bool byDemand = dice.oneIn(3);
    const double tierWidth = byDemand ? 50.0 * dice.pick(2, 6) : 4000.0 * dice.pick(1, 6);
    // Tiers by demand that rise are only bounded on a long horizon, whatever the method.
    const Values factors{0.1 * dice.pick(6, byDemand ? 9 : 13), 0.1 * dice.pick(6, byDemand ? 9 : 13)};
    for (int period = 1; period <= periods; ++period) {
        double price = 0.1 * period;
        tariff.energyRates.push_back({period, price});
        for (int tier = 0; tier < tiers; ++tier)
            tariff.energyRates.push_back({period, price *= factors[tier], (tier + 1) * tierWidth,
                                          byDemand ? TierUnit::KwhPerKw : TierUnit::Kwh});
    }
    if (!dice.oneIn(4))
        tariff.monthlyDemandRates = {{15}, {1.0 * dice.pick(5, 20), 10.0 * dice.pick(3, 9)}};
    if (dice.oneIn(3)) {
        tariff.demandPeriods = {{1, 1, 12, Days::Weekdays, 16, 21}};
        tariff.periodDemandRates = {{1, 10}, {1, 4, 40}};
    }
    tariff.ratchetShare = dice.oneIn(2) ? 0.9 : 0;
    tariff.demandWindowMinutes = dice.maybe(6, 120, 120);
    if (dice.oneIn(3))
        tariff.monthlyAdjustments = {{8, 0.05}};
    tariff.minimumPerMonth = dice.maybe(4, 500, 5000);
    tariff.fixedPerMonth = 300;
    tariff.taxRate = 0.1 * dice.pick(0, 1);
    tariff.exports = dice.oneIn(2) ? ExportRule::NetMetering : ExportRule::NetBilling;
    tariff.exportPricePerKwh = 0.01 * dice.pick(0, 3);
    tariff.yearEndPricePerKwh = 0.04 * dice.pick(0, 3);
    return tariff;
}

/// Just too long to be solved whole by default. July is sunnier than August, so that it may leave a surplus.
Case siteAcrossMonthEnd(unsigned seed) {
    constexpr int steps = 204;
    constexpr int julySteps = 96;
    Dice dice(seed);
    Case site = caseOf(steps, "'loads':[{'id':'L','power_kw':0}],'renewables':[{'id':'PV','max_kw':1}],"
                              "'storage':[{'id':'S','capacity_kwh':1,'max_charge_kw':1,'max_discharge_kw':1}],"
                              "'grids':[{'id':'G','max_import_kw':400,'buy_price_per_kwh':0}]");
    site.time.start = "2025-07-28T00:00";
    site.loads[0].powerKw = dice.series(steps, {30, 40, 50, 60, 80, 110});
    site.loads[0].sheddable = dice.oneIn(2);
    site.loads[0].shedCostPerKwh = dice.oneIn(2) ? 0.5 : 10;
    Values sun(steps);
    for (int step = 0; step < steps; ++step)
        sun[step] = std::max(0.0, 1 - std::abs(step % 24 - 12) / 6.0) * dice.pick(5, 10) / (step < julySteps ? 10 : 25);
    site.renewables[0].availability = Series(sun);
    site.renewables[0].maxKw = 100 * dice.pick(0, 4);
    Storage& store = site.storage[0];
    store.capacityKwh = 60 * dice.pick(1, 8);
    store.maxChargeKw = 20 * dice.pick(1, 4);
    store.maxDischargeKw = 20 * dice.pick(1, 4);
    store.chargeEfficiency = dice.oneIn(4) ? 1 : 0.9;
    store.dischargeEfficiency = 0.95;
    store.minSoc = 0.1;
    store.wearCostPerKwh = 0.01 * dice.pick(1, 2);
    site.grids[0].maxExportKw = dice.oneIn(3) ? 30 : 400;
    site.grids[0].tariff = tariffWithChoices(dice);
    if (dice.oneIn(4)) {
        site.storage.push_back(store);
        site.storage[1].id = "Second";
        site.storage[1].chargeEfficiency = 0.7;
    }
    return site;
}

/// With no running cost and no least output, so that the whole MILP stays quick.
Case withCheapSet(Case site) {
    site.generators = caseOf(1, "'generators':[{'id':'D','max_kw':40,'cost_per_kwh':0.16}]").generators;
    return site;
}

TEST(BillChoices, TheDefaultMethodIsWithinItsGapOfTheWholeProblem) {
    constexpr double gap = 0.005;
    const int seeds = seedCount(12);
    int proven = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        Case site = seed % 4 == 3 ? withCheapSet(siteAcrossMonthEnd(seed)) : siteAcrossMonthEnd(seed);
        SCOPED_TRACE(seed);
        ProcessSolver solver;
        const Plan relaxed = relaxWhole(site, solver, {.gap = gap});
        const Result byDefault = solved(site, gap);
        site.solver.horizon = Horizon::Whole;
        const Result whole = solved(site, gap / 2);

        const double noise = 1e-6 * std::abs(whole.objective);
        EXPECT_EQ(byDefault.route.at(0).stage, Stage::Relaxation);
        EXPECT_LE(relaxed.bound, whole.objective + noise);
        EXPECT_LE(byDefault.bound.value_or(infinity), whole.objective + noise);
        EXPECT_LE(whole.bound.value_or(infinity), byDefault.objective + noise);
        EXPECT_LE(relativeGap(byDefault.objective, whole.objective), gap);
        proven += relativeGap(whole.objective, relaxed.bound) <= gap ? 1 : 0;
    }
    EXPECT_GE(proven, seeds * 3 / 4);
}

/// Valid schedules that owe nothing to the tariff's model: the best ones at random prices, some of which make it pay to
/// shed, to generate or to curtail.
Schedule scheduleAtRandomPrices(Case site, Dice& dice) {
    const double level = std::array{0.05, 0.3, 20.0}[dice.pick(0, 2)];
    site.grids[0].tariff = {};
    site.grids[0].buyPricePerKwh = dice.series(site.time.steps, {level, level, 2 * level});
    return solved(site, 1e-3).schedule;
}

double reliefKwh(const Schedule& schedule, int step) {
    return schedule.loads[0].unservedKw[step] + (schedule.generators.empty() ? 0 : schedule.generators[0].kw[step]);
}

TEST(BillChoices, TheRelaxationsPricesNeverExceedTheBill) {
    int rebated = 0;
    for (int seed = 0; seed < seedCount(16); ++seed) {
        const Case site = seed % 2 == 0 ? withCheapSet(siteAcrossMonthEnd(seed)) : siteAcrossMonthEnd(seed);
        SCOPED_TRACE(seed);
        ProcessSolver solver;
        const Plan relaxed = relaxWhole(site, solver, {.gap = 1});
        const BillPrices& prices = relaxed.prices.bills.at(0);
        EXPECT_TRUE(prices.neverExceedBill);
        rebated += prices.reliefAllowance > 0 ? 1 : 0;
        Dice dice(seed);
        for (const Schedule& schedule :
             {relaxed.schedule, scheduleAtRandomPrices(site, dice), scheduleAtRandomPrices(site, dice)}) {
            const GridSchedule& plan = schedule.grids[0];
            double priced = prices.fixed;
            double rebates = 0;
            for (int step = 0; step < site.time.steps; ++step) {
                priced += (prices.buy[step] + prices.demand[step]) * plan.importKw[step] -
                          prices.sell[step] * plan.exportKw[step];
                rebates += prices.reliefRebate.empty() ? 0 : prices.reliefRebate[step] * reliefKwh(schedule, step);
            }
            EXPECT_LE(rebates, prices.reliefAllowance + 1e-6);
            EXPECT_LE(priced + prices.reliefAllowance - rebates,
                      sumOfBills(billTariff(site.grids[0].tariff, plan, site.time)).total() + 1e-3);
        }
    }
    EXPECT_GT(rebated, 0);
}

/// The whole problem shares the model's rows, so it would not notice one that cut off a valid schedule. This would.
TEST(BillChoices, TheModelAllowsAnyValidScheduleAtNoMoreThanItsBill) {
    for (int seed = 0; seed < seedCount(24); ++seed) {
        const Instance site(seed % 2 == 0 ? withCheapSet(siteAcrossMonthEnd(seed)) : siteAcrossMonthEnd(seed));
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Schedule schedule = scheduleAtRandomPrices(site, dice);
        Refinements refinements = initialRefinements(site, 1e-3);
        refine(refinements, site, schedule, 1e-3);
        Model model(site, refinements, {});
        std::map<std::string_view, const Values*> held{{"import", &schedule.grids[0].importKw},
                                                       {"export", &schedule.grids[0].exportKw},
                                                       {"shed", &schedule.loads[0].unservedKw}};
        if (!site.generators.empty())
            held["above_min"] = &schedule.generators[0].kw;
        for (int column = 0; column < countOf(model.problem.columnTags()); ++column)
            if (const Tag tag = model.problem.columnTags()[column]; held.contains(tag.kind)) {
                Expression kw;
                kw.terms = {{column, 1}};
                const double heldKw = held[tag.kind]->at(tag.step);
                model.problem.addRow({"test_held"}, kw, heldKw - 1e-6, heldKw + 1e-6);
            }

        const Solution solution = ProcessSolver().solve(model.problem, {});
        ASSERT_TRUE(solution.exists());
        const double bill = sumOfBills(billTariff(site.grids[0].tariff, schedule.grids[0], site.time)).total();
        EXPECT_LE(model.tariffBills.valueAt(solution.values), bill + 1e-3);
        EXPECT_GE(model.tariffBills.valueAt(solution.values), bill - 0.01 * std::abs(bill));
    }
}

/// The site without its tariff, as a linear problem that knows nothing of the limits under test.
class BareExchange {
public:
    explicit BareExchange(const Case& site)
        : site_(withoutTariff(site)), refinements_(initialRefinements(site_, 0)),
          model(site_, refinements_, {.goal = {.cost = 0}}) {
        model.problem.relax();
    }

    /// The weighted sum of all the columns of one kind.
    Expression sum(std::string_view kind, const Portions& portions) const {
        Values weights(model.steps);
        for (const auto& [step, weight] : portions)
            weights[step] = weight;
        Expression total;
        for (int column = 0; column < countOf(model.problem.columnTags()); ++column)
            if (const Tag& tag = model.problem.columnTags()[column]; tag.kind == kind && weights[tag.step] != 0)
                total.terms.push_back({column, weights[tag.step]});
        return total;
    }

    Expression addPeak(const std::vector<const DemandWindow*>& windows) {
        Expression peakKw = model.problem.addColumn({"test_peak"}, 0, infinity);
        for (const DemandWindow* window : windows)
            model.problem.atMost({"test_peak"}, sum("import", window->shares), peakKw);
        return peakKw;
    }

    double least(const Expression& objective) {
        Problem problem = model.problem;
        problem.minimise(objective);
        return solver_.solve(problem, {}).objective;
    }

private:
    static Instance withoutTariff(Case site) {
        site.grids[0].tariff = {};
        return Instance(std::move(site));
    }

    const Instance site_;
    const Refinements refinements_;
    ProcessSolver solver_;

public:
    Model model;
};

/// No schedule at all goes below the limits, so no optimal one does.
TEST(LeastDraw, IsNeverAboveTheLeastThatALinearProblemFinds) {
    int exactEnergies = 0;
    int exactPeaks = 0;
    for (int seed = 0; seed < seedCount(12); ++seed) {
        const Case site = seed % 3 == 0 ? withCheapSet(siteAcrossMonthEnd(seed)) : siteAcrossMonthEnd(seed);
        SCOPED_TRACE(seed);
        BareExchange bare(site);
        const LeastDraw any(bare.model, site.grids[0], Relief::Any);
        const LeastDraw usual(bare.model, site.grids[0], Relief::None);
        const BillingMonth august = billingMonths(site.grids[0].tariff, site.time).at(1);
        Portions allHours;
        for (int step = august.steps.begin; step < august.steps.end; ++step)
            allHours.push_back({step, 1});
        const Expression relief = bare.sum("shed", allHours) + bare.sum("above_min", allHours);

        for (const EnergyPeriod& period : august.energy) {
            const Expression bought = bare.sum("import", period.hours);
            const Expression net = bought - bare.sum("export", period.hours);
            EXPECT_LE(any.importKwh(period.hours), bare.least(bought));
            EXPECT_LE(any.netKwh(period.hours), bare.least(net));
            EXPECT_LE(usual.netKwh(period.hours), bare.least(net + relief));
            const double leastKwh = bare.least(bought + relief);
            EXPECT_LE(usual.importKwh(period.hours), leastKwh);
            exactEnergies += leastKwh > 0 && usual.importKwh(period.hours) > 0.9 * leastKwh ? 1 : 0;
        }

        std::vector<const DemandWindow*> windows;
        for (const DemandWindow& window : august.windows)
            if (site.grids[0].tariff.demandPeriods.empty() || !window.periods.empty())
                windows.push_back(&window);
        const Expression peakKw = bare.addPeak(windows);
        const double leastKw = bare.least(peakKw);
        EXPECT_LE(any.peakKw(windows), leastKw);
        exactPeaks += leastKw > 0 && any.peakKw(windows) > 0.99 * leastKw ? 1 : 0;
        const PeakLine line = usual.peakLine(windows);
        EXPECT_LE(line.kw, bare.least(peakKw + line.kwPerKwh * relief));
    }
    EXPECT_GT(exactEnergies, 4);
    EXPECT_GT(exactPeaks, 1);
}

/// Two months must make 10 between them. Each can make up to 8 at 1 apiece, once it has paid 4 or 6 to start.
TEST(BlockSearch, BoundsAProblemAtAnyPricesAndSolvesItWhenJoined) {
    Problem problem;
    Expression made;
    for (const int month : {0, 1}) {
        const Expression amount = problem.addColumn({"amount", 0, month}, 0, 8);
        const Expression starts = problem.addBinary({"starts", 0, month}, true);
        problem.addRow({"most", 0, month}, amount - 8 * starts, -infinity, 0);
        problem.minimise(amount + (4 + 2 * month) * starts);
        made += amount;
    }
    problem.addRow({"total"}, made, 10, infinity);
    ProcessSolver solver;
    const auto boundAt = [&](double price, std::string_view joiningKind) {
        return searchByBlocks(problem, {{0, 1}, {0, 0, price}, 0, joiningKind}, solver, {}).bound;
    };
    EXPECT_NEAR(boundAt(1, ""), 10, 1e-5);
    EXPECT_NEAR(boundAt(2, ""), 20 - 4 - 2, 1e-5);
    EXPECT_NEAR(boundAt(-1, ""), 0, 1e-5);
    EXPECT_NEAR(boundAt(2, "total"), 20, 1e-5);
}

} // namespace
} // namespace mgs
