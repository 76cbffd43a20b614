#include "core/studies/planning/mixes.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/studies/planning/sizes.h"

namespace mgs {

namespace {

/// Up to this many technologies, every combination of them is a mix.
constexpr size_t mostCombinedTechnologies = 4;

/// Empty where the name of its kind says as much.
template <class Asset>
std::string ownTechnologyOf(const Asset&) {
    return {};
}

std::string ownTechnologyOf(const Generator& unit) {
    return unit.fuel;
}

std::string ownTechnologyOf(const Renewable& source) {
    if (source.technology == Technology::Other)
        return {};
    return section("renewables").field("technology").choices[static_cast<size_t>(source.technology)].label;
}

/// "PV", "Wind", "Diesel", "Generator"...
std::string technologyOf(const Case& site, const Dimension& dimension) {
    std::string technology;
    visitPlant(site, dimension.section, dimension.asset,
               [&](const auto& plant) { technology = ownTechnologyOf(plant); });
    return technology.empty() ? section(dimension.section).singular : technology;
}

bool mayBeLeftOut(const Dimension& dimension) {
    return dimension.measure != SizeMeasure::Power && dimension.least == 0 && dimension.most > 0;
}

/// The candidates, grouped by what `nameOf` calls them, in the order of the case.
std::vector<Omission> candidatesBy(const Case& site, const std::function<std::string(const Dimension&)>& nameOf) {
    std::vector<std::string> names;
    std::vector<Omission> groups;
    for (const Dimension& each : dimensionsOf(site)) {
        if (!mayBeLeftOut(each))
            continue;
        const std::string name = nameOf(each);
        if (!contains(names, name)) {
            names.push_back(name);
            groups.emplace_back();
        }
        groups[positionOf(names, name)].insert(assetKeyOf(each.section, each.id));
    }
    return groups;
}

/// Each bit of a number stands for one group.
std::vector<Omission> everyCombinationOf(const std::vector<Omission>& groups) {
    std::vector<Omission> combinations;
    for (size_t bits = 1; bits < size_t{1} << groups.size(); ++bits) {
        Omission& combined = combinations.emplace_back();
        for (size_t at = 0; at < groups.size(); ++at)
            if ((bits >> at & 1) != 0)
                combined.insert(groups[at].begin(), groups[at].end());
    }
    return combinations;
}

/// A store alone is no supply.
bool hasSourceOfEnergy(const Case& site) {
    bool found = false;
    forEachKind([&]<SourceKind Kind>(Kind kind) {
        if (!std::is_same_v<typename Kind::Asset, Storage> && !(site.*kind.assets).empty())
            found = true;
    });
    return found;
}

void addOmissions(const Case& site, const std::vector<Omission>& more, std::vector<Omission>& omissions) {
    for (const Omission& omission : more) {
        Case without = site;
        leaveOut(without, omission);
        if (hasSourceOfEnergy(without) && !contains(omissions, omission))
            omissions.push_back(omission);
    }
}

} // namespace

std::vector<Omission> omissionsOfTechnologies(const Case& site) {
    const std::vector<Omission> technologies =
        candidatesBy(site, [&](const Dimension& each) { return technologyOf(site, each); });
    std::vector<Omission> omissions;
    addOmissions(site,
                 technologies.size() <= mostCombinedTechnologies ? everyCombinationOf(technologies) : technologies,
                 omissions);
    return omissions;
}

std::vector<Omission> omissionsOf(const Case& site) {
    std::vector<Omission> omissions = omissionsOfTechnologies(site);
    addOmissions(site, candidatesBy(site, [](const Dimension& each) { return each.section; }), omissions);
    addOmissions(site, candidatesBy(site, [](const Dimension& each) { return assetKeyOf(each.section, each.id); }),
                 omissions);
    return omissions;
}

void leaveOut(Case& site, const Omission& omission) {
    forEachKind([&](PlantKind auto kind) {
        for (int index = countOf(site.*kind.assets) - 1; index >= 0; --index)
            if (omission.contains(assetKeyOf(kind.key, (site.*kind.assets)[index].id)))
                section(kind.key).erase(site, index);
    });
}

std::set<std::string> candidatesOf(const Case& site) {
    std::set<std::string> ids;
    for (const Dimension& each : dimensionsOf(site))
        if (mayBeLeftOut(each))
            ids.insert(assetKeyOf(each.section, each.id));
    return ids;
}

std::string mixOf(const Case& site) {
    std::vector<std::string> names;
    if (!site.grids.empty())
        names.push_back(phrase("Grid"));
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset) && asset.size() > 0)
                names.push_back(asset.id);
    });
    if (names.empty())
        return phrase("No supply");
    return names.size() == 1 ? phrase("{} alone", names.front()) : join(names, " + ");
}

} // namespace mgs
