#pragma once

// The dialogs and menus that a form offers beside particular fields.

#include "ui/document/document.h"

#include <QMenu>

namespace mgs::ui {

/// One field of some records of the current case.
struct FieldTarget {
    Document& document;
    const Section& owner;
    std::vector<int> rows;
    const Field& field;

    Value value() const { return owner.get(document.current(), rows.front(), field); }
    void set(const Value& value) const;
};

/// The ways to give a series its values.
void fillSeriesMenu(QMenu& menu, const FieldTarget& target, QWidget* parent);

/// A dialog for a field that is a small table.
void editRows(const FieldTarget& target, QWidget* parent);
/// A dialog with a series' numbers and their plot.
void editValues(const FieldTarget& target, QWidget* parent);
/// The time-of-use editor, for a `buy_time_of_use` or `sell_time_of_use` field.
void editPriceRules(const FieldTarget& target, QWidget* parent);
/// Sets the costs of a generator or a renewable from fuel and investment.
void deriveBidFor(const FieldTarget& target, QWidget* parent);

/// What stands in a form for the fields of a tariff. Its label is named "tariffSummary".
QWidget* makeOwnEditor(Document& document, const std::function<std::vector<int>()>& rows);
/// A button to stand under this field, or null.
QWidget* makeFieldHelper(Document& document, const Section& owner, const Field& field,
                         const std::function<std::vector<int>()>& rows);

} // namespace mgs::ui
