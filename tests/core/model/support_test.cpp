#include "core/model/editing.h"
#include "core/model/support_words.h"
#include "core/model/validation.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

Features featuresOfUnit(const std::string& fields, const std::string& others = "") {
    return featuresOf(caseOf(2, "'loads':[{'id':'L','power_kw':[60,130]}],'generators':[{'id':'G','max_kw':100" +
                                    fields + "}" + others + "]"));
}

TEST(Support, EveryFeatureHasOneRowInOrder) {
    ASSERT_EQ(supportTable().size(), featureCount);
    for (size_t at = 0; at < featureCount; ++at)
        EXPECT_EQ(supportTable()[at].feature, static_cast<Feature>(at));
}

TEST(Support, WhatIsNotListedIsRefusedByEveryMethod) {
    const Section& owner = section("generators");
    const Features unknown{{Feature::Count, &owner, &owner.field("min_kw"), "G1"}};
    for (size_t algorithm = 0; algorithm < algorithmCount; ++algorithm) {
        const Issues refusals = refusalsOf(static_cast<Algorithm>(algorithm), unknown);
        EXPECT_TRUE(hasErrors(refusals));
        EXPECT_THAT(messagesOf(refusals), mentions({"Generator G1, min_kw", "cannot be used"}));
    }
    EXPECT_EQ(SupportRow().byAlgorithm.back(), Support::Refused);
}

TEST(Features, AValueThatCannotBindCallsForNothing) {
    EXPECT_TRUE(uses(featuresOfUnit(",'min_kw':30,'ramp_up_kw_per_hour':69"), Feature::RampUp));
    const Features wideRamp = featuresOfUnit(",'min_kw':30,'ramp_up_kw_per_hour':70");
    EXPECT_FALSE(uses(wideRamp, Feature::RampUp));
    EXPECT_TRUE(uses(wideRamp, Feature::StartLimit));
    EXPECT_FALSE(uses(featuresOfUnit(",'min_up_hours':1"), Feature::MinimumUpTime));
    EXPECT_FALSE(uses(featuresOfUnit(",'max_kvar':50"), Feature::AcData));
}

TEST(Features, MinimumOutputsCanLeaveAGapBetweenOneUnitAndTwo) {
    EXPECT_FALSE(
        uses(featuresOfUnit(",'min_kw':50", ",{'id':'H','max_kw':100,'min_kw':50}"), Feature::UnusableMinimum));
    EXPECT_TRUE(uses(featuresOfUnit(",'min_kw':55", ",{'id':'H','max_kw':100,'min_kw':55}"), Feature::UnusableMinimum));
    EXPECT_TRUE(uses(featuresOfUnit(",'min_kw':61"), Feature::UnusableMinimum));
}

TEST(Features, CaveatsNameEachFieldOnceWithItsAssets) {
    const Issues caveats = caveatsOf(Algorithm::Adequacy, featuresOfUnit(",'max_up_hours':1,'stop_limit_kw':10",
                                                                         ",{'id':'H','max_kw':9,'max_up_hours':1}"));
    ASSERT_EQ(caveats.size(), 2);
    EXPECT_EQ(caveats[0].severity, Severity::Warning);
    EXPECT_THAT(caveats[0].message, mentions({"“Maximum up time” (G, H)"}));
    EXPECT_EQ(caveats[1].severity, Severity::Note);
    EXPECT_THAT(caveats[1].message, mentions({"“Stop limit” (G)"}));
}

TEST(Features, OnlyAShiftableLoadHasAMaximumPower) {
    Case site = caseOf(1, "'generators':[{'id':'G','max_kw':9}],"
                          "'flexible_loads':[{'id':'F','type':'bid','power_kw':5,'max_kw':2}]");
    EXPECT_THAT(messagesOf(validate(site)), mentions({"Flexible load F, max_kw", "ignored"}));
    EXPECT_FALSE(uses(featuresOf(site), Feature::ShiftableLoads));
    site.flexibleLoads.clear();
    addAsset(site, section("flexible_loads"));
    EXPECT_THAT(validate(site), testing::IsEmpty());
}

} // namespace
} // namespace mgs
