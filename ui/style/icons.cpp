#include "ui/style/theme.h"

#include <QIconEngine>
#include <QPainter>
#include <QSvgRenderer>

namespace mgs::ui {
namespace {

/// Strokes on a 24 × 24 grid.
const std::map<std::string, const char*>& paths() {
    static const std::map<std::string, const char*> all{
        {"overview", "M4 4h7v9H4zM14 4h6v5h-6zM14 12h6v8h-6zM4 16h7v4H4z"},
        {"buses", "M3 12h18M7 12V5M17 12v7M12 12v5"},
        {"network", "M3 6h10M11 18h10M8 6v6h8v6M5 6v4M19 18v3"},
        {"lines", "M4 5v6M20 13v6M4 8h8v8h8"},
        {"loads", "M12 3v9M6 12h12l-6 9z"},
        {"flexible_loads", "M12 3v9M6 12h12l-6 9zM3 7h5M16 7h5M5 5L3 7l2 2M19 5l2 2-2 2"},
        {"generators", "M12 3a9 9 0 1 0 .01 0zM7 12q2.5-5 5 0t5 0"},
        {"renewables", "M12 8a4 4 0 1 0 .01 0zM12 2v2.5M12 19.5V22M2 12h2.5M19.5 12H22M5 5l1.8 1.8M17.2 17.2L19 19M5 "
                       "19l1.8-1.8M17.2 6.8L19 5"},
        {"wind", "M12 22V11M12 11V2.5M12 11l7.5 4.5M12 11l-7.5 4.5M9 22h6"},
        {"storage", "M3 7h16v10H3zM21.5 10.5v3M7 10v4M11 10v4"},
        {"converters", "M4 4h16v16H4zM4 20L20 4M7 8h4M7 10.5h3M13 16q1-2 2 0t2 0"},
        {"grids", "M7 21l5-18 5 18M5 8h14M9.2 13h5.6M7 21l7.8-8M17 21l-7.8-8"},
        {"profiles", "M3 18h3v-6h4V6h4v8h4v-4h3"},
        {"settings", "M4 7h8M16 7h4M4 17h4M12 17h8M14 5a2 2 0 1 0 .01 0zM10 15a2 2 0 1 0 .01 0z"},
        {"design", "M4 20l1-5L16 4l4 4L9 19zM13 7l4 4M13 20h7"},
        {"fuels", "M12 3q7 8 7 12a7 6.5 0 0 1-14 0q0-4 7-12z"},
        {"results", "M4 4v16h16M9 16v-5M13 16V7M17 16v-7"},
        {"studies", "M9 3h6M10 3v7l-5 9a1.3 1.3 0 0 0 1 2h12a1.3 1.3 0 0 0 1-2l-5-9V3M7.5 15h9"},
        {"new", "M6 3h8l5 5v13H6zM14 3v5h5"},
        {"open", "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z"},
        {"save", "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7"},
        {"examples", "M12 6Q8 3.5 3 5v14q5-1.5 9 1 4-2.5 9-1V5q-5-1.5-9 1v14"},
        {"undo", "M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10H9"},
        {"redo", "M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h5"},
        {"solve", "M7 4l13 8-13 8z"},
        {"stop", "M6 6h12v12H6z"},
        {"add", "M12 5v14M5 12h14"},
        {"remove", "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5"},
        {"duplicate", "M9 9h11v11H9zM5 15H4V4h11v1"},
        {"import", "M12 3v12M8 11l4 4 4-4M4 16v4h16v-4"},
        {"export", "M12 15V3M8 7l4-4 4 4M4 16v4h16v-4"},
        {"report", "M6 3h8l5 5v13H6zM14 3v5h5M9 13h7M9 17h5"},
        {"columns", "M4 5h16v14H4zM9.3 5v14M14.7 5v14"},
        {"more", "M5 11a1 1 0 1 0 .01 0zM12 11a1 1 0 1 0 .01 0zM19 11a1 1 0 1 0 .01 0z"},

        {"fit", "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5"},
        {"close", "M6 6l12 12M18 6L6 18"},
        {"good", "M12 3a9 9 0 1 0 .01 0zM8 12l3 3 5-6"},
        {"error", "M12 3a9 9 0 1 0 .01 0zM9 9l6 6M15 9l-6 6"},
        {"warning", "M12 4l9.5 16h-19zM12 10v4M12 17v.1"},
        {"note", "M12 3a9 9 0 1 0 .01 0zM12 11v5M12 8v.1"},
        {"help", "M12 3a9 9 0 1 0 .01 0zM9.5 9.5a2.5 2.5 0 1 1 3.5 2.3q-1 .5-1 1.7M12 16.8v.1"}};
    return all;
}

class LineIcon : public QIconEngine {
public:
    LineIcon(const char* path, QColor Theme::*colour) : path_(path), colour_(colour) {}
    QIconEngine* clone() const override { return new LineIcon(path_, colour_); }

    void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State) override {
        const QColor colour = mode == QIcon::Disabled ? currentTheme().border : currentTheme().*colour_;
        const QString svg =
            R"(<svg viewBox="0 0 24 24"><path d="%1" fill="none" stroke="%2" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"/></svg>)";
        QSvgRenderer(svg.arg(path_, colour.name()).toUtf8()).render(painter, area);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap image(size);
        image.fill(Qt::transparent);
        QPainter painter(&image);
        paint(&painter, image.rect(), mode, state);
        return image;
    }

private:
    const char* path_;
    QColor Theme::*colour_;
};

} // namespace

QIcon icon(const std::string& name, QColor Theme::*colour) {
    return QIcon(new LineIcon(paths().at(name), colour));
}

} // namespace mgs::ui
