#include "core/scheduling/heuristics/durations.h"

namespace mgs {
namespace {

/// Whether a stretch in one state may cover the steps from `begin` up to `end`. Time owed from before the first step
/// is already among the forced steps.
bool allowsStretch(const UnitRules& rules, bool on, int begin, int end) {
    const bool continuesInitial = begin == 0 && on == rules.initiallyOn;
    if (on)
        return rules.allowsRun(continuesInitial ? -1 : begin, end - 1);
    return continuesInitial || end == rules.steps || end - begin >= rules.minDown;
}

} // namespace

/// Dynamic programming over stretches: best[end][state] is the most gained by a status whose stretch in that state ends
/// there.
Values bestStatus(const Generator& unit, const Time& time, const Values& gainWhenOn, double switchingWeight) {
    const UnitRules rules(unit, time);
    struct Choice {
        double gain = -infinity;
        int begin = 0;
    };
    std::vector<std::array<Choice, 2>> best(rules.steps + 1);
    const double coldHours = unit.commitment.initialHours.value_or(infinity);
    for (int begin = 0; begin < rules.steps; ++begin)
        for (const bool on : {false, true}) {
            double gain = begin == 0 ? 0 : best[begin][on ? 0 : 1].gain;
            if (!on && (begin > 0 || rules.initiallyOn))
                gain -= switchingWeight * unit.commitment.stopCost;
            if (on && begin == 0 && !rules.initiallyOn)
                gain -= switchingWeight * startCostAfter(unit.commitment, coldHours);
            for (int end = begin + 1;
                 end <= rules.steps && std::isfinite(gain) && !(on ? rules.forcedOff : rules.forcedOn)[end - 1];
                 ++end) {
                gain += on ? gainWhenOn[end - 1] : 0;
                // A rest pays for the start that ends it, since the cost depends on its length.
                const double hoursOff =
                    (end - begin) * time.stepHours() + (begin == 0 && !rules.initiallyOn ? coldHours : 0);
                const double total =
                    gain - (!on && end < rules.steps ? switchingWeight * startCostAfter(unit.commitment, hoursOff) : 0);
                if (Choice& choice = best[end][on ? 1 : 0]; total > choice.gain && allowsStretch(rules, on, begin, end))
                    choice = {total, begin};
            }
        }
    Values status(rules.steps);
    int state = best.back()[1].gain > best.back()[0].gain ? 1 : 0;
    for (int end = rules.steps; end > 0 && std::isfinite(best[end][state].gain); state = 1 - state) {
        const int begin = best[end][state].begin;
        std::fill(status.begin() + begin, status.begin() + end, state);
        end = begin;
    }
    return status;
}

Values nearestStatus(const Generator& unit, const Time& time, const Values& wanted) {
    Values gains = wanted;
    for (double& gain : gains)
        gain = gain > 0.5 ? 100 : -1;
    return bestStatus(unit, time, gains, 0);
}

int durationFaults(const UnitRules& rules, const Values& status) {
    int faults = 0;
    for (int begin = 0, end = 1; begin < rules.steps; begin = end++) {
        const bool on = status[begin] > 0.5;
        while (end < rules.steps && status[end] == status[begin])
            ++end;
        faults += allowsStretch(rules, on, begin, end) ? 0 : 1;
        for (int step = begin; step < end; ++step)
            faults += (on ? rules.forcedOff : rules.forcedOn)[step] ? 1 : 0;
    }
    return faults;
}

Values wholeStatus(const Generator& unit, const Time& time, Values fractions, double threshold) {
    for (double& on : fractions)
        on = on > threshold ? 1 : 0;
    return durationFaults(UnitRules(unit, time), fractions) > 0 ? nearestStatus(unit, time, fractions) : fractions;
}

} // namespace mgs
