#include "core/exchange/series/shapes.h"

#include "core/base/text.h"

#include <QRegularExpression>

namespace mgs {

namespace {

QRegularExpressionMatch matchOf(const std::string& text, const char* pattern) {
    thread_local std::map<std::string, QRegularExpression, std::less<>> compiled;
    auto found = compiled.find(pattern);
    if (found == compiled.end())
        found = compiled.try_emplace(pattern, QString(pattern), QRegularExpression::CaseInsensitiveOption).first;
    return found->second.match(QString::fromStdString(text.substr(0, 20'000)));
}

} // namespace

bool mentionsPattern(const std::string& text, const char* pattern) {
    return matchOf(text, pattern).hasMatch();
}

std::string capturedBy(const std::string& text, const char* pattern) {
    return matchOf(text, pattern).captured(1).toStdString();
}

bool namesATotal(const std::string& text) {
    return mentionsPattern(
        text, "^(total|sum|subtotal|grand total|gesamt|average|mean|avg|mittel|min|max|daily total|somme|totaal)");
}

OptionalNumber anyNumber(const std::string& cell) {
    return parseLocalNumber(cell, decimalMarkOf(cell) == DecimalMark::Comma ? DecimalMark::Comma : DecimalMark::Point);
}

bool isMissing(const std::string& cell) {
    static const std::vector<std::string> marks =
        split("|-|--|---|–|—|.|?|*|n/a|n/e|n.a.|na|nan|null|none|nil|missing|unknown|unavailable|#n/a|#nv|#value!|#div/"
              "0!|\u00a0",
              '|');
    return cell.size() <= 11 && (cell.empty() || !(cell[0] >= '0' && cell[0] <= '9')) &&
           contains(marks, lowerCase(cell));
}

std::string_view bareNumber(std::string_view cell) {
    static const std::vector<std::string> units = split("kWh|MWh|Wh|kW|MW|W|%|€|$|£|EUR|USD|°C|m/s|\u00a0| ", '|');
    for (bool again = !cell.empty() && !(std::isdigit(static_cast<unsigned char>(cell.front())) != 0 &&
                                         std::isdigit(static_cast<unsigned char>(cell.back())) != 0);
         again;) {
        again = false;
        for (const std::string& unit : units) {
            const bool leads = unit.back() != 'W' && unit.back() != 'h' && cell.starts_with(unit);
            if (!leads && !cell.ends_with(unit))
                continue;
            cell = cell.substr(leads ? unit.size() : 0, cell.size() - unit.size());
            again = cell.size() < 80;
        }
    }
    return cell;
}

char kindOfCell(const std::string& cell) {
    if (isMissing(cell))
        return missingCell;
    const bool plain = parseNumber(cell).has_value();
    if ((!plain || (cell.size() >= 8 && !contains(cell, '.'))) && parseStamp(cell))
        return stampCell;
    return plain || parseLocalNumber(bareNumber(cell), DecimalMark::Point) ||
                   parseLocalNumber(bareNumber(cell), DecimalMark::Comma)
               ? numberCell
               : textCell;
}

RowShape commonShape(const TextRows& rows) {
    // Rows agree if they have stamps and text in the same places: numbers may be missing anywhere.
    std::map<std::string, RowShape> shapes;
    const size_t stride = std::max<size_t>(1, rows.size() / 500) | 1U;
    for (size_t at = 0; at < rows.size(); at += stride) {
        std::string kinds;
        for (const std::string& cell : rows[at])
            kinds += kindOfCell(cell);
        if (!contains(kinds, numberCell))
            continue;
        std::string key = kinds.substr(0, kinds.find_last_of("st") + 1);
        std::replace(key.begin(), key.end(), missingCell, numberCell);
        RowShape& shape = shapes[key];
        // "Latitude: 35.1" is a caption, however many there are.
        shape.weight += contains(kinds, stampCell) ? 3 : kinds[0] == textCell ? 0.2 : 1;
        shape.kinds.resize(std::max(shape.kinds.size(), kinds.size()), missingCell);
        for (size_t column = 0; column < kinds.size(); ++column)
            if (kinds[column] != missingCell)
                shape.kinds[column] = kinds[column];
    }
    RowShape best;
    for (const auto& [key, shape] : shapes)
        if (shape.weight > best.weight)
            best = shape;
    best.kinds.erase(best.kinds.find_last_not_of(missingCell) + 1);
    return best;
}

} // namespace mgs
