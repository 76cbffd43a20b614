#include "core/exchange/delimited.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace mgs {
namespace {

/// Reads the cell that begins at a quote, and moves `at` past it. A quote that is never closed is just a character.
std::optional<std::string> quotedCell(std::string_view text, size_t& at) {
    constexpr size_t longestCell = 1 << 22;
    const std::string_view rest = text.substr(at, longestCell);
    std::string cell;
    for (size_t from = 1;;) {
        const size_t quote = rest.find('"', from);
        if (quote == std::string_view::npos)
            return std::nullopt;
        cell += rest.substr(from, quote - from);
        if (quote + 1 == rest.size() || rest[quote + 1] != '"') {
            at += quote + 1;
            return cell;
        }
        cell += '"';
        from = quote + 2;
    }
}

} // namespace

TextRows splitDelimited(std::string_view text, char separator, size_t mostRows) {
    const std::string stops = separator == ' ' ? " \t\r\n" : std::string{separator, '\r', '\n'};
    const std::string blanks = separator == '\t' ? " " : " \t";
    TextRows rows;
    size_t cells = 0;
    for (size_t at = 0; at < text.size() && rows.size() < mostRows;) {
        std::vector<std::string>& row = rows.emplace_back();
        for (bool more = true; more; ++at) {
            at = std::min(text.find_first_not_of(blanks, at), text.size());
            const std::string quoted = at < text.size() && text[at] == '"' ? quotedCell(text, at).value_or("") : "";
            const size_t end = std::min(text.find_first_of(stops, at), text.size());
            row.push_back(quoted + trimmed(text.substr(at, end - at)));
            at = end;
            more = at < text.size() && text[at] != '\r' && text[at] != '\n';
            if (text.substr(at).starts_with("\r\n"))
                ++at;
            // Spreadsheets pad rows with empty cells out to their last column, which is 16,384.
            if (row.size() > 16'384 || (countOf(row) > limits::tableColumns && !row.back().empty()) ||
                ++cells > limits::tableCells)
                throw InputError(phrase("the table has more than {} columns or {} cells. Remove some.",
                                        limits::tableColumns, limits::tableCells));
        }
        if (countOf(rows) > 2 * limits::steps)
            throw InputError(phrase("the table has more than {} rows. Split it.", 2 * limits::steps));
    }
    return rows;
}

std::string withoutFormulaGuard(const std::string& cell) {
    return cell.size() > 1 && cell[0] == '\'' && contains(std::string_view("=+-@\t\r'"), cell[1]) ? cell.substr(1)
                                                                                                  : cell;
}

} // namespace mgs
