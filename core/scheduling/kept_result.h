#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// Where a result is stored. Both readers throw InputError for a passing hindrance, and anything else for damage.
class Shelf {
public:
    virtual ~Shelf() = default;
    /// Nothing where only the schedule can tell.
    virtual std::optional<ResultSummary> summary() const = 0;
    /// Not yet verified.
    virtual Result read() const = 0;
    /// Throws as read() would for a damaged array, at a fraction of the cost.
    virtual void inspect() const = 0;
};

/// A result that may be in memory or still in its file. Copies share it, and any thread may use it.
class KeptResult {
public:
    KeptResult() = default;
    KeptResult(std::shared_ptr<const Result> result); // NOLINT(google-explicit-constructor): stands in for one
    explicit KeptResult(std::shared_ptr<const Shelf> shelf);

    explicit operator bool() const { return state_ != nullptr; }
    bool operator==(const KeptResult&) const = default;
    const ResultSummary& summary() const;
    /// Reads it and checks it again. Null if there is none; Outcome::Unreadable, with the reason, if that fails.
    std::shared_ptr<const Result> load() const;
    /// Makes summary() say so if its stored arrays are damaged.
    void inspect() const;
    /// Null while it is only in memory.
    std::shared_ptr<const Shelf> shelf() const;
    /// Frees its memory, now that it is stored.
    void moveTo(std::shared_ptr<const Shelf> shelf) const;

private:
    struct State;
    std::shared_ptr<State> state_;
};

} // namespace mgs
