// The fields that a design sets for its schedules, and that a user may set too.

#include "core/model/editing.h"
#include "core/model/features.h"
#include "core/model/retiming.h"
#include "core/model/validation.h"
#include "core/verification/checker.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// The store would gladly be emptied in the dear hours.
Case holdingBack(const std::string& kwh) {
    return caseOf(4, "'loads': [{'id': 'L', 'power_kw': 20}], "
                     "'grids': [{'id': 'N', 'max_import_kw': 99, 'buy_price_per_kwh': [4, 3, 2, 1]}], "
                     "'storage': [{'id': 'S', 'capacity_kwh': 80, 'max_charge_kw': 10, 'max_discharge_kw': 20, "
                     "'final_soc': 0}], 'reserve': {'backup_kwh': " +
                         kwh + "}");
}

TEST(EnergyHeldBack, IsKeptInEachStepAndChecked) {
    const Case site = holdingBack("[30, 25, 5, 0]");
    EXPECT_TRUE(uses(featuresOf(site), Feature::Backup));
    EXPECT_THAT(solved(site).schedule.storage[0].energyKwh, near({30, 25, 5, 0}));
    const std::vector<Violation> broken = checkSchedule(site, solved(holdingBack("0")).schedule);
    ASSERT_EQ(broken.size(), 1U);
    EXPECT_EQ(broken[0].rule, Rule::Backup);
}

TEST(EnergyHeldBack, FollowsASliceAndANewStepLength) {
    Case site = holdingBack("[30, 25, 5, 0]");
    EXPECT_THAT(sliceCase(site, {1, 3}).reserve.backupKwh.expand(2), near({25, 5}));
    retime(site, 30, 8);
    EXPECT_THAT(site.reserve.backupKwh.expand(8), near({30, 30, 25, 25, 5, 5, 0, 0}));
}

TEST(EnergyHeldBack, IsNamedWhereItCannotBeHeld) {
    EXPECT_THAT(messagesOf(validate(holdingBack("81"))), mentions({"backup_kwh", "can deliver 80"}));
    const Result result = solve(holdingBack("60"), {});
    ASSERT_EQ(result.outcome, Outcome::Infeasible);
    EXPECT_EQ(result.issues().front().field, "backup_kwh");
}

TEST(WeightOfAgeing, AsksNothingOfAMethodWithoutALifeByUse) {
    Case site = holdingBack("0");
    site.storage[0].ageingWeight = 0.5;
    EXPECT_FALSE(uses(featuresOf(site), Feature::Ageing));
    site.storage[0].lifetimeCycles = 1000;
    EXPECT_TRUE(uses(featuresOf(site), Feature::Ageing));
}

} // namespace
} // namespace mgs
