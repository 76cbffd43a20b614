#include "core/exchange/series/weather.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"
#include "core/model/carriers.h"

#include <QTimeZone>

namespace mgs {
namespace {

constexpr double usualMastMetres = 10;
/// The power law cannot scale a speed from a height of zero.
constexpr double leastMastMetres = 0.1;
/// For the cells' temperature, where the file does not say.
constexpr double assumedAirCelsius = 20;
constexpr double assumedWindMetresPerSecond = 1;

/// By the first stem that any heading begins with. GHI, DNI and DHI count anywhere in a heading.
std::string columnStarting(const DataTable& table, const char* stems) {
    for (const std::string& stem : split(stems, '|'))
        for (const int column : table.columnsWith(Role::Value)) {
            const std::string name = lowerCase(table.columns[column].name);
            const std::string part = capturedBy(name, "(?<![a-z])(ghi|dni|dhi)(?![a-z])");
            if ((part.empty() ? name.starts_with(stem) : part == stem) && !mentionsPattern(name, "clear|uncert|flag"))
                return table.columns[column].name;
        }
    return {};
}

/// In W/m², m/s or °C.
double inBaseUnit(double value, const Timeline& line) {
    if (line.unit == "°F")
        return (value - 32) / 1.8;
    if (line.unit == "MJ/m²" || line.unit == "Wh/m²")
        return value * unitNamed(line.unit).factor / (60.0 * line.stepMinutes);
    return contains(std::array<std::string, 4>{"kW/m²", "km/h", "mph", "kn"}, line.unit)
               ? value * unitNamed(line.unit).factor
               : value;
}

/// In its base unit. The unit that the user gave is only for the column that the user chose.
Timeline readWeatherColumn(const DataTable& table, const ReadOptions& options, const std::string& column) {
    ReadOptions chosen = options;
    chosen.column = column;
    chosen.unit = column == options.column && !options.column.empty() ? options.unit : "";
    Timeline line = readTimeline(table, chosen);
    for (double& value : line.values)
        value = inBaseUnit(value, line);
    return line;
}

/// For each step of the irradiance, the reading of another column. There is none in a gap, or if the name is empty.
std::vector<OptionalNumber> readingsBeside(const Timeline& irradiance, const DataTable& table,
                                           const ReadOptions& options, const std::string& column) {
    std::vector<OptionalNumber> readings(irradiance.values.size());
    if (column.empty())
        return readings;
    const Values values = readWeatherColumn(table, options, column).values;
    for (size_t step = 0; step < std::min(values.size(), readings.size()); ++step)
        if (!std::isnan(values[step]))
            readings[step] = values[step];
    return readings;
}

/// PVGIS may give the beam on the plane apart from the sky's light and the ground's.
void addSkyAndGround(Timeline& beam, const DataTable& table, const ReadOptions& options) {
    for (const char* stem : {"gd(i)", "gr(i)"}) {
        const auto readings = readingsBeside(beam, table, options, columnStarting(table, stem));
        for (size_t step = 0; step < beam.values.size(); ++step)
            beam.values[step] += readings[step].value_or(0);
    }
}

/// How far the timeline's seconds run ahead of UTC. Local time is taken to be that of the nearest 15° meridian.
double hoursAheadOfUtc(const Timeline& line, double longitudeDegrees) {
    double hours = line.clock == Clock::Utc ? 0 : std::round(longitudeDegrees / 15);
    // A guessed zone shares only its clock changes with the site.
    if (line.clock == Clock::Guessed)
        hours -= QTimeZone(line.zone.c_str()).standardTimeOffset(QDateTime::fromSecsSinceEpoch(line.start)) / 3600.0;
    return hours;
}

/// Turns global horizontal irradiance into that on the array's plane, with the sun as it is in the middle of each step.
void transposeToPlane(Timeline& line, const DataTable& table, const ReadOptions& options, const PvArray& array) {
    const OptionalNumber latitude = array.site.latitude ? array.site.latitude : line.stated.place.latitude;
    const OptionalNumber longitude = array.site.longitude ? array.site.longitude : line.stated.place.longitude;
    if (line.clock == Clock::None)
        throw InputError(phrase(
            "{}: the sun's position needs dates, and none were found. Add a column of dates and times.", table.source));
    if (!latitude || !longitude)
        throw InputError(phrase("{}: the sun's position needs dates and a place. Give the latitude and longitude "
                                "(--latitude, --longitude).",
                                table.source));
    const std::string directColumn =
        columnStarting(table, "dni|gb(n)|direct normal|direct_normal|beam irradiance|allsky_sfc_sw_dni");
    const std::string diffuseColumn = columnStarting(table, "dhi|gd(h)|diffuse|allsky_sfc_sw_diff");
    const auto direct = readingsBeside(line, table, options, directColumn);
    const auto diffuse = readingsBeside(line, table, options, diffuseColumn);

    const double offsetHours = hoursAheadOfUtc(line, *longitude);
    const Orientation plane = orientationOf(array, *latitude);
    for (int step = 0; step < countOf(line.values); ++step) {
        const double utcSeconds =
            static_cast<double>(line.start) + (step + 0.5) * line.stepMinutes * 60 - offsetHours * 3600;
        const Sun sun = sunAt(utcSeconds, *latitude, *longitude);
        line.values[step] = irradianceOnPlaneWPerM2(sun, plane, {line.values[step], direct[step], diffuse[step]});
    }
    line.notes.push_back(phrase("The array is at {}°, {}°, tilted {}° towards {}°.", formatNumber(*latitude),
                                formatNumber(*longitude), formatNumber(plane.tiltDegrees),
                                formatNumber(plane.azimuthDegrees)));
}

} // namespace

std::string irradianceColumn(const DataTable& table) {
    return columnStarting(table, "ghi|g(h)|global horizontal|globalstrahlung|allsky_sfc_sw_dwn|plane of "
                                 "array|poa|g(i)|gb(i)|shortwave_radiation|swgdn|global|irradiance|solar radiation");
}

std::string windSpeedColumn(const DataTable& table, double nearMetres) {
    std::string best;
    double leastDistanceMetres = infinity;
    for (const int column : table.columnsWith(Role::Value)) {
        const std::string& name = table.columns[column].name;
        if (!mentionsPattern(name, R"(^(wind[ _]?speed|wspd|ws\d|windgeschw|speed))"))
            continue;
        const double heightMetres = describeSource(table, column).heightMetres.value_or(usualMastMetres);
        const double distanceMetres = std::abs(heightMetres - nearMetres);
        if (distanceMetres < leastDistanceMetres) {
            best = name;
            leastDistanceMetres = distanceMetres;
        }
    }
    return best;
}

Timeline pvAvailability(const DataTable& table, const ReadOptions& options, const PvArray& array) {
    const std::string column = options.column.empty() ? irradianceColumn(table) : options.column;
    if (column.empty())
        throw InputError(phrase("{}: no column of irradiance (GHI) was found. Choose it (--column).", table.source));
    Timeline line = readWeatherColumn(table, options, column);
    line.notes.push_back(phrase("Sunshine is read from \"{}\".", line.column));
    const std::string airColumn = columnStarting(
        table, "temperature|temp_air|t2m|dry-bulb|dry bulb|ambient temp|ambienttemp|air temp|tdry|tamb|temp");
    const auto air = readingsBeside(line, table, options, airColumn);
    const auto wind = readingsBeside(line, table, options, windSpeedColumn(table));
    if (airColumn.empty())
        line.notes.push_back(phrase("It has no temperature, so 20 °C is assumed."));

    if (line.column == columnStarting(table, "plane of array|poa|g(i)|gb(i)")) {
        if (lowerCase(line.column).starts_with("gb"))
            addSkyAndGround(line, table, options);
        line.notes.push_back(
            phrase("Its irradiance is already on the array's plane, so tilt and azimuth are not used."));
    } else {
        transposeToPlane(line, table, options, array);
    }
    for (size_t step = 0; step < line.values.size(); ++step) {
        const double onPlaneWPerM2 = line.values[step];
        const double cellCelsius = cellTemperatureCelsius(onPlaneWPerM2, air[step].value_or(assumedAirCelsius),
                                                          wind[step].value_or(assumedWindMetresPerSecond));
        line.values[step] = pvOutputShare(array, onPlaneWPerM2, cellCelsius);
    }
    line.unit = "1";
    return line;
}

PvArray arrayFor(PvArray array, const Case& site, const std::optional<FieldAddress>& target) {
    if (target && target->owner->key == "renewables" &&
        carrierOf(site, site.renewables[target->index].bus) == Carrier::Dc)
        array.losses = std::max(0.0, 1 - (1 - array.losses) / pvInverterEfficiency);
    return array;
}

Timeline windAvailability(const DataTable& table, const ReadOptions& options, const Turbine& turbine) {
    ReadOptions chosen = options;
    if (chosen.column.empty())
        chosen.column = windSpeedColumn(table, turbine.hubMetres);
    Timeline line = readTimeline(table, chosen);
    const double mastMetres = turbine.measuredAtMetres.value_or(
        std::max(leastMastMetres, line.stated.heightMetres.value_or(usualMastMetres)));
    line.notes.push_back(
        turbine.measuredAtMetres || line.stated.heightMetres
            ? phrase("Speed is scaled from {} m to a hub at {} m.", formatNumber(mastMetres),
                     formatNumber(turbine.hubMetres))
            : phrase(
                  "It names no height, so speed is scaled from an assumed {} m (--measured-height) to a hub at {} m.",
                  formatNumber(mastMetres), formatNumber(turbine.hubMetres)));
    const double toHubMetresPerSecond = inBaseUnit(1, line) * shearFactor(turbine, mastMetres);
    for (double& value : line.values)
        if (!std::isnan(value))
            value = turbineOutputShare(turbine.curve, value * toHubMetresPerSecond);
    line.unit = "1";
    return line;
}

PowerCurve parsePowerCurve(const std::string& text) {
    Field table;
    table.type = FieldType::Table;
    table.required = true;
    table.columns.resize(2);
    PowerCurve curve = std::get<Rows>(parseValue({}, table, text));
    if (!isValidPowerCurve(curve))
        throw InputError(phrase("The power curve needs rising speeds and some output, as in 3: 0; 12: 100; 25: 100."));
    return curve;
}

} // namespace mgs
