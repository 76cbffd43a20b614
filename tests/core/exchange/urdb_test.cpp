#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/exchange/urdb.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

Json madeUpRecord() {
    return Json::parse(readFile(sourceFile("tests/fuzz/seeds/urdb/record.json")))["items"][0];
}

TEST(Urdb, BoundsBecomeTiersAndIndicesBecomePeriods) {
    const Tariff tariff = readUrdb(madeUpRecord().dump(), "r.json").tariff;
    EXPECT_EQ(tariff.energyRates, (std::vector<EnergyRate>{{1, 0.1}, {1, 0.05, 300, TierUnit::KwhPerKw}, {2, 0.21}}));
    EXPECT_EQ(tariff.energyPeriods, (std::vector<PeriodRule>{{2, 1, 12, Days::Weekdays, 12, 24}}));
    EXPECT_EQ(tariff.monthlyDemandRates, std::vector<MonthlyDemandRate>{{9}});
    EXPECT_EQ(tariff.ratchetMonths, 6);
    EXPECT_EQ(tariff.minimumPerDay, 3);
}

TEST(Urdb, WrappingAndCaseMakeNoDifference) {
    const Tariff plain = readUrdb(madeUpRecord().dump(), "r.json").tariff;
    Json odd = madeUpRecord();
    odd["lookBackPercent"] = "0.5";
    odd.erase("lookbackpercent");
    odd["flatdemandmonths"] = Values(12, 0.0);
    for (const Json& file :
         {Json(Json{{"items", {odd}}}.dump()), Json::array({odd}), Json{{"ElectricTariff", {{"urdb_response", odd}}}}})
        EXPECT_EQ(readUrdb(file.dump(), "r.json").tariff, plain);
}

TEST(Urdb, WhatIsNotUsedIsListed) {
    Json record = madeUpRecord();
    record.update({{"demandreactivepowercharge", 0.4},
                   {"peakkwcapacitymin", 20},
                   {"energycomments", "Rider 7 applies."},
                   {"flatdemandunit", "kVA"}});
    const ImportedTariff imported = readUrdb(record.dump(), "r.json");
    EXPECT_THAT(messagesOf(imported.notes), mentions({"reactive power", "a peak of at least 20 kW", "Rider 7", "kVA"}));
    EXPECT_THAT(imported.tariff.notes, mentions({"reactive power"}));
}

TEST(Urdb, ABrokenRecordIsRefusedByItsFault) {
    const auto faultOf = [](const char* pointer, const Json& value) {
        Json record = madeUpRecord();
        record[Json::json_pointer(pointer)] = value;
        return errorOf([&] { readUrdb(record.dump(), "r.json"); });
    };
    EXPECT_THAT(faultOf("/energyweekdayschedule/2/5", 4),
                mentions({"r.json", "energyweekdayschedule, Mar", "period 4"}));
    EXPECT_THAT(faultOf("/energyratestructure/1/0", {{"unit", "kWh"}}), mentions({"period 1", "no price"}));
    EXPECT_THAT(faultOf("/energyweekendschedule", nullptr), mentions({"energyweekendschedule", "missing"}));
    EXPECT_THAT(faultOf("/flatdemandstructure/0/0/rate", "nine"), mentions({"flatdemandstructure", "nine"}));
    EXPECT_THAT(errorOf([] { readUrdb("{\"items\": []}", "r.json"); }), mentions({"r.json", "no URDB tariff"}));
}

TEST(Urdb, TheCommandLineImportsSavesBillsAndCompares) {
    const Scratch scratch;
    const std::string site = scratch.write(
        "site.json",
        caseToJson(caseOf(
            24, "'loads':[{'id':'L','power_kw':10}],'grids':[{'id':'G','max_import_kw':99,'buy_price_per_kwh':0.3}]")));
    const std::string record = scratch.write("r.json", madeUpRecord().dump());
    const Json study = runMgs({"study", "tariffs", site, "--urdb", record, "--json"}).json();
    ASSERT_EQ(runMgs({"tariff", site, "--urdb", record, "--tax-rate", "0.1", "--out", scratch.path("site.mgs")}).status,
              0);
    EXPECT_EQ(loadProject(scratch.path("site.mgs")).cases[0].inputs.grids[0].tariff.energyRates,
              readUrdb(readFile(record), "").tariff.energyRates);
    const Json result = runMgs({"solve", scratch.path("site.mgs"), "--json"}).json();
    const double firstTierKwh = 3000.0 / 31;
    const double bill = (0.1 * firstTierKwh + 0.05 * (240 - firstTierKwh)) / 2 + 120 * 0.21 + 90.0 / 31;
    EXPECT_NEAR(result["total_cost"].get<double>(), 1.1 * bill, 1e-6);
    EXPECT_NEAR(result["tariff_bills"]["G"][0]["total"].get<double>(), 1.1 * bill, 1e-6);
    EXPECT_NEAR(study["runs"][0]["total_cost"].get<double>(), 72, 1e-6);
    EXPECT_NEAR(study["runs"][1]["grid_bill"].get<double>(), bill, 1e-6);
    EXPECT_EQ(study["cheapest_run"], 2);
}

} // namespace

} // namespace mgs
