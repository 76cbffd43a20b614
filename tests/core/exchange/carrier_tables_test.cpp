#include "core/base/files.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/series/review.h"
#include "core/exchange/series/weather.h"
#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

Case withEveryNewKindOfField() {
    return caseOf(
        2,
        "'buses': [{'id': 'H', 'carrier': 'heat', 'spill_cost_per_kwh': 0}, {'id': 'B'}, {'id': 'D', 'carrier': "
        "'dc'}], 'loads': [{'id': 'School', 'bus': 'H', 'power_kw': 1}], "
        "'fuels': [{'id': 'Oil', 'tank': 9, 'kwh_per_unit': 10, 'delivery_dates': [{'month': 7, 'day': 15}]}], "
        "'generators': [{'id': 'G', 'max_kw': 9, 'by_products': [{'bus': 'H', 'kw_per_kw': 0.5, 'kw_while_on': 2}, "
        "{'bus': 'D', 'kw_per_kw': -0.01}]}], 'renewables': [{'id': 'PV', 'bus': 'D', 'max_kw': 5}], "
        "'storage': [{'id': 'T', 'bus': 'H', 'capacity_kwh': 9, 'max_charge_kw': 1, 'max_discharge_kw': 1, "
        "'cyclic': true}], 'converters': [{'id': 'P', 'from': 'B', 'to': 'H', 'max_kw': 900, 'efficiency': [3, 2.5]}, "
        "{'id': 'I', 'from': 'D', 'to': 'B', 'max_kw': 5, 'reverse_efficiency': 0.96}], "
        "'flexible_loads': [{'id': 'V', 'type': 'charging', 'managed': false, 'sessions': [{'days': 'weekdays', "
        "'from_hour': 17.5, 'to_hour': 6, 'count': 20, 'kwh': 60, 'kw': 11}]}]");
}

TEST(CarrierTables, EveryListComesBackFromCsvAndAWorkbookWhateverItsBusesAreCalled) {
    const Scratch scratch;
    for (const char* name : {"Heat", "Loop: 80 °C; east", "\"Old\": 2\" pipe", "2\" pipe", "=1+1"}) {
        Case site = withEveryNewKindOfField();
        setField(site, section("buses"), 0, section("buses").field("id"), std::string(name));
        ASSERT_EQ(site.generators[0].byProducts[0].bus, name);
        for (const char* file : {"table.csv", "table.xlsx"}) {
            Case copy;
            copy.time = site.time;
            copy.statedDefaults = site.statedDefaults;
            for (const Section& owner : sections()) {
                if (!owner.isList)
                    continue;
                exportAssets(site, {&owner}, scratch.path(file));
                EXPECT_EQ(messagesOf(importAssets(copy, owner, readFile(scratch.path(file)), file)), "");
            }
            EXPECT_TRUE(copy == site) << name << " in " << file;
        }
    }
}

TEST(CarrierTables, SmallTablesAreShownInWordsAndACopIsNoPercentage) {
    Case site = withEveryNewKindOfField();
    const auto shown = [&](const std::string& address) {
        const FieldAddress at = resolveAddress(site, address);
        return shownText(*at.field, at.owner->get(site, at.index, *at.field));
    };
    EXPECT_EQ(shown("flexible_loads.V.sessions"), "20 × 60 kWh at 11 kW, 17:30–06:00 on weekdays");
    EXPECT_EQ(shown("generators.G.by_products"), "H: 0.5 × output + 2 kW; D: -0.01 × output");
    EXPECT_EQ(shown("fuels.Oil.delivery_dates"), "15 Jul");
    const Section& converters = section("converters");
    for (const char* key : {"efficiency", "reverse_efficiency"}) {
        setFromText(site, converters, 0, converters.field(key), asTyped(converters.field(key), "3.3"));
        EXPECT_EQ(shown(std::string("converters.P.") + key), "3.3");
    }
    EXPECT_THAT(errorOf([&] { setFromText(site, converters, 0, converters.field("by_products"), "H"); }),
                mentions({"Converter P, by_products", "bus: kw_per_kw: kw_while_on"}));
}

TEST(CarrierTables, ANewAssetGoesToAnAcBusThoughAHeatBusIsFirst) {
    Case site = withEveryNewKindOfField();
    EXPECT_EQ(site.loads[addStarterAsset(site, section("loads"))].bus, "B");
    EXPECT_EQ(site.storage[addTypical(site, "battery")].bus, "B");
    EXPECT_EQ(site.generators[addTypical(site, "diesel", "H")].bus, "B");
    EXPECT_EQ(site.renewables[addTypical(site, "pv", "D")].bus, "D");
    const Line line = site.lines[addStarterAsset(site, section("lines"))];
    EXPECT_EQ(line.from, "B");
    EXPECT_EQ(line.to, "B1");
}

TEST(CarrierTables, SeriesOfHeatAndCopsAreImportedInTheirOwnUnits) {
    const auto import = [](Case& site, const std::string& heading, const std::string& address) {
        const std::string text = "Time," + heading + "\n2025-01-06 00:00,2\n2025-01-06 01:00,4\n";
        const FieldAddress target = resolveAddress(site, address);
        const std::string name = importSeries(site, readTimeline(readTable(text, "f.csv", {}), {}), {}, target, "f");
        EXPECT_EQ(messagesOf(reviewProfile(site, name, target).warnings), "") << heading;
        return *site.profiles.at(name);
    };
    Case site = withEveryNewKindOfField();
    site.loads.push_back({"Homes", "B", 5, 1, {}});
    for (const auto& [heading, kw] : {std::pair{"Heat (MMBtu/h)", 293.071},
                                      {"Heat [kBtu]", 0.293071},
                                      {"Therms", 29.3071},
                                      {"Heat (kWth)", 1.0},
                                      {"Heat MWh_th", 1000.0}})
        EXPECT_THAT(import(site, heading, "loads.School.power_kw"), near({2 * kw, 4 * kw})) << heading;
    EXPECT_THAT(import(site, "COP", "converters.P.efficiency"), near({2, 4}));
    EXPECT_THAT(import(site, "Capacity (kW)", "converters.I.availability"), near({0.4, 0.8}));
    EXPECT_THAT(errorOf([&] { import(site, "kW", "flexible_loads.V.power_kw"); }), mentions({"no use for power_kw"}));
}

TEST(CarrierTables, PvOnADcBusDoesNotLoseToAnInverterTwice) {
    Case site = withEveryNewKindOfField();
    const DataTable table = readTable("Time,GHI (W/m2)\n2025-06-06 11:00,700\n2025-06-06 12:00,800\n", "f.csv", {});
    const auto noon = [&] {
        const FieldAddress target = resolveAddress(site, "renewables.PV.availability");
        return pvAvailability(table, {}, arrayFor({{40, 0}}, site, target)).values.back();
    };
    const double onDc = noon();
    site.renewables[0].bus = "B";
    EXPECT_GT(onDc, 0.3);
    EXPECT_NEAR(noon(), 0.96 * onDc, 1e-4);
}

} // namespace
} // namespace mgs
