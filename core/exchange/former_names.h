#pragma once

#include "core/model/fields.h"

namespace mgs {

/// The field as release 1.0.0 labelled it. Scripts and tables that were written for that release rely on those labels.
Field formerlyLabelled(Field field);

/// The fields in the order of an exported table, in which the columns of releases 1.0.0 and 1.1.0 keep their places.
std::vector<const Field*> inColumnOrder(const Section& owner);

} // namespace mgs
