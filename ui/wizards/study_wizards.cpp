#include "ui/wizards/study_wizards.h"

#include "core/model/editing.h"
#include "core/studies/sizing.h"
#include "core/studies/sweep.h"
#include "ui/wizards/wizard.h"

#include <QCompleter>
#include <QLineEdit>

namespace mgs::ui {
namespace {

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
                values->setText(index > 0 ? suggestion(parameters_[index - 1].value, sizing) : QString());
            });
            form->addRow(at == 0 ? qphrase("Vary") : qphrase("and"), row({choice, values}));
            rows_.emplace_back(choice, values);
        }
        // Plant and storage are what is usually sized, and they are listed last.
        const auto sizes = std::count_if(parameters_.begin(), parameters_.end(),
                                         [](const Parameter& each) { return each.address.ends_with(".size"); });
        rows_[0].first->setCurrentIndex(static_cast<int>(sizes));
    }

    void show(const SweepStudy& sweep) {
        for (size_t at = 0; at < sweep.axes.size(); ++at) {
            const auto found = std::find_if(parameters_.begin(), parameters_.end(), [&](const Parameter& each) {
                return each.address == sweep.axes[at].address;
            });
            if (found == parameters_.end())
                throw InputError(phrase("This preset needs loads, generators and renewables. Add what is missing."));
            rows_[at].first->setCurrentIndex(static_cast<int>(found - parameters_.begin()) + 1);
            rows_[at].second->setText(listed(sweep.axes[at].values));
        }
    }

    SweepStudy sweep() const {
        SweepStudy sweep;
        for (const auto& [choice, values] : rows_)
            if (choice->currentIndex() > 0)
                sweep.axes.push_back(
                    {parameters_[choice->currentIndex() - 1].address, parseValueList(values->text().toStdString())});
        return sweep;
    }

private:
    static QString listed(const Values& values) {
        QStringList parts;
        for (const double value : values)
            parts << qs(fmt::format("{:.9g}", value));
        return parts.join(", ");
    }

    static QString suggestion(double now, bool sizing) {
        if (now == 0)
            return "0:1:5";
        return listed(sizing ? Values{0, now / 2, now, 1.5 * now, 2 * now}
                             : Values{now / 2, 0.75 * now, now, 1.25 * now, 1.5 * now});
    }

    std::vector<Parameter> parameters_;
    std::vector<std::pair<QComboBox*, QLineEdit*>> rows_;
};

QString valuesGuidance() {
    return qphrase("Give values as a list, or as FROM:TO:COUNT. Every combination is solved.");
}

} // namespace

QDoubleSpinBox* gapBox(const Case& site) {
    QDoubleSpinBox* box = numberBox("gap", 100 * site.solver.gap, 0, 100, "%");
    box->setToolTip(qphrase("How far from the optimum each run may stop. Differences smaller than this are noise."));
    box->setMaximumWidth(120);
    return box;
}

Study studyAtGap(StudyDefinition definition, Case site, const QDoubleSpinBox* gap) {
    if (std::abs(gap->value() / 100 - site.solver.gap) > 1e-9)
        site.solver.gap = gap->value() / 100;
    return makeStudy(std::move(definition), {std::move(site)});
}

std::optional<Study> askSweep(Document& document, QWidget* parent) {
    const Case& base = document.current();
    Wizard wizard(parent, qphrase("Sweep"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    AxisPicker axes(base, false, form);
    QDoubleSpinBox* gap = gapBox(base);
    form->addRow(qphrase("Gap"), gap);
    form->addRow(qphrase("Preset"), row({pushButton(qphrase("Generator × renewable penetration"), "penetration",
                                                    [&] { wizard.check([&] { axes.show(penetrationGrid()); }); }),
                                         nullptr}));
    std::optional<Study> study;
    wizard.addStep(qphrase("What should vary?"),
                   qphrase("Type in a list to search all numeric fields.") + " " + valuesGuidance(), page,
                   [&] { study = studyAtGap(axes.sweep(), base, gap); });
    wizard.resize(760, 0);
    return wizard.run() ? study : std::nullopt;
}

std::optional<Study> askSizing(Document& document, QWidget* parent) {
    const Case& base = document.current();
    Wizard wizard(parent, qphrase("Sizing study"), qphrase("&Run study"));
    const auto [sizesPage, sizes] = formPage();
    const AxisPicker axes(base, true, sizes);
    const auto [moneyPage, money] = formPage();
    const Economics usual;
    QDoubleSpinBox* interest = numberBox("interest", 100 * usual.interest, 0, 100, "%");
    QDoubleSpinBox* years = numberBox("years", usual.years, 1, 100, qphrase("years"));
    QDoubleSpinBox* control = numberBox("control", usual.controlInvestment, 0, 1e9, qs(base.currency));
    QDoubleSpinBox* yearly =
        numberBox("controlPerYear", usual.controlPerYear, 0, 1e9, qphrase("{} a year", base.currency));
    QDoubleSpinBox* gap = gapBox(base);
    QLabel* warnings = plainLabel({}, "warning", true);
    money->addRow(qphrase("Real interest"), interest);
    money->addRow(qphrase("Project life"), years);
    money->addRow(qphrase("Control device, each unit"), control);
    money->addRow(qphrase("Metering and communication"), yearly);
    money->addRow(qphrase("Gap"), gap);
    money->addRow(warnings);
    std::optional<Study> study;
    const auto build = [&] {
        SweepStudy sweep = axes.sweep();
        sweep.economics = {interest->value() / 100, years->value(), control->value(), yearly->value()};
        study = studyAtGap(sweep, base, gap);
        warnings->setText(qs(join(sizingWarnings(sweep, base), "\n")));
    };
    wizard.addStep(qphrase("Which sizes?"),
                   valuesGuidance() + " " + qphrase("An asset's limits scale with its size, and 0 leaves it out."),
                   sizesPage, build);
    wizard.addStep(qphrase("Economics"), qphrase("Investment, upkeep and lifetime come from each asset's form."),
                   moneyPage, build);
    wizard.resize(760, 420);
    return wizard.run() ? study : std::nullopt;
}

std::optional<Study> askSurvivalStudy(Document& document, QWidget* parent) {
    Case base = document.current();
    Wizard wizard(parent, qphrase("Outage survival"), qphrase("&Run study"));
    const auto [page, form] = formPage();
    QListWidget* loads = checkList("criticalLoads");
    for (const Load& load : base.loads)
        addChecked(loads, load.id, load.critical);
    QDoubleSpinBox* hours = numberBox("hours", SurvivalStudy().longestHours, 0.25, 8784, "h");
    form->addRow(qphrase("Critical loads"), loads);
    form->addRow(qphrase("Longest outage"), hours);
    std::optional<Study> study;
    wizard.addStep(qphrase("What must stay served?"),
                   qphrase("The case is solved as usual, and then the grid fails at each step in turn."), page, [&] {
                       for (int index = 0; index < countOf(base.loads); ++index)
                           base.loads[index].critical = contains(checkedRows(loads), index);
                       study = makeStudy(SurvivalStudy{hours->value()}, {base});
                   });
    if (!wizard.run())
        return std::nullopt;
    document.edit(qphrase("Mark critical loads"), [&](Case& site) { site.loads = base.loads; });
    return study;
}

std::optional<Study> askComparison(Document& document, QWidget* parent) {
    Wizard wizard(parent, qphrase("Compare cases"), qphrase("&Compare"));
    QListWidget* list = checkList("comparedCases");
    for (int index = 0; index < document.caseCount(); ++index)
        addChecked(list, document.caseAt(index).name, true);
    std::optional<Study> study;
    wizard.addStep(
        qphrase("Which cases?"),
        qphrase("Cases with no up-to-date result are solved first. To make another, use Case ▸ Duplicate case."), list,
        [&] {
            std::vector<Case> cases;
            for (const int index : checkedRows(list))
                cases.push_back(document.caseAt(index));
            study = makeStudy(CaseComparison(), cases);
            int run = 0;
            for (const int index : checkedRows(list)) {
                if (const auto result = document.resultAt(index);
                    result && result->isVerified() && sameInputs(result->inputs, cases[run]))
                    study->runs[run] = result;
                ++run;
            }
        });
    return wizard.run() ? study : std::nullopt;
}

} // namespace mgs::ui
