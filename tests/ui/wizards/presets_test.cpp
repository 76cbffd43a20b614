#include "core/model/carriers.h"
#include "tests/ui/studio.h"

#include <QComboBox>
#include <QTableView>

namespace mgs::ui {
namespace {

class StudioWithPresets : public Studio {
protected:
    using Typing = std::vector<std::pair<QString, QString>>;

    /// Goes through the Add menu and the preset's dialog. Returns what the dialog said it would add.
    std::string addFromMenu(const QString& family, const QString& preset, const Typing& typing = {}) {
        std::string summary;
        bool isDone = false;
        expectMenu(family);
        expectMenu(preset);
        expectDialog([&] {
            for (const auto& [name, text] : typing)
                fill(name, text);
            summary = textOf("presetSummary");
            click("accept");
            isDone = true;
        });
        const int steps = document().undoStack().index();
        click("addMenu");
        waitUntil([&] { return isDone || HasFailure(); });
        EXPECT_EQ(document().undoStack().index(), steps + 1) << preset.toStdString();
        return summary;
    }

    /// A week from the New case wizard, in which these kinds of supply are ticked or unticked.
    void startFromNothing(const QStringList& toggled) {
        expectDialog([&] {
            for (const QString& name : toggled)
                click(name);
            click("next");
        });
        press(Qt::Key_N, Qt::ControlModifier);
    }

    void typeRow(int row, const QStringList& cells, int firstColumn = 0) {
        for (int at = 0; at < cells.size(); ++at) {
            clickItem("rowsTable", row, firstColumn + at);
            type(cells[at]);
            press(Qt::Key_Tab);
        }
    }

    bool listsConverters() {
        const auto* list = find<QListWidget>("navigation");
        return !list->findItems("Converters", Qt::MatchExactly).at(0)->isHidden();
    }

    bool showsColumn(const std::string& sectionKey, const std::string& key) {
        const Section& owner = section(sectionKey);
        return !find<QTableView>(QString::fromStdString(sectionKey + "Table"))
                    ->isColumnHidden(static_cast<int>(&owner.field(key) - owner.fields.data()));
    }
};

TEST_F(StudioWithPresets, AVillageWithHeatIsBuiltFromNothing) {
    startFromNothing({"diesel", "pv"});
    addFromMenu("Electricity", "Diesel", {{"size", "80"}, {"count", "2"}});
    addFromMenu("Electricity", "Wind", {{"size", "250"}});
    goTo("Generators");
    EXPECT_FALSE(isShown("by_products") || showsColumn("generators", "by_products") || listsConverters());
    // A set burns 22 L/h, or 217.8 kW, for its 80 kW.
    EXPECT_THAT(addFromMenu("Heat", "Heat recovery"), mentions({"55.1 kW of heat", "the bus Heat", "a vent"}));
    EXPECT_TRUE(isShown("by_products") && showsColumn("generators", "by_products"));
    EXPECT_THAT(
        addFromMenu(
            "Heat", "Heat load from fuel bills",
            {{"name", "School"}, {"fuel_per_year", "50000"}, {"boiler_efficiency", "75"}, {"january_c", "-15"}}),
        mentions({"397\u202f500 kWh of heat", "synthetic", "existing boiler"}));
    EXPECT_FALSE(isShown("power_factor"));
    addFromMenu("Heat", "Boiler", {{"rated_kw", "60"}});
    EXPECT_FALSE(isShown("max_kvar") || isShown("deriveBid"));
    addFromMenu("Heat", "Electric boiler", {{"input_kw", "150"}});
    EXPECT_TRUE(listsConverters());
    EXPECT_EQ(textOf("max_kw"), "148.5");
    EXPECT_THAT(addFromMenu("Heat", "Hot-water tank", {{"volume_m3", "10"}, {"cool_c", "52"}}), mentions({"348 kWh"}));

    goTo("Generators");
    clickTab("Fuels");
    clickItem("fuelsTable", 0);
    fill("tank", "90000");
    expectDialog([&] {
        typeRow(0, {"Jul", "15"});
        click("accept");
    });
    click("delivery_datesButton");
    EXPECT_THAT(visibleText(), mentions({"15 Jul"}));
    goTo("Network");
    clickTab("Buses");
    clickItem("busesTable", 1);
    EXPECT_FALSE(isShown("nominal_kv"));
    fill("id", "Loop: east");
    EXPECT_EQ(current().generators[0].byProducts.at(0).bus, "Loop: east");
    EXPECT_EQ(messagesOf(document().problems()), "");

    goTo("Settings");
    fill("steps", "24");
    solveAndWait();
    const Result& result = *document().result();
    ASSERT_TRUE(result.isVerified());
    EXPECT_NEAR(result.accounts.costs.unserved, 0, 1e-6);
    EXPECT_GT(sumOf(result.schedule.converters.at(0).kw), 0);
}

TEST_F(StudioWithPresets, ADepotIsBuiltFromNothingAndItsVansChargeAtNight) {
    startFromNothing({"diesel", "grid"});
    EXPECT_THAT(addFromMenu("Electricity", "Vehicle fleet",
                            {{"name", "Vans"}, {"vehicles", "6"}, {"kwh_per_km", "0,3"}, {"arrive_hour", "17:30"}}),
                mentions({"40 kWh", "240 kWh a day", "66 kW"}));
    goTo("Loads");
    clickTab("Flexible loads");
    EXPECT_THAT(visibleText(), mentions({"6 × 40 kWh at 11 kW, 17:30–06:00 on weekdays"}));
    EXPECT_FALSE(isShown("power_kw") || isShown("importSeries") || listsConverters());
    expectDialog([&] {
        typeRow(1, {"22", "4:30", "2", "20", "7"}, 1);
        click("accept");
    });
    click("sessionsButton");
    EXPECT_EQ(current().flexibleLoads.at(0).sessions.at(1), (SessionRule{Days::All, 22, 4.5, 2, 20, 7}));
    EXPECT_EQ(messagesOf(document().problems()), "");

    goTo("Settings");
    fill("steps", "48");
    solveAndWait();
    ASSERT_TRUE(document().result()->isVerified());
    const Values& drawnKw = document().result()->schedule.flexibleLoads.at(0).servedKw;
    EXPECT_NEAR(document().result()->accounts.unservedKwh, 0, 1e-6);
    EXPECT_GT(sumOf(drawnKw), 50);
    EXPECT_NEAR(std::accumulate(drawnKw.begin() + 6, drawnKw.begin() + 17, 0.0), 0, 1e-6);
}

TEST_F(StudioWithPresets, TheDialogFollowsWhatIsTypedAndRefusesWhatCannotBe) {
    start(caseOf(2, "'loads': [{'id': 'L', 'power_kw': 5}]"));
    const Case before = current();
    goTo("Generators");
    expectMenu("CHP unit");
    expectDialog([&] {
        EXPECT_EQ(textOf("electric_efficiency"), "34.5 %");
        fill("investment", "1000");
        fill("rated_kw", "1500");
        EXPECT_EQ(textOf("electric_efficiency"), "38.5 %");
        EXPECT_EQ(textOf("investment"), "1000");
        fill("heat_efficiency", "70");
        EXPECT_THAT(textOf("presetSummary"), mentions({"Heat: 108.5 % in all"}));
        expectDialog([&] { clickButton("Close"); });
        click("accept");
        fill("heat_efficiency", "4o");
        EXPECT_THAT(textOf("presetSummary"), mentions({"not a number"}));
        fill("heat_efficiency", "40");
        fill("heat_bus", "<b>Steam");
        EXPECT_THAT(textOf("presetSummary"), mentions({"the bus <b>Steam"}));
        click("accept");
    });
    click("catalogue");
    waitUntil([&] { return !current().generators.empty() || HasFailure(); });
    EXPECT_EQ(carrierOf(current(), "<b>Steam"), Carrier::Heat);

    expectDialog([&] {
        EXPECT_EQ(find<QTableView>("rowsTable")->model()->index(1, 0).data(Qt::UserRole + 1).toStringList(),
                  QStringList{"<b>Steam"});
        typeRow(0, {"0.9"}, 1);
        click("accept");
    });
    click("by_productsButton");
    EXPECT_EQ(current().generators.at(0).byProducts.at(0).kwPerKw, 0.9);
    document().undoStack().undo();
    document().undoStack().undo();
    EXPECT_TRUE(current() == before);
}

TEST_F(StudioWithPresets, ThePageOfConvertersComesWhenItIsAskedFor) {
    expectMenu("Another kind of converter");
    click("addMenu");
    EXPECT_TRUE(listsConverters() && isShown("convertersPage"));
    press(Qt::Key_7, Qt::ControlModifier);
    EXPECT_TRUE(isShown("gridsPage"));
    EXPECT_FALSE(listsConverters());
}

} // namespace
} // namespace mgs::ui
