// A carrier that can be turned back into electricity, as hydrogen by a fuel cell, is a store to the renewable share.
// What goes into it is not yet delivered. It is delivered when it comes back, or when the carrier is itself used.
#pragma once

#include "core/model/case.h"

namespace mgs {

/// Whether a converter turns the energy of this bus into electricity.
bool returnsToElectricity(const Case& site, const std::string& bus);

/// The electricity that counts as delivered for each kWh that is served or sold at this bus. It is 1 on an electric
/// bus. On a bus that is such a store and is fed by electricity alone, it is the least that a kWh takes to make in this
/// step. Otherwise it is 0.
double electricityPerKwhServed(const Case& site, const std::string& bus, int step);

} // namespace mgs
