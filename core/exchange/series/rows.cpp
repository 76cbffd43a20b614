#include "core/base/files.h"
#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/dialects.h"
#include "core/exchange/series/shapes.h"
#include "core/exchange/xlsx.h"

namespace mgs {
namespace {

/// "39,04" could be one number or two.
bool commaIsDecimal(const TextRows& byComma) {
    int pairs = 0;
    int others = 0;
    bool counts = true;
    bool evidence = false;
    OptionalNumber last;
    for (size_t at = 0; at < byComma.size(); ++at) {
        const std::vector<std::string>& row = byComma[at];
        if (row.size() == 2 && parseLocalNumber(row[0] + "," + row[1], DecimalMark::Comma)) {
            ++pairs;
            const OptionalNumber first = parseNumber(row[0]);
            counts &= !last || first == *last + 1 || first <= 1.0;
            last = first;
            // The heading, or a whole number among the pairs, has one cell; and "04" is no column's number.
            evidence |= (at > 0 && byComma[at - 1].size() == 1 && !byComma[at - 1][0].empty()) ||
                        (row[1].size() > 1 && row[1][0] == '0');
        } else if (row.size() > 1) {
            if (pairs == 0 && row.size() == 2 && !parseNumber(row[1]) && at + 1 < byComma.size() &&
                byComma[at + 1].size() == 2)
                return false;
            others += parseNumber(row.back()) ? 1 : 0;
        }
    }
    if (pairs == 0 || others > 0)
        return false;
    if (!evidence && !counts)
        throw InputError(phrase("its lines could each be one number with a decimal comma, or two numbers. Say which "
                                "separator it has (--separator none or comma)."));
    return evidence;
}

char detectSeparator(std::string_view text) {
    constexpr size_t sampleRows = 300;
    if (lowerCase(text.substr(0, 4)) == "sep=" && text.size() > 4)
        return text[4];
    char best = ',';
    double bestScore = 0;
    for (const char separator : {'\t', ';', '|', ',', '\n', ' '}) {
        TextRows rows;
        try {
            rows = splitDelimited(text.substr(0, 1 << 20), separator, sampleRows);
        } catch (const InputError&) {
            continue;
        }
        const RowShape shape = commonShape(rows);
        // Splitting must have done something, except for the single column.
        if (shape.kinds.size() < 2 && separator != '\n' && std::none_of(rows.begin(), rows.end(), [](const auto& row) {
                return row.size() > 1 && row.back().empty();
            }))
            continue;
        const double score = shape.weight * (contains(shape.kinds, textCell) ? 0.9 : 1);
        if (score > bestScore * 1.05)
            std::tie(best, bestScore) = std::pair(separator, score);
    }
    return best == ',' && commaIsDecimal(splitDelimited(text, ',', sampleRows)) ? '\n' : best;
}

} // namespace

DataTable readRows(std::string_view bytes, const std::string& source, const ReadOptions& options) {
    DataTable table;
    table.source = source;
    if (bytes.size() > limits::fileBytes)
        throw InputError(phrase("it is over the limit of {} MiB. Split it.", limits::fileBytes >> 20));
    if (bytes.starts_with("\xd0\xcf\x11\xe0"))
        throw InputError(phrase("it is an old or password-protected Excel file. Save it as plain .xlsx or .csv."));
    if (bytes.starts_with("PK\x03\x04")) {
        Worksheet sheet = readXlsx(bytes, options.sheet);
        table.rows = std::move(sheet.rows);
        table.sheetNames = std::move(sheet.sheetNames);
        table.sheet = sheet.name;
        table.isWorkbook = true;
        return table;
    }
    std::string text = decodeText(bytes);
    text.erase(text.find_last_not_of(std::string("\x1a\0", 2)) + 1);
    if (contains(std::string_view(text).substr(0, 4096), '\0'))
        throw InputError(phrase("it is not a text file or a workbook. Export the data as CSV or XLSX."));
    if (mentionsPattern(text.substr(0, 80), R"(^ \d{5} .{22} \w\w +-?\d+ [NS] )"))
        throw InputError(phrase("it is TMY2, which is not read. Download the site as TMY3 or EPW."));
    if (isXml(text)) {
        table.rows = greenButtonRows(text);
        return table;
    }
    table.separator = options.separator ? *options.separator : isNem12(text) ? ',' : detectSeparator(text);
    table.rows = splitDelimited(text, table.separator);
    return table;
}

} // namespace mgs
