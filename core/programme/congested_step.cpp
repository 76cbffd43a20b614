#include "core/programme/congested_step.h"

#include "core/programme/tolerances.h"

namespace mgs {

namespace {

/// Kinks that are nearer together than this are one. It is well below the programme's resolution in energy.
constexpr double sameKinkKwh = 1e-11;

} // namespace

Interval CongestedStep::netRangeKw(bool discharges) const {
    const int step = order_.step();
    return discharges ? Interval{0, plant_.store.mostDischargeKw[step]} : Interval{-plant_.store.mostChargeKw[step], 0};
}

/// The last column puts power into this bus.
void CongestedStep::addInjection(int bus) {
    const int step = order_.step();
    problem_.setCoefficient(Balance, 1);
    int row = FirstLine;
    for (const int line : plant_.linesAtRisk[step])
        problem_.setCoefficient(row++, plant_.factorsOf(line, step)[bus]);
}

/// The columns get the room that is left with every item at its lowest.
void CongestedStep::limitLines() {
    const StepOffers& offers = order_.offers();
    const int step = order_.step();
    const int units = countOf(plant_.units);
    int row = FirstLine;
    for (const int line : plant_.linesAtRisk[step]) {
        const Values& factors = plant_.factorsOf(line, step);
        double lowestFlowKw = 0;
        for (int item = 0; item < countOf(offers.items()); ++item) {
            if (!offers.isSelected(item))
                continue;
            const double fixedKw = item < units ? 0 : plant_.ports[item - units].terms[step].fixedKw;
            lowestFlowKw += factors[plant_.busOfItem(item)] * (fixedKw + offers.lowestKw(item));
        }
        const double limitKw = plant_.lines[line].limitKw;
        problem_.limitRow(row++, {-limitKw - lowestFlowKw, limitKw - lowestFlowKw});
    }
}

/// The first columns are the selected segments, in their order. The parameter is the energy that the store's power
/// draws, which must all lie on one side of idle.
void CongestedStep::write(int branch, Interval netKw, double sustainedKw) {
    const int step = order_.step();
    const Reservoir& store = plant_.store;
    order_.selectOnStoreIsland(branch);
    const StepOffers& offers = order_.offers();
    const StepOffers::Lowest& lowest = offers.lowest();
    fixedCost_ = plant_.hours * (lowest.costPerHour + order_.sideCostPerHour());

    problem_.reset(FirstLine + countOf(plant_.linesAtRisk[step]));
    const double owedKw = -lowest.firmKw - lowest.otherKw;
    problem_.limitRow(Balance, {owedKw, owedKw});
    limitLines();
    const double firmRoomKw = order_.needsHeadroom() ? order_.spareKw() - lowest.firmKw : infinity;
    problem_.limitRow(PowerLimit, {.high = firmRoomKw + store.mostDischargeKw[step]});
    problem_.limitRow(EnergyLimit, {.high = firmRoomKw + sustainedKw});

    double firmWidthKw = 0;
    for (const StepOffers::Segment& segment : offers.segments()) {
        if (!offers.isSelected(segment))
            continue;
        problem_.addColumn({0, segment.widthKw}, plant_.hours * segment.price);
        addInjection(plant_.busOfItem(segment.item));
        if (offers.isFirm(segment.item)) {
            problem_.setCoefficient(PowerLimit, 1);
            problem_.setCoefficient(EnergyLimit, 1);
            firmWidthKw += segment.widthKw;
        }
    }

    const bool discharges = netKw.high > 0;
    netColumn_ = problem_.addColumn(netKw, discharges ? plant_.hours * store.wearPrice : 0);
    addInjection(store.bus);
    problem_.setCoefficient(PowerLimit, 1);
    problem_.setCoefficient(Energy,
                            plant_.hours * (discharges ? 1 / store.dischargeEfficiency : store.chargeEfficiency));

    const bool mayFallShort = plant_.reserve.allowsShortfall() && firmWidthKw > firmRoomKw;
    shortfallColumn_ =
        mayFallShort ? problem_.addColumn({0, firmWidthKw - firmRoomKw}, plant_.hours * plant_.reserve.shortfallPrice)
                     : problem_.addColumn({0, 0}, 0);
    problem_.setCoefficient(PowerLimit, -1);
    problem_.setCoefficient(EnergyLimit, -1);
}

bool CongestedStep::costFunction(int branch, Function& out) {
    points_.clear();
    for (const bool discharges : {false, true}) {
        write(branch, netRangeKw(discharges), infinity);
        if (!problem_.solve())
            continue;
        const double lowestFirmKw = order_.offers().lowest().firmKw;
        problem_.trace([&] {
            const double firmKw = lowestFirmKw + problem_.rowSum(EnergyLimit) + problem_.value(shortfallColumn_);
            points_.push_back({plant_.drawnKwh(problem_.value(netColumn_)), stepCost(), firmKw});
        });
    }
    out.clear();
    if (points_.empty())
        return false;
    std::sort(points_.begin(), points_.end(),
              [](const Point& left, const Point& right) { return left.drawnKwh < right.drawnKwh; });

    const double idleDrawKwh = plant_.drawnKwh(0);
    Point left = points_.front();
    for (const Point& right : points_) {
        if (right.drawnKwh - left.drawnKwh < sameKinkKwh)
            continue;
        double slope = (right.cost - left.cost) / (right.drawnKwh - left.drawnKwh);
        // On one side of idle the cost is convex, so a slope that falls has only been rounded.
        const bool beginsAtIdle = std::abs(left.drawnKwh - idleDrawKwh) < sameKinkKwh;
        const bool mayFall = out.empty() || beginsAtIdle;
        if (!mayFall && (out.back().slope - slope) * (right.drawnKwh - left.drawnKwh) < costNoise)
            slope = std::max(slope, out.back().slope);
        out.push_back({left.drawnKwh, right.drawnKwh, left.cost, slope});
        left = right;
    }
    if (out.empty())
        out.push_back({left.drawnKwh, left.drawnKwh, left.cost, 0});
    return true;
}

/// Both sides of the energy limit are linear between the kinks, and the point at which the store leaves its floor.
double CongestedStep::usefulReserveKw(double lowestKwh) const {
    const Reservoir& store = plant_.store;
    const int step = order_.step();
    if (!order_.needsHeadroom() || store.mostDischargeKw[step] + store.mostChargeKw[step] <= 0)
        return 0;
    const double aboveFloorKwh = store.retention * lowestKwh - store.floorKwh;
    double mostOwedKw = 0;
    bool canBind = false;
    for (size_t at = 0; at < points_.size(); ++at) {
        const Point& point = points_[at];
        const double owedKw = point.firmKw - order_.spareKw();
        mostOwedKw = std::max(mostOwedKw, owedKw);
        canBind |= owedKw > plant_.reserve.kwPerKwh * std::max(0.0, aboveFloorKwh - point.drawnKwh) + powerNoiseKw;
        if (at == 0 || points_[at - 1].drawnKwh >= aboveFloorKwh || point.drawnKwh <= aboveFloorKwh)
            continue;
        const Point& before = points_[at - 1];
        const double share = (aboveFloorKwh - before.drawnKwh) / (point.drawnKwh - before.drawnKwh);
        canBind |= std::lerp(before.firmKw, point.firmKw, share) - order_.spareKw() > powerNoiseKw;
    }
    return canBind ? std::min(mostOwedKw, order_.neededKw()) : 0;
}

/// Each piece of the cost to go is one more column, which fills the store and so sustains more reserve. The parameter
/// is then the energy before the step.
void CongestedStep::listCorners(int branch, bool discharges, FunctionView costAfter, double emptyKwh,
                                std::vector<Corner>& out) {
    const Piece& first = costAfter.front();
    const double kwPerKwh = plant_.reserve.kwPerKwh;
    write(branch, netRangeKw(discharges), kwPerKwh * std::max(0.0, first.from - emptyKwh));
    for (const Piece& piece : costAfter) {
        problem_.addColumn({0, piece.to - piece.from}, piece.slope);
        problem_.setCoefficient(Energy, 1);
        problem_.setCoefficient(EnergyLimit, -kwPerKwh);
    }
    if (!problem_.solve())
        return;
    problem_.trace([&] {
        const double beforeKwh = first.from + plant_.drawnKwh(0) + problem_.rowSum(Energy);
        out.push_back({beforeKwh, first.value + stepCost(), beforeKwh - plant_.drawnKwh(problem_.value(netColumn_))});
    });
}

/// At the move's own net discharge if that balances, and else within the slack, on the one side or the other.
bool CongestedStep::solveNear(const Move& move, int branch, double slackKw) {
    const Interval rangeKw{netRangeKw(false).low, netRangeKw(true).high};
    const double wantedKw = std::abs(move.netKw) <= slackKw ? 0 : std::clamp(move.netKw, rangeKw.low, rangeKw.high);
    for (const Interval nearKw :
         {Interval{wantedKw, wantedKw}, Interval{std::max(rangeKw.low, wantedKw - 2 * slackKw), wantedKw},
          Interval{wantedKw, std::min(rangeKw.high, wantedKw + 2 * slackKw)}}) {
        write(branch, nearKw, move.sustainedKw + slackKw);
        if (problem_.solve())
            return true;
    }
    return false;
}

double CongestedStep::settle(Move& move, Span branches, double slackKw) {
    const Move wanted = move;
    double leastCost = infinity;
    for (int branch = branches.begin; branch < branches.end; ++branch) {
        if (!solveNear(wanted, branch, slackKw) || stepCost() >= leastCost)
            continue;
        leastCost = stepCost();
        move.branch = branch;
        move.netKw = problem_.value(netColumn_);
        move.sustainedKw = wanted.sustainedKw + slackKw;
    }
    return leastCost;
}

void CongestedStep::redispatch(const Move& move, MeritOrder::Dispatch& out) {
    if (!solveNear(move, move.branch, 0) && !solveNear(move, move.branch, nearLimitKw / 4))
        return;
    const StepOffers& offers = order_.offers();
    for (int item = 0; item < countOf(offers.items()); ++item)
        if (offers.isSelected(item))
            out.kw[item] = offers.lowestKw(item);
    int column = 0;
    for (const StepOffers::Segment& segment : offers.segments())
        if (offers.isSelected(segment))
            out.kw[segment.item] += problem_.value(column++);
}

} // namespace mgs
