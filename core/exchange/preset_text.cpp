#include "core/exchange/preset_text.h"

#include "core/base/text.h"

namespace mgs {

Value parsePresetInput(const Preset& preset, const std::string& key, const std::string& text, DecimalMark ambiguous) {
    const Field& field = preset.input(key).field;
    try {
        if (field.unit == phrase("hour") && contains(text, ':'))
            return parseCell({key, field.label}, text, ambiguous);
        return parseValue({}, field, text, ambiguous);
    } catch (const InputError& error) {
        throw InputError(preset.label + ", " + key + ": " + error.what(), {{.message = error.what(), .field = key}});
    }
}

} // namespace mgs
