// Limits are in different units, and designs that miss them are compared by one number:
//
//     excess = Σ over the broken limits of ln(1 + (value − limit) / (|limit| + small miss))
//
// The small miss gives a scale to a limit of 0, and the logarithm keeps one limit from drowning the others.
#include "core/studies/planning/design_limits.h"

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/studies/planning/cash_flow.h"

namespace mgs {

namespace {

/// A schedule that is held to a limit may pass it by the solver's tolerance.
constexpr double designLimitTolerance = 1e-6;

class LimitTester {
public:
    LimitTester(const Case& site, const std::vector<YearFigures>& years)
        : site_(site), limits_(site.limits), years_(years) {
        testShares();
        testBudget();
        testFuelAndEmissions();
        testSurvival();
        testLossOfLoad();
    }

    std::vector<std::string> broken;
    double excess = 0;

private:
    Values inEachYear(double YearFigures::*figure) const {
        Values values;
        for (const YearFigures& year : years_)
            values.push_back(year.*figure);
        return values;
    }

    void expectAtMost(double value, double limit, double smallMiss, const std::string& words) {
        const double scale = std::abs(limit) + smallMiss;
        if (value <= limit + designLimitTolerance * scale)
            return;
        excess += std::log1p((value - limit) / scale);
        broken.push_back(words);
    }

    void testShares() {
        if (limits_.minRenewableShare) {
            const double share = minOf(inEachYear(&YearFigures::renewableShare));
            expectAtMost(1 - share, 1 - *limits_.minRenewableShare, 0.02,
                         phrase("a renewable share of {}", formatPercent(share, 2)));
        }
        if (limits_.maxUnservedShare) {
            const double share = maxOf(inEachYear(&YearFigures::unservedShare));
            expectAtMost(share, *limits_.maxUnservedShare, 0.002,
                         phrase("{} of its load unserved", formatPercent(share, 3)));
        }
    }

    void testBudget() {
        if (!limits_.budget)
            return;
        const double investment = financeOf(site_, years_).investment();
        expectAtMost(investment, *limits_.budget, 1,
                     phrase("an investment of {} {}", formatFixed(investment, 0), site_.currency));
    }

    /// A small miss is about what a diesel set burns and emits for 1 or 2 % of the site's energy.
    void testFuelAndEmissions() {
        const double yearlyKwh = std::max(1.0, years_.front().deliveredKwh);
        if (limits_.maxFuelPerYear) {
            const double fuel = maxOf(inEachYear(&YearFigures::fuel));
            expectAtMost(fuel, *limits_.maxFuelPerYear, 0.005 * yearlyKwh,
                         phrase("{} {} of fuel a year", formatFixed(fuel, 0), fuelUnitOf(site_)));
        }
        if (limits_.maxEmissionsKgPerYear) {
            const double kg = maxOf(inEachYear(&YearFigures::emissionsKg));
            expectAtMost(kg, *limits_.maxEmissionsKgPerYear, 0.01 * yearlyKwh,
                         phrase("{} kg of emissions a year", formatFixed(kg, 0)));
        }
    }

    void testSurvival() {
        if (!limits_.survivalHours)
            return;
        const double share = minOf(inEachYear(&YearFigures::survivedShare));
        const double meanHours = minOf(inEachYear(&YearFigures::survivedHours));
        expectAtMost(
            1 - share, 1 - limits_.survivalShare, 0.05,
            phrase("{} of outages survived, and a mean of {} h", formatPercent(share), formatFixed(meanHours, 1)));
        // The share is 0 for every design that is far off, so the hours that they do survive must tell them apart.
        if (share < limits_.survivalShare - designLimitTolerance)
            excess += 1 - meanHours / *limits_.survivalHours;
    }

    void testLossOfLoad() {
        if (!limits_.maxLossOfLoadHours)
            return;
        const double hours = maxOf(inEachYear(&YearFigures::lossOfLoadHours));
        expectAtMost(hours, *limits_.maxLossOfLoadHours, 2,
                     phrase("{} h of loss of load a year", formatFixed(hours, 1)));
    }

    const Case& site_;
    const DesignLimits& limits_;
    const std::vector<YearFigures>& years_;
};

} // namespace

std::vector<std::string> brokenLimits(const Case& site, const std::vector<YearFigures>& years) {
    return LimitTester(site, years).broken;
}

double excessOverLimits(const Case& site, const std::vector<YearFigures>& years) {
    return LimitTester(site, years).excess;
}

double excessOverReliabilityLimits(const Result& result, const std::vector<Fuel>& fuels) {
    const DesignLimits& limits = result.inputs.limits;
    Case site;
    site.limits.survivalHours = limits.survivalHours;
    site.limits.survivalShare = limits.survivalShare;
    site.limits.maxLossOfLoadHours = limits.maxLossOfLoadHours;
    YearFigures year;
    measureReliability(result, fuels, year);
    return excessOverLimits(site, {year});
}

} // namespace mgs
