#pragma once

#include "core/programme/piecewise.h"
#include "core/programme/plant.h"

namespace mgs {

/// The cheapest way to balance one step, given the running units and the store's power.
///
/// Items are the units and then the ports. One whose cost is not convex has several alternatives, and a branch picks
/// one for each item. With F the firm output, N the rest and n the store's, F + N + n = 0, and headroom reserve needs
///   F ≤ spare + heldKw, where heldKw is what the store's energy can sustain
///   N ≥ −spare − the store's most discharge, which is the limit that its power sets
class MeritOrder {
public:
    explicit MeritOrder(const Plant& plant) : plant_(plant) {}

    void beginStep(int step);
    /// Returns the number of branches: none if these units cannot do.
    int choose(Pattern pattern);
    /// The step's cost over the energy that it draws from the store: convex on either side of idle. False if there is
    /// no way.
    bool costs(int branch, double heldKw, Function& out);

    /// The reserve beyond which more stored energy is of no use in this branch, whose costs() were just asked for with
    /// an infinite one. `lowestKwh` is the least that the store can hold before the step.
    double usefulReserveKw(double lowestKwh) const;
    /// The values of `heldKw` at which the shape of costs() changes.
    void reserveKinks(int branch, Values& kinks);

    /// The best branch for a net discharge that it may shift by `slackKw`, or the given one. Returns the step's cost.
    double settle(Move& move, double slackKw, bool keepsBranch);

    struct Dispatch {
        Values kw; ///< Of each item, without a port's fixed part.
        /// For each island, the prices at which its firm and other items would stay as they are.
        std::vector<Interval> firm, other;
        int storeIsland = 0;
        double energyRoomKw = infinity, powerRoomKw = infinity; ///< Under the two limits of the reserve.
        double capacityRoomKw = infinity;                       ///< Under the capacity rule.
    };
    void dispatch(const Move& move, Dispatch& out);

private:
    struct Alternative {
        double lowKw;
        double cost; ///< An hour at `lowKw`.
    };
    struct Item {
        int island;
        bool firm;
        int first; ///< Its alternatives.
        int count;
    };
    struct Segment {
        double widthKw;
        double slope;
        double rank; ///< Its place in the order: the slope, unless reserve forces it in or keeps it out.
        int item;
        int alternative;
    };
    /// The cost of an hour over the island's injection from its items.
    struct Supply {
        double startKw = 0, cost = 0;
        double lowKw = 0, highKw = 0;
        std::vector<Segment> segments;
    };

    void listItems();
    void addUnit(const PlantUnit& unit);
    void addPort(const Port& port, double mostTakenKw);
    void addSegment(double widthKw, double slope);
    bool isActive(int item, int island) const;
    int branchCount(int island) const;
    void select(int island, int branch);
    bool isSelected(const Segment& segment) const { return selected_[segment.item] == segment.alternative; }
    bool build(double firmCapKw, double otherFloorKw);
    bool buildFor(double netKw, double heldKw);
    double costAt(double kw) const;
    void trace(double leastNetKw, double mostNetKw, Function& out) const;
    std::pair<int, double> bestAlone(int island);
    void allocate(int island, double kw, Dispatch& out) const;

    const Plant& plant_;
    int step_ = 0;
    int storeIsland_ = 0;
    int islandCount_ = 1;
    std::vector<Item> items_;
    std::vector<Alternative> alternatives_;
    std::vector<Segment> segments_; ///< By slope.
    Values fixedKw_;                ///< For each island, of its other ports.
    bool isConvex_ = true;
    double firmFixedKw_ = 0;
    double countedKw_ = 0;

    Pattern pattern_;
    double neededKw_ = 0;
    double spareKw_ = 0; ///< Firm capacity less the reserve that is needed.
    bool needsHeadroom_ = false;
    double sideCost_ = 0; ///< An hour of the other islands, and of a shortfall of capacity.

    std::vector<int> selected_; ///< Each item's alternative, or −1.
    double firmLowKw_ = 0, otherLowKw_ = 0, lowCost_ = 0;
    Supply supply_;

    Values firmKinks_, otherKinks_;
};

} // namespace mgs
