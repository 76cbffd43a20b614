#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"

#include <utility>

namespace mgs {
namespace {

constexpr int mostSharePasses = 24;
constexpr int mostSplices = 5;

std::string describeViolation(const Violation& violation) {
    const std::string asset = excerpt(violation.issue.asset);
    if (violation.rule == Rule::LineLimit)
        return phrase("the limit of line {} binds", asset);
    if (violation.rule == Rule::RenewableShare)
        return phrase("the required renewable share ties all steps together");
    if (violation.rule == Rule::Fuel)
        return phrase("the tank of {} runs dry", asset);
    if (violation.issue.section == "generators")
        return phrase("the ramp limits of {} bind", asset);
    return violation.rule == Rule::Reserve
               ? phrase("reserve is shared between parts of the network that are not connected")
               : phrase("its schedule did not pass the check");
}

class ProgrammeSearch {
public:
    ProgrammeSearch(const Instance& site, const Budget& budget, const std::function<void(double)>& onProgress)
        : site_(site), budget_(budget), onProgress_(onProgress) {}

    ProgrammePlan run() {
        const bool hasShare = site_.settings.minRenewableShare > 0;
        expectedPasses_ = hasShare ? 12 : 1;
        if (const Trial free = attempt(Values(hasShare ? site_.time.steps : 0)); free.surplusKwh < 0)
            searchSharePrice(free);
        plan_.bound = std::min(plan_.bound, plan_.value);
        plan_.ending = plan_.deadEnd ? Ending::Infeasible : isProven() ? Ending::Solved : Ending::Stopped;
        if (plan_.ending != Ending::Stopped || budget_.isSpent())
            plan_.shortcoming.clear();
        else if (plan_.shortcoming.empty() || (plan_.valid && !burns_))
            plan_.shortcoming = phrase("it could not prove so narrow a gap");
        return std::move(plan_);
    }

private:
    /// The best schedule at some price on the renewable share.
    struct Trial {
        double price = 0;
        double cost = infinity;
        double surplusKwh = 0; ///< Beyond the share that is required.
        Values surplusSoFar{};
    };

    bool isProven() const { return plan_.valid && plan_.gap() <= std::max(budget_.gap, 1e-8); }

    Trial attempt(const Values& sharePrices) {
        const auto proceed = [&](double fraction) {
            onProgress_(std::min(0.99, (passes_ + fraction) / expectedPasses_));
            return !budget_.isSpent();
        };
        const ProgrammeJob job{sharePrices.empty() ? budget_.gap : budget_.gap / 2, proceed};
        Decoupling decoupling{.stores = Decoupling::Stores::MergedWithWaste, .sharePrices = sharePrices};
        Plant plant = plantOf(site_, budget_.gap, decoupling);
        ProgrammeAnswer answer = solvePlant(plant, job);
        plan_.deadEnd = answer.deadEnd;
        if (minOf(sharePrices) == maxOf(sharePrices))
            plan_.bound = std::max(plan_.bound, answer.bound);
        Schedule schedule;
        std::vector<Violation> violations;
        const auto judge = [&] {
            schedule = answer.moves.empty() ? Schedule() : scheduleOf(site_, plant, answer.moves);
            violations = answer.moves.empty() ? std::vector<Violation>() : checkSchedule(site_, schedule);
        };
        judge();
        // A schedule in which alike stores waste energy between them does not balance without that waste.
        if (workingStores(site_).size() > 1 &&
            std::any_of(violations.begin(), violations.end(),
                        [](const Violation& each) { return each.rule == Rule::Balance; })) {
            burns_ = true;
            decoupling.stores = Decoupling::Stores::Merged;
            answer = solvePlant(plant = plantOf(site_, budget_.gap, decoupling), job);
            judge();
        }
        ++passes_;
        if (burns_)
            plan_.shortcoming = phrase("its stores gain from charging each other");
        return schedule.steps > 0 ? keep(std::move(schedule), violations, sharePrices) : Trial();
    }

    Trial keep(Schedule schedule, const std::vector<Violation>& violations, const Values& sharePrices) {
        Trial trial{maxOf(sharePrices), priceSchedule(site_, schedule).netCost()};
        for (int step = 0; step < countOf(sharePrices); ++step)
            trial.surplusSoFar.push_back(trial.surplusKwh += renewableSurplusKwh(site_, schedule, step)[0]);
        const auto broken = std::find_if(violations.begin(), violations.end(),
                                         [](const Violation& each) { return each.issue.severity == Severity::Error; });
        const bool valid = broken == violations.end();
        if (!valid && !burns_ && (plan_.shortcoming.empty() || broken->rule != Rule::RenewableShare))
            plan_.shortcoming = describeViolation(*broken);
        if (valid ? trial.cost < plan_.value : !plan_.valid && (plan_.schedule.steps == 0 || trial.surplusKwh >= 0)) {
            plan_.schedule = std::move(schedule);
            plan_.valid = valid;
            plan_.pricedInWindows = trial.price > 0;
            plan_.value = valid ? trial.cost : infinity;
        }
        return trial;
    }

    /// Cost − price × surplus bounds the case at any price, and best at the one where the surplus crosses zero. There,
    /// the schedules on either side are nearly as good as each other, so one is followed up to a step and the other
    /// after.
    void searchSharePrice(Trial low) {
        const int steps = site_.time.steps;
        const auto goesOn = [&] { return passes_ < mostSharePasses && !isProven() && !budget_.isSpent(); };
        Trial high = low;
        for (double price = std::max(1e-3, std::abs(low.cost) / steps / site_.time.stepHours() /
                                               std::max(1.0, demandKw(site_, 0))) /
                            2;
             high.surplusKwh < 0 && goesOn(); price *= 5)
            low = std::exchange(high, attempt(Values(steps, price)));
        while (std::isfinite(high.cost) && high.surplusKwh >= 0 && goesOn()) {
            const double price = std::max(0.0, (high.cost - low.cost) / (high.surplusKwh - low.surplusKwh));
            const double highestBound = low.cost - price * low.surplusKwh;
            if (highestBound - plan_.bound <= 0.4 * budget_.gap * std::abs(highestBound) || price <= low.price ||
                price >= high.price)
                break;
            Trial middle = attempt(Values(steps, price));
            (middle.surplusKwh < 0 ? low : high) = std::move(middle);
        }
        double missingKwh = -low.surplusKwh;
        for (int round = 0; round < mostSplices && std::isfinite(high.cost) && high.surplusKwh >= 0 && goesOn();
             ++round) {
            int until = 0;
            while (until < steps && high.surplusSoFar[until] - low.surplusSoFar[until] < missingKwh)
                ++until;
            Values prices(steps, low.price);
            std::fill_n(prices.begin(), std::min(steps, until + 1), high.price);
            const double surplusKwh = attempt(prices).surplusKwh;
            missingKwh -= surplusKwh * (surplusKwh < 0 ? 1.5 : 0.9);
        }
    }

    const Instance& site_;
    const Budget& budget_;
    const std::function<void(double)>& onProgress_;
    ProgrammePlan plan_;
    int passes_ = 0;
    int expectedPasses_ = 1;
    bool burns_ = false;
};

} // namespace

ProgrammePlan planByProgramme(const Instance& site, const Budget& budget,
                              const std::function<void(double)>& onProgress) {
    return ProgrammeSearch(site, budget, onProgress).run();
}

Plan commitByProgramme(const Case& site, const Decoupling& decoupling, const Budget& budget, bool boundOnly) {
    const Plant plant = plantOf(site, budget.gap, decoupling);
    const ProgrammeAnswer answer =
        solvePlant(plant, {std::max(budget.gap / 4, 2e-4), [&](double) { return !budget.isSpent(); },
                           boundOnly ? ProgrammeJob::Want::Bound : ProgrammeJob::Want::Commitment});
    Plan plan;
    plan.bound = answer.bound;
    if (!answer.moves.empty())
        plan.schedule = commitmentOf(site, plant, answer.moves);
    return plan;
}

} // namespace mgs
