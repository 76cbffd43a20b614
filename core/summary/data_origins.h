#pragma once

#include "core/exchange/table.h"
#include "core/model/case.h"

namespace mgs {

/// Each series that varies, with where its numbers came from.
Table dataOriginTable(const Case& site);
/// A sentence naming the assets whose series are synthetic; empty if none is known to be.
std::string syntheticDataNote(const Case& site);
/// The case's notes, without claims about its data that imports have outdated.
std::string currentNotes(const Case& site);

} // namespace mgs
