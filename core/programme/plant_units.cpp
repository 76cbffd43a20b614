// Generators as the plant's units.
#include "core/programme/plant_draft.h"

namespace mgs {

namespace {

/// A convex quadratic is followed by tangents, which cost little. A concave one is followed by chords, and each of
/// those is a further branch.
constexpr int mostTangents = 64;
constexpr int mostChords = 4;
/// A gap of 0 would ask for pieces without end.
constexpr double leastCurveGap = 1e-12;
/// A slope that falls by less than this, for each kWh, has only been rounded.
constexpr double curveSlopeNoise = 1e-12;

/// Between points h apart, a P² is underpriced by at most a h² / 4. That error gets a quarter of the gap, measured on
/// the cost of an hour at a low output, so h = √(gap × cost / a).
int piecesForQuadratic(const Generator& unit, double gap) {
    const double rangeKw = unit.maxKw - unit.minKw;
    if (rangeKw <= 0)
        return 0;
    if (unit.costPerKw2h == 0)
        return 1;
    const double lowKw = std::max(unit.minKw, unit.maxKw / 4);
    const double curvature = std::abs(unit.costPerKw2h);
    const double lowCostPerHour =
        std::abs(unit.costPerHour) + std::abs(unit.costPerKwh) * lowKw + curvature * lowKw * lowKw;
    const double spacingKw = std::sqrt(std::max(gap, leastCurveGap) * lowCostPerHour / curvature);
    const int mostPieces = unit.costPerKw2h > 0 ? mostTangents : mostChords;
    return static_cast<int>(std::clamp<double>(std::ceil(rangeKw / spacingKw), 1, mostPieces));
}

/// The unit's own curve, or a polyline that never lies above its quadratic.
std::vector<CostPoint> costPolylineOf(const Generator& unit, double gap) {
    if (!unit.costCurve.empty())
        return unit.costCurve;
    const int pieces = piecesForQuadratic(unit, gap);
    Values pointsKw{unit.minKw};
    for (int piece = 1; piece <= pieces; ++piece)
        pointsKw.push_back(std::lerp(unit.minKw, unit.maxKw, static_cast<double>(piece) / pieces));
    return polylineUnder(unit, pointsKw);
}

/// A new stretch begins at each point where the slope falls, and that point belongs to both.
std::vector<std::vector<CostPoint>> convexStretchesOf(const std::vector<CostPoint>& curve) {
    std::vector<std::vector<CostPoint>> stretches{{curve.front()}};
    double lastSlope = -infinity;
    for (size_t at = 1; at < curve.size(); ++at) {
        const CostPoint& left = curve[at - 1];
        const CostPoint& right = curve[at];
        const double slope = (right.costPerHour - left.costPerHour) / (right.kw - left.kw);
        if (slope < lastSlope - curveSlopeNoise)
            stretches.push_back({left});
        stretches.back().push_back(right);
        lastSlope = slope;
    }
    return stretches;
}

/// For fuel, ageing and emissions, which are the same in every step.
Rates steadyExtraRatesOf(const PlantDraft& draft, const Generator& unit) {
    return extraRatesOf(draft.site, unit).plus(emissionRatesOf(draft.site, unit), draft.emissionPricePerKg);
}

/// What a kWh of output pays through the renewable share. A block of shedding instead gives up the value of serving.
double sharePriceOfOutput(const PlantDraft& draft, const Generator& unit, int step) {
    if (unit.countsAs == CountsAs::Unserved)
        return draft.servedValue(step);
    const RenewableSharePrices prices = draft.sharePrices(step);
    const double part = renewablePart(unit);
    return prices.nonRenewable * (1 - part) - prices.renewable * part;
}

/// The steady rates, with the Lagrangian prices of the unit's tank, the renewable share and the bill.
std::vector<Rates> extraRatesByStep(const PlantDraft& draft, const Generator& unit) {
    const Rates steady = steadyExtraRatesOf(draft, unit);
    const Rates fuelUse = fuelRatesOf(unit);
    const int fuel = fuelIndexOf(draft.site, unit);
    const ShadowPrices* prices = draft.decoupling.prices;
    const bool isRationed = fuel >= 0 && prices != nullptr && !prices->fuel.empty();
    std::vector<Rates> byStep;
    byStep.reserve(draft.steps);
    for (int step = 0; step < draft.steps; ++step) {
        Rates rates = steady.plus(fuelUse, isRationed ? prices->fuel[fuel][step] : 0);
        rates.perKwh += sharePriceOfOutput(draft, unit, step) - draft.reliefRebate(step);
        byStep.push_back(rates);
    }
    return byStep;
}

bool costsNothingToKeepOn(const PlantDraft& draft, const PlantUnit& unit) {
    const Generator& generator = *unit.generator;
    const Commitment& commitment = generator.commitment;
    const UnitRules& rules = unit.rules;
    const bool idlesFree = generator.minKw == 0 && unit.stretches.front().front().costPerHour == 0 &&
                           steadyExtraRatesOf(draft, generator).perHour == 0 && fuelRatesOf(generator).perHour == 0;
    const bool switchesFree = commitment.stopCost == 0 && startCostAfter(commitment, infinity) == 0;
    const bool hasTimes = rules.minUp != 1 || rules.minDown != 1 || commitment.maxUpHours;
    const bool isLimitedAtEnds = std::min(rules.startLimitKw, rules.stopLimitKw) < generator.maxKw;
    return idlesFree && switchesFree && !hasTimes && !isLimitedAtEnds;
}

PlantUnit plantUnitOf(const PlantDraft& draft, int index, double gap) {
    const Generator& generator = draft.site.generators[index];
    PlantUnit unit{.asset = index,
                   .generator = &generator,
                   .bus = draft.buses(generator.bus),
                   .rules = UnitRules(generator, draft.site.time),
                   .stretches = convexStretchesOf(costPolylineOf(generator, gap)),
                   .extraRates = extraRatesByStep(draft, generator)};
    unit.isFreeToRun = costsNothingToKeepOn(draft, unit);
    if (unit.isFreeToRun) {
        // Holding it on wherever it may run spares the programme its states.
        for (int step = 0; step < draft.steps; ++step)
            if (!unit.rules.forcedOff[step])
                unit.rules.forcedOn[step] = true;
    }
    return unit;
}

/// Twins differ only in name and bus, and are always on the same island, with no limit between them.
bool areTwins(const Plant& plant, const PlantUnit& left, const PlantUnit& right) {
    Generator renamed = *right.generator;
    renamed.id = left.generator->id;
    renamed.bus = left.generator->bus;
    const auto separatesThem = [&](const LimitedLine& line) { return liesBetween(line, left.bus, right.bus); };
    return renamed == *left.generator && std::none_of(plant.lines.begin(), plant.lines.end(), separatesThem) &&
           std::all_of(plant.layouts.begin(), plant.layouts.end(),
                       [&](const Islands& islands) { return islands.ofBus[left.bus] == islands.ofBus[right.bus]; });
}

} // namespace

void addPlantUnits(PlantDraft& draft, double gap) {
    std::vector<PlantUnit>& units = draft.plant.units;
    for (int index = 0; index < countOf(draft.site.generators); ++index) {
        PlantUnit unit = plantUnitOf(draft, index, gap);
        const auto lastTwin = std::find_if(units.rbegin(), units.rend(),
                                           [&](const PlantUnit& other) { return areTwins(draft.plant, other, unit); });
        unit.isTwin = lastTwin != units.rend();
        const auto place = unit.isTwin ? lastTwin.base() : units.end();
        units.insert(place, std::move(unit));
    }
    // The units pay the tanks' prices on all that they burn, so what the tanks can give is credited at those prices.
    if (draft.decoupling.prices != nullptr)
        draft.plant.constantCost -= draft.decoupling.prices->fuelAllowance;
}

} // namespace mgs
