#include "core/model/topology.h"

#include "core/model/units.h"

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
    for (const Generator& unit : unitsOf(site)) {
        reach[buses(unit.bus)].add({unit.count * unit.maxKw, 0});
        for (const ByProduct& byProduct : unit.byProducts) {
            const double kw = unit.count * (std::abs(byProduct.kwPerKw) * unit.maxKw + std::abs(byProduct.kwWhileOn));
            reach[buses(byProduct.bus)].add({kw, kw});
        }
    }
    for (const Converter& converter : site.converters) {
        const double leastEfficiency = minOf(converter.efficiency.expand(site.time.steps));
        const double reverseKw = converter.reverseRatingKw();
        reach[buses(converter.from)].add({reverseKw, converter.maxKw / leastEfficiency + converter.noLoadKw});
        reach[buses(converter.to)].add({0, reverseKw / converter.reverseEfficiency.value_or(1)});
    }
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

/// Buses, in groups that grow as they are joined. Each group is known by its first bus.
class BusGroups {
public:
    /// It begins with what the lines join.
    BusGroups(const Case& site, std::optional<int> step) : buses_(site), parent_(site.buses.size()) {
        std::iota(parent_.begin(), parent_.end(), 0);
        int firstAcBus = -1;
        for (int bus = 0; site.settings.network == NetworkModel::Copperplate && bus < countOf(parent_); ++bus)
            if (site.buses[bus].carrier == Carrier::Ac)
                parent_[bus] = firstAcBus = firstAcBus < 0 ? bus : firstAcBus;
        for (const Line& line : site.lines)
            if ((step ? line.availability.at(*step) : line.availability.peak()) > 0)
                join(line.from, line.to);
    }

    void join(const std::string& one, const std::string& other) {
        const int from = root(buses_(one));
        const int to = root(buses_(other));
        parent_[std::max(from, to)] = std::min(from, to);
    }

    Islands islands() {
        Islands found;
        for (int bus = 0; bus < countOf(parent_); ++bus) {
            const int first = root(bus);
            if (first == bus)
                found.buses.emplace_back();
            found.ofBus.push_back(first == bus ? countOf(found.buses) - 1 : found.ofBus[first]);
            found.buses[found.ofBus.back()].push_back(bus);
        }
        return found;
    }

private:
    int root(int bus) {
        while (parent_[bus] != bus)
            bus = parent_[bus] = parent_[parent_[bus]];
        return bus;
    }

    const BusIndex buses_;
    std::vector<int> parent_;
};

} // namespace

Islands findIslands(const Case& site, std::optional<int> step) {
    return BusGroups(site, step).islands();
}

Islands findCoupledParts(const Case& site) {
    BusGroups groups(site, std::nullopt);
    for (const Converter& converter : site.converters)
        groups.join(converter.from, converter.to);
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            groups.join(unit.bus, byProduct.bus);
    return groups.islands();
}

bool mayBeSplit(const Case& site) {
    if (site.settings.network == NetworkModel::Copperplate)
        return false;
    const Islands islands = findIslands(site, std::nullopt);
    const auto isAc = [&](const std::vector<int>& buses) { return site.buses[buses.front()].carrier == Carrier::Ac; };
    return std::count_if(islands.buses.begin(), islands.buses.end(), isAc) > 1 ||
           std::any_of(site.lines.begin(), site.lines.end(),
                       [&](const Line& line) { return minOf(line.availability.expand(site.time.steps)) <= 0; });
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
