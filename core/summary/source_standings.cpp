#include "core/summary/source_standings.h"

#include "core/base/text.h"
#include "core/formulation/bill_prices.h"
#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/model/units.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

class StandingReader {
public:
    StandingReader(const Result& result, int step)
        : result_(result), site_(result.inputs), schedule_(result.schedule), step_(step),
          hours_(site_.time.stepHours()), buses_(site_) {}

    std::vector<Standing> read() const {
        std::vector<Standing> sources;
        for (int index = 0; index < countOf(site_.generators); ++index)
            if (site_.generators[index].isEquipment())
                sources.push_back(ofGenerator(site_.generators[index], schedule_.generators[index]));
        for (int index = 0; index < countOf(site_.renewables); ++index)
            sources.push_back(ofPlant(site_.renewables[index], schedule_.renewables[index].kw[step_]));
        for (int index = 0; index < countOf(site_.storage); ++index)
            sources.push_back(ofAnyStore(site_.storage[index], schedule_.storage[index]));
        for (int index = 0; index < countOf(site_.grids); ++index)
            sources.push_back(ofGrid(site_.grids[index], schedule_.grids[index]));
        for (int index = 0; index < countOf(site_.converters); ++index) {
            const Converter& converter = site_.converters[index];
            sources.push_back(ofConverter(converter, schedule_.converters[index]));
            if (converter.reverseEfficiency)
                sources.push_back(ofReverse(converter, schedule_.converters[index]));
        }
        return sources;
    }

private:
    double priceAt(int bus) const { return schedule_.buses[bus].pricePerKwh[step_]; }
    double emissionPrice() const {
        return site_.settings.objective == Objective::Combined ? site_.settings.emissionPricePerKg : 0;
    }

    /// The hours for which the unit had been in the state of step `last` by that step's end.
    double hoursInState(const Generator& unit, const GeneratorSchedule& plan, int last) const {
        const bool on = last < 0 ? unit.commitment.initialOn : plan.isOn(last);
        int first = last + 1;
        while (first > 0 && plan.isOn(first - 1) == on)
            --first;
        return (last + 1 - first) * hours_ + (first == 0 && on == unit.commitment.initialOn
                                                  ? unit.commitment.initialHours.value_or(on ? 0 : infinity)
                                                  : 0);
    }

    Standing ofStoppedUnit(const Generator& unit, const GeneratorSchedule& plan, Standing standing) const {
        const double mostKw = unit.maxKw * unit.availability.at(step_);
        const double hoursOff = hoursInState(unit, plan, step_);
        const bool resting = hoursOff < std::max(unit.commitment.minDownHours, hours_) + hours_ - 1e-9;
        const int lastOn = step_ - static_cast<int>(std::lround(std::min(hoursOff / hours_, 1e8)));
        if (mostKw <= 0 || mostKw < unit.minKw)
            return standing.heldBy(Cause::Outage, phrase("unavailable"));
        if (!pinnedState(unit.commitment, step_).value_or(true))
            return standing.heldBy(Cause::Pin, phrase("pinned off"));
        if (resting && unit.commitment.maxUpHours && lastOn >= -1 &&
            hoursInState(unit, plan, lastOn) + hours_ > *unit.commitment.maxUpHours + 1e-9)
            return standing.heldBy(Cause::LongestRun, phrase("resting after the maximum up time"));
        if (resting && hoursOff < unit.commitment.minDownHours + hours_ - 1e-9)
            return standing.heldBy(Cause::LeastTimeOff, phrase("within the minimum down time"));
        standing.isIdle = true;
        return standing;
    }

    Standing ofUnit(const Generator& unit, const GeneratorSchedule& plan) const {
        Standing standing{unit.id, buses_(unit.bus)};
        if (!plan.isOn(step_))
            return ofStoppedUnit(unit, plan, standing);
        const double kw = plan.kw[step_];
        const bool wasOn = step_ == 0 ? unit.commitment.initialOn : plan.isOn(step_ - 1);
        const OptionalNumber before = step_ == 0 ? unit.commitment.initialKw : plan.kw[step_ - 1];
        const bool hasNext = step_ + 1 < schedule_.steps;
        const double up = unit.commitment.rampUpKwPerHour.value_or(infinity) * hours_;
        const double down = unit.commitment.rampDownKwPerHour.value_or(infinity) * hours_;
        if (reaches(kw, unit.maxKw * unit.availability.at(step_)))
            return standing.heldBy(Cause::Capacity, phrase("at full output"));
        if (!wasOn && reaches(kw, unit.commitment.startLimitKw.value_or(std::max(unit.minKw, up))))
            return standing.heldBy(Cause::Ramp, phrase("just started, and at the start limit"));
        if (wasOn && before && reaches(kw - *before, up))
            return standing.heldBy(Cause::Ramp, phrase("ramping up as fast as allowed"));
        if (hasNext && (plan.isOn(step_ + 1)
                            ? reaches(kw - plan.kw[step_ + 1], down)
                            : unit.availability.at(step_ + 1) > 0 &&
                                  reaches(kw, unit.commitment.stopLimitKw.value_or(std::max(unit.minKw, down))))) {
            int last = step_;
            while (last + 1 < schedule_.steps && plan.isOn(last + 1))
                ++last;
            const bool runsOut = unit.commitment.maxUpHours && last + 1 < schedule_.steps &&
                                 hoursInState(unit, plan, last) + hours_ > *unit.commitment.maxUpHours + 1e-9;
            return runsOut ? standing.heldBy(Cause::LongestRun,
                                             phrase("ramping down in time for the end of the maximum up time"))
                           : standing.heldBy(Cause::Ramp, phrase("held down by the ramp to the next step"));
        }
        if (reaches(unit.minKw, kw)) {
            const bool owes = hoursInState(unit, plan, step_) < unit.commitment.minUpHours + hours_ - 1e-9 &&
                              unit.commitment.minUpHours > hours_;
            return standing.heldBy({}, pinnedState(unit.commitment, step_) ? phrase("pinned on, at the minimum output")
                                       : owes ? phrase("at the minimum output, within the minimum up time")
                                              : phrase("at the minimum output"));
        }
        if (wasOn && before && reaches(*before - kw, down))
            return standing.heldBy({}, phrase("ramping down as fast as allowed"));
        if (hasNext && plan.isOn(step_ + 1) && reaches(plan.kw[step_ + 1] - kw, up))
            return standing.heldBy({}, phrase("held up by the ramp to the next step"));
        standing.cost = marginalCostOf(unit, kw);
        standing.marginal = phrase("{}, which has room to move", unit.id);
        return standing;
    }

    double marginalCostOf(const Generator& unit, double kw) const {
        const double nudge = 1e-4 * kw;
        return (runningCostPerHour(site_, unit, kw + nudge) - runningCostPerHour(site_, unit, kw - nudge)) /
                   (2 * nudge) +
               emissionPrice() * emissionRatesOf(site_, unit).perKwh;
    }

    /// One with by-products sets a price only through its link.
    Standing ofGenerator(const Generator& unit, const GeneratorSchedule& plan) const {
        Standing standing = ofUnit(unit, plan);
        if (plan.kw[step_] <= thresholds::noticeableKw || unit.byProducts.empty())
            return standing;
        PriceLink link = priceLinkOf(unit, buses_, marginalCostOf(unit, plan.kw[step_]));
        if (link.terms.size() > 1) {
            standing.link = std::move(link);
            standing.isLinkFree = !std::exchange(standing.marginal, "").empty();
        }
        return standing;
    }

    Standing ofConverter(const Converter& converter, const ConverterSchedule& plan) const {
        const Generator unit = asUnit(converter);
        const double kw = plan.kw[step_];
        Standing standing{converter.id, buses_(converter.to)};
        if (hasStatus(converter))
            standing = ofUnit(unit, {plan.on, plan.kw, {}});
        else if (converter.availableKw(step_) <= 0)
            return standing.heldBy(Cause::Outage, phrase("unavailable"));
        else if (reaches(kw, converter.availableKw(step_)))
            standing = standing.heldBy(Cause::Capacity, phrase("at full output"));
        if (hasStatus(converter) && !plan.isOn(step_))
            return standing;
        standing.marginal.clear();
        standing.isLinkFree = standing.limit.empty() && plan.reverseKw[step_] <= thresholds::noticeableKw;
        PriceLink& link = standing.link.emplace(priceLinkOf(unit, buses_, converter.costPerKwh));
        link.terms.insert(link.terms.begin() + 1, {buses_(converter.from), -1 / converter.efficiency.at(step_)});
        link.efficiency = converter.efficiency.at(step_);
        link.isIdle = kw <= thresholds::noticeableKw;
        return standing;
    }

    Standing ofReverse(const Converter& converter, const ConverterSchedule& plan) const {
        Standing standing{converter.id, buses_(converter.from)};
        const double kw = plan.reverseKw[step_];
        const double efficiency = converter.reverseEfficiency.value_or(1);
        if (converter.availableReverseKw(step_) <= 0 || plan.kw[step_] > thresholds::noticeableKw)
            return standing;
        if (reaches(kw, converter.availableReverseKw(step_)))
            return standing.heldBy(Cause::Capacity, phrase("at full output in reverse"));
        standing.link = PriceLink{.unit = converter.id,
                                  .terms = {{standing.bus, 1}, {buses_(converter.to), -1 / efficiency}},
                                  .efficiency = efficiency,
                                  .isIdle = kw <= thresholds::noticeableKw};
        standing.isLinkFree = true;
        return standing;
    }

    Standing ofPlant(const Renewable& plant, double kw) const {
        const double availableKw = plant.maxKw * plant.availability.at(step_);
        if (reaches(kw, availableKw))
            return {plant.id, buses_(plant.bus), Cause::Capacity,
                    availableKw > 0 ? phrase("giving all that the weather allows") : phrase("with nothing to give")};
        return {plant.id,
                buses_(plant.bus),
                {},
                "",
                kw > 1e-3 ? phrase("{}, which is being curtailed", plant.id) : "",
                plant.costPerKwh};
    }

    static std::string valueInStore(const Storage& store) {
        return phrase("the value of the energy in {}, which other hours decide", store.id);
    }

    Standing ofStore(const Storage& store, const StorageSchedule& plan) const {
        const int bus = buses_(store.bus);
        const double floor = store.minSoc * store.capacityKwh;
        const bool moving = plan.chargeKw[step_] + plan.dischargeKw[step_] > 1e-3;
        if (store.availability.at(step_) <= 0)
            return {store.id, bus, Cause::Outage, phrase("unavailable")};
        if (reaches(plan.dischargeKw[step_], store.maxDischargeKw))
            return {store.id, bus, Cause::Capacity, phrase("discharging at full power")};
        if (reaches(floor, plan.energyKwh[step_]))
            return {store.id, bus, Cause::EmptyStore, phrase("empty")};
        if (reaches(plan.chargeKw[step_], store.maxChargeKw))
            return {store.id, bus, Cause::SavedEnergy, phrase("charging at full power")};
        if (reaches(plan.energyKwh[step_], store.maxSoc * store.capacityKwh))
            return {store.id, bus, Cause::SavedEnergy, phrase("full")};
        const bool runsEmpty = reaches(floor, *std::min_element(plan.energyKwh.begin() + step_, plan.energyKwh.end()));
        return {store.id, bus, runsEmpty ? Cause::EmptyStore : Cause::SavedEnergy,
                runsEmpty ? phrase("sparing its energy, as it runs empty later")
                          : phrase("keeping energy for later hours or its final charge"),
                moving ? valueInStore(store) : ""};
    }

    /// Off the AC network a store is often all that can move. It then sets the price in the step in which it runs full
    /// or empty too, and while it rests if it loses nothing either way.
    Standing ofAnyStore(const Storage& store, const StorageSchedule& plan) const {
        Standing standing = ofStore(store, plan);
        const bool isAtFullPower =
            reaches(plan.chargeKw[step_], store.maxChargeKw) || reaches(plan.dischargeKw[step_], store.maxDischargeKw);
        if (carrierOf(site_, store.bus) == Carrier::Ac || isAtFullPower || standing.cause == Cause::Outage)
            return standing;
        const bool isPartFull = !reaches(store.minSoc * store.capacityKwh, plan.energyKwh[step_]) &&
                                !reaches(plan.energyKwh[step_], store.maxSoc * store.capacityKwh);
        const bool isLossless = store.chargeEfficiency * store.dischargeEfficiency == 1 && wearPriceOf(store) == 0;
        if (plan.chargeKw[step_] + plan.dischargeKw[step_] > thresholds::noticeableKw || (isPartFull && isLossless))
            standing.marginal = valueInStore(store);
        return standing;
    }

    /// What a kWh adds to such a bill depends on the rest of the month, so the price at the bus is taken for it.
    Standing underTariff(const Grid& connection, const GridSchedule& plan) const {
        const int bus = buses_(connection.bus);
        const bool atPeak = plan.importKw[step_] > 1e-3 &&
                            reaches(plan.importKw[step_], peakLimitOf(connection.tariff, plan, site_.time).kw[step_]);
        const std::string setter = atPeak ? phrase("the energy rate and demand charges of {}", connection.id)
                                   : plan.importKw[step_] > 1e-3 ? phrase("the energy rate of {}", connection.id)
                                   : plan.exportKw[step_] > 1e-3 ? phrase("the export credit of {}", connection.id)
                                                                 : "";
        return {connection.id, bus,         std::nullopt, atPeak ? phrase("at the peak that sets a demand charge") : "",
                setter,        priceAt(bus)};
    }

    Standing ofGrid(const Grid& connection, const GridSchedule& plan) const {
        const int bus = buses_(connection.bus);
        if (!isConnected(site_, connection, step_))
            return {connection.id, bus, Cause::Outage, phrase("unavailable")};
        if (presetExchangeKw(site_, connection, step_))
            return {connection.id, bus, Cause::Capacity, phrase("held to the preset exchange")};
        if (reaches(plan.importKw[step_], connection.maxImportKw))
            return {connection.id, bus, Cause::Capacity, phrase("at the import limit")};
        if (plan.exportKw[step_] > 1e-3 && reaches(plan.exportKw[step_], connection.maxExportKw))
            return {connection.id, bus, {}, phrase("at the export limit")};
        if (!isStepwise(connection))
            return underTariff(connection, plan);
        const ListedPrices prices = listedPrices(connection, site_.time);
        if (plan.exportKw[step_] > 1e-3)
            return {connection.id, bus, {}, "", phrase("the sell price of {}", connection.id), prices.sell[step_]};
        const double buying = prices.buy[step_] + emissionPrice() * connection.emissionKgPerKwh.at(step_);
        const bool atPeak = hasPrices(result_) && connection.contract.exists() && plan.importKw[step_] > 1e-3 &&
                            priceAt(bus) > buying + 1e-6;
        return {connection.id,
                bus,
                std::nullopt,
                atPeak ? phrase("at the peak that the contract charges for") : "",
                plan.importKw[step_] > 1e-3 ? phrase("the buy price of {}", connection.id) : "",
                buying};
    }

    const Result& result_;
    const Case& site_;
    const Schedule& schedule_;
    int step_;
    double hours_;
    BusIndex buses_;
};

} // namespace

std::vector<Standing> standingsAt(const Result& result, int step) {
    return StandingReader(result, step).read();
}

} // namespace mgs
