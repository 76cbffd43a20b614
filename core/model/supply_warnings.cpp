#include "core/model/supply_warnings.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"

namespace mgs {
namespace {

/// Whether a grid gives this island any reactive power that it needs, at all times.
bool hasReactiveBacking(const Case& site, const Islands& islands, int island) {
    const BusIndex buses(site);
    const auto always = [&](const auto& holds) {
        for (int step = 0; step < site.time.steps; ++step)
            if (!holds(step))
                return false;
        return true;
    };
    const auto backs = [&](const Grid& connection) {
        return islands.ofBus[buses(connection.bus)] == island &&
               always([&](int step) { return std::isinf(reactiveLimitKvar(site, connection, step)); });
    };
    const auto neverSwitches = [&](const Line& line) {
        return always([&](int step) { return line.availability.at(step) == line.availability.at(0); });
    };
    return std::any_of(site.grids.begin(), site.grids.end(), backs) &&
           std::all_of(site.lines.begin(), site.lines.end(), neverSwitches);
}

void warnOfMissingRanges(const Case& site, const Islands& islands, Issues& issues) {
    const BusIndex buses(site);
    std::vector<std::string> names;
    Issue issue{Severity::Warning};
    const auto check = [&](const char* section, const auto& source, const std::string& bus) {
        if (source.minKvar != 0 || source.maxKvar != 0 || !isEquipment(source) || carrierOf(site, bus) != Carrier::Ac ||
            hasReactiveBacking(site, islands, islands.ofBus[buses(bus)]))
            return;
        if (names.empty())
            issue = {Severity::Warning, "", section, source.id, "max_kvar"};
        names.push_back(excerpt(source.id));
    };
    forEachKind([&](SourcePlantKind auto kind) {
        for (const auto& source : site.*kind.assets)
            check(kind.key, source, source.bus);
    });
    for (const Converter& converter : site.converters)
        if (const std::optional<AcSide> side = acSideOf(site, converter))
            check("converters", converter, side->bus);
    issue.message = phrase("{}: no reactive range is given, though other sources have one. Such a source gives no "
                           "reactive power, so load may be shed for lack of it. Set min_kvar and max_kvar.",
                           join(names));
    if (!names.empty())
        issues.push_back(issue);
}

void warnOfIgnoredVoltages(const Case& site, const Islands& islands, Issues& issues) {
    const BusIndex buses(site);
    for (const Grid& connection : site.grids) {
        const Grid& first = *std::find_if(site.grids.begin(), site.grids.end(), [&](const Grid& other) {
            return islands.ofBus[buses(other.bus)] == islands.ofBus[buses(connection.bus)];
        });
        if (&first != &connection && (connection.voltagePu != first.voltagePu || connection.bus != first.bus))
            issues.push_back(
                {Severity::Warning,
                 phrase("Grid connection {}, voltage_pu: {} pu is ignored while {} is connected too, since only an "
                        "island's first connection holds its voltage. List first the one that should.",
                        excerpt(connection.id), formatNumber(connection.voltagePu), excerpt(first.id)),
                 "grids", connection.id, "voltage_pu"});
    }
}

void warnOfUnreachableShare(const Case& site, Issues& issues) {
    double renewable = 0;
    double demand = 0;
    for (int step = 0; step < site.time.steps; ++step) {
        demand += electricDemandKw(site, step);
        for (const Renewable& source : site.renewables)
            renewable += isElectric(site, source.bus) ? source.availableKw(step) : 0;
        for (const Generator& unit : site.generators)
            renewable += unit.count * shareRatesOf(site, unit).renewable.at(unit.availableKw(step));
    }
    if (renewable < site.settings.minRenewableShare * demand * (1 - 1e-9))
        issues.push_back(
            {Severity::Warning,
             phrase("Settings, min_renewable_share: {} is required, but all the renewable energy there is comes to "
                    "{} of demand, so only shedding load can meet it. Add renewables, or ask for less.",
                    formatPercent(site.settings.minRenewableShare), formatPercent(renewable / demand)),
             "settings", "", "min_renewable_share"});
}

} // namespace

Issues supplyWarnings(const Case& site) {
    Issues issues;
    if (site.settings.network == NetworkModel::Ac) {
        const Islands islands = findIslands(site, std::nullopt);
        if (statesReactiveRanges(site))
            warnOfMissingRanges(site, islands, issues);
        warnOfIgnoredVoltages(site, islands, issues);
    }
    if (site.settings.minRenewableShare > 0)
        warnOfUnreachableShare(site, issues);
    return issues;
}

} // namespace mgs
