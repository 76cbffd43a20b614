#include "core/milp/process_solver.h"

#include "core/base/clock.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/milp/wire.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

namespace mgs {
namespace {

/// CBC looks at its clock only now and then. This long after the limit, it is killed.
constexpr double watchdogGraceSeconds = 0.2;

std::string encode(const Matrix& matrix, const SolverJob& job) {
    wire::Writer writer;
    writer.put(wire::Request{job.gap, std::min(job.seconds, 1e8), matrix.constant, job.startFromHints ? 1 : 0,
                             job.mostNodes.value_or(-1)});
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

} // namespace

ProcessSolver::ProcessSolver(std::string program) : program_(std::move(program)) {
    const char* chosen = std::getenv("MGS_SOLVER");
    if (program_.empty())
        program_ = chosen != nullptr ? chosen : companionProgram("mgs-solver");
}

ProcessSolver::~ProcessSolver() {
    kill();
}

int ProcessSolver::start() {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], wire::channel);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    // In a group of its own, the child does not get the terminal's Ctrl-C, which the parent turns into a cancel.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    std::array<char*, 2> arguments{program_.data(), nullptr};
    const int error = posix_spawn(&child_, program_.c_str(), &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    ::close(ends[1]);
    socket_ = ends[0];
    if (error != 0) {
        child_ = -1;
        kill();
    }
    return error;
}

std::string ProcessSolver::kill() {
    int status = 0;
    if (child_ > 0) {
        ::kill(child_, SIGKILL);
        while (::waitpid(child_, &status, 0) < 0 && errno == EINTR) {
        }
    }
    if (socket_ >= 0)
        ::close(socket_);
    child_ = socket_ = -1;
    return WIFSIGNALED(status) ? phrase("signal {}", WTERMSIG(status)) : phrase("exit status {}", WEXITSTATUS(status));
}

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
    if (const int error = child_ < 0 ? start() : 0)
        return end(Ending::Crashed, phrase("The solver {} cannot be started ({}). Reinstall the program.", program_,
                                           std::generic_category().message(error)));

    const Stopwatch clock;
    const std::string request = encode(matrix, job);
    std::string_view unsent = request;
    std::string inbox;
    std::vector<char> block(1 << 16);
    while (!(job.shouldStop && job.shouldStop()) && clock.seconds() < job.seconds + watchdogGraceSeconds) {
        pollfd watched{socket_, static_cast<short>(unsent.empty() ? POLLIN : POLLIN | POLLOUT), 0};
        if (::poll(&watched, 1, 20) <= 0)
            continue;
        if (!unsent.empty())
            unsent.remove_prefix(
                std::max<ssize_t>(0, ::send(socket_, unsent.data(), unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT)));
        const ssize_t received = ::recv(socket_, block.data(), block.size(), MSG_DONTWAIT);
        if (received < 0 && (errno == EAGAIN || errno == EINTR))
            continue;
        if (received <= 0)
            return end(Ending::Crashed, phrase("The solver stopped unexpectedly ({}). Solve again. If nothing killed "
                                               "it, look for extremely large or small values.",
                                               kill()));
        inbox.append(block.data(), received);
        switch (absorb(inbox, matrix, solution)) {
        case wire::Event::Solved: return end(Ending::Solved);
        case wire::Event::Stopped: return end(Ending::Stopped);
        case wire::Event::Infeasible: return end(Ending::Infeasible);
        case wire::Event::Failed:
            kill();
            return end(Ending::Crashed, phrase("The solver gave up for numerical reasons. Look for extremely large or "
                                               "small values, and solve again."));
        case wire::Event::Progress: break;
        }
        if (job.onProgress)
            job.onProgress(solution.objective, solution.bound);
    }
    kill();
    return end(Ending::Stopped);
}

} // namespace mgs
