#pragma once

#include "ui/charts/picture.h"
#include "ui/diagram/geometry.h"
#include "ui/diagram/labels.h"
#include "ui/document/document.h"
#include "ui/style/theme.h"

namespace mgs::ui {

struct DiagramScene {
    const Case& site;
    const DiagramGeometry& geometry;
    const Theme& theme;
    const Result* result = nullptr; ///< Of these very inputs. Its `step` is drawn on the diagram.
    int step = 0;
    Selection selection{};
};

/// Paints what lies in `visible`, in diagram units. Text that `scale` would make too small to read is left out.
/// Returns the labels, as they were placed.
std::vector<DiagramLabel> paintDiagram(QPainter& painter, const DiagramScene& scene, const QRectF& visible,
                                       double scale);

Picture diagramPicture(const Case& site, const std::shared_ptr<const Result>& result = {}, int step = 0);

} // namespace mgs::ui
