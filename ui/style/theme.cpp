#include "ui/style/theme.h"

#include "core/model/sets.h"
#include "core/scheduling/explain/shedding.h"

#include <QApplication>
#include <QPainter>
#include <QPalette>
#include <QProxyStyle>
#include <QStyleFactory>
#include <QStyleOption>

namespace mgs::ui {
namespace {

bool isDark = false;

const Theme& darkTheme() {
    static const Theme theme{true,      "#1b1f24", "#23282f", "#39414b", "#2f363f", "#e4e8ed",
                             "#9ba6b2", "#4c9be8", "#27405a", "#52c28c", "#e5b048", "#f0706a"};
    return theme;
}

constexpr const char* styleSheet = R"(
QToolBar { background: @surface; border: 0; border-bottom: 1px solid @border; padding: 4px 8px; spacing: 2px; }
QToolBar::separator { background: @border; width: 1px; margin: 6px; }
QMenuBar, QStatusBar { background: @surface; }
QStatusBar { border-top: 1px solid @border; } QStatusBar::item { border: 0; }
QToolButton { border: 0; border-radius: 5px; padding: 4px 6px; }
QToolButton:hover, QToolButton:checked, QToolButton:focus { background: @soft; }
QToolButton::menu-indicator { image: none; }
QPushButton { background: @surface; border: 1px solid @border; border-radius: 5px; padding: 5px 14px; }
QPushButton:hover, QPushButton:focus { border-color: @accent; }
QPushButton[primary="true"], QPushButton:default { background: @accent; border-color: @accent; color: white; }
QPushButton:disabled { background: @window; border-color: @border; color: @muted; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 2px; }
QLineEdit, QPlainTextEdit { background: @surface; border: 1px solid @border; border-radius: 4px; padding: 3px 5px; }
QLineEdit:focus, QPlainTextEdit:focus { border-color: @accent; }
QLineEdit[faulty="true"] { border-color: @danger; }
QAbstractSpinBox QLineEdit, QComboBox QLineEdit, QTableView QLineEdit { border-radius: 0; padding: 0 2px; }
QComboBox, QAbstractSpinBox { min-height: 24px; }
QAbstractItemView, QTextBrowser { border: 1px solid @border; background: @surface; outline: 0; }
QTableView { gridline-color: @grid; selection-background-color: @soft; selection-color: @text; }
QTableView::item:focus { border: 1px solid @accent; background: @soft; }
QTableView[fitted="true"]::item { padding: 0 5px; border: 0; }
QTableView[fitted="true"]::item:selected { background: @soft; color: @text; }
QAbstractSpinBox[faulty="true"] { color: @danger; }
QListView::item { padding: 4px 6px; border: 0; }
QListView::item:selected { background: @soft; color: @text; }
QHeaderView, QTableCornerButton::section { background: @surface; border: 0; }
QHeaderView::section { background: @surface; color: @muted; border: 0; border-bottom: 1px solid @border; padding: 4px 8px; }
QTabWidget::pane { border: 0; border-top: 1px solid @border; }
QTabBar::tab { padding: 7px 12px; color: @muted; border: 0; border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: @text; border-bottom-color: @accent; }
QScrollArea { border: 0; }
QScrollBar { background: transparent; } QScrollBar:vertical { width: 12px; } QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: @border; border-radius: 4px; margin: 2px; min-width: 24px; min-height: 24px; }
QScrollBar::handle:hover { background: @muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; } QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QSplitter::handle { background: @border; }
QProgressBar { background: @grid; border: 0; border-radius: 3px; max-height: 6px; } QProgressBar::chunk { background: @accent; border-radius: 3px; }
QToolTip { background: @surface; color: @text; border: 1px solid @border; padding: 4px; }
#navigation, #caseList { border: 0; background: transparent; }
#navigation::item, #caseList::item { padding: 0 6px; border-radius: 5px; }
#caseList::item { margin: 2px 0; padding: 4px 6px; border: 1px solid transparent; }
#caseList::item:selected { background: @surface; border-color: @border; }
#stopOffer { background: @soft; border-top: 1px solid @border; }
[role="card"] { background: @surface; border: 1px solid @border; border-radius: 7px; }
[role="card"] QAbstractItemView, [role="flat"] { border: 0; }
[role="title"] { font-size: 18px; font-weight: 600; } [role="heading"] { font-weight: 600; }
[role="figure"] { font-size: 20px; font-weight: 600; } [role="alarm"] { font-size: 20px; font-weight: 600; color: @danger; }
[role="muted"] { color: @muted; } [role="small"] { color: @muted; font-size: 11px; }
[role="good"] { color: @good; } [role="warning"] { color: @warning; } [role="danger"] { color: @danger; }
)";

/// Fusion outlines a tick box in a shade of the window's colour, which cannot be seen on a dark one.
class StudioStyle : public QProxyStyle {
public:
    StudioStyle() : QProxyStyle(QStyleFactory::create("Fusion")) {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        if (!isDark || (element != PE_IndicatorCheckBox && element != PE_IndicatorRadioButton))
            return;
        const QRectF box = QRectF(option->rect).adjusted(0.5, 0.5, -0.5, -0.5);
        const double radius = element == PE_IndicatorRadioButton ? box.height() / 2 : 1;
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setPen(darkTheme().mutedText);
        painter->setBrush(Qt::NoBrush);
        painter->drawRoundedRect(box, radius, radius);
        painter->restore();
    }
};

QPalette paletteOf(const Theme& theme) {
    QPalette palette(theme.surface, theme.window);
    palette.setColor(QPalette::Base, theme.surface);
    palette.setColor(QPalette::AlternateBase, theme.window);
    for (const auto role : {QPalette::Text, QPalette::WindowText, QPalette::ButtonText}) {
        palette.setColor(role, theme.text);
        palette.setColor(QPalette::Disabled, role, theme.mutedText);
    }
    palette.setColor(QPalette::PlaceholderText, theme.mutedText);
    palette.setColor(QPalette::Highlight, theme.accent);
    palette.setColor(QPalette::Link, theme.accent);
    palette.setColor(QPalette::HighlightedText, Qt::white);
    return palette;
}

/// Further assets of one kind keep its hue and differ in lightness.
QColor shade(const QColor& base, int index) {
    constexpr std::array<float, 6> shifts{0, -0.15F, 0.14F, -0.25F, 0.24F, -0.07F};
    return QColor::fromHslF(base.hslHueF(), base.hslSaturationF(),
                            std::clamp(base.lightnessF() + shifts[index % shifts.size()], 0.15F, 0.85F));
}

} // namespace

QColor Theme::adapt(const QColor& colour) const {
    if (!colour.isValid())
        return text;
    return dark && colour.lightnessF() < 0.42F
               ? QColor::fromHslF(colour.hslHueF(), colour.hslSaturationF() * 0.8F, 0.3F + colour.lightnessF() * 0.5F)
               : colour;
}

const Theme& lightTheme() {
    static const Theme theme{false,     "#f4f6f8", "#ffffff", "#d5dbe1", "#e9edf1", "#1d2630",
                             "#5d6a77", "#1769b3", "#dcebf9", "#1b7a4b", "#946200", "#c62f28"};
    return theme;
}

const Theme& currentTheme() {
    return isDark ? darkTheme() : lightTheme();
}

void applyTheme(bool dark) {
    isDark = dark;
    const Theme& theme = currentTheme();
    QString sheet = styleSheet;
    const std::vector<std::pair<const char*, QColor>> colours{
        {"@window", theme.window}, {"@surface", theme.surface}, {"@border", theme.border}, {"@grid", theme.gridLine},
        {"@text", theme.text},     {"@muted", theme.mutedText}, {"@accent", theme.accent}, {"@soft", theme.accentSoft},
        {"@good", theme.good},     {"@warning", theme.warning}, {"@danger", theme.danger}};
    for (const auto& [name, colour] : colours)
        sheet.replace(name, colour.name());
    if (qApp->styleSheet().isEmpty())
        QApplication::setStyle(new StudioStyle);
    QApplication::setFont(textFont(13));
    QApplication::setPalette(paletteOf(theme));
    qApp->setStyleSheet(sheet);
}

QFont textFont(int pixels, QFont::Weight weight) {
    QFont font(QStringList{"Inter", "Noto Sans", "DejaVu Sans"});
    font.setPixelSize(pixels);
    font.setWeight(weight);
    font.setHintingPreference(QFont::PreferVerticalHinting);
    // Contextual glyphs would turn "->" into an arrow, and cannot be copied back out of a PDF.
    font.setStyleStrategy(QFont::PreferNoShaping);
    return font;
}

QColor seriesColour(int index) {
    // From the Okabe–Ito and Tol palettes.
    static const std::array<QColor, 8> colours{"#0072b2", "#e69f00", "#44aa99", "#cc79a7",
                                               "#4b3f9e", "#999933", "#88b8e0", "#8c6d4f"};
    return shade(colours[index % colours.size()], index / countOf(colours));
}

QColor unservedColour(int index) {
    return shade("#d7352b", index);
}

QColor assetColour(const Case& site, std::string_view sectionKey, int index) {
    const auto earlierLike = [&](const auto& assets, auto member) {
        return static_cast<int>(std::count_if(assets.begin(), assets.begin() + index, [&](const auto& other) {
            return other.*member == assets[index].*member;
        }));
    };
    if (sectionKey == "generators")
        return site.generators[index].countsAs == CountsAs::Unserved
                   ? unservedColour(earlierLike(site.generators, &Generator::countsAs))
                   : seriesColour(positionsOfSets(site, index).begin);
    if (sectionKey == "renewables") {
        static const std::array<QColor, 5> byTechnology{"#f0d442", "#56c4e9", "#2a9db5", "#b58ad0", "#a5c85a"};
        return shade(byTechnology[static_cast<size_t>(site.renewables[index].technology)],
                     earlierLike(site.renewables, &Renewable::technology));
    }
    // They take the series colours that follow the generators'.
    if (sectionKey == "converters")
        return seriesColour(index +
                            (site.generators.empty() ? 0 : positionsOfSets(site, countOf(site.generators) - 1).end));
    if (sectionKey == "storage") {
        // Batteries are green, and a tank has the colour of what it holds.
        const Carrier form = energyFormOf(site, site.storage[index].bus);
        const auto isAlike = [&](const Storage& other) { return energyFormOf(site, other.bus) == form; };
        const auto earlier =
            static_cast<int>(std::count_if(site.storage.begin(), site.storage.begin() + index, isAlike));
        return isElectric(form) ? shade("#1f8a4c", earlier) : shade(carrierColour(form), earlier + 1);
    }
    if (sectionKey == "grids")
        return shade("#8d99a6", index);
    return sectionKey == "flexible_loads" ? shade("#aa4499", index) : seriesColour(index);
}

QColor carrierColour(Carrier carrier) {
    static const std::array<QColor, carrierCount> colours{QColor(),  "#8a63d2", "#e07b1a",
                                                          "#2f9bdb", "#1f9e7a", "#a8901c"};
    return colours[static_cast<size_t>(carrier)];
}

QPen carrierPen(Carrier carrier, const Theme& theme, double width) {
    // The lengths of dashes and gaps, in pixels.
    static const std::array<QList<qreal>, carrierCount> patterns{
        {{}, {15, 4}, {6, 4}, {2, 3}, {10, 3, 2, 3}, {10, 3, 2, 3, 2, 3}}};
    QPen pen(theme.adapt(carrierColour(carrier)), width, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin);
    QList<qreal> dashes = patterns[static_cast<size_t>(carrier)];
    for (qreal& length : dashes)
        length /= width;
    if (!dashes.empty())
        pen.setDashPattern(dashes);
    return pen;
}

} // namespace mgs::ui
