#include "core/model/planning_validation.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/catalogue.h"
#include "core/model/findings.h"
#include "core/model/fuel.h"

namespace mgs {

namespace {

/// A data sheet's point further than this from the fitted line is warned of.
constexpr double mostFitError = 0.05;
/// Of the rating and the curve's last point, the smaller should be at least this share of the larger.
constexpr double leastCurveReach = 0.7;

void checkFuelOf(const Case& site, const Generator& unit, const Findings& at) {
    const int fuel = fuelIndexOf(site, unit);
    const Rates rates = fuelRatesOf(unit);
    if (unit.fuel.empty()) {
        if (!unit.fuelCurve.empty())
            at.warn("fuel", phrase("there is a fuel curve but no fuel, so none is counted. Name one."));
    } else if (fuel < 0) {
        at.error("fuel", phrase("there is no fuel \"{}\". Add it to the fuels, or name another.", excerpt(unit.fuel)));
    } else if (rates.perKwh <= 0 && (unit.fuelCurve.empty() || rates.perHour > 0)) {
        at.error("fuel_curve",
                 phrase("it is missing, or does not rise with output. Give the consumption at two or more loads."));
    } else {
        for (const FuelPoint& point : unit.fuelCurve)
            if (point.kw >= unit.minKw && std::abs(rates.at(point.kw) - point.perHour) > mostFitError * point.perHour)
                return at.warn("fuel_curve",
                               phrase("the line fitted to it gives {} at {} kW, not {}. Check the points.",
                                      fmt::format("{:.3g}", rates.at(point.kw)), formatNumber(point.kw),
                                      formatNumber(point.perHour)));
        double highestKw = 0;
        for (const FuelPoint& point : unit.fuelCurve)
            highestKw = std::max(highestKw, point.kw);
        if (highestKw < leastCurveReach * unit.maxKw || leastCurveReach * highestKw > unit.maxKw)
            at.warn("fuel_curve", phrase("it ends at {} kW, and the set is rated {} kW, so it may be another set's. "
                                         "Enter this one's, and check its minimum output and running costs too.",
                                         formatNumber(highestKw), formatNumber(unit.maxKw)));
        if (unit.emissionKgPerKwh > 0 && site.fuels[fuel].emissionKgPerUnit > 0)
            at.warn("emission_kg_per_kwh",
                    phrase("it is added to the fuel's own emissions. Set it to 0 unless that is meant."));
        if (unit.costPerKwh > 0.5 * rates.perKwh * site.fuels[fuel].pricePerUnit && site.fuels[fuel].pricePerUnit > 0)
            at.warn("cost_per_kwh", phrase("it is paid on top of the fuel. If it stood for fuel, set it to 0."));
    }
}

void checkSizeRange(const SizeRange& range, const std::string& unit, double size, bool existing, const Findings& at) {
    const std::string most = "sizing.max_" + unit;
    if (!range.most) {
        if (range != SizeRange())
            at.error(most, phrase("it is missing. Give the largest size to consider, or \"no limit\"."));
    } else if (*range.most < range.least) {
        at.error(most, phrase("it is below the minimum. Raise it."));
    } else if (existing) {
        at.error(most, phrase("an existing asset has no {} to choose. Add a second asset for what may be built.",
                              unit == "count" ? phrase("number of sets") : phrase("size")));
    } else if (size <= 0) {
        at.error(most, phrase("the asset's own size is 0, so there is nothing to scale. Give it any size above 0."));
    }
}

bool occursInALeapYear(const YearlyDate& date) {
    constexpr int leapYear = 2024;
    return midnightOf(leapYear, date.month, date.day).has_value();
}

} // namespace

void checkPlanning(const Case& site, Issues& issues) {
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            const Findings at(site, issues, kind.key, index);
            checkSizeRange(asset.sizing, lowerCase(asset.sizeUnit),
                           std::is_same_v<typename Kind::Asset, Renewable> ? 1 : asset.size(), asset.ownership.existing,
                           at);
        }
    });
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        const Findings at(site, issues, "generators", index);
        checkFuelOf(site, unit, at);
        checkSizeRange(unit.countSizing, "count", unit.maxKw, unit.ownership.existing, at);
    }
    for (int index = 0; index < countOf(site.storage); ++index) {
        const Storage& store = site.storage[index];
        const Findings at(site, issues, "storage", index);
        checkSizeRange(store.powerSizing, "kw", store.maxDischargeKw, store.ownership.existing, at);
        if (store.wearCostPerKwh > 0 && store.ageingPerKwh() > 0)
            at.warn("wear_cost_per_kwh", phrase("it is paid on top of the replacements that the cycle life brings. Set "
                                                "it to 0, or wear is counted twice."));
    }
    for (int index = 0; index < countOf(site.fuels); ++index)
        if (const Fuel& fuel = site.fuels[index];
            !std::all_of(fuel.deliveryDates.begin(), fuel.deliveryDates.end(), occursInALeapYear))
            Findings(site, issues, "fuels", index)
                .error("delivery_dates", phrase("one of them is not a date. Give the month first, and then the day."));
        else if (!fuel.tank && (fuel.isDelivered() || fuel.deliveryAmount))
            Findings(site, issues, "fuels", index)
                .warn("tank", phrase("there is none, so deliveries set no limit. Give its size."));
        else if (fuel.deliveryAmount && !fuel.isDelivered())
            Findings(site, issues, "fuels", index)
                .warn("delivery_every_days",
                      phrase("it is missing, so nothing is delivered. Give it, or delivery_dates."));
    if (site.limits.maxFuelPerYear &&
        (site.fuels.empty() || std::any_of(site.fuels.begin(), site.fuels.end(),
                                           [&](const Fuel& fuel) { return fuel.unit != site.fuels.front().unit; })))
        Findings(site, issues, "limits")
            .error("max_fuel_per_year",
                   phrase("it needs named fuels that share a unit. Name them, or cap emissions instead."));
    if (const std::vector<std::string> names = withUnconvertedPrices(site); !names.empty())
        issues.push_back(
            {Severity::Warning, phrase("These still have the catalogue's prices, which are in euros and not in {}: {}. "
                                       "Enter local prices, and the loads' value of lost load.",
                                       excerpt(site.currency), excerpt(join(names)))});
}

} // namespace mgs
