// What a site is there to supply. Here Carrier::Ac stands for all electricity, AC and DC.
#pragma once

#include "core/model/carriers.h"

namespace mgs {

/// The form of energy that a carrier is counted under.
constexpr Carrier formOf(Carrier carrier) {
    return isElectric(carrier) ? Carrier::Ac : carrier;
}
inline Carrier formAt(const Case& site, const std::string& bus) {
    return formOf(carrierOf(site, bus));
}
/// For a heading, such as "Electricity" or "Heat".
std::string labelOfForm(Carrier form);

/// Electricity if it has a load, and then each other carrier that has a load or may be sold. Electricity alone if there
/// is no demand at all.
std::vector<Carrier> demandedFormsOf(const Case& site);
/// In each step: the loads, and what the flexible loads draw when left alone.
Values usualDemandKw(const Case& site, Carrier form);
/// Over the horizon: the electricity that would count as not supplied if it were missed.
double firmElectricDemandKwh(const Case& site);

/// Whether a connection brings electricity. One of another carrier is called a main, and is priced as a fuel.
bool isOnElectricGrid(const Case& site);
/// Whether it has a generator or a main.
bool paysForFuel(const Case& site);

} // namespace mgs
