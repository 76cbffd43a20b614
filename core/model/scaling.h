#pragma once

#include "core/model/case.h"

namespace mgs {

void scaleSeries(Series& series, double factor);
void scaleLoads(Case& site, double factor);
/// Named fuels, connections of other carriers than electricity, and the whole running cost of each generator that has
/// none.
void scaleFuelPrices(Case& site, double factor);
/// Every price and charge of the electric connections and their tariffs.
void scaleGridPrices(Case& site, double factor);

} // namespace mgs
