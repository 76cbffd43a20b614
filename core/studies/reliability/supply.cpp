#include "core/studies/reliability/supply.h"

#include "core/model/quantities.h"
#include "core/verification/accounts.h"

namespace mgs {

namespace {

constexpr int blockRatio = 8;

double powerOf(const Case& site, const SupplyTables::Element& element, int step) {
    switch (element.kind) {
    case SupplyTables::Kind::Renewable: return firmKw(site, site.renewables[element.index], step);
    case SupplyTables::Kind::Grid:
        return isConnected(site, site.grids[element.index], step) ? site.grids[element.index].maxImportKw : 0;
    case SupplyTables::Kind::Store: return firmKw(site, site.storage[element.index], step);
    case SupplyTables::Kind::Generator: {
        const Generator& unit = site.generators[element.index];
        return unit.availableKw(step) >= unit.minKw - 1e-9 ? unit.availableKw(step) : 0;
    }
    case SupplyTables::Kind::Line: break;
    }
    const Line& line = site.lines[element.index];
    const double kwPerKva = site.settings.network == NetworkModel::Ac ? loadPowerFactor(site, step) : 1;
    return line.availability.at(step) <= 0      ? 0
           : site.settings.enforceNetworkLimits ? kwPerKva * line.limitKva.value_or(infinity)
                                                : infinity;
}

/// Appends the worst of each `blockRatio` rows from `first` up to `end`.
void appendWorstRows(Values& table, size_t width, int first, int end, bool highest) {
    for (int block = first; block < end; block += blockRatio)
        for (size_t column = 0; column < width; ++column) {
            double worst = table[block * width + column];
            for (int row = block + 1; row < std::min(end, block + blockRatio); ++row)
                worst = highest ? std::max(worst, table[row * width + column])
                                : std::min(worst, table[row * width + column]);
            table.push_back(worst);
        }
}

} // namespace

SupplyTables::SupplyTables(const Case& site) {
    const BusIndex buses(site);
    const bool isOneNode = site.settings.network == NetworkModel::Copperplate;
    const auto busOf = [&](const std::string& id) { return isOneNode ? 0 : buses(id); };
    const auto add = [&]<class Asset>(Kind kind, const char* key, const std::vector<Asset>& assets) {
        for (int index = 0; index < countOf(assets); ++index) {
            const Asset& asset = assets[index];
            if (!isEquipment(asset))
                continue;
            Element& element = elements.emplace_back(Element{kind, index, key, asset.id, 0, 0,
                                                             asset.failures.meanHoursToFailure.value_or(infinity),
                                                             asset.failures.meanHoursToRepair.value_or(infinity)});
            if constexpr (std::is_same_v<Asset, Line>)
                std::tie(element.bus, element.farBus) = std::pair(busOf(asset.from), busOf(asset.to));
            else
                element.bus = busOf(asset.bus);
        }
        firstOfKind[static_cast<size_t>(kind) + 1] = countOf(elements);
    };
    add(Kind::Renewable, "renewables", site.renewables);
    add(Kind::Grid, "grids", site.grids);
    add(Kind::Generator, "generators", site.generators);
    const auto cost = [&](const Element& each) {
        return runningCostPerHour(site, site.generators[each.index], site.generators[each.index].maxKw) /
               std::max(1e-9, site.generators[each.index].maxKw);
    };
    std::stable_sort(elements.begin() + firstOfKind[2], elements.end(),
                     [&](const Element& left, const Element& right) { return cost(left) < cost(right); });
    add(Kind::Store, "storage", site.storage);
    add(Kind::Line, "lines", isOneNode ? std::vector<Line>() : site.lines);
    std::vector<int> order(site.loads.size());
    std::iota(order.begin(), order.end(), 0);
    const auto worth = [&](int load) {
        return site.loads[load].sheddable ? site.loads[load].shedCostPerKwh : infinity;
    };
    std::stable_sort(order.begin(), order.end(), [&](int left, int right) { return worth(left) > worth(right); });
    Values parts;
    for (const bool critical : {true, false})
        for (const int load : order)
            if (const double part = critical ? site.loads[load].criticalPart() : 1 - site.loads[load].criticalPart();
                part > 0) {
                needs.push_back({load, busOf(site.loads[load].bus)});
                parts.push_back(part);
            }
    for (int step = 0; step < site.time.steps; ++step) {
        for (const Element& element : elements)
            powers.push_back(powerOf(site, element, step));
        for (size_t at = 0; at < needs.size(); ++at)
            needsKw.push_back(parts[at] * site.loads[needs[at].load].powerKw.at(step));
    }
    for (int first = 0, end = site.time.steps, steps = blockRatio; end - first > 1; steps *= blockRatio) {
        appendWorstRows(powers, elements.size(), first, end, false);
        appendWorstRows(needsKw, needs.size(), first, end, true);
        levels.insert(levels.begin(), {steps, end});
        const int blocks = (end - first + blockRatio - 1) / blockRatio;
        first = end;
        end += blocks;
    }
}

Transport::Transport(const SupplyTables& tables, int buses) : tables_(tables), arcsFrom_(buses), cameBy_(buses) {
    for (int at = tables.firstOfKind[4]; at < tables.firstOfKind[5]; ++at)
        for (const auto& [from, to] : {std::pair{tables.elements[at].bus, tables.elements[at].farBus},
                                       {tables.elements[at].farBus, tables.elements[at].bus}}) {
            arcsFrom_[from].push_back(countOf(heads_));
            heads_.push_back(to);
        }
    roomKw_.resize(heads_.size());
}

void Transport::reset(const std::vector<char>& up, const double* powers) {
    for (size_t arc = 0; arc < roomKw_.size(); ++arc)
        roomKw_[arc] = up[tables_.firstOfKind[4] + arc / 2] != 0 ? powers[tables_.firstOfKind[4] + arc / 2] : 0;
}

/// Along shortest augmenting paths.
double Transport::route(int from, int to, double kw) {
    double movedKw = 0;
    while (kw - movedKw > 1e-9) {
        std::fill(cameBy_.begin(), cameBy_.end(), -1);
        queue_.assign(1, from);
        for (size_t at = 0; at < queue_.size() && cameBy_[to] < 0; ++at)
            for (const int arc : arcsFrom_[queue_[at]])
                if (const int head = heads_[arc]; head != from && cameBy_[head] < 0 && roomKw_[arc] > 1e-9) {
                    cameBy_[head] = arc;
                    queue_.push_back(head);
                }
        if (cameBy_[to] < 0)
            break;
        double moreKw = kw - movedKw;
        for (int bus = to; bus != from; bus = heads_[cameBy_[bus] ^ 1])
            moreKw = std::min(moreKw, roomKw_[cameBy_[bus]]);
        for (int bus = to; bus != from; bus = heads_[cameBy_[bus] ^ 1]) {
            roomKw_[cameBy_[bus]] -= moreKw;
            roomKw_[cameBy_[bus] ^ 1] += moreKw;
        }
        movedKw += moreKw;
    }
    return movedKw;
}

} // namespace mgs
