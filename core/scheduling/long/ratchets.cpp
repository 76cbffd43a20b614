#include "core/scheduling/long/ratchets.h"

#include <utility>

namespace mgs {
namespace {

constexpr int mostPeakSweeps = 4;

/// One of the amounts that a charge is at least: the charge on a share of some peak.
struct RatchetTerm {
    ChargePlace payer;
    ChargePlace peak;
    double share;
    double weight;
    int row = -1;
};

bool isSamePlace(ChargePlace one, ChargePlace other) {
    return one.period == other.period && one.charge == other.charge;
}

/// For each charge, its terms, with all the weight on its own peak.
std::vector<std::vector<RatchetTerm>> ratchetTermsOf(const PeakCharges& charges) {
    std::vector<std::vector<RatchetTerm>> all;
    for (int period = 0; period < countOf(charges.periods); ++period)
        for (int charge = 0; charge < countOf(charges.periods[period].charges); ++charge) {
            const ChargePlace place{period, charge};
            std::vector<RatchetTerm>& terms = all.emplace_back(1, RatchetTerm{place, place, 1, 1});
            for (const Ratchet& ratchet : charges.ratchets)
                if (isSamePlace(ratchet.payer, place))
                    for (const ChargePlace earlier : ratchet.lookedBackOn)
                        terms.push_back({place, earlier, ratchet.share, 0});
        }
    return all;
}

/// Leaves the weights as they are if the problem cannot be solved. Any weights give a bound.
void weighTerms(const PeakCharges& charges, const std::vector<PeakBoxes>& periods,
                std::vector<std::vector<RatchetTerm>>& termsOfCharges, Solver& solver, const Budget& budget) {
    Problem problem;
    std::vector<Expressions> mixtures;
    for (const PeakBoxes& period : periods) {
        Expression total;
        Expressions& mixture = mixtures.emplace_back();
        for (const PeakBoxes::Box& box : period.boxes()) {
            if (!std::isfinite(box.operatingCost))
                return;
            mixture.push_back(problem.addColumn({"box"}, 0, 1));
            problem.minimise(box.operatingCost * mixture.back());
            total += mixture.back();
        }
        problem.addRow({"mixture"}, total, 1, 1);
    }
    for (std::vector<RatchetTerm>& terms : termsOfCharges) {
        const Expression paid = problem.addColumn({"charge"}, -infinity, infinity);
        problem.minimise(paid);
        for (RatchetTerm& term : terms) {
            Expression amount;
            const std::vector<PeakBoxes::Box>& boxes = periods[term.peak.period].boxes();
            for (size_t box = 0; box < boxes.size(); ++box)
                amount.add(mixtures[term.peak.period][box],
                           charges.at(term.payer).costAt(term.share * boxes[box].lowKw[term.peak.charge]));
            term.row = problem.addRow({"charge"}, paid - amount, 0, infinity);
        }
    }
    const Solution solution = solver.solve(problem, budget.job(0));
    if (solution.duals.empty())
        return;
    for (std::vector<RatchetTerm>& terms : termsOfCharges) {
        double sum = 0;
        for (const RatchetTerm& term : terms)
            sum += std::max(0.0, solution.duals[term.row]);
        if (sum <= 0)
            continue;
        for (RatchetTerm& term : terms)
            term.weight = std::max(0.0, solution.duals[term.row]) / sum;
    }
}

double costOfPeaks(const PeakCharges& charges, const std::vector<std::vector<RatchetTerm>>& termsOfCharges,
                   const std::vector<const PeakBoxes::Trial*>& chosen) {
    double cost = 0;
    for (const PeakBoxes::Trial* trial : chosen)
        cost += trial->operatingCost;
    for (const std::vector<RatchetTerm>& terms : termsOfCharges) {
        double billedKw = 0;
        for (const RatchetTerm& term : terms)
            billedKw = std::max(billedKw, term.share * chosen[term.peak.period]->peaksKw[term.peak.charge]);
        cost += charges.at(terms.front().payer).costAt(billedKw);
    }
    return cost;
}

} // namespace

void shareOutRatchets(const PeakCharges& charges, std::vector<PeakBoxes>& periods, Solver& solver,
                      const Budget& budget) {
    std::vector<std::vector<RatchetTerm>> termsOfCharges = ratchetTermsOf(charges);
    if (!charges.ratchets.empty())
        weighTerms(charges, periods, termsOfCharges, solver, budget);
    std::vector<std::vector<RatchetTerm>> termsOfPeriods(periods.size());
    for (const std::vector<RatchetTerm>& terms : termsOfCharges)
        for (const RatchetTerm& term : terms)
            if (term.weight > 0)
                termsOfPeriods[term.peak.period].push_back(term);
    for (size_t period = 0; period < periods.size(); ++period)
        periods[period].setCharge([&charges, terms = std::move(termsOfPeriods[period])](int peak, double kw) {
            double cost = 0;
            for (const RatchetTerm& term : terms)
                if (term.peak.charge == peak)
                    cost += term.weight * charges.at(term.payer).costAt(term.share * kw);
            return cost;
        });
}

/// Coordinate descent, from what each period finds best by itself.
std::vector<Values> cheapestPeaks(const PeakCharges& charges, const std::vector<PeakBoxes>& periods) {
    const std::vector<std::vector<RatchetTerm>> termsOfCharges = ratchetTermsOf(charges);
    std::vector<const PeakBoxes::Trial*> chosen;
    for (const PeakBoxes& period : periods) {
        const auto ownCost = [&](const PeakBoxes::Trial& trial) {
            return trial.operatingCost + period.chargesAt(trial.peaksKw);
        };
        chosen.push_back(
            &*std::min_element(period.trials().begin(), period.trials().end(),
                               [&](const auto& left, const auto& right) { return ownCost(left) < ownCost(right); }));
    }
    double leastCost = costOfPeaks(charges, termsOfCharges, chosen);
    for (int sweep = 0; sweep < mostPeakSweeps && !charges.ratchets.empty(); ++sweep)
        for (size_t period = 0; period < periods.size(); ++period)
            for (const PeakBoxes::Trial& trial : periods[period].trials()) {
                const PeakBoxes::Trial* before = std::exchange(chosen[period], &trial);
                const double cost = costOfPeaks(charges, termsOfCharges, chosen);
                if (cost < leastCost)
                    leastCost = cost;
                else
                    chosen[period] = before;
            }
    std::vector<Values> peaksKw;
    peaksKw.reserve(chosen.size());
    for (const PeakBoxes::Trial* trial : chosen)
        peaksKw.push_back(trial->peaksKw);
    return peaksKw;
}

} // namespace mgs
