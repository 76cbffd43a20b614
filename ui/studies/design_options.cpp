#include "ui/studies/design_options.h"

#include "core/studies/kinds/sweep.h"
#include "ui/style/widgets.h"

#include <QGridLayout>

namespace mgs::ui {

DesignOptions::DesignOptions(const Document& document, bool hasSensitivities)
    : document_(document), base_(comboBox("baseCase")) {
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setVerticalSpacing(5);
    layout->setColumnStretch(1, 1);
    layout->addWidget(plainLabel(qphrase("Base case")), 0, 0);
    layout->addWidget(base_, 0, 1);
    if (hasSensitivities)
        layout->addWidget(plainLabel(qphrase("Design again with these at the given percentages:"), "muted", true), 1, 0,
                          1, 2);
    for (const Uncertainty& each : hasSensitivities ? uncertainties() : std::vector<Uncertainty>()) {
        const auto& [box, values] = varied_.emplace_back(new QCheckBox(qs(each.label)), new QLineEdit);
        box->setObjectName(qs(each.key));
        values->setObjectName(qs(each.key + "Values"));
        values->setAccessibleName(qs(each.label));
        values->setEnabled(false);
        connect(box, &QCheckBox::toggled, values, &QWidget::setEnabled);
        layout->addWidget(box, countOf(varied_) + 1, 0);
        layout->addWidget(values, countOf(varied_) + 1, 1);
    }
    layout->setRowStretch(layout->rowCount(), 1);
    refresh();
}

void DesignOptions::refresh() {
    const Case& site = document_.current();
    const QString chosen = base_->currentText();
    base_->clear();
    base_->addItem(site.grids.empty() ? qphrase("Generators alone") : qphrase("The grid alone"), -1);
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
            percents.push_back(formatNumber(100 * value));
        if (!values->isModified())
            values->setText(qs(join(percents)));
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
            Sensitivity& each = study.sensitivities.emplace_back(
                Sensitivity{uncertainties()[at].key, parseValueList(values->text().remove('%').toStdString())});
            for (double& value : each.values)
                value /= 100;
        }
    return makeStudy(study, cases());
}

} // namespace mgs::ui
