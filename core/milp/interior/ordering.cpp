// The minimum-degree order. Eliminating a node joins all its neighbours to each other, so the node with the fewest goes
// next. That works along the horizon, and leaves each monthly peak or meter until its month is done, and each size or
// yearly limit until the end, without being told which they are.
//
// Those few nodes have thousands of neighbours, and to bring their lists up to date at every step would take time in
// proportion to the square of the horizon. So new neighbours are only appended, and a list is tidied once a set share
// of it is new.
#include "core/milp/interior/ordering.h"

#include <cstdint>
#include <utility>

namespace mgs::interior {
namespace {

/// A list is tidied once one part in this many is new.
constexpr int partsPerUntidyPart = 8;

class LeastDegree {
public:
    explicit LeastDegree(Graph graph)
        : graph_(std::move(graph)), degrees_(graph_.size(), -1), untidy_(graph_.size()), placeOf_(graph_.size(), -1),
          seenAt_(graph_.size()) {
        for (int node = countOf(graph_) - 1; node >= 0; --node)
            update(node);
    }

    std::optional<Elimination> run(double mostWork) {
        SparseColumns factor{countOf(graph_)};
        double work = 0;
        for (int place = 0; place < countOf(graph_); ++place) {
            const int node = takeLeast();
            tidy(node);
            placeOf_[node] = place;
            const std::vector<int> neighbours = std::move(graph_[node]);
            const double workOfNode = 0.5 * countOf(neighbours) * countOf(neighbours);
            work += workOfNode;
            // Those that are left have as many neighbours. If all are joined, they average a third of the work.
            if (work + workOfNode * (countOf(graph_) - place - 1) / 3 > mostWork)
                return std::nullopt;
            join(neighbours);
            factor.rows.insert(factor.rows.end(), neighbours.begin(), neighbours.end());
            factor.endColumn();
        }
        for (int& row : factor.rows)
            row = placeOf_[row];
        for (int place = 0; place < countOf(graph_); ++place)
            std::sort(factor.rows.begin() + factor.starts[place], factor.rows.begin() + factor.starts[place + 1]);
        factor.entries.resize(factor.rows.size());
        return Elimination{std::move(placeOf_), std::move(factor)};
    }

private:
    void join(const std::vector<int>& nodes) {
        for (const int node : nodes) {
            graph_[node].insert(graph_[node].end(), nodes.begin(), nodes.end());
            untidy_[node] += countOf(nodes);
            if (partsPerUntidyPart * untidy_[node] >= countOf(graph_[node]))
                update(node);
        }
    }

    /// Drops repeats, the node itself, and those that are eliminated.
    void tidy(int node) {
        seenAt_[node] = ++tidyings_;
        std::erase_if(graph_[node], [&](int other) {
            return placeOf_[other] >= 0 || std::exchange(seenAt_[other], tidyings_) == tidyings_;
        });
        untidy_[node] = 0;
    }

    void update(int node) {
        tidy(node);
        const int degree = degrees_[node] = countOf(graph_[node]);
        if (degree >= countOf(byDegree_))
            byDegree_.resize(degree + 1);
        byDegree_[degree].push_back(node);
        leastDegree_ = std::min(leastDegree_, degree);
    }

    int takeLeast() {
        while (true) {
            while (byDegree_[leastDegree_].empty())
                ++leastDegree_;
            const int node = byDegree_[leastDegree_].back();
            byDegree_[leastDegree_].pop_back();
            if (placeOf_[node] < 0 && degrees_[node] == leastDegree_)
                return node;
        }
    }

    Graph graph_;
    std::vector<int> degrees_; ///< As of each node's last tidying.
    std::vector<int> untidy_;  ///< How many have been appended since.
    std::vector<int> placeOf_;
    std::vector<std::vector<int>> byDegree_; ///< A node stays listed under its earlier degrees too.
    int leastDegree_ = 0;
    std::vector<std::int64_t> seenAt_;
    std::int64_t tidyings_ = 0;
};

} // namespace

std::optional<Elimination> orderByLeastDegree(Graph graph, double mostWork) {
    return LeastDegree(std::move(graph)).run(mostWork);
}

} // namespace mgs::interior
