#pragma once

#include "core/programme/plant.h"

#include <array>

namespace mgs {

/// The commitment states of one unit and the links between them, for a programme that runs from the horizon's end to
/// its start.
///
/// A unit's state in a step is its status and its age: the number of steps for which that status lasts from this one
/// on. Age is counted only as far as any rule looks. Going back a step, the unit either keeps its status and grows
/// older, or it had the other status, which is allowed once the age meets the minimum time. A start is paid for when
/// the stop before it is reached, since only then is the time off known.
///
/// A unit with a minimum of 2 steps off and 3 on has these states, where an arrow leads to the step before:
///   off 1 → off 2 or more → on 1 → on 2 → on 3 or more → off 1
/// and the two that say "or more" also lead to themselves.
class UnitMachine {
public:
    static constexpr int noSpell = -1;

    /// A status and how long it lasts.
    struct Spell {
        bool on = false;
        int age = 0;
        bool maySwitch = false; ///< The step before may have the other status.
        int longer = noSpell;   ///< What this spell is a step earlier, if the status lasts that long.
        int rank = 0;           ///< A spell of higher rank leaves the earlier steps more freedom.
        double startCost = 0;   ///< For a time off, of the start that ends it.
    };
    /// A spell, and its place in its run where that limits output, counted as in Pattern. That a run is about to begin
    /// is a guess, which only the earlier steps can bear out.
    struct State : Spell {
        int fromStart = 0;
        int toStop = 0;
        std::vector<int> earlier{}; ///< The states with the same status that can come a step before.
    };
    struct Link {
        int state;
        double cost; ///< Of switching.
    };
    /// The links from one state, which need no memory from the heap.
    class Links {
    public:
        void add(const Link& link) { links_[count_++] = link; }
        const Link* begin() const { return links_.data(); }
        const Link* end() const { return links_.data() + count_; }

    private:
        /// Two that keep the status, and a stop from each count of steps since the start.
        std::array<Link, 2 + Pattern::largestCount + 1> links_;
        int count_ = 0;
    };

    /// `gap` decides how far a cooling curve is followed; it is cut short on the cheap side. Ramps are followed for up
    /// to `rampDepth` steps at each end of a run.
    UnitMachine(const Plant& plant, const PlantUnit& unit, double gap, int rampDepth);

    /// The states are those that are off, then those that are on, and last the horizon's end.
    const State& state(int index) const { return states_[index]; }
    /// The state after the last step. Its index is also the number of the other states.
    int endState() const { return countOf(states_) - 1; }

    /// The states in `step` that can come before the state `later` of the next step.
    Links linksBefore(int later, int step) const;
    /// The states in the next step that can follow the state `earlier` of `step`, at the same costs.
    void linksAfter(int earlier, int step, std::vector<Link>& links) const;
    /// The cost of meeting the unit's initial status from this state in the first step; infinite if it cannot.
    double openingCost(int first) const;
    /// For two states with the same status: the most that earlier steps can cost more from `better` than from `worse`,
    /// if `better` allows them whatever `worse` does. Otherwise infinite.
    double handicap(int better, int worse) const;

private:
    /// Under a maximum time on, the rank of a run that has not yet met its minimum. It dominates no other.
    static constexpr int owingRank = 0;

    double startCost(double hoursOff) const { return unit_.switchesFree ? 0 : startCostAfter(commitment_, hoursOff); }
    bool isRuledOut(int state, int step) const {
        return states_[state].on ? unit_.rules.forcedOff[step] : unit_.rules.forcedOn[step];
    }
    int offAgesToFollow(double gap) const;
    void addOffSpells(std::vector<Spell>& spells) const;
    void addRuns(std::vector<Spell>& spells) const;
    void addLimitedRuns(std::vector<Spell>& spells) const;
    void addStates(const std::vector<Spell>& spells, int rampDepth);

    /// The state, and the spell, of the longest time off.
    int coldest() const { return offAges_ - 1; }
    /// The spell of a run's last step.
    int lastStepSpell() const { return offAges_; }
    /// The first of the spells that are on and owe no more time.
    int excusedSpell() const { return offAges_ + unit_.rules.minUp - 1; }

    const Plant& plant_;
    const PlantUnit& unit_;
    const Commitment& commitment_;
    double stopCost_;
    double coldStartCost_;
    int offAges_;
    bool hasLongestRun_; ///< A maximum time on can bind within the horizon.
    std::vector<State> states_;
    std::vector<int> beforeStop_; ///< The states of the last step before a stop.
    /// The same before a trip or the horizon's end, where a run owes no time and has no stop limit.
    std::vector<int> beforeTrip_;
};

// These two are called for every state in every step, so they stand where the compiler can inline them.

inline UnitMachine::Links UnitMachine::linksBefore(int later, int step) const {
    const UnitRules& rules = unit_.rules;
    Links links;
    const auto add = [&](int earlier, double cost) {
        if (!isRuledOut(earlier, step))
            links.add({earlier, cost});
    };
    if (step + 1 == plant_.steps) {
        // A unit that ends off never starts again, so the start that it will be charged is credited now.
        add(coldest(), -states_[coldest()].startCost);
        for (const int earlier : beforeTrip_)
            add(earlier, 0);
        return links;
    }
    const State& next = states_[later];
    for (const int earlier : next.earlier)
        add(earlier, 0);
    if (!next.maySwitch)
        return links;
    if (next.on) {
        constexpr int offForOneStep = 0;
        add(offForOneStep, 0);
    } else {
        const bool trips = rules.availableKw[step + 1] == 0;
        for (const int earlier : trips ? beforeTrip_ : beforeStop_)
            add(earlier, next.startCost + stopCost_);
    }
    return links;
}

inline double UnitMachine::handicap(int better, int worse) const {
    if (better == worse)
        return 0;
    const State& one = states_[better];
    const State& other = states_[worse];
    // Age is an advantage, since less time is owed. Under a maximum time on, it is best to be young and owe nothing.
    const bool isLimitedRun = one.on && hasLongestRun_;
    const bool allowsAsMuch = isLimitedRun ? one.rank != owingRank && one.age <= other.age : one.age >= other.age;
    if (!allowsAsMuch)
        return infinity;
    // A longer time off may end in a dearer start.
    return one.on ? 0 : coldStartCost_ - other.startCost;
}

} // namespace mgs
