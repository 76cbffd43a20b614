#pragma once

#include "core/studies/study.h"

namespace mgs {

struct AssetName {
    std::string section;
    std::string id;
    bool operator==(const AssetName&) const = default;
};

struct Fault {
    std::vector<AssetName> assets;
    double probability = 0;
    int fromStep = 1;
    int toStep = 0; ///< 0 means the horizon's end.

    /// Like the other two it counts from 1, and is a step of the fault.
    int lastStep(const Time& time) const { return toStep == 0 ? time.steps : toStep; }
};

/// Its runs are no fault first, then each fault in order.
struct FaultStudy {
    std::vector<Fault> faults;
    bool sudden = false;   ///< Runs without warning follow those.
    double worstHours = 4; ///< How long an asset is then out from its worst hour.

    int forewarnedRunOf(int fault) const { return 1 + fault; }
    int suddenRunOf(int fault) const { return 1 + countOf(faults) + fault; }
    /// The assets are counted in the order in which the faults first name them.
    int worstHourRunOf(int asset) const { return 1 + 2 * countOf(faults) + asset; }

    static const StudyKind& kind();
};

/// Every asset that can fail. Each set of a generator is one.
std::vector<AssetName> fallibleAssets(const Case& site);
/// "Battery (storage)"
std::string listedName(const AssetName& asset);
/// Each of them alone. The probability is lowered if need be, so that the sum stays within 1.
std::vector<Fault> allSingleFaults(const Case& site, double probability);

/// "G1+Line 2@7-12": assets, then optionally the steps. An id that two kinds share is written "lines.X".
/// A generator with several sets loses one each time that it is named.
Fault parseFault(const Case& site, const std::string& text, double probability);
/// With its steps, as flags and runs name it; or with its time, for a reader.
std::string describeFault(const Fault& fault);
std::string describeFault(const Fault& fault, const Time& time);

struct AssetRisk {
    AssetName asset;
    double cost = 0; ///< Σ probability × the rise over no fault, shared equally within a scenario.
    double unservedKwh = 0;
};

struct FaultOutcome {
    Values probabilities; ///< For each run.
    /// Absent until every scenario that can happen has a verified schedule.
    OptionalNumber expectedCost, expectedUnservedKwh;
    OptionalNumber lossOfLoadProbability; ///< The expected share of the horizon in which load is shed.
    OptionalNumber anyLossProbability;    ///< That load is shed at some time in it.
    std::vector<AssetRisk> risks;         ///< The greatest first.
};
FaultOutcome outcomeOf(const FaultStudy& definition, const Study& study);

} // namespace mgs
