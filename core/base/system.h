#pragma once

// All that must be asked of the operating system, because neither Qt nor the standard library offers it. Each system
// has one file in core/base/system. They use no Qt, so that mgs-solver can link them.

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace mgs::os {

/// Our paths are UTF-8. Given a plain string, std::filesystem would read it in the user's code page on Windows.
inline std::filesystem::path toPath(const std::string& utf8) {
    return std::u8string(utf8.begin(), utf8.end());
}
inline std::string fromPath(const std::filesystem::path& path) {
    const std::u8string utf8 = path.generic_u8string();
    return {utf8.begin(), utf8.end()};
}

/// Returns once a file's content, or a folder's list of names, would survive a power cut.
std::error_code flushToDisk(const std::string& path);

/// Tells a file from another that later takes its name.
struct FileIdentity {
    std::uint64_t volume = 0;
    std::uint64_t number = 0;
    bool operator==(const FileIdentity&) const = default;
};
/// Zeros if there is no such file.
FileIdentity identityOf(const std::string& path);

/// Whether standard error goes to a terminal that understands ANSI escape codes.
bool standardErrorIsTerminal();

/// A running program, and a two-way channel to it. It does not get the terminal's Ctrl+C, and what it prints is thrown
/// away. Unlike QProcess it belongs to no thread, though only one may use it at a time.
class ChildProcess {
public:
    enum class Channel { Quiet, Received, Closed };
    struct Exit {
        bool bySignal = false;
        std::int64_t code = 0; ///< The signal's number, or the exit status.
    };

    /// Throws std::system_error if the program cannot be started.
    explicit ChildProcess(const std::string& program);
    /// Kills the child.
    ~ChildProcess();

    /// Never waits: the bytes leave during later calls of receive(). The child must have read all that was sent before.
    void send(std::string bytes);
    /// Appends to `inbox` what the child has written, and waits no longer than `patience` for it.
    Channel receive(std::string& inbox, std::chrono::milliseconds patience);
    /// Ends the child at once, and says how it ended, which may have been earlier. Nothing can be exchanged afterwards.
    Exit kill();

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The child's end of a ChildProcess's channel. Once one is made, this process ends when its parent does, however
/// that comes about and whatever this process is doing.
class ParentChannel {
public:
    ParentChannel();

    /// Each waits until all the bytes have passed, and returns false if the parent has gone.
    bool read(char* target, std::size_t size) const;
    bool write(std::string_view bytes) const;

private:
    std::intptr_t handle_;
};

} // namespace mgs::os
