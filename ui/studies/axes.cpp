#include "ui/studies/axes.h"

namespace mgs::ui {

QString valuesGuidance() {
    return qphrase("Give values as a list, or as FROM:TO:COUNT. Every combination is solved.");
}

void addOverAxes(StudyPlots& out, const std::vector<Axis>& axes, const std::string& title, const std::string& unit,
                 const QColor& colour, const StudyPlots::Reading& read, bool withGap) {
    const auto labelOf = [&](const Axis& axis) { return findParameter(out.study.base(), axis.address).label; };
    const auto shown = [&](int axis, double value) {
        return findParameter(out.study.base(), axes[axis].address).shown(value);
    };
    if (axes.size() > 2)
        return;
    if (axes.size() == 1)
        return out.addLines(title, unit, labelOf(axes[0]), {out.line(title, colour, read, withGap, 0, 1, shown(0, 1))},
                            false);
    const Values& across = axes[1].values;
    if (across.size() <= 3) {
        std::vector<Trace> traces(across.size());
        for (int at = 0; at < countOf(across); ++at)
            traces[at] = out.line(labelOf(axes[1]) + " " + formatNumber(shown(1, across[at])), seriesColour(at), read,
                                  withGap, at, countOf(across), shown(0, 1));
        return out.addLines(title, unit, labelOf(axes[0]), traces, false);
    }
    ChartSpec spec{.title = title,
                   .yLabel = labelOf(axes[0]),
                   .xAxis = XAxis::Category,
                   .xLabel = labelOf(axes[1]),
                   .fromZero = false};
    for (const double value : across)
        spec.categories.push_back(formatNumber(shown(1, value)));
    HeatMap& heat = spec.heat.emplace(HeatMap{{}, {}, unit});
    for (int row = countOf(axes[0].values) - 1; row >= 0; --row) {
        heat.rowLabels.push_back(formatNumber(shown(0, axes[0].values[row])));
        std::vector<int>& runs = heat.tags.emplace_back(across.size());
        std::iota(runs.begin(), runs.end(), row * countOf(across));
        std::transform(runs.begin(), runs.end(), std::back_inserter(heat.rows.emplace_back()), read);
    }
    out.charts.emplace_back(std::move(spec));
}

} // namespace mgs::ui
