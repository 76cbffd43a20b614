#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {

/// what the rule counts + shortfall ≥ share × demand + fixed part
void addReserve(Model& model) {
    const Reserve& reserve = model.site.reserve;
    for (int step = 0; step < model.steps; ++step) {
        const double demand = demandKw(model.site, step);
        const double neededKw = reserve.shareOfLoad.at(step) * demand + reserve.kw.at(step) +
                                (reserve.rule == ReserveRule::Capacity ? demand : 0);
        if (neededKw <= 0)
            continue;
        const Expression shortfall = reserve.shortfallCostPerKwh
                                         ? model.problem.addColumn({"reserve_shortfall", -1, step}, 0, infinity)
                                         : model.breach(BreachKind::Reserve, -1, step, 0.5 * model.hours, neededKw);
        model.cost.add(shortfall, reserve.shortfallCostPerKwh.value_or(0) * model.hours);
        // It stays a row, however simple, since prices need its dual.
        model.problem.addRow({"reserve", -1, step}, model.reserveKw[step] + shortfall, neededKw, infinity);
    }
}

} // namespace mgs
