#include "core/milp/cutting_planes.h"

#include "core/milp/parametric.h"

namespace mgs {

namespace {

constexpr int mostTrialsPerColumn = 60;

class CutSearch {
public:
    CutSearch(const Problem& problem, const CutJob& job, Solver& solver, Solver& master)
        : whole_(problem.matrix()), count_(countOf(job.start)), parametric_(whole_, count_), job_(job), solver_(solver),
          master_(master) {}

    CutAnswer run() {
        centre_ = job_.start;
        for (int at = 0; at < count_; ++at) {
            centre_[at] = std::clamp(centre_[at], whole_.columnLower[at], whole_.columnUpper[at]);
            reach_.push_back(std::max({0.5 * centre_[at], job_.steps[at], 1e-3 * whole_.columnUpper[at]}));
        }
        for (std::optional<Values> point = nearest(centre_);
             point && answer_.trials < mostTrialsPerColumn * count_ && attempt(*point); point = next()) {
            answer_.bound = std::max(answer_.bound, propose(false).second);
            if (job_.onProgress)
                job_.onProgress(best(), answer_.bound);
            if (relativeGap(best(), answer_.bound) <= job_.gap) {
                answer_.ending = Ending::Solved;
                break;
            }
        }
        return answer_;
    }

private:
    struct Plane {
        Values point, slopes;
        double value;
    };

    double best() const { return answer_.accepted.empty() ? infinity : answer_.accepted.front().value; }

    bool attempt(const Values& point) {
        const std::optional<Problem> problem = parametric_.at(point);
        const Solution solution = problem ? solver_.solve(*problem, {.shouldStop = job_.shouldStop})
                                          : Solution{Ending::Infeasible, infinity, -infinity, {}, {}, {}};
        if (solution.ending != Ending::Solved) {
            answer_.ending = solution.ending;
            return false;
        }
        ++answer_.trials;
        planes_.push_back({point, parametric_.slopes(point, solution.duals), solution.objective});
        wasAccepted_ = !job_.accepts || job_.accepts(solution);
        if (wasAccepted_)
            answer_.accepted.insert(std::find_if(answer_.accepted.begin(), answer_.accepted.end(),
                                                 [&](const auto& trial) { return trial.value > solution.objective; }),
                                    {point, solution.objective});
        // The box grows while steps to its edge gain, and shrinks when one loses.
        const bool gains = solution.objective < centreValue_;
        for (int at = 0; at < count_; ++at)
            if (std::abs(point[at] - centre_[at]) >= 0.99 * reach_[at])
                reach_[at] = std::max(job_.steps[at], reach_[at] * (gains ? 2 : 0.6));
        if (gains) {
            centre_ = point;
            centreValue_ = solution.objective;
        }
        return true;
    }

    Expressions addColumns(Problem& problem, bool inBox) const {
        Expressions columns;
        for (int at = 0; at < count_; ++at) {
            const double least = std::max(whole_.columnLower[at], inBox ? centre_[at] - reach_[at] : -infinity);
            const double most = std::min(whole_.columnUpper[at], inBox ? centre_[at] + reach_[at] : infinity);
            Expression& column = columns.emplace_back(job_.steps[at] > 0 ? whole_.columnLower[at]
                                                                         : problem.addColumn({"size"}, least, most));
            for (int bit = 0; job_.steps[at] > 0 && std::ldexp(job_.steps[at], bit) <=
                                                        (whole_.columnUpper[at] - whole_.columnLower[at]) * (1 + 1e-9);
                 ++bit)
                column.add(problem.addBinary({"units"}, false), std::ldexp(job_.steps[at], bit));
            problem.require({"range"}, column, least - 1e-9, most + 1e-9);
        }
        for (const ParametricProblem::Link& row : parametric_.rowsOfParameters()) {
            Expression sum;
            for (int at = 0; at < count_; ++at)
                sum.add(columns[at], row.factors[at]);
            problem.require({"own"}, sum, row.lower, row.upper);
        }
        return columns;
    }

    std::optional<Values> pointOf(const Expressions& columns, const Solution& solution) const {
        Values point;
        for (int at = 0; at < count_ && solution.exists(); ++at) {
            const double above = std::max(0.0, columns[at].valueAt(solution.values) - whole_.columnLower[at]);
            point.push_back(
                std::min(whole_.columnUpper[at],
                         whole_.columnLower[at] +
                             (job_.steps[at] > 0 ? job_.steps[at] * std::round(above / job_.steps[at]) : above)));
        }
        return solution.exists() ? std::optional(point) : std::nullopt;
    }

    /// That keeps to the steps and to the rows of these columns alone.
    std::optional<Values> nearest(const Values& wanted) const {
        Problem problem;
        const Expressions columns = addColumns(problem, false);
        for (int at = 0; at < count_; ++at) {
            const Expression distance = problem.addColumn({"distance"}, 0, infinity);
            problem.atMost({"distance"}, columns[at] - wanted[at], distance);
            problem.atMost({"distance"}, wanted[at] - columns[at], distance);
            problem.minimise(1 / reach_[at] * distance);
        }
        return pointOf(columns, master_.solve(problem, {}));
    }

    /// The lowest point above the planes, and its height.
    std::pair<std::optional<Values>, double> propose(bool inBox) const {
        Problem problem;
        const Expressions columns = addColumns(problem, inBox);
        const Expression height = problem.addColumn({"height"}, -infinity, infinity);
        for (const Plane& plane : planes_) {
            Expression above = plane.value - centreValue_;
            for (int at = 0; at < count_; ++at)
                above.add(columns[at] - plane.point[at], plane.slopes[at]);
            problem.addRow({"plane"}, above - height, -infinity, 0);
        }
        problem.minimise(height + centreValue_);
        const Solution solution = master_.solve(problem, {});
        return {pointOf(columns, solution), solution.bound};
    }

    std::optional<Values> next() {
        auto [point, height] = propose(true);
        if (!point || relativeGap(centreValue_, height) <= job_.gap / 4)
            point = propose(false).first;
        // Planes near a limit are closed in on from its wrong side, so every other trial leans towards a good one.
        if (point && !wasAccepted_ && !answer_.accepted.empty() && answer_.trials % 2 == 0) {
            const double lean =
                std::clamp(relativeGap(best(), height) > 0 ? job_.gap / 2 / relativeGap(best(), height) : 1, 0.1, 0.5);
            for (int at = 0; at < count_; ++at)
                (*point)[at] = job_.steps[at] > 0 ? (*point)[at]
                                                  : std::lerp((*point)[at], answer_.accepted.front().point[at], lean);
            point = nearest(*point);
        }
        const bool isKnown =
            point && std::any_of(planes_.begin(), planes_.end(),
                                 [&wanted = *point](const Plane& plane) { return plane.point == wanted; });
        return isKnown ? std::nullopt : point;
    }

    const Matrix& whole_;
    const int count_;
    const ParametricProblem parametric_;
    const CutJob& job_;
    Solver& solver_;
    Solver& master_;
    std::vector<Plane> planes_;
    Values centre_, reach_;
    double centreValue_ = infinity;

    bool wasAccepted_ = true;
    CutAnswer answer_;
};

} // namespace

CutAnswer solveByCuts(const Problem& problem, const CutJob& job, Solver& solver, Solver& master) {
    return CutSearch(problem, job, solver, master).run();
}

} // namespace mgs
