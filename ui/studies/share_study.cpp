#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/planning/sizes.h"
#include "ui/charts/chart_view.h"
#include "ui/results/input_charts.h"
#include "ui/studies/study_forms.h"
#include "ui/wizards/wizard.h"

#include <QButtonGroup>
#include <QLineEdit>
#include <QRadioButton>

namespace mgs::ui {
namespace {

ChartSpec fleetChart(const Study& study) {
    ChartSpec spec{.title = phrase("The fleet at each share"),
                   .yLabel = "kW",
                   .xAxis = XAxis::Category,
                   .traces = {{phrase("Conventional"), QColor("#8d99a6"), Mark::Bars},
                              {phrase("Renewable"), seriesColour(2), Mark::Bars}}};
    for (const PlannedRun& run : planRuns(study)) {
        const Fleet fleet = fleetOf(caseOfRun(study, run));
        spec.categories.push_back(run.label);
        spec.traces[0].y.push_back(fleet.conventionalKw);
        spec.traces[1].y.push_back(fleet.renewableKw);
    }
    return spec;
}

class ShareWizard {
public:
    ShareWizard(const Case& base, QWidget* parent, const Study* earlier)
        : base_(base), earlier_(earlier), wizard_(parent, qphrase("Renewable-share study"), qphrase("&Run study")) {
        wizard_.addStep(qphrase("How should the share rise?"), qphrase("The case is solved once for each share."),
                        methodPage());
        wizard_.addStep(
            qphrase("Choose the shares"), qphrase("Each share is one run."), detailPage(), [this] { preview(); },
            [this] { suggest(); });
        if (earlier != nullptr)
            method_.button(static_cast<int>(earlier->definition.as<ShareStudy>().method))->setChecked(true);
        wizard_.resize(940, 560);
    }

    std::optional<Study> ask() { return wizard_.run() ? study_ : std::nullopt; }

private:
    QWidget* methodPage() {
        const std::array<std::tuple<const char*, QString, QString>, 5> methods{
            {{"convert", qphrase("Convert generators"),
              qphrase("Chosen units turn renewable one after another, as with a switch to biomass. They keep their "
                      "limits and lose their fuel costs and emissions.")},
             {"addByCapacity", qphrase("Add PV or wind, as a share of capacity"),
              qphrase(
                  "A new plant, with storage if you like, grows until that share of all rated power is renewable.")},
             {"addByDemand", qphrase("Add PV or wind, as a share of demand"),
              qphrase("The plant grows until the renewable energy on offer is that share of demand. Some of it may be "
                      "curtailed.")},
             {"require", qphrase("Require a share of the energy served"),
              qphrase("The fleet stays as it is, and the schedule must reach each share. This shows what each further "
                      "point costs.")},
             {"design", qphrase("Find the cheapest design for each share"),
              qphrase("The assets that are ticked on the Design page are sized again for each share.")}}};
        auto* page = new QWidget;
        QVBoxLayout* layout = column(page, 0, 10);
        for (const auto& [name, title, text] : methods) {
            auto* card = new QFrame;
            card->setProperty("role", "card");
            auto* button = new QRadioButton(title);
            button->setObjectName(name);
            method_.addButton(button, countOf(method_.buttons()));
            QLabel* meaning = plainLabel(text, "muted", true);
            meaning->setContentsMargins(22, 0, 0, 0);
            QVBoxLayout* inside = column(card, 12, 2);
            inside->addWidget(button);
            inside->addWidget(meaning);
            layout->addWidget(card);
        }
        // A case with real weather is more likely to grow its plant than to convert its units.
        method_.button(fleetOf(base_).conventionalKw > 0 && base_.renewables.empty() ? 0 : 2)->setChecked(true);
        return page;
    }

    QWidget* detailPage() {
        const auto [fields, form] = formPage();
        form_ = form;
        fields->setFixedWidth(370);
        shares_->setObjectName("shares");
        units_->setDragDropMode(QAbstractItemView::InternalMove);
        for (const Renewable& source : base_.renewables)
            plant_->addItem(qphrase("More of {}", source.id));
        plant_->addItems({qphrase("PV, synthetic sun"), qphrase("Wind, synthetic weather")});
        for (const Storage& store : base_.storage)
            storageKind_->addItem(qphrase("More of {}", store.id));
        storageKind_->addItem(qphrase("A generic store"));
        bus_->addItem(qphrase("Automatic"));
        for (const Bus& bus : base_.buses)
            bus_->addItem(qs(bus.id));
        const auto move = [this](int by) {
            const int from = units_->currentRow();
            if (from < 0 || from + by < 0 || from + by >= units_->count())
                return;
            units_->insertItem(from + by, units_->takeItem(from));
            units_->setCurrentRow(from + by);
        };
        order_->setLayout(row({pushButton(qphrase("Earlier"), "earlier", [=] { move(-1); }),
                               pushButton(qphrase("Later"), "later", [=] { move(1); }), nullptr}));
        form->addRow(qphrase("Shares (%)"), shares_);
        form->addRow(qphrase("Units, in order"), units_);
        form->addRow("", order_);
        form->addRow(qphrase("Plant"), plant_);
        form->addRow(qphrase("Bus"), bus_);
        form->addRow(qphrase("Storage"), storage_);
        form->addRow(qphrase("Kind of storage"), storageKind_);
        form->addRow(qphrase("Gap"), gap_);
        const auto update = [this] { wizard_.check([this] { preview(); }); };
        QObject::connect(shares_, &QLineEdit::textEdited, &method_, update);
        QObject::connect(units_, &QListWidget::itemChanged, &method_, update);
        for (QComboBox* box : {plant_, bus_, storageKind_})
            QObject::connect(box, &QComboBox::activated, &method_, update);
        auto* page = new QWidget;
        page->setLayout(row({fields, chart_}));
        page->layout()->setSpacing(14);
        return page;
    }

    void suggest() {
        const ShareStudy usual = suggestShareStudy(base_, static_cast<ShareMethod>(method_.checkedId()));
        const ShareStudy study =
            settingsOf(earlier_, usual).method == usual.method ? settingsOf(earlier_, usual) : usual;
        shares_->setText(listedValues(study.shares, 100));
        units_->clear();
        for (const std::string& id : study.units)
            if (contains(usual.units, id))
                addChecked(units_, id, true);
        for (const std::string& id : usual.units)
            if (!contains(study.units, id))
                addChecked(units_, id, false);
        plant_->setCurrentIndex(study.like.empty() ? plant_->count() - (study.technology == Technology::Wind ? 1 : 2)
                                                   : std::max(0, indexOfId(base_.renewables, study.like)));
        bus_->setCurrentIndex(indexOfId(base_.buses, study.bus) + 1);
        storage_->setValue(study.storageHours);
        storageKind_->setCurrentIndex(study.storageHours > 0 && study.storageLike.empty()
                                          ? countOf(base_.storage)
                                          : std::max(0, indexOfId(base_.storage, study.storageLike)));
        for (QWidget* widget : std::array<QWidget*, 2>{units_, order_})
            form_->setRowVisible(widget, study.method == ShareMethod::Convert);
        for (QWidget* widget : std::array<QWidget*, 4>{plant_, bus_, storage_, storageKind_})
            form_->setRowVisible(widget, study.method == ShareMethod::AddByCapacity ||
                                             study.method == ShareMethod::AddByDemand);
        preview();
    }

    void preview() {
        ShareStudy study;
        study.method = static_cast<ShareMethod>(method_.checkedId());
        for (const double percent : typedValues(shares_->text()))
            study.shares.push_back(percent / 100);
        for (const int at : checkedRows(units_))
            study.units.push_back(units_->item(at)->text().toStdString());
        const int plant = plant_->currentIndex();
        if (plant < countOf(base_.renewables))
            study.like = base_.renewables[plant].id;
        study.technology = plant == plant_->count() - 1 ? Technology::Wind : Technology::Pv;
        if (bus_->currentIndex() > 0)
            study.bus = bus_->currentText().toStdString();
        study.storageHours = storage_->value();
        if (study.storageHours > 0 && storageKind_->currentIndex() < countOf(base_.storage))
            study.storageLike = base_.storage[storageKind_->currentIndex()].id;
        study_ = studyAtGap(study, base_, gap_);
        chart_->setSpec(study.method == ShareMethod::Design ? capacityChart(base_) : fleetChart(*study_));
    }

    const Case base_;
    const Study* earlier_;
    Wizard wizard_;
    QButtonGroup method_;
    QFormLayout* form_ = nullptr;
    QLineEdit* shares_ = new QLineEdit;
    QListWidget* units_ = checkList("units");
    QWidget* order_ = new QWidget;
    QComboBox* plant_ = comboBox("plant");
    QComboBox* bus_ = comboBox("bus");
    QComboBox* storageKind_ = comboBox("storageKind");
    QDoubleSpinBox* storage_ = numberBox("storageHours", 0, 0, 1000, qphrase("kWh for each kW added"));
    QDoubleSpinBox* gap_ = gapBox(base_, earlier_);
    ChartCard* chart_ = new ChartCard;
    std::optional<Study> study_;
};

std::optional<Study> askShareStudy(Document& document, QWidget* parent, const Study* earlier) {
    return ShareWizard(document.current(), parent, earlier).ask();
}

void drawShareDesigns(StudyPlots& out) {
    const std::string xLabel = phrase("Minimum renewable share (%)");
    out.addLines(
        phrase("Net present cost"), out.study.base().currency, xLabel,
        {out.line(phrase("Net present cost"), seriesColour(0), out.finding("net_present_cost"), false, 0, 1, 100)},
        false);
    std::vector<Trace> sizes;
    for (const Dimension& each : dimensionsOf(out.study.base()))
        sizes
            .emplace_back(out.line(each.label(), assetColour(out.study.base(), each.section, each.asset),
                                   out.finding(sizeKeyOf(each)), false, 0, 1, 100))
            .dashed = each.measure == SizeMeasure::Power;
    out.addLines(phrase("Best sizes"), phrase("kW or kWh"), xLabel, sizes);
}

void drawShare(StudyPlots& out) {
    const auto& share = out.study.definition.as<ShareStudy>();
    if (share.method == ShareMethod::Design)
        return drawShareDesigns(out);
    const std::string xLabel = share.method == ShareMethod::Require       ? phrase("Required share of energy (%)")
                               : share.method == ShareMethod::AddByDemand ? phrase("Renewable energy over demand (%)")
                                                                          : phrase("Renewable share of capacity (%)");
    for (const Measure& measure : out.measures)
        if (out.isWorthDrawing(measure) || measure.key == "unserved_kwh")
            out.addLines(measure.label, measure.unit, xLabel,
                         {out.line(measure.label, colourOf(measure), out.reading(measure), measure.key == "total_cost",
                                   0, 1, 100)},
                         measure.key != "total_cost");
    if (share.method == ShareMethod::Require)
        out.addLines(
            phrase("Cost of each further point"), out.study.base().currency, xLabel,
            {out.line(phrase("Each further point"), seriesColour(1), out.finding("cost_per_point"), false, 0, 1, 100)});
}

} // namespace

StudyView shareView() {
    return {&ShareStudy::kind(), drawShare, askShareStudy};
}

} // namespace mgs::ui
