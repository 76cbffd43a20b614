#include "core/summary/flexible_figures.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/topology.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

/// Two ways of charging give the same energy if they differ by less than this share.
constexpr double sameChargeShare = 1e-6;

FleetTotals totalsOfFleet(const Result& result, int index) {
    const Time& time = result.inputs.time;
    const FlexibleLoad& load = result.inputs.flexibleLoads[index];
    const FlexibleSchedule& plan = result.schedule.flexibleLoads[index];
    FleetTotals totals{.load = index,
                       .deliveredKwh = sumOf(plan.servedKw) * time.stepHours(),
                       .missedKwh = sumOf(plan.unservedKw) * time.stepHours(),
                       .peakKw = maxOf(plan.servedKw),
                       .peakFromArrivalKw = maxOf(usualDrawKw(load, time))};
    const ChargingSessions sessions = sessionsOf(load, time);
    const std::vector<Values> sharesKw = shareOutCharging(sessions, plan.servedKw, time.stepHours());
    for (size_t at = 0; at < sessions.size(); ++at) {
        const ChargingSession& session = sessions[at];
        totals.neededKwh += session.kwh;
        totals.sessions += session.vehicles;
        if (session.kwh - sumOf(sharesKw[at]) * time.stepHours() > thresholds::noticeableKwh)
            totals.missedSessions += session.vehicles;
    }
    return totals;
}

bool isManagedFleet(const FlexibleLoad& load) {
    return load.type == Flexibility::Charging && load.managed;
}

/// Works out the exchange of the one electric connection with the managed vehicles drawing from their arrival.
class Rebilling {
public:
    explicit Rebilling(const Result& result) : result_(result), site_(result.inputs), extraKw_(result.schedule.steps) {}

    ChargingSaving saving() {
        std::vector<int> electric;
        for (int index = 0; index < countOf(site_.grids); ++index)
            if (isElectric(site_, site_.grids[index].bus))
                electric.push_back(index);
        if (electric.size() != 1)
            return {.whyNot = electric.empty() ? phrase("there is no grid bill")
                                               : phrase("there are several grid connections")};
        const Grid& connection = site_.grids[electric.front()];
        if (std::string reason = addExtraDraws(connection); !reason.empty())
            return {.whyNot = std::move(reason)};
        const GridSchedule& actual = result_.schedule.grids[electric.front()];
        GridSchedule changed = actual;
        for (int step = 0; step < result_.schedule.steps; ++step)
            if (std::string reason = changeExchange(connection, step, changed); !reason.empty())
                return {.whyNot = std::move(reason)};
        Case alone = site_;
        alone.grids = {connection};
        return {.onBill = priceExchange(alone, changed).gridBill() - priceExchange(alone, actual).gridBill()};
    }

private:
    /// Whether any power can pass between the two, with no loss.
    bool isFreelyJoined(const std::string& bus, const std::string& other) const {
        if (site_.settings.network == NetworkModel::Ac)
            return false;
        return bus == other ||
               (carrierOf(site_, bus) == Carrier::Ac && carrierOf(site_, other) == Carrier::Ac && isOneNode_);
    }

    /// It returns why that cannot be done, as does changeExchange().
    std::string addExtraDraws(const Grid& connection) {
        isOneNode_ = site_.settings.network == NetworkModel::Copperplate ||
                     (!mayBeSplit(site_) && !contains(linesThatMayBind(site_), true));
        for (size_t index = 0; index < site_.flexibleLoads.size(); ++index) {
            const FlexibleLoad& load = site_.flexibleLoads[index];
            if (!isManagedFleet(load))
                continue;
            if (!isFreelyJoined(load.bus, connection.bus))
                return phrase("the network lies between the vehicles and the connection");
            const Values usualKw = usualDrawKw(load, site_.time);
            const Values& drawnKw = result_.schedule.flexibleLoads[index].servedKw;
            if (std::abs(sumOf(usualKw) - sumOf(drawnKw)) > sameChargeShare * sumOf(usualKw) + thresholds::noticeableKw)
                return phrase("the vehicles would not get the same energy from arrival");
            for (size_t step = 0; step < extraKw_.size(); ++step)
                extraKw_[step] += usualKw[step] - drawnKw[step];
        }
        return {};
    }

    /// What the renewables beside the connection could give less, and more.
    std::pair<double, double> renewableRoomKw(const Grid& connection, int step) const {
        double lessKw = 0;
        double moreKw = 0;
        for (size_t index = 0; index < site_.renewables.size(); ++index)
            if (const Renewable& source = site_.renewables[index];
                source.curtailable && isFreelyJoined(source.bus, connection.bus)) {
                lessKw += result_.schedule.renewables[index].kw[step];
                moreKw += source.availableKw(step) - result_.schedule.renewables[index].kw[step];
            }
        return {lessKw, moreKw};
    }

    std::string changeExchange(const Grid& connection, int step, GridSchedule& plan) const {
        if (std::abs(extraKw_[step]) <= thresholds::solverNoise)
            return {};
        if (presetExchangeKw(site_, connection, step))
            return phrase("the connection is out or preset at times when they would draw differently");
        const auto [lessKw, moreKw] = renewableRoomKw(connection, step);
        // Renewable power that is curtailed for want of a use would go to the vehicles first.
        const double freeKw = plan.importKw[step] > 0 ? 0 : std::clamp(extraKw_[step], 0.0, std::max(0.0, moreKw));
        const double kw = plan.injectionKw(step) + extraKw_[step] - freeKw;
        if (kw > connection.maxImportKw + thresholds::noticeableKw)
            return phrase("charging from arrival would pass the import limit");
        if (-kw > connection.maxExportKw + lessKw + thresholds::noticeableKw)
            return phrase("generators or stores charge the vehicles, and would have to run differently");
        plan.importKw[step] = std::max(0.0, kw);
        plan.exportKw[step] = std::clamp(-kw, 0.0, connection.maxExportKw);
        return {};
    }

    const Result& result_;
    const Case& site_;
    Values extraKw_; ///< What the vehicles would draw beyond what they do.
    bool isOneNode_ = false;
};

} // namespace

std::vector<FleetTotals> fleetTotalsOf(const Result& result) {
    std::vector<FleetTotals> fleets;
    for (int index = 0; index < countOf(result.inputs.flexibleLoads); ++index)
        if (result.inputs.flexibleLoads[index].type == Flexibility::Charging)
            fleets.push_back(totalsOfFleet(result, index));
    return fleets;
}

ChargingSaving chargingSavingOf(const Result& result) {
    const std::vector<FlexibleLoad>& loads = result.inputs.flexibleLoads;
    return std::any_of(loads.begin(), loads.end(), isManagedFleet) ? Rebilling(result).saving() : ChargingSaving();
}

} // namespace mgs
