#include "core/programme/plant_of.h"

#include "core/formulation/scale.h"
#include "core/model/units.h"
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
        if (isConnected(site, connection, step) && carrierOf(site, connection.bus) == reserveCarrierOf(site))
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
    for (const Bus& bus : site.buses)
        need.poolOfBus.push_back(bus.carrier == reserveCarrierOf(site) ? 0 : ReserveNeed::noPool);
    for (const ReservePath& path : reservePathsOf(site))
        if (need.poolOfBus[path.behind] == ReserveNeed::noPool) {
            need.poolOfBus[path.behind] = need.poolCount();
            need.countedBehindKw.emplace_back(draft.steps);
        }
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
    const int bus = draft.buses(source.bus);
    std::vector<Terms>& terms = draft.addPort(Port::Role::Renewable, index, bus);
    for (int step = 0; step < draft.steps; ++step) {
        const double price = source.costPerKwh - (draft.isElectric(bus) ? draft.sharePrices(step).renewable : 0);
        const double availableKw = source.availableKw(step);
        if (source.curtailable) {
            terms[step] = {.inKw = availableKw, .inPrice = price};
        } else {
            terms[step] = {.fixedKw = availableKw};
            plant.constantCost += availableKw * price * draft.hours;
        }
        if (!plant.reserve.isHeadroom)
            draft.countAsReserve(bus, step, availableKw);
    }
}

/// The whole load is taken, and earns its value as a constant. Shedding puts power back, and gives that value up.
void addLoadPort(PlantDraft& draft, int index) {
    const Load& load = draft.site.loads[index];
    const int bus = draft.buses(load.bus);
    std::vector<Terms>& terms = draft.addPort(Port::Role::Load, index, bus);
    for (int step = 0; step < draft.steps; ++step) {
        const double kw = load.powerKw.at(step);
        const double value = draft.servedValue(bus, step);
        terms[step] = {.fixedKw = -kw,
                       .inKw = load.sheddable ? kw : 0,
                       .inPrice = load.shedCostPerKwh + value - draft.reliefRebate(step)};
        draft.plant.constantCost -= kw * value * draft.hours;
    }
}

/// Each island dumps at its first bus. Where a line may be at its limit, or prices differ, every bus must be able to.
void addSpillPorts(PlantDraft& draft) {
    const Plant& plant = draft.plant;
    const bool needsEveryBus = !plant.lines.empty() || !dumpsAlikeEverywhere(draft.site);
    for (int bus = 0; bus < countOf(draft.site.buses); ++bus) {
        const OptionalNumber costPerKwh = spillCostOf(draft.site, draft.site.buses[bus]);
        const auto dumpsIn = [&](const Islands& islands) {
            return needsEveryBus || islands.buses[islands.ofBus[bus]].front() == bus;
        };
        if (!costPerKwh || std::none_of(plant.layouts.begin(), plant.layouts.end(), dumpsIn))
            continue;
        std::vector<Terms>& terms = draft.addPort(Port::Role::Spill, bus, bus);
        for (int step = 0; step < draft.steps; ++step)
            terms[step] = {.outKw = dumpsIn(plant.islands(step)) ? infinity : 0, .outPrice = -*costPerKwh};
    }
}

/// Twice all that every source could give, as far as the rest of the site could ever use it.
double ampleKwOf(const Case& site) {
    const Scale scale(site);
    double kw = 0;
    for (const Generator& unit : unitsOf(site)) {
        const double mostKw = std::max(scale.mostKw(unit), scale.mostConvertedKw(unit.maxKw));
        kw += mostKw;
        for (const ByProduct& byProduct : unit.byProducts)
            kw += std::abs(byProduct.kwPerKw) * mostKw + std::abs(byProduct.kwWhileOn);
    }
    for (const Converter& converter : site.converters)
        kw += scale.mostConvertedKw(converter.reverseRatingKw());
    for (const Renewable& source : site.renewables)
        kw += source.maxKw;
    for (const Storage& store : site.storage)
        kw += scale.mostDischargeKw(store);
    for (const Grid& connection : site.grids)
        kw += connection.scheduledImportKw ? connection.maxImportKw : scale.mostImportKw(connection);
    return 2 * kw + 1;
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
        addFlexibleLoadPorts(draft, index);
    for (int index = 0; index < countOf(site.loads); ++index)
        addLoadPort(draft, index);
    addSpillPorts(draft);
    addConverterPorts(draft);
    if (draft.plant.isCoupled)
        draft.plant.ampleKw = ampleKwOf(site);
    for (int step = 0; step < draft.steps; ++step)
        draft.plant.deliveryPrices.push_back(draft.deliveryPrice(step));
    findLinesAtRisk(draft);
    return std::move(draft.plant);
}

} // namespace mgs
