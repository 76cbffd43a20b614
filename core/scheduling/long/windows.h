#pragma once

// Cuts a long case into windows, and carries the state of the system from one to the next.

#include "core/scheduling/exact/optimiser.h"

namespace mgs {

/// Everything about the past that matters to the future, with what no longer matters rounded away. Two equal
/// carries therefore pose the same window.
struct Carry {
    struct Unit {
        bool on;
        OptionalNumber hours; ///< In that state. Absent where it has been off for long enough to be cold.
        OptionalNumber kw;    ///< Absent where no ramp or stop limit depends on it.
        bool operator==(const Unit&) const = default;
    };
    int step = 0;
    std::vector<Unit> units; ///< The generators, and then the converters.
    Values energyKwh;
    Values tankLevels; ///< As fractions of each tank.
    Values peakKw;     ///< So far in each grid's billing period.
    Values owedKwh;    ///< To each shiftable load, so far today.
    Values bufferKwh;  ///< Of each deferrable load.
    /// For each charging load: what the sessions that are under way have been given, by their positions.
    std::vector<std::map<int, double>> givenKwh;
    /// Both sides of the renewable share, less what is required, so far.
    std::array<double, 2> renewableSurplusKwh{};
    bool operator==(const Carry&) const = default;
};

class Windows {
public:
    /// The relaxation is the whole horizon's. It sets the peaks that are paid for anyway and the pace of a renewable
    /// share. With `steers`, its prices also put a value on how each window ends, and it must outlive this.
    /// It may have no schedule, and without `steers` any schedule of the whole horizon can stand in for it.
    Windows(const Case& site, const Plan& relaxation, bool steers);

    /// The case's initial state, as if it held at this step.
    Carry initial(int step) const;
    /// The case from the carry's step up to `end`, or on to the end of that day if there are shiftable loads.
    Instance window(const Carry& carry, int end) const;
    /// The state after `piece`, which begins at the carry's step.
    Carry advance(const Carry& carry, const Schedule& piece) const;

private:
    int dayAt(int step) const;
    int billingPeriodAt(size_t grid, int step) const;

    // What is taken from the relaxation, once.
    void learnPeaks(const Schedule& relaxed);
    void learnTariffs(const Plan& relaxation);
    void learnRenewableTarget(const Schedule& relaxed);
    void learnSteering(const Plan& relaxation);

    // The parts of window().
    void setBoundaryStates(Instance& part, const Carry& carry, int end) const;
    void setFlexibleStates(Instance& part, const Carry& carry, int end) const;
    void setPaidPeaks(Instance& part, const Carry& carry, int end) const;
    void standInForTariffs(Instance& part) const;
    void holdSlowUnits(Instance& part, int end) const;
    void valueEnding(Instance& part, int end) const;

    // The parts of advance(). Each updates a copy of the carry at whose step the piece begins.
    void advanceTanks(Carry& carry, const Schedule& piece) const;
    void advancePeaks(Carry& carry, const Schedule& piece) const;
    void advanceOwedEnergy(Carry& carry, const Schedule& piece) const;
    void advanceSessions(Carry& carry, const Schedule& piece) const;
    void advanceRenewableSurplus(Carry& carry, const Schedule& piece) const;

    const Case& site_;
    const Instance opened_; ///< The same, with each cyclic store beginning where it does in the relaxation.
    std::vector<Span> days_;
    std::vector<std::vector<Span>> billingPeriods_; ///< For each grid.
    std::vector<Values> paidPeaksKw_;               ///< [grid][billing period]: the contract, or the relaxation's peak.
    std::vector<BillPrices> billPrices_;            ///< For each grid, if any has a tariff.
    std::vector<Instance::PeakLimit> peakLimits_;   ///< The same.
    Values renewableTargetKwh_;                     ///< The surplus that should have built up by each step boundary.

    const Plan* steering_ = nullptr; ///< The relaxation, if it steers. Only then are the members below set.
    double typicalPricePerKwh_ = 0;
    std::vector<Values> relaxedTankLevels_; ///< [fuel][step]
    std::vector<Values> heldStatuses_;      ///< For each unit that is bound for longer than a window sees; else empty.
};

/// The first steps of a case as a case of their own, without what binds only at the true end.
Case finishedPart(const Case& site, int steps);

/// For each step: delivered less non-renewable, and renewable output, each less the required share of what is
/// delivered.
std::vector<std::array<double, 2>> renewableSurplusKwh(const Case& site, const Schedule& schedule);

} // namespace mgs
