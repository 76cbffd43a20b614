#pragma once

#include "core/base/basics.h"

#include <fmt/format.h>

namespace mgs {

/// Translates a pattern and fills its {} places. A translation whose places do not fit falls back to the pattern.
std::string translateAndFormat(const char* pattern, fmt::format_args arguments);

/// Every sentence that a user reads goes through here, which is what makes it translatable.
template <class... Arguments>
std::string phrase(const char* pattern, const Arguments&... arguments) {
    return translateAndFormat(pattern, fmt::make_format_args(arguments...));
}

/// Fixed decimals, with thousands set apart by a narrow space so that no locale misreads them.
std::string formatFixed(double value, int decimals);
/// About six significant digits with no trailing zeros, for messages.
std::string formatNumber(double value);
/// A fraction as a percentage.
std::string formatPercent(double fraction, int decimals = 1);
/// The shortest text that reads back as the same number.
std::string formatExact(double value);
/// Reads a whole string as a finite number with a decimal point, whatever the locale.
std::optional<double> parseNumber(std::string_view text);

std::string trimmed(std::string_view text);
std::string lowerCase(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// With a space for each control character but a line break, since XML cannot hold them.
std::string printable(std::string text);
/// Shortens what a user wrote so that it fits in a message.
std::string excerpt(std::string_view text);
/// The candidate with the least edit distance; empty when there are none.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);
/// `wanted`, or `wanted 2`, `wanted 3`... A trailing number is counted on: G7 gives G8.
std::string unusedName(const std::string& wanted, const std::vector<std::string>& taken);

} // namespace mgs
