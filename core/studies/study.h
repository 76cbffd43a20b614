#pragma once

#include "core/scheduling/result.h"

#include <memory>
#include <variant>

namespace mgs {

enum class ShareMethod { Convert, AddByCapacity, AddByDemand, Require };

struct ShareStudy {
    ShareMethod method = ShareMethod::Convert;
    Values shares;
    std::vector<std::string> units; ///< To convert, in this order.
    Technology technology = Technology::Pv;
    std::string bus;
    /// The renewable whose weather and costs the added plant shares; if empty, a synthetic series is used.
    std::string like;
    double storageHours = 0; ///< kWh of storage added for each kW of plant.
};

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
};

struct FaultStudy {
    std::vector<Fault> faults;
};

struct SurvivalStudy {
    double longestHours = 72;
};

/// A field's address, "<section>.<id>.size", "penetration.generators" or "penetration.renewables".
struct Axis {
    std::string address;
    Values values;
};

/// The control costs default to those of the More Microgrids report.
struct Economics {
    double interest = 0.05;
    double years = 20;
    double controlInvestment = 250;
    double controlPerYear = 150;
};

struct SweepStudy {
    std::vector<Axis> axes;
    std::optional<Economics> economics{}; ///< Makes it a sizing study.
};

struct NetworkedStudy {};
struct ModeStudy {};
struct MethodStudy {};
struct ForecastStudy {};
struct CaseComparison {};

using StudyDefinition = std::variant<ShareStudy, FaultStudy, SurvivalStudy, SweepStudy, NetworkedStudy, ModeStudy,
                                     MethodStudy, ForecastStudy, CaseComparison>;

/// A definition with its own copy of the cases, so that later edits to the project do not change what it means.
struct Study {
    std::string id; ///< A digest of both: the same study has the same id on any machine.
    StudyDefinition definition;
    std::vector<Case> cases; ///< One, except in a comparison.
    std::map<int, std::shared_ptr<const Result>> runs{};

    const Case& base() const { return cases.front(); }
    /// Null unless that run has ended with a verified schedule.
    const Result* good(int run) const {
        return runs.contains(run) && runs.at(run)->isVerified() ? runs.at(run).get() : nullptr;
    }
};

struct PlannedRun {
    std::string label;
    std::function<void(Case&)> change; ///< Turns the base case into this run's.
    Values coordinates{};              ///< Its share, or its value on each axis.
    bool closedLoop = false;
};

/// Throws InputError if the definition does not fit the cases.
Study makeStudy(StudyDefinition definition, std::vector<Case> cases);
std::vector<PlannedRun> planRuns(const Study& study);
Case caseOfRun(const Study& study, const PlannedRun& run);

/// "renewable-share", as on the command line.
std::string kindOf(const StudyDefinition& definition);
std::string titleOf(const StudyDefinition& definition);

} // namespace mgs
