#include "core/base/text.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/runner.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

#include <thread>

namespace mgs {
namespace {

Case failingVillage() {
    Case site = sunnyDays(3);
    site.loads[0].critical = true;
    site.generators[0].failures = {30, 5};
    return site;
}

void runInto(Study& study, const SolveOptions& options) {
    Study done = study;
    runStudy(study, {}, options,
             [&](int run, const std::shared_ptr<const Result>& result) { done.runs[run] = result; });
    study = done;
}

TEST(Stopping, AdequacyKeepsItsYearsAndGoesOnFromThem) {
    const Study whole = finished(AdequacyStudy{.years = 200}, failingVillage());
    Study study = makeStudy(AdequacyStudy{.years = 200}, {failingVillage()});
    // Each report takes so long that the next comes after one more year.
    std::atomic<int> reports = 0;
    const auto dawdle = [&](const Progress&) {
        ++reports;
        std::this_thread::sleep_for(std::chrono::milliseconds(25));
    };
    runInto(study, {1, [&] { return reports > 3; }, dawdle});
    EXPECT_EQ(tallyOf(study).years(), 3);
    EXPECT_THAT(join(summarise(study).notes), mentions({"not finished", ": 3, with seed"}));

    runInto(study, {});
    EXPECT_EQ(study.finishedRuns(), 1);
    EXPECT_THAT(tallyOf(study).kwhByYear, near(tallyOf(whole).kwhByYear));
}

TEST(Stopping, SurvivalHeedsAStopAndKeepsItsHoursWithItsRun) {
    const Case site = failingVillage();
    const Result normal = solved(site);
    EXPECT_TRUE(survivalOf(normal, usualLosses(site), 24, [](double) { return false; }).chances.empty());

    const Study study = finished(SurvivalStudy{24}, site);
    Result kept = *study.load(0);
    const Values hours = survivalHours(kept, usualLosses(site), 24);
    kept.schedule = {};
    EXPECT_THAT(survivalKeptIn(kept, usualLosses(site), 24).meanHours(), near(hours));
}

} // namespace
} // namespace mgs
