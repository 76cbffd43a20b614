#include "core/exchange/value_text.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/model/date_rules.h"
#include "core/model/editing.h"
#include "core/model/retiming.h"
#include "core/model/size_ranges.h"

namespace mgs {
namespace {

void replaceAll(std::string& text, std::string_view from, std::string_view to) {
    for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

/// Whether the part before any decimal mark is digits in threes (or India's twos) around `group`.
bool isGrouped(std::string_view whole, char group) {
    if (whole.starts_with('-') || whole.starts_with('+'))
        whole.remove_prefix(1);
    const std::vector<std::string> parts = split(whole, group);
    return !parts.front().empty() && parts.front().size() <= 3 && parts.front()[0] != '0' && parts.back().size() == 3 &&
           std::all_of(parts.begin() + 1, parts.end(),
                       [](const std::string& part) { return part.size() == 3 || part.size() == 2; });
}

double numberIn(std::string_view text, DecimalMark ambiguous) {
    DecimalMark mark = decimalMarkOf(text);
    // The studio itself writes a point, so "1.500" is one and a half unless a file has shown otherwise.
    if (mark == DecimalMark::Unknown)
        mark = ambiguous == DecimalMark::Unknown && text.find(',') == std::string_view::npos ? DecimalMark::Point
                                                                                             : ambiguous;
    std::string digits = trimmed(text);
    const bool percent = digits.ends_with('%');
    if (percent)
        digits.pop_back();
    if (const OptionalNumber number = parseLocalNumber(digits, mark))
        return percent ? parseNumber(fmt::format("{:.15g}", *number / 100)).value_or(0) : *number;
    if (const OptionalNumber withPoint = parseLocalNumber(digits, DecimalMark::Point))
        throw InputError(
            phrase("\"{}\" could be read two ways. Write it with a decimal point and no thousands mark: {} or {}.",
                   excerpt(text), formatExact(*withPoint),
                   formatExact(parseLocalNumber(digits, DecimalMark::Comma).value_or(*withPoint))));
    throw InputError(phrase("\"{}\" is not a number. Write digits only, without the unit.", excerpt(text)));
}

Series seriesIn(const Case& site, const std::string& text, DecimalMark ambiguous) {
    if (text.find_first_not_of("0123456789+-.,eE% ") != std::string::npos && site.profiles.contains(text))
        return Series(text, 1);
    for (const std::string_view times : {"×", "*"})
        if (const size_t at = text.rfind(times); at != std::string::npos && at > 0)
            return Series(trimmed(text.substr(0, at)), numberIn(text.substr(at + times.size()), ambiguous));
    if (text.starts_with('[') && text.ends_with(']')) {
        Values values;
        for (const std::string& part : split(text.substr(1, text.size() - 2), contains(text, ';') ? ';' : ','))
            values.push_back(numberIn(part, ambiguous));
        return Series(std::move(values));
    }
    if (parseLocalNumber(text, DecimalMark::Point) || parseLocalNumber(text, DecimalMark::Comma) ||
        text.ends_with('%') || site.profiles.empty())
        return numberIn(text, ambiguous);
    if (site.profiles.contains(text))
        return Series(text, 1);
    throw InputError(phrase("\"{}\" is neither a number nor a profile. Did you mean \"{}\"?", excerpt(text),
                            nearest(text, profileNames(site))));
}

/// A bus's name in a small table is put in quotes if it holds a separator, and its own quotes are then doubled.
std::string busCellText(const std::string& name) {
    if (name.find_first_of(":;") == std::string::npos && !name.starts_with('"') && name == trimmed(name))
        return name;
    std::string text = name;
    replaceAll(text, "\"", "\"\"");
    return '"' + text + '"';
}

std::string busNameIn(std::string_view cell) {
    std::string name = trimmed(cell);
    if (name.size() < 2 || !name.starts_with('"') || !name.ends_with('"'))
        return name;
    name = name.substr(1, name.size() - 2);
    replaceAll(name, "\"\"", "\"");
    return name;
}

/// Rows end at semicolons and cells at colons, but not within the quotes of a cell that begins with one.
std::vector<std::vector<std::string>> cellsOfRows(const std::string& text) {
    std::vector<std::vector<std::string>> rows{{""}};
    bool isInQuotes = false;
    for (const char letter : text) {
        if (letter == ';' && !isInQuotes) {
            rows.push_back({""});
        } else if (letter == ':' && !isInQuotes) {
            rows.back().emplace_back();
        } else {
            std::string& cell = rows.back().back();
            cell += letter;
            isInQuotes ^= letter == '"' && cell[cell.find_first_not_of(' ')] == '"';
        }
    }
    std::erase_if(rows, [](const auto& cells) { return cells.size() == 1 && trimmed(cells.front()).empty(); });
    return rows;
}

std::string rowPatternOf(const Field& field) {
    std::vector<std::string> keys;
    keys.reserve(field.columns.size());
    for (const TableColumn& column : field.columns)
        keys.push_back(column.key);
    return '"' + join(keys, ": ") + '"';
}

Rows rowsIn(const Field& field, const std::string& text, DecimalMark ambiguous) {
    Rows rows;
    for (const std::vector<std::string>& cells : cellsOfRows(text)) {
        Values& row = rows.emplace_back();
        for (const std::string& cell : cells) {
            const TableColumn* column = row.size() < field.columns.size() ? &field.columns[row.size()] : nullptr;
            row.push_back(column == nullptr                ? 0
                          : column->type == FieldType::Bus ? rows.cellNaming(busNameIn(cell))
                                                           : parseCell(*column, cell, ambiguous));
        }
        while (row.size() < field.columns.size() && field.columns[row.size()].fallback)
            row.push_back(parseCell(field.columns[row.size()], ""));
        // A lone start cost is the tier at 0 hours.
        if (field.key == "start_costs" && rows.size() == 1 && row.size() == 1)
            row.insert(row.begin(), 0);
        if (row.size() != field.columns.size())
            throw InputError(phrase("\"{}\" needs {} numbers with colons between them, and a semicolon before the next "
                                    "row. A row is {}.",
                                    excerpt(join(cells, ":")), field.columns.size(), rowPatternOf(field)));
    }
    return rows;
}

/// An efficiency that may be a COP is a plain number.
bool isShownInPercent(const Field& field) {
    return field.isFraction() && field.key != "reverse_efficiency";
}

std::string monthCellText(double month) {
    return month >= 1 && month <= 12 ? monthName(static_cast<int>(month)) : formatExact(month);
}

std::string sessionHourText(double hour) {
    const long minutes = std::lround(std::clamp(hour, 0.0, 1e6) * 60);
    return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
}

/// Empty for a table that reads well enough as numbers.
std::string rowInWords(const Field& field, const Rows& rows, const Values& row) {
    if (field.key == "pins")
        return phrase("{} in steps {}–{}", row[2] > 0 ? phrase("on") : phrase("off"), formatNumber(row[0]),
                      formatNumber(row[1]));
    if (field.key == "delivery_dates")
        return formatNumber(row[1]) + " " + monthCellText(row[0]);
    if (field.key == "sessions")
        return phrase("{} × {} kWh at {} kW, {}–{} on {}", formatNumber(row[3]), formatNumber(row[4]),
                      formatNumber(row[5]), sessionHourText(row[1]), sessionHourText(row[2]),
                      row[0] == 0 ? phrase("every day")
                                  : field.columns[0].choices.at(static_cast<size_t>(row[0])).label);
    if (field.key == "by_products")
        return phrase("{}: {} × output", rows.busIn(row[0]), formatNumber(row[1])) +
               (row[2] == 0 ? "" : phrase(" {} {} kW", row[2] > 0 ? "+" : "−", formatNumber(std::abs(row[2]))));
    return {};
}

bool saysNoTop(const std::string& text) {
    return contains(std::vector<std::string>{noTopText, "unlimited", "inf", "∞"}, lowerCase(text));
}

bool flagIn(const std::string& text) {
    const std::string word = lowerCase(text);
    if (contains(std::vector<std::string>{"true", "yes", "y", "1", "on", "x", "wahr", "vrai"}, word))
        return true;
    if (contains(std::vector<std::string>{"false", "no", "n", "0", "off", "falsch", "faux"}, word))
        return false;
    throw InputError(phrase("\"{}\" is neither true nor false. Write one of those.", excerpt(text)));
}

} // namespace

DecimalMark decimalMarkOf(std::string_view text) {
    const size_t point = text.rfind('.');
    const size_t comma = text.rfind(',');
    if (point == std::string_view::npos && comma == std::string_view::npos)
        return DecimalMark::Unknown;
    if (point != std::string_view::npos && comma != std::string_view::npos)
        return point > comma ? DecimalMark::Point : DecimalMark::Comma;
    const char mark = point == std::string_view::npos ? ',' : '.';
    if (std::count(text.begin(), text.end(), mark) > 1)
        return mark == ',' ? DecimalMark::Point : DecimalMark::Comma;
    if (isGrouped(trimmed(text), mark))
        return DecimalMark::Unknown;
    return mark == ',' ? DecimalMark::Comma : DecimalMark::Point;
}

OptionalNumber parseLocalNumber(std::string_view text, DecimalMark mark) {
    if (mark == DecimalMark::Point)
        if (const OptionalNumber plain = parseNumber(text))
            return plain;
    if (text.size() > 64)
        return std::nullopt;
    std::string digits = trimmed(text);
    for (const std::string_view space : {"\u00a0", "\u202f", "\u2009", "'", "’"})
        replaceAll(digits, space, " ");
    replaceAll(digits, "−", "-");
    digits = trimmed(digits);
    // Accountants' ways with a negative number: (12.5) and 12.5-.
    if (digits.size() > 2 && digits.front() == '(' && digits.back() == ')')
        digits = "-" + digits.substr(1, digits.size() - 2);
    if (digits.size() > 1 && digits.back() == '-')
        digits = "-" + digits.substr(0, digits.size() - 1);
    if (mark == DecimalMark::Unknown)
        mark = decimalMarkOf(digits);
    if (mark == DecimalMark::Unknown && digits.find_first_of(".,") != std::string::npos)
        return std::nullopt;
    const char decimal = mark == DecimalMark::Comma ? ',' : '.';
    std::string whole = digits.substr(0, digits.find(decimal));
    std::string rest = digits.substr(whole.size());
    for (const char group : {' ', decimal == ',' ? '.' : ','}) {
        if (contains(whole, group) && !isGrouped(whole, group))
            return std::nullopt;
        std::erase(whole, group);
    }
    if (!rest.empty())
        rest[0] = '.';
    return parseNumber(whole + rest);
}

double parseCell(const TableColumn& column, std::string_view raw, Rows& rows, DecimalMark ambiguous) {
    return column.type == FieldType::Bus ? rows.cellNaming(trimmed(raw)) : parseCell(column, raw, ambiguous);
}

double parseCell(const TableColumn& column, std::string_view raw, DecimalMark ambiguous) {
    const std::string text = lowerCase(trimmed(raw));
    if (text.empty() && column.fallback)
        return *column.fallback;
    for (int at = 0; at < countOf(column.choices); ++at)
        if (text == column.choices[at].key || text == lowerCase(column.choices[at].label))
            return at;
    if (!column.choices.empty())
        throw InputError(
            phrase("\"{}\" is not a choice. Write one of {}.", excerpt(raw), join(keysOf(column.choices))));
    if (const OptionalNumber hour =
            column.key.ends_with("_hour") && contains(text, ':') ? parseHour(text) : std::nullopt)
        return *hour;
    if (const int month = column.key.ends_with("month") ? monthNumber(text) : 0; month > 0)
        return month;
    const double number = numberIn(text, ambiguous);
    if (column.type == FieldType::Integer && number != std::floor(number))
        throw InputError(phrase("\"{}\" is not a whole number. Round it.", excerpt(raw)));
    return number;
}

std::string editText(const Field& field, const Value& value, DecimalMark mark) {
    const auto number = [&](double any) {
        std::string text = formatExact(any);
        if (mark == DecimalMark::Comma)
            replaceAll(text, ".", ",");
        return text;
    };
    const auto list = [&](const Values& values, std::string_view separator) {
        std::vector<std::string> parts(values.size());
        std::transform(values.begin(), values.end(), parts.begin(), number);
        return join(parts, separator);
    };
    if (isNoTop(field, value))
        return noTopText;
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag ? "true" : "false";
    if (const auto* plain = std::get_if<double>(&value))
        return number(*plain);
    if (const auto* text = std::get_if<std::string>(&value))
        return *text;
    if (const auto* series = std::get_if<Series>(&value)) {
        if (!series->profile.empty())
            return series->profile + " × " + number(series->scale);
        return series->values ? "[" + list(*series->values, "; ") + "]" : number(series->constant);
    }
    const auto cellText = [&](const TableColumn& column, double cell) {
        if (column.type == FieldType::Bus)
            return busCellText(std::get<Rows>(value).busIn(cell));
        // A spreadsheet would take "7: 15" for a time of day.
        if (column.key == "month")
            return monthCellText(cell);
        return column.choices.empty() ? number(cell) : column.choices.at(static_cast<size_t>(cell)).key;
    };
    std::vector<std::string> lines;
    if (field.type == FieldType::Table)
        for (const Values& row : std::get<Rows>(value)) {
            std::vector<std::string> cells(row.size());
            std::transform(row.begin(), row.end(), field.columns.begin(), cells.begin(),
                           [&](double cell, const TableColumn& column) { return cellText(column, cell); });
            lines.push_back(join(cells, ": "));
        }
    return join(lines, "; ");
}

std::string typedText(const Field& field, const Value& value) {
    const auto* series = std::get_if<Series>(&value);
    const double* number = series != nullptr && series->isConstant() ? &series->constant : std::get_if<double>(&value);
    return isShownInPercent(field) && number != nullptr ? fmt::format("{:.12g} %", 100 * *number)
                                                        : editText(field, value);
}

std::string asTyped(const Field& field, const std::string& text) {
    return isShownInPercent(field) &&
                   (parseLocalNumber(text, DecimalMark::Point) || parseLocalNumber(text, DecimalMark::Comma))
               ? text + " %"
               : text;
}

std::string shownText(const Field& field, const Value& value) {
    const auto* series = std::get_if<Series>(&value);
    if (isShownInPercent(field) && (series == nullptr || series->isConstant()))
        return typedText(field, value);
    std::vector<std::string> lines;
    if (const auto* rows = std::get_if<Rows>(&value))
        for (const Values& row : *rows)
            lines.push_back(rowInWords(field, *rows, row));
    return lines.empty() || lines.front().empty() ? displayText(field, value) : join(lines, "; ");
}

std::string displayText(const Field& field, const Value& value) {
    if (isNoTop(field, value))
        return phrase("no limit");
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag ? phrase("yes") : phrase("no");
    if (const auto* number = std::get_if<double>(&value))
        return fmt::format("{:.8g}", *number);
    for (const Named& choice : field.choices)
        if (value == Value(choice.key))
            return choice.label;
    const auto* series = std::get_if<Series>(&value);
    if (series == nullptr || series->isConstant())
        return editText(field, value);
    if (!series->profile.empty())
        return series->scale == 1 ? series->profile : series->profile + " × " + formatNumber(series->scale);
    return phrase("{} values, {} to {}", series->values->size(), formatNumber(minOf(*series->values)),
                  formatNumber(maxOf(*series->values)));
}

Value parseValue(const Case& site, const Field& field, std::string_view raw, DecimalMark ambiguous) {
    const std::string text = trimmed(raw);
    if (text.empty() && field.required && !field.applies)
        throw InputError(phrase("it cannot be empty. Give a value."));
    if (text.empty())
        return field.fallback;
    if (saysNoTop(text) && isNoTop(field, infinity))
        return infinity;
    switch (field.type) {
    case FieldType::Flag: return flagIn(text);
    case FieldType::Series: return seriesIn(site, text, ambiguous);
    case FieldType::Table: return rowsIn(field, text, ambiguous);
    case FieldType::Text:
    case FieldType::Bus: return text;
    case FieldType::Choice:
        for (const Named& choice : field.choices)
            if (lowerCase(text) == choice.key || lowerCase(text) == lowerCase(choice.label))
                return choice.key;
        throw InputError(phrase("\"{}\" is not a choice. Write one of {}.", excerpt(text), join(field.choiceKeys())));
    case FieldType::Contract:
        if (lowerCase(text).starts_with("opt"))
            return std::string("optimize");
        break;
    case FieldType::Integer:
    case FieldType::Number: break;
    }
    const double number = numberIn(text, ambiguous);
    if (field.type == FieldType::Integer && number != std::floor(number))
        throw InputError(phrase("\"{}\" is not a whole number. Round it.", excerpt(text)));
    return number;
}

void setFromText(Case& site, const Section& owner, int index, const Field& field, std::string_view text,
                 DecimalMark ambiguous) {
    Value value;
    try {
        value = parseValue(site, field, text, ambiguous);
    } catch (const InputError& error) {
        throw InputError(owner.describe(site, index) + ", " + field.key + ": " + error.what());
    }
    if (owner.key != "time" || field.type != FieldType::Integer)
        return setField(site, owner, index, field, value);
    const int number = static_cast<int>(std::clamp(std::get<double>(value), 0.0, 2e9));
    if (field.key == "steps")
        return retime(site, site.time.stepMinutes, number);
    retime(site, number,
           static_cast<int>(std::clamp(std::ceil(site.time.hours() * 60 / std::max(1, number) - 1e-9), 1.0, 2e9)));
}

FieldAddress resolveAddress(const Case& site, const std::string& address) {
    std::vector<std::string> known;
    std::optional<FieldAddress> found;
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        known.push_back(addressOf(site, {&owner, index, &field}));
        if (known.back() == address)
            found = {&owner, index, &field};
    });
    if (!found)
        throw InputError(
            phrase("There is no field \"{}\". Did you mean \"{}\"?", excerpt(address), nearest(address, known)));
    return *found;
}

std::string addressOf(const Case& site, const FieldAddress& target) {
    return target.owner->key + "." + (target.owner->isList ? target.owner->id(site, target.index) + "." : "") +
           target.field->key;
}

std::pair<std::string, std::string> splitAssignment(const std::string& assignment) {
    const size_t at = assignment.rfind('=');
    if (at == std::string::npos)
        throw InputError(phrase("\"{}\" has no value. Write it as NAME=VALUE.", excerpt(assignment)));
    return {assignment.substr(0, at), assignment.substr(at + 1)};
}

} // namespace mgs
