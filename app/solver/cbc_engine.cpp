#include "app/solver/cbc_engine.h"

#include "app/solver/linear.h"
#include "core/base/clock.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>
#include <fmt/format.h>

#include <sstream>
#include <utility>

namespace mgs {
namespace {

using wire::Event;

constexpr int scoutFromIntegers = 1000;
constexpr int scoutNodes = 50;
/// A limit on nodes is also one on simplex iterations, since some nodes take a thousand times as long as others.
constexpr int iterationsPerNode = 60;
constexpr double scoutGap = 0.02;
/// Up to this many integers in a long horizon, it is branched on with no cuts or heuristics, and each is allowed these
/// nodes beyond the limit.
constexpr int fewIntegers = 800;
constexpr int nodesPerFewInteger = 4;

/// The search is arranged for paths where their arcs are this many, and this share of the integers.
constexpr int manyPathArcs = 100;
constexpr double mostlyPathArcs = 0.75;

/// For each of the integers, whether it is one of several arcs by which a path may go on: whether it shares with
/// another integer an equation whose coefficients are all ±1. The runs of a unit that idles for free are such arcs.
std::vector<bool> findPathArcs(const Matrix& matrix) {
    std::vector<int> positions(matrix.cost.size(), -1);
    for (int at = 0; at < countOf(matrix.integers); ++at)
        positions[matrix.integers[at]] = at;
    std::vector<bool> isArc(matrix.integers.size());
    for (int row = 0; row < countOf(matrix.rowLower); ++row) {
        bool conservesFlow = matrix.rowLower[row] == matrix.rowUpper[row];
        std::vector<int> members;
        for (int entry = matrix.rowStarts[row]; conservesFlow && entry < matrix.rowStarts[row + 1]; ++entry) {
            conservesFlow = std::abs(matrix.entryValues[entry]) == 1;
            if (const int at = positions[matrix.entryColumns[entry]]; at >= 0)
                members.push_back(at);
        }
        if (!conservesFlow || members.size() < 2)
            continue;
        for (const int at : members)
            isArc[at] = true;
    }
    return isArc;
}

/// What the parent has been told. CBC clones event handlers, so they share one of these.
struct Search {
    const wire::Request& request;
    const ReplySink& send;
    const Values& cost;
    Values incumbent{};
    double best = infinity;
    double bound = -infinity;
    double margin = 0; ///< The widest by which nodes have been pruned, so no closer bound is proven.
    Stopwatch sinceReport{};
    bool scouting = false;
    std::vector<int> priorities{}; ///< For each integer, if the problem is mostly paths. Lower is branched on first.

    double allowedGap() const {
        return std::max(1e-7, std::max(request.gap, scouting ? scoutGap : 0) * std::abs(best + request.constant));
    }

    /// CBC would explore nodes that cannot improve on the incumbent by as much as the gap. This margin drops them.
    /// It is taken from whichever end of the range is nearer zero, so it holds for every later incumbent.
    double pruningMargin() const {
        const double nearest = std::max({0.0, bound + request.constant, -(best + request.constant)});
        return std::max(1e-7, 0.98 * request.gap * nearest);
    }

    void offer(const double* values, int columns, double objective) {
        if (values == nullptr || objective >= best - 1e-9)
            return;
        best = objective;
        incumbent.assign(values, values + columns);
        send({Event::Progress, best, bound}, incumbent, {});
    }
};

class Streamer : public CbcEventHandler {
public:
    explicit Streamer(Search& search) : search_(&search) {}
    CbcEventHandler* clone() const override { return new Streamer(*this); }

    using CbcEventHandler::event;
    CbcAction event(CbcEvent happened) override {
        // Heuristics search sub-models, whose columns and bounds are not ours.
        if (model_->parentModel() != nullptr)
            return noAction;
        if (happened == solution || happened == heuristicSolution || happened == node || happened == treeStatus)
            search_->offer(model_->bestSolution(), model_->getNumCols(), model_->getMinimizationObjValue());
        // CBC's relative gap would leave out the objective's constant, so it is given an absolute one.
        if (std::isfinite(search_->best)) {
            model_->setAllowableGap(search_->allowedGap());
            search_->margin = std::max(search_->margin, search_->pruningMargin());
            if (search_->margin > model_->getCutoffIncrement())
                model_->setCutoffIncrement(search_->margin);
        }
        if (happened == node && search_->sinceReport.seconds() > 0.1) {
            search_->sinceReport = {};
            if (const double bound = model_->getBestPossibleObjValue(); bound < std::min(search_->best, 1e49))
                search_->bound = std::max(search_->bound, std::min(bound, search_->best - search_->margin));
            search_->send({Event::Progress, search_->best, search_->bound}, {}, {});
        }
        const std::int64_t iterations = model_->getIterationCount() + model_->numberStrongIterations();
        const std::int64_t nodes = search_->request.mostNodes;
        return happened == node && nodes >= 0 && iterations > iterationsPerNode * nodes ? stop : noAction;
    }

private:
    Search* search_;
};

/// Offers the best point whose integers equal the hints, if there is one.
void completeHints(const OsiClpSolverInterface& solver, const Matrix& matrix, Search& search) {
    ClpSimplex fixed(*solver.getModelPtr());
    for (int at = 0; at < countOf(matrix.integers); ++at)
        fixed.setColumnBounds(matrix.integers[at], matrix.hints[at], matrix.hints[at]);
    solveLinear(fixed, matrix);
    if (fixed.isProvenOptimal())
        search.offer(fixed.getColSolution(), fixed.numberColumns(), fixed.objectiveValue());
}

/// Every cut or heuristic would solve the large linear problem again, for the sake of a few integers.
void branchOnly(CbcModel& model, Search& search, double seconds) {
    model.setLogLevel(0);
    if (!search.incumbent.empty())
        model.setBestSolution(search.incumbent.data(), countOf(search.incumbent), search.best, false);
    const Streamer streamer(search);
    model.passInEventHandler(&streamer);
    model.setNumberStrong(0);
    model.setNumberBeforeTrust(0);
    model.setUseElapsedTime(true);
    model.setMaximumSeconds(std::max(0.01, seconds));
    model.setCutoffIncrement(search.margin = search.pruningMargin());
    if (search.request.mostNodes >= 0)
        model.setMaximumNodes(static_cast<int>(search.request.mostNodes));
    model.branchAndBound();
    if (const double* values = model.bestSolution())
        search.offer(values, countOf(search.cost),
                     std::inner_product(search.cost.begin(), search.cost.end(), values, 0.0));
}

/// Forbidding one arc only sends its path along a neighbour, and leaves the bound where it was. So every other integer
/// is branched on first. Empty unless the problem is mostly paths.
std::vector<int> arcsLast(const Matrix& matrix) {
    const std::vector<bool> isArc = findPathArcs(matrix);
    const auto arcs = static_cast<int>(std::count(isArc.begin(), isArc.end(), true));
    if (arcs < manyPathArcs || arcs < mostlyPathArcs * countOf(isArc))
        return {};
    std::vector<int> priorities;
    priorities.reserve(isArc.size());
    for (const bool arc : isArc)
        priorities.push_back(arc ? 2 : 1);
    return priorities;
}

std::string optionsFor(const Search& search) {
    if (search.scouting)
        return fmt::format("-cuts off -maxNodes {}", scoutNodes);
    // Paths have whole vertices already, so cuts in the tree find next to nothing. Those that are read off the simplex
    // tableau have a term for every arc, and would slow each node.
    const std::string cuts = search.priorities.empty() ? "" : "-cuts root -gomoryCuts off -twoMirCuts off ";
    const std::int64_t nodes = search.request.mostNodes;
    return nodes >= 0 ? fmt::format("{}-passCuts 10 -maxNodes {}", cuts, nodes) : cuts;
}

void branchAndCut(CbcModel& model, Search& search, double seconds) {
    const std::string options = optionsFor(search);
    model.setLogLevel(0);
    if (!search.incumbent.empty())
        model.setBestSolution(search.incumbent.data(), countOf(search.incumbent), search.best, false);
    search.margin = std::max(search.margin, search.pruningMargin());
    const Streamer streamer(search);
    model.passInEventHandler(&streamer);
    CbcSolverUsefulData settings;
    settings.noPrinting_ = true;
    settings.useSignalHandler_ = false;
    CbcMain0(model, settings);
    if (!search.priorities.empty())
        model.passInPriorities(search.priorities.data(), false);
    // Preprocessing is off because it cuts off true optima and reports time-outs as infeasible. The feasibility pump
    // is off because dives find as good a start in a fraction of its time, and dives are off too where each of their
    // steps means solving a large linear problem for the sake of a few integers.
    const bool mostlyLinear = model.getNumCols() > 25 * model.solver()->getNumIntegers() && model.getNumCols() > 5000;
    std::istringstream text(
        fmt::format("cbc -log 0 -preprocess off -feasibilityPump off {} {} -timeMode elapsed -seconds "
                    "{} -ratioGap 0 -increment {} -allowableGap {} -solve -quit",
                    mostlyLinear ? "-DivingCoefficient off" : "", options, std::max(0.01, seconds), search.margin,
                    std::isfinite(search.best) ? search.allowedGap() : 1e-7));
    const std::vector<std::string> words{std::istream_iterator<std::string>(text), {}};
    std::vector<const char*> arguments;
    arguments.reserve(words.size());
    for (const std::string& word : words)
        arguments.push_back(word.c_str());
    CbcMain1(
        countOf(arguments), arguments.data(), model, [](CbcModel*, int) { return 0; }, settings);
    if (const double* values = model.bestSolution())
        search.offer(values, countOf(search.cost),
                     std::inner_product(search.cost.begin(), search.cost.end(), values, 0.0));
}

} // namespace

void solveWithCbc(const Matrix& matrix, const wire::Request& asked, const ReplySink& send) {
    const Stopwatch clock;
    const bool hasFewIntegers = !matrix.columnStages.empty() && countOf(matrix.integers) <= fewIntegers;
    wire::Request request = asked;
    request.mostNodes += hasFewIntegers && request.mostNodes >= 0 ? nodesPerFewInteger * countOf(matrix.integers) : 0;
    OsiClpSolverInterface solver;
    load(solver, matrix);

    Search search{request, send, matrix.cost};
    if (request.startFromHints != 0)
        completeHints(solver, matrix, search);
    solveLinear(*solver.getModelPtr(), matrix);
    if (solver.getModelPtr()->isProvenPrimalInfeasible())
        return send({Event::Infeasible}, {}, {});
    if (solver.getModelPtr()->isProvenOptimal())
        search.bound = solver.getModelPtr()->objectiveValue();
    if (!search.incumbent.empty() && search.best - search.bound <= search.allowedGap())
        return send({Event::Solved, search.best, search.bound}, {}, {});
    send({Event::Progress, search.best, search.bound}, {}, {});

    solver.setWarmStart(nullptr);
    solver.setInteger(matrix.integers.data(), countOf(matrix.integers));
    search.priorities = arcsLast(matrix);
    // On a large model, cuts take seconds before the first branch. A short search without them finds a good schedule
    // first. The few cuts for paths are quick.
    search.scouting = countOf(matrix.integers) >= scoutFromIntegers && search.priorities.empty();
    std::optional<CbcModel> attempt(std::in_place, solver);
    (hasFewIntegers ? branchOnly : branchAndCut)(*attempt, search, request.seconds - clock.seconds());
    if (std::exchange(search.scouting, false) && (attempt->status() != 0 || attempt->secondaryStatus() == 2) &&
        clock.seconds() < request.seconds)
        branchAndCut(attempt.emplace(solver), search, request.seconds - clock.seconds());

    const CbcModel& model = *attempt;
    const bool finished = model.status() == 0 && clock.seconds() < request.seconds;
    if (!std::isfinite(search.best))
        return send({finished              ? Event::Infeasible
                     : model.isAbandoned() ? Event::Failed
                                           : Event::Stopped,
                     infinity, search.bound},
                    {}, {});
    double bound = std::min(search.best, model.getBestPossibleObjValue());
    if (finished)
        bound = model.secondaryStatus() == 2 ? std::max(bound, search.best - search.allowedGap()) : search.best;
    else if (bound >= search.best)
        bound = search.bound;
    send({finished ? Event::Solved : Event::Stopped, search.best,
          std::max(std::min(bound, search.best - search.margin), std::min(search.bound, search.best))},
         {}, {});
}

} // namespace mgs
