#include "core/exchange/series/source.h"

#include "core/base/text.h"
#include "core/exchange/series/shapes.h"
#include "core/exchange/series/units.h"

namespace mgs {
namespace {

constexpr int mostSearchedRows = 100;
/// A preamble longer than this names the units of too many things to be searched for one.
constexpr int mostGeneralPreamble = 200;

/// The value given for a name: after its colon, in the next cell, or in the cell below.
template <class Read>
auto statedValue(const DataTable& table, const char* namePattern, const Read& read) {
    for (int row = 0; row < table.preambleRows; ++row)
        for (int column = 0; column < countOf(table.rows[row]); ++column) {
            const std::string& name = table.cell(row, column);
            if (!mentionsPattern(name, namePattern))
                continue;
            const size_t colon = name.find_first_of(":=");
            for (const std::string& text :
                 {colon == std::string::npos ? std::string() : trimmed(name.substr(colon + 1)),
                  table.cell(row, column + 1),
                  row + 1 < table.preambleRows ? table.cell(row + 1, column) : std::string()})
                if (auto value = read(text))
                    return value;
        }
    return decltype(read(std::string()))();
}

OptionalNumber statedDegrees(const DataTable& table, const char* name, const char* reversed, const char* inText) {
    if (const OptionalNumber value = statedValue(table, reversed, anyNumber))
        return -*value;
    const OptionalNumber value = statedValue(table, name, anyNumber);
    return value ? value : parseNumber(capturedBy(table.preamble, inText));
}

Site placeOf(const DataTable& table) {
    return {statedDegrees(table, R"(^\W*(latitude|lat \(|lat:|lat$))", "^lat.*deg s",
                          R"re(\blat(?:itude)?\W*?(-?\d+(?:\.\d+)?))re"),
            statedDegrees(table, R"(^\W*(longitude|long \(|lon:|lon$))", "^lon.*deg w",
                          R"re(\blon(?:gitude)?\W*?(-?\d+(?:\.\d+)?))re")};
}

/// "UTC", "GMT+01:00", "CET/CEST", "Europe/Athens" and the like, anywhere in the text.
std::optional<StatedClock> clockIn(const std::string& text) {
    struct Abbreviation {
        const char* pattern;
        const char* zone;
        OptionalNumber standardHours;
    };
    static const std::vector<Abbreviation> abbreviations{{"ces?t|mes?z", "Europe/Berlin", 1},
                                                         {"ees?t", "Europe/Athens", 2},
                                                         {"wet", "Europe/Lisbon", 0},
                                                         {"bst", "Europe/London", 0},
                                                         {"ept|edt", "America/New_York", {}},
                                                         {"cpt|cdt", "America/Chicago", {}},
                                                         {"mpt|mdt", "America/Denver", {}},
                                                         {"ppt|pdt", "America/Los_Angeles", {}},
                                                         {"est", "", -5},
                                                         {"mst", "", -7},
                                                         {"pst", "", -8},
                                                         {"aest", "", 10}};
    if (const std::string name = capturedBy(text, R"(([a-z]+/[\w+/-]+))"); Zone::exists(name))
        return StatedClock{name, {}};
    for (const Abbreviation& each : abbreviations)
        if (mentionsPattern(text, fmt::format("(?<![a-z])({})(?![a-z])", each.pattern).c_str()))
            return StatedClock{each.zone, each.standardHours};
    if (const std::string offset = capturedBy(text, R"((?:utc|gmt) ?([+-] ?\d\d?(?::?\d\d)?))"); !offset.empty()) {
        const double minutes = parseNumber(capturedBy(offset, R"(\d:?(\d\d)$)")).value_or(0);
        const double hours = parseNumber(capturedBy(offset, R"((\d\d??)(?::?\d\d)?$)")).value_or(0) + minutes / 60;
        return StatedClock{"", offset.front() == '-' ? -hours : hours};
    }
    return mentionsPattern(text, "(?<![a-z])(utc|gmt)(?![a-z])") ? std::optional(StatedClock{"UTC", {}}) : std::nullopt;
}

StatedClock clockOf(const DataTable& table, const std::string& timeHeading, const KnownLayout& known,
                    const Site& place) {
    const auto hoursIn = [](const std::string& text) {
        const OptionalNumber hours = anyNumber(text);
        return hours && std::abs(*hours) <= 14 ? hours : std::nullopt;
    };
    const char* const zoneKey = R"(^\W*(time[ _]?zone|zeitzone|fuseau horaire|tz|utc offset)\s*($|[:=(]))";
    if (const auto clock = clockIn(timeHeading))
        return *clock;
    // Beside a column of local time, the preamble's zone is that of another.
    if (mentionsPattern(timeHeading, "local"))
        return {};
    if (const OptionalNumber seconds = statedValue(table, "^utc_offset_seconds$", anyNumber);
        seconds && std::abs(*seconds) <= 14 * 3600)
        return {"", *seconds / 3600};
    if (const OptionalNumber hours = statedValue(table, zoneKey, hoursIn))
        return {"", hours};
    if (const auto clock = statedValue(table, zoneKey, clockIn))
        return *clock;
    if (const auto clock = clockIn(capturedBy(
            table.preamble, R"(\btimes?(?:stamps?)? (?:are|is|in|given|shown)(?: (?:in|given|shown))* ([\w/+:-]+))")))
        return *clock;
    if (known.keepsSolarTime && place.longitude)
        return {"", std::round(*place.longitude / 15), known.name};
    return {known.zone, {}, known.name};
}

std::string unitOf(const DataTable& table, int column, const KnownLayout& known) {
    const std::string& name = table.columns[column].name;
    const int first = table.dataRows.front();
    std::vector<std::string> texts{table.cell(first, column), name};
    for (const auto& [columns, unit] : known.units)
        texts.emplace_back(mentionsPattern(name, columns) ? unit : "");
    // The column of units that stands nearest after the values, or else before them.
    std::vector<int> others;
    for (int offset = 1; offset < countOf(table.columns); ++offset)
        if (const int other = (column + offset) % countOf(table.columns); table.columns[other].isText)
            others.push_back(other);
    const size_t valueColumns = table.columnsWith(Role::Value).size();
    const char* const unitKey = R"(^\W*(units?|uom|unit of measure(ment)?|einheit|unit[eé]|eenheid|unidad)\s*($|[:=]))";
    for (const int other : others)
        if (mentionsPattern(table.columns[other].name, unitKey) && !mentionsPattern(name, "cost|price|temp"))
            texts.push_back(table.cell(first, other));
    for (const int other : others)
        texts.push_back(capturedBy(table.cell(first, other), R"([(\[](.*)[)\]])"));
    const std::string bare = trimmed(name.substr(0, name.find_first_of("([")));
    for (const std::string& line : split(table.preamble, '\n'))
        if (const size_t at = line.find(bare + " in ");
            line.starts_with(bare + " ") || line.starts_with(bare + ":") || at != std::string::npos)
            texts.push_back(at != std::string::npos ? split(line.substr(at + bare.size() + 4), ' ').front()
                                                    : capturedBy(line, R"(\(([^()]*)\)\s*$)"));
    const auto unitIn = [](const std::string& text) {
        const std::string unit = text.size() < 20 ? detectUnit({text}) : "";
        return unit.empty() ? std::nullopt : std::optional(unit);
    };
    texts.push_back(statedValue(table, unitKey, unitIn).value_or(""));

    if (valueColumns == 1 || table.isDayByRow || countOf(table.preamble) <= mostGeneralPreamble)
        texts.push_back(table.preamble);
    texts.push_back(table.source.substr(table.source.rfind('/') + 1));
    // Irradiance is named before its unit, which a later text may still give.
    const std::string unit = detectUnit(texts);
    return unit.empty() && mentionsPattern(name, R"(\b(ghi|dni|dhi)\b)") ? "W/m²" : unit;
}

const KnownLayout& layoutOf(const std::string& text) {
    static const KnownLayout none{"", ""};
    const auto found = std::find_if(knownLayouts().begin(), knownLayouts().end(),
                                    [&](const KnownLayout& layout) { return mentionsPattern(text, layout.signature); });
    return found == knownLayouts().end() ? none : *found;
}

} // namespace

SourceDescription describeSource(const DataTable& table, int column) {
    std::string headings;
    std::string timeHeading;
    for (const DataColumn& each : table.columns) {
        headings += each.name + " ";
        timeHeading =
            timeHeading.empty() && (each.role == Role::Stamp || each.role == Role::Hour) ? each.name : timeHeading;
    }
    // With the date in one column and the time in the next, either heading may name the clock.
    if (const std::vector<int> stamps = table.columnsWith(Role::Stamp);
        stamps.size() > 1 && !parseStamp(table.cell(table.dataRows.front(), stamps[1])).value_or(Stamp()).hasDate())
        timeHeading += " " + table.columns[stamps[1]].name;
    const KnownLayout& known = layoutOf(table.preamble + headings);
    const std::string& name = table.columns[column].name;
    SourceDescription source;
    source.place = placeOf(table);
    source.clock = clockOf(table, timeHeading, known, source.place);
    source.unit = unitOf(table, column, known);
    if (mentionsPattern(timeHeading, R"((\b|_)(end|ending|ende|bis|to)(\b|_))"))
        source.headingSaysEnd = true;
    if (known.endStamped != nullptr && mentionsPattern(name, known.endStamped))
        source.marks = StampMarks::End;
    source.ratedKw = statedValue(table, R"(^DC System Size \(kW\))", anyNumber);
    source.heightMetres = parseNumber(capturedBy(name, R"((\d+(?:\.\d+)?) ?m(?![a-z/²2^]))"));
    return source;
}

int knownFirstRow(const DataTable& table) {
    const int rows = std::min(mostSearchedRows, countOf(table.rows));
    const KnownLayout& known = layoutOf(table.cell(0, 0) + table.cell(1, 0));
    for (int row = 0; row < rows && known.dataHeading != nullptr; ++row)
        if (mentionsPattern(join(table.rows[row], ","), known.dataHeading))
            return row + 2;
    return 0;
}

} // namespace mgs
