#include "core/scheduling/explain/shedding.h"

#include "core/base/text.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/accounts.h"

namespace mgs {

std::vector<Carrier> energyFormsOf(const Case& site) {
    std::set<Carrier> forms;
    for (const Bus& bus : site.buses)
        forms.insert(energyFormOf(bus.carrier));
    return {forms.begin(), forms.end()};
}

std::string energyNounOf(Carrier carrier) {
    return isElectric(carrier) ? phrase("electricity") : lowerCase(labelOf(carrier));
}

std::vector<SheddableDemand> sheddableDemandsOf(const Case& site, const Schedule& schedule, Carrier form) {
    std::vector<SheddableDemand> demands;
    const auto add = [&](const char* section, const auto& asset, double penaltyPerKwh, const Values& unmetKw) {
        if (energyFormOf(site, asset.bus) == form)
            demands.push_back({section, asset.id, asset.bus, penaltyPerKwh, unmetKw});
    };
    for (size_t index = 0; index < site.loads.size(); ++index)
        add("loads", site.loads[index], site.loads[index].shedCostPerKwh, schedule.loads[index].unservedKw);
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index)
        if (const FlexibleLoad& load = site.flexibleLoads[index]; load.mayMiss())
            add("flexible_loads", load, load.shedCostPerKwh, schedule.flexibleLoads[index].unservedKw);
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (const Generator& block = site.generators[index]; !block.isEquipment())
            add("generators", block, runningCostPerHour(block, block.maxKw) / block.maxKw,
                schedule.generators[index].kw);
    return demands;
}

double shedKw(const Case& site, const Schedule& schedule, int step, Carrier form) {
    double kw = 0;
    for (const SheddableDemand& demand : sheddableDemandsOf(site, schedule, form))
        kw += demand.unmetKw[step];
    return kw;
}

bool shedsAnything(const Case& site, const Schedule& schedule, int step) {
    const std::vector<Carrier> forms = energyFormsOf(site);
    return std::any_of(forms.begin(), forms.end(),
                       [&](Carrier form) { return shedKw(site, schedule, step, form) > thresholds::noticeableKw; });
}

std::vector<std::string> outputBusesOf(const Generator& unit) {
    std::vector<std::string> buses{unit.bus};
    for (const ByProduct& byProduct : unit.byProducts)
        if (byProduct.kwAt(unit.maxKw, 1) > 0)
            buses.push_back(byProduct.bus);
    return buses;
}

bool maySpillAt(const Case& site, const std::string& busId) {
    return spillCostOf(site, site.buses[indexOfId(site.buses, busId)]).has_value();
}

} // namespace mgs
