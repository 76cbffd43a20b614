// Branch and bound on a few columns that appear in very many rows. A change in one of those costs the simplex method
// thousands of pivots, so each box of ranges is solved as a linear problem of its own.
#include "core/milp/whole_steps.h"

#include <map>

namespace mgs {
namespace {

constexpr int mostSolvesPerColumn = 60;
/// A value within this share of a step from a whole one is whole.
constexpr double offStepTolerance = 1e-7;

class StepsSearch {
public:
    StepsSearch(const Matrix& matrix, const StepsJob& job, Solver& solver)
        : matrix_(matrix), job_(job), count_(countOf(job.steps)), solver_(solver) {}

    StepsAnswer run() {
        open_.emplace(-infinity, Box{firstOf(matrix_.columnLower), firstOf(matrix_.columnUpper)});
        while (!open_.empty() && relativeGap(best(), bound()) > job_.gap &&
               answer_.solves <= mostSolvesPerColumn * count_ && exploreLowest()) {
            if (job_.onProgress)
                job_.onProgress(best(), bound());
        }
        answer_.bound = bound();
        return answer_;
    }

private:
    struct Box {
        Values lower, upper;
    };

    Values firstOf(const Values& columns) const { return {columns.begin(), columns.begin() + count_}; }
    double best() const { return answer_.trials.empty() ? infinity : answer_.trials.front().objective; }
    double bound() const { return open_.empty() ? best() : std::min(best(), open_.begin()->first); }

    double stepsUpTo(double value, int column) const {
        return (value - matrix_.columnLower[column]) / job_.steps[column];
    }
    double valueAfter(double steps, int column) const {
        return std::min(matrix_.columnLower[column] + steps * job_.steps[column], matrix_.columnUpper[column]);
    }

    /// Of the columns between two steps, the one that costs most to round; nothing if there is none.
    std::optional<int> columnToSplit(const Values& values) const {
        std::optional<int> chosen;
        double dearest = -1;
        for (int column = 0; column < count_; ++column) {
            if (job_.steps[column] == 0)
                continue;
            const double fraction = std::abs(std::remainder(stepsUpTo(values[column], column), 1.0));
            const double cost = fraction * job_.steps[column] * std::abs(matrix_.cost[column]);
            if (fraction > offStepTolerance && cost > dearest) {
                chosen = column;
                dearest = cost;
            }
        }
        return chosen;
    }

    /// A solution in whole steps is kept as a trial.
    Solution solveWithin(const Box& box) {
        Matrix boxed = matrix_;
        std::copy(box.lower.begin(), box.lower.end(), boxed.columnLower.begin());
        std::copy(box.upper.begin(), box.upper.end(), boxed.columnUpper.begin());
        Solution solution = solver_.solve(Problem(std::move(boxed)), {.shouldStop = job_.shouldStop});
        ++answer_.solves;
        if (solution.ending != Ending::Solved)
            return solution;
        for (int column = 0; column < count_; ++column)
            solution.values[column] = std::clamp(solution.values[column], box.lower[column], box.upper[column]);
        if (!columnToSplit(solution.values)) {
            const auto isDearer = [&](const StepsAnswer::Trial& trial) { return trial.objective > solution.objective; };
            answer_.trials.insert(std::find_if(answer_.trials.begin(), answer_.trials.end(), isDearer),
                                  {firstOf(solution.values), solution.objective});
        }
        return solution;
    }

    /// Cost is flat near its least, so the nearest whole steps are often within the gap.
    void tryRounding(Box box, const Values& values) {
        for (int column = 0; column < count_; ++column)
            if (job_.steps[column] > 0)
                box.lower[column] = box.upper[column] =
                    valueAfter(std::round(stepsUpTo(values[column], column)), column);
        solveWithin(box);
    }

    /// False if the solver was stopped or failed, which leaves the box open.
    bool exploreLowest() {
        const Box box = open_.begin()->second;
        const Solution solution = solveWithin(box);
        if (solution.ending != Ending::Solved && solution.ending != Ending::Infeasible)
            return false;
        open_.erase(open_.begin());
        const std::optional<int> column = solution.exists() ? columnToSplit(solution.values) : std::nullopt;
        if (!column)
            return true;

        const double stepsBelow = std::floor(stepsUpTo(solution.values[*column], *column));
        open_.emplace(solution.objective, box)->second.upper[*column] = valueAfter(stepsBelow, *column);
        open_.emplace(solution.objective, box)->second.lower[*column] = valueAfter(stepsBelow + 1, *column);
        if (answer_.trials.empty())
            tryRounding(box, solution.values);
        return true;
    }

    const Matrix& matrix_;
    const StepsJob& job_;
    const int count_;
    Solver& solver_;
    std::multimap<double, Box> open_; ///< By the bound on what each holds.
    StepsAnswer answer_;
};

} // namespace

StepsAnswer solveInWholeSteps(const Matrix& matrix, const StepsJob& job, Solver& solver) {
    return StepsSearch(matrix, job, solver).run();
}

} // namespace mgs
