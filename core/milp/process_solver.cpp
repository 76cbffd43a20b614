#include "core/milp/process_solver.h"

#include "core/base/clock.h"
#include "core/base/files.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/milp/wire.h"

#include <cstdlib>

namespace mgs {
namespace {

/// CBC looks at its clock only now and then. This long after the limit, it is killed.
constexpr double watchdogGraceSeconds = 0.2;
/// While the child is quiet, the clock and the request to stop are looked at this often.
constexpr std::chrono::milliseconds watchPeriod{20};

std::string encode(const Matrix& matrix, const SolverJob& job) {
    wire::Writer writer;
    writer.put(wire::Request{job.gap, std::min(job.seconds, 1e8), matrix.constant, job.startFromHints ? 1 : 0,
                             job.mostNodes.value_or(-1), job.acceptsInterior ? 1 : 0});
    wire::visitArrays(matrix, [&](const auto& array) { writer.put(array); });
    return writer.finish();
}

/// Folds the whole messages at the front of `inbox` into `solution`, and returns the last one's event.
wire::Event absorb(std::string& inbox, const Matrix& matrix, Solution& solution) {
    wire::Reply reply;
    std::uint64_t length = 0;
    while (inbox.size() >= sizeof length) {
        std::memcpy(&length, inbox.data(), sizeof length);
        if (inbox.size() - sizeof length < length)
            break;
        wire::Reader reader(std::string_view(inbox).substr(sizeof length, length));
        Values values;
        reader.get(reply);
        reader.get(values);
        reader.get(solution.duals);
        if (!reader.good())
            return wire::Event::Failed;
        if (values.size() == matrix.cost.size()) {
            solution.values = std::move(values);
            solution.objective = reply.objective + matrix.constant;
        }
        solution.bound = std::min(std::max(solution.bound, reply.bound + matrix.constant), solution.objective);
        inbox.erase(0, sizeof length + length);
    }
    return reply.event;
}

std::string describeExit(const os::ChildProcess::Exit& exit) {
    return exit.bySignal ? phrase("signal {}", exit.code) : phrase("exit status {}", exit.code);
}

} // namespace

ProcessSolver::ProcessSolver(std::string program) : program_(std::move(program)) {
    const char* chosen = std::getenv("MGS_SOLVER");
    if (program_.empty())
        program_ = chosen != nullptr ? chosen : companionProgram("mgs-solver");
}

ProcessSolver::~ProcessSolver() = default;

Solution ProcessSolver::solve(const Problem& problem, const SolverJob& job) {
    const Matrix& matrix = problem.matrix();
    Solution solution;
    const auto end = [&](Ending ending, std::string failure = {}) {
        solution.ending = ending;
        solution.failure = std::move(failure);
        return std::move(solution);
    };
    if (problem.isContradictory())
        return end(Ending::Infeasible);
    if (matrix.cost.empty())
        return {Ending::Solved, matrix.constant, matrix.constant, {}, Values(matrix.rowLower.size()), {}};
    if (job.seconds <= 0 || (job.shouldStop && job.shouldStop()))
        return end(Ending::Stopped);
    try {
        if (!child_)
            child_ = std::make_unique<os::ChildProcess>(program_);
    } catch (const std::system_error& error) {
        return end(Ending::Crashed, phrase("The solver {} cannot be started ({}). Reinstall the program.", program_,
                                           error.code().message()));
    }

    const Stopwatch clock;
    child_->send(encode(matrix, job));
    std::string inbox;
    while (!(job.shouldStop && job.shouldStop()) && clock.seconds() < job.seconds + watchdogGraceSeconds) {
        const os::ChildProcess::Channel channel = child_->receive(inbox, watchPeriod);
        if (channel == os::ChildProcess::Channel::Quiet)
            continue;
        if (channel == os::ChildProcess::Channel::Closed) {
            const std::string cause = describeExit(child_->kill());
            child_.reset();
            return end(Ending::Crashed, phrase("The solver stopped unexpectedly ({}). Solve again. If nothing killed "
                                               "it, look for extremely large or small values.",
                                               cause));
        }
        switch (absorb(inbox, matrix, solution)) {
        case wire::Event::Solved: return end(Ending::Solved);
        case wire::Event::Stopped: return end(Ending::Stopped);
        case wire::Event::Infeasible: return end(Ending::Infeasible);
        case wire::Event::Failed:
            child_.reset();
            return end(Ending::Crashed, phrase("The solver gave up for numerical reasons. Look for extremely large or "
                                               "small values, and solve again."));
        case wire::Event::Progress: break;
        }
        if (job.onProgress)
            job.onProgress(solution.objective, solution.bound);
    }
    child_.reset();
    return end(Ending::Stopped);
}

} // namespace mgs
