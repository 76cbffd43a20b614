// A preset's inputs as the text that people type, in its dialog and in `mgs add`.
#pragma once

#include "core/exchange/value_text.h"
#include "core/model/presets/preset.h"

namespace mgs {

/// An hour may be written as 17:30. Empty text is absent. Throws InputError as applyPreset() does.
Value parsePresetInput(const Preset& preset, const std::string& key, const std::string& text,
                       DecimalMark ambiguous = DecimalMark::Unknown);

} // namespace mgs
