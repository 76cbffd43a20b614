#include "core/formulation/parts.h"
#include "core/model/fuel.h"

namespace mgs {

/// For each spell between deliveries: burnt ≤ held ≤ the lesser of the tank and what was left + the delivery.
void addTanks(Model& model) {
    for (int index = 0; index < countOf(model.site.fuels); ++index) {
        const Fuel& fuel = model.site.fuels[index];
        if (!fuel.tank)
            continue;
        Expression left = *fuel.tank * fuel.initialLevel;
        for (const TankSpell& spell : tankSpells(fuel, model.site.time, model.site.skippedSteps)) {
            const Tag tag{"tank", index, spell.steps.begin};
            const Expression held = model.problem.addColumn(tag, 0, *fuel.tank);
            const Expression burnt = model.problem.addColumn(tag, 0, infinity);
            model.problem.atMost(tag, held, left + (spell.delivered ? fuel.deliveryAmount.value_or(*fuel.tank) : 0));
            model.problem.atMost(tag, burnt, held);
            Expression drawn;
            for (int step = spell.steps.begin; step < spell.steps.end; ++step)
                drawn += model.tankDraws[index][step];
            model.tankUses.push_back({index, spell.steps, burnt, model.problem.addRow(tag, drawn - burnt, 0, 0)});
            left = held - burnt;
        }
        if (!model.site.fuelLeft.empty())
            priceWhatIsLeft(model, {"fuel_short", index}, model.site.fuelLeft[index], left);
    }
}

} // namespace mgs
