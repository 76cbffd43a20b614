// Faults and their assets, as users write and read them.
#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/fields.h"
#include "core/model/sets.h"
#include "core/studies/kinds/faults.h"

namespace mgs {
namespace {

/// `name` is an id, or a section and an id.
std::vector<AssetName> fallibleAssetsCalled(const Case& site, const std::string& name) {
    std::vector<AssetName> found = fallibleAssets(site);
    std::erase_if(found,
                  [&](const AssetName& asset) { return asset.id != name && asset.section + "." + asset.id != name; });
    return found;
}

/// Null unless `name` is that of a generator with several sets.
const Generator* severalSetsCalled(const Case& site, const std::string& name) {
    for (const Generator& unit : site.generators)
        if (unit.count > 1 && isEquipment(unit) && (unit.id == name || "generators." + unit.id == name))
            return &unit;
    return nullptr;
}

AssetName firstSetNotAmong(const Generator& unit, const std::vector<AssetName>& taken) {
    for (const std::string& id : setIdsOf(unit))
        if (AssetName set{"generators", id}; !contains(taken, set))
            return set;
    throw InputError(phrase("Generator {} has only {} sets. Name fewer.", excerpt(unit.id), unit.count));
}

/// The name of a generator with several sets stands for one of them: the first that is not yet taken.
AssetName theFallibleAssetCalled(const Case& site, const std::string& name, const std::vector<AssetName>& taken) {
    std::vector<AssetName> found = fallibleAssetsCalled(site, trimmed(name));
    if (const Generator* unit = severalSetsCalled(site, trimmed(name)))
        found.push_back(firstSetNotAmong(*unit, taken));
    if (found.size() > 1)
        throw InputError(phrase("Several assets are called \"{}\". Say which, as in {}.{}.", excerpt(name),
                                found.front().section, found.front().id));
    if (found.empty()) {
        std::vector<std::string> known;
        for (const AssetName& asset : fallibleAssets(site))
            known.push_back(asset.id);
        throw InputError(
            phrase("No generator, renewable, store, converter, line or grid is called \"{}\". Did you mean \"{}\"?",
                   excerpt(name), nearest(name, known)));
    }
    return found.front();
}

/// Reads "7-12" or "7", which follows the @ at `at`.
void readFaultSteps(const std::string& text, size_t at, Fault& fault) {
    constexpr double mostStep = 1e9; // It fits an int.
    const std::vector<std::string> ends = split(text.substr(at + 1), '-');
    const OptionalNumber first = parseNumber(ends.front());
    const OptionalNumber last = parseNumber(ends.back());
    if (ends.size() > 2 || !first || !last || std::min(*first, *last) < 1 || std::max(*first, *last) > mostStep)
        throw InputError(phrase("\"{}\" does not end in steps. Write them like G1@7-12.", excerpt(text)));
    fault.fromStep = static_cast<int>(*first);
    fault.toStep = static_cast<int>(*last);
}

} // namespace

std::vector<AssetName> fallibleAssets(const Case& site) {
    const Case apart = withSetsApart(site);
    std::vector<AssetName> assets;
    forEachKind([&](FallibleKind auto kind) {
        for (const auto& asset : apart.*kind.assets)
            if (isEquipment(asset))
                assets.push_back({kind.key, asset.id});
    });
    return assets;
}

std::string listedName(const AssetName& asset) {
    return phrase("{} ({})", excerpt(asset.id), lowerCase(section(asset.section).singular));
}

std::vector<Fault> allSingleFaults(const Case& site, double probability) {
    std::vector<Fault> faults;
    const std::vector<AssetName> assets = fallibleAssets(site);
    faults.reserve(assets.size());
    for (const AssetName& asset : assets)
        faults.push_back({{asset}, std::min(probability, 1.0 / countOf(assets))});
    return faults;
}

Fault parseFault(const Case& site, const std::string& text, double probability) {
    // An id may itself hold @ or +, so text is divided at those only if it is no asset's name as it stands.
    const auto isAsset = [&](const std::string& name) {
        return !fallibleAssetsCalled(site, name).empty() || severalSetsCalled(site, name) != nullptr;
    };
    Fault fault{{}, probability};
    std::string names = text;
    const size_t at = text.rfind('@');
    if (at != std::string::npos && !isAsset(text)) {
        readFaultSteps(text, at, fault);
        names = text.substr(0, at);
    }
    const std::vector<std::string> eachName = isAsset(names) ? std::vector{names} : split(names, '+');
    // Sets that are named by their own ids are taken, wherever in the text they stand.
    std::vector<AssetName> taken;
    for (const std::string& name : eachName)
        for (const AssetName& asset : fallibleAssetsCalled(site, trimmed(name)))
            taken.push_back(asset);
    for (const std::string& name : eachName) {
        fault.assets.push_back(theFallibleAssetCalled(site, name, taken));
        taken.push_back(fault.assets.back());
    }
    return fault;
}

std::string describeFault(const Fault& fault) {
    std::vector<std::string> names;
    names.reserve(fault.assets.size());
    for (const AssetName& asset : fault.assets)
        names.push_back(asset.id);
    if (fault.toStep > 0)
        return phrase("{}, steps {}–{}", join(names, " + "), fault.fromStep, fault.toStep);
    return fault.fromStep > 1 ? phrase("{}, from step {}", join(names, " + "), fault.fromStep) : join(names, " + ");
}

std::string describeFault(const Fault& fault, const Time& time) {
    const int steps = fault.lastStep(time) - fault.fromStep + 1;
    std::string names = describeFault({fault.assets});
    if (steps == time.steps)
        return names;
    return phrase("{}, {} h from {}", names, formatNumber(steps * time.stepHours()),
                  Calendar(time).label(fault.fromStep - 1));
}

} // namespace mgs
