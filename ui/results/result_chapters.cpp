#include "core/model/tariff_calendar.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/explain/shedding.h"
#include "core/studies/planning/finance_tables.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/form_words.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/result_tables.h"
#include "core/summary/tariff_tables.h"
#include "ui/results/finance_charts.h"
#include "ui/results/result_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

Blocks acCheckBlocks(const Result& result) try {
    const Result seen = underAcFlow(result);
    Blocks blocks{networkFigures(seen),
                  phrase("The true AC power flow of this lossless schedule. Sources run at unity power factor, and "
                         "each island's reference supplies losses and reactive power. "
                         "To have the schedule respect voltages, choose the AC network model in Settings.")};
    for (size_t at = 0; at < std::min<size_t>(seen.checkerIssues.size(), 8); ++at)
        blocks.emplace_back(seen.checkerIssues[at].message);
    blocks.insert(blocks.end(), {voltageBandChart(seen), voltageProfileChart(seen), loadingMap(seen), lossChart(seen),
                                 lineTable(seen)});
    return blocks;
} catch (const InputError& error) {
    return {std::string(error.what())};
}

bool hasLongView(const Case& site) {
    return site.time.hours() >= 7 * 24 && site.time.stepMinutes <= 720;
}

Blocks scheduleBlocks(const Result& result) {
    Blocks blocks{statusChart(result), dispatchChart(result), storedEnergyChart(result)};
    for (const Carrier form : energyFormsOf(result.inputs))
        blocks.emplace_back(unservedChart(result, form));
    if (result.accounts.unservedOfAllCarriersKwh() <= 1e-3)
        blocks.emplace_back(phrase("No load is shed, so there is no chart of energy not supplied."));
    return blocks;
}

Blocks unitBlocks(const Result& result) {
    // More deliveries than one a fortnight are clearer in the chart than in a list.
    constexpr size_t mostDeliveriesListed = 27;
    Blocks blocks;
    if (!isPlainAc(result.inputs) && !hasLongView(result.inputs))
        blocks.emplace_back(flowChart(result));
    blocks.insert(blocks.end(), {unitOutputChart(result), unitTable(result), converterTable(result), fuelTable(result),
                                 tankChart(result), tankTable(result)});
    if (Table deliveries = deliveryTable(result); deliveries.rows.size() <= mostDeliveriesListed)
        blocks.emplace_back(std::move(deliveries));
    blocks.emplace_back(storageTable(result));
    return blocks;
}

} // namespace

std::vector<Chapter> resultChapters(const std::shared_ptr<const Result>& result) {
    const Case& site = result->inputs;
    std::vector<Chapter> chapters;
    const auto add = [&](const char* key, const std::string& title, bool applies,
                         const std::function<Blocks(const Result&)>& make) {
        if (applies)
            chapters.push_back({key, title, [result, make] { return withoutEmpty(make(*result)); }});
    };
    add("schedule", phrase("Schedule"), true, scheduleBlocks);
    for (const Carrier carrier : furtherCarriersOf(site))
        add(keyOf(carrier), labelOf(carrier), true, [carrier](const Result& of) { return carrierBlocks(of, carrier); });
    add("units", phrase("Units"),
        !site.generators.empty() || !site.renewables.empty() || !site.storage.empty() || !site.converters.empty(),
        unitBlocks);
    add("costs", phrase("Costs"), true, [](const Result& of) -> Blocks {
        return {costTable(of), profitTable(of), priceChart(of), whyNoPrices(of)};
    });
    add("finance", phrase("Finance"), result->isWhole() && hasCapitalCosts(site), financeBlocks);
    add("grid", phrase("Grid and bill"), !site.grids.empty(), [](const Result& of) -> Blocks {
        return {gridFigures(of),       chargeTable(of), monthlyBillChart(of), monthlyBillTable(of),
                demandChargeTable(of), billTable(of),   exchangeChart(of)};
    });
    // Scripts know an island's flexible loads as its section "grid".
    add(site.grids.empty() ? "grid" : "flexible", phrase("Flexible loads"), !site.flexibleLoads.empty(),
        flexibleLoadBlocks);
    add("tariff", phrase("Tariff"), hasTariff(site), [](const Result& of) { return tariffBlocks(of.inputs); });
    add("reliability", phrase("Reliability"), !site.loads.empty(), [](const Result& of) -> Blocks {
        return {reliabilityFigures(of), reliabilityTable(of), unmetTable(of), securityChart(of), reserveChart(of)};
    });
    add("flows", phrase("Network"), !site.lines.empty() && site.settings.network != NetworkModel::Copperplate,
        [](const Result& of) -> Blocks {
            return {networkFigures(of), voltageBandChart(of), voltageProfileChart(of), loadingMap(of),
                    lossChart(of),      reactiveChart(of),    lineTable(of),           busTable(of)};
        });
    add("ac-check", phrase("AC check"), !site.lines.empty() && site.settings.network != NetworkModel::Ac,
        acCheckBlocks);
    add("year", phrase("Long view"), hasLongView(site), longViewBlocks);
    if (opensOnLongView(site))
        std::rotate(chapters.begin(), chapters.end() - 1, chapters.end());
    add("solver", phrase("Solver"), true, [](const Result& of) -> Blocks {
        Blocks blocks{solverTable(of), routeTable(of)};
        for (const Issue& issue : of.issues())
            blocks.emplace_back(inFormWords(issue.message));
        return blocks;
    });
    return chapters;
}

} // namespace mgs::ui
