#pragma once

#include "core/model/case.h"

namespace mgs {

/// One size that a design chooses.
struct Dimension {
    std::string section;
    int asset = 0;
    std::string id;
    bool isPower = false; ///< Of a store.
    double least = 0;
    double most = 0; ///< The last whole step, where there are steps.
    double step = 0; ///< 0 where any size will do.
    double entered = 0;

    /// "kW" for a store's power, and otherwise its kind's own.
    const char* unit() const;
    std::string label() const { return id + " (" + unit() + ")"; }
    bool isOpen() const { return most > least; }
    /// Whether both are the same size of the same asset, perhaps in different cases.
    bool isSameAs(const Dimension& other) const {
        return section == other.section && id == other.id && isPower == other.isPower;
    }
    /// The nearest size that is allowed.
    double snapped(double size) const {
        return std::clamp(step > 0 ? least + step * std::round((size - least) / step) : size, least, most);
    }
};

/// As a finding of a run, such as "storage.Battery.kwh".
std::string sizeKeyOf(const Dimension& dimension);
/// The number that would be printed with so many digits, so that a size reads back as it was shown.
double withSignificantDigits(double number, int digits);

/// Upwards, to two significant digits.
double roundedUpSize(double size);

/// An asset's power, if that is chosen apart, follows its size.
std::vector<Dimension> dimensionsOf(const Case& site);
/// One size for each dimension. An asset of size 0 is taken away.
Case withSizes(const Case& site, const Values& sizes);
/// The size that `sized`, which came from the same case, has in each dimension; 0 where the asset is gone.
Values sizesIn(const Case& sized, const std::vector<Dimension>& dimensions);
/// Gives an asset ranges that are wide enough for the case's load.
void suggestSizing(Case& site, const std::string& section, int asset);

/// "PV", "Wind", "Battery", "Generator"...
std::string technologyOf(const Case& site, const std::string& section, int asset);
/// The technologies that a design may leave out altogether.
std::vector<std::string> optionalTechnologies(const Case& site);
/// Takes away its assets whose size is chosen and may be 0.
void leaveOut(Case& site, const std::string& technology);
/// "Diesel + PV + Battery", with "Grid" where there is one.
std::string mixOf(const Case& site);
/// "Diesel 200 kW, PV 1690 kW, Battery 2430 kWh / 377 kW".
std::string describeSizes(const std::vector<Dimension>& dimensions, const Values& sizes);

double peakDemandOf(const Case& site);

} // namespace mgs
