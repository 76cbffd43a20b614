#pragma once

#include "ui/diagram/geometry.h"

#include <QPainterPath>

namespace mgs::ui {

/// About the origin, in the style of IEC 60617 where that has one.
struct AssetSymbol {
    QPainterPath outline;
    QPainterPath marks; ///< Inside the outline.
};
AssetSymbol assetSymbolOf(const Case& site, const AssetShape& asset);

} // namespace mgs::ui
