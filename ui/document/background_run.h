#pragma once

#include "core/scheduling/solve.h"

#include <QObject>

#include <atomic>
#include <mutex>
#include <thread>

namespace mgs::ui {

/// One job at a time on a worker thread. Its callbacks run on the thread that owns this object.
class BackgroundRun : public QObject {
public:
    ~BackgroundRun() override { abandon(); }

    /// `work` gets options wired to cancel() and to `onProgress`. `onEnd` gets the message of anything it threw.
    void start(std::function<void(const SolveOptions&)> work, std::function<void(const Progress&)> onProgress,
               std::function<void(const std::string& error)> onEnd);
    /// From the worker: runs `action` on the owner's thread, unless the job has been abandoned by then.
    void post(std::function<void()> action);

    bool isRunning() const { return worker_.joinable(); }
    void cancel() { cancelled_ = true; }
    /// Cancels, waits, and drops whatever the job has posted.
    void abandon();

private:
    /// Returns the report that was waiting, if any.
    std::optional<Progress> replacePendingProgress(const std::optional<Progress>& progress);

    std::thread worker_;
    std::atomic<bool> cancelled_ = false;
    std::mutex progressMutex_;
    std::optional<Progress> pendingProgress_;
    std::atomic<int> generation_ = 0;
};

} // namespace mgs::ui
