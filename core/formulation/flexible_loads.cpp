#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

void drawForFlexibleLoad(Model& model, int index, int step, const Expression& kw) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    const int bus = model.buses(load.bus);
    serveLoad(model, bus, step, kw, kvarPerKw(load.powerFactor) * kw);
    model.needsVoltage(bus, step, kw, load.mostKw(step));
    model.report(model.schedule.flexibleLoads[index].servedKw[step], kw);
}

void miss(Model& model, int index, int step, const Expression& kw) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    model.cost.add(kw, load.shedCostPerKwh * model.hours);
    model.leaveUnserved(model.buses(load.bus), kw);
    model.report(model.schedule.flexibleLoads[index].unservedKw[step], kw);
}

Expression addFlexibleStep(Model& model, int index, int step) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    const double wantedKw = load.powerKw.at(step);
    if (load.type == Flexibility::Bid && isResold(model.site, load.bus)) {
        const bool accepted = model.site.grids.front().buyPricePerKwh.at(step) <= load.pricePerKwh;
        return accepted ? wantedKw - model.breach(BreachKind::FlexibleEnergy, index, step, model.hours, wantedKw) : 0;
    }
    const bool shiftable = load.type == Flexibility::Shiftable;
    Expression kw =
        model.problem.addColumn({"flexible", index, step}, 0, shiftable ? load.maxKw.value_or(0) : wantedKw);
    Expression reduction = wantedKw - kw;
    if (shiftable && load.pricePerKwh > 0) {
        reduction = model.problem.addColumn({"moved", index, step}, 0, wantedKw);
        model.problem.atMost({"moved", index, step}, wantedKw - kw, reduction);
    }
    model.cost.add(reduction, load.pricePerKwh * model.hours);
    return kw;
}

/// A load that is cut, bids, or moves within the day.
void addDailyLoad(Model& model, int index) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    for (const Span day : model.site.calendar().days()) {
        Expression owedKwh = day.begin == 0 ? model.site.owedKwh[index] : 0;
        for (int step = day.begin; step < day.end; ++step) {
            const Expression kw = addFlexibleStep(model, index, step);
            drawForFlexibleLoad(model, index, step, kw);
            owedKwh.add(load.powerKw.at(step) - kw, model.hours);
        }
        if (load.type == Flexibility::Shiftable)
            model.problem.equal({"daily_energy", index, day.begin}, owedKwh,
                                model.breach(BreachKind::FlexibleEnergy, index, day.end - 1, 0.9));
    }
}

/// level(t) = level(t−1) + (drawn − demand + missed) × Δ
void addDeferrableLoad(Model& model, int index) {
    const FlexibleLoad& load = model.site.flexibleLoads[index];
    const Instance::Buffer& buffer = model.site.buffers[index];
    Expression before = buffer.initialKwh;
    for (int step = 0; step < model.steps; ++step) {
        const double wantedKw = load.powerKw.at(step);
        const Expression kw = model.problem.addColumn({"flexible", index, step}, 0, load.maxKw.value_or(0));
        const Expression missedKw = model.problem.addColumn({"missed", index, step}, 0, wantedKw);
        const Expression level = model.problem.addColumn(
            {"buffer", index, step}, step + 1 == model.steps ? buffer.finalKwh : 0, load.storageKwh.value_or(0));
        model.problem.addRow({"buffer", index, step}, level - before - model.hours * (kw - wantedKw + missedKw), 0, 0);
        drawForFlexibleLoad(model, index, step, kw);
        miss(model, index, step, missedKw);
        model.report(model.schedule.flexibleLoads[index].levelKwh[step], level);
        before = level;
    }
    if (!model.site.bufferLeft.empty())
        priceWhatIsLeft(model, {"buffer_short", index}, model.site.bufferLeft[index], before);
}

/// For each session: Σ power × Δ + missed = its need. The rows are in the order of the sessions.
void addChargingLoad(Model& model, int index) {
    Problem& problem = model.problem;
    Expressions drawnKw(model.steps);
    Expressions missedKw(model.steps);
    for (const ChargingSession& session : model.site.sessions[index]) {
        const int last = session.steps.end - 1;
        const double dueKwh = session.kwh - session.laterKwh;
        const Expression missedKwh = problem.addColumn({"missed", index, last}, 0, dueKwh);
        missedKw[last].add(missedKwh, 1 / model.hours);
        Expression kwh = missedKwh;
        for (int step = session.steps.begin; step <= last; ++step) {
            const Expression kw = problem.addColumn({"flexible", index, step}, 0, session.mostKwAt(step));
            drawnKw[step] += kw;
            kwh.add(kw, model.hours);
        }
        problem.addRow({"session", index, session.steps.begin}, -1 * kwh, -session.kwh, -dueKwh);
    }
    for (int step = 0; step < model.steps; ++step) {
        problem.require({"most_charging", index, step}, drawnKw[step], -infinity,
                        model.site.flexibleLoads[index].maxKw.value_or(infinity));
        drawForFlexibleLoad(model, index, step, drawnKw[step]);
        miss(model, index, step, missedKw[step]);
    }
}

} // namespace

void addFlexibleLoads(Model& model) {
    for (int index = 0; index < countOf(model.site.flexibleLoads); ++index) {
        const Flexibility type = model.site.flexibleLoads[index].type;
        if (type == Flexibility::Deferrable)
            addDeferrableLoad(model, index);
        else if (type == Flexibility::Charging)
            addChargingLoad(model, index);
        else
            addDailyLoad(model, index);
    }
}

} // namespace mgs
