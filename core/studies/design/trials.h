#pragma once

#include "core/studies/design/effort.h"
#include "core/studies/design/size_space.h"
#include "core/studies/planning/design_record.h"
#include "core/studies/steering/steered_years.h"

#include <mutex>

namespace mgs {

/// One design, run over its years with checked schedules.
struct DesignTrial : PricedSizes {
    bool isSteered = false;   ///< A limit on a year's totals changed its schedule.
    double bound = -infinity; ///< No other way to run it within the limits costs less.

    bool meetsLimits() const { return excess == 0 && std::isfinite(netPresentCost); }
};

/// Every design that has been tried, and the best of them. Each is run once, and the best does not depend on the order.
class Trials {
public:
    /// `onBest` is told of each better design that meets the limits, from any thread.
    Trials(const SizeSpace& space, const Effort& effort, SolveOptions options,
           std::function<void(const DesignTrial&)> onBest);

    /// The sizes must be allowed. One that was interrupted has no cost, and does not count as tried.
    DesignTrial of(const Values& sizes);
    /// The same with schedules that are only roughly the best, for something to show at once.
    DesignTrial glimpse(const Values& sizes);
    /// Tries them on all the threads.
    void tryAll(const std::vector<Values>& designs);
    /// Where trials are not thorough, they all use these weights.
    void steerBy(AgeingWeights weights);
    /// Roughly what the best design will cost. It tells how little of that the schedules decide.
    void expectCost(double netPresentCost);
    /// In a short horizon, prices steer a schedule only roughly. If they have had to, this forgets those trials, makes
    /// all later ones by the MILP, and returns true.
    bool steerCloselyFromNowOn();
    /// Runs the best design again as carefully as the finance study would, if its trial was not.
    void confirmBest();

    int count() const;
    /// With an infinite cost, and no sizes, before any trial.
    DesignTrial best() const;
    /// The best first.
    std::vector<PricedSizes> ranked() const;
    const SteeredYears& yearsOfBest() const { return bestYears_; }

    bool isStopped() const { return options_.shouldStop && options_.shouldStop(); }
    /// Of sizes that could not be tried, so that better ones may exist.
    std::vector<std::string> warnings() const;

private:
    std::pair<DesignTrial, SteeredYears> run(const Values& sizes, const AgeingWeights& weights,
                                             const SteeringEffort& steering, double gap);
    double scheduleGapAt(const Values& sizes) const;
    DesignTrial tryAt(const Values& sizes, double gap);
    void keep(const DesignTrial& trial, SteeredYears years);

    const SizeSpace& space_;
    const Effort& effort_;
    const SolveOptions options_;
    const std::function<void(const DesignTrial&)> onBest_;

    mutable std::mutex mutex_; ///< Guards all that follows.
    AgeingWeights weights_;
    std::map<Values, DesignTrial> tried_;
    DesignTrial best_{{{}, infinity, infinity}};
    SteeredYears bestYears_;
    double expectedCost_ = infinity;
    bool steersClosely_ = false;
    int count_ = 0;
    bool hasLostTrials_ = false;
    std::map<Values, std::string> errors_; ///< By the sizes whose trial threw.
};

} // namespace mgs
