#include "core/formulation/unit_rules.h"

#include "core/model/quantities.h"

namespace mgs {

UnitRules::UnitRules(const Commitment& commitment, double minKw, double maxKw, const Series& availability,
                     const Time& time)
    : steps(time.steps), initiallyOn(commitment.initialOn),
      initialKw(commitment.initialOn ? commitment.initialKw : std::nullopt) {
    const double hours = time.stepHours();
    const auto roundedUp = [&](double span) {
        return static_cast<int>(std::clamp(std::ceil(span / hours - 1e-9), 0.0, steps + 1.0));
    };
    const auto roundedDown = [&](double span) {
        return static_cast<int>(std::clamp(std::floor(span / hours + 1e-9), 0.0, steps + 1.0));
    };
    minUp = std::max(1, roundedUp(commitment.minUpHours));
    minDown = std::max(1, roundedUp(commitment.minDownHours));
    maxUp = roundedDown(commitment.maxUpHours.value_or(infinity));
    firstRunMost = roundedDown(commitment.maxUpHours.value_or(infinity) - commitment.initialHours.value_or(0));
    rampUpKw = commitment.rampUpKwPerHour.value_or(infinity) * hours;
    rampDownKw = commitment.rampDownKwPerHour.value_or(infinity) * hours;
    startLimitKw = commitment.startLimitKw.value_or(std::max(minKw, rampUpKw));
    stopLimitKw = commitment.stopLimitKw.value_or(std::max(minKw, rampDownKw));

    int owed =
        commitment.initialHours
            ? roundedUp((initiallyOn ? commitment.minUpHours : commitment.minDownHours) - *commitment.initialHours)
            : 0;
    if (initialKw && *initialKw > stopLimitKw + 1e-6)
        owed = std::max(owed, 1);
    for (int step = 0; step < steps; ++step) {
        const double kw = maxKw * availability.at(step);
        const bool usable = kw > 0 && kw >= minKw - 1e-9;
        if (initiallyOn && !usable)
            owed = 0;
        const std::optional<bool> pinned = pinnedState(commitment, step);
        availableKw.push_back(usable ? std::max(kw, minKw) : 0);
        forcedOn.push_back(usable && (pinned.value_or(commitment.mustRun) || (initiallyOn && step < owed)));
        forcedOff.push_back(!usable || !pinned.value_or(true) || (!initiallyOn && step < owed));
    }
}

bool UnitRules::allowsRun(int first, int last) const {
    if (first < 0)
        return last < firstRunMost;
    const int length = last - first + 1;
    return length <= maxUp && (length >= minUp || last + 1 == steps || availableKw[last + 1] == 0);
}

double startCostAfter(const Commitment& commitment, double hoursOff) {
    double cost = commitment.hotStartCost.value_or(0);
    if (commitment.coolingHours)
        cost += commitment.coldExtraCost.value_or(0) * (1 - std::exp(-hoursOff / *commitment.coolingHours));
    for (const StartTier& tier : commitment.startCosts)
        if (hoursOff >= tier.afterHoursOff - 1e-9)
            cost = tier.cost;
    return cost;
}

std::vector<CostPoint> polylineUnder(const Generator& unit, const Values& points) {
    const auto at = [&](double kw, double square) {
        return CostPoint{kw, unit.costPerHour + unit.costPerKwh * kw + unit.costPerKw2h * square};
    };
    std::vector<CostPoint> curve{at(points.front(), points.front() * points.front())};
    for (size_t next = 1; next < points.size(); ++next) {
        const double left = points[next - 1];
        const double right = points[next];
        // The tangents at two points meet halfway between them.
        if (unit.costPerKw2h > 0)
            curve.push_back(at((left + right) / 2, left * right));
        if (unit.costPerKw2h < 0 || next + 1 == points.size())
            curve.push_back(at(right, right * right));
    }
    return curve;
}

Rates extraRatesOf(const Case& site, const Generator& unit) {
    const int fuel = fuelIndexOf(site, unit);
    return Rates{unit.ageingPerHour()}.plus(fuelRatesOf(unit), fuel < 0 ? 0 : site.fuels[fuel].pricePerUnit);
}

Rates emissionRatesOf(const Case& site, const Generator& unit) {
    const int fuel = fuelIndexOf(site, unit);
    return Rates{0, unit.emissionKgPerKwh}.plus(fuelRatesOf(unit), fuel < 0 ? 0 : site.fuels[fuel].emissionKgPerUnit);
}

} // namespace mgs
