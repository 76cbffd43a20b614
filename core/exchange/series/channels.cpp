#include "core/exchange/series/channels.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/value_columns.h"

#include <QRegularExpression>

#include <unordered_map>

namespace mgs {
namespace {

/// More of the rows than this must repeat a time. Clock changes repeat far fewer.
constexpr double leastRepeatedShare = 0.1;
constexpr size_t mostListed = 12;
constexpr const char* consumptionWords =
    R"(import|consum|deliver|offtake|afname|bezug|verbrauch|soutirage|pr.l.vement|usage|\bload\b|\buse\b)";
constexpr const char* otherWords =
    R"(export|receiv|inject|einspeis|generat|produc|solar|reactive|varh?\b|further|by day|\bgas\b)";

using Labels = std::vector<std::string>;

/// For each row of data, a number that is the same for rows with the same texts.
std::vector<int> numbered(const DataTable& table, const std::vector<int>& columns) {
    std::unordered_map<std::string, int> known;
    std::vector<int> numbers;
    numbers.reserve(table.dataRows.size());
    for (const int row : table.dataRows) {
        std::string key;
        for (const int column : columns)
            key += table.cell(row, column) + '\t';
        numbers.push_back(known.try_emplace(key, countOf(known)).first->second);
    }
    return numbers;
}

int distinctIn(const DataTable& table, const std::vector<int>& columns) {
    const std::vector<int> numbers = numbered(table, columns);
    return *std::max_element(numbers.begin(), numbers.end()) + 1;
}

/// The fewest columns that, with the time, tell the rows apart.
std::vector<int> channelColumns(const DataTable& table) {
    std::vector<int> key;
    std::vector<int> candidates;
    bool isDated = !table.columnsWith(Role::Month).empty();
    for (int column = 0; column < countOf(table.columns); ++column) {
        const DataColumn& each = table.columns[column];
        const std::optional<Stamp> stamp = parseStamp(table.cell(table.dataRows.front(), column));
        isDated |= each.role == Role::Stamp && (!stamp || stamp->hasDate());
        if (each.isText)
            candidates.insert(std::find_if(candidates.begin(), candidates.end(),
                                           [&](int other) { return !table.columns[other].isText; }),
                              column);
        else if (each.role == Role::Value &&
                 mentionsPattern(each.name,
                                 R"((\b|_)(id|meter|node|channel|mprn|mpan|serial|nmi|ean|sequence)(\b|_))") &&
                 !mentionsPattern(each.name, "wh|kw|read|value"))
            candidates.push_back(column);
        else if (each.role != Role::Value && each.role != Role::Ignored && each.role != Role::Counter)
            key.push_back(column);
    }
    std::vector<int> chosen;
    const int rows = countOf(table.dataRows);
    for (int distinct = isDated && !candidates.empty() ? distinctIn(table, key) : rows;
         rows - distinct > leastRepeatedShare * rows;) {
        int best = -1;
        for (const int column : candidates) {
            std::vector<int> wider = key;
            wider.push_back(column);
            if (const int count = distinctIn(table, wider); count > distinct && 2 * distinctIn(table, {column}) <= rows)
                std::tie(distinct, best) = std::pair(count, column);
        }
        if (best < 0)
            return {};
        key.push_back(best);
        chosen.push_back(best);
    }
    return chosen;
}

/// Day and night registers are parts of one series.
std::string withoutRate(const std::string& label) {
    static const QRegularExpression rate(
        R"((?<!by )\b(day|night|dag|nacht|jour|nuit|tag|(off|on)[ -]?peak|peak|shoulder|t[12]|ht|nt|hc|hp)\b)",
        QRegularExpression::CaseInsensitiveOption);
    const std::string rest = QString::fromStdString(label).remove(rate).simplified().toStdString();
    return mentionsPattern(rest, consumptionWords) || mentionsPattern(rest, otherWords) ? rest : label;
}

struct Division {
    std::string heading;
    std::map<std::string, std::map<std::string, std::vector<int>>> rows; ///< [channel][label]
    Labels names;                                                        ///< In the file's order.
};

Division divide(const DataTable& table) {
    Division division;
    const std::vector<int> columns = channelColumns(table);
    const auto joined = [&](const auto& text) {
        Labels parts(columns.size());
        std::transform(columns.begin(), columns.end(), parts.begin(), text);
        return join(parts, " / ");
    };
    division.heading = joined([&](int column) { return table.columns[column].name; });
    std::map<std::string, std::string> nameOf;
    for (size_t at = 0; at < table.dataRows.size() && !columns.empty(); ++at) {
        const std::string label = joined([&](int column) { return table.cell(table.dataRows[at], column); });
        const std::string& name = nameOf.contains(label) ? nameOf[label] : nameOf[label] = withoutRate(label);
        if (!division.rows.contains(name))
            division.names.push_back(name);
        division.rows[name][label].push_back(table.dataRows[at]);
    }
    return division;
}

std::string listed(Labels names) {
    if (names.size() > mostListed) {
        names.resize(mostListed);
        names.emplace_back("…");
    }
    return join(names, "; ");
}

std::string chooseChannel(const Division& division, const std::string& wanted) {
    Labels found;
    for (const std::string& name : division.names) {
        if ((!wanted.empty() && lowerCase(name) == lowerCase(wanted)) || division.names.size() == 1)
            return name;
        if (wanted.empty() ? mentionsPattern(name, consumptionWords) && !mentionsPattern(name, otherWords)
                           : lowerCase(name).find(lowerCase(wanted)) != std::string::npos)
            found.push_back(name);
    }
    if (found.size() != 1)
        throw InputError(phrase("it holds {} series, told apart by {}. Choose one (--channel): {}.",
                                division.names.size(), division.heading, listed(division.names)));
    return found.front();
}

/// Gives the rows of several registers one value for each time: their sum, in the first.
void mergeRegisters(DataTable& part, int column) {
    std::vector<int> key;
    for (int at = 0; at < countOf(part.columns); ++at)
        if (part.columns[at].role != Role::Value && part.columns[at].role != Role::Ignored &&
            part.columns[at].role != Role::Counter)
            key.push_back(at);
    if (countOf(part.dataRows) - distinctIn(part, key) <= leastRepeatedShare * countOf(part.dataRows))
        return;
    const DecimalMark mark = findDecimalMark(part, {column});
    const std::vector<int> times = numbered(part, key);
    std::vector<int> kept;
    Values sums;
    for (size_t at = 0; at < times.size(); ++at) {
        if (times[at] == countOf(kept)) {
            kept.push_back(part.dataRows[at]);
            sums.push_back(std::nan(""));
        }
        if (const double value = valueAt(part, part.dataRows[at], column, mark); !std::isnan(value))
            sums[times[at]] = std::isnan(sums[times[at]]) ? value : sums[times[at]] + value;
    }
    for (size_t at = 0; at < kept.size(); ++at) {
        std::string text = std::isnan(sums[at]) ? "" : fmt::format("{:.6f}", sums[at]);
        std::replace(text.begin(), text.end(), '.', mark == DecimalMark::Comma ? ',' : '.');
        part.rows[kept[at]].resize(part.columns.size());
        part.rows[kept[at]][column] = text;
    }
    part.dataRows = std::move(kept);
}

} // namespace

std::vector<std::string> channelsOf(const DataTable& table) {
    return divide(table).names;
}

Timeline readChannel(const DataTable& table, const ReadOptions& options,
                     const std::function<Timeline(const DataTable&)>& read) {
    const Division division = divide(table);
    if (division.names.empty() && !options.channel.empty())
        throw InputError(phrase("it holds only one series, so there is no channel to choose (--channel)."));
    if (division.names.empty())
        return read(table);
    const std::string name = chooseChannel(division, options.channel);
    DataTable part = table;
    part.dataRows.clear();
    Labels registers;
    for (const auto& [label, rows] : division.rows.at(name)) {
        part.dataRows.insert(part.dataRows.end(), rows.begin(), rows.end());
        registers.push_back(label);
    }
    std::sort(part.dataRows.begin(), part.dataRows.end());
    if (registers.size() > 1 && !part.isDayByRow)
        mergeRegisters(part, chooseColumn(part, options.column));
    Timeline line = read(part);
    line.channel = name;
    line.channels = division.names;
    Labels others = division.names;
    std::erase(others, name);
    if (!others.empty())
        line.notes.push_back(
            phrase("It holds several series. {} is read, and not {} (--channel).", name, listed(others)));
    if (registers.size() > 1)
        line.notes.push_back(phrase("These registers are joined: {}.", listed(registers)));
    return line;
}

} // namespace mgs
