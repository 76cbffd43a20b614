// core/base/system.h for Windows. docs/building.md says how far it has been tried.

#include "core/base/system.h"

#include <io.h>
#include <windows.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <vector>

namespace mgs::os {
namespace {

constexpr DWORD blockBytes = 1 << 16;
constexpr DWORD shareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr UINT killedStatus = 1;

using Handle = std::unique_ptr<void, decltype([](HANDLE handle) { CloseHandle(handle); })>;

std::error_code lastError() {
    return {static_cast<int>(GetLastError()), std::system_category()};
}

void require(bool succeeded) {
    if (!succeeded)
        throw std::system_error(lastError());
}

Handle owned(HANDLE handle) {
    require(handle != nullptr && handle != INVALID_HANDLE_VALUE);
    return Handle(handle);
}

/// Empty if it cannot be opened. The flag lets folders be opened too.
Handle openExisting(const std::string& path, DWORD access) {
    const HANDLE file = CreateFileW(toPath(path).c_str(), access, shareAll, nullptr, OPEN_EXISTING,
                                    FILE_FLAG_BACKUP_SEMANTICS, nullptr);
    return Handle(file == INVALID_HANDLE_VALUE ? nullptr : file);
}

Handle openForChild(const std::wstring& name) {
    SECURITY_ATTRIBUTES inheritable{sizeof inheritable, nullptr, TRUE};
    return owned(
        CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, shareAll, &inheritable, OPEN_EXISTING, 0, nullptr));
}

DWORD oneBlockOf(std::size_t size) {
    return static_cast<DWORD>(std::min<std::size_t>(size, blockBytes));
}

/// Windows kills the processes of such a job when its last handle closes, as it does when this process ends.
Handle makeJobThatEndsWithUs() {
    Handle job = owned(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    require(SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits));
    return job;
}

/// The channel becomes the child's standard input. The child inherits only the handles that are listed: if it got the
/// channel of one that another thread is starting, that channel would not close when its own child died.
Handle spawn(const std::string& program, HANDLE childEnd) {
    const Handle nowhere = openForChild(L"NUL");
    std::array<HANDLE, 2> inherited{childEnd, nowhere.get()};
    SIZE_T listBytes = 0;
    InitializeProcThreadAttributeList(nullptr, 1, 0, &listBytes);
    std::vector<char> list(listBytes);
    STARTUPINFOEXW startup{};
    startup.StartupInfo.cb = sizeof startup;
    startup.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
    startup.StartupInfo.hStdInput = childEnd;
    startup.StartupInfo.hStdOutput = startup.StartupInfo.hStdError = nowhere.get();
    startup.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(list.data());
    require(InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &listBytes));
    const std::unique_ptr<_PROC_THREAD_ATTRIBUTE_LIST, decltype(&DeleteProcThreadAttributeList)> listOwner(
        startup.lpAttributeList, DeleteProcThreadAttributeList);
    require(UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, inherited.data(),
                                      sizeof inherited, nullptr, nullptr));
    // With no console, the child gets no Ctrl+C and opens no window.
    PROCESS_INFORMATION started{};
    require(CreateProcessW(toPath(program).make_preferred().c_str(), nullptr, nullptr, nullptr, TRUE,
                           DETACHED_PROCESS | EXTENDED_STARTUPINFO_PRESENT, nullptr, nullptr, &startup.StartupInfo,
                           &started));
    CloseHandle(started.hThread);
    return Handle(started.hProcess);
}

/// A read or a write that goes on in the background. Its event is set when it ends.
struct Transfer {
    Handle event = owned(CreateEventW(nullptr, TRUE, FALSE, nullptr));
    OVERLAPPED overlapped{};
    bool underWay = false;

    OVERLAPPED* prepare() {
        overlapped = {};
        overlapped.hEvent = event.get();
        return &overlapped;
    }
    /// Takes what ReadFile or WriteFile returned.
    void noteStart(BOOL doneAtOnce) { underWay = doneAtOnce || GetLastError() == ERROR_IO_PENDING; }
    bool hasEnded() const { return underWay && WaitForSingleObject(event.get(), 0) == WAIT_OBJECT_0; }
    /// Waits for the end, and returns the number of bytes that passed.
    DWORD finish(HANDLE pipe) {
        DWORD count = 0;
        if (underWay)
            GetOverlappedResult(pipe, &overlapped, &count, TRUE);
        underWay = false;
        return count;
    }
};

} // namespace

std::error_code flushToDisk(const std::string& path) {
    const Handle file = openExisting(path, GENERIC_WRITE);
    return file && FlushFileBuffers(file.get()) ? std::error_code() : lastError();
}

FileIdentity identityOf(const std::string& path) {
    const Handle file = openExisting(path, FILE_READ_ATTRIBUTES);
    BY_HANDLE_FILE_INFORMATION facts{};
    if (!file || !GetFileInformationByHandle(file.get(), &facts))
        return {};
    return {facts.dwVolumeSerialNumber, std::uint64_t{facts.nFileIndexHigh} << 32 | facts.nFileIndexLow};
}

bool standardErrorIsTerminal() {
    const HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) && SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

struct ChildProcess::State {
    Handle job = makeJobThatEndsWithUs();
    Handle pipe;
    Handle child;
    Transfer reading;
    Transfer writing;
    std::string outbox;
    std::string_view unsent; ///< The tail of `outbox`, with the block that is being written.
    std::array<char, blockBytes> block;
};

/// The pipe has a name because an anonymous one goes only one way, and cannot be waited on with a time limit.
ChildProcess::ChildProcess(const std::string& program) : state_(std::make_unique<State>()) {
    static std::atomic<unsigned> pipesMade = 0;
    const std::wstring name =
        LR"(\\.\pipe\microgrid-studio-)" + std::to_wstring(GetCurrentProcessId()) + L"-" + std::to_wstring(++pipesMade);
    state_->pipe =
        owned(CreateNamedPipeW(name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
                               PIPE_TYPE_BYTE | PIPE_REJECT_REMOTE_CLIENTS, 1, blockBytes, blockBytes, 0, nullptr));
    state_->child = spawn(program, openForChild(name).get());
    // Until it is in the job the child has no work, so it leaves of its own accord if the pipe closes.
    require(AssignProcessToJobObject(state_->job.get(), state_->child.get()));
}

ChildProcess::~ChildProcess() {
    kill();
    // Windows may use the buffers until the transfers have ended.
    CancelIoEx(state_->pipe.get(), nullptr);
    state_->reading.finish(state_->pipe.get());
    state_->writing.finish(state_->pipe.get());
}

void ChildProcess::send(std::string bytes) {
    state_->writing.finish(state_->pipe.get());
    state_->outbox = std::move(bytes);
    state_->unsent = state_->outbox;
}

ChildProcess::Channel ChildProcess::receive(std::string& inbox, std::chrono::milliseconds patience) {
    const HANDLE pipe = state_->pipe.get();
    Transfer& reading = state_->reading;
    Transfer& writing = state_->writing;
    std::string_view& unsent = state_->unsent;
    if (!writing.underWay && !unsent.empty())
        writing.noteStart(WriteFile(pipe, unsent.data(), oneBlockOf(unsent.size()), nullptr, writing.prepare()));
    if (!reading.underWay)
        reading.noteStart(ReadFile(pipe, state_->block.data(), blockBytes, nullptr, reading.prepare()));
    if (!reading.underWay)
        return Channel::Closed;
    const std::array<HANDLE, 2> events{reading.event.get(), writing.event.get()};
    WaitForMultipleObjects(writing.underWay ? 2 : 1, events.data(), FALSE, static_cast<DWORD>(patience.count()));
    if (writing.hasEnded())
        unsent.remove_prefix(writing.finish(pipe));
    if (!reading.hasEnded())
        return Channel::Quiet;
    const DWORD received = reading.finish(pipe);
    inbox.append(state_->block.data(), received);
    return received > 0 ? Channel::Received : Channel::Closed;
}

ChildProcess::Exit ChildProcess::kill() {
    TerminateProcess(state_->child.get(), killedStatus);
    WaitForSingleObject(state_->child.get(), INFINITE);
    DWORD status = killedStatus;
    GetExitCodeProcess(state_->child.get(), &status);
    return {false, status};
}

/// The channel is moved off standard input, so that no library reads from it. The parent's job ends this process.
ParentChannel::ParentChannel() : handle_(_get_osfhandle(_dup(_fileno(stdin)))) {
    std::freopen("NUL", "r", stdin);
}

bool ParentChannel::read(char* target, std::size_t size) const {
    for (std::size_t done = 0; done < size;) {
        DWORD count = 0;
        if (!ReadFile(reinterpret_cast<HANDLE>(handle_), target + done, oneBlockOf(size - done), &count, nullptr))
            return false;
        done += count;
    }
    return true;
}

bool ParentChannel::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        DWORD count = 0;
        if (!WriteFile(reinterpret_cast<HANDLE>(handle_), bytes.data(), oneBlockOf(bytes.size()), &count, nullptr))
            return false;
        bytes.remove_prefix(count);
    }
    return true;
}

} // namespace mgs::os
