#pragma once

#include "core/base/basics.h"

#include <memory>

namespace mgs {

/// Immutable numbers that copies share, so that a case is cheap to copy for undo, solves and studies.
class SharedValues {
public:
    SharedValues() = default;
    explicit SharedValues(Values values) : values_(std::make_shared<const Values>(std::move(values))) {}

    explicit operator bool() const { return values_ != nullptr; }
    const Values& operator*() const { return *values_; }
    const Values* operator->() const { return values_.get(); }
    bool operator==(const SharedValues& other) const {
        return values_ == other.values_ || (values_ && other.values_ && *values_ == *other.values_);
    }

private:
    std::shared_ptr<const Values> values_;
};

/// A constant, one number a step, or a named profile times a scale.
struct Series {
    double constant = 0;
    SharedValues values; ///< For a profile, bindProfiles() points this at the profile's numbers.
    std::string profile;
    double scale = 1;

    Series() = default;
    Series(double number) : constant(number) {} // NOLINT(google-explicit-constructor): a number is a series
    explicit Series(Values numbers) : values(std::move(numbers)) {}
    explicit Series(std::string profileName, double factor) : profile(std::move(profileName)), scale(factor) {}

    double at(int step) const { return values ? (*values)[step] * scale : constant; }
    double peak() const { return values ? maxOf(*values) * scale : constant; }
    bool isConstant() const { return !values && profile.empty(); }
    /// Whether at() may be called for every step of a horizon this long.
    bool covers(int steps) const { return isConstant() || (values && countOf(*values) == steps); }

    Values expand(int steps) const {
        Values numbers(steps);
        for (int step = 0; step < steps; ++step)
            numbers[step] = at(step);
        return numbers;
    }

    bool operator==(const Series& other) const {
        if (!profile.empty() || !other.profile.empty())
            return profile == other.profile && scale == other.scale;
        return values == other.values && (values || constant == other.constant);
    }
};

} // namespace mgs
