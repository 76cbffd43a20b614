#pragma once

#include "core/exchange/value_text.h"
#include "ui/document/document.h"

namespace mgs::ui {

struct DataSource {
    std::string name;
    std::string bytes;
};

/// Previews a table, lets the user correct how it is read, and embeds it in the current case as one undo step.
/// With no target, the selected asset's main series is offered.
void importData(Document& document, const DataSource& source, std::optional<FieldAddress> target, QWidget* parent);

/// The same, after asking for a file or looking at the clipboard.
void importFromFile(Document& document, const std::optional<FieldAddress>& target, QWidget* parent);
void importFromClipboard(Document& document, const std::optional<FieldAddress>& target, QWidget* parent);

/// Makes a synthetic load profile.
void askLoadShape(Document& document, const std::optional<FieldAddress>& target, QWidget* parent);

} // namespace mgs::ui
