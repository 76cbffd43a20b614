#include "core/base/text.h"

#include <QCoreApplication>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

namespace mgs {
namespace {

int editDistance(std::string_view left, std::string_view right) {
    std::vector<int> row(right.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : left) {
        int diagonal = row[0]++;
        for (size_t j = 1; j < row.size(); ++j) {
            const int replaced = diagonal + (letter == right[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string translateAndFormat(const char* pattern, fmt::format_args arguments) {
    try {
        return fmt::vformat(QCoreApplication::translate("", pattern).toStdString(), arguments);
    } catch (const fmt::format_error&) {
        return fmt::vformat(pattern, arguments);
    }
}

std::string formatFixed(double value, int decimals) {
    std::string text = fmt::format("{:.{}f}", std::abs(value), decimals);
    const int wholeDigits = static_cast<int>(std::min(text.find('.'), text.size()));
    for (int at = wholeDigits - 3; wholeDigits > 4 && at > 0; at -= 3)
        text.insert(at, "\u202f");
    const bool showsSign = value < 0 && text.find_first_of("123456789i") != std::string::npos;
    return showsSign ? "-" + text : text;
}

std::string formatNumber(double value) {
    return std::abs(value) >= 1e5 && std::abs(value) < 1e15 ? formatFixed(value, 0)
                                                            : fmt::format("{:.6g}", value + 0.0);
}

std::string formatPercent(double fraction, int decimals) {
    return formatFixed(100 * fraction, decimals) + " %";
}

std::string formatExact(double value) {
    return fmt::format("{}", value + 0.0);
}

std::optional<double> parseNumber(std::string_view text) {
    if (text.starts_with('+'))
        text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
        return std::nullopt;
    return value;
}

std::string trimmed(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos)
        return {};
    return std::string(text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1));
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (size_t begin = 0; begin <= text.size();) {
        const size_t end = std::min(text.find(separator, begin), text.size());
        parts.emplace_back(text.substr(begin, end - begin));
        begin = end + 1;
    }
    return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    return fmt::format("{}", fmt::join(parts, separator));
}

std::string excerpt(std::string_view text) {
    const QString whole = QString::fromUtf8(text.data(), std::min(countOf(text), 400));
    return (whole.size() > 60 ? whole.left(57) + "..." : whole).toStdString();
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
    const std::string wanted = lowerCase(word.substr(0, 100));
    std::string best;
    int least = std::numeric_limits<int>::max();
    for (const std::string& candidate : candidates) {
        // A forgotten unit suffix ("capacity" for "capacity_kwh") is as near as one slip of the finger.
        const std::string lower = lowerCase(candidate.substr(0, 100));
        const int distance = std::min(editDistance(wanted, lower), lower.starts_with(wanted) ? 1 : 1000);
        if (distance < least) {
            least = distance;
            best = candidate;
        }
    }
    return best;
}

std::string unusedName(const std::string& wanted, const std::vector<std::string>& taken) {
    const size_t digits = wanted.find_last_not_of("0123456789") + 1;
    const bool numbered = digits < wanted.size() && wanted.size() - digits < 9;
    const std::string stem = numbered ? wanted.substr(0, digits) : wanted + " ";
    std::string name = wanted;
    for (int number = numbered ? std::stoi(wanted.substr(digits)) + 1 : 2; contains(taken, name); ++number)
        name = stem + std::to_string(number);
    return name;
}

std::string printable(std::string text) {
    std::replace_if(
        text.begin(), text.end(), [](char byte) { return byte >= 0 && byte < ' ' && byte != '\n'; }, ' ');
    return text;
}

} // namespace mgs
