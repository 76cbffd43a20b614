#pragma once

#include "core/exchange/table.h"
#include "core/summary/energy_flows.h"

#include <QColor>

namespace mgs::ui {

enum class Mark {
    Steps,   ///< y[t] holds from step t to t + 1.
    Stacked, ///< The same, filled and piled: positive values upwards and negative ones downwards.
    Line,    ///< Through (x[i], y[i]); with no x, y[i] is at the boundary before step i.
    Dots,    ///< Markers alone.
    Marked,  ///< A line with markers.
    Bars,    ///< One for each category, piled.
    Lane,    ///< A row of its own, filled where y is above 0.
    Swing    ///< A row of its own, with bars from x[1] to x[0] and to x[2]. y holds the inputs that gave them.
};

struct Trace {
    std::string name;
    QColor colour; ///< Invalid means the text colour.
    Mark mark = Mark::Steps;
    Values y{}; ///< NaN leaves a gap.
    Values x{};
    Values low{}; ///< Whiskers go down to these. For a lane: 1 where it is pinned.
    bool dashed = false;
    bool onRightAxis = false;
    bool alarm = false; ///< Never hidden when many steps share a pixel.
    bool inLegend = true;
    std::vector<int> tags{}; ///< What a click on each point reports.
    bool nets = false;       ///< What it takes it gives back, so sums over time show only the difference.
};

/// Cells coloured by value. Columns follow the x axis.
struct HeatMap {
    std::vector<std::string> rowLabels;
    std::vector<Values> rows;
    std::string unit;
    int stepsPerColumn = 1;
    OptionalNumber limit{}; ///< Values above it are drawn red.
    std::vector<std::vector<int>> tags{};
};

/// A Sankey diagram, with a colour for each node.
struct FlowDiagram {
    EnergyFlows energy;
    std::vector<QColor> colours;
};

enum class XAxis { Time, Number, Category };

/// A chart as data, for the screen, files and reports alike.
struct ChartSpec {
    std::string title;
    std::string yLabel{};
    XAxis xAxis = XAxis::Time;
    Time time{};
    std::string xLabel{};
    std::vector<std::string> categories{};
    std::vector<Trace> traces{};
    std::optional<HeatMap> heat{};
    std::string rightLabel{};
    bool fromZero = true;
    std::string note{};
    std::optional<FlowDiagram> flows{};

    bool isEmpty() const { return flows ? flows->energy.flows.empty() : heat ? heat->rows.empty() : traces.empty(); }
    bool hasLanes() const { return !traces.empty() && traces.front().mark == Mark::Lane; }
    bool hasSwings() const { return !traces.empty() && traces.front().mark == Mark::Swing; }
    /// In pixels, without the title.
    int naturalHeight() const;
};

struct Range {
    double low = 0;
    double high = 1;
    double size() const { return high - low; }
    bool operator==(const Range&) const = default;
};

/// All of the x axis. Time is counted in steps.
Range fullRange(const ChartSpec& spec);

/// The numbers behind a chart, at full resolution.
Table dataOf(const ChartSpec& spec);

} // namespace mgs::ui
