#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/series/fitting.h"
#include "tests/support/support.h"

#include <random>

namespace mgs {
namespace {

Timeline timelineOf(const std::string& text, const ReadOptions& options = {}) {
    return readTimeline(readTable(text, "data.csv", options), options);
}

std::string rowsOf(int count, const std::function<std::string(int)>& row) {
    std::string text;
    for (int at = 0; at < count; ++at)
        text += row(at) + "\n";
    return text;
}

TEST(Series, ReadsOneSeriesInManySpellings) {
    for (const std::string text : {
             "time,kW\n2025-01-20 00:00,1200.5\n2025-01-20 01:00,2\n2025-01-20 02:00,3\n",
             "\xEF\xBB\xBFZeit;Last (kW)\r\n20.01.2025 00:00;1.200,5\r\n20.01.2025 01:00;2,0\r\n20.01.2025 "
             "02:00;3,0\r\n",
             "Meter 7\n\nDate\tTime\tkW\n1/20/2025\t12:00 AM\t1,200.5\n1/20/2025\t1:00 AM\t2\n1/20/2025\t2:00 AM\t3\n"
             "Total\t\t1,205.5\nEnd of report\n",
             "2025-01-20T02:00:00,3\n2025-01-20T01:00:00,2\n2025-01-20T00:00:00,1200.5",
             "Year,Month,Day,Hour,Load\n2025,1,20,0,1200.5\n2025,1,20,1,2\n2025,1,20,2,3\n",
             "\"when\",\"kW\"\n\"20 Jan 2025 00:00\",\"1,200.5\"\n\"20 Jan 2025 01:00\",\"2\"\n\"20 Jan 2025 "
             "02:00\",\"3\"\n",
         }) {
        SCOPED_TRACE(text);
        const Timeline line = timelineOf(text);
        EXPECT_THAT(line.values, near({1200.5, 2, 3}));
        EXPECT_EQ(line.stepMinutes, 60);
        EXPECT_EQ(line.time().start, "2025-01-20T00:00");
    }
}

TEST(Series, ReadsUtf16AndABareColumn) {
    const QString text = "Last ä\n1,5\n2,25\n3\n";
    const Timeline line =
        timelineOf("\xFF\xFE" + std::string(reinterpret_cast<const char*>(text.utf16()), 2 * text.size()));
    EXPECT_THAT(line.values, near({1.5, 2.25, 3}));
    EXPECT_EQ(line.column, "Last ä");
    EXPECT_EQ(line.clock, Clock::None);
}

TEST(Series, ReadsADayToARowAndLeavesOutItsTotal) {
    std::string text = "Date";
    for (int hour = 0; hour < 24; ++hour)
        text += fmt::format(",{:02}:00", hour);
    text += ",Total\n" + rowsOf(3, [](int day) {
                std::string row = fmt::format("2025-02-0{}", day + 1);
                for (int hour = 0; hour < 24; ++hour)
                    row += fmt::format(",{}", day + 1);
                return row + fmt::format(",{}", 24 * (day + 1));
            });
    const Timeline line = timelineOf(text);
    EXPECT_EQ(line.values.size(), 72U);
    EXPECT_EQ(sumOf(line.values), 144);
}

TEST(Series, AsksWhereDayAndMonthAreAmbiguous) {
    const std::string text = "t,kW\n03/04/2025 00:00,1\n03/04/2025 01:00,2\n03/04/2025 02:00,3\n";
    EXPECT_THAT(errorOf([&] { timelineOf(text); }), mentions({"data.csv", "--date-order"}));
    EXPECT_EQ(timelineOf(text, {.dateOrder = DateOrder::DayFirst}).time().start, "2025-04-03T00:00");
    EXPECT_EQ(timelineOf(text, {.dateOrder = DateOrder::MonthFirst}).time().start, "2025-03-04T00:00");
}

TEST(Series, KeepsBothHoursOfAnAutumnClockChange) {
    const Timeline line = timelineOf("t,kW\n2025-10-26 00:00,0\n2025-10-26 01:00,1\n2025-10-26 02:00,2\n"
                                     "2025-10-26 02:00,3\n2025-10-26 03:00,4\n2025-10-26 04:00,5\n",
                                     {.timeZone = "Europe/Berlin"});
    EXPECT_THAT(resample(line, {"2025-10-26T00:00", "UTC", 60, 3}, Alignment::Automatic), near({2, 3, 4}));
}

TEST(Series, ASpringClockChangeIsNoGap) {
    const Timeline line =
        timelineOf("t,kW\n2025-03-30 00:00,0\n2025-03-30 01:00,1\n2025-03-30 03:00,2\n2025-03-30 04:00,3\n");
    EXPECT_THAT(line.values, near({0, 1, 2, 3}));
}

TEST(Series, AGapAcrossTheSpringChangeIsNoSignOfSummerTime) {
    const Timeline line =
        timelineOf("t,kW\n2025-03-29 00:00,0\n2025-03-29 01:00,1\n2025-03-31 00:00,2\n2025-03-31 01:00,3\n");
    EXPECT_EQ(line.clock, Clock::Wall);
    EXPECT_EQ(line.values.size(), 50U);
}

TEST(Series, StampsMayMarkTheEndOfAStep) {
    const std::string text = "t,kW\n2025-01-06 08:00,1\n2025-01-06 09:00,2\n2025-01-06 10:00,3\n";
    EXPECT_EQ(timelineOf(text, {.stampMarks = StampMarks::End}).time().start, "2025-01-06T07:00");
}

TEST(Series, ResamplingConservesEnergy) {
    std::mt19937 random(7);
    for (const int from : {5, 10, 15, 60})
        for (const int to : {15, 30, 60}) {
            Timeline line{.stepMinutes = from};
            for (int at = 0; at < 1440 / from; ++at)
                line.values.push_back(static_cast<double>(random() % 100));
            EXPECT_NEAR(sumOf(resample(line, {"2025-01-06T00:00", "UTC", to, 1440 / to}, Alignment::Automatic)) * to,
                        sumOf(line.values) * from, 1e-6);
        }
}

TEST(Series, AYearWithNoLeapDayRepeatsTheDayBefore) {
    const Timeline line =
        timelineOf("t,kW\n" + rowsOf(8760, [](int hour) {
                       return QDate(2023, 1, 1).addDays(hour / 24).toString(Qt::ISODate).toStdString() +
                              fmt::format(" {:02}:00,{}", hour % 24, hour / 24);
                   }));
    const Values days = resample(line, {"2024-02-28T00:00", "UTC", 60, 72}, Alignment::MonthAndDay);
    EXPECT_THAT((Values{days[0], days[24], days[48]}), near({58, 58, 59}));
}

TEST(Series, ATypicalYearMayChangeYearWithinADay) {
    const Timeline line =
        timelineOf("Year,Month,Day,Hour,Minute,GHI\n2012,1,31,15,30,1\n2012,1,31,16,30,2\n2001,1,31,17,30,3\n");
    EXPECT_TRUE(line.isTypicalYear);
    EXPECT_THAT(line.time().start, testing::EndsWith("01-31T15:00"));
    EXPECT_THAT(line.values, near({1, 2, 3}));
}

TEST(Series, ASpoiltFirstRowIsNotTakenForAHeading) {
    EXPECT_THAT(errorOf([] { timelineOf("t,kW\n2025-01-20 00:00,about 1\n2025-01-20 01:00,2\n2025-01-20 02:00,3\n"); }),
                mentions({"line 2", "about 1"}));
}

TEST(Series, GapsAreFilledOnlyAsChosen) {
    const Timeline line = timelineOf("t,kW\n2025-01-06 00:00,1\n2025-01-06 01:00,2\n2025-01-06 02:00,n/a\n"
                                     "2025-01-06 04:00,5\n2025-01-06 05:00,6\n");
    const auto filled = [&](GapFill fill) {
        Case site = caseOf(6, "'loads':[{'id':'L','power_kw':1}]");

        importSeries(site, line, {.gapFill = fill}, resolveAddress(site, "loads.L.power_kw"), "meter");
        return site.loads[0].powerKw.expand(site.time.steps);
    };
    EXPECT_THAT(errorOf([&] { filled(GapFill::Refuse); }), mentions({"data.csv", "--fill"}));
    EXPECT_THAT(filled(GapFill::Linear), near({1, 2, 3, 4, 5, 6}));
    EXPECT_THAT(filled(GapFill::Zero), near({1, 2, 0, 0, 5, 6}));
}

TEST(Series, UnitsBecomeTheFieldsOwn) {
    for (const auto& [heading, expected] : {std::pair{"P (W)", 0.002}, {"P (MW)", 2000.0}, {"Energy [kWh]", 8.0}}) {
        Case site = caseOf(1, "'loads':[{'id':'L','power_kw':1}]");
        const std::string text = fmt::format("t,{}\n", heading) +
                                 rowsOf(4, [](int at) { return fmt::format("2025-01-06 00:{:02},2", 15 * at); });
        importSeries(site, timelineOf(text), {}, resolveAddress(site, "loads.L.power_kw"), "meter");
        EXPECT_THAT(site.loads[0].powerKw.expand(site.time.steps), near({expected})) << heading;
    }
}

TEST(Series, TheUnitMayHaveAColumnOfItsOwn) {
    EXPECT_EQ(timelineOf("Date,Usage,Units\n2025-01-20 00:00,1,kWh\n2025-01-20 00:15,2,kWh\n").unit, "kWh");
}

TEST(Series, RefusesWhatIsNoTableOrBeyondTheLimits) {
    for (const std::string& text : {std::string(), std::string("words\nonly\n"), std::string("PK\3\4broken"),
                                    "1" + std::string(5000, ',') + "1\n"})
        EXPECT_THAT(errorOf([&] { timelineOf(text); }), mentions({"data.csv"}));
}

TEST(Series, RefusesAWorkbookThatClaimsToUnzipBeyondTheLimit) {
    std::string workbook = readFile(sourceFile("tests/fuzz/seeds/series/meter.xlsx"));
    EXPECT_THAT(timelineOf(workbook).values, near({0.5, 1.5, 2.5, 3.5}));
    // The top byte of each part's unzipped size, in the archive's directory.
    for (size_t at = workbook.find("PK\1\2"); at != std::string::npos; at = workbook.find("PK\1\2", at + 1))
        workbook[at + 27] = 0x70;
    EXPECT_THAT(errorOf([&] { timelineOf(workbook); }), mentions({"data.csv", "512"}));
}

TEST(SeriesCli, ImportsUnderAGermanLocaleAndAFailureChangesNothing) {
    const Scratch scratch;
    const std::map<std::string, std::string> german{{"LC_ALL", "de_DE.UTF-8"}};
    const std::string path = scratch.write("case.json", readFile(sourceFile("examples/thesis-base-1.json")));
    const std::string before = readFile(path);
    const std::string to = "loads.L1.power_kw";
    EXPECT_EQ(runMgs({"import", path, scratch.write("short.csv", "kW\n1,5\n2,5\n"), "--to", to}, german).status, 2);
    EXPECT_EQ(readFile(path), before);

    const std::string day = scratch.write("day.csv", "kW\n" + rowsOf(24, [](int) { return "12,5"; }));
    EXPECT_EQ(runMgs({"series", day, "--json"}, german).json()["sum"], 300);
    ASSERT_EQ(runMgs({"import", path, day, "--to", to}, german).status, 0);
    EXPECT_EQ(Json::parse(readFile(path))["profiles"]["day"][3], 12.5);
    EXPECT_EQ(runMgs({"solve", path, "--json"}, german).json()["verified"], true);
}

} // namespace
} // namespace mgs
