#pragma once

#include "core/exchange/table.h"

#include <QWidget>

#include <functional>

namespace mgs::ui {

/// A table with its title, note and export menu. `onRow` is told a double-clicked row, and `onAction` a row whose
/// action is clicked.
QWidget* tableCard(const Table& table, const std::function<void(const Table&, int)>& onRow,
                   const std::function<void(const Table&, int)>& onAction);

} // namespace mgs::ui
