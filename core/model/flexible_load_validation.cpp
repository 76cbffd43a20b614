#include "core/model/flexible_load_validation.h"

#include "core/base/text.h"

namespace mgs {
namespace {

bool exceedsBeyondRounding(double value, double limit) {
    return value > limit * (1 + 1e-9);
}

void checkBuffer(const Case& site, const FlexibleLoad& load, const Findings& at) {
    if (!load.storageKwh)
        at.error("storage_kwh", phrase("a deferrable load needs it. Give the energy that it can draw ahead."));
    const double meanKw = sumOf(load.powerKw.expand(site.time.steps)) / site.time.steps;
    if (exceedsBeyondRounding(meanKw, load.maxKw.value_or(infinity)))
        at.warn("max_kw", phrase("it is below the mean demand of {} kW, so some is always missed. Raise it.",
                                 formatFixed(meanKw, 1)));
}

void checkSessionRules(const FlexibleLoad& load, const Findings& at) {
    if (load.sessions.empty())
        at.error("sessions",
                 phrase("a charging load needs some. Give when vehicles arrive and leave, and what each needs."));
    for (int row = 0; row < countOf(load.sessions); ++row) {
        const SessionRule& rule = load.sessions[row];
        if (!hasHoursOfADay(rule)) {
            at.error("sessions", phrase("in row {}, hours run from 0 to 24. For the next morning, give its own hour, "
                                        "such as 6.",
                                        row + 1));
            continue;
        }
        const double hours = rule.toHour - rule.fromHour + (rule.toHour > rule.fromHour ? 0 : 24);
        const double kw = std::min(rule.kw, load.maxKw.value_or(infinity) / rule.count);
        if (rule.count > 0 && exceedsBeyondRounding(rule.kwh, kw * hours))
            at.warn(kw < rule.kw ? "max_kw" : "sessions",
                    phrase("in row {} of the sessions, each vehicle can take only {} kWh in its {} h, but needs {}. "
                           "Give it more power or more time.",
                           row + 1, formatFixed(kw * hours, 1), formatNumber(hours), formatNumber(rule.kwh)));
    }
}

} // namespace

void checkFlexibleLoad(const Case& site, const FlexibleLoad& load, const Findings& at) {
    if (load.type == Flexibility::Shiftable && !load.maxKw)
        at.error("max_kw", phrase("a shiftable load needs it. Give the most that it can draw."));
    if (load.type == Flexibility::Shiftable && load.pricePerKwh < 0)
        at.error("price_per_kwh", phrase("the payment for shifting cannot be negative. Give 0 or more."));
    if (load.type == Flexibility::Deferrable && !load.maxKw)
        at.error("max_kw", phrase("a deferrable load needs it. Give the most that it can draw."));
    if (load.type == Flexibility::Deferrable)
        checkBuffer(site, load, at);
    if (load.type == Flexibility::Charging)
        checkSessionRules(load, at);
}

} // namespace mgs
