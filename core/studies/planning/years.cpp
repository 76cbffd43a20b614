#include "core/studies/planning/years.h"

#include "core/model/scaling.h"
#include "core/studies/planning/demands.h"

namespace mgs {

namespace {

/// A plant that is older than its life is replaced at once.
double ageAtStartYears(const Ownership& ownership) {
    return ownership.existing ? std::min(ownership.ageYears, ownership.lifetimeYears) : 0;
}

/// At the start of that year, of the plant that then stands there.
double ageInYear(const Ownership& ownership, int year) {
    return std::fmod(ageAtStartYears(ownership) + year - 1, ownership.lifetimeYears);
}

/// What is entered is an existing plant's output today, so it degrades from the first year, whatever its age. Its
/// replacement begins at that output too.
double wholeYearsOfDegradation(const Ownership& ownership, int year) {
    const bool isReplaced = ageAtStartYears(ownership) + year - 1 >= ownership.lifetimeYears;
    return isReplaced ? std::floor(ageInYear(ownership, year)) : year - 1;
}

} // namespace

Case withoutHistory(Case site) {
    if (hasHistory(site))
        for (Grid& connection : site.grids)
            connection.tariff.pastPeaksKw.clear();
    return site;
}

bool hasHistory(const Case& site) {
    return site.economics.years > 1 && site.time.hours() >= 364 * 24 &&
           std::any_of(site.grids.begin(), site.grids.end(), [](const Grid& connection) {
               return connection.tariff.ratchetShare > 0 && !connection.tariff.pastPeaksKw.empty();
           });
}

bool yearsDiffer(const Case& site) {
    const Economics& economics = site.economics;
    const bool fuelEscalates = economics.fuelEscalation != 0 && paysForFuel(site);
    const bool gridEscalates = economics.gridEscalation != 0 && isOnElectricGrid(site);
    const bool degrades = std::any_of(site.renewables.begin(), site.renewables.end(),
                                      [](const Renewable& source) { return source.degradationPerYear > 0; });
    return economics.loadGrowth != 0 || fuelEscalates || gridEscalates || degrades;
}

std::vector<int> sampleYearsOf(const Case& site) {
    const Economics& economics = site.economics;
    std::set<int> years{1};
    if (yearsDiffer(site)) {
        // They are spread evenly from the first year to the last.
        const int count = std::min(economics.sampleYears, economics.years);
        for (int at = 1; at < count; ++at)
            years.insert(1 + at * (economics.years - 1) / (count - 1));
    }
    if (hasHistory(site))
        years.insert(2);
    // Output is lowest just before a plant is replaced, and jumps then.
    for (const Renewable& source : site.renewables) {
        if (source.degradationPerYear <= 0)
            continue;
        for (int year = 2; year <= economics.years; ++year)
            if (ageInYear(source.ownership, year) < ageInYear(source.ownership, year - 1))
                years.insert({year - 1, year});
    }
    return {years.begin(), years.end()};
}

Case caseInYear(Case site, int year) {
    if (year > 1)
        site = withoutHistory(std::move(site));
    const Economics& economics = site.economics;
    scaleLoads(site, std::pow(1 + economics.loadGrowth, year - 1));
    scaleFuelPrices(site, std::pow(1 + economics.fuelEscalation, year - 1));
    scaleGridPrices(site, std::pow(1 + economics.gridEscalation, year - 1));
    for (Renewable& source : site.renewables)
        scaleSeries(source.availability,
                    std::pow(1 - source.degradationPerYear, wholeYearsOfDegradation(source.ownership, year)));
    return site;
}

} // namespace mgs
