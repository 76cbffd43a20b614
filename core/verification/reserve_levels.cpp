#include "core/verification/reserve_levels.h"

#include "core/model/quantities.h"
#include "core/model/units.h"

namespace mgs {
namespace {

/// What one rule counts in one step, without the generator or connection at `lost`.
class ReserveCount {
public:
    ReserveCount(const Case& site, const Schedule& schedule, int step, ReserveRule rule, const void* lost = nullptr)
        : site_(site), schedule_(schedule), step_(step), isHeadroom_(rule == ReserveRule::Headroom), lost_(lost) {}

    double kw() const {
        const Carrier holder = reserveCarrierOf(site_);
        double total = kwOnBuses([&](const std::string& bus) { return carrierOf(site_, bus) == holder; });
        // The spare power of a bus goes through its most efficient converters first.
        std::vector<ReservePath> paths = reservePathsOf(site_);
        std::sort(paths.begin(), paths.end(), [&](const ReservePath& left, const ReservePath& right) {
            return efficiencyOf(site_, left, step_) > efficiencyOf(site_, right, step_);
        });
        std::map<int, double> usedKw;
        for (const ReservePath& path : paths) {
            const double behindKw =
                kwOnBuses([&](const std::string& bus) { return bus == site_.buses[path.behind].id; });
            const double efficiency = efficiencyOf(site_, path, step_);
            const double passedKw =
                std::max(0.0, std::min(roomKw(path), efficiency * (behindKw - usedKw[path.behind])));
            usedKw[path.behind] += passedKw / efficiency;
            total += passedKw;
        }
        return total;
    }

private:
    /// How much more the converter could deliver this way. What it now delivers the other way, it could stop.
    double roomKw(const ReservePath& path) const {
        const Converter& converter = site_.converters[path.converter];
        const ConverterSchedule& plan = schedule_.converters[path.converter];
        const bool isReady = plan.isOn(step_) || !hasStatus(converter);
        const double ratingKw = path.isReverse ? converter.availableReverseKw(step_)
                                : isReady      ? converter.availableKw(step_)
                                               : 0;
        const double forwardKw = isHeadroom_ ? plan.kw[step_] - plan.reverseKw[step_] : 0;
        return ratingKw + (path.isReverse ? forwardKw : -forwardKw);
    }

    double kwOnBuses(const auto& counts) const {
        double kw = 0;
        for (size_t index = 0; index < site_.generators.size(); ++index)
            if (const Generator& unit = site_.generators[index];
                &unit != lost_ && schedule_.generators[index].isOn(step_) && counts(unit.bus))
                kw += unit.availableKw(step_) - (isHeadroom_ ? schedule_.generators[index].kw[step_] : 0);
        for (size_t index = 0; index < site_.grids.size(); ++index)
            if (const Grid& connection = site_.grids[index];
                &connection != lost_ && isConnected(site_, connection, step_) && counts(connection.bus))
                kw += connection.maxImportKw - (isHeadroom_ ? schedule_.grids[index].injectionKw(step_) : 0);
        for (size_t index = 0; isHeadroom_ && index < site_.storage.size(); ++index)
            if (counts(site_.storage[index].bus))
                kw += headroomKw(site_.storage[index], schedule_.storage[index]);
        for (const Renewable& source : site_.renewables)
            kw += !isHeadroom_ && counts(source.bus) ? source.availableKw(step_) : 0;
        return kw;
    }

    double headroomKw(const Storage& store, const StorageSchedule& plan) const {
        const double sustainedKw = std::max(0.0, plan.energyKwh[step_] - store.minSoc * store.capacityKwh) *
                                   store.dischargeEfficiency / site_.reserve.holdHours;
        const double mostKw = std::min(store.maxDischargeKw, inverterLimitKva(site_, store));
        return store.availability.at(step_) * std::min(mostKw - plan.injectionKw(step_), sustainedKw);
    }

    const Case& site_;
    const Schedule& schedule_;
    const int step_;
    const bool isHeadroom_;
    const void* const lost_;
};

} // namespace

ReserveLevel reserveAt(const Case& site, const Schedule& schedule, int step) {
    ReserveLevel level{reserveAskedKw(site, step), ReserveCount(site, schedule, step, site.reserve.rule).kw()};
    if (site.reserve.rule == ReserveRule::Capacity)
        level.heldKw -= electricDemandKw(site, step);
    if (!holdsReserve(site, step))
        level.heldKw = std::max(0.0, level.heldKw);
    if (coversLargestLoss(site, step))
        level.neededKw = std::max(level.neededKw, level.heldKw - securityMarginAt(site, schedule, step).kw);
    return level;
}

SecurityMargin securityMarginAt(const Case& site, const Schedule& schedule, int step) {
    SecurityMargin worst;
    const auto lose = [&](const auto& asset, double outputKw) {
        if (carrierOf(site, asset.bus) != reserveCarrierOf(site))
            return;
        const double kw = ReserveCount(site, schedule, step, ReserveRule::Headroom, &asset).kw() - outputKw;
        if (kw < worst.kw)
            worst = {kw, asset.id};
    };
    for (size_t index = 0; index < site.generators.size(); ++index)
        if (schedule.generators[index].isOn(step))
            lose(site.generators[index], schedule.generators[index].kw[step]);
    for (size_t index = 0; index < site.grids.size(); ++index)
        if (isConnected(site, site.grids[index], step))
            lose(site.grids[index], schedule.grids[index].injectionKw(step));
    return worst;
}

} // namespace mgs
