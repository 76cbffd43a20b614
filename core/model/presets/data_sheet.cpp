#include "core/model/presets/data_sheet.h"

#include "core/model/catalogue.h"
#include "core/model/sets.h"

namespace mgs::datasheet {
namespace {

std::string busKeyOf(Carrier carrier) {
    return std::string(keyOf(carrier)) + "_bus";
}

/// The AC ones first. A case with none is offered a new one.
std::vector<std::string> electricBusesOf(const Case& site) {
    std::vector<std::string> names = busesOf(site, Carrier::Ac);
    for (const std::string& name : busesOf(site, Carrier::Dc))
        names.push_back(name);
    if (names.empty())
        names.push_back(unusedName(section("buses").starterName, section("buses").ids(site)));
    return names;
}

} // namespace

Entry& Entry::within(double least, double most) {
    input_.field.least = least;
    input_.field.most = most;
    return *this;
}

Entry& Entry::positive() {
    // Beyond these, what is worked out from an input could leave the range of a field.
    constexpr double least = 0.001;
    constexpr double most = 1e8;
    return within(least, most);
}

Entry& Entry::whole() {
    input_.field.type = FieldType::Integer;
    return *this;
}

Entry& Entry::optional() {
    input_.field.optional = true;
    return *this;
}

Entry& Entry::typically(const Value& value) {
    return suggested([value](const PresetValues&) { return value; });
}

Entry& Entry::suggested(std::function<Value(const PresetValues&)> typical) {
    input_.typical = std::move(typical);
    return *this;
}

Entry& Entry::onlyIf(std::function<bool(const PresetValues&)> applies) {
    input_.applies = [earlier = input_.applies, applies = std::move(applies)](const PresetValues& values) {
        return earlier(values) && applies(values);
    };
    return *this;
}

Entry& Entry::among(std::function<std::vector<std::string>(const Case&)> names) {
    input_.names = std::move(names);
    return *this;
}

Entry Sheet::add(const std::string& key, const std::string& label, const std::string& help, FieldType type) {
    Field& field = inputs_.emplace_back().field;
    field.key = key;
    field.label = label;
    field.help = help;
    field.type = type;
    field.group = group_;
    return Entry(inputs_.back());
}

Entry Sheet::entry(const std::string& key) {
    return Entry(*std::find_if(inputs_.begin(), inputs_.end(),
                               [&](const PresetInput& input) { return input.field.key == key; }));
}

Entry Sheet::number(const char* key, const std::string& label, const std::string& unit, const std::string& help) {
    Entry added = add(key, label, help, FieldType::Number).within(0, infinity);
    inputs_.back().field.unit = unit;
    return added;
}

Entry Sheet::flag(const char* key, const std::string& label, const std::string& help) {
    return add(key, label, help, FieldType::Flag).typically(false);
}

Entry Sheet::text(const char* key, const std::string& label, const std::string& help) {
    return add(key, label, help, FieldType::Text);
}

Entry Sheet::choice(const char* key, const std::string& label, const std::vector<Named>& choices,
                    const std::string& help) {
    Entry added = add(key, label, help, FieldType::Choice).typically(choices.front().key);
    inputs_.back().field.choices = choices;
    return added;
}

void Sheet::name(const std::string& sectionKey, const std::string& typical) {
    text("name", phrase("Name"), phrase("A name that no other asset of this kind has."))
        .suggested([=](const PresetValues& values) {
            return unusedName(typical, takenNames(values.site, section(sectionKey)));
        });
}

void Sheet::electricBus() {
    text("bus", phrase("Electric bus"), phrase("The bus that it is connected to."))
        .among(electricBusesOf)
        .suggested([](const PresetValues& values) { return electricBusesOf(values.site).front(); });
}

Entry Sheet::carrierBus(Carrier carrier) {
    Entry added = add(busKeyOf(carrier), phrase("{} bus", labelOf(carrier)),
                      phrase("One that the case has, or the name of a new one."), FieldType::Text);
    inputs_.back().takesNewName = true;
    return added.among([carrier](const Case& site) { return busesOf(site, carrier); })
        .suggested([carrier](const PresetValues& values) {
            const std::vector<std::string> names = busesOf(values.site, carrier);
            return names.empty() ? unusedName(labelOf(carrier), section("buses").ids(values.site)) : names.front();
        });
}

void Sheet::existing() {
    flag("existing", phrase("Existing"), phrase("It is already there, so it costs O&M and replacements only."));
}

Entry Sheet::ownership(const std::string& per, const TypicalOwnership& typical) {
    group(phrase("Costs"));
    existing();
    number("investment", phrase("Investment"), "¤/" + per, phrase("Installed cost for each {}.", per))
        .typically(typical.investment);
    number("upkeep", phrase("Yearly O&M"), "¤/" + per, phrase("Fixed yearly cost for each {}.", per))
        .typically(typical.upkeepPerYear);
    number("lifetime_years", phrase("Lifetime"), "yr", phrase("Years until it is replaced."))
        .within(0.1, 1000)
        .typically(typical.lifetimeYears);
    return entry("investment");
}

void refuse(const std::string& key, const std::string& why) {
    throw InputError(why, {{.message = why, .field = key}});
}

double tidy(double number) {
    return parseNumber(fmt::format("{:.6g}", number)).value_or(number);
}

std::string about(double number) {
    return std::abs(number) >= 100 ? formatFixed(number, 0) : fmt::format("{:.3g}", number);
}

std::vector<std::string> busesOf(const Case& site, Carrier carrier) {
    std::vector<std::string> names;
    for (const Bus& bus : site.buses)
        if (bus.carrier == carrier)
            names.push_back(bus.id);
    return names;
}

std::string electricBusOf(Case& site, const PresetValues& values) {
    const std::string& name = values.text("bus");
    if (indexOfId(site.buses, name) < 0)
        site.buses.emplace_back().id = name;
    return name;
}

std::string carrierBusOf(Case& site, const PresetValues& values, Carrier carrier) {
    const std::string& name = values.text(busKeyOf(carrier));
    if (indexOfId(site.buses, name) < 0) {
        site.buses.emplace_back().id = name;
        site.buses.back().carrier = carrier;
    }
    if (carrierOf(site, name) != carrier)
        refuse(busKeyOf(carrier), phrase("the carrier of bus {} is {}. Choose another bus, or give a new name.",
                                         excerpt(name), labelOf(carrierOf(site, name))));
    return name;
}

std::string ventedHeatBusOf(Case& site, const PresetValues& values) {
    std::string name = carrierBusOf(site, values, Carrier::Heat);
    OptionalNumber& ventCost = site.buses[indexOfId(site.buses, name)].spillCostPerKwh;
    ventCost = ventCost.value_or(0);
    return name;
}

Ownership ownershipOf(const PresetValues& values, double ratedKwPerOutputKw) {
    return {.investmentPerKw = tidy(values.number("investment") * ratedKwPerOutputKw),
            .upkeepPerKwYear = tidy(values.number("upkeep") * ratedKwPerOutputKw),
            .lifetimeYears = values.number("lifetime_years"),
            .existing = values.flag("existing")};
}

Converter& addConverter(Case& site, const PresetValues& values, const std::string& from, const std::string& to,
                        double outputKw, const Series& efficiency) {
    Converter& converter = site.converters.emplace_back();
    converter.id = values.text("name");
    converter.from = from;
    converter.to = to;
    converter.maxKw = tidy(outputKw);
    converter.efficiency = efficiency.isConstant() ? Series(tidy(efficiency.constant)) : efficiency;
    converter.ownership = ownershipOf(values);
    converter.failures = typicalFailures("converters");
    return converter;
}

Storage& addTank(Case& site, const PresetValues& values, const std::string& bus, double capacityKwh, double powerKw,
                 double kwhPerPricedUnit) {
    Storage& tank = site.storage.emplace_back();
    tank.id = values.text("name");
    tank.bus = bus;
    tank.capacityKwh = tidy(capacityKwh);
    tank.maxChargeKw = tank.maxDischargeKw = tidy(powerKw);
    tank.ownership = {.investmentPerKwh = tidy(values.number("investment") / kwhPerPricedUnit),
                      .upkeepPerKwhYear = tidy(values.number("upkeep") / kwhPerPricedUnit),
                      .lifetimeYears = values.number("lifetime_years"),
                      .existing = values.flag("existing")};
    tank.failures = typicalFailures("storage");
    return tank;
}

} // namespace mgs::datasheet
