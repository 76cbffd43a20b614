#include "core/studies/networked.h"

#include "core/base/text.h"
#include "core/model/editing.h"

namespace mgs {
namespace {

/// Cuts away every other microgrid. It keeps its own share of the reserve, and the fixed part in full.
void isolate(Case& site, const std::string& name) {
    for (int bus = countOf(site.buses) - 1; bus >= 0; --bus)
        if (site.buses[bus].microgrid != name)
            removeAsset(site, section("buses"), bus);
    if (site.grids.empty())
        site.settings.marketPolicy = MarketPolicy::LeastCost;
}

} // namespace

std::vector<std::string> microgridNames(const Case& site) {
    std::vector<std::string> names;
    for (const Bus& bus : site.buses)
        if (!bus.microgrid.empty() && !contains(names, bus.microgrid))
            names.push_back(bus.microgrid);
    return names;
}

std::vector<PlannedRun> planOf(const NetworkedStudy&, const Case& base) {
    const std::vector<std::string> names = microgridNames(base);
    if (names.size() < 2)
        throw InputError(phrase("The buses name fewer than two microgrids. Give each bus its microgrid's name, in the "
                                "field \"microgrid\"."));
    for (const Bus& bus : base.buses)
        if (bus.microgrid.empty())
            throw InputError(phrase("Bus {}, microgrid: it is empty. Say which microgrid the bus belongs to.", bus.id));
    if (base.settings.network == NetworkModel::Copperplate)
        throw InputError(phrase("Settings, network: a copperplate has no ties to measure. Choose dc or ac."));
    std::vector<PlannedRun> runs{{phrase("Tied together"), [](Case&) {}}};
    for (const std::string& name : names)
        runs.push_back({phrase("{} alone", name), [name](Case& site) { isolate(site, name); }});
    return runs;
}

MicrogridShare shareOf(const Result& tied, const std::string& name) {
    const Case& whole = tied.inputs;
    Case part = whole;
    isolate(part, name);
    // Reserve is held for the whole system, so a shortfall is nobody's in particular.
    part.reserve = {};
    std::map<std::tuple<std::string, std::string, std::string>, const Values*> arrays;
    forEachArray(tied.schedule, [&](const ArrayName& array, const Values& values) {
        arrays[{array.section, section(array.section).id(whole, array.asset), array.key}] = &values;
    });
    Schedule schedule = blankSchedule(part);
    changeEachArray(schedule, [&](const ArrayName& array, Values& values) {
        values = *arrays.at({array.section, section(array.section).id(part, array.asset), array.key});
    });
    const Accounts accounts = priceSchedule(part, schedule);

    MicrogridShare share{accounts.totalCost, 0, accounts.unservedKwh, Values(schedule.steps)};
    const BusIndex buses(whole);
    for (int line = 0; line < countOf(whole.lines); ++line) {
        const int from = buses(whole.lines[line].from);
        const int to = buses(whole.lines[line].to);
        const int inwards = (whole.buses[to].microgrid == name ? 1 : 0) - (whole.buses[from].microgrid == name ? 1 : 0);
        for (int step = 0; inwards != 0 && step < schedule.steps; ++step) {
            const double kw = inwards * tied.schedule.lines[line].kw[step];
            share.importKw[step] += kw;
            share.payments +=
                kw * whole.time.stepHours() *
                (tied.schedule.buses[from].pricePerKwh[step] + tied.schedule.buses[to].pricePerKwh[step]) / 2;
        }
    }
    return share;
}

} // namespace mgs
