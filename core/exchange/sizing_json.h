#pragma once

// In a case file, a range with no top has no maximum. So the other keys of `sizing` must show what is chosen:
//
//     {}                     the asset's size, and a store's power if that has a price
//     a minimum or a step    that quantity alone

#include "core/exchange/json.h"

namespace mgs {

/// Opens the ranges that an asset's `sizing` names with no maximum. Its fields have been read.
void readOpenRanges(const Json& sizing, const Section& owner, int index, Case& site);
/// Rewrites the `sizing` of an asset's record, which holds its fields one by one, so that it reads back the same.
void writeOpenRanges(const Case& site, const Section& owner, int index, Json& record);

} // namespace mgs
