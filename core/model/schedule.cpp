#include "core/model/schedule.h"

#include "core/model/flows.h"

namespace mgs {
namespace {

template <class AnySchedule, class Visit>
void visitArrays(AnySchedule& schedule, const Visit& visit) {
    forEachKind([&]<class Kind>(Kind kind) {
        auto& plans = schedule.*kind.plans;
        for (const auto& array : Kind::Plan::arrays())
            for (int asset = 0; asset < countOf(plans); ++asset)
                visit(ArrayName{kind.key, asset, array.key}, plans[asset].*array.member);
    });
}

} // namespace

Schedule blankSchedule(const Case& site) {
    Schedule schedule;
    schedule.steps = site.time.steps;
    forEachKind([&]<class Kind>(Kind kind) {
        typename Kind::Plan blank;
        for (const auto& array : Kind::Plan::arrays())
            if (!array.acOnly || site.settings.network == NetworkModel::Ac)
                (blank.*array.member).resize(schedule.steps);
        (schedule.*kind.plans).assign((site.*kind.assets).size(), blank);
    });
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
        if (!site.flexibleLoads[index].mayMiss())
            schedule.flexibleLoads[index].unservedKw.clear();
        if (site.flexibleLoads[index].type != Flexibility::Deferrable)
            schedule.flexibleLoads[index].levelKwh.clear();
    }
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

double initialKwhOf(const Case& site, const Storage& store, const StorageSchedule& plan) {
    return store.cyclic && !isRule(site.solver.method) ? plan.energyKwh.back() : store.initialSoc * store.capacityKwh;
}

Values netInjectionKw(const Case& site, const BusIndex& buses, const Schedule& schedule, int step) {
    Values kw(site.buses.size());
    const auto inject = [&](const AssetFlow& flow) {
        const double injectedKw = directionOf(flow.role) * flow.kw;
        // Most flows are idle in any one step, and finding a bus by its name is what takes the time.
        if (injectedKw != 0)
            kw[buses(flow.bus)] += injectedKw;
    };
    forEachPlannedAsset(site, schedule, [&](const char*, int, const auto& asset, const auto& plan) {
        listFlows(asset, plan, step, inject);
    });
    return kw;
}

} // namespace mgs
