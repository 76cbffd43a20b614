#include "core/programme/pass.h"

#include "core/programme/layers.h"
#include "core/programme/tolerances.h"

#include <bit>

namespace mgs {

namespace {

/// Where memory is short, only one layer in this many is kept. The way forwards makes the others again from it.
constexpr int stepsPerCheckpoint = 256;
constexpr int stepsPerProgressReport = 16;
/// The shares of a pass's time that its two directions take.
constexpr double backwardShareOfPass = 0.9;
constexpr double forwardShareOfPass = 0.1;

/// Chooses how far each layer may be simplified.
class LayerTolerance {
public:
    explicit LayerTolerance(const PassSettings& settings) : settings_(settings) {}

    /// For the layer before `later`.
    double next(const Layer& later, double meanStepCostSoFar) {
        if (hasTooManyPieces(later)) {
            forced_ = std::max(forcedGrowth * forced_, firstForcedShare * (meanStepCostSoFar + smallStepCost));
            wasCapped_ = true;
        } else {
            forced_ *= forcedDecay;
        }
        if (later.pieces.size() <= mostExactPieces)
            return 0;
        const double asked = settings_.toleranceShare * settings_.meanStepCost.value_or(meanStepCostSoFar);
        return std::max({tieCost, forced_, asked});
    }

    bool wasCapped() const { return wasCapped_; }

private:
    /// A layer of no more pieces than this is cheap enough to keep exact.
    static constexpr size_t mostExactPieces = 48;
    /// Dominance leaves most states few pieces. So a layer has room for this many full functions, and for as many more
    /// as the square root of its states.
    static constexpr double baseFunctions = 4;
    /// The forced tolerance starts at a tiny share of a step's cost, grows quickly while the layers are too large, and
    /// fades slowly once they are not.
    static constexpr double firstForcedShare = 1e-7;
    static constexpr double forcedGrowth = 2;
    static constexpr double forcedDecay = 0.97;
    /// It lets the forced tolerance start where the steps so far have cost nothing.
    static constexpr double smallStepCost = 1e-3;

    bool hasTooManyPieces(const Layer& layer) const {
        return layer.pieces.size() > settings_.mostPieces * (baseFunctions + std::sqrt(layer.entries.size()));
    }

    const PassSettings& settings_;
    double forced_ = 0;
    bool wasCapped_ = false;
};

class ProgrammePass {
public:
    ProgrammePass(const Plant& plant, const UnitStates& states, const ProgrammeJob& job, const PassSettings& settings)
        : plant_(plant), states_(states), job_(job), settings_(settings), maker_(plant, states, settings.held),
          stepCost_(plant, maker_.marginKwh()), layers_(plant.steps + 1), tolerances_(plant.steps),
          thinnedFrom_(plant.steps), nextLinks_(plant.units.size()) {}

    PassResult run() {
        if (!goBack())
            return std::move(result_);
        const std::optional<UnitStates::Code> opening = chooseOpening();
        if (!opening)
            result_.answer.deadEnd = 0;
        else if (job_.want != ProgrammeJob::Want::Bound && !goForward(*opening))
            result_.answer.moves.clear();
        return std::move(result_);
    }

private:
    /// A state that can follow the present one.
    struct Successor {
        UnitStates::Code code;        ///< With twins in their true places, as the schedule needs them.
        UnitStates::Code orderedCode; ///< With twins in order, as the layers have them.
        double switchingCost = 0;
    };
    struct Decision {
        Successor successor{};
        double energyKwh = 0;
        double cost = infinity; ///< To the horizon's end.
    };

    bool isHeld() const { return settings_.held != nullptr; }

    bool proceeds(int step, double fraction) const {
        return step % stepsPerProgressReport != 0 || job_.proceedsAt(fraction);
    }

    /// Makes every layer. False if it is stopped, or meets a dead end.
    bool goBack() {
        LayerTolerance tolerance(settings_);
        layers_.back() = maker_.finalLayer();
        for (int step = plant_.steps - 1; step >= 0; --step) {
            const int stepsDone = plant_.steps - 1 - step;
            if (!proceeds(step, backwardShareOfPass * stepsDone / plant_.steps))
                return false;
            const double costSoFar = offset_ + plant_.constantCost * stepsDone / plant_.steps;
            tolerances_[step] = tolerance.next(layers_[step + 1], std::abs(costSoFar) / std::max(1, stepsDone));
            const LayerMaker::Made made = makeLayer(step);
            if (layers_[step].entries.empty()) {
                result_.answer.deadEnd = step;
                return false;
            }
            offset_ += made.offset;
            result_.lowered += made.lowered;
            keptBytes_ += layers_[step].bytes();
            thinLayersAfter(step);
        }
        result_.wasCapped = tolerance.wasCapped();
        return true;
    }

    /// The layer is made in working space and then copied, so that what is kept has no spare capacity.
    LayerMaker::Made makeLayer(int step) {
        const LayerMaker::Made made = maker_.make(step, layers_[step + 1], tolerances_[step], working_);
        layers_[step] = working_;
        return made;
    }

    /// Drops layers other than checkpoints, the latest first, until the rest fit into the memory allowed.
    void thinLayersAfter(int step) {
        const size_t allowedBytes = job_.want == ProgrammeJob::Want::Bound ? 0 : job_.mostBytes;
        while (keptBytes_ > allowedBytes && thinnedFrom_ > step + 1) {
            --thinnedFrom_;
            if (thinnedFrom_ % stepsPerCheckpoint != 0) {
                keptBytes_ -= layers_[thinnedFrom_].bytes();
                layers_[thinnedFrom_] = {};
            }
        }
    }

    /// A layer that was dropped is made again from the next that was kept. It has the same tolerance, so it is the
    /// same.
    const Layer& layerAt(int step) {
        int kept = step;
        while (layers_[kept].entries.empty())
            ++kept;
        for (int missing = kept - 1; missing >= step; --missing)
            makeLayer(missing);
        return layers_[step];
    }

    /// Unless the store has an opening price, the first layer spans only the initial energy and its margin.
    double bestOpeningKwhOn(const Piece& piece) const {
        if (const OptionalNumber price = plant_.store.openingPrice)
            return piece.slope + *price < 0 ? piece.to : piece.from;
        return std::clamp(plant_.store.initialKwh, piece.from, piece.to);
    }

    /// The first step's best state, if any fits the initial statuses. Its cost to go is the bound.
    std::optional<UnitStates::Code> chooseOpening() {
        const Layer& first = layers_.front();
        std::optional<UnitStates::Code> best;
        double leastCost = infinity;
        for (const Layer::Entry& entry : first.entries) {
            const double openingCost = isHeld() ? 0 : states_.openingCost(entry.code);
            for (const Piece& piece : first.costOf(entry)) {
                const double kwh = bestOpeningKwhOn(piece);
                const double cost = openingCost + piece.at(kwh) + plant_.store.openingPrice.value_or(0) * kwh;
                if (cost < leastCost) {
                    leastCost = cost;
                    best = entry.code;
                    openingKwh_ = plant_.store.openingPrice ? kwh : plant_.store.initialKwh;
                    result_.answer.cost = openingCost + plant_.constantCost;
                }
            }
        }
        if (best)
            result_.answer.bound = leastCost + offset_ + plant_.constantCost;
        return best;
    }

    /// Visits every combination of the next links of the units from `unit` on.
    template <class Visit>
    void forEachSuccessor(int unit, const Successor& partial, const Visit& visit) const {
        if (unit == countOf(nextLinks_)) {
            visit(partial);
            return;
        }
        for (const UnitMachine::Link& link : nextLinks_[unit]) {
            const UnitStates::Code code = states_.withState(partial.code, unit, link.state);
            const UnitStates::Code orderedCode =
                states_.withTwinsInOrder(states_.withState(partial.orderedCode, unit, link.state), unit);
            forEachSuccessor(unit + 1, {code, orderedCode, partial.switchingCost + link.cost}, visit);
        }
    }

    /// The minimum in Bellman's equation for one state and energy. The step's pattern must have been committed.
    Decision decide(int step, UnitStates::Code code, double energyKwh) {
        const Layer& later = layerAt(step + 1);
        const std::uint64_t unitsOn = states_.patternOf(code).on;
        Decision best;
        const auto consider = [&](const Successor& successor) {
            const FunctionView costAfter = later.costOf(successor.orderedCode);
            if (costAfter.empty())
                return;
            const StepCost::Choice choice = stepCost_.bestChoice(energyKwh, costAfter);
            // Among equals, a unit keeps its status.
            const int switches = std::popcount(states_.patternOf(successor.code).on ^ unitsOn);
            const double cost = choice.cost + successor.switchingCost + tieCost * switches;
            if (cost < best.cost)
                best = {successor, choice.energyKwh, cost};
        };
        const Successor unchanged{code, code};
        if (isHeld()) {
            consider(unchanged);
            return best;
        }
        for (int unit = 0; unit < countOf(nextLinks_); ++unit)
            states_.machine(unit).linksAfter(states_.stateOf(code, unit), step, nextLinks_[unit]);
        forEachSuccessor(0, unchanged, consider);
        return best;
    }

    /// Makes the moves, and adds up their true costs. False if it is stopped, or if rounding leaves it no move.
    bool goForward(UnitStates::Code opening) {
        UnitStates::Code code = opening;
        double energyKwh = openingKwh_;
        for (int step = 0; step < plant_.steps; ++step) {
            if (!proceeds(step, backwardShareOfPass + forwardShareOfPass * step / plant_.steps))
                return false;
            Move move;
            std::optional<int> heldBranch;
            if (isHeld()) {
                move.pattern = (*settings_.held)[step].pattern;
                heldBranch = (*settings_.held)[step].branch;
            } else {
                move.pattern = states_.patternOf(code);
            }
            stepCost_.beginStep(step);
            stepCost_.commit(move.pattern, heldBranch);

            const Decision decision = decide(step, code, energyKwh);
            if (!std::isfinite(decision.cost))
                return false;
            move.energyKwh = decision.energyKwh;
            const double dispatchCost = stepCost_.settle(move, energyKwh);
            if (std::isinf(dispatchCost))
                return false;

            result_.answer.moves.push_back(move);
            result_.answer.cost += dispatchCost + decision.successor.switchingCost;
            result_.dispatchCost += dispatchCost;
            code = decision.successor.code;
            energyKwh = move.energyKwh;
            layers_[step] = {};
        }
        const double endsCost =
            plant_.store.openingPrice.value_or(0) * openingKwh_ - plant_.store.closingPrice * energyKwh;
        result_.answer.cost += endsCost;
        result_.dispatchCost += endsCost;
        return true;
    }

    const Plant& plant_;
    const UnitStates& states_;
    const ProgrammeJob& job_;
    const PassSettings& settings_;
    LayerMaker maker_;
    StepCost stepCost_;

    std::vector<Layer> layers_; ///< For each step and the horizon's end. One that was dropped is empty.
    Layer working_;
    Values tolerances_; ///< With which each layer was made.
    double offset_ = 0; ///< All that has been taken off the costs of the layers.
    double openingKwh_ = 0;
    size_t keptBytes_ = 0;
    int thinnedFrom_; ///< From this step on, only the checkpoints are kept.

    std::vector<std::vector<UnitMachine::Link>> nextLinks_; ///< For each unit, from its present state.
    PassResult result_;
};

} // namespace

PassResult runPass(const Plant& plant, const UnitStates& states, const ProgrammeJob& job,
                   const PassSettings& settings) {
    return ProgrammePass(plant, states, job, settings).run();
}

} // namespace mgs
