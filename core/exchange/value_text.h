#pragma once

// Field values as the text that people type in cells, forms, asset tables and flags.

#include "core/model/fields.h"

namespace mgs {

/// Which mark is decimal in "1,500". With Unknown, such a number is refused as ambiguous.
enum class DecimalMark { Unknown, Point, Comma };

/// Reads digits grouped by spaces, apostrophes or the other mark, and a Unicode minus. Never guesses.
OptionalNumber parseLocalNumber(std::string_view text, DecimalMark mark);
/// What the text says of its own decimal mark: "1,5" and "1.234,5" do, "1,500" and "15" do not.
DecimalMark decimalMarkOf(std::string_view text);

/// Text that parseValue() reads back exactly: "12.5", "L1 × 97.5", "[1; 2; 3]", "0: 0.75; 4: 2.55".
std::string editText(const Field& field, const Value& value, DecimalMark mark = DecimalMark::Point);
/// The same, but a fraction is a percentage, as in "95 %".
std::string typedText(const Field& field, const Value& value);
/// Where the studio takes a fraction, a bare number is a percentage too.
std::string asTyped(const Field& field, const std::string& text);
/// The same as editText(), but with labels for choices and a digest for arrays.
std::string displayText(const Field& field, const Value& value);

/// The same for a reader of the studio or a report, who gets percentages, and pins in words.
std::string shownText(const Field& field, const Value& value);
/// Empty text gives the default. `ambiguous` settles only what the text itself leaves open. Throws InputError.
Value parseValue(const Case& site, const Field& field, std::string_view text,
                 DecimalMark ambiguous = DecimalMark::Unknown);
/// One cell of a field that is a table. A month may be named, and an hour written as 8:30. Throws InputError.
double parseCell(const TableColumn& column, std::string_view text, DecimalMark ambiguous = DecimalMark::Unknown);
/// The same in a table that may name buses, which it adds to those of `rows`.
double parseCell(const TableColumn& column, std::string_view text, Rows& rows,
                 DecimalMark ambiguous = DecimalMark::Unknown);
/// Parses and sets, naming the asset and field in any error. A new step length or count resamples the series.
void setFromText(Case& site, const Section& owner, int index, const Field& field, std::string_view text,
                 DecimalMark ambiguous = DecimalMark::Unknown);

struct FieldAddress {
    const Section* owner;
    int index;
    const Field* field;
};

/// "generators.G1.max_kw" or "settings.network". Throws InputError that suggests the nearest.
FieldAddress resolveAddress(const Case& site, const std::string& address);
std::string addressOf(const Case& site, const FieldAddress& target);
/// Splits NAME=VALUE at the last equals sign.
std::pair<std::string, std::string> splitAssignment(const std::string& assignment);

} // namespace mgs
