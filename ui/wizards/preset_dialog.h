#pragma once

#include "core/model/presets/preset.h"
#include "ui/document/document.h"

#include <QWidget>

namespace mgs::ui {

/// Asks for a preset's inputs, then adds it as one undo step and selects its chief asset. Nothing if it is cancelled.
std::optional<PresetOutcome> askAndAddPreset(Document& document, const Preset& preset, QWidget* parent);

} // namespace mgs::ui
