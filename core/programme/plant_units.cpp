// Generators and converters as the plant's units.
#include "core/model/units.h"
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

/// What a unit pays through the renewable share.
Rates shareCostOf(const PlantDraft& draft, const ShareRates& share, int step) {
    const RenewableSharePrices prices = draft.sharePrices(step);
    return Rates()
        .plus(share.nonRenewable, prices.nonRenewable)
        .plus(share.renewable, -prices.renewable)
        .plus(share.delivered, draft.deliveryPrice(step));
}

/// The steady rates, with the Lagrangian prices of the unit's tank, the renewable share and the bill. A block of
/// shedding also gives up an aggregator's revenue.
std::vector<Rates> extraRatesByStep(const PlantDraft& draft, const Generator& unit,
                                    const std::vector<ShareRates>& share) {
    const Rates steady = steadyExtraRatesOf(draft, unit);
    const Rates fuelUse = fuelRatesOf(unit);
    const int fuel = fuelIndexOf(draft.site, unit);
    const ShadowPrices* prices = draft.decoupling.prices;
    const bool isRationed = fuel >= 0 && prices != nullptr && !prices->fuel.empty();
    const bool losesRevenue = !unit.isEquipment() && isResold(draft.site, unit.bus);
    std::vector<Rates> byStep;
    byStep.reserve(draft.steps);
    for (int step = 0; step < draft.steps; ++step) {
        Rates rates = steady.plus(fuelUse, isRationed ? prices->fuel[fuel][step] : 0)
                          .plus(shareCostOf(draft, share[step], step), 1);
        rates.perKwh +=
            (losesRevenue ? draft.site.grids.front().buyPricePerKwh.at(step) : 0) - draft.reliefRebate(step);
        byStep.push_back(rates);
    }
    return byStep;
}

SideFlow inputOf(const PlantDraft& draft, const Converter& converter) {
    SideFlow input{draft.buses(converter.from), converter.efficiency.expand(draft.steps), -converter.noLoadKw};
    for (double& efficiency : input.kwPerKw)
        efficiency = -1 / efficiency;
    return input;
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
    return idlesFree && !unit.flowsWhileOn() && switchesFree && !hasTimes && !isLimitedAtEnds;
}

PlantUnit plantUnitOf(const PlantDraft& draft, int index, double gap) {
    const Case& site = draft.site;
    const int converter = index - countOf(site.generators);
    const Generator& generator = converter < 0 ? site.generators[index] : (*draft.plant.converterUnits)[converter];
    const std::vector<ShareRates> share = converter < 0 ? std::vector(draft.steps, shareRatesOf(site, generator))
                                                        : shareRatesOf(site, site.converters[converter]);
    PlantUnit unit{.asset = index,
                   .generator = &generator,
                   .bus = draft.buses(generator.bus),
                   .rules = UnitRules(generator, draft.site.time),
                   .stretches = convexStretchesOf(costPolylineOf(generator, gap)),
                   .extraRates = extraRatesByStep(draft, generator, share),
                   .firm = converter < 0};
    if (converter >= 0)
        unit.sides.push_back(inputOf(draft, site.converters[converter]));
    for (const ByProduct& byProduct : generator.byProducts)
        unit.sides.push_back({draft.buses(byProduct.bus), Values(draft.steps, byProduct.kwPerKw), byProduct.kwWhileOn});
    unit.isFreeToRun = costsNothingToKeepOn(draft, unit);
    if (unit.isFreeToRun) {
        // Holding it on wherever it may run spares the programme its states.
        for (int step = 0; step < draft.steps; ++step)
            if (!unit.rules.forcedOff[step])
                unit.rules.forcedOn[step] = true;
    }
    return unit;
}

/// Twins are generators that differ only in name and bus, and are always on the same island, with no limit between
/// them.
bool areTwins(const Plant& plant, const PlantUnit& left, const PlantUnit& right) {
    Generator renamed = *right.generator;
    renamed.id = left.generator->id;
    renamed.bus = left.generator->bus;
    const auto separatesThem = [&](const LimitedLine& line) { return liesBetween(line, left.bus, right.bus); };
    return left.firm && right.firm && renamed == *left.generator &&
           std::none_of(plant.lines.begin(), plant.lines.end(), separatesThem) &&
           std::all_of(plant.layouts.begin(), plant.layouts.end(),
                       [&](const Islands& islands) { return islands.ofBus[left.bus] == islands.ofBus[right.bus]; });
}

} // namespace

void addPlantUnits(PlantDraft& draft, double gap) {
    std::vector<PlantUnit>& units = draft.plant.units;
    const std::vector<Generator> all = unitsOf(draft.site);
    draft.plant.converterUnits =
        std::make_shared<const std::vector<Generator>>(all.begin() + countOf(draft.site.generators), all.end());
    for (int index = 0; index < countOf(all); ++index) {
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

/// The converters come last among the units, in their own order.
void addConverterPorts(PlantDraft& draft) {
    const Case& site = draft.site;
    Plant& plant = draft.plant;
    std::vector<std::optional<int>> reversePorts(site.converters.size());
    for (int index = 0; index < countOf(site.converters); ++index) {
        const Converter& converter = site.converters[index];
        if (!converter.reverseEfficiency)
            continue;
        reversePorts[index] = countOf(plant.ports);
        std::vector<Terms>& terms = draft.addPort(Port::Role::Reverse, index, draft.buses(converter.from));
        for (int step = 0; step < draft.steps; ++step)
            terms[step] = {.inKw = converter.availableReverseKw(step)};
        plant.ports.back().sides = {
            {draft.buses(converter.to), Values(draft.steps, -1 / *converter.reverseEfficiency)}};
    }
    for (const ReservePath& path : reservePathsOf(site)) {
        PlantPath& added = plant.reserve.paths.emplace_back(PlantPath{countOf(site.generators) + path.converter,
                                                                      reversePorts[path.converter], path.isReverse,
                                                                      plant.reserve.poolOfBus[path.behind]});
        for (int step = 0; step < draft.steps; ++step)
            added.efficiency.push_back(efficiencyOf(site, path, step));
    }
}

} // namespace mgs
