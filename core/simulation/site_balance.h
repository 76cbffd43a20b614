#pragma once

#include "core/simulation/simulator.h"
#include "core/simulation/site_layout.h"
#include "core/simulation/staged_lp.h"

namespace mgs {

/// The balance of every bus in one step, for a site whose converters and by-products leave it no single merit order.
///
/// A policy adds what each asset may do, as columns of a small linear problem, and weighs them in its aims. It then
/// settles one aim after another, the most important first. That is a merit order too: what an early aim minimises is
/// drawn on only for what all else cannot serve. Which units run is found by trying sets of them.
class SiteBalance {
public:
    /// In place of a column that could do nothing. It may be weighed like any other.
    static constexpr int none = -1;
    struct UnitColumns {
        int output = none;
        int status = none; ///< 1 while it runs. A unit that is not switched has none.
    };

    /// Its choices are entered in `dispatch`. All three must outlive it.
    SiteBalance(const Case& site, const Simulator& plant, Dispatch& dispatch);
    const SiteLayout& layout() const { return layout_; }

    /// Clears the problem and the dispatch, for the plant's step. Buses that share a node balance together.
    void begin(const std::vector<int>& nodeOfBus);
    /// Power that is no choice.
    void inject(int bus, double kw) { lp_.addConstant(nodeOfBus_[bus], kw); }
    // These return a column, whose value enter() adds to `entry`, unless that is null.
    int addSource(int bus, double mostKw, double* entry);
    int addSink(int bus, double mostKw, double* entry);
    /// Demand that is met unless the column, which is returned, cuts it. `drawnKw` gets what is left.
    int addCuttableDemand(int bus, double kw, double& drawnKw);
    /// With its input and its by-products. A switched one is off until it is set running.
    UnitColumns addUnit(int unit, double leastKw, double mostKw, bool isSwitched);
    /// Lets a unit throw away up to this much of its output while it runs.
    int addWaste(int unit, double mostKw);
    int addReverse(int converter);
    /// One direction of a line.
    int addFlow(int fromBus, int toBus, double mostKw);
    /// The units that have been added burn no more than this of a fuel, in each hour.
    void limitFuel(int fuel, double perHour);

    /// For a policy's own rules. The row's constant and effects must add up to at least 0.
    int addRow(double constant) { return lp_.addRow(StagedLp::Sum::AtLeastZero, constant); }
    int addColumn(double most) { return addChoice(most, nullptr); }
    void addConstant(int row, double constant) { lp_.addConstant(row, constant); }
    void addEffect(int column, int row, double perUnit);
    void fix(int column, double value) { lp_.limit(column, value, value); }

    const UnitColumns& columnsOf(int unit) const { return units_[unit]; }
    int reverseColumnOf(int converter) const { return reverses_[converter]; }
    /// Calls `visit` with each bus that a unit gives to or draws on, and its rates there.
    void forEachFlow(int unit, const auto& visit) const {
        visit(layout_.units[unit], Rates{0, 1});
        for (const SiteLayout::Flow& flow : layout_.byProducts[unit])
            visit(flow.bus, flow.rates);
        if (const int index = unit - countOf(site_.generators); index >= 0) {
            const Converter& converter = site_.converters[index];
            visit(layout_.inputs[index], Rates{-converter.noLoadKw, -1 / converter.efficiency.at(plant_.step())});
        }
    }

    /// `aim` is of an enumeration of the policy's own.
    void weigh(auto aim, int column, double weight) {
        if (column != none && weight != 0)
            termsOf(aim).push_back({column, weight});
    }
    bool hasAim(auto aim) { return !termsOf(aim).empty(); }

    void setRunning(int unit, bool runs) { running_[unit] = runs ? 1 : 0; }
    bool isRunning(int unit) const { return running_[unit] != 0; }
    /// Starts a solution, with the units that are set running. Returns the power that cannot be balanced.
    double balance();
    void minimise(auto aim) { lp_.minimise(termsOf(aim)); }
    void hold(auto aim) { lp_.hold(termsOf(aim)); }
    void release(auto aim) { lp_.release(termsOf(aim)); }
    double sumOf(auto aim) { return lp_.sumOf(termsOf(aim)); }
    /// Minimises it, holds it there, and returns its sum.
    double settle(auto aim) {
        minimise(aim);
        hold(aim);
        return sumOf(aim);
    }

    /// A trial solves the step for the units that are set running, and passes its figures to score(), the most
    /// important first. Less is better in each.
    using Trial = std::function<void()>;
    /// False once the trial has lost to an earlier one, and so need not go on.
    bool score(double figure);
    /// A trial that balances the step, and then settles and scores each aim before `end`, in their order.
    void settleInOrder(auto end) {
        bool mayWin = score(balance());
        for (size_t aim = 0; mayWin && aim < static_cast<size_t>(end); ++aim)
            if (hasAim(aim))
                mayWin = score(settle(aim));
    }
    /// Those of the best trial so far. Empty in the first.
    const Values& bestFigures() const { return bestFigures_; }
    /// Sets running those of the free units that do best. They must be listed with the cheapest first.
    void chooseUnits(const std::vector<int>& free, const Trial& trial);
    /// Runs one trial with no rival. Where a converter would run both ways, it is run again with one of them closed.
    void solve(const Trial& trial);
    /// Enters the last solution in the dispatch.
    void enter();

private:
    struct Choice {
        double least, most;
        double* entry;
        double sign = 1; ///< With which its value is entered.
        int unit = -1;   ///< It is 0 unless this runs.
    };
    enum class Verdict { Level, Ahead, Behind };

    StagedLp::Aim& termsOf(auto aim) {
        if (static_cast<size_t>(aim) >= aims_.size())
            aims_.resize(static_cast<size_t>(aim) + 1);
        return aims_[static_cast<size_t>(aim)];
    }
    int addChoice(double most, double* entry);
    void tieToUnit(int column, int unit);
    double valueOf(int column) const { return column == none ? 0 : lp_.value(column); }
    bool closeOneWay();
    bool beatsBest(const Trial& trial);
    void switchOneAtATime(const std::vector<int>& order, const Trial& trial);

    const Case& site_;
    const Simulator& plant_;
    Dispatch& out_;
    const SiteLayout layout_;

    StagedLp lp_;
    std::vector<int> nodeOfBus_; ///< A node's row has its number.
    std::vector<Choice> choices_;
    std::vector<StagedLp::Aim> aims_;
    std::vector<UnitColumns> units_;
    std::vector<int> reverses_; ///< For each converter.
    std::vector<int> changing_; ///< The columns whose limits differ between trials.
    std::vector<int> closed_;   ///< Directions of converters, in the trial in hand.
    std::vector<char> running_, bestRunning_;
    Values figures_, bestFigures_;
    Verdict verdict_ = Verdict::Ahead;
    bool isSolved_ = false; ///< A trial may give up before it begins a solution.
};

} // namespace mgs
