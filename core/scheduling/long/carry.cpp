// The state that passes from one window to the next.

#include "core/model/editing.h"
#include "core/model/flows.h"
#include "core/model/quantities.h"
#include "core/scheduling/long/windows.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// After this many cooling times, a start costs that of a cold one to within e^−25.
constexpr double coolingTimesUntilCold = 25;

/// Rounds to the solver's tolerance, so that states which differ by less compare equal. Adding zero turns −0 into 0.
double withoutNoise(double value) {
    constexpr double partsPerUnit = 1e7;
    return std::round(value * partsPerUnit) / partsPerUnit + 0.0;
}

/// For how long the time in a state matters to a unit's rules or to its cost of starting.
double hoursRemembered(const Commitment& commitment, bool on) {
    if (on)
        return commitment.maxUpHours ? infinity : commitment.minUpHours;
    const double lastTierHours = commitment.startCosts.empty() ? 0 : commitment.startCosts.back().afterHoursOff;
    const double coolingHours = coolingTimesUntilCold * commitment.coolingHours.value_or(0);
    return std::max({commitment.minDownHours, lastTierHours, coolingHours});
}

Carry::Unit advanceUnit(const Commitment& commitment, Carry::Unit state, const GeneratorSchedule& plan,
                        double stepHours) {
    for (int step = 0; step < countOf(plan.on); ++step) {
        if (plan.isOn(step) != state.on)
            state = {plan.isOn(step), 0, {}};
        // A unit that has been off since before the horizon stays cold.
        if (state.hours || state.on)
            state.hours = state.hours.value_or(0) + stepHours;
    }

    const double rememberedHours = hoursRemembered(commitment, state.on);
    if (state.hours && *state.hours < rememberedHours)
        state.hours = withoutNoise(*state.hours);
    else if (state.on)
        state.hours = rememberedHours;
    else
        state.hours.reset();

    const bool outputMatters = commitment.rampUpKwPerHour || commitment.rampDownKwPerHour || commitment.stopLimitKw;
    state.kw = state.on && outputMatters ? OptionalNumber(plan.kw.back()) : std::nullopt;
    return state;
}

} // namespace

Carry Windows::initial(int step) const {
    Carry carry;
    carry.step = step;
    for (const Generator& unit : unitsOf(site_))
        carry.units.push_back({unit.commitment.initialOn, unit.commitment.initialHours, unit.commitment.initialKw});
    for (const Storage& store : opened_.storage)
        carry.energyKwh.push_back(store.initialSoc * store.capacityKwh);
    for (const Instance::Buffer& buffer : opened_.buffers)
        carry.bufferKwh.push_back(buffer.initialKwh);
    carry.givenKwh.resize(site_.flexibleLoads.size());
    for (const Fuel& fuel : site_.fuels)
        carry.tankLevels.push_back(fuel.initialLevel);
    carry.peakKw.resize(site_.grids.size());
    carry.owedKwh.resize(site_.flexibleLoads.size());
    return carry;
}

Carry Windows::advance(const Carry& carry, const Schedule& piece) const {
    Carry next = carry;
    for (int unit = 0; unit < countOf(next.units); ++unit)
        if (isSwitchedUnit(site_, unit))
            next.units[unit] =
                advanceUnit(commitmentOfUnit(site_, unit), carry.units[unit],
                            {statusOfUnit(piece, unit), outputOfUnit(piece, unit), {}}, site_.time.stepHours());
    for (size_t index = 0; index < next.bufferKwh.size(); ++index)
        if (const Values& levelKwh = piece.flexibleLoads[index].levelKwh; !levelKwh.empty())
            next.bufferKwh[index] = withoutNoise(levelKwh.back());
    for (size_t index = 0; index < next.energyKwh.size(); ++index)
        next.energyKwh[index] = withoutNoise(piece.storage[index].energyKwh.back());
    advanceTanks(next, piece);
    advancePeaks(next, piece);
    advanceOwedEnergy(next, piece);
    advanceSessions(next, piece);
    advanceRenewableSurplus(next, piece);
    next.step += piece.steps;
    return next;
}

void Windows::advanceTanks(Carry& carry, const Schedule& piece) const {
    for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel) {
        const double tank = site_.fuels[fuel].tank.value_or(0);
        if (tank <= 0)
            continue;
        Case fromCarry = site_;
        fromCarry.fuels[fuel].initialLevel = carry.tankLevels[fuel];
        const double left = tankLevels(fromCarry, fuel, piece, carry.step).back();
        carry.tankLevels[fuel] = std::max(0.0, left / tank);
    }
}

/// A peak is remembered only if a contract charges for it and it passes what is paid for anyway.
void Windows::advancePeaks(Carry& carry, const Schedule& piece) const {
    for (size_t grid = 0; grid < site_.grids.size(); ++grid) {
        const GridSchedule& exchange = piece.grids[grid];
        for (int step = 0; step < piece.steps; ++step) {
            const int horizonStep = carry.step + step;
            const int period = billingPeriodAt(grid, horizonStep);
            const double kw = withoutNoise(std::max(exchange.importKw[step], exchange.exportKw[step]));
            if (site_.grids[grid].contract.exists() && kw > paidPeaksKw_[grid][period] + thresholds::solverNoise)
                carry.peakKw[grid] = std::max(carry.peakKw[grid], kw);
            const bool endsPeriod = billingPeriods_[grid][period].end == horizonStep + 1;
            if (endsPeriod)
                carry.peakKw[grid] = 0;
        }
    }
}

/// A shiftable load is owed what it has wanted so far today, less what it has been served.
void Windows::advanceOwedEnergy(Carry& carry, const Schedule& piece) const {
    for (size_t index = 0; index < site_.flexibleLoads.size(); ++index) {
        const FlexibleLoad& load = site_.flexibleLoads[index];
        if (load.type != Flexibility::Shiftable)
            continue;
        for (int step = 0; step < piece.steps; ++step) {
            const int horizonStep = carry.step + step;
            const double deferredKw = load.powerKw.at(horizonStep) - piece.flexibleLoads[index].servedKw[step];
            carry.owedKwh[index] += deferredKw * site_.time.stepHours();
            const bool endsDay = days_[dayAt(horizonStep)].end == horizonStep + 1;
            if (endsDay)
                carry.owedKwh[index] = 0;
        }
    }
}

void Windows::advanceSessions(Carry& carry, const Schedule& piece) const {
    const Span steps{carry.step, carry.step + piece.steps};
    const double hours = site_.time.stepHours();
    for (size_t load = 0; load < site_.flexibleLoads.size(); ++load) {
        const ChargingSessions& sessions = opened_.sessions[load];
        std::map<int, double>& givenKwh = carry.givenKwh[load];
        const std::vector<Values> shares = shareOutCharging(sessionsWithin(sessions, steps, givenKwh, hours),
                                                            piece.flexibleLoads[load].servedKw, hours);
        auto share = shares.begin();
        for (int index = 0; index < countOf(sessions); ++index) {
            if (!sessions[index].meets(steps))
                continue;
            givenKwh[index] = withoutNoise(givenKwh[index] + sumOf(*share++) * hours);
            if (sessions[index].steps.end <= steps.end || givenKwh[index] == 0)
                givenKwh.erase(index);
        }
    }
}

void Windows::advanceRenewableSurplus(Carry& carry, const Schedule& piece) const {
    if (site_.settings.minRenewableShare <= 0)
        return;
    const Case part = sliceCase(site_, {carry.step, carry.step + piece.steps});
    for (const std::array<double, 2>& surplusKwh : renewableSurplusKwh(part, piece)) {
        carry.renewableSurplusKwh[0] += surplusKwh[0];
        carry.renewableSurplusKwh[1] += surplusKwh[1];
    }
}

std::vector<std::array<double, 2>> renewableSurplusKwh(const Case& site, const Schedule& schedule) {
    const double share = site.settings.minRenewableShare;
    std::vector<std::array<double, 2>> surplusKwh(schedule.steps);
    const auto enter = [&](int step, double deliveredKw, double renewableKw, double nonRenewableKw) {
        surplusKwh[step][0] += ((1 - share) * deliveredKw - nonRenewableKw) * site.time.stepHours();
        surplusKwh[step][1] += (renewableKw - share * deliveredKw) * site.time.stepHours();
    };
    const auto enterUnit = [&](int step, const ShareRates& rates, const auto& plan) {
        const auto at = [&](const Rates& rate) { return rate.at(plan.kw[step], plan.on[step]); };
        enter(step, at(rates.delivered), at(rates.renewable), at(rates.nonRenewable));
    };
    for (const FlowSeries& flow : flowSeriesOf(site, schedule)) {
        const bool isDelivered = flow.role == FlowRole::Served || flow.role == FlowRole::Exported;
        const bool isRenewable = flow.role == FlowRole::Generated && flow.section == "renewables";
        for (int step = 0; isElectric(flow.carrier) && step < schedule.steps; ++step)
            enter(step, isDelivered ? flow.kw[step] : 0, isRenewable ? flow.kw[step] : 0,
                  flow.role == FlowRole::Imported ? flow.kw[step] : 0);
    }
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const ShareRates rates = shareRatesOf(site, site.generators[index]);
        for (int step = 0; step < schedule.steps; ++step)
            enterUnit(step, rates, schedule.generators[index]);
    }
    for (size_t index = 0; index < site.converters.size(); ++index) {
        const std::vector<ShareRates> rates = shareRatesOf(site, site.converters[index]);
        for (int step = 0; step < schedule.steps; ++step)
            enterUnit(step, rates[step], schedule.converters[index]);
    }
    return surplusKwh;
}

} // namespace mgs
