#include "ui/wizards/import_wizard.h"

#include "core/base/files.h"
#include "core/exchange/series/channels.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/series/review.h"
#include "core/exchange/series/units.h"
#include "core/exchange/series/weather.h"
#include "core/summary/result_tables.h"
#include "ui/charts/chart_view.h"
#include "ui/results/chapter_view.h"
#include "ui/wizards/series_preview.h"
#include "ui/wizards/wizard.h"

#include <QApplication>
#include <QCheckBox>
#include <QClipboard>
#include <QHeaderView>
#include <QLineEdit>
#include <QRegularExpression>
#include <QTableWidget>

namespace mgs::ui {
namespace {

/// The reader's messages name command-line flags, for which the wizard has fields.
QString withoutFlags(const std::string& text) {
    return qs(text).remove(QRegularExpression(R"( \(--[^)]*\))"));
}

[[noreturn]] void rethrowWithoutFlags(const InputError& error) {
    throw InputError(withoutFlags(error.what()).toStdString());
}

OptionalNumber optionalIn(const QLineEdit* line) {
    if (line->text().trimmed().isEmpty())
        return std::nullopt;
    return std::get<double>(parseValue({}, Field(), line->text().toStdString()));
}

class ImportWizard {
public:
    ImportWizard(Document& document, DataSource source, const std::optional<FieldAddress>& wanted, QWidget* parent)
        : document_(document), base_(document.current()), source_(std::move(source)),
          wizard_(parent, qphrase("Import {}", source_.name), qphrase("&Import")), isTargetGiven_(wanted.has_value()) {
        listTargets(wanted);
        wizard_.addStep(
            qphrase("Is the file read correctly?"),
            qphrase("Everything here is detected. Correct whatever the table or the plot shows to be wrong."),
            readingPage(), [this] { read(); }, [this] { read(); });
        wizard_.addStep(
            qphrase("Where does it go?"),
            qphrase("The plot shows the series as the case will have it. It is stored in the project, so the file is "
                    "not needed again."),
            fittingPage(), [this] { fit(); }, [this] { suggestFit(); });
        wizard_.resize(1080, 680);
    }

    void run() {
        if (wizard_.run())
            document_.edit(qphrase("Import series"), [&](Case& site) { site = fitted_; });
    }

private:
    enum Kind { AsItIs, PvWeather, WindWeather };

    void listTargets(const std::optional<FieldAddress>& wanted) {
        target_->addItem(qphrase("Only a profile, for later"));
        forEachField(base_, [&](const Section& owner, int index, const Field& field) {
            if (field.type != FieldType::Series || !owner.applies(base_, index, field))
                return;
            targets_.push_back({&owner, index, &field});
            target_->addItem(qphrase("{}: {}", owner.describe(base_, index), field.label));
            const Selection& selection = document_.selection();
            const bool selected =
                selection.owner == &owner && contains(selection.rows, index) && !field.rare && !field.zeroOrOne;
            if (wanted ? wanted->field == &field && wanted->index == index : selected && target_->currentIndex() == 0)
                target_->setCurrentIndex(target_->count() - 1);
        });
        if (target_->currentIndex() == 0 && base_.loads.size() == 1)
            target_->setCurrentIndex(target_->findText(
                qphrase("{}: {}", section("loads").describe(base_, 0), section("loads").field("power_kw").label)));
    }

    std::optional<FieldAddress> target() const {
        return target_->currentIndex() > 0 ? std::optional(targets_[target_->currentIndex() - 1]) : std::nullopt;
    }

    /// Has every control of a form redo the preview.
    void watch(QWidget* fields, void (ImportWizard::*preview)()) {
        const auto update = [this, preview] { wizard_.check([&] { (this->*preview)(); }); };
        for (QComboBox* box : fields->findChildren<QComboBox*>())
            QObject::connect(box, &QComboBox::activated, box, update);
        for (QLineEdit* line : fields->findChildren<QLineEdit*>())
            QObject::connect(line, &QLineEdit::editingFinished, line, update);
        for (QCheckBox* box : fields->findChildren<QCheckBox*>())
            QObject::connect(box, &QCheckBox::clicked, box, update);
    }

    QLineEdit* line(const char* name, const QString& placeholder, const QString& text = {}) {
        auto* edit = new QLineEdit(text);
        edit->setObjectName(name);
        edit->setPlaceholderText(placeholder);
        return lines_[name] = edit;
    }

    QWidget* readingPage() {
        const auto [fields, form] = formPage();
        readingForm_ = form;
        fields->setFixedWidth(330);
        unit_->addItem(qphrase("Detect"));
        for (const Unit& unit : knownUnits())
            unit_->addItem(unit.name == "1"                    ? qphrase("plain number")
                           : unit.quantity == Quantity::Energy ? qphrase("{} a step", unit.name)
                                                               : qs(unit.name));
        form->addRow(qphrase("Sheet"), sheet_);
        form->addRow(qphrase("Column"), column_);
        form->addRow(qphrase("Channel"), channel_);
        form->addRow(qphrase("Unit"), unit_);
        form->addRow(qphrase("Values are"), register_);
        form->addRow(qphrase("Separator"), separator_);
        form->addRow(qphrase("First row of data"), line("firstRow", qphrase("Detect")));
        form->addRow(qphrase("Decimal mark"), decimal_);
        form->addRow(qphrase("Date order"), dateOrder_);
        form->addRow(qphrase("Stamps mark"), stamps_);
        form->addRow(qphrase("Time zone"), line("timeZone", qphrase("The case's, or as stated")));
        form->addRow(qphrase("Step (min)"), line("stepMinutes", qphrase("If it has none of its own")));
        form->addRow(notes_);
        watch(fields, &ImportWizard::read);
        cells_->setEditTriggers(QAbstractItemView::NoEditTriggers);
        cells_->setSelectionMode(QAbstractItemView::NoSelection);
        cells_->setWordWrap(false);
        cells_->verticalHeader()->setDefaultSectionSize(23);
        cells_->setFixedHeight(178);
        auto* page = new QWidget;
        auto* layout = new QGridLayout(page);
        layout->setContentsMargins(0, 0, 0, 0);
        layout->setHorizontalSpacing(14);
        layout->addWidget(fields, 0, 0, 2, 1);
        layout->addWidget(cells_, 0, 1);
        layout->addWidget(raw_, 1, 1);
        return page;
    }

    QWidget* fittingPage() {
        const auto [fields, form] = formPage();
        fittingForm_ = form;
        fields->setFixedWidth(390);
        adopt_->setObjectName("adopt");
        const Turbine turbine;
        form->addRow(qphrase("Use it for"), target_);
        form->addRow(qphrase("Profile name"), line("profile", {}, qs(stemOf(source_.name))));
        form->addRow(qphrase("The file holds"), kind_);
        form->addRow(qphrase("Its rating (kW)"), line("rated", qphrase("The asset's own")));
        form->addRow(qphrase("Latitude, longitude"),
                     row({line("latitude", qphrase("From the file")), line("longitude", qphrase("From the file"))}));
        form->addRow(qphrase("Tilt, azimuth (°)"),
                     row({line("tilt", qphrase("By latitude")), line("azimuth", qphrase("To the equator"))}));
        form->addRow(qphrase("System losses (%)"), line("losses", {}, qs(formatNumber(100 * PvArray().losses))));
        form->addRow(qphrase("Mast, hub height (m)"), row({line("mast", qphrase("As stated, or 10")),
                                                           line("hub", {}, qs(formatNumber(turbine.hubMetres)))}));
        form->addRow(qphrase("Power curve"), line("curve", qphrase("Typical, or 3: 0; 12: 100; 25: 100")));
        form->addRow(qphrase("Calendar"), adopt_);
        form->addRow(qphrase("Match times"), alignment_);
        form->addRow(qphrase("Fill gaps"), fill_);
        doubts_->setObjectName("doubts");
        form->addRow(doubts_);
        form->addRow(fitNotes_);
        watch(fields, &ImportWizard::fit);
        auto* page = new QWidget;
        auto* charts = new QVBoxLayout;
        charts->addLayout(figures_);
        charts->addWidget(result_, 1);
        charts->addWidget(meanDay_, 1);
        QHBoxLayout* layout = row({fields});
        layout->setSpacing(14);
        layout->addLayout(charts, 1);
        page->setLayout(layout);
        return page;
    }

    void showCells(const DataTable& table) {
        const int first = table.dataRows.empty() ? 0 : std::max(0, table.dataRows.front() - 1);
        cells_->clear();
        cells_->setRowCount(std::min(50, countOf(table.rows) - first));
        cells_->setColumnCount(
            std::max(countOf(table.columns), table.rows.empty() ? 0 : std::min(100, countOf(table.rows[first]))));
        for (int at = 0; at < cells_->rowCount(); ++at) {
            cells_->setVerticalHeaderItem(at, new QTableWidgetItem(QString::number(first + at + 1)));
            for (int column = 0; column < cells_->columnCount(); ++column) {
                auto* item = new QTableWidgetItem(qs(excerpt(table.cell(first + at, column))));
                if (column < countOf(table.columns) && table.columns[column].name == options_.column)
                    item->setBackground(currentTheme().accentSoft);
                cells_->setItem(at, column, item);
            }
        }
        cells_->resizeColumnsToContents();
    }

    void loadTable() {
        const auto key = std::tuple(options_.sheet, options_.separator, options_.firstRow);
        if (table_ && key == tableKey_)
            return;
        table_.reset();
        readingForm_->setRowVisible(sheet_, sheet_->count() > 1);
        table_ = readTable(source_.bytes, source_.name, options_);
        if (sheet_->count() == 0) {
            for (const std::string& name : table_->sheetNames)
                sheet_->addItem(qs(name));
            sheet_->setCurrentText(qs(table_->sheet));
        }
        tableKey_ = std::tuple(sheet_->currentText().toStdString(), options_.separator, options_.firstRow);
        readingForm_->setRowVisible(sheet_, sheet_->count() > 1);
        channel_->clear();
        for (const std::string& name : channelsOf(*table_))
            channel_->addItem(qs(name));
        channel_->setCurrentIndex(-1);
        readingForm_->setRowVisible(channel_, channel_->count() > 1);
        column_->clear();
        if (table_->isDayByRow)
            column_->addItem(qphrase("One day to a row"));
        for (const int at : table_->columnsWith(Role::Value))
            column_->addItem(qs(table_->columns[at].name), at);
        const auto chosen = target();
        const bool plant = chosen && chosen->owner->key == "renewables";
        const bool wind = plant && base_.renewables[chosen->index].technology == Technology::Wind;
        // A file of weather is for PV, unless the target was chosen or it has power too.
        const bool hasPower = std::any_of(table_->columns.begin(), table_->columns.end(), [](const DataColumn& each) {
            return mentionsPattern(each.name, R"(\b[km]?wh?\b(?!\s*/)|load|power)");
        });
        const auto pv = std::find_if(targets_.begin(), targets_.end(), [&](const FieldAddress& each) {
            return each.owner->key == "renewables" && base_.renewables[each.index].technology == Technology::Pv;
        });
        const bool isWeather = !hasPower && !irradianceColumn(*table_).empty();
        if (isWeather && !plant && !isTargetGiven_ && pv != targets_.end())
            target_->setCurrentIndex(static_cast<int>(pv - targets_.begin()) + 1);
        const int weather = plant || isWeather
                                ? column_->findText(qs(wind ? windSpeedColumn(*table_) : irradianceColumn(*table_)))
                                : -1;
        column_->setCurrentIndex(weather >= 0 ? weather : likeliestColumn());
    }

    /// The first that varies and is no identifier.
    int likeliestColumn() const {
        for (int at = 0; at < column_->count() && table_ && !table_->isDayByRow; ++at) {
            const int column = column_->itemData(at).toInt();
            const auto differs = [&](int row) {
                return table_->cell(row, column) != table_->cell(table_->dataRows.front(), column);
            };
            if (std::any_of(table_->dataRows.begin(), table_->dataRows.end(), differs) &&
                !mentionsPattern(table_->columns[column].name, R"((\b|_)id$)"))
                return at;
        }
        return 0;
    }

    void read() try {
        options_.sheet = sheet_->currentText().toStdString();
        options_.separator = separator_->currentIndex() > 0
                                 ? std::optional(separatorChoices[separator_->currentIndex() - 1])
                                 : std::nullopt;
        options_.firstRow = static_cast<int>(std::clamp(optionalIn(lines_["firstRow"]).value_or(0), 0.0, 1e8));
        options_.stepMinutes =
            static_cast<int>(std::clamp(optionalIn(lines_["stepMinutes"]).value_or(0), 0.0, 44640.0));
        options_.decimalMark = static_cast<DecimalMark>(decimal_->currentIndex());
        options_.dateOrder = static_cast<DateOrder>(dateOrder_->currentIndex());
        options_.stampMarks = static_cast<StampMarks>(stamps_->currentIndex());
        options_.timeZone = lines_["timeZone"]->text().trimmed().toStdString();
        options_.unit = unit_->currentIndex() > 0 ? knownUnits()[unit_->currentIndex() - 1].name : "";
        raw_->setSpec({.title = source_.name});
        notes_->clear();
        loadTable();
        options_.column = column_->currentData().isValid() ? column_->currentText().toStdString() : "";
        options_.channel = channel_->currentText().toStdString();
        options_.isRegister = static_cast<Register>(register_->currentIndex());
        showCells(*table_);
        line_ = readTimeline(*table_, options_);
        channel_->setCurrentIndex(channel_->findText(qs(line_.channel)));
        if (options_.unit.empty())
            unit_->setItemText(0, line_.unit.empty() ? qphrase("Not stated: taken as it is")
                                                     : qphrase("Detected: {}", line_.unit));
        notes_->setText(withoutFlags(join(line_.notes, " ")));
        raw_->setSpec(previewChart(line_.column, line_.unit, line_.time(), line_.values));
    } catch (const InputError& error) {
        rethrowWithoutFlags(error);
    }

    void suggestFit() {
        kind_->setCurrentIndex(options_.column.empty()                        ? AsItIs
                               : options_.column == irradianceColumn(*table_) ? PvWeather
                               : options_.column == windSpeedColumn(*table_)  ? WindWeather
                                                                              : AsItIs);
        // The file's calendar is taken where the case has none worth keeping.
        const bool misses = withoutGaps(resample(line_, base_.time, Alignment::Automatic)).empty();
        adopt_->setChecked(base_.profiles.empty() && (misses || line_.time().hours() > base_.time.hours()));
        alignment_->setCurrentIndex(static_cast<int>(misses && !adopt_->isChecked() && line_.time().hours() >= 8760
                                                         ? Alignment::MonthAndDay
                                                         : Alignment::Automatic));
        fit();
    }

    Timeline converted() {
        if (kind_->currentIndex() == PvWeather) {
            const PvArray array{{optionalIn(lines_["latitude"]), optionalIn(lines_["longitude"])},
                                optionalIn(lines_["tilt"]),
                                optionalIn(lines_["azimuth"]),
                                optionalIn(lines_["losses"]).value_or(0) / 100};
            return pvAvailability(*table_, options_, arrayFor(array, base_, target()));
        }
        if (kind_->currentIndex() == AsItIs)
            return line_;
        Turbine turbine;
        if (const OptionalNumber metres = optionalIn(lines_["mast"]))
            turbine.measuredAtMetres = std::max(0.1, *metres);
        turbine.hubMetres = std::max(0.1, optionalIn(lines_["hub"]).value_or(turbine.hubMetres));
        if (!lines_["curve"]->text().isEmpty())
            turbine.curve = parsePowerCurve(lines_["curve"]->text().toStdString());
        return windAvailability(*table_, options_, turbine);
    }

    void showReview(const Review& review, const std::string& unit) {
        while (const std::unique_ptr<QLayoutItem> item{figures_->takeAt(0)})
            delete item->widget();
        if (!review.figures.empty())
            figures_->addWidget(figureCards(review.figures));
        meanDay_->setVisible(!review.meanDay.empty());
        ChartSpec day{.title = phrase("Mean day"),
                      .yLabel = unit,
                      .xAxis = XAxis::Category,
                      .xLabel = phrase("Hour"),
                      .traces = {{phrase("Mean day"), seriesColour(0), Mark::Line, review.meanDay}}};
        for (int hour = 0; hour < countOf(review.meanDay); ++hour)
            day.categories.push_back(std::to_string(hour));
        meanDay_->setSpec(day);
        // Two charts must fit a laptop's screen.
        for (ChartCard* card : {result_, meanDay_})
            card->view().setMinimumHeight(150);
        std::vector<std::string> warnings;
        warnings.reserve(review.warnings.size());
        for (const Issue& issue : review.warnings)
            warnings.push_back(issue.message);
        doubts_->setText(qs(join(warnings, "\n")));
        doubts_->setVisible(!warnings.empty());
    }

    void fit() try {
        const int kind = kind_->currentIndex();
        const auto chosen = target();
        fittingForm_->setRowVisible(lines_["rated"], kind == AsItIs && chosen && chosen->field->key == "availability");
        for (int at = 4; at <= 8; ++at)
            fittingForm_->setRowVisible(at, kind == (at <= 6 ? PvWeather : WindWeather));
        alignment_->setEnabled(!adopt_->isChecked());
        showReview({}, "");
        const FitOptions options{static_cast<Alignment>(alignment_->currentIndex()),
                                 static_cast<GapFill>(fill_->currentIndex()), adopt_->isChecked(),
                                 optionalIn(lines_["rated"])};
        const Timeline series = converted();
        fitNotes_->setText(withoutFlags(join(
            {series.notes.begin() + std::min(countOf(series.notes), countOf(line_.notes)), series.notes.end()}, " ")));
        // Should the fit fail, this is what stays on show: the gaps, where they fall in the case.
        result_->setSpec(options.adoptsCalendar ? previewChart(series.column, series.unit, series.time(), series.values)
                                                : previewChart(series.column, series.unit, base_.time,
                                                               resample(series, base_.time, options.alignment)));
        fitted_ = base_;
        const std::string name =
            importSeries(fitted_, series, options, chosen, lines_["profile"]->text().toStdString());
        Values shown = *fitted_.profiles.at(name);
        Review review = reviewProfile(fitted_, name, chosen);
        std::string unit = chosen ? chosen->field->unitIn(base_.currency) : "";
        if (chosen && chosen->field->isFraction()) {
            unit = "%";
            for (Values* values : {&shown, &review.meanDay})
                for (double& value : *values)
                    value *= 100;
        }
        result_->setSpec(previewChart(name, unit, fitted_.time, shown));
        showReview(review, unit);
    } catch (const InputError& error) {
        rethrowWithoutFlags(error);
    }

    Document& document_;
    const Case base_;
    const DataSource source_;
    Wizard wizard_;
    const bool isTargetGiven_;
    std::vector<FieldAddress> targets_;
    ReadOptions options_;
    std::optional<DataTable> table_;
    std::tuple<std::string, std::optional<char>, int> tableKey_;
    Timeline line_;
    Case fitted_;
    std::map<std::string, QLineEdit*> lines_;
    QFormLayout* readingForm_ = nullptr;
    QFormLayout* fittingForm_ = nullptr;
    QComboBox* sheet_ = comboBox("sheet");
    QComboBox* column_ = comboBox("column");
    QComboBox* channel_ = comboBox("channel");
    QComboBox* register_ =
        comboBox("register", {qphrase("Detect"), qphrase("A running total"), qphrase("Each step's own")});
    QComboBox* unit_ = comboBox("unit");
    QComboBox* separator_ =
        comboBox("separator", {qphrase("Detect"), qphrase("Tab"), qphrase("Semicolon"), qphrase("Comma"),
                               qphrase("Bar"), qphrase("Spaces"), qphrase("None: one column")});
    QComboBox* decimal_ = comboBox("decimal", {qphrase("Detect"), qphrase("Point"), qphrase("Comma")});
    QComboBox* dateOrder_ = comboBox("dateOrder", {qphrase("Detect"), qphrase("Day first"), qphrase("Month first")});
    QComboBox* stamps_ =
        comboBox("stamps", {qphrase("Detect"), qphrase("The step's start"), qphrase("The step's end")});
    QComboBox* target_ = comboBox("target");
    QComboBox* kind_ = comboBox("kind", {qphrase("The values themselves"), qphrase("Sunshine, to turn into PV output"),
                                         qphrase("Wind speed, to turn into output")});
    QComboBox* alignment_ = comboBox("alignment", {qphrase("Automatically"), qphrase("By date"),
                                                   qphrase("By month and day"), qphrase("From the first step")});
    QComboBox* fill_ = comboBox("fill", {qphrase("Do not"), qphrase("With a straight line"),
                                         qphrase("From the day before"), qphrase("With zeros")});
    QCheckBox* adopt_ = new QCheckBox(qphrase("Give the case the file's dates"));
    QLabel* notes_ = plainLabel({}, "muted", true);
    QTableWidget* cells_ = new QTableWidget;
    ChartCard* raw_ = new ChartCard;
    ChartCard* result_ = new ChartCard;
    ChartCard* meanDay_ = new ChartCard;
    QVBoxLayout* figures_ = new QVBoxLayout;
    QLabel* doubts_ = plainLabel({}, "warning", true);
    QLabel* fitNotes_ = plainLabel({}, "muted", true);
};

} // namespace

void importData(Document& document, const DataSource& source, std::optional<FieldAddress> target, QWidget* parent) {
    attempt(parent, [&] {
        expectValidTime(document.current());
        ImportWizard(document, source, target, parent).run();
    });
}

void importFromFile(Document& document, const std::optional<FieldAddress>& target, QWidget* parent) {
    const std::string path =
        askOpenPath(parent, qphrase("Import a series"),
                    qphrase("Tables and weather") + " (*.csv *.tsv *.txt *.xlsx *.epw *.srw *.xml *.CSV *.TXT)");
    if (!path.empty())
        attempt(parent, [&] {
            importData(document, {path.substr(path.rfind('/') + 1), readFile(path)}, target, parent);
        });
}

void importFromClipboard(Document& document, const std::optional<FieldAddress>& target, QWidget* parent) {
    const QString text = QApplication::clipboard()->text();
    if (text.trimmed().isEmpty())
        return showError(parent, phrase("The clipboard holds no text. Copy the cells in your spreadsheet first."));
    importData(document, {phrase("Pasted data"), text.toStdString()}, target, parent);
}

} // namespace mgs::ui
