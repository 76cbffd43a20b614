#pragma once

#include "core/formulation/model.h"

namespace mgs {

/// An expression, with the range that it can take and its value in the model's guide. The range sizes the rows beside
/// a binary, or shows that none is needed; the guide's value says which way that binary goes.
struct Amount {
    Expression value;
    double least = 0, most = 0, guided = 0;

    Amount() = default;
    // NOLINTNEXTLINE(google-explicit-constructor): reads as algebra
    Amount(double number) : value(number), least(number), most(number), guided(number) {}
    Amount(Expression expression, double low, double high, double inGuide)
        : value(std::move(expression)), least(low), most(high), guided(inGuide) {}

    Amount& add(const Amount& other, double factor = 1);
};

inline Amount operator+(Amount left, const Amount& right) {
    return std::move(left.add(right));
}
inline Amount operator-(Amount left, const Amount& right) {
    return std::move(left.add(right, -1));
}
inline Amount operator*(double factor, const Amount& amount) {
    return std::move(Amount().add(amount, factor));
}

/// Told each row that holds the result above a term, and that term's position.
using RowListener = std::function<void(int row, int term)>;

/// The greatest of the terms. Unless it is `exact`, it is only held above them, which is enough where more of it never
/// pays. Binaries get the tag's kind.
Amount greatestOf(Model& model, Tag tag, const std::vector<Amount>& terms, bool exact, const RowListener& onRow = {});

} // namespace mgs
