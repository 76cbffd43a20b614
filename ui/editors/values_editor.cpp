#include "ui/editors/values_editor.h"

#include "core/model/validation.h"
#include "ui/editors/asset_model.h"
#include "ui/style/widgets.h"

#include <QHeaderView>

namespace mgs::ui {

class ValuesEditor::Model : public SheetModel {
public:
    explicit Model(ValuesEditor& editor) : editor_(editor) {}

    void show(const Time& time, const Values& values, const std::string& unit) {
        const bool resized = values.size() != values_.size();
        if (resized)
            beginResetModel();
        calendar_.emplace(time);
        steps_ = time.steps;
        values_ = values;
        unit_ = unit;
        if (resized)
            endResetModel();
        else if (!values.empty())
            Q_EMIT dataChanged(index(0, 0), index(countOf(values) - 1, 0));
    }

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : countOf(values_); }
    int columnCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : 1; }
    QVariant data(const QModelIndex& index, int role) const override {
        if (role == Qt::DisplayRole)
            return qs(formatNumber(values_[index.row()]));
        if (role == Qt::EditRole)
            return qs(formatExact(values_[index.row()]));
        return role == Qt::TextAlignmentRole ? QVariant::fromValue(Qt::AlignRight | Qt::AlignVCenter) : QVariant();
    }
    QVariant headerData(int at, Qt::Orientation orientation, int role) const override {
        if (role != Qt::DisplayRole || !calendar_)
            return {};
        return orientation == Qt::Vertical ? qs(calendar_->label(at)) : unit_.empty() ? qphrase("Value") : qs(unit_);
    }

    void applyEdits(const std::vector<CellEdit>& edits) override {
        const DecimalMark mark = decimalMarkOf(edits);
        Field number;
        number.fallback = 0.0;
        Values edited = values_;
        for (const CellEdit& edit : edits) {
            if (edit.row >= std::max(steps_, countOf(values_)))
                throw InputError(phrase("These values run past the case's {} steps. Lengthen the horizon in Settings, "
                                        "or import them to have them fitted.",
                                        steps_));
            edited.resize(std::max(countOf(edited), edit.row + 1));
            edited[edit.row] = std::get<double>(parseValue({}, number, edit.text.toStdString(), mark));
        }
        editor_.onEdit(std::move(edited));
    }

private:
    ValuesEditor& editor_;
    std::optional<Calendar> calendar_;
    int steps_ = 0;
    Values values_;
    std::string unit_;
};

ValuesEditor::ValuesEditor() : model_(new Model(*this)), chart_(new ChartCard) {
    auto* table = new SheetView(model_);
    table->setObjectName("valuesTable");
    table->horizontalHeader()->setStretchLastSection(true);
    table->verticalHeader()->setResizeContentsPrecision(50);
    table->setFixedWidth(230);
    setLayout(row({table, chart_}));
    layout()->setSpacing(10);
}

void ValuesEditor::showValues(const std::string& title, const std::string& unit, const Time& time,
                              const Values& values) {
    Time shown = isValid(time) ? time : Time();
    model_->show(shown, values, unit);
    shown.steps = std::max(1, countOf(values));
    ChartSpec spec{.title = title, .yLabel = unit, .time = shown};
    if (!values.empty()) {
        spec.traces = {{title, seriesColour(0), Mark::Steps, values}};
        spec.note = phrase("minimum {}, mean {}, maximum {}", formatNumber(minOf(values)),
                           formatNumber(sumOf(values) / countOf(values)), formatNumber(maxOf(values)));
    }
    chart_->setSpec(std::move(spec));
}

} // namespace mgs::ui
