#pragma once

#include "ui/editors/asset_model.h"

#include <QLineEdit>
#include <QMenu>
#include <QStackedWidget>
#include <QToolButton>

namespace mgs::ui {

/// The table of one kind of asset, with its commands and a chart of what it holds.
class AssetPage : public QWidget {
public:
    AssetPage(Document& document, const Section& owner);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* makeToolbar();

    void fillColumnMenu(QMenu& menu);
    QToolButton* makeCatalogueButton();
    void importTable();
    void exportTable(const std::string& extension);
    void add();
    void duplicate();
    void refresh();
    void fitColumns();
    void followSelection();

    Document& document_;
    const Section& owner_;
    SheetView* table_;
    QStackedWidget* stack_;
    class ChartCard* chart_;
    bool syncing_ = false;
};

/// Deletes the selection, asking first if buses would take other assets with them.
void deleteSelection(Document& document, QWidget* parent);

} // namespace mgs::ui
