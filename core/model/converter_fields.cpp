#include "core/model/part_fields.h"

namespace mgs {
namespace {

/// A converter has only some of a generator's rules of commitment.
void addCommitmentOfConverter(notation::TableOf<Converter>& table) {
    notation::TableOf<Converter> all;
    addCommitment(all);
    const Section commitment = all.done();
    for (const char* key : {"start_costs", "min_up_hours", "min_down_hours", "initial.on", "initial.hours"}) {
        Field field = commitment.field(key);
        field.feature = Feature::SwitchedConverters;
        field.group = commitment.fields.front().group;
        field.rare = true;
        table.adopt(std::move(field));
    }
}

} // namespace

Section notation::converterTable() {
    TableOf<Converter> table("converters", phrase("Converters"), phrase("Converter"), &Case::converters,
                             Feature::Converters);
    table.introduce(phrase("Inverters, heat pumps, electrolysers and the like turn the energy of one bus into that of "
                           "another."),
                    "Converter 1", {{"max_kw", 50.0}, {"efficiency", Series(0.95)}});
    table.add("from", &Converter::from, Feature::Converters, phrase("From"), "", phrase("The bus that it draws on."))
        .namesBus();
    table
        .add("to", &Converter::to, Feature::Converters, phrase("To"), "",
             phrase("The bus that it delivers to. Its output, limits, costs and size are all on this side."))
        .namesBus();
    table
        .add("max_kw", &Converter::maxKw, Feature::Converters, phrase("Rated output"), "kW",
             phrase("The most that it delivers, not what it draws."))
        .notNegative()
        .required();
    table
        .add("efficiency", &Converter::efficiency, Feature::Converters, phrase("Efficiency or COP"), "",
             phrase("Output for each kW of input, such as 0.95 for an inverter or 3 for a heat pump."))
        .within(0.01, 200);
    table
        .add("availability", &Converter::availability, Feature::Converters, phrase("Availability"), "",
             phrase("Scales both ratings; at 0 or below the minimum output, it is off."))
        .fraction()
        .rare();
    table
        .add("cost_per_kwh", &Converter::costPerKwh, Feature::Prices, phrase("Running cost"), "¤/kWh",
             phrase("For each kWh of output, beside the cost of its input."))
        .rare();
    table.group(phrase("Part load"));
    table
        .add("min_kw", &Converter::minKw, Feature::SwitchedConverters, phrase("Minimum output"), "kW",
             phrase("The lowest output while on."))
        .notNegative()
        .rare();
    table
        .add("no_load_kw", &Converter::noLoadKw, Feature::SwitchedConverters, phrase("No-load input"), "kW",
             phrase("Drawn while on, on top of output / efficiency."))
        .notNegative()
        .rare();
    table.group(phrase("Reverse"));
    table
        .add("reverse_efficiency", &Converter::reverseEfficiency, Feature::Converters, phrase("Reverse efficiency"), "",
             phrase("Lets it also deliver to the bus that it draws on, as an inverter charges. It never runs both ways "
                    "in one step."))
        .within(0.01, 200)
        .rare();
    table
        .add("max_reverse_kw", &Converter::maxReverseKw, Feature::Converters, phrase("Reverse rating"), "kW",
             phrase("The most that it delivers in reverse; if absent, the rated output."))
        .notNegative()
        .onlyWhere([](const Converter& converter) { return converter.reverseEfficiency.has_value(); },
                   phrase("it is ignored without a reverse_efficiency. Give that, or remove this."))
        .rare();
    addByProducts(table);
    addCommitmentOfConverter(table);
    addReactiveRange(table);
    addInvestment(table);
    addFailures(table);
    return table.done();
}

} // namespace mgs
