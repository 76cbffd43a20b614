#include "core/programme/unit_machine.h"

#include <map>

namespace mgs {

namespace {

/// A cooling curve is followed until a start is underpriced by no more than the gap divided by this.
constexpr double gapsPerCoolingError = 10;
/// The curve never quite reaches its limit, so even at a gap of 0 this share of a cold start is let go.
constexpr double leastCoolingError = 1e-9;

/// For how many steps from one end of a run the output is held below the rating, up to `depth`.
int rampLimitedSteps(double limitKw, double rampKw, double maxKw, int depth) {
    int steps = 0;
    while (steps < depth && rampedLimitKw(limitKw, rampKw, steps + 1) < maxKw)
        ++steps;
    return steps;
}

bool longestRunCanBind(const UnitRules& rules, int steps) {
    return rules.maxUp < steps || (rules.initiallyOn && rules.firstRunMost < steps);
}

} // namespace

UnitMachine::UnitMachine(const Plant& plant, const PlantUnit& unit, double gap, int rampDepth)
    : plant_(plant), unit_(unit), commitment_(unit.generator->commitment),
      stopCost_(unit.switchesFree ? 0 : commitment_.stopCost),
      coldStartCost_(startCost(unit.startsWarm ? plant.hours : infinity)), offAges_(offAgesToFollow(gap)),
      hasLongestRun_(longestRunCanBind(unit.rules, plant.steps)) {
    std::vector<Spell> spells;
    addOffSpells(spells);
    if (hasLongestRun_)
        addLimitedRuns(spells);
    else
        addRuns(spells);
    addStates(spells, rampDepth);
}

/// Time off is counted until the minimum is met and a start has stopped growing dearer.
int UnitMachine::offAgesToFollow(double gap) const {
    const double allowedShare = std::max(leastCoolingError, gap / gapsPerCoolingError);
    const double allowedError = commitment_.coolingHours ? allowedShare * coldStartCost_ : 0;
    int ages = unit_.rules.minDown;
    while (ages <= plant_.steps && coldStartCost_ - startCost(ages * plant_.hours) > allowedError)
        ++ages;
    return ages;
}

void UnitMachine::addOffSpells(std::vector<Spell>& spells) const {
    for (int age = 1; age <= offAges_; ++age) {
        const int own = countOf(spells);
        spells.push_back({.on = false,
                          .age = age,
                          .maySwitch = age >= unit_.rules.minDown,
                          .longer = age < offAges_ ? own + 1 : own,
                          .rank = age,
                          .startCost = startCost(age * plant_.hours)});
    }
}

/// With no maximum time on, age is counted only up to the minimum.
void UnitMachine::addRuns(std::vector<Spell>& spells) const {
    const int minUp = unit_.rules.minUp;
    for (int age = 1; age <= minUp; ++age) {
        const int own = countOf(spells);
        spells.push_back(
            {.on = true, .age = age, .maySwitch = age == minUp, .longer = age < minUp ? own + 1 : own, .rank = age});
    }
}

/// With a maximum time on, age is counted all the way. First come the runs that still owe time. Then come runs of every
/// age that do not, since a run that is cut short by a trip or by the horizon's end is excused from its minimum.
void UnitMachine::addLimitedRuns(std::vector<Spell>& spells) const {
    const int minUp = unit_.rules.minUp;
    const int longest = std::min(unit_.rules.maxUp, plant_.steps);
    const auto spellOfAge = [&](int age, bool owesTime) {
        if (age > longest)
            return noSpell;
        return (owesTime ? lastStepSpell() : excusedSpell()) + age - 1;
    };
    for (int age = 1; age < minUp; ++age) {
        const int longer = spellOfAge(age + 1, age + 1 < minUp);
        spells.push_back({.on = true, .age = age, .maySwitch = false, .longer = longer, .rank = owingRank});
    }
    for (int age = 1; age <= longest; ++age) {
        const int longer = spellOfAge(age + 1, false);
        spells.push_back({.on = true, .age = age, .maySwitch = true, .longer = longer, .rank = longest + 1 - age});
    }
}

/// Crosses the spells with the places in a run at which ramps limit output. Only the states that can be reached are
/// made: it begins with the times off and the last steps of runs, and follows each back a step at a time.
void UnitMachine::addStates(const std::vector<Spell>& spells, int rampDepth) {
    const UnitRules& rules = unit_.rules;
    const double maxKw = unit_.generator->maxKw;
    const int risingSteps = rampLimitedSteps(rules.startLimitKw, rules.rampUpKw, maxKw, rampDepth);
    const int fallingSteps = rampLimitedSteps(rules.stopLimitKw, rules.rampDownKw, maxKw, rampDepth);

    // Puts a state on a list, unless it is impossible, and makes it if it is new.
    std::map<std::array<int, 3>, int> known;
    const auto enlist = [&](std::vector<int>& list, int spell, int fromStart, int toStop) {
        const bool beginsRun = fromStart == 1;
        if (spell == noSpell || (beginsRun && !spells[spell].maySwitch))
            return;
        const auto [found, isNew] = known.try_emplace({spell, fromStart, toStop}, countOf(states_));
        if (isNew) {
            State& added = states_.emplace_back(State{spells[spell], fromStart, toStop});
            // Where a start limits output, a run may begin only in a step that has been given that limit.
            if (added.on && risingSteps > 0 && !beginsRun)
                added.maySwitch = false;
        }
        list.push_back(found->second);
    };

    std::vector<int> timesOff;
    for (int spell = 0; spell < offAges_; ++spell)
        enlist(timesOff, spell, 0, 0);
    for (int fromStart = 0; fromStart <= risingSteps; ++fromStart) {
        enlist(beforeStop_, lastStepSpell(), fromStart, std::min(1, fallingSteps));
        enlist(beforeTrip_, excusedSpell(), fromStart, 0);
    }
    // The states grow in number as this goes, so each is copied.
    for (int index = 0; index < countOf(states_); ++index) {
        const State later = states_[index];
        const bool stopStillLimits = later.toStop > 0 && later.toStop < fallingSteps;
        const int toStop = stopStillLimits ? later.toStop + 1 : 0;
        std::vector<int> earlier;
        if (later.fromStart != 1)
            enlist(earlier, later.longer, std::max(0, later.fromStart - 1), toStop);
        // The other guess is that the step before is the last one that the start limits.
        if (later.on && later.fromStart == 0 && risingSteps > 0)
            enlist(earlier, later.longer, risingSteps, toStop);
        states_[index].earlier = std::move(earlier);
    }
    states_.emplace_back(); // The horizon's end.
}

void UnitMachine::linksAfter(int earlier, int step, std::vector<Link>& links) const {
    links.clear();
    const bool isLastStep = step + 1 == plant_.steps;
    const int firstCandidate = isLastStep ? endState() : 0;
    const int lastCandidate = isLastStep ? endState() : endState() - 1;
    for (int later = firstCandidate; later <= lastCandidate; ++later) {
        if (!isLastStep && isRuledOut(later, step + 1))
            continue;
        for (const Link& link : linksBefore(later, step))
            if (link.state == earlier)
                links.push_back({later, link.cost});
    }
}

/// Time that is owed from before the horizon needs no test here, since it is among the steps that the rules force.
double UnitMachine::openingCost(int first) const {
    const State& opening = states_[first];
    if (plant_.hasOpenPast)
        return opening.startCost;
    if (opening.on != commitment_.initialOn && !opening.maySwitch)
        return infinity;
    if (commitment_.initialOn) {
        if (!opening.on)
            return stopCost_ + opening.startCost;
        const bool runsTooLong = hasLongestRun_ && opening.age > unit_.rules.firstRunMost;
        return runsTooLong ? infinity : 0;
    }
    // The first start has not been paid for, since no stop comes before it.
    if (first == coldest())
        return opening.startCost;
    const double hoursOffBefore = commitment_.initialHours.value_or(infinity);
    const double hoursOffWithin = opening.on ? 0 : opening.age * plant_.hours;
    return startCost(hoursOffBefore + hoursOffWithin);
}

} // namespace mgs
