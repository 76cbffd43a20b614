#include "core/exchange/series/source.h"

namespace mgs {

/// The first that matches counts. To add a service, add its line here and a small file to `stated_test.cpp`.
const std::vector<KnownLayout>& knownLayouts() {
    static const std::vector<KnownLayout> layouts{
        {.name = "PVGIS", .signature = R"(PVGIS|Latitude \(decimal degrees\))", .zone = "UTC"},
        {.name = "NASA POWER", .signature = R"(NASA/POWER[\s\S]* in LST)", .keepsSolarTime = true},
        {.name = "NASA POWER", .signature = R"(NASA/POWER[\s\S]* in UTC)", .zone = "UTC"},
        {.name = "Open-Meteo", .signature = "utc_offset_seconds", .endStamped = "(radiation|irradiance)(?!_instant)"},
        {.name = "PVWatts", .signature = "PVWatts", .dataHeading = "^Month,Day,Hour,"},
        {.name = "OMIE", .signature = "^OMIE", .zone = "Europe/Madrid"},
        {.name = "SMARD",
         .signature = "(Berechnete|Original)[ ]?Aufl.sungen|(Calculated|Original) resolutions",
         .zone = "Europe/Berlin"},
        {.name = "PJM", .signature = "total_lmp_(da|rt)", .units = {{"lmp|price", "/MWh"}}},
        {.name = "AEMO",
         .signature = "SETTLEMENTDATE TOTALDEMAND RRP",
         .zone = "Australia/Brisbane",
         .endStamped = ".",
         .units = {{"DEMAND", "MW"}, {"RRP", "/MWh"}}},
        {.name = "NEM12", .signature = "^NEM12", .zone = "Australia/Brisbane"},
        {.name = "CAMS",
         .signature = "Time reference: Universal time",
         .zone = "UTC",
         .units = {{"[gbd][hn]i", "Wh/m²"}}},
        {.name = "SolarAnywhere", .signature = "Averaging Method: End of Period", .endStamped = "."},
        {.name = "Enedis", .signature = "Identifiant PRM", .endStamped = "."}};
    return layouts;
}

} // namespace mgs
