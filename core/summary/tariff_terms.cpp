#include "core/base/text.h"
#include "core/model/date_rules.h"
#include "core/model/fields.h"
#include "core/model/tariff_calendar.h"
#include "core/summary/tariff_tables.h"

namespace mgs {

namespace {

std::string clockText(double hour) {
    const long minutes = std::lround(hour * 60);
    return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
}

std::string monthsText(int from, int to) {
    return to % 12 + 1 == from ? phrase("All year")
           : from == to        ? monthName(from)
                               : monthName(from) + "–" + monthName(to);
}

Table periodTable(const std::string& title, const std::vector<PeriodRule>& rules, const std::string& otherwise) {
    Table table{title, {{phrase("Period")}, {phrase("Months")}, {phrase("Days")}, {phrase("Hours")}}};
    const std::array days{phrase("Every day"), phrase("Weekdays"), phrase("Weekends and holidays")};
    std::string hours;
    // Rules that differ only in their hours share a row.
    for (const PeriodRule& rule : rules) {
        const std::vector<Cell> row{std::to_string(rule.period), monthsText(rule.fromMonth, rule.toMonth),
                                    days.at(static_cast<size_t>(rule.days))};
        const std::string span = clockText(rule.fromHour) + "–" + clockText(rule.toHour);
        const bool continues = !table.rows.empty() && std::equal(row.begin(), row.end(), table.rows.back().begin());
        hours = continues ? join({hours, span}) : span;
        (continues ? table.rows.back() : table.rows.emplace_back()) = row;
        table.rows.back().emplace_back(hours);
    }
    table.note = otherwise + " " + phrase("A later row overrides an earlier one.");
    return table;
}

Table energyRateTable(const Tariff& tariff, const std::string& currency) {
    Table table{phrase("Energy rates"),
                {{phrase("Period")},
                 {phrase("Tier")},
                 {phrase("Rate ({}/kWh)", currency), 5},
                 {phrase("Export ({}/kWh)", currency), 5}}};
    const std::vector<Named>& units = section("grids").field("tariff.energy_rates").columns.back().choices;
    for (const EnergyRate& rate : tariff.energyRates)
        table.rows.push_back(
            {tariff.energyPeriods.empty() ? phrase("All hours") : std::to_string(rate.period),
             rate.above > 0
                 ? Cell(phrase("above {} {}", formatNumber(rate.above), units.at(static_cast<size_t>(rate.unit)).label))
                 : Cell(),
             rate.pricePerKwh,
             tariff.exports == ExportRule::NetBilling && rate.above == 0 ? Cell(tariff.exportPrice(rate.period))
                                                                         : Cell()});
    if (tariff.hasEnergyTiers() && !tariff.energyPeriods.empty())
        table.note =
            phrase("The month's total sets the tiers, and each period fills them in proportion to its energy.");
    return table.dropEmptyColumns();
}

Table demandRateTable(const Tariff& tariff, const std::string& currency) {
    Table table{phrase("Demand charges"),
                {{phrase("On the peak of")}, {phrase("Tier")}, {phrase("Rate ({}/kW)", currency), 3}}};
    const auto add = [&](const std::string& when, const auto& rate) {
        table.rows.push_back({rate.per == ChargedPer::Day ? phrase("{}, for each day", when) : when,
                              rate.aboveKw > 0 ? Cell(phrase("above {} kW", formatNumber(rate.aboveKw))) : Cell(),
                              rate.pricePerKw});
    };
    for (const MonthlyDemandRate& rate : tariff.monthlyDemandRates)
        add(rate.toMonth % 12 + 1 == rate.fromMonth
                ? phrase("Each month")
                : phrase("Each month, {}", monthsText(rate.fromMonth, rate.toMonth)),
            rate);
    for (const PeriodDemandRate& rate : tariff.periodDemandRates)
        add(phrase("Demand period {}", rate.period), rate);
    return table.dropEmptyColumns();
}

Table otherTermTable(const Tariff& tariff, const std::string& currency) {
    Table table{phrase("Other terms"), {{phrase("Term")}, {phrase("Value")}}};
    const auto add = [&](bool applies, const std::string& term, const std::string& value) {
        if (applies)
            table.rows.push_back({term, value});
    };
    const auto addMoney = [&](const std::string& term, OptionalNumber amount, const std::string& each) {
        add(amount.value_or(0) != 0, term, fmt::format("{} {} {}", formatNumber(amount.value_or(0)), currency, each));
    };
    const auto byMonth = [](const std::vector<Keyed>& rows) {
        std::vector<std::string> parts;
        parts.reserve(rows.size());
        for (const auto& [month, value] : rows)
            parts.push_back(monthName(month) + " " + formatNumber(value));
        return join(parts);
    };
    addMoney(phrase("Fixed charge"), tariff.fixedPerMonth, phrase("a month"));
    addMoney(phrase("Fixed charge"), tariff.fixedPerDay, phrase("a day"));
    addMoney(phrase("Minimum bill"), tariff.minimumPerMonth, phrase("a month"));
    addMoney(phrase("Minimum bill"), tariff.minimumPerDay, phrase("a day"));
    addMoney(phrase("Minimum bill"), tariff.minimumPerYear, phrase("a year"));
    add(tariff.taxRate > 0, phrase("Tax"), formatNumber(100 * tariff.taxRate) + " %");
    add(!tariff.monthlyAdjustments.empty(), phrase("Adjustments ({}/kWh)", currency),
        byMonth(tariff.monthlyAdjustments));
    add(tariff.hasDemandCharges(), phrase("Demand window"),
        tariff.demandWindowMinutes ? phrase("{} min", formatNumber(*tariff.demandWindowMinutes)) : phrase("One step"));
    add(tariff.ratchetShare > 0, phrase("Ratchet"),
        phrase("{} % of the peak of the last {} months{}", formatNumber(100 * tariff.ratchetShare),
               tariff.ratchetMonths, tariff.ratchetSeason.empty() ? "" : " (" + tariff.ratchetSeason + ")"));
    add(!tariff.pastPeaksKw.empty(), phrase("Earlier peaks (kW)"), byMonth(tariff.pastPeaksKw));
    add(!tariff.energyPeriods.empty() || !tariff.demandPeriods.empty(), phrase("Holidays"),
        tariff.holidays.empty() ? phrase("None") : tariff.holidays);
    add(true, phrase("Exports"),
        tariff.exports == ExportRule::NetMetering
            ? phrase("Net metering, settled in {} at {} {}/kWh", monthName(tariff.settlementMonth),
                     formatNumber(tariff.yearEndPricePerKwh), currency)
        : !tariff.paysForExports()   ? phrase("Not paid for")
        : tariff.energyRates.empty() ? phrase("Net billing at {} {}/kWh", formatNumber(tariff.exportPrice(1)), currency)
                                     : phrase("Net billing"));
    return table;
}

} // namespace

std::vector<Table> tariffTerms(const Tariff& tariff, const std::string& currency) {
    std::vector<Table> tables{
        energyRateTable(tariff, currency),
        periodTable(phrase("Energy periods"), tariff.energyPeriods, phrase("All other time is period 1.")),
        demandRateTable(tariff, currency),
        periodTable(phrase("Demand periods"), tariff.demandPeriods, phrase("Other time has no such charge.")),
        otherTermTable(tariff, currency)};
    std::erase_if(tables, [](const Table& table) { return table.rows.empty(); });
    return tables;
}

std::string describeTariff(const Tariff& tariff, const std::string& currency) {
    if (!tariff.exists())
        return phrase("None");
    std::vector<std::string> parts;
    if (!tariff.energyRates.empty())
        parts.push_back(tariff.energyRates.size() == 1
                            ? phrase("{} {}/kWh", formatNumber(tariff.energyRates.front().pricePerKwh), currency)
                            : phrase("{} energy rates", tariff.energyRates.size()));
    if (tariff.hasDemandCharges())
        parts.push_back(tariff.monthlyDemandRates.size() == 1 && tariff.periodDemandRates.empty()
                            ? phrase("{} {}/kW", formatNumber(tariff.monthlyDemandRates.front().pricePerKw), currency)
                            : phrase("demand charges"));
    if (tariff.fixedPerMonth != 0 || tariff.fixedPerDay != 0)
        parts.push_back(phrase("a fixed charge"));
    if (tariff.paysForExports())
        parts.push_back(tariff.exports == ExportRule::NetMetering ? phrase("net metering") : phrase("net billing"));
    return tariff.name.empty() ? join(parts) : excerpt(tariff.name) + " (" + join(parts) + ")";
}

} // namespace mgs
