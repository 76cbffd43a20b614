#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/summary/carrier_tables.h"
#include "ui/results/result_charts.h"

namespace mgs::ui {
namespace {

/// More cards than this in one row leave their words no room.
constexpr size_t mostCardsInARow = 5;

Blocks carrierCards(const Result& result, Carrier carrier) {
    std::vector<Figure> amounts = carrierFigures(result, carrier);
    const std::vector<Figure> plant = carrierPlantFigures(result, carrier);
    if (amounts.size() + plant.size() > mostCardsInARow)
        return {amounts, plant};
    amounts.insert(amounts.end(), plant.begin(), plant.end());
    return {amounts};
}

} // namespace

Blocks carrierBlocks(const Result& result, Carrier carrier) {
    Blocks blocks = carrierCards(result, carrier);
    const ChartSpec balance = balanceChart(result, carrier);
    blocks.emplace_back(balance);
    if (opensOnLongView(result.inputs)) {
        ChartSpec months = monthlyChart(balance);
        months.title = phrase("{} by month", labelOf(carrier));
        months.note = balance.note;
        blocks.emplace_back(std::move(months));
    }
    // The stores and prices of DC are shown with those of AC.
    if (!isElectric(carrier))
        blocks.emplace_back(storedEnergyChart(result, carrier));
    blocks.emplace_back(carrierBalanceTable(result, carrier));
    if (carrier == Carrier::Heat)
        blocks.emplace_back(cogenerationTable(result));
    if (!isElectric(carrier))
        blocks.emplace_back(priceChart(result, carrier));
    return blocks;
}

} // namespace mgs::ui
