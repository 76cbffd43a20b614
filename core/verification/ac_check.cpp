#include "core/verification/ac_check.h"

#include "core/model/asset_kinds.h"
#include "core/model/validation.h"
#include "core/powerflow/ac_flow.h"
#include "core/verification/checker.h"

namespace mgs {

AcCheck checkUnderAc(const Case& site, const Schedule& schedule) {
    AcCheck check{site, schedule, {}};
    check.inputs.settings.network = NetworkModel::Ac;
    throwIfErrors(validate(check.inputs));
    const Values zeros(schedule.steps);
    Schedule& flows = check.schedule;
    forEachKind([&](SourceKind auto kind) {
        for (auto& plan : flows.*kind.plans)
            plan.kvar = zeros;
    });
    for (ConverterSchedule& plan : flows.converters)
        plan.kvar = zeros;
    flows.lines.assign(flows.lines.size(), {zeros, zeros, zeros});
    for (BusSchedule& bus : flows.buses)
        bus.voltagePu.assign(schedule.steps, 1);
    std::vector<int> diverged;
    for (int step = 0; step < schedule.steps; ++step) {
        const AcFlow flow = flowOfSchedule(check.inputs, flows, step);

        if (!flow.converged) {
            diverged.push_back(step);
            continue;
        }
        recordFlow(flow, step, flows);
        for (size_t line = 0; line < flows.lines.size(); ++line)
            flows.lines[line].lossKw[step] = flow.lines[line].lossKw();
        for (size_t island = 0; island < flow.references.size(); ++island)
            if (flow.references[island].isLive())
                kvarOf(flows, flow.references[island], step) += flow.imbalance[island].imag();
    }
    for (Violation& violation : checkSchedule(check.inputs, flows))
        if (contains(std::array{Rule::Voltage, Rule::LineLimit, Rule::Convergence}, violation.rule)) {
            violation.issue.severity = Severity::Warning;
            check.findings.push_back(std::move(violation.issue));
        }
    for (const int step : diverged)
        for (BusSchedule& bus : flows.buses)
            bus.voltagePu[step] = 0;
    return check;
}

} // namespace mgs
