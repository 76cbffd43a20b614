#pragma once

// Tests a schedule against the rules of its case. Nothing in this folder uses core/formulation: the rules are
// written a second time, in hours rather than steps and as tests rather than constraints.

#include "core/base/issue.h"
#include "core/model/instance.h"
#include "core/model/schedule.h"

namespace mgs {

enum class Rule {
    Shape,
    Status,
    Availability,
    Output,
    MustRun,
    MinUp,
    MinDown,
    MaxUp,
    RampUp,
    RampDown,
    StartLimit,
    StopLimit,
    Fuel,
    ConverterInput,
    ConverterReverse,
    ConverterMode,
    RenewableOutput,
    StoragePower,
    StorageMode,
    StorageEnergy,
    StorageRange,
    FinalEnergy,
    Demand,
    FlexibleDemand,
    DailyEnergy,
    BufferLevel,
    Session,
    GridLimit,
    GridMode,
    PresetExchange,
    Spill,
    Reserve,
    Backup,
    RenewableShare,
    Balance,
    FlowLaw,
    LineLimit,
    Reactive,
    Convergence,
    Voltage,
    Losses
};

/// Its issue is an error, or a warning for a network limit that the case does not enforce.
struct Violation {
    Rule rule;
    Issue issue;
};

/// One entry for each rule and asset that is broken, naming the first step and how many there are.
std::vector<Violation> checkSchedule(const Instance& site, const Schedule& schedule);
inline std::vector<Violation> checkSchedule(const Case& site, const Schedule& schedule) {
    return checkSchedule(Instance(site), schedule);
}

bool passes(const std::vector<Violation>& violations);

} // namespace mgs
