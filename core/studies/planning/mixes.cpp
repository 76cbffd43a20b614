#include "core/studies/planning/mixes.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/energy_paths.h"
#include "core/studies/planning/sizes.h"

namespace mgs {

namespace {

/// Up to this many technologies, every combination of them is a mix.
constexpr size_t mostCombinedTechnologies = 4;

/// Empty where the name of its kind says as much.
template <class Asset>
std::string ownTechnologyOf(const Case&, const Asset&) {
    return {};
}

std::string ownTechnologyOf(const Case& /*site*/, const Generator& unit) {
    return unit.fuel;
}

std::string ownTechnologyOf(const Case& site, const Converter& converter) {
    return labelOf(kindOf(site, converter));
}

std::string ownTechnologyOf(const Case& /*site*/, const Renewable& source) {
    if (source.technology == Technology::Other)
        return {};
    return section("renewables").field("technology").choices[static_cast<size_t>(source.technology)].label;
}

/// "PV", "Wind", "Diesel", "Generator"...
std::string technologyOf(const Case& site, const Dimension& dimension) {
    std::string technology;
    visitPlant(site, dimension.section, dimension.asset,
               [&](const auto& plant) { technology = ownTechnologyOf(site, plant); });
    return technology.empty() ? section(dimension.section).singular : technology;
}

bool mayBeLeftOut(const Dimension& dimension) {
    return dimension.measure != SizeMeasure::Power && dimension.least == 0 && dimension.most > 0;
}

/// A converter that makes electricity is counted with the carrier that it makes it from.
Carrier familyOf(const Case& site, const Dimension& dimension) {
    const Carrier form = formOfOutput(site, dimension);
    return isElectric(form) && dimension.section == "converters" ? formAt(site, site.converters[dimension.asset].from)
                                                                 : form;
}

/// The candidates of one form of energy, grouped by what `nameOf` calls them, in the order of the case.
std::vector<Omission> candidatesBy(const Case& site, Carrier family,
                                   const std::function<std::string(const Dimension&)>& nameOf) {
    std::vector<std::string> names;
    std::vector<Omission> groups;
    for (const Dimension& each : dimensionsOf(site)) {
        if (!mayBeLeftOut(each) || familyOf(site, each) != family)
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

bool cutsOffALoad(const Case& site, const Case& without) {
    const EnergyPaths before(site);
    const EnergyPaths after(without);
    const auto isCutOff = [&](const auto& load) { return before.isSupplied(load.bus) && !after.isSupplied(load.bus); };
    return std::any_of(site.loads.begin(), site.loads.end(), isCutOff) ||
           std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(), isCutOff);
}

/// Adds the candidates that could work in the whole case, and cannot in what is left of it.
void omitWhatIsLeftIdle(const Case& site, Omission& omission) {
    Case without = site;
    leaveOut(without, omission);
    const EnergyPaths before(site);
    const EnergyPaths after(without);
    for (const Dimension& each : dimensionsOf(site))
        visitPlant(site, each.section, each.asset, [&](const auto& plant) {
            if (mayBeLeftOut(each) && before.canWork(plant) && !after.canWork(plant))
                omission.insert(assetKeyOf(each.section, each.id));
        });
}

void addOmissions(const Case& site, std::vector<Omission> more, std::vector<Omission>& omissions) {
    const bool isPlain = isPlainAc(site);
    for (Omission& omission : more) {
        if (!isPlain)
            omitWhatIsLeftIdle(site, omission);
        Case without = site;
        leaveOut(without, omission);
        if (hasSourceOfEnergy(without) && (isPlain || !cutsOffALoad(site, without)) && !contains(omissions, omission))
            omissions.push_back(omission);
    }
}

} // namespace

std::vector<Omission> omissionsOfTechnologies(const Case& site) {
    std::vector<Omission> omissions;
    for (const Carrier carrier : carriersOf(site)) {
        const Carrier family = formOf(carrier);
        const std::vector<Omission> technologies =
            candidatesBy(site, family, [&](const Dimension& each) { return technologyOf(site, each); });
        const bool combines = isElectric(family) && technologies.size() <= mostCombinedTechnologies;
        addOmissions(site, combines ? everyCombinationOf(technologies) : technologies, omissions);
        if (!isElectric(family))
            addOmissions(site, candidatesBy(site, family, [](const Dimension&) { return ""; }), omissions);
    }
    return omissions;
}

std::vector<Omission> omissionsOf(const Case& site) {
    std::vector<Omission> omissions = omissionsOfTechnologies(site);
    const auto kindOfPlant = [](const Dimension& each) { return each.section; };
    const auto keyOfAsset = [](const Dimension& each) { return assetKeyOf(each.section, each.id); };
    for (const Carrier carrier : carriersOf(site)) {
        addOmissions(site, candidatesBy(site, formOf(carrier), kindOfPlant), omissions);
        addOmissions(site, candidatesBy(site, formOf(carrier), keyOfAsset), omissions);
    }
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
    if (isOnElectricGrid(site))
        names.push_back(phrase("Grid"));
    for (const Grid& connection : site.grids)
        if (!isElectric(site, connection.bus))
            names.push_back(connection.id);
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset) && asset.size() > 0)
                names.push_back(asset.id);
    });
    if (names.empty())
        return phrase("No supply");
    return names.size() == 1 ? phrase("{} alone", names.front()) : join(names, " + ");
}

std::string nameOfMix(const Case& whole, const Case& site) {
    if (isPlainAc(whole))
        return mixOf(site);
    std::vector<std::string> names;
    for (const Dimension& each : dimensionsOf(site))
        if (!contains(names, each.id))
            names.push_back(each.id);
    return names.empty() ? phrase("Nothing new") : join(names, " + ");
}

} // namespace mgs
