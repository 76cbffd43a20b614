#pragma once

#include "tests/support/support.h"

#include <random>

namespace mgs {

class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}
    int pick(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
    bool oneIn(int count) { return pick(1, count) == 1; }
    OptionalNumber maybe(int oneInCount, int least, int most) {
        return oneIn(oneInCount) ? OptionalNumber(pick(least, most)) : std::nullopt;
    }
    Series series(int steps, const Values& choices) {
        Values values(steps);
        for (double& value : values)
            value = choices[pick(0, countOf(choices) - 1)];
        return Series(values);
    }

private:
    std::mt19937 engine_;
};

/// With any of a generator's fields, ramps too.
Generator randomUnit(Dice& dice, int number, const Time& time);
/// Up to 16 steps, with every field that the dynamic programme accepts and with extremes among them.
Case randomPlainCase(unsigned seed);
/// Weeks with a store that lasts days, and often with what the dynamic programme cannot hold.
Case randomLongCase(unsigned seed);
/// The same, with every load sheddable and nothing that is forced to run, to be exchanged or to be stored.
Case randomFreeCase(unsigned seed);
/// A few steps of a small AC feeder or ring, often an island with an oversized set, shunts or an empty store.
Case randomAcCase(unsigned seed);
/// `usual`, times $MGS_SEED_FACTOR for a longer search.
int seedCount(int usual);

} // namespace mgs
