// A long horizon is a band in time with a thin border of sizes, peaks and totals. The simplex method needs more pivots
// the longer it is, and each of them takes longer too. An interior-point method needs some tens of steps on any
// horizon, and each takes time in proportion to it.
//
// The problem is scaled and reduced, its central path is followed to the optimum, and that is moved to a vertex.
#include "core/milp/interior/interior_point.h"

#include "core/milp/interior/central_path.h"
#include "core/milp/interior/dual_bound.h"
#include "core/milp/interior/scaling.h"

namespace mgs::interior {
namespace {

/// At this mean of slack × price, it is plain which of the two is zero.
constexpr double optimalComplementarity = 1e-10;
/// Rows and costs are then met to within this.
constexpr double optimalResidual = 1e-7;
/// A point with no error above this leaves the simplex method a few pivots.
constexpr double usableError = 1e-5;
/// A point that is within the gap may miss a scaled row by this much.
constexpr double tolerableViolation = 1e-6;

/// Beyond this many multiplications in a factorisation for each entry of the matrix, the simplex method is quicker, and
/// sooner so where it can start stage by stage. Each unit with minimum times widens the band, and adds about 15.
constexpr double mostWorkPerEntry = 500;
constexpr double mostWorkPerEntryWithStages = 80;

constexpr int mostSteps = 400;
/// The method has stalled when its worst error has not halved in this many steps: few where the point is usable.
constexpr int patienceWhenUsable = 10;
constexpr int patienceOtherwise = 50;
/// The duals are tried as a proof of infeasibility this often, since a try costs a good part of a step.
constexpr int stepsPerInfeasibilityTest = 8;

bool isOptimal(const Errors& errors) {
    return errors.complementarity <= optimalComplementarity && errors.worst() <= optimalResidual;
}

/// Where following the path ended, in the scaled problem.
struct PathEnd {
    Verdict verdict;
    Point point;
    int steps;
    double bound = -infinity;
};

class PathFollower {
public:
    PathFollower(const Matrix& matrix, const Reduction& reduction, NewtonSystem system, double gap)
        : matrix_(matrix), reduction_(reduction), gap_(gap), bound_(matrix), path_(reduction.form(), std::move(system)),
          best_(path_.point()) {}

    PathEnd run() {
        while (!isOptimal(path_.errors()) && !hasStalled()) {
            path_.advance();
            ++steps_;
            recordProgress();
            if (std::optional<PathEnd> end = endWithinGap())
                return std::move(*end);
            if (steps_ % stepsPerInfeasibilityTest == 0 && isProvenInfeasible())
                return {Verdict::Infeasible, {}, steps_};
        }
        if (isOptimal(path_.errors()))
            return {Verdict::Vertex, reduction_.restore(path_.point()), steps_};
        if (isProvenInfeasible())
            return {Verdict::Infeasible, {}, steps_};
        return {leastError_ <= usableError ? Verdict::Vertex : Verdict::Undecided, reduction_.restore(best_), steps_};
    }

private:
    void recordProgress() {
        const double error = path_.errors().worst();
        if (error < leastError_) {
            leastError_ = error;
            best_ = path_.point();
        }
        if (error < errorAtProgress_ / 2) {
            errorAtProgress_ = error;
            stepOfProgress_ = steps_;
        }
    }

    bool hasStalled() const {
        const int patience = leastError_ <= usableError ? patienceWhenUsable : patienceOtherwise;
        return steps_ >= std::min(mostSteps, stepOfProgress_ + patience) || !std::isfinite(path_.errors().worst());
    }

    bool isProvenInfeasible() const {
        return path_.errors().primal > optimalResidual &&
               bound_.provesInfeasible(reduction_.restore(path_.point()).duals);
    }

    std::optional<PathEnd> endWithinGap() const {
        if (gap_ <= 0 || path_.errors().gap > gap_ || path_.errors().primal > tolerableViolation)
            return std::nullopt;
        Point point = reduction_.restore(path_.point());
        const double objective =
            std::inner_product(point.values.begin(), point.values.end(), matrix_.cost.begin(), 0.0);
        const double bound = bound_.at(point.duals);
        if (objective - bound <= gap_ * std::abs(objective + matrix_.constant))
            return PathEnd{Verdict::WithinGap, std::move(point), steps_, bound};
        return std::nullopt;
    }

    const Matrix& matrix_;
    const Reduction& reduction_;
    const double gap_;
    const DualBound bound_;
    CentralPath path_;
    Point best_;
    double leastError_ = infinity, errorAtProgress_ = infinity;
    int steps_ = 0, stepOfProgress_ = 0;
};

PathEnd followPath(const Matrix& scaled, double gap) {
    const Reduction reduction(scaled);
    if (reduction.isInfeasible())
        return {Verdict::Infeasible, {}, 0};
    const double workPerEntry = scaled.columnStages.empty() ? mostWorkPerEntry : mostWorkPerEntryWithStages;
    std::optional<NewtonSystem> system =
        NewtonSystem::of(reduction.form().columns, workPerEntry * countOf(scaled.entryValues));
    if (!system)
        return {Verdict::Undecided, {}, 0};
    return PathFollower(scaled, reduction, std::move(*system), gap).run();
}

} // namespace

Answer solve(Matrix matrix, double gap) {
    const Scaling scaling(std::move(matrix));
    PathEnd end = followPath(scaling.scaled(), gap);
    Answer answer{.verdict = end.verdict, .bound = end.bound * scaling.objectiveUnit(), .steps = end.steps};
    if (end.point.values.empty())
        return answer;
    if (end.verdict != Verdict::WithinGap) {
        Vertex vertex = crossOver(scaling.scaled(), end.point);
        end.point = std::move(vertex.point);
        answer.statuses = std::move(vertex.statuses);
    }
    answer.point = scaling.unscale(std::move(end.point));
    return answer;
}

} // namespace mgs::interior
