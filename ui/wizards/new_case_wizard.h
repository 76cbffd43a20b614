#pragma once

#include "core/model/case.h"

#include <QWidget>

namespace mgs::ui {

/// A case that solves, or a blank one to draw. Nothing if the user cancels.
std::optional<Case> askNewCase(QWidget* parent);

} // namespace mgs::ui
