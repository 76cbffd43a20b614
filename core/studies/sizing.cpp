#include "core/studies/sizing.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/studies/finance.h"

namespace mgs {
namespace {

constexpr double hoursPerYear = 8760;

struct Plant : Capital {
    std::string address;
    std::string id;
};

std::vector<Plant> plantsOf(const Case& site) {
    std::vector<Plant> plants;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset) && asset.size() > 0)
                plants.push_back({asset.capital(), fmt::format("{}.{}.", kind.key, asset.id), asset.id});
    });
    return plants;
}

/// The present cost of owning 1 of investment: bought anew at the end of each life, with the unused part sold back.
double ownershipFactor(double lifetimeYears, const Economics& economics) {
    const int purchases = static_cast<int>(std::ceil(economics.years / lifetimeYears - 1e-9));
    double factor = -(purchases - economics.years / lifetimeYears) * std::pow(1 + economics.interest, -economics.years);
    for (int purchase = 0; purchase < purchases; ++purchase)
        factor += std::pow(1 + economics.interest, -purchase * lifetimeYears);
    return factor;
}

/// Contract charges are paid once a billing period, however little of it the horizon covers.
double yearlyOperatingCost(const Result& result) {
    const double scale = hoursPerYear / result.inputs.time.hours();
    double cost = (result.accounts.totalCost - result.accounts.costs.contract - result.accounts.costs.excess) * scale;
    for (const Bill& bill : result.accounts.bills) {
        const bool monthly = result.inputs.grids[bill.connection].billingPeriod == BillingPeriod::Month;
        cost +=
            (bill.contract + bill.excess) * (monthly ? 12.0 * bill.period.size() / result.inputs.time.steps : scale);
    }
    return cost;
}

} // namespace

Appraisal appraise(const Result& result, const Economics& economics) {
    const double scale = hoursPerYear / result.inputs.time.hours();
    const double annuity = annuityFactor(economics.interest, economics.years);
    Appraisal appraisal{.yearlyCost = yearlyOperatingCost(result),
                        .yearlyEmissionsKg = result.accounts.emissionsKg * scale,
                        .yearlyUnservedKwh = result.accounts.unservedKwh * scale};
    for (const Plant& plant : plantsOf(result.inputs)) {
        appraisal.investment += plant.investment + economics.controlInvestment;
        appraisal.yearlyCost += plant.upkeepPerYear + economics.controlPerYear;
        appraisal.netPresentCost +=
            plant.investment * ownershipFactor(plant.lifetimeYears, economics) + economics.controlInvestment;
    }
    appraisal.netPresentCost += appraisal.yearlyCost / annuity;
    if (result.accounts.servedKwh > 0)
        appraisal.costOfEnergy = appraisal.netPresentCost * annuity / (result.accounts.servedKwh * scale);
    return appraisal;
}

std::vector<Appraisal> rankDesigns(const Study& study, const Economics& economics) {
    std::vector<Appraisal> designs;
    for (const auto& [run, result] : study.runs)
        if (result->isVerified())
            designs.emplace_back(appraise(*result, economics)).run = run;
    if (designs.empty())
        return designs;
    const Appraisal leanest =
        *std::min_element(designs.begin(), designs.end(), [](const Appraisal& left, const Appraisal& right) {
            return left.investment < right.investment;
        });
    for (Appraisal& design : designs) {
        if (design.investment > leanest.investment && design.yearlyCost < leanest.yearlyCost)
            design.paybackYears = (design.investment - leanest.investment) / (leanest.yearlyCost - design.yearlyCost);
        design.dominated = std::any_of(designs.begin(), designs.end(), [&](const Appraisal& other) {
            const Values gains{design.netPresentCost - other.netPresentCost,
                               design.yearlyEmissionsKg - other.yearlyEmissionsKg,
                               design.yearlyUnservedKwh - other.yearlyUnservedKwh};
            return minOf(gains) > -1e-3 && maxOf(gains) > 1e-3;
        });
    }
    std::stable_sort(designs.begin(), designs.end(), [](const Appraisal& left, const Appraisal& right) {
        return left.netPresentCost < right.netPresentCost;
    });
    return designs;
}

std::vector<std::string> sizingWarnings(const SweepStudy& study, const Case& base) {
    std::vector<std::string> warnings;
    if (base.time.hours() < 360 * 24)
        warnings.push_back(phrase("The horizon is only {} h and is scaled to a year, so seasons are missing and "
                                  "start-up effects are multiplied. Use a whole year before deciding.",
                                  formatNumber(base.time.hours())));
    for (const Plant& plant : plantsOf(base))
        if (plant.investment == 0 && std::any_of(study.axes.begin(), study.axes.end(), [&](const Axis& axis) {
                return axis.address == plant.address + "size";
            }))
            warnings.push_back(
                phrase("{} has no investment cost, so more of it is free. Enter one in its form.", plant.id));
    return warnings;
}

} // namespace mgs
