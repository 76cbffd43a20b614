#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/retiming.h"
#include "core/studies/kinds/closed_loop.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

#include <atomic>

namespace mgs {
namespace {

Case rolling(Case site, double windowHours, double lookAheadHours) {
    site.solver.horizon = Horizon::Rolling;
    site.solver.windowHours = windowHours;
    site.solver.lookAheadHours = lookAheadHours;
    return site;
}

Case islandDays(int days) {
    Case site = example("island-year");
    retime(site, 60, 24 * days);
    return site;
}

class RollingMixedCase : public testing::TestWithParam<int> {};

/// These cases have every rule that links steps. The checker sees the stitched schedule as one.
TEST_P(RollingMixedCase, StitchesAValidScheduleNoCheaperThanTheOptimum) {
    for (const char* folder : {"island", "grid"}) {
        const std::string path = sourceFile(fmt::format("tests/cases/{}/mixed-{:02}.json", folder, GetParam()));
        const Case site = caseFromJson(readFile(path), path);
        const double optimum = Json::parse(
            readFile(sourceFile(fmt::format("tests/cases/{}/expected.json", folder))))[stemOf(path)]["objective"];
        const Result result = solved(rolling(site, 3 * site.time.stepHours(), site.time.stepHours()), 1e-4);
        EXPECT_LE(result.bound.value_or(infinity), optimum + 1e-3);
        EXPECT_GE(result.objective, optimum - 1e-3);
    }
}

INSTANTIATE_TEST_SUITE_P(Cases, RollingMixedCase, testing::Range(1, 13));

TEST(Rolling, GivesOneScheduleOnAnyNumberOfCores) {
    const Case site = rolling(islandDays(14), 24, 12);
    const Result alone = solve(site, {1});
    EXPECT_EQ(alone.windows, 14);
    EXPECT_THAT(verdictOf(alone), mentions({"14 rolling windows"}));
    EXPECT_EQ(solve(site, {3}).schedule, alone.schedule);
}

TEST(Rolling, TheFinalChargeBindsOnlyAtTheTrueEnd) {
    const Result result = solved(rolling(
        caseOf(
            6,
            R"('loads': [{'id': 'L', 'power_kw': 5}], 'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': [5, 4, 3, 2, 1, 0.1]}],
        'storage': [{'id': 'S', 'capacity_kwh': 20, 'max_charge_kw': 20, 'max_discharge_kw': 20}])"),
        2, 0));
    EXPECT_THAT(result.schedule.storage[0].energyKwh, near({5, 0, 0, 0, 0, 10}));
}

TEST(Rolling, ReopensWindowsThatLeftTooLittle) {
    const Result result = solved(rolling(
        caseOf(
            4,
            R"('loads': [{'id': 'L', 'power_kw': [5, 5, 5, 15], 'sheddable': false}], 'generators': [{'id': 'G', 'max_kw': 5, 'cost_per_kwh': 1}],
        'storage': [{'id': 'S', 'capacity_kwh': 20, 'max_charge_kw': 20, 'max_discharge_kw': 20, 'final_soc': 0}])"),
        1, 0));
    EXPECT_THAT(result.schedule.storage[0].energyKwh, near({10, 10, 10, 0}));
}

TEST(Rolling, ContractsAndShiftableLoadsStayNearTheWholeOptimum) {
    const Case site = example("pv-battery-site");
    const Result whole = solved(site, 1e-5);
    const Result windowed = solved(rolling(site, 10, 20), 1e-5);
    EXPECT_NEAR(windowed.objective, whole.objective, 0.005 * whole.objective);
    ASSERT_EQ(windowed.accounts.bills.size(), 2U);
    EXPECT_NEAR(windowed.accounts.costs.contract, whole.accounts.costs.contract, 0.02 * whole.accounts.costs.contract);
}

TEST(Rolling, MeetsARenewableShareOverTheWholeHorizon) {
    Case site = islandDays(9);
    site.settings.minRenewableShare = solved(site, 0.005).accounts.renewableShare() + 0.01;
    const double surplus = solved(site, 0.005).accounts.renewableShare() - site.settings.minRenewableShare;
    EXPECT_GE(surplus, -1e-6);
    EXPECT_LE(surplus, 0.005);
}

TEST(Rolling, CancelKeepsTheFinishedDays) {
    std::atomic<bool> enough = false;
    const Result result =
        solve(rolling(islandDays(20), 24, 12), {1, [&] { return enough.load(); },
                                                [&](const Progress& progress) { enough = progress.fraction >= 0.15; }});
    EXPECT_TRUE(result.isVerified());
    EXPECT_EQ(result.outcome, Outcome::CutShort);
    EXPECT_EQ(result.schedule.steps, 72);
    EXPECT_THAT(messagesOf(result.issues()), mentions({"first 72 of 480"}));
}

TEST(ClosedLoop, PaysForTheWindThatItDidNotSeeDrop) {
    Case site = caseOf(
        4,
        R"('loads': [{'id': 'L', 'power_kw': 10, 'shed_cost_per_kwh': 2}], 'renewables': [{'id': 'W', 'max_kw': 10, 'availability': [1, 1, 0, 0]}],
        'generators': [{'id': 'G', 'max_kw': 10, 'cost_per_kwh': 0.2, 'cost_per_hour': 1}])");
    const Study study = finished(ForecastStudy(), site);
    EXPECT_THAT(study.load(1)->schedule.loads[0].unservedKw, near({0, 0, 10, 0}));
    EXPECT_NEAR(summarise(study).find("forecast_error_cost"), 20 - 3, 1e-6);

    site.loads[0].sheddable = false;
    EXPECT_THAT(messagesOf(operateClosedLoop(site, {}).issues()), mentions({"In 1 steps", "switched at once"}));
}

} // namespace
} // namespace mgs
