#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/study_summary.h"
#include "tests/support/support.h"

#include <QProcess>

#include <SQLiteCpp/SQLiteCpp.h>

#include <filesystem>
#include <future>
#include <random>

namespace mgs {

namespace {

/// A project with a result and a study of three runs, worked on through `mgs`.
class Safety : public testing::Test {
protected:
    void SetUp() override {
        runMgs({"convert", file, project});
        runMgs({"solve", project, "--save"});
        ASSERT_EQ(sweep("10,20,30").status, 0);
    }

    Exit sweep(const std::string& sizes) const {
        return runMgs({"study", "sweep", project, "--vary", "renewables.PV.size=" + sizes, "--json"});
    }
    void tamper(const std::string& sql) const {
        ASSERT_GT(SQLite::Database(project, SQLite::OPEN_READWRITE).exec(sql), 0);
    }

    Scratch scratch;
    std::string file = scratch.write("days.json", caseToJson(sunnyDays(2)));
    std::string project = scratch.path("p.mgs");
};

TEST_F(Safety, ImportsAtTheSameTimeAreAllKept) {
    std::string text = "kW\n";
    for (int row = 0; row < 48; ++row)
        text += std::to_string(row) + "\n";
    const std::string series = scratch.write("series.csv", text);
    for (const std::string& target : {project, file}) {
        std::vector<std::future<Exit>> imports(6);
        for (size_t at = 0; at < imports.size(); ++at)
            imports[at] = std::async(std::launch::async, [&, at] {
                return runMgs(
                    {"import", target, series, "--step-minutes", "60", "--profile", "new" + std::to_string(at)});
            });
        for (std::future<Exit>& import : imports)
            EXPECT_EQ(import.get().status, 0);
        EXPECT_EQ(loadProject(target).cases[0].inputs.profiles.size(), 8U) << target;
    }
}

TEST_F(Safety, AProjectThatIsOverwrittenIsKeptBesideIt) {
    const std::string before = readFile(project);
    for (const std::vector<std::string>& command :
         std::vector<std::vector<std::string>>{{"convert", file, project},
                                               {"shape", file, "--out", project},
                                               {"convert", project, project, "--case", "1"},
                                               {"solve", file, "--mps", project}}) {
        QFile::remove(QString::fromStdString(project + ".bak"));
        writeFile(project, before, Replacing::OwnFile);
        const Exit exit = runMgs(command);
        EXPECT_EQ(exit.status, 0);
        EXPECT_THAT(exit.err, mentions({"p.mgs.bak"}));
        EXPECT_EQ(readFile(project + ".bak"), before);
    }
    writeFile(project, before, Replacing::OwnFile);
    EXPECT_THAT(runMgs({"convert", file, project}).err, mentions({"p.mgs.bak2"}));
    EXPECT_EQ(loadProject(project + ".bak").studies.size(), 1U);
}

TEST_F(Safety, NoExportTouchesALockedFile) {
    const std::string before = readFile(project);
    const FileLock lock(project);
    const Exit exit = runMgs({"solve", file, "--mps", project});
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, mentions({"open in another", "p.mgs.lock"}));
    EXPECT_EQ(readFile(project), before);
}

TEST_F(Safety, TheLockOfAnotherHostIsNamedAndExpires) {
    const std::string lock = scratch.write("p.mgs.lock", "4242\nmicrogrid-studio\nnode-17\nsome-machine\nsome-boot\n");
    EXPECT_THAT(runMgs({"solve", project, "--save"}).err, mentions({lock, "node-17", "4242"}));
    std::filesystem::last_write_time(lock, std::filesystem::file_time_type::clock::now() - std::chrono::hours(1));
    EXPECT_EQ(runMgs({"solve", project, "--save"}).status, 0);
}

TEST_F(Safety, ASlowReaderDoesNotStopAStudy) {
    // It is a process of its own, since closing any descriptor of a file would drop this one's locks.
    QProcess reader;
    reader.start("python3", {"-uc",
                             "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('BEGIN'); "
                             "print(c.execute('SELECT * FROM studies').fetchall()); input()",
                             QString::fromStdString(project)});
    ASSERT_TRUE(reader.waitForReadyRead());
    EXPECT_EQ(sweep("40,50").status, 0);
    reader.write("\n");
    reader.waitForFinished();
    const Project after = loadProject(project);
    ASSERT_EQ(after.studies.size(), 2U);
    EXPECT_NE(after.studies[0].load(2), nullptr);
    EXPECT_NE(after.studies[1].load(1), nullptr);
}

TEST_F(Safety, ABusyFileIsNotCalledDamaged) {
    SQLite::Database writer(project, SQLite::OPEN_READWRITE);
    writer.exec("BEGIN EXCLUSIVE");
    EXPECT_THAT(runMgs({"solve", project}).err,
                testing::AllOf(mentions({"busy"}), testing::Not(mentions({"damaged"}))));
}

TEST_F(Safety, OneBadArrayCostsOneRunWhichResumeMakesAgain) {
    tamper("UPDATE arrays SET numbers = zeroblob(length(numbers)) WHERE digest = (SELECT digest FROM result_arrays "
           "JOIN study_runs USING (result_id) WHERE run = 1 AND section = 'renewables')");
    ASSERT_EQ(runMgs({"solve", project}).status, 0);
    const Study damaged = loadProject(project).studies.at(0);
    EXPECT_NE(damaged.load(0), nullptr);
    EXPECT_EQ(damaged.load(1), nullptr);
    EXPECT_THAT(join(summarise(damaged).notes), mentions({"not finished", "PV 20 kW: ", "damaged"}));
    EXPECT_EQ(runMgs({"study", "resume", project, "--json"}).json()["complete"], true);
    EXPECT_NE(loadProject(project).studies.at(0).load(1), nullptr);
}

TEST_F(Safety, AChangedInputIsNamedAndStaysMarked) {
    tamper("UPDATE field_values SET value = '0.7' WHERE field = 'cost_per_kwh' AND section = 'generators' AND case_id "
           "= (SELECT case_id FROM project_cases)");
    ASSERT_EQ(runMgs({"convert", project, scratch.path("copy.mgs")}).status, 0);
    for (const std::string& path : {project, scratch.path("copy.mgs")}) {
        const Exit exit = runMgs({"solve", path});
        EXPECT_EQ(exit.status, 2);
        EXPECT_THAT(exit.err, mentions({path, "Generator G, cost_per_kwh", "damaged"}));
    }
    EXPECT_EQ(runMgs({"study", "resume", project}).status, 0);
}

TEST_F(Safety, NoFlippedBitGivesOtherInputsOrFiguresInSilence) {
    const std::string bytes = readFile(project);
    const Project sound = loadProject(project);
    std::mt19937 dice(5);
    int noticed = 0;
    for (int round = 0; round < 300; ++round) {
        std::string flipped = bytes;
        size_t at = 0;
        while (at < 100 || bytes[at] == 0)
            at = dice() % bytes.size();
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << dice() % 8));
        writeFile(scratch.path("flipped.mgs"), flipped, Replacing::OwnFile);
        try {
            const OpenProject opened(scratch.path("flipped.mgs"), OpenProject::Access::Read);
            const Project found = opened.contents();
            Case inputs = found.cases[0].inputs;
            inputs.statedDefaults = sound.cases[0].inputs.statedDefaults;
            noticed += found.cases[0].damage.empty() ? 0 : 1;
            EXPECT_TRUE(!found.cases[0].damage.empty() || inputs == sound.cases[0].inputs) << at;
            EXPECT_TRUE(found.studies.size() == 1 || !opened.notes().empty()) << at;
            for (int run = 0; !found.studies.empty() && run < 3; ++run) {
                if (const ResultSummary* summary = found.studies[0].good(run)) {
                    EXPECT_EQ(summary->objective, sound.studies[0].good(run)->objective) << at;
                }
                if (const auto result = found.studies[0].load(run)) {
                    EXPECT_EQ(result->schedule, sound.studies[0].load(run)->schedule) << at;
                }
            }
        } catch (const InputError&) {
            ++noticed;
        }
    }
    EXPECT_GT(noticed, 10);
}

TEST_F(Safety, RunsAreNotReadUntilTheyAreAskedFor) {
    const double cost = loadProject(project).studies[0].load(2)->accounts.totalCost;
    tamper("DELETE FROM result_arrays");
    const Study study = loadProject(project).studies.at(0);
    EXPECT_EQ(study.good(2)->accounts.totalCost, cost);
    EXPECT_EQ(study.load(2), nullptr);
}

TEST_F(Safety, SavingInPlaceDropsWhatWasDeletedAndKeepsTheRest) {
    ASSERT_EQ(sweep("1:40:12").status, 0);
    const size_t before = readFile(project).size();
    OpenProject opened(project, OpenProject::Access::Change);
    const OpenProject copy(project, OpenProject::Access::Copy);
    opened.removeStudy(opened.studies()[1].id);
    EXPECT_TRUE(opened.save(opened.contents().cases).empty());
    EXPECT_LT(readFile(project).size(), before * 3 / 4);
    const Project after = loadProject(project);
    ASSERT_EQ(after.studies.size(), 1U);
    EXPECT_NE(after.studies[0].load(0), nullptr);
    EXPECT_TRUE(after.cases[0].result.load()->isWhole());
    EXPECT_NE(copy.studies().at(1).load(11), nullptr);
}

TEST_F(Safety, WhatANewerRuleDislikesStillOpens) {
    Case site = sunnyDays(2);
    Study study = finished(SweepStudy{{{"renewables.PV.size", {10, 20}}}}, site);
    auto result = std::make_shared<Result>(solved(site));
    for (Case* stored : {&site, &study.cases[0], &result->inputs})
        stored->generators[0].ownership.lifetimeYears = -1;
    Study unplannable = study;
    unplannable.id = "other";
    unplannable.definition = SweepStudy{{{"renewables.PV.colour", {10, 20}}}};
    saveProject({{{site, KeptResult(result)}}, {study, unplannable}}, project);
    const Project opened = loadProject(project);
    EXPECT_TRUE(opened.cases[0].result.load()->isWhole());
    EXPECT_THAT(runMgs({"solve", project}).err, mentions({"lifetime_years"}));
    EXPECT_THAT(runMgs({"study", "resume", project, "--study", "1"}).out, mentions({"lifetime_years", "checked"}));
    EXPECT_THAT(runMgs({"study", "resume", project, "--study", "2"}).out,
                mentions({"cannot be swept", "Run 2", "checked"}));
}

TEST_F(Safety, AFailedWriteToStandardOutputIsAFailure) {
    for (const char* words : {"solve \"$1\" --json", "--version"})
        EXPECT_EQ(
            runProgram("sh", {"-c", fmt::format("\"$0\" {} > /dev/full", words), companionProgram("mgs"), file}).status,
            2);
}

} // namespace

} // namespace mgs
