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

bool CongestedStep::costFunction(int branch, Function& out) {
    points_.clear();
    for (const bool discharges : {false, true}) {
        problem_.write(branch, netRangeKw(discharges), infinity);
        if (!problem_.lp().solve())
            continue;
        problem_.lp().trace([&] {
            points_.push_back({plant_.drawnKwh(problem_.netKw()), problem_.cost(), problem_.owedByStoreKw()});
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
    if (!problem_.storeHoldsReserve() || store.mostDischargeKw[step] + store.mostChargeKw[step] <= 0)
        return 0;
    const double aboveFloorKwh = store.retention * lowestKwh - store.floorKwh;
    double mostOwedKw = 0;
    bool canBind = false;
    for (size_t at = 0; at < points_.size(); ++at) {
        const Point& point = points_[at];
        mostOwedKw = std::max(mostOwedKw, point.owedKw);
        canBind |=
            point.owedKw > plant_.reserve.kwPerKwh * std::max(0.0, aboveFloorKwh - point.drawnKwh) + powerNoiseKw;
        if (at == 0 || points_[at - 1].drawnKwh >= aboveFloorKwh || point.drawnKwh <= aboveFloorKwh)
            continue;
        const Point& before = points_[at - 1];
        const double share = (aboveFloorKwh - before.drawnKwh) / (point.drawnKwh - before.drawnKwh);
        canBind |= std::lerp(before.owedKw, point.owedKw, share) > powerNoiseKw;
    }
    // Behind a converter, the store must also cover what that loses.
    const double enoughKw = plant_.reserve.poolOfBus[store.bus] == 0 ? order_.neededKw() : infinity;
    return canBind ? std::min(mostOwedKw, enoughKw) : 0;
}

/// Each piece of the cost to go is one more column, which fills the store and so sustains more reserve. The parameter
/// is then the energy before the step.
void CongestedStep::listCorners(int branch, bool discharges, FunctionView costAfter, double emptyKwh,
                                std::vector<Corner>& out) {
    const Piece& first = costAfter.front();
    const double kwPerKwh = plant_.reserve.kwPerKwh;
    problem_.write(branch, netRangeKw(discharges), kwPerKwh * std::max(0.0, first.from - emptyKwh));
    for (const Piece& piece : costAfter) {
        problem_.lp().addColumn({0, piece.to - piece.from}, piece.slope);
        problem_.lp().setCoefficient(StepProblem::Energy, 1);
        problem_.lp().setCoefficient(StepProblem::EnergyLimit, -kwPerKwh);
    }
    if (!problem_.lp().solve())
        return;
    problem_.lp().trace([&] {
        const double beforeKwh = first.from + plant_.drawnKwh(0) + problem_.lp().rowSum(StepProblem::Energy);
        out.push_back({beforeKwh, first.value + problem_.cost(), beforeKwh - plant_.drawnKwh(problem_.netKw())});
    });
}

/// At the move's own net discharge if that balances, and else within the slack, on the one side or the other.
bool CongestedStep::solveNear(const Move& move, int branch, double slackKw) {
    const Interval rangeKw{netRangeKw(false).low, netRangeKw(true).high};
    const double wantedKw = std::abs(move.netKw) <= slackKw ? 0 : std::clamp(move.netKw, rangeKw.low, rangeKw.high);
    for (const Interval nearKw :
         {Interval{wantedKw, wantedKw}, Interval{std::max(rangeKw.low, wantedKw - 2 * slackKw), wantedKw},
          Interval{wantedKw, std::min(rangeKw.high, wantedKw + 2 * slackKw)}}) {
        problem_.write(branch, nearKw, move.sustainedKw + slackKw);
        if (problem_.lp().solve())
            return true;
    }
    return false;
}

double CongestedStep::settle(Move& move, Span branches, double slackKw) {
    const Move wanted = move;
    double leastCost = infinity;
    for (int branch = branches.begin; branch < branches.end; ++branch) {
        if (!solveNear(wanted, branch, slackKw) || problem_.cost() >= leastCost)
            continue;
        leastCost = problem_.cost();
        move.branch = branch;
        move.netKw = problem_.netKw();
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
            out.kw[segment.item] += problem_.lp().value(column++);
}

} // namespace mgs
