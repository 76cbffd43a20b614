#include "core/model/resizing.h"

#include "core/base/text.h"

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

} // namespace

void resize(Generator& unit, double maxKw) {
    const double factor = maxKw / std::exchange(unit.maxKw, maxKw);
    scaleAll(factor, {&unit.minKw, &unit.costPerHour, &unit.stopCost, &unit.minKvar, &unit.maxKvar},
             {&unit.rampUpKwPerHour, &unit.rampDownKwPerHour, &unit.startLimitKw, &unit.stopLimitKw, &unit.initialKw,
              &unit.hotStartCost, &unit.coldExtraCost});
    unit.minKw = std::min(unit.minKw, maxKw);
    unit.costPerKw2h /= factor;
    for (CostPoint& point : unit.costCurve)
        scaleAll(factor, {&point.kw, &point.costPerHour});
    for (StartTier& tier : unit.startCosts)
        scaleAll(factor, {&tier.cost});
}

void resize(Renewable& source, double maxKw) {
    scaleAll(maxKw / std::exchange(source.maxKw, maxKw), {&source.minKvar, &source.maxKvar}, {&source.inverterKva});
}

void resize(Storage& store, double capacityKwh) {
    scaleAll(capacityKwh / std::exchange(store.capacityKwh, capacityKwh),
             {&store.maxChargeKw, &store.maxDischargeKw, &store.standingLossKw, &store.minKvar, &store.maxKvar},
             {&store.inverterKva});
}

} // namespace mgs
