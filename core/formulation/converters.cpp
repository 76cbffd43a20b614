// A converter is a unit on the bus that it delivers to, which also draws on another:
//
//     input = output / efficiency + no-load input × on
//
// In reverse it has no status, minimum or cost.
#include "core/formulation/parts.h"
#include "core/formulation/unit_parts.h"

namespace mgs {
namespace {

/// Less than this is what a solver leaves of nothing.
constexpr double idleConverterKw = 1e-7;

void showOnWhereItConverts(Model& model, int index) {
    model.finishers.emplace_back([&plan = model.schedule.converters[index]](const Solution&) {
        for (size_t step = 0; step < plan.kw.size(); ++step)
            plan.on[step] = plan.kw[step] > idleConverterKw ? 1 : 0;
    });
}

Expression addReverseFlow(Model& model, int index, int step, const Expression& forwardKw, const Expression& size) {
    const Converter& converter = model.site.converters[index];
    if (!converter.reverseEfficiency)
        return 0;
    ConverterSchedule& plan = model.schedule.converters[index];
    const ConverterSchedule& guided = model.options.guide != nullptr ? model.options.guide->converters[index] : plan;
    Expression kw = model.addSizedColumn({"reverse", index, step}, converter.availableReverseKw(step), size);
    model.injectionKw[step][model.buses(converter.from)] += kw;
    model.absorb(model.buses(converter.to), step, 1 / *converter.reverseEfficiency * kw);
    model.keepApart(countOf(model.site.storage) + index, step,
                    {kw, model.scale.mostConvertedKw(converter.reverseRatingKw()), guided.reverseKw[step]},
                    {forwardKw, model.scale.mostKw(converter), guided.kw[step]});
    model.breakTie(model.hours * kw);
    model.report(plan.reverseKw[step], kw);
    return kw;
}

/// It converts nothing while either of its buses is dark.
void addToAcNetwork(Model& model, int index, int step, const Expression& eitherWayKw) {
    const Converter& converter = model.site.converters[index];
    const double mostKw =
        std::max(model.scale.mostKw(converter), model.scale.mostConvertedKw(converter.reverseRatingKw()));
    for (const std::string& bus : {converter.from, converter.to})
        model.needsVoltage(model.buses(bus), step, eitherWayKw, mostKw);
    if (const std::optional<AcSide> side = acSideOf(model.site, converter);
        side && side->availableKw(converter, step) > 0) {
        const int bus = model.buses(side->bus);
        model.addReactive(model.schedule.converters[index].kvar, index, bus, step, converter.minKvar, converter.maxKvar,
                          model.energised[step][bus]);
    }
}

void addConverter(Model& model, int index) {
    const Converter& converter = model.site.converters[index];
    const Expression size = model.sizeFactor("converters", index);
    const UnitColumns unit =
        addUnit(model, countOf(model.site.generators) + index, size, model.scale.mostKw(converter));
    const std::vector<ShareRates> share = shareRatesOf(model.site, converter);
    const int from = model.buses(converter.from);
    const int to = model.buses(converter.to);
    const bool passesReserve = !model.reserveBehindKw[from].empty() || !model.reserveBehindKw[to].empty();
    ConverterSchedule& plan = model.schedule.converters[index];
    for (int step = 0; step < model.steps; ++step) {
        const Expression& on = unit.status.on[step];
        const Expression& kw = unit.kw[step];
        const Expression inputKw = 1 / converter.efficiency.at(step) * kw + converter.noLoadKw * on;
        model.injectionKw[step][to] += kw;
        model.absorb(from, step, inputKw);
        model.cost.add(kw, converter.costPerKwh * model.hours).add(on, converter.ageingPerHour() * model.hours);
        if (converter.costPerKwh == 0)
            model.breakTie(model.hours * kw);
        addToShare(model, share[step], on, kw);
        model.report(plan.on[step], on);
        model.report(plan.kw[step], kw);
        model.report(plan.inputKw[step], inputKw);

        const Expression reverseKw = addReverseFlow(model, index, step, kw, size);
        if (model.isAc)
            addToAcNetwork(model, index, step, kw + reverseKw);
        if (!passesReserve)
            continue;
        const Expression forwardKw = model.site.reserve.rule == ReserveRule::Headroom ? kw - reverseKw : 0;
        model.converterRoomKw[index].push_back(
            {unit.rules.availableKw[step] * on - forwardKw, converter.availableReverseKw(step) * size + forwardKw});
    }
    if (!hasStatus(converter))
        showOnWhereItConverts(model, index);
}

} // namespace

void addConverters(Model& model) {
    for (int index = 0; index < countOf(model.site.converters); ++index)
        addConverter(model, index);
}

} // namespace mgs
