#include "core/simulation/movable_load.h"

namespace mgs {
namespace {

/// Less energy than this is what rounding leaves of a full or an empty buffer, or of a session's need.
constexpr double leftoverKwh = 1e-9;
/// Rounding may leave a step no time at all, over which no power could be spread.
constexpr double leastHoursLeft = 1e-9;

/// For each session and each of its steps: the power with which it charges as late as it can. Sharing out the cap gives
/// the earliest such plan, so that is done with time running backwards.
std::vector<Values> latestChargingKw(ChargingSessions sessions, double capKw, const Time& time) {
    for (ChargingSession& session : sessions) {
        session.steps = {time.steps - session.steps.end, time.steps - session.steps.begin};
        std::reverse(session.mostKw.begin(), session.mostKw.end());
    }
    std::vector<Values> plans = shareOutCharging(sessions, Values(time.steps, capKw), time.stepHours());
    for (Values& kw : plans)
        std::reverse(kw.begin(), kw.end());
    return plans;
}

} // namespace

MovableLoad::MovableLoad(const FlexibleLoad& load, const Time& time)
    : load_(load), sessions_(sessionsOf(load, time)), owedKwh_(sessions_.size()) {
    restart();
    if (load.type == Flexibility::Charging)
        listStays(time);
}

void MovableLoad::listStays(const Time& time) {
    std::stable_sort(sessions_.begin(), sessions_.end(),
                     [](const auto& left, const auto& right) { return left.steps.end < right.steps.end; });
    const std::vector<Values> latestKw = latestChargingKw(sessions_, load_.maxKw.value_or(infinity), time);
    staysAt_.resize(time.steps);
    for (int index = 0; index < countOf(sessions_); ++index) {
        const ChargingSession& session = sessions_[index];
        double laterKwh = 0;
        for (int step = session.steps.end - 1; step >= session.steps.begin; --step) {
            staysAt_[step].push_back({index, session.mostKwAt(step), laterKwh});
            laterKwh += latestKw[index][step - session.steps.begin] * time.stepHours();
        }
    }
}

void MovableLoad::beginStep(int step) {
    step_ = step;
    if (staysAt_.empty())
        return;
    for (const Stay& stay : staysAt_[step])
        if (sessions_[stay.session].steps.begin == step)
            owedKwh_[stay.session] = sessions_[stay.session].kwh;
}

double MovableLoad::dueKw(const Stay& stay, double hoursLeft) const {
    const double kwh = owedKwh_[stay.session] - stay.laterKwh;
    return kwh > leftoverKwh ? kwh / hoursLeft : 0;
}

MovableLoad::Wants MovableLoad::wants(double hoursLeft) const {
    hoursLeft = std::max(hoursLeft, leastHoursLeft);
    double neededKw = 0;
    Wants wanted;
    if (load_.type == Flexibility::Deferrable) {
        const double usedKw = load_.powerKw.at(step_);
        neededKw = wanted.firmKw = std::clamp(usedKw - (levelKwh_ - keptKwh_) / hoursLeft, 0.0, usedKw);
        wanted.mostKw = usedKw + (load_.storageKwh.value_or(0) - levelKwh_) / hoursLeft;
    } else if (load_.type == Flexibility::Charging) {
        for (const Stay& stay : staysAt_[step_]) {
            neededKw += dueKw(stay, hoursLeft);
            wanted.firmKw += std::min(dueKw(stay, hoursLeft), stay.mostKw);
            wanted.mostKw += std::min(owedKwh_[stay.session] / hoursLeft, stay.mostKw);
        }
    }
    wanted.mostKw = std::min(wanted.mostKw, load_.maxKw.value_or(infinity));
    wanted.firmKw = std::min(wanted.firmKw, wanted.mostKw);
    wanted.hopelessKw = neededKw - wanted.firmKw;
    return wanted;
}

/// What is due is owed no longer, whether it was drawn or missed. What is drawn ahead goes to those that leave first.
void MovableLoad::chargeVehicles(double aheadKw, double hours, double hoursLeft) {
    for (const Stay& stay : staysAt_[step_]) {
        double& owedKwh = owedKwh_[stay.session];
        const double due = dueKw(stay, hoursLeft);
        const double moreKw = std::clamp(std::min(owedKwh / hoursLeft, stay.mostKw) - due, 0.0, aheadKw);
        aheadKw -= moreKw;
        owedKwh -= (due + moreKw) * hours;
        if (owedKwh < leftoverKwh)
            owedKwh = 0;
    }
}

double MovableLoad::advance(double drawnKw, double hours, double hoursLeft) {
    const Wants wanted = wants(hoursLeft);
    const double missedKw = wanted.missedKw(drawnKw);
    if (load_.type == Flexibility::Charging) {
        chargeVehicles(std::max(0.0, drawnKw - wanted.firmKw), hours, std::max(hoursLeft, leastHoursLeft));
    } else if (load_.type == Flexibility::Deferrable) {
        levelKwh_ += (drawnKw + missedKw - load_.powerKw.at(step_)) * hours;
        for (const double limitKwh : {keptKwh_, load_.storageKwh.value_or(0)})
            if (std::abs(levelKwh_ - limitKwh) < leftoverKwh)
                levelKwh_ = limitKwh;
    }
    return missedKw;
}

} // namespace mgs
