#pragma once

#include "core/base/basics.h"

namespace mgs {

/// A linear problem of a few rows, whose aims are pursued one after another by the primal simplex method.
///
/// Each row says that a constant and the effects of the columns add up to 0, or to at least 0. balance() finds values
/// that do so. Each call of minimise() goes on from where the last one ended, and limits may be drawn in between them,
/// so that a later aim cannot undo an earlier one. That gives strict ranks, which large weights would only approach.
class StagedLp {
public:
    struct Term {
        int column;
        double weight;
    };
    using Aim = std::vector<Term>;
    enum class Sum { Zero, AtLeastZero };

    void clear();
    /// Both return its position.
    int addRow(Sum sum, double constant = 0);
    int addColumn(double least, double most);
    void addConstant(int row, double constant) { rows_[row].constant += constant; }
    void addEffect(int column, int row, double perUnit) { effects_.push_back({column, row, perUnit}); }
    /// It holds from the next balance().
    void limit(int column, double least, double most) { columns_[column] = {least, most}; }

    /// Starts afresh, from every column's least value. Returns the total by which the rows must be missed.
    double balance();
    /// Minimises Σ weight × value, which must have a lower bound.
    void minimise(const Aim& aim);
    /// From now on, no term of the aim may become worse.
    void hold(const Aim& aim);
    /// Gives its columns their own limits again.
    void release(const Aim& aim);

    double value(int column) const {
        return std::clamp(values_[column], columns_[column].least, columns_[column].most);
    }
    double sumOf(const Aim& aim) const;

private:
    struct Limits {
        double least, most;
    };
    struct Row {
        Sum sum;
        double constant;
    };
    struct Effect {
        int column, row;
        double perUnit;
    };

    double& entry(int line, int place) { return entries_[static_cast<size_t>(place) * rows_.size() + line]; }
    void setUpTableau();
    int aimAtMissedRows();
    bool isAtItsBest(const Aim& aim) const;
    int placeThatGains(double leastGain) const;
    bool moveAsFarAsAllowed(int place);
    void pivot(int line, int place);

    std::vector<Limits> columns_;
    std::vector<Row> rows_;
    std::vector<Effect> effects_;

    // The variables are the columns, and then the rows' sums. Each line of the tableau gives one basic variable in
    // terms of the others, each of which has a place. A column that cannot move has none.
    std::vector<Limits> limits_;
    Values values_, weights_;
    std::vector<int> basic_, nonbasic_, firstPlaceOf_;
    Values entries_; ///< Place by place.
    Values slopes_;  ///< For each place: how the aim changes as its variable rises.
    Aim missed_;
};

} // namespace mgs
