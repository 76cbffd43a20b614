#include "ui/editors/tariff_editor.h"

#include "core/base/files.h"
#include "core/model/calendar.h"
#include "core/model/editing.h"
#include "core/model/tariff_validation.h"
#include "core/model/validation.h"
#include "core/summary/form_words.h"
#include "core/summary/result_tables.h"
#include "core/summary/tariff_tables.h"
#include "ui/editors/tariff_form.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QCheckBox>
#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QDropEvent>
#include <QFileInfo>
#include <QListWidget>
#include <QMimeData>
#include <QTimer>

namespace mgs::ui {

namespace {

class TariffDialog : public QDialog {
public:
    TariffDialog(const Case& site, int grid, QWidget* parent)
        : QDialog(parent), draft_(site), grid_(grid), form_(new TariffForm(draft_, grid)) {
        setWindowTitle(qphrase("Tariff of {}", excerpt(site.grids[grid].id)));
        setAcceptDrops(true);
        keepsPrices_->setObjectName("keepPrices");
        keepsPrices_->setChecked(site.grids[grid].tariff.exists());
        guardsLoads_->setObjectName("guardLoads");
        guardsLoads_->setChecked(true);
        problems_->setObjectName("tariffProblems");
        // A year's bill takes a moment, so it waits for a pause in the typing.
        redraw_.setSingleShot(true);
        redraw_.setInterval(150);
        connect(&redraw_, &QTimer::timeout, this, [this] { preview(); });
        form_->onEdit = [this] { redraw_.start(); };
        for (QCheckBox* box : {keepsPrices_, guardsLoads_})
            connect(box, &QCheckBox::clicked, this, [this] { preview(); });
        QHBoxLayout* body = row({form_, makeSidePanel()});
        body->setSpacing(14);
        QHBoxLayout* buttons = row({pushButton(qphrase("Import URDB file…"), "importUrdb", [this] { import([this] { return askUrdbFile(this); });
    }),
            pushButton(qphrase("Paste URDB text"), "pasteUrdb", [this] { import([] { return UrdbText{phrase("The clipboard"), QApplication::clipboard()->text().toStdString()}; }); }),
            pushButton(qphrase("Clear"), "clearTariff", [this] {
    replace({}); })
});
buttons->addWidget(dialogButtons(this, qphrase("Apply tariff"), [this] { throwIfErrors(issuesOf(edited())); }), 1);
QVBoxLayout* layout = column(this, 16, 12);
layout->addLayout(body, 1);
layout->addLayout(buttons);
resize(1120, 680);
form_->findChild<QWidget*>("energyRate")->setFocus();
preview();
}

void import(const std::function<std::optional<UrdbText>()>& fetch) {
    attempt(this, [&] {
        const std::optional<UrdbText> text = fetch();
        if (const auto imported = text ? chooseUrdbRecord(*text, this) : std::nullopt) {
            leftOut_.clear();
            for (const Issue& note : imported->notes)
                leftOut_.push_back(note.message.substr(text->source.size() + 2));
            replace(withSiteTerms(imported->tariff, tariff()));
        }
    });
}

Case edited() const {
    Case site = draft_;
    if (!keepsPrices_->isChecked() && !tariff().energyRates.empty())
        dropOwnPrices(site, grid_);
    for (Load& load : site.loads)
        if (guardsLoads_->isChecked() && wouldBeShed(load))
            load.shedCostPerKwh = guardingCost();
    return site;
}

protected:
void dragEnterEvent(QDragEnterEvent* event) override {
    event->setAccepted(event->mimeData()->hasUrls() || event->mimeData()->hasText());
}

void dropEvent(QDropEvent* event) override {
    const QUrl file = event->mimeData()->urls().value(0);
    QMetaObject::invokeMethod(this, [this, file, text = event->mimeData()->text().toStdString()] {
                import([&] { return file.isLocalFile() ? UrdbText{file.fileName().toStdString(), readFile(file.toLocalFile().toStdString())} : UrdbText{phrase("The dropped text"), text};
    });
}, Qt::QueuedConnection);
}

private:
const Tariff& tariff() const {
    return draft_.grids[grid_].tariff;
}
bool wouldBeShed(const Load& load) const {
    return load.sheddable && tariff().hasDemandCharges() &&
           load.shedCostPerKwh <= worthOfSheddingPerKwh(tariff(), draft_.time) + 1;
}
double guardingCost() const {
    return 10 * std::ceil(worthOfSheddingPerKwh(tariff(), draft_.time) / 5 + 0.2);
}

void replace(Tariff other) {
    if (!other.exists())
        leftOut_.clear();
    draft_.grids[grid_].tariff = std::move(other);
    form_->reload();
    preview();
}

QWidget* makeSidePanel() {
    auto* content = new QWidget;
    QVBoxLayout* layout = column(content, 12, 6);
    layout->addWidget(plainLabel(qphrase("The bill without the microgrid"), "heading"));
    period_->addItem(qs(describeHorizon(draft_.time)));
    if (isValid(draft_.time))
        for (const Span month : Calendar(draft_.time).months())
            period_->addItem(qs(formatTime(Calendar(draft_.time).local(month.begin), "MMMM yyyy")));
    connect(period_, &QComboBox::activated, this, [this] { preview(); });
    layout->addWidget(period_);
    layout->addLayout(lines_);
    for (QWidget* widget : std::initializer_list<QWidget*>{keepsPrices_, guardsLoads_, guardNote_, problems_, notes_})
        layout->addWidget(widget);
    layout->addStretch();
    auto* card = new QFrame;
    card->setProperty("role", "card");
    card->setFixedWidth(320);
    column(card, 1)->addWidget(scrolling(content));
    return card;
}

/// Those of this connection, in the words of the editor.
Issues issuesOf(const Case& site) const {
    Issues issues = validate(site);
    std::erase_if(issues, [&](const Issue& issue) {
        return issue.section != "grids" || issue.asset != site.grids[grid_].id ||
               (!issue.field.starts_with("tariff.") && issue.field != "max_export_kw");
    });
    for (Issue& issue : issues)
        issue.message = inFormWords(issue.message).substr(issue.message.find(issue.field + ": "));
    if (!form_->typingFault().empty())
        issues = {{Severity::Error, form_->typingFault()}};
    return issues;
}

void preview() {
    const Case site = edited();
    const Issues issues = issuesOf(site);
    const Grid& connection = draft_.grids[grid_];
    keepsPrices_->setVisible(!tariff().energyRates.empty() &&
                             (connection.buyPricePerKwh != Series() || connection.sellPricePerKwh != Series()));
    guardsLoads_->setVisible(
        std::any_of(draft_.loads.begin(), draft_.loads.end(), [this](const Load& load) { return wouldBeShed(load); }));
    guardNote_->setVisible(!guardsLoads_->isHidden());
    guardNote_->setText(qphrase("This raises the loads' value of lost load to {} {}/kWh.", formatNumber(guardingCost()),
                                site.currency));
    std::vector<std::string> lines;
    for (const Issue& issue : issues)
        lines.push_back(issue.message);
    problems_->setText(qs(join(lines, "\n\n")));
    setRole(problems_, hasErrors(issues) ? "danger" : "warning");
    notes_->setText(qs(join(leftOut_, "\n\n")));
    while (lines_->rowCount() > 0)
        lines_->removeRow(0);
    if (hasErrors(issues) || !isWellFormed(site))
        return;
    Case alone = site;
    alone.grids = {site.grids[grid_]};
    const int month = tariff().exists() ? period_->currentIndex() - 1 : -1;
    const Table bill = month < 0 ? gridOnlyBillTable(alone) : gridOnlyBillTable(alone, month);
    if (!bill.note.empty())
        lines_->addRow(plainLabel(qs(bill.note), "muted"));
    for (int line = 0; line < countOf(bill.rows); ++line) {
        const char* role = line + 1 == countOf(bill.rows) ? "heading" : "";
        QLabel* amount = plainLabel(qs(bill.text(line, 1) + " " + site.currency), role);
        amount->setObjectName(qs("bill" + bill.text(line, 0)));
        amount->setAlignment(Qt::AlignRight);
        lines_->addRow(plainLabel(qs(bill.text(line, 0)), role), amount);
    }
}

Case draft_;
int grid_;
TariffForm* form_;
QTimer redraw_;
std::vector<std::string> leftOut_;
QComboBox* period_ = comboBox("billPeriod");
QFormLayout* lines_ = new QFormLayout;
QCheckBox* keepsPrices_ = new QCheckBox(qphrase("Pay the connection's prices on top"));
QCheckBox* guardsLoads_ = new QCheckBox(qphrase("Shed no load to cut a demand charge"));
QLabel* guardNote_ = plainLabel({}, "small", true);
QLabel* problems_ = plainLabel({}, "danger", true);
QLabel* notes_ = plainLabel({}, "small", true);
}
;

} // namespace

std::optional<ImportedTariff> chooseUrdbRecord(const UrdbText& text, QWidget* parent) {
    const std::vector<std::string> names = urdbNames(text.bytes, text.source);
    QDialog dialog(parent);
    dialog.setWindowTitle(qphrase("Which tariff?"));
    auto* list = new QListWidget;
    list->setObjectName("records");
    for (const std::string& name : names)
        list->addItem(qs(name));
    list->setCurrentRow(0);
    QObject::connect(list, &QListWidget::itemDoubleClicked, &dialog, &QDialog::accept);
    QVBoxLayout* layout = column(&dialog, 14);
    layout->addWidget(list);
    layout->addWidget(dialogButtons(&dialog, qphrase("Import")));
    dialog.resize(720, 380);
    if (names.size() > 1 && dialog.exec() != QDialog::Accepted)
        return std::nullopt;
    return readUrdb(text.bytes, text.source, list->currentRow());
}

std::optional<UrdbText> askUrdbFile(QWidget* parent) {
    const std::string path =
        askOpenPath(parent, qphrase("Import a tariff"), qphrase("URDB records") + " (*.json *.txt)");
    return path.empty() ? std::nullopt
                        : std::optional(UrdbText{QFileInfo(qs(path)).fileName().toStdString(), readFile(path)});
}

std::optional<Case> askTariff(const Case& site, int grid, QWidget* parent, const std::optional<UrdbText>& import) {
    TariffDialog dialog(site, grid, parent);
    if (import)
        QMetaObject::invokeMethod(
            &dialog, [&] { dialog.import([&] { return import; }); }, Qt::QueuedConnection);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.edited()) : std::nullopt;
}

void editTariff(Document& document, int grid, QWidget* parent, const std::optional<UrdbText>& import) {
    if (const std::optional<Case> edited = askTariff(document.current(), grid, parent, import))
        document.edit(qphrase("Change tariff"), [&](Case& site) { site = *edited; });
}

} // namespace mgs::ui
