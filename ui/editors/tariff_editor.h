#pragma once

#include "core/exchange/urdb.h"
#include "ui/document/document.h"

#include <QWidget>

namespace mgs::ui {

/// A URDB file's or the clipboard's text, and what to call it in messages.
struct UrdbText {
    std::string source;
    std::string bytes;
};

/// Asks which record is meant, if there are several. Nothing if the user cancels. Throws InputError.
std::optional<ImportedTariff> chooseUrdbRecord(const UrdbText& text, QWidget* parent);
/// Nothing if the user cancels. Throws InputError.
std::optional<UrdbText> askUrdbFile(QWidget* parent);
/// The case as the user left it in the editor, which may begin with an import; nothing if they cancel.
std::optional<Case> askTariff(const Case& site, int grid, QWidget* parent, const std::optional<UrdbText>& import = {});
void editTariff(Document& document, int grid, QWidget* parent, const std::optional<UrdbText>& import = {});

} // namespace mgs::ui
