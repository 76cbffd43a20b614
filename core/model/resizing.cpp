// A new size, which must be above zero, scales an asset's limits and fixed costs in proportion.
#include "core/base/text.h"
#include "core/model/assets.h"

#include <utility>

namespace mgs {
namespace {

/// Without the last digits of rounding noise, which people would have to read.
double scaled(double number, double factor) {
    return parseNumber(fmt::format("{:.14g}", number * factor)).value_or(number * factor);
}

void scaleAll(double factor, std::initializer_list<double*> numbers,
              std::initializer_list<OptionalNumber*> optionals = {}) {
    for (double* number : numbers)
        *number = scaled(*number, factor);
    for (OptionalNumber* number : optionals)
        if (*number)
            *number = scaled(**number, factor);
}

void scaleByProducts(std::vector<ByProduct>& byProducts, double factor) {
    for (ByProduct& byProduct : byProducts)
        scaleAll(factor, {&byProduct.kwWhileOn});
}

} // namespace

void Commitment::scale(double factor) {
    scaleAll(
        factor, {&stopCost},
        {&rampUpKwPerHour, &rampDownKwPerHour, &startLimitKw, &stopLimitKw, &initialKw, &hotStartCost, &coldExtraCost});
    for (StartTier& tier : startCosts)
        scaleAll(factor, {&tier.cost});
}

void Generator::resize(double kw) {
    const double factor = kw / std::exchange(maxKw, kw);
    scaleAll(factor, {&minKw, &costPerHour, &minKvar, &maxKvar});
    commitment.scale(factor);
    minKw = std::min(minKw, maxKw);
    costPerKw2h /= factor;
    for (CostPoint& point : costCurve)
        scaleAll(factor, {&point.kw, &point.costPerHour});
    for (FuelPoint& point : fuelCurve)
        scaleAll(factor, {&point.kw, &point.perHour});
    scaleByProducts(byProducts, factor);
}

void Converter::resize(double kw) {
    const double factor = kw / std::exchange(maxKw, kw);
    scaleAll(factor, {&minKw, &noLoadKw, &minKvar, &maxKvar}, {&maxReverseKw});
    commitment.scale(factor);
    minKw = std::min(minKw, maxKw);
    scaleByProducts(byProducts, factor);
}

void Renewable::resize(double kw) {
    scaleAll(kw / std::exchange(maxKw, kw), {&minKvar, &maxKvar}, {&inverterKva});
}

void Storage::resize(double kwh) {
    scaleAll(kwh / std::exchange(capacityKwh, kwh),
             {&maxChargeKw, &maxDischargeKw, &standingLossKw, &minKvar, &maxKvar}, {&inverterKva});
}

void Storage::repower(double dischargeKw) {
    scaleAll(dischargeKw / std::exchange(maxDischargeKw, dischargeKw), {&maxChargeKw, &minKvar, &maxKvar},
             {&inverterKva});
}

} // namespace mgs
