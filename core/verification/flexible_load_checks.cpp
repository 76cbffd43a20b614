#include "core/model/quantities.h"
#include "core/verification/inspection.h"

namespace mgs {
namespace {

void checkDays(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan) {
    const bool shiftable = load.type == Flexibility::Shiftable;
    const bool followsPrice = load.type == Flexibility::Bid && isResold(check.site, load.bus);
    for (const Span day : check.site.calendar().days()) {
        double servedKwh = 0;
        double wantedKwh = day.begin == 0 ? check.site.owedKwh[check.asset()] : 0;
        for (int step = day.begin; step < day.end; ++step) {
            double mostKw = shiftable ? load.maxKw.value_or(0) : load.powerKw.at(step);
            if (followsPrice && check.site.grids.front().buyPricePerKwh.at(step) > load.pricePerKwh)
                mostKw = 0;
            check.expectWithin(Rule::FlexibleDemand, step, "served power in kW", plan.servedKw[step],
                               followsPrice ? mostKw : 0, mostKw);
            servedKwh += plan.servedKw[step] * check.hours;
            wantedKwh += load.powerKw.at(step) * check.hours;
        }
        if (shiftable)
            check.expectWithin(Rule::DailyEnergy, day.end - 1, "the day's energy in kWh", servedKwh, wantedKwh,
                               wantedKwh);
    }
}

void checkBufferLevels(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan) {
    const Instance::Buffer& buffer = check.site.buffers[check.asset()];
    double levelKwh = buffer.initialKwh;
    for (int step = 0; step < check.steps; ++step) {
        const double wantedKw = load.powerKw.at(step);
        check.expectWithin(Rule::FlexibleDemand, step, "drawn power in kW", plan.servedKw[step], 0,
                           load.maxKw.value_or(0));
        check.expectWithin(Rule::FlexibleDemand, step, "missed power in kW", plan.unservedKw[step], 0, wantedKw);
        levelKwh += (plan.servedKw[step] - (wantedKw - plan.unservedKw[step])) * check.hours;
        check.expectWithin(Rule::BufferLevel, step, "the buffer in kWh", plan.levelKwh[step], levelKwh, levelKwh);
        levelKwh = plan.levelKwh[step];
        check.expectWithin(Rule::BufferLevel, step, "the buffer in kWh", levelKwh, 0, load.storageKwh.value_or(0));
    }
    // A rule does not know when the horizon ends. Its result says what it missed.
    if (!isRule(check.site.solver.method))
        check.expectWithin(Rule::FinalEnergy, check.steps - 1, "the final buffer in kWh", levelKwh, buffer.finalKwh,
                           infinity);
}

/// A schedule has only the sum of what the vehicles draw. That is right if it can be shared among the sessions, and if
/// what they then lack is what it says that they miss. Which of two overlapping sessions goes short is left open.
void checkSessions(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan) {
    const ChargingSessions& sessions = check.site.sessions[check.asset()];
    const std::vector<Values> shares = shareOutCharging(sessions, plan.servedKw, check.hours);
    Values sharedKw(check.steps), leavingKwh(check.steps), lackingKwh(check.steps);
    std::vector<bool> staysOn(check.steps);
    for (size_t index = 0; index < sessions.size(); ++index) {
        const ChargingSession& session = sessions[index];
        const int last = session.steps.end - 1;
        for (int step = session.steps.begin; step <= last; ++step) {
            const double kw = shares[index][step - session.steps.begin];
            check.expectWithin(Rule::Session, step, "a session's power in kW", kw, 0, session.mostKwAt(step));
            sharedKw[step] += kw;
            staysOn[step] = staysOn[step] || step < last;
        }
        const double kwh = sumOf(shares[index]) * check.hours;
        check.expectWithin(Rule::Session, last, "a session's energy in kWh", kwh, 0, session.kwh);
        leavingKwh[last] += session.kwh;
        lackingKwh[last] += std::max(0.0, session.kwh - session.laterKwh - kwh);
    }

    const auto isCut = [](const ChargingSession& session) { return session.laterKwh > 0; };
    const bool isWindow = std::any_of(sessions.begin(), sessions.end(), isCut);
    double missedKwh = 0, lackedKwh = 0, neededKwh = 0;
    for (int step = 0; step < check.steps; ++step) {
        check.expectWithin(Rule::FlexibleDemand, step, "drawn power in kW", plan.servedKw[step], 0,
                           load.maxKw.value_or(infinity));
        if (exceeds(plan.servedKw[step], sharedKw[step]))
            check.fail(
                Rule::Session, step,
                phrase("it draws {} kW that no vehicle can take", formatNumber(plan.servedKw[step] - sharedKw[step])));
        check.expectWithin(Rule::Session, step, "missed energy in kWh", plan.unservedKw[step] * check.hours, 0,
                           leavingKwh[step]);
        missedKwh += plan.unservedKw[step] * check.hours;
        lackedKwh += lackingKwh[step];
        neededKwh += leavingKwh[step];
        if (staysOn[step])
            continue;
        // In a window, a session may have been given what it could have left for later, while another went short.
        if (lackedKwh - missedKwh > tolerance(neededKwh) || (!isWindow && missedKwh - lackedKwh > tolerance(neededKwh)))
            check.fail(Rule::Session, step,
                       phrase("the vehicles leave {} kWh short, but {} kWh is entered as missed",
                              formatNumber(lackedKwh), formatNumber(missedKwh)));
        missedKwh = lackedKwh = neededKwh = 0;
    }
}

} // namespace

void checkFlexibleLoad(Inspection& check, const FlexibleLoad& load, const FlexibleSchedule& plan) {
    if (load.type == Flexibility::Deferrable)
        checkBufferLevels(check, load, plan);
    else if (load.type == Flexibility::Charging)
        checkSessions(check, load, plan);
    else
        checkDays(check, load, plan);
}

} // namespace mgs
