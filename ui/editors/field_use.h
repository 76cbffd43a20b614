// Which fields are worth showing, so that a heat bus has no voltage, and a case of electricity alone no by-products.
#pragma once

#include "core/model/fields.h"

namespace mgs::ui {

/// Whether the record has a use for the field, or has been given a value that is ignored and should be taken out.
bool isWorthShowing(const Case& site, const Section& owner, int index, const Field& field);

/// Whether its column is shown unless the user says otherwise. None is that no asset has a use for. Some rare ones
/// are, once an asset uses them, since the rest of its row would mislead without them.
bool isUsualColumn(const Case& site, const Section& owner, const Field& field);

} // namespace mgs::ui
