#include "core/exchange/series/units.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/model/carriers.h"

#include <QRegularExpression>

namespace mgs {

const std::vector<Unit>& knownUnits() {
    constexpr double kwhPerMmbtu = 293.071;
    constexpr double kwPerTonOfCooling = 3.517;
    // Tons and kg/h are never detected, since they could be of anything. They are of cooling and of hydrogen.
    static const std::vector<Unit> units{{"kW", Quantity::Power, 1},
                                         {"W", Quantity::Power, 1e-3},
                                         {"MW", Quantity::Power, 1e3},
                                         {"kWh", Quantity::Energy, 1},
                                         {"Wh", Quantity::Energy, 1e-3},
                                         {"MWh", Quantity::Energy, 1e3},
                                         {"/kWh", Quantity::Price, 1},
                                         {"/MWh", Quantity::Price, 1e-3},
                                         {"ct/kWh", Quantity::Price, 0.01},
                                         {"%", Quantity::Plain, 0.01},
                                         {"1", Quantity::Plain, 1},
                                         {"W/m²", Quantity::Plain, 1},
                                         {"m/s", Quantity::Plain, 1},
                                         {"km/h", Quantity::Plain, 1 / 3.6},
                                         {"°C", Quantity::Plain, 1},
                                         {"kW/m²", Quantity::Plain, 1e3},
                                         {"MJ/m²", Quantity::Plain, 1e6},
                                         {"Wh/m²", Quantity::Plain, 3600},
                                         {"mph", Quantity::Plain, 0.44704},
                                         {"kn", Quantity::Plain, 1852 / 3600.0},
                                         {"°F", Quantity::Plain, 1},
                                         {"kBtu/h", Quantity::Power, kwhPerMmbtu / 1000},
                                         {"MMBtu/h", Quantity::Power, kwhPerMmbtu},
                                         {"kBtu", Quantity::Energy, kwhPerMmbtu / 1000},
                                         {"MMBtu", Quantity::Energy, kwhPerMmbtu},
                                         {"therm", Quantity::Energy, kwhPerMmbtu / 10},
                                         {"ton", Quantity::Power, kwPerTonOfCooling},
                                         {"kg/h", Quantity::Power, hydrogenKwhPerKg},
                                         {"/MMBtu", Quantity::Price, 1 / kwhPerMmbtu},
                                         {"/therm", Quantity::Price, 10 / kwhPerMmbtu}};
    return units;
}

const Unit& unitNamed(const std::string& name) {
    std::vector<std::string> names;
    for (const std::string& spelling : {name, detectUnit({name})})
        for (const Unit& unit : knownUnits())
            if (unit.name == spelling)
                return unit;
    for (const Unit& unit : knownUnits())
        names.push_back(unit.name);
    throw InputError(phrase("the unit \"{}\" is not known. Use one of: {}.", excerpt(name), join(names)));
}

std::string detectUnit(const std::vector<std::string>& texts) {
    // Longer spellings first, since each contains a shorter one.
    static const std::vector<std::pair<QRegularExpression, const char*>> spellings = [] {
        std::vector<std::pair<QRegularExpression, const char*>> list;
        for (const auto& [pattern, name] : {std::pair{R"((ct|cents?|c|¢|p|øre|öre)\s*(/|per)\s*kwh)", "ct/kWh"},
                                            {R"([a-z]*\s*(/|[ _]per[ _]|(eur|usd|gbp)_)\s*kwh)", "/kWh"},
                                            {R"([a-z]*\s*(/|[ _]per[ _]|(eur|usd|gbp)_)\s*mwh)", "/MWh"},
                                            {R"(kw-?(hr?)?\s*/\s*m(2|\^2|²))", "kW/m²"},
                                            {R"(mj\s*/\s*(m(2|\^2|²)|hr))", "MJ/m²"},
                                            {R"(wh\s*(/\s*m(2|\^2|²)|m-2))", "Wh/m²"},
                                            {R"(w\s*(/\s*m(2|\^2|²)|m-2))", "W/m²"},
                                            {"k ?w[ ·-]?h|kilowatt[ -]?(hours?|stunden?)", "kWh"},
                                            {"m ?w[ ·-]?h|megawatt[ -]?hours?", "MWh"},
                                            {"wh|watt[ -]?hours?", "Wh"},
                                            {"k ?w|kilowatts?", "kW"},
                                            {"mw|megawatts?", "MW"},
                                            {R"((?<=[(\[_\d]|\d |in )w|watts?|^w$)", "W"},
                                            {"m/s", "m/s"},
                                            {"km/h|kph|kmh", "km/h"},
                                            {"mph|mp/h", "mph"},
                                            {"kn|knots?|kts?", "kn"},
                                            {"°f|deg ?f", "°F"},
                                            {"°c", "°C"},
                                            {"%|(?<=\\d)%", "%"},
                                            {"kwh_?(th|t)", "kWh"},
                                            {"mwh_?(th|t)", "MWh"},
                                            {"kw_?(th|t)", "kW"},
                                            {"mw_?(th|t)", "MW"},
                                            {R"([a-z]*\s*(/|[ _]per[ _])\s*mmbtu)", "/MMBtu"},
                                            {R"([a-z]*\s*(/|[ _]per[ _])\s*therm)", "/therm"},
                                            {R"(mmbtu\s*(/|[ _]per[ _])?\s*h(ou)?r?)", "MMBtu/h"},
                                            {R"(kbtu\s*(/|[ _]per[ _])?\s*h(ou)?r?|mbh)", "kBtu/h"},
                                            {"mmbtus?", "MMBtu"},
                                            {"kbtus?", "kBtu"},
                                            {"therms?", "therm"}})
            list.emplace_back(QRegularExpression(QString("(?<![a-z])(%1)(?![a-z])").arg(pattern),
                                                 QRegularExpression::CaseInsensitiveOption),
                              name);
        return list;
    }();
    for (const std::string& text : texts)
        for (const auto& [pattern, name] : spellings)
            if (QString::fromStdString(text).left(1000).contains(pattern))
                return name;
    return {};
}

} // namespace mgs
