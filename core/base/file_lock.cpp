#include "core/base/file_lock.h"

#include "core/base/clock.h"
#include "core/base/files.h"
#include "core/base/system.h"
#include "core/base/text.h"

#include <QLockFile>

#include <condition_variable>

namespace mgs {

namespace {

constexpr std::chrono::seconds renewalPeriod{30};
constexpr std::chrono::minutes lockLifetime{10};

/// Other hosts judge a lock by its age. If this fails, the next renewal may still come in time.
void renewLock(const std::string& name) {
    std::error_code ignored;
    std::filesystem::last_write_time(os::toPath(name), std::filesystem::file_time_type::clock::now(), ignored);
}

} // namespace

std::string FileLock::nameFor(const std::string& path) {
    return realPathOf(path) + ".lock";
}

FileLock::FileLock(const std::string& path, double patienceSeconds) {
    const std::string name = nameFor(path);
    file_ = std::make_unique<QLockFile>(QString::fromStdString(name));
    file_->setStaleLockTime(lockLifetime);
    for (const Stopwatch clock; !file_->tryLock();) {
        if (file_->error() != QLockFile::LockFailedError)
            return;
        qint64 process = 0;
        QString host;
        QString program;
        // A lock that has just been made or released names nobody.
        const bool known = file_->getLockInfo(&process, &host, &program);
        if (clock.seconds() < patienceSeconds && (!known || program == "mgs")) {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            continue;
        }
        throw BusyError(phrase("{}: it is open in another window or program{}. Close it there first, or work on a "
                               "copy. If that program is gone, delete {}, or wait {} minutes for it to expire.",
                               path,
                               known ? phrase(" ({}, process {} on {})", excerpt(program.toStdString()), process,
                                              excerpt(host.toStdString()))
                                     : "",
                               name, lockLifetime.count()));
    }
    renewer_ = std::jthread([name](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        while (
            !std::condition_variable_any().wait_for(lock, stop, renewalPeriod, [&] { return stop.stop_requested(); }))
            renewLock(name);
    });
}

FileLock::~FileLock() = default;

} // namespace mgs
