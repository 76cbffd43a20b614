#include "core/model/date_rules.h"
#include "core/model/validation.h"
#include "core/verification/tariff_bill.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Case tariffSite(const std::string& tariff, const Time& time) {
    Case site =
        caseOf(1, "'grids':[{'id':'G','max_import_kw':1000,'max_export_kw':1000,'buy_price_per_kwh':0,'tariff':{" +
                      tariff + "}}]");
    site.time = time;
    return site;
}

/// For a net import of `kw` in each step, but for `changes`.
std::vector<MonthBill> billsOf(const std::string& tariff, const Time& time, double kw,
                               const std::map<int, double>& changes = {}) {
    GridSchedule plan;
    for (int step = 0; step < time.steps; ++step) {
        const double net = changes.contains(step) ? changes.at(step) : kw;
        plan.importKw.push_back(std::max(0.0, net));
        plan.exportKw.push_back(std::max(0.0, -net));
    }
    return billTariff(tariffSite(tariff, time).grids[0].tariff, plan, time);
}

const Time february{"2025-02-01T00:00", "UTC", 60, 672};
const Time yearByDay{"2025-01-01T00:00", "UTC", 1440, 365};

TEST(TariffBill, TiersAreMonthlyDailyOrByDemand) {
    const auto energy = [](const std::string& tier) {
        return billsOf("'energy_rates':[{'price_per_kwh':0.2},{'price_per_kwh':0.1," + tier + "}]", february, 1,
                       {{5, 3}})[0]
            .energy;
    };
    EXPECT_NEAR(energy("'above':100"), 20 + 57.4, 1e-9);
    EXPECT_NEAR(energy("'above':10,'unit':'kwh_per_day'"), 56 + 39.4, 1e-9);
    EXPECT_NEAR(energy("'above':200,'unit':'kwh_per_kw'"), 120 + 7.4, 1e-9);
}

TEST(TariffBill, PeriodsFillTheMonthsTiersInProportion) {
    EXPECT_NEAR(billsOf("'energy_rates':[{'price_per_kwh':0.1},{'period':2,'price_per_kwh':0.2},{'period':2,'above':"
                        "336,'price_per_kwh':0.4}],"
                        "'energy_periods':[{'period':2,'from_hour':18}]",
                        february, 1)[0]
                    .energy,
                504 * 0.1 + 168 * 0.3, 1e-9);
}

TEST(TariffBill, HolidaysHalfHoursAndClockChangesSetThePeriod) {
    const std::string peak = "'energy_rates':[{'price_per_kwh':0},{'period':2,'price_per_kwh':1}],'energy_periods':[{'"
                             "period':2,'days':'weekdays','from_hour':8.5,'to_hour':12}]";
    EXPECT_NEAR(billsOf(peak, february, 1)[0].energy, 20 * 3.5, 1e-9);
    EXPECT_NEAR(
        billsOf(peak + ",'holidays':'3rd Monday of February; Feb 14; 2024-02-05; last Sat of Feb'", february, 1)[0]
            .energy,
        18 * 3.5, 1e-9);
    // Monday 10 March at 09:00 is an hour earlier in real time.
    const MonthBill march = billsOf(peak + ",'fixed_per_day':1", {"2025-03-01T00:00", "America/New_York", 60, 743}, 0,
                                    {{9 * 24 + 8, 7}})[0];
    EXPECT_NEAR(march.energy, 7, 1e-9);
    EXPECT_NEAR(march.fixed, 31, 1e-9);
}

TEST(TariffBill, DemandIsTheMeanOverBlocksOfItsWindow) {
    const auto peak = [](const std::map<int, double>& spikes) {
        return billsOf("'monthly_demand_rates':[{'price_per_kw':10}],'demand_window_minutes':30",
                       {"2025-02-01T00:00", "UTC", 15, 2688}, 0, spikes)[0]
            .monthly;
    };
    EXPECT_NEAR(peak({{4, 100}, {5, 60}}).charge, 800, 1e-9);
    EXPECT_NEAR(peak({{5, 100}, {6, 60}}).charge, 500, 1e-9);
    EXPECT_EQ(peak({{5, 100}, {6, 60}}).step, 4);
}

TEST(TariffBill, ARatchetLooksRoundAYearOrAtGivenPeaks) {
    const std::string ratchet = "'monthly_demand_rates':[{'price_per_kw':1}],'ratchet_share':0.5,'ratchet_months':2";
    const auto billed = [](const std::vector<MonthBill>& bills) {
        Values kw;
        for (const MonthBill& bill : bills)
            kw.push_back(bill.monthly.billedKw);
        return kw;
    };
    EXPECT_THAT(billed(billsOf(ratchet, yearByDay, 10, {{360, 100}})),
                near({50, 50, 10, 10, 10, 10, 10, 10, 10, 10, 10, 100}));
    EXPECT_THAT(billed(billsOf(ratchet + ",'ratchet_season':'Jun-Sep'", yearByDay, 10, {{360, 100}, {170, 40}})),
                near({10, 10, 10, 10, 10, 40, 20, 20, 10, 10, 10, 100}));
    EXPECT_THAT(billed(billsOf(ratchet + ",'past_peaks':[{'month':12,'kw':60},{'month':11,'kw':900}]", february, 10)),
                near({30}));
}

TEST(TariffBill, NetMeteringCarriesASurplusUntilSettlement) {
    const auto bills = billsOf("'energy_rates':[{'price_per_kwh':0.2}],'exports':'net_metering','year_end_price_per_"
                               "kwh':0.05,'fixed_per_month':5",
                               yearByDay, 0, {{3, -10}, {40, 4}, {100, 1}});
    EXPECT_NEAR(bills[1].bankedKwh, 144, 1e-9);
    EXPECT_NEAR(sumOfBills(bills).total(), 60 - 120 * 0.05, 1e-9);
}

TEST(TariffBill, MinimumsAreFloorsAndTaxComesLast) {
    const std::string flat = "'energy_rates':[{'price_per_kwh':0.1}],'tax_rate':0.1,'export_price_per_kwh':0.05,";
    EXPECT_NEAR(billsOf(flat + "'minimum_per_day':3", february, 1)[0].total(), 84 * 1.1, 1e-9);
    EXPECT_NEAR(billsOf(flat + "'fixed_per_month':1", february, -1)[0].total(), 1 - 33.6, 1e-9);
    EXPECT_NEAR(billsOf(flat + "'minimum_per_year':1000", yearByDay, 1)[11].minimum, 1000 - 876, 1e-9);
}

TEST(TariffBill, APartOfAMonthBearsItsPart) {
    const MonthBill week = billsOf("'fixed_per_month':40,'monthly_demand_rates':[{'price_per_kw':12}]",
                                   {"2025-02-03T00:00", "UTC", 60, 168}, 10)[0];
    EXPECT_NEAR(week.total(), 10 + 30, 1e-9);
}

TEST(TariffBill, FaultsNameTheirField) {
    for (const auto& [tariff, words] : std::vector<std::pair<std::string, std::vector<std::string>>>{
             {"'energy_rates':[{'price_per_kwh':1}],'energy_periods':[{'period':2,'to_hour':4}]",
              {"tariff.energy_rates", "period 2"}},
             {"'energy_rates':[{'price_per_kwh':1,'above':5}]", {"first tier"}},
             {"'monthly_demand_rates':[{'price_per_kw':1},{'price_per_kw':2,'from_month':6}]", {"Jun", "do not rise"}},
             {"'fixed_per_day':1,'holidays':'Easter'", {"tariff.holidays", "Easter"}}}) {
        const Issues issues = validate(tariffSite(tariff, february));
        EXPECT_TRUE(hasErrors(issues));
        EXPECT_THAT(messagesOf(issues), mentions(words));
    }
}

TEST(TariffBill, AWholeYearCarriesItsSurplusRoundToSettlement) {
    const auto bills = billsOf("'energy_rates':[{'price_per_kwh':0.2}],'exports':'net_metering','year_end_price_per_"
                               "kwh':0.05,'settlement_month':3",
                               yearByDay, 0, {{200, -10}, {40, 4}, {100, 1}});
    // July's 240 kWh cover February's 96, the rest is paid in March, and April starts with none.
    EXPECT_NEAR(bills[11].bankedKwh, 240, 1e-9);
    EXPECT_NEAR(bills[2].credit, -144 * 0.05, 1e-9);
    EXPECT_NEAR(sumOfBills(bills).total(), 24 * 0.2 - 144 * 0.05, 1e-9);
}

} // namespace

} // namespace mgs
