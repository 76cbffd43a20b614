#include "core/studies/kinds/sizing.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/studies/planning/cash_flow.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/stored_years.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

constexpr int mostSizingAxes = 4;
/// Designs that differ by less than this, in money, kg or kWh, are equally good.
constexpr double paretoTolerance = 1e-3;

std::vector<PlannedRun> planSizes(const Study& study) {
    return planAxes(study.definition.as<SizingStudy>().axes, mostSizingAxes, study.base());
}

/// An asset exists in one size only. In any other it has to be bought, in the place of the one that is there.
Case withResizedPlantBought(Case sized, const Case& base) {
    forEachKind([&](PlantKind auto kind) {
        const auto& entered = base.*kind.assets;
        for (auto& asset : sized.*kind.assets) {
            const int index = indexOfId(entered, asset.id);
            bool isResized = index < 0 || entered[index].size() != asset.size();
            if constexpr (requires { asset.count; })
                isResized = isResized || entered[index].count != asset.count;
            if (isResized)
                asset.ownership.existing = false;
        }
    });
    return sized;
}

/// All that is paid for running the plant through its first year, and the penalties.
double firstYearRunningCost(const Finance& finance) {
    double cost = 0;
    for (const CashFlow& flow : finance.flows)
        if (flow.years == 1 && flow.kind != CostClass::Replacement && flow.kind != CostClass::Salvage)
            cost += flow.amount;
    return cost;
}

/// Simple payback = extra investment after grants / yearly saving.
OptionalNumber simplePaybackYears(const Appraisal& design, const Appraisal& leanest) {
    const double extraInvestment = (design.investment - design.grant) - (leanest.investment - leanest.grant);
    const double yearlySaving = leanest.yearlyCost - design.yearlyCost;
    if (extraInvestment <= 0 || yearlySaving <= 0)
        return std::nullopt;
    return extraInvestment / yearlySaving;
}

bool dominates(const Appraisal& rival, const Appraisal& design) {
    const Values gains{design.netPresentCost - rival.netPresentCost, design.yearlyEmissionsKg - rival.yearlyEmissionsKg,
                       design.yearlyUnservedKwh - rival.yearlyUnservedKwh};
    return minOf(gains) > -paretoTolerance && maxOf(gains) > paretoTolerance;
}

/// The result keeps its figures, which under a rule may be the mean of several repeats.
Result operateFirstYear(const Case& site, const SolveOptions& options) {
    Operated operated = operateYear(site, 1, options);
    if (!operated.years.empty())
        operated.result.details = compactJson({{"years", yearsToJson(operated.years)}});
    return std::move(operated.result);
}

/// For a run that keeps no figures, whatever contract prices it was solved at: each monthly contract is charged twelve
/// times a year, at the mean of its periods' levels and peaks.
Accounts withTwelveContractCharges(const Case& site, Accounts accounts) {
    const double monthsInHorizon = 12 * site.time.hours() / hoursPerYear;
    for (Bill& bill : accounts.bills) {
        const Grid& connection = site.grids[bill.connection];
        if (!hasMonthlyContract(connection))
            continue;
        const auto periods = std::count_if(accounts.bills.begin(), accounts.bills.end(),
                                           [&](const Bill& other) { return other.connection == bill.connection; });
        const double months = monthsInHorizon / static_cast<double>(periods);
        const double levelKw = bill.contractKw.value_or(0);
        accounts.totalCost -= bill.contract + bill.excess;
        bill.contract = months * levelKw * connection.contractCostPerKw;
        bill.excess = months * std::max(0.0, bill.peakKw - levelKw) * connection.excessCostPerKw;
        accounts.totalCost += bill.contract + bill.excess;
    }
    return accounts;
}

} // namespace

Appraisal appraise(const Case& site, const ResultSummary& result, const SizingEconomics& economics) {
    const std::vector<YearFigures> kept = yearsKeptIn(result);
    const YearFigures year =
        kept.empty() ? figuresOf(site, withTwelveContractCharges(site, result.accounts)) : kept.front();
    Finance finance = financeOf(site, {year}, economics.interest, economics.years);
    // A control device lasts as long as the project.
    for (const AssetLife& plant : finance.lives) {
        finance.flows.push_back({plant.id, CostClass::Capital, 0, economics.controlInvestment});
        finance.addEachYear(plant.id, CostClass::Upkeep, economics.controlPerYear);
    }

    Appraisal appraisal{.investment = finance.investment(),
                        .grant = -finance.presentCost(CostClass::Grant),
                        .yearlyCost = firstYearRunningCost(finance),
                        .netPresentCost = finance.netPresentCost(),
                        .yearlyEmissionsKg = year.emissionsKg,
                        .yearlyUnservedKwh = year.unservedKwh};
    appraisal.costOfEnergy = finance.costOfEnergy();
    return appraisal;
}

std::vector<Appraisal> rankDesigns(const Study& study, const SizingEconomics& economics) {
    std::vector<Appraisal> designs;
    const std::vector<PlannedRun> plan = planSizes(study);
    for (int run = 0; run < countOf(plan); ++run) {
        const ResultSummary* result = study.good(run);
        if (result == nullptr)
            continue;
        const Case site = withResizedPlantBought(caseOfRun(study, plan[run]), study.base());
        designs.push_back(appraise(site, *result, economics));
        designs.back().run = run;
    }
    if (designs.empty())
        return designs;

    const Appraisal leanest =
        *std::min_element(designs.begin(), designs.end(), [](const Appraisal& left, const Appraisal& right) {
            return left.investment < right.investment;
        });
    for (Appraisal& design : designs) {
        design.paybackYears = simplePaybackYears(design, leanest);
        design.dominated = std::any_of(designs.begin(), designs.end(),
                                       [&](const Appraisal& rival) { return dominates(rival, design); });
    }
    std::stable_sort(designs.begin(), designs.end(), [](const Appraisal& left, const Appraisal& right) {
        return left.netPresentCost < right.netPresentCost;
    });
    return designs;
}

std::vector<std::string> sizingWarnings(const SizingStudy& study, const Case& base) {
    std::vector<std::string> warnings;
    if (base.time.hours() < nearlyYearHours)
        warnings.push_back(phrase("The horizon is only {} h and is scaled to a year, so seasons are missing and "
                                  "start-up effects are multiplied. Use a whole year before deciding.",
                                  formatNumber(base.time.hours())));
    std::vector<std::string> varied;
    varied.reserve(study.axes.size());
    for (const Axis& axis : study.axes)
        varied.push_back(axis.address);
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : base.*kind.assets)
            if (contains(varied, sizeAddressOf(kind.key, asset.id)) && asset.capital().investment == 0)
                warnings.push_back(
                    phrase("{} has no investment cost, so more of it is free. Enter one in its form.", asset.id));
    });
    return warnings;
}

namespace {

std::vector<PlannedRun> planSizing(const Study& study) {
    std::vector<PlannedRun> runs = planSizes(study);
    for (PlannedRun& run : runs)
        run.method = operateFirstYear;
    return runs;
}

/// A stored run may have been solved without proration. It then paid other charges than its plan's prices give.
bool wasSolvedAtOtherContractPrices(const Case& planned, const Accounts& accounts) {
    double expected = 0;
    std::set<int> billed;
    for (const Bill& bill : accounts.bills) {
        if (!bill.contractKw)
            continue;
        const Grid& connection = planned.grids[bill.connection];
        const bool isBilledAgain = !billed.insert(bill.connection).second;
        if (isBilledAgain && connection.billingPeriod == BillingPeriod::Horizon)
            return true;
        const double excessKw = std::max(0.0, bill.peakKw - *bill.contractKw);
        expected += *bill.contractKw * connection.contractCostPerKw + excessKw * connection.excessCostPerKw;
    }
    const double paid = accounts.costs.contract + accounts.costs.excess;
    return std::abs(expected - paid) > 0.01 * paid;
}

void noteContracts(Summariser& out) {
    if (std::none_of(out.base.grids.begin(), out.base.grids.end(), hasMonthlyContract))
        return;
    if (chargesForPartMonths(out.base) || out.base.time.hours() < hoursPerYear)
        out.notes.push_back(
            phrase("Each run bears monthly contract charges in proportion to its length, so that a year has twelve."));
    const auto good = std::find_if(out.study.runs.begin(), out.study.runs.end(),
                                   [](const auto& each) { return each.second.summary().isWhole(); });
    if (good == out.study.runs.end())
        return;
    const auto& [run, result] = *good;
    if (wasSolvedAtOtherContractPrices(asRepeatedHorizon(caseOfRun(out.study, out.plan[run])),
                                       result.summary().accounts))
        out.notes.push_back(phrase("Warning: these runs were scheduled against whole months' charges, so they cut "
                                   "peaks at too high a cost. Delete the study and run it again."));
}

/// Where the study's figures are not those that the finance study would give for the same plant.
void noteUnusedEconomics(Summariser& out, const SizingEconomics& economics) {
    const Economics& own = out.base.economics;
    const bool statesItsOwn = own.discountRate != Economics().discountRate || own.years != Economics().years;
    if (statesItsOwn && (own.discountRate != economics.interest || own.years != economics.years))
        out.notes.push_back(phrase("Warning: the case's own economics have {} over {} years, which this study does "
                                   "not use.",
                                   formatPercent(own.discountRate), own.years));
    if (yearsDiffer(out.base))
        out.notes.push_back(phrase("Warning: every year is taken to be like the first, so growth, escalation and "
                                   "degradation are left out. The design study counts them."));
    if (demandedFormsOf(out.base).size() > 1)
        out.notes.push_back(phrase("There is no LCOE, since the plant supplies more than electricity, and ENS is of "
                                   "electricity alone. The design and finance studies split the costs."));
    if (hasHistory(out.base))
        out.notes.push_back(phrase("Warning: the ratchet's peaks from before the horizon are taken to recur in every "
                                   "year. The design study counts them in the first alone."));
}

void warnOfLargestSizes(Summariser& out, const std::vector<Axis>& axes, const Appraisal& best) {
    for (size_t at = 0; at < axes.size(); ++at) {
        const Values& sizes = axes[at].values;
        if (sizes.size() > 1 && out.plan[best.run].coordinates[at] == maxOf(sizes))
            out.notes.push_back(
                phrase("Warning: the best {} is the largest that was tried. A larger one may be better.",
                       findParameter(out.base, axes[at].address).label));
    }
}

void describeBestSizes(Summariser& out, const std::vector<Appraisal>& ranked, const std::string& sizes, double years) {
    const Appraisal& best = ranked.front();
    out.headline =
        phrase("The best of the {} designs that have a schedule is {}. Its net present cost over {} "
               "years is {}, for an investment of {}.",
               ranked.size(), sizes, formatNumber(years), out.amount(best.netPresentCost), out.amount(best.investment));
    const bool anySheds =
        std::any_of(ranked.begin(), ranked.end(), [](const Appraisal& each) { return each.yearlyUnservedKwh > 0.5; });
    out.figures = {
        {phrase("Net present cost"), formatFixed(best.netPresentCost, 0), out.base.currency,
         phrase("{} invested", formatFixed(best.investment, 0))},
        {phrase("LCOE"), fixedOrDash(best.costOfEnergy, 4), out.base.currency + "/kWh",
         phrase("with the ENS penalty, over {} years", formatNumber(years))},
        {phrase("Payback"), fixedOrDash(best.paybackYears, 1), phrase("years"),
         anySheds ? phrase("with the ENS penalty counted as money paid") : phrase("against the least investment")}};
}

void addRankingTable(Summariser& out, const std::vector<Appraisal>& ranked, const std::vector<std::string>& sizes) {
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
    for (const Appraisal& design : ranked) {
        runs.push_back(design.run);
        table.rows.push_back({sizes[design.run], design.netPresentCost, design.investment, cellOf(design.costOfEnergy),
                              cellOf(design.paybackYears), design.yearlyEmissionsKg / 1000, design.yearlyUnservedKwh,
                              design.dominated ? "" : phrase("Pareto-optimal")});
        std::vector<Finding>& findings = out.runFindings[design.run];
        findings.insert(findings.end(), {{"rank", countOf(runs)},
                                         {"net_present_cost", design.netPresentCost},
                                         {"investment", design.investment},
                                         {"cost_of_energy", design.costOfEnergy},
                                         {"payback_years", design.paybackYears}});
    }
    table.note = phrase("Pareto-optimal: no other design is at least as good in cost, emissions and ENS together. This "
                        "LCOE and payback include the ENS penalty.");
    out.addTable(table, runs);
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
    noteUnusedEconomics(out, economics);
    for (const std::string& warning : sizingWarnings(sizing, out.base))
        out.notes.push_back(phrase("Warning: {}", warning));

    const std::vector<std::string> sizes = describePoints(sizing.axes, out);
    const std::vector<Appraisal> ranked = rankDesigns(out.study, economics);
    if (!ranked.empty()) {
        warnOfLargestSizes(out, sizing.axes, ranked.front());
        describeBestSizes(out, ranked, sizes[ranked.front().run], economics.years);
    }
    addRankingTable(out, ranked, sizes);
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
