#include "core/base/files.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/xlsx.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// A made-up sheet: a merged bus, a percentage, an accounting format, a drifting time and a formula with no result.
std::string oddCells() {
    return readFile(sourceFile("tests/fixtures/odd-cells.xlsx"));
}

TEST(WorkbookCells, AreReadAsTheyAreShown) {
    const TextRows rows = readXlsx(oddCells(), "").rows;
    EXPECT_THAT(rows[1], testing::ElementsAre("G", "B", "50%", "12.5", "2025-01-02", "3"));
    EXPECT_THAT(rows[2], testing::ElementsAre("H", "B", "2.5%", "7", "2025-01-02 01:00:00", uncalculatedCell));
}

TEST(WorkbookCells, AFormulaWithoutItsResultErasesNothing) {
    Case site = caseOf(1, "");
    EXPECT_THAT(errorOf([&] { importAssets(site, section("generators"), oddCells(), "a.xlsx", ""); }),
                mentions({"line 3", "cost_per_kwh", "formula"}));
}

} // namespace
} // namespace mgs
