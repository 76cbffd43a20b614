#pragma once

// The ranges in an asset's `sizing`, as fields. A range's maximum is absent where the size is as entered, and infinite
// where the design chooses it with no top.

#include "core/model/fields.h"

namespace mgs {

/// How an infinite maximum is written in cells, flags and projects. A case file leaves it out instead.
inline constexpr const char* noTopText = "no limit";

struct RangeFields {
    std::string quantity; ///< As in its keys: "kwh", "kw" or "count".
    const Field* least;
    const Field* most;
    const Field* step; ///< Null for a count.
};

/// That of the asset's own size comes first. Empty for a kind that is not sized.
std::vector<RangeFields> sizeRangesOf(const Section& owner);
/// Whether the field is the maximum of a range, and the value says that it has no top.
bool isNoTop(const Field& field, const Value& value);

/// What an empty `sizing` leaves to the design: the asset's size, and a store's power too if that has a price.
std::vector<std::string> quantitiesChosenByDefault(const Case& site, const Section& owner, int index);
/// A range that has a minimum above 0 or a step, but no maximum, becomes one with no top.
void openRangesWithoutMaximum(Case& site);

} // namespace mgs
