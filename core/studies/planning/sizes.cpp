// Every kind of plant is reached through forEachKind(). What differs between kinds is an overload with no general
// form, so a new kind is either treated rightly or does not compile.
#include "core/studies/planning/sizes.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

/// Keeps a quotient that is whole but for rounding from being taken to the next whole number.
constexpr double wholeQuotientSlack = 1e-9;

/// Its power may be chosen apart from its size, as a store's is from its capacity.
template <class Asset>
concept SizedInPower = requires(Asset asset) {
    asset.powerSizing;
};

/// Calls `visit` with one piece of plant, whatever its kind.
template <class AnyCase, class Visit>
void visitPlant(AnyCase& site, const std::string& section, int index, const Visit& visit) {
    forEachKind([&](PlantKind auto kind) {
        if (section == kind.key)
            visit((site.*kind.assets)[index]);
    });
}

/// `range` must have a top.
Dimension dimensionOver(const SizeRange& range, Dimension dimension) {
    dimension.least = range.least;
    dimension.most = range.most.value_or(range.least);
    if (range.step) {
        const double wholeSteps = std::floor((dimension.most - range.least) / *range.step + wholeQuotientSlack);
        dimension.step = *range.step;
        dimension.most = range.least + *range.step * wholeSteps;
    }
    return dimension;
}

template <class Asset>
void setSize(Asset& asset, double size) {
    asset.resize(size);
}

/// A renewable may be entered with no size, and then has no limits to scale.
void setSize(Renewable& source, double kw) {
    if (source.maxKw > 0)
        source.resize(kw);
    else
        source.maxKw = kw;
}

/// Returns whether the store is still wanted. One that must be built stays, even with no power.
bool setPower(Storage& store, double kw) {
    if (kw > 0) {
        store.repower(kw);
        return true;
    }
    store.maxChargeKw = 0;
    store.maxDischargeKw = 0;
    return store.sizing.least > 0;
}

/// Returns whether the asset is still wanted.
template <class Asset>
bool applySize(Asset& asset, const Dimension& dimension, double size) {
    if constexpr (SizedInPower<Asset>)
        if (dimension.isPower)
            return setPower(asset, size);
    if (size > 0)
        setSize(asset, size);
    return size > 0;
}

/// The greater of the project's first year and its last.
struct LoadToSizeFor {
    double peakKw;
    double meanKw;
    int steps;
};

// These ranges err on the wide side, since a design warns only of a size at the very edge.

/// The peak, with room for reserve.
void suggestRanges(Generator& unit, const LoadToSizeFor& load) {
    unit.sizing = {0, roundedUpSize(1.3 * load.peakKw), {}};
}

/// Enough to yield three times the load's energy, and at least its peak.
void suggestRanges(Renewable& source, const LoadToSizeFor& load) {
    constexpr double leastCapacityFactor = 0.05;
    const double capacityFactor = sumOf(source.availability.expand(load.steps)) / load.steps;
    const double kw = 3 * load.meanKw / std::max(leastCapacityFactor, capacityFactor);
    source.sizing = {0, roundedUpSize(std::max(load.peakKw, kw)), {}};
}

/// Two days of the load or four hours of its peak, and the power to take in a surplus of three times the peak.
void suggestRanges(Storage& store, const LoadToSizeFor& load) {
    store.sizing = {0, roundedUpSize(std::max(4 * load.peakKw, 48 * load.meanKw)), {}};
    store.powerSizing = {0, roundedUpSize(3 * load.peakKw), {}};
}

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

bool mayBeLeftOut(const Dimension& dimension) {
    return !dimension.isPower && dimension.least == 0;
}

} // namespace

const char* Dimension::unit() const {
    const char* found = "kW";
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        if (section == kind.key && !isPower)
            found = Kind::Asset::sizeUnit;
    });
    return found;
}

std::string sizeKeyOf(const Dimension& dimension) {
    return dimension.section + "." + dimension.id + "." + lowerCase(dimension.unit());
}

double withSignificantDigits(double number, int digits) {
    return parseNumber(fmt::format("{:.{}g}", number, digits)).value_or(number);
}

double roundedUpSize(double size) {
    const double secondDigit = std::pow(10, std::floor(std::log10(std::max(size, 1e-3))) - 1);
    return withSignificantDigits(std::ceil(size / secondDigit - wholeQuotientSlack) * secondDigit, 3);
}

double peakDemandOf(const Case& site) {
    return maxOf(gridOnlyExchange(site).importKw);
}

std::vector<Dimension> dimensionsOf(const Case& site) {
    std::vector<Dimension> dimensions;
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            if (!isEquipment(asset))
                continue;
            Dimension dimension{.section = kind.key, .asset = index, .id = asset.id, .entered = asset.size()};
            if (asset.sizing.most)
                dimensions.push_back(dimensionOver(asset.sizing, dimension));
            if constexpr (SizedInPower<typename Kind::Asset>) {
                dimension.isPower = true;
                dimension.entered = asset.maxDischargeKw;
                if (asset.powerSizing.most)
                    dimensions.push_back(dimensionOver(asset.powerSizing, dimension));
            }
        }
    });
    return dimensions;
}

Case withSizes(const Case& site, const Values& sizes) {
    Case sized = site;
    const std::vector<Dimension> dimensions = dimensionsOf(site);
    // The last comes first, so that erasing one does not move those that are still to go.
    std::set<std::pair<std::string, int>, std::greater<>> unwanted;
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& dimension = dimensions[at];
        visitPlant(sized, dimension.section, dimension.asset, [&](auto& asset) {
            const bool isWanted = applySize(asset, dimension, sizes[at]);
            if (!isWanted)
                unwanted.insert({dimension.section, dimension.asset});
        });
    }
    for (const auto& [key, index] : unwanted)
        section(key).erase(sized, index);
    return sized;
}

Values sizesIn(const Case& sized, const std::vector<Dimension>& dimensions) {
    const std::vector<Dimension> present = dimensionsOf(sized);
    Values sizes;
    for (const Dimension& wanted : dimensions) {
        const auto found =
            std::find_if(present.begin(), present.end(), [&](const Dimension& each) { return each.isSameAs(wanted); });
        sizes.push_back(found == present.end() ? 0 : found->entered);
    }
    return sizes;
}

void suggestSizing(Case& site, const std::string& section, int asset) {
    const Values firstYearKw = gridOnlyExchange(site).importKw;
    const Values lastYearKw = gridOnlyExchange(caseInYear(site, site.economics.years)).importKw;
    const LoadToSizeFor load{.peakKw = std::max({1.0, maxOf(firstYearKw), maxOf(lastYearKw)}),
                             .meanKw = std::max(sumOf(firstYearKw), sumOf(lastYearKw)) / site.time.steps,
                             .steps = site.time.steps};
    visitPlant(site, section, asset, [&](auto& plant) { suggestRanges(plant, load); });
}

std::string technologyOf(const Case& site, const std::string& key, int asset) {
    std::string technology;
    visitPlant(site, key, asset, [&](const auto& plant) { technology = ownTechnologyOf(plant); });
    return technology.empty() ? section(key).singular : technology;
}

std::vector<std::string> optionalTechnologies(const Case& site) {
    std::vector<std::string> technologies;
    for (const Dimension& each : dimensionsOf(site)) {
        const std::string technology = technologyOf(site, each.section, each.asset);
        if (mayBeLeftOut(each) && each.most > 0 && !contains(technologies, technology))
            technologies.push_back(technology);
    }
    return technologies;
}

void leaveOut(Case& site, const std::string& technology) {
    const std::vector<Dimension> dimensions = dimensionsOf(site);
    for (auto each = dimensions.rbegin(); each != dimensions.rend(); ++each)
        if (mayBeLeftOut(*each) && technologyOf(site, each->section, each->asset) == technology)
            section(each->section).erase(site, each->asset);
}

std::string mixOf(const Case& site) {
    std::vector<std::string> names;
    if (!site.grids.empty())
        names.push_back(phrase("Grid"));
    forEachKind([&](PlantKind auto kind) {
        const auto& assets = site.*kind.assets;
        for (int index = 0; index < countOf(assets); ++index) {
            const auto& asset = assets[index];
            if (!isEquipment(asset) || asset.size() <= 0)
                continue;
            // Several candidates of one technology count as one part of the mix.
            const bool isOneOfCandidates = assets.size() > 1 && !asset.ownership.existing && asset.sizing.most;
            const std::string name = isOneOfCandidates ? technologyOf(site, kind.key, index) : asset.id;
            if (!contains(names, name))
                names.push_back(name);
        }
    });
    if (names.empty())
        return phrase("No supply");
    return names.size() == 1 ? phrase("{} alone", names.front()) : join(names, " + ");
}

std::string describeSizes(const std::vector<Dimension>& dimensions, const Values& sizes) {
    std::vector<std::string> parts;
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& dimension = dimensions[at];
        if (sizes[at] <= 0)
            continue;
        const std::string size = formatNumber(withSignificantDigits(sizes[at], 4)) + " " + dimension.unit();
        const bool followsItsCapacity = dimension.isPower && at > 0 &&
                                        dimensions[at - 1].section == dimension.section &&
                                        dimensions[at - 1].id == dimension.id;
        // A store with no capacity is left out, whatever its power.
        if (!followsItsCapacity)
            parts.push_back(dimension.id + " " + size);
        else if (sizes[at - 1] > 0)
            parts.back() += " / " + size;
    }
    return parts.empty() ? phrase("nothing new") : join(parts);
}

} // namespace mgs
