#include "core/exchange/value_text.h"
#include "core/model/calendar.h"
#include "core/studies/kinds/faults.h"
#include "core/verification/indicators.h"
#include "ui/charts/chart_view.h"
#include "ui/studies/study_forms.h"
#include "ui/wizards/wizard.h"

#include <QCheckBox>
#include <QHeaderView>
#include <QTableWidget>

#include <fmt/format.h>

namespace mgs::ui {
namespace {

/// Short enough for a bar: its times are given only if another scenario has the same assets.
std::string barName(const FaultStudy& study, const Fault& fault, const Time& time) {
    const auto sameAssets = [&](const Fault& other) { return other.assets == fault.assets; };
    return std::count_if(study.faults.begin(), study.faults.end(), sameAssets) > 1 ? describeFault(fault, time)
                                                                                   : describeFault({fault.assets});
}

class FaultWizard {
public:
    FaultWizard(const Case& base, QWidget* parent, const Study* earlier)
        : base_(base), assets_(fallibleAssets(base)), wizard_(parent, qphrase("Fault study"), qphrase("&Run study")),
          gap_(gapBox(base, earlier)) {
        wizard_.addStep(qphrase("What can fail?"),
                        qphrase("Add every single fault at once, or tick assets that fail together. Probabilities and "
                                "times can be edited in the table."),
                        scenarioPage(), [this] { build(); });
        wizard_.addStep(qphrase("Review"),
                        qphrase("Each scenario is solved with its fault known in advance, and if you like without. The "
                                "rest of the probability is that of no fault."),
                        reviewPage(), [this] { build(); });
        const auto usual = settingsOf(earlier, FaultStudy());
        sudden_->setChecked(usual.sudden);
        for (const Fault& fault : usual.faults)
            addRow(fault);
        wizard_.resize(900, 520);
    }

    std::optional<Study> ask() { return wizard_.run() ? study_ : std::nullopt; }

private:
    enum Columns { Assets, Probability, Begins, Lasts };

    QWidget* scenarioPage() {
        for (const AssetName& asset : assets_)
            addChecked(list_, listedName(asset), false);
        table_->setObjectName("faults");
        table_->setHorizontalHeaderLabels(
            {qphrase("Out of service"), qphrase("Probability (%)"), qphrase("Begins"), qphrase("Lasts (h)")});
        table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
        table_->horizontalHeader()->setSectionResizeMode(Assets, QHeaderView::Stretch);
        table_->verticalHeader()->setDefaultSectionSize(27);
        const auto addAll = [this] {
            for (const Fault& fault : allSingleFaults(base_, 0.01))
                addRow(timed(fault));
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
                addRow(timed(fault));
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

    /// All of a short horizon, and of a long one a day from the peak of demand.
    Fault timed(Fault fault) const {
        if (base_.time.hours() <= 7 * 24)
            return fault;
        const Values kw = gridOnlyExchange(base_).importKw;
        fault.fromStep = positionOf(kw, maxOf(kw)) + 1;
        fault.toStep = std::min(base_.time.steps, fault.fromStep - 1 + base_.time.stepsIn(24));
        return fault;
    }

    /// From 1.
    int stepAt(int row) const {
        const QString text = table_->item(row, Begins)->text().simplified();
        const std::optional<Seconds> wanted = parseLocalTime(QString(text).replace(' ', 'T').toStdString());
        const Calendar calendar(base_.time);
        for (int step = 0; wanted && *wanted >= calendar.local(0) && step < base_.time.steps; ++step)
            if (*wanted < calendar.local(step) + Seconds{60} * base_.time.stepMinutes)
                return step + 1;
        throw InputError(phrase("Row {}: \"{}\" is not a time of this case. Give one from {} to {}.", row + 1,
                                excerpt(text.toStdString()), formatTime(calendar.local(0)),
                                formatTime(calendar.local(base_.time.steps - 1))));
    }

    void addRow(const Fault& fault) {
        const int at = table_->rowCount();
        table_->insertRow(at);
        members_.push_back(fault.assets);
        const std::array texts{
            describeFault({fault.assets}), formatExact(std::floor(1e6 * fault.probability + 1e-6) / 1e4),
            formatTime(Calendar(base_.time).local(fault.fromStep - 1)),
            fmt::format("{:.9g}", ((fault.toStep > 0 ? fault.toStep : base_.time.steps) - fault.fromStep + 1) *
                                      base_.time.stepHours())};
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
            const int first = stepAt(at);
            if (number(Lasts) <= 0)
                throw InputError(phrase("Row {}: a fault must last some time. Give its hours.", at + 1));
            const double last = first - 1 + std::ceil(number(Lasts) / base_.time.stepHours() - 1e-6);
            faults.faults.push_back({members_[at], number(Probability) / 100, first,
                                     last >= base_.time.steps ? 0 : static_cast<int>(last)});
        }
        study_ = studyAtGap(faults, base_, gap_);
        const Values probabilities = outcomeOf(faults, *study_).probabilities;
        ChartSpec spec{.title = phrase("Probability of each scenario"),
                       .yLabel = "%",
                       .xAxis = XAxis::Category,
                       .traces = {{phrase("Probability"), seriesColour(0), Mark::Bars}},
                       .note = phrase("No fault: {}", formatPercent(probabilities.front()))};
        for (const Fault& fault : faults.faults) {
            spec.categories.push_back(barName(faults, fault, base_.time));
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

    const int count = countOf(study.faults);
    for (const Measure& measure : out.measures) {
        if (!contains(split("total_cost fuel unserved_kwh", ' '), measure.key) || !out.isWorthDrawing(measure))
            continue;
        ChartSpec spec{.title = measure.label,
                       .yLabel = measure.unit,
                       .xAxis = XAxis::Category,
                       .traces = {{phrase("Forewarned"), colourOf(measure), Mark::Bars},
                                  {phrase("More without warning"), seriesColour(1), Mark::Bars}}};
        const StudyPlots::Reading read = out.reading(measure);
        for (int run = 0; run <= count; ++run) {
            spec.categories.push_back(run > 0 ? barName(study, study.faults[run - 1], out.study.base().time)
                                              : out.plan[0].label);
            const int sudden = study.sudden && run > 0 ? count + run : run;
            spec.traces[0].y.push_back(read(run));
            spec.traces[0].tags.push_back(sudden);
            spec.traces[1].y.push_back(read(sudden) - read(run));
        }
        spec.traces.resize(study.sudden ? 2 : 1);
        out.charts.emplace_back(std::move(spec));
    }
}

} // namespace

StudyView faultView() {
    return {&FaultStudy::kind(), drawFault, askFaultStudy};
}

} // namespace mgs::ui
