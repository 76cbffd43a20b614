// core/base/system.h for Linux.

#include "core/base/system.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

namespace mgs::os {
namespace {

/// The child's end of the channel. It is not standard output, on which a library such as CBC may print.
constexpr int channelDescriptor = 3;
constexpr std::size_t blockBytes = 1 << 16;

std::error_code lastError() {
    return {errno, std::generic_category()};
}

/// Returns 0 or an error number.
int spawn(std::string program, int childEnd, pid_t& child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, childEnd, channelDescriptor);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    // The terminal sends Ctrl+C to a whole process group, so the child gets a group of its own.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    std::array<char*, 2> arguments{program.data(), nullptr};
    const int error = posix_spawn(&child, program.c_str(), &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/// However the parent ends, its end of the socket closes. poll() reports that even when asked for no event.
void exitWhenChannelCloses() {
    pollfd watched{channelDescriptor, 0, 0};
    while (::poll(&watched, 1, -1) <= 0) {
    }
    ::_exit(0);
}

} // namespace

std::error_code flushToDisk(const std::string& path) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return lastError();
    const std::error_code error = ::fsync(descriptor) == 0 ? std::error_code() : lastError();
    ::close(descriptor);
    return error;
}

FileIdentity identityOf(const std::string& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 ? FileIdentity{status.st_dev, status.st_ino} : FileIdentity{};
}

bool standardErrorIsTerminal() {
    return ::isatty(STDERR_FILENO) != 0;
}

struct ChildProcess::State {
    pid_t child = -1;
    int socket = -1;
    std::string outbox;
    std::string_view unsent; ///< The tail of `outbox`.
    std::array<char, blockBytes> block;
};

ChildProcess::ChildProcess(const std::string& program) : state_(std::make_unique<State>()) {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw std::system_error(lastError());
    const auto [parentEnd, childEnd] = ends;
    const int error = spawn(program, childEnd, state_->child);
    ::close(childEnd);
    if (error != 0) {
        ::close(parentEnd);
        throw std::system_error(error, std::generic_category());
    }
    state_->socket = parentEnd;
}

ChildProcess::~ChildProcess() {
    kill();
    ::close(state_->socket);
}

void ChildProcess::send(std::string bytes) {
    state_->outbox = std::move(bytes);
    state_->unsent = state_->outbox;
}

ChildProcess::Channel ChildProcess::receive(std::string& inbox, std::chrono::milliseconds patience) {
    std::string_view& unsent = state_->unsent;
    pollfd watched{state_->socket, static_cast<short>(unsent.empty() ? POLLIN : POLLIN | POLLOUT), 0};
    if (::poll(&watched, 1, static_cast<int>(patience.count())) <= 0)
        return Channel::Quiet;
    if (!unsent.empty()) {
        const ssize_t sent = ::send(state_->socket, unsent.data(), unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        unsent.remove_prefix(sent > 0 ? sent : 0);
    }
    const ssize_t received = ::recv(state_->socket, state_->block.data(), blockBytes, MSG_DONTWAIT);
    if (received < 0 && (errno == EAGAIN || errno == EINTR))
        return Channel::Quiet;
    if (received <= 0)
        return Channel::Closed;
    inbox.append(state_->block.data(), received);
    return Channel::Received;
}

ChildProcess::Exit ChildProcess::kill() {
    int status = 0;
    if (state_->child > 0) {
        ::kill(state_->child, SIGKILL);
        while (::waitpid(state_->child, &status, 0) < 0 && errno == EINTR) {
        }
        state_->child = -1;
    }
    return WIFSIGNALED(status) ? Exit{true, WTERMSIG(status)} : Exit{false, WEXITSTATUS(status)};
}

ParentChannel::ParentChannel() : handle_(channelDescriptor) {
    std::thread(exitWhenChannelCloses).detach();
}

bool ParentChannel::read(char* target, std::size_t size) const {
    for (std::size_t done = 0; done < size;) {
        const ssize_t count = ::read(static_cast<int>(handle_), target + done, size - done);
        if (count <= 0)
            return false;
        done += count;
    }
    return true;
}

bool ParentChannel::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = ::write(static_cast<int>(handle_), bytes.data(), bytes.size());
        if (count <= 0)
            return false;
        bytes.remove_prefix(count);
    }
    return true;
}

} // namespace mgs::os
