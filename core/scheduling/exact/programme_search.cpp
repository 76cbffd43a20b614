// The dynamic programme as a method for a whole case.
//
// The programme has no state for a required renewable share, so that rule is met by Lagrangian relaxation. With S the
// renewable energy beyond what is required, the rule S ≥ 0 is dropped and each kWh of S earns a price λ instead:
//
//     L(λ) = the least, over all schedules, of cost − λ × S
//
// At any λ ≥ 0, L(λ) is a lower bound on the optimum. L is concave, and is highest where S changes sign.

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/programme/schedule_of.h"
#include "core/programme/stages.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/long/windows.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

constexpr int mostSharePasses = 24;
constexpr int mostSplices = 5;
/// For the progress that is reported, which stays short of the end however many passes there turn out to be.
constexpr int usualSharePasses = 12;
constexpr double mostReportedFraction = 0.99;

/// A pass and the accounts add up the same costs in different orders, so they agree no more closely than this.
constexpr double leastGapAgainstAccounts = 1e-8;

/// A relaxation that stops near its optimum leaves a full line this near its limit.
constexpr double fullLineShare = 0.999;

/// Where energy costs next to nothing, the search for a price starts as if it cost this.
constexpr double leastTypicalCostPerKwh = 1e-3;
constexpr double sharePriceGrowth = 5;
/// The price is good enough once no other could raise the bound by more than this share of the gap.
constexpr double priceShareOfGap = 0.4;
/// A splice that misses the share is moved by more than it missed, and one that passes it by less than it had to spare.
/// Both err towards a valid schedule.
constexpr double spliceMoveWhenShort = 1.5;
constexpr double spliceMoveWhenOver = 0.9;

/// In words that follow "it was not enough:".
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
    if (violation.rule == Rule::Reserve)
        return phrase("reserve is shared between parts of the network that are not connected");
    return phrase("its schedule did not pass the check");
}

class ProgrammeSearch {
public:
    ProgrammeSearch(const Instance& site, const Budget& budget, const std::function<void(double)>& onProgress)
        : site_(site), budget_(budget), onProgress_(onProgress), hasShare_(site.settings.minRenewableShare > 0) {}

    ProgrammePlan run() {
        if (scoutFindsTankDry()) {
            conclude();
            return std::move(plan_);
        }
        const Trial unpriced = hasShare_ ? tryPrice(0) : tryPrices({});
        if (!unpriced.meetsShare())
            searchSharePrice(unpriced);
        conclude();
        return std::move(plan_);
    }

private:
    /// One run of the programme, and what the checker makes of its schedule. That has no steps if there is none.
    struct Pass {
        double bound;
        std::optional<int> deadEnd;
        Schedule schedule{};
        std::vector<Violation> violations{};

        bool breaks(Rule rule) const {
            return std::any_of(violations.begin(), violations.end(),
                               [&](const Violation& violation) { return violation.rule == rule; });
        }
        const Violation* firstError() const {
            for (const Violation& violation : violations)
                if (violation.issue.severity == Severity::Error)
                    return &violation;
            return nullptr;
        }
    };

    /// The figures of the best schedule at some price on the renewable share.
    struct Trial {
        double pricePerKwh = 0;
        double cost = infinity;   ///< Without that price. Infinite if there was no schedule.
        double surplusKwh = 0;    ///< S: beyond the share that is required.
        Values surplusSoFarKwh{}; ///< At the end of each step.

        bool meetsShare() const { return surplusKwh >= 0; }
    };

    /// The best price lies between those of two trials, once the high one meets the share.
    struct Bracket {
        Trial low, high;

        bool isClosed() const { return std::isfinite(high.cost) && high.meetsShare(); }
    };

    bool isProven() const { return plan_.valid && plan_.gap() <= std::max(budget_.gap, leastGapAgainstAccounts); }
    bool shouldGoOn() const { return passes_ < mostSharePasses && !isProven() && !budget_.isSpent(); }

    /// Where a pass is slow, a rough one goes first, to find which of the rules that are left out will bind.
    bool scoutFindsTankDry() {
        const bool mayBind = hasTankInUse(site_) || contains(linesThatMayBind(site_), true);
        if (!mayBind || hasFewStates(plantOf(site_, budget_.gap), budget_.gap))
            return false;
        const Plan rough = relaxByProgramme(site_, {.stores = Decoupling::Stores::MergedWithWaste}, budget_);
        if (rough.schedule.steps == 0)
            return false;
        plan_.bound = rough.bound;
        limitOverloadedLines(rough.schedule);
        for (const Violation& violation : checkSchedule(site_, rough.schedule))
            if (violation.rule == Rule::Fuel) {
                plan_.runsTankDry = true;
                plan_.shortcoming = describeViolation(violation);
            }
        return plan_.runsTankDry;
    }

    void conclude() {
        plan_.bound = std::min(plan_.bound, plan_.value);
        if (plan_.deadEnd)
            plan_.ending = Ending::Infeasible;
        else
            plan_.ending = isProven() ? Ending::Solved : Ending::Stopped;

        if (plan_.ending != Ending::Stopped || budget_.isSpent())
            plan_.shortcoming.clear();
        else if (plan_.shortcoming.empty() || (plan_.valid && !storesWasteEnergy_))
            plan_.shortcoming = phrase("it could not prove so narrow a gap");
    }

    Pass runPass(Decoupling::Stores stores, const Values& sharePrices) const {
        const auto proceed = [&](double fraction) {
            const int expectedPasses = hasShare_ ? usualSharePasses : 1;
            onProgress_(std::min(mostReportedFraction, (passes_ + fraction) / expectedPasses));
            return !budget_.isSpent();
        };
        // With a share, half of the gap is left for the search for its price.
        const ProgrammeJob job{hasShare_ ? budget_.gap / 2 : budget_.gap, proceed};
        const Plant plant = plantOf(site_, budget_.gap,
                                    {.stores = stores, .sharePrices = sharePrices, .limitedLines = plan_.limitedLines});
        const ProgrammeAnswer answer = solvePlant(plant, job);
        Pass pass{answer.bound, answer.deadEnd};
        if (!answer.moves.empty()) {
            pass.schedule = scheduleOf(site_, plant, answer.moves);
            pass.violations = checkSchedule(site_, pass.schedule);
        }
        return pass;
    }

    /// At one price on the share, such a pass gives a bound.
    Pass runRelaxedPass(const Values& sharePrices) {
        Pass pass = runPass(Decoupling::Stores::MergedWithWaste, sharePrices);
        plan_.deadEnd = pass.deadEnd;
        if (minOf(sharePrices) == maxOf(sharePrices))
            plan_.bound = std::max(plan_.bound, pass.bound);
        return pass;
    }

    /// Most lines never bind, so a limit is kept only once a pass has broken it. False if there is no new one to keep.
    bool limitOverloadedLines(const Schedule& schedule) {
        const size_t limitedBefore = plan_.limitedLines.size();
        plan_.limitedLines.merge(linesAtTheirLimits(site_, schedule));
        return plan_.limitedLines.size() > limitedBefore;
    }

    Trial tryPrice(double pricePerKwh) { return tryPrices(Values(site_.time.steps, pricePerKwh)); }

    /// Takes a price for each step, or none if there is no share. Improves the plan's bound and incumbent if it can.
    Trial tryPrices(const Values& sharePrices) {
        Pass pass = runRelaxedPass(sharePrices);
        while (pass.breaks(Rule::LineLimit) && limitOverloadedLines(pass.schedule))
            pass = runRelaxedPass(sharePrices);
        plan_.runsTankDry = pass.breaks(Rule::Fuel);

        // A schedule in which alike stores waste energy between them does not balance without that waste.
        if (workingStores(site_).size() > 1 && pass.breaks(Rule::Balance)) {
            storesWasteEnergy_ = true;
            pass = runPass(Decoupling::Stores::Merged, sharePrices);
        }
        ++passes_;
        noteShortcoming(pass.firstError());
        if (pass.schedule.steps == 0)
            return {};
        Trial trial = measure(pass.schedule, sharePrices);
        keepIfBetter(std::move(pass), trial);
        return trial;
    }

    /// A missed share is to be expected during the search, so it does not displace another reason.
    void noteShortcoming(const Violation* error) {
        if (storesWasteEnergy_)
            plan_.shortcoming = phrase("its stores gain from charging each other");
        else if (error != nullptr && (plan_.shortcoming.empty() || error->rule != Rule::RenewableShare))
            plan_.shortcoming = describeViolation(*error);
    }

    Trial measure(const Schedule& schedule, const Values& sharePrices) const {
        Trial trial{.pricePerKwh = maxOf(sharePrices), .cost = priceSchedule(site_, schedule).netCost()};
        if (sharePrices.empty())
            return trial;
        for (const std::array<double, 2>& surplusKwh : renewableSurplusKwh(site_, schedule)) {
            trial.surplusKwh += surplusKwh[0];
            trial.surplusSoFarKwh.push_back(trial.surplusKwh);
        }
        return trial;
    }

    /// Until there is a valid schedule, an invalid one is kept for other methods to start from: by preference, one that
    /// meets the share.
    void keepIfBetter(Pass pass, const Trial& trial) {
        const bool valid = pass.firstError() == nullptr;
        const bool isBetterStart = !plan_.valid && (plan_.schedule.steps == 0 || trial.meetsShare());
        const bool isBetter = valid ? trial.cost < plan_.value : isBetterStart;
        if (!isBetter)
            return;
        plan_.schedule = std::move(pass.schedule);
        plan_.valid = valid;
        plan_.pricedInWindows = trial.pricePerKwh > 0 || (!plan_.limitedLines.empty() && isPlainAc(site_));
        plan_.value = valid ? trial.cost : infinity;
    }

    void searchSharePrice(const Trial& unpriced) {
        Bracket bracket = bracketPrice(unpriced);
        narrow(bracket);
        splice(bracket);
    }

    /// Raises the price geometrically, from half the mean cost of a kWh, until the share is met.
    Bracket bracketPrice(const Trial& unpriced) {
        const double costPerHour = std::abs(unpriced.cost) / site_.time.steps / site_.time.stepHours();
        const double typicalCostPerKwh = costPerHour / std::max(1.0, electricDemandKw(site_, 0));
        double pricePerKwh = std::max(leastTypicalCostPerKwh, typicalCostPerKwh) / 2;
        Bracket bracket{unpriced, unpriced};
        while (!bracket.high.meetsShare() && shouldGoOn()) {
            bracket.low = std::move(bracket.high);
            bracket.high = tryPrice(pricePerKwh);
            pricePerKwh *= sharePriceGrowth;
        }
        return bracket;
    }

    /// Kelley's cutting-plane method. Each trial gives a line, cost − λ × S, that lies on or above L. So L is nowhere
    /// higher than where the lines of the bracket's two ends cross, and that price is tried next.
    void narrow(Bracket& bracket) {
        Trial& low = bracket.low;
        Trial& high = bracket.high;
        while (bracket.isClosed() && shouldGoOn()) {
            const double pricePerKwh = std::max(0.0, (high.cost - low.cost) / (high.surplusKwh - low.surplusKwh));
            const double highestBound = low.cost - pricePerKwh * low.surplusKwh;
            const bool hasLittleToGain =
                highestBound - plan_.bound <= priceShareOfGap * budget_.gap * std::abs(highestBound);
            if (hasLittleToGain || pricePerKwh <= low.pricePerKwh || pricePerKwh >= high.pricePerKwh)
                return;
            Trial middle = tryPrice(pricePerKwh);
            if (middle.meetsShare())
                high = std::move(middle);
            else
                low = std::move(middle);
        }
    }

    /// Primal recovery. S jumps at the best price, so no one price may meet the share closely. But the schedules on
    /// either side are nearly as good as each other. So the high price is paid until it has made up what the low one
    /// lacks, and the low price from there on.
    void splice(const Bracket& bracket) {
        if (!bracket.isClosed())
            return;
        const Trial& low = bracket.low;
        const Trial& high = bracket.high;
        double missingKwh = -low.surplusKwh;
        for (int round = 0; round < mostSplices && shouldGoOn(); ++round) {
            Values prices(site_.time.steps, low.pricePerKwh);
            for (int step = 0; step < site_.time.steps; ++step) {
                prices[step] = high.pricePerKwh;
                if (high.surplusSoFarKwh[step] - low.surplusSoFarKwh[step] >= missingKwh)
                    break;
            }
            const Trial spliced = tryPrices(prices);
            missingKwh -= spliced.surplusKwh * (spliced.meetsShare() ? spliceMoveWhenOver : spliceMoveWhenShort);
        }
    }

    const Instance& site_;
    const Budget& budget_;
    const std::function<void(double)>& onProgress_;
    const bool hasShare_;
    ProgrammePlan plan_;
    int passes_ = 0;
    bool storesWasteEnergy_ = false;
};

} // namespace

std::set<int> linesAtTheirLimits(const Case& site, const Schedule& schedule) {
    std::set<int> lines;
    if (site.settings.network != NetworkModel::Dc || !site.settings.enforceNetworkLimits)
        return lines;
    for (int index = 0; index < countOf(schedule.lines); ++index) {
        const Values& kw = schedule.lines[index].kw;
        if (std::max(maxOf(kw), -minOf(kw)) > fullLineShare * site.lines[index].limitKva.value_or(infinity))
            lines.insert(index);
    }
    return lines;
}

ProgrammePlan planByProgramme(const Instance& site, const Budget& budget,
                              const std::function<void(double)>& onProgress) {
    return ProgrammeSearch(site, budget, onProgress).run();
}

} // namespace mgs
