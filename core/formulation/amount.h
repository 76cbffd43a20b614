#pragma once

#include "core/formulation/model.h"

namespace mgs {

/// An expression, with the range that it can take and its value in the model's guide. The range sizes the rows beside
/// a binary, or shows that none is needed; the guide's value says which way that binary goes.
///
/// A site that may shed or generate could import nothing at all, though it seldom pays to. So there is a second lower
/// limit, which gives way only as far as the site does so: value ≥ usualLeast − relief, with relief ≥ 0.
struct Amount {
    Expression value;
    double least = 0, most = 0, guided = 0;
    double usualLeast = 0;
    Expression relief;

    Amount() = default;
    // NOLINTNEXTLINE(google-explicit-constructor): reads as algebra
    Amount(double number) : Amount(number, number, number, number) {}
    Amount(Expression expression, double low, double high, double inGuide)
        : value(std::move(expression)), least(low), most(high), guided(inGuide), usualLeast(low) {}

    Amount& add(const Amount& other, double factor = 1);
    /// These two note a limit that the rest of the model implies, if it is the tighter. They add no rule.
    Amount& knownAtLeast(double limit);
    Amount& usuallyAtLeast(double limit, const Expression& givingWay);
    bool hasUsualLeast() const { return usualLeast > least; }
    /// Never negative, and never less than value − usualLeast.
    Expression riseAboveUsual() const { return value - usualLeast + relief; }
    /// An upper limit on max(0, level − value). It starts from the usual least, and as the relief grows it follows the
    /// chord to the least of all.
    Expression mostShortOf(double level) const;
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

/// left − right, for two amounts that are both cheapest at their least. Its usual limit is exact there, and gives way
/// as the right one rises.
Amount differenceAboutLeast(const Amount& left, const Amount& right);

/// A long dispatch of given units leaves the bill's choices fractional. Its schedule is as valid, and is billed
/// exactly.
bool blursBillChoices(const Model& model);

/// The kind of a row that rests on a usual limit. It only tightens the relaxation.
inline constexpr const char* usualLimitKind = "tariff_usual_limit";

/// Told each row that holds the result above a term, and that term's position.
using RowListener = std::function<void(int row, int term)>;

/// The greatest of the terms. Unless it is `exact`, it is only held above them, which is enough where more of it never
/// pays. Binaries get the tag's kind.
Amount greatestOf(Model& model, Tag tag, const std::vector<Amount>& terms, bool exact, const RowListener& onRow = {});

} // namespace mgs
