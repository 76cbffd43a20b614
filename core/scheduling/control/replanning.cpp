#include "core/scheduling/control/replanning.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/windows.h"

namespace mgs {

namespace {

/// How long each window has in which to meet the forewarned schedule.
constexpr double rejoiningHours = 48;

/// Whether the rest is a case like any other, which owes nothing to the steps before it but its state.
bool suitsProgramme(const Case& site) {
    const Features features = featuresOf(site);
    return mgs::suitsProgramme(features, sizeOf(site, features)) && !uses(features, Feature::Backup);
}

/// Whether what follows from `wanted` can follow from this state too.
bool canGoOnAs(const Carry& state, const Carry& wanted) {
    const auto all = [](const auto& own, const auto& other, double below, double above) {
        return std::equal(own.begin(), own.end(), other.begin(),
                          [=](double left, double right) { return left >= right - below && left <= right + above; });
    };
    return state.units == wanted.units && all(state.energyKwh, wanted.energyKwh, 2e-6, 2e-6) &&
           all(state.owedKwh, wanted.owedKwh, 2e-6, 2e-6) && all(state.tankLevels, wanted.tankLevels, 1e-9, infinity) &&
           all(state.renewableSurplusKwh, wanted.renewableSurplusKwh, 1e-6, infinity);
}

/// Plans the rest whole where that is quick. Otherwise windows lead back onto `guide`, the best schedule that there is
/// with warning, which is also the best from wherever they meet it.
class Replanner {
public:
    Replanner(const Result& planned, const Plan& guide, Result& result, int step, const SolveOptions& options)
        : planned_(planned), guide_(guide.schedule), result_(result), site_(result.inputs), first_(step),
          options_(options), budget_{site_.solver.gap, site_.solver.timeLimitSeconds.value_or(infinity),
                                     options.shouldStop},
          windows_(site_, guide, false) {}

    void run(bool isWhole) {
        const int steps = site_.time.steps;
        Carry carry = stateOf(planned_.schedule, first_);
        Schedule schedule = first_ > 0 ? sliceSchedule(planned_.schedule, {0, first_}) : Schedule();
        while (carry.step < steps) {
            std::optional<Schedule> piece = isWhole ? std::nullopt : rejoin(carry);
            if (!piece)
                piece =
                    plan(carry,
                         isWhole ? steps : std::min(steps, carry.step + site_.time.stepsIn(site_.solver.windowHours)));
            if (!piece)
                return;
            carry = windows_.advance(carry, *piece);
            appendSchedule(schedule, *piece);
            ++result_.windows;
            if (carry.step < steps && canGoOnAs(carry, stateOf(guide_, carry.step))) {
                appendSchedule(schedule, sliceSchedule(guide_, {carry.step, steps}));
                break;
            }
        }
        result_.schedule = std::move(schedule);
        result_.outcome = Outcome::Feasible;
    }

private:
    Carry stateOf(const Schedule& schedule, int step) const {
        return step == 0 ? windows_.initial(0)
                         : windows_.advance(windows_.initial(0), sliceSchedule(schedule, {0, step}));
    }

    Instance windowFrom(const Carry& carry, int end) const {
        Instance part = windows_.window(carry, end);
        for (size_t index = 0; index < part.generators.size() && carry.step == first_; ++index)
            if (!planned_.schedule.generators[index].isOn(first_) && isEquipment(part.generators[index]))
                part.generators[index].commitment.pins.push_back({1, 1, false});
        return part;
    }

    /// Its second half has the guide's units. Stores and tanks aim for the guide's, but no load is shed for that.
    std::optional<Schedule> rejoin(const Carry& carry) {
        Instance part = windowFrom(carry, carry.step + std::max(2, site_.time.stepsIn(rejoiningHours)));
        const int end = carry.step + part.time.steps;
        if (end == site_.time.steps)
            return std::nullopt;
        for (size_t index = 0; index < part.generators.size(); ++index)
            for (int step = part.time.steps / 2; step < part.time.steps; ++step)
                part.generators[index].commitment.pins.push_back(
                    {step + 1, step + 1, guide_.generators[index].isOn(carry.step + step)});
        double price = 10;
        for (const Load& load : site_.loads)
            price = std::min(price, load.sheddable ? load.shedCostPerKwh / 2 : infinity);
        for (const StorageSchedule& store : guide_.storage)
            part.energyLeft.push_back({store.energyKwh[end - 1], price, -price});
        const Carry wanted = stateOf(guide_, end);
        for (size_t index = 0; index < part.fuels.size(); ++index)
            part.fuelLeft.push_back({wanted.tankLevels[index] * part.fuels[index].tank.value_or(0), price, 0});
        Budget brief = budget_;
        brief.mostNodes = 200;
        Plan found = Optimiser(part, solver_, brief).optimise();
        return found.valid ? std::optional(std::move(found.schedule)) : std::nullopt;
    }

    std::optional<Schedule> plan(const Carry& carry, int kept) {
        const Instance part = windowFrom(carry, kept + site_.time.stepsIn(site_.solver.lookAheadHours));
        Plan found;
        if (isLong(part) && suitsProgramme(site_)) {
            Case rest = part;
            rest.time.start = formatTime(part.calendar().local(0), "yyyy-MM-ddTHH:mm");
            if (Result solved = solve(rest, {options_.threads, options_.shouldStop, {}, false}); solved.isWhole())
                return sliceSchedule(solved.schedule, {0, kept - carry.step});
            found.ending = budget_.isSpent() ? Ending::Stopped : Ending::Infeasible;
        } else {
            found = Optimiser(part, solver_, budget_).optimise();
        }
        if (found.valid)
            return sliceSchedule(found.schedule, {0, kept - carry.step});
        explainFailure(result_, part, found, solver_, budget_);
        if (carry.step > first_ && result_.outcome == Outcome::Infeasible)
            result_.outcome = Outcome::NotFound;
        return std::nullopt;
    }

    const Result& planned_;
    const Schedule& guide_;
    Result& result_;
    const Case& site_;
    const int first_;
    const SolveOptions& options_;
    const Budget budget_;
    const Windows windows_;
    ProcessSolver solver_;
};

} // namespace

Result replanFrom(const Result& planned, Case actual, int step, const SolveOptions& options) {
    const Stopwatch clock;
    Result result;
    bindProfiles(actual);
    result.inputs = std::move(actual);
    result.engine = Engine::Windows;
    result.pricedInWindows = true;
    const Case& site = result.inputs;
    const bool isWhole = !isLong(sliceCase(site, {step, site.time.steps})) || suitsProgramme(site);
    Plan guide;
    guide.schedule = planned.schedule;
    if (!isWhole) {
        Result forewarned = solve(site, {options.threads, options.shouldStop, {}, false});
        if (!forewarned.isWhole())
            return forewarned;
        guide.schedule = std::move(forewarned.schedule);
    }
    Replanner(planned, guide, result, step, options).run(isWhole);
    verify(result);
    result.seconds = planned.seconds + clock.seconds();
    return result;
}

} // namespace mgs
