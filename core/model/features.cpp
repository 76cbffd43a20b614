#include "core/model/features.h"

#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/model/store_groups.h"
#include "core/model/tariff_calendar.h"
#include "core/model/topology.h"

namespace mgs {
namespace {

/// A store that keeps less than this share of its energy over one step is fleeting.
constexpr double leastShareKept = 0.01;

/// The feature that a field's value calls for, taken by itself.
Feature featureOfValue(const Field& field, const Value& value) {
    if (field.type == FieldType::Choice)
        return field.choiceFeatures[positionOf(field.choiceKeys(), std::get<std::string>(value))];
    return value == field.fallback ? Feature::None : field.feature;
}

bool isIdleOnUnit(Feature feature, const Generator& unit, double stepHours) {
    const Commitment& rules = unit.commitment;
    const auto spansRange = [&](OptionalNumber kwPerHour) {
        return kwPerHour.value_or(infinity) * stepHours >= unit.maxKw - unit.minKw;
    };
    switch (feature) {
    case Feature::Ageing: return !unit.lifetimeHours;
    case Feature::MinimumUpTime: return rules.minUpHours <= stepHours && !rules.initialHours;
    case Feature::MinimumDownTime: return rules.minDownHours <= stepHours && !rules.initialHours;
    case Feature::TimeOwed: return rules.minDownHours == 0;
    case Feature::RampUp: return spansRange(rules.rampUpKwPerHour);
    case Feature::RampDown: return spansRange(rules.rampDownKwPerHour);
    case Feature::StartLimit: return rules.startLimitKw.value_or(infinity) >= unit.maxKw;
    case Feature::StopLimit: return rules.stopLimitKw.value_or(infinity) >= unit.maxKw;
    default: return false;
    }
}

/// The outputs that some set of the units can give together, as ranges that do not touch, from the lowest.
std::vector<std::pair<double, double>> jointOutputRangesKw(const Case& site) {
    constexpr size_t mostRanges = 256;
    std::vector<std::pair<double, double>> ranges{{0, 0}};
    for (const Generator& unit : site.generators) {
        std::vector<std::pair<double, double>> withAndWithout = ranges;
        for (const auto& [least, most] : ranges)
            withAndWithout.emplace_back(least + unit.minKw, most + unit.maxKw);
        std::sort(withAndWithout.begin(), withAndWithout.end());
        ranges.clear();
        for (const auto& [least, most] : withAndWithout)
            if (!ranges.empty() && (least <= ranges.back().second || ranges.size() == mostRanges))
                ranges.back().second = std::max(ranges.back().second, most);
            else
                ranges.emplace_back(least, most);
    }
    return ranges;
}

class FeatureFinder {
public:
    explicit FeatureFinder(const Case& site) : site_(site), limitsBind_(linesThatMayBind(site)) {}

    Features find() {
        forEachField(site_, [&](const Section& owner, int index, const Field& field) {
            const Feature feature = featureOfValue(field, owner.get(site_, index, field));
            if (feature != Feature::None && !owner.ignores(site_, index, field) && !isIdle(feature, owner, index))
                found_.push_back({feature, &owner, &field, owner.id(site_, index)});
        });
        findOnUnits();
        findUnusableMinimums();
        findOnStores();
        findOnTariffs();
        std::stable_sort(found_.begin(), found_.end(),
                         [](const FeatureUse& left, const FeatureUse& right) { return left.feature < right.feature; });
        return std::move(found_);
    }

private:
    /// Whether a value that was given cannot change anything in this case.
    bool isIdle(Feature feature, const Section& owner, int index) const {
        switch (feature) {
        case Feature::AcData: return site_.settings.network != NetworkModel::Ac;
        case Feature::LineLimits: return !limitsBind_[index];
        case Feature::Loops: return !loopsMatter_;
        case Feature::Deliveries: return !site_.fuels[index].tank;
        case Feature::Contract: return !site_.grids[index].contract.exists();
        case Feature::DemandCharges: return !site_.grids[index].tariff.hasDemandCharges();
        case Feature::MonthlyBill: return isStepwiseButForDemand(site_.grids[index]);
        default:
            if (owner.key == "storage")
                return feature == Feature::Ageing && !site_.storage[index].lifetimeCycles;
            if (owner.key == "converters")
                return feature == Feature::Ageing && !site_.converters[index].lifetimeHours;
            return owner.key == "generators" && isIdleOnUnit(feature, site_.generators[index], site_.time.stepHours());
        }
    }

    void add(Feature feature, const char* sectionKey, const std::string& asset, const char* fieldKey) {
        const Section& owner = section(sectionKey);
        found_.push_back({feature, &owner, &owner.field(fieldKey), asset});
    }

    void findOnUnits() {
        for (const Generator& unit : site_.generators) {
            if (fuelRatesOf(unit).perHour > 0)
                add(Feature::NoLoadCost, "generators", unit.id, "fuel_curve");
            if (unit.commitment.minDownHours > site_.time.stepHours() &&
                minOf(unit.availability.expand(site_.time.steps)) <= 0)
                add(Feature::TimeOwed, "generators", unit.id, "min_down_hours");
            // With no start or stop limit of its own, a unit has one step's ramp for that.
            const auto limits = [&](OptionalNumber kwPerHour) {
                return std::max(unit.minKw, kwPerHour.value_or(infinity) * site_.time.stepHours()) < unit.maxKw;
            };
            if (!unit.commitment.startLimitKw && limits(unit.commitment.rampUpKwPerHour))
                add(Feature::StartLimit, "generators", unit.id, "ramp_up_kw_per_hour");
            if (!unit.commitment.stopLimitKw && limits(unit.commitment.rampDownKwPerHour))
                add(Feature::StopLimit, "generators", unit.id, "ramp_down_kw_per_hour");
        }
    }

    /// With no dump load, a minimum output can leave a demand that neither one unit nor any set of them can meet.
    void findUnusableMinimums() {
        const auto hasMinimum = [](const Generator& unit) { return unit.minKw > 0; };
        const auto mayDump = [&](const Bus& bus) { return isElectric(bus.carrier) && spillCostOf(site_, bus); };
        if (std::any_of(site_.buses.begin(), site_.buses.end(), mayDump) ||
            std::none_of(site_.generators.begin(), site_.generators.end(), hasMinimum))
            return;
        Case electric = site_;
        std::erase_if(electric.generators, [&](const Generator& unit) { return !isElectric(site_, unit.bus); });
        double lowestKw = infinity;
        double highestKw = 0;
        for (int step = 0; step < site_.time.steps; ++step) {
            const double kw = electricDemandKw(site_, step);
            lowestKw = std::min(lowestKw, kw);
            highestKw = std::max(highestKw, kw);
        }
        double chargeKw = 0;
        for (const Storage& store : site_.storage)
            chargeKw += isElectric(site_, store.bus) ? store.maxChargeKw : 0;

        const std::vector<std::pair<double, double>> ranges = jointOutputRangesKw(withSetsApart(electric));
        bool demandFallsInGap = false;
        for (size_t above = 1; above < ranges.size(); ++above)
            demandFallsInGap |= std::max(lowestKw, ranges[above - 1].second) + chargeKw < ranges[above].first &&
                                ranges[above - 1].second < highestKw;
        for (const Generator& unit : electric.generators)
            if (unit.minKw > lowestKw + chargeKw || (demandFallsInGap && unit.minKw > 0))
                add(Feature::UnusableMinimum, "generators", unit.id, "min_kw");
    }

    void findOnStores() {
        for (const Storage& store : site_.storage) {
            if (std::pow(1 - store.selfDischargePerHour, site_.time.stepHours()) < leastShareKept)
                add(Feature::FleetingStore, "storage", store.id, "self_discharge_per_hour");
        }
        if (!hasAlikeStores(site_))
            for (const int index : workingStores(site_))
                add(Feature::UnlikeStores, "storage", site_.storage[index].id, "capacity_kwh");
    }

    void findOnTariffs() {
        for (const Grid& connection : site_.grids) {
            if (connection.tariff.hasEnergyTiers())
                add(Feature::MonthlyBill, "grids", connection.id, "tariff.energy_rates");
            if (taxesOnlyPositiveBills(connection))
                add(Feature::MonthlyBill, "grids", connection.id, "tariff.tax_rate");
        }
    }

    const Case& site_;
    const std::vector<bool> limitsBind_;
    /// Reactances only share the flow between parallel paths, which matters once a path has a limit.
    const bool loopsMatter_ = contains(limitsBind_, true) && hasLoops(site_);
    Features found_;
};

} // namespace

Features featuresOf(const Case& site) {
    return FeatureFinder(site).find();
}

bool uses(const Features& features, Feature feature) {
    return std::any_of(features.begin(), features.end(), [&](const FeatureUse& use) { return use.feature == feature; });
}

} // namespace mgs
