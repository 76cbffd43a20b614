#pragma once

#include "core/milp/expression.h"
#include "core/milp/matrix.h"

#include <string_view>

namespace mgs {

/// What a row or column stands for.
struct Tag {
    const char* kind;
    int asset = -1;
    int step = -1;
};

/// A mixed-integer linear minimisation that knows no solver.
class Problem {
public:
    Problem() = default;
    /// One with no tags, to which nothing may be added.
    explicit Problem(Matrix matrix) : matrix_(std::move(matrix)) {}

    /// A continuous column, or a constant when the bounds meet.
    Expression addColumn(Tag tag, double lower, double upper);
    Expression addBinary(Tag tag, bool hint);

    /// Adds a row and returns its position, by which its dual is found.
    int addRow(Tag tag, Expression expression, double lower, double upper);
    /// Like addRow, but one that the columns' bounds already imply is dropped, and a single term becomes a bound.
    void require(Tag tag, Expression expression, double lower, double upper);
    void atMost(Tag tag, const Expression& left, const Expression& right) { require(tag, left - right, -infinity, 0); }
    void equal(Tag tag, const Expression& left, const Expression& right) { require(tag, left - right, 0, 0); }

    /// Takes in another problem, whose first `sharedColumns` are the same decisions as this one's, and whose objective
    /// counts `weight` times. Returns how far its other columns have moved.
    int include(const Problem& part, int sharedColumns, double weight);

    void minimise(const Expression& objective);
    /// Of solutions with the same objective, asks for one at which this slight cost is low.
    void prefer(const Expression& tieBreak);
    /// Leaves the linear relaxation, but for the binaries whose kind begins with `kept`, if that is given.
    void relax(std::string_view kept = {});
    /// Holds every binary at its value in a solution, which leaves a linear problem.
    void fixIntegers(const Values& values);
    /// Gives each column and row its stage. One with no step belongs to the last.
    void divide(const std::vector<int>& firstSteps);

    const Matrix& matrix() const { return matrix_; }
    const std::vector<Tag>& columnTags() const { return columnTags_; }
    const std::vector<Tag>& rowTags() const { return rowTags_; }
    bool hasIntegers() const { return !matrix_.integers.empty(); }
    /// True when a row with no columns cannot hold.
    bool isContradictory() const { return contradictory_; }

private:
    int append(Tag tag, const Expression& merged, double lower, double upper);

    Matrix matrix_;
    std::vector<Tag> columnTags_;
    std::vector<Tag> rowTags_;
    bool contradictory_ = false;
};

} // namespace mgs
