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

class PathFollower {
public:
    PathFollower(const Scaling& scaling, const Reduction& reduction, NewtonSystem system, double gap)
        : scaling_(scaling), matrix_(scaling.scaled()), reduction_(reduction), gap_(gap), bound_(matrix_),
          path_(reduction.form(), std::move(system)), best_(path_.point()) {}

    Answer run() {
        while (!isOptimal(path_.errors()) && !hasStalled()) {
            path_.advance();
            ++steps_;
            recordProgress();
            if (std::optional<Answer> answer = answerWithinGap())
                return std::move(*answer);
            if (steps_ % stepsPerInfeasibilityTest == 0 && isProvenInfeasible())
                return {.verdict = Verdict::Infeasible, .steps = steps_};
        }
        if (isOptimal(path_.errors()))
            return vertexNear(path_.point());
        if (isProvenInfeasible())
            return {.verdict = Verdict::Infeasible, .steps = steps_};
        Answer answer = vertexNear(best_);
        answer.verdict = leastError_ <= usableError ? Verdict::Vertex : Verdict::Undecided;
        return answer;
    }

private:
    void recordProgress() {
        const double error = path_.errors().worst();
        if (error < leastError_)
            best_ = path_.point();
        leastError_ = std::min(leastError_, error);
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

    std::optional<Answer> answerWithinGap() const {
        if (gap_ <= 0 || path_.errors().gap > gap_ || path_.errors().primal > tolerableViolation)
            return std::nullopt;
        Point point = reduction_.restore(path_.point());
        const double objective =
            std::inner_product(point.values.begin(), point.values.end(), matrix_.cost.begin(), 0.0);
        const double bound = bound_.at(point.duals);
        if (!(objective - bound <= gap_ * std::abs(objective + matrix_.constant)))
            return std::nullopt;
        return Answer{.verdict = Verdict::WithinGap,
                      .point = scaling_.unscale(std::move(point)),
                      .bound = bound * scaling_.objectiveUnit(),
                      .steps = steps_};
    }

    Answer vertexNear(const Point& optimum) const {
        Vertex vertex = crossOver(matrix_, reduction_.restore(optimum));
        return {.verdict = Verdict::Vertex,
                .point = scaling_.unscale(std::move(vertex.point)),
                .statuses = std::move(vertex.statuses),
                .steps = steps_};
    }

    const Scaling& scaling_;
    const Matrix& matrix_;
    const Reduction& reduction_;
    const double gap_;
    const DualBound bound_;
    CentralPath path_;
    Point best_;
    double leastError_ = infinity, errorAtProgress_ = infinity;
    int steps_ = 0, stepOfProgress_ = 0;
};

} // namespace

Answer solve(Matrix matrix, double gap) {
    const double mostWork =
        countOf(matrix.entryValues) * (matrix.columnStages.empty() ? mostWorkPerEntry : mostWorkPerEntryWithStages);
    const Scaling scaling(std::move(matrix));
    const Reduction reduction(scaling.scaled());
    if (reduction.isInfeasible())
        return {.verdict = Verdict::Infeasible};
    std::optional<NewtonSystem> system = NewtonSystem::of(reduction.form().columns, mostWork);
    if (!system)
        return {};
    return PathFollower(scaling, reduction, std::move(*system), gap).run();
}

} // namespace mgs::interior
