#include "core/model/topology.h"

namespace mgs {
namespace {

/// The most that the assets of some buses can give, and can take.
struct Reach {
    double givesKw = 0;
    double takesKw = 0;

    void add(const Reach& other) {
        givesKw += other.givesKw;
        takesKw += other.takesKw;
    }
};

std::vector<Reach> reachOfEachBus(const Case& site, const BusIndex& buses) {
    std::vector<Reach> reach(site.buses.size());
    for (const Generator& unit : site.generators)
        reach[buses(unit.bus)].add({unit.count * unit.maxKw, 0});
    for (const Renewable& source : site.renewables)
        reach[buses(source.bus)].add({source.maxKw, 0});
    for (const Storage& store : site.storage)
        reach[buses(store.bus)].add({store.maxDischargeKw, store.maxChargeKw});
    for (const Grid& connection : site.grids)
        reach[buses(connection.bus)].add({connection.maxImportKw, connection.maxExportKw});
    for (const Load& load : site.loads)
        reach[buses(load.bus)].add({0, load.size()});
    for (const FlexibleLoad& load : site.flexibleLoads)
        reach[buses(load.bus)].add({0, std::max(load.size(), load.maxKw.value_or(0))});
    return reach;
}

} // namespace

Islands findIslands(const Case& site, std::optional<int> step) {
    const BusIndex busIndex(site);
    std::vector<int> parent(site.buses.size());
    if (site.settings.network != NetworkModel::Copperplate)
        std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](int bus) {
        while (parent[bus] != bus)
            bus = parent[bus] = parent[parent[bus]];
        return bus;
    };
    for (const Line& line : site.lines) {
        const Series& closed = line.availability;
        if ((step ? closed.at(*step) : closed.values ? maxOf(*closed.values) : closed.constant) <= 0)
            continue;
        const int from = root(busIndex(line.from));
        const int to = root(busIndex(line.to));
        parent[std::max(from, to)] = std::min(from, to);
    }
    Islands islands;
    for (int bus = 0; bus < countOf(parent); ++bus) {
        const int first = root(bus);
        if (first == bus)
            islands.buses.emplace_back();
        islands.ofBus.push_back(first == bus ? countOf(islands.buses) - 1 : islands.ofBus[first]);
        islands.buses[islands.ofBus.back()].push_back(bus);
    }
    return islands;
}

bool mayBeSplit(const Case& site) {
    return site.settings.network != NetworkModel::Copperplate &&
           (findIslands(site, std::nullopt).buses.size() > 1 ||
            std::any_of(site.lines.begin(), site.lines.end(),
                        [&](const Line& line) { return minOf(line.availability.expand(site.time.steps)) <= 0; }));
}

bool hasLoops(const Case& site) {
    if (site.settings.network == NetworkModel::Copperplate)
        return false;
    const auto closed = std::count_if(site.lines.begin(), site.lines.end(),
                                      [](const Line& line) { return line.availability.peak() > 0; });
    return closed > countOf(site.buses) - countOf(findIslands(site, std::nullopt).buses);
}

/// A line that alone joins a branch to the rest carries at most what one side can give and the other take. Branches
/// are folded in from their tips. The lines that are left lie in loops or between them, and might carry everything.
Values mostLineFlowsKw(const Case& site) {
    const BusIndex buses(site);
    std::vector<Reach> branches = reachOfEachBus(site, buses);
    Reach whole;
    for (const Reach& bus : branches)
        whole.add(bus);
    Values mostKw(site.lines.size(), std::min(whole.givesKw, whole.takesKw));

    std::vector<std::set<int>> linesAt(site.buses.size());
    for (int line = 0; line < countOf(site.lines); ++line)
        for (const std::string& end : {site.lines[line].from, site.lines[line].to})
            linesAt[buses(end)].insert(line);
    for (int start = 0; start < countOf(site.buses); ++start) {
        int tip = start;
        while (linesAt[tip].size() == 1) {
            const int line = *linesAt[tip].begin();
            const int from = buses(site.lines[line].from);
            const int stem = from == tip ? buses(site.lines[line].to) : from;
            const Reach branch = branches[tip];
            mostKw[line] = std::max(std::min(branch.givesKw, whole.takesKw - branch.takesKw),
                                    std::min(branch.takesKw, whole.givesKw - branch.givesKw));
            branches[stem].add(branch);
            linesAt[tip].erase(line);
            linesAt[stem].erase(line);
            tip = stem;
        }
    }
    return mostKw;
}

std::vector<bool> linesThatMayBind(const Case& site) {
    std::vector<bool> mayBind(site.lines.size());
    if (site.settings.network == NetworkModel::Copperplate || !site.settings.enforceNetworkLimits)
        return mayBind;
    // Reactive power and losses take up a line's rating too.
    const bool isAc = site.settings.network == NetworkModel::Ac;
    const Values mostKw = mostLineFlowsKw(site);
    for (size_t line = 0; line < mayBind.size(); ++line)
        if (const OptionalNumber limit = site.lines[line].limitKva)
            mayBind[line] = isAc || *limit < mostKw[line];
    return mayBind;
}

} // namespace mgs
