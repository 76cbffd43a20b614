#pragma once

#include "ui/charts/picture.h"

namespace mgs::ui {

/// A paragraph that stands out: the answer, or a warning.
struct Statement {
    std::string text;
    bool warns = false;
};

/// Headline figures, a table, a chart, a drawing or a paragraph.
using Block = std::variant<std::vector<Figure>, Table, ChartSpec, Picture, std::string, Statement>;
using Blocks = std::vector<Block>;

/// A tab in the studio and a section of a report. Its content is made only when it is wanted.
struct Chapter {
    std::string key;
    std::string title;
    std::function<Blocks()> make;
};

/// Whether it is a chart that can share its row with another.
inline bool isCompactChart(const Block& block) {
    const auto* chart = std::get_if<ChartSpec>(&block);
    return chart != nullptr && chart->xAxis != XAxis::Time && !chart->hasSwings() && !chart->flows &&
           chart->categories.size() <= 6;
}

/// Drops figures, tables and charts that have nothing in them.
inline Blocks withoutEmpty(Blocks blocks) {
    std::erase_if(blocks, [](const Block& block) {
        if (const auto* figures = std::get_if<std::vector<Figure>>(&block))
            return figures->empty();
        if (const auto* table = std::get_if<Table>(&block))
            return table->rows.empty();
        if (const auto* chart = std::get_if<ChartSpec>(&block))
            return chart->isEmpty();
        if (const auto* statement = std::get_if<Statement>(&block))
            return statement->text.empty();
        return std::holds_alternative<std::string>(block) && std::get<std::string>(block).empty();
    });
    return blocks;
}

} // namespace mgs::ui
