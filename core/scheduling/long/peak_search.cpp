#include "core/scheduling/long/peak_search.h"

#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/programme/plant_of.h"
#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"
#include "core/verification/tariff_bill.h"

#include <numeric>

namespace mgs {

namespace {

/// Commitment states × steps, for a pass of well under a second.
constexpr double mostPeakWork = 4e5;
constexpr double passGap = 1e-3;
/// The first levels divide the whole range in this many parts, and the stride is then halved this often.
constexpr int parts = 4;
constexpr int halvings = 4;
constexpr int mostSweeps = 2;
constexpr double worthwhileGain = 0.005;
/// A period whose charge is below this share of the month's dearest follows the month's peak.
constexpr double leastWeight = 0.02;

/// The limits of one connection in one month. The first is for the whole month, and the rest for demand periods.
struct MonthLimits {
    int grid;
    BillingMonth month;
    std::vector<int> periods{0};
    Values kw{};
    double highestKw = 0; ///< The month's peak load.
    double cost = infinity;

    /// A period whose limit is the month's stays with it.
    void move(int which, double toKw) {
        const double fromKw = kw.front();
        kw[which] = std::clamp(toKw, 0.0, which == 0 ? std::max(highestKw, fromKw) : fromKw);
        for (double& each : kw)
            each = each >= fromKw - 1e-6 ? kw.front() : std::min(each, kw.front());
    }
};

class PeakSearch {
public:
    PeakSearch(const Instance& site, const Schedule& start, const ShadowPrices& prices, const Budget& budget)
        : site_(site), start_(start), prices_(prices), budget_(budget) {
        for (const Generator& unit : site.generators)
            unitsKw_ += unit.maxKw;
        for (int grid = 0; grid < countOf(site.grids); ++grid) {
            limits_.push_back(peakLimitOf(site.grids[grid].tariff, start.grids[grid], site.time));
            if (site.grids[grid].tariff.hasDemandCharges())
                addMonths(grid);
        }
    }

    Schedule run() {
        keepIfCheaper(best_);
        int most = 0;
        for (const MonthLimits& each : best_)
            most = std::max(most, countOf(each.kw));
        // One limit moves the best level of another, so where there are several, a sweep that gains is repeated.
        for (int sweep = 0; sweep < std::min(most, mostSweeps); ++sweep) {
            const double before = totalCost();
            for (int grid = 0; grid < countOf(site_.grids); ++grid)
                for (int which = most - 1; which >= 0 && site_.grids[grid].tariff.hasDemandCharges(); --which)
                    search(grid, which);
            if (before - totalCost() <= worthwhileGain * std::abs(before))
                break;
        }
        return scheduleUnder(best_);
    }

private:
    double totalCost() const {
        return std::accumulate(best_.begin(), best_.end(), 0.0,
                               [](double sum, const MonthLimits& each) { return sum + each.cost; });
    }

    void addMonths(int grid) {
        const Tariff& tariff = site_.grids[grid].tariff;
        const std::vector<BillingMonth> months = billingMonths(tariff, site_.time);
        const std::vector<MonthBill> bills = billTariff(tariff, start_.grids[grid], site_.time);
        for (size_t at = 0; at < months.size(); ++at) {
            MonthLimits limits{.grid = grid, .month = months[at], .kw = {bills[at].monthly.peakKw}};
            std::vector<DemandCharge> charges = bills[at].byPeriod;
            std::stable_sort(charges.begin(), charges.end(), [](const DemandCharge& left, const DemandCharge& right) {
                return left.dearestPerKw < right.dearestPerKw;
            });
            for (const DemandCharge& charge : charges)
                if (charge.dearestPerKw >
                    leastWeight * std::max(bills[at].monthly.dearestPerKw, charges.back().dearestPerKw)) {
                    limits.periods.push_back(charge.period);
                    limits.kw.push_back(charge.peakKw);
                }
            for (int step = months[at].steps.begin; step < months[at].steps.end; ++step)
                limits.highestKw = std::max(limits.highestKw, demandKw(site_, step));
            best_.push_back(std::move(limits));
        }
    }

    /// Cost is not convex in a limit: it often pays to shave either the top or everything. So the whole range comes
    /// first.
    void search(int grid, int which) {
        const auto attempt = [&](const std::vector<MonthLimits>& from, const auto& levelKw) {
            std::vector<MonthLimits> trial = from;
            for (MonthLimits& each : trial)
                if (each.grid == grid && which < countOf(each.kw))
                    each.move(which, levelKw(each.kw[which], std::min(each.highestKw, 2 * unitsKw_)));
            keepIfCheaper(trial);
        };
        const std::vector<MonthLimits> first = best_;
        for (int part = 0; part <= parts; ++part)
            attempt(first,
                    [&](double kw, double rangeKw) { return std::max(0.0, kw - unitsKw_) + rangeKw * part / parts; });
        for (int round = 1; round <= halvings; ++round) {
            const std::vector<MonthLimits> centre = best_;
            for (const double sign : {-1.0, 1.0})
                attempt(centre,
                        [&](double kw, double rangeKw) { return kw + sign * std::ldexp(rangeKw / parts, -round); });
        }
    }

    /// One pass tries a level in every month, since months hardly depend on each other.
    void keepIfCheaper(const std::vector<MonthLimits>& trial) {
        const Schedule schedule = scheduleUnder(trial);
        const Values costs = schedule.steps > 0 ? priceSchedule(site_, schedule).costByStep : Values();
        for (size_t at = 0; !costs.empty() && at < trial.size(); ++at) {
            const auto [begin, end] = trial[at].month.steps;
            if (const double cost = std::accumulate(costs.begin() + begin, costs.begin() + end, 0.0);
                cost < best_[at].cost) {
                best_[at].kw = trial[at].kw;
                best_[at].cost = cost;
            }
        }
    }

    Schedule scheduleUnder(const std::vector<MonthLimits>& months) {
        if (budget_.isSpent())
            return {};
        for (const MonthLimits& each : months)
            for (const DemandWindow& window : each.month.windows) {
                double kw = each.kw.front();
                for (size_t at = 1; at < each.kw.size(); ++at)
                    kw = contains(window.periods, each.periods[at]) ? std::min(kw, each.kw[at]) : kw;
                for (const Portion& portion : window.shares)
                    limits_[each.grid].kw[portion.step] = kw;
            }
        const Plant plant = plantOf(site_, passGap, {.prices = &prices_, .followed = &start_, .peakLimits = &limits_});
        const ProgrammeAnswer answer =
            runProgramme(plant, {passGap, [&](double) { return !budget_.isSpent(); }, ProgrammeJob::Want::Commitment});
        return answer.moves.empty() ? Schedule() : scheduleOf(site_, plant, answer.moves);
    }

    const Instance& site_;
    const Schedule& start_;
    const ShadowPrices& prices_;
    const Budget& budget_;
    double unitsKw_ = 0;
    std::vector<Instance::PeakLimit> limits_;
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
