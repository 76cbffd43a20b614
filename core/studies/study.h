#pragma once

#include "core/scheduling/kept_result.h"
#include "core/scheduling/solve.h"

#include <nlohmann/json_fwd.hpp>

#include <any>

namespace mgs {

struct Study;
struct StudyKind;
class Summariser;

/// The settings of a study of any kind: a struct of the kind's own, whose static kind() gives its descriptor.
class StudyDefinition {
public:
    template <class Settings, class = decltype(Settings::kind())>
    StudyDefinition(Settings settings) // NOLINT(google-explicit-constructor): each kind's settings are a definition
        : kind_(&Settings::kind()), settings_(std::move(settings)) {}

    const StudyKind& kind() const { return *kind_; }
    template <class Settings>
    const Settings& as() const {
        return std::any_cast<const Settings&>(settings_);
    }

private:
    const StudyKind* kind_;
    std::any settings_;
};

struct PlannedRun {
    std::string label;
    std::function<void(Case&)> change{}; ///< Turns the base case into this run's.
    Values coordinates{};                ///< Its share, or its value on each axis.
    std::function<Result(Case, const SolveOptions&)> method = solve;
    bool isSearch = false; ///< Of many solves: it may use every core, and is never put back.
};

/// All that the rest of the program knows of a kind of study. Each is defined in its file under kinds/.
struct StudyKind {
    using Json = nlohmann::ordered_json;

    std::string key; ///< As on the command line and in projects.
    std::string title;
    std::string question;
    /// Throws InputError if the settings do not fit the cases.
    std::vector<PlannedRun> (*plan)(const Study&);
    void (*summarise)(Summariser&);
    /// Throws on anything that `write` did not write.
    StudyDefinition (*read)(const Json&);
    /// Null for a kind that has no settings. A study's id is a digest of this, so its keys and their order are fixed.
    Json (*write)(const StudyDefinition&) = nullptr;
    bool stopsEarly = false; ///< Its plan may get shorter as its runs end.
    bool tableLeads = false; ///< Its first table is the answer, and comes before the charts.
};

/// In the order in which they are offered.
const std::vector<const StudyKind*>& studyKinds();

/// A StudyKind::read for a kind that has no settings.
template <class Settings>
StudyDefinition withNoSettings(const StudyKind::Json&) {
    return Settings();
}

/// A definition with its own copy of the cases, so that later edits to the project do not change what it means.
struct Study {
    std::string id; ///< A digest of both: the same study has the same id on any machine.
    StudyDefinition definition;
    std::vector<Case> cases; ///< One, except in a comparison.
    std::map<int, KeptResult> runs{};
    /// Why a stored study can no longer be planned, if it cannot. Its runs can still be listed and opened.
    std::string defect{};
    std::string name{}; ///< The user's, if any. It is no part of the id.

    const StudyKind& kind() const { return definition.kind(); }
    const std::string& title() const { return name.empty() ? kind().title : name; }
    const Case& base() const { return cases.front(); }
    /// Null unless that run has ended.
    const ResultSummary* ended(int run) const { return runs.contains(run) ? &runs.at(run).summary() : nullptr; }
    /// How many runs have had their say: all that ended, but for those that were interrupted or lost.
    int finishedRuns() const;
    /// Null unless that run has a checked schedule of its whole horizon. Findings rest on these alone.
    const ResultSummary* good(int run) const;
    /// The same, with its case and schedule, which may have to be read from the project.
    std::shared_ptr<const Result> load(int run) const;
};

/// Whether it is a simulation that was stopped, whose samples so far count, and from which it goes on when resumed.
inline bool keepsSamples(const ResultSummary& run) {
    return run.outcome == Outcome::Stopped && !run.details.empty();
}

/// The warning by which a search that was stopped says that its answer is only the best so far.
inline Issue interruptionOfSearch(std::string message) {
    return {Severity::Warning, std::move(message), "solver", "", "time_limit_seconds"};
}
/// Such an answer counts, and the search is made again when its study is resumed.
inline bool isBestSoFar(const ResultSummary& run) {
    const auto isInterruption = [](const Issue& issue) { return issue == interruptionOfSearch(issue.message); };
    return run.isWhole() && std::any_of(run.solverIssues.begin(), run.solverIssues.end(), isInterruption);
}

/// Throws InputError if the definition does not fit the cases.
Study makeStudy(StudyDefinition definition, std::vector<Case> cases);
std::vector<PlannedRun> planRuns(const Study& study);
/// Empty if today's rules can plan it.
std::string defectOf(const Study& study);
Case caseOfRun(const Study& study, const PlannedRun& run);

/// The form in which projects store a definition.
StudyKind::Json definitionToJson(const StudyDefinition& definition);
/// Throws on anything that definitionToJson() did not write.
StudyDefinition definitionFromJson(const StudyKind::Json& json);

} // namespace mgs
