#include "core/model/fuel.h"

namespace mgs {
namespace {

/// The first step that begins on or after each date's midnight. In a common year, 29 February is taken as 1 March.
std::set<int> stepsOfDates(const std::vector<YearlyDate>& dates, const Time& time, int skippedSteps) {
    std::set<int> steps;
    if (dates.empty())
        return steps;
    const Calendar calendar(time, skippedSteps);
    for (int year = calendar.civil(0).year - 1; year <= calendar.civil(time.steps).year; ++year)
        for (const YearlyDate& date : dates) {
            const Seconds midnight = midnightOf(year, date.month, 1).value_or(0) + (date.day - 1) * secondsPerDay;
            const auto seconds = static_cast<double>(calendar.zone().toUtc(midnight) - calendar.utc(0));
            const double position = seconds / (60.0 * time.stepMinutes);
            if (position >= -skippedSteps)
                steps.insert(static_cast<int>(std::ceil(position)));
        }
    return steps;
}

} // namespace

Rates fuelRatesOf(const Generator& unit) {
    const double count = countOf(unit.fuelCurve);
    double kw = 0, used = 0, squares = 0, products = 0;
    for (const FuelPoint& point : unit.fuelCurve) {
        kw += point.kw;
        used += point.perHour;
        squares += point.kw * point.kw;
        products += point.kw * point.perHour;
    }
    if (unit.fuel.empty() || squares == 0)
        return {};
    const double spread = count * squares - kw * kw;
    const double slope = spread > 1e-9 * squares ? (count * products - kw * used) / spread : infinity;
    const double noLoad = (used - slope * kw) / count;
    return noLoad > 1e-9 * used ? Rates{noLoad, slope} : Rates{0, products / squares};
}

std::vector<TankSpell> tankSpells(const Fuel& fuel, const Time& time, int skippedSteps) {
    const auto deliveriesBy = [&](int step) {
        return std::floor(
            std::max(0, skippedSteps + step) * time.stepHours() / 24 / fuel.deliveryDays.value_or(infinity) + 1e-9);
    };
    const std::set<int> dated = stepsOfDates(fuel.deliveryDates, time, skippedSteps);
    std::vector<TankSpell> spells;
    for (int step = 0; step < time.steps; ++step) {
        const bool delivered = deliveriesBy(step) > deliveriesBy(step - 1) || dated.contains(step);
        if (delivered || step == 0)
            spells.push_back({{step, step}, delivered});
        ++spells.back().steps.end;
    }
    return spells;
}

Values tankLevels(const Case& site, int fuel, const Schedule& schedule, int skippedSteps) {
    const Fuel& stock = site.fuels[fuel];
    Values levels(schedule.steps);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Rates rates = site.generators[index].fuel == stock.id ? fuelRatesOf(site.generators[index]) : Rates();
        for (int step = 0; step < schedule.steps; ++step)
            levels[step] -= (rates.perHour * schedule.generators[index].on[step] +
                             rates.perKwh * schedule.generators[index].kw[step]) *
                            site.time.stepHours();
    }
    Time time = site.time;
    time.steps = schedule.steps;
    double level = stock.tank.value_or(0) * stock.initialLevel;
    for (const TankSpell& spell : tankSpells(stock, time, skippedSteps)) {
        if (spell.delivered)
            level = std::min(stock.tank.value_or(0), level + stock.deliveryAmount.value_or(infinity));
        for (int step = spell.steps.begin; step < spell.steps.end; ++step)
            levels[step] = level += levels[step];
    }
    return levels;
}

std::string fuelUnitOf(const Case& site) {
    std::set<std::string> units;
    for (const Generator& unit : site.generators)
        if (const int fuel = fuelIndexOf(site, unit); fuel >= 0)
            units.insert(site.fuels[fuel].unit);
    return units.size() == 1 ? *units.begin() : "";
}

} // namespace mgs
