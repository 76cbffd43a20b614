#include "core/summary/figures_json.h"

#include "core/summary/carrier_figures.h"
#include "core/summary/flexible_figures.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/trade_units.h"

namespace mgs {
namespace {

Json textOrNullJson(const std::string& text) {
    return text.empty() ? Json() : Json(text);
}

void addCarrierTotals(const Result& result, Json& json) {
    const Case& site = result.inputs;
    const CarrierTotals byCarrier = carrierTotalsOf(site, result.schedule);
    for (const Carrier carrier : carriersOf(site)) {
        if (isElectric(carrier))
            continue;
        const FlowTotals& totals = byCarrier[static_cast<size_t>(carrier)];
        const CarrierAccount& account = result.accounts.of(carrier);
        const std::optional<TradeUnit> unit = tradeUnitOf(site, carrier);
        Json& figures = json["carriers"][keyOf(carrier)];
        for (const auto& [name, kwh] : {std::pair<std::string, double>{"served_", account.servedKwh},
                                        {"unserved_", account.unservedKwh},
                                        {"spilled_", account.spilledKwh},
                                        {"made_", totals.kwh(FlowRole::Generated) + totals.kwh(FlowRole::Converted)},
                                        {"recovered_", totals.kwh(FlowRole::Recovered)},
                                        {"bought_", totals.kwh(FlowRole::Imported)},
                                        {"sold_", totals.kwh(FlowRole::Exported)},
                                        {"drawn_", totals.kwh(FlowRole::Drawn)}}) {
            figures[name + "kwh"] = kwh;
            if (unit)
                figures[name + unit->key] = kwh / unit->kwhPerUnit;
        }
    }
}

void addConverterTotals(const Result& result, Json& json) {
    const std::vector<ConverterTotals> converters = converterTotalsOf(result);
    for (size_t index = 0; index < converters.size(); ++index) {
        const ConverterTotals& totals = converters[index];
        json["totals"]["converters"][result.inputs.converters[index].id] = {
            {"input_kwh", totals.inputKwh},
            {"energy_kwh", totals.outputKwh},
            {"reverse_input_kwh", totals.reverseInputKwh},
            {"reverse_kwh", totals.reverseOutputKwh},
            {"second_input_kwh", totals.secondInputKwh},
            {"by_product_kwh", totals.byProductKwh},
            {"losses_kwh", jsonNumber(totals.lossesKwh)},
            {"efficiency", jsonNumber(totals.efficiency)},
            {"hours_on", totals.hours},
            {"starts", totals.starts},
            {"cost", totals.cost}};
    }
    if (const OptionalNumber cop = jointEfficiencyOf(converters, ConverterKind::HeatPump))
        json["carriers"]["heat"]["seasonal_cop"] = *cop;
    if (const OptionalNumber cop = jointEfficiencyOf(converters, ConverterKind::Chiller))
        json["carriers"]["cooling"]["seasonal_cop"] = *cop;
    if (const std::optional<InverterClipping> clipping = inverterClippingOf(result))
        json["clipping"] = {{"clipped_kwh", clipping->clippedKwh},
                            {"caught_kwh", clipping->caughtKwh},
                            {"other_curtailed_kwh", clipping->otherCurtailedKwh}};
}

void addHeatFigures(const Result& result, Json& json) {
    const std::vector<Cogeneration> units = cogenerationOf(result);
    for (const Cogeneration& unit : units)
        json["totals"]["chp"][unit.id] = {
            {"electricity_kwh", unit.electricityKwh}, {"heat_kwh", unit.heatKwh},
            {"heat_used_kwh", unit.usedHeatKwh()},    {"heat_vented_kwh", unit.ventedKwh},
            {"fuel_kwh", jsonNumber(unit.fuelKwh)},   {"total_efficiency", jsonNumber(unit.totalEfficiency())}};
    if (!units.empty())
        json["carriers"]["heat"]["chp_total_efficiency"] = jsonNumber(jointCogenerationOf(units).totalEfficiency());
    if (const std::optional<BoilerFuelSaved> saved = boilerFuelSavedOf(result))
        json["carriers"]["heat"]["fuel_saved"] = {
            {"heat_kwh", saved->heatKwh}, {"amount", saved->amount},
            {"unit", saved->unit},        {"gallons", jsonNumber(gallonsOf(result.inputs, saved->amount, saved->unit))},
            {"fuel", saved->fuel},        {"boiler", textOrNullJson(saved->boiler)}};
}

void addFlexibleTotals(const Result& result, Json& json) {
    const Case& site = result.inputs;
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
        const FlexibleSchedule& plan = result.schedule.flexibleLoads[index];
        json["totals"]["flexible_loads"][site.flexibleLoads[index].id] = {
            {"served_kwh", sumOf(plan.servedKw) * site.time.stepHours()},
            {"missed_kwh", sumOf(plan.unservedKw) * site.time.stepHours()},
            {"peak_kw", maxOf(plan.servedKw)}};
    }
    for (const FleetTotals& fleet : fleetTotalsOf(result))
        json["totals"]["flexible_loads"][site.flexibleLoads[fleet.load].id].update(
            {{"needed_kwh", fleet.neededKwh},
             {"sessions", jsonNumber(fleet.sessions)},
             {"missed_sessions", jsonNumber(fleet.missedSessions)},
             {"peak_from_arrival_kw", fleet.peakFromArrivalKw}});
    if (const ChargingSaving saving = chargingSavingOf(result); saving.onBill || !saving.whyNot.empty())
        json["charging_bill_saving"] = jsonNumber(saving.onBill);
}

} // namespace

void addSummaryFigures(const Result& result, Json& json) {
    if (!isPlainAc(result.inputs)) {
        addCarrierTotals(result, json);
        addConverterTotals(result, json);
        addHeatFigures(result, json);
    }
    addFlexibleTotals(result, json);
    for (int fuel = 0; fuel < countOf(result.inputs.fuels); ++fuel)
        for (const FuelDelivery& delivery : deliveriesOf(result, fuel))
            json["fuels"][result.inputs.fuels[fuel].id]["deliveries"].push_back(
                {{"step", delivery.step + 1}, {"level_before", delivery.levelBefore}, {"amount", delivery.amount}});
}

} // namespace mgs
