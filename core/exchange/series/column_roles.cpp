#include "core/base/text.h"
#include "core/exchange/series/shapes.h"

namespace mgs {
namespace {

constexpr int sampledRows = 200;
constexpr double leastUnixTime = 3e8;
/// A spreadsheet's day numbers, from 1968 to 2119.
constexpr double leastDayNumber = 25'000;
constexpr double mostDayNumber = 80'000;

/// Numbers from the top of a column; empty unless all are numbers.
Values sample(const DataTable& table, int column) {
    Values numbers;
    for (int at = 0; at < std::min(sampledRows, countOf(table.dataRows)); ++at) {
        const OptionalNumber number = anyNumber(table.cell(table.dataRows[at], column));
        if (!number)
            return {};
        numbers.push_back(*number);
    }
    return numbers;
}

Role roleOf(const DataTable& table, const std::string& kinds, bool hasHeader, int column) {
    if (kinds[column] != numberCell)
        return kinds[column] == stampCell ? Role::Stamp : Role::Ignored;
    const Values numbers = sample(table, column);
    if (numbers.empty() || std::count(kinds.begin(), kinds.end(), numberCell) < 2)
        return Role::Value;
    const std::string lower = lowerCase(table.columns[column].name);
    const std::string name = trimmed(lower.substr(0, lower.find_first_of("([")));
    const bool whole =
        std::all_of(numbers.begin(), numbers.end(), [](double number) { return number == std::floor(number); });
    for (const auto& [role, names] :
         {std::pair{Role::Year, "year|yr|jahr|año|année"},
          {Role::Month, "month|mo|mon|monat|mes|mois"},
          {Role::Day, "day|dy|tag|día|dia|jour"},
          {Role::Hour, "hour|hours|hr|he|hour ending|hour_ending|hourending|hour of day|stunde|hora|heure"},
          {Role::Minute, "minute|min"},
          {Role::Period, "period|settlement period|settlement_period|interval"}})
        if (whole && contains(split(names, '|'), name))
            return role;
    // Unix time, and a spreadsheet's day numbers.
    const bool sorted =
        std::is_sorted(numbers.begin(), numbers.end()) || std::is_sorted(numbers.rbegin(), numbers.rend());
    const bool timeLike =
        mentionsPattern(name, "^(time|date|datum|zeit|unix|epoch|utc)") || (!hasHeader && column == 0);
    if (timeLike && sorted && !contains(kinds, stampCell) &&
        (minOf(numbers) > leastUnixTime || (minOf(numbers) > leastDayNumber && maxOf(numbers) < mostDayNumber)))
        return Role::Stamp;
    const bool counts = numbers.size() > 2 && whole &&
                        std::adjacent_find(numbers.begin(), numbers.end(), [](double left, double right) {
                            return std::abs(right - left) != 1;
                        }) == numbers.end();
    return (counts && column == 0) || name.starts_with("unnamed: 0") ? Role::Counter : Role::Value;
}

void findDayByRow(DataTable& table, bool hasHeader) {
    std::vector<int> values = table.columnsWith(Role::Value);
    const auto isStep = [&](int column) {
        return !hasHeader || (!namesATotal(table.columns[column].name) &&
                              table.columns[column].name.find_first_of("0123456789") != std::string::npos);
    };
    std::erase_if(values, [&](int column) { return !isStep(column); });
    const std::vector<int> stamps = table.columnsWith(Role::Stamp);
    const bool timed =
        !table.columnsWith(Role::Hour).empty() || std::any_of(stamps.begin(), stamps.end(), [&](int column) {
            return parseStamp(table.cell(table.dataRows[std::min<size_t>(1, table.dataRows.size() - 1)], column))
                       .value_or(Stamp())
                       .secondOfDay.value_or(0) != 0;
        });
    table.isDayByRow = !timed && contains(std::array{24, 48, 96, 144, 288}, countOf(values));
    for (const int column : table.isDayByRow ? table.columnsWith(Role::Value) : std::vector<int>())
        if (!isStep(column))
            table.columns[column].role = Role::Ignored;
}

} // namespace

void assignRoles(DataTable& table, const std::string& kinds, bool hasHeader) {
    for (int column = 0; column < countOf(kinds); ++column) {
        table.columns[column].role = roleOf(table, kinds, hasHeader, column);
        table.columns[column].isText = kinds[column] == textCell;
    }
    findDayByRow(table, hasHeader);
}

} // namespace mgs
