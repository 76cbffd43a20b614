// A generator with a count must give what the same sets give when each is written out.

#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/model/validation.h"
#include "core/project/open_project.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/closed_loop.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/security.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/study_json.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// Three sets of 50 kW that burn 4 L/h each and 0.24 L/kWh, at 1 a litre.
Case powerHouse(const std::string& more = "") {
    return caseOf(3, "'loads': [{'id': 'L', 'power_kw': [20, 70, 130], 'critical': true}], "
                     "'fuels': [{'id': 'F', 'price_per_unit': 1}], "
                     "'generators': [{'id': 'D', 'count': 3, 'max_kw': 50, 'min_kw': 15, 'fuel': 'F', "
                     "'fuel_curve': [{'kw': 25, 'per_hour': 10}, {'kw': 50, 'per_hour': 16}]" +
                         more + "}]");
}

struct CountedAndWritten {
    Case counted;
    Case written;
};

/// One case twice: with a count, and with its sets copied one by one. Another generator may stand on either side.
CountedAndWritten withRandomSets(unsigned seed) {
    Case site = randomPlainCase(seed);
    site = sliceCase(site, {0, std::min(site.time.steps, 5)});
    Dice dice(seed + 1000);
    site.generators.resize(std::min<size_t>(site.generators.size(), 1));
    site.solver.gap = 1e-7;
    site.loads.front().critical = true;
    Generator unit = randomUnit(dice, 9, site.time);
    unit.resize(unit.maxKw / 2);
    unit.failures = {20, 4};
    unit.startFailureProbability = dice.pick(0, 1) / 5.0;
    unit.commitment.coldExtraCost = unit.commitment.coolingHours = std::nullopt;
    const int count = dice.pick(2, 3);
    const int at = dice.pick(0, countOf(site.generators));

    CountedAndWritten cases{site, site};
    for (int number = count; number >= 1; --number)
        cases.written.generators.insert(cases.written.generators.begin() + at, unit)->id +=
            " " + std::to_string(number);
    cases.counted.generators.insert(cases.counted.generators.begin() + at, unit)->count = count;
    return cases;
}

/// The numbers of a study's JSON, by their paths, or the error that refuses it.
Json figuresOfStudy(const StudyDefinition& definition, const Case& site) try {
    Json json = studyToJson(finished(definition, site));
    json.erase("definition");
    const Json all = json.flatten();
    Json figures = Json::object();
    for (const auto& item : all.items())
        if (item.value().is_number() && !item.key().ends_with("seconds") &&
            item.key().find("/issues/") == std::string::npos)
            figures[item.key()] = std::round(1e4 * item.value().get<double>());
    return figures;
} catch (const InputError&) {
    return "refused";
}

TEST(Sets, EachRunsOnlyWhenItIsNeeded) {
    const Result result = solved(powerHouse());
    EXPECT_NEAR(result.objective, 4 * (1 + 2 + 3) + 0.24 * (20 + 70 + 130), 1e-6);
    EXPECT_THAT(section("generators").ids(result.inputs), testing::ElementsAre("D 1", "D 2", "D 3"));
}

TEST(Sets, TheFirstLeadsWhicheverMethodFindsTheSchedule) {
    for (const Horizon horizon : {Horizon::Automatic, Horizon::Whole})
        for (const char* rule : {"", ", 'min_up_hours': 2", ", 'start_costs': [{'after_hours_off': 0, 'cost': 1}]"}) {
            Case site = powerHouse(rule);
            site.solver.horizon = horizon;
            const Schedule schedule = solved(site).schedule;
            EXPECT_THAT(schedule.generators[0].on, near({1, 1, 1}));
            EXPECT_THAT(schedule.generators[1].on, near({0, 1, 1}));
            EXPECT_THAT(schedule.generators[2].on, near({0, 0, 1}));
        }
}

TEST(Sets, TakeTurnsWhereNoneMayRunLong) {
    Case site = powerHouse(", 'max_up_hours': 1");
    site.loads[0].powerKw = 20;
    const Result result = solved(site);
    EXPECT_NEAR(result.accounts.unservedKwh, 0, 1e-6);
    EXPECT_GE(result.accounts.generators[0].hoursOn, result.accounts.generators[1].hoursOn);
    EXPECT_GE(result.accounts.generators[1].hoursOn, result.accounts.generators[2].hoursOn);
}

TEST(Sets, AreSolvedAsIfWrittenOutByEveryMethod) {
    int whole = 0;
    for (int seed = 0; seed < seedCount(8); ++seed)
        for (const Method method : {Method::Milp, Method::Priority, Method::Ssa, Method::LoadFollowing,
                                    Method::CycleCharging, Method::BatteryFirst}) {
            SCOPED_TRACE(fmt::format("seed {}, {}", seed, labelOf(method)));
            auto [counted, written] = withRandomSets(seed);
            counted.solver.method = written.solver.method = method;
            ASSERT_EQ(hasErrors(validate(counted)), hasErrors(validate(written)));
            if (hasErrors(validate(written)))
                continue;
            const Result result = solve(counted, {.explains = false});
            const Result expected = solve(written, {.explains = false});
            EXPECT_EQ(result.outcome, expected.outcome);
            EXPECT_EQ(result.schedule, expected.schedule);
            EXPECT_EQ(exportMps(counted), exportMps(written));
            whole += result.isWhole() ? 1 : 0;
        }
    EXPECT_GT(whole, 16);
}

TEST(Sets, AreStudiedAsIfWrittenOut) {
    std::map<std::string, int> compared;
    for (int seed = 0; seed < seedCount(4); ++seed) {
        const auto [counted, written] = withRandomSets(seed);
        const auto expectSame = [&, &counted = counted, &written = written](const auto& definitionFor) {
            const StudyDefinition definition = definitionFor(counted);
            const Json figures = figuresOfStudy(definition, counted);
            EXPECT_EQ(figures, figuresOfStudy(definitionFor(written), written))
                << definition.kind().key << ", seed " << seed;
            compared[definition.kind().key] += figures.is_object() ? 1 : 0;
        };
        expectSame([](const Case&) { return AdequacyStudy{.years = 50}; });
        expectSame([](const Case&) { return AdequacyStudy{.years = 50, .rule = StoreRule::Scheduled}; });
        expectSame([](const Case&) { return SurvivalStudy{6}; });
        expectSame([](const Case&) { return SecurityStudy(); });
        expectSame([](const Case&) { return ForecastStudy(); });
        expectSame([](const Case&) { return SweepStudy{{{"penetration.generators", {0.5, 1.5}}}}; });
        expectSame([](const Case& site) { return FaultStudy{allSingleFaults(site, 0.01)}; });
        expectSame([](const Case& site) { return FaultStudy{{parseFault(site, "G9 1+G9 2", 0.1)}, true}; });
        expectSame([](const Case& site) { return suggestShareStudy(site, ShareMethod::Convert); });
    }
    for (const auto& [kind, times] : compared)
        EXPECT_GT(times, 0) << kind;
}

TEST(Sets, AdequacyLosesOneAtATime) {
    // Each is down a tenth of the time, and the load needs two of the three.
    Case site = powerHouse(", 'mean_hours_to_failure': 9, 'mean_hours_to_repair': 1");
    site.loads[0].powerKw = 90;
    Json json = studyToJson(finished(AdequacyStudy{.years = 20000}, site));
    const double shareOfTime = 3 * 0.9 * 0.1 * 0.1 + 0.1 * 0.1 * 0.1;
    EXPECT_NEAR(json["expected_loss_of_load_hours"].get<double>(), 3 * shareOfTime, 0.008);
    EXPECT_THAT(json["headline"].dump(), mentions({"of that energy is lost to failures of the sets of D."}));
}

TEST(Sets, AGeneratorsNameInAFaultStandsForOneSet) {
    const Case site = powerHouse();
    const auto lost = [&](const std::string& text) { return describeFault(parseFault(site, text, 0)); };
    EXPECT_EQ(lost("D"), "D 1");
    EXPECT_EQ(lost("generators.D@2-3"), "D 1, steps 2–3");
    EXPECT_EQ(lost("D+D"), "D 1 + D 2");
    EXPECT_EQ(lost("D+D 1"), "D 2 + D 1");
    EXPECT_THAT(errorOf([&] { lost("D+D+D+D"); }), mentions({"only 3 sets"}));
    EXPECT_EQ(describeLosses(usualLosses(site)), "D 1");

    const Json json = studyToJson(finished(FaultStudy{{parseFault(site, "D", 0.1)}}, site));
    EXPECT_NEAR(json["expected_unserved_kwh"].get<double>(), 0.1 * 30, 1e-6);
    EXPECT_THAT(json["notes"].dump(), mentions({"D has 3 sets"}));
}

TEST(Sets, TheirNumberCanBeSwept) {
    const Study study = finished(SweepStudy{{{"generators.D.count", {0, 1, 2, 3}}}}, powerHouse());
    Values unservedKwh(4);
    for (int run = 0; run < 4; ++run)
        unservedKwh[run] = study.good(run)->accounts.unservedKwh;
    EXPECT_THAT(unservedKwh, near({220, 100, 30, 0}));
    EXPECT_THAT(errorOf([] {
                    makeStudy(SweepStudy{{{"generators.D.count", {1.5}}}}, {powerHouse()});
                }),
                mentions({"whole numbers"}));
}

TEST(Sets, AreValidatedUnderTheirGeneratorsName) {
    const auto faultsWith = [](const std::string& more) { return messagesOf(validate(powerHouse(more))); };
    EXPECT_EQ(faultsWith(", 'sizing': {'max_count': 4}"), "");
    EXPECT_THAT(faultsWith(", 'existing': true, 'sizing': {'max_count': 4}"), mentions({"no number of sets"}));
    EXPECT_THAT(faultsWith(", 'sizing': {'min_count': 3, 'max_count': 2}"), mentions({"below the minimum"}));
    EXPECT_THAT(faultsWith("}, {'id': 'D 3', 'max_kw': 9"), mentions({"Generator D, count", "\"D 3\""}));
    EXPECT_EQ(faultsWith("}, {'id': 'D 4', 'max_kw': 9"), "");
    EXPECT_THAT(faultsWith(", 'sizing': {'max_count': 4}}, {'id': 'D 4', 'max_kw': 9"), mentions({"max_count"}));
    EXPECT_THAT(errorOf([] { powerHouse(", 'sizing': {'max_count': 2.5}"); }), mentions({"whole number"}));
    for (const int count : {-1, 0, mostSets + 1, 2'000'000'000}) {
        Case site = powerHouse();
        site.generators[0].count = count;
        EXPECT_THAT(messagesOf(validate(site)), mentions({"count", "from 1 to 100"}));
        EXPECT_FALSE(sameInputs(site, powerHouse()));
    }

    Case site = powerHouse(", 'counts_as': 'renewable'");
    site.settings.minRenewableShare = 1;
    copyAsset(Case(site), section("generators"), 0, site);
    EXPECT_EQ(site.generators.back().id, "D 4");
    site.generators.pop_back();
    EXPECT_EQ(messagesOf(validate(site)), "");
}

TEST(Sets, AResultFollowsItsCaseThroughANewName) {
    Case site = powerHouse();
    const Result result = solved(site);
    EXPECT_TRUE(sameInputs(result.inputs, site) && sameLabels(result.inputs, site));
    site.generators[0].id = "Diesel";
    site.generators[0].countSizing.most = 5;
    EXPECT_TRUE(sameInputs(result.inputs, site));
    EXPECT_FALSE(sameLabels(result.inputs, site));
    EXPECT_EQ(relabelled(result, site)->inputs.generators.at(2).id, "Diesel 3");
    site.generators[0].count = 2;
    EXPECT_FALSE(sameInputs(result.inputs, site));
}

TEST(Sets, AreListedSinglyAndInTotalByTheCommandLine) {
    const Scratch scratch;
    const std::string project = scratch.path("sets.mgs");
    ASSERT_EQ(runMgs({"convert", scratch.write("sets.json", caseToJson(powerHouse())), project}).status, 0);
    const Json json = runMgs({"solve", project, "--json", "--save"}).json();
    EXPECT_EQ(json["generators"].size(), 3U);
    EXPECT_EQ(json["generator_sets"]["D"]["ids"], Json({"D 1", "D 2", "D 3"}));
    EXPECT_THAT(json["generator_sets"]["D"]["on"].get<Values>(), near({1, 2, 3}));
    EXPECT_THAT(json["generator_sets"]["D"]["kw"].get<Values>(), near({20, 70, 130}));

    const ProjectCase stored = loadProject(project).cases.front();
    EXPECT_EQ(stored.inputs.generators.at(0).count, 3);
    EXPECT_TRUE(stored.result.load()->isWhole());
    EXPECT_TRUE(sameInputs(stored.result.load()->inputs, stored.inputs));
}

TEST(Sets, EachGivesItsSetPointInAPowerFlow) {
    const Scratch scratch;
    const Case site =
        caseOf(1, "'buses': [{'id': 'B'}, {'id': 'C'}], "
                  "'lines': [{'id': 'Line', 'from': 'B', 'to': 'C', 'x_ohm': 0.01}], "
                  "'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': 1}], "
                  "'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 50}], "
                  "'generators': [{'id': 'D', 'bus': 'C', 'count': 3, 'max_kw': 20, 'set_point_kw': 10}]");
    const Json json = runMgs({"flow", scratch.write("flow.json", caseToJson(site)), "--generators", "--json"}).json();
    EXPECT_NEAR(json["lines"]["Line"]["kw"].get<double>(), 20, 1e-4);
}

} // namespace
} // namespace mgs
