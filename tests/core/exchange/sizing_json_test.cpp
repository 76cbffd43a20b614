#include "core/base/files.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/case_json.h"
#include "core/exchange/value_text.h"
#include "core/model/size_ranges.h"
#include "core/model/validation.h"
#include "core/project/open_project.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

Case withSizedPlant(const std::string& ofGenerator, const std::string& ofStore = "'min_soc': 0") {
    return caseOf(1, "'loads': [{'id': 'L', 'power_kw': 9}], 'generators': [{'id': 'D', 'max_kw': 50, " + ofGenerator +
                         "}], 'storage': [{'id': 'S', 'capacity_kwh': 9, 'max_charge_kw': 9, 'max_discharge_kw': 9, " +
                         ofStore + "}]");
}

std::array<SizeRange*, 4> allRangesOf(Case& site) {
    return {&site.generators[0].sizing, &site.generators[0].countSizing, &site.storage[0].sizing,
            &site.storage[0].powerSizing};
}

TEST(OpenRange, WhatAGeneratorsSizingNamesIsChosen) {
    using Tops = std::pair<OptionalNumber, OptionalNumber>;
    const auto sizeAndCount = [](const std::string& members) {
        const Case site = withSizedPlant(members);
        EXPECT_FALSE(hasErrors(validate(site))) << members;
        return Tops(site.generators[0].sizing.most, site.generators[0].countSizing.most);
    };
    EXPECT_EQ(sizeAndCount("'sizing': {}"), Tops(infinity, {}));
    EXPECT_EQ(sizeAndCount("'sizing': {'min_kw': 0}"), Tops(infinity, {}));
    EXPECT_EQ(sizeAndCount("'sizing': {'step_kw': 5}"), Tops(infinity, {}));
    EXPECT_EQ(sizeAndCount("'sizing': {'max_count': 4}"), Tops({}, 4));
    EXPECT_EQ(sizeAndCount("'sizing': {'min_count': 1}"), Tops({}, infinity));
    EXPECT_EQ(sizeAndCount("'sizing': {'min_kw': 5, 'max_count': 4}"), Tops(infinity, 4));
    EXPECT_EQ(sizeAndCount("'sizing': null"), Tops());
    EXPECT_EQ(sizeAndCount("'sizing': {'min_kw': 0, 'max_kw': null}"), Tops());
    EXPECT_EQ(sizeAndCount("'sizing': {}, 'existing': true"), Tops());
    EXPECT_TRUE(hasErrors(validate(withSizedPlant("'sizing': {'min_kw': 5}, 'existing': true"))));
}

TEST(OpenRange, AStoresPowerIsChosenIfItIsNamedOrPriced) {
    using Tops = std::pair<OptionalNumber, OptionalNumber>;
    const auto capacityAndPower = [](const std::string& members) {
        const Storage store = withSizedPlant("'min_kw': 0", members).storage[0];
        return Tops(store.sizing.most, store.powerSizing.most);
    };
    EXPECT_EQ(capacityAndPower("'sizing': {}"), Tops(infinity, {}));
    EXPECT_EQ(capacityAndPower("'sizing': {}, 'investment_per_kw': 1"), Tops(infinity, infinity));
    EXPECT_EQ(capacityAndPower("'sizing': {'min_kwh': 0, 'min_kw': 0}"), Tops(infinity, infinity));
    EXPECT_EQ(capacityAndPower("'sizing': {'max_kwh': 80}, 'investment_per_kw': 1"), Tops(80, {}));
}

TEST(OpenRange, HasNoMaximumInAFile) {
    const Json written = Json::parse(caseToJson(withSizedPlant("'sizing': {}", "'sizing': {'step_kwh': 5}")));
    EXPECT_EQ(written["generators"][0]["sizing"], Json::object());
    EXPECT_EQ(written["storage"][0]["sizing"].dump(), R"({"step_kwh":5})");
}

TEST(OpenRange, EveryMixOfRangesSurvivesFilesProjectsAndTables) {
    const std::vector<SizeRange> kinds{{}, {0, infinity, {}}, {2, infinity, {}}, {0, 7, {}}, {0, infinity, 3}};
    for (int seed = 0; seed < seedCount(40); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        // What the file first said must not come back once a range is taken away.
        const std::string stated = dice.oneIn(2) ? "'sizing': {}" : "'sizing': {'min_kw': 0, 'step_kw': null}";
        Case site = withSizedPlant(stated, stated);
        site.storage[0].ownership.investmentPerKw = dice.pick(0, 1);
        for (SizeRange* range : allRangesOf(site))
            *range = kinds[dice.pick(0, countOf(kinds) - 1)];
        site.generators[0].countSizing.step.reset();
        const auto expectSame = [&](const Case& read) {
            EXPECT_TRUE(read.generators == site.generators && read.storage == site.storage) << caseToJson(site);
        };
        expectSame(caseFromJson(caseToJson(site), "file"));
        if (seed % 4 != 0)
            continue;

        const Scratch scratch;
        OpenProject(Project()).saveAs(scratch.path("project.mgs"), {{site}});
        expectSame(loadProject(scratch.path("project.mgs")).cases.front().inputs);
        Case imported = withSizedPlant("'sizing': {'min_kw': 1, 'step_kw': 2}", "'sizing': {'max_kwh': 5}");
        for (const Section* owner : {&section("generators"), &section("storage")}) {
            const std::string path = scratch.path(seed % 8 == 0 ? "assets.csv" : "assets.xlsx");
            exportAssets(site, {owner}, path);
            importAssets(imported, *owner, readFile(path), path);
        }
        expectSame(imported);
    }
}

TEST(OpenRange, IsTypedAsNoLimitAndOnlyForAMaximum) {
    Case site = withSizedPlant("'sizing': {'max_kw': 80}");
    const Section& owner = section("generators");
    setFromText(site, owner, 0, owner.field("sizing.max_kw"), "No limit");
    EXPECT_EQ(site.generators[0].sizing.most, infinity);
    EXPECT_THAT(errorOf([&] { setFromText(site, owner, 0, owner.field("max_kw"), noTopText); }),
                mentions({"not a number"}));

    const Scratch scratch;
    const std::string file = scratch.write("case.json", caseToJson(withSizedPlant("'min_kw': 0")));
    EXPECT_EQ(runMgs({"solve", file, "--set", "generators.D.sizing.min_kw=10"}).status, 0);
}

} // namespace
} // namespace mgs
