#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// For each path: passed ≤ the converter's room. For each bus behind: Σ passed / efficiency ≤ what counts there.
Expression reservePassedKw(Model& model, const std::vector<ReservePath>& paths, int step) {
    Expression passedKw;
    std::map<int, Expression> takenKw;
    for (const ReservePath& path : paths) {
        const Tag tag{"passed_reserve", path.converter, step};
        const Expression kw = model.problem.addColumn(tag, 0, infinity);
        model.problem.atMost(tag, kw, model.converterRoomKw[path.converter][step][path.isReverse ? 1 : 0]);
        takenKw[path.behind].add(kw, 1 / efficiencyOf(model.site, path, step));
        passedKw += kw;
    }
    for (const auto& [bus, kw] : takenKw)
        model.problem.atMost({"reserve_behind", bus, step}, kw, model.reserveBehindKw[bus][step]);
    return passedKw;
}

} // namespace

/// what the rule counts + shortfall ≥ the shares + the fixed part, and without any one source ≥ that source's output
void addReserve(Model& model) {
    const Reserve& reserve = model.site.reserve;
    for (int step = 0; step < countOf(model.backupKwh); ++step)
        model.problem.atMost({"backup", -1, step}, model.site.backupKwh[step],
                             model.backupKwh[step] + model.breach(BreachKind::Backup, -1, step, 0.1 * model.hours));
    const std::vector<ReservePath> paths = reservePathsOf(model.site);
    for (int step = 0; step < model.steps; ++step) {
        const double neededKw = reserveAskedKw(model.site, step) +
                                (reserve.rule == ReserveRule::Capacity ? electricDemandKw(model.site, step) : 0);
        if (!holdsReserve(model.site, step) || (neededKw <= 0 && model.contingencies[step].empty()))
            continue;
        const Expression shortfall = reserve.shortfallCostPerKwh
                                         ? model.problem.addColumn({"reserve_shortfall", -1, step}, 0, infinity)
                                         : model.breach(BreachKind::Reserve, -1, step, 0.5 * model.hours,
                                                        reserve.coverLargestLoss ? infinity : neededKw);
        model.cost.add(shortfall, reserve.shortfallCostPerKwh.value_or(0) * model.hours);
        Expression heldKw = model.reserveKw[step] + reservePassedKw(model, paths, step) + shortfall;
        for (const Model::Contingency& lost : model.contingencies[step])
            model.problem.addRow({"largest_loss", -1, step}, heldKw - lost.headroomKw - lost.outputKw, 0, infinity);
        // A plant that is built smaller asks for less.
        for (int index = 0; index < countOf(model.site.renewables) && !model.options.sizes.empty(); ++index)
            heldKw.add(1 - model.sizeFactor("renewables", index),
                       reserveShareOf(model.site, model.site.renewables[index]) *
                           model.site.renewables[index].availableKw(step));
        // It stays a row, however simple, since prices need its dual.
        if (neededKw > 0)
            model.problem.addRow({"reserve", -1, step}, heldKw, neededKw, infinity);
    }
}

} // namespace mgs
