#include "core/summary/energy_flows.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"

#include <map>

namespace mgs {

namespace {

using Stage = EnergyNode::Stage;

class FlowTracer {
public:
    explicit FlowTracer(const Result& result)
        : site_(result.inputs), schedule_(result.schedule), hours_(site_.time.stepHours()) {}

    EnergyFlows trace() {
        addSources();
        const int unserved = add({phrase("Not supplied"), Stage::Source, "unserved"});
        const int drawn = add({phrase("Drawn from storage"), Stage::Source, "storage"});
        store_ =
            add({site_.storage.size() == 1 ? site_.storage.front().id : phrase("Storage"), Stage::Store, "storage"});
        load_ = add({phrase("Load"), Stage::Use});
        for (const std::string& use : {phrase("Export"), phrase("Dumped"), phrase("Network losses")})
            add({use, Stage::Use});
        for (int step = 0; step < schedule_.steps; ++step)
            share(step);
        for (const LoadSchedule& load : schedule_.loads)
            kwh_[{unserved, load_}] += sumOf(load.unservedKw) * hours_;
        double gainedKwh = 0;
        for (size_t index = 0; index < site_.storage.size(); ++index)
            gainedKwh += schedule_.storage[index].energyKwh.back() -
                         site_.storage[index].initialSoc * site_.storage[index].capacityKwh;
        kwh_[{drawn, store_}] = std::max(0.0, -gainedKwh);
        kwh_[{store_, add({phrase("Storage losses"), Stage::Use})}] = chargedKwh_ - gainedKwh;
        kwh_[{store_, add({phrase("Left in storage"), Stage::Use})}] = std::max(0.0, gainedKwh);
        const int curtailed = add({phrase("Curtailed"), Stage::Use});
        for (int node = 0; node < countOf(sources_); ++node)
            if (const EnergyNode& source = found_.nodes[node]; source.section == "renewables")
                for (int step = 0; step < schedule_.steps; ++step)
                    kwh_[{node, curtailed}] +=
                        (site_.renewables[source.asset].availableKw(step) - (*sources_[node])[step]) * hours_;
        for (const auto& [ends, kwh] : kwh_)
            if (kwh > 1e-3)
                found_.flows.push_back({ends.first, ends.second, kwh});
        return std::move(found_);
    }

private:
    int add(EnergyNode node) {
        found_.nodes.push_back(std::move(node));
        return countOf(found_.nodes) - 1;
    }

    void addSources() {
        const auto source = [&](const std::string& id, const char* key, int index, const Values& kw) {
            add({id, Stage::Source, key, index});
            sources_.push_back(&kw);
        };
        for (int index = 0; index < countOf(site_.grids); ++index)
            source(site_.grids[index].id, "grids", index, schedule_.grids[index].importKw);
        for (int index = 0; index < countOf(site_.generators); ++index)
            source(site_.generators[index].id, isEquipment(site_.generators[index]) ? "generators" : "unserved", index,
                   schedule_.generators[index].kw);
        for (int index = 0; index < countOf(site_.renewables); ++index)
            source(site_.renewables[index].id, "renewables", index, schedule_.renewables[index].kw);
    }

    void share(int step) {
        const auto total = [step](const auto& plans, auto member) {
            return std::accumulate(plans.begin(), plans.end(), 0.0,
                                   [&](double sum, const auto& plan) { return sum + (plan.*member)[step]; });
        };
        const double storedKw = total(schedule_.storage, &StorageSchedule::chargeKw) -
                                total(schedule_.storage, &StorageSchedule::dischargeKw);
        const double madeKw = std::accumulate(sources_.begin(), sources_.end(), 0.0,
                                              [&](double sum, const Values* kw) { return sum + (*kw)[step]; });
        // In the order of their nodes. The load has what is left, so that every step balances.
        Values usedKw{std::max(0.0, storedKw), 0, total(schedule_.grids, &GridSchedule::exportKw),
                      total(schedule_.buses, &BusSchedule::spillKw), lossesKw(site_, schedule_, step)};
        const double suppliedKw = madeKw + std::max(0.0, -storedKw);
        usedKw[1] = suppliedKw - sumOf(usedKw);
        chargedKwh_ += storedKw * hours_;
        for (int use = 0; use < countOf(usedKw) && suppliedKw > 1e-9; ++use) {
            const double hours = hours_ * usedKw[use] / suppliedKw;
            for (int node = 0; node < countOf(sources_) && hours > 0; ++node)
                kwh_[{node, store_ + use}] += (*sources_[node])[step] * hours;
            if (storedKw < 0 && hours > 0)
                kwh_[{store_, store_ + use}] -= storedKw * hours;
        }
    }

    const Case& site_;
    const Schedule& schedule_;
    const double hours_;
    EnergyFlows found_;
    std::vector<const Values*> sources_;
    std::map<std::pair<int, int>, double> kwh_;
    int store_ = 0, load_ = 0;
    double chargedKwh_ = 0; ///< Less what was discharged.
};

} // namespace

EnergyFlows energyFlowsOf(const Result& result) {
    return FlowTracer(result).trace();
}

Table energyFlowTable(const EnergyFlows& energy) {
    Table table{phrase("Energy flows"), {{phrase("From")}, {phrase("To")}, {phrase("Energy (kWh)"), 1}}};
    for (const EnergyFlow& flow : energy.flows)
        table.rows.push_back({energy.nodes[flow.from].name, energy.nodes[flow.to].name, flow.kwh});
    return table;
}

} // namespace mgs
