#include "core/model/catalogue.h"
#include "core/model/validation.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

TEST(Catalogue, EveryItemIsValidAndMarkedTypical) {
    for (const CatalogueItem& item : catalogue()) {
        Case site = caseOf(24, "'loads':[{'id':'L','power_kw':30}]");
        addTypical(site, item.key);
        EXPECT_FALSE(hasErrors(validate(site))) << item.key << messagesOf(validate(site));
        EXPECT_THAT(site.notes, mentions({"ypical"}));
    }
}

TEST(Catalogue, ANewCaseServesItsLoad) {
    for (const LoadShape shape : {LoadShape::Residential, LoadShape::Commercial, LoadShape::Industrial})
        for (const auto& supply : {std::vector<std::string>{"diesel", "pv", "battery"}, {"grid", "wind"}})
            EXPECT_NEAR(solved(makeNewCase({.days = 1, .shape = shape, .supply = supply}), 0.01).accounts.unservedKwh,
                        0, 1e-4);
}

} // namespace
} // namespace mgs
