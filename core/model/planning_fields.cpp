#include "core/base/text.h"
#include "core/model/field_builder.h"
#include "core/model/sets.h"

namespace mgs {

Section notation::sizeRangeFields(const std::string& key, const char* unit, const std::string& quantity) {
    TableOf<SizeRange> table;
    table
        .add(("min_" + key).c_str(), &SizeRange::least, Feature::Ownership, phrase("Minimum {}", quantity), unit,
             phrase("The least that a design may choose; at 0 it may leave the asset out."))
        .notNegative();
    table
        .add(("max_" + key).c_str(), &SizeRange::most, Feature::Ownership, phrase("Maximum {}", quantity), unit,
             phrase("The most that a design may choose. With only a minimum or a step, there is no top."))
        .notNegative();
    table
        .add(("step_" + key).c_str(), &SizeRange::step, Feature::Ownership, phrase("Step of {}", quantity), unit,
             phrase("For whole units: the choice is then the minimum plus whole steps."))
        .positive();
    return table.done();
}

Section notation::countRangeFields() {
    TableOf<SizeRange> table;
    table
        .add("min_count", &SizeRange::least, Feature::Ownership, phrase("Minimum number of sets"), "",
             phrase("The fewest that a design may choose; at 0 it may leave the generator out."))
        .within(0, mostSets);
    table
        .add("max_count", &SizeRange::most, Feature::Ownership, phrase("Maximum number of sets"), "",
             phrase("The most that a design may choose. With only a minimum, there is no top."))
        .within(0, mostSets);
    Section range = table.done();
    for (Field& field : range.fields)
        field.type = FieldType::Integer;
    return range;
}

Section notation::fuelTable() {
    TableOf<Fuel> table("fuels", phrase("Fuels"), phrase("Fuel"), &Case::fuels, Feature::Plant);
    table.introduce(phrase("A generator with a fuel and a fuel curve is costed by the litre."), "Diesel",
                    {{"price_per_unit", 1.1}, {"emission_kg_per_unit", 2.68}});
    table.add("unit", &Fuel::unit, Feature::None, phrase("Unit"), "",
              phrase("What it is bought in, such as L, gal, m³ or kg."));
    table
        .add("price_per_unit", &Fuel::pricePerUnit, Feature::Prices, phrase("Price"), "¤/unit",
             phrase("Delivered, and paid as it is burnt."))
        .notNegative();
    table
        .add("emission_kg_per_unit", &Fuel::emissionKgPerUnit, Feature::Prices, phrase("Emissions"), "kg/unit",
             phrase("CO₂ equivalent for each unit burnt."))
        .notNegative();
    table
        .add("kwh_per_unit", &Fuel::kwhPerUnit, Feature::None, phrase("Heating value"), "kWh/unit",
             phrase("The lower one, for the efficiencies in results. Diesel has about 9.9 kWh/L."))
        .positive()
        .rare();
    table.group(phrase("Tank"));
    table
        .add("tank", &Fuel::tank, Feature::Tank, phrase("Tank size"), "units",
             phrase("Shared by all generators that burn this fuel; if absent, the supply has no limit."))
        .notNegative();
    table
        .add("initial_level", &Fuel::initialLevel, Feature::Tank, phrase("Initial level"), "",
             phrase("How full the tank is before step 1."))
        .fraction();
    table
        .add("delivery_every_days", &Fuel::deliveryDays, Feature::Deliveries, phrase("Delivery interval"), "days",
             phrase("Counted from the horizon's start; if absent, deliveries come only on the dates that are given."))
        .within(0.01, 1e6);
    table
        .add("delivery_dates", &Fuel::deliveryDates, Feature::Deliveries, phrase("Delivery dates"), "",
             phrase("Days of each year on which fuel comes, as by a barge. It is there from midnight."))
        .columns({{"month", phrase("Month"), FieldType::Integer}, {"day", phrase("Day"), FieldType::Integer}})
        .within(1, 31)
        .rare();
    table
        .add("delivery_amount", &Fuel::deliveryAmount, Feature::Deliveries, phrase("Largest delivery"), "units",
             phrase("If absent, each delivery fills the tank."))
        .notNegative();
    return table.done();
}

Section notation::economicsTable() {
    TableOf<Economics> table("economics", phrase("Economics"), [](Case& site) { return &site.economics; });
    table
        .add("discount_rate", &Economics::discountRate, Feature::Ownership, phrase("Real discount rate"), "",
             phrase("After inflation: (nominal − inflation) / (1 + inflation)."))
        .within(-0.2, 1);
    table
        .add("years", &Economics::years, Feature::Ownership, phrase("Project life"), "yr",
             phrase("What is left of each asset's life is then salvaged."))
        .within(1, 100);
    table
        .add("fixed_cost", &Economics::fixedCost, Feature::Ownership, phrase("Fixed project cost"), "¤",
             phrase("Paid at the start if anything is built: engineering, land, controls."))
        .notNegative();
    table
        .add("fixed_cost_per_year", &Economics::fixedCostPerYear, Feature::Ownership, phrase("Fixed yearly cost"),
             "¤/yr", phrase("Paid each year if anything is built: staff, insurance."))
        .notNegative();
    table
        .add("grant", &Economics::grant, Feature::Ownership, phrase("Capital grant"), "¤",
             phrase("Received at the start, up to the whole investment. The usual base case gets none."))
        .notNegative();
    table
        .add("grant_share", &Economics::grantShare, Feature::Ownership, phrase("Grant on investment"), "",
             phrase("A further grant, as a share of the first investment."))
        .fraction();
    table.group(phrase("Change from year to year"));
    table
        .add("load_growth", &Economics::loadGrowth, Feature::YearlyChange, phrase("Load growth"), "",
             phrase("Yearly, of every load, from the second year."))
        .within(-0.5, 1);
    table
        .add("fuel_escalation", &Economics::fuelEscalation, Feature::YearlyChange, phrase("Fuel price escalation"), "",
             phrase("Yearly and real. A generator with no named fuel has its whole running cost rise, and so does a "
                    "gas or heat main."))
        .within(-0.5, 1);
    table
        .add("grid_escalation", &Economics::gridEscalation, Feature::YearlyChange, phrase("Grid price escalation"), "",
             phrase("Yearly and real, of every price and charge of the electric connections."))
        .within(-0.5, 1);
    table
        .add("sample_years", &Economics::sampleYears, Feature::YearlyChange, phrase("Years solved"), "",
             phrase("Where anything changes, at least this many years are solved, from the first to the last, and the "
                    "rest interpolated."))
        .within(2, 100);
    return table.done();
}

Section notation::limitTable() {
    TableOf<DesignLimits> table("limits", phrase("Design limits"), [](Case& site) { return &site.limits; });
    table
        .add("min_renewable_share", &DesignLimits::minRenewableShare, Feature::DesignLimits,
             phrase("Minimum renewable share"), "", phrase("Of the energy served, in every year."))
        .fraction();
    table
        .add("max_unserved_share", &DesignLimits::maxUnservedShare, Feature::DesignLimits,
             phrase("Maximum unserved share"), "", phrase("Of the loads' energy, in every year."))
        .fraction();
    table
        .add("budget", &DesignLimits::budget, Feature::DesignLimits, phrase("Budget"), "¤",
             phrase("For the first investment with the fixed project cost, before grants."))
        .notNegative();
    table
        .add("max_fuel_per_year", &DesignLimits::maxFuelPerYear, Feature::DesignLimits, phrase("Maximum fuel"),
             "units/yr", phrase("Of all named fuels, which must share a unit."))
        .notNegative();
    table
        .add("max_emissions_kg_per_year", &DesignLimits::maxEmissionsKgPerYear, Feature::DesignLimits,
             phrase("Maximum emissions"), "kg/yr", phrase("CO₂ equivalent, with that of imports."))
        .notNegative();
    table.group(phrase("Reliability"));
    table
        .add("survival_hours", &DesignLimits::survivalHours, Feature::ReliabilityLimits, phrase("Outage to survive"),
             "h", phrase("For the critical load, without the grid or, on an island, the largest generator."))
        .positive(8784);
    table
        .add("survival_share", &DesignLimits::survivalShare, Feature::ReliabilityLimits,
             phrase("From this share of starts"), "", phrase("Of all the steps in which that outage could begin."))
        .fraction();
    table
        .add("max_loss_of_load_hours", &DesignLimits::maxLossOfLoadHours, Feature::ReliabilityLimits,
             phrase("Maximum loss of load"), "h/yr",
             phrase("Expected hours with any load shed, under random failures."))
        .notNegative();
    return table.done();
}

} // namespace mgs
