#pragma once

#include "core/model/case.h"

#include <QColor>
#include <QFont>
#include <QIcon>
#include <QPen>

namespace mgs::ui {

struct Theme {
    bool dark;
    QColor window, surface, border, gridLine, text, mutedText, accent, accentSoft, good, warning, danger;

    /// A colour made legible on this theme's surface.
    QColor adapt(const QColor& colour) const;
};

const Theme& lightTheme();
const Theme& currentTheme();
/// Restyles the whole application.
void applyTheme(bool dark);

/// Sized in pixels, so that it is the same on screen, in images and in PDF.
QFont textFont(int pixels, QFont::Weight weight = QFont::Normal);

/// A line icon that follows the theme. Section keys name the icons of their assets.
QIcon icon(const std::string& name, QColor Theme::*colour = &Theme::mutedText);

/// The colour-blind-safe series colours. None is red, which is kept for energy not supplied.
QColor seriesColour(int index);
QColor unservedColour(int index = 0);
QColor assetColour(const Case& site, std::string_view sectionKey, int index);

/// That of AC is invalid, which stands for the colour of text.
QColor carrierColour(Carrier carrier);
/// In the carrier's colour and its own pattern of dashes, which tells it apart in grey too. AC is solid.
QPen carrierPen(Carrier carrier, const Theme& theme, double width);

} // namespace mgs::ui
