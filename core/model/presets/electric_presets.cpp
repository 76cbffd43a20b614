// The catalogue's items in any size, and a hybrid inverter with some of them behind it.
#include "core/model/catalogue.h"
#include "core/model/presets/data_sheet.h"
#include "core/model/sets.h"

namespace mgs::datasheet {
namespace {

PresetOutcome addCatalogueItem(Case& site, const PresetValues& values, const CatalogueItem& item) {
    const Section& owner = section(item.section);
    const int index = addTypical(site, item.key, electricBusOf(site, values), values.number("size"));
    owner.set(site, index, owner.field("id"), values.text("name"));
    owner.set(site, index, owner.field("existing"), values.flag("existing"));
    if (const Field* count = owner.find("count"))
        owner.set(site, index, *count, values.number("count"));
    std::string summary = phrase("Its limits and costs are typical of that size, and can be changed in its form.");
    if (item.section == "renewables")
        summary += " " + phrase("Its weather is synthetic until you import some.");
    return {item.section, values.text("name"), summary};
}

Preset presetOfItem(const CatalogueItem& item) {
    const bool stores = item.section == "storage";
    Sheet sheet;
    sheet.name(item.section, item.label);
    sheet.electricBus();
    sheet
        .number("size", stores ? phrase("Capacity") : phrase("Rated power"), stores ? "kWh" : "kW",
                stores ? phrase("Stored energy when full.") : phrase("The most that one delivers."))
        .positive()
        .typically(item.size);
    if (item.section == "generators")
        sheet.number("count", phrase("Sets"), "", phrase("How many identical sets there are."))
            .whole()
            .within(1, mostSets)
            .typically(1.0);
    sheet.existing();
    return {item.key,
            item.key == "fuel-cell" ? phrase("Fuel cell on gas") : item.label,
            PresetFamily::Electricity,
            item.section,
            stores ? phrase("Typical equipment, rated by the energy that it stores.")
                   : phrase("Typical equipment, rated by its electric output."),
            sheet.done(),
            [&item](Case& site, const PresetValues& values) { return addCatalogueItem(site, values, item); }};
}

void addDcPv(Case& site, const PresetValues& values, const std::string& bus) {
    Renewable& pv = site.renewables[addTypical(site, "pv", bus, values.number("pv_kwp"))];
    pv.ownership.investmentPerKw = values.number("pv_investment");
    pv.ownership.existing = values.flag("existing");
}

/// It has no inverter of its own, so its power costs nothing, and its losses are those of its cells.
void addDcBattery(Case& site, const PresetValues& values, const std::string& bus) {
    Storage& battery = site.storage[addTypical(site, "battery", bus, values.number("battery_kwh"))];
    battery.maxChargeKw = battery.maxDischargeKw = values.number("battery_kw");
    battery.chargeEfficiency = battery.dischargeEfficiency = tidy(std::sqrt(values.number("cell_efficiency")));
    battery.minKvar = battery.maxKvar = 0;
    Ownership& prices = battery.ownership;
    const double priceOverTypical = values.number("battery_investment") / prices.investmentPerKwh;
    prices.replacementPerKwh = tidy(prices.replacementPerKwh.value_or(prices.investmentPerKwh) * priceOverTypical);
    prices.investmentPerKwh = values.number("battery_investment");
    prices.investmentPerKw = 0;
    prices.existing = values.flag("existing");
}

PresetOutcome addHybridInverter(Case& site, const PresetValues& values) {
    const double ratedKw = values.number("rated_kw");
    const double efficiency = values.number("efficiency");
    const std::string ac = electricBusOf(site, values);
    if (carrierOf(site, ac) != Carrier::Ac)
        refuse("bus", phrase("{} is a DC bus. Choose an AC one for its output.", excerpt(ac)));
    const std::string dc = carrierBusOf(site, values, Carrier::Dc);
    Converter& inverter = addConverter(site, values, dc, ac, ratedKw, efficiency);
    std::string summary = phrase("It gives {} kW of AC from {} kW of DC, and clips what the battery cannot take.",
                                 about(ratedKw), about(ratedKw / efficiency));
    if (const double chargerKw = values.number("charger_kw"); chargerKw > 0) {
        inverter.reverseEfficiency = efficiency;
        inverter.maxReverseKw = chargerKw == ratedKw ? std::nullopt : OptionalNumber(chargerKw);
    }
    if (values.number("pv_kwp") > 0) {
        addDcPv(site, values, dc);
        summary +=
            " " + phrase("The sun on its {} kWp is synthetic until you import some.", about(values.number("pv_kwp")));
    }
    if (values.number("battery_kwh") > 0)
        addDcBattery(site, values, dc);
    return {"converters", inverter.id, summary};
}

Preset hybridInverterPreset() {
    const auto timesRating = [](double factor) {
        return [factor](const PresetValues& values) { return tidy(factor * values.number("rated_kw")); };
    };
    const auto hasPv = [](const PresetValues& values) { return values.number("pv_kwp") > 0; };
    const auto hasBattery = [](const PresetValues& values) { return values.number("battery_kwh") > 0; };
    Sheet sheet;
    sheet.name("converters", phrase("Inverter"));
    sheet.electricBus();
    sheet.carrierBus(Carrier::Dc).suggested([](const PresetValues& values) {
        return unusedName(labelOf(Carrier::Dc), section("buses").ids(values.site));
    });
    sheet.number("rated_kw", phrase("AC rating"), "kW", phrase("What the PV and the battery can deliver together."))
        .positive()
        .typically(100.0);
    sheet
        .number("charger_kw", phrase("Charger rating"), "kW",
                phrase("What it can deliver as DC; 0 if it cannot charge."))
        .suggested(timesRating(1));
    sheet.number("efficiency", phrase("Efficiency"), "", phrase("Each way.")).within(0.5, 1).typically(0.96);
    sheet.group(phrase("On its DC side"));
    sheet.number("pv_kwp", phrase("PV"), "kWp", phrase("The modules' own rating; 0 for none."))
        .suggested(timesRating(1.2));
    sheet.number("battery_kwh", phrase("Battery"), "kWh", phrase("Stored energy when full; 0 for none."))
        .suggested(timesRating(2));
    sheet.number("battery_kw", phrase("Battery power"), "kW", phrase("In or out, as DC."))
        .onlyIf(hasBattery)
        .suggested([](const PresetValues& values) {
            return std::ceil(values.number("rated_kw") / values.number("efficiency"));
        });
    sheet.number("cell_efficiency", phrase("Cells' round trip"), "", phrase("Without the inverter's losses."))
        .within(0.5, 1)
        .onlyIf(hasBattery)
        .typically(0.975);
    sheet.ownership(phrase("kW of AC"), {300, 0, 15});
    sheet.number("pv_investment", phrase("PV"), "¤/kWp", phrase("Installed, without an inverter."))
        .onlyIf(hasPv)
        .typically(850.0);
    sheet.number("battery_investment", phrase("Battery"), "¤/kWh", phrase("Installed, without an inverter."))
        .onlyIf(hasBattery)
        .typically(350.0);
    return {"hybrid-inverter",
            phrase("Hybrid inverter with PV and battery"),
            PresetFamily::Electricity,
            "converters",
            phrase("PV and a battery share one inverter, so the battery can catch sun that would be clipped. It is "
                   "rated and priced by its AC output."),
            sheet.done(),
            addHybridInverter};
}

} // namespace

std::vector<Preset> electricPresets() {
    std::vector<Preset> presets;
    for (const CatalogueItem& item : catalogue())
        presets.push_back(presetOfItem(item));
    presets.push_back(hybridInverterPreset());
    return presets;
}

} // namespace mgs::datasheet
