#include "ui/report/assumptions.h"

#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/model/carriers.h"
#include "core/model/tariff_calendar.h"
#include "core/studies/planning/finance_tables.h"
#include "core/summary/data_origins.h"
#include "core/summary/result_tables.h"
#include "ui/results/input_charts.h"

#include <fmt/format.h>

namespace mgs::ui {

namespace {

std::string titleOf(const Case& site, const Field& field) {
    return field.isFraction() ? field.label + " (%)" : field.labelWithUnit(site.currency);
}

/// A row of by-products, sessions or dates in words. Empty for any other table.
std::string describeRow(const Field& field, const Rows& rows, const Values& row) {
    if (field.key == "by_products")
        return row[2] == 0
                   ? phrase("{} kW/kW to {}", formatNumber(row[1]), rows.busIn(row[0]))
                   : phrase("{} kW/kW and {} kW to {}", formatNumber(row[1]), formatNumber(row[2]), rows.busIn(row[0]));
    if (field.key == "sessions")
        return phrase("{} × {} kWh at {} kW, {} to {} h, {}", formatNumber(row[3]), formatNumber(row[4]),
                      formatNumber(row[5]), formatNumber(row[1]), formatNumber(row[2]),
                      lowerCase(field.columns[0].choices.at(static_cast<size_t>(row[0])).label));
    // Any leap year has all the dates.
    if (field.key == "delivery_dates")
        return formatTime(midnightOf(2024, static_cast<int>(row[0]), static_cast<int>(row[1])).value_or(0), "d MMM");
    return {};
}

Cell assumptionCell(const Case& site, const Field& field, const Value& value) {
    const auto* series = std::get_if<Series>(&value);
    if (series != nullptr && series->values) {
        const double scale = series->scale * (field.isFraction() ? 100 : 1);
        return phrase("varies, {} to {}", fmt::format("{:.4g}", minOf(*series->values) * scale),
                      fmt::format("{:.4g}", maxOf(*series->values) * scale));
    }
    const double factor = field.isFraction() ? 100 : 1;
    if (series != nullptr && series->constant == 0 && field.key == "buy_price_per_kwh" && hasTariff(site))
        return phrase("none beside the tariff");
    if (series != nullptr)
        return factor * series->constant;
    if (field.key == "fuel_curve") {
        std::vector<std::string> points;
        for (const Values& point : std::get<Rows>(value))
            points.push_back(phrase("{} {}/h at {} kW", fmt::format("{:.4g}", point[1]),
                                    fuelUnitOf(site).empty() ? phrase("units") : fuelUnitOf(site),
                                    fmt::format("{:.4g}", point[0])));
        return points.size() > 2 ? phrase("{} to {}", points.front(), points.back()) : join(points);
    }
    if (field.key.ends_with("_time_of_use"))
        return phrase("time of use");
    if (field.key == "start_costs") {
        std::vector<std::string> tiers;
        for (const Values& tier : std::get<Rows>(value))
            tiers.push_back(tier[0] > 0 ? phrase("{} after {} h off", formatNumber(tier[1]), formatNumber(tier[0]))
                                        : formatNumber(tier[1]));
        return join(tiers, "; ");
    }
    if (const auto* rows = std::get_if<Rows>(&value); rows != nullptr && !rows->empty()) {
        std::vector<std::string> lines;
        lines.reserve(rows->size());
        for (const Values& row : *rows)
            lines.push_back(describeRow(field, *rows, row));
        if (!lines.front().empty())
            return join(lines, "; ");
    }
    return std::holds_alternative<double>(value) ? Cell(factor * std::get<double>(value))
                                                 : Cell(shownText(field, value));
}

std::string assumptionText(const Case& site, const Field& field, const Value& value) {
    return Table{"", {{""}}, {{assumptionCell(site, field, value)}}}.text(0, 0);
}

/// A column for each asset.
Table tableByField(const Case& site, const Section& owner, const std::vector<const Field*>& fields) {
    Table table{owner.label, {{""}}};
    for (const std::string& id : owner.ids(site))
        table.columns.push_back({id});
    for (const Field* field : fields) {
        std::vector<Cell>& row = table.rows.emplace_back(1, titleOf(site, *field));
        for (int index = 0; index < owner.count(site); ++index)
            row.push_back(assumptionCell(site, *field, owner.get(site, index, *field)));
    }
    return table;
}

} // namespace

void addAssetTables(const Case& site, const Section& owner, Blocks& blocks) {
    constexpr int mostColumns = 7;
    constexpr int mostAssetsAcross = 4;
    std::vector<const Field*> used;
    for (const Field& field : owner.fields)
        for (int index = 0; field.key != "id" && !field.hasOwnEditor && !field.key.starts_with("diagram_") &&
                            !contains(used, &field) && index < owner.count(site);
             ++index)
            if (field.required || owner.get(site, index, field) != field.fallback || field.key == "shed_cost_per_kwh" ||
                field.key == "initial_soc" || field.key == "unit" ||
                (field.key == "lifetime_years" && hasCapitalCosts(site)))
                used.push_back(&field);
    if (countOf(used) > mostColumns && owner.count(site) <= mostAssetsAcross)
        return void(blocks.emplace_back(tableByField(site, owner, used)));
    const int parts = (countOf(used) + mostColumns - 1) / mostColumns;
    for (int part = 0; part < parts; ++part) {
        Table table{part == 0 ? owner.label : phrase("{}, continued", owner.label), {{phrase("Name")}}};
        for (const std::string& id : owner.ids(site))
            table.rows.push_back({id});
        for (int at = countOf(used) * part / parts; at < countOf(used) * (part + 1) / parts; ++at) {
            table.columns.push_back({titleOf(site, *used[at])});
            for (int index = 0; index < owner.count(site); ++index)
                table.rows[index].push_back(assumptionCell(site, *used[at], owner.get(site, index, *used[at])));
        }
        blocks.emplace_back(std::move(table));
    }
}

Blocks assumptionBlocks(const Case& site) {
    Table settings{phrase("Settings"),
                   {{phrase("Setting")}, {phrase("Value")}},
                   {{phrase("Horizon"), describeHorizon(site.time) + " (" + site.time.zone + ")"}}};
    for (const char* key : {"settings", "reserve", "economics", "limits"})
        for (const Field& field : section(key).fields) {
            const Value value = section(key).get(site, 0, field);
            if (value == field.fallback && field.key != "network" && field.key != "objective")
                continue;
            settings.rows.push_back(
                {(section(key).key == "reserve" ? section(key).label + ": " : "") + titleOf(site, field),
                 assumptionText(site, field, value)});
        }
    Blocks blocks{currentNotes(site), caseFigures(site), dataOriginTable(site), settings};
    for (const Section& owner : sections())
        if (owner.find("bus") != nullptr || owner.key == "fuels" || owner.key == "converters" ||
            (owner.key == "buses" && !isPlainAc(site)))
            addAssetTables(site, owner, blocks);
    return blocks;
}

} // namespace mgs::ui
