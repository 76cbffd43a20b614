#include "core/model/flows.h"

namespace mgs {

namespace {

template <class Asset, class Plan>
FlowTotals flowTotalsOfAsset(const Asset& asset, const Plan& plan, int steps, double hours) {
    FlowTotals totals;
    for (int step = 0; step < steps; ++step)
        listFlows(asset, plan, step, [&](const AssetFlow& flow) {
            const double kwh = flow.kw * hours;
            totals.byRoleKwh[static_cast<size_t>(flow.role)] += kwh;
            if (flow.role == FlowRole::Generated) {
                totals.renewableKwh += kwh * flow.renewablePart;
                totals.conventionalKwh += kwh * (1 - flow.renewablePart);
            }
        });
    return totals;
}

} // namespace

/// Each asset is summed alone first, so that the totals agree with the figures that are shown for each.
FlowTotals flowTotalsOf(const Case& site, const Schedule& schedule) {
    FlowTotals totals;
    forEachPlannedAsset(site, schedule, [&](const char*, int, const auto& asset, const auto& plan) {
        const FlowTotals own = flowTotalsOfAsset(asset, plan, schedule.steps, site.time.stepHours());
        for (size_t role = 0; role < flowRoleCount; ++role)
            totals.byRoleKwh[role] += own.byRoleKwh[role];
        totals.renewableKwh += own.renewableKwh;
        totals.conventionalKwh += own.conventionalKwh;
    });
    return totals;
}

std::vector<FlowSeries> flowSeriesOf(const Case& site, const Schedule& schedule) {
    std::vector<FlowSeries> series;
    forEachPlannedAsset(site, schedule, [&](const char* section, int index, const auto& asset, const auto& plan) {
        const size_t firstOfAsset = series.size();
        for (int step = 0; step < schedule.steps; ++step) {
            size_t next = firstOfAsset;
            listFlows(asset, plan, step, [&](const AssetFlow& flow) {
                if (step == 0)
                    series.push_back({section, index, asset.id, flow.bus, flow.role, Values(schedule.steps)});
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
