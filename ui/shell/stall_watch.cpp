#include "ui/shell/stall_watch.h"

namespace mgs::ui {
namespace {

/// A search that closes less of its gap in each spell of patience would need minutes to halve it.
constexpr double noticeableShareOfGap = 0.03;
/// With no bound to measure by, a gain is measured against the objective, by the usual gap.
constexpr double noticeableShareOfObjective = 1e-3;
/// A pass over the horizon improves nothing until it ends, but is not stuck while it moves.
constexpr double noticeableFractionDone = 0.01;

bool hasGained(const Progress& before, const Progress& now) {
    if (std::isfinite(before.best) != std::isfinite(now.best) ||
        std::isfinite(before.bound) != std::isfinite(now.bound))
        return true;
    if (std::abs(now.fraction.value_or(0) - before.fraction.value_or(0)) >= noticeableFractionDone)
        return true;
    if (!std::isfinite(now.best))
        return false;
    // Under a ranked objective, a schedule that sheds less is better even though its objective is higher.
    const double scheduleGain = std::abs(before.best - now.best);
    if (!std::isfinite(now.bound))
        return scheduleGain > noticeableShareOfObjective * std::abs(before.best);
    return scheduleGain + (now.bound - before.bound) > noticeableShareOfGap * std::abs(before.best - before.bound);
}

} // namespace

/// A report may leave out what earlier ones gave.
void StallWatch::note(const Progress& report, double seconds) {
    if (std::isfinite(report.best))
        latest_.best = report.best;
    if (std::isfinite(report.bound))
        latest_.bound = report.bound;
    if (report.fraction)
        latest_.fraction = report.fraction;
    if (hasGained(atLastGain_, latest_)) {
        atLastGain_ = latest_;
        lastGainSeconds_ = seconds;
    }
}

bool StallWatch::hasStalled(double seconds) const {
    return std::isfinite(latest_.best) && seconds - lastGainSeconds_ >= patienceSeconds;
}

OptionalNumber StallWatch::gap() const {
    const double gap = relativeGap(latest_.best, latest_.bound);
    return std::isfinite(gap) ? OptionalNumber(gap) : std::nullopt;
}

} // namespace mgs::ui
