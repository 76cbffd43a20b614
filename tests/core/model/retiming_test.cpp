#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/value_text.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/project/open_project.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

#include <random>

namespace mgs {

namespace {

void setTime(Case& site, const char* key, const std::string& text) {
    setFromText(site, section("time"), 0, section("time").field(key), text);
}

Values loadOf(const Case& site, int from = 0, int steps = 0) {
    const Values all = site.loads[0].powerKw.expand(site.time.steps);
    return {all.begin() + from, steps > 0 ? all.begin() + from + steps : all.end()};
}

TEST(Retiming, AShorterHorizonAndBackLosesNothing) {
    Case year = sunnyDays(365);
    year.generators[0].commitment.pins = {{5000, 5010, false}};
    Case site = year;
    setTime(site, "steps", "168");
    EXPECT_FALSE(hasErrors(validate(site)));
    const Scratch scratch;
    saveProject({.cases = {{caseFromJson(caseToJson(site), "week.json")}}}, scratch.path("p.mgs"));
    site = loadProject(scratch.path("p.mgs")).cases[0].inputs;
    setTime(site, "steps", "8760");
    EXPECT_EQ(caseToJson(site), caseToJson(year));
}

TEST(Retiming, ANewStartTakesThoseDatesAndAnyRepeatIsAWarning) {
    const Case year = sunnyDays(365);
    Case site = year;
    setTime(site, "steps", "168");
    setTime(site, "start", "2025-07-01T00:00");
    EXPECT_EQ(loadOf(site), loadOf(year, 181 * 24, 168));
    EXPECT_EQ(messagesOf(validate(site)), "");
    setTime(site, "start", "2031-07-01T00:00");
    EXPECT_EQ(loadOf(site), loadOf(year, 181 * 24, 168));
    EXPECT_THAT(messagesOf(validate(site)), mentions({"Profile load", "168 of the 168 steps", "another year"}));

    Case days = sunnyDays(10);
    setTime(days, "steps", "480");
    EXPECT_EQ(loadOf(days, 240, 24), loadOf(days, 72, 24)) << "the weekday is kept";
    EXPECT_THAT(messagesOf(validate(days)), mentions({"Profile sun", "240 of the 480 steps repeat", "step 241"}));
}

TEST(Retiming, ADayKeepsItsHoursInSummerAndInAnotherZone) {
    const Case day = sunnyDays(1);
    Case site = day;
    setTime(site, "time_zone", "Europe/Athens");
    EXPECT_TRUE(site.profileSources.empty());
    setTime(site, "start", "not yet");
    setTime(site, "start", "2025-07-09T00:00");
    EXPECT_EQ(loadOf(site), loadOf(day));
}

TEST(Retiming, AYearImportedIntoAWeekIsThereWhenTheCaseGrows) {
    const Scratch scratch;
    const Case year = sunnyDays(365);
    std::string text = "time,load (kW)\n";
    const Calendar calendar(year.time);
    for (int step = 0; step < 8760; ++step)
        text += fmt::format("{},{}\n", formatTime(calendar.local(step)), 2 * year.loads[0].powerKw.at(step));
    for (const char* name : {"week.json", "week.mgs"}) {
        runMgs({"convert", scratch.write("in.json", caseToJson(sunnyDays(7))), scratch.path(name)});
        ASSERT_EQ(
            runMgs({"import", scratch.path(name), scratch.write("meter.csv", text), "--to", "loads.L.power_kw"}).status,
            0);
        const Exit exit = runMgs({"solve", scratch.path(name), "--set", "time.steps=480", "--json"});
        EXPECT_NEAR(exit.json()["served_kwh"].get<double>(), 2 * sumOf(loadOf(year, 0, 480)), 1e-3);
        EXPECT_THAT(exit.err, testing::AllOf(mentions({"Profile sun"}), testing::Not(mentions({"Profile meter"}))));
    }
}

TEST(Retiming, AnyWalkThroughCalendarsComesBackWithTheEditsMadeOnTheWay) {
    std::mt19937 dice(3);
    for (int round = 0; round < 40; ++round) {
        Case site = sunnyDays(20);
        site.time.zone = round % 2 == 0 ? "UTC" : "America/New_York";
        site.time.start = "2025-03-01T00:00";
        if (round % 4 < 2)
            removeProfile(site, "load");
        Values expected = loadOf(site);
        setTime(site, "steps", "100");
        Values edited = loadOf(site);
        edited[7] = expected[7] = 999;
        site.profiles[site.loads[0].powerKw.profile] = SharedValues(edited);
        bindProfiles(site);
        for (int move = 0; move < 4; ++move) {
            setTime(site, "step_minutes", std::array{"15", "45", "60", "120", "1440"}[dice() % 5]);
            setTime(site, "steps", std::to_string(1 + dice() % 300));
            setTime(site, "start",
                    fmt::format("{}-{:02}-{:02}T{:02}:00", 2024 + dice() % 3, 1 + dice() % 12, 1 + dice() % 28,
                                dice() % 24));
            ASSERT_FALSE(hasErrors(validate(site))) << messagesOf(validate(site));
        }
        setTime(site, "start", "2025-03-01T00:00");
        setTime(site, "step_minutes", "60");
        setTime(site, "steps", "480");
        ASSERT_EQ(loadOf(site), expected) << round;
    }
}

/// A year in Athens with no readings from 1 to 5 July. Each reading is its day of the year × 100 + its hour.
Case withGappyYear(GapFill fill) {
    Case site = sunnyDays(2);
    site.renewables.clear();
    site.time.zone = "Europe/Athens";
    const Calendar calendar({site.time.start, site.time.zone, 60, 8760});
    Timeline line{.unit = "kW", .start = calendar.utc(0), .clock = Clock::Utc};
    for (int step = 0; step < 8760; ++step) {
        const Seconds day = (calendar.local(step) - calendar.local(0)) / secondsPerDay;
        line.values.push_back(day >= 181 && day < 186 ? std::nan("")
                                                      : static_cast<double>(day * 100 + calendar.civil(step).hour));
    }
    importSeries(site, line, {.gapFill = fill}, resolveAddress(site, "loads.L.power_kw"), "meter");
    return site;
}

TEST(Retiming, AGapThatComesIntoTheHorizonIsAWarningWhetherFilledOrNot) {
    for (const GapFill fill : {GapFill::Zero, GapFill::Refuse}) {
        Case site = withGappyYear(fill);
        EXPECT_EQ(messagesOf(validate(site)), "");
        setTime(site, "start", "2025-07-03T00:00");
        EXPECT_THAT(loadOf(site, 0, 2), near(fill == GapFill::Zero ? Values{0, 0} : Values{17600, 17601}));
        const std::string notes = join(summarise(makeStudy(SweepStudy{{{"generators.G.size", {9}}}}, {site})).notes);
        EXPECT_THAT(notes,
                    mentions({"from 1 Jan 2025", fill == GapFill::Zero ? "48 steps were filled" : "48 steps repeat"}));
    }
}

TEST(Retiming, ValuesThatWereMovedByHandAreNotJoinedToTheirSource) {
    Case site = withGappyYear(GapFill::Refuse);
    site.time.start = "2025-09-01T00:00";
    setTime(site, "steps", "72");
    EXPECT_EQ(loadOf(site, 48, 24), loadOf(site, 0, 24));
    EXPECT_THAT(messagesOf(validate(site)), mentions({"24 of the 72 steps repeat"}));
}

} // namespace

} // namespace mgs
