#include "core/model/flows.h"

namespace mgs {

namespace {

template <class Asset, class Plan>
CarrierTotals flowTotalsOfAsset(const Case& site, const Asset& asset, const Plan& plan, int steps) {
    CarrierTotals byCarrier;
    std::vector<FlowTotals*> totalsOfFlow;
    const double hours = site.time.stepHours();
    for (int step = 0; step < steps; ++step) {
        size_t next = 0;
        listFlows(asset, plan, step, [&](const AssetFlow& flow) {
            if (step == 0)
                totalsOfFlow.push_back(&byCarrier[static_cast<size_t>(carrierOf(site, flow.bus))]);
            FlowTotals& totals = *totalsOfFlow[next++];
            const double kwh = flow.kw * hours;
            totals.byRoleKwh[static_cast<size_t>(flow.role)] += kwh;
            if (flow.role == FlowRole::Generated) {
                totals.renewableKwh += kwh * flow.renewablePart;
                totals.conventionalKwh += kwh * (1 - flow.renewablePart);
            }
        });
    }
    return byCarrier;
}

} // namespace

void FlowTotals::add(const FlowTotals& other) {
    for (size_t role = 0; role < flowRoleCount; ++role)
        byRoleKwh[role] += other.byRoleKwh[role];
    renewableKwh += other.renewableKwh;
    conventionalKwh += other.conventionalKwh;
}

/// Each asset is summed alone first, so that the totals agree with the figures that are shown for each.
CarrierTotals carrierTotalsOf(const Case& site, const Schedule& schedule) {
    CarrierTotals totals;
    forEachPlannedAsset(site, schedule, [&](const char*, int, const auto& asset, const auto& plan) {
        const CarrierTotals own = flowTotalsOfAsset(site, asset, plan, schedule.steps);
        for (size_t carrier = 0; carrier < carrierCount; ++carrier)
            totals[carrier].add(own[carrier]);
    });
    return totals;
}

FlowTotals electricTotalsOf(const CarrierTotals& totals) {
    FlowTotals electric = totals[static_cast<size_t>(Carrier::Ac)];
    electric.add(totals[static_cast<size_t>(Carrier::Dc)]);
    return electric;
}

std::vector<FlowSeries> flowSeriesOf(const Case& site, const Schedule& schedule) {
    std::vector<FlowSeries> series;
    forEachPlannedAsset(site, schedule, [&](const char* section, int index, const auto& asset, const auto& plan) {
        const size_t firstOfAsset = series.size();
        for (int step = 0; step < schedule.steps; ++step) {
            size_t next = firstOfAsset;
            listFlows(asset, plan, step, [&](const AssetFlow& flow) {
                if (step == 0)
                    series.push_back({section, index, asset.id, flow.bus, flow.role, Values(schedule.steps),
                                      carrierOf(site, flow.bus)});
                series[next].kw[step] = flow.kw;
                ++next;
            });
        }
    });
    return series;
}

Values totalFlowKw(const std::vector<FlowSeries>& flows, std::initializer_list<FlowRole> roles, int steps) {
    Values kw(steps);
    for (const FlowSeries& flow : flows) {
        if (!contains(roles, flow.role))
            continue;
        for (int step = 0; step < steps; ++step)
            kw[step] += flow.kw[step];
    }
    return kw;
}

} // namespace mgs
