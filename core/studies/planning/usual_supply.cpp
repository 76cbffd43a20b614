// Each demand is followed back to something that can be relied on. At each bus, in each step:
//
// 1. The connections and the existing boilers give what they can.
// 2. The existing converters give what they can, and their input is a demand on the bus that they draw on.
// 3. The most usual of the new boilers and converters gives all the rest.
//
// Renewables, stores and by-products are not relied on, though the schedule will use those that are there.
#include "core/studies/planning/usual_supply.h"

#include "core/model/charging.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/studies/planning/sizes.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

/// A demand below this is what subtraction has left of nothing.
constexpr double leastUnmetKw = 1e-9;

/// A generator that is not a generating set, or one direction of a converter.
struct Feeder {
    std::string key;
    int to;                  ///< An island, as `from` is.
    std::optional<int> from; ///< Nothing for a generator.
    Series efficiency, availability;
    double ratingKw;
    double kwPerRatedKw; ///< What it can deliver this way, for each kW of its size.
    Ownership ownership;
    int unusualness = 0;
    Values givenKw{};

    auto order() const { return std::tuple(!ownership.existing, unusualness, ownership.investmentPerKw); }
};

/// A planner would burn a fuel for heat before using electricity, and compress for cold before absorbing.
int unusualnessOf(ConverterKind kind) {
    switch (kind) {
    case ConverterKind::Boiler: return 0;
    case ConverterKind::Inverter:
    case ConverterKind::Chiller:
    case ConverterKind::ElectricBoiler:
    case ConverterKind::Electrolyser:
    case ConverterKind::Engine: return 1;
    case ConverterKind::HeatPump:
    case ConverterKind::AbsorptionChiller:
    case ConverterKind::FuelCell:
    case ConverterKind::Other: break;
    }
    return 2;
}

/// Each session in turn fills the valleys of the other demand, up to the level at which it has its energy.
Values flattestDrawKw(const FlexibleLoad& fleet, const Time& time, const Values& otherKw) {
    constexpr int halvings = 50;
    Values drawnKw(time.steps);
    for (const ChargingSession& session : sessionsOf(fleet, time)) {
        const auto kwUpTo = [&](double levelKw, int step) {
            const double mostKw = std::min(session.mostKwAt(step), fleet.maxKw.value_or(infinity) - drawnKw[step]);
            return std::max(0.0, std::min(mostKw, levelKw - otherKw[step] - drawnKw[step]));
        };
        double lowKw = 0;
        double highKw = 0;
        for (int step = session.steps.begin; step < session.steps.end; ++step)
            highKw = std::max(highKw, otherKw[step] + drawnKw[step] + session.mostKwAt(step));
        for (int round = 0; round < halvings; ++round) {
            const double levelKw = std::midpoint(lowKw, highKw);
            double kwh = 0;
            for (int step = session.steps.begin; step < session.steps.end; ++step)
                kwh += kwUpTo(levelKw, step) * time.stepHours();
            (kwh < session.kwh ? lowKw : highKw) = levelKw;
        }
        for (int step = session.steps.begin; step < session.steps.end; ++step)
            drawnKw[step] += kwUpTo(lowKw, step);
    }
    return drawnKw;
}

class DemandTracer {
public:
    explicit DemandTracer(const Case& site)
        : site_(site), buses_(site), islands_(findIslands(site, std::nullopt)), steps_(site.time.steps),
          spareKw_(islands_.buses.size(), Values(steps_)), demandKw_(spareKw_), hasOwnSupply_(islands_.buses.size()),
          setsKw_(steps_) {
        for (const Grid& connection : site.grids)
            addConnection(connection);
        for (const Generator& unit : site.generators)
            addGenerator(unit);
        for (const Converter& converter : site.converters)
            addConverter(converter);
        std::stable_sort(feeders_.begin(), feeders_.end(),
                         [](const Feeder& left, const Feeder& right) { return left.order() < right.order(); });
        for (Feeder& feeder : feeders_)
            feeder.givenKw.resize(steps_);
    }

    UsualSupply run() {
        for (const Load& load : site_.loads)
            meet(islandOf(load.bus), load.powerKw.expand(steps_), {});
        for (const FlexibleLoad& load : site_.flexibleLoads) {
            const int island = islandOf(load.bus);
            const bool isManagedFleet = load.type == Flexibility::Charging && load.managed;
            meet(island,
                 isManagedFleet ? flattestDrawKw(load, site_.time, demandKw_[island]) : usualDrawKw(load, site_.time),
                 {});
        }

        UsualSupply supply{.peakOfSetsKw = maxOf(setsKw_)};
        for (const Feeder& feeder : feeders_)
            for (int step = 0; step < steps_ && !feeder.ownership.existing; ++step)
                if (feeder.givenKw[step] > 0) {
                    double& kw = supply.neededKw[feeder.key];
                    kw = std::max(kw, feeder.givenKw[step] / (feeder.kwPerRatedKw * feeder.availability.at(step)));
                }
        return supply;
    }

private:
    int islandOf(const std::string& bus) const { return islands_.ofBus[buses_(bus)]; }
    bool isOfSets(int island) const {
        return site_.buses[islands_.buses[island].front()].carrier == reserveCarrierOf(site_);
    }

    void addConnection(const Grid& connection) {
        if (isUnderPolicy(site_, connection, ExchangePolicy::Island) || connection.maxImportKw <= 0)
            return;
        hasOwnSupply_[islandOf(connection.bus)] = true;
        for (int step = 0; step < steps_; ++step)
            spareKw_[islandOf(connection.bus)][step] += connection.maxImportKw * connection.availability.at(step);
    }

    void addGenerator(const Generator& unit) {
        if (!unit.isEquipment() || unit.maxKw <= 0)
            return;
        if (isGeneratingSet(site_, unit))
            hasOwnSupply_[islandOf(unit.bus)] = true;
        else
            feeders_.push_back({assetKeyOf("generators", unit.id), islandOf(unit.bus), std::nullopt, 1,
                                unit.availability, unit.count * unit.maxKw, 1, unit.ownership});
    }

    void addConverter(const Converter& converter) {
        if (converter.maxKw <= 0)
            return;
        const std::string key = assetKeyOf("converters", converter.id);
        const int from = islandOf(converter.from);
        const int to = islandOf(converter.to);
        const int unusualness = unusualnessOf(kindOf(site_, converter));
        feeders_.push_back({key, to, from, converter.efficiency, converter.availability, converter.maxKw, 1,
                            converter.ownership, unusualness});
        if (const double kw = converter.reverseRatingKw(); kw > 0)
            feeders_.push_back({key, from, to, converter.reverseEfficiency.value_or(1), converter.availability, kw,
                                kw / converter.maxKw, converter.ownership, unusualness});
    }

    /// `waiting` are the islands whose demand this is for, and which therefore cannot be drawn on.
    bool canBeReliedOn(const Feeder& feeder, std::set<int> waiting) const {
        if (!feeder.from)
            return true;
        if (!waiting.insert(*feeder.from).second)
            return false;
        return hasOwnSupply_[*feeder.from] || std::any_of(feeders_.begin(), feeders_.end(), [&](const Feeder& other) {
                   return other.to == *feeder.from && canBeReliedOn(other, waiting);
               });
    }

    /// Takes what it gives off `unmetKw`, and returns its input.
    Values drawOn(Feeder& feeder, Values& unmetKw) const {
        Values inputKw(steps_);
        for (int step = 0; step < steps_; ++step) {
            const double available = feeder.availability.at(step);
            if (unmetKw[step] < leastUnmetKw || available <= 0)
                continue;
            const double roomKw =
                feeder.ownership.existing ? available * feeder.ratingKw - feeder.givenKw[step] : infinity;
            const double kw = std::min(unmetKw[step], roomKw);
            unmetKw[step] -= kw;
            feeder.givenKw[step] += kw;
            inputKw[step] = kw / feeder.efficiency.at(step);
        }
        return inputKw;
    }

    void meet(int island, Values unmetKw, std::set<int> waiting) {
        waiting.insert(island);
        for (int step = 0; step < steps_; ++step) {
            demandKw_[island][step] += unmetKw[step];
            const double kw = std::min(unmetKw[step], spareKw_[island][step]);
            unmetKw[step] -= kw;
            spareKw_[island][step] -= kw;
        }
        // Where there is a grid or a set, nothing else is built for electricity.
        bool mayBuild = !(isOfSets(island) && hasOwnSupply_[island]);
        for (Feeder& feeder : feeders_) {
            const bool isNew = !feeder.ownership.existing;
            if (feeder.to != island || (isNew && !mayBuild) || !canBeReliedOn(feeder, waiting))
                continue;
            mayBuild &= !isNew;
            Values inputKw = drawOn(feeder, unmetKw);
            if (feeder.from && maxOf(inputKw) > 0)
                meet(*feeder.from, std::move(inputKw), waiting);
        }
        for (int step = 0; step < steps_ && isOfSets(island); ++step)
            setsKw_[step] += unmetKw[step];
    }

    const Case& site_;
    const BusIndex buses_;
    const Islands islands_;
    const int steps_;
    std::vector<Values> spareKw_;    ///< [island][step]: what its connections can still give.
    std::vector<Values> demandKw_;   ///< [island][step]: what has been asked of it so far.
    std::vector<bool> hasOwnSupply_; ///< For each island: whether it has a connection or a generating set.
    std::vector<Feeder> feeders_;    ///< In the order in which they are drawn on.
    Values setsKw_;
};

} // namespace

bool isGeneratingSet(const Case& site, const Generator& unit) {
    return unit.isEquipment() && carrierOf(site, unit.bus) == reserveCarrierOf(site);
}

UsualSupply usualSupplyOf(const Case& site) {
    const Case hardest = caseInYear(site, site.economics.loadGrowth > 0 ? site.economics.years : 1);
    return DemandTracer(hardest).run();
}

} // namespace mgs
