#include "core/summary/carrier_tables.h"

#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/thresholds.h"
#include "core/summary/carrier_figures.h"
#include "core/summary/figure_text.h"
#include "core/summary/trade_units.h"

namespace mgs {
namespace {

/// Hydrogen is in kg, with its kWh beneath. The rest are in kWh, with any US unit beneath.
Figure energyFigure(const Case& site, Carrier carrier, const std::string& label, double kwh,
                    const std::string& detail) {
    const std::optional<TradeUnit> unit = tradeUnitOf(site, carrier);
    if (!unit)
        return {label, quantityText(kwh), "kWh", detail};
    const std::string amount = quantityText(kwh / unit->kwhPerUnit);
    const std::string rest = detail.empty() ? "" : "; " + detail;
    return carrier == Carrier::Hydrogen ? Figure{label, amount, unit->name, quantityText(kwh) + " kWh" + rest}
                                        : Figure{label, quantityText(kwh), "kWh", amount + " " + unit->name + rest};
}

bool goesShort(const CarrierAccount& account) {
    return account.unservedKwh > thresholds::noticeableKwh;
}

bool hasDemandFor(const Case& site, Carrier carrier) {
    const auto isOfCarrier = [&](const auto& load) { return carrierOf(site, load.bus) == carrier; };
    return std::any_of(site.loads.begin(), site.loads.end(), isOfCarrier) ||
           std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(), isOfCarrier);
}

Figure unmetFigure(const Result& result, Carrier carrier) {
    constexpr double leastShownShare = 1e-4;
    const CarrierAccount& account = result.accounts.of(carrier);
    const std::string label = phrase("{} unmet", labelOf(carrier));
    if (!goesShort(account))
        return {label, quantityText(0), carrier == Carrier::Hydrogen ? "kg" : "kWh", phrase("all demand is met")};
    const double share = account.unservedKwh / (account.servedKwh + account.unservedKwh);
    Figure figure =
        energyFigure(result.inputs, carrier, label, account.unservedKwh,
                     phrase("{} of demand", share < leastShownShare ? "< 0.01 %" : formatPercent(share, 2)));
    if (figure.value == quantityText(0))
        figure.value = "< 0.1";
    figure.alarming = true;
    return figure;
}

Figure fuelSavedFigure(const Case& site, const BoilerFuelSaved& saved) {
    std::string detail = saved.boiler.empty()
                             ? phrase("assuming a boiler of {} and {} kWh/L", formatPercent(assumedBoilerEfficiency, 0),
                                      formatNumber(heatingOilKwhPerLitre))
                             : phrase("of {}, against {} alone", saved.fuel, saved.boiler);
    if (const OptionalNumber gallons = gallonsOf(site, saved.amount, saved.unit))
        detail = phrase("{} gal", quantityText(*gallons)) + "; " + detail;
    const std::string label = saved.boiler.empty() ? phrase("Heating oil saved") : phrase("Boiler fuel saved");
    return saved.unit == "kWh" ? energyFigure(site, Carrier::Gas, label, saved.amount, detail)
                               : Figure{label, quantityText(saved.amount), saved.unit, detail};
}

std::vector<Figure> heatPlantFigures(const Result& result) {
    std::vector<Figure> figures;
    if (const Cogeneration joint = jointCogenerationOf(cogenerationOf(result)); joint.heatKwh > 0) {
        figures.push_back(energyFigure(result.inputs, Carrier::Heat, phrase("Heat recovered"), joint.heatKwh,
                                       phrase("{} of it is used", formatPercent(joint.usedHeatKwh() / joint.heatKwh))));
        const OptionalNumber efficiency = joint.totalEfficiency();
        figures.push_back({phrase("CHP total efficiency"), efficiency ? formatFixed(100 * *efficiency, 1) : "–",
                           efficiency ? "%" : "",
                           efficiency ? phrase("electricity and heat used, over fuel") : joint.whatToEnter});
    }
    if (const std::optional<BoilerFuelSaved> saved = boilerFuelSavedOf(result))
        figures.push_back(fuelSavedFigure(result.inputs, *saved));
    return figures;
}

std::vector<Figure> clippingFigures(const Result& result) {
    const std::optional<InverterClipping> clipping = inverterClippingOf(result);
    if (!clipping)
        return {};
    return {{phrase("Clipped by the inverter"), quantityText(clipping->clippedKwh), "kWh",
             phrase("lost while it was at its rating")},
            {phrase("Caught by storage"), quantityText(clipping->caughtKwh), "kWh",
             phrase("that would have been clipped too")},
            {phrase("Curtailed otherwise"), quantityText(clipping->otherCurtailedKwh), "kWh",
             phrase("on the DC side, with nothing to use it")}};
}

std::string labelOfRole(FlowRole role, Carrier carrier) {
    switch (role) {
    case FlowRole::Generated:
    case FlowRole::Converted: return phrase("Made");
    case FlowRole::Recovered: return phrase("Recovered");
    case FlowRole::Imported: return phrase("Bought");
    case FlowRole::Discharged: return phrase("Discharged");
    case FlowRole::Exported: return phrase("Sold");
    case FlowRole::Charged: return phrase("Charged");
    case FlowRole::Served: return phrase("Served");
    case FlowRole::Drawn: return phrase("Drawn");
    case FlowRole::Dumped: return isElectric(carrier) ? phrase("Dumped") : phrase("Vented");
    case FlowRole::Curtailed: return phrase("Curtailed");
    case FlowRole::Unserved:
    case FlowRole::ShedBlock: break;
    }
    return phrase("Not supplied");
}

} // namespace

std::vector<Carrier> furtherCarriersOf(const Case& site) {
    std::vector<Carrier> carriers = carriersOf(site);
    std::erase(carriers, Carrier::Ac);
    return carriers;
}

std::vector<Figure> unmetFigures(const Result& result) {
    std::vector<Figure> figures;
    std::vector<Carrier> met;
    for (const Carrier carrier : carriersOf(result.inputs)) {
        if (isElectric(carrier) || !hasDemandFor(result.inputs, carrier))
            continue;
        if (goesShort(result.accounts.of(carrier)))
            figures.push_back(unmetFigure(result, carrier));
        else
            met.push_back(carrier);
    }
    if (!figures.empty() || met.empty())
        return figures;
    if (met.size() == 1)
        return {unmetFigure(result, met.front())};
    std::vector<std::string> nouns(met.size());
    std::transform(met.begin(), met.end(), nouns.begin(), energyNounOf);
    return {{phrase("Others unmet"), quantityText(0), "kWh", phrase("all is met: {}", join(nouns))}};
}

std::vector<Figure> carrierFigures(const Result& result, Carrier carrier) {
    const Case& site = result.inputs;
    const FlowTotals totals = carrierTotalsOf(site, result.schedule)[static_cast<size_t>(carrier)];
    const CarrierAccount& account = result.accounts.of(carrier);
    const std::string name = labelOf(carrier);
    std::vector<Figure> figures;
    const auto addIfAny = [&](const std::string& label, double kwh, const std::string& detail) {
        if (kwh > thresholds::noticeableKwh)
            figures.push_back(energyFigure(site, carrier, label, kwh, detail));
    };
    if (carrier == Carrier::Hydrogen)
        figures.push_back(energyFigure(
            site, carrier, phrase("{} made", name),
            totals.kwh(FlowRole::Generated) + totals.kwh(FlowRole::Converted) + totals.kwh(FlowRole::Recovered), ""));
    addIfAny(phrase("{} bought", name), totals.kwh(FlowRole::Imported), "");
    if (hasDemandFor(site, carrier)) {
        figures.push_back(energyFigure(site, carrier, phrase("{} used", name), account.servedKwh, phrase("by loads")));
        figures.push_back(unmetFigure(result, carrier));
    }
    addIfAny(phrase("{} converted", name), totals.kwh(FlowRole::Drawn), phrase("drawn by converters"));
    addIfAny(phrase("{} sold", name), totals.kwh(FlowRole::Exported), "");
    if (carrier == Carrier::Heat)
        figures.push_back(energyFigure(site, carrier, phrase("{} vented", name), account.spilledKwh, ""));
    else
        addIfAny(isElectric(carrier) ? phrase("{} dumped", name) : phrase("{} vented", name), account.spilledKwh, "");
    return figures;
}

std::vector<Figure> carrierPlantFigures(const Result& result, Carrier carrier) {
    if (carrier == Carrier::Dc)
        return clippingFigures(result);
    std::vector<Figure> figures = carrier == Carrier::Heat ? heatPlantFigures(result) : std::vector<Figure>();
    const std::vector<ConverterTotals> converters = converterTotalsOf(result);
    const auto addCop = [&](Carrier of, ConverterKind kind, const std::string& label, const std::string& detail) {
        if (const OptionalNumber cop = jointEfficiencyOf(converters, kind); cop && carrier == of)
            figures.push_back({label, formatFixed(*cop, 2), "", detail});
    };
    addCop(Carrier::Heat, ConverterKind::HeatPump, phrase("Seasonal COP"), phrase("heat over electricity"));
    addCop(Carrier::Cooling, ConverterKind::Chiller, phrase("Seasonal COP"), phrase("cooling over electricity"));
    addCop(Carrier::Cooling, ConverterKind::AbsorptionChiller, phrase("Absorption COP"),
           phrase("cooling over heat or fuel"));
    if (const OptionalNumber efficiency = jointEfficiencyOf(converters, ConverterKind::Electrolyser);
        efficiency && carrier == Carrier::Hydrogen)
        figures.push_back({phrase("Electrolysis"), formatFixed(hydrogenKwhPerKg / *efficiency, 1), "kWh/kg",
                           phrase("{} on the lower heating value", formatPercent(*efficiency))});
    return figures;
}

Table carrierBalanceTable(const Result& result, Carrier carrier) {
    const std::optional<TradeUnit> unit = tradeUnitOf(result.inputs, carrier);
    Table table{phrase("{} balance", labelOf(carrier)),
                {{phrase("Asset")},
                 {phrase("Flow")},
                 {phrase("In (kWh)"), 1},
                 {phrase("Out (kWh)"), 1},
                 {phrase("In ({})", unit ? unit->name : ""), 1},
                 {phrase("Out ({})", unit ? unit->name : ""), 1},
                 {phrase("Peak (kW)"), 1}}};
    const std::vector<FlowSeries> flows = flowsOfCarrier(result, carrier);
    for (const int direction : {1, -1})
        for (const FlowSeries& flow : flows) {
            const double kwh = sumOf(flow.kw) * result.inputs.time.stepHours();
            if (directionOf(flow.role) != direction || kwh <= thresholds::noticeableKwh)
                continue;
            const Cell amount = unit ? Cell(kwh / unit->kwhPerUnit) : Cell();
            const bool isIn = direction > 0;
            table.rows.push_back({flow.id, labelOfRole(flow.role, carrier), isIn ? Cell(kwh) : Cell(),
                                  isIn ? Cell() : Cell(kwh), isIn ? amount : Cell(), isIn ? Cell() : amount,
                                  maxOf(flow.kw)});
        }
    table.addTotal({2, 3, 4, 5});
    return table.dropEmptyColumns();
}

Table unmetTable(const Result& result) {
    const double hours = result.inputs.time.stepHours();
    Table table{phrase("Other demand not supplied"),
                {{phrase("Load")},
                 {phrase("Carrier")},
                 {phrase("Not supplied (kWh)"), 1},
                 {phrase("Peak shed (kW)"), 1},
                 {phrase("Hours shed")}}};
    const auto isNoticeable = [](double kw) { return kw > thresholds::noticeableKw; };
    for (const Carrier form : energyFormsOf(result.inputs))
        for (const SheddableDemand& demand : sheddableDemandsOf(result.inputs, result.schedule, form)) {
            const Values& kw = demand.unmetKw;
            if (!isElectric(form) && isNoticeable(maxOf(kw)))
                table.rows.push_back({demand.id, labelOf(form), sumOf(kw) * hours, maxOf(kw),
                                      static_cast<double>(std::count_if(kw.begin(), kw.end(), isNoticeable)) * hours});
        }
    return table;
}

Table converterTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Converters"),
                {{phrase("Converter")},
                 {phrase("Converts")},
                 {.title = phrase("In (kWh)"), .decimals = 1, .showsZeros = true},
                 {.title = phrase("Out (kWh)"), .decimals = 1, .showsZeros = true},
                 {phrase("By-products (kWh)"), 1},
                 {phrase("Losses (kWh)"), 1},
                 {phrase("Efficiency (%)"), 1},
                 {phrase("COP"), 2},
                 {phrase("Hours on")},
                 {phrase("Starts"), 0},
                 moneyColumn(site, phrase("Cost"))}};
    const std::vector<ConverterTotals> converters = converterTotalsOf(result);
    std::vector<std::string> notes{phrase("Cost is the converter's own, without that of its input.")};
    for (size_t index = 0; index < converters.size(); ++index) {
        const Converter& converter = site.converters[index];
        const ConverterTotals& totals = converters[index];
        const bool hasCop = !totals.lossesKwh;
        table.rows.push_back(
            {converter.id,
             phrase("{} to {}", labelOf(carrierOf(site, converter.from)), labelOf(carrierOf(site, converter.to))),
             totals.inputKwh + totals.reverseInputKwh + totals.secondInputKwh,
             totals.outputKwh + totals.reverseOutputKwh, totals.byProductKwh, cellOf(totals.lossesKwh),
             totals.efficiency && !hasCop ? Cell(100 * *totals.efficiency) : Cell(),
             hasCop ? cellOf(totals.efficiency) : Cell(), totals.hours, 1.0 * totals.starts, totals.cost});
        if (totals.reverseOutputKwh > thresholds::noticeableKwh)
            notes.push_back(phrase("{} gives {} kWh of its output in reverse.", converter.id,
                                   quantityText(totals.reverseOutputKwh)));
        if (totals.secondInputKwh > thresholds::noticeableKwh)
            notes.push_back(
                phrase("{} takes {} kWh as a second input.", converter.id, quantityText(totals.secondInputKwh)));
    }
    table.note = join(notes, " ");
    return table.dropEmptyColumns();
}

Table cogenerationTable(const Result& result) {
    Table table{phrase("Combined heat and power"),
                {{phrase("Unit")},
                 {.title = phrase("Electricity (kWh)"), .decimals = 1, .showsZeros = true},
                 {.title = phrase("Heat (kWh)"), .decimals = 1, .showsZeros = true},
                 {phrase("Heat used (kWh)"), 1},
                 {phrase("Heat vented (kWh)"), 1},
                 {phrase("Fuel (kWh)"), 1},
                 {phrase("Total efficiency (%)"), 1}}};
    std::vector<Cogeneration> units = cogenerationOf(result);
    const Cogeneration joint = jointCogenerationOf(units);
    table.endsInTotal = units.size() > 1;
    if (table.endsInTotal)
        units.push_back(joint);
    for (const Cogeneration& unit : units) {
        const OptionalNumber efficiency = unit.totalEfficiency();
        table.rows.push_back({unit.id, unit.electricityKwh, unit.heatKwh, unit.usedHeatKwh(), unit.ventedKwh,
                              cellOf(unit.fuelKwh), efficiency ? Cell(100 * *efficiency) : Cell()});
    }
    table.note = phrase("What a bus vents is taken from recovered heat first. Heat that goes into a store counts as "
                        "used.");
    if (!joint.whatToEnter.empty())
        table.note += " " + phrase("For the total efficiency, {}.", joint.whatToEnter);
    return table.dropEmptyColumns();
}

} // namespace mgs
