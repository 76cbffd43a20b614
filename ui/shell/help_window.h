#pragma once

#include <QWidget>

namespace mgs::ui {

/// The page of the manual that explains a page of the studio.
std::string helpPageFor(const std::string& pageKey);
/// Opens the built-in manual beside the window.
void showHelp(QWidget* parent, const std::string& page);
void showAbout(QWidget* parent);

} // namespace mgs::ui
