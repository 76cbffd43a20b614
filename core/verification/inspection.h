#pragma once

#include "core/base/text.h"
#include "core/verification/checker.h"

namespace mgs {

/// What a solver's rounding can account for in a quantity of this size.
inline double tolerance(double size) {
    return 1e-4 + 1e-6 * std::abs(size);
}
inline bool exceeds(double value, double limit) {
    return value > limit + tolerance(limit);
}

/// A check in progress.
class Inspection {
public:
    Inspection(const Instance& source, const Schedule& plan)
        : site(source), schedule(plan), buses(source), steps(source.time.steps), hours(source.time.stepHours()) {}

    /// Failures are filed against this asset from now on.
    void lookAt(const char* section, int asset) {
        section_ = section;
        asset_ = asset;
    }
    int asset() const { return asset_; }
    void fail(Rule rule, int step, const std::string& what, Severity severity = Severity::Error);
    /// `quantity` is translated only on failure, as this runs for every step.
    void expectWithin(Rule rule, int step, const char* quantity, double value, double least, double most);
    std::vector<Violation> finish();

    const Instance& site;
    const Schedule& schedule;
    const BusIndex buses;
    const int steps;
    const double hours;

private:
    const char* section_ = "case";
    int asset_ = 0;
    std::vector<Violation> violations_;
    std::vector<int> counts_;
    std::map<std::tuple<Rule, std::string_view, int>, int> positions_;
};

/// The status and the output of a generator, or of a converter as a unit.
void checkUnit(Inspection& check, const Generator& unit, const GeneratorSchedule& plan);
void checkGenerators(Inspection& check);
void checkFlexibleLoad(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan);
void checkOtherAssets(Inspection& check);
void checkNetwork(Inspection& check);

} // namespace mgs
