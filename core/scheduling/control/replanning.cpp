// Rescheduling after a contingency. The rest of the horizon is planned whole where that is quick. Otherwise this is
// match-up scheduling: windows lead from the state at the contingency back onto the forewarned schedule, which is the
// best that there is with warning. By the principle of optimality, it is also the best from wherever they meet it.

#include "core/scheduling/control/replanning.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/model/sets.h"
#include "core/model/units.h"
#include "core/scheduling/control/buffer_endings.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/long/windows.h"
#include "core/scheduling/thresholds.h"

#include <span>

namespace mgs {

namespace {

/// How long each window has in which to meet the forewarned schedule.
constexpr double rejoiningHours = 48;
/// A window that fails to meet it is followed by another, so none is worth a long search.
constexpr int mostRejoiningNodes = 200;
/// For each kWh or unit of fuel by which a window misses it: far more than either costs to make or to buy.
constexpr double mostRejoiningPrice = 10;
/// Two solves may each be out by the solver's noise.
constexpr double sameEnergyKwh = 2 * thresholds::solverNoise;

/// Whether the rest is a case like any other, which owes nothing to the steps before it but its state.
bool suitsProgramme(const Case& site) {
    const Features features = featuresOf(site);
    return mgs::suitsProgramme(features, sizeOf(site, features)) && !uses(features, Feature::Backup) &&
           !uses(features, Feature::DeferrableLoads) && !uses(features, Feature::ChargingLoads);
}

bool wasOn(const Schedule& schedule, int unit, int step) {
    return statusOfUnit(schedule, unit)[step] > thresholds::statusOn;
}

bool isEachAtLeast(std::span<const double> own, std::span<const double> wanted, double tolerance) {
    return std::equal(own.begin(), own.end(), wanted.begin(),
                      [=](double amount, double least) { return amount >= least - tolerance; });
}

bool isSameEnergy(const Values& ownKwh, const Values& wantedKwh) {
    return std::equal(ownKwh.begin(), ownKwh.end(), wantedKwh.begin(), [](double own, double wanted) {
        return own >= wanted - sameEnergyKwh && own <= wanted + sameEnergyKwh;
    });
}

bool isSameCharging(const std::map<int, double>& givenKwh, const std::map<int, double>& wantedKwh) {
    return std::equal(givenKwh.begin(), givenKwh.end(), wantedKwh.begin(), wantedKwh.end(),
                      [](const auto& given, const auto& wanted) {
                          return given.first == wanted.first && std::abs(given.second - wanted.second) <= sameEnergyKwh;
                      });
}

/// The first boundary between steps, within a day from this one, that no vehicle stays across; or else this one.
int boundaryWithoutVehicles(const Case& site, int boundary) {
    ChargingSessions sessions;
    for (const FlexibleLoad& load : site.flexibleLoads)
        for (ChargingSession& session : sessionsOf(load, site.time))
            sessions.push_back(std::move(session));
    for (int step = boundary; step < boundary + site.time.stepsIn(24); ++step)
        if (std::none_of(sessions.begin(), sessions.end(),
                         [&](const auto& session) { return session.steps.begin < step && step < session.steps.end; }))
            return step;
    return boundary;
}

/// Whether what follows from `wanted` can follow from this state too. More fuel or renewable surplus does no harm.
bool canGoOnAs(const Carry& state, const Carry& wanted) {
    return state.units == wanted.units && isSameEnergy(state.energyKwh, wanted.energyKwh) &&
           isSameEnergy(state.owedKwh, wanted.owedKwh) && isSameEnergy(state.bufferKwh, wanted.bufferKwh) &&
           std::equal(state.givenKwh.begin(), state.givenKwh.end(), wanted.givenKwh.begin(), isSameCharging) &&
           isEachAtLeast(state.tankLevels, wanted.tankLevels, thresholds::roundOff) &&
           isEachAtLeast(state.renewableSurplusKwh, wanted.renewableSurplusKwh, thresholds::solverNoise);
}

/// For a solve within a solve: it reports no progress, and does not test why load is shed.
SolveOptions quietly(const SolveOptions& options) {
    return {.threads = options.threads, .shouldStop = options.shouldStop, .explains = false};
}

class Replanner {
public:
    Replanner(const Result& planned, const Plan& forewarned, Result& result, int step, const SolveOptions& options)
        : planned_(planned), forewarned_(forewarned.schedule), result_(result), site_(result.inputs),
          contingencyStep_(step),
          options_(options), budget_{site_.solver.gap, site_.solver.timeLimitSeconds.value_or(infinity),
                                     options.shouldStop},
          windows_(site_, forewarned, false) {}

    void run(bool plansRestWhole) {
        const int steps = site_.time.steps;
        Carry carry = stateOf(planned_.schedule, contingencyStep_);
        Schedule schedule = contingencyStep_ > 0 ? sliceSchedule(planned_.schedule, {0, contingencyStep_}) : Schedule();
        while (carry.step < steps) {
            const std::optional<Schedule> piece = plansRestWhole ? planUntil(carry, steps) : nextWindow(carry);
            if (!piece)
                return;
            carry = windows_.advance(carry, *piece);
            appendSchedule(schedule, *piece);
            ++result_.windows;
            if (carry.step < steps && canGoOnAs(carry, stateOf(forewarned_, carry.step))) {
                appendSchedule(schedule, sliceSchedule(forewarned_, {carry.step, steps}));
                break;
            }
        }
        missWhatBuffersLack(site_, schedule);
        settleMissedCharging(Instance(site_), schedule);
        result_.schedule = std::move(schedule);
        result_.outcome = Outcome::Feasible;
    }

private:
    /// The state in which a schedule begins this step.
    Carry stateOf(const Schedule& schedule, int step) const {
        const Carry initial = windows_.initial(0);
        return step == 0 ? initial : windows_.advance(initial, sliceSchedule(schedule, {0, step}));
    }

    Instance windowFrom(const Carry& carry, int end) const {
        Instance part = windows_.window(carry, end);
        if (carry.step != contingencyStep_)
            return part;
        // There is no warning, so a unit that was to be off cannot be on in the first step.
        for (int unit = 0; unit < unitCountOf(planned_.schedule); ++unit) {
            const bool isShedBlock = unit < countOf(part.generators) && !isEquipment(part.generators[unit]);
            if (isSwitchedUnit(part, unit) && !isShedBlock && !wasOn(planned_.schedule, unit, contingencyStep_))
                commitmentOfUnit(part, unit).pins.push_back({1, 1, false});
        }
        return part;
    }

    /// One that heads for the forewarned schedule if there is such a one, and otherwise an ordinary one.
    std::optional<Schedule> nextWindow(const Carry& carry) {
        if (std::optional<Schedule> rejoining = rejoin(carry))
            return rejoining;
        const int windowEnd = carry.step + site_.time.stepsIn(site_.solver.windowHours);
        return planUntil(carry, std::min(site_.time.steps, windowEnd));
    }

    /// At most half of any cost of shedding, so that no load is shed to meet the forewarned schedule.
    double rejoiningPrice() const {
        double price = mostRejoiningPrice;
        for (const Load& load : site_.loads)
            if (load.sheddable)
                price = std::min(price, load.shedCostPerKwh / 2);
        for (const FlexibleLoad& load : site_.flexibleLoads)
            if (load.mayMiss())
                price = std::min(price, load.shedCostPerKwh / 2);
        return price;
    }

    /// A window whose second half has the forewarned schedule's units, and whose stores and tanks aim for its levels.
    std::optional<Schedule> rejoin(const Carry& carry) {
        const int soonestEnd = carry.step + std::max(2, site_.time.stepsIn(rejoiningHours));
        Instance part = windowFrom(carry, boundaryWithoutVehicles(site_, soonestEnd));
        const int end = carry.step + part.time.steps;
        if (end == site_.time.steps)
            return std::nullopt;
        for (int unit = 0; unit < unitCountOf(forewarned_); ++unit)
            for (int step = part.time.steps / 2; isSwitchedUnit(part, unit) && step < part.time.steps; ++step)
                commitmentOfUnit(part, unit)
                    .pins.push_back({step + 1, step + 1, wasOn(forewarned_, unit, carry.step + step)});

        // A store or a buffer pays for missing its level on either side, and a tank only for falling short.
        const double price = rejoiningPrice();
        for (const StorageSchedule& store : forewarned_.storage)
            part.energyLeft.push_back({store.energyKwh[end - 1], price, -price});
        const Carry wanted = stateOf(forewarned_, end);
        for (const double kwh : wanted.bufferKwh)
            part.bufferLeft.push_back({kwh, price, -price});
        for (size_t index = 0; index < part.fuels.size(); ++index)
            part.fuelLeft.push_back({wanted.tankLevels[index] * part.fuels[index].tank.value_or(0), price, 0});

        Budget nodeLimited = budget_;
        nodeLimited.mostNodes = mostRejoiningNodes;
        Plan found = Optimiser(part, solver_, nodeLimited).optimise();
        if (!found.valid)
            return std::nullopt;
        return std::move(found.schedule);
    }

    /// Solves a window as a case of its own, which lets the dynamic programme have it.
    Plan solveAsOwnCase(const Instance& part) const {
        Case rest = part;
        rest.time.start = formatTime(part.calendar().local(0), "yyyy-MM-ddTHH:mm");
        Result solved = solve(rest, quietly(options_));
        Plan plan;
        plan.valid = solved.isWhole();
        if (plan.valid)
            plan.schedule = std::move(solved.schedule);
        else
            plan.ending = budget_.isSpent() ? Ending::Stopped : Ending::Infeasible;
        return plan;
    }

    /// The steps from the carry's up to `keptEnd`, planned with a look-ahead. If there are none, the result says why.
    std::optional<Schedule> planUntil(const Carry& carry, int keptEnd) {
        const Instance part = windowFrom(carry, keptEnd + site_.time.stepsIn(site_.solver.lookAheadHours));
        Plan found =
            isLong(part) && suitsProgramme(site_) ? solveAsOwnCase(part) : Optimiser(part, solver_, budget_).optimise();
        if (!found.valid && hasBuffers(part) && !budget_.isSpent())
            found = Optimiser(withSoftBufferEndings(part), solver_, budget_).optimise();
        if (found.valid)
            return sliceSchedule(found.schedule, {0, keptEnd - carry.step});
        explainFailure(result_, part, found, solver_, budget_);
        // A later window may be infeasible only because of what earlier ones chose.
        if (carry.step > contingencyStep_ && result_.outcome == Outcome::Infeasible)
            result_.outcome = Outcome::NotFound;
        return std::nullopt;
    }

    const Result& planned_;
    const Schedule& forewarned_;
    Result& result_;
    const Case& site_;
    const int contingencyStep_;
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
    result.inputs = withCyclesOpened(withSetsApart(std::move(actual)), planned.schedule);
    result.engine = Engine::Windows;
    result.pricedInWindows = true;
    const Case& site = result.inputs;
    const bool plansRestWhole = !isLong(sliceCase(site, {step, site.time.steps})) || suitsProgramme(site);
    Plan forewarned;
    if (plansRestWhole) {
        // There is nothing to rejoin. The schedule only tells the window which peaks are paid for anyway.
        forewarned.schedule = planned.schedule;
    } else {
        Result withWarning = solve(site, quietly(options));
        if (!withWarning.isWhole())
            return withWarning;
        forewarned.schedule = std::move(withWarning.schedule);
    }
    Replanner(planned, forewarned, result, step, options).run(plansRestWhole);
    verify(result);
    result.seconds = planned.seconds + clock.seconds();
    return result;
}

} // namespace mgs
