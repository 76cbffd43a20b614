#include "core/programme/plant_of.h"

#include "core/programme/plant_draft.h"

#include <map>

namespace mgs {

namespace {

/// Finds the islands once for each set of closed lines that occurs.
void addIslandLayouts(PlantDraft& draft) {
    const Case& site = draft.site;
    std::map<std::vector<bool>, int> known;
    std::vector<bool> closed(site.lines.size());
    for (int step = 0; step < draft.steps; ++step) {
        for (size_t line = 0; line < closed.size(); ++line)
            closed[line] = site.lines[line].availability.at(step) > 0;
        const auto [layout, isNew] = known.try_emplace(closed, countOf(known));
        if (isNew)
            draft.plant.layouts.push_back(findIslands(site, step));
        draft.plant.layoutOfStep.push_back(layout->second);
    }
}

double largestConnectedGridKw(const Case& site, int step) {
    double kw = 0;
    for (const Grid& connection : site.grids)
        if (isConnected(site, connection, step))
            kw = std::max(kw, connection.maxImportKw);
    return kw;
}

/// The assets add what they count for afterwards.
void addReserveNeed(PlantDraft& draft) {
    const Case& site = draft.site;
    ReserveNeed& need = draft.plant.reserve;
    need.isHeadroom = site.reserve.rule == ReserveRule::Headroom;
    need.shortfallPrice = site.reserve.shortfallCostPerKwh.value_or(infinity);
    need.countedKw.resize(draft.steps);
    for (int step = 0; step < draft.steps; ++step) {
        const bool isHeld = holdsReserve(site, step);
        double neededKw = reserveAskedKw(site, step);
        double perLoadKw = isHeld ? site.reserve.shareOfLoad.at(step) : 0;
        // Under the capacity rule, the capacity must cover the demand too.
        if (isHeld && !need.isHeadroom) {
            neededKw += electricDemandKw(site, step);
            perLoadKw += 1;
        }
        need.neededKw.push_back(neededKw);
        need.perLoadKw.push_back(perLoadKw);
        const bool coversLoss = coversLargestLoss(site, step);
        need.coversUnits.push_back(coversLoss);
        need.largestGridKw.push_back(coversLoss ? largestConnectedGridKw(site, step) : 0);
    }
}

void addRenewablePort(PlantDraft& draft, int index) {
    const Renewable& source = draft.site.renewables[index];
    Plant& plant = draft.plant;
    std::vector<Terms>& terms = draft.addPort(Port::Role::Renewable, index, draft.buses(source.bus));
    for (int step = 0; step < draft.steps; ++step) {
        const double price = source.costPerKwh - draft.sharePrices(step).renewable;
        const double availableKw = source.availableKw(step);
        if (source.curtailable) {
            terms[step] = {.inKw = availableKw, .inPrice = price};
        } else {
            terms[step] = {.fixedKw = availableKw};
            plant.constantCost += availableKw * price * draft.hours;
        }
        if (!plant.reserve.isHeadroom)
            plant.reserve.countedKw[step] += availableKw;
    }
}

/// A shiftable load must take the same energy in each day. That rule is dropped, and each kWh by which the day falls
/// short pays the day's Lagrangian price. The load starts from what it wants, as far as its limit allows; it can take
/// less, for which the customer is paid, or more.
Terms priceShiftableLoad(PlantDraft& draft, int index, Span day, int step) {
    const FlexibleLoad& load = draft.site.flexibleLoads[index];
    const ShadowPrices* prices = draft.decoupling.prices;
    const double dayPrice = prices != nullptr ? prices->shifted[index][day.begin] : 0;
    const double value = draft.servedValue(step);
    const double wantedKw = load.powerKw.at(step);
    const double mostKw = load.maxKw.value_or(0);
    const double usualKw = std::min(wantedKw, mostKw);
    draft.plant.constantCost += (wantedKw - usualKw) * (load.pricePerKwh + dayPrice) * draft.hours;
    return {.fixedKw = -usualKw,
            .inKw = usualKw,
            .inPrice = load.pricePerKwh + value + dayPrice,
            .outKw = mostKw - usualKw,
            .outPrice = value + dayPrice};
}

Terms flexibleLoadTerms(PlantDraft& draft, int index, Span day, int step) {
    const Case& site = draft.site;
    const FlexibleLoad& load = site.flexibleLoads[index];
    const double wantedKw = load.powerKw.at(step);
    if (load.type == Flexibility::Bid && site.settings.marketPolicy == MarketPolicy::Aggregator) {
        // The customer decides, by the market's price.
        const bool buys = site.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh;
        return {.fixedKw = buys ? -wantedKw : 0};
    }
    if (load.type != Flexibility::Shiftable)
        return {.fixedKw = -wantedKw, .inKw = wantedKw, .inPrice = load.pricePerKwh + draft.servedValue(step)};
    if (draft.decoupling.followed != nullptr)
        return {.fixedKw = -draft.decoupling.followed->flexibleLoads[index].servedKw[step]};
    return priceShiftableLoad(draft, index, day, step);
}

void addFlexibleLoadPort(PlantDraft& draft, int index) {
    const int bus = draft.buses(draft.site.flexibleLoads[index].bus);
    std::vector<Terms>& terms = draft.addPort(Port::Role::Flexible, index, bus);
    for (const Span day : Calendar(draft.site.time).days())
        for (int step = day.begin; step < day.end; ++step) {
            terms[step] = flexibleLoadTerms(draft, index, day, step);
            draft.plant.constantCost += terms[step].fixedKw * draft.servedValue(step) * draft.hours;
        }
}

/// The whole load is taken, and earns its value as a constant. Shedding puts power back, and gives that value up.
void addLoadPort(PlantDraft& draft, int index) {
    const Load& load = draft.site.loads[index];
    std::vector<Terms>& terms = draft.addPort(Port::Role::Load, index, draft.buses(load.bus));
    for (int step = 0; step < draft.steps; ++step) {
        const double kw = load.powerKw.at(step);
        const double value = draft.servedValue(step);
        terms[step] = {.fixedKw = -kw,
                       .inKw = load.sheddable ? kw : 0,
                       .inPrice = load.shedCostPerKwh + value - draft.reliefRebate(step)};
        draft.plant.constantCost -= kw * value * draft.hours;
    }
}

/// Each island dumps at its first bus. Where a line may be at its limit, every bus must be able to.
void addSpillPorts(PlantDraft& draft, double costPerKwh) {
    const Plant& plant = draft.plant;
    for (int bus = 0; bus < countOf(draft.site.buses); ++bus) {
        const auto dumpsIn = [&](const Islands& islands) {
            return !plant.lines.empty() || islands.buses[islands.ofBus[bus]].front() == bus;
        };
        if (std::none_of(plant.layouts.begin(), plant.layouts.end(), dumpsIn))
            continue;
        std::vector<Terms>& terms = draft.addPort(Port::Role::Spill, bus, bus);
        for (int step = 0; step < draft.steps; ++step)
            terms[step] = {.outKw = dumpsIn(plant.islands(step)) ? infinity : 0, .outPrice = -costPerKwh};
    }
}

} // namespace

/// The order of the ports is their merit order among equal prices.
Plant plantOf(const Case& site, double gap, const Decoupling& decoupling) {
    PlantDraft draft(site, decoupling);
    addIslandLayouts(draft);
    addLimitedLines(draft);
    addReserveNeed(draft);
    addPlantUnits(draft, gap);
    for (int index = 0; index < countOf(site.renewables); ++index)
        addRenewablePort(draft, index);
    addGridPorts(draft);
    addPlantStores(draft);
    for (int index = 0; index < countOf(site.flexibleLoads); ++index)
        addFlexibleLoadPort(draft, index);
    for (int index = 0; index < countOf(site.loads); ++index)
        addLoadPort(draft, index);
    if (site.settings.spillCostPerKwh)
        addSpillPorts(draft, *site.settings.spillCostPerKwh);
    for (int step = 0; step < draft.steps; ++step)
        draft.plant.deliveryPrices.push_back(draft.deliveryPrice(step));
    findLinesAtRisk(draft);
    return std::move(draft.plant);
}

} // namespace mgs
