#include "core/studies/reliability/supply.h"

#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/verification/accounts.h"

namespace mgs {
namespace {

/// Each level's blocks are this many times as long as those of the level below.
constexpr int blockRatio = 8;

class SupplyTabulator {
public:
    SupplyTabulator(const Case& site, const Simulator& plant, SupplyTables& tables)
        : site_(site), plant_(plant), tables_(tables), buses_(site),
          isOneNode_(site.settings.network == NetworkModel::Copperplate) {}

    void fill() {
        listElements();
        listNeeds();
        for (int step = 0; step < site_.time.steps; ++step) {
            addPowers(step);
            addNeeds(step);
        }
        addWorstBlocks();
        linkBuses();
    }

private:
    int busOf(const std::string& id) const { return isOneNode_ ? 0 : buses_(id); }

    template <class Asset>
    Span addElements(const char* key, const std::vector<Asset>& assets) {
        const int first = countOf(tables_.elements);
        for (int index = 0; index < countOf(assets); ++index) {
            const Asset& asset = assets[index];
            if (!isEquipment(asset))
                continue;
            SupplyTables::Element element{index,
                                          key,
                                          asset.id,
                                          0,
                                          asset.failures.meanHoursToFailure.value_or(infinity),
                                          asset.failures.meanHoursToRepair.value_or(infinity)};
            if constexpr (requires { asset.bus; }) {
                element.bus = busOf(asset.bus);
                element.givesElectricity = isElectric(site_, asset.bus) || backupShareOf(site_, asset.bus) > 0;
            } else if constexpr (requires { asset.reverseEfficiency; }) {
                element.givesElectricity = isElectric(site_, asset.to) || backupShareOf(site_, asset.to) > 0;
            }
            tables_.elements.push_back(std::move(element));
        }
        return {first, countOf(tables_.elements)};
    }

    void listElements() {
        tables_.renewables = addElements("renewables", site_.renewables);
        tables_.grids = addElements("grids", site_.grids);
        tables_.units = addElements("generators", site_.generators);
        const auto fullLoadPrice = [&](const SupplyTables::Element& element) {
            constexpr double leastRatingKw = 1e-9;
            const Generator& unit = site_.generators[element.index];
            return runningCostPerHour(site_, unit, unit.maxKw) / std::max(leastRatingKw, unit.maxKw);
        };
        std::stable_sort(
            tables_.elements.begin() + tables_.units.begin, tables_.elements.end(),
            [&](const auto& left, const auto& right) { return fullLoadPrice(left) < fullLoadPrice(right); });
        tables_.stores = addElements("storage", site_.storage);
        tables_.converters = addElements("converters", site_.converters);
        tables_.lines = addElements("lines", isOneNode_ ? std::vector<Line>() : site_.lines);
    }

    void addNeed(SupplyTables::Need need, double shareOfLoad, bool ranksWithLast) {
        const int position = countOf(tables_.needs);
        if (!ranksWithLast)
            tables_.priorities.push_back({position, position});
        ++tables_.priorities.back().end;
        tables_.needs.push_back(need);
        sharesOfLoad_.push_back(shareOfLoad);
    }

    void listNeeds() {
        for (int index = 0; index < countOf(site_.grids); ++index) {
            const Grid& connection = site_.grids[index];
            if (connection.scheduledImportKw && minOf(connection.scheduledImportKw->expand(site_.time.steps)) < 0)
                addNeed({.bus = busOf(connection.bus), .gridElement = tables_.grids.begin + index}, 0, false);
        }
        std::vector<int> order(site_.loads.size());
        std::iota(order.begin(), order.end(), 0);
        const auto worth = [&](int load) {
            return site_.loads[load].sheddable ? site_.loads[load].shedCostPerKwh : infinity;
        };
        std::stable_sort(order.begin(), order.end(), [&](int left, int right) { return worth(left) > worth(right); });
        for (const bool critical : {true, false}) {
            OptionalNumber lastWorth;
            for (const int index : order) {
                const Load& load = site_.loads[index];
                const double share = critical ? load.criticalPart() : 1 - load.criticalPart();
                if (share <= 0)
                    continue;
                addNeed({.bus = busOf(load.bus), .load = index, .isCritical = critical}, share,
                        lastWorth == worth(index));
                lastWorth = worth(index);
            }
        }
    }

    double importLimitKw(const Grid& connection, int step) const {
        const OptionalNumber presetKw = presetExchangeKw(site_, connection, step);
        return presetKw ? std::max(0.0, *presetKw) : connection.maxImportKw;
    }

    void addPowers(int step) {
        Values& powersKw = tables_.powersKw;
        for (const Renewable& source : site_.renewables)
            powersKw.push_back(firmKw(site_, source, step));
        for (const Grid& connection : site_.grids)
            powersKw.push_back(importLimitKw(connection, step));
        for (int at = tables_.units.begin; at < tables_.units.end; ++at)
            powersKw.push_back(plant_.unit(tables_.elements[at].index).availableKw[step]);
        for (const Storage& store : site_.storage)
            powersKw.push_back(firmKw(site_, store, step));
        for (const Converter& converter : site_.converters)
            powersKw.push_back(std::max(converter.availableKw(step), converter.availableReverseKw(step)));
        const double kwPerKva = site_.settings.network == NetworkModel::Ac ? loadPowerFactor(site_, step) : 1;
        for (int index = 0; index < tables_.lines.size(); ++index) {
            const Line& line = site_.lines[index];
            const double limitKva = site_.settings.enforceNetworkLimits ? line.limitKva.value_or(infinity) : infinity;
            powersKw.push_back(line.availability.at(step) > 0 ? kwPerKva * limitKva : 0);
        }
    }

    void addNeeds(int step) {
        for (size_t at = 0; at < tables_.needs.size(); ++at) {
            const SupplyTables::Need& need = tables_.needs[at];
            if (need.load >= 0) {
                tables_.needsKw.push_back(sharesOfLoad_[at] * site_.loads[need.load].powerKw.at(step));
            } else {
                const Grid& connection = site_.grids[tables_.elements[need.gridElement].index];
                tables_.needsKw.push_back(std::max(0.0, -presetExchangeKw(site_, connection, step).value_or(0)));
            }
        }
    }

    /// Appends one row for each `blockRatio` of these rows, with the worst of each column.
    static void appendWorstRows(Values& table, size_t width, Span rows, double (*worseOf)(double, double)) {
        for (int block = rows.begin; block < rows.end; block += blockRatio)
            for (size_t column = 0; column < width; ++column) {
                double worst = table[block * width + column];
                for (int row = block + 1; row < std::min(rows.end, block + blockRatio); ++row)
                    worst = worseOf(worst, table[row * width + column]);
                table.push_back(worst);
            }
    }

    void addWorstBlocks() {
        Span rows{0, site_.time.steps};
        int stepsInBlock = 1;
        while (rows.size() > 1) {
            appendWorstRows(tables_.powersKw, tables_.elements.size(), rows,
                            [](double left, double right) { return std::min(left, right); });
            appendWorstRows(tables_.needsKw, tables_.needs.size(), rows,
                            [](double left, double right) { return std::max(left, right); });
            stepsInBlock *= blockRatio;
            tables_.levels.insert(tables_.levels.begin(), {stepsInBlock, rows.end});
            rows = {rows.end, rows.end + (rows.size() + blockRatio - 1) / blockRatio};
        }
        worstRow_ = rows.begin;
    }

    void linkBuses() {
        const Values mostFlowsKw = mostLineFlowsKw(site_);
        const double* leastLimitsKw = tables_.powersAt(worstRow_) + tables_.lines.begin;
        for (int index = 0; index < tables_.lines.size(); ++index)
            tables_.links.push_back({buses_(site_.lines[index].from), buses_(site_.lines[index].to),
                                     leastLimitsKw[index] < mostFlowsKw[index]});
    }

    const Case& site_;
    const Simulator& plant_;
    SupplyTables& tables_;
    const BusIndex buses_;
    const bool isOneNode_;
    Values sharesOfLoad_; ///< For each need.
    int worstRow_ = 0;    ///< Of the whole horizon.
};

} // namespace

SupplyTables::SupplyTables(const Case& site, const Simulator& plant) {
    SupplyTabulator(site, plant, *this).fill();
}

} // namespace mgs
