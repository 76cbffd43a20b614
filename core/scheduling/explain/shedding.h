// What a schedule leaves unmet, for each form of energy. AC and DC are one form, for which Carrier::Ac stands. Every
// other carrier is a form by itself.
#pragma once

#include "core/model/carriers.h"

namespace mgs {

constexpr Carrier energyFormOf(Carrier carrier) {
    return isElectric(carrier) ? Carrier::Ac : carrier;
}
inline Carrier energyFormOf(const Case& site, const std::string& busId) {
    return energyFormOf(carrierOf(site, busId));
}
/// Those that some bus has, with electricity first.
std::vector<Carrier> energyFormsOf(const Case& site);
/// Within a sentence, such as "electricity" or "heat".
std::string energyNounOf(Carrier carrier);

/// A demand that can go unmet: a load, a buffer, a fleet of vehicles, or a generator that counts as unserved.
struct SheddableDemand {
    const char* section;
    std::string id;
    std::string bus;
    double penaltyPerKwh;
    const Values& unmetKw; ///< In the schedule, which must outlive this.
};
std::vector<SheddableDemand> sheddableDemandsOf(const Case& site, const Schedule& schedule, Carrier form);

double shedKw(const Case& site, const Schedule& schedule, int step, Carrier form = Carrier::Ac);
/// Whether a noticeable amount of any form is unmet.
bool shedsAnything(const Case& site, const Schedule& schedule, int step);

/// The buses that a unit gives to: its own, and those of its by-products.
std::vector<std::string> outputBusesOf(const Generator& unit);
/// Whether a surplus on this bus may be dumped or vented.
bool maySpillAt(const Case& site, const std::string& busId);

} // namespace mgs
