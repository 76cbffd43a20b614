#pragma once

#include "ui/document/document.h"

#include <QLabel>
#include <QStackedWidget>

namespace mgs::ui {

/// An editor for every field of a section, made from its field table. Edits go to all the rows shown.
class FieldForm : public QWidget {
public:
    FieldForm(Document& document, const Section& owner);

    void showRows(std::vector<int> rows);
    void focusField(const std::string& key);
    /// Told the help of the field in focus, or what is wrong with it.
    std::function<void(const QString& text, bool isProblem)> onHelp;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void showEvent(QShowEvent*) override { refresh(); }

private:
    QWidget* makeEditor(const Field& field);
    QWidget* makeExtras(const Field& field);
    void commit(const Field& field, const QString& text);
    void refresh();
    /// Those of the rows shown that have a use for the field, or a problem in it.
    std::vector<int> rowsUsing(const Field& field) const;
    void hideUnusedFields();
    bool makesElectricity() const;
    void refreshEditor(const Field& field, QWidget* editor);
    void showFault(size_t at);
    void showHelp(const Field& field);

    /// What was typed and could not be read, and the value that stands meanwhile.
    struct Refused {
        QString text;
        std::string why;
        Value kept;
    };

    Document& document_;
    const Section& owner_;
    std::vector<int> rows_;
    std::vector<QWidget*> editors_;
    std::vector<QLabel*> labels_;
    std::vector<QLabel*> faults_;
    std::vector<std::vector<QWidget*>> parts_; ///< For each field, all that stands for it but its fault.
    std::vector<QLabel*> headings_;            ///< For each field, that of its group, or null.
    std::map<const Field*, Refused> refused_;
};

/// The form of whatever is selected, with a heading and a help line.
class SelectionForm : public QFrame {
public:
    explicit SelectionForm(Document& document);
    void focusField(const std::string& key);

private:
    void refresh();

    Document& document_;
    QLabel* title_;
    QLabel* help_;
    QStackedWidget* stack_;
    std::map<const Section*, std::pair<QWidget*, FieldForm*>> forms_;
};

} // namespace mgs::ui
