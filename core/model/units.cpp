#include "core/model/units.h"

namespace mgs {

Generator asUnit(const Converter& converter) {
    Generator unit;
    unit.id = converter.id;
    unit.bus = converter.to;
    unit.maxKw = converter.maxKw;
    unit.minKw = converter.minKw;
    unit.availability = converter.availability;
    unit.costPerKwh = converter.costPerKwh;
    unit.commitment = converter.commitment;
    unit.lifetimeHours = converter.lifetimeHours;
    unit.hoursRun = converter.hoursRun;
    unit.ageingWeight = converter.ageingWeight;
    unit.startFailureProbability = converter.startFailureProbability;
    unit.ownership = converter.ownership;
    unit.sizing = converter.sizing;
    unit.failures = converter.failures;
    unit.byProducts = converter.byProducts;
    return unit;
}

std::vector<Generator> unitsOf(const Case& site) {
    std::vector<Generator> units = site.generators;
    std::transform(site.converters.begin(), site.converters.end(), std::back_inserter(units), asUnit);
    return units;
}

bool hasStatus(const Converter& converter) {
    const Commitment& rules = converter.commitment;
    return converter.minKw > 0 || converter.noLoadKw > 0 || converter.ageingPerHour() > 0 ||
           !rules.startCosts.empty() || rules.minUpHours > 0 || rules.minDownHours > 0 ||
           flowsWhileOn(converter.byProducts);
}

int switchedUnitCount(const Case& site) {
    return countOf(site.generators) +
           static_cast<int>(std::count_if(site.converters.begin(), site.converters.end(), hasStatus));
}

} // namespace mgs
