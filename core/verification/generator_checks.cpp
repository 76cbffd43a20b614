#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/verification/inspection.h"

namespace mgs {
namespace {

constexpr double moment = 1e-7;

/// The unit as it was just before a step.
struct CheckedState {
    bool on;
    OptionalNumber kw;
    double hours;  ///< In that state.
    bool owesTime; ///< False until the first change, when the case does not say how long it has lasted.
};

void checkChange(Inspection& check, const Generator& unit, int step, const CheckedState& before, bool on, double kw,
                 bool usable) {
    const double rampUpKw = unit.commitment.rampUpKwPerHour.value_or(infinity) * check.hours;
    const double rampDownKw = unit.commitment.rampDownKwPerHour.value_or(infinity) * check.hours;
    if (before.on && on && before.kw) {
        check.expectWithin(Rule::RampUp, step, "the rise in kW", kw - *before.kw, -infinity, rampUpKw + tolerance(kw));
        check.expectWithin(Rule::RampDown, step, "the fall in kW", *before.kw - kw, -infinity,
                           rampDownKw + tolerance(kw));
    } else if (!before.on && on) {
        check.expectWithin(Rule::StartLimit, step, "output in kW on starting", kw, -infinity,
                           unit.commitment.startLimitKw.value_or(std::max(unit.minKw, rampUpKw)));
        if (before.owesTime && before.hours < unit.commitment.minDownHours - moment)
            check.fail(Rule::MinDown, step,
                       phrase("it starts after {} h off, but needs {} h", formatNumber(before.hours),
                              formatNumber(unit.commitment.minDownHours)));
    } else if (before.on && !on && usable) {
        check.expectWithin(Rule::StopLimit, step, "output in kW before stopping", before.kw.value_or(0), -infinity,
                           unit.commitment.stopLimitKw.value_or(std::max(unit.minKw, rampDownKw)));
        if (before.owesTime && before.hours < unit.commitment.minUpHours - moment)
            check.fail(Rule::MinUp, step,
                       phrase("it stops after {} h on, but needs {} h", formatNumber(before.hours),
                              formatNumber(unit.commitment.minUpHours)));
    }
}

} // namespace

void checkUnit(Inspection& check, const Generator& unit, const GeneratorSchedule& plan) {
    CheckedState state{unit.commitment.initialOn, unit.commitment.initialKw, unit.commitment.initialHours.value_or(0),
                       unit.commitment.initialHours.has_value()};
    for (int step = 0; step < check.steps; ++step) {
        const bool on = plan.isOn(step);
        const double mostKw = unit.availability.at(step) * unit.maxKw;
        const bool usable = mostKw > 0 && mostKw + 1e-9 >= unit.minKw;
        const std::optional<bool> pinned = pinnedState(unit.commitment, step);
        check.expectWithin(Rule::Status, step, "its status", plan.on[step], on ? 1 : 0, on ? 1 : 0);
        check.expectWithin(Rule::Output, step, "output in kW", plan.kw[step], on ? unit.minKw : 0, on ? mostKw : 0);
        if (on && !usable)
            check.fail(Rule::Availability, step, phrase("it is on while unavailable"));
        if (usable && !on && pinned.value_or(unit.commitment.mustRun))
            check.fail(Rule::MustRun, step, phrase("it is off, but must run"));
        if (on && !pinned.value_or(true))
            check.fail(Rule::MustRun, step, phrase("it is on, but pinned off"));
        checkChange(check, unit, step, state, on, plan.kw[step], usable);

        state = {on, plan.kw[step], check.hours + (on == state.on ? state.hours : 0), state.owesTime || on != state.on};
        if (on && unit.commitment.maxUpHours && state.hours > *unit.commitment.maxUpHours + moment)
            check.fail(Rule::MaxUp, step,
                       phrase("it has run {} h, beyond its limit of {} h", formatNumber(state.hours),
                              formatNumber(*unit.commitment.maxUpHours)));
    }
}

void checkGenerators(Inspection& check) {
    for (int index = 0; index < countOf(check.site.generators); ++index) {
        check.lookAt("generators", index);
        checkUnit(check, check.site.generators[index], check.schedule.generators[index]);
    }
    for (int fuel = 0; fuel < countOf(check.site.fuels); ++fuel) {
        const OptionalNumber tank = check.site.fuels[fuel].tank;
        const Values levels = tank ? tankLevels(check.site, fuel, check.schedule, check.site.skippedSteps) : Values();
        check.lookAt("fuels", fuel);
        for (int step = 0; step < countOf(levels); ++step)
            if (levels[step] < -tolerance(tank.value_or(0)))
                check.fail(Rule::Fuel, step,
                           phrase("{} {} more is burnt than the tank has held", formatNumber(-levels[step]),
                                  check.site.fuels[fuel].unit));
    }
}

} // namespace mgs
