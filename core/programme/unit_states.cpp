#include "core/programme/unit_states.h"

#include <bit>
#include <map>
#include <utility>

namespace mgs {

namespace {

constexpr int deepestRamp = 3;
/// Ramps are followed only while the states stay this few.
constexpr double mostRampStates = 3000;

int limitedSteps(double limitKw, double rampKw, double maxKw, int depth) {
    int steps = 0;
    while (steps < depth && rampedLimitKw(limitKw, rampKw, steps + 1) < maxKw)
        ++steps;
    return steps;
}

} // namespace

UnitStates::Machine UnitStates::machineOf(const PlantUnit& unit, double gap, int depth) const {
    const Generator& generator = *unit.generator;
    const UnitRules& rules = unit.rules;
    Machine machine;
    machine.coldCost = startCostAfter(generator.commitment, unit.startsWarm ? plant_.hours : infinity);
    const double allowed = generator.commitment.coolingHours ? std::max(1e-9, gap / 10) * machine.coldCost : 0;
    int offAges = rules.minDown;
    while (offAges <= plant_.steps &&
           machine.coldCost - startCostAfter(generator.commitment, offAges * plant_.hours) > allowed)
        ++offAges;
    machine.coldest = offAges - 1;
    machine.hasLongestRun = std::min(rules.maxUp, rules.initiallyOn ? rules.firstRunMost : rules.maxUp) < plant_.steps;

    std::vector<Spell> spells;
    for (int age = 1; age <= offAges; ++age)
        spells.push_back({false, age, age >= rules.minDown, std::min(age, offAges - 1), age,
                          startCostAfter(generator.commitment, age * plant_.hours)});
    const int excused = offAges + rules.minUp - 1;
    if (!machine.hasLongestRun) {
        for (int age = 1; age <= rules.minUp; ++age)
            spells.push_back({true, age, age == rules.minUp, offAges + std::min(age, rules.minUp - 1), age});
    } else {
        // Runs that still owe time, and then runs of every length that do not.
        const int longest = std::min(rules.maxUp, plant_.steps);
        for (int age = 1; age < rules.minUp; ++age)
            spells.push_back({true, age, false,
                              age >= longest          ? -1
                              : age + 1 < rules.minUp ? offAges + age
                                                      : excused + age});
        for (int age = 1; age <= longest; ++age)
            spells.push_back({true, age, true, age < longest ? excused + age : -1, longest + 1 - age});
    }

    const int rising = limitedSteps(rules.startLimitKw, rules.rampUpKw, generator.maxKw, depth);
    const int falling = limitedSteps(rules.stopLimitKw, rules.rampDownKw, generator.maxKw, depth);
    std::vector<State>& states = machine.states;
    std::map<std::array<int, 3>, int> known;
    const auto add = [&](std::vector<int>& list, int spell, int fromStart, int toStop) {
        if (spell < 0 || (fromStart == 1 && !spells[spell].maySwitch))
            return;
        const auto [found, isNew] = known.try_emplace({spell, fromStart, toStop}, countOf(states));
        if (isNew) {
            states.push_back({spells[spell], fromStart, toStop});
            states.back().maySwitch &= !spells[spell].on || rising == 0 || fromStart == 1;
        }
        list.push_back(found->second);
    };
    std::vector<int> list;
    for (int spell = 0; spell < offAges; ++spell)
        add(list, spell, 0, 0);
    for (int fromStart = 0; fromStart <= rising; ++fromStart) {
        add(machine.beforeStop, offAges, fromStart, std::min(1, falling));
        add(machine.beforeTrip, excused, fromStart, 0);
    }
    for (int at = 0; at < countOf(states); ++at) {
        const State state = states[at];
        const int toStop = state.toStop > 0 && state.toStop < falling ? state.toStop + 1 : 0;
        list.clear();
        if (state.fromStart != 1)
            add(list, state.longer, std::max(0, state.fromStart - 1), toStop);
        if (state.on && state.fromStart == 0 && rising > 0)
            add(list, state.longer, rising, toStop);
        states[at].earlier = list;
    }
    states.push_back({{false, 0, false}});
    return machine;
}

UnitStates::UnitStates(const Plant& plant, double gap) : plant_(plant) {
    for (int depth = deepestRamp; depth >= 0; --depth) {
        build(gap, depth);
        if (count_ <= (depth > 1 ? mostRampStates : mostStates))
            break;
    }
}

void UnitStates::build(double gap, int depth) {
    const Plant& plant = plant_;
    machines_.clear();
    count_ = 1;
    int bits = 0;
    int twins = 0;
    for (const PlantUnit& unit : plant.units) {
        Machine& machine = machines_.emplace_back(machineOf(unit, gap, depth));
        const int width = static_cast<int>(std::bit_width(machine.states.size() - 1));
        machine.shift = std::min(std::exchange(bits, bits + width), 63);
        machine.mask = (Code{1} << width) - 1;
        bool isHeld = true;
        for (int step = 0; step < plant.steps && isHeld; ++step)
            isHeld = unit.rules.forcedOn[step] || unit.rules.forcedOff[step];
        // n twins with s states each have (s + n − 1 choose n) states between them.
        twins = unit.isTwin ? twins + 1 : 1;
        count_ *= isHeld ? 1 : (countOf(machine.states) - 2.0 + twins) / twins;
    }
    if (bits > 63)
        count_ = infinity;
}

UnitStates::Code UnitStates::with(Code code, int unit, int state) const {
    const Machine& machine = machines_[unit];
    return (code & ~(machine.mask << machine.shift)) | static_cast<Code>(state) << machine.shift;
}

UnitStates::Code UnitStates::end() const {
    Code code = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit)
        code = with(code, unit, countOf(machines_[unit].states) - 1);
    return code;
}

UnitStates::Code UnitStates::inOrder(Code code, int unit) const {
    for (; plant_.units[unit].isTwin && stateOf(code, unit - 1) > stateOf(code, unit); --unit)
        code = with(with(code, unit, stateOf(code, unit - 1)), unit - 1, stateOf(code, unit));
    return code;
}

Pattern UnitStates::patternOf(Code code) const {
    Pattern pattern;
    for (int unit = 0; unit < countOf(machines_); ++unit) {
        const State& state = machines_[unit].states[stateOf(code, unit)];
        pattern.on |= static_cast<std::uint64_t>(state.on) << unit;
        pattern.starting |= static_cast<std::uint64_t>(state.fromStart) << 2 * unit;
        pattern.stopping |= static_cast<std::uint64_t>(state.toStop) << 2 * unit;
    }
    return pattern;
}

int UnitStates::before(int unit, int later, int step, Links& links) const {
    const Machine& machine = machines_[unit];
    const UnitRules& rules = plant_.units[unit].rules;
    const State& state = machine.states[later];
    int count = 0;
    const auto add = [&](int earlier, double cost) {
        if (!(machine.states[earlier].on ? rules.forcedOff : rules.forcedOn)[step])
            links[count++] = {earlier, cost};
    };
    if (step + 1 == plant_.steps) {
        // A unit that ends off never starts again, so the start that it will be charged is credited now.
        add(machine.coldest, -machine.states[machine.coldest].startCost);
        for (const int earlier : machine.beforeTrip)
            add(earlier, 0);
        return count;
    }
    for (const int earlier : state.earlier)
        add(earlier, 0);
    if (state.maySwitch && state.on)
        add(0, 0);
    else if (state.maySwitch)
        for (const int earlier : rules.availableKw[step + 1] == 0 ? machine.beforeTrip : machine.beforeStop)
            add(earlier, state.startCost + plant_.units[unit].generator->commitment.stopCost);
    return count;
}

void UnitStates::after(int unit, int earlier, int step, std::vector<Link>& links) const {
    links.clear();
    Links back{};
    const int states = countOf(machines_[unit].states);
    for (int later = step + 1 == plant_.steps ? states - 1 : 0;
         later < (step + 1 == plant_.steps ? states : states - 1); ++later)
        for (int at = 0, count = before(unit, later, step, back); at < count; ++at)
            if (back[at].state == earlier)
                links.push_back({later, back[at].cost});
}

double UnitStates::openingCost(Code code) const {
    double cost = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit) {
        const Machine& machine = machines_[unit];
        const State& state = machine.states[stateOf(code, unit)];
        const Generator& generator = *plant_.units[unit].generator;
        const double hoursOff = generator.commitment.initialHours.value_or(infinity);
        // Time that is owed from before the horizon is among the steps that the rules force.
        if (state.on != generator.commitment.initialOn && !state.maySwitch)
            return infinity;
        if (generator.commitment.initialOn && state.on && machine.hasLongestRun &&
            state.age > plant_.units[unit].rules.firstRunMost)
            return infinity;
        if (generator.commitment.initialOn)
            cost += state.on ? 0 : generator.commitment.stopCost + state.startCost;
        else if (stateOf(code, unit) == machine.coldest)
            cost += state.startCost;
        else
            cost += startCostAfter(generator.commitment, hoursOff + (state.on ? 0 : state.age * plant_.hours));
    }
    return cost;
}

int UnitStates::rankOf(Code code) const {
    int rank = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit)
        rank += machines_[unit].states[stateOf(code, unit)].rank;
    return rank;
}

double UnitStates::handicap(Code better, Code worse) const {
    double cost = 0;
    for (int unit = 0; unit < countOf(machines_); ++unit) {
        const Machine& machine = machines_[unit];
        const State& one = machine.states[stateOf(better, unit)];
        const State& other = machine.states[stateOf(worse, unit)];
        if (&one == &other)
            continue;
        if (one.on && machine.hasLongestRun ? one.rank == 0 || one.age > other.age : one.age < other.age)
            return infinity;
        cost += one.on ? 0 : machine.coldCost - other.startCost;
    }
    return cost;
}

} // namespace mgs
