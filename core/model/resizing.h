#pragma once

#include "core/model/assets.h"

namespace mgs {

/// Changes an asset's rating, which must be above zero, with its limits and fixed costs in proportion.
void resize(Generator& unit, double maxKw);
void resize(Renewable& source, double maxKw);
void resize(Storage& store, double capacityKwh);

} // namespace mgs
