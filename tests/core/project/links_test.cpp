#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/project/open_project.h"
#include "tests/support/support.h"

#include <SQLiteCpp/SQLiteCpp.h>

#include <filesystem>
#include <fstream>

namespace mgs {
namespace {

/// A project in a folder of its own, a symbolic link to it, and a link to that link.
class Links : public testing::Test {
protected:
    void SetUp() override {
        makeFolder(scratch.path("store"));
        saveProject({{{oldCase}}}, target);
        std::filesystem::create_symlink("store/real.mgs", link);
        std::filesystem::create_symlink(link, chain);
    }

    /// Leaves the target as a crash in the middle of a save does: half changed, with the journal that undoes it.
    void crashWhileSaving() const {
        std::map<std::string, std::string> onDisk;
        {
            SQLite::Database database(target, SQLite::OPEN_READWRITE);
            // With so small a cache, SQLite writes to the file before the commit.
            database.exec("PRAGMA cache_size = 1; BEGIN; DELETE FROM field_values; DELETE FROM project_cases; "
                          "UPDATE arrays SET numbers = zeroblob(200000)");
            onDisk = {{target, readFile(target)}, {journal, readFile(journal)}};
        }
        ASSERT_NE(onDisk[target], readFile(target));
        for (const auto& [path, bytes] : onDisk)
            std::ofstream(path, std::ios::binary) << bytes;
    }

    static Case caseIn(const std::string& path) { return loadProject(path).cases.at(0).inputs; }

    Scratch scratch;
    Case oldCase = sunnyDays(2);
    Case newCase = sunnyDays(3);
    std::string newFile = scratch.write("new.json", caseToJson(newCase));
    std::string target = scratch.path("store/real.mgs");
    std::string journal = target + "-journal";
    std::string backup = target + ".bak";
    std::string link = scratch.path("link.mgs");
    std::string chain = scratch.path("chain.mgs");
};

TEST_F(Links, OverwritingAfterACrashLeavesTheNewFileAndTheBackupWhole) {
    for (const std::string& path : {target, link, chain}) {
        SCOPED_TRACE(path);
        crashWhileSaving();
        ASSERT_EQ(runMgs({"convert", newFile, path}).status, 0);
        EXPECT_FALSE(fileExists(journal));
        EXPECT_EQ(caseToJson(caseIn(path)), caseToJson(newCase));
        EXPECT_EQ(caseIn(backup), oldCase);
        std::filesystem::rename(backup, target);
    }
    EXPECT_TRUE(std::filesystem::is_symlink(link) && std::filesystem::is_symlink(chain));
}

TEST_F(Links, AnExportOverACrashedProjectKeepsAWholeBackup) {
    for (const std::string& path : {target, chain}) {
        SCOPED_TRACE(path);
        crashWhileSaving();
        ASSERT_EQ(runMgs({"solve", newFile, "--mps", path}).status, 0);
        EXPECT_FALSE(fileExists(journal));
        EXPECT_EQ(caseIn(backup), oldCase);
        std::filesystem::rename(backup, target);
    }
}

TEST_F(Links, ADanglingLinkStaysALinkAndTheJournalOfItsLostFileIsDropped) {
    crashWhileSaving();
    std::filesystem::remove(target);
    ASSERT_EQ(runMgs({"convert", newFile, chain}).status, 0);
    EXPECT_TRUE(std::filesystem::is_symlink(chain));
    EXPECT_FALSE(fileExists(journal));
    EXPECT_EQ(caseToJson(caseIn(target)), caseToJson(newCase));
}

TEST_F(Links, AFileThatOnlyHasAJournalsNameIsLeftAlone) {
    const std::string diary = scratch.write("new.json-journal", "notes");
    writeFile(newFile, "{}");
    EXPECT_TRUE(fileExists(diary));
}

TEST_F(Links, EveryNameOfAFileHasOneLockEvenBeforeTheFileExists) {
    std::filesystem::create_directory_symlink("store", scratch.path("shortcut"));
    const FileLock lock(chain);
    for (const bool exists : {true, false}) {
        if (!exists)
            std::filesystem::remove(target);
        for (const std::string& path : {target, link, chain, scratch.path("shortcut/real.mgs")})
            EXPECT_THAT(errorOf([&] { const FileLock second(path); }), mentions({"real.mgs.lock"})) << path;
    }
}

TEST_F(Links, AnOpenProjectKeepsToItsFileWhenTheLinkIsPointedElsewhere) {
    OpenProject opened(link, OpenProject::Access::Change);
    const std::string other = scratch.path("other.mgs");
    saveProject({{{oldCase}}}, other);
    std::filesystem::remove(link);
    std::filesystem::create_symlink(other, link);
    opened.save({{newCase}});
    EXPECT_EQ(caseIn(target), newCase);
    EXPECT_EQ(caseIn(other), oldCase);
}

/// The studio's autosave records this path, and a recovery may start in another working folder.
TEST_F(Links, AnOpenProjectKnowsItsRealPath) {
    const std::string relative = std::filesystem::path(chain).lexically_relative(std::filesystem::current_path());
    EXPECT_EQ(OpenProject(relative, OpenProject::Access::Change).path(), std::filesystem::canonical(target));
}

TEST_F(Links, ALinkThatLeadsNowhereWritableIsRefused) {
    const std::string loop = scratch.path("loop.mgs");
    const std::string lost = scratch.path("lost.mgs");
    std::filesystem::create_symlink(loop, loop);
    std::filesystem::create_symlink("unmounted/p.mgs", lost);
    EXPECT_THAT(errorOf([&] { saveProject({{{newCase}}}, loop); }), mentions({"loop.mgs", "loop of symbolic links"}));
    EXPECT_THAT(errorOf([&] { saveProject({{{newCase}}}, lost); }), mentions({"lost.mgs", "folder does not exist"}));
    EXPECT_TRUE(std::filesystem::is_symlink(loop) && std::filesystem::is_symlink(lost));
}

} // namespace
} // namespace mgs
