#include "core/summary/tariff_tables.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/verification/tariff_bill.h"

namespace mgs {

namespace {

/// A column of chargeTable(): the tariff's lines, then all that is charged beside it, and the total.
Values billLines(const Accounts& accounts) {
    const Costs& costs = accounts.costs;
    Values lines{costs.energyCharges,  costs.demandCharges, costs.fixedCharges,
                 costs.minimumCharges, costs.exportCredit,  costs.tax};
    lines.push_back(accounts.gridBill() - sumOf(lines));
    lines.push_back(accounts.gridBill());
    return lines;
}

void fillCharges(Table& table, const std::vector<Values>& columns) {
    std::vector<std::string> labels;
    for (const ChargeKind& kind : chargeKinds())
        labels.push_back(kind.label);
    labels.insert(labels.end(), {phrase("Prices and contract"), phrase("Total")});
    for (size_t line = 0; line < labels.size(); ++line) {
        std::vector<Cell> row{labels[line]};
        for (const Values& column : columns)
            row.emplace_back(column[line]);
        if (line + 1 == labels.size() || std::any_of(columns.begin(), columns.end(), [&](const Values& column) {
                return std::abs(column[line]) >= 5e-3;
            }))
            table.rows.push_back(std::move(row));
    }
    table.endsInTotal = true;
}

struct BillPair {
    std::string label;
    MonthBill with;
    std::optional<MonthBill> without;
};

std::vector<BillPair> billPairs(const Result& result) {
    const Case& site = result.inputs;
    const Calendar calendar(site.time);
    std::vector<BillPair> pairs;
    for (size_t grid = 0; grid < site.grids.size(); ++grid) {
        const Tariff& tariff = site.grids[grid].tariff;
        const std::vector<MonthBill> bills = billTariff(tariff, result.schedule.grids[grid], site.time);
        const std::vector<MonthBill> bare = site.grids.size() == 1 && isAllElectric(site)
                                                ? billTariff(tariff, gridOnlyExchange(site), site.time)
                                                : std::vector<MonthBill>();
        for (size_t at = 0; at < bills.size(); ++at)
            pairs.push_back({(site.grids.size() > 1 ? site.grids[grid].id + ", " : "") +
                                 formatTime(calendar.local(bills[at].steps.begin), "MMM yyyy") +
                                 (std::abs(bills[at].share - 1) > 1e-9 ? " *" : ""),
                             bills[at], bare.empty() ? std::nullopt : std::optional(bare[at])});
    }
    return pairs;
}

std::string partMonthNote(const std::vector<BillPair>& pairs) {
    return std::any_of(pairs.begin(), pairs.end(), [](const BillPair& pair) { return pair.label.ends_with('*'); })
               ? phrase("* A part of a month, which bears that part of the demand, fixed and minimum charges and of "
                        "the energy tiers. The rest of the month may hold a higher peak.")
               : "";
}

/// All the demand for the first connection's carrier.
GridSchedule demandOnFirstConnection(const Case& site) {
    GridSchedule exchange = gridOnlyExchange(site);
    if (const Carrier carrier = carrierOf(site, site.grids.front().bus); !isElectric(carrier))
        for (int step = 0; step < site.time.steps; ++step)
            exchange.importKw[step] = demandKw(site, carrier, step);
    return exchange;
}

/// With other carriers there is no bill without the microgrid to compare with, so each connection has a column.
Table chargeTableByConnection(const Result& result) {
    Case alone = result.inputs;
    Table table{phrase("Bill by charge ({})", alone.currency), {{phrase("Charge")}}};
    std::vector<Values> columns;
    for (size_t grid = 0; grid < result.inputs.grids.size(); ++grid) {
        alone.grids = {result.inputs.grids[grid]};
        table.columns.push_back({alone.grids.front().id, 2});
        columns.push_back(billLines(priceExchange(alone, result.schedule.grids[grid])));
    }
    fillCharges(table, columns);
    return table;
}

} // namespace

Table gridOnlyBillTable(const Case& site) {
    Table table{phrase("Bill without the microgrid"), {{phrase("Charge")}, {site.currency, 2}}};
    fillCharges(table, {billLines(priceExchange(site, demandOnFirstConnection(site)))});
    return table;
}

Table gridOnlyBillTable(const Case& site, int month) {
    const GridSchedule exchange = demandOnFirstConnection(site);
    const MonthBill bill = billTariff(site.grids.front().tariff, exchange, site.time).at(month);
    Values lines;
    for (const ChargeKind& kind : chargeKinds())
        lines.push_back(bill.*kind.amount);
    lines.insert(lines.end(), {0, bill.total()});
    Table table{phrase("Bill without the microgrid"), {{phrase("Charge")}, {site.currency, 2}}};
    fillCharges(table, {lines});
    table.note =
        phrase("{} kWh, with a peak of {} kW.", formatFixed(bill.importKwh, 0),
               formatFixed(bill.monthly.peakKw > 0 ? bill.monthly.peakKw
                                                   : *std::max_element(exchange.importKw.begin() + bill.steps.begin,
                                                                       exchange.importKw.begin() + bill.steps.end),
                           1));
    return table;
}

Table chargeTable(const Result& result) {
    const Case& site = result.inputs;
    Table table{phrase("Bill by charge ({})", site.currency),
                {{phrase("Charge")}, {phrase("Without the microgrid"), 2}}};
    if (!hasTariff(site))
        return table;
    if (!isAllElectric(site))
        return chargeTableByConnection(result);
    std::vector<Values> columns{billLines(priceExchange(site, gridOnlyExchange(site)))};
    table.note = phrase(
        "Without the microgrid, all demand is bought. What comes off the bill is before fuel, wear and investment.");
    if (const auto idle = exchangeWithIdleStorage(site, result.schedule);
        idle && !(site.renewables.empty() && site.generators.empty())) {
        table.columns.push_back({phrase("With storage idle"), 2});
        columns.push_back(billLines(priceExchange(site, *idle)));
        table.note += " " + phrase("With storage idle, everything else runs as scheduled.");
    }
    table.columns.insert(table.columns.end(), {{phrase("With the microgrid"), 2}, {phrase("Off the bill"), 2}});
    columns.push_back(billLines(result.accounts));
    Values saving = columns.front();
    std::transform(saving.begin(), saving.end(), columns.back().begin(), saving.begin(), std::minus<>());
    columns.push_back(std::move(saving));
    fillCharges(table, columns);
    return table;
}

Table monthlyBillTable(const Result& result) {
    Table table{
        phrase("Tariff bill by month ({})", result.inputs.currency),
        {{phrase("Month")}, {phrase("Import (kWh)"), 0}, {phrase("Export (kWh)"), 0}, {phrase("Carried on (kWh)"), 0}}};
    for (const ChargeKind& kind : chargeKinds())
        table.columns.push_back({kind.label, 2});
    table.columns.insert(table.columns.end(), {{phrase("Total"), 2}, {phrase("No microgrid"), 2}});
    const std::vector<BillPair> pairs = billPairs(result);
    for (const auto& [label, bill, without] : pairs) {
        std::vector<Cell>& row =
            table.rows.emplace_back(std::vector<Cell>{label, bill.importKwh, bill.exportKwh, bill.bankedKwh});
        for (const ChargeKind& kind : chargeKinds())
            row.emplace_back(bill.*kind.amount);
        row.insert(row.end(), {bill.total(), without ? Cell(without->total()) : Cell()});
    }
    const std::vector<Grid>& grids = result.inputs.grids;
    const bool billsOtherCarrier = std::any_of(grids.begin(), grids.end(), [&](const Grid& connection) {
        return connection.tariff.exists() && !isElectric(result.inputs, connection.bus);
    });
    table.addTotal(billsOtherCarrier ? std::vector{4, 5, 6, 7, 8, 9, 10, 11}
                                     : std::vector{1, 2, 4, 5, 6, 7, 8, 9, 10, 11});
    table.note = partMonthNote(pairs);
    return table.dropEmptyColumns();
}

Table demandChargeTable(const Result& result) {
    const std::string& currency = result.inputs.currency;
    Table table{phrase("The peak that set each demand charge"),
                {{phrase("Month")},
                 {phrase("On")},
                 {phrase("At")},
                 {phrase("Peak (kW)"), 1},
                 {phrase("Ratchet (kW)"), 1},
                 {phrase("Charge ({})", currency), 2},
                 {phrase("No microgrid (kW)"), 1},
                 {phrase("No microgrid ({})", currency), 2}}};
    const Calendar calendar(result.inputs.time);
    const std::vector<BillPair> pairs = billPairs(result);
    for (const BillPair& pair : pairs)
        for (int at = -1; at < countOf(pair.with.byPeriod); ++at) {
            const auto chargeOf = [at](const MonthBill& bill) { return at < 0 ? bill.monthly : bill.byPeriod[at]; };
            if (const DemandCharge charge = chargeOf(pair.with); charge.dearestPerKw > 0)
                table.rows.push_back({pair.label, at < 0 ? phrase("Any hour") : phrase("Period {}", charge.period),
                                      charge.peakKw > 1e-3 ? Cell(calendar.label(charge.step)) : Cell(), charge.peakKw,
                                      charge.billedKw > charge.peakKw + 1e-3 ? Cell(charge.billedKw) : Cell(),
                                      charge.charge, pair.without ? Cell(chargeOf(*pair.without).peakKw) : Cell(),
                                      pair.without ? Cell(chargeOf(*pair.without).charge) : Cell()});
        }
    table.addTotal({5, 7});
    table.note = trimmed(phrase("Where several steps share a peak, the first is named.") + " " + partMonthNote(pairs));
    return table.dropEmptyColumns();
}

} // namespace mgs
