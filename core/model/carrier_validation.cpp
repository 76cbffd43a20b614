#include "core/model/carrier_validation.h"

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/presets/fuel_inputs.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// No heat pump or chiller reaches this, so a higher figure is probably a percentage.
constexpr double highestLikelyCop = 20;
/// A condensing boiler passes 1 on the lower heating value, but not this.
constexpr double highestBoilerEfficiency = 1.2;
constexpr double loopGainNoise = 1e-9;

void checkEfficiency(const Case& site, const char* field, double efficiency, const std::string& to, bool burnsFuel,
                     const Findings& at) {
    const Carrier carrier = carrierOf(site, to);
    const bool movesHeat = carrier == Carrier::Heat || carrier == Carrier::Cooling;
    if (efficiency > highestLikelyCop)
        at.error(field, phrase("{} is more than any machine gives. For a percentage, write {}.",
                               formatNumber(efficiency), formatNumber(efficiency / 100)));
    else if (!movesHeat && efficiency > 1)
        at.error(field, phrase("{} is above 1, which creates energy. Give output over input, such as 0.95.",
                               formatNumber(efficiency)));
    else if (burnsFuel && carrier == Carrier::Heat && efficiency > highestBoilerEfficiency)
        at.warn(field, phrase("{} is more than a boiler gives. Unless this is a gas heat pump, give about 0.9.",
                              formatNumber(efficiency)));
}

/// What comes out at full load, with the by-products. Nothing if there is a second input, as a heat pump has.
OptionalNumber wholeOutputKw(double maxKw, const std::vector<ByProduct>& byProducts) {
    double kw = maxKw;
    for (const ByProduct& byProduct : byProducts) {
        if (byProduct.isInput())
            return std::nullopt;
        kw += byProduct.kwAt(maxKw, 1);
    }
    return kw;
}

void checkOutputAgainstFuel(const char* field, OptionalNumber outputKw, double fuelKw, const Findings& at) {
    if (outputKw && fuelKw > 0 && *outputKw > highestBoilerEfficiency * fuelKw)
        at.warn(field, phrase("at full load it gives {} kW in all from {} kW of fuel, which creates energy. Check what "
                              "it burns, and that each by-product is in kW for each kW of output.",
                              formatFixed(*outputKw, 1), formatFixed(fuelKw, 1)));
}

/// What a generator burns at full load, on the lower heating value. It is 0 where that is not known.
double fullFuelKw(const Case& site, const Generator& unit) {
    const int fuel = fuelIndexOf(site, unit);
    const Value kwhPerUnit = fuel < 0 ? Value() : datasheet::likelyKwhPerUnit(site.fuels[fuel]);
    const auto* known = std::get_if<double>(&kwhPerUnit);
    return known == nullptr ? 0 : *known * fuelRatesOf(unit).at(unit.maxKw);
}

bool canBeFilled(const Case& site, const std::string& bus) {
    bool found = false;
    for (const Generator& unit : unitsOf(site)) {
        found |= unit.maxKw > 0 && unit.bus == bus;
        for (const ByProduct& byProduct : unit.byProducts)
            found |= unit.maxKw > 0 && byProduct.bus == bus && !byProduct.isInput();
    }
    for (const Converter& converter : site.converters)
        found |= converter.from == bus && converter.reverseRatingKw() > 0;
    for (const Renewable& source : site.renewables)
        found |= source.bus == bus && source.maxKw > 0;
    for (const Grid& connection : site.grids)
        found |= connection.bus == bus && connection.maxImportKw > 0;
    return found;
}

/// Whether anything can take energy from this bus, or from another of its island.
bool hasOutlet(const Case& site, const std::string& id) {
    const BusIndex buses(site);
    const Islands islands = findIslands(site, std::nullopt);
    const auto isThere = [&](const std::string& bus) { return islands.ofBus[buses(bus)] == islands.ofBus[buses(id)]; };
    bool found = false;
    for (const Bus& bus : site.buses)
        found |= isThere(bus.id) && spillCostOf(site, bus);
    for (const Load& load : site.loads)
        found |= isThere(load.bus);
    for (const FlexibleLoad& load : site.flexibleLoads)
        found |= isThere(load.bus);
    for (const Grid& connection : site.grids)
        found |= isThere(connection.bus) && connection.maxExportKw > 0;
    for (const Converter& converter : site.converters)
        found |= isThere(converter.from) || (isThere(converter.to) && converter.reverseEfficiency);
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            found |= isThere(byProduct.bus) && byProduct.isInput();
    return found;
}

double lowestDemandAtKw(const Case& site, const std::string& bus) {
    Values kw(site.time.steps);
    for (const Load& load : site.loads)
        for (int step = 0; load.bus == bus && step < site.time.steps; ++step)
            kw[step] += load.powerKw.at(step);
    return minOf(kw);
}

/// A way for energy to pass from one island to another, with what arrives for each kW that leaves.
struct Passage {
    int converter;
    int from, to;
    double gain;
};

/// A converter with a second input is left out, since it may rightly give more than its first input.
std::vector<Passage> passagesIn(const Case& site, const Islands& islands, int step) {
    const BusIndex buses(site);
    const auto islandOf = [&](const std::string& bus) { return islands.ofBus[buses(bus)]; };
    std::vector<Passage> passages;
    for (int index = 0; index < countOf(site.converters); ++index) {
        const Converter& converter = site.converters[index];
        const int from = islandOf(converter.from);
        if (converter.reverseEfficiency)
            passages.push_back({index, islandOf(converter.to), from, *converter.reverseEfficiency});
        const auto& byProducts = converter.byProducts;
        if (std::any_of(byProducts.begin(), byProducts.end(), [](const ByProduct& each) { return each.isInput(); }))
            continue;
        const double efficiency = converter.efficiency.at(step);
        passages.push_back({index, from, islandOf(converter.to), efficiency});
        for (const ByProduct& byProduct : byProducts)
            passages.push_back({index, from, islandOf(byProduct.bus), efficiency * byProduct.kwPerKw});
    }
    return passages;
}

/// Bellman and Ford's search, with products for sums. Every island starts with one kW, and takes whatever more a
/// passage could bring it. If that still goes on after as many rounds as there are islands, it goes round a loop.
std::vector<Passage> loopThatGains(const std::vector<Passage>& passages, int islands) {
    Values mostKw(islands, 1);
    std::vector<const Passage*> cameBy(islands);
    int raised = -1;
    for (int round = 0; round < islands; ++round) {
        raised = -1;
        for (const Passage& passage : passages)
            if (const double kw = mostKw[passage.from] * passage.gain; kw > mostKw[passage.to] * (1 + loopGainNoise)) {
                mostKw[raised = passage.to] = kw;
                cameBy[passage.to] = &passage;
            }
        if (raised < 0)
            return {};
    }
    for (int back = 0; back < islands; ++back)
        raised = cameBy[raised]->from;
    std::vector<Passage> loop{*cameBy[raised]};
    while (loop.front().from != raised)
        loop.insert(loop.begin(), *cameBy[loop.front().from]);
    return loop;
}

void checkLoops(const Case& site, Issues& issues) {
    const Islands islands = findIslands(site, std::nullopt);
    const auto varies = [](const Converter& converter) { return !converter.efficiency.isConstant(); };
    const int steps = std::any_of(site.converters.begin(), site.converters.end(), varies) ? site.time.steps : 1;
    for (int step = 0; step < steps; ++step) {
        const std::vector<Passage> loop = loopThatGains(passagesIn(site, islands, step), countOf(islands.buses));
        if (loop.empty())
            continue;
        double gain = 1;
        std::vector<std::string> names;
        for (const Passage& passage : loop) {
            gain *= passage.gain;
            if (!contains(names, site.converters[passage.converter].id))
                names.push_back(site.converters[passage.converter].id);
        }
        return Findings(site, issues, "converters", loop.front().converter)
            .error("efficiency",
                   phrase("each kWh that goes round through {} comes back as {} kWh, so the loop makes energy from "
                          "nothing. Lower an efficiency, or give each temperature of heat a bus of its own.",
                          excerpt(join(names)), formatFixed(gain, 2)),
                   steps > 1 ? std::optional(step) : std::nullopt);
    }
}

} // namespace

void checkConverter(const Case& site, const Converter& converter, const Findings& at) {
    if (converter.from == converter.to)
        return at.error("to",
                        phrase("it draws on bus {} too. Choose another bus for one side.", excerpt(converter.to)));
    checkEfficiency(site, "efficiency", converter.efficiency.peak(), converter.to,
                    kindOf(site, converter) == ConverterKind::Boiler, at);
    if (converter.reverseEfficiency)
        checkEfficiency(site, "reverse_efficiency", *converter.reverseEfficiency, converter.from, false, at);
    const bool burnsFuel = contains(std::array{Carrier::Gas, Carrier::Hydrogen}, carrierOf(site, converter.from));
    if (burnsFuel && !converter.byProducts.empty())
        checkOutputAgainstFuel("by_products", wholeOutputKw(converter.maxKw, converter.byProducts),
                               converter.noLoadKw + converter.maxKw / converter.efficiency.peak(), at);
    if (!hasOutlet(site, converter.to))
        at.warn("to", phrase("nothing on bus {} uses its output. Add a load there, or a converter that draws on it.",
                             excerpt(converter.to)));
}

void checkByProducts(const Case& site, const Generator& unit, const Findings& at) {
    if (!unit.isEquipment() && !unit.byProducts.empty())
        return at.error("by_products", phrase("a block of load shedding has none. Remove them."));
    if (!unit.byProducts.empty() || carrierOf(site, unit.bus) == Carrier::Heat)
        checkOutputAgainstFuel(unit.byProducts.empty() ? "fuel_curve" : "by_products",
                               wholeOutputKw(unit.maxKw, unit.byProducts), fullFuelKw(site, unit), at);
    for (const ByProduct& byProduct : unit.byProducts) {
        const Bus& bus = site.buses[indexOfId(site.buses, byProduct.bus)];
        const double fullKw = byProduct.kwAt(unit.maxKw, 1);
        if (byProduct.bus == unit.bus)
            at.error("by_products",
                     phrase("{} is the bus of its own output. Choose another, such as a heat bus.", excerpt(bus.id)));
        else if (fullKw > 0 && !hasOutlet(site, bus.id))
            at.error("by_products",
                     phrase("what it puts into bus {} has nowhere to go, so it could never run. Add a load there, or "
                            "give that bus a spill_cost_per_kwh of 0, so that it can vent.",
                            excerpt(bus.id)));
        else if (!isElectric(bus.carrier) && !spillCostOf(site, bus) && fullKw > lowestDemandAtKw(site, bus.id))
            at.warn("by_products",
                    phrase("bus {} cannot vent, so this runs only as far as its by-product is used. If it has a "
                           "radiator or a vent, give that bus a spill_cost_per_kwh of 0.",
                           excerpt(bus.id)));
    }
}

void checkCarriers(const Case& site, Issues& issues) {
    for (int index = 0; index < countOf(site.lines); ++index) {
        const Line& line = site.lines[index];
        const bool isFromAc = carrierOf(site, line.from) == Carrier::Ac;
        const std::string& bus = isFromAc ? line.to : line.from;
        if (const Carrier carrier = carrierOf(site, bus); carrier != Carrier::Ac)
            Findings(site, issues, "lines", index)
                .error(
                    isFromAc ? "to" : "from",
                    phrase("the carrier of bus {} is {}, but lines join AC buses only. Put a converter in its place.",
                           excerpt(bus), keyOf(carrier)));
    }
    for (int index = 0; index < countOf(site.storage); ++index)
        if (const Storage& store = site.storage[index];
            store.cyclic && store.capacityKwh > 0 && !isElectric(site, store.bus) && !canBeFilled(site, store.bus))
            Findings(site, issues, "storage", index)
                .warn("cyclic", phrase("nothing can refill it, so what it holds for an outage must be bought, and is "
                                       "in no cost here. Add a supply to bus {}, with a least size if it is sized.",
                                       excerpt(store.bus)));
    // An efficiency that is wrong by itself has been reported already.
    if (!site.converters.empty() && !hasErrors(issues))
        checkLoops(site, issues);
}

} // namespace mgs
