#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "core/studies/kinds/comparison.h"
#include "core/studies/kinds/faults.h"
#include "core/studies/kinds/networked.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/sizing.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/runner.h"
#include "core/studies/study_json.h"
#include "core/studies/study_summary.h"
#include "core/summary/case_differences.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

#include <atomic>

namespace mgs {
namespace {

Case village() {
    return caseOf(
        2, R"('solver': {'gap': 0}, 'loads': [{'id': 'L', 'power_kw': 50, 'shed_cost_per_kwh': 2}], 'generators': [
        {'id': 'A', 'max_kw': 60, 'cost_per_kwh': 0.2, 'emission_kg_per_kwh': 1, 'start_costs': [{'after_hours_off': 0, 'cost': 3}]}, {'id': 'B', 'max_kw': 40, 'cost_per_kwh': 0.5}])");
}

ShareStudy shares(ShareMethod method, const Values& values) {
    ShareStudy study;
    study.method = method;
    study.shares = values;
    study.units = {"A", "B"};
    return study;
}

Values totalCosts(const Study& study) {
    Values costs;
    for (const auto& [run, result] : study.runs)
        costs.push_back(result.summary().accounts.totalCost);
    return costs;
}

TEST(ShareStudy, ConvertingPartOfAUnitScalesItsCostsAndKeepsItsLimits) {
    const Study study = finished(shares(ShareMethod::Convert, {0, 0.3, 0.8}), village());
    EXPECT_THAT(totalCosts(study), near({23, 11.5, 0}));
    EXPECT_NEAR(study.good(1)->accounts.emissionsKg, 50, 1e-6);
    EXPECT_NEAR(study.good(1)->accounts.renewableShare(), 0.5, 1e-9);
    EXPECT_NEAR(study.load(2)->inputs.generators[1].costPerKwh, 0.25, 1e-9);
    EXPECT_EQ(study.load(2)->inputs.generators[1].maxKw, 40);
    ShareStudy tooFar = shares(ShareMethod::Convert, {0.7});
    tooFar.units = {"A"};
    EXPECT_THAT(errorOf([&] { makeStudy(tooFar, {village()}); }), mentions({"out of reach", "60.00 %"}));
}

TEST(ShareStudy, AddsPlantUpToAShareOfCapacityOrDemand) {
    Case site = village();
    site.renewables = caseOf(2, "'renewables': [{'id': 'W', 'max_kw': 20, 'availability': 0.25}]").renewables;
    for (const auto& [method, addedKw] : {std::pair{ShareMethod::AddByCapacity, 80}, {ShareMethod::AddByDemand, 80}}) {
        ShareStudy study = shares(method, {0.5});
        study.like = "W";
        study.storageHours = 2;
        const Study done = finished(study, site);
        EXPECT_NEAR(summarise(done).find("added_kw", 0), addedKw, 1e-9);
        EXPECT_NEAR(done.load(0)->inputs.storage.at(0).capacityKwh, 2 * addedKw, 1e-9);
    }
}

TEST(ShareStudy, SaysWhatWasSetWhatWasReachedAndWhatWasAdded) {
    Case site = village();
    site.renewables = caseOf(2, "'renewables': [{'id': 'W', 'max_kw': 20, 'availability': 0.25}]").renewables;
    site.storage =
        caseOf(
            2,
            "'storage': [{'id': 'S', 'capacity_kwh': 10, 'max_charge_kw': 2, 'max_discharge_kw': 2, 'min_soc': 0.2}]")
            .storage;
    ShareStudy study = shares(ShareMethod::AddByDemand, {0, 1.5});
    study.like = "W";
    study.storageHours = 2;
    study.storageLike = "S";
    const Study done = finished(study, site);
    EXPECT_THAT(summarise(done).headline, mentions({"rises from 10.0 % to 150 %", "served from 10.0 % to 100.0 %"}));
    EXPECT_THAT(join(summarise(done).notes), mentions({"already at 10.0 %", "storage like S", "560 kWh"}));
    const Storage added = done.load(1)->inputs.storage.at(1);
    EXPECT_NEAR(added.maxChargeKw, 112, 1e-9);
    EXPECT_EQ(added.minSoc, 0.2);
    EXPECT_EQ(ShareStudy::kind().read(ShareStudy::kind().write(study)).as<ShareStudy>().storageLike, "S");
    study.storageLike = "T";
    EXPECT_THAT(errorOf([&] { makeStudy(study, {site}); }), mentions({"no storage \"T\""}));
}

TEST(ShareStudy, SeveralDaysWithARequiredShareCostTheSameByEitherMethod) {
    for (int seed = 0; seed < seedCount(6); ++seed) {
        Dice dice(seed);
        Case site = village();
        site.time.steps = 80;
        site.loads[0].powerKw = dice.series(80, {20, 45, 70});
        site.generators[0].minKw = 15;
        site.generators[1].countsAs = CountsAs::Renewable;
        site.settings.minRenewableShare = 0.1 * (seed % 6);
        site.solver.gap = 1e-3;
        const Result quick = solve(site, {1});
        site.solver.horizon = Horizon::Whole;
        const Result whole = solve(site, {1});
        EXPECT_EQ(quick.outcome, Outcome::Optimal) << seed;
        EXPECT_NEAR(quick.objective, whole.objective, 1.1e-3 * whole.objective) << seed;
        EXPECT_LE(quick.bound.value_or(infinity), whole.objective + 1e-6) << seed;
    }
}

TEST(ShareStudy, PricesEachFurtherPointThatIsRequired) {
    Case site = village();
    site.generators[1].countsAs = CountsAs::Renewable;
    const Study study = finished(shares(ShareMethod::Require, {0.2, 0.6}), site);
    EXPECT_NEAR(study.good(1)->accounts.renewableShare(), 0.6, 1e-6);
    EXPECT_NEAR(summarise(study).find("cost_per_point", 1), 0.3, 1e-6);
}

TEST(ShareStudy, SuggestionsAreValidForEveryMethod) {
    for (const char* name : {"thesis-base-1", "two-microgrids"})
        for (const ShareMethod method :
             {ShareMethod::Convert, ShareMethod::AddByCapacity, ShareMethod::AddByDemand, ShareMethod::Require})
            EXPECT_EQ(planRuns(makeStudy(suggestShareStudy(example(name), method), {example(name)})).size(), 6U);
}

TEST(FaultStudy, GivesTheTrueExpectationAndRanksAssets) {
    const Case site = village();
    const FaultStudy faults{
        {parseFault(site, "B", 0.2), parseFault(site, "A", 0.1), parseFault(site, "A+generators.B@2-2", 0.05)}};
    const Study study = finished(faults, site);
    EXPECT_THAT(totalCosts(study), near({23, 23, 80, 113}));
    const FaultOutcome outcome = outcomeOf(faults, study);
    EXPECT_NEAR(outcome.expectedCost.value_or(0), 0.85 * 23 + 8 + 0.05 * 113, 1e-6);
    EXPECT_NEAR(outcome.expectedUnservedKwh.value_or(0), 2 + 2.5, 1e-6);
    EXPECT_NEAR(outcome.lossOfLoadProbability.value_or(0), 0.125, 1e-9);
    EXPECT_EQ(outcome.risks.front().asset.id, "A");
    EXPECT_THAT(summarise(study).headline, mentions({"(A + B, 1 h", "adds 90.00", "penalty of 100.00", "50.0 kWh"}));
    EXPECT_THAT(errorOf([&] {
                    makeStudy(FaultStudy{{parseFault(site, "A", 0.7), parseFault(site, "B", 0.4)}}, {site});
                }),
                mentions({"1.1", "above 1"}));
    EXPECT_THAT(errorOf([&] { parseFault(site, "AA", 0); }), mentions({"Did you mean \"A\""}));
}

TEST(FaultStudy, AFailedRunIsMarkedTheRestGoOnAndNoExpectationIsClaimed) {
    Case site = village();
    site.loads[0].sheddable = false;
    const Json json = studyToJson(finished(FaultStudy{allSingleFaults(site, 0.1)}, site));
    EXPECT_EQ(json["runs"][1]["status"], "infeasible");
    EXPECT_EQ(json["runs"][2]["status"], "optimal");
    EXPECT_TRUE(json["expected_cost"].is_null());
}

TEST(Survival, CountsStoredEnergyUnitsAndOnlyCriticalLoads) {
    Result result;
    result.inputs = caseOf(
        3,
        R"('loads': [{'id': 'Ward', 'power_kw': 10, 'critical': true}, {'id': 'Shop', 'power_kw': 99}], 'generators': [{'id': 'G', 'max_kw': 6}],
        'storage': [{'id': 'S', 'capacity_kwh': 100, 'max_charge_kw': 50, 'max_discharge_kw': 50, 'min_soc': 0.1, 'discharge_efficiency': 0.5}])");
    result.schedule = blankSchedule(result.inputs);
    result.schedule.storage[0].energyKwh = {60, 30, 30};
    result.schedule.generators[0].on = {0, 1, 0};
    const Values hours = survivalHours(result, {}, 24);
    EXPECT_THAT(hours, near({5, 6.25, 2.5}));
    EXPECT_NEAR(survivalOf(result, {}, 24).share(3), 2.0 / 3, 1e-9);
    result.inputs.storage[0].maxDischargeKw = 5;
    EXPECT_THAT(survivalHours(result, {}, 4), near({4, 4, 2.5}));
}

TEST(Sweep, VariesTwoFieldsAndScalesFleetsByPenetration) {
    EXPECT_THAT(totalCosts(finished(SweepStudy{{{"loads.L.power_kw", {10, 20}},
                                                {"generators.A.cost_per_kwh", parseValueList("0:0.2:3")}}},
                                    village())),
                near({3, 5, 7, 3, 7, 11}));
    const Study study = makeStudy(penetrationGrid(), {example("two-microgrids")});
    ASSERT_EQ(planRuns(study).size(), 20U);
    const Case last = caseOfRun(study, planRuns(study).back());
    EXPECT_NEAR(findParameter(last, "penetration.generators").value, 1, 1e-9);
    EXPECT_NEAR(last.generators[0].minKw, 0.3 * last.generators[0].maxKw, 1e-9);
    EXPECT_THAT(errorOf([] {
                    makeStudy(SweepStudy{{{"generators.A.cost", {1}}}}, {village()});
                }),
                mentions({"Did you mean"}));
}

TEST(Sizing, RanksByNetPresentCostWithTheReportsControlCost) {
    Case site = caseOf(
        1,
        R"('loads': [{'id': 'L', 'power_kw': 10}], 'grids': [{'id': 'N', 'buy_price_per_kwh': 0.1, 'max_import_kw': 99}],
        'renewables': [{'id': 'W', 'max_kw': 10, 'investment_per_kw': 1000, 'lifetime_years': 20}])");
    const SizingStudy sweep{{{"renewables.W.size", {0, 10, 20}}}, SizingEconomics()};
    const Study study = finished(sweep, site);
    const std::vector<Appraisal> designs = rankDesigns(study, SizingEconomics());
    EXPECT_EQ(designs[0].run, 1);
    EXPECT_NEAR(designs[0].netPresentCost, 10'000 + 2119.33, 0.01);
    EXPECT_NEAR(designs[2].netPresentCost, 8760 * 12.4622, 1);
    EXPECT_NEAR(designs[0].paybackYears.value_or(0), 10'250.0 / (8760 - 150), 1e-6);
    EXPECT_TRUE(designs[1].dominated);
    EXPECT_THAT(sizingWarnings(sweep, site).at(0), mentions({"scaled to a year"}));

    Result shortLived = *study.load(1);
    shortLived.inputs.renewables[0].ownership.lifetimeYears = 8;
    EXPECT_NEAR(appraise(shortLived.inputs, shortLived, {0, 20, 0, 0}).netPresentCost, 25'000, 1e-6);
}

TEST(Networked, TheMicrogridsSharesAddUpAndTheTieSaves) {
    const Study study = finished(NetworkedStudy(), example("two-microgrids"));
    const StudySummary summary = summarise(study);
    EXPECT_NEAR(summary.find("tied_cost", 1) + summary.find("tied_cost", 2), study.good(0)->accounts.totalCost, 1e-6);
    EXPECT_NEAR(summary.find("tied_import_kwh", 1), summary.find("tied_export_kwh", 2), 1e-6);
    EXPECT_GT(summary.find("saving"), 10);
}

TEST(Comparison, ListsOnlyWhatDiffers) {
    Case other = village();
    other.generators.pop_back();
    other.generators[0].maxKw = 70;
    EXPECT_EQ(toCsv(differenceTable({village(), other}, {"x", "y"})),
              "Input,x,y\r\nGenerator A: Rated power (kW),60,70\r\nGenerator B,present,absent\r\n");
}

TEST(Runner, ACancelledStudyResumesFromItsProject) {
    const Scratch scratch;
    const std::string path = scratch.path("p.mgs");
    const Study study = makeStudy(shares(ShareMethod::Convert, {0, 0.1, 0.2, 0.3}), {village()});
    saveProject({.cases = {{village()}}}, path);
    std::atomic<int> ended = 0;
    {
        OpenProject project(path, OpenProject::Access::Change);
        project.addStudy(study);
        project.runStudy(study.id, {}, {1, [&] { return ended == 2; }},
                         [&](std::optional<int>, const Issues&) { ended = countOf(project.studies().at(0).runs); });
    }
    const Study stored = loadProject(path).studies.at(0);
    EXPECT_THAT(pendingRuns(stored), testing::ElementsAre(2, 3));
    const Json resumed = runMgs({"study", "resume", path, "--json"}).json();
    EXPECT_EQ(resumed["complete"], true);
    EXPECT_EQ(resumed["runs"][1]["seconds"], stored.good(1)->seconds);
    EXPECT_EQ(loadProject(path).studies.at(0).runs.size(), 4U);
}

TEST(Runner, ShardsRunByGnuParallelMergeToTheLocalResult) {
    const Scratch scratch;
    std::vector<std::string> study{"study",        "outages", sourceFile("examples/two-microgrids.json"),
                                   "--all-single", "0.02",    "--json"};
    std::vector<std::string> parallel{"--plain", "--quote", companionProgram("mgs")};
    parallel.insert(parallel.end(), study.begin(), study.end());
    parallel.insert(parallel.end(), {"--shard", "{}/3", "--out", scratch.path("part{}.mgs"), ":::", "1", "2", "3"});
    ASSERT_EQ(runProgram("parallel", parallel, {{"HOME", scratch.path("")}}).status, 0);
    EXPECT_EQ(loadProject(scratch.path("part2.mgs")).studies.at(0).runs.size(), 3U);
    Json merged = runMgs({"merge", scratch.path("part3.mgs"), scratch.path("part1.mgs"), scratch.path("part2.mgs"),
                          "--out", scratch.path("all.mgs"), "--json"})
                      .json();
    Json local = runMgs(study).json();
    for (Json* json : {&merged, &local})
        for (Json& run : (*json)["runs"])
            run.erase("seconds");
    EXPECT_EQ(merged, local);
    EXPECT_TRUE(local["expected_cost"].is_number());

    study[4] = "0.01";
    study.insert(study.end(), {"--shard", "1/9", "--out", scratch.path("other.mgs")});
    ASSERT_EQ(runMgs(study).status, 0);
    EXPECT_THAT(
        runMgs({"merge", scratch.path("part1.mgs"), scratch.path("other.mgs"), "--out", scratch.path("bad.mgs")}).err,
        mentions({"different study"}));
}

TEST(Runner, AHardRunLetsTheOthersGoFirst) {
    Case hard = example("island-year");
    hard.solver.horizon = Horizon::Rolling;
    std::vector<int> order;
    runStudy(makeStudy(CaseComparison(), {hard, village(), village()}), {.patienceSeconds = 0.5},
             {1, [&] { return order.size() == 2; }},
             [&](int run, const std::shared_ptr<const Result>&) { order.push_back(run); });
    EXPECT_THAT(order, testing::UnorderedElementsAre(1, 2));
}

TEST(Runner, EstimatesFirstAndPrintsEachRunWithItsGap) {
    const Scratch scratch;
    std::vector<std::string> words{
        "study", "sweep", scratch.write("c.json", caseToJson(sunnyDays(100))), "--vary", "renewables.PV.size=10,20,30",
        "--json"};
    EXPECT_THAT(runMgs(words).err, mentions({"3 runs, ", "1 of 3, ", "3 of 3, ", "gap 0.00 %"}));
    words.emplace_back("--estimate");
    const Json estimate = runMgs(words).json();
    EXPECT_EQ(estimate["runs"], 3);
    EXPECT_GT(estimate["estimated_seconds"], 0);
}

} // namespace
} // namespace mgs
