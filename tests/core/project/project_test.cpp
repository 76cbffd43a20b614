#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

#include <QFile>

#include <SQLiteCpp/SQLiteCpp.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

namespace mgs {
namespace {

Project twoCases() {
    Case hostile = example("lv-policy-1-bids");
    hostile.name = "'; DROP TABLE cases; --";
    hostile.generators[0].id = "<b>=1+1";
    return {.cases = {{hostile, std::make_shared<const Result>(solved(hostile))}, {example("pv-battery-site")}}};
}

TEST(Project, KeepsSeveralCasesWithTheirResults) {
    const Scratch scratch;
    const Project saved = twoCases();
    saveProject(saved, scratch.path("p.mgs"));
    const Project loaded = loadProject(scratch.path("p.mgs"));
    ASSERT_EQ(loaded.cases.size(), 2U);
    EXPECT_EQ(loaded.cases[0].inputs, saved.cases[0].inputs);
    EXPECT_EQ(caseToJson(loaded.cases[1].inputs), readFile(sourceFile("examples/pv-battery-site.json")));
    EXPECT_EQ(loaded.cases[0].result.load()->schedule, saved.cases[0].result.load()->schedule);
    EXPECT_EQ(loaded.cases[0].result.load()->outcome, Outcome::Optimal);
    EXPECT_FALSE(loaded.cases[1].result);
    EXPECT_THAT(scratch.entries(), testing::ElementsAre("p.mgs"));
}

TEST(Project, ChecksStoredResultsAgain) {
    const Scratch scratch;
    saveProject(twoCases(), scratch.path("p.mgs"));
    SQLite::Database(scratch.path("p.mgs"), SQLite::OPEN_READWRITE)
        .exec("UPDATE field_values SET value = '10' WHERE field = 'max_kw'");
    EXPECT_FALSE(loadProject(scratch.path("p.mgs")).cases[0].result.load()->isVerified());
}

TEST(Project, LeavesANewerFileUntouched) {
    const Scratch scratch;
    const std::string path = scratch.path("p.mgs");
    saveProject(twoCases(), path);
    SQLite::Database(path, SQLite::OPEN_READWRITE).exec("PRAGMA user_version = 99");
    const std::string before = readFile(path);
    EXPECT_THAT(errorOf([&] { loadProject(path); }), mentions({"p.mgs", "newer"}));
    EXPECT_THAT(errorOf([&] { saveProject(twoCases(), path); }), mentions({"newer"}));
    EXPECT_EQ(readFile(path), before);
}

TEST(Project, ExplainsDamagedReadOnlyAndLockedFiles) {
    const Scratch scratch;
    const std::string path = scratch.path("p.mgs");
    saveProject(twoCases(), path);
    EXPECT_THAT(errorOf([&] { loadProject(scratch.write("cut.mgs", readFile(path).substr(0, 20'000))); }),
                mentions({"cut.mgs", "damaged"}));
    EXPECT_THAT(errorOf([&] { loadProject(scratch.write("text.mgs", "hello")); }),
                mentions({"not a Microgrid Studio project"}));
    EXPECT_THAT(errorOf([&] { loadProject(scratch.path("none.mgs")); }), mentions({"cannot be read"}));
    const FileLock lock(path);
    EXPECT_THAT(errorOf([&] { const FileLock second(path); }), mentions({"open in another"}));
    QFile::setPermissions(QString::fromStdString(path), QFile::ReadOwner);
    EXPECT_THAT(errorOf([&] { saveProject(twoCases(), path); }), mentions({"read-only"}));
}

TEST(Project, AWriteThatRunsOutOfRoomKeepsTheOldFile) {
    const Scratch scratch;
    const Project project = twoCases();
    const std::string path = scratch.write("p.mgs", "the old content");
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{20'000, before.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string message = errorOf([&] { saveProject(project, path); });
    setrlimit(RLIMIT_FSIZE, &before);
    EXPECT_THAT(message, mentions({"p.mgs", "Nothing was changed", "Free some space"}));
    EXPECT_EQ(readFile(path), "the old content");
    EXPECT_THAT(scratch.entries(), testing::ElementsAre("p.mgs"));
}

TEST(Project, SurvivesTwoHundredKillsDuringSaves) {
    const Scratch scratch;
    const std::string path = scratch.path("p.mgs");
    const std::array<Project, 2> versions{Project{.cases = {{example("thesis-base-1")}}},
                                          Project{.cases = {{example("pv-battery-site")}}}};
    const Stopwatch clock;
    saveProject(versions[0], path);
    const auto spanMicroseconds = static_cast<unsigned>(3e6 * clock.seconds()) + 1;
    std::mt19937 dice(8);
    for (int round = 0; round < 200; ++round) {
        const pid_t child = fork();
        ASSERT_GE(child, 0);
        // The child does nothing but save, so every kill lands inside a save.
        if (child == 0)
            for (int turn = round;; ++turn)
                saveProject(versions[turn % 2], path);
        usleep(dice() % spanMicroseconds);
        kill(child, SIGKILL);
        int status = 0;
        waitpid(child, &status, 0);
        ASSERT_TRUE(WIFSIGNALED(status));
        const Case found = loadProject(path).cases.at(0).inputs;
        ASSERT_TRUE(found == versions[0].cases[0].inputs || found == versions[1].cases[0].inputs) << "round " << round;
    }
    EXPECT_GT(scratch.entries().size(), 1U) << "no save was cut short";
}

} // namespace
} // namespace mgs
