#include "core/scheduling/replanning.h"

#include "core/base/text.h"
#include "core/milp/process_solver.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"
#include "core/scheduling/by_programme.h"
#include "core/scheduling/horizons.h"
#include "core/scheduling/windows.h"

namespace mgs {

namespace {

class Replanner {
public:
    Replanner(const Result& planned, Result& result, int step, const SolveOptions& options)
        : planned_(planned), result_(result), site_(result.inputs), first_(step),
          options_(options), budget_{site_.solver.gap, site_.solver.timeLimitSeconds.value_or(infinity),
                                     options.shouldStop},
          windows_(site_, guideOf(planned), false) {}

    void run() {
        const int steps = site_.time.steps;
        Carry carry = after(windows_.initial(0), {0, first_});
        Carry asPlanned = carry;
        Schedule schedule = first_ > 0 ? sliceSchedule(planned_.schedule, {0, first_}) : Schedule();
        const bool isWhole = !isLong(windows_.window(carry, steps)) || suitsProgramme();
        while (carry.step < steps) {
            const int kept =
                isWhole ? steps : std::min(steps, carry.step + site_.time.stepsIn(site_.solver.windowHours));
            std::optional<Schedule> piece = plan(carry, kept + site_.time.stepsIn(site_.solver.lookAheadHours));
            if (!piece)
                return;
            piece = sliceSchedule(*piece, {0, kept - carry.step});
            asPlanned = after(asPlanned, {carry.step, kept});
            carry = windows_.advance(carry, *piece);
            appendSchedule(schedule, *piece);
            ++result_.windows;
            if (kept < steps && carry == asPlanned && isAsPlannedFrom(kept)) {
                appendSchedule(schedule, sliceSchedule(planned_.schedule, {kept, steps}));
                break;
            }
        }
        result_.schedule = std::move(schedule);
        result_.outcome = Outcome::Feasible;
    }

private:
    static Plan guideOf(const Result& planned) {
        Plan guide;
        guide.schedule = planned.schedule;
        return guide;
    }

    Carry after(const Carry& carry, Span span) const {
        return span.size() == 0 ? carry : windows_.advance(carry, sliceSchedule(planned_.schedule, span));
    }
    bool isAsPlannedFrom(int step) const {
        return sameInputs(sliceCase(site_, {step, site_.time.steps}),
                          sliceCase(planned_.inputs, {step, site_.time.steps}));
    }

    /// Whether the rest is a case like any other, which owes nothing to the steps before it but its state.
    bool suitsProgramme() const {
        const Obstacles obstacles = obstaclesOf(site_);
        return (obstacles.total + obstacles.partial + obstacles.possible).empty() && site_.reserve.backupHours == 0;
    }

    std::optional<Schedule> plan(const Carry& carry, int end) {
        Instance part = windows_.window(carry, end);
        for (size_t index = 0; index < part.generators.size() && carry.step == first_; ++index)
            if (!planned_.schedule.generators[index].isOn(first_) && isEquipment(part.generators[index]))
                part.generators[index].pins.push_back({1, 1, false});
        Plan found;
        if (isLong(part) && suitsProgramme()) {
            Case rest = part;
            rest.time.start = formatTime(part.calendar().local(0), "yyyy-MM-ddTHH:mm");
            if (Result solved = solve(rest, {options_.threads, options_.shouldStop, {}, false}); solved.isWhole())
                return std::move(solved.schedule);
            found.ending = budget_.isSpent() ? Ending::Stopped : Ending::Infeasible;
        } else {
            found = Optimiser(part, solver_, budget_).optimise();
        }
        if (found.valid)
            return std::move(found.schedule);
        explainFailure(result_, part, found, solver_, budget_);
        if (carry.step > first_ && result_.outcome == Outcome::Infeasible)
            result_.outcome = Outcome::NotFound;
        return std::nullopt;
    }

    const Result& planned_;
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
    Replanner(planned, result, step, options).run();
    verify(result);
    result.seconds = planned.seconds + clock.seconds();
    return result;
}

} // namespace mgs
