#include "core/summary/explanation.h"

#include "core/base/text.h"
#include "core/formulation/bill_prices.h"
#include "core/formulation/unit_rules.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/model/topology.h"
#include "core/scheduling/explain/prices.h"
#include "core/summary/shedding_causes.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

bool reaches(double value, double limit) {
    return value >= limit - 1e-3 - 1e-6 * std::abs(limit);
}

/// Where one source stands in the step.
struct Standing {
    std::string name;
    int bus;
    std::optional<Cause> cause{}; ///< Why it gives no more, where a limit shows that.
    std::string limit{};          ///< In words, after its name.
    std::string marginal{};       ///< How it would set the price, if it is free to move.
    OptionalNumber cost{};        ///< Its marginal cost, where it has one of its own.

    Standing heldBy(std::optional<Cause> reason, const std::string& words) const { return {name, bus, reason, words}; }
};

class StepReader {
public:
    StepReader(const Result& result, int step)
        : result_(result), site_(result.inputs), schedule_(result.schedule), step_(step),
          hours_(site_.time.stepHours()), buses_(site_), islands_(findIslands(site_, step)) {}

    Explanation read(const std::function<bool()>& shouldStop) {
        for (int index = 0; index < countOf(site_.generators); ++index)
            if (site_.generators[index].countsAs != CountsAs::Unserved)
                sources_.push_back(ofUnit(site_.generators[index], schedule_.generators[index]));
        for (int index = 0; index < countOf(site_.renewables); ++index)
            sources_.push_back(ofPlant(site_.renewables[index], schedule_.renewables[index].kw[step_]));
        for (int index = 0; index < countOf(site_.storage); ++index)
            sources_.push_back(ofStore(site_.storage[index], schedule_.storage[index]));
        for (int index = 0; index < countOf(site_.grids); ++index)
            sources_.push_back(ofGrid(site_.grids[index], schedule_.grids[index]));
        readNetwork();
        explainPrices();
        explainShedding(shouldStop);
        for (const std::vector<Suspect>& limits : {grouped([](const Standing&) { return true; }), network_})
            for (const Suspect& each : limits)
                if (!contains(why_.unserved, each.line))
                    why_.limits.push_back(each.line);
        return std::move(why_);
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

    Standing ofStoppedUnit(const Generator& unit, const GeneratorSchedule& plan, const Standing& standing) {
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
        idleUnits_.push_back(unit.id);
        return standing;
    }

    Standing ofUnit(const Generator& unit, const GeneratorSchedule& plan) {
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
        const double nudge = 1e-4 * kw;
        standing.cost =
            (runningCostPerHour(site_, unit, kw + nudge) - runningCostPerHour(site_, unit, kw - nudge)) / (2 * nudge) +
            emissionPrice() * emissionRatesOf(site_, unit).perKwh;
        standing.marginal = phrase("{}, which has room to move", unit.id);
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

    Standing ofStore(const Storage& store, const StorageSchedule& plan) const {
        const int bus = buses_(store.bus);
        const double floor = store.minSoc * store.capacityKwh;
        const bool moving = plan.chargeKw[step_] + plan.dischargeKw[step_] > 1e-3;
        const std::string value = phrase("the value of the energy in {}, which other hours decide", store.id);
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
                moving ? value : ""};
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

    void readNetwork() {
        const Schedule now = sliceSchedule(schedule_, {step_, step_ + 1});
        Case unvarying = site_;
        for (Line& line : unvarying.lines)
            line.availability = line.availability.at(step_);
        for (int line = 0; site_.settings.enforceNetworkLimits && line < countOf(site_.lines); ++line)
            if (maxOf(loadingOf(unvarying, now, line)) > 0.995)
                network_.push_back({{Cause::Line, {site_.lines[line].id}},
                                    phrase("Line {}: at its limit of {} kVA.", site_.lines[line].id,
                                           formatNumber(site_.lines[line].limitKva.value_or(0)))});
        for (int bus = 0; site_.settings.enforceNetworkLimits && bus < countOf(site_.buses); ++bus)
            if (const double voltage = maxOf(now.buses[bus].voltagePu);
                voltage > 0 &&
                (voltage < site_.buses[bus].minVoltagePu + 1e-3 || voltage > site_.buses[bus].maxVoltagePu - 1e-3))
                network_.push_back({{Cause::Voltage},
                                    phrase("Bus {}: at its voltage limit, with {} pu.", site_.buses[bus].id,
                                           formatFixed(voltage, 3))});
        if (const ReserveLevel reserve = reserveAt(site_, schedule_, step_);
            reserve.neededKw > 0 && reaches(reserve.neededKw, reserve.heldKw))
            network_.push_back({{Cause::Reserve},
                                phrase("Reserve: {} kW is held, for {} kW needed.", formatFixed(reserve.heldKw, 1),
                                       formatFixed(reserve.neededKw, 1))});
    }

    std::string priceSetter(const std::vector<int>& group) const {
        const auto inGroup = [&](int bus) { return contains(group, bus); };
        const auto matches = [&](int bus, double cost) {
            return inGroup(bus) && std::abs(priceAt(bus) - cost) <= 0.02 * std::abs(cost) + 1e-6;
        };
        for (int index = 0; index < countOf(site_.loads); ++index)
            if (const Load& load = site_.loads[index];
                schedule_.loads[index].unservedKw[step_] > 1e-3 && matches(buses_(load.bus), load.shedCostPerKwh))
                return phrase("the cost of shedding {}", load.id);
        for (const Standing& source : sources_)
            if (!source.marginal.empty() && source.cost && matches(source.bus, *source.cost))
                return source.marginal;
        for (const FlexibleLoad& load : site_.flexibleLoads)
            if (load.type != Flexibility::Shiftable && matches(buses_(load.bus), load.pricePerKwh))
                return phrase("the price of {}", load.id);
        for (const int bus : group)
            if (schedule_.buses[bus].spillKw[step_] > 1e-3)
                return phrase("the cost of dumping surplus");
        for (const Standing& source : sources_)
            if (!source.marginal.empty() && inGroup(source.bus))
                return !source.cost ? source.marginal
                       : site_.settings.minRenewableShare > 0
                           ? phrase("{}, together with the renewable share and any limits below", source.marginal)
                           : phrase("{}, together with the limits below", source.marginal);
        return phrase("no one source: each is at a limit, so one more kWh would change other steps or buses");
    }

    void explainPrices() {
        if (!hasPrices(result_))
            return why_.prices.push_back(whyNoPrices(result_));
        // Losses give every AC bus its own price, so prices within a tenth of each other count as one.
        const double spread = site_.settings.network == NetworkModel::Ac ? 0.1 : 1e-6;
        std::vector<std::vector<int>> groups;
        for (int bus = 0; bus < countOf(site_.buses); ++bus) {
            const auto same = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
                return std::abs(priceAt(group.front()) - priceAt(bus)) <= spread * std::abs(priceAt(bus)) + 1e-9;
            });
            (same == groups.end() ? groups.emplace_back() : *same).push_back(bus);
        }
        for (const std::vector<int>& group : groups) {
            std::vector<std::string> names;
            for (const int bus : group)
                if (names.size() <= 5)
                    names.push_back(names.size() < 5 ? site_.buses[bus].id : "…");
            const std::string price = formatFixed(priceAt(group.front()), 4) + " " + site_.currency + "/kWh";
            why_.prices.push_back(groups.size() == 1
                                      ? phrase("{}, set by {}.", price, priceSetter(group))
                                      : phrase("{} at {}, set by {}.", price, join(names), priceSetter(group)));
        }
    }

    /// Sources that are at the same limit share a line.
    std::vector<Suspect> grouped(const std::function<bool(const Standing&)>& wanted) const {
        std::map<std::string, Limit> limits;
        for (const Standing& source : sources_)
            if (!source.limit.empty() && wanted(source))
                limits.try_emplace(source.limit, Limit{source.cause.value_or(Cause::Cost)})
                    .first->second.assets.push_back(source.name);
        std::vector<Suspect> groups;
        groups.reserve(limits.size());
        for (const auto& [words, limit] : limits)
            groups.push_back({limit, phrase("{}: {}.", join(limit.assets), words)});
        return groups;
    }

    void explainShedding(const std::function<bool()>& shouldStop) {
        std::set<int> islands;
        const auto shed = [&](const std::string& id, const std::string& bus, double kw) {
            if (kw <= 1e-3)
                return;
            why_.unserved.push_back(phrase("{} loses {} kW.", id, formatFixed(kw, 1)));
            islands.insert(islands_.ofBus[buses_(bus)]);
        };
        for (int index = 0; index < countOf(site_.loads); ++index)
            shed(site_.loads[index].id, site_.loads[index].bus, schedule_.loads[index].unservedKw[step_]);
        for (int index = 0; index < countOf(site_.generators); ++index)
            if (const Generator& block = site_.generators[index]; block.countsAs == CountsAs::Unserved)
                shed(block.id, block.bus, schedule_.generators[index].kw[step_]);
        if (islands.empty() || !result_.isVerified())
            return;
        const auto isFar = [&](const Standing& source) { return !islands.contains(islands_.ofBus[source.bus]); };
        if (std::all_of(sources_.begin(), sources_.end(), isFar)) {
            why_.causes.emplace_back("no_source");
            why_.unserved.push_back(phrase("No source can reach it."));
        }
        std::vector<Suspect> suspects = network_;
        for (const Suspect& group : grouped([&](const Standing& source) { return source.cause && !isFar(source); }))
            suspects.push_back(group);
        for (const Standing& source : sources_)
            if (isFar(source))
                std::erase(idleUnits_, source.name);
        establishCauses(result_, step_, std::move(suspects), idleUnits_, why_, shouldStop);
    }

    const Result& result_;
    const Case& site_;
    const Schedule& schedule_;
    int step_;
    double hours_;
    BusIndex buses_;
    Islands islands_;
    std::vector<Standing> sources_;
    std::vector<Suspect> network_;
    std::vector<std::string> idleUnits_; ///< Off, though no limit of this step holds them.
    Explanation why_;
};

} // namespace

std::vector<std::pair<std::string, std::vector<std::string>>> Explanation::parts() const {
    std::vector<std::pair<std::string, std::vector<std::string>>> all{{phrase("Marginal price"), prices},
                                                                      {phrase("Why load is shed"), unserved},
                                                                      {phrase("Limits that bind"), limits}};
    std::erase_if(all, [](const auto& part) { return part.second.empty(); });
    return all;
}

Explanation explainStep(const Result& result, int step, const std::function<bool()>& shouldStop) {
    return StepReader(result, step).read(shouldStop);
}

} // namespace mgs
