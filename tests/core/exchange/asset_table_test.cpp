#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/xlsx.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

TEST(AssetTables, EveryListSurvivesCsvAndXlsx) {
    const Scratch scratch;
    for (const char* name : {"thesis-base-1", "lv-policy-2-bids", "greek-feeder"})
        for (const char* file : {"table.csv", "table.xlsx"})
            for (const Section& owner : sections()) {
                const Case original = example(name);
                if (!owner.isList || owner.count(original) == 0)
                    continue;
                exportAssets(original, {&owner}, scratch.path(file));
                Case copy = original;
                while (owner.count(copy) > 0)
                    owner.erase(copy, 0);
                importAssets(copy, owner, readFile(scratch.path(file)), file);
                EXPECT_EQ(copy, original) << name << ' ' << owner.key << ' ' << file;
            }
}

TEST(AssetTables, NamesStayText) {
    const Scratch scratch;
    Case site = caseOf(1, "'loads':[{'id':'=1+1','power_kw':1},{'id':'<b>','power_kw':1},{'id':'x','power_kw':1}]");
    site.loads[2].id = "'; --";
    for (const char* file : {"loads.csv", "loads.xlsx"}) {
        exportAssets(site, {&section("loads")}, scratch.path(file));
        Case copy = caseOf(1, "'loads':[]");
        importAssets(copy, section("loads"), readFile(scratch.path(file)), file);
        EXPECT_EQ(copy.loads, site.loads) << file;
    }
    EXPECT_THAT(readFile(scratch.path("loads.csv")), mentions({"'=1+1"}));
    EXPECT_EQ(readXlsx(readFile(scratch.path("loads.xlsx")), "").rows[1][0], "=1+1");
}

TEST(AssetTables, AWideTableOfSomethingElseIsRefused) {
    Case site = caseOf(1, "'loads':[]");
    const std::string row = join(std::vector<std::string>(1500, "x"), ",");
    const std::string table = join(std::vector(120, row), "\n");
    EXPECT_THAT(errorOf([&] { importAssets(site, section("generators"), table, "wide.csv"); }),
                mentions({"wide.csv", "\"id\""}));
}

TEST(AssetTables, KnownIdsChangeAndOthersAreAdded) {
    Case site = caseOf(1, "'generators':[{'id':'G','max_kw':10,'min_kw':2}]");
    EXPECT_THAT(
        messagesOf(importAssets(site, section("generators"),
                                "id;bus;max_kw;Remarks\nG;B;12,5;\nH;B;7;gro\xDF\nTotal;;19,5;\n", "units.csv")),
        mentions({"Remarks", "Windows-1252", "total"}));
    ASSERT_EQ(site.generators.size(), 2U);
    EXPECT_EQ(site.generators[0].maxKw, 12.5);
    EXPECT_EQ(site.generators[0].minKw, 2);
    EXPECT_EQ(site.generators[1].id, "H");
    EXPECT_THAT(errorOf([&] { importAssets(site, section("generators"), "id,max_kw\nG,lots\n", "units.csv"); }),
                mentions({"units.csv", "max_kw", "lots"}));
}

} // namespace
} // namespace mgs
