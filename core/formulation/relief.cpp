#include "core/formulation/relief.h"

#include "core/formulation/least_draw.h"

namespace mgs {
namespace {

constexpr const char* shedReadingKind = "tariff_shed";

template <class Rate>
bool hasDemandTiers(const std::vector<Rate>& rates) {
    return std::any_of(rates.begin(), rates.end(), [](const Rate& rate) { return rate.aboveKw > 0; });
}

bool mayHaveChoices(const Tariff& tariff) {
    return tariff.hasEnergyTiers() || tariff.exports == ExportRule::NetMetering ||
           hasDemandTiers(tariff.monthlyDemandRates) || hasDemandTiers(tariff.periodDemandRates);
}

/// What the model injects so far, less its renewables and stores.
Expression generatorsKw(const Model& model, int step) {
    Expression kw;
    for (const Expression& atBus : model.injectionKw[step])
        kw += atBus;
    std::erase_if(kw.terms, [&](const Term& term) {
        const std::string_view kind = model.problem.columnTags()[term.column].kind;
        return kind == "renewable" || kind == "charge" || kind == "discharge";
    });
    for (const Renewable& source : model.site.renewables)
        kw.constant -= source.curtailable ? 0 : source.availableKw(step);
    return kw;
}

} // namespace

void ReliefReading::addToPrices(BillPrices& prices, const Solution& solution) const {
    const double rebate = std::max(0.0, -solution.duals[row]);
    prices.reliefRebate.resize(prices.buy.size());
    std::fill_n(prices.reliefRebate.begin() + steps.begin, steps.size(), rebate);
    prices.reliefAllowance += rebate * mostKwh;
    prices.fixed += rebate * (kwh.valueAt(solution.values) - mostKwh);
}

ReliefMeter::ReliefMeter(const Model& model, int grid) : grid_(grid) {
    const Case& site = model.site;
    const bool hasRelief = !site.generators.empty() || std::any_of(site.loads.begin(), site.loads.end(),
                                                                   [](const Load& load) { return load.sheddable; });
    const bool makesChoices = model.options.fix != Fix::Everything && mayHaveChoices(site.grids[grid].tariff);
    if (!hasRelief || !makesChoices || !balancesOnOneConnection(model) || !model.options.sizes.empty())
        return;
    for (int step = 0; step < model.steps; ++step)
        generatedKw_.push_back(generatorsKw(model, step));
}

ReliefReading ReliefMeter::addReading(Model& model, Span steps) const {
    ReliefReading reading{.steps = steps, .kwh = 0};
    Expression generatedKwh;
    double sheddableKwh = 0;
    for (int step = steps.begin; step < steps.end; ++step) {
        generatedKwh.add(generatedKw_[step], model.hours);
        for (const Load& load : model.site.loads)
            sheddableKwh += load.sheddable ? load.powerKw.at(step) * model.hours : 0;
        for (const Generator& unit : model.site.generators)
            reading.mostKwh += std::min(unit.availableKw(step), model.scale.mostKw(unit)) * model.hours;
    }
    reading.mostKwh += sheddableKwh;
    const Tag tag{"tariff_relief", grid_, steps.begin};
    const Expression shedKwh = model.problem.addColumn({shedReadingKind, grid_, steps.begin}, 0, sheddableKwh);
    reading.kwh = model.problem.addColumn(tag, 0, reading.mostKwh);
    reading.row = model.problem.addRow(tag, reading.kwh - generatedKwh - shedKwh, -infinity, 0);
    return reading;
}

void tieReliefToShedding(Model& model) {
    const std::vector<Tag>& tags = model.problem.columnTags();
    std::map<int, Expression> excessKwh; // Of each month's reading over what is shed, by the month's first step.
    for (int column = 0; column < countOf(tags); ++column)
        if (tags[column].kind == std::string_view(shedReadingKind))
            excessKwh[tags[column].step].terms.push_back({column, 1});
    if (excessKwh.empty())
        return;
    for (int column = 0; column < countOf(tags); ++column)
        if (tags[column].kind == std::string_view("shed"))
            std::prev(excessKwh.upper_bound(tags[column].step))->second.terms.push_back({column, -model.hours});
    for (auto& [firstStep, kwh] : excessKwh)
        model.problem.addRow({shedReadingKind, 0, firstStep}, std::move(kwh), -infinity, 0);
}

} // namespace mgs
