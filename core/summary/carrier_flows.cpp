// The energy flows of a case with several carriers. A Sankey diagram can have no loop, so the hubs are put in the order
// in which energy usually passes. What goes against that order, as through a fuel cell or a store, leaves as a use and
// comes back as a source.

#include "core/base/text.h"
#include "core/model/flows.h"
#include "core/summary/energy_flows.h"

namespace mgs {
namespace {

constexpr std::array hubOrder{Carrier::Gas,      Carrier::Dc,   Carrier::Ac,
                              Carrier::Hydrogen, Carrier::Heat, Carrier::Cooling};

class HubTracer {
public:
    explicit HubTracer(const Result& result)
        : site_(result.inputs), lossesKwh_(result.accounts.lossesKwh), hours_(site_.time.stepHours()),
          flows_(flowSeriesOf(site_, result.schedule)) {}

    EnergyFlows trace() {
        for (const Carrier carrier : hubOrder)
            if (contains(carriersOf(site_), carrier))
                hubOf(carrier);
        for (int index = 0; index < countOf(site_.converters); ++index)
            addConverter(index);
        for (const FlowSeries& flow : flows_)
            if (flow.section != "converters")
                addFlow(flow);
        if (lossesKwh_ > 0)
            kwh_[{hubOf(Carrier::Ac), sharedUse(phrase("Network losses"), Carrier::Ac)}] = lossesKwh_;
        for (const auto& [ends, kwh] : kwh_)
            if (kwh > leastRibbonKwh)
                found_.flows.push_back({ends.first, ends.second, kwh});
        return std::move(found_);
    }

private:
    using NodeStage = EnergyNode::Stage;

    double kwhOf(const FlowSeries& flow) const { return sumOf(flow.kw) * hours_; }

    /// It is added if there is none like it.
    int nodeOf(const EnergyNode& node) {
        const auto [known, isNew] = positions_.try_emplace(
            std::tuple(node.name, node.stage, node.section, node.asset, node.carrier), countOf(found_.nodes));
        if (isNew)
            found_.nodes.push_back(node);
        return known->second;
    }
    int hubOf(Carrier carrier) { return nodeOf({labelOf(carrier), NodeStage::Hub, "", 0, carrier}); }
    int assetNode(const FlowSeries& flow, NodeStage stage, const std::string& name) {
        return nodeOf({name, stage, flow.section, flow.asset, flow.carrier});
    }
    int sharedUse(const std::string& name, Carrier carrier) { return nodeOf({name, NodeStage::Use, "", 0, carrier}); }
    int unservedOf(Carrier carrier) {
        return nodeOf({phrase("Not supplied"), NodeStage::Source, "unserved", 0, carrier});
    }
    int loadOf(const FlowSeries& flow) {
        if (flow.section == "flexible_loads")
            return assetNode(flow, NodeStage::Use, flow.id);
        return sharedUse(flow.carrier == Carrier::Ac ? phrase("Load") : phrase("{} load", labelOf(flow.carrier)),
                         flow.carrier);
    }

    /// The nodes at the two ends of a flow of anything but a converter that is drawn whole.
    std::pair<int, int> endsOf(const FlowSeries& flow) {
        const int hub = hubOf(flow.carrier);
        const auto source = [&](const std::string& name) { return assetNode(flow, NodeStage::Source, name); };
        const auto use = [&](const std::string& name) { return assetNode(flow, NodeStage::Use, name); };
        switch (flow.role) {
        case FlowRole::Generated:
        case FlowRole::Imported: return {source(flow.id), hub};
        case FlowRole::Recovered: return {source(phrase("{}, recovered", flow.id)), hub};
        case FlowRole::Converted:
        case FlowRole::Discharged: return {source(phrase("From {}", flow.id)), hub};
        case FlowRole::ShedBlock: return {unservedOf(flow.carrier), hub};
        case FlowRole::Charged:
        case FlowRole::Drawn: return {hub, use(phrase("To {}", flow.id))};
        case FlowRole::Exported: return {hub, sharedUse(phrase("Export"), flow.carrier)};
        case FlowRole::Served: return {hub, loadOf(flow)};
        case FlowRole::Dumped:
            return {hub, sharedUse(isElectric(flow.carrier) ? phrase("Dumped") : phrase("Vented"), flow.carrier)};
        case FlowRole::Curtailed: return {source(flow.id), sharedUse(phrase("Curtailed"), flow.carrier)};
        case FlowRole::Unserved: break;
        }
        return {unservedOf(flow.carrier), loadOf(flow)};
    }

    void addFlow(const FlowSeries& flow) { kwh_[endsOf(flow)] += kwhOf(flow); }

    /// Each direction is drawn by itself. By-products and second inputs belong to the forward one.
    void addConverter(int index) {
        const Converter& converter = site_.converters[index];
        std::vector<const FlowSeries*> forwards;
        for (const FlowSeries& flow : flows_)
            if (flow.section == "converters" && flow.asset == index)
                forwards.push_back(&flow);
        if (converter.reverseEfficiency) {
            // They are listed after the output and the input.
            const auto reverse = forwards.begin() + 2;
            addDirection({reverse, reverse + 2}, phrase("{} in reverse", converter.id));
            forwards.erase(reverse, reverse + 2);
        }
        addDirection(forwards, converter.id);
    }

    /// It is drawn whole if all its inputs come from hubs before those of all its outputs.
    void addDirection(const std::vector<const FlowSeries*>& flows, const std::string& name) {
        int lastInput = -1;
        int firstOutput = countOf(hubOrder);
        for (const FlowSeries* flow : flows) {
            if (directionOf(flow->role) < 0)
                lastInput = std::max(lastInput, positionOf(hubOrder, flow->carrier));
            else
                firstOutput = std::min(firstOutput, positionOf(hubOrder, flow->carrier));
        }
        if (lastInput >= firstOutput) {
            for (const FlowSeries* flow : flows)
                addFlow(*flow);
            return;
        }
        const int node =
            nodeOf({name, NodeStage::Converter, "converters", flows.front()->asset, hubOrder[firstOutput]});
        double lostKwh = 0;
        for (const FlowSeries* flow : flows) {
            const int hub = hubOf(flow->carrier);
            kwh_[directionOf(flow->role) < 0 ? std::pair(hub, node) : std::pair(node, hub)] += kwhOf(*flow);
            lostKwh -= directionOf(flow->role) * kwhOf(*flow);
        }
        const int surroundings = nodeOf({phrase("Surroundings"), NodeStage::Surroundings});
        kwh_[lostKwh > 0 ? std::pair(node, surroundings) : std::pair(surroundings, node)] = std::abs(lostKwh);
    }

    const Case& site_;
    const double lossesKwh_; ///< In the AC network.
    const double hours_;
    const std::vector<FlowSeries> flows_;

    EnergyFlows found_;
    std::map<std::tuple<std::string, NodeStage, std::string, int, Carrier>, int> positions_;
    std::map<std::pair<int, int>, double> kwh_; ///< By the nodes at its two ends.
};

} // namespace

EnergyFlows carrierFlowsOf(const Result& result) {
    return HubTracer(result).trace();
}

} // namespace mgs
