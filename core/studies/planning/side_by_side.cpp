#include "core/studies/planning/side_by_side.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/fuel.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/levelised_costs.h"

namespace mgs {

namespace {

template <class Asset>
int numberOfSets(const Asset& asset) {
    if constexpr (requires { asset.count; })
        return asset.count;
    return 1;
}

/// O&M, fuel, running costs and the grid bill.
double paidInFirstYear(const Finance& finance) {
    double paid = 0;
    for (const CostClass kind : {CostClass::Upkeep, CostClass::Fuel, CostClass::Operation, CostClass::Grid})
        paid += finance.byYear(kind)[1];
    return paid;
}

/// `subject` says which levelised costs the table has.
std::vector<Cell> keyFiguresRow(const std::string& label, const AppraisedRun& run, const Case& subject,
                                bool showsFuel) {
    const YearFigures& first = run.record.years.front();
    std::vector<Cell> row{label, describePlant(run.site), run.finance.investment(), paidInFirstYear(run.finance),
                          run.finance.netPresentCost()};
    for (const Carrier form : demandedFormsOf(subject))
        row.push_back(levelisedCell(run.finance, form));
    row.insert(row.end(), {showsFuel ? first.fuel : 0, 100 * first.unservedShare});
    return row;
}

} // namespace

std::string describePlant(const Case& site) {
    std::vector<std::string> parts(isOnElectricGrid(site) ? 1 : 0, phrase("the grid"));
    for (const Grid& connection : site.grids)
        if (!isElectric(site, connection.bus))
            parts.push_back(connection.id);
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets) {
            const int sets = numberOfSets(asset);
            if (isEquipment(asset) && sets > 0)
                parts.push_back(fmt::format("{} {}{} {}", asset.id, sets > 1 ? fmt::format("{} × ", sets) : "",
                                            formatNumber(withSignificantDigits(asset.size(), 4)), asset.sizeUnit));
        }
    });
    return parts.empty() ? phrase("no supply") : join(parts);
}

Table sideBySideTable(const AppraisedRun& subject, const AppraisedRun& base) {
    const std::string& currency = subject.site.currency;
    const std::string ownUnit = fuelUnitOf(subject.site);
    const std::string baseUnit = fuelUnitOf(base.site);
    const std::string unit = ownUnit.empty() ? baseUnit : ownUnit;
    // A case that has no unit of fuel may still burn several fuels.
    const auto isInUnit = [&](const AppraisedRun& run) {
        return fuelUnitOf(run.site) == unit || run.record.years.front().fuel == 0;
    };
    const bool showsFuel = !unit.empty() && isInUnit(subject) && isInUnit(base);
    Table table{phrase("Beside the base case"),
                {{phrase("Case")},
                 {phrase("Plant")},
                 {.title = phrase("Investment ({})", currency), .decimals = 0, .showsZeros = true},
                 {phrase("Running ({}/yr)", currency), 0},
                 {phrase("NPC ({})", currency), 0}},
                {keyFiguresRow(phrase("Project"), subject, subject.site, showsFuel),
                 keyFiguresRow(phrase("Base case"), base, subject.site, showsFuel)}};
    for (const Carrier form : demandedFormsOf(subject.site))
        table.columns.push_back(levelisedColumn(currency, form));
    table.columns.insert(table.columns.end(), {{phrase("Fuel ({}/yr)", unit), 0},
                                               {.title = phrase("Unserved (%)"), .decimals = 2, .showsZeros = true}});
    table.note = phrase("Running cost, fuel and the unserved share are the first year's. Running cost is O&M, fuel and "
                        "the grid bill, without penalties.");
    if (!isAllElectric(subject.site))
        table.note += " " + phrase("The unserved share is of electricity.");
    return table.dropEmptyColumns();
}

Json keyFiguresToJson(const AppraisedRun& run) {
    const YearFigures& first = run.record.years.front();
    return {{"plant", describePlant(run.site)},
            {"investment", run.finance.investment()},
            {"running_cost_per_year", paidInFirstYear(run.finance)},
            {"net_present_cost", run.finance.netPresentCost()},
            {"lcoe", jsonNumber(run.finance.lcoe())},
            {"fuel_per_year", first.fuel},
            {"unserved_share", first.unservedShare}};
}

} // namespace mgs
