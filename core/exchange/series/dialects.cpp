#include "core/exchange/series/dialects.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"

namespace mgs {
namespace {

std::vector<std::string> placeRow(const std::string& latitude, const std::string& longitude, const std::string& zone) {
    return {"Latitude: " + latitude, "Longitude: " + longitude, "Time zone: " + zone};
}

/// Gives an EPW file a header and hours that begin at 0, so that it reads like any other table.
void rewriteEpw(DataTable& table) {
    struct EpwColumn {
        int position;
        const char* name;
        double missing;
    };
    constexpr std::array<EpwColumn, 9> kept{{{6, "Temperature (°C)", 99.9},
                                             {7, "Dew Point (°C)", 99.9},
                                             {8, "Relative Humidity (%)", 999},
                                             {9, "Pressure (Pa)", 999999},
                                             {13, "GHI (W/m²)", 9999},
                                             {14, "DNI (W/m²)", 9999},
                                             {15, "DHI (W/m²)", 9999},
                                             {20, "Wind Direction (°)", 999},
                                             {21, "Wind Speed (m/s)", 999}}};
    // PVGIS names a zone, but writes UTC.
    const bool isPvgis = table.cell(0, 1) == "unknown" && table.cell(0, 4).starts_with("ECMWF/ERA");
    const std::vector<std::string> place =
        placeRow(table.cell(0, 6), table.cell(0, 7), isPvgis ? "0" : table.cell(0, 8));
    double stepMinutes = 60;
    int header = -1;
    for (int at = 0; at < countOf(table.rows); ++at) {
        if (lowerCase(table.cell(at, 0)) == "data periods")
            stepMinutes = 60 / std::clamp(anyNumber(table.cell(at, 2)).value_or(1), 1.0, 60.0);
        std::vector<std::string> row;
        if (const OptionalNumber hour = anyNumber(table.cell(at, 3)); hour && anyNumber(table.cell(at, 0))) {
            const double minute =
                stepMinutes < 60 ? std::fmod(anyNumber(table.cell(at, 4)).value_or(0) + 60 - stepMinutes, 60) : 0;
            row = {table.cell(at, 1), table.cell(at, 2), formatExact(*hour - 1), formatExact(minute)};
            for (const EpwColumn& column : kept)
                row.push_back(anyNumber(table.cell(at, column.position)) >= column.missing
                                  ? ""
                                  : table.cell(at, column.position));
            if (header < 0)
                header = at - 1;
        }
        table.rows[at] = std::move(row);
    }
    if (header < 1)
        return;
    table.rows[0] = place;
    table.rows[header] = {"Month", "Day", "Hour", "Minute"};
    for (const EpwColumn& column : kept)
        table.rows[header].emplace_back(column.name);
}

/// The first line of TMY3, and of SolarAnywhere, has no names.
void rewriteTmy3(DataTable& table) {
    std::vector<std::string> first = placeRow(table.cell(0, 4), table.cell(0, 5), table.cell(0, 3));
    first.push_back(table.cell(0, 7));
    table.rows[0] = std::move(first);
}

/// SAM's wind resource: a place, a description, and then rows of names, units and heights.
void rewriteSrw(DataTable& table) {
    for (int column = 0; column < countOf(table.rows[4]); ++column)
        table.rows[4][column] =
            fmt::format("{} at {} m ({})", table.cell(2, column), table.cell(4, column), table.cell(3, column));
    table.rows[0] = placeRow(table.cell(0, 5), table.cell(0, 6), "");
    table.rows[1] = table.rows[2] = table.rows[3] = {};
}

std::string nem12Channel(const std::string& meter, const std::string& suffix) {
    const char* meaning = suffix == "E1"            ? "consumption"
                          : suffix.starts_with('E') ? "further load"
                          : suffix.starts_with('B') ? "export"
                                                    : "other";
    return fmt::format("{} {} {}", meter, suffix, meaning);
}

/// A 200 record names a channel, its unit and its step. Each 300 record is one of its days, in UTC+10.
void rewriteNem12(DataTable& table) {
    TextRows rows{{"NEM12"}, {"Start", "Channel", "Unit", "Value"}};
    int channel = -1;
    for (int at = 0; at < countOf(table.rows); ++at) {
        channel = table.cell(at, 0) == "200" ? at : channel;
        if (table.cell(at, 0) != "300")
            continue;
        const int minutes =
            channel < 0 ? 0 : static_cast<int>(std::clamp(anyNumber(table.cell(channel, 8)).value_or(0), 0.0, 1440.0));
        if (minutes == 0 || 1440 % minutes != 0 || !mentionsPattern(table.cell(at, 2 + 1440 / minutes), "^[aefnsv]") ||
            !parseStamp(table.cell(at, 1)))
            throw InputError(phrase("line {}: this NEM12 day has no date, or not as many values as its 200 record "
                                    "says. Download the file again.",
                                    at + 1));
        if (rows.size() * rows.back().size() > limits::tableCells)
            throw InputError(phrase("it has more than {} cells. Split it.", limits::tableCells));
        // Quality N means that there is no data.
        const bool isNull = mentionsPattern(table.cell(at, 2 + 1440 / minutes), "^n");
        for (int step = 0; step < 1440 / minutes; ++step)
            rows.push_back({fmt::format("{}T{:02}:{:02}", table.cell(at, 1), step * minutes / 60, step * minutes % 60),
                            nem12Channel(table.cell(channel, 1), table.cell(channel, 4)), table.cell(channel, 7),
                            isNull ? "" : table.cell(at, 2 + step)});
    }
    table.rows = std::move(rows);
}

/// How many periods a row numbers from 1, after its first cell.
int numberedPeriods(const std::vector<std::string>& cells) {
    int count = 0;
    while (count + 1 < countOf(cells) && (cells[count + 1] == std::to_string(count + 1) ||
                                          cells[count + 1] == fmt::format("H{}Q{}", count / 4 + 1, count % 4 + 1)))
        ++count;
    return count;
}

/// One day, with a row for each quantity and a column for each period, as markets publish it.
void rewriteQuantitiesByRow(DataTable& table) {
    constexpr int leastPeriods = 23;
    constexpr int mostQuantities = 200;
    int header = 0;
    while (header < std::min(10, countOf(table.rows)) && numberedPeriods(table.rows[header]) < leastPeriods)
        ++header;
    if (header + 1 >= countOf(table.rows) || countOf(table.rows) > mostQuantities ||
        numberedPeriods(table.rows[header]) < leastPeriods || detectUnit({table.cell(header + 1, 0)}).empty())
        return;
    std::string date;
    for (int row = 0; row < header; ++row)
        for (const std::string& cell : table.rows[row])
            date = date.empty() && parseStamp(cell).value_or(Stamp()).hasDate() ? cell : date;
    const int periods = numberedPeriods(table.rows[header]);
    TextRows rows(table.rows.begin(), table.rows.begin() + header);
    for (int period = 0; period <= periods; ++period) {
        std::vector<std::string>& cells = rows.emplace_back();
        if (!date.empty())
            cells = {period == 0 ? "Date" : date, period == 0 ? "Period" : std::to_string(period)};
        for (int row = header + 1; row < countOf(table.rows); ++row)
            if (!table.cell(row, 0).empty() && !table.cell(row, 1).empty())
                cells.push_back(table.cell(row, period));
    }
    table.rows = std::move(rows);
}

} // namespace

bool isNem12(std::string_view text) {
    return mentionsPattern(std::string(text.substr(0, 200)), R"((?m)^\s*("?100"?,"?NEM12|200,\w{10},\w+,.*wh,\d+))");
}

void rewriteDialect(DataTable& table) {
    if (table.cell(0, 0) == "LOCATION")
        rewriteEpw(table);
    else if (!table.rows.empty() && table.rows[0].size() >= 7 &&
             mentionsPattern(table.cell(1, 0), R"(^(date \(mm/dd/yyyy\)|observationtime\(lst\)))"))
        rewriteTmy3(table);
    else if (std::any_of(table.rows.begin(), table.rows.begin() + std::min(3, countOf(table.rows)),
                         [](const auto& cells) { return isNem12(join(cells, ",")); }))
        rewriteNem12(table);
    else if (table.rows.size() > 5 && contains(split(lowerCase(join(table.rows[2], ",")), ','), "speed") &&
             contains(table.rows[3], "m/s") && anyNumber(table.cell(4, 0)) && anyNumber(table.cell(0, 5)))
        rewriteSrw(table);
    else
        rewriteQuantitiesByRow(table);
}

} // namespace mgs
