// Flexible loads as ports. One that moves energy in time ties steps together, so it is priced or followed.
#include "core/programme/plant_draft.h"

namespace mgs {

namespace {

/// A shiftable load must take the same energy in each day. That rule is dropped, and each kWh by which the day falls
/// short pays the day's Lagrangian price. The load starts from what it wants, as far as its limit allows; it can take
/// less, for which the customer is paid, or more.
Terms priceShiftableLoad(PlantDraft& draft, int index, Span day, int step) {
    const FlexibleLoad& load = draft.site.flexibleLoads[index];
    const ShadowPrices* prices = draft.decoupling.prices;
    const double dayPrice = prices != nullptr ? prices->shifted[index][day.begin] : 0;
    const double value = draft.servedValue(draft.buses(load.bus), step);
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
    if (load.type == Flexibility::Bid && isResold(site, load.bus)) {
        // The customer decides, by the market's price.
        const bool buys = site.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh;
        return {.fixedKw = buys ? -wantedKw : 0};
    }
    if (load.type != Flexibility::Shiftable)
        return {.fixedKw = -wantedKw,
                .inKw = wantedKw,
                .inPrice = load.pricePerKwh + draft.servedValue(draft.buses(load.bus), step)};
    return priceShiftableLoad(draft, index, day, step);
}

void addDailyLoadPort(PlantDraft& draft, int index, int bus) {
    std::vector<Terms>& terms = draft.addPort(Port::Role::Flexible, index, bus);
    for (const Span day : Calendar(draft.site.time).days())
        for (int step = day.begin; step < day.end; ++step) {
            terms[step] = flexibleLoadTerms(draft, index, day, step);
            draft.plant.constantCost += terms[step].fixedKw * draft.servedValue(bus, step) * draft.hours;
        }
}

void addFollowedLoadPort(PlantDraft& draft, int index, int bus) {
    std::vector<Terms>& terms = draft.addPort(Port::Role::Flexible, index, bus);
    for (int step = 0; step < draft.steps; ++step) {
        terms[step] = {.fixedKw = -draft.decoupling.followed->flexibleLoads[index].servedKw[step]};
        draft.plant.constantCost += terms[step].fixedKw * draft.servedValue(bus, step) * draft.hours;
    }
}

/// As with a priced store, the buffer's equation is dropped. With λ(t) the worth of a kWh in it, the load buys at λ,
/// and its demand costs λ or is missed, whichever is less. Each level then lies at the cheaper of its limits.
void addPricedBufferPort(PlantDraft& draft, int index, int bus) {
    const FlexibleLoad& load = draft.site.flexibleLoads[index];
    const ShadowPrices* prices = draft.decoupling.prices;
    const Values worth = prices != nullptr ? prices->buffer[index] : Values(draft.steps);
    const double fullKwh = load.storageKwh.value_or(0);
    const double initialKwh = FlexibleLoad::initialFill * fullKwh;
    std::vector<Terms>& terms = draft.addPort(Port::Role::Flexible, index, bus);
    double& constantCost = draft.plant.constantCost;
    constantCost -= worth.front() * initialKwh;
    for (int step = 0; step < draft.steps; ++step) {
        terms[step] = {.outKw = load.maxKw.value_or(0), .outPrice = worth[step] + draft.servedValue(bus, step)};
        constantCost += load.powerKw.at(step) * draft.hours * std::min(worth[step], load.shedCostPerKwh);
        const bool isLast = step + 1 == draft.steps;
        const double holdingPrice = worth[step] - (isLast ? 0 : worth[step + 1]);
        constantCost += holdingPrice * (holdingPrice < 0 ? fullKwh : isLast ? initialKwh : 0);
    }
}

/// Each session's need is dropped. It buys at its own price, and its need costs that or is missed, whichever is less.
/// Sessions that share a step have a port each, and the cap on their sum goes to those that pay the most.
void addPricedSessionPorts(PlantDraft& draft, int index, int bus) {
    const FlexibleLoad& load = draft.site.flexibleLoads[index];
    const ChargingSessions sessions = sessionsOf(load, draft.site.time);
    const ShadowPrices* prices = draft.decoupling.prices;
    std::vector<std::vector<Terms>> bidsByStep(draft.steps);
    for (size_t at = 0; at < sessions.size(); ++at) {
        const ChargingSession& session = sessions[at];
        const double worth = prices != nullptr ? prices->sessions[index][at] : 0;
        draft.plant.constantCost += session.kwh * std::min(worth, load.shedCostPerKwh);
        for (int step = session.steps.begin; step < session.steps.end; ++step)
            bidsByStep[step].push_back(
                {.outKw = session.mostKwAt(step), .outPrice = worth + draft.servedValue(bus, step)});
    }
    std::vector<Port>& ports = draft.plant.ports;
    const size_t firstPort = ports.size();
    for (int step = 0; step < draft.steps; ++step) {
        std::vector<Terms>& bids = bidsByStep[step];
        std::sort(bids.begin(), bids.end(),
                  [](const Terms& left, const Terms& right) { return left.outPrice > right.outPrice; });
        double roomKw = load.maxKw.value_or(infinity);
        for (size_t place = 0; place < bids.size(); ++place) {
            if (firstPort + place == ports.size())
                draft.addPort(Port::Role::Flexible, index, bus);
            bids[place].outKw = std::min(bids[place].outKw, roomKw);
            roomKw -= bids[place].outKw;
            ports[firstPort + place].terms[step] = bids[place];
        }
    }
}

} // namespace

void addFlexibleLoadPorts(PlantDraft& draft, int index) {
    const FlexibleLoad& load = draft.site.flexibleLoads[index];
    const int bus = draft.buses(load.bus);
    if (draft.decoupling.followed != nullptr && (load.mayMiss() || load.type == Flexibility::Shiftable))
        addFollowedLoadPort(draft, index, bus);
    else if (load.type == Flexibility::Deferrable)
        addPricedBufferPort(draft, index, bus);
    else if (load.type == Flexibility::Charging)
        addPricedSessionPorts(draft, index, bus);
    else
        addDailyLoadPort(draft, index, bus);
}

} // namespace mgs
