// Files that say what they hold. All are made up, in the layouts of the services named.

#include "core/base/text.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/matpower.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/series/review.h"
#include "core/exchange/series/weather.h"
#include "core/model/price_rules.h"
#include "core/model/synthetic.h"
#include "core/model/validation.h"
#include "core/powerflow/ac_flow.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

Timeline stated(const std::string& text, const ReadOptions& options = {}) {
    return readTimeline(readTable(text, "file.csv", options), options);
}

/// Its first instant, in UTC.
std::string utcStartOf(const std::string& text, const ReadOptions& options = {}) {
    const Timeline line = stated(text, options);
    return line.clock == Clock::Utc ? formatTime(line.start) : "not stated";
}

const std::string threeHours = "2024-07-01 05:00,1\n2024-07-01 06:00,2\n2024-07-01 07:00,4\n";

TEST(StatedClock, WinsWhereverItIsWritten) {
    for (const auto& [top, start] : std::vector<std::pair<std::string, std::string>>{
             {"time,kW\n", "not stated"},
             {"time_utc,kW\n", "2024-07-01 05:00"},
             {"Time (UTC+05:30),kW\n", "2024-06-30 23:30"},
             {"Time (GMT-7),kW\n", "2024-07-01 12:00"},
             {"MTU (CET/CEST),kW\n", "2024-07-01 03:00"},
             {"datetime_beginning_ept,kW\n", "2024-07-01 09:00"},
             {"# Units: time in UTC\ntime,kW\n", "2024-07-01 05:00"},
             {"Time zone: Asia/Calcutta\ntime,kW\n", "2024-06-30 23:30"},
             {"Source,Time Zone,Local Time Zone\nNSRDB,0,8\ntime,kW\n", "2024-07-01 05:00"},
             {"latitude,utc_offset_seconds\n50,7200\n\ntime,shortwave_radiation (W/m²)\n", "2024-07-01 02:00"},
             {"NASA/POWER\nDates in LST\nLocation: Latitude  -3.5   Longitude -44.0\ntime,T2M\n", "2024-07-01 08:00"}})
        EXPECT_EQ(utcStartOf(top + threeHours), start) << top;
    EXPECT_EQ(utcStartOf("time_utc,kW\n" + threeHours, {.timeZone = "Etc/GMT-1"}), "2024-07-01 04:00");
    EXPECT_EQ(utcStartOf("time,kW\n2024-07-01 05:00 (CEST),1\n2024-07-01 06:00 (CEST),2\n"), "2024-07-01 03:00");
}

TEST(StatedClock, APlaceholderYearGivesNeitherRulesNorTheCasesYear) {
    // Istanbul was at UTC+2 in the winter of 2001, and is at UTC+3 now.
    const Timeline line = stated("Month,Day,Hour,kW\n1,5,6,1\n1,5,7,2\n1,5,8,4\n", {.timeZone = "Europe/Istanbul"});
    EXPECT_THAT(resample(line, {"2025-01-05T06:00", "Europe/Istanbul", 60, 3}, Alignment::Automatic), near({1, 2, 4}));
    EXPECT_EQ(adoptedTime(line, {"2025-06-01T00:00", "Asia/Riyadh", 60, 1}).start, "2025-01-05T06:00");
}

TEST(StatedClock, AMeterMayKeepItsTwoOClockRowInSpring) {
    const Timeline line = stated("time,kW\n2024-03-10 00:00,1\n2024-03-10 01:00,2\n2024-03-10 02:00,3\n2024-03-10 "
                                 "04:00,4\n2024-03-10 05:00,5\n");
    EXPECT_THAT(resample(line, {"2024-03-10T00:00", "US/Pacific", 60, 5}, Alignment::Automatic), near({1, 2, 3, 4, 5}));
}

TEST(StatedUnit, IsFoundInHeadingsPreamblesAndColumns) {
    EXPECT_EQ(stated("time,Energy (K Wh)\n" + threeHours).unit, "kWh");
    EXPECT_EQ(stated("Name;Unite\nx;W\nHorodate;Valeur\n2024-07-01 05:00;1\n2024-07-01 06:00;3\n").unit, "W");
    EXPECT_EQ(stated("time,Unit,Value\n2024-07-01 05:00,MWh,1\n2024-07-01 06:00,MWh,3\n").unit, "MWh");
    const auto wind = [](const std::string& text) {
        return windAvailability(readTable(text, "w.csv", {}), {}, {.hubMetres = 80, .curve = {{0, 0}, {10, 10}}})
            .values;
    };
    EXPECT_THAT(wind("time,wind_speed_80m (km/h)\n" + threeHours), near({1 / 36.0, 2 / 36.0, 4 / 36.0}));
    EXPECT_THAT(wind("1,Town,ST,US,2012,40,-100,900,1,8760\nMade "
                     "up\nTemperature,Speed,Speed\nC,m/s,m/s\n80,20,80\n5,1,2\n5,1,3\n"),
                near({0.2, 0.3}));
}

TEST(StatedUnit, SunshineIsTheGlobalColumnAndMayBeAnEnergy) {
    const auto pv = [](const std::string& heading, const std::string& values) {
        const std::string text = "Latitude: 40\nLongitude: 0\ntime," + heading + "\n2024-07-01 12:00," + values +
                                 "\n2024-07-01 12:15," + values + "\n";
        return pvAvailability(readTable(text, "s.csv", {}), {}, {}).values;
    };
    EXPECT_THAT(pv("GHI (Wh/m2)", "200"), near(pv("GHI (kW/m2)", "0.8")));
    EXPECT_THAT(pv("irradiance_dhi_1,irradiance_ghi_2", "100,800"), near(pv("GHI,DHI", "800,100")));
}

/// Hourly rows from 1 July 2024.
std::string hourlyRows(const Values& values) {
    std::string text;
    for (int hour = 0; hour < countOf(values); ++hour)
        text += formatTime(midnightOf(2024, 7, 1).value_or(0) + Seconds{3600} * hour) +
                fmt::format(",{:.2f}\n", values[hour]);
    return text;
}

TEST(Registers, GiveBackTheUseThatMadeThemThroughResetsAndRollOvers) {
    for (int seed = 0; seed < seedCount(30); ++seed) {
        Dice dice(seed);
        const Values used = dice.series(60, {0, 0.4, 1.1, 2.3}).expand(60);
        Values readings{seed % 3 == 0 ? 9970.0 : 4321.0};
        for (int hour = 0; hour < 60; ++hour)
            readings.push_back(std::fmod((seed % 3 == 1 && hour == 30 ? 0 : readings.back()) + used[hour], 10000));
        EXPECT_THAT(stated("time,Import (kWh)\n" + hourlyRows(readings)).values, near(used)) << seed;
        EXPECT_THAT(stated("time,Import (kWh)\n" + hourlyRows(used)).values, near(used)) << seed;
        EXPECT_THAT(stated("time,Import (kWh)\n" + hourlyRows(readings), {.isRegister = Register::No}).values,
                    near(readings, 0.01));
    }
}

TEST(Channels, ConsumptionIsTheDefaultAndTheRestCanBeChosen) {
    const std::string text = "time,Register,kWh\n2024-07-01 05:00,Offtake Night,1\n2024-07-01 05:00,Injection Night,7\n"
                             "2024-07-01 06:00,Offtake Night,2\n2024-07-01 06:00,Injection Night,8\n"
                             "2024-07-01 07:00,Injection Day,9\n2024-07-01 07:00,Offtake Day,3\n"
                             "2024-07-01 08:00,Injection Day,6\n2024-07-01 08:00,Offtake Day,5\n";
    EXPECT_THAT(stated(text).values, near({1, 2, 3, 5}));
    EXPECT_THAT(join(stated(text).notes), mentions({"not Injection"}));
    EXPECT_THAT(stated(text, {.channel = "inj"}).values, near({7, 8, 9, 6}));
    EXPECT_THAT(errorOf([] {
                    stated("time,node,price\n2024-07-01 05:00,A,1\n2024-07-01 05:00,B,2\n2024-07-01 "
                           "06:00,A,3\n2024-07-01 06:00,B,4\n");
                }),
                mentions({"node", "--channel", "A; B"}));
    EXPECT_THAT(stated("Period,Received (kWh)\n2024-07-01 05:00,9\n2024-07-01 06:00,8\n2024-07-01 07:00,9\n\nNext "
                       "block\nPeriod,Delivered (kWh)\n" +
                       threeHours)
                    .values,
                near({1, 2, 4}));
}

TEST(UnevenTime, ADateOnceADayUnsortedRowsAndLogs) {
    EXPECT_THAT(stated("Date,Time,kW\n2024-07-01,22:00,1\n,23:00,2\n2024-07-02,00:00,3\n,01:00,4\n,02:00,5\n").values,
                near({1, 2, 3, 4, 5}));
    EXPECT_THAT(stated("time,kW\n2024-07-01 08:00,8\n2024-07-01 09:00,9\n" + threeHours).values, near({1, 2, 4, 8, 9}));
    std::string log = "time,W\n";
    int second = 0;
    for (const int length : {70, 200, 330, 1200, 95, 505, 1200, 410, 790, 2400}) {
        log += formatTime(midnightOf(2024, 7, 1).value_or(0) + second, "yyyy-MM-dd HH:mm:ss") +
               (length == 1200 ? ",30\n" : ",0\n");
        second += length;
    }
    EXPECT_THAT(stated(log, {.stepMinutes = 60}).values, near({20, 0}));
}

TEST(UnevenTime, AStepThatChangesKeepsItsEnergy) {
    std::string rows = hourlyRows({3, 1, 3, 1, 3, 1});
    for (int half = 0; half < 8; ++half)
        rows += fmt::format("2024-07-01 {:02}:{:02},{}\n", 6 + half / 2, half % 2 * 30, 1 + half % 2);
    EXPECT_THAT(stated("time,kWh\n" + rows).values, near({3, 1, 3, 1, 3, 1, 3, 3, 3, 3}));
    EXPECT_THAT(stated("time,kW\n" + rows).values, near({3, 1, 3, 1, 3, 1, 1.5, 1.5, 1.5, 1.5}));
}

TEST(Dialects, GreenButtonNem12AndPvWatts) {
    const auto reading = [](int hour, int value) {
        return fmt::format(
            "<IntervalReading><timePeriod><start>{}</start></timePeriod><value>{}</value></IntervalReading>",
            1719792000 + 3600 * hour, value);
    };
    const std::string feed = "<?xml "
                             "version='1.0'?><feed><entry><ReadingType><powerOfTenMultiplier>-3</"
                             "powerOfTenMultiplier><uom>72</uom></ReadingType></entry><entry>" +
                             reading(0, 1500) + reading(1, 2500) + "</entry></feed>";
    EXPECT_THAT(stated(feed).values, near({1.5, 2.5}));
    EXPECT_EQ(stated(feed).unit, "Wh");
    EXPECT_EQ(utcStartOf(feed), "2024-07-01 00:00");
    EXPECT_THAT(errorOf([&] { stated(feed.substr(0, 200)); }), mentions({"file.csv", "XML"}));

    const std::string nem =
        "100,NEM12,202407020000,A,B\n200,N000000001,E1B1,1,B1,N1,M,kWh,720,\n300,20240701,7,8,A,,,\n"
        "200,N000000001,E1B1,2,E1,N1,M,kWh,720,\n300,20240701,1,2,A,,,\n900\n";
    EXPECT_THAT(stated(nem).values, near({1, 2}));
    EXPECT_THAT(stated("sep=,\n" + nem).values, near({1, 2}));
    EXPECT_EQ(utcStartOf(nem), "2024-06-30 14:00");
    EXPECT_THAT(
        stated("PVWatts Hourly PV Performance Data\nMonth,Daily Average,AC Output (kWh)\n1,3.5,400\n2,4.5,450\n\n"
               "Month,Day,Hour,AC System Output (W)\n1,1,9,100\n1,1,10,300\n1,1,11,350\n")
            .values,
        near({100, 300, 350}));
}

TEST(ImportReview, WarnsOfSunAtNightAndOfALoadInTheWrongUnit) {
    Case site =
        caseOf(24, "'loads':[{'id':'L','power_kw':1}],'renewables':[{'id':'PV','max_kw':10,'technology':'pv'}]");
    const auto reviewOf = [&](const std::string& address, const Values& values) {
        const FieldAddress target = resolveAddress(site, address);
        return reviewProfile(site, embedProfile(site, "new", values, target), target);
    };
    Values sun = syntheticAvailability(Technology::Pv, site.time);
    EXPECT_EQ(messagesOf(reviewOf("renewables.PV.availability", sun).warnings), "");
    std::rotate(sun.begin(), sun.begin() + 8, sun.end());
    EXPECT_THAT(messagesOf(reviewOf("renewables.PV.availability", sun).warnings), mentions({"night", "time zone"}));
    EXPECT_THAT(messagesOf(reviewOf("loads.L.power_kw", Values(24, 8000)).warnings), mentions({"8000 kW", "10 kW"}));
    EXPECT_EQ(reviewOf("loads.L.power_kw", Values(24, 0.1)).figures.front().value, "876");
}

TEST(ImportReview, WarnsOfShiftedWeekendsAndHiddenPeaksWhereTheBillFeelsThem) {
    const auto imported = [](int year, const std::string& tariff) {
        Case site = caseOf(2, "'loads':[{'id':'L','power_kw':1}],'grids':[{'id':'N','max_import_kw':99,"
                              "'buy_price_per_kwh':0.1,'tariff':{" +
                                  tariff + "}}]");
        site.time.start = std::to_string(year) + "-03-04T00:00";
        std::string text = "time,kW\n";
        for (int quarter = 0; quarter < 8; ++quarter)
            text += fmt::format("2025-03-04 {:02}:{:02},{}\n", quarter / 4, quarter % 4 * 15, quarter == 5 ? 50 : 10);
        importSeries(site, stated(text), {Alignment::MonthAndDay}, resolveAddress(site, "loads.L.power_kw"), "Meter");
        return site;
    };
    const Case flat = imported(2026, "");
    EXPECT_THAT(messagesOf(reviewProfile(flat, "Meter", resolveAddress(flat, "loads.L.power_kw")).warnings),
                mentions({"from 2025", "weekends", "15-minute data by 60.0 %"}));
    EXPECT_EQ(messagesOf(validate(flat)), "");
    EXPECT_THAT(messagesOf(validate(imported(2026, "'monthly_demand_rates':[{'price_per_kw':9}]"))),
                testing::AllOf(mentions({"by 60.0 %"}), testing::Not(mentions({"weekends"}))));
    // 2031 has the weekdays of 2025.
    for (const int year : {2025, 2026, 2031}) {
        Case site = imported(year, "");
        site.grids[0].buyTimeOfUse = {parsePriceRule("weekdays 17-21=0.4")};
        applyPriceRules(site);
        EXPECT_EQ(messagesOf(validate(site)).find("weekends") != std::string::npos, year == 2026) << year;
    }
}

TEST(MonthlyBills, EachMonthUsesItsOwn) {
    const Time year{"2024-01-01T00:00", "Europe/Athens", 60, 8784};
    const Values bills{900, 800, 700, 600, 500, 0, 1000, 1100, 600, 650, 750, 950};
    const Values kw = syntheticLoad(LoadShape::Commercial, bills, year);
    Values used;
    for (const Span month : Calendar(year).months())
        used.push_back(sumOf({kw.begin() + month.begin, kw.begin() + month.end}));
    EXPECT_THAT(used, near(bills));
    EXPECT_THAT(errorOf([&] { syntheticLoad(LoadShape::Commercial, Values(11), year); }), mentions({"twelve"}));
}

TEST(TariffRules, TakeMinutesAndLeaveOtherHoursTheirPrice) {
    Case site = caseOf(3, "'grids':[{'id':'N','max_import_kw':9,'buy_price_per_kwh':0.2}]");
    site.grids[0].buyTimeOfUse = {parsePriceRule("23:30-01:15=1")};
    applyPriceRules(site);
    EXPECT_THAT(site.grids[0].buyPricePerKwh.expand(3), near({1, 0.4, 0.2}));
    applyPriceRules(site);
    EXPECT_THAT(site.grids[0].buyPricePerKwh.expand(3), near({1, 0.4, 0.2}));
    EXPECT_EQ(messagesOf(validate(site)), "");
}

TEST(AssetTables, ARowOfUnitsIsUnderstood) {
    Case site = caseOf(1, "'generators':[{'id':'G','max_kw':1}]");
    importAssets(site, section("generators"),
                 "id,max_kw,cost_per_kwh,renewable_fraction,min_up_hours\n,MW,EUR/MWh,%,h\nG,1.5,250,20,3\n", "a.csv",
                 "");
    EXPECT_THAT((Values{site.generators[0].maxKw, site.generators[0].costPerKwh, site.generators[0].renewableFraction,
                        site.generators[0].commitment.minUpHours}),
                near({1500, 0.25, 0.2, 3}));
    EXPECT_THAT(
        errorOf([&] { importAssets(site, section("generators"), "id,min_up_hours\n,min\nG,30\n", "a.csv", ""); }),
        mentions({"min_up_hours", "\"min\""}));
}

TEST(MatpowerFlow, HoldsPvBusesAndLeavesIsolatedOnesOut) {
    Issues notes;
    const Case site = caseFromMatpower("mpc.baseMVA = 1;\nmpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 2 0.5 0.2 0 0 1 "
                                       "1 0 10 1 1.1 0.9; 3 4 9 0 0 0 1 1 0 10 1 1.1 0.9];\n"
                                       "mpc.gen = [1 0 0 9 -9 1 1 1 9 0; 2 0.2 0 9 -9 1.02 1 1 9 0];\nmpc.branch = [1 "
                                       "2 0 0.1 0 0 0 0 0 0 1; 2 3 0.1 -0.1 0 0 0 0 0 0 1];",
                                       "m.m", notes);
    EXPECT_FALSE(hasErrors(validate(site)));
    const AcFlow flow = flowFromGrids(site, 0, true);
    EXPECT_NEAR(std::abs(flow.voltages[1]), 1.02, 1e-9);
    EXPECT_NEAR(std::arg(flow.voltages[1]), -std::asin(0.3 * 0.1 / 1.02), 1e-9);
    EXPECT_EQ(flow.voltages[2], 0.0);
}

TEST(OversizedInput, AnArrayIsRefusedBeforeItIsBuilt) {
    std::string text = "[0";
    for (int item = 0; item < 2'300'000; ++item)
        text += ",0";
    EXPECT_THAT(errorOf([&] { parseJson(text + "]", "big.json"); }), mentions({"big.json", "more than"}));
}

} // namespace
} // namespace mgs
