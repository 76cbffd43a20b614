// A genetic algorithm, with elitism, tournament selection and a dynamic penalty. A chromosome is the whole table of
// statuses, and the lower its fitness the better:
//
//     fitness = dispatched cost + p × generation^R × faults
//
// Faults are broken limits and durations. Their penalty grows, so that early generations may explore and late ones
// must comply.

#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/trial_dispatch.h"

#include <random>

namespace mgs {
namespace {

constexpr int populationSize = 24;
constexpr int eliteSize = 2;
constexpr int tournamentSize = 3;
constexpr int mutationsOfFounders = 3;
constexpr int mostGenerations = 80;
/// The search ends after this many generations in a row have gained less than this share of the best value.
constexpr int mostIdleGenerations = 12;
constexpr double leastGenerationGain = 1e-4;
/// R, and p as a share of a typical objective. The report tunes p for each network, but this share serves for any.
constexpr double penaltyExponent = 0.8;
constexpr double penaltyShare = 0.01;
/// One child in this many keeps its broken durations, which lets the search cross between valid commitments.
constexpr int unmendedOneIn = 5;
/// One mutation in this many flips a block anywhere, and the rest move an edge.
constexpr int blockFlipOneIn = 3;
constexpr int mostEdgeSteps = 2;
constexpr int mostBlockSteps = 6;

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
        const double typicalValue = dispatch_(best_, true).value;
        penalty_ = std::isfinite(typicalValue) ? penaltyShare * (1 + std::abs(typicalValue)) : 1;

        Population population = founders();
        int idleGenerations = 0;
        for (int generation = 1; generation <= mostGenerations; ++generation) {
            if (idleGenerations >= mostIdleGenerations || budget_.isSpent())
                break;
            const double valueBefore = bestValue_;
            const Population parents = fittestFirst(std::move(population), generation);
            population = offspringOf(parents);

            const bool hasImproved = bestValue_ + leastGenerationGain * std::abs(bestValue_) < valueBefore;
            if (hasImproved || !std::isfinite(bestValue_))
                idleGenerations = 0;
            else
                ++idleGenerations;
            if (budget_.onProgress)
                budget_.onProgress(bestValue_, -infinity);
        }
        return best_;
    }

private:
    using Population = std::vector<Statuses>;

    struct Score {
        double value;
        double faults;
    };

    /// From 0 to `sides` − 1. The standard distributions differ between libraries, and what a seed gives must not.
    int roll(int sides) { return static_cast<int>(dice_() % sides); }
    bool oneIn(int chances) { return roll(chances) == 0; }

    /// The priority list's commitment, all units on, and mutants of those two.
    Population founders() {
        const Statuses allOn(best_.size(), Values(site_.time.steps, 1));
        Population population{best_, mended(allOn)};
        while (countOf(population) < populationSize) {
            Statuses mutant = population[roll(2)];
            for (int count = 0; count < mutationsOfFounders; ++count)
                mutant = mutated(std::move(mutant));
            population.push_back(mended(std::move(mutant)));
        }
        return population;
    }

    /// Leaves out duplicates.
    Population fittestFirst(Population population, int generation) {
        std::vector<std::pair<double, Statuses>> byFitness;
        byFitness.reserve(population.size());
        for (Statuses& chromosome : population) {
            const Score score = scoreOf(chromosome);
            const double fitness = score.value + penalty_ * std::pow(generation, penaltyExponent) * score.faults;
            byFitness.emplace_back(fitness, std::move(chromosome));
        }
        std::sort(byFitness.begin(), byFitness.end());
        byFitness.erase(std::unique(byFitness.begin(), byFitness.end()), byFitness.end());

        Population ranked;
        ranked.reserve(byFitness.size());
        for (auto& entry : byFitness)
            ranked.push_back(std::move(entry.second));
        return ranked;
    }

    /// Dispatches a chromosome the first time that it is seen, and keeps it if it is the best without a fault.
    Score scoreOf(const Statuses& statuses) {
        if (const auto known = scores_.find(statuses); known != scores_.end())
            return known->second;
        const Trial trial = dispatch_(statuses, false);
        int brokenDurations = 0;
        for (size_t index = 0; index < statuses.size(); ++index)
            brokenDurations += durationFaults(rules_[index], statuses[index]);
        // The logarithm keeps a breach in kW from swamping a count of durations.
        const double brokenLimits = trial.isSound() ? 0 : 1 + std::log1p(trial.breach);
        const Score score{trial.value, brokenDurations + brokenLimits};
        scores_.emplace(statuses, score);
        if (score.faults == 0 && score.value < bestValue_) {
            bestValue_ = score.value;
            best_ = statuses;
        }
        return score;
    }

    /// The fittest of a few that are drawn at random.
    const Statuses& tournamentWinner(const Population& ranked) {
        int winner = countOf(ranked);
        for (int entrant = 0; entrant < tournamentSize; ++entrant)
            winner = std::min(winner, roll(countOf(ranked)));
        return ranked[winner];
    }

    /// The elite as they are, and children for the other places.
    Population offspringOf(const Population& ranked) {
        Population next(ranked.begin(), ranked.begin() + std::min(eliteSize, countOf(ranked)));
        while (countOf(next) < populationSize) {
            const Statuses& mother = tournamentWinner(ranked);
            const Statuses& father = tournamentWinner(ranked);
            const Statuses child = mutated(crossed(mother, father));
            next.push_back(oneIn(unmendedOneIn) ? child : mended(child));
        }
        return next;
    }

    /// Takes either some whole units from the other parent (uniform crossover), or a span of steps (two-point).
    Statuses crossed(Statuses child, const Statuses& other) {
        const bool byUnit = oneIn(2);
        const auto [first, last] = std::minmax({roll(site_.time.steps), roll(site_.time.steps)});
        for (size_t index = 0; index < child.size(); ++index) {
            if (!byUnit)
                std::copy(other[index].begin() + first, other[index].begin() + last + 1, child[index].begin() + first);
            else if (oneIn(2))
                child[index] = other[index];
        }
        return child;
    }

    /// For one unit, moves the edge of a run by a step or two, or flips a short block.
    Statuses mutated(Statuses statuses) {
        Values& status = statuses[roll(countOf(statuses))];
        const Span flipped = stepsToFlip(status);
        const double state = 1 - status[flipped.begin];
        std::fill(status.begin() + flipped.begin, status.begin() + std::min(countOf(status), flipped.end), state);
        return statuses;
    }

    /// They may reach beyond the horizon.
    Span stepsToFlip(const Values& status) {
        std::vector<int> edges;
        for (int step = 1; step < countOf(status); ++step)
            if (status[step] != status[step - 1])
                edges.push_back(step);
        if (edges.empty() || oneIn(blockFlipOneIn)) {
            const int length = 1 + roll(mostBlockSteps);
            const int begin = roll(countOf(status));
            return {begin, begin + length};
        }
        const int length = 1 + roll(mostEdgeSteps);
        const int edge = edges[roll(countOf(edges))];
        const bool movesEarlier = oneIn(2);
        const int begin = movesEarlier ? std::max(0, edge - length) : edge;
        return {begin, begin + length};
    }

    /// The repair operator: each unit that breaks its durations gets the nearest status that does not.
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
    std::map<Statuses, Score> scores_;
    Statuses best_;
    double bestValue_ = infinity;
    double penalty_ = 1; ///< p
};

} // namespace

Statuses geneticSearch(const Instance& site, Solver& solver, const Budget& budget) {
    return Evolution(site, solver, budget).run();
}

} // namespace mgs
