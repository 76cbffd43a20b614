#include "core/scheduling/long/windows.h"
#include "tests/ui/studio.h"
#include "ui/document/background_run.h"
#include "ui/shell/stop_offer.h"

#include <QApplication>

#include <future>

namespace mgs::ui {
namespace {

TEST(StallWatch, OffersNothingWithoutASchedule) {
    StallWatch watch;
    watch.note({.bound = 90}, 0);
    EXPECT_FALSE(watch.hasStalled(1000));
    watch.note({100, 90}, 1000);
    EXPECT_FALSE(watch.hasStalled(1004));
    EXPECT_TRUE(watch.hasStalled(1005));
    EXPECT_NEAR(watch.gap().value_or(0), 0.1, 1e-12);
}

TEST(StallWatch, ABetterScheduleOrBoundStartsTheWaitAgain) {
    for (const Progress& better : {Progress{99, 90}, Progress{100, 91}, Progress{120, 90}}) {
        StallWatch watch;
        watch.note({100, 90}, 0);
        watch.note(better, 10);
        EXPECT_FALSE(watch.hasStalled(14));
        EXPECT_TRUE(watch.hasStalled(15));
    }
}

TEST(StallWatch, SmallGainsCountOnlyOnceTheyAddUp) {
    StallWatch watch;
    watch.note({-100, -110}, 0);
    watch.note({-100, -109.8}, 6);
    EXPECT_TRUE(watch.hasStalled(6));
    EXPECT_NEAR(watch.gap().value_or(0), 0.098, 1e-12);
    watch.note({-100.2, -109.8}, 7);
    EXPECT_FALSE(watch.hasStalled(7));
}

TEST(StallWatch, WithoutABoundAGainIsMeasuredAgainstTheObjective) {
    StallWatch watch;
    watch.note({.best = 1000}, 0);
    watch.note({.best = 999.5}, 6);
    EXPECT_TRUE(watch.hasStalled(6));
    EXPECT_FALSE(watch.gap());
    watch.note({.best = 998}, 7);
    EXPECT_FALSE(watch.hasStalled(7));
    watch.note({.bound = 1}, 20);
    EXPECT_FALSE(watch.hasStalled(20));
}

TEST(StallWatch, APassThatMovesIsNotStuckAndItsReportsKeepTheGap) {
    StallWatch watch;
    watch.note({100, 90}, 0);
    watch.note({.fraction = 0.3}, 6);
    EXPECT_FALSE(watch.hasStalled(6));
    watch.note({.fraction = 0.301}, 12);
    EXPECT_TRUE(watch.hasStalled(12));
    EXPECT_NEAR(watch.gap().value_or(0), 0.1, 1e-12);
}

TEST_F(Studio, TheLastOfSeveralQuickReportsIsShown) {
    BackgroundRun run;
    std::promise<void> reported;
    Values bounds;
    run.start(
        [&](const SolveOptions& options) {
            for (const double bound : {1.0, 2.0, 3.0})
                options.onProgress({.bound = bound});
            reported.set_value();
        },
        [&](const Progress& progress) { bounds.push_back(progress.bound); }, [](const std::string&) {});
    reported.get_future().wait();
    waitUntil([&] { return !run.isRunning(); });
    EXPECT_EQ(bounds, Values{3});
}

TEST_F(Studio, ASolveThatHasStoppedImprovingOffersToStopAndKeepsItsSchedule) {
    Case endless = finishedPart(example("island-year"), 7 * 24);
    endless.solver.horizon = Horizon::Whole;
    endless.solver.gap = 0;
    start(endless);
    auto* offer = dynamic_cast<StopOffer*>(window->findChild<QWidget*>("stopOffer"));
    ASSERT_NE(offer, nullptr);
    double seconds = 0;
    double secondsPerLook = 0;
    offer->clock = [&] { return seconds += secondsPerLook; };
    bool hasGap = false;
    QObject::connect(&document(), &Document::progressed, offer, [&](const Progress& progress) {
        hasGap |= std::isfinite(progress.best) && std::isfinite(progress.bound);
    });
    click("solveButton");
    waitUntil([&] { return hasGap; });
    EXPECT_FALSE(isShown("stopOffer"));

    // From here on, the patience is over whenever the offer looks at its clock.
    secondsPerLook = StallWatch::patienceSeconds;
    const QWidget* focused = QApplication::focusWidget();
    waitUntil([&] { return isShown("stopOffer"); });
    EXPECT_THAT(textOf("stopOfferText"), mentions({"stopped improving", "% from the optimum"}));
    EXPECT_EQ(QApplication::focusWidget(), focused);

    click("stopAndKeep");
    waitUntil([&] { return !document().isSolving(); });
    offer->clock = [] { return 0.0; };
    QObject::disconnect(&document(), nullptr, offer, nullptr);
    EXPECT_FALSE(isShown("stopOffer"));
    EXPECT_EQ(document().result()->outcome, Outcome::Feasible);
    EXPECT_THAT(visibleText(), mentions({"from the optimum"}));
}

} // namespace
} // namespace mgs::ui
