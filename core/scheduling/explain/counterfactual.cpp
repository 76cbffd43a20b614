#include "core/scheduling/explain/counterfactual.h"

#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/units.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/long/windows.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// A horizon of up to this many steps is solved again whole. A longer one is solved for some hours on either side.
constexpr int mostWholeSteps = 48;
constexpr double hoursEitherSide = 12;
constexpr int leastStepsEitherSide = 6;
constexpr int mostStepsEitherSide = 24;
/// With more units than this, those that run in the step keep their statuses.
constexpr int mostFreeUnits = 4;
/// For a unit of the fuel that later steps need. It is far above any cost of shedding, so that fuel is left alone.
constexpr double reservedFuelPrice = 1e7;

/// A small saving must show, so the gap is narrow. Many limits may be tested, so each search is short.
constexpr double counterfactualGap = 1e-5;
constexpr double mostCounterfactualSeconds = 2;
constexpr int mostCounterfactualNodes = 100;

/// A schedule is improvable if solving it again sheds less than this share of what it did.
constexpr double improvedShareOfShedding = 0.99;
/// A lifted limit relieves a step if that sheds less than this share of what it did.
constexpr double relievedShareOfShedding = 0.998;
/// An AC model's losses differ between solves, and what it sheds differs by up to this share.
constexpr double acSheddingNoise = 2e-3;

Span spanAround(const Time& time, int step) {
    if (time.steps <= mostWholeSteps)
        return {0, time.steps};
    const int reach = std::clamp(time.stepsIn(hoursEitherSide), leastStepsEitherSide, mostStepsEitherSide);
    return {std::max(0, step - reach), std::min(time.steps, step + reach + 1)};
}

/// The case over a span, or on to the end of its day if loads shift, from the state that the result has at its start.
Instance windowOfResult(const Result& result, Span span) {
    Plan actual;
    actual.schedule = result.schedule;
    const Windows windows(result.inputs, actual, false);
    Carry state = windows.initial(0);
    if (span.begin > 0)
        state = windows.advance(state, sliceSchedule(result.schedule, {0, span.begin}));
    return windows.window(state, span.end);
}

/// A part that ends before step `end` must leave the energy and the fuel that the result's later steps rely on.
void reserveForLaterSteps(Instance& part, const Result& result, int end) {
    for (size_t index = 0; index < part.storage.size(); ++index) {
        Storage& store = part.storage[index];
        const double leftKwh = result.schedule.storage[index].energyKwh[end - 1];
        if (store.capacityKwh > 0)
            store.finalSoc = std::max(0.0, leftKwh - thresholds::solverNoise) / store.capacityKwh;
    }
    for (int fuel = 0; fuel < countOf(result.inputs.fuels); ++fuel) {
        // Later steps need what is left, as far as the tank then runs dry.
        const Values levels = tankLevels(result.inputs, fuel, result.schedule);
        const double lowestLater = *std::min_element(levels.begin() + end - 1, levels.end());
        part.fuelLeft.push_back({levels[end - 1] - lowestLater, reservedFuelPrice, 0});
    }
}

/// Likewise it must leave each buffer as full, and give the vehicles that stay on what the result gave them.
void reserveForLaterLoads(Instance& part, const Result& result, Span span) {
    const double hours = part.time.stepHours();
    for (size_t index = 0; index < part.flexibleLoads.size(); ++index) {
        const FlexibleSchedule& plan = result.schedule.flexibleLoads[index];
        if (!plan.levelKwh.empty())
            part.buffers[index].finalKwh = std::max(0.0, plan.levelKwh[span.end - 1] - thresholds::solverNoise);
        ChargingSessions& sessions = part.sessions[index];
        const Values drawnKw(plan.servedKw.begin() + span.begin, plan.servedKw.begin() + span.end);
        const std::vector<Values> sharesKw = shareOutCharging(sessions, drawnKw, hours);
        for (size_t session = 0; session < sessions.size(); ++session)
            if (std::exchange(sessions[session].laterKwh, 0) > 0)
                sessions[session].kwh = sumOf(sharesKw[session]) * hours;
    }
}

/// Pins the statuses that are not in question. The span is the part's, in the result's steps.
void holdStatuses(Instance& part, const Result& result, Span span, int step) {
    // The last quarter of the steps after this one keep their statuses, which later ones may depend on.
    const bool hasLaterSteps = span.end < result.inputs.time.steps;
    const int tailBegin = hasLaterSteps ? (step + 3 * span.end) / 4 + 1 : span.end;
    for (int unit = 0; unit < unitCountOf(result.schedule); ++unit) {
        if (!isSwitchedUnit(part, unit))
            continue;
        Commitment& commitment = commitmentOfUnit(part, unit);
        const auto isOn = [&](int at) { return statusOfUnit(result.schedule, unit)[at] > thresholds::statusOn; };
        const bool isHeldThroughout = switchedUnitCount(part) > mostFreeUnits && isOn(step) && !commitment.maxUpHours;
        const int heldBegin = isHeldThroughout ? span.begin : tailBegin;
        for (int at = heldBegin; at < span.end; ++at) {
            const int pinnedStep = at - span.begin + 1;
            commitment.pins.push_back({pinnedStep, pinnedStep, isOn(at)});
        }
    }
}

/// The hours around a step as a problem of their own, whose schedules fit between the result's other hours.
Instance partOf(const Result& result, Span span, int step) {
    Instance part = windowOfResult(result, span);
    const Span covered{span.begin, span.begin + part.time.steps};
    const bool hasLaterSteps = covered.end < result.inputs.time.steps;
    if (hasLaterSteps) {
        reserveForLaterSteps(part, result, covered.end);
        reserveForLaterLoads(part, result, covered);
    }
    // The whole horizon sets its own peaks, so the result's are not paid for anyway.
    if (covered.begin == 0 && !hasLaterSteps)
        part.paidPeaksKw = Instance(result.inputs).paidPeaksKw;
    holdStatuses(part, result, covered, step);
    return part;
}

double unmetKwhOf(const Accounts& accounts, Carrier form) {
    return isElectric(form) ? accounts.unservedKwh : accounts.of(form).unservedKwh;
}

/// Whether a deferrable load misses energy in this step. Its buffer lets it miss the same in any step nearby.
bool missesFromBuffer(const Case& site, const Schedule& schedule, int step, Carrier form) {
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index)
        if (const FlexibleLoad& load = site.flexibleLoads[index];
            load.type == Flexibility::Deferrable && energyFormOf(site, load.bus) == form &&
            schedule.flexibleLoads[index].unservedKw[step] > thresholds::noticeableKw)
            return true;
    return false;
}

} // namespace

/// The hours are first solved with nothing lifted, so that no limit is blamed for what a closer search would save.
Counterfactual::Counterfactual(const Result& result, int step, Carrier form, const std::function<bool()>& shouldStop)
    : form_(form), span_(spanAround(result.inputs.time, step)), step_(step - span_.begin),
      part_(partOf(result, span_, step)),
      actual_(sliceSchedule(result.schedule, {span_.begin, span_.begin + part_.time.steps})), shouldStop_(shouldStop) {
    const Accounts actual = priceSchedule(part_, actual_);
    unservedKwh_ = unmetKwhOf(actual, form);
    const Plan again = solve(part_);
    if (!again.valid)
        return;
    const Accounts found = priceSchedule(part_, again.schedule);
    const bool shedsLess = unmetKwhOf(found, form) < improvedShareOfShedding * unservedKwh_ - thresholds::noticeableKwh;
    const bool isCheaper = found.netCost() < actual.netCost() - thresholds::solverNoise;
    isImprovable_ = shedsLess && (isRanked(part_) || isCheaper);
    unservedKwh_ = std::min(unservedKwh_, unmetKwhOf(found, form));
}

Plan Counterfactual::solve(const Instance& part) {
    const Budget budget{.gap = counterfactualGap,
                        .seconds = mostCounterfactualSeconds,
                        .shouldStop = shouldStop_,
                        .mostNodes = mostCounterfactualNodes};
    if (budget.isCancelled())
        return {};
    return Optimiser(part, solver_, budget, UnitForm::Transitions).optimise(&actual_);
}

bool Counterfactual::shedsLessWithout(const std::vector<Limit>& limits) {
    Instance lifted = part_;
    for (const Limit& limit : limits)
        lift(lifted, limit, step_);
    if (!lifted.reserve.asksForBackup())
        lifted.backupKwh.clear();
    const Plan plan = solve(lifted);
    if (!plan.valid)
        return false;

    // Shedding that only moves to another step is no relief.
    const bool relievesStep =
        missesFromBuffer(part_, actual_, step_, form_) ||
        shedKw(lifted, plan.schedule, step_, form_) < relievedShareOfShedding * shedKw(part_, actual_, step_, form_);
    const double noiseKwh = part_.settings.network == NetworkModel::Ac ? acSheddingNoise * unservedKwh_ : 0;
    const double toBeatKwh = unservedKwh_ - thresholds::noticeableKwh / 2 - noiseKwh;
    return relievesStep && unmetKwhOf(priceSchedule(lifted, plan.schedule), form_) < toBeatKwh;
}

} // namespace mgs
