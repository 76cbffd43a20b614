#pragma once

#include "core/base/basics.h"

namespace mgs {

struct Term {
    int column;
    double coefficient;
};

/// constant + Σ coefficient × column. A decision that is already known is just a constant.
struct Expression {
    std::vector<Term> terms;
    double constant = 0;

    Expression() = default;
    Expression(double number) : constant(number) {} // NOLINT(google-explicit-constructor): reads as algebra

    bool isConstant() const { return terms.empty(); }
    bool isZero() const { return terms.empty() && constant == 0; }

    Expression& add(const Expression& other, double factor) {
        if (factor == 0)
            return *this;
        for (const Term& term : other.terms)
            terms.push_back({term.column, factor * term.coefficient});
        constant += factor * other.constant;
        return *this;
    }
    Expression& operator+=(const Expression& other) { return add(other, 1); }
    Expression& operator-=(const Expression& other) { return add(other, -1); }

    double valueAt(const Values& columns) const {
        double value = constant;
        for (const Term& term : terms)
            value += term.coefficient * columns[term.column];
        return value;
    }
};

inline Expression operator+(Expression left, const Expression& right) {
    return std::move(left += right);
}
inline Expression operator-(Expression left, const Expression& right) {
    return std::move(left -= right);
}
inline Expression operator*(double factor, const Expression& expression) {
    return std::move(Expression().add(expression, factor));
}

using Expressions = std::vector<Expression>;

} // namespace mgs
