#include "ui/studies/design_options.h"

#include "core/studies/kinds/sweep.h"
#include "core/studies/planning/demands.h"
#include "ui/studies/study_forms.h"
#include "ui/style/widgets.h"

#include <QGridLayout>

namespace mgs::ui {

DesignOptions::DesignOptions(Document& document, bool hasSensitivities)
    : document_(document), base_(comboBox("baseCase")), controller_(comboBox("controller")) {
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setVerticalSpacing(5);
    layout->setColumnStretch(1, 1);
    layout->addWidget(plainLabel(qphrase("Base case")), 0, 0);
    layout->addWidget(base_, 0, 1);
    layout->addWidget(plainLabel(qphrase("Controller")), 1, 0);
    layout->addWidget(controller_, 1, 1);
    for (const Method method : {Method::Milp, Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst})
        controller_->addItem(isRule(method) ? qs(labelOf(method)) : qphrase("Optimal"), static_cast<int>(method));
    connect(controller_, &QComboBox::activated, this, [this, &document] {
        document.edit(qphrase("Change the controller"), [this](Case& site) {
            site.solver.method = static_cast<Method>(controller_->currentData().toInt());
        });
    });
    if (hasSensitivities)
        layout->addWidget(plainLabel(qphrase("Design again at these values:"), "muted", true), 2, 0, 1, 2);
    for (const Uncertainty& each : hasSensitivities ? uncertainties() : std::vector<Uncertainty>()) {
        const auto& [box, values] =
            varied_.emplace_back(new QCheckBox(qs(each.label + " (" + each.unit + ")")), new QLineEdit);
        box->setObjectName(qs(each.key));
        values->setObjectName(qs(each.key + "Values"));
        values->setAccessibleName(qs(each.label));
        values->setEnabled(false);
        connect(box, &QCheckBox::toggled, values, &QWidget::setEnabled);
        layout->addWidget(box, countOf(varied_) + 2, 0);
        layout->addWidget(values, countOf(varied_) + 2, 1);
    }
    layout->setRowStretch(layout->rowCount(), 1);
    refresh();
}

void DesignOptions::refresh() {
    const Case& site = document_.current();
    controller_->setCurrentIndex(std::max(0, controller_->findData(static_cast<int>(site.solver.method))));
    const QString chosen = base_->currentText();
    base_->clear();
    const QString usual = !isAllElectric(site)     ? qphrase("The usual supply")
                          : isOnElectricGrid(site) ? qphrase("The grid alone")
                                                   : qphrase("Generators alone");
    base_->addItem(usual, -1);
    for (int index = 0; index < document_.caseCount(); ++index)
        if (index != document_.currentIndex())
            base_->addItem(qs(document_.caseAt(index).name), index);
    base_->setCurrentIndex(std::max(0, base_->findText(chosen)));
    for (size_t at = 0; at < varied_.size(); ++at) {
        const auto& [box, values] = varied_[at];
        box->setVisible(uncertainties()[at].applies(site));
        values->setVisible(!box->isHidden());
        std::vector<std::string> percents;
        for (const double value : uncertainties()[at].usualValues(site))
            percents.push_back(formatNumber(uncertainties()[at].shown(value)));
        if (!values->isModified())
            values->setText(qs(join(percents)));
    }
}

void DesignOptions::follow(const Study& earlier) {
    if (earlier.cases.size() > 1)
        base_->setCurrentIndex(std::max(0, base_->findText(qs(earlier.cases[1].name))));
    for (size_t at = 0; at < varied_.size(); ++at)
        for (const Sensitivity& each : earlier.definition.as<DesignStudy>().sensitivities)
            if (each.key == uncertainties()[at].key) {
                varied_[at].first->setChecked(true);
                varied_[at].second->setText(listedValues(each.values, uncertainties()[at].shown(1)));
            }
}

std::vector<Case> DesignOptions::cases() const {
    std::vector<Case> cases{document_.current()};
    if (const int base = base_->currentData().toInt(); base >= 0)
        cases.push_back(document_.caseAt(base));
    return cases;
}

Study DesignOptions::designStudy() const {
    DesignStudy study;
    for (size_t at = 0; at < varied_.size(); ++at)
        if (const auto& [box, values] = varied_[at]; box->isChecked() && !box->isHidden()) {
            Sensitivity& each =
                study.sensitivities.emplace_back(Sensitivity{uncertainties()[at].key, typedValues(values->text())});
            for (double& value : each.values)
                value /= uncertainties()[at].shown(1);
        }
    return makeStudy(study, cases());
}

} // namespace mgs::ui
