#pragma once

#include "core/model/fields.h"
#include "ui/editors/rows_model.h"

#include <QFormLayout>
#include <QLineEdit>
#include <QTabWidget>

namespace mgs::ui {

/// A tariff's fields under the headings of a bill, with its three main figures on top. It edits a draft of a case.
class TariffForm : public QWidget {
public:
    TariffForm(Case& draft, int grid);

    /// Shows the draft again, but for the editor that is being used.
    void reload(const QObject* except = nullptr);
    /// What has been typed that cannot be read; empty if nothing.
    std::string typingFault() const { return faults_.empty() ? "" : faults_.begin()->second; }
    std::function<void()> onEdit;

private:
    Tariff& tariff() { return draft_.grids[grid_].tariff; }
    void change(const QObject* editor, const std::function<void()>& apply);
    void bind(const QObject* editor, std::function<void()> show);
    QLineEdit* makeNumber(const char* name, const QString& label, const std::function<OptionalNumber()>& read,
                          const std::function<void(OptionalNumber)>& write);
    QLayout* makeMainFigures();
    void addField(QFormLayout* form, const std::string& key);
    QWidget* makeTable(const std::string& key, int rows);
    QWidget* makeHours(std::vector<PeriodRule> Tariff::*rules, int otherwise);
    void addTab(const QString& title, const std::vector<std::string>& keys);

    Case& draft_;
    int grid_;
    QTabWidget* tabs_ = new QTabWidget;
    std::vector<std::pair<const QObject*, std::function<void()>>> shows_;
    std::map<const QObject*, std::string> faults_;
};

} // namespace mgs::ui
