#include "core/model/field_builder.h"

namespace mgs {

Section notation::flexibleLoadTable() {
    TableOf<FlexibleLoad> table("flexible_loads", phrase("Flexible loads"), phrase("Flexible load"),
                                &Case::flexibleLoads, Feature::FlexibleLoads);
    table.introduce(phrase("Flexible loads can be cut for a payment, bid for their supply, or move in time, as pumps "
                           "and vehicles can."),
                    "Flexible 1", {{"power_kw", Series(5)}, {"price_per_kwh", 0.1}});
    table
        .choice("type", &FlexibleLoad::type, phrase("Type"),
                {{"curtailable", phrase("Paid curtailment"), Feature::FlexibleLoads},
                 {"bid", phrase("Demand bid"), Feature::FlexibleLoads},
                 {"shiftable", phrase("Shiftable"), Feature::ShiftableLoads},
                 {"deferrable", phrase("Deferrable"), Feature::DeferrableLoads},
                 {"charging", phrase("Vehicle charging"), Feature::ChargingLoads}},
                phrase("Paid to be cut, served only where worth its price, moved within the day, used from a buffer, "
                       "or needed by the time that vehicles leave."))
        .required();
    const auto charges = [](const FlexibleLoad& load) { return load.type == Flexibility::Charging; };
    const std::string onlyForCharging = phrase("it is ignored, since only a charging load has it. Remove it.");
    table
        .add("power_kw", &FlexibleLoad::powerKw, Feature::Plant, phrase("Demand"), "kW",
             phrase("What it draws when left alone, or uses from its buffer. A charging load has none."))
        .notNegative()
        .required()
        .onlyWhere([](const FlexibleLoad& load) { return load.type != Flexibility::Charging; },
                   phrase("it is ignored, since a charging load's demand is in its sessions. Set it to 0."));
    table
        .add("price_per_kwh", &FlexibleLoad::pricePerKwh, Feature::Prices, phrase("Price"), "¤/kWh",
             phrase("The payment for each kWh cut or moved, or the bid."))
        .onlyWhere([](const FlexibleLoad& load) { return !load.mayMiss(); },
                   phrase("it is ignored, since this type is not paid to move. Set it to 0, and give "
                          "shed_cost_per_kwh for what it misses."));
    table
        .add(
            "max_kw", &FlexibleLoad::maxKw, Feature::FlexibleLoads, phrase("Maximum power"), "kW",
            phrase("The most that it can draw. A shiftable or deferrable load needs it; for vehicles it caps the sum."))
        .notNegative()
        .onlyWhere(
            [](const FlexibleLoad& load) { return load.type == Flexibility::Shiftable || load.mayMiss(); },
            phrase("it is ignored, since only a load that moves in time has one. Remove it, or lower power_kw."));
    table
        .add("storage_kwh", &FlexibleLoad::storageKwh, Feature::DeferrableLoads, phrase("Buffer"), "kWh",
             phrase("What a deferrable load can draw ahead. It starts half full, and ends no emptier."))
        .notNegative()
        .onlyWhere([](const FlexibleLoad& load) { return load.type == Flexibility::Deferrable; },
                   phrase("it is ignored, since only a deferrable load has a buffer. Remove it."))
        .rare();
    table
        .add("sessions", &FlexibleLoad::sessions, Feature::ChargingLoads, phrase("Sessions"), "",
             phrase("On each such day so many vehicles plug in, and each needs its energy by the hour of leaving, "
                    "which is the next day's unless it is later."))
        .columns({daysColumn(),
                  {"from_hour", phrase("Arrive (hour)")},
                  {"to_hour", phrase("Leave (hour)")},
                  {"count", phrase("Vehicles"), FieldType::Number, 1},
                  {"kwh", phrase("kWh each")},
                  {"kw", phrase("kW each")}})
        .notNegative()
        .onlyWhere(charges, onlyForCharging)
        .rare();
    table
        .add("managed", &FlexibleLoad::managed, Feature::ChargingLoads, phrase("Managed"), "",
             phrase("If not, each vehicle draws full power from its arrival."))
        .onlyWhere(charges, onlyForCharging)
        .rare();
    table
        .add("shed_cost_per_kwh", &FlexibleLoad::shedCostPerKwh, Feature::Prices, phrase("Value of lost load"), "¤/kWh",
             phrase("The penalty on what a deferrable or charging load misses, which is energy not supplied."))
        .notNegative()
        .onlyWhere([](const FlexibleLoad& load) { return load.mayMiss(); },
                   phrase("it is ignored, since what this type gives up is paid at price_per_kwh. Remove it."))
        .rare();
    table
        .add("power_factor", &FlexibleLoad::powerFactor, Feature::AcData, phrase("Power factor"), "",
             phrase("Lagging; it sets reactive demand in the AC model."))
        .within(0.01, 1)
        .rare();
    return table.done();
}

} // namespace mgs
