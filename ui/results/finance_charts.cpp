#include "ui/results/finance_charts.h"

#include "core/base/text.h"
#include "core/studies/planning/design_record.h"
#include "core/studies/planning/finance_tables.h"
#include "core/studies/planning/levelised_costs.h"
#include "core/studies/planning/stored_years.h"
#include "ui/style/theme.h"

namespace mgs::ui {

ChartSpec cashFlowChart(const Case& site, const Finance& finance) {
    ChartSpec spec{.title = phrase("Cash flow"),
                   .yLabel = site.currency,
                   .xAxis = XAxis::Category,
                   .xLabel = phrase("Year"),
                   .note = phrase("Money paid is below zero")};
    for (int year = 0; year <= finance.economics.years; ++year)
        spec.categories.push_back(std::to_string(year));
    for (const CostClassName& name : costClasses()) {
        Trace bars{name.label, seriesColour(static_cast<int>(name.kind)), Mark::Bars, finance.byYear(name.kind)};
        std::transform(bars.y.begin(), bars.y.end(), bars.y.begin(), std::negate<>());
        if (!isPenalty(name.kind) && maxOf(bars.y) - minOf(bars.y) > 0.5)
            spec.traces.push_back(std::move(bars));
    }
    return spec;
}

ChartSpec cumulativeCostChart(const Case& site, const Finance& finance, const Finance& base) {
    ChartSpec spec{.title = phrase("Money paid so far"),
                   .yLabel = site.currency,
                   .xAxis = XAxis::Number,
                   .xLabel = phrase("Year"),
                   .note = phrase("Not discounted; the lines cross at the payback")};
    for (const Finance* each : {&finance, &base}) {
        Trace& line = spec.traces.emplace_back(Trace{each == &base ? phrase("Base case") : phrase("This design"),
                                                     each == &base ? QColor("#8d99a6") : seriesColour(0), Mark::Line,
                                                     each->byYear()});
        std::partial_sum(line.y.begin(), line.y.end(), line.y.begin());
        line.x.resize(line.y.size());
        std::iota(line.x.begin(), line.x.end(), 0);
    }
    return spec;
}

Blocks financeBlocks(const Result& result) {
    const Case& site = result.inputs;
    const std::vector<YearFigures> years = yearsOfResult(result);
    Finance finance = financeOf(site, years);
    finance.split = splitKeptIn(result);
    Blocks blocks{financeFigures(site, finance, nullptr)};
    for (const std::string& note : financeNotes(site, years))
        blocks.push_back(
            note.starts_with(phrase("Warning"))
                ? Block(Statement{note, true})
                : Block(note + " " + phrase("The finance study adds NPV, IRR and payback against a base case.")));
    if (finance.hasJointCosts())
        blocks.emplace_back(levelisedCostTable(site, finance, years));
    blocks.insert(blocks.end(), {presentCostTable(site, finance), cashFlowChart(site, finance), lifeTable(finance),
                                 cashFlowTable(site, finance, nullptr)});
    return blocks;
}

} // namespace mgs::ui
