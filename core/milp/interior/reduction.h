#pragma once

#include "core/milp/interior/sparse_columns.h"

namespace mgs::interior {

/// Minimise cost × x + constant, subject to columns × x = target and to limits on x. The columns with two limits come
/// first, then those with only a lower one, and then the free ones. `lower` and `upper` end where the limits do.
struct StandardForm {
    SparseColumns columns{};
    Values cost{}, lower{}, upper{}, target{};
    double constant = 0;
};

/// Writes a problem in standard form, with a slack column for each inequality. It leaves out fixed columns and rows
/// that cannot bind, and makes a limit of each row with one column. Those would cost time, and where they leave a
/// column no room, the problem would have no interior.
class Reduction {
public:
    /// The matrix must outlive this.
    explicit Reduction(const Matrix& matrix);

    const StandardForm& form() const { return form_; }
    /// True if some row or limit is plainly unable to hold. The form is then empty.
    bool isInfeasible() const { return isInfeasible_; }
    /// The point of the whole problem that a point of the form stands for.
    Point restore(const Point& reduced) const;

private:
    /// A row that became a limit of its one column.
    struct Singleton {
        int row, column;
        double entry;
        bool setsLower, setsUpper;
    };
    /// A column of the form: one of the problem's, or beyond those the sum of a row. It is negated if it has only an
    /// upper limit.
    struct Origin {
        int variable;
        double sign;
    };

    bool isFixed(int column) const { return lower_[column] == upper_[column]; }
    bool dropsRow(int row);
    void tighten(int row, int column, double entry, double fixedPart);
    void chooseColumns();
    void writeForm();

    const Matrix& matrix_;
    Values lower_, upper_; ///< Of the columns, and then of the rows.
    std::vector<int> keptRows_;
    std::vector<Singleton> singletons_;
    std::vector<Origin> origins_;
    StandardForm form_;
    bool isInfeasible_ = false;
};

} // namespace mgs::interior
