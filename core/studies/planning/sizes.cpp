// Every kind of plant is reached through forEachKind(). What differs between kinds is an overload with no general
// form, so a new kind is either treated rightly or does not compile.
#include "core/studies/planning/sizes.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

/// Keeps a quotient that is whole but for rounding from being taken to the next whole number.
constexpr double wholeQuotientSlack = 1e-9;

constexpr double generatorTopOverPeak = 1.3;

/// Its power may be chosen apart from its size, as a store's is from its capacity.
template <class Asset>
concept SizedInPower = requires(Asset asset) {
    asset.powerSizing;
};

/// It comes in sets, whose number may be chosen.
template <class Asset>
concept SizedInCount = requires(Asset asset) {
    asset.countSizing;
};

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
        if (dimension.measure == SizeMeasure::Power)
            return setPower(asset, size);
    if constexpr (SizedInCount<Asset>)
        if (dimension.measure == SizeMeasure::Count) {
            asset.count = static_cast<int>(std::lround(size));
            return asset.count > 0;
        }
    if (size > 0)
        setSize(asset, size);
    return size > 0;
}

/// The greater of the project's first year and its last.
struct LoadToSizeFor {
    double peakKw;
    double meanKw;
    int steps;
    Carrier form;
};

// These ranges err on the wide side, since a design warns only of a size at the very edge.

/// The peak, with room for reserve.
void suggestRanges(Generator& unit, const LoadToSizeFor& load) {
    unit.sizing = {0, roundedUpSize(generatorTopOverPeak * load.peakKw), {}};
}

/// Enough to yield three times the load's energy, and at least its peak.
void suggestRanges(Renewable& source, const LoadToSizeFor& load) {
    constexpr double leastCapacityFactor = 0.05;
    const double capacityFactor = sumOf(source.availability.expand(load.steps)) / load.steps;
    const double kw = 3 * load.meanKw / std::max(leastCapacityFactor, capacityFactor);
    source.sizing = {0, roundedUpSize(std::max(load.peakKw, kw)), {}};
}

/// Two days of the load or four hours of its peak, and the power to take in a surplus of three times the peak. Hydrogen
/// is kept from one season to the next, so it gets two months.
void suggestRanges(Storage& store, const LoadToSizeFor& load) {
    const double hours = 24 * (load.form == Carrier::Hydrogen ? 60 : 2);
    store.sizing = {0, roundedUpSize(std::max(4 * load.peakKw, hours * load.meanKw)), {}};
    store.powerSizing = {0, roundedUpSize(3 * load.peakKw), {}};
}

/// Twice the peak, since it may fill a store too, and a heat pump gives less than its rating in the cold.
void suggestRanges(Converter& converter, const LoadToSizeFor& load) {
    converter.sizing = {0, roundedUpSize(2 * load.peakKw), {}};
}

Carrier formDeliveredBy(const Case& site, const Converter& converter) {
    return formAt(site, converter.to);
}

Carrier formDeliveredBy(const Case& site, const auto& asset) {
    return formAt(site, asset.bus);
}

/// What its loads want, or if it has none, what its mains could sell.
Values ownLoadKw(const Case& site, Carrier form) {
    Values kw = usualDemandKw(site, form);
    double soldKw = 0;
    for (const Grid& connection : site.grids)
        soldKw += formAt(site, connection.bus) == form ? connection.maxExportKw : 0;
    return isElectric(form) || maxOf(kw) > 0 ? kw : Values(kw.size(), soldKw);
}

/// Its own load, and what the best of its converters would draw to meet that of each other form. `passed` are the
/// forms that are being supplied from it already.
Values loadWithConversionsKw(const Case& site, Carrier form, std::set<Carrier> passed) {
    passed.insert(form);
    std::map<Carrier, const Converter*> best;
    for (const Converter& converter : site.converters) {
        const Carrier to = formAt(site, converter.to);
        const bool isBetter = !best.contains(to) || converter.efficiency.peak() > best[to]->efficiency.peak();
        if (formAt(site, converter.from) == form && !passed.contains(to) && isBetter)
            best[to] = &converter;
    }
    Values kw = ownLoadKw(site, form);
    for (const auto& [to, converter] : best) {
        const Values outputKw = loadWithConversionsKw(site, to, passed);
        for (int step = 0; step < site.time.steps; ++step)
            kw[step] += outputKw[step] / converter->efficiency.at(step);
    }
    return kw;
}

LoadToSizeFor loadToSizeFor(const Case& site, Carrier form) {
    const Values firstYearKw = loadWithConversionsKw(site, form, {});
    const Values lastYearKw = loadWithConversionsKw(caseInYear(site, site.economics.years), form, {});
    return {.peakKw = std::max({1.0, maxOf(firstYearKw), maxOf(lastYearKw)}),
            .meanKw = std::max(sumOf(firstYearKw), sumOf(lastYearKw)) / site.time.steps,
            .steps = site.time.steps,
            .form = form};
}

std::string describeSize(const Dimension& dimension, double size) {
    return formatNumber(withSignificantDigits(size, 4)) + " " + dimension.unit();
}

/// An asset with a second dimension: a store's power, or the number of a generator's sets.
std::string describeBothSizes(const Dimension& first, double size, const Dimension& second, double secondSize) {
    if (second.measure == SizeMeasure::Count)
        return secondSize > 0 ? formatNumber(secondSize) + " × " + describeSize(first, size) : "";
    return describeSize(first, size) + (secondSize > 0 ? " / " + describeSize(second, secondSize) : "");
}

} // namespace

const char* Dimension::unit() const {
    const char* found = measure == SizeMeasure::Count ? "sets" : "kW";
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        if (section == kind.key && measure == SizeMeasure::Size)
            found = Kind::Asset::sizeUnit;
    });
    return found;
}

std::string Dimension::key() const {
    return measure == SizeMeasure::Count ? "count" : lowerCase(unit());
}

std::string sizeKeyOf(const Dimension& dimension) {
    return assetKeyOf(dimension.section, dimension.id) + "." + dimension.key();
}

double withSignificantDigits(double number, int digits) {
    return parseNumber(fmt::format("{:.{}g}", number, digits)).value_or(number);
}

double roundedUpSize(double size) {
    const double secondDigit = std::pow(10, std::floor(std::log10(std::max(size, 1e-3))) - 1);
    return withSignificantDigits(std::ceil(size / secondDigit - wholeQuotientSlack) * secondDigit, 3);
}

Carrier formOfOutput(const Case& site, const Dimension& dimension) {
    Carrier form = Carrier::Ac;
    visitPlant(site, dimension.section, dimension.asset,
               [&](const auto& plant) { form = formDeliveredBy(site, plant); });
    return form;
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
                dimension.measure = SizeMeasure::Power;
                dimension.entered = asset.maxDischargeKw;
                if (asset.powerSizing.most)
                    dimensions.push_back(dimensionOver(asset.powerSizing, dimension));
            }
            if constexpr (SizedInCount<typename Kind::Asset>) {
                dimension.measure = SizeMeasure::Count;
                dimension.entered = asset.count;
                if (asset.countSizing.most)
                    dimensions.push_back(dimensionOver(
                        {asset.countSizing.least, std::min<double>(mostSets, *asset.countSizing.most), 1}, dimension));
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
    visitPlant(site, section, asset,
               [&](auto& plant) { suggestRanges(plant, loadToSizeFor(site, formDeliveredBy(site, plant))); });
}

Values suggestedTops(const Case& site) {
    std::map<Carrier, LoadToSizeFor> loads;
    for (const Carrier carrier : carriersOf(site))
        loads.emplace(formOf(carrier), loadToSizeFor(site, formOf(carrier)));
    Case suggested = site;
    forEachKind([&](PlantKind auto kind) {
        for (auto& asset : suggested.*kind.assets)
            suggestRanges(asset, loads.at(formDeliveredBy(site, asset)));
    });
    const std::vector<Dimension> ranges = dimensionsOf(suggested);

    Values tops;
    for (const Dimension& wanted : dimensionsOf(site)) {
        if (wanted.measure == SizeMeasure::Count) {
            const Generator& unit = site.generators[wanted.asset];
            const LoadToSizeFor& load = loads.at(formDeliveredBy(site, unit));
            const double setKw = unit.sizing.most ? load.peakKw : unit.maxKw;
            tops.push_back(setKw > 0 ? std::ceil(generatorTopOverPeak * load.peakKw / setKw) : 1);
        } else {
            const auto isWanted = [&](const Dimension& each) { return each.isSameAs(wanted); };
            tops.push_back(std::find_if(ranges.begin(), ranges.end(), isWanted)->most);
        }
    }
    return tops;
}

bool areAlikeSizes(const Values& left, const Values& right) {
    constexpr double distinctShare = 0.12;
    for (size_t at = 0; at < left.size(); ++at)
        if (std::abs(left[at] - right[at]) > distinctShare * std::max(left[at], right[at]))
            return false;
    return true;
}

std::string describeSizes(const std::vector<Dimension>& dimensions, const Values& sizes) {
    std::vector<std::string> parts;
    for (size_t at = 0; at < dimensions.size(); ++at) {
        const Dimension& dimension = dimensions[at];
        const bool isSecond = at > 0 && dimensions[at - 1].isOfSameAsset(dimension);
        if (isSecond || sizes[at] <= 0)
            continue;
        const bool hasSecond = at + 1 < dimensions.size() && dimensions[at + 1].isOfSameAsset(dimension);
        std::string size = describeSize(dimension, sizes[at]);
        if (hasSecond)
            size = describeBothSizes(dimension, sizes[at], dimensions[at + 1], sizes[at + 1]);
        else if (dimension.measure == SizeMeasure::Count && sizes[at] == 1)
            size = phrase("1 set");
        if (!size.empty())
            parts.push_back(dimension.id + " " + size);
    }
    return parts.empty() ? phrase("nothing new") : join(parts);
}

} // namespace mgs
