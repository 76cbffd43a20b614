#include "core/studies/kinds/sweep.h"
#include "tests/ui/studio.h"

#include <QStandardPaths>

#include <SQLiteCpp/SQLiteCpp.h>

namespace mgs::ui {

namespace {

/// A year in windows, which lasts long enough to be interrupted.
Case slowYear() {
    Case site = example("island-year");
    site.solver.horizon = Horizon::Rolling;
    return site;
}

TEST_F(Studio, CancelKeepsTheFinishedResult) {
    start(sunnyDays(2));
    solveAndWait();
    const auto finishedResult = document().result();
    document().edit("Lengthen", [](Case& site) { site = slowYear(); });
    double fraction = 0;
    const auto watching = QObject::connect(&document(), &Document::progressed,
                                           [&](const Progress& progress) { fraction = progress.fraction.value_or(0); });
    press(Qt::Key_F5);
    waitUntil([&] { return fraction > 0.015; });
    press(Qt::Key_F5);
    waitUntil([&] { return !document().isSolving(); });
    QObject::disconnect(watching);
    EXPECT_EQ(document().result(), finishedResult);
    EXPECT_THAT(textOf("keptBanner"), mentions({"did not finish"}));
}

TEST_F(Studio, ClosingDuringAStudyAsks) {
    start(slowYear());
    expectFileDialog(scratch.path("p.mgs"));
    press(Qt::Key_S, Qt::ControlModifier);
    document().runStudy(makeStudy(SweepStudy{{{"storage.Battery.size", {300, 600}}}}, {current()}));
    expectDialog([&] {
        EXPECT_THAT(visibleText(), mentions({"still running"}));
        press(Qt::Key_Escape);
    });
    press(Qt::Key_Q, Qt::ControlModifier);
    EXPECT_TRUE(window->isVisible());
    EXPECT_FALSE(document().runningStudy().empty());
}

TEST_F(Studio, AYearComesBackAfterAWeekAndARepeatIsAProblem) {
    start(sunnyDays(365));
    goTo("Settings");
    fill("steps", "168");
    goTo("Profiles");
    EXPECT_THAT(textOf("profileSource"), mentions({"8760 values of 60 min from 1 Jan 2025"}));
    goTo("Settings");
    fill("steps", "8760");
    EXPECT_EQ(current().profiles, sunnyDays(365).profiles);
    EXPECT_EQ(textOf("problemCount"), "No problems");
    fill("steps", "9000");
    EXPECT_THAT(messagesOf(document().problems()), mentions({"Profile load", "240 of the 9000 steps"}));
    goTo("Profiles");
    click("forgetSource");
    EXPECT_EQ(textOf("problemCount"), "Problems: 1");
}

TEST_F(Studio, ADamagedInputIsListedUntilItIsSaved) {
    const std::string path = scratch.path("p.mgs");
    saveProject({.cases = {{sunnyDays(1)}}}, path);
    SQLite::Database(path, SQLite::OPEN_READWRITE).exec("UPDATE field_values SET value = '600' WHERE value = '200'");
    expectDialog([&] {
        EXPECT_THAT(visibleText(), mentions({"Generator G, Rated power", "damaged"}));
        press(Qt::Key_Return);
    });
    ASSERT_TRUE(window->files().open(path));
    EXPECT_EQ(textOf("problemCount"), "Problems: 1");
    press(Qt::Key_S, Qt::ControlModifier);
    EXPECT_EQ(textOf("problemCount"), "No problems");
    EXPECT_TRUE(loadProject(path).cases[0].damage.empty());
}

TEST_F(Studio, RecoveryKeepsStoredRunsAndWhatWasSavedSince) {
    const std::string path = scratch.path("p.mgs");
    saveProject({{{sunnyDays(1)}}, {finished(SweepStudy{{{"renewables.PV.size", {1, 2}}}}, sunnyDays(1))}}, path);
    ASSERT_TRUE(window->files().open(path));
    document().edit("Change", [](Case& site) { site.notes = "unsaved"; });
    // A second name for each file of the copy stands in for a crash, which would leave them behind.
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/recovery");
    waitUntil([&] { return !folder.entryList({"*.mgs"}).empty(); });
    const QString copy = folder.filePath(folder.entryList({"*.mgs"}).front());
    for (const char* suffix : {"", ".origin", ".base"})
        QFile::copy(copy + suffix, folder.filePath("orphan.mgs") + suffix);
    start(sunnyDays(2));
    ASSERT_EQ(runMgs({"shape", path, "--profile", "later"}).status, 0);
    expectDialog([&] { clickButton("Recover"); });
    expectDialog([&] {
        EXPECT_THAT(visibleText(), mentions({"has been changed since"}));
        press(Qt::Key_Return);
    });
    ASSERT_TRUE(window->files().offerRecovery());
    press(Qt::Key_S, Qt::ControlModifier);
    const Project saved = loadProject(path);
    ASSERT_EQ(saved.cases.size(), 2U);
    EXPECT_EQ(saved.cases[0].inputs.notes, "unsaved");
    EXPECT_TRUE(saved.cases[1].inputs.profiles.contains("later"));
    EXPECT_NE(saved.studies.at(0).load(1), nullptr);
}

} // namespace

} // namespace mgs::ui
