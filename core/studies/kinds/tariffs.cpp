#include "core/studies/kinds/tariffs.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/exchange/urdb.h"
#include "core/model/editing.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

const Grid& comparedGrid(const Study& study, int run) {
    const Case& site = study.cases[run];
    const int index = indexOfId(site.grids, study.definition.as<TariffStudy>().grid);
    if (index < 0)
        throw InputError(phrase("The case has no such grid connection. Add one."));
    return site.grids[index];
}

std::string labelOfTariff(const Tariff& tariff, int run) {
    if (!tariff.exists())
        return phrase("Present prices");
    return tariff.name.empty() ? phrase("Tariff {}", run + 1) : tariff.name;
}

std::vector<PlannedRun> planTariffs(const Study& study) {
    if (study.cases.size() < 2)
        throw InputError(phrase("There must be at least two tariffs to compare. Add another."));
    std::vector<PlannedRun> runs;
    std::vector<std::string> names;
    for (int run = 0; run < countOf(study.cases); ++run) {
        names.push_back(unusedName(labelOfTariff(comparedGrid(study, run).tariff, run), names));
        runs.push_back({names.back(), [each = study.cases[run]](Case& site) {
                            const std::string name = site.name;
                            site = each;
                            site.name = name;
                        }});
    }
    return runs;
}

void warnOfUnlikeTerms(Summariser& out) {
    const Tariff& first = comparedGrid(out.study, 0).tariff;
    for (int run = 0; run < countOf(out.plan); ++run) {
        const Grid& connection = comparedGrid(out.study, run);
        const auto isPaid = [](const Grid& each) {
            return each.tariff.paysForExports() || each.sellPricePerKwh != Series();
        };
        if (connection.tariff.taxRate != first.taxRate)
            out.notes.push_back(phrase("Warning: {} is taxed at {}, and {} at {}.", out.plan[run].label,
                                       formatPercent(connection.tariff.taxRate), out.plan[0].label,
                                       formatPercent(first.taxRate)));
        if (connection.maxExportKw > 0 && !isPaid(connection) && isPaid(comparedGrid(out.study, 0)))
            out.notes.push_back(
                phrase("Warning: {} pays nothing for exports, and {} does.", out.plan[run].label, out.plan[0].label));
        for (const std::string& line : split(connection.tariff.notes, '\n'))
            if (line.starts_with(eligibilityLead()))
                out.notes.push_back(phrase("Warning: check that a site with a peak of {} kW may take {}. {}",
                                           formatFixed(maxOf(gridOnlyExchange(out.base).importKw), 0),
                                           out.plan[run].label, line));
    }
}

void summariseTariffs(Summariser& out) {
    warnOfUnlikeTerms(out);
    const auto gridOnly = [&](int run) { return gridOnlyCost(out.study.cases[run]).value_or(0); };
    const auto charge = [&](const char* key, const std::string& title, double (*of)(const Accounts&)) {
        return RunColumn{key, out.money(title, 0),
                         [of](int, const ResultSummary& result) { return of(result.accounts); }};
    };
    std::vector<RunColumn> columns{
        charge("grid_bill", phrase("Bill"), [](const Accounts& accounts) { return accounts.gridBill(); }),
        charge("", phrase("Demand"), [](const Accounts& accounts) { return accounts.costs.demandCharges; }),
        charge("", phrase("Operating cost"), [](const Accounts& accounts) { return accounts.fullCost(); }),
        {"grid_only_cost", out.money(phrase("No microgrid"), 0),
         [&](int run, const ResultSummary&) { return gridOnly(run); }},
        {"saving", out.money(phrase("Saving"), 0),
         [&](int run, const ResultSummary& result) { return gridOnly(run) - result.accounts.fullCost(); }},
        out.measure("unserved_kwh")};
    // With other carriers, the grid alone could not serve the site.
    const bool hasBaseline = gridOnlyCost(out.base).has_value();
    std::erase_if(columns, [&](const RunColumn& column) {
        return !hasBaseline && (column.key == "grid_only_cost" || column.key == "saving");
    });
    Table& table = out.addRunTable(phrase("Tariffs side by side"), phrase("Tariff"), columns);
    table.note = hasBaseline ? phrase("Demand charges are part of the bill. Operating cost adds fuel, wear and "
                                      "penalties, and the saving is against buying everything under the same tariff.")
                             : phrase("The bill is that of every connection, with its demand charges. Operating cost "
                                      "adds fuel, wear and penalties.");
    const std::vector<int> ranked = out.rankedBy(fullCostOf);
    if (ranked.size() < 2)
        return;
    const auto cost = [&](int run) { return out.study.good(run)->accounts.fullCost(); };

    const int best = ranked.front();
    const int bestOnGridAlone = *std::min_element(
        ranked.begin(), ranked.end(), [&](int left, int right) { return gridOnly(left) < gridOnly(right); });
    const double lead = cost(ranked[1]) - cost(best);
    const std::string& currency = out.base.currency;
    out.findings = {{"cheapest_run", best + 1}, {"cheapest_run_without_microgrid", bestOnGridAlone + 1}};
    out.figures = {
        {phrase("Lowest operating cost"), formatFixed(cost(best), 0), currency, excerpt(out.plan[best].label)},
        {phrase("Lead over the next"), formatFixed(lead, 0), currency, excerpt(out.plan[ranked[1]].label)},
        {phrase("Lowest without the microgrid"), formatFixed(gridOnly(bestOnGridAlone), 0), currency,
         excerpt(out.plan[bestOnGridAlone].label)}};
    if (!hasBaseline) {
        out.findings.pop_back();
        out.figures.pop_back();
    }
    out.headline = phrase("With its own best schedule under each tariff, the site is cheapest on {}, at {} {}. That is "
                          "{} {} less than on {}.",
                          out.plan[best].label, formatFixed(cost(best), 0), currency, formatFixed(lead, 0), currency,
                          out.plan[ranked[1]].label);
    if (lead < out.study.good(ranked[1])->gap.value_or(infinity) * std::abs(cost(ranked[1])))
        out.notes.push_back(phrase("Warning: that lead is within the gap of the solve, so it is not proven."));
    if (!comparedGrid(out.study, 0).tariff.exists())
        out.notes.push_back(phrase("Each tariff replaces the connection's own buy and sell prices."));
}

Json writeTariffs(const StudyDefinition& definition) {
    return {{"grid", definition.as<TariffStudy>().grid}};
}

StudyDefinition readTariffs(const Json& json) {
    return TariffStudy{json.at("grid")};
}

} // namespace

std::vector<Case> casesUnderTariffs(const Case& site, int grid, const std::vector<Tariff>& others) {
    if (grid < 0 || grid >= countOf(site.grids))
        throw InputError(phrase("The case has no such grid connection. Add one."));
    const Grid& connection = site.grids[grid];
    std::vector<Case> cases;
    if (connection.tariff.exists() || connection.buyPricePerKwh != Series())
        cases.push_back(site);
    for (const Tariff& tariff : others) {
        Case& other = cases.emplace_back(site);
        other.name = tariff.name;
        other.grids[grid].tariff = tariff;
        if (!connection.tariff.exists() && !tariff.energyRates.empty())
            dropOwnPrices(other, grid);
    }
    if (!cases.empty())
        cases.front().name = site.name;
    return cases;
}

const StudyKind& TariffStudy::kind() {
    static const StudyKind kind{.key = "tariffs",
                                .title = phrase("Tariff comparison"),
                                .question = phrase("Which tariff is cheapest, once the site is scheduled for it?"),
                                .plan = planTariffs,
                                .summarise = summariseTariffs,
                                .read = readTariffs,
                                .write = writeTariffs,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
