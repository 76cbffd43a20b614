#pragma once

// Cuts a long case into windows, and carries the state of the system from one to the next.

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Everything about the past that matters to the future, with what no longer matters rounded away. Two equal
/// carries therefore pose the same window.
struct Carry {
    struct Unit {
        bool on;
        OptionalNumber hours;
        OptionalNumber kw;
        bool operator==(const Unit&) const = default;
    };
    int step = 0;
    std::vector<Unit> units;
    Values energyKwh;
    Values tankLevels;
    Values peakKw;  ///< So far in each grid's billing period.
    Values owedKwh; ///< To each shiftable load, so far today.
    /// Both sides of the renewable share, less what is required, so far.
    std::array<double, 2> renewableSurplusKwh{};
    bool operator==(const Carry&) const = default;
};

class Windows {
public:
    /// The guide, which may have no schedule, is the whole horizon's relaxation. It sets the peaks that are paid for
    /// anyway and the pace of a renewable share. With `steers`, it also puts a value on how each window ends.
    Windows(const Case& site, const Plan& guide, bool steers);

    /// The case's initial state, as if it held at this step.
    Carry initial(int step) const;
    /// The case from the carry's step up to `end`, or on to the end of that day if there are shiftable loads.
    Instance window(const Carry& carry, int end) const;
    /// The state after `piece`, which begins at the carry's step.
    Carry advance(const Carry& carry, const Schedule& piece) const;

private:
    void learnPeaks(const Schedule& relaxed);
    void learnTariffs(const Plan& guide);
    void standInForTariffs(Instance& part) const;
    void steer(Instance& part, int end) const;
    void learnRenewableTarget(const Schedule& relaxed);

    const Case& site_;
    const Plan* guide_; ///< Null unless it steers.
    double typicalPrice_ = 0;
    std::vector<Values> guideLevels_;  ///< Of each tank.
    std::vector<Values> heldStatuses_; ///< For each unit that is bound for longer than a window sees; else empty.
    std::vector<Span> days_;
    std::vector<std::vector<Span>> periods_;
    std::vector<Values> guidePeaksKw_;
    std::vector<BillPrices> billPrices_;
    std::vector<Instance::PeakLimit> peakLimits_;
    Values renewableTargetKwh_; ///< The surplus that should have built up by each step boundary.
};

/// The first steps of a case as a case of their own, without what binds only at the true end.
Case finishedPart(const Case& site, int steps);

/// Delivered less non-renewable, and renewable output, each less the required share of what is delivered.
std::array<double, 2> renewableSurplusKwh(const Case& site, const Schedule& schedule, int step);

} // namespace mgs
