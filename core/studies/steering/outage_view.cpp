// Each bus has a worth: the most electricity that a kWh there could become, on the buses that hold reserve. If no
// converter can raise the worth of the energy that it takes, then in every step
//
//     Σ worth × critical load ≤ Σ worth × what the sources and the stores give
//
// A bus may instead be given no worth, if the converters that draw on it count as sources. That suits a gas main.
#include "core/studies/steering/outage_view.h"

#include "core/model/carriers.h"
#include "core/model/scaling.h"

namespace mgs {

namespace {

class OutageViewer {
public:
    OutageViewer(const Case& site, BehindConverters behind) : site_(site) {
        std::set<std::string> settled;
        for (const Bus& bus : site.buses) {
            worths_[bus.id] = isOnReserveBus(bus.id) ? 1 : 0;
            if (isOnReserveBus(bus.id) || behind == BehindConverters::LimitedByRating)
                settled.insert(bus.id);
        }
        for (const Grid& connection : site.grids)
            if (!isElectric(site, connection.bus))
                settled.insert(connection.bus);
        const auto raise = [&](const std::string& bus, double worth) {
            if (!settled.contains(bus))
                worths_[bus] = std::max(worths_[bus], worth);
        };
        // No chain of converters is longer than there are buses.
        for (size_t round = 0; round < site.buses.size(); ++round)
            for (const Converter& converter : site.converters) {
                raise(converter.from, converter.efficiency.peak() * worthOfKw(converter, converter.to));
                raise(converter.to, converter.reverseEfficiency.value_or(0) * worths_[converter.from]);
            }
    }

    OutageView view() {
        Case& seen = view_.site = site_;
        seen.converters.clear();
        std::erase_if(seen.grids, [&](const Grid& connection) { return !isElectric(site_, connection.bus); });
        std::erase_if(seen.loads, [&](const Load& load) { return !isElectric(site_, load.bus); });
        for (Bus& bus : seen.buses)
            bus.carrier = Carrier::Ac;
        for (Load& load : seen.loads)
            scaleSeries(load.powerKw, worths_.at(load.bus));
        for (Renewable& source : seen.renewables)
            source.maxKw *= worths_.at(source.bus);
        for (Storage& store : seen.storage)
            weigh(store);
        for (int index = 0; index < countOf(site_.generators); ++index)
            addGenerator(index);
        for (int index = 0; index < countOf(site_.converters); ++index)
            addConverter(index);
        return std::move(view_);
    }

private:
    bool isOnReserveBus(const std::string& bus) const { return carrierOf(site_, bus) == reserveCarrierOf(site_); }

    /// Of a kW of a unit's output, with the by-products that follow it. Second inputs are left out.
    double worthOfKw(const auto& unit, const std::string& bus) const {
        double worth = worths_.at(bus);
        for (const ByProduct& byProduct : unit.byProducts)
            worth += std::max(0.0, byProduct.kwPerKw) * worths_.at(byProduct.bus);
        return worth;
    }

    double worthWhileOnKw(const auto& unit) const {
        double kw = 0;
        for (const ByProduct& byProduct : unit.byProducts)
            kw += std::max(0.0, byProduct.kwWhileOn) * worths_.at(byProduct.bus);
        return kw;
    }

    void weigh(Storage& store) {
        const double worth = view_.storeShares.emplace_back(worths_.at(store.bus));
        for (double* amount : {&store.capacityKwh, &store.maxChargeKw, &store.maxDischargeKw, &store.standingLossKw})
            *amount *= worth;
        if (worth == 0)
            store.selfDischargePerHour = store.chargeEfficiency = 0;
    }

    void addSource(int unit, double kw, const Series& availability) {
        if (kw <= 0)
            return;
        Renewable& source = view_.site.renewables.emplace_back();
        source.bus = site_.buses.front().id;
        source.maxKw = kw;
        source.availability = availability;
        view_.addedUnits.push_back(unit);
    }

    /// Only the output on a bus that holds reserve stays a generator's, which may fail to start or be the one lost.
    void addGenerator(int index) {
        Generator& unit = view_.site.generators[index];
        const double ownWorth = isOnReserveBus(unit.bus) ? 1 : 0;
        if (unit.isEquipment()) {
            addSource(index, unit.count * unit.maxKw * (worthOfKw(unit, unit.bus) - ownWorth), unit.availability);
            addSource(index, unit.count * worthWhileOnKw(unit), 1);
        }
        unit.maxKw *= ownWorth;
        unit.startFailureProbability *= ownWorth;
        unit.byProducts.clear();
    }

    void addConverter(int index) {
        const Converter& converter = site_.converters[index];
        const int unit = countOf(site_.generators) + index;
        const double forwards = worths_.at(converter.from) == 0 ? worthOfKw(converter, converter.to) : 0;
        const double inReverse = worths_.at(converter.to) == 0 ? worths_.at(converter.from) : 0;
        addSource(unit, std::max(forwards * converter.maxKw, inReverse * converter.reverseRatingKw()),
                  converter.availability);
        addSource(unit, worthWhileOnKw(converter), 1);
    }

    const Case& site_;
    std::map<std::string, double> worths_; ///< By bus.
    OutageView view_;
};

} // namespace

OutageView outageViewOf(const Case& site, BehindConverters behind) {
    OutageView view =
        isPlainAc(site) ? OutageView{site, {}, Values(site.storage.size(), 1)} : OutageViewer(site, behind).view();
    // It may begin the horizon as full as it likes.
    for (Storage& store : view.site.storage)
        store.initialSoc = store.cyclic ? store.maxSoc : store.initialSoc;
    return view;
}

} // namespace mgs
