#pragma once

#include "core/programme/unit_machine.h"

namespace mgs {

/// The commitment states of all the units together: one state of each unit's machine, packed into a code.
///
/// Twins are identical units that stand next to each other. It does not matter which of them is in which state, so only
/// the code that has their states in rising order is kept.
class UnitStates {
public:
    /// With more states than this, the programme is not worth running.
    static constexpr double mostStates = 20'000;
    using Code = std::uint64_t;

    /// `gap` decides how far cooling curves are followed. Ramps are followed as far as the number of states allows.
    UnitStates(const Plant& plant, double gap);

    /// How many different codes there can be. Infinite if the units' states do not fit into a code.
    double count() const { return count_; }
    const UnitMachine& machine(int unit) const { return machines_[unit]; }

    /// After the last step.
    Code endCode() const;
    int stateOf(Code code, int unit) const {
        const BitField& field = fields_[unit];
        return static_cast<int>((code >> field.shift) & field.mask);
    }
    Code withState(Code code, int unit, int state) const {
        const BitField& field = fields_[unit];
        return (code & ~(field.mask << field.shift)) | (static_cast<Code>(state) << field.shift);
    }
    /// Moves a unit's state down to its place among the twins before it, which must be in order.
    Code withTwinsInOrder(Code code, int unit) const;
    Pattern patternOf(Code code) const;

    /// Of meeting the case's initial statuses; infinite if it cannot.
    double openingCost(Code code) const;
    /// A code can dominate only codes of the same pattern and a lower rank.
    int rankOf(Code code) const;
    /// The most that earlier steps can cost more from `better` than from `worse`, if `better` allows them whatever
    /// `worse` does. Otherwise infinite.
    double handicap(Code better, Code worse) const;

private:
    /// Where a unit's state stands in a code.
    struct BitField {
        int shift;
        Code mask;
    };

    void build(double gap, int rampDepth);
    double countCodes() const;

    const Plant& plant_;
    std::vector<UnitMachine> machines_;
    std::vector<BitField> fields_;
    double count_ = 1;
};

} // namespace mgs
