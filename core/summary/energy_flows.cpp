#include "core/summary/energy_flows.h"

#include "core/base/text.h"
#include "core/model/flows.h"

#include <map>

namespace mgs {

namespace {

using Stage = EnergyNode::Stage;

/// A step that supplies less than this has nothing to share.
constexpr double leastSharedKw = 1e-9;

class FlowTracer {
public:
    explicit FlowTracer(const Result& result)
        : site_(result.inputs), schedule_(result.schedule), hours_(site_.time.stepHours()),
          flows_(flowSeriesOf(site_, schedule_)), chargedKw_(totalKw(FlowRole::Charged)),
          dischargedKw_(totalKw(FlowRole::Discharged)) {}

    /// Nodes are drawn in the order in which they are added.
    EnergyFlows trace() {
        addSources();
        const int unserved = addNode({phrase("Not supplied"), Stage::Source, "unserved"});
        const int drawn = addNode({phrase("Drawn from storage"), Stage::Source, "storage"});
        const std::string storeName = site_.storage.size() == 1 ? site_.storage.front().id : phrase("Storage");
        store_ = addNode({storeName, Stage::Store, "storage"});
        load_ = addNode({phrase("Load"), Stage::Use});
        addFlexibleLoads(unserved);
        addOtherUses();

        for (int step = 0; step < schedule_.steps; ++step)
            shareStep(step);
        for (const LoadSchedule& load : schedule_.loads)
            kwh_[{unserved, load_}] += sumOf(load.unservedKw) * hours_;
        balanceStore(drawn);
        addCurtailment();

        for (const auto& [ends, kwh] : kwh_)
            if (kwh > leastRibbonKwh)
                found_.flows.push_back({ends.first, ends.second, kwh});
        return std::move(found_);
    }

private:
    struct Source {
        int node;
        const FlowSeries* flow;
    };
    struct Use {
        int node;
        Values kw;
    };

    Values totalKw(FlowRole role) const { return totalFlowKw(flows_, {role}, schedule_.steps); }

    int addNode(EnergyNode node) {
        found_.nodes.push_back(std::move(node));
        return countOf(found_.nodes) - 1;
    }

    /// Every flow into a bus is a source, except that of a store. Imports come first.
    void addSources() {
        std::vector<const FlowSeries*> supplies;
        for (const FlowSeries& flow : flows_)
            if (directionOf(flow.role) > 0 && flow.role != FlowRole::Discharged)
                supplies.push_back(&flow);
        std::stable_partition(supplies.begin(), supplies.end(),
                              [](const FlowSeries* flow) { return flow->role == FlowRole::Imported; });
        for (const FlowSeries* flow : supplies) {
            const std::string section = flow->role == FlowRole::ShedBlock ? "unserved" : flow->section;
            sources_.push_back({addNode({flow->id, Stage::Source, section, flow->asset}), flow});
        }
    }

    void addFlexibleLoads(int unserved) {
        for (int index = 0; index < countOf(site_.flexibleLoads); ++index) {
            const FlexibleSchedule& plan = schedule_.flexibleLoads[index];
            const int node = addNode({site_.flexibleLoads[index].id, Stage::Use, "flexible_loads", index});
            uses_.push_back({node, plan.servedKw});
            kwh_[{unserved, node}] = sumOf(plan.unservedKw) * hours_;
        }
    }

    /// The uses besides the store and the loads.
    void addOtherUses() {
        uses_.push_back({addNode({phrase("Export"), Stage::Use}), totalKw(FlowRole::Exported)});
        uses_.push_back({addNode({phrase("Dumped"), Stage::Use}), totalKw(FlowRole::Dumped)});
        Values lostKw(schedule_.steps);
        for (int step = 0; step < schedule_.steps; ++step)
            lostKw[step] = lossesKw(site_, schedule_, step);
        uses_.push_back({addNode({phrase("Network losses"), Stage::Use}), std::move(lostKw)});
    }

    /// Each use takes from each source, and from the store if that discharges, in proportion to what they supply.
    void shareStep(int step) {
        const double netChargeKw = chargedKw_[step] - dischargedKw_[step];
        netChargedKwh_ += netChargeKw * hours_;
        const double toStoreKw = std::max(0.0, netChargeKw);
        const double fromStoreKw = std::max(0.0, -netChargeKw);
        double suppliedKw = 0;
        for (const Source& source : sources_)
            suppliedKw += source.flow->kw[step];
        suppliedKw += fromStoreKw;
        if (suppliedKw <= leastSharedKw)
            return;

        const auto supply = [&](int use, double usedKw) {
            if (usedKw <= 0)
                return;
            const double sharedHours = hours_ * usedKw / suppliedKw;
            for (const Source& source : sources_)
                kwh_[{source.node, use}] += source.flow->kw[step] * sharedHours;
            if (fromStoreKw > 0)
                kwh_[{store_, use}] += fromStoreKw * sharedHours;
        };
        supply(store_, toStoreKw);
        double takenKw = toStoreKw;
        for (const Use& use : uses_) {
            supply(use.node, use.kw[step]);
            takenKw += use.kw[step];
        }
        // The load has what is left, so that every step balances.
        supply(load_, suppliedKw - takenKw);
    }

    /// What the stores took in and did not give back was either lost or is still in them.
    void balanceStore(int drawn) {
        double gainedKwh = 0;
        for (size_t index = 0; index < site_.storage.size(); ++index) {
            const StorageSchedule& plan = schedule_.storage[index];
            gainedKwh += plan.energyKwh.back() - initialKwhOf(site_, site_.storage[index], plan);
        }
        const int lost = addNode({phrase("Storage losses"), Stage::Use});
        const int left = addNode({phrase("Left in storage"), Stage::Use});
        kwh_[{drawn, store_}] = std::max(0.0, -gainedKwh);
        kwh_[{store_, lost}] = netChargedKwh_ - gainedKwh;
        kwh_[{store_, left}] = std::max(0.0, gainedKwh);
    }

    void addCurtailment() {
        const int curtailed = addNode({phrase("Curtailed"), Stage::Use});
        for (const FlowSeries& flow : flows_) {
            if (flow.role != FlowRole::Curtailed)
                continue;
            const auto source = std::find_if(sources_.begin(), sources_.end(),
                                             [&](const Source& each) { return each.flow->isOfSameAsset(flow); });
            if (source != sources_.end())
                kwh_[{source->node, curtailed}] += sumOf(flow.kw) * hours_;
        }
    }

    const Case& site_;
    const Schedule& schedule_;
    const double hours_;
    const std::vector<FlowSeries> flows_;
    const Values chargedKw_;
    const Values dischargedKw_;

    EnergyFlows found_;
    std::vector<Source> sources_;
    std::vector<Use> uses_;
    int store_ = 0;
    int load_ = 0;
    std::map<std::pair<int, int>, double> kwh_; ///< By the nodes at its two ends.
    double netChargedKwh_ = 0;
};

} // namespace

EnergyFlows energyFlowsOf(const Result& result) {
    return isPlainAc(result.inputs) ? FlowTracer(result).trace() : carrierFlowsOf(result);
}

Table energyFlowTable(const EnergyFlows& energy) {
    Table table{phrase("Energy flows"), {{phrase("From")}, {phrase("To")}, {phrase("Energy (kWh)"), 1}}};
    for (const EnergyFlow& flow : energy.flows)
        table.rows.push_back({energy.nodes[flow.from].name, energy.nodes[flow.to].name, flow.kwh});
    return table;
}

} // namespace mgs
