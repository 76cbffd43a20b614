#pragma once

#include "ui/charts/chart_view.h"
#include "ui/results/chapter.h"

#include <QScrollArea>

namespace mgs::ui {

/// A scrolling column of cards.
class ChapterView : public QScrollArea {
public:
    explicit ChapterView(TimeWindow* shared = nullptr);

    /// Keeps the scroll position.
    void showBlocks(const Blocks& blocks);
    /// Lets the owner wire up each chart as it is made.
    std::function<void(ChartView&)> onChart;
    /// Told the row that was double-clicked in a table.
    std::function<void(const Table&, int row)> onRow;
    /// Told the row whose action was clicked.
    std::function<void(const Table&, int row)> onRowAction;

private:
    QWidget* makeWidget(const Block& block);

    TimeWindow* window_;
};

QWidget* figureCards(const std::vector<Figure>& figures);

} // namespace mgs::ui
