#include "core/exchange/series/weather.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"

#include <QTimeZone>

#include <numbers>

namespace mgs {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr double inverterEfficiency = 0.96;
constexpr double usualMastMetres = 10;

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

/// A unit vector to the sun, by the low-precision formulas of the Astronomical Almanac.
struct Sun {
    double east, north, up;
    double aboveAtmosphere; ///< W/m²

    Sun(double utcSeconds, double latitude, double longitude) {
        const double days = utcSeconds / secondsPerDay - 10957.5;
        const double anomaly = (357.528 + 0.9856003 * days) * degree;
        const double ecliptic =
            (280.460 + 0.9856474 * days + 1.915 * std::sin(anomaly) + 0.020 * std::sin(2 * anomaly)) * degree;
        const double declination = std::asin(std::sin(23.439 * degree) * std::sin(ecliptic));
        const double hourAngle = (280.46062 + 360.98564737 * days + longitude) * degree -
                                 std::atan2(std::cos(23.439 * degree) * std::sin(ecliptic), std::cos(ecliptic));
        east = -std::cos(declination) * std::sin(hourAngle);
        north = std::sin(declination) * std::cos(latitude * degree) -
                std::cos(declination) * std::cos(hourAngle) * std::sin(latitude * degree);
        up = std::sin(declination) * std::sin(latitude * degree) +
             std::cos(declination) * std::cos(hourAngle) * std::cos(latitude * degree);
        aboveAtmosphere = 1366 * (1 + 0.033 * std::cos(anomaly));
    }
};

/// The diffuse part of global irradiance, after Erbs, Klein and Duffie (1982).
double diffuseFraction(double clearness) {
    if (clearness <= 0.22)
        return 1 - 0.09 * clearness;
    return clearness > 0.8
               ? 0.165
               : 0.9511 + clearness * (-0.1604 + clearness * (4.388 + clearness * (-16.638 + clearness * 12.336)));
}

/// Hay and Davies's sky, ground of albedo 0.2, and ASHRAE's reflection loss on the beam. NaN stands for an absent part.
double onPlane(const Sun& sun, double tilt, double azimuth, double global, double direct, double diffuse) {
    const double height = std::max(sun.up, 0.065);
    if (std::isnan(diffuse))
        diffuse = std::isnan(direct) ? global * diffuseFraction(global / (sun.aboveAtmosphere * height))
                                     : std::max(0.0, global - direct * std::max(sun.up, 0.0));
    if (std::isnan(direct))
        direct = std::max(0.0, global - diffuse) / height;
    const double facing =
        sun.up > 0 ? std::max(0.0, std::sin(tilt) * (sun.east * std::sin(azimuth) + sun.north * std::cos(azimuth)) +
                                       std::cos(tilt) * sun.up)
                   : 0;
    const double circumsolar = std::clamp(direct / sun.aboveAtmosphere, 0.0, 1.0);
    return direct * std::max(0.0, facing - 0.05 * (1 - facing)) +
           diffuse * (circumsolar * facing / height + (1 - circumsolar) * (1 + std::cos(tilt)) / 2) +
           0.2 * global * (1 - std::cos(tilt)) / 2;
}

} // namespace

std::string irradianceColumn(const DataTable& table) {
    return columnStarting(table, "ghi|g(h)|global horizontal|globalstrahlung|allsky_sfc_sw_dwn|plane of "
                                 "array|poa|g(i)|gb(i)|shortwave_radiation|swgdn|global|irradiance|solar radiation");
}

std::string windSpeedColumn(const DataTable& table, double nearMetres) {
    std::string best;
    double distance = infinity;
    for (const int column : table.columnsWith(Role::Value)) {
        const std::string& name = table.columns[column].name;
        if (!mentionsPattern(name, R"(^(wind[ _]?speed|wspd|ws\d|windgeschw|speed))"))
            continue;
        if (const double off =
                std::abs(describeSource(table, column).heightMetres.value_or(usualMastMetres) - nearMetres);
            off < distance)
            std::tie(best, distance) = std::pair(name, off);
    }
    return best;
}

Timeline pvAvailability(const DataTable& table, const ReadOptions& options, const PvArray& array) {
    const auto read = [&](const std::string& column) {
        ReadOptions chosen = options;
        chosen.column = column;

        chosen.unit = column == options.column && !options.column.empty() ? options.unit : "";
        Timeline part = readTimeline(table, chosen);
        for (double& value : part.values)
            value = inBaseUnit(value, part);
        return part;
    };
    const std::string main = options.column.empty() ? irradianceColumn(table) : options.column;
    if (main.empty())
        throw InputError(phrase("{}: no column of irradiance (GHI) was found. Choose it (--column).", table.source));
    Timeline line = read(main);
    line.notes.push_back(phrase("Sunshine is read from \"{}\".", line.column));
    const auto optional = [&](const std::string& column, double otherwise) {
        Values values = column.empty() ? Values() : read(column).values;
        values.resize(line.values.size(), otherwise);
        std::replace_if(
            values.begin(), values.end(), [](double value) { return std::isnan(value); }, otherwise);
        return values;
    };
    const std::string airColumn = columnStarting(
        table, "temperature|temp_air|t2m|dry-bulb|dry bulb|ambient temp|ambienttemp|air temp|tdry|tamb|temp");
    const Values air = optional(airColumn, 20);
    const Values wind = optional(windSpeedColumn(table), 1);
    if (airColumn.empty())
        line.notes.push_back(phrase("It has no temperature, so 20 °C is assumed."));

    if (line.column == columnStarting(table, "plane of array|poa|g(i)|gb(i)")) {
        for (const char* part : {"gd(i)", "gr(i)"}) {
            const Values more =
                optional(lowerCase(line.column).starts_with("gb") ? columnStarting(table, part) : "", 0);
            std::transform(more.begin(), more.end(), line.values.begin(), line.values.begin(), std::plus<>());
        }
        line.notes.push_back(
            phrase("Its irradiance is already on the array's plane, so tilt and azimuth are not used."));
    } else {
        const OptionalNumber latitude = array.site.latitude ? array.site.latitude : line.stated.place.latitude;
        const OptionalNumber longitude = array.site.longitude ? array.site.longitude : line.stated.place.longitude;
        if (line.clock == Clock::None)
            throw InputError(
                phrase("{}: the sun's position needs dates, and none were found. Add a column of dates and times.",
                       table.source));
        if (!latitude || !longitude)
            throw InputError(phrase("{}: the sun's position needs dates and a place. Give the latitude and longitude "
                                    "(--latitude, --longitude).",
                                    table.source));
        double offsetHours = line.clock == Clock::Utc ? 0 : std::round(*longitude / 15);
        // A guessed zone shares only its clock changes with the site.
        if (line.clock == Clock::Guessed)
            offsetHours -=
                QTimeZone(line.zone.c_str()).standardTimeOffset(QDateTime::fromSecsSinceEpoch(line.start)) / 3600.0;
        const double tilt = array.tiltDegrees.value_or(std::min(35.0, std::abs(*latitude)));
        const double azimuth = array.azimuthDegrees.value_or(*latitude >= 0 ? 180 : 0);
        const Values direct =
            optional(columnStarting(table, "dni|gb(n)|direct normal|direct_normal|beam irradiance|allsky_sfc_sw_dni"),
                     std::nan(""));
        const Values diffuse = optional(columnStarting(table, "dhi|gd(h)|diffuse|allsky_sfc_sw_diff"), std::nan(""));
        for (int step = 0; step < countOf(line.values); ++step) {
            const Sun sun(static_cast<double>(line.start) + (step + 0.5) * line.stepMinutes * 60 - offsetHours * 3600,
                          *latitude, *longitude);
            line.values[step] =
                onPlane(sun, tilt * degree, azimuth * degree, line.values[step], direct[step], diffuse[step]);
        }
        line.notes.push_back(phrase("The array is at {}°, {}°, tilted {}° towards {}°.", formatNumber(*latitude),
                                    formatNumber(*longitude), formatNumber(tilt), formatNumber(azimuth)));
    }
    for (size_t step = 0; step < line.values.size(); ++step) {
        // Faiman's cell temperature, and the PVWatts power equation.
        const double cell = air[step] + line.values[step] / (25 + 6.84 * std::max(0.0, wind[step]));
        line.values[step] = std::clamp(line.values[step] / 1000 * (1 + array.powerPerKelvin * (cell - 25)) *
                                           (1 - array.losses) * inverterEfficiency,
                                       0.0, 1.0);
    }
    line.unit = "1";
    return line;
}

Timeline windAvailability(const DataTable& table, const ReadOptions& options, const Turbine& turbine) {
    ReadOptions chosen = options;
    if (chosen.column.empty())
        chosen.column = windSpeedColumn(table, turbine.hubMetres);
    Timeline line = readTimeline(table, chosen);
    const double mastMetres =
        turbine.measuredAtMetres.value_or(std::max(0.1, line.stated.heightMetres.value_or(usualMastMetres)));
    line.notes.push_back(
        turbine.measuredAtMetres || line.stated.heightMetres
            ? phrase("Speed is scaled from {} m to a hub at {} m.", formatNumber(mastMetres),
                     formatNumber(turbine.hubMetres))
            : phrase(
                  "It names no height, so speed is scaled from an assumed {} m (--measured-height) to a hub at {} m.",
                  formatNumber(mastMetres), formatNumber(turbine.hubMetres)));
    double rated = 0;
    for (const Values& point : turbine.curve)
        rated = std::max(rated, point[1]);
    const double toHub = inBaseUnit(1, line) * std::pow(turbine.hubMetres / mastMetres, turbine.shearExponent);
    for (double& value : line.values) {
        if (std::isnan(value))
            continue;
        const double speed = value * toHub;
        const auto above = std::find_if(turbine.curve.begin(), turbine.curve.end(),
                                        [&](const Values& point) { return point[0] >= speed; });
        if (above == turbine.curve.end() || above == turbine.curve.begin())
            value = above != turbine.curve.end() && speed == (*above)[0] ? (*above)[1] / rated : 0;
        else
            value = std::lerp((*(above - 1))[1], (*above)[1],
                              (speed - (*(above - 1))[0]) / ((*above)[0] - (*(above - 1))[0])) /
                    rated;
    }
    line.unit = "1";
    return line;
}

Rows parsePowerCurve(const std::string& text) {
    Field table;
    table.type = FieldType::Table;
    table.required = true;
    table.columns.resize(2);
    Rows curve = std::get<Rows>(parseValue({}, table, text));
    const bool rising = std::adjacent_find(curve.begin(), curve.end(), [](const Values& left, const Values& right) {
                            return right[0] <= left[0];
                        }) == curve.end();
    if (curve.size() < 2 || !rising ||
        std::any_of(curve.begin(), curve.end(), [](const Values& point) { return point[1] < 0; }) ||
        std::none_of(curve.begin(), curve.end(), [](const Values& point) { return point[1] > 0; }))
        throw InputError(phrase("The power curve needs rising speeds and some output, as in 3: 0; 12: 100; 25: 100."));
    return curve;
}

} // namespace mgs
