#include "tests/support/field_probes.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/model/editing.h"

namespace mgs {
namespace {

/// X is there for a survival study to lose, and Sized for a design to choose. Neither gives any power.
const char* const probedCase = R"('buses': [{'id': 'B'}, {'id': 'C'}],
    'lines': [{'id': 'Line', 'from': 'B', 'to': 'C', 'x_ohm': 0.05, 'r_ohm': 0.05}],
    'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 40, 'critical': true}],
    'generators': [{'id': 'G', 'max_kw': 100, 'cost_per_kwh': 0.3}, {'id': 'X', 'max_kw': 0}],
    'renewables': [{'id': 'Sized', 'max_kw': 1, 'availability': 0, 'upkeep_per_kw_year': 1,
                    'sizing': {'min_kw': 1, 'max_kw': 2}}])";

struct Kit {
    std::string needs;    ///< Other kits.
    std::string members;  ///< Of a case, whose assets are added.
    std::string settings; ///< As in the file.
};

const std::map<std::string, Kit> kits{
    {"far", {"", "'buses': [{'id': 'D'}]", "G.max_kw = 35"}},
    {"ring", {"", "'lines': [{'id': 'Beside', 'from': 'B', 'to': 'B', 'x_ohm': 0.05}]", "Beside.to = C"}},
    {"other", {"", "'loads': [{'id': 'M', 'power_kw': 10, 'critical': true}]", ""}},
    {"flexible",
     {"", "'flexible_loads': [{'id': 'F', 'type': 'curtailable', 'power_kw': 10, 'price_per_kwh': 1}]", "F.bus = C"}},
    {"dear", {"", "'generators': [{'id': 'H', 'max_kw': 100, 'cost_per_kwh': 0.5}]", ""}},
    {"pv", {"", "'renewables': [{'id': 'PV', 'technology': 'pv', 'max_kw': 10}]", "PV.bus = C"}},
    // The store has just the energy that the generator lacks.
    {"needy",
     {"",
      "'storage': [{'id': 'S', 'capacity_kwh': 40, 'max_charge_kw': 40, 'max_discharge_kw': 20, 'initial_soc': 1, "
      "'final_soc': 0, 'wear_cost_per_kwh': 0.4}]",
      "S.bus = C & G.max_kw = 30"}},
    {"grid", {"", "'grids': [{'id': 'N', 'max_import_kw': 100, 'buy_price_per_kwh': 0.2}]", ""}},
    {"sells", {"grid pv", "", "PV.max_kw = 60 & N.max_export_kw = 50"}},
    {"tariff", {"grid", "", "N.buy_price_per_kwh = 0 & N.tariff.energy_rates = 1: 0.2; 2: 0.4"}},
    {"demand", {"grid", "", "N.tariff.monthly_demand_rates = 0.1"}},
    {"fuel",
     {"", "'fuels': [{'id': 'Oil', 'price_per_unit': 1}, {'id': 'Gas', 'price_per_unit': 2}]",
      "G.cost_per_kwh = 0 & G.fuel = Oil & G.fuel_curve = 40: 13; 100: 28"}},
    {"inverter",
     {"",
      "'buses': [{'id': 'DC', 'carrier': 'dc'}], 'renewables': [{'id': 'Sun', 'bus': 'DC', 'max_kw': 20}], "
      "'converters': [{'id': 'V', 'from': 'DC', 'to': 'B', 'max_kw': 30, 'efficiency': 0.9}]",
      "V.to = C"}},
    {"direct", {"inverter", "'loads': [{'id': 'Mast', 'bus': 'DC', 'power_kw': 30, 'critical': true}]", ""}},
    {"heat",
     {"",
      "'buses': [{'id': 'Heat', 'carrier': 'heat', 'spill_cost_per_kwh': 0}], "
      "'loads': [{'id': 'School', 'bus': 'Heat', 'power_kw': 50}], "
      "'generators': [{'id': 'Boiler', 'bus': 'Heat', 'max_kw': 50, 'cost_per_kwh': 0.1}]",
      ""}},
    {"pump", {"flexible", "", "F.type = deferrable & F.price_per_kwh = 0 & F.max_kw = 20 & F.storage_kwh = 0"}},
    {"vans",
     {"flexible", "", "F.type = charging & F.price_per_kwh = 0 & F.power_kw = 0 & F.sessions = all: 0: 4: 1: 20: 10"}},
    {"carbon", {"", "", "settings.objective = combined & settings.emission_price_per_kg = 0.1"}},
    {"ac", {"", "", "settings.network = ac & L.power_factor = 0.8 & G.min_kvar = -60 & G.max_kvar = 60"}}};

/// For each list: the asset that is probed, and the kit that brings it.
const std::map<std::string, std::pair<std::string, std::string>> subjects{
    {"buses", {"C", ""}},        {"lines", {"Line", ""}},
    {"loads", {"L", ""}},        {"flexible_loads", {"F", "flexible"}},
    {"generators", {"G", ""}},   {"renewables", {"PV", "pv"}},
    {"storage", {"S", "needy"}}, {"grids", {"N", "grid"}},
    {"fuels", {"Oil", "fuel"}},  {"converters", {"V", "inverter"}}};

std::vector<std::string> partsOf(const std::string& text, char separator) {
    std::vector<std::string> parts;
    for (const std::string& part : split(text, separator))
        if (!trimmed(part).empty())
            parts.push_back(trimmed(part));
    return parts;
}

/// "G.max_kw = 30" or "settings.network = ac". Returns the field.
const Field* applySetting(Case& site, const std::string& setting) {
    const auto [address, text] = splitAssignment(setting);
    const std::string name = trimmed(address.substr(0, address.find('.')));
    const std::string key = trimmed(address.substr(address.find('.') + 1));
    for (const Section& owner : sections()) {
        const int index = owner.isList ? owner.indexOf(site, name) : 0;
        if (owner.isList ? index < 0 : owner.key != name)
            continue;
        setField(site, owner, index, owner.field(key),
                 parseValue(site, owner.field(key), trimmed(text), DecimalMark::Point));
        return &owner.field(key);
    }
    throw std::invalid_argument("nothing is called " + name);
}

void addKits(Case& site, const std::string& names, std::set<std::string>& added) {
    for (const std::string& name : partsOf(names, ' ')) {
        if (!added.insert(name).second)
            continue;
        const Kit& kit = kits.at(name);
        addKits(site, kit.needs, added);
        const Case parts = caseOf(site.time.steps, kit.members);
        for (const Section& owner : sections())
            for (int index = 0; owner.isList && index < owner.count(parts); ++index)
                if (owner.indexOf(site, owner.id(parts, index)) < 0)
                    copyAsset(parts, owner, index, site);
        for (const std::string& setting : partsOf(kit.settings, '&'))
            applySetting(site, setting);
    }
}

/// By its field: the value, the kits and the settings.
std::map<std::string, std::vector<std::string>> readProbes() {
    std::map<std::string, std::vector<std::string>> probes;
    for (const std::string& line : partsOf(readFile(sourceFile("tests/core/field_probes.txt")), '\n')) {
        if (line.starts_with('#'))
            continue;
        std::vector<std::string> cells = split(line, '|');
        cells.resize(3);
        const auto [address, value] = splitAssignment(cells[0]);
        cells[0] = value;
        probes[trimmed(address)] = cells;
    }
    return probes;
}

} // namespace

std::optional<FieldProbe> probeOf(const Section& owner, const Field& field) {
    static const auto probes = readProbes();
    auto found = probes.find(owner.key + "." + field.key);
    if (found == probes.end())
        found = probes.find("*." + field.key);
    if (found == probes.end())
        return std::nullopt;
    const std::vector<std::string>& cells = found->second;
    const auto [subject, subjectKit] = owner.isList ? subjects.at(owner.key) : std::pair(owner.key, std::string());

    Case site = caseOf(4, probedCase);
    std::set<std::string> added;
    addKits(site, subjectKit + " " + cells[1], added);
    std::vector<const Field*> fields{&field};
    for (const std::string& setting : partsOf(cells[2], '&'))
        fields.push_back(applySetting(site, setting.starts_with('@') ? subject + setting.substr(1) : setting));
    FieldProbe probe{site, site, fields};
    applySetting(probe.after, subject + "." + field.key + " = " + cells[0]);
    return probe;
}

} // namespace mgs
