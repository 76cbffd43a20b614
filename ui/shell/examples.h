#pragma once

#include "core/model/case.h"

#include <QWidget>

namespace mgs::ui {

/// The shipped examples' file names without `.json`, simplest first.
std::vector<std::string> exampleNames();
Case loadExample(const std::string& name);

/// The gallery. Nothing if it is cancelled.
std::optional<Case> chooseExample(QWidget* parent);

} // namespace mgs::ui
