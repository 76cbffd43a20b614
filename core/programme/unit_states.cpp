#include "core/programme/unit_states.h"

#include <bit>

namespace mgs {

namespace {

/// Ramps are followed beyond a run's first and last steps only while the states stay this few.
constexpr double mostRampStates = 3000;
/// One less than a code has, so that no shift is by its whole width.
constexpr int mostCodeBits = 63;

} // namespace

/// Ignoring a ramp is a relaxation, so the bound holds at any depth.
UnitStates::UnitStates(const Plant& plant, double gap) : plant_(plant) {
    for (int rampDepth = Pattern::largestCount; rampDepth >= 0; --rampDepth) {
        build(gap, rampDepth);
        const double affordable = rampDepth > 1 ? mostRampStates : mostStates;
        if (count_ <= affordable)
            break;
    }
}

void UnitStates::build(double gap, int rampDepth) {
    machines_.clear();
    fields_.clear();
    int usedBits = 0;
    for (const PlantUnit& unit : plant_.units) {
        const UnitMachine& added = machines_.emplace_back(plant_, unit, gap, rampDepth);
        const int bits = static_cast<int>(std::bit_width(static_cast<Code>(added.endState())));
        fields_.push_back({std::min(usedBits, mostCodeBits), (Code{1} << bits) - 1});
        usedBits += bits;
    }
    const bool fits = usedBits <= mostCodeBits && countOf(machines_) <= Pattern::mostUnits;
    count_ = fits ? countCodes() : infinity;
}

/// n twins with s states each have (s + n − 1 choose n) codes between them, so the nth multiplies the count by
/// (s + n − 1) / n. A unit whose status is forced in every step has no choice, and counts as one state.
double UnitStates::countCodes() const {
    double count = 1;
    int twins = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit) {
        twins = plant_.units[unit].isTwin ? twins + 1 : 1;
        const double states = machines_[unit].endState();
        if (!plant_.units[unit].isAlwaysForced())
            count *= (states + twins - 1) / twins;
    }
    return count;
}

UnitStates::Code UnitStates::endCode() const {
    Code code = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit)
        code = withState(code, unit, machines_[unit].endState());
    return code;
}

UnitStates::Code UnitStates::withTwinsInOrder(Code code, int unit) const {
    const int state = stateOf(code, unit);
    int place = unit;
    while (plant_.units[place].isTwin && stateOf(code, place - 1) > state) {
        code = withState(code, place, stateOf(code, place - 1));
        --place;
    }
    return withState(code, place, state);
}

Pattern UnitStates::patternOf(Code code) const {
    Pattern pattern;
    for (int unit = 0; unit < countOf(fields_); ++unit) {
        const UnitMachine::State& state = machines_[unit].state(stateOf(code, unit));
        pattern.enter(unit, state.on, state.fromStart, state.toStop);
    }
    return pattern;
}

double UnitStates::openingCost(Code code) const {
    double cost = 0;
    for (int unit = 0; unit < countOf(fields_); ++unit)
        cost += machines_[unit].openingCost(stateOf(code, unit));
    return cost;
}

int UnitStates::rankOf(Code code) const {
    int rank = 0;
    for (int unit = 0; unit < countOf(fields_); ++unit)
        rank += machines_[unit].state(stateOf(code, unit)).rank;
    return rank;
}

double UnitStates::handicap(Code better, Code worse) const {
    double cost = 0;
    for (int unit = 0; unit < countOf(fields_); ++unit) {
        const double own = machines_[unit].handicap(stateOf(better, unit), stateOf(worse, unit));
        if (own == infinity)
            return infinity;
        cost += own;
    }
    return cost;
}

} // namespace mgs
