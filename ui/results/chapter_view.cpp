#include "ui/results/chapter_view.h"

#include "ui/results/table_card.h"
#include "ui/style/widgets.h"

#include <QScrollBar>

namespace mgs::ui {
namespace {

int columnsOf(const Block& block) {
    return std::holds_alternative<Table>(block) ? countOf(std::get<Table>(block).columns) : 100;
}

} // namespace

QWidget* figureCards(const std::vector<Figure>& figures) {
    auto* strip = new QWidget;
    QHBoxLayout* cards = row({});
    strip->setLayout(cards);
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    strip->setSizePolicy(policy);
    cards->setSpacing(8);
    for (const Figure& figure : figures) {
        auto* card = new QFrame;
        card->setProperty("role", "card");
        card->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        QLabel* value = plainLabel(qs(figure.value), figure.alarming ? "alarm" : "figure");
        value->setObjectName(qs(figure.label));
        value->setTextInteractionFlags(Qt::TextSelectableByMouse);
        QLabel* unit = plainLabel(qs(figure.unit), "muted");
        unit->setContentsMargins(0, 5, 0, 0);
        QVBoxLayout* layout = column(card, 0, 0);
        layout->setContentsMargins(12, 7, 6, 7);
        layout->addWidget(plainLabel(qs(figure.label), "muted"));
        layout->addLayout(row({value, unit, nullptr}));
        layout->addWidget(plainLabel(qs(figure.detail), "small", true));
        layout->addStretch();
        cards->addWidget(card, 1);
    }
    return strip;
}

ChapterView::ChapterView(TimeWindow* shared) : window_(shared) {
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

QWidget* ChapterView::makeWidget(const Block& block) {
    if (const auto* figures = std::get_if<std::vector<Figure>>(&block))
        return figureCards(*figures);
    if (const auto* table = std::get_if<Table>(&block))
        return tableCard(*table, onRow, onRowAction);
    if (const auto* text = std::get_if<std::string>(&block))
        return plainLabel(qs(*text), "muted", true);
    if (const auto* statement = std::get_if<Statement>(&block))
        return plainLabel(qs(statement->text), statement->warns ? "warning" : "heading", true);
    const auto* spec = std::get_if<ChartSpec>(&block);
    // Drawings are for reports: the studio has live views of them.
    if (spec == nullptr)
        return new QWidget;
    // A week of a long result has a zoom of its own.
    auto* card = new ChartCard(window_ != nullptr && window_->horizon() == spec->time ? window_ : nullptr);
    card->setSpec(*spec);
    if (onChart)
        onChart(card->view());
    return card;
}

void ChapterView::showBlocks(const Blocks& blocks) {
    auto* content = new QWidget;
    QVBoxLayout* layout = column(content, 10);
    for (size_t at = 0; at < blocks.size(); ++at) {
        const bool paired = at + 1 < blocks.size() && (columnsOf(blocks[at]) + columnsOf(blocks[at + 1]) <= 8 ||
                                                       (isCompactChart(blocks[at]) && isCompactChart(blocks[at + 1])));
        QHBoxLayout* line = row({});
        line->setSpacing(8);
        line->addWidget(makeWidget(blocks[at]), 1);
        if (paired)
            line->addWidget(makeWidget(blocks[++at]), 1);
        // Charts with a value axis take up any spare height.
        const auto* chart = std::get_if<ChartSpec>(&blocks[at]);
        layout->addLayout(line, chart != nullptr && !chart->hasLanes() && !chart->heat ? 1000 : 0);
    }
    layout->addStretch(1);
    const int position = verticalScrollBar()->value();
    // The old cards may be in the middle of the click that led here.
    if (QWidget* old = takeWidget())
        old->deleteLater();
    setWidget(content);
    content->resize(viewport()->width(), content->sizeHint().height());
    verticalScrollBar()->setValue(position);
}

} // namespace mgs::ui
