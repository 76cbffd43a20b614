#include "core/studies/reliability/caveats.h"

#include "core/base/text.h"
#include "core/model/backup.h"
#include "core/model/quantities.h"

namespace mgs {

namespace {

void addUnitCaveats(const Case& site, std::vector<std::string>& caveats) {
    double lowestKw = infinity;
    for (int step = 0; step < site.time.steps && !site.settings.spillCostPerKwh; ++step)
        lowestKw = std::min(lowestKw, demandKw(site, step));
    for (const Storage& store : site.storage)
        lowestKw += store.maxChargeKw;
    std::vector<std::string> ignored;
    bool startsFail = false;
    for (const Generator& unit : site.generators) {
        if (!isEquipment(unit))
            continue;
        startsFail |= unit.startFailureProbability > 0;
        if (unit.commitment.maxUpHours)
            ignored.push_back(phrase("the maximum up time of {}", excerpt(unit.id)));
        if (unit.minKw > lowestKw)
            ignored.push_back(phrase("the minimum output of {}", excerpt(unit.id)));
        if (!unit.commitment.pins.empty())
            ignored.push_back(phrase("the pins of {}", excerpt(unit.id)));
    }
    if (!ignored.empty())
        caveats.push_back(phrase("Warning: the simulation leaves out {}, so more load may be lost than it shows. The "
                                 "fault study keeps to every rule.",
                                 join(ignored)));
    if (startsFail && !site.grids.empty())
        caveats.push_back(
            phrase("The grid serves before generators, whatever its price, so each outage needs a start."));
}

void addStoreCaveats(const Case& site, StoreRule rule, std::vector<std::string>& caveats) {
    caveats.push_back(rule == StoreRule::Standby ? phrase("Stores are kept full, for what nothing else can serve. A "
                                                          "store that is cycled daily would do less well.")
                      : rule == StoreRule::Scheduled
                          ? phrase("Stores follow the case's schedule until something fails, and are then kept for "
                                   "what nothing else can serve.")
                          : phrase("Stores are used before generators, and are kept back only while something has "
                                   "failed. A controller that looks ahead would do better."));
    double heldKwh = 0;
    for (const Storage& store : site.storage)
        heldKwh += deliverableKwh(store, store.initialSoc * store.capacityKwh);
    double demandKwh = 0;
    for (int step = 0; step < site.time.steps; ++step)
        demandKwh += demandKw(site, step) * site.time.stepHours();
    if (demandKwh > 0 && heldKwh > 0.02 * demandKwh)
        caveats.push_back(phrase("Warning: every sample begins with {} kWh in the stores, which is {} of its load, "
                                 "whether or not the plant could put that back.",
                                 formatFixed(heldKwh, 0), formatPercent(heldKwh / demandKwh, 0)));
}

} // namespace

std::vector<std::string> operatorCaveats(const Case& site, StoreRule rule) {
    std::vector<std::string> caveats{phrase("The operator has no foresight. Generators start at once, with no ramps, "
                                            "minimum times or minimum output, and critical loads are served first.")};
    if (!site.lines.empty())
        caveats.push_back(site.settings.network == NetworkModel::Copperplate
                              ? phrase("Warning: the network model is copperplate, so lines neither fail nor limit. "
                                       "Choose DC to count them.")
                          : site.settings.enforceNetworkLimits
                              ? phrase("Power takes any route within the lines' limits.")
                              : phrase("Power takes any route, since network limits are not enforced."));
    if (site.settings.network == NetworkModel::Ac)
        caveats.push_back(
            phrase("Voltages and losses are left out, and ratings in kVA count at the loads' power factor."));
    if (!site.flexibleLoads.empty())
        caveats.push_back(phrase("Flexible loads are left out."));
    addUnitCaveats(site, caveats);
    if (!site.storage.empty())
        addStoreCaveats(site, rule, caveats);
    return caveats;
}

} // namespace mgs
