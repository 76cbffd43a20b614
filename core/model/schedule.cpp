#include "core/model/schedule.h"

namespace mgs {
namespace {

template <class AnySchedule, class Visit>
void visitArrays(AnySchedule& schedule, const Visit& visit) {
    const auto each = [&](const char* section, auto& assets, const char* key, auto member) {
        for (int asset = 0; asset < countOf(assets); ++asset)
            visit(ArrayName{section, asset, key}, assets[asset].*member);
    };
    each("generators", schedule.generators, "on", &GeneratorSchedule::on);
    each("generators", schedule.generators, "kw", &GeneratorSchedule::kw);
    each("generators", schedule.generators, "kvar", &GeneratorSchedule::kvar);
    each("renewables", schedule.renewables, "kw", &RenewableSchedule::kw);
    each("renewables", schedule.renewables, "kvar", &RenewableSchedule::kvar);
    each("storage", schedule.storage, "charge_kw", &StorageSchedule::chargeKw);
    each("storage", schedule.storage, "discharge_kw", &StorageSchedule::dischargeKw);
    each("storage", schedule.storage, "energy_kwh", &StorageSchedule::energyKwh);
    each("storage", schedule.storage, "kvar", &StorageSchedule::kvar);
    each("grids", schedule.grids, "import_kw", &GridSchedule::importKw);
    each("grids", schedule.grids, "export_kw", &GridSchedule::exportKw);
    each("grids", schedule.grids, "kvar", &GridSchedule::kvar);
    each("loads", schedule.loads, "served_kw", &LoadSchedule::servedKw);
    each("loads", schedule.loads, "unserved_kw", &LoadSchedule::unservedKw);
    each("flexible_loads", schedule.flexibleLoads, "served_kw", &FlexibleSchedule::servedKw);
    each("lines", schedule.lines, "kw", &LineSchedule::kw);
    each("lines", schedule.lines, "kvar", &LineSchedule::kvar);
    each("lines", schedule.lines, "loss_kw", &LineSchedule::lossKw);
    each("buses", schedule.buses, "price_per_kwh", &BusSchedule::pricePerKwh);
    each("buses", schedule.buses, "spill_kw", &BusSchedule::spillKw);
    each("buses", schedule.buses, "voltage_pu", &BusSchedule::voltagePu);
}

} // namespace

Schedule blankSchedule(const Case& site) {
    const Values zeros(site.time.steps);
    const Values ac = site.settings.network == NetworkModel::Ac ? zeros : Values();
    Schedule schedule;
    schedule.steps = site.time.steps;
    schedule.generators.assign(site.generators.size(), {zeros, zeros, ac});
    schedule.renewables.assign(site.renewables.size(), {zeros, ac});
    schedule.storage.assign(site.storage.size(), {zeros, zeros, zeros, ac});
    schedule.grids.assign(site.grids.size(), {zeros, zeros, ac});
    schedule.loads.assign(site.loads.size(), {zeros, zeros});
    schedule.flexibleLoads.assign(site.flexibleLoads.size(), {zeros});
    schedule.lines.assign(site.lines.size(), {zeros, ac, ac});
    schedule.buses.assign(site.buses.size(), {zeros, zeros, ac});
    return schedule;
}

void forEachArray(const Schedule& schedule, const std::function<void(const ArrayName&, const Values&)>& visit) {
    visitArrays(schedule, [&](const ArrayName& name, const Values& values) {
        if (!values.empty())
            visit(name, values);
    });
}

void changeEachArray(Schedule& schedule, const std::function<void(const ArrayName&, Values&)>& change) {
    visitArrays(schedule, [&](const ArrayName& name, Values& values) {
        if (!values.empty())
            change(name, values);
    });
}

Schedule sliceSchedule(const Schedule& schedule, Span span) {
    Schedule part = schedule;
    part.steps = span.size();
    changeEachArray(part, [&](const ArrayName&, Values& values) {
        values = Values(values.begin() + span.begin, values.begin() + span.end);
    });
    return part;
}

void appendSchedule(Schedule& schedule, const Schedule& later) {
    if (schedule.steps == 0) {
        schedule = later;
        return;
    }
    std::vector<const Values*> tails;
    visitArrays(later, [&](const ArrayName&, const Values& values) { tails.push_back(&values); });
    auto tail = tails.begin();
    visitArrays(schedule, [&](const ArrayName&, Values& values) {
        values.insert(values.end(), (*tail)->begin(), (*tail)->end());
        ++tail;
    });
    schedule.steps += later.steps;
}

Values netInjectionKw(const Case& site, const BusIndex& buses, const Schedule& schedule, int step) {
    Values kw(site.buses.size());
    const auto add = [&](const auto& assets, const auto& plans, auto member, double sign) {
        for (int asset = 0; asset < countOf(assets); ++asset)
            kw[buses(assets[asset].bus)] += sign * (plans[asset].*member)[step];
    };
    add(site.generators, schedule.generators, &GeneratorSchedule::kw, 1);
    add(site.renewables, schedule.renewables, &RenewableSchedule::kw, 1);
    add(site.storage, schedule.storage, &StorageSchedule::dischargeKw, 1);
    add(site.storage, schedule.storage, &StorageSchedule::chargeKw, -1);
    add(site.grids, schedule.grids, &GridSchedule::importKw, 1);
    add(site.grids, schedule.grids, &GridSchedule::exportKw, -1);
    add(site.loads, schedule.loads, &LoadSchedule::servedKw, -1);
    add(site.flexibleLoads, schedule.flexibleLoads, &FlexibleSchedule::servedKw, -1);
    for (int bus = 0; bus < countOf(kw); ++bus)
        kw[bus] -= schedule.buses[bus].spillKw[step];
    return kw;
}

} // namespace mgs
