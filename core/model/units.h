// A unit is whatever is switched on and off: a generator, or a converter. Units are numbered with the generators first.
// What concerns only a status or an output treats a converter as a generator on the bus that it delivers to.
#pragma once

#include "core/model/schedule.h"

namespace mgs {

/// Its output, limits, costs and by-products, without its input.
Generator asUnit(const Converter& converter);
std::vector<Generator> unitsOf(const Case& site);

/// Whether being on costs or binds anything. If not, it is simply on wherever it gives power.
bool hasStatus(const Converter& converter);
inline bool isSwitchedUnit(const Case& site, int unit) {
    return unit < countOf(site.generators) || hasStatus(site.converters[unit - site.generators.size()]);
}
/// How many generators there are, with the converters that have a status.
int switchedUnitCount(const Case& site);

inline int unitCountOf(const Schedule& schedule) {
    return countOf(schedule.generators) + countOf(schedule.converters);
}
/// These two take a Schedule, which may be const.
auto& statusOfUnit(auto& schedule, int unit) {
    const int converter = unit - countOf(schedule.generators);
    return converter < 0 ? schedule.generators[unit].on : schedule.converters[converter].on;
}
auto& outputOfUnit(auto& schedule, int unit) {
    const int converter = unit - countOf(schedule.generators);
    return converter < 0 ? schedule.generators[unit].kw : schedule.converters[converter].kw;
}
/// It takes a Case, which may be const.
auto& commitmentOfUnit(auto& site, int unit) {
    const int converter = unit - countOf(site.generators);
    return converter < 0 ? site.generators[unit].commitment : site.converters[converter].commitment;
}

} // namespace mgs
