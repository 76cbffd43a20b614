// A bill that is not convex has a few choices in each month: the tier that is reached, and whether a period ends in
// surplus. The linear relaxation blurs them. Two steps take turns here until the gap is met:
//
// 1. The choices are held as a schedule makes them. That leaves a linear problem, whose optimum is a better schedule.
// 2. At that problem's prices each month searches its own choices, which gives a bound and the next choices to hold.

#include "core/scheduling/exact/bill_search.h"

#include "core/formulation/energy_tiers.h"
#include "core/formulation/tariffs.h"
#include "core/model/date_rules.h"
#include "core/scheduling/exact/block_search.h"

namespace mgs {
namespace {

constexpr int mostBlockSearches = 3;
/// The share of the gap that the months' searches may leave unproven.
constexpr double blockGapShare = 0.5;
/// A search of the months is repeated only if the last one closed this share of the gap that it found.
constexpr double worthwhileGapShare = 0.3;

/// In its own block, a month is paid its ratchet's price for each kW of billing demand. Where further kW cost less than
/// the first, that would tempt it to the top of its range, and the bound would be poor. So it is paid no more than the
/// last kW cost.
void limitRatchetPrices(RowPrices& prices, const Instance& site) {
    for (int grid = 0; grid < countOf(site.grids); ++grid) {
        const Tariff& tariff = site.grids[grid].tariff;
        if (tariff.ratchetShare == 0)
            continue;
        for (const BillingMonth& month : billingMonths(tariff, site.time, site.skippedSteps)) {
            double lastPrice = 0;
            for (const MonthlyDemandRate& rate : tariff.monthlyDemandRates)
                if (coversMonth(rate, month.month))
                    lastPrice = month.share * rate.pricePerKw * (rate.per == ChargedPer::Day ? month.days : 1);
            prices.limitSum({ratchetRowKind, grid, month.steps.begin}, lastPrice * (1 + tariff.taxRate));
        }
    }
}

class BillSearch {
public:
    BillSearch(Plan& relaxed, const Instance& site, const Goal& goal, Refinements refinements, Solver& solver,
               const Budget& budget)
        : plan_(relaxed), site_(site), goal_(goal), uncut_(std::move(refinements)), solver_(solver), budget_(budget) {
        uncut_.tierCuts.clear();
        cut_ = uncut_;
    }

    void run() {
        hold(plan_.schedule);
        for (int round = 0; round < mostBlockSearches && prices_ && !isDone(); ++round) {
            const double gapBefore = best_ - plan_.bound;
            const Schedule stitched = searchMonths();
            if (!isDone() && stitched.steps > 0)
                hold(stitched);
            if (!(best_ - plan_.bound < (1 - worthwhileGapShare) * gapBefore))
                return;
        }
    }

private:
    bool isDone() const { return budget_.isSpent() || relativeGap(best_, plan_.bound) <= budget_.gap; }

    /// Dispatches with the guide's choices, and keeps the schedule and its prices if it is the best so far.
    void hold(const Schedule& guide) {
        Model model(site_, uncut_, {goal_, &guide, Fix::Everything});
        const Solution solution = solver_.solve(model.problem, budget_.job(0));
        if (!solution.exists())
            return;
        Schedule schedule = model.read(solution);
        const double value = valueOf(goal_, priceSchedule(site_, schedule));
        if (value >= best_)
            return;
        best_ = value;
        plan_.schedule = std::move(schedule);
        prices_ = RowPrices(model.problem, solution.duals);
        limitRatchetPrices(*prices_, site_);
    }

    /// Raises the bound, and returns the months' own best schedules end to end, if they all have one.
    Schedule searchMonths() {
        refineTiers(cut_, site_, plan_.schedule, budget_.gap);
        Model model(site_, cut_, {goal_, &plan_.schedule});
        const size_t allChoices = model.problem.matrix().integers.size();
        model.problem.relax("tariff");
        // Where exports earn more than imports cost, each step has a choice too. Only the programme can bound those.
        if (model.problem.matrix().integers.size() < allChoices)
            return {};
        BlockJob job{.duals = prices_->dualsFor(model.problem),
                     .slack = blockGapShare * budget_.gap * std::abs(plan_.bound)};
        for (const Span month : site_.calendar().months())
            job.months.push_back(month.begin);
        // A price is a poor stand-in for a surplus that is carried on. But tiers have too many choices to be searched
        // for many months at once.
        const auto hasTiers = [](const Grid& connection) { return connection.tariff.hasEnergyTiers(); };
        if (std::none_of(site_.grids.begin(), site_.grids.end(), hasTiers))
            job.joiningKind = surplusRowKind;

        BlockSearch found = searchByBlocks(model.problem, job, solver_, budget_);
        plan_.bound = std::max(plan_.bound, found.bound);
        if (found.values.empty())
            return {};
        Solution stitched;
        stitched.values = std::move(found.values);
        return model.read(stitched);
    }

    Plan& plan_;
    const Instance& site_;
    const Goal& goal_;
    Refinements uncut_; ///< A dispatch takes uneven tiers by their tangents.
    Refinements cut_;   ///< A bound needs them cut about the best schedules.
    Solver& solver_;
    const Budget& budget_;
    double best_ = infinity;
    std::optional<RowPrices> prices_; ///< Of the best schedule.
};

} // namespace

void searchBillChoices(Plan& relaxed, const Instance& site, const Goal& goal, const Refinements& refinements,
                       Solver& solver, const Budget& budget) {
    BillSearch(relaxed, site, goal, refinements, solver, budget).run();
}

} // namespace mgs
