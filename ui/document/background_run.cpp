#include "ui/document/background_run.h"

namespace mgs::ui {

void BackgroundRun::start(std::function<void(const SolveOptions&)> work,
                          std::function<void(const Progress&)> onProgress,
                          std::function<void(const std::string&)> onEnd) {
    abandon();
    cancelled_ = progressPending_ = false;
    SolveOptions options;
    options.shouldStop = [this] { return cancelled_.load(); };
    options.onProgress = [this, onProgress = std::move(onProgress)](const Progress& progress) {
        // While one report waits to be shown, newer ones are dropped, so the window never falls behind.
        if (progressPending_.exchange(true))
            return;
        post([this, onProgress, progress] {
            progressPending_ = false;
            onProgress(progress);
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
