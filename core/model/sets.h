#pragma once

// A generator with a count stands for several identical sets. A case keeps it as one, as it was entered, and a result
// has each set as a generator of its own.

#include "core/model/calendar.h"
#include "core/model/fields.h"

namespace mgs {

/// The most that one generator may stand for: more than any power house has.
inline constexpr int mostSets = 100;

/// The case with a generator of its own for each set of one that has a count: "D" becomes "D 1", "D 2" and so on.
/// Whatever schedules, simulates or prices a case works on this. Doing it twice changes nothing.
Case withSetsApart(Case site);

/// The generators that take its place there. One whose count is too high stays as it is, for validation to refuse.
std::vector<Generator> setsOf(const Generator& unit);
/// Their ids.
std::vector<std::string> setIdsOf(const Generator& unit);
/// Their positions among the generators of withSetsApart(), and so in a schedule.
Span positionsOfSets(const Case& site, int generator);
/// The position of the generator that has this id, or a set with it; -1 if there is none.
int generatorOfSet(const Case& site, const std::string& id);

/// The id of a set, whose number counts from 1.
std::string setIdOf(const std::string& generatorId, int number);
/// The names that a new asset of this kind cannot have: those of the others, and of their sets.
std::vector<std::string> takenNames(const Case& site, const Section& owner);

} // namespace mgs
