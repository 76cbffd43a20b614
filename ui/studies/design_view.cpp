#include "core/studies/kinds/finance_study.h"
#include "ui/results/finance_charts.h"
#include "ui/studies/design_options.h"
#include "ui/studies/study_view.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/wizards/wizard.h"

namespace mgs::ui {

namespace {

std::optional<Study> askDesign(Document& document, QWidget* parent, const Study* earlier) {
    if (dimensionsOf(document.current()).empty())
        throw InputError(phrase("Tick the assets to size on the Design page first."));
    Wizard wizard(parent, qphrase("Design"), qphrase("&Find the best design"));
    auto* options = new DesignOptions(document, true);
    if (earlier != nullptr)
        options->follow(*earlier);
    std::optional<Study> study;
    wizard.addStep(qphrase("Base case and sensitivities"),
                   qphrase("The ranges, limits and economics are those of the Design page."), options,
                   [&] { study = options->designStudy(); });
    return wizard.run() ? study : std::nullopt;
}

std::optional<Study> askFinance(Document& document, QWidget* parent, const Study* earlier) {
    Wizard wizard(parent, qphrase("Finance"), qphrase("&Run study"));
    auto* options = new DesignOptions(document, false);
    if (earlier != nullptr)
        options->follow(*earlier);
    std::optional<Study> study;
    wizard.addStep(qphrase("Against what?"),
                   qphrase("NPV, IRR and payback are against the base case. The discount rate and the project's life "
                           "are on the Design page."),
                   options, [&] { study = makeStudy(FinanceStudy(), options->cases()); });
    return wizard.run() ? study : std::nullopt;
}

void drawMoney(StudyPlots& out, const AppraisedRun& subject, const std::optional<AppraisedRun>& base) {
    if (base)
        out.charts.emplace_back(cumulativeCostChart(subject.site, subject.finance, base->finance));
    out.charts.emplace_back(cashFlowChart(subject.site, subject.finance));
}

/// Adds a chart of how the best sizes move, and returns its row of the tornado.
std::optional<Trace> drawSensitivity(StudyPlots& out, int position, const AppraisedRun& best) {
    const Uncertainty& varied = uncertainty(out.study.definition.as<DesignStudy>().sensitivities[position].key);
    std::map<double, int> runs;
    if (const OptionalNumber entered = varied.isFactor ? 1 : varied.entered(out.study.base()))
        runs[*entered] = best.run;
    for (int run = 0; run < countOf(out.plan); ++run)
        if (isA(DesignRun::Sensitivity, out.plan[run]) && out.plan[run].coordinates[1] == position &&
            out.study.good(run) != nullptr)
            runs.emplace(out.plan[run].coordinates[2], run);
    if (runs.size() < 2)
        return std::nullopt;
    std::vector<Trace> lines;
    for (const Dimension& each : dimensionsOf(out.study.base())) {
        Trace& line = lines.emplace_back(
            Trace{each.label(), assetColour(out.study.base(), each.section, each.asset), Mark::Marked});
        line.dashed = each.measure == SizeMeasure::Power;
        for (const auto& [value, run] : runs) {
            line.x.push_back(varied.shown(value));
            line.y.push_back(out.summary.find(sizeKeyOf(each), run));
            line.tags.push_back(run);
        }
    }
    out.addLines(phrase("Best sizes against {}", lowerCase(varied.label)), phrase("kW or kWh"),
                 varied.isFactor ? phrase("{} (% of that entered)", varied.label)
                                 : varied.label + " (" + varied.unit + ")",
                 lines);
    const auto cost = [&](int run) { return out.summary.find("net_present_cost", run); };
    if (varied.isLimit()) {
        Trace costs{phrase("Net present cost"), seriesColour(0), Mark::Marked, {}, lines.front().x};
        costs.tags = lines.front().tags;
        for (const int run : costs.tags)
            costs.y.push_back(cost(run));
        out.addLines(phrase("Cost against reliability"), out.study.base().currency,
                     varied.label + " (" + varied.unit + ")", {costs}, false);
        return std::nullopt;
    }
    return Trace{varied.label,
                 {},
                 Mark::Swing,
                 {100 * runs.begin()->first, std::nan(""), 100 * runs.rbegin()->first},
                 {cost(runs.begin()->second), cost(best.run), cost(runs.rbegin()->second)}};
}

void drawDesign(StudyPlots& out) {
    const std::vector<AppraisedRun> ranked = rankMixes(out.study, out.plan);
    if (ranked.empty())
        return;
    drawMoney(out, ranked.front(), baseOfDesign(out.study, out.plan));
    ChartSpec tornado{.title = phrase("What moves the net present cost"),
                      .yLabel = "%",
                      .xAxis = XAxis::Number,
                      .xLabel = phrase("Net present cost of the best design ({})", out.study.base().currency),
                      .note = phrase("Blue at the lowest value, and orange at the highest")};
    for (int at = 0; at < countOf(out.study.definition.as<DesignStudy>().sensitivities); ++at)
        if (const std::optional<Trace> swing = drawSensitivity(out, at, ranked.front()))
            tornado.traces.push_back(*swing);
    std::stable_sort(tornado.traces.begin(), tornado.traces.end(), [](const Trace& left, const Trace& right) {
        return maxOf(left.x) - minOf(left.x) > maxOf(right.x) - minOf(right.x);
    });
    out.charts.emplace_back(std::move(tornado));
}

void drawFinance(StudyPlots& out) {
    if (const std::optional<AppraisedRun> subject = appraisedRun(out.study, out.plan, 0))
        drawMoney(out, *subject, appraisedRun(out.study, out.plan, 1));
}

} // namespace

StudyView designView() {
    return {&DesignStudy::kind(), drawDesign, askDesign};
}

StudyView financeView() {
    return {&FinanceStudy::kind(), drawFinance, askFinance};
}

} // namespace mgs::ui
