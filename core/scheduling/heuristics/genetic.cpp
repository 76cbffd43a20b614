// A chromosome is the whole table of statuses. Fitness is the dispatched cost plus penalties p × generation^R for
// broken limits and durations, so that early generations may explore and late ones must comply.

#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

#include <random>

namespace mgs {
namespace {

constexpr int populationSize = 24;
constexpr int eliteSize = 2;
constexpr int mostGenerations = 80;
constexpr int mostIdleGenerations = 12;
constexpr double penaltyExponent = 0.8;

class Evolution {
public:
    Evolution(const Instance& site, Solver& solver, const Budget& budget)
        : site_(site), budget_(budget), dispatch_(site, solver, budget), dice_(site.solver.seed) {
        for (const Generator& unit : site.generators)
            rules_.emplace_back(unit, site.time);
    }

    Statuses run() {
        best_ = priorityList(site_);
        if (best_.empty())
            return best_;
        // The report tunes p for each network; a hundredth of a typical objective serves for any.
        const double typical = dispatch_(best_, true).value;
        penalty_ = std::isfinite(typical) ? 0.01 * (1 + std::abs(typical)) : 1;
        std::vector<Statuses> population{best_, mended(Statuses(best_.size(), Values(site_.time.steps, 1)))};
        while (countOf(population) < populationSize)
            population.push_back(mended(mutated(mutated(mutated(population[roll(2)])))));

        for (int generation = 1, idle = 0;
             generation <= mostGenerations && idle < mostIdleGenerations && !budget_.isSpent(); ++generation) {
            const double before = bestValue_;
            std::vector<std::pair<double, Statuses>> ranked;
            ranked.reserve(population.size());
            for (Statuses& each : population) {
                const double score = fitness(each, generation);
                ranked.emplace_back(score, std::move(each));
            }
            std::sort(ranked.begin(), ranked.end());
            ranked.erase(std::unique(ranked.begin(), ranked.end()), ranked.end());
            const auto tournament = [&]() -> const Statuses& {
                return ranked[std::min({roll(countOf(ranked)), roll(countOf(ranked)), roll(countOf(ranked))})].second;
            };
            for (int at = 0; at < populationSize; ++at) {
                if (at < std::min(eliteSize, countOf(ranked))) {
                    population[at] = ranked[at].second;
                    continue;
                }
                const Statuses& mother = tournament();
                const Statuses child = mutated(crossed(mother, tournament()));
                population[at] = roll(5) == 0 ? child : mended(child);
            }
            idle = bestValue_ + 1e-4 * std::abs(bestValue_) < before || !std::isfinite(bestValue_) ? 0 : idle + 1;
            if (budget_.onProgress)
                budget_.onProgress(bestValue_, -infinity);
        }
        return best_;
    }

private:
    struct Score {
        double value;
        double faults;
    };

    /// The standard distributions differ between libraries, and a seed must not.
    int roll(int sides) { return static_cast<int>(dice_() % sides); }

    double fitness(const Statuses& statuses, int generation) {
        auto known = cache_.find(statuses);
        if (known == cache_.end()) {
            const Trial trial = dispatch_(statuses, false);
            int durations = 0;
            for (size_t index = 0; index < statuses.size(); ++index)
                durations += durationFaults(rules_[index], statuses[index]);
            known = cache_
                        .emplace(statuses,
                                 Score{trial.value, durations + (trial.isSound() ? 0 : 1 + std::log1p(trial.breach))})
                        .first;
            if (known->second.faults == 0 && trial.value < bestValue_) {
                bestValue_ = trial.value;
                best_ = statuses;
            }
        }
        return known->second.value + penalty_ * std::pow(generation, penaltyExponent) * known->second.faults;
    }

    /// Takes either a span of steps or some whole units from the other parent.
    Statuses crossed(Statuses child, const Statuses& other) {
        const bool byUnit = roll(2) == 0;
        const auto [first, last] = std::minmax({roll(site_.time.steps), roll(site_.time.steps)});
        for (size_t index = 0; index < child.size(); ++index) {
            if (!byUnit)
                std::copy(other[index].begin() + first, other[index].begin() + last + 1, child[index].begin() + first);
            else if (roll(2) == 0)
                child[index] = other[index];
        }
        return child;
    }

    /// Moves the edge of a run by a step or two, or flips a short block.
    Statuses mutated(Statuses statuses) {
        Values& status = statuses[roll(countOf(statuses))];
        const int steps = countOf(status);
        std::vector<int> edges;
        for (int step = 1; step < steps; ++step)
            if (status[step] != status[step - 1])
                edges.push_back(step);
        const bool atEdge = !edges.empty() && roll(3) > 0;
        const int length = 1 + roll(atEdge ? 2 : 6);
        int begin = atEdge ? edges[roll(countOf(edges))] : roll(steps);
        if (atEdge && roll(2) == 0)
            begin = std::max(0, begin - length);
        std::fill(status.begin() + begin, status.begin() + std::min(steps, begin + length), 1 - status[begin]);
        return statuses;
    }

    Statuses mended(Statuses statuses) const {
        for (size_t index = 0; index < statuses.size(); ++index)
            if (durationFaults(rules_[index], statuses[index]) > 0)
                statuses[index] = nearestStatus(site_.generators[index], site_.time, statuses[index]);
        return statuses;
    }

    const Instance& site_;
    const Budget& budget_;
    TrialDispatch dispatch_;
    std::mt19937 dice_;
    std::vector<UnitRules> rules_;
    std::map<Statuses, Score> cache_;
    Statuses best_;
    double bestValue_ = infinity;
    double penalty_ = 1;
};

} // namespace

Statuses geneticSearch(const Instance& site, Solver& solver, const Budget& budget) {
    return Evolution(site, solver, budget).run();
}

} // namespace mgs
