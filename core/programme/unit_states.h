#pragma once

#include "core/programme/plant.h"

#include <array>

namespace mgs {

/// The commitment states of the units, for a programme that runs from the horizon's end to its start.
///
/// A unit's state at a step is its status and how long that lasts from then on, counted only as far as any rule looks.
/// A start is paid for when the stop before it is reached, since only then is the time off known.
class UnitStates {
public:
    /// With more states than this, the programme is not worth running.
    static constexpr double mostStates = 20'000;
    /// Every unit's state, packed. Among twins, only the order from low to high is kept.
    using Code = std::uint64_t;

    struct Link {
        int state;
        double cost;
    };
    using Links = std::array<Link, 6>;

    /// `gap` decides how far a cooling curve is followed. It is cut short on the cheap side.
    UnitStates(const Plant& plant, double gap);

    /// How many different codes there can be. Infinite if they do not fit one.
    double count() const { return count_; }
    /// After the last step.
    Code end() const;
    int stateOf(Code code, int unit) const {
        return static_cast<int>(code >> machines_[unit].shift & machines_[unit].mask);
    }
    Code with(Code code, int unit, int state) const;
    /// Puts a unit in its place among the twins before it.
    Code inOrder(Code code, int unit) const;
    Pattern patternOf(Code code) const;

    /// The states in `step` that can come before `later`, and their switching costs. Returns how many.
    int before(int unit, int later, int step, Links& links) const;
    /// The states in the next step that `earlier` can come before, and the same costs.
    void after(int unit, int earlier, int step, std::vector<Link>& links) const;
    /// Of meeting the case's initial state; infinite if it cannot.
    double openingCost(Code code) const;

    /// A code can dominate only codes of its pattern and of a lower rank.
    int rankOf(Code code) const;
    /// The most that `better` can pay beyond `worse`, if it can do whatever `worse` can. Otherwise infinite.
    double handicap(Code better, Code worse) const;

private:
    /// How long a status lasts.
    struct Spell {
        bool on;
        int age;
        bool maySwitch;
        int longer = -1;
        int rank = 0;
        double startCost = 0;
    };
    /// A spell, and its place in its run where that limits output. That a run is about to begin is a guess, which only
    /// the earlier steps can bear out.
    struct State : Spell {
        int fromStart = 0;
        int toStop = 0;
        std::vector<int> earlier{}; ///< With the same status, a step before.
    };
    struct Machine {
        std::vector<State> states; ///< Off, then on, and last the horizon's end.
        int coldest = 0;           ///< The longest time off.
        double coldCost = 0;
        std::vector<int> beforeStop;
        std::vector<int> beforeTrip; ///< Or before the horizon's end: it owes no time, and has no stop limit.
        bool hasLongestRun = false;
        int shift = 0;
        Code mask = 0;
    };

    /// Ramps are followed for up to `depth` steps at each end of a run.
    Machine machineOf(const PlantUnit& unit, double gap, int depth) const;
    void build(double gap, int depth);

    const Plant& plant_;
    std::vector<Machine> machines_;
    double count_ = 1;
};

} // namespace mgs
