#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/summary/tariff_tables.h"
#include "core/verification/tariff_bill.h"
#include "ui/results/result_charts.h"
#include "ui/style/theme.h"

namespace mgs::ui {

ChartSpec monthlyBillChart(const Result& result) {
    const Case& site = result.inputs;
    ChartSpec spec{.title = phrase("Tariff bill by month"), .yLabel = site.currency, .xAxis = XAxis::Category};
    std::vector<size_t> electric;
    for (size_t index = 0; index < site.grids.size(); ++index)
        if (isElectric(site, site.grids[index].bus))
            electric.push_back(index);
    if (electric.size() != 1)
        return spec;
    const std::vector<MonthBill> bills =
        billTariff(site.grids[electric.front()].tariff, result.schedule.grids[electric.front()], site.time);
    if (bills.size() < 3)
        return spec;
    const Calendar calendar(site.time);
    for (const MonthBill& bill : bills)
        spec.categories.push_back(formatTime(calendar.local(bill.steps.begin),
                                             bills.size() > 12 || spec.categories.empty() ? "MMM yyyy" : "MMM"));
    for (int at = 0; at < countOf(chargeKinds()); ++at) {
        Trace bars{chargeKinds()[at].label, seriesColour(at), Mark::Bars};
        for (const MonthBill& bill : bills)
            bars.y.push_back(bill.*chargeKinds()[at].amount);
        if (maxOf(bars.y) > 0 || minOf(bars.y) < 0)
            spec.traces.push_back(std::move(bars));
    }
    if (!isAllElectric(site)) {
        spec.note = phrase("Of {}", site.grids[electric.front()].id);
        return spec;
    }
    Trace& bare = spec.traces.emplace_back(Trace{phrase("Without the microgrid"), {}, Mark::Dots});
    for (const MonthBill& bill : billTariff(site.grids.front().tariff, gridOnlyExchange(site), site.time))
        bare.y.push_back(bill.total());
    return spec;
}

Blocks tariffBlocks(const Case& site) {
    Blocks blocks;
    for (const Grid& connection : site.grids) {
        if (!connection.tariff.exists())
            continue;
        blocks.emplace_back(
            Statement{phrase("{}: {}", connection.id,
                             connection.tariff.name.empty() ? describeTariff(connection.tariff, site.currency)
                                                            : connection.tariff.name)});
        for (Table& table : tariffTerms(connection.tariff, site.currency))
            blocks.emplace_back(std::move(table));
        for (const std::string& line : split(connection.tariff.notes, '\n'))
            blocks.emplace_back(line);
    }
    return blocks;
}

} // namespace mgs::ui
