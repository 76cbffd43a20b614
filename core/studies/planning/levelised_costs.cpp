#include "core/studies/planning/levelised_costs.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/stored_carriers.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/joint_costs.h"

namespace mgs {

namespace {

/// A levelised cost that the schedules' gaps could move by more than this share says so.
constexpr double noticedDoubtShare = 0.02;

/// What a form of energy is sold by.
struct SaleUnit {
    const char* name;
    double kwh;
    int decimals; ///< Of its price.

    OptionalNumber priceOf(OptionalNumber perKwh) const { return perKwh ? OptionalNumber(kwh * *perKwh) : perKwh; }
};
constexpr SaleUnit byKwh{"kWh", 1, 4};
constexpr SaleUnit byKg{"kg", hydrogenKwhPerKg, 2};

SaleUnit saleUnitOf(Carrier form) {
    return form == Carrier::Hydrogen ? byKg : byKwh;
}

std::string titleOfLevelisedCost(Carrier form) {
    return isElectric(form) ? "LCOE" : phrase("Cost of {}", lowerCase(labelOf(form)));
}

OptionalNumber doubtPerKwhOf(const Finance& finance, Carrier form) {
    const std::optional<FormCost> cost = finance.costOf(form);
    return cost ? cost->perKwh(cost->doubt) : std::nullopt;
}

/// As an electrolyser and its tank do where there is a fuel cell. Electricity then bears what they cost to own.
bool servesElectricityToo(const Case& site, Carrier form) {
    return form == Carrier::Hydrogen && std::any_of(site.buses.begin(), site.buses.end(), [&](const Bus& bus) {
               return bus.carrier == form && returnsToElectricity(site, bus.id);
           });
}

std::string detailOfLevelisedCost(const Case& site, const Finance& finance, Carrier form) {
    const SaleUnit unit = saleUnitOf(form);
    const std::optional<FormCost> cost = finance.costOf(form);
    if (!finance.hasJointCosts())
        return phrase("paid per {} delivered", unit.name);
    if (!cost)
        return phrase("joint costs are not split");
    const bool isFirst = form == finance.presentKwh.begin()->first;
    if (!isFirst && servesElectricityToo(site, form))
        return phrase("without its plant, which is in the LCOE");
    if (isFirst && isElectric(form) && servesElectricityToo(site, Carrier::Hydrogen))
        return phrase("with the hydrogen plant");
    if (isFirst)
        return phrase("for {} alone", lowerCase(labelOfForm(form)));
    const OptionalNumber doubt = unit.priceOf(doubtPerKwhOf(finance, form));
    if (doubt && cost->doubt > noticedDoubtShare * std::abs(cost->paid))
        return phrase("what it adds, ± {}", formatFixed(*doubt, unit.decimals));
    return phrase("what it adds");
}

std::string describeSplit(const Finance& finance) {
    if (!finance.hasJointCosts())
        return phrase("Only one form of energy is demanded, so it bears the whole cost.");
    if (finance.split.empty())
        return phrase(
            "Joint costs are not split here, since that takes schedules of the same plant with fewer demands. "
            "The finance study makes those, if it is given the time and the plant can run so.");
    std::vector<std::string> later;
    for (size_t at = 1; at < finance.split.size(); ++at)
        later.push_back(lowerCase(labelOfForm(finance.split[at].form)));
    return phrase("Joint costs are split by what each demand adds. {} bears the cost of the same plant run for that "
                  "alone, less any plant that it has no use for. Then {} bears the rise in cost when its demand and "
                  "its own plant are put back. Shared plant stays with the first that uses it, even if it was built "
                  "larger for the rest. Each cost is money paid, less any sales.",
                  labelOfForm(finance.split.front().form), join(later, phrase(", and then ")));
}

} // namespace

std::vector<Figure> levelisedFigures(const Case& site, const Finance& finance) {
    std::vector<Figure> figures;
    for (const auto& [form, kwh] : finance.presentKwh) {
        const SaleUnit unit = saleUnitOf(form);
        const OptionalNumber price = unit.priceOf(finance.levelisedCostOf(form));
        figures.push_back({titleOfLevelisedCost(form), price ? formatFixed(*price, unit.decimals) : "–",
                           site.currency + "/" + unit.name, detailOfLevelisedCost(site, finance, form)});
    }
    return figures;
}

Column levelisedColumn(const std::string& currency, Carrier form) {
    const SaleUnit unit = saleUnitOf(form);
    return {fmt::format("{} ({}/{})", isElectric(form) ? "LCOE" : labelOf(form), currency, unit.name), unit.decimals};
}

Cell levelisedCell(const Finance& finance, Carrier form) {
    return cellOf(saleUnitOf(form).priceOf(finance.levelisedCostOf(form)));
}

Table levelisedCostTable(const Case& site, const Finance& finance, const std::vector<YearFigures>& years) {
    const std::string& currency = site.currency;
    Table table{phrase("Levelised costs"),
                {{phrase("Energy")},
                 {phrase("Served or sold (kWh/yr)"), 0},
                 {phrase("Unserved (kWh/yr)"), 0},
                 {phrase("Present cost ({})", currency), 0},
                 {phrase("Levelised ({}/kWh)", currency), byKwh.decimals},
                 {phrase("Within ±"), byKwh.decimals},
                 {phrase("As HOMER ({}/kWh)", currency), byKwh.decimals},
                 {phrase("Levelised ({}/kg)", currency), byKg.decimals},
                 {phrase("As HOMER ({}/kg)", currency), byKg.decimals}}};
    if (!finance.hasJointCosts())
        return table;
    bool isAnyOfHomersNegative = false;
    for (const auto& [form, kwh] : finance.presentKwh) {
        const std::optional<FormCost> cost = finance.costOf(form);
        const OptionalNumber own = finance.levelisedCostOf(form);
        const OptionalNumber homers = levelisedCostByHomer(site, years, form);
        isAnyOfHomersNegative |= homers.value_or(0) < 0;
        const auto perKg = [isHydrogen = form == Carrier::Hydrogen](OptionalNumber perKwh) {
            return isHydrogen ? cellOf(byKg.priceOf(perKwh)) : Cell();
        };
        table.rows.push_back({labelOfForm(form), years.front().deliveredKwhOf(form), years.front().unservedKwhOf(form),
                              cost ? Cell(cost->paid) : Cell(), cellOf(own), cellOf(doubtPerKwhOf(finance, form)),
                              cellOf(homers), perKg(own), perKg(homers)});
    }
    table.note = describeSplit(finance) + " " +
                 (finance.split.empty() ? "" : phrase("Any ± is from the gaps of the schedules.") + " ") +
                 phrase("HOMER's formulas price heat at the running cost of the cheapest boiler or main, and charge "
                        "all the rest to electricity.");
    if (finance.presentKwh.contains(Carrier::Hydrogen))
        table.note += " " + phrase("They charge that rest to hydrogen too, less the electricity at the price of the "
                                   "cheapest grid or generator.");
    if (isAnyOfHomersNegative)
        table.note += " " + phrase("Here they take off more than the whole cost, so a negative figure is no price.");
    return table.dropEmptyColumns();
}

Json levelisedCostsToJson(const Case& site, const Finance& finance, const std::vector<YearFigures>& years) {
    Json json = Json::object();
    if (!finance.hasJointCosts() && finance.presentKwh.contains(Carrier::Ac))
        return json;
    for (const auto& [form, kwh] : finance.presentKwh) {
        const std::optional<FormCost> cost = finance.costOf(form);
        const OptionalNumber homers = levelisedCostByHomer(site, years, form);
        Json& entry = json["levelised_costs"][isElectric(form) ? "electricity" : keyOf(form)];
        entry = {{"delivered_kwh_per_year", years.front().deliveredKwhOf(form)},
                 {"unserved_kwh_per_year", years.front().unservedKwhOf(form)},
                 {"present_cost", cost ? Json(cost->paid) : Json()},
                 {"per_kwh", jsonNumber(finance.levelisedCostOf(form))},
                 {"per_kwh_error", jsonNumber(doubtPerKwhOf(finance, form))},
                 {"homer_per_kwh", jsonNumber(homers)}};
        if (form == Carrier::Hydrogen)
            entry.update({{"per_kg", jsonNumber(byKg.priceOf(finance.levelisedCostOf(form)))},
                          {"homer_per_kg", jsonNumber(byKg.priceOf(homers))}});
    }
    json["joint_costs"] = describeSplit(finance);
    return json;
}

} // namespace mgs
