#include "core/model/stored_carriers.h"

#include "core/model/carriers.h"

namespace mgs {
namespace {

bool isFedWithoutElectricity(const Case& site, const std::string& bus) {
    const auto givesByProduct = [&](const auto& unit) {
        return std::any_of(unit.byProducts.begin(), unit.byProducts.end(),
                           [&](const ByProduct& each) { return each.bus == bus && !each.isInput(); });
    };
    bool found = false;
    for (const Generator& unit : site.generators)
        found |= (unit.bus == bus && unit.isEquipment()) || givesByProduct(unit);
    for (const Converter& converter : site.converters)
        found |= (converter.to == bus && !isElectric(site, converter.from)) || givesByProduct(converter);
    for (const Renewable& source : site.renewables)
        found |= source.bus == bus;
    for (const Grid& connection : site.grids)
        found |= connection.bus == bus && connection.maxImportKw > 0;
    return found;
}

} // namespace

bool returnsToElectricity(const Case& site, const std::string& bus) {
    return std::any_of(site.converters.begin(), site.converters.end(), [&](const Converter& converter) {
        return (converter.from == bus && isElectric(site, converter.to)) ||
               (converter.to == bus && converter.reverseEfficiency && isElectric(site, converter.from));
    });
}

double electricityPerKwhServed(const Case& site, const std::string& bus, int step) {
    if (isElectric(site, bus))
        return 1;
    if (!returnsToElectricity(site, bus) || isFedWithoutElectricity(site, bus))
        return 0;
    double bestEfficiency = 0;
    for (const Converter& converter : site.converters) {
        if (converter.to == bus)
            bestEfficiency = std::max(bestEfficiency, converter.efficiency.at(step));
        if (converter.from == bus && isElectric(site, converter.to))
            bestEfficiency = std::max(bestEfficiency, converter.reverseEfficiency.value_or(0));
    }
    return bestEfficiency > 0 ? 1 / bestEfficiency : 0;
}

} // namespace mgs
