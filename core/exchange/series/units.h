#pragma once

#include "core/base/basics.h"

namespace mgs {

enum class Quantity { Plain, Power, Energy, Price };

struct Unit {
    std::string name;
    Quantity quantity;
    double factor; ///< To kW, to kWh a step, to a price for each kWh, or to a plain number.
};

/// "1" is a plain number, which is taken as it is.
const std::vector<Unit>& knownUnits();
/// Also takes spellings such as "EUR/MWh". Throws InputError.
const Unit& unitNamed(const std::string& name);

/// The unit named in the first of these texts that names one; empty if none does.
std::string detectUnit(const std::vector<std::string>& texts);

} // namespace mgs
