#pragma once

#include "core/programme/plant.h"

namespace mgs {

/// What the units and ports offer in one step, cut into segments of one price each.
///
/// The items are the plant's units and then its ports. Each starts from its lowest injection, which is a unit's
/// minimum output or a port's greatest withdrawal, and its segments raise it from there. Taking the cheapest segments
/// first is right only while every item's cost is convex. An item whose cost is not has several convex alternatives:
/// the stretches of a unit's cost curve, or exporting and importing where export pays more than import costs. A
/// converter's reverse direction is closed or open, and if open it closes the other. A branch picks one alternative for
/// each item of an island, so the cost within a branch is convex.
class StepOffers {
public:
    struct Item {
        int island;
        bool firm; ///< Its headroom counts as reserve.
        int firstAlternative;
        int alternativeCount;
    };
    struct Segment {
        double widthKw;
        double price; ///< For each kWh.
        int item;
        int alternative;
    };
    /// The selected items at their lowest injections, with the ports' fixed parts.
    struct Lowest {
        double firmKw = 0;
        double otherKw = 0;
        double costPerHour = 0;
    };

    explicit StepOffers(const Plant& plant) : plant_(plant) {}

    void beginStep(int step);
    /// Says which units run, and how their starts and stops limit them.
    void commit(const Pattern& pattern);
    int branchCount(int island) const;
    /// Selects the running units and the ports of one island, each in its alternative for this branch.
    void select(int island, int branch);

    const std::vector<Item>& items() const { return items_; }
    /// Of every item and alternative, from the cheapest to the dearest.
    const std::vector<Segment>& segments() const { return segments_; }
    bool isFirm(int item) const { return items_[item].firm; }
    int islandCount() const { return countOf(fixedKw_); }
    int storeIsland() const { return storeIsland_; }
    /// The fixed parts of the firm ports on the store's island.
    double firmFixedKw() const { return firmFixedKw_; }
    /// The capacity that counts as reserve besides running units and the store.
    double countedKw() const { return countedKw_; }

    bool isSelected(int item) const { return selected_[item] != notSelected; }
    bool isSelected(const Segment& segment) const { return selected_[segment.item] == segment.alternative; }
    /// Whether a selected item is in any alternative but its first.
    bool isSwitchedOver(int item) const { return selected_[item] > items_[item].firstAlternative; }
    const Pattern& pattern() const { return pattern_; }
    const Lowest& lowest() const { return lowest_; }
    /// Of one selected item, without a port's fixed part.
    double lowestKw(int item) const { return alternatives_[selected_[item]].lowKw; }

private:
    static constexpr int notSelected = -1;

    struct Alternative {
        double lowKw;
        double costPerHour; ///< At `lowKw`.
    };

    void listItems();
    void addUnit(int index);
    void addFractionalOutput(const std::vector<CostPoint>& points, const Rates& extra, double mostKw);
    void addPort(const Port& port);
    void addAlternative(double lowKw, double costPerHour);
    void addSegment(double widthKw, double price);
    double mostOfferedKw(const Port& taker) const;
    /// The islands of a coupled plant are dispatched together, as one.
    int islandOf(int bus) const { return plant_.isCoupled ? 0 : plant_.islands(step_).ofBus[bus]; }
    bool isUnit(int item) const { return item < countOf(plant_.units); }
    bool isActive(int item, int island) const {
        return items_[item].island == island && (!isUnit(item) || pattern_.isOn(item));
    }

    const Plant& plant_;
    int step_ = 0;
    Pattern pattern_;
    int storeIsland_ = 0;
    std::vector<Item> items_;
    std::vector<Alternative> alternatives_;
    std::vector<Segment> segments_;
    Values fixedKw_; ///< For each island, the fixed parts of its ports that are not in `firmFixedKw_`.
    double firmFixedKw_ = 0;
    double countedKw_ = 0;

    std::vector<int> selected_; ///< Each item's alternative.
    Lowest lowest_;
};

} // namespace mgs
