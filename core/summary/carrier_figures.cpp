#include "core/summary/carrier_figures.h"

#include "core/base/text.h"
#include "core/model/units.h"
#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

double byProductKwhOf(const ByProduct& byProduct, const Values& kw, const Values& on, double stepHours) {
    return byProduct.kwAt(sumOf(kw), sumOf(on)) * stepHours;
}

ConverterTotals totalsOfConverter(const Result& result, int index) {
    const Case& site = result.inputs;
    const Converter& converter = site.converters[index];
    const ConverterSchedule& plan = result.schedule.converters[index];
    const double hours = site.time.stepHours();
    ConverterTotals totals{.kind = kindOf(site, converter),
                           .inputKwh = sumOf(plan.inputKw) * hours,
                           .outputKwh = sumOf(plan.kw) * hours,
                           .reverseOutputKwh = sumOf(plan.reverseKw) * hours,
                           .starts = result.accounts.converters[index].starts,
                           .cost = result.accounts.converters[index].cost};
    totals.reverseInputKwh = totals.reverseOutputKwh / converter.reverseEfficiency.value_or(1);
    const double givenKwh = totals.outputKwh + totals.reverseOutputKwh;
    const double takenKwh = totals.inputKwh + totals.reverseInputKwh;
    double auxiliaryKwh = 0;
    for (const ByProduct& byProduct : converter.byProducts) {
        const double kwh = byProductKwhOf(byProduct, plan.kw, plan.on, hours);
        if (!byProduct.isInput()) {
            totals.byProductKwh += kwh;
            continue;
        }
        totals.secondInputKwh -= kwh;
        if (energyFormOf(site, byProduct.bus) == energyFormOf(site, converter.from))
            auxiliaryKwh -= kwh;
    }
    if (takenKwh > thresholds::noticeableKwh)
        totals.efficiency = givenKwh / (takenKwh + auxiliaryKwh);
    const bool movesHeat = converter.efficiency.peak() > 1 || carrierOf(site, converter.to) == Carrier::Cooling;
    if (!movesHeat)
        totals.lossesKwh = takenKwh + totals.secondInputKwh - givenKwh - totals.byProductKwh;
    for (int step = 0; step < result.schedule.steps; ++step)
        totals.hours += plan.isOn(step) || plan.reverseKw[step] > thresholds::noticeableKw ? hours : 0;
    return totals;
}

bool cogenerates(const Case& site, const Generator& unit) {
    std::set<Carrier> forms;
    for (const std::string& bus : outputBusesOf(unit))
        forms.insert(energyFormOf(site, bus));
    return forms.contains(Carrier::Ac) && forms.contains(Carrier::Heat);
}

/// A generator's is its named fuel, or else the gas or hydrogen that it draws as a second input.
void enterFuelOfGenerator(const Result& result, int index, Cogeneration& totals) {
    const Case& site = result.inputs;
    const Generator& unit = site.generators[index];
    const GeneratorSchedule& plan = result.schedule.generators[index];
    if (const int fuel = fuelIndexOf(site, unit); fuel >= 0 && !unit.fuelCurve.empty()) {
        if (const OptionalNumber kwhPerUnit = site.fuels[fuel].kwhPerUnit)
            totals.fuelKwh = result.accounts.generators[index].fuelUsed * *kwhPerUnit;
        else
            totals.whatToEnter = phrase("enter the heating value (kwh_per_unit) of fuel {}", site.fuels[fuel].id);
        return;
    }
    for (const ByProduct& byProduct : unit.byProducts)
        if (const Carrier carrier = carrierOf(site, byProduct.bus);
            byProduct.isInput() && (carrier == Carrier::Gas || carrier == Carrier::Hydrogen))
            totals.fuelKwh =
                totals.fuelKwh.value_or(0) - byProductKwhOf(byProduct, plan.kw, plan.on, site.time.stepHours());
    if (!totals.fuelKwh)
        totals.whatToEnter = phrase("give each engine a fuel curve, and its fuel a heating value (kwh_per_unit)");
}

/// Whether it makes heat alone, from a fuel that is not renewable.
bool isFuelledBoiler(const Case& site, const Generator& unit) {
    return unit.isEquipment() && carrierOf(site, unit.bus) == Carrier::Heat && !cogenerates(site, unit) &&
           renewablePart(unit) < 1;
}
bool isFuelledBoiler(const Case& site, const Converter& converter) {
    return carrierOf(site, converter.from) == Carrier::Gas && carrierOf(site, converter.to) == Carrier::Heat &&
           !cogenerates(site, asUnit(converter));
}

double heatNotFromBoilersKwh(const Result& result) {
    const Case& site = result.inputs;
    double kwh = result.accounts.of(Carrier::Heat).servedKwh;
    for (size_t index = 0; index < site.generators.size(); ++index)
        kwh -= isFuelledBoiler(site, site.generators[index]) ? result.accounts.generators[index].energyKwh : 0;
    for (size_t index = 0; index < site.converters.size(); ++index)
        kwh -= isFuelledBoiler(site, site.converters[index]) ? result.accounts.converters[index].energyKwh : 0;
    for (size_t index = 0; index < site.grids.size(); ++index)
        if (carrierOf(site, site.grids[index].bus) == Carrier::Heat)
            kwh -= sumOf(result.schedule.grids[index].importKw) * site.time.stepHours();
    for (size_t index = 0; index < site.storage.size(); ++index) {
        const StorageSchedule& plan = result.schedule.storage[index];
        if (carrierOf(site, site.storage[index].bus) == Carrier::Heat)
            kwh -= std::max(0.0, initialKwhOf(site, site.storage[index], plan) - plan.energyKwh.back());
    }
    return kwh;
}

/// What the inverters of one DC bus draw from it in each step, and the most that they could.
struct InverterDraw {
    Values kw, mostKw;
};

InverterDraw inverterDrawAt(const Result& result, const std::string& bus) {
    const Case& site = result.inputs;
    InverterDraw draw{Values(result.schedule.steps), Values(result.schedule.steps)};
    for (size_t index = 0; index < site.converters.size(); ++index) {
        const Converter& converter = site.converters[index];
        const ConverterSchedule& plan = result.schedule.converters[index];
        const double reverseEfficiency = converter.reverseEfficiency.value_or(1);
        if (kindOf(site, converter) != ConverterKind::Inverter)
            continue;
        for (int step = 0; step < result.schedule.steps; ++step) {
            if (converter.from == bus && converter.availableKw(step) > 0) {
                draw.kw[step] += plan.inputKw[step];
                draw.mostKw[step] += converter.availableKw(step) / converter.efficiency.at(step) + converter.noLoadKw;
            } else if (converter.to == bus) {
                draw.kw[step] += plan.reverseKw[step] / reverseEfficiency;
                draw.mostKw[step] += converter.availableReverseKw(step) / reverseEfficiency;
            }
        }
    }
    return draw;
}

/// beyond = renewable power available − all that loads and converters take from the bus
/// Stores catch the first part of that, and the rest is clipped as far as it is curtailed.
void addClippingAt(const Result& result, const std::vector<FlowSeries>& ofBus, const InverterDraw& draw,
                   InverterClipping& clipping) {
    const int steps = result.schedule.steps;
    const double hours = result.inputs.time.stepHours();
    std::vector<FlowSeries> renewable = ofBus;
    std::erase_if(renewable, [](const FlowSeries& flow) { return flow.section != "renewables"; });
    const Values availableKw = totalFlowKw(renewable, {FlowRole::Generated, FlowRole::Curtailed}, steps);
    const Values curtailedKw = totalFlowKw(renewable, {FlowRole::Curtailed}, steps);
    const Values takenKw = totalFlowKw(ofBus, {FlowRole::Served, FlowRole::Drawn, FlowRole::Exported}, steps);
    const Values chargedKw = totalFlowKw(ofBus, {FlowRole::Charged}, steps);
    for (int step = 0; step < steps; ++step) {
        const bool isAtRating = draw.mostKw[step] > 0 && draw.kw[step] >= draw.mostKw[step] - thresholds::noticeableKw;
        const double beyondKw = isAtRating ? std::max(0.0, availableKw[step] - takenKw[step]) : 0;
        const double caughtKw = std::min(beyondKw, chargedKw[step]);
        const double clippedKw = std::min(beyondKw - caughtKw, curtailedKw[step]);
        clipping.caughtKwh += caughtKw * hours;
        clipping.clippedKwh += clippedKw * hours;
        clipping.otherCurtailedKwh += (curtailedKw[step] - clippedKw) * hours;
    }
}

} // namespace

std::vector<FlowSeries> flowsOfCarrier(const Result& result, Carrier carrier) {
    std::vector<FlowSeries> flows = flowSeriesOf(result.inputs, result.schedule);
    std::erase_if(flows, [&](const FlowSeries& flow) { return flow.carrier != carrier; });
    return flows;
}

std::vector<FlowSeries> electricFlowsOf(const Result& result) {
    std::vector<FlowSeries> flows = flowSeriesOf(result.inputs, result.schedule);
    std::erase_if(flows, [](const FlowSeries& flow) { return !isElectric(flow.carrier); });
    return flows;
}

std::vector<ConverterTotals> converterTotalsOf(const Result& result) {
    std::vector<ConverterTotals> totals;
    totals.reserve(result.inputs.converters.size());
    for (int index = 0; index < countOf(result.inputs.converters); ++index)
        totals.push_back(totalsOfConverter(result, index));
    return totals;
}

OptionalNumber jointEfficiencyOf(const std::vector<ConverterTotals>& converters, ConverterKind kind) {
    double givenKwh = 0;
    double takenKwh = 0;
    for (const ConverterTotals& totals : converters)
        if (totals.kind == kind && totals.efficiency) {
            const double kwh = totals.outputKwh + totals.reverseOutputKwh;
            givenKwh += kwh;
            takenKwh += kwh > 0 ? kwh / *totals.efficiency : totals.inputKwh;
        }
    return givenKwh > 0 ? OptionalNumber(givenKwh / takenKwh) : std::nullopt;
}

std::vector<Cogeneration> cogenerationOf(const Result& result) {
    const Case& site = result.inputs;
    const double hours = site.time.stepHours();
    std::vector<Cogeneration> found;
    std::map<std::pair<std::string, int>, size_t> positions; // By section and asset.
    const std::vector<Generator> units = unitsOf(site);
    for (int unit = 0; unit < countOf(units); ++unit) {
        if (!cogenerates(site, units[unit]))
            continue;
        const int converter = unit - countOf(site.generators);
        positions[{converter < 0 ? "generators" : "converters", converter < 0 ? unit : converter}] = found.size();
        Cogeneration& totals = found.emplace_back(Cogeneration{units[unit].id});
        if (converter < 0)
            enterFuelOfGenerator(result, unit, totals);
        else
            totals.fuelKwh = sumOf(result.schedule.converters[converter].inputKw) * hours;
    }
    if (found.empty())
        return found;

    std::vector<FlowSeries> flows = flowSeriesOf(site, result.schedule);
    std::erase_if(flows, [&](const FlowSeries& flow) {
        return directionOf(flow.role) <= 0 || !positions.contains({flow.section, flow.asset});
    });
    std::map<std::string, Values> givenKwByBus;
    for (const FlowSeries& flow : flows) {
        Values& givenKw = givenKwByBus.try_emplace(flow.bus, flow.kw.size()).first->second;
        std::transform(givenKw.begin(), givenKw.end(), flow.kw.begin(), givenKw.begin(), std::plus<>());
    }
    for (const FlowSeries& flow : flows) {
        Cogeneration& totals = found[positions.at({flow.section, flow.asset})];
        totals.electricityKwh += isElectric(flow.carrier) ? sumOf(flow.kw) * hours : 0;
        if (flow.carrier != Carrier::Heat)
            continue;
        totals.heatKwh += sumOf(flow.kw) * hours;
        const Values& givenKw = givenKwByBus.at(flow.bus);
        const Values& ventedKw = result.schedule.buses[indexOfId(site.buses, flow.bus)].spillKw;
        for (size_t step = 0; step < givenKw.size(); ++step)
            if (givenKw[step] > 0)
                totals.ventedKwh += flow.kw[step] * std::min(1.0, ventedKw[step] / givenKw[step]) * hours;
    }
    return found;
}

Cogeneration jointCogenerationOf(const std::vector<Cogeneration>& units) {
    Cogeneration joint{.id = phrase("Total"), .fuelKwh = 0};
    for (const Cogeneration& unit : units) {
        joint.electricityKwh += unit.electricityKwh;
        joint.heatKwh += unit.heatKwh;
        joint.ventedKwh += unit.ventedKwh;
        if (joint.fuelKwh && unit.fuelKwh) {
            *joint.fuelKwh += *unit.fuelKwh;
        } else if (joint.fuelKwh && unit.electricityKwh + unit.heatKwh > 0) {
            joint.fuelKwh.reset();
            joint.whatToEnter = unit.whatToEnter;
        }
    }
    return joint;
}

/// Of the boilers whose fuel is known, the largest is taken: a generator at its full output, and a converter at its
/// mean efficiency.
std::optional<BoilerFuelSaved> boilerFuelSavedOf(const Result& result) {
    const Case& site = result.inputs;
    const double heatKwh = heatNotFromBoilersKwh(result);
    if (heatKwh <= thresholds::noticeableKwh)
        return std::nullopt;
    BoilerFuelSaved saved{heatKwh, heatKwh / (assumedBoilerEfficiency * heatingOilKwhPerLitre), "L",
                          phrase("heating oil")};
    double largestKw = 0;
    for (const Generator& unit : site.generators) {
        const int fuel = fuelIndexOf(site, unit);
        if (!isFuelledBoiler(site, unit) || fuel < 0 || unit.fuelCurve.empty() || unit.maxKw <= largestKw)
            continue;
        largestKw = unit.maxKw;
        saved = {heatKwh, heatKwh * fuelRatesOf(unit).at(unit.maxKw) / unit.maxKw, site.fuels[fuel].unit,
                 site.fuels[fuel].id, unit.id};
    }
    for (const Converter& converter : site.converters) {
        if (!isFuelledBoiler(site, converter) || converter.maxKw <= largestKw)
            continue;
        largestKw = converter.maxKw;
        const double efficiency = sumOf(converter.efficiency.expand(site.time.steps)) / site.time.steps;
        saved = {heatKwh, heatKwh / efficiency, "kWh", energyNounOf(Carrier::Gas), converter.id};
    }
    return saved;
}

std::optional<InverterClipping> inverterClippingOf(const Result& result) {
    std::optional<InverterClipping> clipping;
    for (const Bus& bus : result.inputs.buses) {
        const auto standsThere = [&](const Renewable& source) { return source.bus == bus.id; };
        const std::vector<Renewable>& sources = result.inputs.renewables;
        if (bus.carrier != Carrier::Dc || std::none_of(sources.begin(), sources.end(), standsThere))
            continue;
        const InverterDraw draw = inverterDrawAt(result, bus.id);
        if (maxOf(draw.mostKw) <= 0)
            continue;
        std::vector<FlowSeries> flows = flowsOfCarrier(result, Carrier::Dc);
        std::erase_if(flows, [&](const FlowSeries& flow) { return flow.bus != bus.id; });
        addClippingAt(result, flows, draw, clipping ? *clipping : clipping.emplace());
    }
    return clipping;
}

} // namespace mgs
