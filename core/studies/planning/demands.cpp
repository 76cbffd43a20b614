#include "core/studies/planning/demands.h"

#include "core/base/text.h"
#include "core/model/charging.h"
#include "core/model/quantities.h"

namespace mgs {

std::string labelOfForm(Carrier form) {
    return isElectric(form) ? phrase("Electricity") : labelOf(form);
}

std::vector<Carrier> demandedFormsOf(const Case& site) {
    std::set<Carrier> forms;
    for (const Load& load : site.loads)
        forms.insert(formAt(site, load.bus));
    for (const FlexibleLoad& load : site.flexibleLoads)
        forms.insert(formAt(site, load.bus));
    for (const Grid& connection : site.grids)
        if (connection.maxExportKw > 0 && !isElectric(site, connection.bus))
            forms.insert(formAt(site, connection.bus));
    if (forms.empty())
        return {Carrier::Ac};
    return {forms.begin(), forms.end()};
}

Values usualDemandKw(const Case& site, Carrier form) {
    Values kw(site.time.steps);
    for (int step = 0; step < site.time.steps; ++step)
        kw[step] = isElectric(form) ? electricDemandKw(site, step) : demandKw(site, form, step);
    for (const FlexibleLoad& load : site.flexibleLoads) {
        if (formAt(site, load.bus) != form)
            continue;
        const Values drawnKw = usualDrawKw(load, site.time);
        std::transform(kw.begin(), kw.end(), drawnKw.begin(), kw.begin(), std::plus<>());
    }
    return kw;
}

double firmElectricDemandKwh(const Case& site) {
    const auto kwhOf = [&](const Series& kw) { return sumOf(kw.expand(site.time.steps)) * site.time.stepHours(); };
    double kwh = 0;
    for (const Load& load : site.loads)
        kwh += isElectric(site, load.bus) ? kwhOf(load.powerKw) : 0;
    for (const FlexibleLoad& load : site.flexibleLoads) {
        if (!isElectric(site, load.bus))
            continue;
        kwh += load.type == Flexibility::Deferrable ? kwhOf(load.powerKw) : 0;
        for (const ChargingSession& session : sessionsOf(load, site.time))
            kwh += session.kwh;
    }
    return kwh;
}

bool isOnElectricGrid(const Case& site) {
    return std::any_of(site.grids.begin(), site.grids.end(),
                       [&](const Grid& connection) { return isElectric(site, connection.bus); });
}

bool paysForFuel(const Case& site) {
    return !site.generators.empty() || std::any_of(site.grids.begin(), site.grids.end(), [&](const Grid& connection) {
        return !isElectric(site, connection.bus);
    });
}

} // namespace mgs
