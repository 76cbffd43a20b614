#include "core/model/topology.h"

namespace mgs {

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

} // namespace mgs
