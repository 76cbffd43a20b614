#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

#include <QProcess>
#include <QThread>

#include <csignal>

namespace mgs {

namespace {

class PartialRuns : public testing::Test {
protected:
    Scratch scratch;
    std::string file = scratch.write("days.json", caseToJson(sunnyDays(10)));
    std::string project = scratch.path("p.mgs");
    std::map<std::string, std::string> dying{{"MGS_SOLVER", mortalSolver(scratch, 6)}};
};

TEST_F(PartialRuns, AreMarkedLeftOutAndMadeAgainOnResume) {
    const Exit exit = runMgs({"study", "sizing", file, "--vary", "renewables.PV.size=10,50", "--horizon", "rolling",
                              "--threads", "1", "--out", project, "--json"},
                             dying);
    const Json cut = exit.json();
    EXPECT_EQ(exit.status, 1);
    EXPECT_EQ(cut["complete"], false);
    for (const Json& run : cut["runs"]) {
        EXPECT_TRUE(run["total_cost"].is_null());
        EXPECT_FALSE(run.contains("rank"));
        EXPECT_EQ(run["verified"], false);
        EXPECT_EQ(run.value("steps_solved", 0), 72);
    }
    const Json resumed = runMgs({"study", "resume", project, "--json"}).json();
    EXPECT_EQ(resumed["complete"], true);
    EXPECT_NEAR(resumed["runs"][1]["total_cost"].get<double>(), solved(sunnyDays(10)).objective, 1e-3);
}

TEST_F(PartialRuns, ThatRanOutOfTimeGetMoreOfItOnResume) {
    EXPECT_EQ(runMgs({"study", "sweep", file, "--vary", "renewables.PV.size=10", "--time-limit", "0", "--out", project,
                      "--json"})
                  .json()["complete"],
              false);
    EXPECT_EQ(runMgs({"study", "resume", project, "--time-limit", "0"}).status, 4);
    EXPECT_EQ(runMgs({"study", "resume", project, "--json"}).json()["runs"][0]["verified"], true);
}

TEST_F(PartialRuns, DoNotReplaceAFinishedResult) {
    runMgs({"convert", file, project});
    ASSERT_EQ(runMgs({"solve", project, "--save"}).status, 0);
    const Exit exit = runMgs({"solve", project, "--save", "--horizon", "rolling", "--threads", "1"}, dying);
    EXPECT_THAT(exit.err, mentions({"keeps the result"}));
    EXPECT_THAT(exit.out, mentions({"Not the whole horizon", "Cost of the first 3 days"}));
    EXPECT_EQ(loadProject(project).cases[0].result.load()->schedule.steps, 240);
}

TEST_F(PartialRuns, SurviveASecondSignal) {
    // The result is longer than a pipe holds, so the program is still printing when the signals come.
    QProcess mgs;
    mgs.start(QString::fromStdString(companionProgram("mgs")),
              {"solve", QString::fromStdString(scratch.write("long.json", caseToJson(sunnyDays(200)))), "--json"});
    ASSERT_TRUE(mgs.waitForReadyRead(100'000));
    for (int signal = 0; signal < 2; ++signal) {
        ::kill(static_cast<pid_t>(mgs.processId()), SIGTERM);
        QThread::msleep(50);
    }
    ASSERT_TRUE(mgs.waitForFinished(100'000));
    ASSERT_EQ(mgs.exitStatus(), QProcess::NormalExit);
    EXPECT_EQ(Json::parse(mgs.readAllStandardOutput().toStdString())["steps"], 4800);
}

} // namespace

} // namespace mgs
