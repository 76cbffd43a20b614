#include "core/studies/design/wear_lines.h"

#include "core/programme/unit_treatment.h"
#include "core/studies/steering/ageing.h"

namespace mgs {

namespace {

/// The cost is worked out at so many uses, which lie closer together where use is low.
constexpr int usesTried = 200;
constexpr double mostCyclesPerYear = 3000;
/// A line that adds less than this share of a replacement to the curve is not worth a row.
constexpr double negligibleWear = 1e-4;

template <class Asset>
std::vector<WearLine> linesUnderWear(Asset asset, double life, double mostUse, const Economics& economics) {
    asset.resize(1);
    const Ownership entered = asset.ownership;
    asset.ownership = {
        .lifetimeYears = entered.lifetimeYears, .existing = entered.existing, .ageYears = entered.ageYears};
    (std::is_same_v<Asset, Storage> ? asset.ownership.replacementPerKwh : asset.ownership.replacementPerKw) = 1;

    // The curve bends where use just wears the asset out in its calendar life.
    std::set<double> uses{std::min(mostUse, life / entered.lifetimeYears)};
    for (int at = 0; at <= usesTried; ++at)
        uses.insert(mostUse * std::pow(1.0 * at / usesTried, 2));
    const double unusedCost = presentCostOfOwning(asset, economics, 0);
    std::vector<CostPoint> points;
    points.reserve(uses.size());
    for (const double use : uses)
        points.push_back({use, presentCostOfOwning(asset, economics, use) - unusedCost});

    const std::vector<CostPoint> curve = convexCurveUnder({points});
    std::vector<WearLine> lines;
    for (size_t end = 1; end < curve.size(); ++end) {
        const auto& [use, cost] = curve[end];
        const double slope = (cost - curve[end - 1].costPerHour) / (use - curve[end - 1].kw);
        if (lines.empty() || cost - (lines.back().atNoUse + lines.back().perUse * use) > negligibleWear)
            lines.push_back({cost - slope * use, slope});
    }
    return lines;
}

} // namespace

WearLines wearLinesOf(const Case& site) {
    WearLines lines;
    for (const Generator& unit : site.generators)
        if (unit.lifetimeHours && unit.maxKw > 0 && unit.isEquipment())
            lines[wearKeyOf(unit)] = linesUnderWear(unit, *unit.lifetimeHours, hoursPerYear, site.economics);
    for (const Converter& converter : site.converters)
        if (converter.lifetimeHours && converter.maxKw > 0)
            lines[wearKeyOf(converter)] =
                linesUnderWear(converter, *converter.lifetimeHours, hoursPerYear, site.economics);
    for (const Storage& store : site.storage)
        if (store.lifetimeCycles && store.capacityKwh > 0)
            lines[wearKeyOf(store)] = linesUnderWear(store, *store.lifetimeCycles, mostCyclesPerYear, site.economics);
    return lines;
}

} // namespace mgs
