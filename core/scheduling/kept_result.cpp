#include "core/scheduling/kept_result.h"

#include "core/base/text.h"

#include <list>
#include <mutex>

namespace mgs {

struct KeptResult::State {
    std::recursive_mutex mutex;
    std::shared_ptr<const Shelf> shelf;
    std::shared_ptr<const Result> held; ///< Keeps it in memory while it has no shelf to be read from.
    std::weak_ptr<const Result> loaded; ///< Spares a second reading while some caller still has the first.
    std::list<ResultSummary> summaries; ///< The last is current. Callers may still refer to earlier ones.
    bool isSummaryFinal = false;        ///< False while there is none, or it only tells of a passing hindrance.

    void setSummary(ResultSummary summary, bool isFinal = true) {
        summary.accounts.costByStep = Values();
        summaries.push_back(std::move(summary));
        isSummaryFinal = isFinal;
    }

    /// Returns the failure as a result, or null if `read` went through. After a passing hindrance the shelf is tried
    /// again next time. After damage, the failure takes the result's place for good.
    std::shared_ptr<const Result> tryReading(const std::function<void()>& read) {
        const auto failure = std::make_shared<Result>();
        failure->outcome = Outcome::Unreadable;
        try {
            read();
            return nullptr;
        } catch (const InputError& hindrance) {
            failure->solverIssues = {{Severity::Error, hindrance.what()}};
            if (!isSummaryFinal)
                setSummary(*failure, false);
        } catch (const std::exception& damage) {
            failure->solverIssues = {
                {Severity::Error, phrase("It is damaged in the project file ({}). Solve it again, or resume its study.",
                                         excerpt(damage.what()))}};
            setSummary(*failure);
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
    state_->setSummary(*result);
    state_->held = std::move(result);
}

KeptResult::KeptResult(std::shared_ptr<const Shelf> shelf) : state_(std::make_shared<State>()) {
    state_->shelf = std::move(shelf);
}

const ResultSummary& KeptResult::summary() const {
    const std::lock_guard lock(state_->mutex);
    if (!state_->isSummaryFinal)
        state_->tryReading([&] {
            if (std::optional<ResultSummary> stored = state_->shelf->summary())
                state_->setSummary(std::move(*stored));
            else
                load();
        });
    return state_->summaries.back();
}

std::shared_ptr<const Result> KeptResult::load() const {
    if (!state_)
        return nullptr;
    const std::lock_guard lock(state_->mutex);
    if (state_->held)
        return state_->held;
    if (auto stillInUse = state_->loaded.lock())
        return stillInUse;

    const auto result = std::make_shared<Result>();
    const auto readAndVerify = [&] {
        *result = state_->shelf->read();
        verify(*result);
    };
    if (auto failure = state_->tryReading(readAndVerify))
        return failure;
    // The check may reject a schedule that its stored summary calls valid.
    if (!state_->isSummaryFinal || state_->summaries.back().outcome != result->outcome)
        state_->setSummary(*result);
    state_->loaded = result;
    return result;
}

void KeptResult::inspect() const {
    const std::lock_guard lock(state_->mutex);
    if (const auto stored = state_->shelf)
        state_->tryReading([&] { stored->inspect(); });
}

std::shared_ptr<const Shelf> KeptResult::shelf() const {
    const std::lock_guard lock(state_->mutex);
    return state_->shelf;
}

void KeptResult::moveTo(std::shared_ptr<const Shelf> shelf) const {
    const std::lock_guard lock(state_->mutex);
    state_->shelf = std::move(shelf);
    if (state_->held) {
        state_->loaded = state_->held;
        state_->held.reset();
    }
}

} // namespace mgs
