#include "core/base/clock.h"
#include "core/base/files.h"
#include "core/milp/process_solver.h"
#include "tests/support/support.h"

#include <csignal>

namespace mgs {
namespace {

/// A solver that notes its process id, and then neither reads nor answers for ten minutes.
class HungSolver : public testing::Test {
protected:
    void SetUp() override { problem.minimise(problem.addColumn({"x"}, 1, 2)); }

    bool hasStarted() const { return firstBytesOf(idFile, 20).ends_with('\n'); }
    bool isRunning() const { return hasStarted() && ::kill(std::stoi(readFile(idFile)), 0) == 0; }

    Scratch scratch;
    std::string idFile = scratch.path("id");
    ProcessSolver solver{scratch.writeScript("solver", "echo $$ > '" + idFile + "'; exec sleep 600")};
    Problem problem;
};

TEST_F(HungSolver, IsKilledByTheWatchdog) {
    const Stopwatch clock;
    EXPECT_EQ(solver.solve(problem, {.seconds = 0.2}).ending, Ending::Stopped);
    EXPECT_LT(clock.seconds(), 30);
    EXPECT_FALSE(isRunning());
}

TEST_F(HungSolver, IsKilledByACancel) {
    const Stopwatch clock;
    EXPECT_EQ(solver.solve(problem, {.shouldStop = [&] { return hasStarted(); }}).ending, Ending::Stopped);
    EXPECT_LT(clock.seconds(), 30);
    EXPECT_FALSE(isRunning());
}

} // namespace
} // namespace mgs
