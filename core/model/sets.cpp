#include "core/model/sets.h"

#include "core/base/text.h"

namespace mgs {
namespace {

bool staysWhole(const Generator& unit) {
    return unit.count == 1 || unit.count > mostSets;
}

int placesTakenBy(const Generator& unit) {
    return staysWhole(unit) ? 1 : std::max(0, unit.count);
}

} // namespace

std::string setIdOf(const std::string& generatorId, int number) {
    return fmt::format("{} {}", generatorId, number);
}

std::vector<std::string> setIdsOf(const Generator& unit) {
    if (staysWhole(unit))
        return {unit.id};
    std::vector<std::string> ids;
    for (int number = 1; number <= unit.count; ++number)
        ids.push_back(setIdOf(unit.id, number));
    return ids;
}

std::vector<Generator> setsOf(const Generator& unit) {
    if (staysWhole(unit))
        return {unit};
    std::vector<Generator> sets;
    for (const std::string& id : setIdsOf(unit)) {
        Generator& set = sets.emplace_back(unit);
        set.id = id;
        set.count = 1;
        set.countSizing = {};
    }
    return sets;
}

Case withSetsApart(Case site) {
    if (std::all_of(site.generators.begin(), site.generators.end(), staysWhole))
        return site;
    std::vector<Generator> all;
    for (const Generator& unit : site.generators)
        for (Generator& set : setsOf(unit))
            all.push_back(std::move(set));
    site.generators = std::move(all);
    return site;
}

Span positionsOfSets(const Case& site, int generator) {
    int first = 0;
    for (int earlier = 0; earlier < generator; ++earlier)
        first += placesTakenBy(site.generators[earlier]);
    return {first, first + placesTakenBy(site.generators[generator])};
}

int generatorOfSet(const Case& site, const std::string& id) {
    if (const int own = indexOfId(site.generators, id); own >= 0)
        return own;
    for (int index = 0; index < countOf(site.generators); ++index)
        if (contains(setIdsOf(site.generators[index]), id))
            return index;
    return -1;
}

std::vector<std::string> takenNames(const Case& site, const Section& owner) {
    std::vector<std::string> names = owner.ids(site);
    for (int index = 0; owner.key == "generators" && index < owner.count(site); ++index)
        for (std::string& id : setIdsOf(site.generators[index]))
            names.push_back(std::move(id));
    return names;
}

} // namespace mgs
