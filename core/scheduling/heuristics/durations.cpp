// A status is a row of stretches: runs, in which the unit is on, and rests, in which it is off.

#include "core/scheduling/heuristics/durations.h"

#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// In the nearest status, one step that is wanted on outweighs this many of running that nobody wants.
constexpr double worthOfWantedStep = 100;

/// Whether a stretch in one state may cover the steps from `begin` up to `end`. Time owed from before the first step
/// is already among the forced steps.
bool allowsStretch(const UnitRules& rules, bool on, int begin, int end) {
    const bool continuesInitial = begin == 0 && on == rules.initiallyOn;
    if (on)
        return rules.allowsRun(continuesInitial ? -1 : begin, end - 1);
    return continuesInitial || end == rules.steps || end - begin >= rules.minDown;
}

bool forbidsState(const UnitRules& rules, bool on, int step) {
    return on ? rules.forcedOff[step] : rules.forcedOn[step];
}

/// Single-unit commitment, by dynamic programming over stretches. With G(end, state) the most that is gained by a
/// status whose last stretch is in that state and ends there,
///
///     G(end, state) = the greatest, over allowed beginnings, of G(begin, other state) + the stretch's own gain
///
/// A rest pays for the stop that begins it, and for the start that ends it, whose cost depends on the rest's length.
class StretchProgramme {
public:
    StretchProgramme(const Generator& unit, const Time& time, const Values& gainWhenOn, double switchingWeight)
        : commitment_(unit.commitment), rules_(unit, time), stepHours_(time.stepHours()), gainWhenOn_(gainWhenOn),
          switchingWeight_(switchingWeight), runs_(rules_.steps + 1), rests_(rules_.steps + 1) {}

    Values run() {
        for (int begin = 0; begin < rules_.steps; ++begin) {
            tryRestsFrom(begin);
            tryRunsFrom(begin);
        }
        return traceBack();
    }

private:
    /// The best stretch that ends at some step, and G there.
    struct Stretch {
        double gain = -infinity;
        int begin = 0;
    };

    double initialHoursOff() const { return commitment_.initialHours.value_or(infinity); }
    double startCost(double hoursOff) const { return switchingWeight_ * startCostAfter(commitment_, hoursOff); }

    void offer(bool on, int begin, int end, double gain) {
        Stretch& best = on ? runs_[end] : rests_[end];
        if (gain > best.gain && allowsStretch(rules_, on, begin, end))
            best = {gain, begin};
    }

    void tryRestsFrom(int begin) {
        const bool continuesInitial = begin == 0 && !rules_.initiallyOn;
        double gain = begin == 0 ? 0 : runs_[begin].gain;
        if (!continuesInitial)
            gain -= switchingWeight_ * commitment_.stopCost;
        if (!std::isfinite(gain))
            return;
        for (int end = begin + 1; end <= rules_.steps; ++end) {
            if (rules_.forcedOn[end - 1])
                return;
            const double hoursOff = (end - begin) * stepHours_ + (continuesInitial ? initialHoursOff() : 0);
            const bool endsInStart = end < rules_.steps;
            offer(false, begin, end, endsInStart ? gain - startCost(hoursOff) : gain);
        }
    }

    void tryRunsFrom(int begin) {
        double gain = begin == 0 ? 0 : rests_[begin].gain;
        if (begin == 0 && !rules_.initiallyOn)
            gain -= startCost(initialHoursOff());
        for (int end = begin + 1; end <= rules_.steps; ++end) {
            if (!std::isfinite(gain) || rules_.forcedOff[end - 1])
                return;
            gain += gainWhenOn_[end - 1];
            offer(true, begin, end, gain);
        }
    }

    Values traceBack() const {
        Values status(rules_.steps);
        bool on = runs_.back().gain > rests_.back().gain;
        int end = rules_.steps;
        while (end > 0) {
            const Stretch& stretch = on ? runs_[end] : rests_[end];
            if (!std::isfinite(stretch.gain))
                break;
            std::fill(status.begin() + stretch.begin, status.begin() + end, on ? 1 : 0);
            end = stretch.begin;
            on = !on;
        }
        return status;
    }

    const Commitment& commitment_;
    const UnitRules rules_;
    const double stepHours_;
    const Values& gainWhenOn_;
    const double switchingWeight_;
    std::vector<Stretch> runs_, rests_; ///< By the step at which they end.
};

} // namespace

Values bestStatus(const Generator& unit, const Time& time, const Values& gainWhenOn, double switchingWeight) {
    return StretchProgramme(unit, time, gainWhenOn, switchingWeight).run();
}

Values nearestStatus(const Generator& unit, const Time& time, const Values& wanted) {
    Values gainWhenOn;
    gainWhenOn.reserve(wanted.size());
    for (const double status : wanted)
        gainWhenOn.push_back(status > thresholds::statusOn ? worthOfWantedStep : -1);
    return bestStatus(unit, time, gainWhenOn, 0);
}

int durationFaults(const UnitRules& rules, const Values& status) {
    int faults = 0;
    int begin = 0;
    while (begin < rules.steps) {
        const bool on = status[begin] > thresholds::statusOn;
        int end = begin + 1;
        while (end < rules.steps && status[end] == status[begin])
            ++end;
        if (!allowsStretch(rules, on, begin, end))
            ++faults;
        for (int step = begin; step < end; ++step)
            if (forbidsState(rules, on, step))
                ++faults;
        begin = end;
    }
    return faults;
}

Values wholeStatus(const Generator& unit, const Time& time, Values fractions, double threshold) {
    Values rounded = std::move(fractions);
    for (double& on : rounded)
        on = on > threshold ? 1 : 0;
    if (durationFaults(UnitRules(unit, time), rounded) > 0)
        return nearestStatus(unit, time, rounded);
    return rounded;
}

} // namespace mgs
