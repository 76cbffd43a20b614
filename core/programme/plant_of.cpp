#include "core/programme/plant_of.h"

#include "core/model/backup.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"

#include <utility>

namespace mgs {

namespace {

constexpr int mostTangents = 64;
constexpr int mostChords = 4;

std::vector<CostPoint> curveOf(const Generator& unit, double gap) {
    if (!unit.costCurve.empty())
        return unit.costCurve;
    // Between points h apart, a P² is underpriced by at most a h² / 4, which gets a quarter of the gap.
    const double range = unit.maxKw - unit.minKw;
    const double least = std::max(unit.minKw, unit.maxKw / 4);
    const double typicalCost =
        std::abs(unit.costPerHour) + std::abs(unit.costPerKwh) * least + std::abs(unit.costPerKw2h) * least * least;
    const double wanted =
        unit.costPerKw2h == 0 ? 1 : range / std::sqrt(std::max(gap, 1e-12) * typicalCost / std::abs(unit.costPerKw2h));
    const int pieces = range > 0 ? static_cast<int>(std::clamp<double>(
                                       std::ceil(wanted), 1, unit.costPerKw2h > 0 ? mostTangents : mostChords))
                                 : 0;
    Values points{unit.minKw};
    for (int piece = 1; piece <= pieces; ++piece)
        points.push_back(std::lerp(unit.minKw, unit.maxKw, 1.0 * piece / pieces));
    return polylineUnder(unit, points);
}

std::vector<std::vector<CostPoint>> stretchesOf(const std::vector<CostPoint>& curve) {
    std::vector<std::vector<CostPoint>> stretches{{curve.front()}};
    double lastSlope = -infinity;
    for (size_t at = 1; at < curve.size(); ++at) {
        const double slope = (curve[at].costPerHour - curve[at - 1].costPerHour) / (curve[at].kw - curve[at - 1].kw);
        if (slope < std::exchange(lastSlope, slope) - 1e-12)
            stretches.push_back({curve[at - 1]});
        stretches.back().push_back(curve[at]);
    }
    return stretches;
}

class PlantBuilder {
public:
    PlantBuilder(const Case& site, const Decoupling& decoupling)
        : site_(site), decoupling_(decoupling), buses_(site), steps_(site.time.steps), hours_(site.time.stepHours()),

          emissionPrice_(site.settings.objective == Objective::Combined ? site.settings.emissionPricePerKg : 0) {
        plant_.steps = steps_;
        plant_.hours = hours_;
    }

    Plant build(double gap) {
        addLayouts();
        addReserve();
        addUnits(gap);
        plant_.constantCost -= decoupling_.prices != nullptr ? decoupling_.prices->fuelAllowance : 0;
        addRenewables();
        for (int index = 0; index < countOf(site_.grids); ++index)
            addGrid(index);
        addStores();
        for (int index = 0; index < countOf(site_.flexibleLoads); ++index)
            addFlexibleLoad(index);
        addLoads();
        addSpill();
        for (int step = 0; step < steps_; ++step)
            plant_.deliveryPrices.push_back(deliveryPrice(step));
        return std::move(plant_);
    }

private:
    std::array<double, 2> share(int step) const {
        return !decoupling_.sharePrices.empty() ? std::array{decoupling_.sharePrices[step], 0.0}
               : decoupling_.prices != nullptr  ? decoupling_.prices->share
                                                : std::array<double, 2>{};
    }
    /// What a kWh delivered adds to the price of the renewable share.
    double deliveryPrice(int step) const {
        return (share(step)[0] + share(step)[1]) * site_.settings.minRenewableShare - share(step)[0];
    }
    /// What a kWh served earns.
    double servedValue(int step) const {
        return (site_.settings.marketPolicy == MarketPolicy::Aggregator ? site_.grids.front().buyPricePerKwh.at(step)
                                                                        : 0) -
               deliveryPrice(step);
    }

    std::vector<Terms>& addPort(Port::Role role, int asset, int bus, bool firm = false) {
        return plant_.ports.emplace_back(Port{role, asset, bus, firm, std::vector<Terms>(steps_)}).terms;
    }

    void addLayouts() {
        std::map<std::vector<bool>, int> known;
        std::vector<bool> closed(site_.lines.size());
        for (int step = 0; step < steps_; ++step) {
            for (size_t line = 0; line < closed.size(); ++line)
                closed[line] = site_.lines[line].availability.at(step) > 0;
            const auto [layout, isNew] = known.try_emplace(closed, countOf(known));
            if (isNew)
                plant_.layouts.push_back(findIslands(site_, step));
            plant_.layoutOfStep.push_back(layout->second);
        }
    }

    void addReserve() {
        const Reserve& reserve = site_.reserve;
        ReserveNeed& need = plant_.reserve;
        need.isHeadroom = reserve.rule == ReserveRule::Headroom;
        need.shortfallPrice = reserve.shortfallCostPerKwh.value_or(infinity);
        need.countedKw.resize(steps_);
        for (int step = 0; step < steps_; ++step) {
            const bool countsDemand = !need.isHeadroom && holdsReserve(site_, step);
            need.perLoadKw.push_back(holdsReserve(site_, step) ? reserve.shareOfLoad.at(step) + (countsDemand ? 1 : 0)
                                                               : 0);
            need.neededKw.push_back(reserveAskedKw(site_, step) + (countsDemand ? demandKw(site_, step) : 0));
            need.coversUnits.push_back(coversLargestLoss(site_, step));
            double& lossKw = need.largestGridKw.emplace_back();
            for (const Grid& connection : site_.grids)
                lossKw = std::max(lossKw, need.coversUnits.back() && isConnected(site_, connection, step)
                                              ? connection.maxImportKw
                                              : 0);
        }
    }

    bool areTwins(const PlantUnit& left, const PlantUnit& right) const {
        Generator renamed = *right.generator;
        renamed.id = left.generator->id;
        renamed.bus = left.generator->bus;
        return renamed == *left.generator &&
               std::all_of(plant_.layouts.begin(), plant_.layouts.end(),
                           [&](const Islands& islands) { return islands.ofBus[left.bus] == islands.ofBus[right.bus]; });
    }

    void addUnits(double gap) {
        for (int index = 0; index < countOf(site_.generators); ++index) {
            const Generator& generator = site_.generators[index];
            PlantUnit unit{index, &generator, buses_(generator.bus), UnitRules(generator, site_.time),
                           stretchesOf(curveOf(generator, gap))};
            const double part = renewablePart(generator);
            const Rates steady = extraRatesOf(site_, generator).plus(emissionRatesOf(site_, generator), emissionPrice_);
            const Rates burns = fuelRatesOf(generator);
            const int fuel = fuelIndexOf(site_, generator);
            const bool isRationed = fuel >= 0 && decoupling_.prices != nullptr && !decoupling_.prices->fuel.empty();
            for (int step = 0; step < steps_; ++step)
                unit.extraRates.emplace_back(steady.plus(burns, isRationed ? decoupling_.prices->fuel[fuel][step] : 0))
                    .perKwh += generator.countsAs == CountsAs::Unserved
                                   ? servedValue(step)
                                   : share(step)[0] * (1 - part) - share(step)[1] * part;
            UnitRules& rules = unit.rules;
            unit.isFreeToRun = generator.minKw == 0 && steady.perHour == 0 && burns.perHour == 0 &&
                               unit.stretches.front().front().costPerHour == 0 && generator.commitment.stopCost == 0 &&
                               startCostAfter(generator.commitment, infinity) == 0 && rules.minUp == 1 &&
                               rules.minDown == 1 && !generator.commitment.maxUpHours &&
                               std::min(rules.startLimitKw, rules.stopLimitKw) >= generator.maxKw;
            for (int step = 0; unit.isFreeToRun && step < steps_; ++step)
                rules.forcedOn[step] = rules.forcedOn[step] || !rules.forcedOff[step];
            const auto twin = std::find_if(plant_.units.rbegin(), plant_.units.rend(),
                                           [&](const PlantUnit& other) { return areTwins(other, unit); });
            unit.isTwin = twin != plant_.units.rend();
            plant_.units.insert(unit.isTwin ? twin.base() : plant_.units.end(), std::move(unit));
        }
    }

    void addRenewables() {
        for (int index = 0; index < countOf(site_.renewables); ++index) {
            const Renewable& source = site_.renewables[index];
            std::vector<Terms>& terms = addPort(Port::Role::Renewable, index, buses_(source.bus));
            for (int step = 0; step < steps_; ++step) {
                const double price = source.costPerKwh - share(step)[1];
                const double kw = source.availableKw(step);
                terms[step] = source.curtailable ? Terms{0, kw, price} : Terms{kw};
                plant_.constantCost += terms[step].fixedKw * price * hours_;
                plant_.reserve.countedKw[step] += plant_.reserve.isHeadroom ? 0 : kw;
            }
        }
    }

    /// A contract costs at least its level's price + Σ μ × (exchange − level), for any μ ≥ 0 that add up to no more
    /// than the price of a further kW.
    Values peakPrices(int index, Span period) {
        const Grid& connection = site_.grids[index];
        const double levelKw = connection.contract.levelKw.value_or(0);
        Values prices(period.size());
        if (!connection.contract.exists())
            return prices;
        plant_.constantCost += levelKw * connection.contractCostPerKw;
        if (decoupling_.prices == nullptr || decoupling_.followed != nullptr)
            return prices;
        std::copy_n(decoupling_.prices->peak[index].begin() + period.begin, period.size(), prices.begin());
        const double most = connection.contract.levelKw
                                ? connection.excessCostPerKw
                                : std::min(connection.excessCostPerKw, connection.contractCostPerKw);
        const double scale = sumOf(prices) > most ? most / sumOf(prices) : 1;
        plant_.constantCost -= scale * sumOf(prices) * levelKw;
        for (double& price : prices)
            price *= scale / hours_;
        return prices;
    }

    double mostExchangeKw(int index, Span period) const {
        const Contract& contract = site_.grids[index].contract;
        if (decoupling_.followed == nullptr || !contract.exists())
            return infinity;
        const GridSchedule& plan = decoupling_.followed->grids[index];
        double kw = contract.levelKw.value_or(0);
        for (int step = period.begin; step < period.end; ++step)
            kw = std::max({kw, plan.importKw[step], plan.exportKw[step]});
        return kw;
    }

    void addGrid(int index) {
        const Grid& connection = site_.grids[index];
        std::vector<Terms>& terms = addPort(Port::Role::Grid, index, buses_(connection.bus), true);
        const bool isPriced = !isStepwise(connection) && decoupling_.prices != nullptr &&
                              index < countOf(decoupling_.prices->bills) &&
                              !decoupling_.prices->bills[index].buy.empty();
        const BillPrices bill =
            isPriced ? decoupling_.prices->bills[index] : listedBillPrices(connection.tariff, site_.time);
        const bool follows = decoupling_.followed != nullptr;
        const Values peaksKw = decoupling_.peakLimits != nullptr ? (*decoupling_.peakLimits)[index].kw
                               : follows
                                   ? peakLimitOf(connection.tariff, decoupling_.followed->grids[index], site_.time).kw
                                   : Values(steps_, infinity);
        plant_.constantCost += follows ? 0 : bill.fixed;
        for (const Span period : Calendar(site_.time).billingPeriods(connection.billingPeriod)) {
            const Values peak = peakPrices(index, period);
            const double mostKw = mostExchangeKw(index, period);
            for (int step = period.begin; step < period.end; ++step) {
                if (!isConnected(site_, connection, step))
                    continue;
                const double buying = connection.buyPricePerKwh.at(step) + connection.importFeePerKwh.at(step) +
                                      emissionPrice_ * connection.emissionKgPerKwh.at(step) + share(step)[0] +
                                      peak[step - period.begin] + bill.buy[step] + (follows ? 0 : bill.demand[step]);
                const double selling = connection.sellPricePerKwh.at(step) - connection.exportFeePerKwh.at(step) -
                                       deliveryPrice(step) - peak[step - period.begin] + bill.sell[step];
                const OptionalNumber preset = presetExchangeKw(site_, connection, step);
                terms[step] = preset ? Terms{*preset}
                                     : Terms{0, std::min({mostKw, peaksKw[step], connection.maxImportKw}), buying,
                                             std::min(mostKw, connection.maxExportKw), selling};
                plant_.constantCost += preset ? *preset * (*preset > 0 ? buying : selling) * hours_ : 0;
                plant_.reserve.countedKw[step] += connection.maxImportKw;
            }
        }
        if (decoupling_.peakLimits != nullptr)
            addImportBeyond(index, (*decoupling_.peakLimits)[index]);
    }

    /// A second port for the connection that was added last.
    void addImportBeyond(int index, const Instance::PeakLimit& limit) {
        Port port = plant_.ports.back();
        for (int step = 0; step < steps_; ++step) {
            const Terms within = port.terms[step];
            port.terms[step] = {0,
                                within.inKw < limit.kw[step] || presetExchangeKw(site_, site_.grids[index], step) ||
                                        !isConnected(site_, site_.grids[index], step)
                                    ? 0
                                    : site_.grids[index].maxImportKw - within.inKw,
                                within.inPrice + limit.pricePerKw[step] / hours_};
        }
        plant_.ports.push_back(std::move(port));
    }

    /// The sum of the stores, with the best of their efficiencies.
    void pool(const std::vector<int>& stores) {
        Reservoir& pooled = plant_.store;
        pooled.mostChargeKw.resize(steps_);
        pooled.mostDischargeKw.resize(steps_);
        pooled.bus = !site_.grids.empty()   ? buses_(site_.grids.front().bus)
                     : plant_.units.empty() ? 0
                                            : plant_.units.front().bus;
        for (const int index : stores) {
            const Storage& store = site_.storage[index];
            const bool first = index == stores.front();
            pooled.bus = buses_(store.bus);
            pooled.floorKwh += store.minSoc * store.capacityKwh;
            pooled.ceilingKwh += store.maxSoc * store.capacityKwh;
            pooled.initialKwh += store.initialSoc * store.capacityKwh;
            pooled.finalKwh += store.finalSoc.value_or(store.initialSoc) * store.capacityKwh;
            pooled.standingLossKw += store.standingLossKw;
            pooled.retention = std::max(first ? 0 : pooled.retention, std::pow(1 - store.selfDischargePerHour, hours_));
            pooled.chargeEfficiency = std::max(first ? 0 : pooled.chargeEfficiency, store.chargeEfficiency);
            pooled.dischargeEfficiency = std::max(first ? 0 : pooled.dischargeEfficiency, store.dischargeEfficiency);
            pooled.wearPrice = std::min(first ? infinity : pooled.wearPrice, wearPriceOf(store));
            for (int step = 0; step < steps_; ++step) {
                pooled.mostChargeKw[step] += store.maxChargeKw * store.availability.at(step);
                pooled.mostDischargeKw[step] += store.availableKw(step);
            }
        }
        pooled.leastKwh.assign(steps_, pooled.floorKwh);
        plant_.reserve.kwPerKwh = pooled.dischargeEfficiency / site_.reserve.holdHours;
    }

    void followStore(int index) {
        const Storage& store = site_.storage[index];
        const StorageSchedule& plan = decoupling_.followed->storage[index];
        std::vector<Terms>& terms = addPort(Port::Role::StandIn, index, buses_(store.bus));
        for (int step = 0; step < steps_; ++step) {
            terms[step] = {plan.injectionKw(step)};
            const double sustainedKw = (plan.energyKwh[step] - store.minSoc * store.capacityKwh) *
                                       store.dischargeEfficiency / site_.reserve.holdHours;
            if (plant_.reserve.isHeadroom)
                plant_.reserve.countedKw[step] +=
                    std::max(0.0, std::min(store.availableKw(step) - plan.injectionKw(step), sustainedKw));
        }
    }

    /// Adds Σ λ(t) × (E(t) − kept × E(t−1) + what the step draws), with each E(t) at whichever limit is cheapest.
    void priceStore(int index) {
        const Storage& store = site_.storage[index];
        const Values& worth = decoupling_.prices->energy[index];
        const double kept = std::pow(1 - store.selfDischargePerHour, hours_);
        std::vector<Terms>& terms = addPort(Port::Role::StandIn, index, buses_(store.bus), true);
        plant_.constantCost -= worth.front() * kept * store.initialSoc * store.capacityKwh;
        for (int step = 0; step < steps_; ++step) {
            const bool last = step + 1 == steps_;
            terms[step] = {0, store.availableKw(step), wearPriceOf(store) + worth[step] / store.dischargeEfficiency,
                           store.maxChargeKw * store.availability.at(step), worth[step] * store.chargeEfficiency};
            const double holding = worth[step] - (last ? 0 : kept * worth[step + 1]);
            const double floor = std::max(store.minSoc, last ? store.finalSoc.value_or(store.initialSoc) : 0);
            plant_.constantCost += holding * (holding > 0 ? floor : store.maxSoc) * store.capacityKwh +
                                   worth[step] * store.standingLossKw * hours_;
            plant_.reserve.countedKw[step] += plant_.reserve.isHeadroom ? store.availableKw(step) : 0;
        }
    }

    void addStores() {
        const std::vector<int> stores = workingStores(site_);
        if (decoupling_.stores == Decoupling::Stores::OneKept) {
            pool({decoupling_.keptStore});
            for (const int index : stores)
                if (index != decoupling_.keptStore)
                    decoupling_.followed != nullptr ? followStore(index) : priceStore(index);
            return;
        }
        pool(stores);
        Reservoir& pooled = plant_.store;
        const Values backupKwh = backupNeedKwh(site_);
        for (size_t step = 0; step < backupKwh.size(); ++step)
            pooled.leastKwh[step] += backupKwh[step] / pooled.dischargeEfficiency;
        // For each kW that one store gives to another and takes back, this much is lost.
        const double waste = 1 / (pooled.chargeEfficiency * pooled.dischargeEfficiency) - 1;
        const bool burns = decoupling_.stores == Decoupling::Stores::MergedWithWaste;
        if (stores.size() < 2 || decoupling_.stores == Decoupling::Stores::Merged || (burns && waste <= 0))
            return;
        std::vector<Terms>& terms = addPort(Port::Role::StandIn, -1, pooled.bus, true);
        for (int step = 0; step < steps_; ++step)
            terms[step] = {
                .outKw = burns ? waste * std::min(pooled.mostDischargeKw[step], pooled.mostChargeKw[step] / (1 + waste))
                               : pooled.mostChargeKw[step],
                .outPrice = burns ? -pooled.wearPrice / waste : 0};
    }

    void addFlexibleLoad(int index) {
        const FlexibleLoad& load = site_.flexibleLoads[index];
        std::vector<Terms>& terms = addPort(Port::Role::Flexible, index, buses_(load.bus));
        for (const Span day : Calendar(site_.time).days())
            for (int step = day.begin; step < day.end; ++step) {
                const double wantedKw = load.powerKw.at(step);
                double value = servedValue(step);
                if (load.type == Flexibility::Bid && site_.settings.marketPolicy == MarketPolicy::Aggregator) {
                    terms[step] = {site_.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh ? -wantedKw : 0};
                } else if (load.type != Flexibility::Shiftable) {
                    terms[step] = {-wantedKw, wantedKw, load.pricePerKwh + value};
                } else if (decoupling_.followed != nullptr) {
                    terms[step] = {-decoupling_.followed->flexibleLoads[index].servedKw[step]};
                } else {
                    const double worth =
                        decoupling_.prices != nullptr ? decoupling_.prices->shifted[index][day.begin] : 0;
                    const double usualKw = std::min(wantedKw, load.maxKw.value_or(0));
                    terms[step] = {-usualKw, usualKw, load.pricePerKwh + value + worth,
                                   load.maxKw.value_or(0) - usualKw, value + worth};
                    plant_.constantCost += (wantedKw - usualKw) * (load.pricePerKwh + worth) * hours_;
                }
                plant_.constantCost += terms[step].fixedKw * value * hours_;
            }
    }

    void addLoads() {
        for (int index = 0; index < countOf(site_.loads); ++index) {
            const Load& load = site_.loads[index];
            std::vector<Terms>& terms = addPort(Port::Role::Load, index, buses_(load.bus));
            for (int step = 0; step < steps_; ++step) {
                const double kw = load.powerKw.at(step);
                terms[step] = {-kw, load.sheddable ? kw : 0, load.shedCostPerKwh + servedValue(step)};
                plant_.constantCost -= kw * servedValue(step) * hours_;
            }
        }
    }

    /// Each island dumps at its first bus.
    void addSpill() {
        for (int bus = 0; site_.settings.spillCostPerKwh && bus < countOf(site_.buses); ++bus) {
            const auto leads = [&](const Islands& islands) { return islands.buses[islands.ofBus[bus]].front() == bus; };
            if (std::none_of(plant_.layouts.begin(), plant_.layouts.end(), leads))
                continue;
            std::vector<Terms>& terms = addPort(Port::Role::Spill, bus, bus);
            for (int step = 0; step < steps_; ++step)
                terms[step] = {.outKw = leads(plant_.islands(step)) ? infinity : 0,
                               .outPrice = -*site_.settings.spillCostPerKwh};
        }
    }

    const Case& site_;
    const Decoupling& decoupling_;
    const BusIndex buses_;
    const int steps_;
    const double hours_;

    const double emissionPrice_;
    Plant plant_;
};

} // namespace

Plant plantOf(const Case& site, double gap, const Decoupling& decoupling) {
    return PlantBuilder(site, decoupling).build(gap);
}

} // namespace mgs
