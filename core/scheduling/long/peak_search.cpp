// Peak shaving, by primal decomposition. A demand charge ties a month's steps together only through its peak, so under
// a fixed limit on imports the programme commits units exactly. The limits are then found by coordinate descent: one at
// a time, each by a coarse grid and then a pattern search.

#include "core/scheduling/long/peak_search.h"

#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/programme/plant_of.h"
#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"
#include "core/scheduling/thresholds.h"
#include "core/verification/tariff_bill.h"

#include <numeric>

namespace mgs {

namespace {

/// Commitment states × steps, for a pass of well under a second.
constexpr double mostPeakWork = 4e5;
/// A pass only compares limits, so it does not follow the case's gap.
constexpr double passGap = 1e-3;
/// The grid divides a limit's whole range in this many parts, and the pattern search then halves that stride this
/// often.
constexpr int peakGridParts = 4;
constexpr int peakStrideHalvings = 4;
/// A sweep through all the limits is repeated only if it saved more than this share of the cost.
constexpr int mostPeakSweeps = 2;
constexpr double worthwhileSweepGain = 0.005;
/// A period whose charge is below this share of the month's dearest follows the month's peak.
constexpr double leastPeriodChargeShare = 0.02;

/// The limits of one connection in one month. The first is for the whole month, and the rest for demand periods.
struct MonthLimits {
    int grid;
    BillingMonth month;
    std::vector<int> periods{0}; ///< Of each limit. The first means nothing.
    Values kw{};
    double peakLoadKw = 0;
    double cost = infinity; ///< Of the month, under these limits.

    /// No period's limit lies above the month's, and one that was at the month's stays with it.
    void move(int which, double toKw) {
        const double monthBeforeKw = kw.front();
        const double mostKw = which == 0 ? std::max(peakLoadKw, monthBeforeKw) : monthBeforeKw;
        kw[which] = std::clamp(toKw, 0.0, mostKw);
        const double monthKw = kw.front();
        for (double& limitKw : kw) {
            const bool followsMonth = limitKw >= monthBeforeKw - thresholds::solverNoise;
            limitKw = followsMonth ? monthKw : std::min(limitKw, monthKw);
        }
    }

    /// The lowest of the limits that apply in a demand window.
    double limitInKw(const DemandWindow& window) const {
        double lowestKw = kw.front();
        for (size_t which = 1; which < kw.size(); ++which)
            if (contains(window.periods, periods[which]))
                lowestKw = std::min(lowestKw, kw[which]);
        return lowestKw;
    }
};

/// A month's limits at the peaks of its bill, with the periods in order from the cheapest to the dearest.
MonthLimits limitsAtPeaks(const Case& site, int grid, const BillingMonth& month, const MonthBill& bill) {
    MonthLimits limits{.grid = grid, .month = month, .kw = {bill.monthly.peakKw}};
    std::vector<DemandCharge> charges = bill.byPeriod;
    std::stable_sort(charges.begin(), charges.end(), [](const DemandCharge& left, const DemandCharge& right) {
        return left.dearestPerKw < right.dearestPerKw;
    });
    for (const DemandCharge& charge : charges) {
        const double dearestPerKw = std::max(bill.monthly.dearestPerKw, charges.back().dearestPerKw);
        if (charge.dearestPerKw > leastPeriodChargeShare * dearestPerKw) {
            limits.periods.push_back(charge.period);
            limits.kw.push_back(charge.peakKw);
        }
    }
    for (int step = month.steps.begin; step < month.steps.end; ++step)
        limits.peakLoadKw = std::max(limits.peakLoadKw, demandKw(site, step));
    return limits;
}

class PeakSearch {
public:
    PeakSearch(const Instance& site, const Schedule& start, const ShadowPrices& prices, const Budget& budget)
        : site_(site), start_(start), prices_(prices), budget_(budget) {
        for (const Generator& unit : site.generators)
            unitsKw_ += unit.maxKw;
        for (int grid = 0; grid < countOf(site.grids); ++grid) {
            stepLimits_.push_back(peakLimitOf(site.grids[grid].tariff, start.grids[grid], site.time));
            if (site.grids[grid].tariff.hasDemandCharges())
                addMonths(grid);
        }
    }

    Schedule run() {
        keepIfCheaper(best_);
        int mostLimits = 0;
        for (const MonthLimits& limits : best_)
            mostLimits = std::max(mostLimits, countOf(limits.kw));
        // One limit moves the best level of another, so where there are several, a sweep that gains is repeated.
        const int sweeps = std::min(mostLimits, mostPeakSweeps);
        for (int round = 0; round < sweeps; ++round) {
            const double costBefore = totalCost();
            sweep(mostLimits);
            if (costBefore - totalCost() <= worthwhileSweepGain * std::abs(costBefore))
                break;
        }
        return scheduleUnder(best_);
    }

private:
    double totalCost() const {
        return std::accumulate(best_.begin(), best_.end(), 0.0,
                               [](double sum, const MonthLimits& limits) { return sum + limits.cost; });
    }

    void addMonths(int grid) {
        const Tariff& tariff = site_.grids[grid].tariff;
        const std::vector<BillingMonth> months = billingMonths(tariff, site_.time);
        const std::vector<MonthBill> bills = billTariff(tariff, start_.grids[grid], site_.time);
        for (size_t at = 0; at < months.size(); ++at)
            best_.push_back(limitsAtPeaks(site_, grid, months[at], bills[at]));
    }

    /// The dearest period comes first, and the whole month last.
    void sweep(int mostLimits) {
        for (int grid = 0; grid < countOf(site_.grids); ++grid) {
            if (!site_.grids[grid].tariff.hasDemandCharges())
                continue;
            for (int which = mostLimits - 1; which >= 0; --which) {
                searchWholeRange(grid, which);
                searchNearBest(grid, which);
            }
        }
    }

    /// Cost is not convex in a limit: it often pays to shave either the top or everything. So the whole range comes
    /// first. It begins where all the units together would bring the limit.
    void searchWholeRange(int grid, int which) {
        const std::vector<MonthLimits> first = best_;
        for (int part = 0; part <= peakGridParts; ++part)
            tryLevel(first, grid, which, [&](double kw, double rangeKw) {
                return std::max(0.0, kw - unitsKw_) + rangeKw * part / peakGridParts;
            });
    }

    void searchNearBest(int grid, int which) {
        for (int halvings = 1; halvings <= peakStrideHalvings; ++halvings) {
            const std::vector<MonthLimits> centre = best_;
            for (const double direction : {-1.0, 1.0})
                tryLevel(centre, grid, which, [&](double kw, double rangeKw) {
                    const double strideKw = std::ldexp(rangeKw / peakGridParts, -halvings);
                    return kw + direction * strideKw;
                });
        }
    }

    /// Moves one limit in every month, to a level that depends on where it is and on the width of its range. The units
    /// can move a peak by their capacity either way.
    void tryLevel(std::vector<MonthLimits> trial, int grid, int which,
                  const std::function<double(double kw, double rangeKw)>& levelKw) {
        for (MonthLimits& limits : trial) {
            if (limits.grid != grid || which >= countOf(limits.kw))
                continue;
            const double rangeKw = std::min(limits.peakLoadKw, 2 * unitsKw_);
            limits.move(which, levelKw(limits.kw[which], rangeKw));
        }
        keepIfCheaper(trial);
    }

    /// Months hardly depend on each other, so one pass tries a level in all of them, and each keeps its own best.
    void keepIfCheaper(const std::vector<MonthLimits>& trial) {
        const Schedule schedule = scheduleUnder(trial);
        if (schedule.steps == 0)
            return;
        const Values costs = priceSchedule(site_, schedule).costByStep;
        for (size_t at = 0; at < trial.size(); ++at) {
            const Span month = trial[at].month.steps;
            const double cost = std::accumulate(costs.begin() + month.begin, costs.begin() + month.end, 0.0);
            if (cost < best_[at].cost) {
                best_[at].kw = trial[at].kw;
                best_[at].cost = cost;
            }
        }
    }

    /// One pass of the programme. The schedule has no steps if it finds none, or the budget is spent.
    Schedule scheduleUnder(const std::vector<MonthLimits>& months) {
        if (budget_.isSpent())
            return {};
        for (const MonthLimits& limits : months)
            for (const DemandWindow& window : limits.month.windows) {
                const double limitKw = limits.limitInKw(window);
                for (const Portion& portion : window.shares)
                    stepLimits_[limits.grid].kw[portion.step] = limitKw;
            }
        const Plant plant =
            plantOf(site_, passGap, {.prices = &prices_, .followed = &start_, .peakLimits = &stepLimits_});
        const ProgrammeAnswer answer =
            runProgramme(plant, {passGap, [&](double) { return !budget_.isSpent(); }, ProgrammeJob::Want::Commitment});
        return answer.moves.empty() ? Schedule() : scheduleOf(site_, plant, answer.moves);
    }

    const Instance& site_;
    const Schedule& start_;
    const ShadowPrices& prices_;
    const Budget& budget_;
    double unitsKw_ = 0;                          ///< The capacity of all generators.
    std::vector<Instance::PeakLimit> stepLimits_; ///< For each grid: the limits as the programme takes them.
    std::vector<MonthLimits> best_;
};

} // namespace

bool canSearchPeaks(const Case& site) {
    return stateCountOf(plantOf(site, passGap), passGap) * site.time.steps <= mostPeakWork;
}

Schedule searchPeaks(const Instance& site, const Schedule& start, const ShadowPrices& prices, const Budget& budget) {
    return PeakSearch(site, start, prices, budget).run();
}

} // namespace mgs
