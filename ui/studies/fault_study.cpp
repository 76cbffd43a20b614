#include "core/exchange/value_text.h"
#include "core/studies/kinds/faults.h"
#include "ui/charts/chart_view.h"
#include "ui/studies/study_forms.h"
#include "ui/wizards/wizard.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QTableWidget>

namespace mgs::ui {
namespace {

class FaultWizard {
public:
    FaultWizard(const Case& base, QWidget* parent, const Study* earlier)
        : base_(base), assets_(fallibleAssets(base)), wizard_(parent, qphrase("Fault study"), qphrase("&Run study")),
          gap_(gapBox(base, earlier)) {
        wizard_.addStep(qphrase("What can fail?"),
                        qphrase("Add every single fault at once, or tick assets that fail together. Probabilities and "
                                "steps can be edited in the table."),
                        scenarioPage(), [this] { build(); });
        wizard_.addStep(qphrase("Review"),
                        qphrase("Each scenario is solved with its fault known in advance, and if you like without. No "
                                "fault takes the remaining probability."),
                        reviewPage(), [this] { build(); });
        const auto usual = settingsOf(earlier, FaultStudy());
        sudden_->setChecked(usual.sudden);
        for (const Fault& fault : usual.faults)
            addRow(fault);
        wizard_.resize(900, 520);
    }

    std::optional<Study> ask() { return wizard_.run() ? study_ : std::nullopt; }

private:
    enum Columns { Assets, Probability, FromStep, ToStep };

    QWidget* scenarioPage() {
        for (const AssetName& asset : assets_)
            addChecked(list_, section(asset.section).describe(base_, section(asset.section).indexOf(base_, asset.id)),
                       false);
        table_->setObjectName("faults");
        table_->setHorizontalHeaderLabels(
            {qphrase("Out of service"), qphrase("Probability (%)"), qphrase("From step"), qphrase("To step")});
        table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
        table_->horizontalHeader()->setSectionResizeMode(Assets, QHeaderView::Stretch);
        table_->verticalHeader()->setDefaultSectionSize(27);
        const auto addAll = [this] {
            for (const Fault& fault : allSingleFaults(base_, 0.01))
                addRow(fault);
        };
        const auto addTicked = [this] {
            Fault fault{{}, 0.05};
            for (const int at : checkedRows(list_)) {
                fault.assets.push_back(assets_[at]);
                list_->item(at)->setCheckState(Qt::Unchecked);
            }
            wizard_.check([&] {
                if (fault.assets.empty())
                    throw InputError(phrase("Tick the assets that fail first."));
                addRow(fault);
            });
        };
        const auto remove = [this] {
            if (table_->currentRow() < 0)
                return;
            members_.erase(members_.begin() + table_->currentRow());
            table_->removeRow(table_->currentRow());
        };
        auto* page = new QWidget;
        auto* layout = new QGridLayout(page);
        layout->setContentsMargins(0, 0, 0, 0);
        layout->setColumnStretch(1, 1);
        layout->addWidget(list_, 0, 0);
        layout->addWidget(table_, 0, 1);
        layout->addWidget(pushButton(qphrase("Add ticked as a scenario"), "addScenario", addTicked), 1, 0);
        layout->addLayout(row({pushButton(qphrase("Add all single faults"), "allSingle", addAll), nullptr,
                               pushButton(qphrase("Remove scenario"), "removeScenario", remove)}),
                          1, 1);
        return page;
    }

    QWidget* reviewPage() {
        const auto [page, form] = formPage();
        form->addRow(chart_);
        sudden_->setObjectName("sudden");
        form->addRow(sudden_);
        form->addRow(qphrase("Gap of each run"), gap_);
        return page;
    }

    void addRow(const Fault& fault) {
        const int at = table_->rowCount();
        table_->insertRow(at);
        members_.push_back(fault.assets);
        const std::array texts{describeFault(fault), formatExact(std::floor(1e6 * fault.probability + 1e-6) / 1e4),
                               std::to_string(fault.fromStep),
                               std::to_string(fault.toStep > 0 ? fault.toStep : base_.time.steps)};
        for (int column = 0; column < countOf(texts); ++column)
            table_->setItem(at, column, new QTableWidgetItem(qs(texts[column])));
        table_->item(at, Assets)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable);
    }

    void build() {
        FaultStudy faults{{}, sudden_->isChecked()};
        for (int at = 0; at < table_->rowCount(); ++at) {
            const auto number = [&](int column) {
                const std::string text = table_->item(at, column)->text().toStdString();
                const OptionalNumber value =
                    parseLocalNumber(text, contains(text, ',') ? DecimalMark::Comma : DecimalMark::Point);
                if (!value || std::abs(*value) > 1e9)
                    throw InputError(phrase("Row {}: \"{}\" is not a number. Correct it.", at + 1, excerpt(text)));
                return *value;
            };
            const int last = static_cast<int>(number(ToStep));
            faults.faults.push_back({members_[at], number(Probability) / 100, static_cast<int>(number(FromStep)),
                                     last == base_.time.steps ? 0 : last});
        }
        study_ = studyAtGap(faults, base_, gap_);
        const Values probabilities = outcomeOf(faults, *study_).probabilities;
        ChartSpec spec{.title = phrase("Probability of each scenario"),
                       .yLabel = "%",
                       .xAxis = XAxis::Category,
                       .traces = {{phrase("Probability"), seriesColour(0), Mark::Bars}},
                       .note = phrase("No fault: {}", formatPercent(probabilities.front()))};
        for (const Fault& fault : faults.faults) {
            spec.categories.push_back(describeFault(fault));
            spec.traces[0].y.push_back(100 * fault.probability);
        }
        chart_->setSpec(spec);
    }

    const Case base_;
    std::vector<AssetName> assets_;
    std::vector<std::vector<AssetName>> members_;
    Wizard wizard_;
    QListWidget* list_ = checkList("assets");
    QTableWidget* table_ = new QTableWidget(0, 4);
    QDoubleSpinBox* gap_;
    QCheckBox* sudden_ = new QCheckBox(qphrase("Also without warning, and at each asset's worst hour"));
    ChartCard* chart_ = new ChartCard;
    std::optional<Study> study_;
};

std::optional<Study> askFaultStudy(Document& document, QWidget* parent, const Study* earlier) {
    return FaultWizard(document.current(), parent, earlier).ask();
}

void drawFault(StudyPlots& out) {
    const auto& study = out.study.definition.as<FaultStudy>();
    if (!study.sudden)
        return out.addMeasureBars({"total_cost", "fuel", "unserved_kwh"});
    const int count = countOf(study.faults);
    for (const Measure& measure : out.measures) {
        if ((measure.key != "total_cost" && measure.key != "unserved_kwh") || !out.isWorthDrawing(measure))
            continue;
        ChartSpec spec{.title = measure.label,
                       .yLabel = measure.unit,
                       .xAxis = XAxis::Category,
                       .traces = {{phrase("Forewarned"), seriesColour(0), Mark::Bars},
                                  {phrase("More without warning"), seriesColour(1), Mark::Bars}}};
        const StudyPlots::Reading read = out.reading(measure);
        for (int run = 0; run <= count; ++run) {
            spec.categories.push_back(out.plan[run].label);
            spec.traces[0].y.push_back(read(run));
            spec.traces[1].y.push_back(run > 0 ? read(count + run) - read(run) : 0);
            spec.traces[1].tags.push_back(run > 0 ? count + run : 0);
        }
        out.charts.emplace_back(std::move(spec));
    }
}

} // namespace

StudyView faultView() {
    return {&FaultStudy::kind(), drawFault, askFaultStudy};
}

} // namespace mgs::ui
