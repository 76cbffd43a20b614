#include "core/programme/programme.h"

#include "core/programme/layers.h"

#include <bit>
#include <utility>

namespace mgs {

namespace {

/// Layers are kept or dropped in blocks of this many steps.
constexpr int blockSteps = 256;
/// Up to this many pieces, a layer is exact.
constexpr size_t exactPieces = 48;
/// What joining pieces loses is far less than the sum of the tolerances, so that sum starts at this many gaps.
constexpr double firstToleranceGaps = 2;
constexpr int mostPasses = 4;

struct PassSettings {
    double gap;              ///< Each step's tolerance is this share of a step's mean cost.
    OptionalNumber stepCost; ///< That mean. If it is not known, the mean so far is used.
    size_t mostPieces;       ///< For each state. Beyond it, the tolerance grows.
    const std::vector<Move>* held = nullptr;
};

struct PassResult : ProgrammeAnswer {
    double dispatchCost = 0; ///< Without starts and stops.
    double lowered = 0;
    bool wasCapped = false;
};

class Pass {
public:
    Pass(const Plant& plant, const UnitStates& states, const ProgrammeJob& job, const PassSettings& settings)
        : plant_(plant), states_(states), job_(job), settings_(settings), maker_(plant, states, settings.held),
          cost_(plant, maker_.margin()), layers_(plant.steps + 1), tolerances_(plant.steps),
          options_(plant.units.size()) {}

    PassResult run() {
        if (goBack() && job_.want != ProgrammeJob::Want::Bound && !goForward())
            result_.moves.clear();
        return std::move(result_);
    }

private:
    bool proceeds(int step, double fraction) const { return step % 16 != 0 || !job_.proceed || job_.proceed(fraction); }

    double toleranceAfter(const Layer& later, double meanCost) {
        const size_t pieces = later.pieces.size();
        if (pieces > settings_.mostPieces * (4 + std::sqrt(later.entries.size()))) {
            forced_ = std::max(2 * forced_, 1e-7 * (meanCost + 1e-3));
            result_.wasCapped = true;
        } else {
            forced_ *= 0.97;
        }
        return pieces <= exactPieces
                   ? 0
                   : std::max({10 * costNoise, forced_, settings_.gap * settings_.stepCost.value_or(meanCost)});
    }

    bool goBack() {
        layers_.back() = maker_.last();
        double offset = 0;
        size_t bytes = 0;
        int keptFrom = plant_.steps;
        for (int step = plant_.steps - 1; step >= 0; --step) {
            const int done = plant_.steps - 1 - step;
            if (!proceeds(step, 0.9 * done / plant_.steps))
                return false;
            tolerances_[step] = toleranceAfter(
                layers_[step + 1], std::abs(offset + plant_.constantCost * done / plant_.steps) / std::max(1, done));
            const LayerMaker::Made made = maker_.make(step, layers_[step + 1], tolerances_[step], working_);
            if (working_.entries.empty()) {
                result_.deadEnd = step;
                return false;
            }
            offset += made.offset;
            result_.lowered += made.lowered;
            bytes += (layers_[step] = working_).bytes();
            for (; bytes > (job_.want == ProgrammeJob::Want::Bound ? 0 : job_.mostBytes) && keptFrom > step + 1;
                 --keptFrom)
                if (const int last = keptFrom - 1; last % blockSteps != 0 && last > step)
                    bytes -= std::exchange(layers_[last], {}).bytes();
        }
        double best = infinity;
        for (const Layer::Entry& entry : layers_.front().entries)
            for (const Piece& piece : layers_.front().of(entry)) {
                const double opening = settings_.held != nullptr ? 0 : states_.openingCost(entry.code);
                if (const double cost = opening + piece.at(std::clamp(plant_.store.initialKwh, piece.from, piece.to));
                    cost < best) {
                    best = cost;
                    code_ = entry.code;
                    result_.cost = opening + plant_.constantCost;
                }
            }
        if (std::isinf(best))
            result_.deadEnd = 0;
        else
            result_.bound = best + offset + plant_.constantCost;
        return std::isfinite(best);
    }

    const Layer& layerAt(int step) {
        int known = step;
        while (layers_[known].entries.empty())
            ++known;
        for (; known > step; --known) {
            maker_.make(known - 1, layers_[known], tolerances_[known - 1], working_);
            layers_[known - 1] = working_;
        }
        return layers_[step];
    }

    /// Calls `visit` for each code that can follow the present one, with twins in their true places.
    template <class Visit>
    void forEachSuccessor(int unit, UnitStates::Code code, UnitStates::Code ordered, double cost,
                          const Visit& visit) const {
        if (unit == countOf(options_) || settings_.held != nullptr)
            return visit(code, ordered, cost);
        for (const UnitStates::Link& link : options_[unit])
            forEachSuccessor(unit + 1, states_.with(code, unit, link.state),
                             states_.inOrder(states_.with(ordered, unit, link.state), unit), cost + link.cost, visit);
    }

    bool goForward() {
        double energyKwh = plant_.store.initialKwh;
        for (int step = 0; step < plant_.steps; ++step) {
            if (!proceeds(step, 0.9 + 0.1 * step / plant_.steps))
                return false;
            const Layer& later = layerAt(step + 1);
            const Move* held = settings_.held != nullptr ? &(*settings_.held)[step] : nullptr;
            Move& move = result_.moves.emplace_back(Move{held != nullptr ? held->pattern : states_.patternOf(code_)});
            cost_.beginStep(step);
            cost_.commit(move.pattern, held != nullptr ? std::optional(held->branch) : std::nullopt);
            for (int unit = 0; held == nullptr && unit < countOf(options_); ++unit)
                states_.after(unit, states_.stateOf(code_, unit), step, options_[unit]);
            double best = infinity;
            double switching = 0;
            forEachSuccessor(0, code_, code_, 0, [&](UnitStates::Code code, UnitStates::Code ordered, double cost) {
                const auto entry = std::find_if(later.entries.begin(), later.entries.end(),
                                                [&](const Layer::Entry& each) { return each.code == ordered; });
                const StepCost::Choice choice =
                    entry == later.entries.end() ? StepCost::Choice() : cost_.bestChoice(energyKwh, later.of(*entry));
                // Among equals, a unit keeps its status.
                const double keeping =
                    held != nullptr ? 0 : 10 * costNoise * std::popcount(states_.patternOf(code).on ^ move.pattern.on);
                if (choice.cost + cost + keeping < best) {
                    best = choice.cost + cost + keeping;
                    switching = cost;
                    move.energyKwh = choice.energyKwh;
                    code_ = code;
                }
            });
            const double cost = std::isfinite(best) ? cost_.settle(move, energyKwh) : infinity;
            if (std::isinf(cost))
                return false;
            result_.dispatchCost += cost;
            result_.cost += cost + switching;
            energyKwh = move.energyKwh;
            layers_[step] = {};
        }
        return true;
    }

    const Plant& plant_;
    const UnitStates& states_;
    const ProgrammeJob& job_;
    const PassSettings settings_;
    LayerMaker maker_;
    StepCost cost_;
    std::vector<Layer> layers_;
    Layer working_;
    Values tolerances_;
    double forced_ = 0;
    UnitStates::Code code_ = 0;
    std::vector<std::vector<UnitStates::Link>> options_;
    PassResult result_;
};

/// The best dispatch of a path's units, without which its prices would not be true.
void polish(const Plant& plant, const UnitStates& states, const ProgrammeJob& job, PassResult& path) {
    const auto proceed = [&](double) { return !job.proceed || job.proceed(1); };
    PassResult exact =
        Pass(plant, states, {.proceed = proceed, .mostBytes = job.mostBytes}, {0, 0.0, 400, &path.moves}).run();
    if (exact.moves.empty() || exact.dispatchCost > path.dispatchCost + 1e-6)
        return;
    path.cost += exact.dispatchCost - path.dispatchCost;
    path.moves = std::move(exact.moves);
}

} // namespace

double stateCountOf(const Plant& plant, double gap) {
    return UnitStates(plant, gap).count();
}

ProgrammeAnswer runProgramme(const Plant& plant, const ProgrammeJob& job) {
    const UnitStates states(plant, job.gap);
    // A short horizon is cheap enough to do exactly.
    PassSettings settings{plant.steps * states.count() <= 5000 ? 0 : firstToleranceGaps * job.gap, {}, 200};
    ProgrammeAnswer best;
    for (int pass = 0; pass < mostPasses; ++pass) {
        PassResult found = Pass(plant, states, job, settings).run();
        if (job.want != ProgrammeJob::Want::Proof)
            return static_cast<ProgrammeAnswer&&>(found);
        best.deadEnd = found.deadEnd;
        best.bound = std::max(best.bound, found.bound);
        if (found.moves.empty())
            break;
        if (found.lowered > 1e-7)
            polish(plant, states, job, found);
        if (found.cost < best.cost) {
            best.cost = found.cost;
            best.moves = std::move(found.moves);
        }
        const double excess = (best.cost - best.bound) / std::max(1e-6, std::max(job.gap, 1e-9) * std::abs(best.cost));
        if (excess <= 0.99 || found.lowered <= 1e-7 || (found.wasCapped && pass > 0))
            break;
        settings.gap = std::min(settings.gap * std::max(0.05, 0.5 / excess), job.gap);
        settings.stepCost = std::abs(best.cost) / plant.steps;
        settings.mostPieces *= found.wasCapped ? 4 : 1;
    }
    return best;
}

} // namespace mgs
