#pragma once

#include "core/studies/planning/appraisal.h"

namespace mgs {

/// Something that the design is made again for.
struct Uncertainty {
    std::string key;
    std::string label;
    bool isFactor; ///< Its values multiply what is entered. Otherwise they replace it.
    bool (*applies)(const Case&);
    void (*set)(Case&, double value);

    const char* unit = "%"; ///< In which its values are shown. A percentage is a fraction in files and flags.
    /// Of one that is not a factor: what the case has, if anything.
    OptionalNumber (*entered)(const Case&) = nullptr;

    double shown(double value) const { return std::string_view(unit) == "%" ? 100 * value : value; }
    bool isLimit() const { return std::string_view(unit) != "%"; }
    Values usualValues(const Case& site) const;
    std::string describe(double value) const;
};
const std::vector<Uncertainty>& uncertainties();
/// Throws InputError.
const Uncertainty& uncertainty(const std::string& key);

struct Sensitivity {
    std::string key;
    Values values;
};

/// Its runs are the design with every technology, then each mix that leaves some out, the base case, and the design
/// for each value of each sensitivity. A second case of the study is its base case.
struct DesignStudy {
    std::vector<Sensitivity> sensitivities{};
    bool ranksMixes = true;
    bool isOfRelease11 = false; ///< It was stored by that release, whose runs are numbered with fewer mixes.

    static const StudyKind& kind();
};

/// A run's first coordinate. A sensitivity's others are its position and its value.
enum class DesignRun { Mix, Base, Sensitivity };
inline bool isA(DesignRun kind, const PlannedRun& run) {
    return run.coordinates.front() == static_cast<int>(kind);
}

/// Those that have a design, in the plan's order.
std::vector<AppraisedRun> appraisedRunsOf(DesignRun kind, const Study& study, const std::vector<PlannedRun>& plan);
/// The best of each mix, cheapest first.
std::vector<AppraisedRun> rankMixes(const Study& study, const std::vector<PlannedRun>& plan);
std::optional<AppraisedRun> baseOfDesign(const Study& study, const std::vector<PlannedRun>& plan);

} // namespace mgs
