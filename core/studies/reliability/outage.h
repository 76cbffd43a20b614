#pragma once

#include "core/model/topology.h"
#include "core/studies/reliability/coupled_outage.h"

namespace mgs {

/// The survival study's policy over the simulator: for how long the critical load stays served after some assets are
/// lost. Each island is run by itself, a whole step at a time and with no foresight. Units give all that their rules
/// allow and that something can take. Stores cover the rest, and take up any surplus. Other loads are served only to
/// take a unit's output. On all but a site of AC electricity alone, CoupledOutage does that.
class OutagePolicy {
public:
    /// `remaining` has the lost assets out of service, and `normal` is its schedule before that.
    OutagePolicy(Case remaining, const Schedule& normal);
    OutagePolicy(const OutagePolicy&) = delete;
    OutagePolicy& operator=(const OutagePolicy&) = delete;

    /// For an outage that begins with this step, up to `longestHours`. Past the horizon's end its series start again.
    /// The units in `failedStarts` never start. They are numbered with the generators first.
    double hoursSurvived(int start, double longestHours, const std::vector<int>& failedStarts);
    /// The schedule of an outage that begins with the horizon, for the checker. It has the whole steps that were
    /// survived, and no flows on lines.
    Schedule scheduleFromStart();

private:
    /// The assets of one island, while the same lines are closed.
    struct Island {
        std::vector<int> units{}, stores{}, renewables{}, grids{}, loads{};
        int dumpBus = 0;
        bool mayDump = false;
    };
    /// What an island has in one step, besides its units and stores.
    struct Balance {
        double neededKw = 0; ///< The critical load, and any preset export.
        double otherLoadKw = 0;
        double presetImportKw = 0;
        double availableKw = 0; ///< From renewables and grids, with the preset import.
    };
    struct Step {
        int layout = 0;
        std::vector<Balance> balances; ///< For each island of that layout.
    };

    std::vector<Island> islandsAt(const Islands& found, int step) const;
    Balance balanceOf(const Island& island, int step) const;
    void findStartStates(const Schedule& normal);

    double survive(int start, double longestHours, FuelUse use);
    /// Dispatches an island for this many hours, which may be less than a step. False if it falls short.
    bool serve(const Island& island, const Balance& balance, double hours);
    // Both return the units' output.
    double commitUnits(const Island& island, double shortKw, double chargeRoomKw, double roomKw, double hours);
    double loadUnits(const Island& island, double roomKw);
    double toleranceKw(double hours) const;
    double hoursLastedInStep(const Step& now);
    bool serveEveryIsland(const Step& now, double hours);
    void setRecordedPowers(const Island& island, const Balance& balance);

    const Case site_;
    const double stepHours_;
    Simulator plant_;
    Dispatch out_;
    std::optional<CoupledOutage> coupled_;
    std::vector<std::vector<Island>> layouts_;
    std::vector<std::vector<int>> islandsOfBuses_; ///< For each layout.
    std::vector<Step> steps_;
    std::vector<PlantState> startStates_;
    std::vector<FuelUse> fuelUses_;

    // The outage in hand.
    std::vector<int> failedStarts_;
    FuelUse fuelUse_ = FuelUse::Free;
    Values fuelLeft_; ///< For each fuel, as units are committed.
    std::vector<int> storeOrder_;
    bool isRecording_ = false;
};

} // namespace mgs
