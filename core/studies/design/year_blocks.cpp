// A few years, the knots, stand for all. Each other year is shared between the knots on its two sides, so that their
// prices average to its own. Two facts about a linear problem then make the blocks a lower bound:
//
// - Its least cost is concave in the prices. So a year costs no less than that average of its costs at the two knots'.
// - Its least cost is convex in the load and the sun. So the years that a knot stands for cost no less, on average,
// than
//   one year with their average load and sun (Jensen's inequality).
#include "core/studies/design/year_blocks.h"

#include "core/model/scaling.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

/// Up to this many steps in the whole project, every year is a knot.
constexpr int mostStepsOfEveryYear = 1000;

bool onlyPricesChange(Case site) {
    site.economics.fuelEscalation = site.economics.gridEscalation = 0;
    return !yearsDiffer(site);
}

/// The hardest year sizes the plant, so it gets a knot beside it, which leaves it a block to itself.
std::vector<int> knotYearsOf(const Case& site) {
    const int years = site.economics.years;
    std::vector<int> samples = sampleYearsOf(site);
    std::set<int> knots(samples.begin(), samples.end());
    if (!yearsDiffer(site))
        return samples;
    for (int year = 1; year <= years && years * site.time.steps <= mostStepsOfEveryYear; ++year)
        knots.insert(year);
    if (years > 1 && !onlyPricesChange(site))
        knots.insert(site.economics.loadGrowth < 0 ? 2 : years - 1);
    return {knots.begin(), knots.end()};
}

double risenBy(double rate, int year) {
    return std::pow(1 + rate, year - 1);
}

/// [year − 1][knot]. The shares follow whichever price changes faster.
std::vector<Values> sharesOfKnots(const Economics& economics, const std::vector<int>& knots) {
    const bool fuelLeads = std::abs(economics.fuelEscalation) > std::abs(economics.gridEscalation);
    const double rate = fuelLeads ? economics.fuelEscalation : economics.gridEscalation;
    const auto priceIn = [&](int year) { return rate == 0 ? year : risenBy(rate, year); };

    std::vector<Values> shares(economics.years, Values(knots.size()));
    for (int year = 1; year <= economics.years; ++year) {
        const auto later = std::upper_bound(knots.begin(), knots.end(), year) - knots.begin();
        const auto earlier = later - 1;
        shares[year - 1][earlier] = 1;
        if (later == countOf(knots))
            continue;
        const double along =
            (priceIn(year) - priceIn(knots[earlier])) / (priceIn(knots[later]) - priceIn(knots[earlier]));
        shares[year - 1][earlier] = 1 - along;
        shares[year - 1][later] = along;
    }
    return shares;
}

/// The factor that keeps the knots' average of a price from passing its true value in any year. It is 1 for the price
/// that the shares follow.
double safeFactorOnPrice(double rate, const std::vector<int>& knots, const std::vector<Values>& shares) {
    double factor = 1;
    for (int year = 1; year <= countOf(shares); ++year) {
        double averaged = 0;
        for (size_t knot = 0; knot < knots.size(); ++knot)
            averaged += shares[year - 1][knot] * risenBy(rate, knots[knot]);
        factor = std::min(factor, risenBy(rate, year) / averaged);
    }
    return factor;
}

/// [year − 1][renewable]: its highest availability in that year.
std::vector<Values> bestAvailabilities(const Case& site) {
    Case plants;
    plants.economics = site.economics;
    plants.renewables = site.renewables;
    for (Renewable& source : plants.renewables)
        source.availability = 1;
    std::vector<Values> availabilities(site.economics.years);
    for (int year = 1; year <= site.economics.years; ++year)
        for (const Renewable& source : caseInYear(plants, year).renewables)
            availabilities[year - 1].push_back(source.availability.peak());
    return availabilities;
}

} // namespace

int yearBlockCountOf(const Case& site) {
    return countOf(knotYearsOf(site));
}

std::vector<YearBlock> yearBlocksOf(const Case& site) {
    const Economics& economics = site.economics;
    const std::vector<int> knots = knotYearsOf(site);
    const std::vector<Values> shares = sharesOfKnots(economics, knots);
    const std::vector<Values> availabilities = bestAvailabilities(site);

    std::vector<YearBlock> blocks;
    for (size_t knot = 0; knot < knots.size(); ++knot) {
        const auto presentSumOf = [&](const std::function<double(int year)>& figure) {
            double sum = 0;
            for (int year = 1; year <= economics.years; ++year)
                sum += shares[year - 1][knot] * std::pow(1 + economics.discountRate, -year) * figure(year);
            return sum;
        };
        const double worth = presentSumOf([](int) { return 1; });
        const auto meanOverKnotsOwn = [&](const std::function<double(int year)>& figure) {
            return presentSumOf(figure) / worth / figure(knots[knot]);
        };

        YearBlock block{caseInYear(site, knots[knot]), worth * hoursPerYear / site.time.hours()};
        for (const Values& ofYear : shares)
            block.shareOfYears += ofYear[knot] / economics.years;
        if (yearsDiffer(site)) {
            scaleLoads(block.site, meanOverKnotsOwn([&](int year) { return risenBy(economics.loadGrowth, year); }));
            for (size_t index = 0; index < site.renewables.size(); ++index)
                scaleSeries(block.site.renewables[index].availability,
                            meanOverKnotsOwn([&](int year) { return availabilities[year - 1][index]; }));
            if (paysForFuel(site))
                scaleFuelPrices(block.site, safeFactorOnPrice(economics.fuelEscalation, knots, shares));
            if (isOnElectricGrid(site))
                scaleGridPrices(block.site, safeFactorOnPrice(economics.gridEscalation, knots, shares));
        }
        blocks.push_back(std::move(block));
    }
    return blocks;
}

} // namespace mgs
