#include "core/programme/step_cost.h"

namespace mgs {

namespace {

/// Choices that differ by less are ties.
constexpr double tieCost = 1e-9;
/// How far a move may miss, in margins. The stored energy takes up the difference.
constexpr double slackMargins = 4;

} // namespace

StepCost::StepCost(const Plant& plant, double margin)
    : plant_(plant), margin_(margin), algebra_(margin / 16), order_(plant) {}

double StepCost::heldKw(double energyKwh) const {
    return plant_.reserve.kwPerKwh * std::max(0.0, energyKwh - plant_.store.floorKwh + margin_);
}

void StepCost::beginStep(int step) {
    order_.beginStep(step_ = step);
}

bool StepCost::choose(Pattern pattern, std::optional<int> branch) {
    const Reservoir& store = plant_.store;
    const int count = order_.choose(pattern);
    onlyBranch_ = branch;
    branches_ = branch && count > 0 ? Span{*branch, *branch + 1} : Span{0, count};
    costs_.clear();
    stretches_.clear();
    outside_.clear();
    double usefulKw = 0;
    const auto addStretches = [&](FunctionView rest) {
        for (size_t length = 0; !rest.empty(); rest = rest.subspan(length)) {
            length = algebra_.convexLength(rest);
            stretches_.push_back({countOf(costs_), countOf(costs_) + static_cast<int>(length)});
            costs_.insert(costs_.end(), rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(length));
        }
    };
    for (int each = branches_.begin; each < branches_.end; ++each) {
        if (!order_.costs(each, infinity, line_))
            continue;
        usefulKw = std::max(usefulKw, order_.usefulReserveKw(step_ == 0 ? store.initialKwh : store.floorKwh));
        // Most of many branches are beaten everywhere. An envelope has no room for single points, though.
        if (branches_.size() > 2 && line_.back().to - line_.front().from > margin_) {
            algebra_.lowerEnvelope(outside_, 0, line_, 0, merged_);
            outside_.swap(merged_);
        } else {
            addStretches(line_);
        }
    }
    addStretches(outside_);
    zoneEndKwh_ = usefulKw > 0 ? store.floorKwh - margin_ + usefulKw / plant_.reserve.kwPerKwh : -infinity;
    return !stretches_.empty();
}

void StepCost::addVertices(int branch, double energyKwh, double costAfter) {
    if (!order_.costs(branch, heldKw(energyKwh), line_))
        return;
    const double idle = plant_.drawnKwh(0);
    const auto add = [&](double drawn, double cost) {
        if (drawn <= idle)
            charging_.push_back({energyKwh + drawn, cost + costAfter, energyKwh});
        if (drawn >= idle)
            discharging_.push_back({energyKwh + drawn, cost + costAfter, energyKwh});
    };
    for (const Piece& piece : line_)
        add(piece.from, piece.value);
    add(line_.back().to, line_.back().endValue());
}

void StepCost::makeHull(std::vector<Vertex>& vertices) {
    std::sort(vertices.begin(), vertices.end(),
              [](const Vertex& left, const Vertex& right) { return left.x < right.x; });
    hull_.clear();
    for (const Vertex& next : vertices) {
        if (!hull_.empty() && next.x - hull_.back().x < margin_ / 16) {
            if (next.cost >= hull_.back().cost)
                continue;
            hull_.pop_back();
        }
        for (; hull_.size() > 1; hull_.pop_back()) {
            const Vertex& first = hull_[hull_.size() - 2];
            const Vertex& middle = hull_.back();
            if ((middle.cost - first.cost + costNoise) * (next.x - first.x) <
                (next.cost - first.cost) * (middle.x - first.x))
                break;
        }
        hull_.push_back(next);
    }
}

/// Over a convex stretch of V′, one branch and one direction of the store, the step is a convex problem in (E, E′). Its
/// value is then the lower hull of its corners, and those lie where V′ or the reserve has a kink.
void StepCost::forEachHull(FunctionView after, const std::function<void()>& use) {
    if (after.front().from >= zoneEndKwh_)
        return;
    algebra_.clip(after, 1, 0, -infinity, zoneEndKwh_, inside_);
    for (int branch = branches_.begin; branch < branches_.end; ++branch) {
        order_.reserveKinks(branch, kinks_);
        for (FunctionView rest = inside_; !rest.empty();) {
            const FunctionView stretch = rest.first(algebra_.convexLength(rest));
            rest = rest.subspan(stretch.size());
            charging_.clear();
            discharging_.clear();
            addVertices(branch, stretch.front().from, stretch.front().value);
            for (const Piece& piece : stretch) {
                for (const double kink : kinks_)
                    if (const double kwh = plant_.store.floorKwh - margin_ + kink / plant_.reserve.kwPerKwh;
                        kwh > piece.from && kwh < piece.to)
                        addVertices(branch, kwh, piece.at(kwh));
                addVertices(branch, piece.to, piece.endValue());
            }
            for (std::vector<Vertex>* side : {&charging_, &discharging_}) {
                makeHull(*side);
                if (!hull_.empty())
                    use();
            }
        }
    }
}

void StepCost::merge(Function& out) {
    if (out.empty())
        return out.swap(part_);
    algebra_.lowerEnvelope(out, 0, part_, 0, merged_);
    out.swap(merged_);
}

void StepCost::stepBack(FunctionView after, Function& out) {
    out.clear();
    if (after.front().from < zoneEndKwh_) {
        forEachHull(after, [&] {
            part_.clear();
            for (size_t at = 1; at < hull_.size(); ++at) {
                const Vertex& left = hull_[at - 1];
                part_.push_back(
                    {left.x, hull_[at].x, left.cost, (hull_[at].cost - left.cost) / (hull_[at].x - left.x)});
            }
            merge(out);
        });
        algebra_.clip(after, 1, 0, zoneEndKwh_, infinity, outside_);
        after = outside_;
    }
    for (const Span stretch : stretches_) {
        algebra_.convolve(after, FunctionView(costs_).subspan(stretch.begin, stretch.size()), part_);
        merge(out);
    }
}

/// Among equals, the store takes whatever is free and otherwise rests, as an operator would have it.
double StepCost::preferredDrawKwh() const {
    double drawn = plant_.drawnKwh(0);
    for (auto piece = costs_.rbegin(); piece != costs_.rend(); ++piece)
        if (piece->slope >= 0 && piece->from < drawn && piece->to >= drawn - margin_)
            drawn = piece->from;
    return drawn;
}

StepCost::Choice StepCost::bestMove(double energyKwh, FunctionView after) {
    const double x = plant_.store.retention * energyKwh;
    const double slack = slackMargins * margin_;
    const double preferredKwh = x - preferredDrawKwh();
    Choice best;
    const auto offer = [&](double cost, double kwh) {
        if (cost < best.cost - tieCost ||
            (cost < best.cost + tieCost && std::abs(kwh - preferredKwh) < std::abs(best.energyKwh - preferredKwh)))
            best = {cost, kwh};
    };
    forEachHull(after, [&] {
        if (x < hull_.front().x - slack || x > hull_.back().x + slack)
            return;
        const auto right =
            std::find_if(hull_.begin(), hull_.end() - 1, [&](const Vertex& vertex) { return vertex.x >= x; });
        const auto left = right == hull_.begin() ? right : right - 1;
        const double part = left == right ? 0 : std::min(1.0, (x - left->x) / (right->x - left->x));
        offer(std::lerp(left->cost, right->cost, part), std::lerp(left->energyKwh, right->energyKwh, part));
    });
    for (const Piece& cost : costs_) {
        const double lowestKwh = std::max(x - cost.to - slack, zoneEndKwh_);
        const double highestKwh = x - cost.from + slack;
        for (auto piece = std::partition_point(after.begin(), after.end(),
                                               [&](const Piece& each) { return each.to < lowestKwh; });
             piece != after.end() && piece->from <= highestKwh && lowestKwh <= highestKwh; ++piece) {
            // The sum is linear, so its ends are tried, and the preferred move for when it is level.
            const double from = std::max(piece->from, zoneEndKwh_);
            const double low = std::clamp(x - cost.to, from, piece->to);
            const double high = std::clamp(x - cost.from, from, piece->to);
            for (const double kwh : {low, high, std::clamp(preferredKwh, low, high)})
                offer(piece->at(kwh) + cost.at(std::clamp(x - kwh, cost.from, cost.to)), kwh);
        }
    }
    return best;
}

double StepCost::settle(Move& move, double energyBeforeKwh) {
    const Reservoir& store = plant_.store;
    const double slackKwh = 4 * slackMargins * margin_;
    move.netKw = plant_.netKw(store.retention * energyBeforeKwh - move.energyKwh);
    move.branch = onlyBranch_.value_or(0);
    move.sustainedKw = heldKw(move.energyKwh);
    return order_.settle(move,
                         slackKwh / plant_.hours * std::max(store.dischargeEfficiency, 1 / store.chargeEfficiency),
                         onlyBranch_.has_value());
}

} // namespace mgs
