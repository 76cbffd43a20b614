#include "core/exchange/asset_table.h"
#include "core/exchange/value_text.h"
#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "core/model/profile_fit.h"
#include "core/model/validation.h"
#include "core/studies/kinds/comparison.h"
#include "core/studies/kinds/sizing.h"
#include "core/studies/runner.h"
#include "core/studies/study_summary.h"
#include "core/summary/data_origins.h"
#include "core/summary/energy_flows.h"
#include "core/summary/form_words.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {

namespace {

TEST(FormWords, APercentageIsNotScaledAgain) {
    EXPECT_THAT(inFormWords("Settings, min_renewable_share: it comes to 30.7 % of demand, and must be from 0 to 1."),
                mentions({"to 30.7 % of", "from 0 % to 100 %"}));
}

TEST(Catalogue, EuroPricesInAFarCurrencyAreWarnedOfUntilTheyAreReplaced) {
    Case site = makeNewCase({.days = 1});
    site.currency = "USD";
    EXPECT_EQ(messagesOf(validate(site)), "");
    site.currency = "KES";
    EXPECT_THAT(messagesOf(validate(site)), mentions({"in euros and not in KES", "Diesel, PV, Battery"}));
    site.generators[0].ownership.investmentPerKw = site.renewables[0].ownership.investmentPerKw =
        site.storage[0].ownership.investmentPerKwh = 7e4;
    EXPECT_THAT(withUnconvertedPrices(site), testing::ElementsAre("Diesel"));
    site.fuels[0].pricePerUnit = 180;
    EXPECT_EQ(messagesOf(validate(site)), "");
}

TEST(FormWords, KeysBecomeLabelsButNamesStay) {
    EXPECT_EQ(inFormWords("Generator min_kw2, max_kw: 5 kW is below min_kw (9 kW). There is no bus \"max_kw\"."),
              "Generator min_kw2, Rated power: 5 kW is below “Minimum output” (9 kW). There is no bus \"max_kw\".");
    EXPECT_EQ(inFormWords("Flexible load P, max_kw: give it."), "Flexible load P, Maximum power: give it.");
    EXPECT_EQ(inFormWords("/a/max_kw.csv: it is empty."), "/a/max_kw.csv: it is empty.");
    EXPECT_EQ(shownText(section("generators").field("pins"), Rows{{14, 17, 0}}), "off in steps 14–17");
}

TEST(FormWords, TablesWithTheLabelsOfTheFirstReleaseStillRead) {
    Case site = caseOf(1, "");
    importAssets(site, section("generators"),
                 "Name,Bus,Rated power (kW),Least output (kW),Least time on\nG,B,50,10,3\n", "old.csv");
    EXPECT_EQ(site.generators.at(0).minKw, 10);
    EXPECT_EQ(site.generators.at(0).commitment.minUpHours, 3);
}

TEST(SameInputs, NamesDoNotCountButWhatTheyPointAtDoes) {
    const Case site = example("two-microgrids");
    Case other = site;
    setField(other, section("buses"), 0, section("buses").field("id"), std::string("Quay"));
    renameProfile(other, profileNames(other).front(), "Other");
    bindProfiles(other);
    EXPECT_TRUE(sameInputs(site, other));
    other.loads[0].bus = other.loads[0].bus == "Quay" ? other.buses[1].id : "Quay";
    EXPECT_FALSE(sameInputs(site, other));
    other = sunnyDays(1);
    other.profiles["sun"] = SharedValues(Values(24, 0.5));
    bindProfiles(other);
    EXPECT_FALSE(sameInputs(sunnyDays(1), other));
}

TEST(EnergyFlows, BalanceAtTheStoreAndAgreeWithTheAccounts) {
    const int seeds = seedCount(40);
    int tested = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomFreeCase(seed);
        if (hasErrors(validate(site)))
            continue;
        const Result result = solve(site, {.explains = false});
        if (!result.isWhole())
            continue;
        const EnergyFlows energy = energyFlowsOf(result);
        std::map<std::string, double> taken;
        for (const EnergyFlow& flow : energy.flows) {
            taken[energy.nodes[flow.to].name] += flow.kwh;
            taken[energy.nodes[flow.from].name] -= flow.kwh;
        }
        const Accounts& accounts = result.accounts;
        for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
            const double kwh = taken[site.flexibleLoads[index].id];
            EXPECT_NEAR(kwh, sumOf(result.schedule.flexibleLoads[index].servedKw) * site.time.stepHours(), 0.02);
            taken["Load"] += kwh;
        }
        EXPECT_NEAR(taken["Load"], accounts.servedKwh + accounts.unservedKwh, 0.02);
        EXPECT_NEAR(taken["Export"], accounts.exportKwh, 0.02);
        EXPECT_NEAR(taken["Curtailed"], accounts.curtailedKwh, 0.02);
        EXPECT_NEAR(taken["S"] + taken["Storage"], 0, 0.02);
        ++tested;
    }
    EXPECT_GE(tested, seeds * 3 / 4);
}

TEST(DataOrigins, ImportedWeatherIsNoLongerCalledSynthetic) {
    Case site = makeNewCase({.days = 1});
    EXPECT_THAT(currentNotes(site), mentions({"synthetic", "PV"}));
    site.profileSources["Roof"] = {datedBy(site.time, site.profiles["Roof"] = SharedValues(Values(24, 0.2)))};
    site.profileSources["Roof"].front().file = "roof.epw";
    site.renewables[0].availability = Series("Roof", 1);
    bindProfiles(site);
    EXPECT_THAT(currentNotes(site), testing::Not(testing::AnyOf(mentions({"PV"}), mentions({"weather"}))));
    EXPECT_THAT(toText(dataOriginTable(site)), mentions({"Synthetic", "roof.epw"}));
}

TEST(Headlines, NameTheSizesAndTheDifferences) {
    Case site = sunnyDays(1);
    EXPECT_THAT(summarise(finished(SizingStudy{{{"renewables.PV.size", {50, 100}}}}, site)).headline,
                mentions({"PV 100 kW", "EUR"}));
    Case dearer = site;
    dearer.generators[0].costPerKwh = 0.6;
    Study study = makeStudy(CaseComparison(), {dearer, site});
    study.runs = {{0, std::make_shared<const Result>(solved(dearer))},
                  {1, std::make_shared<const Result>(solved(site))}};
    const StudySummary summary = summarise(study);
    EXPECT_THAT(summary.headline, mentions({"Case 2 has the lowest"}));
    EXPECT_EQ(summary.tables.front().text(0, 4), "-50.0");
}

} // namespace

} // namespace mgs
