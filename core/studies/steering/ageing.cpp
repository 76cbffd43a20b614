#include "core/studies/steering/ageing.h"

#include "core/studies/finance.h"

namespace mgs {

namespace {

/// The slope of cost is measured over this share of the use that would wear an asset out in its calendar life.
constexpr double shareOfUseForSlope = 0.01;

template <class Asset>
double costOfOwningAlone(std::vector<Asset> Case::*assets, const Asset& asset, const Economics& economics, double use) {
    Case alone;
    alone.economics = {.discountRate = economics.discountRate, .years = economics.years};
    alone.*assets = {asset};
    const YearFigures year{.runningHours = Values(alone.generators.size() + alone.converters.size(), use),
                           .cycles = Values(alone.storage.size(), use)};
    return financeOf(alone, {year}).netPresentCost();
}

template <class Asset>
double marginalWeightOf(const Asset& asset, double life, double use, const Economics& economics) {
    const double more = shareOfUseForSlope * life / asset.ownership.lifetimeYears;
    const double added = presentCostOfOwning(asset, economics, use + more) - presentCostOfOwning(asset, economics, use);
    const double atFullWeight =
        more / life * asset.capital().replacement / annuityFactor(economics.discountRate, economics.years);
    return atFullWeight > 0 ? std::clamp(added / atFullWeight, 0.0, 1.0) : 0;
}

} // namespace

double presentCostOfOwning(const Generator& unit, const Economics& economics, double hoursPerYearOn) {
    Generator oneSet = unit;
    oneSet.count = 1;
    return costOfOwningAlone(&Case::generators, oneSet, economics, hoursPerYearOn);
}

double presentCostOfOwning(const Converter& converter, const Economics& economics, double hoursPerYearOn) {
    return costOfOwningAlone(&Case::converters, converter, economics, hoursPerYearOn);
}

double presentCostOfOwning(const Storage& store, const Economics& economics, double cyclesPerYear) {
    return costOfOwningAlone(&Case::storage, store, economics, cyclesPerYear);
}

double presentCostOfOwning(const Renewable& source, const Economics& economics, double unused) {
    return costOfOwningAlone(&Case::renewables, source, economics, unused);
}

AgeingWeights ageingWeightsOf(const Case& site) {
    AgeingWeights weights;
    for (const Generator& unit : site.generators)
        if (unit.lifetimeHours)
            weights[wearKeyOf(unit)] = unit.ageingWeight;
    for (const Converter& converter : site.converters)
        if (converter.lifetimeHours)
            weights[wearKeyOf(converter)] = converter.ageingWeight;
    for (const Storage& store : site.storage)
        if (store.lifetimeCycles)
            weights[wearKeyOf(store)] = store.ageingWeight;
    return weights;
}

Case withAgeingWeights(Case site, const AgeingWeights& weights) {
    const auto weigh = [&](auto& assets) {
        for (auto& asset : assets)
            if (const auto found = weights.find(wearKeyOf(asset)); found != weights.end())
                asset.ageingWeight = found->second;
    };
    weigh(site.generators);
    weigh(site.converters);
    weigh(site.storage);
    return site;
}

AgeingWeights marginalAgeingWeights(const Case& site, const std::vector<YearFigures>& years) {
    const Economics& economics = site.economics;
    std::vector<YearFigures> everyYear;
    for (int year = 1; year <= economics.years; ++year)
        everyYear.push_back(figuresInYear(years, economics, year));
    const auto meanOf = [&](Values YearFigures::*uses, int first, int count) {
        double sum = 0;
        for (const YearFigures& year : everyYear)
            sum += std::accumulate((year.*uses).begin() + first, (year.*uses).begin() + first + count, 0.0);
        return sum / count / economics.years;
    };

    AgeingWeights weights;
    int firstSet = 0;
    for (const Generator& unit : site.generators) {
        if (unit.lifetimeHours)
            weights[wearKeyOf(unit)] = marginalWeightOf(
                unit, *unit.lifetimeHours, meanOf(&YearFigures::runningHours, firstSet, unit.count), economics);
        firstSet += unit.count;
    }
    for (int index = 0; index < countOf(site.converters); ++index)
        if (const Converter& converter = site.converters[index]; converter.lifetimeHours)
            weights[wearKeyOf(converter)] =
                marginalWeightOf(converter, *converter.lifetimeHours,
                                 meanOf(&YearFigures::runningHours, firstSet + index, 1), economics);
    for (int index = 0; index < countOf(site.storage); ++index)
        if (const Storage& store = site.storage[index]; store.lifetimeCycles)
            weights[wearKeyOf(store)] =
                marginalWeightOf(store, *store.lifetimeCycles, meanOf(&YearFigures::cycles, index, 1), economics);
    return weights;
}

} // namespace mgs
