#pragma once

#include "core/model/asset_kinds.h"

namespace mgs {

/// What a dimension measures of its asset.
enum class SizeMeasure {
    Size,  ///< The kW of one set, a renewable or a converter, or the kWh of a store.
    Power, ///< Of a store.
    Count  ///< Of a generator's sets.
};

/// One size that a design chooses.
struct Dimension {
    std::string section;
    int asset = 0;
    std::string id;
    SizeMeasure measure = SizeMeasure::Size;
    double least = 0;
    double most = 0; ///< The last whole step, where there are steps. Infinite where the range has no top.
    double step = 0; ///< 0 where any size will do.
    double entered = 0;

    /// "kW", "kWh" or "sets".
    const char* unit() const;
    /// In JSON: "kw", "kwh" or "count".
    std::string key() const;
    std::string label() const { return id + " (" + unit() + ")"; }
    bool isOpen() const { return most > least; }
    bool isOfSameAsset(const Dimension& other) const { return section == other.section && id == other.id; }
    /// Whether both are the same size of the same asset, perhaps in different cases.
    bool isSameAs(const Dimension& other) const { return isOfSameAsset(other) && measure == other.measure; }
    /// The nearest size that is allowed.
    double snapped(double size) const {
        return std::clamp(step > 0 ? least + step * std::round((size - least) / step) : size, least, most);
    }
};

/// Such as "storage.Battery". Assets of different kinds may have the same id.
inline std::string assetKeyOf(const std::string& section, const std::string& id) {
    return section + "." + id;
}
/// As a finding of a run, such as "storage.Battery.kwh".
std::string sizeKeyOf(const Dimension& dimension);
/// The number that would be printed with so many digits, so that a size reads back as it was shown.
double withSignificantDigits(double number, int digits);

/// Upwards, to two significant digits.
double roundedUpSize(double size);

/// An asset's power or count, if that is chosen, follows its size.
std::vector<Dimension> dimensionsOf(const Case& site);
/// One size for each dimension. An asset of size 0 is taken away.
Case withSizes(const Case& site, const Values& sizes);
/// The size that `sized`, which came from the same case, has in each dimension; 0 where the asset is gone.
Values sizesIn(const Case& sized, const std::vector<Dimension>& dimensions);
/// Gives an asset ranges that are wide enough for the load of its own carrier.
void suggestSizing(Case& site, const std::string& section, int asset);
/// For each dimension, the top of the range that would be suggested.
Values suggestedTops(const Case& site);

/// Whether they differ too little in every size to be worth showing both.
bool areAlikeSizes(const Values& left, const Values& right);
/// "Diesel 2 × 200 kW, PV 1690 kW, Battery 2430 kWh / 377 kW".
std::string describeSizes(const std::vector<Dimension>& dimensions, const Values& sizes);

/// Calls `visit` with one piece of plant, whatever its kind.
template <class AnyCase, class Visit>
void visitPlant(AnyCase& site, const std::string& section, int index, const Visit& visit) {
    forEachKind([&](PlantKind auto kind) {
        if (section == kind.key)
            visit((site.*kind.assets)[index]);
    });
}

/// The form of energy that an asset delivers or stores.
Carrier formOfOutput(const Case& site, const Dimension& dimension);

} // namespace mgs
