#include "core/exchange/value_text.h"
#include "core/model/editing.h"
#include "core/model/price_rules.h"
#include "core/model/retiming.h"
#include "core/model/validation.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

TEST(Validation, NamesTheAssetTheFieldAndTheRemedy) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> faults{
        {"'generators': [{'id': 'G', 'max_kw': 9, 'min_kw': 5, 'start_limit_kw': 4}]",
         {"Generator G, start_limit_kw", "Raise it"}},
        {"'profiles': {'p': [1, 2, 3]}, 'loads': [{'id': 'L', 'power_kw': {'profile': 'p'}}]",
         {"Load L, power_kw", "3 values", "2 steps"}},
        {"'profiles': {'sun': [1, 1]}, 'loads': [{'id': 'L', 'power_kw': {'profile': 'son'}}]",
         {"Did you mean \"sun\""}},
        {"'loads': [{'id': 'L', 'bus': 'X', 'power_kw': 1}]", {"no bus \"X\""}},
        {"'loads': [{'id': 'L', 'power_kw': [1, -1]}]", {"in step 2", "at least 0"}},
        {"'loads': [{'id': 'L', 'power_kw': 1}, {'id': 'L', 'power_kw': 1}]", {"used twice"}},
        {"'generators': [{'id': 'G', 'max_kw': 9, 'cost_per_kwh': 1e26}]", {"too large"}},
        {"'generators': [{'id': 'G', 'max_kw': 9, 'cost_curve': [{'kw': 0, 'cost_per_hour': 0}, {'kw': 8, "
         "'cost_per_hour': 1}]}]",
         {"cost_curve", "max_kw (9)"}},
        {"'generators': [{'id': 'G', 'max_kw': 9, 'start_costs': [{'after_hours_off': 1, 'cost': 1}]}]",
         {"first tier"}},
        {"'generators': [{'id': 'G', 'max_kw': 9, 'min_up_hours': 2.5, 'max_up_hours': 2.9}]", {"no run fits"}},
        {"'storage': [{'id': 'S', 'capacity_kwh': 1, 'max_charge_kw': 1, 'max_discharge_kw': 1, 'charge_efficiency': "
         "95}]",
         {"creates energy"}},
        {"'storage': [{'id': 'S', 'capacity_kwh': 1, 'max_charge_kw': 1, 'max_discharge_kw': 1, 'min_soc': 20}]",
         {"write 0.2"}},
        {"'flexible_loads': [{'id': 'F', 'type': 'shiftable', 'power_kw': 1}]", {"max_kw"}},
        {"'settings': {'market_policy': 'aggregator'}", {"no grid connection"}},
        {"'time': {'start': '2025-02-30T00:00'}", {"Time, start"}},
        {"'time': {'time_zone': 'Mars/Olympus'}", {"IANA"}}};
    for (const auto& [members, parts] : faults) {
        const Issues issues = validate(caseOf(2, members));
        EXPECT_TRUE(hasErrors(issues)) << members;
        EXPECT_THAT(messagesOf(issues), mentions(parts));
    }
}

TEST(Validation, WarnsOfALoadThatNoSourceReaches) {
    const Issues issues = validate(caseOf(1, "'buses': [{'id': 'B'}, {'id': 'Far'}], 'generators': [{'id': 'G', "
                                             "'max_kw': 1}], 'loads': [{'id': 'L', 'bus': 'Far', 'power_kw': 1}]"));
    ASSERT_EQ(issues.size(), 1U);
    EXPECT_EQ(issues[0].severity, Severity::Warning);
    EXPECT_EQ(issues[0].asset, "L");
}

TEST(Editing, RenamingAndDeletingABusKeepReferencesRight) {
    Case site = example("thesis-base-1");
    const Section& buses = section("buses");
    setField(site, buses, 0, buses.field("id"), std::string("Harbour"));
    EXPECT_EQ(site.lines[0].from, "Harbour");
    EXPECT_EQ(site.generators[1].bus, "Harbour");
    EXPECT_THAT(errorOf([&] { setField(site, buses, 0, buses.field("id"), std::string("B2")); }), mentions({"taken"}));
    removeAsset(site, buses, 0);
    EXPECT_EQ(site.generators.size(), 5U);
    EXPECT_EQ(site.lines.size(), 5U);
    EXPECT_FALSE(hasErrors(validate(site)));
}

TEST(Editing, ProfilesKeepTheirUsers) {
    Case site = example("thesis-base-1");
    const Values before = site.loads[0].powerKw.expand(24);
    renameProfile(site, "L1", "Town");
    EXPECT_EQ(site.loads[0].powerKw.profile, "Town");
    removeProfile(site, "Town");
    EXPECT_EQ(site.loads[0].powerKw.expand(24), before);
}

TEST(Editing, EveryNewAssetIsValid) {
    Case site = emptyCase();
    for (const Section& owner : sections())
        if (owner.isList)
            copyAsset(site, owner, addAsset(site, owner), site);
    EXPECT_EQ(solved(site).accounts.unservedKwh, 0);
}

TEST(Editing, ANewStepLengthKeepsEnergy) {
    Case site = caseOf(4, "'loads': [{'id': 'L', 'power_kw': [1, 3, 5, 9]}]");
    setFromText(site, section("time"), 0, section("time").field("step_minutes"), "120");
    EXPECT_THAT(*site.loads[0].powerKw.values, near({2, 7}));
    retime(site, 60, 6);
    EXPECT_THAT(*site.loads[0].powerKw.values, near({1, 3, 5, 9, 1, 3}));
}

TEST(Calendar, ClockChangeDaysHave23And25Hours) {
    EXPECT_EQ(Calendar({"2025-03-30T00:00", "Europe/Berlin", 60, 47}).days(), (std::vector<Span>{{0, 23}, {23, 47}}));
    EXPECT_EQ(Calendar({"2025-10-26T00:00", "Europe/Berlin", 60, 30}).days(), (std::vector<Span>{{0, 25}, {25, 30}}));
    EXPECT_EQ(Calendar({"2024-02-28T00:00", "UTC", 1440, 3}).months(), (std::vector<Span>{{0, 2}, {2, 3}}));
}

TEST(Tariff, FollowsWeekdaysMonthsAndTheLocalClock) {
    const PriceRules tariff{parsePriceRule("0.1"), parsePriceRule("weekdays 22-2 nov-feb=0.4")};
    EXPECT_THAT(priceSeries(tariff, {"2025-01-03T21:00", "America/New_York", 60, 4}), near({0.1, 0.4, 0.4, 0.1}));
    EXPECT_THAT(priceSeries(tariff, {"2025-01-03T21:00", "UTC", 120, 1}), near({0.25}));
    EXPECT_THAT(priceSeries(tariff, {"2025-06-03T22:00", "UTC", 60, 1}), near({0.1}));
    EXPECT_THAT(errorOf([] { parsePriceRule("evenings=0.3"); }), mentions({"not a tariff rule"}));
}

TEST(Tariff, IsRemadeWhenTheHorizonGrowsAndDroppedWhenThePriceIsTyped) {
    Case site =
        caseOf(1, "'time': {'step_minutes': 1440}, 'grids': [{'id': 'N', 'max_import_kw': 1, 'buy_price_per_kwh': 0}]");
    site.grids[0].buyTimeOfUse = {parsePriceRule("1"), parsePriceRule("weekends=2")};
    retime(site, 1440, 7);
    EXPECT_THAT(site.grids[0].buyPricePerKwh.expand(7), near({1, 1, 1, 1, 1, 2, 2}));
    setFromText(site, section("grids"), 0, section("grids").field("buy_price_per_kwh"), "0.3");
    EXPECT_TRUE(site.grids[0].buyTimeOfUse.empty());
}

TEST(ValueText, EveryValueOfEveryExampleReadsBack) {
    for (const char* name : {"thesis-base-2-as-published", "pv-battery-site"}) {
        const Case site = example(name);
        forEachField(site, [&](const Section& owner, int index, const Field& field) {
            const Value value = owner.get(site, index, field);
            EXPECT_TRUE(parseValue(site, field, editText(field, value)) == value) << field.key;
        });
    }
}

TEST(ValueText, TakesEitherDecimalMarkButNeverGuesses) {
    const Field& field = section("generators").field("max_kw");
    for (const auto& [text, number] : {std::pair{"1,5", 1.5},
                                       {"0,054", 0.054},
                                       {"1.234,5", 1234.5},
                                       {"1,234.5", 1234.5},
                                       {"1 500", 1500},
                                       {"1.500", 1.5},
                                       {"25 %", 0.25}})
        EXPECT_EQ(std::get<double>(parseValue({}, field, text)), number) << text;
    EXPECT_THAT(errorOf([&] { parseValue({}, field, "1,500"); }), mentions({"two ways"}));
    EXPECT_THAT(errorOf([&] { parseValue({}, field, "90 kW"); }), mentions({"without the unit"}));
}

} // namespace
} // namespace mgs
