#include "ui/charts/chart_painter.h"
#include "ui/report/report.h"
#include "ui/style/widgets.h"

#include <QBuffer>
#include <QPdfWriter>

namespace mgs::ui {
namespace {

// An A4 page at 96 dots an inch.
constexpr double pageLeft = 60;
constexpr double textWidth = 674;
constexpr double pageTop = 58;
constexpr double pageBottom = 1052;
constexpr double captionHeight = 24;
/// More in each column would part a label from its numbers.
constexpr double mostSpareWidth = 46;
constexpr int wrapping = Qt::TextWordWrap;

/// A strip of a page that is never split.
struct Strip {
    double height;
    std::function<void(QPainter&, double top)> paint;
    bool keepsWithNext = false;
    std::shared_ptr<const Strip> heading{}; ///< Repeated if this strip begins a page.
};

void writeIn(QPainter& painter, const QRectF& box, const std::string& text, const QFont& font, const QColor& colour,
             int flags = 0) {
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(box, flags | Qt::TextDontClip, qs(printable(text)));
}

double heightOf(const std::string& text, const QFont& font, double width) {
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e6), wrapping, qs(text)).height();
}

std::string fitted(const std::string& text, const QFont& font, double width) {
    return QFontMetricsF(font).elidedText(qs(text).simplified(), Qt::ElideRight, width).toStdString();
}

/// Each column gets the width of its cells and of its heading's longest word; what is over or short is shared.
Values columnWidths(const Table& table, const QFont& font) {
    const QFontMetricsF metrics(font);
    Values widths;
    for (int column = 0; column < countOf(table.columns); ++column) {
        double width = 20;
        for (const QString& word : qs(table.columns[column].title).split(' '))
            width = std::max(width, metrics.horizontalAdvance(word));
        for (int row = 0; row < countOf(table.rows); ++row)
            width = std::max(width, metrics.horizontalAdvance(qs(table.text(row, column))));
        widths.push_back(std::min(width, textWidth) + 18);
    }
    // Only the widest columns, which hold words, give way.
    for (double cap = maxOf(widths); sumOf(widths) > textWidth; cap *= 0.97)
        for (double& width : widths)
            width = std::min(width, cap);
    const double spare = std::min(mostSpareWidth, (textWidth - sumOf(widths)) / countOf(widths));
    for (double& width : widths)
        width += spare;
    return widths;
}

class Typesetter {
public:
    std::vector<Strip> strips;

    void text(const std::string& words, const QFont& font, const QColor& colour, double before, double after,
              bool keeps = false) {
        // Notes can be longer than a page, so they are set in pieces.
        constexpr qsizetype longest = 1500;
        for (QString rest : qs(words).split('\n'))
            while (!rest.trimmed().isEmpty()) {
                const qsizetype space = rest.lastIndexOf(' ', longest);
                const qsizetype cut = rest.size() <= longest || space <= 0 ? longest : space + 1;
                const std::string piece = rest.left(cut).toStdString();
                const double height = heightOf(piece, font, textWidth);
                strips.push_back(
                    {before + height + after,
                     [=](QPainter& painter, double top) {
                         writeIn(painter, {pageLeft, top + before, textWidth, height}, piece, font, colour, wrapping);
                     },
                     keeps});
                rest = rest.mid(cut);
            }
    }

    void rule(const QColor& colour, double width, double after) {
        strips.push_back(
            {after,
             [=](QPainter& painter, double top) { painter.fillRect(QRectF(pageLeft, top, textWidth, width), colour); },
             true});
    }

    void add(const std::string& paragraph) { text(paragraph, textFont(12), theme_.text, 0, 9); }

    void add(const Statement& statement) {
        text(statement.text, statement.warns ? textFont(12) : textFont(14, QFont::Medium),
             statement.warns ? theme_.warning : theme_.text, 0, 9, !statement.warns);
    }

    void add(const std::vector<Figure>& figures) {
        const int perRow = countOf(figures) > 5 ? 3 : countOf(figures);
        for (int first = 0; first < countOf(figures); first += perRow)
            strips.push_back(
                {86, [=, &theme = theme_](QPainter& painter, double top) {
                     const double width = (textWidth + 8) / perRow;
                     for (int at = first; at < std::min(first + perRow, countOf(figures)); ++at) {
                         const Figure& figure = figures[at];
                         const QRectF card(pageLeft + (at - first) * width, top + 2, width - 8, 74);
                         painter.setPen(Qt::NoPen);
                         painter.setBrush(theme.window);
                         painter.drawRoundedRect(card, 5, 5);
                         const QRectF inside = card.adjusted(9, 7, -5, 0);
                         const QFont large = textFont(
                             figure.value.size() + figure.unit.size() > 12 && perRow > 3 ? 14 : 17, QFont::DemiBold);
                         writeIn(painter, inside, fitted(figure.label, textFont(10), inside.width()), textFont(10),
                                 theme.mutedText);
                         writeIn(painter, inside.adjusted(0, 14, 0, -32), figure.value, large,
                                 figure.alarming ? theme.danger : theme.text, Qt::AlignBottom);
                         writeIn(
                             painter,
                             inside.adjusted(QFontMetricsF(large).horizontalAdvance(qs(figure.value)) + 4, 14, 0, -33),
                             figure.unit, textFont(10), theme.mutedText, Qt::AlignBottom);
                         writeIn(painter, inside.adjusted(0, 38, 0, 0),
                                 fitted(figure.detail, textFont(9), 1.8 * inside.width()), textFont(9), theme.mutedText,
                                 wrapping);
                     }
                 }});
    }

    void add(const Table& table) {
        text(table.title, textFont(12, QFont::DemiBold), theme_.text, 4, 3, true);
        const Values widths = columnWidths(table, textFont(10));
        std::vector<int> alignments;
        std::vector<std::string> cells;
        for (int column = 0; column < countOf(table.columns); ++column) {
            alignments.push_back(table.isNumeric(column) ? Qt::AlignRight : Qt::AlignLeft);
            QString title = qs(table.columns[column].title);
            // Otherwise a unit would break at its slash.
            if (QFontMetricsF(textFont(10)).horizontalAdvance(title) > widths[column] - 15)
                title.replace(" (", "\n(");
            cells.push_back(title.toStdString());
        }
        const auto heading = std::make_shared<const Strip>(
            tableRow(cells, widths, alignments, textFont(10), theme_.mutedText, theme_.mutedText, true));
        strips.push_back(*heading);
        const int rows = countOf(table.rows);
        for (int row = 0; row < rows; ++row) {
            for (int column = 0; column < countOf(cells); ++column)
                cells[column] = table.text(row, column);
            const bool total = table.endsInTotal && row + 1 == rows;
            // A short table stays whole, and a long one leaves no lone row on either page.
            const bool keeps = row + 1 < rows ? rows <= 14 || row < 2 || row + 3 >= rows : !table.note.empty();
            strips.push_back(tableRow(cells, widths, alignments, textFont(10, total ? QFont::DemiBold : QFont::Normal),
                                      theme_.text, theme_.gridLine, keeps));
            strips.back().heading = heading;
        }
        text(table.note, textFont(9), theme_.mutedText, 4, 0);
        strips.back().height += 14;
    }

    void add(const ChartSpec& chart) { addCharts({chart}); }

    /// One chart across the page, or two side by side. They are drawn larger and scaled down, for print-sized labels.
    void addCharts(const std::vector<ChartSpec>& charts) {
        constexpr double scale = 0.84;
        const double height = scale * std::max(charts.front().naturalHeight(), charts.back().naturalHeight());
        const double width = textWidth / countOf(charts);
        strips.push_back(
            {captionHeight + height + 8, [=, &theme = theme_](QPainter& painter, double top) {
                 for (int at = 0; at < countOf(charts); ++at) {
                     const QRectF caption(pageLeft + at * width, top + 4, width - (at + 1 < countOf(charts) ? 20 : 0),
                                          16);
                     writeIn(painter, caption, charts[at].title, textFont(12, QFont::DemiBold), theme.text);
                     const double room =
                         caption.width() -
                         QFontMetricsF(textFont(12, QFont::DemiBold)).horizontalAdvance(qs(charts[at].title)) - 12;
                     writeIn(painter, caption, fitted(charts[at].note, textFont(9), room), textFont(9), theme.mutedText,
                             Qt::AlignRight | Qt::AlignVCenter);
                     painter.save();
                     painter.translate(caption.left() - 8, top + captionHeight);
                     painter.scale(scale, scale);
                     paintChart(painter, {0, 0, (width + 32) / scale, height / scale}, charts[at],
                                fullRange(charts[at]), theme);
                     painter.restore();
                 }
             }});
    }

    void add(const Picture& picture) {
        text(picture.title, textFont(12, QFont::DemiBold), theme_.text, 4, 3, true);
        const double height =
            picture.size.height() * std::min({0.85, textWidth / picture.size.width(), 700.0 / picture.size.height()});
        strips.push_back({height + 12, [=](QPainter& painter, double top) {
                              picture.paint(painter, {pageLeft, top, textWidth, height});
                          }});
    }

private:
    static Strip tableRow(const std::vector<std::string>& cells, const Values& widths,
                          const std::vector<int>& alignments, const QFont& font, const QColor& colour,
                          const QColor& line, bool keeps) {
        double height = 0;
        for (size_t column = 0; column < cells.size(); ++column)
            height = std::max(height, heightOf(cells[column], font, widths[column] - 15));
        return {height + 7,
                [=](QPainter& painter, double top) {
                    double left = pageLeft;
                    for (size_t column = 0; column < cells.size(); left += widths[column++])
                        writeIn(painter,
                                {left + (column == 0                           ? 0
                                         : alignments[column] == Qt::AlignLeft ? 16
                                                                               : 10),
                                 top + 3, widths[column] - 14, height},
                                cells[column], font, colour, alignments[column] | wrapping | Qt::AlignBottom);
                    painter.fillRect(QRectF(pageLeft, top + height + 6, sumOf(widths), 0.6), line);
                },
                keeps};
    }

    const Theme& theme_ = lightTheme();
};

std::vector<Strip> typeset(const Report& report) {
    const Theme& theme = lightTheme();
    Typesetter setter;
    if (!report.logo.isNull()) {
        const QSizeF size = QSizeF(report.logo.size()).scaled(200, 52, Qt::KeepAspectRatio);
        setter.strips.push_back({size.height() + 12, [size, logo = report.logo](QPainter& painter, double top) {
                                     painter.drawImage(QRectF({pageLeft + textWidth - size.width(), top}, size), logo);
                                 }});
    }
    setter.rule(theme.accent, 4, 18);
    setter.text(report.title, textFont(24, QFont::DemiBold), theme.text, 0, 4);
    setter.text(report.subtitle, textFont(13), theme.mutedText, 0, 2);
    setter.text(report.byline(), textFont(13), theme.mutedText, 0, 4);
    int number = 0;
    for (const Chapter& chapter : report.chapters) {
        setter.text(fmt::format("{}  {}", ++number, chapter.title), textFont(16, QFont::DemiBold), theme.accent, 14, 4,
                    true);
        setter.rule(theme.border, 0.8, 10);
        const Blocks blocks = chapter.make();
        for (size_t at = 0; at < blocks.size(); ++at) {
            const auto isSmall = [&](size_t which) {
                return which < blocks.size() && isCompactChart(blocks[which]) &&
                       std::get<ChartSpec>(blocks[which]).categories.size() <= 4 &&
                       !std::get<ChartSpec>(blocks[which]).heat;
            };
            if (isSmall(at) && isSmall(at + 1)) {
                setter.addCharts({std::get<ChartSpec>(blocks[at]), std::get<ChartSpec>(blocks[at + 1])});
                ++at;
            } else {
                std::visit([&](const auto& content) { setter.add(content); }, blocks[at]);
            }
        }
    }
    return std::move(setter.strips);
}

std::vector<std::vector<const Strip*>> paginate(const std::vector<Strip>& strips) {
    std::vector<std::vector<const Strip*>> pages(1);
    double bottom = pageTop;
    for (size_t at = 0; at < strips.size(); ++at) {
        double needed = strips[at].height;
        for (size_t next = at;
             strips[next].keepsWithNext && next + 1 < strips.size() && (at == 0 || !strips[at - 1].keepsWithNext);)
            needed += strips[++next].height;
        if (bottom + needed > pageBottom + 10 && !pages.back().empty()) {
            pages.emplace_back();
            bottom = pageTop;
            if (strips[at].heading)
                bottom += pages.back().emplace_back(strips[at].heading.get())->height;
        }
        bottom += pages.back().emplace_back(&strips[at])->height;
    }
    return pages;
}

} // namespace

QByteArray reportToPdf(const Report& report) {
    const std::vector<Strip> strips = typeset(report);
    const auto pages = paginate(strips);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setTitle(qs(report.title));
    pdf.setCreator("Microgrid Studio " MGS_VERSION);
    pdf.setResolution(96);
    pdf.setPageSize(QPageSize(QPageSize::A4));
    pdf.setPageMargins({});
    QPainter painter(&pdf);
    painter.setRenderHint(QPainter::LosslessImageRendering);
    for (size_t page = 0; page < pages.size(); ++page) {
        if (page > 0)
            pdf.newPage();
        double top = pageTop;
        for (const Strip* strip : pages[page]) {
            strip->paint(painter, top);
            top += strip->height;
        }
        const QRectF footer(pageLeft, pageBottom + 22, textWidth, 14);
        writeIn(painter, footer, fitted(report.title, textFont(9), textWidth - 120), textFont(9),
                lightTheme().mutedText);
        writeIn(painter, footer, phrase("Page {} of {}", page + 1, pages.size()), textFont(9), lightTheme().mutedText,
                Qt::AlignRight);
    }
    painter.end();
    return buffer.data();
}

} // namespace mgs::ui
