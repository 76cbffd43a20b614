#include "core/scheduling/long/windows.h"

#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/heuristics.h"

namespace mgs {
namespace {

double withoutNoise(double value) {
    return std::round(value * 1e7) / 1e7 + 0.0;
}

int spanAt(const std::vector<Span>& spans, int step) {
    return static_cast<int>(
        std::partition_point(spans.begin(), spans.end(), [&](Span span) { return span.end <= step; }) - spans.begin());
}

bool hasShiftable(const Case& site) {
    return std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(),
                       [](const FlexibleLoad& load) { return load.type == Flexibility::Shiftable; });
}

Carry::Unit advanceUnit(const Generator& unit, Carry::Unit state, const GeneratorSchedule& plan, double stepHours) {
    for (int step = 0; step < countOf(plan.on); ++step) {
        if (plan.isOn(step) != state.on)
            state = {plan.isOn(step), 0, {}};
        // A unit that has been off since before the horizon stays cold.
        if (state.hours || state.on)
            state.hours = state.hours.value_or(0) + stepHours;
    }
    const double coldAfter =
        std::max(unit.commitment.startCosts.empty() ? 0 : unit.commitment.startCosts.back().afterHoursOff,
                 25 * unit.commitment.coolingHours.value_or(0));
    const double memory = state.on ? unit.commitment.maxUpHours ? infinity : unit.commitment.minUpHours
                                   : std::max(unit.commitment.minDownHours, coldAfter);
    state.hours = state.hours.value_or(infinity) >= memory
                      ? OptionalNumber(state.on ? OptionalNumber(memory) : std::nullopt)
                      : withoutNoise(*state.hours);
    const bool outputMatters =
        unit.commitment.rampUpKwPerHour || unit.commitment.rampDownKwPerHour || unit.commitment.stopLimitKw;
    state.kw = state.on && outputMatters ? OptionalNumber(plan.kw.back()) : std::nullopt;
    return state;
}

} // namespace

Windows::Windows(const Case& site, const Plan& guide, bool steers)
    : site_(site), guide_(steers && guide.schedule.steps > 0 ? &guide : nullptr) {
    const Calendar calendar(site.time);
    days_ = calendar.days();
    for (const Grid& connection : site.grids) {
        periods_.push_back(calendar.billingPeriods(connection.billingPeriod));
        guidePeaksKw_.emplace_back(periods_.back().size(), connection.contract.levelKw.value_or(0));
    }
    // A window alone would weigh a whole period's peak charge against a day or two of benefit.
    learnPeaks(guide.schedule);
    learnTariffs(guide);
    if (site.settings.minRenewableShare > 0 && guide.schedule.steps > 0)
        learnRenewableTarget(guide.schedule);
    if (guide_ == nullptr)
        return;
    for (int index = 0; index < countOf(site.fuels); ++index)
        guideLevels_.push_back(tankLevels(site, index, guide.schedule));
    Values prices = guide.schedule.buses.front().pricePerKwh;
    std::erase_if(prices, [](double price) { return price <= 1e-9; });
    std::sort(prices.begin(), prices.end());
    typicalPrice_ = prices.empty() ? 1 : prices[prices.size() / 2];
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        Values status;
        if (std::max(unit.commitment.minUpHours, unit.commitment.minDownHours) >
                site.solver.windowHours + site.solver.lookAheadHours &&
            site.solver.method == Method::Milp)
            status = wholeStatus(unit, site.time, guide.schedule.generators[index].on, 0.5);
        heldStatuses_.push_back(std::move(status));
    }
}

/// Energy is worth what the guide says, and a little more below its path and less above it, so that windows keep near
/// that path. A running unit is worth the start that it saves, if the guide soon has it on.
void Windows::steer(Instance& part, int end) const {
    for (size_t index = 0; index < heldStatuses_.size(); ++index)
        if (const Values& status = heldStatuses_[index]; !status.empty())
            part.generators[index].commitment.pins = pinsOf({status.begin() + part.skippedSteps, status.begin() + end});
    if (end == site_.time.steps)
        return;
    for (size_t index = 0; index < part.storage.size(); ++index) {
        const double worth = guide_->prices.energy[index][end];
        const double targetKwh = guide_->schedule.storage[index].energyKwh[end - 1];
        part.energyLeft.push_back(
            {targetKwh, worth + 0.1 * (std::abs(worth) + typicalPrice_), worth - 0.1 * std::abs(worth)});
    }
    for (size_t index = 0; index < part.fuels.size(); ++index) {
        const double worth = guide_->prices.fuel[index][end];
        // The guide runs parts of units at their best efficiency, so whole ones get less from the fuel than it says.
        part.fuelLeft.push_back({guideLevels_[index][end - 1], 1.1 * worth, 0.2 * worth});
    }
    for (size_t index = 0; index < part.generators.size(); ++index)
        part.runningWorth.push_back(guide_->schedule.generators[index].on[end] *
                                    startCostAfter(site_.generators[index].commitment, infinity));
}

void Windows::learnPeaks(const Schedule& relaxed) {
    for (int index = 0; index < countOf(site_.grids); ++index)
        for (int step = 0; step < relaxed.steps; ++step) {
            double& peak = guidePeaksKw_[index][spanAt(periods_[index], step)];
            peak = std::max({peak, relaxed.grids[index].importKw[step], relaxed.grids[index].exportKw[step]});
        }
}

void Windows::learnTariffs(const Plan& guide) {
    for (size_t index = 0; index < site_.grids.size() && guide.schedule.steps > 0 && hasTariff(site_); ++index) {
        const Tariff& tariff = site_.grids[index].tariff;
        const bool isPriced =
            !isRanked(site_) && index < guide.prices.bills.size() && !guide.prices.bills[index].buy.empty();
        billPrices_.push_back(isPriced ? guide.prices.bills[index] : listedBillPrices(tariff, site_.time));
        peakLimits_.push_back(peakLimitOf(tariff, guide.schedule.grids[index], site_.time));
    }
}

/// A window cannot see its month's tiers and peaks, so it pays the guide's prices, and for passing the guide's peaks.
void Windows::standInForTariffs(Instance& part) const {
    const auto within = [&](const Values& all) {
        return Values(all.begin() + part.skippedSteps, all.begin() + part.skippedSteps + part.time.steps);
    };
    for (size_t index = 0; index < billPrices_.size() && part.time.steps < site_.time.steps; ++index) {
        Grid& connection = part.grids[index];
        Values importFees = within(billPrices_[index].buy);
        Values exportFees = within(billPrices_[index].sell);
        for (int step = 0; step < part.time.steps; ++step) {
            importFees[step] += connection.importFeePerKwh.at(step);
            exportFees[step] = connection.exportFeePerKwh.at(step) - exportFees[step];
        }
        connection.importFeePerKwh = Series(std::move(importFees));
        connection.exportFeePerKwh = Series(std::move(exportFees));
        connection.tariff = {};
        part.peakLimits[index] = {within(peakLimits_[index].kw), within(peakLimits_[index].pricePerKw)};
    }
}

void Windows::learnRenewableTarget(const Schedule& relaxed) {
    renewableTargetKwh_ = {0};
    for (int step = 0; step < relaxed.steps; ++step)
        renewableTargetKwh_.push_back(renewableTargetKwh_.back() + renewableSurplusKwh(site_, relaxed, step)[0]);
    // Whatever the guide has to spare at the end, the windows may spend.
    const double spare = renewableTargetKwh_.back();
    for (double& target : renewableTargetKwh_)
        target -= spare;
}

Carry Windows::initial(int step) const {
    Carry carry{step, {}, {}, {}, Values(site_.grids.size()), Values(site_.flexibleLoads.size())};
    for (const Generator& unit : site_.generators)
        carry.units.push_back({unit.commitment.initialOn, unit.commitment.initialHours, unit.commitment.initialKw});
    for (const Storage& store : site_.storage)
        carry.energyKwh.push_back(store.initialSoc * store.capacityKwh);
    for (const Fuel& fuel : site_.fuels)
        carry.tankLevels.push_back(fuel.initialLevel);
    return carry;
}

Instance Windows::window(const Carry& carry, int end) const {
    end = std::min(end, site_.time.steps);
    if (hasShiftable(site_))
        end = days_[spanAt(days_, end - 1)].end;
    Instance part = Instance(site_).slice({carry.step, end});
    for (size_t index = 0; index < part.generators.size(); ++index) {
        Generator& unit = part.generators[index];
        unit.commitment.initialOn = carry.units[index].on;
        unit.commitment.initialHours = carry.units[index].hours;
        unit.commitment.initialKw = carry.units[index].kw;
    }
    const double hoursLeft = (site_.time.steps - end) * site_.time.stepHours();
    for (size_t index = 0; index < part.storage.size(); ++index) {
        Storage& store = part.storage[index];
        if (store.capacityKwh <= 0)
            continue;
        // Before the true end, the store need only stay within reach of its final charge.
        store.finalSoc = std::max(0.0, store.finalSoc.value_or(store.initialSoc) -
                                           store.maxChargeKw * store.chargeEfficiency * hoursLeft / store.capacityKwh);
        store.initialSoc = carry.energyKwh[index] / store.capacityKwh;
    }
    for (size_t index = 0; index < part.grids.size(); ++index) {
        const auto peaks = guidePeaksKw_[index].begin();
        Values& paid = part.paidPeaksKw[index] =
            Values(peaks + spanAt(periods_[index], carry.step), peaks + spanAt(periods_[index], end - 1) + 1);
        paid.front() = std::max(paid.front(), carry.peakKw[index]);
    }
    for (size_t index = 0; index < part.fuels.size(); ++index)
        part.fuels[index].initialLevel = carry.tankLevels[index];
    standInForTariffs(part);
    part.owedKwh = carry.owedKwh;
    const double target = renewableTargetKwh_.empty() ? 0 : renewableTargetKwh_[end];
    part.renewableAllowanceKwh = std::min(carry.renewableSurplusKwh[0], carry.renewableSurplusKwh[1]) - target;
    if (guide_ != nullptr)
        steer(part, end);
    return part;
}

Carry Windows::advance(const Carry& carry, const Schedule& piece) const {
    Carry next = carry;
    next.step += piece.steps;
    const double hours = site_.time.stepHours();
    for (size_t index = 0; index < next.units.size(); ++index)
        next.units[index] = advanceUnit(site_.generators[index], carry.units[index], piece.generators[index], hours);
    for (size_t index = 0; index < next.energyKwh.size(); ++index)
        next.energyKwh[index] = withoutNoise(piece.storage[index].energyKwh.back());
    for (int index = 0; index < countOf(site_.fuels); ++index)
        if (const double tank = site_.fuels[index].tank.value_or(0); tank > 0) {
            Case from = site_;
            from.fuels[index].initialLevel = carry.tankLevels[index];
            next.tankLevels[index] = std::max(0.0, tankLevels(from, index, piece, carry.step).back() / tank);
        }
    for (int step = 0; step < piece.steps; ++step) {
        const int at = carry.step + step;
        for (size_t index = 0; index < next.peakKw.size(); ++index) {
            const int period = spanAt(periods_[index], at);
            const double kw =
                withoutNoise(std::max(piece.grids[index].importKw[step], piece.grids[index].exportKw[step]));
            if (site_.grids[index].contract.exists() && kw > guidePeaksKw_[index][period] + 1e-6)
                next.peakKw[index] = std::max(next.peakKw[index], kw);
            if (periods_[index][period].end == at + 1)
                next.peakKw[index] = 0;
        }
        for (size_t index = 0; index < next.owedKwh.size(); ++index) {
            const FlexibleLoad& load = site_.flexibleLoads[index];
            const bool open = load.type == Flexibility::Shiftable && days_[spanAt(days_, at)].end > at + 1;
            next.owedKwh[index] =
                open ? next.owedKwh[index] + (load.powerKw.at(at) - piece.flexibleLoads[index].servedKw[step]) * hours
                     : 0;
        }
        for (int side = 0; site_.settings.minRenewableShare > 0 && side < 2; ++side)
            next.renewableSurplusKwh[side] += renewableSurplusKwh(site_, piece, step)[side];
    }
    return next;
}

Case finishedPart(const Case& site, int steps) {
    Case part = sliceCase(site, {0, steps});
    for (Storage& store : part.storage)
        store.finalSoc = 0;
    part.settings.minRenewableShare = part.reserve.backupHours = 0;
    return part;
}

std::array<double, 2> renewableSurplusKwh(const Case& site, const Schedule& schedule, int step) {
    double delivered = 0;
    double renewable = 0;
    double other = 0;
    for (const LoadSchedule& load : schedule.loads)
        delivered += load.servedKw[step];
    for (const FlexibleSchedule& load : schedule.flexibleLoads)
        delivered += load.servedKw[step];
    for (const RenewableSchedule& source : schedule.renewables)
        renewable += source.kw[step];
    for (const GridSchedule& connection : schedule.grids) {
        delivered += connection.exportKw[step];
        other += connection.importKw[step];
    }
    for (int index = 0; index < countOf(site.generators); ++index) {
        const double kw = schedule.generators[index].kw[step];
        renewable += kw * renewablePart(site.generators[index]);
        if (site.generators[index].countsAs == CountsAs::Unserved)
            delivered -= kw;
        else
            other += kw * (1 - renewablePart(site.generators[index]));
    }
    const double required = site.settings.minRenewableShare * delivered;
    return {(delivered - other - required) * site.time.stepHours(), (renewable - required) * site.time.stepHours()};
}

} // namespace mgs
