// The form and the charts of studies that have axes.
#pragma once

#include "core/studies/kinds/sweep.h"
#include "ui/studies/study_forms.h"

#include <QComboBox>
#include <QCompleter>
#include <QFormLayout>
#include <QLineEdit>

namespace mgs::ui {

/// Rows of "what to vary" and "its values".
class AxisPicker {
public:
    AxisPicker(const Case& base, bool sizing, QFormLayout* form) : parameters_(parametersOf(base, sizing)) {
        QStringList labels{qphrase("Nothing")};
        for (const Parameter& parameter : parameters_)
            labels << qs(parameter.label);
        for (int at = 0; at < (sizing ? 4 : 2); ++at) {
            QComboBox* choice = comboBox("", labels);
            auto* values = new QLineEdit;
            choice->setObjectName(QString("parameter%1").arg(at + 1));
            values->setObjectName(QString("values%1").arg(at + 1));
            choice->setMinimumWidth(300);
            choice->setEditable(!sizing);
            choice->setInsertPolicy(QComboBox::NoInsert);
            if (QCompleter* completer = choice->completer()) {
                completer->setFilterMode(Qt::MatchContains);
                completer->setCompletionMode(QCompleter::PopupCompletion);
            }
            values->setEnabled(false);
            QObject::connect(choice, &QComboBox::currentIndexChanged, values, [this, values, sizing](int index) {
                values->setEnabled(index > 0);
                values->setText(index > 0 ? suggestion(parameters_[index - 1], sizing) : QString());
            });
            form->addRow(at == 0 ? qphrase("Vary") : qphrase("and"), row({choice, values}));
            rows_.emplace_back(choice, values);
        }
        // Plant and storage are what is usually sized, and they are listed last.
        const auto sizes = std::count_if(parameters_.begin(), parameters_.end(),
                                         [](const Parameter& each) { return each.address.ends_with(".size"); });
        rows_[0].first->setCurrentIndex(static_cast<int>(sizes));
    }

    /// Those of an earlier study that the case still has, if only under another name.
    void follow(std::vector<Axis> axes, const Study* earlier, bool sizing) {
        const std::vector<Parameter> old =
            earlier != nullptr ? parametersOf(earlier->base(), sizing) : std::vector<Parameter>();
        const auto isKnown = [&](const Axis& axis) {
            return std::any_of(parameters_.begin(), parameters_.end(),
                               [&](const Parameter& each) { return each.address == axis.address; });
        };
        for (Axis& axis : axes)
            for (size_t at = 0; old.size() == parameters_.size() && at < old.size() && !isKnown(axis); ++at)
                if (old[at].address == axis.address)
                    axis.address = parameters_[at].address;
        std::erase_if(axes, std::not_fn(isKnown));
        show({axes});
    }

    void show(const SweepStudy& sweep) {
        for (size_t at = 0; at < sweep.axes.size(); ++at) {
            const auto found = std::find_if(parameters_.begin(), parameters_.end(), [&](const Parameter& each) {
                return each.address == sweep.axes[at].address;
            });
            if (found == parameters_.end())
                throw InputError(phrase("This preset needs loads, generators and renewables. Add what is missing."));
            rows_[at].first->setCurrentIndex(static_cast<int>(found - parameters_.begin()) + 1);
            rows_[at].second->setText(listedValues(sweep.axes[at].values, found->shown(1)));
        }
    }

    SweepStudy sweep() const {
        SweepStudy sweep;
        for (const auto& [choice, values] : rows_) {
            if (choice->currentIndex() <= 0)
                continue;
            const Parameter& parameter = parameters_[choice->currentIndex() - 1];
            Axis& axis = sweep.axes.emplace_back(Axis{parameter.address, typedValues(values->text())});
            for (double& value : axis.values)
                value /= parameter.shown(1);
        }
        return sweep;
    }

private:
    static QString suggestion(const Parameter& parameter, bool sizing) {
        const double now = parameter.shown(parameter.value);
        if (now == 0)
            return parameter.isFraction ? "0:20:5" : "0:1:5";
        if (parameter.isFraction && now > 66 && now <= 100 && !parameter.address.starts_with("penetration."))
            return listedValues({now - 20, now - 15, now - 10, now - 5, now});
        return listedValues(sizing ? Values{0, now / 2, now, 1.5 * now, 2 * now}
                                   : Values{now / 2, 0.75 * now, now, 1.25 * now, 1.5 * now});
    }

    std::vector<Parameter> parameters_;
    std::vector<std::pair<QComboBox*, QLineEdit*>> rows_;
};

QString valuesGuidance();
/// One figure over the axes: lines or a heat map. More than two axes give no chart.
void addOverAxes(StudyPlots& out, const std::vector<Axis>& axes, const std::string& title, const std::string& unit,
                 const QColor& colour, const StudyPlots::Reading& read, bool withGap);

} // namespace mgs::ui
