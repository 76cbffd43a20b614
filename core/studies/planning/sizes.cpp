#include "core/studies/planning/sizes.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

/// Upwards, to two significant digits.
double roundedUp(double size) {
    const double unit = std::pow(10, std::floor(std::log10(std::max(size, 1e-3))) - 1);
    return parseNumber(fmt::format("{:.3g}", std::ceil(size / unit - 1e-9) * unit)).value_or(size);
}

void resizeOrSet(Renewable& source, double kw) {
    if (source.maxKw > 0)
        source.resize(kw);
    source.maxKw = kw;
}

} // namespace

double peakDemandOf(const Case& site) {
    return maxOf(gridOnlyExchange(site).importKw);
}

std::vector<Dimension> dimensionsOf(const Case& site) {
    std::vector<Dimension> dimensions;
    forEachKind([&](PlantKind auto kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            const auto add = [&](const SizeRange& range, bool isPower, double entered) {
                if (!range.most || !isEquipment(asset))
                    return;
                const double most =
                    range.step
                        ? range.least + *range.step * std::floor((*range.most - range.least) / *range.step + 1e-9)
                        : *range.most;
                dimensions.push_back(
                    {kind.key, index, asset.id, isPower, range.least, most, range.step.value_or(0), entered});
            };
            add(asset.sizing, false, asset.size());
            if constexpr (requires { asset.powerSizing; })
                add(asset.powerSizing, true, asset.maxDischargeKw);
        }
    });
    return dimensions;
}

Case withSizes(const Case& site, const Values& sizes) {
    Case sized = site;
    const std::vector<Dimension> dimensions = dimensionsOf(site);
    std::set<std::pair<std::string, int>, std::greater<>> gone;
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& each = dimensions[at];
        if (each.isPower && sizes[at] <= 0 && site.storage[each.asset].sizing.least > 0)
            sized.storage[each.asset].maxChargeKw = sized.storage[each.asset].maxDischargeKw = 0;
        else if (sizes[at] <= 0)
            gone.insert({each.section, each.asset});
        else if (each.isPower)
            sized.storage[each.asset].repower(sizes[at]);
        else if (each.section == "storage")
            sized.storage[each.asset].resize(sizes[at]);
        else if (each.section == "generators")
            sized.generators[each.asset].resize(sizes[at]);
        else
            resizeOrSet(sized.renewables[each.asset], sizes[at]);
    }
    for (const auto& [key, index] : gone)
        section(key).erase(sized, index);
    return sized;
}

Values sizesIn(const Case& sized, const std::vector<Dimension>& dimensions) {
    const std::vector<Dimension> present = dimensionsOf(sized);
    Values sizes;
    for (const Dimension& wanted : dimensions) {
        const auto found = std::find_if(present.begin(), present.end(), [&](const Dimension& each) {
            return each.section == wanted.section && each.id == wanted.id && each.isPower == wanted.isPower;
        });
        sizes.push_back(found == present.end() ? 0 : found->entered);
    }
    return sizes;
}

void suggestSizing(Case& site, const std::string& section, int asset) {
    const Case last = caseInYear(site, site.economics.years);
    const double peakKw = std::max({1.0, peakDemandOf(site), peakDemandOf(last)});
    const double meanKw =
        std::max(sumOf(gridOnlyExchange(site).importKw), sumOf(gridOnlyExchange(last).importKw)) / site.time.steps;
    if (section == "generators") {
        site.generators[asset].sizing = {0, roundedUp(1.3 * peakKw), {}};
    } else if (section == "renewables") {
        const double yield = sumOf(site.renewables[asset].availability.expand(site.time.steps)) / site.time.steps;
        site.renewables[asset].sizing = {0, roundedUp(std::max(peakKw, 3 * meanKw / std::max(0.05, yield))), {}};
    } else {
        site.storage[asset].sizing = {0, roundedUp(std::max(4 * peakKw, 48 * meanKw)), {}};
        site.storage[asset].powerSizing = {0, roundedUp(3 * peakKw), {}};
    }
}

std::string technologyOf(const Case& site, const std::string& key, int asset) {
    if (key == "renewables" && site.renewables[asset].technology != Technology::Other)
        return section(key).field("technology").choices[static_cast<size_t>(site.renewables[asset].technology)].label;
    return key == "generators" && !site.generators[asset].fuel.empty() ? site.generators[asset].fuel
                                                                       : section(key).singular;
}

std::vector<std::string> optionalTechnologies(const Case& site) {
    std::vector<std::string> technologies;
    for (const Dimension& each : dimensionsOf(site))
        if (const std::string name = technologyOf(site, each.section, each.asset);
            !each.isPower && each.least == 0 && each.most > 0 && !contains(technologies, name))
            technologies.push_back(name);
    return technologies;
}

void leaveOut(Case& site, const std::string& technology) {
    const std::vector<Dimension> dimensions = dimensionsOf(site);
    for (auto each = dimensions.rbegin(); each != dimensions.rend(); ++each)
        if (!each->isPower && each->least == 0 && technologyOf(site, each->section, each->asset) == technology)
            section(each->section).erase(site, each->asset);
}

std::string mixOf(const Case& site) {
    std::vector<std::string> names(site.grids.empty() ? 0 : 1, phrase("Grid"));
    forEachKind([&](PlantKind auto kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            const std::string name = countOf(site.*kind.assets) == 1 || asset.ownership.existing || !asset.sizing.most
                                         ? asset.id
                                         : technologyOf(site, kind.key, index);
            if (isEquipment(asset) && asset.size() > 0 && !contains(names, name))
                names.push_back(name);
        }
    });
    return names.empty()       ? phrase("No supply")
           : names.size() == 1 ? phrase("{} alone", names.front())
                               : join(names, " + ");
}

std::string describeSizes(const std::vector<Dimension>& dimensions, const Values& sizes) {
    std::vector<std::string> parts;
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const std::string size =
            formatNumber(parseNumber(fmt::format("{:.4g}", sizes[at])).value_or(0)) + " " + dimensions[at].unit();
        if (sizes[at] <= 0)
            continue;
        if (dimensions[at].isPower && at > 0 && dimensions[at - 1].section == "storage" &&
            dimensions[at - 1].id == dimensions[at].id && !parts.empty())
            parts.back() += " / " + size;
        else
            parts.push_back(dimensions[at].id + " " + size);
    }
    return parts.empty() ? phrase("nothing new") : join(parts);
}

std::optional<Case> usualBaseCase(const Case& site) {
    Case base = site;
    const bool isIsland = site.grids.empty() || site.settings.exchangePolicy == ExchangePolicy::Island;
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        std::erase_if(base.*kind.assets, [&](const auto& asset) {
            return !asset.ownership.existing && isEquipment(asset) &&
                   !(isIsland && std::is_same_v<typename Kind::Asset, Generator>);
        });
    });
    base.settings.minRenewableShare = base.reserve.backupHours = 0;
    base.reserve.coverLargestLoss = false;
    base.settings.spillCostPerKwh = site.settings.spillCostPerKwh.value_or(0);
    base.economics.grant = base.economics.grantShare = 0;
    base.limits = {};
    double existingKw = 0;
    double newKw = 0;
    double neededKw = 0;
    for (const Generator& unit : base.generators)
        (unit.ownership.existing ? existingKw : newKw) += isEquipment(unit) ? unit.maxKw : 0;
    for (const int year : {1, site.economics.years})
        neededKw = std::max(neededKw, peakDemandOf(caseInYear(base, year)) * (1 + site.reserve.shareOfLoad.peak()) +
                                          site.reserve.kw.peak() - existingKw);
    if (isIsland && existingKw + newKw <= 0)
        return std::nullopt;
    // A set whose size is still to be chosen is as large as it needs to be, and any other at least that.
    for (Generator& unit : base.generators) {
        if (unit.ownership.existing || !isEquipment(unit) || unit.maxKw <= 0 ||
            (!unit.sizing.most && neededKw <= newKw))
            continue;
        const double kw = unit.maxKw * neededKw / newKw;
        const auto& [least, most, step] = unit.sizing;
        if (kw > 0)
            unit.resize(step ? least + *step * std::ceil(std::max(0.0, kw - least) / *step - 1e-9) : roundedUp(kw));
        else
            unit.maxKw = 0;
    }
    std::erase_if(base.generators, [](const Generator& unit) { return unit.maxKw == 0; });
    for (Generator& unit : base.generators)
        unit.sizing = {};
    base.name = phrase("Base case: {}", mixOf(base));
    return base;
}

} // namespace mgs
