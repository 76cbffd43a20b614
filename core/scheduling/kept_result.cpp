#include "core/scheduling/kept_result.h"

#include "core/base/text.h"

#include <list>
#include <mutex>

namespace mgs {

struct KeptResult::State {
    std::recursive_mutex mutex;
    std::shared_ptr<const Shelf> shelf;
    std::shared_ptr<const Result> held;
    std::weak_ptr<const Result> loaded;
    std::list<ResultSummary> summaries; ///< The last is current. Callers may still refer to earlier ones.
    bool isBriefFinal = false;

    void note(ResultSummary summary, bool final = true) {
        summary.accounts.costByStep = Values();
        summaries.push_back(std::move(summary));
        isBriefFinal = final;
    }

    /// Returns the failure as a result, or null if `read` went through.
    std::shared_ptr<const Result> attempt(const std::function<void()>& read) {
        const auto failure = std::make_shared<Result>();
        failure->outcome = Outcome::Unreadable;
        try {
            read();
            return nullptr;
        } catch (const InputError& hindrance) {
            failure->solverIssues = {{Severity::Error, hindrance.what()}};
            if (!isBriefFinal)
                note(*failure, false);
        } catch (const std::exception& damage) {
            failure->solverIssues = {
                {Severity::Error, phrase("It is damaged in the project file ({}). Solve it again, or resume its study.",
                                         excerpt(damage.what()))}};
            note(*failure);
            held = failure;
            shelf.reset();
        }
        return failure;
    }
};

KeptResult::KeptResult(std::shared_ptr<const Result> result) {
    if (!result)
        return;
    state_ = std::make_shared<State>();
    state_->note(*result);
    state_->held = std::move(result);
}

KeptResult::KeptResult(std::shared_ptr<const Shelf> shelf) : state_(std::make_shared<State>()) {
    state_->shelf = std::move(shelf);
}

const ResultSummary& KeptResult::summary() const {
    const std::lock_guard lock(state_->mutex);
    if (!state_->isBriefFinal)
        state_->attempt([&] {
            if (std::optional<ResultSummary> stored = state_->shelf->summary())
                state_->note(std::move(*stored));
            else
                load();
        });
    return state_->summaries.back();
}

std::shared_ptr<const Result> KeptResult::load() const {
    if (!state_)
        return nullptr;
    const std::lock_guard lock(state_->mutex);
    if (auto known = state_->held ? state_->held : state_->loaded.lock())
        return known;
    const auto result = std::make_shared<Result>();
    if (auto failure = state_->attempt([&] { verify(*result = state_->shelf->read()); }))
        return failure;
    if (!state_->isBriefFinal || state_->summaries.back().outcome != result->outcome)
        state_->note(*result);
    state_->loaded = result;
    return result;
}

void KeptResult::inspect() const {
    const std::lock_guard lock(state_->mutex);
    if (const auto stored = state_->shelf)
        state_->attempt([&] { stored->inspect(); });
}

std::shared_ptr<const Shelf> KeptResult::shelf() const {
    const std::lock_guard lock(state_->mutex);
    return state_->shelf;
}

void KeptResult::moveTo(std::shared_ptr<const Shelf> shelf) const {
    const std::lock_guard lock(state_->mutex);
    state_->shelf = std::move(shelf);
    if (state_->held)
        state_->loaded = std::exchange(state_->held, nullptr);
}

} // namespace mgs
