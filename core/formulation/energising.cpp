// Which islands of an AC network have a voltage. A grid or a running generator gives one. An inverter may, or may stay
// off so that its island goes dark, with nothing served and no shunt to feed.

#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

struct Sources {
    bool holds = false; ///< Whatever is decided.
    bool hasUnit = false;
    bool hasInverter = false;
};

std::vector<Sources> sourcesByIsland(const Model& model, const Islands& islands, int step) {
    const Case& site = model.site;
    std::vector<Sources> sources(islands.buses.size());
    const auto at = [&](const std::string& bus) -> Sources& { return sources[islands.ofBus[model.buses(bus)]]; };
    for (const Grid& connection : site.grids)
        at(connection.bus).holds |= isConnected(site, connection, step);
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        if (model.options.fix == Fix::Nothing)
            at(unit.bus).hasUnit |= unit.availableKw(step) > 0;
        else
            at(unit.bus).holds |= model.options.guide->generators[index].isOn(step);
    }
    for (const Storage& store : site.storage)
        at(store.bus).hasInverter |= store.availableKw(step) > 0;
    for (const Renewable& source : site.renewables)
        at(source.bus).hasInverter |= source.availableKw(step) > 0;
    for (const Converter& converter : site.converters)
        if (const std::optional<AcSide> side = acSideOf(site, converter))
            at(side->bus).hasInverter |= side->availableKw(converter, step) > 0;
    // Another carrier needs no voltage.
    for (const Bus& bus : site.buses)
        at(bus.id).holds |= bus.carrier != Carrier::Ac;
    return sources;
}

} // namespace

void addEnergising(Model& model) {
    const Schedule* guide = model.options.guide;
    model.energisers.assign(model.steps, Expressions(model.site.buses.size()));
    model.energised = model.energisers;
    for (int step = 0; step < model.steps; ++step) {
        const Islands islands = findIslands(model.site, step);
        const std::vector<Sources> sources = sourcesByIsland(model, islands, step);
        for (int island = 0; island < countOf(sources); ++island) {
            const int first = islands.buses[island].front();
            const Tag tag{"energised", first, step};
            const bool wasLive =
                guide == nullptr || guide->buses[first].voltagePu.empty() || guide->buses[first].voltagePu[step] > 0;
            const Expression live = sources[island].holds         ? Expression(1)
                                    : sources[island].hasInverter ? model.choice(tag, wasLive)
                                    : sources[island].hasUnit     ? model.problem.addColumn(tag, 0, 1)
                                                                  : Expression(0);
            for (const int bus : islands.buses[island]) {
                model.energised[step][bus] = live;
                model.energisers[step][bus] = sources[island].hasInverter ? 1 : 0;
            }
        }
    }
}

} // namespace mgs
