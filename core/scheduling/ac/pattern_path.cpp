// A dynamic programme over the units' commitment states alone. With no stored energy to follow, the cost to go is one
// number for each state, so all the states fit into an array, and there can be many more of them than in the programme
// with a store. A state's place in the array has one digit for each unit, which is the state of that unit's machine.

#include "core/scheduling/ac/pattern_path.h"

#include "core/programme/unit_machine.h"

namespace mgs {
namespace {

/// A step then takes about a millisecond, and its costs take a few kilobytes.
constexpr double mostPatternStates = 1e5;
constexpr size_t mostPatternUnits = 9;
/// Ramps are left out, which is a relaxation.
constexpr int noRampDepth = 0;
/// Up to this many costs to go are all kept. Beyond it, only checkpoints are, and the rest are made again.
constexpr double mostKeptCostsToGo = 4e6;

std::vector<UnitMachine> machinesOf(const Plant& plant, double gap) {
    std::vector<UnitMachine> machines;
    machines.reserve(plant.units.size());
    for (const PlantUnit& unit : plant.units)
        machines.emplace_back(plant, unit, gap, noRampDepth);
    return machines;
}

class PathFinder {
public:
    PathFinder(const Plant& plant, const std::vector<Values>& costs, const Budget& budget)
        : plant_(plant), costs_(costs), budget_(budget), machines_(machinesOf(plant, budget.gap)),
          layers_(plant.steps + 1), links_(machines_.size()) {
        for (int unit = 0; unit < countOf(machines_); ++unit) {
            const int states = countOf(patterns_);
            strides_.push_back(states);
            std::vector<unsigned> longer;
            for (int own = 0; own < machines_[unit].endState(); ++own)
                for (const unsigned pattern : patterns_)
                    longer.push_back(pattern | (machines_[unit].state(own).on ? 1U << unit : 0));
            patterns_ = std::move(longer);
        }
        const bool keepsAll = static_cast<double>(patterns_.size()) * plant.steps <= mostKeptCostsToGo;
        stepsPerCheckpoint_ = keepsAll ? 1 : static_cast<int>(std::sqrt(plant.steps));
    }

    PatternPath run() {
        layers_.back().assign(patterns_.size(), 0);
        for (int step = plant_.steps - 1; step >= 0; --step) {
            if (budget_.isSpent())
                return {};
            makeLayer(step);
            if ((step + 1) % stepsPerCheckpoint_ != 0 && step + 1 < plant_.steps)
                layers_[step + 1] = Values();
        }
        Choice now = opening();
        PatternPath path{now.cost + plant_.constantCost};
        for (int step = 0; std::isfinite(now.cost) && !budget_.isSpent(); ++step) {
            path.patterns.push_back(patterns_[now.state]);
            if (step + 1 == plant_.steps)
                return path;
            layers_[step] = Values();
            now = successorOf(now.state, step);
        }
        return {};
    }

private:
    struct Choice {
        int state = 0;
        double cost = infinity;
    };

    int digitOf(int state, int unit) const { return state / strides_[unit] % machines_[unit].endState(); }

    /// Replaces one unit's digit by each that can come a step before it. The states that differ only in the digits of
    /// earlier units stand side by side.
    void switchUnit(int unit, int step, const Values& later, Values& earlier) const {
        const int stride = strides_[unit];
        const int block = stride * machines_[unit].endState();
        earlier.assign(later.size(), infinity);
        for (int digit = 0; digit < machines_[unit].endState(); ++digit)
            for (const UnitMachine::Link& link : machines_[unit].linksBefore(digit, step))
                for (int first = 0; first < countOf(later); first += block) {
                    const auto from = later.begin() + (first + digit * stride);
                    const auto to = earlier.begin() + (first + link.state * stride);
                    std::transform(from, from + stride, to, to, [added = link.cost](double after, double known) {
                        return std::min(known, after + added);
                    });
                }
    }

    /// The least cost of this step and all later ones, for each state.
    void makeLayer(int step) {
        Values layer = layers_[step + 1];
        for (int unit = 0; unit < countOf(machines_); ++unit) {
            switchUnit(unit, step, layer, scratch_);
            layer.swap(scratch_);
        }
        std::transform(layer.begin(), layer.end(), patterns_.begin(), layer.begin(),
                       [own = costs_[step].begin()](double after, unsigned pattern) { return after + own[pattern]; });
        layers_[step] = std::move(layer);
    }

    Choice opening() const {
        Choice best;
        for (int state = 0; state < countOf(patterns_); ++state) {
            double cost = layers_.front()[state];
            for (int unit = 0; unit < countOf(machines_) && std::isfinite(cost); ++unit)
                cost += machines_[unit].openingCost(digitOf(state, unit));
            if (cost < best.cost)
                best = {state, cost};
        }
        return best;
    }

    /// Tries every combination of the links of the units from `unit` on.
    Choice bestCompletion(int unit, Choice partial, const Values& later) const {
        if (unit == countOf(machines_))
            return {partial.state, partial.cost + later[partial.state]};
        Choice best;
        for (const UnitMachine::Link& link : links_[unit]) {
            const Choice found = bestCompletion(
                unit + 1, {partial.state + link.state * strides_[unit], partial.cost + link.cost}, later);
            if (found.cost < best.cost)
                best = found;
        }
        return best;
    }

    Choice successorOf(int state, int step) {
        int kept = step + 1;
        while (layers_[kept].empty())
            ++kept;
        for (int missing = kept - 1; missing > step; --missing)
            makeLayer(missing);
        for (int unit = 0; unit < countOf(machines_); ++unit)
            machines_[unit].linksAfter(digitOf(state, unit), step, links_[unit]);
        return bestCompletion(0, {0, 0}, layers_[step + 1]);
    }

    const Plant& plant_;
    const std::vector<Values>& costs_;
    const Budget& budget_;
    const std::vector<UnitMachine> machines_;
    std::vector<int> strides_;          ///< For each unit, the place value of its digit.
    std::vector<unsigned> patterns_{0}; ///< For each state.
    int stepsPerCheckpoint_ = 1;
    std::vector<Values> layers_; ///< For each step and the horizon's end. One that was dropped is empty.
    Values scratch_;
    std::vector<std::vector<UnitMachine::Link>> links_; ///< For each unit, from its present state.
};

} // namespace

bool hasFewPatternStates(const Plant& plant, double gap) {
    if (plant.units.size() > mostPatternUnits)
        return false;
    double states = 1;
    for (const UnitMachine& machine : machinesOf(plant, gap))
        states *= machine.endState();
    return states <= mostPatternStates;
}

PatternPath cheapestPath(const Plant& plant, const std::vector<Values>& costs, const Budget& budget) {
    return PathFinder(plant, costs, budget).run();
}

} // namespace mgs
