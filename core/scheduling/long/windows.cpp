// A window alone is short-sighted: it would empty its stores, and weigh a whole month's peak charge against a day or
// two of benefit. So what lies beyond it is stood in for by targets and Lagrangian prices from the whole horizon's
// relaxation.

#include "core/scheduling/long/windows.h"

#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/durations.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// Stored energy is worth this share more below the relaxation's path, and less above it, so that windows keep near it.
constexpr double pullTowardsPath = 0.1;
/// Fuel's worth below the relaxation's level and above it, over the relaxation's price. The relaxation runs parts of
/// units at their best efficiency, so whole ones get less from the fuel than it says.
constexpr double scarceFuelFactor = 1.1;
constexpr double spareFuelFactor = 0.2;

/// The position of the span that holds a step, among spans in order.
int spanAt(const std::vector<Span>& spans, int step) {
    const auto found = std::partition_point(spans.begin(), spans.end(), [&](Span span) { return span.end <= step; });
    return static_cast<int>(found - spans.begin());
}

bool hasShiftable(const Case& site) {
    return std::any_of(site.flexibleLoads.begin(), site.flexibleLoads.end(),
                       [](const FlexibleLoad& load) { return load.type == Flexibility::Shiftable; });
}

/// 1 if energy is always free.
double medianPositivePrice(Values prices) {
    std::erase_if(prices, [](double price) { return price <= thresholds::roundOff; });
    std::sort(prices.begin(), prices.end());
    return prices.empty() ? 1 : prices[prices.size() / 2];
}

} // namespace

Windows::Windows(const Case& site, const Plan& relaxation, bool steers)
    : site_(site), opened_(withCyclesOpened(site, relaxation.schedule)) {
    const Calendar calendar(site.time);
    days_ = calendar.days();
    for (const Grid& connection : site.grids) {
        billingPeriods_.push_back(calendar.billingPeriods(connection.billingPeriod));
        paidPeaksKw_.emplace_back(billingPeriods_.back().size(), connection.contract.levelKw.value_or(0));
    }
    if (relaxation.schedule.steps == 0)
        return;
    learnPeaks(relaxation.schedule);
    if (hasTariff(site))
        learnTariffs(relaxation);
    if (site.settings.minRenewableShare > 0)
        learnRenewableTarget(relaxation.schedule);
    if (steers)
        learnSteering(relaxation);
}

int Windows::dayAt(int step) const {
    return spanAt(days_, step);
}

int Windows::billingPeriodAt(size_t grid, int step) const {
    return spanAt(billingPeriods_[grid], step);
}

void Windows::learnPeaks(const Schedule& relaxed) {
    for (size_t grid = 0; grid < site_.grids.size(); ++grid)
        for (int step = 0; step < relaxed.steps; ++step) {
            double& peakKw = paidPeaksKw_[grid][billingPeriodAt(grid, step)];
            peakKw = std::max({peakKw, relaxed.grids[grid].importKw[step], relaxed.grids[grid].exportKw[step]});
        }
}

void Windows::learnTariffs(const Plan& relaxation) {
    const std::vector<BillPrices>& bills = relaxation.prices.bills;
    for (size_t grid = 0; grid < site_.grids.size(); ++grid) {
        const Tariff& tariff = site_.grids[grid].tariff;
        // Under a ranked objective, the relaxation's prices are not in money. Where the listed prices are exact they
        // are better too, since a relaxation that buys nothing may price the grid at just what it used instead.
        const bool isPriced = !isRanked(site_) && !isStepwiseButForDemand(site_.grids[grid]) && grid < bills.size() &&
                              !bills[grid].buy.empty();
        billPrices_.push_back(isPriced ? bills[grid] : listedBillPrices(tariff, site_.time));
        peakLimits_.push_back(peakLimitOf(tariff, relaxation.schedule.grids[grid], site_.time));
    }
}

void Windows::learnRenewableTarget(const Schedule& relaxed) {
    renewableTargetKwh_ = {0};
    for (const std::array<double, 2>& surplusKwh : renewableSurplusKwh(site_, relaxed))
        renewableTargetKwh_.push_back(renewableTargetKwh_.back() + surplusKwh[0]);
    // Whatever the relaxation has to spare at the end, the windows may spend.
    const double spareKwh = renewableTargetKwh_.back();
    for (double& targetKwh : renewableTargetKwh_)
        targetKwh -= spareKwh;
}

void Windows::learnSteering(const Plan& relaxation) {
    steering_ = &relaxation;
    const Schedule& relaxed = relaxation.schedule;
    typicalPricePerKwh_ = medianPositivePrice(relaxed.buses.front().pricePerKwh);
    for (int fuel = 0; fuel < countOf(site_.fuels); ++fuel)
        relaxedTankLevels_.push_back(tankLevels(site_, fuel, relaxed));

    const double hoursInView = site_.solver.windowHours + site_.solver.lookAheadHours;
    heldStatuses_.resize(site_.generators.size());
    for (size_t index = 0; index < site_.generators.size(); ++index) {
        const Generator& unit = site_.generators[index];
        const bool isSlow = std::max(unit.commitment.minUpHours, unit.commitment.minDownHours) > hoursInView;
        if (isSlow && site_.solver.method == Method::Milp)
            heldStatuses_[index] = wholeStatus(unit, site_.time, relaxed.generators[index].on, thresholds::statusOn);
    }
}

Instance Windows::window(const Carry& carry, int end) const {
    end = std::min(end, site_.time.steps);
    if (hasShiftable(site_))
        end = days_[dayAt(end - 1)].end;
    Instance part = opened_.slice({carry.step, end});
    setBoundaryStates(part, carry, end);
    setFlexibleStates(part, carry, end);
    setPaidPeaks(part, carry, end);
    if (part.time.steps < site_.time.steps)
        standInForTariffs(part);

    const double targetKwh = renewableTargetKwh_.empty() ? 0 : renewableTargetKwh_[end];
    part.renewableAllowanceKwh = std::min(carry.renewableSurplusKwh[0], carry.renewableSurplusKwh[1]) - targetKwh;

    if (steering_ != nullptr) {
        holdSlowUnits(part, end);
        if (end < site_.time.steps)
            valueEnding(part, end);
    }
    return part;
}

/// The window begins in the carry's state. Before the true end, a store need only end within reach of its final charge.
void Windows::setBoundaryStates(Instance& part, const Carry& carry, int end) const {
    for (int index = 0; index < countOf(carry.units); ++index) {
        Commitment& commitment = commitmentOfUnit(part, index);
        commitment.initialOn = carry.units[index].on;
        commitment.initialHours = carry.units[index].hours;
        commitment.initialKw = carry.units[index].kw;
    }
    const double hoursLeft = (site_.time.steps - end) * site_.time.stepHours();
    for (size_t index = 0; index < part.storage.size(); ++index) {
        Storage& store = part.storage[index];
        if (store.capacityKwh <= 0)
            continue;
        // A cycle must close exactly.
        if (site_.storage[index].cyclic && end == site_.time.steps) {
            part.mostFinalKwh.resize(part.storage.size(), infinity);
            part.mostFinalKwh[index] = store.initialSoc * store.capacityKwh;
        }
        const double socGainedLater = store.maxChargeKw * store.chargeEfficiency * hoursLeft / store.capacityKwh;
        store.finalSoc = std::max(0.0, store.finalSoc.value_or(store.initialSoc) - socGainedLater);
        store.initialSoc = carry.energyKwh[index] / store.capacityKwh;
    }
    for (size_t index = 0; index < part.fuels.size(); ++index)
        part.fuels[index].initialLevel = carry.tankLevels[index];
    part.owedKwh = carry.owedKwh;
}

/// Before the true end, a buffer need only end within reach of its final level.
void Windows::setFlexibleStates(Instance& part, const Carry& carry, int end) const {
    const double hours = site_.time.stepHours();
    for (size_t index = 0; index < part.flexibleLoads.size(); ++index) {
        part.sessions[index] = sessionsWithin(opened_.sessions[index], {carry.step, end}, carry.givenKwh[index], hours);
        const FlexibleLoad& load = site_.flexibleLoads[index];
        Instance::Buffer& buffer = part.buffers[index];
        buffer.initialKwh = carry.bufferKwh[index];
        for (int step = site_.time.steps - 1; load.type == Flexibility::Deferrable && step >= end; --step)
            buffer.finalKwh = std::clamp(buffer.finalKwh + (load.powerKw.at(step) - load.maxKw.value_or(0)) * hours,
                                         0.0, load.storageKwh.value_or(0));
        // It cannot be asked for more than it could reach.
        const double reachKwh = buffer.initialKwh + load.maxKw.value_or(0) * part.time.hours();
        buffer.finalKwh = std::min(buffer.finalKwh, reachKwh);
    }
}

/// In the billing period that is under way, earlier windows may already have set a higher peak than the relaxation's.
void Windows::setPaidPeaks(Instance& part, const Carry& carry, int end) const {
    for (size_t grid = 0; grid < part.grids.size(); ++grid) {
        const int firstPeriod = billingPeriodAt(grid, carry.step);
        const int lastPeriod = billingPeriodAt(grid, end - 1);
        Values paidKw(paidPeaksKw_[grid].begin() + firstPeriod, paidPeaksKw_[grid].begin() + lastPeriod + 1);
        paidKw.front() = std::max(paidKw.front(), carry.peakKw[grid]);
        part.paidPeaksKw[grid] = std::move(paidKw);
    }
}

/// A window cannot see its month's tiers and peaks, so it pays the relaxation's prices, and for passing its peaks.
void Windows::standInForTariffs(Instance& part) const {
    const auto within = [&](const Values& all) {
        return Values(all.begin() + part.skippedSteps, all.begin() + part.skippedSteps + part.time.steps);
    };
    for (size_t grid = 0; grid < billPrices_.size(); ++grid) {
        Grid& connection = part.grids[grid];
        const Values buyPrices = within(billPrices_[grid].buy);
        const Values sellPrices = within(billPrices_[grid].sell);
        Values importFees(part.time.steps);
        Values exportFees(part.time.steps);
        for (int step = 0; step < part.time.steps; ++step) {
            importFees[step] = connection.importFeePerKwh.at(step) + buyPrices[step];
            exportFees[step] = connection.exportFeePerKwh.at(step) - sellPrices[step];
        }
        connection.importFeePerKwh = Series(std::move(importFees));
        connection.exportFeePerKwh = Series(std::move(exportFees));
        connection.tariff = {};
        part.peakLimits[grid] = {within(peakLimits_[grid].kw), within(peakLimits_[grid].pricePerKw)};
    }
}

/// A window cannot weigh a start or a stop that binds a unit for longer than it sees, so the relaxation decides those.
void Windows::holdSlowUnits(Instance& part, int end) const {
    for (size_t index = 0; index < heldStatuses_.size(); ++index) {
        const Values& status = heldStatuses_[index];
        if (!status.empty())
            part.generators[index].commitment.pins = pinsOf({status.begin() + part.skippedSteps, status.begin() + end});
    }
}

/// The terminal value, which approximates the cost to go. Energy and fuel are worth the relaxation's price, with a kink
/// at its level. A running unit is worth the start that it saves, as far as the relaxation has it on in the next step.
void Windows::valueEnding(Instance& part, int end) const {
    const Schedule& relaxed = steering_->schedule;
    const ShadowPrices& prices = steering_->prices;
    const auto nearPath = [&](const Values& levelKwh, double worthPerKwh) {
        return Instance::EnergyLeft{.targetKwh = levelKwh.empty() ? 0 : levelKwh[end - 1],
                                    .shortPrice =
                                        worthPerKwh + pullTowardsPath * (std::abs(worthPerKwh) + typicalPricePerKwh_),
                                    .sparePrice = worthPerKwh - pullTowardsPath * std::abs(worthPerKwh)};
    };
    for (size_t index = 0; index < part.storage.size(); ++index)
        part.energyLeft.push_back(nearPath(relaxed.storage[index].energyKwh, prices.energy[index][end]));
    for (size_t index = 0; index < part.flexibleLoads.size(); ++index)
        part.bufferLeft.push_back(nearPath(relaxed.flexibleLoads[index].levelKwh, prices.buffer[index][end]));
    for (size_t index = 0; index < part.fuels.size(); ++index) {
        const double worthPerUnit = prices.fuel[index][end];
        part.fuelLeft.push_back(
            {relaxedTankLevels_[index][end - 1], scarceFuelFactor * worthPerUnit, spareFuelFactor * worthPerUnit});
    }
    for (int unit = 0; unit < unitCountOf(relaxed); ++unit) {
        const double coldStartCost = startCostAfter(commitmentOfUnit(site_, unit), infinity);
        part.runningWorth.push_back(statusOfUnit(relaxed, unit)[end] * coldStartCost);
    }
}

Case finishedPart(const Case& site, int steps) {
    Case part = sliceCase(site, {0, steps});
    for (Storage& store : part.storage)
        store.finalSoc = 0;
    part.settings.minRenewableShare = 0;
    part.reserve.dropBackup();
    return part;
}

} // namespace mgs
