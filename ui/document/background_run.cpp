#include "ui/document/background_run.h"

namespace mgs::ui {

void BackgroundRun::start(std::function<void(const SolveOptions&)> work,
                          std::function<void(const Progress&)> onProgress,
                          std::function<void(const std::string&)> onEnd) {
    abandon();
    cancelled_ = false;
    replacePendingProgress(std::nullopt);
    SolveOptions options;
    options.shouldStop = [this] { return cancelled_.load(); };
    options.onProgress = [this, onProgress = std::move(onProgress)](const Progress& progress) {
        // A newer report replaces one that waits to be shown, so the window never falls behind or misses the last.
        if (replacePendingProgress(progress))
            return;
        post([this, onProgress] {
            if (const std::optional<Progress> latest = replacePendingProgress(std::nullopt))
                onProgress(*latest);
        });
    };
    worker_ = std::thread([this, options, work = std::move(work), onEnd = std::move(onEnd)] {
        std::string error;
        try {
            work(options);
        } catch (const std::exception& thrown) {
            error = thrown.what();
        }
        post([this, onEnd, error] {
            worker_.join();
            onEnd(error);
        });
    });
}

std::optional<Progress> BackgroundRun::replacePendingProgress(const std::optional<Progress>& progress) {
    const std::lock_guard lock(progressMutex_);
    return std::exchange(pendingProgress_, progress);
}

void BackgroundRun::post(std::function<void()> action) {
    QMetaObject::invokeMethod(
        this,
        [this, generation = generation_.load(), action = std::move(action)] {
            if (generation == generation_)
                action();
        },
        Qt::QueuedConnection);
}

void BackgroundRun::abandon() {
    cancel();
    if (worker_.joinable())
        worker_.join();
    ++generation_;
}

} // namespace mgs::ui
