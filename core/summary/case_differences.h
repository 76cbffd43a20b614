#pragma once

#include "core/exchange/table.h"
#include "core/exchange/value_text.h"

namespace mgs {

/// Scripts get labels that never change, and fractions as files hold them.
enum class Reader { Person, Script };

/// The fields in which the cases differ, a row each, with a column for each case.
Table differenceTable(const std::vector<Case>& cases, const std::vector<std::string>& names,
                      Reader reader = Reader::Person);

/// Where `now` first differs. A list that has lost an asset has no index, and the profiles have no section.
std::optional<FieldAddress> firstDifference(const Case& before, const Case& now);

} // namespace mgs
