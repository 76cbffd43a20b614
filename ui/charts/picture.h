#pragma once

#include "ui/charts/chart_spec.h"

#include <QImage>
#include <QMenu>
#include <QPainter>

namespace mgs::ui {

/// Anything that can paint itself, in the light theme, into a given area: a chart or a diagram.
struct Picture {
    std::string title;
    QSize size;
    std::function<void(QPainter&, const QRectF&)> paint;
    std::function<Table()> data{};
};

Picture pictureOf(const ChartSpec& spec, std::optional<Range> visible = {});

/// These include the title.
QImage renderImage(const Picture& picture, int dotsPerInch);
QByteArray renderSvg(const Picture& picture);
QByteArray renderPdf(const Picture& picture);

/// PNG, SVG, PDF or CSV, by the extension. Throws InputError, leaving any old file as it was.
void exportPicture(const Picture& picture, const std::string& path, int dotsPerInch = 192);

/// A table as CSV that spreadsheets open as UTF-8.
void exportTable(const Table& table, const std::string& path);

/// Copy, export and data entries for whatever `current` gives when one is chosen.
QMenu* exportMenu(QWidget* parent, const std::function<Picture()>& current, bool hasData);

} // namespace mgs::ui
