#include "core/studies/kinds/sizing.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/studies/finance.h"
#include "core/studies/planning/years.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

struct SizedPlant : Capital {
    std::string address;
    std::string id;
};

std::vector<SizedPlant> plantsOf(const Case& site) {
    std::vector<SizedPlant> plants;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset) && asset.size() > 0)
                plants.push_back({asset.capital(), fmt::format("{}.{}.", kind.key, asset.id), asset.id});
    });
    return plants;
}

/// The present cost of owning 1 of investment: bought anew at the end of each life, with the unused part sold back.
double ownershipFactor(double lifetimeYears, const SizingEconomics& economics) {
    const int purchases = static_cast<int>(std::ceil(economics.years / lifetimeYears - 1e-9));
    double factor = -(purchases - economics.years / lifetimeYears) * std::pow(1 + economics.interest, -economics.years);
    for (int purchase = 0; purchase < purchases; ++purchase)
        factor += std::pow(1 + economics.interest, -purchase * lifetimeYears);
    return factor;
}

bool hasMonthlyContract(const Grid& connection) {
    return connection.contract.exists() && connection.billingPeriod == BillingPeriod::Month;
}

/// At the prices of `site`, which a stored run may not have been solved with.
double contractCharges(const Case& site, const Accounts& accounts) {
    double charges = 0;
    for (const Bill& bill : accounts.bills) {
        const Grid& connection = site.grids[bill.connection];
        const double levelKw = bill.contractKw.value_or(0);
        const double periods = connection.billingPeriod == BillingPeriod::Month
                                   ? 1
                                   : static_cast<double>(std::count_if(
                                         accounts.bills.begin(), accounts.bills.end(),
                                         [&](const Bill& other) { return other.connection == bill.connection; }));
        if (bill.contractKw)
            charges += (levelKw * connection.contractCostPerKw +
                        std::max(0.0, bill.peakKw - levelKw) * connection.excessCostPerKw) /
                       periods;
    }
    return charges;
}

double yearlyOperatingCost(const Case& site, const Accounts& accounts) {
    return (accounts.fullCost() - accounts.costs.contract - accounts.costs.excess + contractCharges(site, accounts)) *
           hoursPerYear / site.time.hours();
}

} // namespace

Appraisal appraise(const Case& site, const ResultSummary& result, const SizingEconomics& economics) {
    const double scale = hoursPerYear / site.time.hours();
    const double annuity = annuityFactor(economics.interest, economics.years);
    Appraisal appraisal{.yearlyCost = yearlyOperatingCost(site, result.accounts),
                        .yearlyEmissionsKg = result.accounts.emissionsKg * scale,
                        .yearlyUnservedKwh = result.accounts.unservedKwh * scale};
    for (const SizedPlant& plant : plantsOf(site)) {
        appraisal.investment += plant.investment + economics.controlInvestment;
        appraisal.yearlyCost += plant.upkeepPerYear + economics.controlPerYear;
        appraisal.netPresentCost +=
            plant.investment * ownershipFactor(plant.lifetimeYears, economics) + economics.controlInvestment;
    }
    appraisal.netPresentCost += appraisal.yearlyCost / annuity;
    if (result.accounts.deliveredKwh() > 0)
        appraisal.costOfEnergy = appraisal.netPresentCost * annuity / (result.accounts.deliveredKwh() * scale);
    return appraisal;
}

std::vector<Appraisal> rankDesigns(const Study& study, const SizingEconomics& economics) {
    std::vector<Appraisal> designs;
    const std::vector<PlannedRun> plan = planRuns(study);
    for (int run = 0; run < countOf(plan); ++run)
        if (const ResultSummary* result = study.good(run))
            designs.emplace_back(appraise(caseOfRun(study, plan[run]), *result, economics)).run = run;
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

std::vector<std::string> sizingWarnings(const SizingStudy& study, const Case& base) {
    std::vector<std::string> warnings;
    if (base.time.hours() < 360 * 24)
        warnings.push_back(phrase("The horizon is only {} h and is scaled to a year, so seasons are missing and "
                                  "start-up effects are multiplied. Use a whole year before deciding.",
                                  formatNumber(base.time.hours())));
    for (const SizedPlant& plant : plantsOf(base))
        if (plant.investment == 0 && std::any_of(study.axes.begin(), study.axes.end(), [&](const Axis& axis) {
                return axis.address == plant.address + "size";
            }))
            warnings.push_back(
                phrase("{} has no investment cost, so more of it is free. Enter one in its form.", plant.id));
    return warnings;
}

namespace {

std::vector<PlannedRun> planSizing(const Study& study) {
    std::vector<PlannedRun> runs = planAxes(study.definition.as<SizingStudy>().axes, 4, study.base());
    for (PlannedRun& run : runs)
        run.change = [resize = run.change](Case& site) {
            resize(site);
            prorateContracts(site);
        };
    return runs;
}

bool usesPlanningFields(const Case& site) {
    bool uses = site.economics != Economics();
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            uses |= asset.ownership.existing || asset.capital().replacement != asset.capital().investment;
    });
    return uses ||
           std::any_of(site.generators.begin(), site.generators.end(),
                       [](const Generator& unit) { return unit.lifetimeHours.has_value(); }) ||
           std::any_of(site.storage.begin(), site.storage.end(),
                       [](const Storage& store) { return store.lifetimeCycles.has_value(); });
}

void noteContracts(Summariser& out) {
    if (std::none_of(out.base.grids.begin(), out.base.grids.end(), hasMonthlyContract))
        return;
    if (chargesForPartMonths(out.base) || out.base.time.hours() < hoursPerYear)
        out.notes.push_back(
            phrase("Each run bears monthly contract charges in proportion to its length, so that a year has twelve."));
    const auto run = std::find_if(out.study.runs.begin(), out.study.runs.end(),
                                  [](const auto& each) { return each.second.summary().isWhole(); });
    if (run == out.study.runs.end())
        return;
    const Accounts& accounts = run->second.summary().accounts;
    const double paid = accounts.costs.contract + accounts.costs.excess;
    if (std::abs(contractCharges(caseOfRun(out.study, out.plan[run->first]), accounts) - paid) > 0.01 * paid)
        out.notes.push_back(phrase("Warning: these runs were scheduled against whole months' charges, so they cut "
                                   "peaks at too high a cost. Delete the study and run it again."));
}

void summariseSizing(Summariser& out) {
    const auto& sizing = out.study.definition.as<SizingStudy>();
    const SizingEconomics& economics = sizing.economics;
    describeAxes(sizing.axes, out);
    out.notes.back() +=
        " " + phrase("Costs are discounted at {} over {} years, with {} and {} a year for the control of each "
                     "unit. Payback is against the design with the least investment.",
                     formatPercent(economics.interest), formatNumber(economics.years),
                     out.amount(economics.controlInvestment), out.amount(economics.controlPerYear));
    noteContracts(out);
    if (usesPlanningFields(out.base))
        out.notes.push_back(phrase("Warning: this study leaves out the case's economics, existing assets, replacement "
                                   "costs and lives by use. The design study counts them."));
    for (const std::string& warning : sizingWarnings(sizing, out.base))
        out.notes.push_back(phrase("Warning: {}", warning));
    Table table{phrase("Designs ranked by net present cost"),
                {{phrase("Sizes")},
                 out.money(phrase("Net present cost"), 0),
                 out.money(phrase("Investment"), 0),
                 {phrase("LCOE ({}/kWh)", out.base.currency), 4},
                 {phrase("Payback (yr)"), 1},
                 {phrase("Emissions (t/yr)"), 1},
                 {phrase("ENS (kWh/yr)"), 0},
                 {phrase("Trade-off")}}};
    std::vector<int> runs;
    const std::vector<std::string> points = describePoints(sizing.axes, out);
    const std::vector<Appraisal> designs = rankDesigns(out.study, economics);
    for (const Appraisal& design : designs) {
        runs.push_back(design.run);
        table.rows.push_back({points[design.run], design.netPresentCost, design.investment, cellOf(design.costOfEnergy),
                              cellOf(design.paybackYears), design.yearlyEmissionsKg / 1000, design.yearlyUnservedKwh,
                              design.dominated ? "" : phrase("Pareto-optimal")});
        std::vector<Finding>& findings = out.runFindings[design.run];
        findings.insert(findings.end(), {{"rank", countOf(runs)},
                                         {"net_present_cost", design.netPresentCost},
                                         {"investment", design.investment},
                                         {"cost_of_energy", design.costOfEnergy},
                                         {"payback_years", design.paybackYears}});
        if (runs.size() > 1)
            continue;
        for (size_t at = 0; at < sizing.axes.size(); ++at)
            if (const Values& sizes = sizing.axes[at].values;
                sizes.size() > 1 && out.plan[design.run].coordinates[at] == maxOf(sizes))
                out.notes.push_back(
                    phrase("Warning: the best {} is the largest that was tried. A larger one may be better.",
                           findParameter(out.base, sizing.axes[at].address).label));
        out.headline = phrase("The best of the {} designs that have a schedule is {}. Its net present cost over {} "
                              "years is {}, for an investment of {}.",
                              designs.size(), points[design.run], formatNumber(economics.years),
                              out.amount(design.netPresentCost), out.amount(design.investment));
        out.figures = {{phrase("Net present cost"), formatFixed(design.netPresentCost, 0), out.base.currency,
                        phrase("{} invested", formatFixed(design.investment, 0))},
                       {phrase("LCOE"), fixedOrDash(design.costOfEnergy, 4), out.base.currency + "/kWh",
                        phrase("with the ENS penalty, over {} years", formatNumber(economics.years))},
                       {phrase("Payback"), fixedOrDash(design.paybackYears, 1), phrase("years"),
                        std::any_of(designs.begin(), designs.end(),
                                    [](const Appraisal& each) { return each.yearlyUnservedKwh > 0.5; })
                            ? phrase("with the ENS penalty counted as money paid")
                            : phrase("against the least investment")}};
    }
    table.note = phrase("Pareto-optimal: no other design is at least as good in cost, emissions and ENS together. This "
                        "LCOE and payback include the ENS penalty.");
    out.addTable(table, runs);
    addPointTable(sizing.axes, out);
}

Json writeSizing(const StudyDefinition& definition) {
    const auto& [axes, money] = definition.as<SizingStudy>();
    return {{"axes", axesToJson(axes)},
            {"interest", money.interest},
            {"years", money.years},
            {"control_investment", money.controlInvestment},
            {"control_per_year", money.controlPerYear}};
}

StudyDefinition readSizing(const Json& json) {
    return SizingStudy{
        axesFromJson(json.at("axes")),
        {json.at("interest"), json.at("years"), json.at("control_investment"), json.at("control_per_year")}};
}

} // namespace

const StudyKind& SizingStudy::kind() {
    static const StudyKind kind{.key = "sizing",
                                .title = phrase("Sizing"),
                                .question =
                                    phrase("How does net present cost vary over a grid of sizes that you choose?"),
                                .plan = planSizing,
                                .summarise = summariseSizing,
                                .read = readSizing,
                                .write = writeSizing,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
