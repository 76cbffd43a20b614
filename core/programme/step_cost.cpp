#include "core/programme/step_cost.h"

#include "core/programme/tolerances.h"

namespace mgs {

namespace {

/// How far, in margins, a choice may lie beyond what the step can draw. The stored energy takes up the difference.
constexpr double choiceSlackMargins = 4;
/// Settling a move allows more, so that it never refuses a choice that was made.
constexpr double settlingSlackMargins = 4 * choiceSlackMargins;
/// With more branches than this, most are beaten everywhere, so it pays to take their lower envelope first.
constexpr int mostSeparateBranches = 2;

} // namespace

/// The cheapest choice offered so far. Among equals, it is the one nearest to the preferred energy.
class StepCost::BestChoice {
public:
    explicit BestChoice(double preferredKwh) : preferredKwh_(preferredKwh) {}

    double preferredKwh() const { return preferredKwh_; }
    const Choice& choice() const { return best_; }

    void offer(double cost, double energyKwh) {
        const bool isCheaper = cost < best_.cost - tieCost;
        const bool isAsCheap = cost < best_.cost + tieCost;
        if (isCheaper || (isAsCheap && distanceKwh(energyKwh) < distanceKwh(best_.energyKwh)))
            best_ = {cost, energyKwh};
    }

private:
    double distanceKwh(double energyKwh) const { return std::abs(energyKwh - preferredKwh_); }

    double preferredKwh_;
    Choice best_;
};

StepCost::StepCost(const Plant& plant, double marginKwh)
    : plant_(plant), marginKwh_(marginKwh), algebra_(energyGrainKwh(marginKwh)), order_(plant),
      congested_(plant, order_) {}

/// The reserve that this much stored energy can sustain.
double StepCost::sustainedKwOf(double energyKwh) const {
    return plant_.reserve.kwPerKwh * std::max(0.0, energyKwh - plant_.store.floorKwh + marginKwh_);
}

/// The inverse of sustainedKwOf().
double StepCost::energyToSustainKwh(double reserveKw) const {
    return plant_.store.floorKwh - marginKwh_ + reserveKw / plant_.reserve.kwPerKwh;
}

void StepCost::beginStep(int step) {
    step_ = step;
    isCongested_ = plant_.isCongested(step);
    order_.beginStep(step);
}

void StepCost::addConvexStretches(FunctionView costs) {
    FunctionView rest = costs;
    while (!rest.empty()) {
        const FunctionView stretch = algebra_.takeConvexStretch(rest);
        stretches_.push_back({countOf(costs_), countOf(costs_) + countOf(stretch)});
        costs_.insert(costs_.end(), stretch.begin(), stretch.end());
    }
}

/// Puts a branch's cost above the reserve zone in `branchCosts_`, and returns the most sustained reserve that is of use
/// to it. Nothing if it cannot balance the step.
OptionalNumber StepCost::costBranch(int branch, double lowestKwh) {
    if (isCongested_ && congested_.costFunction(branch, branchCosts_))
        return congested_.usefulReserveKw(lowestKwh);
    if (!isCongested_ && order_.costFunction(branch, infinity, branchCosts_))
        return order_.usefulReserveKw(lowestKwh);
    return std::nullopt;
}

bool StepCost::commit(const Pattern& pattern, std::optional<int> onlyBranch) {
    const int branchCount = order_.commit(pattern);
    branches_ = onlyBranch && branchCount > 0 ? Span{*onlyBranch, *onlyBranch + 1} : Span{0, branchCount};
    costs_.clear();
    stretches_.clear();
    cheapestCosts_.clear();
    const double lowestKwh = step_ == 0 ? plant_.store.initialKwh : plant_.store.floorKwh;
    double usefulReserveKw = 0;
    for (int branch = branches_.begin; branch < branches_.end; ++branch) {
        const OptionalNumber usefulToBranchKw = costBranch(branch, lowestKwh);
        if (!usefulToBranchKw)
            continue;
        usefulReserveKw = std::max(usefulReserveKw, *usefulToBranchKw);
        // An envelope would drop a function that is only a point.
        const bool hasWidth = branchCosts_.back().to - branchCosts_.front().from > marginKwh_;
        if (branches_.size() > mostSeparateBranches && hasWidth) {
            algebra_.lowerEnvelope(cheapestCosts_, 0, branchCosts_, 0, merged_);
            cheapestCosts_.swap(merged_);
        } else {
            addConvexStretches(branchCosts_);
        }
    }
    addConvexStretches(cheapestCosts_);
    zoneEndKwh_ = usefulReserveKw > 0 ? energyToSustainKwh(usefulReserveKw) : -infinity;
    return !stretches_.empty();
}

/// Adds the corners of the step's cost when it ends with this energy. The idle point belongs to both directions.
void StepCost::addCorners(int branch, double energyKwh, double costAfter) {
    if (!order_.costFunction(branch, sustainedKwOf(energyKwh), branchCosts_))
        return;
    const double idleDrawKwh = plant_.drawnKwh(0);
    const auto add = [&](double drawnKwh, double cost) {
        const Corner corner{energyKwh + drawnKwh, cost + costAfter, energyKwh};
        if (drawnKwh <= idleDrawKwh)
            charging_.push_back(corner);
        if (drawnKwh >= idleDrawKwh)
            discharging_.push_back(corner);
    };
    for (const Piece& piece : branchCosts_)
        add(piece.from, piece.value);
    add(branchCosts_.back().to, branchCosts_.back().endValue());
}

/// Corners lie at the energies where V′ has a kink, and at those where the reserve has one.
void StepCost::listCorners(int branch, FunctionView stretchAfter) {
    charging_.clear();
    discharging_.clear();
    if (isCongested_) {
        congested_.listCorners(branch, false, stretchAfter, energyToSustainKwh(0), charging_);
        congested_.listCorners(branch, true, stretchAfter, energyToSustainKwh(0), discharging_);
        return;
    }
    addCorners(branch, stretchAfter.front().from, stretchAfter.front().value);
    for (const Piece& piece : stretchAfter) {
        for (const double kinkKw : kinksKw_) {
            const double kinkKwh = energyToSustainKwh(kinkKw);
            if (kinkKwh > piece.from && kinkKwh < piece.to)
                addCorners(branch, kinkKwh, piece.at(kinkKwh));
        }
        addCorners(branch, piece.to, piece.endValue());
    }
}

/// Andrew's monotone chain: from left to right, a corner is kept only while it lies below the chord of its neighbours.
void StepCost::makeLowerHull(std::vector<Corner>& corners) {
    const auto isBelowChord = [](const Corner& left, const Corner& middle, const Corner& right) {
        return (middle.cost - left.cost + costNoise) * (right.x - left.x) <
               (right.cost - left.cost) * (middle.x - left.x);
    };
    std::sort(corners.begin(), corners.end(), [](const Corner& left, const Corner& right) { return left.x < right.x; });
    hull_.clear();
    for (const Corner& next : corners) {
        const bool isAtSamePlace = !hull_.empty() && next.x - hull_.back().x < energyGrainKwh(marginKwh_);
        if (isAtSamePlace) {
            if (next.cost >= hull_.back().cost)
                continue;
            hull_.pop_back();
        }
        while (hull_.size() > 1 && !isBelowChord(hull_[hull_.size() - 2], hull_.back(), next))
            hull_.pop_back();
        hull_.push_back(next);
    }
}

/// Solves Bellman's equation for E′ in the reserve zone.
///
/// For one convex stretch of V′, one branch and one direction of the store, the problem is convex and piecewise linear
/// in (x, E′). Its least cost over x is then the lower convex hull of its corners. Each such hull is put in `hull_` for
/// `useHull`, and the true cost is the least of them all.
void StepCost::forEachZoneHull(FunctionView costAfter, const std::function<void()>& useHull) {
    algebra_.clip(costAfter, -infinity, zoneEndKwh_, inZone_);
    for (int branch = branches_.begin; branch < branches_.end; ++branch) {
        if (!isCongested_)
            order_.reserveKinks(branch, kinksKw_);
        FunctionView rest = inZone_;
        while (!rest.empty()) {
            listCorners(branch, algebra_.takeConvexStretch(rest));
            for (std::vector<Corner>* direction : {&charging_, &discharging_}) {
                makeLowerHull(*direction);
                if (!hull_.empty())
                    useHull();
            }
        }
    }
}

/// envelope = min(envelope, part), which uses up `part`.
void StepCost::takeLower(Function& envelope, Function& part) {
    if (envelope.empty()) {
        envelope.swap(part);
        return;
    }
    algebra_.lowerEnvelope(envelope, 0, part, 0, merged_);
    envelope.swap(merged_);
}

void StepCost::stepBack(FunctionView costAfter, Function& out) {
    out.clear();
    FunctionView costAboveZone = costAfter;
    if (costAfter.front().from < zoneEndKwh_) {
        forEachZoneHull(costAfter, [&] {
            part_.clear();
            for (size_t at = 1; at < hull_.size(); ++at) {
                const Corner& left = hull_[at - 1];
                const Corner& right = hull_[at];
                part_.push_back({left.x, right.x, left.cost, (right.cost - left.cost) / (right.x - left.x)});
            }
            takeLower(out, part_);
        });
        algebra_.clip(costAfter, zoneEndKwh_, infinity, aboveZone_);
        costAboveZone = aboveZone_;
    }
    for (const Span stretch : stretches_) {
        algebra_.convolve(costAboveZone, FunctionView(costs_).subspan(stretch.begin, stretch.size()), part_);
        takeLower(out, part_);
    }
}

/// Among equals, the store takes whatever is free and otherwise rests, as an operator would have it. So this starts
/// from idle, and follows the step's cost towards more charging for as long as it does not rise.
double StepCost::preferredDrawKwh() const {
    double drawnKwh = plant_.drawnKwh(0);
    for (auto piece = costs_.rbegin(); piece != costs_.rend(); ++piece) {
        const bool leadsOn = piece->from < drawnKwh && piece->to >= drawnKwh - marginKwh_;
        if (leadsOn && piece->slope >= 0)
            drawnKwh = piece->from;
    }
    return drawnKwh;
}

/// Between two corners of a hull, both the cost and the best E′ are linear in x.
void StepCost::offerChoicesInZone(double x, FunctionView costAfter, BestChoice& best) {
    const double slackKwh = choiceSlackMargins * marginKwh_;
    forEachZoneHull(costAfter, [&] {
        if (x < hull_.front().x - slackKwh || x > hull_.back().x + slackKwh)
            return;
        const auto right =
            std::find_if(hull_.begin(), hull_.end() - 1, [&](const Corner& corner) { return corner.x >= x; });
        const auto left = right == hull_.begin() ? right : right - 1;
        const double share = left == right ? 0 : std::min(1.0, (x - left->x) / (right->x - left->x));
        best.offer(std::lerp(left->cost, right->cost, share), std::lerp(left->energyKwh, right->energyKwh, share));
    });
}

/// For one piece of the step's cost and one of V′, their sum is linear in E′. The least is therefore at an end of the
/// range that they share. The preferred energy is offered too, in case the sum is level.
void StepCost::offerChoicesAboveZone(double x, FunctionView costAfter, BestChoice& best) const {
    const double slackKwh = choiceSlackMargins * marginKwh_;
    for (const Piece& now : costs_) {
        const double lowestKwh = std::max(x - now.to - slackKwh, zoneEndKwh_);
        const double highestKwh = x - now.from + slackKwh;
        if (lowestKwh > highestKwh)
            continue;
        const auto firstInReach = std::partition_point(costAfter.begin(), costAfter.end(),
                                                       [&](const Piece& piece) { return piece.to < lowestKwh; });
        for (const Piece& after : FunctionView(firstInReach, costAfter.end())) {
            if (after.from > highestKwh)
                break;
            const double fromKwh = std::max(after.from, zoneEndKwh_);
            const double lowKwh = std::clamp(x - now.to, fromKwh, after.to);
            const double highKwh = std::clamp(x - now.from, fromKwh, after.to);
            for (const double energyKwh : {lowKwh, highKwh, std::clamp(best.preferredKwh(), lowKwh, highKwh)}) {
                const double drawnKwh = std::clamp(x - energyKwh, now.from, now.to);
                best.offer(after.at(energyKwh) + now.at(drawnKwh), energyKwh);
            }
        }
    }
}

StepCost::Choice StepCost::bestChoice(double energyBeforeKwh, FunctionView costAfter) {
    const double x = plant_.store.retention * energyBeforeKwh;
    BestChoice best(x - preferredDrawKwh());
    if (costAfter.front().from < zoneEndKwh_)
        offerChoicesInZone(x, costAfter, best);
    offerChoicesAboveZone(x, costAfter, best);
    return best.choice();
}

double StepCost::settle(Move& move, double energyBeforeKwh) {
    const Reservoir& store = plant_.store;
    move.netKw = plant_.netKw(store.retention * energyBeforeKwh - move.energyKwh);
    move.sustainedKw = sustainedKwOf(move.energyKwh);
    const double slackKwh = settlingSlackMargins * marginKwh_;
    const double slackKw = slackKwh / plant_.hours * std::max(store.dischargeEfficiency, 1 / store.chargeEfficiency);
    return isCongested_ ? congested_.settle(move, branches_, slackKw) : order_.settle(move, branches_, slackKw);
}

} // namespace mgs
