#include "core/project/stored_figures.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

ResultSummary withEveryCost() {
    ResultSummary summary;
    double amount = 0;
    for (const CostKind& kind : costKinds()) {
        amount += 1;
        summary.accounts.costs.*kind.amount = amount;
    }
    return summary;
}

TEST(StoredFigures, EveryKindOfCostIsKept) {
    const ResultSummary written = withEveryCost();
    ResultSummary read;
    ASSERT_TRUE(figuresFromText(figuresToText(written), read));
    for (const CostKind& kind : costKinds())
        EXPECT_EQ(read.accounts.costs.*kind.amount, written.accounts.costs.*kind.amount) << kind.key;
}

TEST(StoredFigures, ThoseThatLackACostAreWorkedOutAgain) {
    Json json = Json::parse(figuresToText(withEveryCost()));
    ASSERT_EQ(json["accounts"]["costs"].erase("tax"), 1U);
    ResultSummary read;
    EXPECT_FALSE(figuresFromText(json.dump(), read));
}

} // namespace
} // namespace mgs
