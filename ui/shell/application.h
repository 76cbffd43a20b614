#pragma once

namespace mgs::ui {

/// Call once, straight after making the QApplication: names, locale, translations and theme.
void prepareApplication();

} // namespace mgs::ui
