#include "core/base/text.h"
#include "core/model/field_builder.h"

namespace mgs {

namespace {

using notation::TableOf;

TableColumn periodColumn() {
    return {"period", phrase("Period"), FieldType::Integer, 1};
}
TableColumn fromMonthColumn() {
    return {"from_month", phrase("From month"), FieldType::Integer, 1};
}
TableColumn toMonthColumn() {
    return {"to_month", phrase("To month"), FieldType::Integer, 12};
}
TableColumn perColumn() {
    return {"per", phrase("Each"), FieldType::Choice, 0, {{"month", phrase("month")}, {"day", phrase("day")}}};
}

std::vector<TableColumn> periodRuleColumns() {
    return {periodColumn(),
            fromMonthColumn(),
            toMonthColumn(),
            notation::daysColumn(),
            {"from_hour", phrase("From hour"), FieldType::Number, 0},
            {"to_hour", phrase("To hour"), FieldType::Number, 24}};
}

void addEnergyRates(TableOf<Tariff>& table) {
    table
        .add("energy_rates", &Tariff::energyRates, Feature::Prices, phrase("Energy rates"), "",
             phrase("Each period's price, with a further row for each tier. A tier starts above that much of the whole "
                    "month's use."))
        .columns({periodColumn(),
                  {"price_per_kwh", phrase("Price a kWh")},
                  {"above", phrase("Tier above"), FieldType::Number, 0},
                  {"unit",
                   phrase("Tier unit"),
                   FieldType::Choice,
                   0,
                   {{"kwh", "kWh"},
                    {"kwh_per_day", phrase("kWh a day")},
                    {"kwh_per_kw", "kWh/kW"},
                    {"kwh_per_kw_day", phrase("kWh/kW a day")}}}});
    table
        .add("energy_periods", &Tariff::energyPeriods, Feature::Prices, phrase("Energy periods"), "",
             phrase("When each period applies. A later row overrides an earlier one, and all other time is period 1."))
        .columns(periodRuleColumns());
    table
        .add("monthly_adjustments", &Tariff::monthlyAdjustments, Feature::Prices, phrase("Monthly adjustments"), "",
             phrase("Added to every energy rate in that month."))
        .columns({{"month", phrase("Month"), FieldType::Integer}, {"price_per_kwh", phrase("Price a kWh")}});
    table.add("holidays", &Tariff::holidays, Feature::Prices, phrase("Holidays"), "",
              phrase("Days that are billed as weekends, such as: Dec 25; last Monday of May; 2026-04-03."));
}

void addDemandCharges(TableOf<Tariff>& table) {
    const TableColumn price{"price_per_kw", phrase("Price a kW")};
    const TableColumn above{"above_kw", phrase("Tier above (kW)"), FieldType::Number, 0};
    table
        .add("monthly_demand_rates", &Tariff::monthlyDemandRates, Feature::DemandCharges,
             phrase("Monthly demand charges"), "",
             phrase("On the month's highest import at any hour, with a row for each season and tier."))
        .columns({price, above, fromMonthColumn(), toMonthColumn(), perColumn()})
        .notNegative();
    table
        .add("period_demand_rates", &Tariff::periodDemandRates, Feature::DemandCharges,
             phrase("Time-of-use demand charges"), "",
             phrase("On the month's highest import in each demand period. They add to each other and to the monthly "
                    "charge."))
        .columns({periodColumn(), price, above, perColumn()})
        .notNegative();
    table
        .add("demand_periods", &Tariff::demandPeriods, Feature::DemandCharges, phrase("Demand periods"), "",
             phrase("When each applies. A later row overrides an earlier one; period 0, and all other time, has no "
                    "such charge."))
        .columns(periodRuleColumns());
    table
        .add("demand_window_minutes", &Tariff::demandWindowMinutes, Feature::DemandCharges, phrase("Demand window"),
             "min", phrase("Demand is the mean over blocks of this length on the clock; if absent, over each step."))
        .within(1, 1440);
    table
        .add("ratchet_share", &Tariff::ratchetShare, Feature::DemandCharges, phrase("Ratchet"), "",
             phrase("The monthly charge is on at least this share of the highest peak that is looked back on."))
        .fraction();
    table
        .add("ratchet_months", &Tariff::ratchetMonths, Feature::DemandCharges, phrase("Months looked back on"), "",
             phrase("How many earlier months the ratchet sees."))
        .within(1, 60);
    table.add("ratchet_season", &Tariff::ratchetSeason, Feature::DemandCharges, phrase("Months that set it"), "",
              phrase("Only these months' peaks set the ratchet, such as Jun-Sep; if empty, all do."));
    table
        .add("past_peaks", &Tariff::pastPeaksKw, Feature::DemandCharges, phrase("Peaks before the horizon"), "",
             phrase("For the ratchet. Without them a whole year looks back round its own end, and a shorter horizon "
                    "has no history."))
        .columns({{"month", phrase("Month"), FieldType::Integer}, {"kw", phrase("Peak (kW)")}})
        .notNegative();
}

void addFixedCharges(TableOf<Tariff>& table) {
    table.add("fixed_per_month", &Tariff::fixedPerMonth, Feature::Prices, phrase("Fixed charge"), "¤/month",
              phrase("The customer or meter charge."));
    table.add("fixed_per_day", &Tariff::fixedPerDay, Feature::Prices, phrase("Daily charge"), "¤/day",
              phrase("A fixed charge by the real days of each month."));
    table
        .add("minimum_per_month", &Tariff::minimumPerMonth, Feature::MonthlyBill, phrase("Minimum bill"), "¤/month",
             phrase("A floor on the month's charges less its export credit, before tax."))
        .notNegative();
    table
        .add("minimum_per_day", &Tariff::minimumPerDay, Feature::MonthlyBill, phrase("Daily minimum"), "¤/day",
             phrase("The same floor, by the days of the month."))
        .notNegative();
    table
        .add("minimum_per_year", &Tariff::minimumPerYear, Feature::MonthlyBill, phrase("Yearly minimum"), "¤/yr",
             phrase("A floor on twelve months' bills, made up in the last."))
        .notNegative();
    table
        .add("tax_rate", &Tariff::taxRate, Feature::Prices, phrase("Tax rate"), "",
             phrase("On each month's bill under this tariff, where that is above zero."))
        .fraction();
}

void addExports(TableOf<Tariff>& table) {
    table.choice("exports", &Tariff::exports, phrase("Exports"),
                 {{"net_billing", phrase("Net billing"), Feature::Prices},
                  {"net_metering", phrase("Net metering"), Feature::MonthlyBill}},
                 phrase("Net billing pays a price for each kWh exported. Net metering takes it off the period's "
                        "imports, and carries a surplus on."));
    table.add("export_price_per_kwh", &Tariff::exportPricePerKwh, Feature::Prices, phrase("Export price"), "¤/kWh",
              phrase("Earned under net billing."));
    table
        .add("period_export_prices", &Tariff::periodExportPrices, Feature::Prices, phrase("Export prices by period"),
             "", phrase("For the energy periods in which the export price differs."))
        .columns({periodColumn(), {"price_per_kwh", phrase("Price a kWh")}});
    table
        .add("year_end_price_per_kwh", &Tariff::yearEndPricePerKwh, Feature::MonthlyBill, phrase("Year-end price"),
             "¤/kWh",
             phrase("Earned under net metering on the surplus that is left at settlement, or at the end of a horizon "
                    "that is not one year."))
        .notNegative();
    table
        .add("settlement_month", &Tariff::settlementMonth, Feature::MonthlyBill, phrase("Settlement month"), "",
             phrase("The month, from 1 to 12, after which that surplus is paid out."))
        .within(1, 12);
}

} // namespace

TableColumn notation::daysColumn() {
    return {"days",
            phrase("Days"),
            FieldType::Choice,
            0,
            {{"all", phrase("all")}, {"weekdays", phrase("weekdays")}, {"weekends", phrase("weekends")}}};
}

Section notation::tariffFields() {
    TableOf<Tariff> table;
    table.add("name", &Tariff::name, Feature::None, phrase("Tariff name"), "",
              phrase("What the tariff is called in bills and studies."));
    table.add("notes", &Tariff::notes, Feature::None, phrase("Tariff notes"), "",
              phrase("Its source, and what was left out of it; printed in reports."));
    addEnergyRates(table);
    addDemandCharges(table);
    addFixedCharges(table);
    addExports(table);
    return table.done();
}

} // namespace mgs
